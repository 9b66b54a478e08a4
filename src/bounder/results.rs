//! What is known about the node: its bound, its best assignment, and where to branch.

use super::Bounder;
use crate::base::{Cost, Result, Statistics, check_length};
use crate::presolve::{Recoding, for_given_values};

impl Bounder {
    /// The proved bound: no assignment of the node is better. It is the best infinity before any work, and the
    /// worst if the node is infeasible. It never weakens while the costs stay and the domains only shrink.
    pub fn bound(&self) -> Cost {
        self.ledger.signed().0
    }

    /// The relaxation's value after the last call. **It is not a bound**: it can lie past the optimum.
    pub fn estimate(&self) -> f64 {
        self.model().sense().signed(self.shared.hints.estimate.unwrap_or(self.ledger.bound())).to_f64()
    }

    /// The best assignment known in the node, as a value for each variable, and its total.
    pub fn best(&self) -> Option<(Cost, &[usize])> {
        self.ledger.signed().1.zip(self.recoding.as_ref().map(Recoding::decoded).or(self.ledger.best()))
    }

    /// Whether the bound proves the best assignment optimal, within the option `gap`.
    pub fn is_optimal(&self) -> bool {
        self.ledger.is_optimal()
    }

    /// Writes a weight for each value, from the last relaxation. Those of a variable's live values sum to 1, and
    /// the others are 0. The heaviest value is the one to try first.
    pub fn probabilities(&self, out: &mut [f64]) -> Result<()> {
        check_length("the array of probabilities", out.len(), self.model().values())?;
        let weight = |value| self.shared.hints.weight(&self.ledger, value);
        for_given_values(self.recoding.as_ref(), weight, (0.0, |a, b| a + b), out);
        for values in (0..self.model().variables()).map(|variable| self.model().shape.values(variable)) {
            let total: f64 = out[values.clone()].iter().sum();
            values.for_each(|value| out[value] = if total > 0.0 { out[value] / total } else { 0.0 });
        }
        Ok(())
    }

    /// Writes a score for each variable, from the last relaxation. The highest is the best to branch on.
    /// A score is 0 exactly when the variable has fewer than two live values.
    pub fn scores(&self, out: &mut [f64]) -> Result<()> {
        check_length("the array of scores", out.len(), self.model().variables())?;
        let score = |variable| self.shared.hints.score(&self.ledger, variable);
        match self.coding() {
            Some(coding) => self.recoded_scores(coding, out),
            None => out.iter_mut().enumerate().for_each(|(variable, out)| *out = score(variable)),
        }
        Ok(())
    }

    /// The variable with the highest score, and its heaviest value.
    /// `None` if no variable has two live values: then [`Bounder::round`] gives the one assignment that is left.
    pub fn branch(&self) -> Option<(usize, usize)> {
        let choice = self.shared.hints.branch(&self.ledger)?;
        Some(self.coding().map_or(choice, |coding| self.recoded_branch(coding, choice)))
    }

    /// Writes a flag for each value: whether it is in the node, and not known to be forbidden or ruled out by the
    /// cutoff. A search can remove the others for the whole subtree.
    pub fn live_values(&self, out: &mut [bool]) -> Result<()> {
        check_length("the array of flags", out.len(), self.model().values())?;
        for_given_values(
            self.recoding.as_ref(),
            |value| self.ledger.is_live(value),
            (false, |a, b| a | b),
            out,
        );
        Ok(())
    }

    /// Writes a flag for each value of `variable`: whether it is interchangeable with `value` under a symmetry of the
    /// node, as `value` itself is. A search that has explored `variable = value` can skip all the flagged values.
    ///
    /// It finds the symmetries of Potts models that exchange two values in every variable at once.
    pub fn twins(&self, variable: usize, value: usize, out: &mut [bool]) -> Result<()> {
        self.model().shape.checked_value(variable, value)?;
        check_length("the array of flags", out.len(), self.model().shape.size(variable))?;
        match self.coding() {
            Some(_) => out.iter_mut().enumerate().for_each(|(other, flag)| *flag = other == value),
            None => self.model().interchangeable_values(self.ledger.domains(), value, out),
        }
        Ok(())
    }

    /// Counts over the life of this bounder.
    pub fn statistics(&self) -> Statistics {
        self.shared.statistics
    }
}
