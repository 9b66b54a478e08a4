//! Changing the costs of one copy of a model. The other copies keep theirs.

use std::sync::Arc;

use ndarray::ArrayView2;

use super::builder::{collect_table, collect_unary};
use super::{Cost, Edge, Model, Result, Sense, check_length, copied};

impl Model {
    pub(crate) fn set_constant(&mut self, cost: Cost) -> Result<()> {
        self.constant = self.sense.cost(cost).checked()?;
        self.note_change(&[self.constant]);
        Ok(())
    }

    pub(crate) fn set_unary<T>(&mut self, variable: usize, costs: &[T], scratch: &mut Vec<Cost>) -> Result<()>
    where
        T: Into<Cost> + Copy,
    {
        check_length("the unary table", costs.len(), self.shape.checked_size(variable)?)?;
        collect_unary(scratch, variable, costs.iter().map(|&cost| self.sense.cost(cost.into())))?;
        unshare(&mut self.unary, |unary| copied(unary))?[self.shape.values(variable)]
            .copy_from_slice(scratch);
        self.note_change(scratch);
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
        let pairs = unshare(&mut self.pairs, |pairs| pairs.try_clone())?;
        let (first, second) = (first.min(second), first.max(second));
        if let Some(edge) = pairs.find(first, second) {
            let table = &mut pairs.edges[edge as usize].table;
            *table = pairs.tables.replace(*table, scratch)?;
        } else {
            let table = pairs.tables.push(self.shape.size(first), self.shape.size(second), scratch)?;
            pairs.insert(Edge { first: first as u32, second: second as u32, table })?;
        }
        self.note_change(scratch);
        Ok(())
    }

    fn note_change(&mut self, costs: &[Cost]) {
        costs.iter().for_each(|&cost| self.grid.include(cost));
        self.fingerprint.forget();
    }
}

impl Sense {
    /// A caller's table entry as a cost to minimise. Plus infinity forbids in either sense.
    fn cost(self, entry: Cost) -> Cost {
        if entry == Cost::FORBIDDEN { entry } else { self.signed(entry) }
    }
}

/// `Arc::make_mut` with a copy that can fail.
fn unshare<T>(shared: &mut Arc<T>, copy: impl FnOnce(&T) -> Result<T>) -> Result<&mut T> {
    if Arc::get_mut(shared).is_none() {
        *shared = Arc::new(copy(shared)?);
    }
    Ok(Arc::get_mut(shared).expect("a fresh Arc has one owner"))
}
