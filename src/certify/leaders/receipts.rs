//! How each leader came by its cost, for a written proof.

use std::ops::Range;

use crate::base::{Grow, Result};

#[derive(Debug, Default)]
pub(crate) struct Receipts {
    /// For each value, its parts of the two lists.
    parts: Vec<[Range<usize>; 2]>,
    prices: Vec<(u32, i64)>,
    shares: Vec<i64>,
}

impl Receipts {
    pub(super) fn reset(&mut self, values: usize) -> Result<()> {
        self.prices.clear();
        self.shares.clear();
        self.parts.refill(values, [0..0, 0..0])
    }

    pub(super) fn keep(
        &mut self,
        value: usize,
        prices: &[(u32, i64)],
        shares: impl ExactSizeIterator<Item = i64>,
    ) -> Result<()> {
        let starts = [self.prices.len(), self.shares.len()];
        self.prices.make_room(prices.len()).and(self.shares.make_room(shares.len()))?;
        self.prices.extend_from_slice(prices);
        self.shares.extend(shares);
        self.parts[value] = [starts[0]..self.prices.len(), starts[1]..self.shares.len()];
        Ok(())
    }

    /// The prices of a value's seats, and what it pays for each neighbour in turn.
    pub fn of(&self, value: usize) -> (&[(u32, i64)], &[i64]) {
        let [prices, shares] = self.parts[value].clone();
        (&self.prices[prices], &self.shares[shares])
    }
}
