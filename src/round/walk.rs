//! What every local search works on: the current assignment, the best one, and the work that it may take.

use super::moves::{LEAST_SCALE, Moves, Terrain};
use super::violations::Violations;
use crate::base::{Random, Watch};

/// A gain below this share of the cost can be an error of rounding.
const LEVEL: f64 = 1e-13;

/// Whether `cost` is less than `other` by more than an error of rounding.
#[inline]
pub(super) fn is_below(cost: f64, other: f64) -> bool {
    cost + LEVEL * cost.abs() < other
}

/// The best of some assignments. Its cost is infinite while there is none.
#[derive(Debug, Default)]
pub(super) struct Best {
    pub choices: Vec<usize>,
    pub cost: f64,
}

impl Best {
    /// Keeps the current assignment if it is better, and says so.
    #[inline]
    pub fn consider(&mut self, moves: &Moves) -> bool {
        let is_better = is_below(moves.cost, self.cost);
        if is_better {
            self.cost = moves.cost;
            self.choices.copy_from_slice(&moves.choices);
        }
        is_better
    }
}

pub(super) struct Walk<'a, 'w> {
    pub terrain: Terrain<'a>,
    pub moves: &'a mut Moves,
    pub violations: &'a mut Violations,
    pub best: &'a mut Best,
    pub random: &'a mut Random,
    pub watch: &'a mut Watch<'w>,
    /// Until the watch has counted this much work, a search outlasts a stop.
    pub grace: u64,
}

impl Walk<'_, '_> {
    /// Whether a search that may go on until the watch has counted `end` is over.
    #[inline]
    pub fn is_past(&self, end: u64) -> bool {
        self.watch.work() >= end || (self.watch.stopped() && self.watch.work() >= self.grace)
    }

    /// Forgets all choices, and with them the constraints' weights and the errors of rounding.
    pub fn clear(&mut self) {
        self.moves.clear(self.terrain.node);
        self.watch.spend(self.violations.clear(self.terrain.node));
    }

    /// Gives `value` to its variable. True if the call must stop.
    #[inline]
    pub fn take(&mut self, value: usize) -> bool {
        let work = self.violations.take(self.terrain, self.moves, value);
        self.watch.spend(10 + work + self.moves.take(self.terrain, value))
    }

    /// Goes to the best assignment, but for a share of the variables that are `kicked` to random values. False if
    /// the call must stop, and then the walk cannot go on.
    pub fn restart(&mut self, kicked: f32) -> bool {
        if !self.violations.clashes.is_empty() {
            self.clear();
        }
        self.terrain.node.blocks().enumerate().all(|(variable, values)| {
            let (is_kicked, other) = (self.random.uniform() < kicked, self.random.below(values.len()));
            !self.take(if is_kicked { values.start + other } else { self.best.choices[variable] })
        })
    }

    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.violations.violated.is_empty()
    }

    /// Keeps the assignment if it violates nothing and is the best so far.
    #[inline]
    pub fn record(&mut self) {
        if self.is_feasible() && self.best.consider(self.moves) {
            self.watch.spend(self.best.choices.len() / 4);
        }
    }

    /// What a change of one variable typically costs, or gains.
    pub fn typical_price(&mut self) -> f64 {
        let (moves, values) = (&*self.moves, self.moves.owners.len());
        let sum: f64 = (0..values).map(|value| moves.price(value).abs()).sum();
        self.watch.spend(2 * values);
        let mean = sum / (values - moves.choices.len()).max(1) as f64;
        if mean > LEAST_SCALE { mean } else { moves.penalty }
    }

    /// The `allowed` value that mends some violated constraint and adds least to the cost and to `penalty` times the
    /// violation, each after a random part of `noise`.
    #[inline]
    pub fn best_repair(
        &mut self,
        penalty: f64,
        noise: f64,
        allowed: impl Fn(usize, usize) -> bool,
    ) -> Option<usize> {
        let (violations, moves) = (&*self.violations, &*self.moves);
        let constraint = *violations.violated.get(self.random.below(violations.violated.len()))? as usize;
        let (mut best, mut work, draw) = ((None, f64::INFINITY), 0, self.random.next_u32());
        let listing = violations.repairs(self.terrain, moves, (constraint, draw), |value| {
            if allowed(moves.owner(value), value) {
                let (change, effort) = violations.change(moves.rival(value), value);
                let price = moves.price(value) + penalty * change;
                work += effort;
                if price < best.1 {
                    let felt = price + noise * f64::from(self.random.uniform());
                    best = if felt < best.1 { (Some(value), felt) } else { best };
                }
            }
        });
        self.watch.spend(listing + work);
        best.0
    }
}
