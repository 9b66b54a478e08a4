//! The store of the rows that a host adds to one bounder. Those that are on stand at the end of the ledger's model.

use std::ops::Range;

use crate::base::{Grow, Result};
use crate::model::{Model, ModelBuilder};
use crate::presolve::Recoding;

#[derive(Debug, Default)]
pub(super) struct AddedRows {
    /// It has the model's variables once a row is added, and stores every row. One of real numbers can take up to two.
    pub store: ModelBuilder,
    /// For each of the host's rows, where its stored ones end, and the sum of the magnitudes of its real coefficients.
    pub ends: Vec<(usize, Option<f64>)>,
    /// The stored rows that are on, in the model's order.
    pub on: Vec<usize>,
}

/// The ledger's model, and the given one if that differs.
type Models<'a> = (&'a mut Model, Option<&'a mut Recoding>);

impl AddedRows {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The stored rows of some of the host's.
    pub fn stored(&self, rows: Range<usize>) -> Range<usize> {
        let start = |row: usize| row.checked_sub(1).map_or(0, |before| self.ends[before].0);
        start(rows.start)..start(rows.end)
    }

    /// For each row that is on, in order: the host's number for it, and its coefficients over the host's.
    pub fn scales(&self) -> impl Iterator<Item = (usize, f64)> {
        self.on.iter().map(|&stored| {
            let row = self.ends.partition_point(|end| end.0 <= stored);
            let terms = self.store.rows.get(stored).terms.iter();
            let magnitude: f64 = terms.map(|term| (term.coefficient as f64).abs()).sum();
            (row, self.ends[row].1.filter(|&given| given > 0.0).map_or(1.0, |given| magnitude / given))
        })
    }

    /// Puts all the `stored` rows in the models, or none.
    pub fn put_on(&mut self, stored: Range<usize>, (model, mut recoding): Models<'_>) -> Result<()> {
        self.on.make_room(stored.len())?;
        let added = stored.clone().try_for_each(|index| {
            let row = self.store.rows.get(index);
            match recoding.as_deref_mut() {
                Some(recoding) => recoding.add_row(row, model),
                None => model.add_row(row),
            }
            .map(|()| self.on.push(index))
        });
        added.or_else(|error| self.take_off(stored, (model, recoding)).and(Err(error)))
    }

    /// Takes all of them out, or none.
    pub fn take_off(&mut self, stored: Range<usize>, (model, mut recoding): Models<'_>) -> Result<()> {
        while let Some(place) = self.on.iter().rposition(|index| stored.contains(index)) {
            let later = self.on.len() - 1 - place;
            model.own_rows()?;
            recoding.iter_mut().try_for_each(|recoding| recoding.given.take_row(later))?;
            model.take_row(later)?;
            self.on.remove(place);
        }
        Ok(())
    }
}
