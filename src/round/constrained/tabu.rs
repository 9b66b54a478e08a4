//! Tabu search that crosses the border of the feasible assignments, with penalties that adapt.
//!
//! While a constraint is broken, each move mends one. The penalty for strain rises there and falls on feasible ground,
//! and a constraint that stays broken gains weight.

use super::allowance::Allowance;
use super::fields::is_below;
use super::walk::{TIES, Walk};
use crate::base::{Grow, Result, Watch};
use crate::node::Node;

/// A step on feasible ground looks at about this many values, so that it stays cheap in a large model.
const WINDOW: usize = 1024;
/// The penalty stays within this factor of the typical price of a move.
const PENALTY_RANGE: f64 = 1e4;
/// A repair starts with this factor, since it is after a feasible assignment soon.
const REPAIR_PENALTY: f64 = 2.0;
/// What a step on infeasible ground multiplies the penalty by.
const PRESSURE: f64 = 1.03;
/// Each search draws how long its bans may be, up to about this many moves.
const LONGEST_BAN: usize = 10;

/// How a search crosses the border.
#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    /// The share of the steps on infeasible ground that may make any move, and not only a remedy.
    free_steps: f32,
    /// What a step on feasible ground multiplies the penalty by.
    relief: f64,
}

/// Free steps suit knapsacks and conflicts, and remedies suit many tight rows. No one style serves both.
pub(super) const STYLES: [Style; 3] = [
    Style { free_steps: 1.0, relief: 0.9 },
    Style { free_steps: 0.0, relief: 0.7 },
    Style { free_steps: 0.3, relief: 0.97 },
];

#[derive(Debug, Default)]
pub(super) struct Tabu {
    /// For each value, when it may be taken again.
    until: Vec<u64>,
    clock: u64,
    /// What a unit of strain counts as a cost.
    penalty: f64,
}

impl Tabu {
    pub fn load(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        self.clock = 0;
        self.until.clear();
        self.until.try_resize_in_steps(node.labels.len(), 0, watch)
    }

    /// Moves until the allowance is spent. With no `style` it only repairs, and stops at a feasible assignment.
    pub fn search(
        &mut self,
        walk: &mut Walk<'_>,
        style: Option<Style>,
        allowance: Allowance,
        watch: &mut Watch<'_>,
    ) {
        let (enough, style) = (style.is_none(), style.unwrap_or(STYLES[1]));
        let typical = walk.typical_price();
        self.penalty = typical * if enough { REPAIR_PENALTY } else { 1.0 };
        watch.spend(2 * self.until.len() + walk.record());
        let longest = 2 + walk.random.below(LONGEST_BAN.min(walk.fields.choices.len()));
        while !(allowance.is_spent(watch) || (enough && walk.is_feasible())) {
            self.clock += 1;
            let value = if walk.is_feasible() {
                self.penalty = (self.penalty * style.relief).max(typical / PENALTY_RANGE);
                self.best_move(walk, watch)
            } else {
                self.penalty = (self.penalty * PRESSURE).min(typical * PENALTY_RANGE);
                if walk.random.uniform() < style.free_steps {
                    self.best_move(walk, watch)
                } else {
                    let allowed = |_, value: usize| self.until[value] <= self.clock;
                    walk.best_remedy((self.penalty, TIES * typical), allowed, watch)
                }
            };
            let mut work = 30;
            let is_stuck =
                value.is_none_or(|value| walk.breaches.strain(walk.fields.rival(value), value).0 >= 0.0);
            if is_stuck && !walk.is_feasible() {
                let broken = walk.breaches.broken();
                let constraint = broken[walk.random.below(broken.len())] as usize;
                work += walk.breaches.stress(walk.terrain, walk.fields, constraint);
            }
            if let Some(value) = value {
                self.until[walk.fields.rival(value)] = self.clock + 2 + walk.random.below(longest) as u64;
                work += walk.take(value) + walk.record();
            }
            watch.spend(work);
        }
    }

    /// The change of one variable with the least penalised price. One that is tabu must give a new best assignment.
    fn best_move(&self, walk: &mut Walk<'_>, watch: &mut Watch<'_>) -> Option<usize> {
        let (node, fields) = (walk.terrain.node, &*walk.fields);
        let (start, mut best, mut work, mut seen) =
            (walk.random.below(node.len()), (None, f64::INFINITY), 0, 0);
        let feasible = walk.is_feasible();
        for variable in (start..node.len()).chain(0..start) {
            let old = fields.choices[variable];
            for value in node.values(variable) {
                let price = fields.fields[value] - fields.fields[old];
                // From feasible ground the strain can only add to the price.
                if value == old || (feasible && price >= best.1) {
                    continue;
                }
                let (strain, effort) = walk.breaches.strain(old, value);
                let is_record = feasible && strain <= 0.0 && is_below(fields.cost + price, walk.best.cost);
                let felt = if is_record { price } else { price + self.penalty * strain };
                work += effort;
                if felt < best.1 && (is_record || self.until[value] <= self.clock) {
                    best = (Some(value), felt);
                }
            }
            seen += node.values(variable).len();
            if seen >= WINDOW {
                break;
            }
        }
        watch.spend(work + 3 * seen);
        best.0
    }
}
