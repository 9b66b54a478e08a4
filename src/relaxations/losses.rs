//! How far a node's bound may fall if a value comes back. It is a guess from the tables and the last weights.

use super::hints::Hints;
use crate::base::{Grow, Result};
use crate::state::Ledger;

/// A neighbour's value with less weight than this is passed over.
const LEAST_WEIGHT: f64 = 0.01;
/// How much the neighbours can gain by following a value, for each unit of variance in its entries.
const FOLLOWING: f64 = 4.0;

#[derive(Debug, Default)]
pub(crate) struct Losses {
    weights: Vec<f64>,
    losses: Vec<f64>,
    /// For each value of one variable, the mean and the variance of its cost beyond that of the heaviest.
    moments: Vec<(f64, f64)>,
}

impl Losses {
    /// One for each value. It is 0 for those that the ledger allows.
    pub fn estimate(&mut self, ledger: &Ledger, hints: &Hints) -> Result<&[f64]> {
        let (model, domains) = (ledger.model(), ledger.domains());
        self.weights.refill(model.values(), 0.0).and(self.losses.refill(model.values(), 0.0))?;
        for values in (0..model.variables()).map(|variable| model.shape.values(variable)) {
            let weight = |value: usize| if domains[value] { hints.any_weight(value) } else { 0.0 };
            let total: f64 = values.clone().map(weight).sum();
            values
                .filter(|&value| domains[value])
                .for_each(|value| self.weights[value] = weight(value) / total);
        }
        for variable in 0..model.variables() {
            if domains[model.shape.values(variable)].contains(&false) {
                self.estimate_variable(ledger, variable)?;
            }
        }
        Ok(&self.losses)
    }

    fn estimate_variable(&mut self, ledger: &Ledger, variable: usize) -> Result<()> {
        let (model, values) = (ledger.model(), ledger.model().shape.values(variable));
        let weights = &self.weights[values.clone()];
        let heaviest =
            (0..weights.len()).fold(0, |best, at| if weights[at] > weights[best] { at } else { best });
        let gone = (0..values.len()).filter(|label| !ledger.domains()[values.start + label]);
        self.moments.refill(values.len(), (0.0, 0.0))?;
        for next in model.pairs.neighbours(variable) {
            let (table, other) = (model.pairs.table(next.edge), next.variable as usize);
            let entry = |mine, theirs| {
                let entry = if variable < other { table.get(mine, theirs) } else { table.get(theirs, mine) };
                entry.min(table.max() + table.range())
            };
            let theirs = self.weights[model.shape.values(other)].iter().enumerate();
            let theirs = theirs.filter(|own| *own.1 >= LEAST_WEIGHT);
            for label in gone.clone() {
                let (mean, square) = theirs.clone().fold((0.0, 0.0), |(mean, square), (partner, weight)| {
                    let rise = entry(label, partner) - entry(heaviest, partner);
                    (mean + weight * rise, square + weight * rise * rise)
                });
                self.moments[label].0 += mean;
                self.moments[label].1 += (square - mean * mean).max(0.0);
            }
        }
        let unary = &model.unary[values.clone()];
        for label in gone {
            let rise = self.moments[label].0 + unary[label].above(unary[heaviest]);
            let loss = 0.5 * ((rise * rise + FOLLOWING * self.moments[label].1).sqrt() - rise);
            self.losses[values.start + label] = if loss.is_finite() { loss } else { 0.0 };
        }
        Ok(())
    }
}
