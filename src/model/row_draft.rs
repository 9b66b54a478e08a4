//! A row in the making, from terms and products in any order.

use super::rows::merge;
use super::{Product, Row, Shape, Span, Term};
use crate::base::{Grow, Result, ensure};

/// A variable and one of its values.
pub(crate) type Indicator = (usize, usize);

#[derive(Debug, Default)]
pub(crate) struct RowDraft {
    pub terms: Vec<Term>,
    products: Vec<Product>,
}

impl RowDraft {
    /// From a caller's terms, which it checks.
    pub fn of(shape: &Shape, terms: impl Iterator<Item = (Indicator, Indicator, i64)>) -> Result<Self> {
        let mut draft = Self::default();
        for (index, (one, other, coefficient)) in terms.enumerate() {
            shape.check_term(index, one, other)?;
            draft.add(one, other, coefficient)?;
        }
        draft.add_up().map(|()| draft)
    }

    pub fn clear(&mut self) {
        self.terms.clear();
        self.products.clear();
    }

    /// A value times itself is a term, and two values of one variable are never taken together.
    pub fn add(&mut self, one: Indicator, other: Indicator, coefficient: i64) -> Result<()> {
        let (first, second) = (one.min(other), one.max(other));
        let (variables, labels) = ([first.0 as u32, second.0 as u32], [first.1 as u32, second.1 as u32]);
        if first == second {
            self.terms.try_push(Term { variable: variables[0], label: labels[0], coefficient })
        } else if first.0 == second.0 {
            Ok(())
        } else {
            self.products.try_push(Product { variables, labels, coefficient })
        }
    }

    /// Gives it the form of a [`Row`], or a `Limit` error if its coefficients are too large for that.
    pub fn add_up(&mut self) -> Result<()> {
        let terms = merge(&mut self.terms)?;
        self.terms.truncate(terms);
        self.products.sort_unstable();
        let mut magnitude: u128 =
            self.terms.iter().map(|term| u128::from(term.coefficient.unsigned_abs())).sum();
        for alike in self.products.chunk_by_mut(|a, b| (a.variables, a.labels) == (b.variables, b.labels)) {
            let taken = alike.iter_mut().map(|product| std::mem::take(&mut product.coefficient));
            let sum: i128 = taken.map(i128::from).sum();
            magnitude += sum.unsigned_abs();
            ensure!(
                sum == 0 || magnitude <= i64::MAX as u128,
                Limit,
                "the magnitudes of the coefficients of a row with products add up past 63 bits"
            );
            alike[0].coefficient = sum as i64;
        }
        self.products.retain(|product| product.coefficient != 0);
        Ok(())
    }

    /// Once it is [added up](RowDraft::add_up).
    pub fn row(&self, span: Span) -> Row<'_> {
        Row { terms: &self.terms, products: &self.products, span }
    }
}
