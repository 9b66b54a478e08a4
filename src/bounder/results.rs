//! What is known about the node: its bound, its best assignment, and where to branch.

use super::Bounder;
use crate::base::{Cost, Result, Statistics, check_length, filled};
use crate::presolve::Recoding;

/// Added to the weight of each live digit, since a relaxation may spell a value with other digits than we do.
const LEAST_DIGIT_WEIGHT: f64 = 1e-6;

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
        let joined = self.in_digits.as_ref().map(|in_digits| &in_digits.best[..]);
        let decoded = self.recoding.as_ref().map(Recoding::decoded);
        self.ledger.signed().1.zip(joined.or(decoded).or(self.ledger.best()))
    }

    /// Whether the bound proves the best assignment optimal, within the option `gap`.
    pub fn is_optimal(&self) -> bool {
        self.ledger.is_optimal()
    }

    /// Writes a weight for each value, from the last relaxation. Those of a variable's live values sum to 1, and
    /// the others are 0. The heaviest value is the one to try first.
    pub fn probabilities(&self, out: &mut [f64]) -> Result<()> {
        check_length("the array of probabilities", out.len(), self.model().values())?;
        let is_live_digit = |value| self.split().is_some() && self.ledger.is_live(value);
        let least = |value| if is_live_digit(value) { LEAST_DIGIT_WEIGHT } else { 0.0 };
        let weight = |value| self.shared.hints.weight(&self.ledger, value) + least(value);
        self.for_host_values(weight, (0.0, |a, b| a + b), |a, b| a * b, out)?;
        let mut start = 0;
        for size in self.model().domain_sizes() {
            let own = &mut out[start..start + size];
            let total: f64 = own.iter().sum();
            own.iter_mut().for_each(|weight| *weight = if total > 0.0 { *weight / total } else { 0.0 });
            start += size;
        }
        Ok(())
    }

    /// Writes a score for each variable, from the last relaxation. The highest is the best to branch on.
    /// A score is 0 exactly when the variable has fewer than two live values.
    pub fn scores(&self, out: &mut [f64]) -> Result<()> {
        check_length("the array of scores", out.len(), self.model().variables())?;
        let Some(split) = self.split() else {
            self.given_scores(out);
            return Ok(());
        };
        let mut scores = filled(split.model.variables(), 0.0)?;
        self.given_scores(&mut scores);
        for (out, integer) in out.iter_mut().zip(&split.integers) {
            *out = scores[integer.variables()].iter().copied().fold(0.0, f64::max);
        }
        Ok(())
    }

    fn given_scores(&self, out: &mut [f64]) {
        let score = |variable| self.shared.hints.score(&self.ledger, variable);
        match self.coding() {
            Some(coding) => self.recoded_scores(coding, out),
            None => out.iter_mut().enumerate().for_each(|(variable, out)| *out = score(variable)),
        }
    }

    /// The variable with the highest score, and its heaviest value.
    /// `None` if no variable has two live values: then [`Bounder::round`] gives the one assignment that is left.
    pub fn branch(&self) -> Option<(usize, usize)> {
        let choice = self.shared.hints.branch(&self.ledger)?;
        let choice = self.coding().map_or(choice, |coding| self.recoded_branch(coding, choice));
        Some(self.split().map_or(choice, |split| self.split_branch(split, choice)))
    }

    /// Writes a flag for each value: whether it is in the node, and not known to be forbidden or ruled out by the
    /// cutoff. A search can remove the others for the whole subtree.
    pub fn live_values(&self, out: &mut [bool]) -> Result<()> {
        check_length("the array of flags", out.len(), self.model().values())?;
        self.for_host_values(|value| self.ledger.is_live(value), (false, |a, b| a | b), |a, b| a & b, out)
    }

    /// Writes a flag for each value of `variable`: whether it is interchangeable with `value` under a symmetry of the
    /// node, as `value` itself is. A search that has explored `variable = value` can skip all the flagged values.
    ///
    /// It finds the symmetries of Potts models that exchange two values in every variable at once, if that turns the
    /// rows into each other.
    pub fn twins(&self, variable: usize, value: usize, out: &mut [bool]) -> Result<()> {
        self.model().check_value(variable, value)?;
        check_length("the array of flags", out.len(), self.model().size(variable))?;
        if self.coding().is_some() || self.split().is_some() {
            out.iter_mut().enumerate().for_each(|(other, flag)| *flag = other == value);
        } else {
            self.model().interchangeable_values(self.ledger.domains(), value, out);
        }
        Ok(())
    }

    /// Counts over the life of this bounder.
    pub fn statistics(&self) -> Statistics {
        self.shared.statistics
    }
}
