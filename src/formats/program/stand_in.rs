//! Undoing the way SCIP writes a quadratic objective: as a free variable that one row holds to it.

use super::columns::{Kind, Uses};
use super::exact::Exact;
use super::{Interval, Program, Term};
use crate::base::{Grow, Result};

impl Program<'_, '_> {
    /// Replaces such a variable in the objective by what its row says, and empties that row.
    pub fn replace_stand_in(&mut self) -> Result<()> {
        let uses = self.uses()?;
        let stands_in = |term: &Term| {
            term.factors[0].is_some_and(|index| {
                let column = &self.columns[index as usize];
                (column.kind, column.bounds) == (Kind::Continuous, Interval::default())
                    && uses[index as usize] == Uses { in_objective: 1, in_rows: 1, in_products: 0 }
            })
        };
        let Some(in_objective) = self.objective.iter().position(stands_in) else { return Ok(()) };
        let Term { coefficient: price, factors, .. } = self.objective[in_objective];
        let Some(in_rows) = self.terms.iter().position(|term| term.factors == factors) else { return Ok(()) };
        let index = self.rows.partition_point(|row| row.terms.end <= in_rows);
        let (row, sign) = (&mut self.rows[index], self.terms[in_rows].coefficient);

        // With `sign * z + rest` at the side that the objective pushes it to, `price * z` is `weight * (side - rest)`.
        let weight = price.times(sign)?;
        let side = if weight.is_negative() == self.maximise { row.allowed.low } else { row.allowed.high };
        let Some(side) = side.filter(|_| sign == Exact::ONE || sign == -Exact::ONE) else { return Ok(()) };
        self.objective[in_objective] =
            Term { coefficient: weight.times(side)?, factors: [None; 2], place: row.place };
        for term in self.terms[row.terms.clone()].iter().filter(|term| term.factors != factors) {
            self.objective.try_push(Term { coefficient: -weight.times(term.coefficient)?, ..*term })?;
        }
        (row.terms.start, row.allowed) = (row.terms.end, Interval::default());
        Ok(())
    }
}
