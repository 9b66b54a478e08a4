//! The steps of a linear dual.

use super::draft::Draft;
use super::steps::Step;
use crate::base::Result;
use crate::certify::charges::Charges;
use crate::certify::dual::LinearDual;
use crate::certify::rows::multiples;

impl Draft<'_> {
    /// The `charges` are those that it was checked with.
    pub(in crate::certify) fn linear(&mut self, dual: &LinearDual<'_>, charges: &mut Charges) -> Result<()> {
        self.multipliers(dual.multipliers);
        if let Some((cuts, _)) = dual.cuts {
            for (cut, weight) in cuts.iter() {
                if let Some(spelling) = charges.subtracted((self.model, self.node), cut, weight)? {
                    self.cut(spelling, cut, weight);
                }
            }
            for &(link, moved) in &charges.balances {
                self.drain_link(self.node.links[link], |side, place| moved[side] * place as f64);
            }
        }
        self.messages(dual.messages, dual.struck);
        Ok(())
    }

    /// A side that no assignment of the node can pass is left out. The model may lack it, and it adds nothing.
    pub(super) fn multipliers(&mut self, multipliers: &[f64]) {
        for multiple in multiples(self.node, multipliers) {
            let (row, multiplier) = (multiple.row, multiple.multiplier);
            let is_tight =
                if multiplier > 0.0 { row.span.low > row.reach.low } else { row.span.high < row.reach.high };
            if is_tight {
                self.check_multiple(row.name, multiplier);
                self.steps
                    .step(Step::Multiples)
                    .number(row.name as usize)
                    .number(1)
                    .member(None)
                    .real(multiplier);
            }
        }
    }

    /// Notes if a multiple of a row is out of range.
    pub(super) fn check_multiple(&mut self, name: u32, multiplier: f64) {
        let row = self.row(name);
        let coefficients = row
            .terms
            .iter()
            .map(|term| term.coefficient)
            .chain(row.products.iter().map(|own| own.coefficient));
        let magnitude: f64 = coefficients.map(|coefficient| (coefficient as f64).abs()).sum();
        self.steps.is_out_of_range |= multiplier.abs() * magnitude > self.steps.range;
    }
}
