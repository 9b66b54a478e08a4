//! The multipliers of the rows, and the linear sides of one node that they weigh.

use super::cells::Cells;
use crate::base::{Grow, Result};
use crate::exact::domains::Pending;
use crate::exact::network::Network;

/// `Σ weight ≤ limit`, over the values that are taken.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    /// Twice its row, plus 1 for the lower side, which is negated.
    pub(super) name: usize,
    pub(super) limit: f64,
    /// The sum of its weights' magnitudes, and of their squares.
    pub(super) size: f64,
    pub(super) norm: f64,
    pub(super) multiplier: f64,
    pub(super) best: f64,
    /// How far the cheapest values pass the limit.
    pub(super) excess: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) value: u32,
    pub(super) side: u32,
    pub(super) weight: f64,
}

#[derive(Debug, Default)]
pub(in crate::exact) struct Prices {
    /// For each side of each row.
    pub(super) multipliers: Cells<f64>,
    /// The share of the step that would just reach the top.
    pub(super) pace: f64,
    pub(super) sides: Vec<Side>,
    pub(super) entries: Vec<Entry>,
    /// The rows that have their sides.
    pub(super) seen: Pending,
    /// For each value, its price, and whether it is the cheapest of its variable.
    pub values: Vec<f64>,
    pub(super) is_cheapest: Vec<bool>,
}

impl Prices {
    pub(super) fn attach(&mut self, network: &Network) -> Result<()> {
        let values = if network.rows.is_empty() { 0 } else { network.unary.len() };
        self.multipliers.trail.clear();
        self.pace = 1.0;
        self.multipliers
            .values
            .refill(2 * network.rows.len(), 0.0)
            .and(self.seen.attach(network.rows.len()))?;
        self.values.try_resize(values, 0.0).and(self.is_cheapest.try_resize(values, false))
    }

    /// Moves the multipliers along the subgradient, by its share of what would add `gap` to the bound. False if the
    /// cheapest values are an optimum of the relaxation.
    pub(super) fn step(&mut self, gap: f64) -> bool {
        self.sides.iter_mut().for_each(|side| side.excess = -side.limit);
        for entry in self.entries.iter().filter(|entry| self.is_cheapest[entry.value as usize]) {
            self.sides[entry.side as usize].excess += entry.weight;
        }
        let can_move = |side: &&Side| side.excess > 0.0 || side.multiplier > 0.0;
        let slope: f64 =
            self.sides.iter().filter(can_move).map(|side| side.excess * side.excess / side.norm).sum();
        for side in self.sides.iter_mut().filter(|_| slope > 0.0) {
            side.multiplier = (side.multiplier + self.pace * gap / slope * side.excess / side.norm).max(0.0);
        }
        slope > 0.0
    }
}
