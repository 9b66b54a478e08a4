//! Dead-end elimination: a value goes if another is never worse, whatever the neighbours take (Goldstein, 1994).

use super::{Reduction, Side};
use crate::base::{Watch, add_down};
use crate::node::least;

impl Reduction {
    /// Removes the labels that the one with the best worst case dominates. True if there were any.
    pub(super) fn remove_dominated(&mut self, variable: usize, watch: &mut Watch<'_>) -> bool {
        let own = &self.variables[variable];
        let line: usize = own.sides.iter().map(|side| 4 + self.variables[side.other].live.len()).sum();
        let worst_case = |label: usize| {
            let worst = |side: &Side| self.row(*side, label).fold(f64::NEG_INFINITY, f64::max);
            self.unary[own.values.start + label] + own.sides.iter().map(worst).sum::<f64>()
        };
        let cases =
            own.live.iter().take_while(|_| !watch.spend(line)).map(|&label| (worst_case(label), label));
        let Some((_, rival)) = cases.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
        let mut live = std::mem::take(&mut self.variables[variable].live);
        let count = live.len();
        let start = self.variables[variable].values.start;
        live.retain(|&label| {
            let (rival_value, value) = (start + rival, start + label);
            label == rival
                || watch.spend(2 * line + 20 * (self.loads.count(rival_value) + self.loads.count(value)))
                || !(self.loads.allow(rival_value, value) && self.dominates(variable, rival, label))
        });
        self.variables[variable].live = live;
        self.variables[variable].live.len() < count
    }

    /// The entries of a label with the other variable's live ones.
    fn row(&self, side: Side, label: usize) -> impl Iterator<Item = f64> {
        self.variables[side.other].live.iter().map(move |&other| self.entries[side.place(label, other)])
    }

    /// Whether no assignment with `label` costs more once it has `rival` in its place.
    fn dominates(&self, variable: usize, rival: usize, label: usize) -> bool {
        let own = &self.variables[variable];
        // What is forbidden saves any amount, even for what is forbidden too.
        let saving =
            |cost: f64, instead: f64| if cost == f64::INFINITY { cost } else { add_down(cost, -instead) };
        let least_saving = |side: &Side| {
            let savings =
                self.row(*side, label).zip(self.row(*side, rival)).map(|pair| saving(pair.0, pair.1));
            savings.fold(f64::INFINITY, least)
        };
        let unary = saving(self.unary[own.values.start + label], self.unary[own.values.start + rival]);
        let add = |sum: f64, next: f64| {
            if sum.max(next) == f64::INFINITY { f64::INFINITY } else { add_down(sum, next) }
        };
        own.sides.iter().map(least_saving).fold(unary, add) >= 0.0
    }
}
