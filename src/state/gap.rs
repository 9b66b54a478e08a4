//! How close a bound must come to a cost for that cost to count as optimal.

use crate::base::{Cost, add_down};
use crate::model::Model;

/// The default of the option `gap` for real costs: about what the rounding errors of a tight LP bound take.
const REAL_GAP: f64 = 1e-12;

/// A share of the cost's magnitude, from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gap(f64);

impl Gap {
    pub fn new(option: Option<f64>, model: &Model) -> Self {
        Self(option.unwrap_or(if model.grid.is_regular() { 0.0 } else { REAL_GAP }))
    }

    /// The option `gap` for a model whose totals may be a few roundings below those of `model`, which has this one.
    pub fn narrowed(self, model: &Model) -> f64 {
        if model.grid.is_regular() { self.0 } else { self.0 - 0.5 * self.0.min(REAL_GAP) }
    }

    /// The least bound that closes the gap. It never falls as `cost` rises, and is rounded up to a double where
    /// the gap leaves room, so that a host's doubles close the gap too.
    pub fn enough(self, cost: Cost) -> Cost {
        if self.0 == 0.0 || !cost.is_finite() {
            return cost;
        }
        let ceiling = cost.ceil_f64();
        let product = self.0 * ceiling.abs();
        // The error of a product that is this small can underflow.
        let is_above = product < 1e-290 || self.0.mul_add(ceiling.abs(), -product) < 0.0;
        let slack = if is_above { product.next_down() } else { product };
        cost.min((-add_down(slack, -ceiling)).into())
    }

    /// How far below `cost` a bound may be. `cost` is finite.
    pub fn slack(self, cost: Cost) -> f64 {
        cost.above(self.enough(cost))
    }

    /// The one test behind every claim of optimality.
    pub fn is_closed(self, bound: Cost, cost: Cost) -> bool {
        cost.is_finite() && bound >= self.enough(cost)
    }
}
