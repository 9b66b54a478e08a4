//! Adding rows to one bounder, and turning them off and on.

use super::Bounder;
use crate::base::{Grow, Result, ensure};
use crate::model::{ModelBuilder, Relation, Row};

impl Bounder {
    /// Adds a row as [`ModelBuilder::add_row`] does, for this bounder alone, and returns its [number](Bounder::rows).
    /// It holds until the [`Bounder::pop`] that matches the last push, or for good if there was none.
    ///
    /// The bound and the warm start stay, and so does the best assignment if it meets the row.
    ///
    /// ```
    /// use lowbound::{Bounder, ModelBuilder, Relation};
    ///
    /// let mut builder = ModelBuilder::new();
    /// builder.add_variables(&[2, 2])?;
    /// builder.add_unaries(&[0, 3, 0, 2])?;
    /// let mut bounder = Bounder::new(&builder.build()?)?;
    /// bounder.add_row(&[(0, 1, 1), (1, 1, 1)], Relation::AtLeast, 1)?;
    /// bounder.solve()?;
    /// assert_eq!(bounder.best(), Some((2.into(), &[0, 1][..])));
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn add_row(
        &mut self,
        terms: &[(usize, usize, i64)],
        relation: Relation,
        bound: i64,
    ) -> Result<usize> {
        self.add_row_by(None, |store| store.add_row(terms, relation, bound))
    }

    /// [`Bounder::add_row`] by the rule of [`ModelBuilder::add_row_f64`], with the tolerance that the model had last.
    pub fn add_row_f64(
        &mut self,
        terms: &[(usize, usize, f64)],
        relation: Relation,
        bound: f64,
    ) -> Result<usize> {
        let magnitude = terms.iter().map(|term| term.2.abs()).sum();
        self.add_row_by(Some(magnitude), |store| store.add_row_f64(terms, relation, bound))
    }

    fn add_row_by(
        &mut self,
        magnitude: Option<f64>,
        add: impl FnOnce(&mut ModelBuilder) -> Result<()>,
    ) -> Result<usize> {
        self.spell_out()?;
        let (rows, recoding) = (&mut self.added, self.recoding.as_mut());
        if rows.store.shape().variables() != self.original.variables() {
            rows.store = ModelBuilder::for_rows_of(&self.original)?;
        }
        rows.ends.make_room(1)?;
        let (start, place) = (rows.store.rows.len(), self.ledger.model().rows.len());
        add(&mut rows.store)?;
        let stored = start..rows.store.rows.len();
        let added = self.ledger.add_rows(|model| rows.put_on(stored.clone(), (model, recoding)));
        added.inspect_err(|_| rows.store.rows.truncate(start))?;
        rows.ends.push((stored.end, magnitude));
        self.rows_changed(place);
        Ok(self.original.rows.len() + self.added.len() - 1)
    }

    /// The number of rows: first the [model's](crate::Contents::row), and then the added ones, whether on or off.
    pub fn rows(&self) -> Result<usize> {
        let spelled = self.split().map(|split| split.spelled_out()).transpose()?;
        Ok(spelled.as_ref().unwrap_or(&self.original).rows.len() + self.added.len())
    }

    /// Turns an added row off, or on again, for a search that jumps between branches. It stays so after a pop.
    ///
    /// A switch keeps the warm start, and snapshots stay usable. Like a change of cost, it drops what was proved and the
    /// best assignment.
    pub fn switch_row(&mut self, row: usize, is_on: bool) -> Result<()> {
        let count = self.rows()?;
        let first = count - self.added.len();
        ensure!(row < count, Argument, "row {row} is out of range: the bounder has {count}");
        ensure!(row >= first, Argument, "row {row} is the model's own, and always holds");
        let (rows, recoding) = (&mut self.added, self.recoding.as_mut());
        let stored = rows.stored(row - first..row - first + 1);
        let place = rows.on.iter().position(|index| stored.contains(index));
        if place.is_some() == is_on || stored.is_empty() {
            return Ok(());
        }
        let place = self.ledger.model().rows.len() - place.map_or(0, |place| rows.on.len() - place);
        self.ledger.edit(|model| match is_on {
            true => rows.put_on(stored, (model, recoding)),
            false => rows.take_off(stored, (model, recoding)),
        })?;
        self.rows_changed(place);
        self.frames.iter_mut().for_each(|frame| frame.hints.estimate = None);
        Ok(())
    }

    /// Adds a row on the ledger's own values for good, in a bounder that works for another.
    pub(crate) fn constrain(&mut self, row: Row<'_>) -> Result<()> {
        let place = self.ledger.model().rows.len();
        self.ledger.add_rows(|model| model.add_row(row)).map(|()| self.rows_changed(place))
    }

    /// Pops the ledger's page, and drops the rows from this number on.
    pub(super) fn pop_page(&mut self, kept: usize) -> Result<()> {
        let (rows, recoding) = (&mut self.added, self.recoding.as_mut());
        let stored = rows.stored(kept..rows.len());
        if !stored.is_empty() {
            self.ledger.take_rows_to_pop(|model| rows.take_off(stored.clone(), (model, recoding)))?;
            rows.store.rows.truncate(stored.start);
            self.work_bytes = None;
        }
        rows.ends.truncate(kept);
        self.ledger.pop()
    }

    /// Forgets what depends on the ledger's rows from index `first` on.
    fn rows_changed(&mut self, first: usize) {
        let (name, warm) = (self.ledger.model().row_name(first), &mut self.shared.warm);
        warm.multipliers.rows.truncate(name);
        warm.cyclic.multipliers.rows.truncate(name);
        (self.work_bytes, self.shared.hints.estimate) = (None, None);
    }
}
