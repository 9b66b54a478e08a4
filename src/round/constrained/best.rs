//! The best assignment that the searches of a node have met.

use super::fields::{Fields, is_below};
use crate::base::{Grow, Result};

#[derive(Debug, Default)]
pub(super) struct Best {
    pub choices: Vec<usize>,
    /// Infinite while there is none.
    pub cost: f64,
}

impl Best {
    pub fn reset(&mut self, variables: usize) -> Result<()> {
        self.cost = f64::INFINITY;
        self.choices.try_resize(variables, 0)
    }

    pub fn exists(&self) -> bool {
        self.cost < f64::INFINITY
    }

    pub fn adopt(&mut self, other: &Self) {
        if is_below(other.cost, self.cost) {
            self.cost = other.cost;
            self.choices.copy_from_slice(&other.choices);
        }
    }

    /// Keeps an assignment that meets the rows, if it is better. Returns the work.
    #[inline]
    pub fn consider(&mut self, fields: &Fields) -> usize {
        if !is_below(fields.cost, self.cost) {
            return 0;
        }
        self.cost = fields.cost;
        self.choices.copy_from_slice(&fields.choices);
        self.choices.len() / 4
    }
}
