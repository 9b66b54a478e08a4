//! Rows that make a node a matching problem: each value takes a seat, and no seat has room for two.
//!
//! The seats of an all-different constraint are its labels. A value that is in no row has a seat of its own.

use crate::base::{Grow, Result, Watch};
use crate::node::Node;

pub(super) const NOBODY: u32 = u32::MAX;
/// The set-up of giving one term its seat.
const TERM_WORK: usize = 10;

#[derive(Debug, Default)]
pub(super) struct Seats {
    /// For each value, its seat. The first seats are the node's rows.
    pub of_value: Vec<u32>,
    /// For each seat, whether it must be taken.
    pub required: Vec<bool>,
}

impl Seats {
    /// False if the node's rows are of another kind. `owners` has the variable of each value.
    pub fn find(&mut self, node: &Node, owners: &[u32], watch: &mut Watch<'_>) -> Result<bool> {
        self.of_value.clear();
        self.of_value.try_resize_in_steps(node.labels.len(), NOBODY, watch)?;
        self.required.clear();
        for (row, seat) in node.rows.iter().zip(0..) {
            let Some(&(_, each)) = row.terms.first() else { return Ok(false) };
            let allows = |count: i128| row.span.contains(count * i128::from(each));
            let mut claim =
                |value: u32| std::mem::replace(&mut self.of_value[value as usize], seat) == NOBODY;
            if !allows(1) || allows(2) || !row.terms.iter().all(|term| term.1 == each && claim(term.0)) {
                return Ok(false);
            }
            if row.terms.windows(2).any(|pair| owners[pair[0].0 as usize] == owners[pair[1].0 as usize]) {
                return Ok(false);
            }
            self.required.try_push(!allows(0))?;
            watch.set_up(TERM_WORK * row.terms.len())?;
        }
        if !self.suit_swaps(node) {
            return Ok(false);
        }
        for seat in self.of_value.iter_mut().filter(|seat| **seat == NOBODY) {
            *seat = self.required.len() as u32;
            self.required.try_push(false)?;
        }
        Ok(true)
    }

    /// Whether most variables have all their values in rows. One that leaves a seat of its own has none to offer
    /// in a swap, as under a one-hot row on two-valued variables.
    fn suit_swaps(&self, node: &Node) -> bool {
        let seated = node.blocks().filter(|values| !self.of_value[values.clone()].contains(&NOBODY));
        2 * seated.count() > node.len()
    }

    pub fn len(&self) -> usize {
        self.required.len()
    }
}
