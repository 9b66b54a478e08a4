//! Handing the rows of a program to the model, which has the rule for their numbers.

use super::columns::{Role, Variable, binary};
use super::exact::Exact;
use super::{Interval, Program, Term, blame, row_title};
use crate::base::{Format, Grow, Result};
use crate::formats::words::Words;
use crate::model::{Factor, Offset, RealProduct, RealRow, RealTerm};

/// What the model holds for each value of a row while it converts that.
pub type Weight = (usize, usize, Exact);

impl Program<'_, '_> {
    pub fn add_rows(&mut self, roles: &[Role], words: &mut Words<'_>) -> Result<()> {
        let terms = std::mem::take(&mut self.terms);
        // The integers of an opb file are never rounded doubles, however long they are.
        let keeps_integers_exact = self.draft.source.format == Some(Format::Opb);
        let mut real = RealRow { keeps_integers_exact, ..RealRow::default() };
        for (index, row) in std::mem::take(&mut self.rows).into_iter().enumerate() {
            real.terms.clear();
            real.products.clear();
            real.offsets.clear();
            (real.low, real.high) = (row.allowed.low, row.allowed.high);
            let added = terms[row.terms].iter().try_for_each(|&term| self.append(term, roles, &mut real));
            added
                .and_then(|()| self.draft.builder.add_real_row(&real))
                .map_err(|error| blame(words, row.place, row_title(row.name, index), error))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn append(&mut self, term: Term, roles: &[Role], row: &mut RealRow) -> Result<()> {
        match binary(term.factors[0], roles, self.draft).filter(|_| term.factors[1].is_none()) {
            Some(variable) => {
                self.draft.hold::<Weight>(2)?;
                row.terms.try_push(RealTerm {
                    variable,
                    coefficient: term.coefficient,
                    factor: Factor::Indicator(1),
                })
            }
            None => self.append_other(term, roles, row),
        }
    }

    /// Appends a term that is not a multiple of one binary.
    fn append_other(&mut self, term: Term, roles: &[Role], row: &mut RealRow) -> Result<()> {
        let mut offset =
            |coefficient, Interval { low, high }| row.offsets.try_push(Offset { coefficient, low, high });
        let only = |number| Interval { low: Some(number), high: Some(number) };
        // A constant stays apart from its coefficient, since their product can be too long.
        match term.factors.map(|column| column.map(|column| (column as usize, roles[column as usize]))) {
            [Some((column, Role::Slack)), _] => return offset(term.coefficient, self.columns[column].bounds),
            [Some((_, Role::Constant(number))), None] => return offset(term.coefficient, only(number)),
            [Some((_, Role::Constant(one))), Some((_, Role::Constant(other)))] => {
                return offset(term.coefficient.times(one)?, only(other));
            }
            _ => {}
        }
        let (coefficient, Variable { index: variable, first }, power) = match term.resolved(roles)? {
            (coefficient, [None, _]) => return offset(coefficient, only(Exact::ONE)),
            (coefficient, [Some(variable), None]) => (coefficient, variable, 1),
            (coefficient, [Some(variable), Some(other)]) if variable.index == other.index => {
                (coefficient, variable, 2)
            }
            (coefficient, [Some(one), Some(other)]) => {
                return self.append_product(coefficient, [one, other], row);
            }
        };
        self.draft.hold::<Weight>(self.draft.builder.shape().size(variable))?;
        if coefficient.is_zero() {
            return Ok(());
        }
        row.terms.try_push(RealTerm { variable, coefficient, factor: Factor::Integer { first, power } })
    }

    fn append_product(&mut self, coefficient: Exact, pair: [Variable; 2], row: &mut RealRow) -> Result<()> {
        let sizes = pair.map(|variable| self.draft.builder.shape().size(variable.index));
        self.draft.hold::<Weight>(sizes[0].saturating_mul(sizes[1]))?;
        let factors = [0, 1].map(|at| match (pair[at].first, sizes[at]) {
            (0, 2) => Factor::Indicator(1),
            (first, _) => Factor::Integer { first, power: 1 },
        });
        row.products.try_push(RealProduct {
            variables: pair.map(|variable| variable.index),
            coefficient,
            factors,
        })
    }
}
