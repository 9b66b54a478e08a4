//! How far below the relaxation's value a proof can be expected to succeed, learned from those that were tried.
//!
//! The multipliers are off by about the length of the last step, and a sweep's gain goes with the square of that. So
//! the loss is a learned factor times the geometric mean of the gain and the total strength.

use super::block::Method;
use super::plan::Plan;

/// The factor at first, and its range.
const FIRST_FACTOR: f64 = 0.3;
const FACTORS: (f64, f64) = (0.01, 100.0);
/// What a success and a failure multiply the factor by, at the expected loss. They balance when about one proof in four
/// fails.
const AFTER_SUCCESS: f64 = 0.95;
const AFTER_FAILURE: f64 = 1.15;
/// The factor also follows the ratio of the loss tried to the loss expected, up to this ratio either way. A success at
/// a greater ratio is ignored.
const MOST_SURPRISE: f64 = 2.0;
/// A gain below this share of the total strength is rounding error.
const LEAST_GAIN: f64 = 1e-10;
/// `bcd` and `lasserre` need this many times the loss of `orthogonal`, since their multipliers are less accurate.
const PUBLISHED_LAG: f64 = 3.0;
/// Past this mean domain size, the loss grows with its square root.
const PLAIN_DOMAIN: usize = 3;

#[derive(Debug)]
pub(super) struct Margin {
    factor: f64,
}

impl Default for Margin {
    fn default() -> Self {
        Self { factor: FIRST_FACTOR }
    }
}

impl Margin {
    /// The loss to expect after a sweep with this `gain`.
    pub fn loss(&self, plan: Plan, total_strength: f64, gain: f64) -> f64 {
        let lag = crowding(plan) * if plan.method == Method::Orthogonal { 1.0 } else { PUBLISHED_LAG };
        self.factor * lag * (gain.clamp(LEAST_GAIN * total_strength, total_strength) * total_strength).sqrt()
    }

    /// Learns from an attempt at `ratio` times the expected loss.
    pub fn learn(&mut self, ratio: f64, proved: bool) {
        let change = match proved {
            true if ratio < MOST_SURPRISE => ratio.clamp(1.0 / MOST_SURPRISE, 1.0) * AFTER_SUCCESS,
            false if !ratio.is_nan() => ratio.clamp(1.0, MOST_SURPRISE) * AFTER_FAILURE,
            _ => 1.0,
        };
        self.factor = (self.factor * change).clamp(FACTORS.0, FACTORS.1);
    }
}

/// The factor on the loss for large domains, whose multipliers are less accurate. It is at least 1.
pub(super) fn crowding(plan: Plan) -> f64 {
    (plan.values as f64 / (PLAIN_DOMAIN * plan.variables) as f64).max(1.0).sqrt()
}
