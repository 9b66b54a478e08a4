//! Changing the costs of one copy of a model. The other copies keep theirs.

use std::sync::Arc;

use ndarray::ArrayView2;

use super::addends::{Addends, CONSTANT};
use super::builder::{collect_table, collect_unary};
use super::{Edge, Model, Pairs};
use crate::base::{Cost, Result, check_length, copied, ensure};

#[derive(Clone, Copy)]
enum Place {
    Constant,
    Variable(usize),
    /// The lower variable first.
    Pair(usize, usize),
}

impl Model {
    pub(crate) fn set_constant(&mut self, cost: Cost) -> Result<()> {
        self.edit(Place::Constant, &[self.sense.cost(cost).checked()?])
    }

    pub(crate) fn set_unary<T>(&mut self, variable: usize, costs: &[T], scratch: &mut Vec<Cost>) -> Result<()>
    where
        T: Into<Cost> + Copy,
    {
        check_length("the unary table", costs.len(), self.shape.checked_size(variable)?)?;
        collect_unary(scratch, variable, costs.iter().map(|&cost| self.sense.cost(cost.into())))?;
        self.check_premises(variable, scratch)?;
        self.edit(Place::Variable(variable), scratch)
    }

    /// Refuses unary costs that allow a value for which a sliced function has lost its entries.
    fn check_premises(&self, variable: usize, costs: &[Cost]) -> Result<()> {
        // Evidence forbids values, so a variable with none forbidden needs no pass over the functions.
        if self.unary[self.shape.values(variable)].iter().all(|cost| cost.is_finite()) {
            return Ok(());
        }
        let mut premises = self.functions.iter().flat_map(|function| &function.premises);
        let Some(&(_, observed)) = premises.find(|premise| premise.0 == variable) else { return Ok(()) };
        ensure!(
            costs.iter().enumerate().all(|(value, cost)| value == observed || !cost.is_finite()),
            Argument,
            "variable {variable} must keep all but value {observed} forbidden: the evidence has sliced a function there"
        );
        Ok(())
    }

    pub(crate) fn set_pairwise<T: Into<Cost> + Copy>(
        &mut self,
        (first, second): (usize, usize),
        costs: ArrayView2<'_, T>,
        scratch: &mut Vec<Cost>,
    ) -> Result<()> {
        self.shape.check_table(first, second, costs.dim())?;
        collect_table(scratch, costs, first > second, |cost| self.sense.cost(cost.into()))
            .map_err(|error| error.on_pair(first, second))?;
        self.edit(Place::Pair(first.min(second), first.max(second)), scratch)
    }

    /// Replaces the unary costs of a variable, or else the constant, by any costs to minimise. The caller vouches that
    /// every total stays on the grid.
    pub(crate) fn restate(&mut self, variable: Option<usize>, costs: &[Cost]) -> Result<()> {
        let grid = self.grid;
        self.edit(variable.map_or(Place::Constant, Place::Variable), costs).map(|()| self.grid = grid)
    }

    /// Replaces costs, and drops all that was derived from the old ones.
    fn edit(&mut self, place: Place, costs: &[Cost]) -> Result<()> {
        match self.as_written.as_deref().filter(|_| !self.is_edited) {
            // Entries that were too large for the top may fit now.
            Some(file) => {
                let (as_written, source) = (self.as_written.clone(), self.source.clone());
                let mut edited = Self { as_written, source, ..file.under(&self.rows, self.added) };
                edited.replace(place, costs)?;
                *self = edited;
            }
            None => self.replace(place, costs)?,
        }
        self.is_edited = true;
        self.fingerprint.forget();
        costs.iter().for_each(|&cost| self.grid.include(cost));
        if let Some(file) = self.as_written.as_deref().filter(|_| !self.grid.is_regular()) {
            // A decimal top is stored a hair low, where a feasible total can now lie.
            self.top = file.grid.finest().negate(file.top).negated();
        }
        Ok(())
    }

    fn replace(&mut self, place: Place, costs: &[Cost]) -> Result<()> {
        let addends = unshare(&mut self.addends, Addends::try_clone)?;
        match place {
            Place::Constant => {
                self.constant = costs[0];
                addends.rests.retain(|rest| rest.0 != CONSTANT);
            }
            Place::Variable(variable) => {
                let values = self.shape.values(variable);
                unshare(&mut self.unary, |unary| copied(unary))?[values.clone()].copy_from_slice(costs);
                addends.rests.retain(|rest| !values.contains(&(rest.0 as usize)));
            }
            Place::Pair(first, second) => {
                let pairs = unshare(&mut self.pairs, Pairs::try_clone)?;
                if let Some(edge) = pairs.find(first, second) {
                    let table = &mut pairs.edges[edge as usize].table;
                    *table = pairs.tables.replace(*table, costs)?;
                } else {
                    let table = pairs.tables.push(self.shape.size(first), self.shape.size(second), costs)?;
                    pairs.insert(Edge { first: first as u32, second: second as u32, table })?;
                }
                let keeps_apart =
                    pairs.find(first, second).is_some_and(|edge| pairs.table(edge).forbids_equal());
                if !(keeps_apart || self.implied.is_empty()) && self.implied.joins(first, second) {
                    self.implied = Arc::default();
                }
                addends.tables.retain(|addend| addend.pair() != (first as u32, second as u32));
            }
        }
        Ok(())
    }
}

/// `Arc::make_mut` with a copy that can fail.
pub(super) fn unshare<T>(shared: &mut Arc<T>, copy: impl FnOnce(&T) -> Result<T>) -> Result<&mut T> {
    if Arc::get_mut(shared).is_none() {
        *shared = Arc::new(copy(shared)?);
    }
    Ok(Arc::get_mut(shared).expect("a fresh Arc has one owner"))
}
