//! The test of convergence. It extrapolates a bound from what the later half of its steps has gained.

use super::parameters::{FLAT_GAIN, MOST_GAPS, NODE_PERSISTENCE, ROOT_PERSISTENCE, ROOT_STEPS};
use crate::base::Cost;

/// Looks are one part in `LOOK_PARTS` of the run apart, so that this many reach back past its middle.
const LOOKS: usize = 8;
const LOOK_PARTS: u64 = 6;

/// Where a step has left a relaxation. Nothing in it is proved.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    /// What its multipliers would prove.
    pub bound: Cost,
    /// A figure that nears its optimum sooner, from either side, if it has one.
    pub primal: Option<Cost>,
    /// What the tolerance is a share of.
    pub size: f64,
}

/// What a run is for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aim {
    /// The bound that ends the call, and the least that is of any use.
    pub goal: Cost,
    pub useful: Cost,
    pub tolerance: f64,
    /// Whether branching can take over.
    pub is_node: bool,
}

/// The best bound of a run, now and at its last looks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trend {
    pub steps: u64,
    pub best: Cost,
    looks: [(u64, Reading); LOOKS],
}

impl Trend {
    pub fn new() -> Self {
        Self { steps: 0, best: Cost::LOWEST, looks: Default::default() }
    }

    /// Counts a step. True if the run should look at its trend, which it does at multiples of `stride`.
    pub fn record(&mut self, reading: Reading, stride: u64) -> bool {
        (self.steps, self.best) = (self.steps + 1, self.best.max(reading.bound));
        let last = self.looks[0].0;
        let is_look = self.steps.is_multiple_of(stride) && self.steps >= last + last / LOOK_PARTS;
        if is_look {
            self.looks.rotate_right(1);
            self.looks[0] = (self.steps, Reading { bound: self.best, ..reading });
        }
        is_look
    }

    /// Whether, at a look, more steps would gain too little. No run ends before its `least_steps`.
    pub fn has_converged(&self, least_steps: u64, aim: Aim) -> bool {
        let half = self.looks.iter().find(|look| (1..=self.steps / 2).contains(&look.0));
        let Some((_, then)) = half.filter(|_| self.steps >= least_steps) else { return false };
        let (now, is_mature) = (self.looks[0].1, self.steps >= ROOT_STEPS * least_steps);
        let gain = now.bound.above(then.bound);
        // A primal value is seldom further from the optimum than it has just moved.
        let ceiling = now.primal.zip(then.primal).map_or(Cost::FORBIDDEN, |(value, earlier)| {
            value.max(now.bound).plus(value.above(earlier).abs().into())
        });
        let persistence = if aim.is_node { NODE_PERSISTENCE } else { ROOT_PERSISTENCE };
        let extrapolated = match aim.is_node || is_mature {
            true => ceiling.min(now.bound.plus((persistence * gain).into())),
            false => ceiling,
        };
        let scale = now.size.min(MOST_GAPS * aim.goal.above(now.bound).max(0.0));
        extrapolated < aim.useful
            || (is_mature && gain <= FLAT_GAIN * aim.tolerance * scale)
            || ceiling.above(now.bound).max(0.5 * gain) <= aim.tolerance * now.size
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The steps of a run whose bound is `100 - 100 / steps`.
    fn length(useful: f64, tolerance: f64, is_node: bool) -> u64 {
        let (mut trend, aim) =
            (Trend::new(), Aim { goal: 200.0.into(), useful: useful.into(), tolerance, is_node });
        loop {
            let bound = (100.0 - 100.0 / (trend.steps + 1) as f64).into();
            if trend.record(Reading { bound, primal: None, size: 100.0 }, 2) && trend.has_converged(4, aim) {
                return trend.steps;
            }
        }
    }

    #[test]
    fn a_run_ends_within_its_tolerance() {
        assert!((500..1000).contains(&length(0.0, 0.01, false)));
    }

    #[test]
    fn a_run_ends_early_only_if_it_falls_short_of_any_use() {
        assert_eq!(length(200.0, 0.01, true), 4);
        assert!(length(110.0, 0.01, true) < length(110.0, 0.01, false));
        assert_eq!(length(99.9, 0.01, true), length(0.0, 0.01, true));
    }
}
