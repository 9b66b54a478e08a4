//! The steps of an assignment bound. A price is a multiple of the row of its seat, and a leader's is that times the leader.

use super::draft::Draft;
use super::steps::{Member, Step};
use crate::base::{Grow, Result};
use crate::certify::dual::AssignmentDual;
use crate::certify::leaders::{BENCH, MOST_PRICE, Prices};

impl Draft<'_> {
    pub(in crate::certify) fn assignment(
        &mut self,
        AssignmentDual { leaders, prices }: AssignmentDual<'_>,
    ) -> Result<()> {
        let (model, node, unit, mut rows) = (self.model, self.node, leaders.unit(), Vec::new());
        for (own, first) in [(&model.rows, 0), (&model.implied, model.rows.len())] {
            own.groups()
                .iter()
                .flat_map(|group| group.rows.clone())
                .try_for_each(|row| rows.try_push(first + row))?;
        }
        self.prices(None, prices, &rows, unit);
        for variable in 0..node.len() {
            for (value, name) in node.values(variable).zip(node.model_values(model, variable)) {
                let (prices, shares) = leaders.receipts().of(value);
                self.prices(Some(name), prices, &rows, unit);
                for (end, &share) in node.ends(variable).iter().zip(shares).filter(|own| *own.1 != 0) {
                    let (variable, other) = (self.name(variable), self.name(end.other as usize));
                    self.steps.step(Step::FromTable).number(variable).number(other).number(1);
                    self.steps.number(node.labels[value] as usize).units(share, unit);
                }
            }
        }
        Ok(())
    }

    /// `rows` has that of each seat but the bench.
    fn prices(&mut self, member: Member, prices: Prices<'_>, rows: &[usize], unit: f64) {
        for &(seat, price) in prices.iter().filter(|own| own.0 != BENCH && own.1 > 0) {
            if let Some(&row) = rows.get(seat as usize - 1) {
                self.steps
                    .step(Step::Multiples)
                    .number(row)
                    .number(1)
                    .member(member)
                    .units(-price.min(MOST_PRICE), unit);
            }
        }
    }
}
