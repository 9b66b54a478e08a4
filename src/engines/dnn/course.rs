//! How a run has gone, and whether it should go on.

use crate::base::Cost;
use crate::engines::{Budget, Call, State};

/// Looks are one part in `LOOK_PARTS` of the run apart, so that the third from last is about half way.
const LOOK_PARTS: u64 = 4;
const KEPT_LOOKS: usize = 3;
/// The first steps from a warm start say little, so no run ends before the fourth look, at step 13.
const FIRST_LOOK: u64 = 4;
const LEAST_INTERVAL: u64 = 3;
/// The value can lag far behind a bound that has converged. From this many steps on, the bound is judged alone, and has
/// converged when the later half of the steps has gained this share of the tolerance.
const STALL: (u64, f64) = (128, 0.25);

/// What the steps have found. Neither total is proved.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Standing {
    /// What the dual of a step would prove.
    pub bound: Cost,
    /// It comes near the relaxation's value sooner than the bound does, from either side.
    pub value: Cost,
}

#[derive(Debug, Default)]
pub(super) struct Course {
    pub steps: u64,
    /// The best bound and the last value: now, and at the last looks from the oldest on.
    now: Standing,
    looks: [Option<Standing>; KEPT_LOOKS],
    next_look: u64,
    /// What the best bound gained over the later half of the steps.
    pub gain: f64,
}

impl Course {
    pub fn new() -> Self {
        let now = Standing { bound: Cost::LOWEST, value: Cost::LOWEST };
        Self { now, next_look: FIRST_LOOK, gain: f64::INFINITY, ..Self::default() }
    }

    /// Judges the run after a step. It has converged when about `tolerance` is left to gain.
    pub fn record(&mut self, step: Standing, tolerance: f64, call: &Call<'_>, budget: &Budget) -> State {
        self.steps += 1;
        self.now = Standing { bound: self.now.bound.max(step.bound), ..step };
        if self.steps < self.next_look {
            return State::Running;
        }
        self.next_look = self.steps + (self.steps / LOOK_PARTS).max(LEAST_INTERVAL);
        self.looks.rotate_left(1);
        let Some(half) = self.looks[KEPT_LOOKS - 1].replace(self.now) else { return State::Running };
        let (Standing { bound, value }, model) = (self.now, call.ledger.model());
        self.gain = bound.above(half.bound);
        // The value is seldom further from the relaxation's than it has just moved.
        let hope = value.max(bound).plus(value.above(half.value).abs().into());
        let is_useless = match call.decisive {
            true => hope < call.goal() || budget.persistence * self.gain < call.goal().above(bound),
            false => call.is_free() && model.settle(hope) <= model.settle(bound).max(call.ledger.bound()),
        };
        let is_close = hope.above(bound).max(0.5 * self.gain) <= tolerance;
        if is_useless || is_close || (self.steps >= STALL.0 && self.gain <= STALL.1 * tolerance) {
            State::Converged
        } else if budget.length(self.steps, budget.spent) >= 1.0 {
            State::Spent
        } else {
            State::Running
        }
    }
}
