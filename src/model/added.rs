//! Rows that a bounder adds to its copy of a model. They come after those that the model was built with.

use std::ops::Range;
use std::sync::Arc;

use super::edit::unshare;
use super::{Model, Row, Rows};
use crate::base::Result;

impl Model {
    /// The indices of the added rows.
    pub(crate) fn added_rows(&self) -> Range<usize> {
        self.rows.len() - self.added..self.rows.len()
    }

    /// The name under which a warm start knows a row. The implied rows come before the added ones, so that they keep theirs.
    pub(crate) fn row_name(&self, index: usize) -> usize {
        if index < self.added_rows().start { index } else { index + self.implied.len() }
    }

    /// The way back. `None` for an implied row.
    pub(crate) fn row_named(&self, name: usize) -> Option<usize> {
        let first = self.added_rows().start;
        if name < first {
            Some(name)
        } else {
            name.checked_sub(self.implied.len()).filter(|&index| index >= first)
        }
    }

    /// The row that has a name, whether it is implied or not.
    pub(crate) fn row_called(&self, name: usize) -> Row<'_> {
        self.row_named(name)
            .map_or_else(|| self.implied.get(name - self.added_rows().start), |index| self.rows.get(index))
    }

    /// Stops sharing its rows with other copies. Until the next is made, [`Model::take_row`] cannot fail.
    pub(crate) fn own_rows(&mut self) -> Result<&mut Rows> {
        self.fingerprint.forget();
        unshare(&mut self.rows, Rows::try_clone)
    }

    /// Adds a row with no products, or changes nothing.
    pub(crate) fn add_row(&mut self, row: Row<'_>) -> Result<()> {
        self.own_rows()?.push_row(row).map(|()| self.added += 1)
    }

    /// Takes out an added row, by its distance from the end.
    pub(crate) fn take_row(&mut self, later: usize) -> Result<()> {
        let index = self.rows.len() - 1 - later;
        self.own_rows()?.remove(index);
        self.added -= 1;
        Ok(())
    }

    /// The same costs under other `rows`, of which the last are `added`.
    pub(crate) fn under(&self, rows: &Arc<Rows>, added: usize) -> Self {
        let mut model = Self { rows: Arc::clone(rows), added, ..self.clone() };
        if !Arc::ptr_eq(rows, &self.rows) {
            model.fingerprint.forget();
        }
        model
    }
}
