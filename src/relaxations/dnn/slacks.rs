//! Which inequalities get slacks. A slack lets the row be multiplied by every value, and makes the matrix larger.

use std::cmp::Reverse;

use crate::base::{Grow, Result};
use crate::node::Node;

/// One row may have slacks for this many values, which makes a step at most eight times as long. `LEAST_ROWS` may in
/// any case.
const VALUES_PER_ROW: usize = 2;
const LEAST_ROWS: usize = 64;

/// Lists the rows that get slacks, the longest if not all can. Returns the number of slacks. A written proof has none.
pub(super) fn choose(node: &Node, chosen: &mut Vec<u32>) -> Result<usize> {
    let row = |index: u32| node.rows.get(index as usize);
    chosen.clear();
    chosen.make_room(node.rows.len())?;
    let linear =
        (0..node.rows.len() as u32).filter(|&index| row(index).products.is_empty() && !node.is_checked);
    // A row of two terms says no more than the pair that it forbids.
    chosen.extend(linear.filter(|&index| row(index).slacks() > 0 && row(index).terms.len() > 2));
    chosen.sort_unstable_by_key(|&index| (Reverse(row(index).terms.len()), index));
    chosen.truncate(LEAST_ROWS.max(node.labels.len() / VALUES_PER_ROW));
    chosen.sort_unstable();
    Ok(chosen.iter().map(|&index| row(index).slacks()).sum())
}
