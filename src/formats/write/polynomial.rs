//! Sums of products of at most two binary columns, added up exactly.

use crate::base::{Cost, Grow, Result};
use crate::model::Sum;

/// In place of a column, the constant 1.
pub const ONE: usize = usize::MAX;

/// A column, or 1 less that.
#[derive(Clone, Copy)]
pub struct Literal {
    pub column: usize,
    pub is_negated: bool,
}

impl Literal {
    pub const TRUE: Self = Self::of(ONE);

    pub const fn of(column: usize) -> Self {
        Self { column, is_negated: false }
    }

    /// Its columns, each with whether it is subtracted.
    fn parts(self) -> impl Iterator<Item = (usize, bool)> + Clone {
        [(self.column, self.is_negated)].into_iter().chain(self.is_negated.then_some((ONE, false)))
    }
}

/// Each term has two rising columns.
#[derive(Default)]
pub struct Polynomial(pub Vec<([usize; 2], Cost)>);

impl Polynomial {
    pub fn add(&mut self, literal: Literal, coefficient: Cost) -> Result<()> {
        self.add_product([literal, Literal::TRUE], coefficient)
    }

    pub fn add_product(&mut self, [one, other]: [Literal; 2], coefficient: Cost) -> Result<()> {
        for (first, subtracts) in one.parts().filter(|_| coefficient != Cost::ZERO) {
            for (second, also) in other.parts() {
                let columns = [first.min(second), if first == second { ONE } else { first.max(second) }];
                self.0.try_push((
                    columns,
                    if subtracts == also { coefficient } else { coefficient.negated() },
                ))?;
            }
        }
        Ok(())
    }

    /// Leaves one term for each product, in rising order and with no zero. Takes the constant out, and returns it.
    pub fn add_up(&mut self) -> Cost {
        self.0.sort_unstable_by_key(|term| term.0);
        for alike in self.0.chunk_by_mut(|one, next| one.0 == next.0) {
            alike[0].1 = Sum::from_iter(alike.iter_mut().map(|term| std::mem::take(&mut term.1))).cost();
        }
        self.0.retain(|term| term.1 != Cost::ZERO);
        self.0.pop_if(|last| last.0 == [ONE; 2]).map_or(Cost::ZERO, |constant| constant.1)
    }
}
