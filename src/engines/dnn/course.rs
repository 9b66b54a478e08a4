//! How a run has gone, and whether it should go on.

use super::knob;
use crate::base::Cost;
use crate::engines::{Budget, Call, State};

/// Looks are one part in this many of the run apart, so the third from last is about half way.
const LOOK_PARTS: u64 = 4;
const KEPT_LOOKS: usize = 3;

#[derive(Clone, Copy, Debug, Default)]
struct Look {
    /// The most that a step could have proved.
    best: Cost,
    value: Cost,
}

#[derive(Debug, Default)]
pub(super) struct Course {
    pub steps: u64,
    now: Look,
    /// The oldest first.
    looks: [Option<Look>; KEPT_LOOKS],
    next_look: u64,
    /// What `best` gained over the later half of the steps.
    pub gain: f64,
}

impl Course {
    pub fn new() -> Self {
        Self { now: Look { best: Cost::LOWEST, value: Cost::LOWEST }, next_look: knob("FIRST", 4.0) as u64, gain: f64::INFINITY, ..Self::default() }
    }

    /// Takes a step's reading. True if it is time for a look.
    pub fn record(&mut self, provable: Cost, value: Cost) -> bool {
        self.steps += 1;
        self.now = Look { best: self.now.best.max(provable), value };
        self.steps >= self.next_look
    }

    /// `size` is what the tolerance is a share of.
    pub fn look(&mut self, call: &Call<'_>, budget: &Budget, size: f64) -> State {
        self.next_look = self.steps + (self.steps / LOOK_PARTS).max(knob("EVERY", 3.0) as u64);
        self.looks.rotate_left(1);
        let Some(half) = self.looks[KEPT_LOOKS - 1].replace(self.now) else { return State::Running };
        let Look { best, value } = self.now;
        self.gain = best.above(half.best);
        // The value is seldom further from the relaxation's than it has just moved.
        let hope = value.max(best).plus((knob("DRIFT", 1.0) * value.above(half.value).abs()).into());
        let is_useless = match call.decisive {
            true => hope < call.goal() || knob("PERS", 3.0) * self.gain < call.goal().above(best),
            false => call.is_free() && call.ledger.model().settle(hope) <= call.ledger.model().settle(best).max(call.ledger.bound()),
        };
        if is_useless || hope.above(best).max(0.5 * self.gain) <= call.options.tolerance * size {
            State::Converged
        } else if budget.length(self.steps, budget.spent) >= 1.0 {
            State::Spent
        } else {
            State::Running
        }
    }
}
