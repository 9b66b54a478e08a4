//! Replacing columns by weighted sums of columns.

use super::exact::Exact;
use super::{Program, Term, blame, row_title};
use crate::base::{Grow, Result};
use crate::formats::draft::Draft;
use crate::formats::maps::Map;
use crate::formats::words::Words;

/// For each column that is replaced, the weights and the columns of its sum.
pub type Sums = Map<u32, Vec<(Exact, u32)>>;

impl Program<'_, '_> {
    pub fn substitute(&mut self, sums: &Sums, words: &mut Words<'_>) -> Result<()> {
        if sums.is_empty() {
            return Ok(());
        }
        for term in std::mem::take(&mut self.objective) {
            multiply_out(term, sums, self.draft, &mut self.objective)
                .map_err(|error| blame(words, term.place, "the objective", error))?;
        }
        let terms = std::mem::take(&mut self.terms);
        for (index, row) in self.rows.iter_mut().enumerate() {
            let start = self.terms.len();
            for &term in &terms[row.terms.clone()] {
                multiply_out(term, sums, self.draft, &mut self.terms)
                    .map_err(|error| blame(words, row.place, row_title(row.name, index), error))?;
            }
            row.terms = start..self.terms.len();
        }
        Ok(())
    }
}

fn multiply_out(term: Term, sums: &Sums, draft: &mut Draft, into: &mut Vec<Term>) -> Result<()> {
    let [first, second] = term.factors.map(|column| {
        let sum = column.and_then(|column| sums.get(&column));
        let parts = sum.into_iter().flatten().map(|&(weight, part)| (weight, Some(part)));
        parts.chain(sum.is_none().then_some((Exact::ONE, column)))
    });
    let (is_square, start) = (term.factors[0] == term.factors[1], into.len());
    for (place, (weight, one)) in first.enumerate() {
        // A square has each product of two parts twice.
        for (other_weight, other) in second.clone().skip(if is_square { place } else { 0 }) {
            let count = if is_square && one != other { Exact::TWO } else { Exact::ONE };
            let coefficient = term.coefficient.times(weight.times(other_weight)?.times(count)?)?;
            into.try_push(Term { coefficient, factors: [one, other], ..term })?;
        }
    }
    draft.hold::<Term>(into.len() - start - 1)
}
