//! Finding the permutations that a model states only as forbidden equal pairs.

use super::{Edge, Pairs, Rows, Shape, Table, Tables};
use crate::base::{Grow, Result, filled};

/// Smaller ones abound in colourings, and forbidden pairs already say nearly all about them.
const LEAST_SIZE: usize = 4;
/// The search gives up after this many looks at a table for each table, so that it stays linear.
const LOOKS_PER_TABLE: usize = 8;

impl Table<'_> {
    /// Whether it forbids every pair of equal labels.
    pub(super) fn forbids_equal(self) -> bool {
        let (rows, columns) = self.shape();
        let labels = if self.potts().is_some() { rows.min(columns).min(1) } else { rows.min(columns) };
        self.forbids() && (0..labels).all(|label| self.get(label, label) == f64::INFINITY)
    }
}

/// Disjoint sets of variables that must all differ, each with as many members as the widest has values.
/// The variables of a `declared` all-different constraint are left out. `pairs` lists the neighbours of `edges`.
pub(super) fn find(
    shape: &Shape,
    pairs: &Pairs,
    (tables, edges): (&Tables, &[Edge]),
    declared: &Rows,
) -> Result<Rows> {
    let mut found = Rows::default();
    if !tables.forbids() {
        return Ok(found);
    }
    let (mut taken, mut members) = (filled(shape.variables(), false)?, Vec::new());
    declared
        .groups()
        .iter()
        .flat_map(|group| declared.members(group))
        .for_each(|member| taken[member] = true);
    let forbids_equal = |edge: u32| tables.get(edges[edge as usize].table).forbids_equal();
    let mut looks = LOOKS_PER_TABLE * edges.len();
    for seed in 0..shape.variables() {
        let size = shape.size(seed);
        if taken[seed] || size < LEAST_SIZE || pairs.neighbours(seed).len() + 1 < size {
            continue;
        }
        members.refill(1, seed)?;
        for other in pairs.neighbours(seed).iter().map(|next| next.variable as usize) {
            let differs = |&member: &usize| {
                looks = looks.saturating_sub(1);
                looks > 0 && pairs.find(member, other).is_some_and(forbids_equal)
            };
            if !taken[other] && shape.size(other) <= size && members.iter().all(differs) {
                members.try_push(other)?;
            }
        }
        if members.len() >= size {
            members.iter().for_each(|&member| taken[member] = true);
            found.push_group(shape, &members)?;
        }
    }
    Ok(found)
}
