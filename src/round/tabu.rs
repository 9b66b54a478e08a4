//! Tabu search that crosses the border of the feasible assignments, with penalties that adapt.
//!
//! The penalty for violation rises among infeasible assignments and falls among feasible ones, and a constraint that
//! stays violated gains weight.

use super::walk::{Walk, is_below};

/// Noise of this share of the typical price breaks ties.
const TIES: f64 = 1e-6;
/// A step looks at about this many values, so that it stays cheap in a large model.
const WINDOW: usize = 1024;
/// The penalty stays within this factor of the typical price of a move.
const PENALTY_RANGE: f64 = 1e4;
/// A repair starts with this factor, since it is after a feasible assignment soon.
const REPAIR_PENALTY: f64 = 2.0;
/// What a step from an infeasible assignment multiplies the penalty by.
const PRESSURE: f64 = 1.03;
/// And one from a feasible assignment. It falls faster than it rises, so that the search keeps near the border.
const RELIEF: f64 = 0.9;
/// Each search draws its longest tenure, up to about this many moves.
const LONGEST_TENURE: usize = 10;

#[derive(Debug, Default)]
pub(super) struct Tabu {
    /// For each value, the step from which it may be taken again.
    pub until: Vec<u64>,
    pub clock: u64,
}

impl Tabu {
    /// Moves until `end`. A `repair` only mends violated constraints, and stops at a feasible assignment.
    pub fn search(&mut self, walk: &mut Walk<'_, '_>, repair: bool, end: u64) {
        let typical = walk.typical_price();
        let mut penalty = typical * if repair { REPAIR_PENALTY } else { 1.0 };
        let longest = 2 + walk.random.below(LONGEST_TENURE.min(walk.moves.choices.len()));
        walk.record();
        while !(walk.is_past(end) || (repair && walk.is_feasible())) {
            self.clock += 1;
            penalty *= if walk.is_feasible() { RELIEF } else { PRESSURE };
            penalty = penalty.max(typical / PENALTY_RANGE).min(typical * PENALTY_RANGE);
            let value = match repair {
                true => walk.best_repair(penalty, TIES * typical, |_, value| self.allows(value)),
                false => self.best_move(walk, penalty),
            };
            let is_stuck =
                value.is_none_or(|value| walk.violations.change(walk.moves.rival(value), value).0 >= 0.0);
            if is_stuck && !walk.is_feasible() {
                let constraint = walk.violations.violated[walk.random.below(walk.violations.violated.len())];
                walk.watch.spend(walk.violations.bump(walk.terrain, walk.moves, constraint as usize));
            }
            if let Some(value) = value {
                self.take(walk, value, longest);
                walk.record();
            }
            walk.watch.spend(30);
        }
    }

    #[inline(always)]
    pub fn allows(&self, value: usize) -> bool {
        self.until[value] <= self.clock
    }

    /// Takes a value, and makes the one that it replaces tabu for a random number of steps, up to about `longest`.
    pub fn take(&mut self, walk: &mut Walk<'_, '_>, value: usize, longest: usize) {
        self.until[walk.moves.rival(value)] = self.clock + 2 + walk.random.below(longest) as u64;
        walk.take(value);
    }

    /// The change of one variable with the least penalised price. One that is tabu must give a new best assignment.
    fn best_move(&self, walk: &mut Walk<'_, '_>, penalty: f64) -> Option<usize> {
        let (node, moves, feasible) = (walk.terrain.node, &*walk.moves, walk.is_feasible());
        let (start, mut best, mut work, mut seen) =
            (walk.random.below(node.len()), (None, f64::INFINITY), 0, 0);
        for variable in (start..node.len()).chain(0..start) {
            let old = moves.choices[variable];
            for value in node.values(variable) {
                let price = moves.field(value) - moves.field(old);
                // From a feasible assignment the violation can only add to the price.
                if value == old || (feasible && price >= best.1) {
                    continue;
                }
                let (change, effort) = walk.violations.change(old, value);
                let is_record = feasible && change <= 0.0 && is_below(moves.cost + price, walk.best.cost);
                let felt = if is_record { price } else { price + penalty * change };
                work += effort;
                if felt < best.1 && (is_record || self.allows(value)) {
                    best = (Some(value), felt);
                }
            }
            seen += node.values(variable).len();
            if seen >= WINDOW {
                break;
            }
        }
        walk.watch.spend(work + 3 * seen);
        best.0
    }
}
