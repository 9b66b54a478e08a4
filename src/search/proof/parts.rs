//! The components that a proof takes one at a time.

use crate::base::{Grow, Result, Sets, filled};
use crate::model::Model;

/// Each part costs a pass over the whole model, so it has at least this many variables, and one in this many of the free.
const LEAST_VARIABLES: usize = 12;
const MOST_PARTS: usize = 32;

/// For each variable with a choice in the `domains`, its part; and their number. Nothing in the model joins two parts.
pub(super) fn find(model: &Model, domains: &[bool]) -> Result<(Vec<Option<usize>>, usize)> {
    let mut is_free = filled(model.variables(), false)?;
    for (variable, is_free) in is_free.iter_mut().enumerate() {
        *is_free = domains[model.shape.values(variable)].iter().filter(|&&allowed| allowed).count() > 1;
    }
    let mut sets = Sets::new(model.variables())?;
    let mut join =
        |variables: &mut dyn Iterator<Item = usize>| sets.join_all(variables.filter(|&own| is_free[own]));
    model
        .pairs
        .edges
        .iter()
        .for_each(|edge| join(&mut [edge.first as usize, edge.second as usize].into_iter()));
    model.functions.iter().for_each(|function| join(&mut function.variables.iter().copied()));
    model.rows.iter().for_each(|row| join(&mut row.variables()));

    let (roots, mut free) = (sets.roots(), Vec::new());
    (0..model.variables())
        .filter(|&variable| is_free[variable])
        .try_for_each(|variable| free.try_push(variable))?;
    free.sort_unstable_by_key(|&variable| roots[variable]);
    let (least, mut parts) = (LEAST_VARIABLES.max(free.len() / MOST_PARTS), filled(model.variables(), None)?);
    let (mut count, mut size) = (0, least);
    for component in free.chunk_by(|&one, &next| roots[one] == roots[next]) {
        (count, size) =
            if size >= least { (count + 1, component.len()) } else { (count, size + component.len()) };
        component.iter().for_each(|&variable| parts[variable] = Some(count - 1));
    }
    Ok((parts, count))
}
