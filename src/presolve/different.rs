//! Finding the all-different constraints that are written as one row for each label.

use crate::base::{Grow, Result, filled};
use crate::model::{Row, Rows, Shape};

/// Whether a row counts the variables that take one label, and allows one of them but not two.
pub(super) fn limits_a_label(row: Row<'_>) -> bool {
    row.terms.first().is_some_and(|first| {
        let one = i128::from(first.coefficient);
        row.products.is_empty()
            && row.terms.iter().all(|term| (term.label, term.coefficient) == (first.label, first.coefficient))
            && row.span.contains(one)
            && !row.span.contains(2 * one)
    })
}

/// Adds to `out` the all-different constraints that `rows` hold, and the rows that those do not imply.
pub(super) fn gather(shape: &Shape, rows: &Rows, out: &mut Rows) -> Result<()> {
    let scope = |index: usize| rows.get(index).terms.iter().map(|term| term.variable as usize);
    let label = |index: usize| rows.get(index).terms[0].label;
    let (mut limits, mut members) = (Vec::new(), Vec::new());
    (0..rows.len())
        .filter(|&index| limits_a_label(rows.get(index)))
        .try_for_each(|index| limits.try_push(index))?;
    limits.sort_unstable_by(|&a, &b| scope(a).cmp(scope(b)).then(label(a).cmp(&label(b))));
    let mut is_implied = filled(rows.len(), false)?;
    for alike in limits.chunk_by(|&a, &b| scope(a).eq(scope(b))) {
        let labels = alike.chunk_by(|&a, &b| label(a) == label(b)).count();
        if scope(alike[0]).all(|variable| shape.size(variable) == labels) {
            members.clear();
            scope(alike[0]).try_for_each(|variable| members.try_push(variable))?;
            out.push_group(shape, &members)?;
            // With fewer variables than labels, a row that needs its label says more.
            let takes_all = members.len() >= labels;
            alike.iter().for_each(|&index| is_implied[index] = takes_all || rows.get(index).span.contains(0));
        }
    }
    rows.iter().zip(is_implied).filter(|pair| !pair.1).try_for_each(|pair| out.push_row(pair.0))
}
