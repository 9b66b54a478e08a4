//! Changing a bounder's own costs. Its warm start stays, and other users of the model see nothing.

use ndarray::ArrayView2;

use super::{Bounder, Ready};
use crate::base::{Cost, Result};

impl Bounder {
    /// Replaces the constant, which is the sum of all that were added.
    ///
    /// A file's top survives this and every other change of cost: a total that reaches it stays infeasible.
    pub fn set_constant(&mut self, cost: impl Into<Cost>) -> Result<()> {
        self.model.set_constant(cost.into()).map(|()| self.costs_changed())
    }

    /// Replaces the unary costs of `variable`.
    pub fn set_unary<T: Into<Cost> + Copy>(&mut self, variable: usize, costs: &[T]) -> Result<()> {
        self.model.set_unary(variable, costs, &mut self.costs).map(|()| self.costs_changed())
    }

    /// Replaces the table of a pair, or gives it one, with a row for each value of `first`.
    /// The first such call copies all the model's tables.
    pub fn set_pairwise<T: Into<Cost> + Copy>(
        &mut self,
        first: usize,
        second: usize,
        costs: ArrayView2<'_, T>,
    ) -> Result<()> {
        self.model.set_pairwise((first, second), costs, &mut self.costs).map(|()| self.costs_changed())
    }

    fn costs_changed(&mut self) {
        self.state.forget_totals();
        self.frames.iter_mut().for_each(|frame| frame.outdated = true);
        self.ready = Ready::default();
    }
}
