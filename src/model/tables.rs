//! Pairwise tables, stored once each in one arena.

mod bands;
mod multiples;
mod signs;
mod whole;

use std::ops::Range;
use std::sync::Arc;

use super::Sense;
use crate::base::limits::{MAX_STORED_ENTRIES, MAX_TABLE_ENTRIES};
use crate::base::{Cost, Grow, Result, copied, ensure};
use crate::kernel::make_ready;
use bands::Band;
pub(crate) use bands::Truncated;
pub(crate) use multiples::{Multiple, Square};
pub(super) use signs::Signs;

/// What the arena holds of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Form {
    /// Every cost, row by row.
    Whole(Band),
    /// Two costs: the first where the two values are equal, the second elsewhere.
    Potts,
    /// The weights of a [`Multiple`] of the matrix with this number.
    Multiple(u8),
}

impl Form {
    #[inline(always)]
    fn of_costs(potts: bool) -> Self {
        if potts { Self::Potts } else { Self::Whole(Band::NONE) }
    }
}

#[derive(Clone, Copy, Debug)]
struct Header {
    start: u32,
    rows: u32,
    columns: u32,
    form: Form,
    /// There is room for every entry and a single user, so it can be rewritten in place.
    private: bool,
    forbids: bool,
    min: f64,
    max: f64,
}

impl Header {
    /// As yet with no range, and nothing forbidden.
    #[inline(always)]
    fn new(start: usize, rows: usize, columns: usize, form: Form) -> Self {
        let (start, rows, columns) = (start as u32, rows as u32, columns as u32);
        Self { start, rows, columns, form, private: false, forbids: false, min: 0.0, max: 0.0 }
    }

    /// Where its costs lie in the arena.
    fn places(&self) -> Range<usize> {
        let len = if let Form::Whole(_) = self.form { self.rows as usize * self.columns as usize } else { 2 };
        self.start as usize..self.start as usize + len
    }

    /// Must follow any change of its `floors`.
    #[inline(always)]
    fn find_band(&mut self, floors: &[f64]) {
        if let Form::Whole(_) = self.form {
            self.form =
                Form::Whole(Band::of(&floors[self.places()], self.rows as usize, self.columns as usize));
        }
    }

    /// The entries that it has beyond its places, if a stored model has them all.
    fn implied(&self) -> usize {
        if let Form::Multiple(_) = self.form { self.rows as usize * self.columns as usize - 2 } else { 0 }
    }
}

/// All the tables of a model.
#[derive(Debug, Default)]
pub(crate) struct Tables {
    headers: Vec<Header>,
    /// Each cost rounded down to a double. Bounds need no more than this.
    floors: Vec<f64>,
    /// How far each cost is from its nearest double. Entries past its end are doubles.
    residues: Vec<f64>,
    matrices: Vec<Arc<Square>>,
    /// The entries that multiples leave out. They count toward the limit, since a stored model has them in full.
    implied: usize,
    forbids: bool,
    has_potts: bool,
}

/// One table, with each cost rounded down to a double.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table<'a> {
    header: &'a Header,
    floors: &'a [f64],
    matrices: &'a Vec<Arc<Square>>,
}

impl<'a> Table<'a> {
    /// Where an entry is in the arena, or else the entry itself.
    #[inline(always)]
    fn find(self, row: usize, column: usize) -> std::result::Result<usize, f64> {
        match self.header.form {
            Form::Whole(_) => Ok(row * self.header.columns as usize + column),
            Form::Potts => Ok(usize::from(row != column)),
            Form::Multiple(number) => Err(self.multiple_of(number).get(row, column)),
        }
    }

    #[inline(always)]
    pub fn get(self, row: usize, column: usize) -> f64 {
        self.find(row, column).map_or_else(|entry| entry, |index| self.floors[index])
    }

    /// The costs for equal and for different values, if the table has no others.
    #[inline(always)]
    pub fn potts(self) -> Option<(f64, f64)> {
        (self.header.form == Form::Potts).then(|| (self.floors[0], self.floors[1]))
    }

    /// Whether it is a Potts table that keeps labels apart.
    #[inline(always)]
    pub fn repels(self) -> bool {
        self.potts().is_some_and(|(same, different)| same > different)
    }

    /// The `len` costs that are stored from `start` places after its first, as far as there are any.
    #[inline(always)]
    pub fn stored(self, start: usize, len: usize) -> &'a [f64] {
        self.floors.get(start..start + len).unwrap_or_default()
    }

    /// One row of a table that is stored [whole](Table::whole).
    #[inline(always)]
    pub fn row(self, row: usize) -> &'a [f64] {
        let columns = self.header.columns as usize;
        &self.floors[row * columns..][..columns]
    }

    /// Every entry, row by row, of a table that is neither Potts nor a [multiple](Table::multiple).
    #[inline(always)]
    pub fn whole(self) -> Option<&'a [f64]> {
        matches!(self.header.form, Form::Whole(_))
            .then(|| &self.floors[..self.header.rows as usize * self.header.columns as usize])
    }

    pub fn shape(self) -> (usize, usize) {
        (self.header.rows as usize, self.header.columns as usize)
    }

    /// The least finite cost, or 0 if there is none.
    #[inline(always)]
    pub fn min(self) -> f64 {
        self.header.min
    }

    /// The greatest finite cost, or 0 if there is none.
    #[inline(always)]
    pub fn max(self) -> f64 {
        self.header.max
    }

    /// The spread of the finite costs.
    #[inline(always)]
    pub fn range(self) -> f64 {
        self.header.max - self.header.min
    }

    #[inline(always)]
    pub fn forbids(self) -> bool {
        self.header.forbids
    }
}

impl Tables {
    pub fn len(&self) -> usize {
        self.headers.len()
    }

    /// Whether any table has ever forbidden a pair.
    pub fn forbids(&self) -> bool {
        self.forbids
    }

    /// Whether any has ever been a [Potts](Table::potts) table.
    pub fn has_potts(&self) -> bool {
        self.has_potts
    }

    #[inline(always)]
    pub fn get(&self, id: u32) -> Table<'_> {
        let header = &self.headers[id as usize];
        Table { header, floors: &self.floors[header.start as usize..], matrices: &self.matrices }
    }

    #[inline]
    pub fn exact(&self, id: u32, row: usize, column: usize) -> Cost {
        let table = self.get(id);
        table
            .find(row, column)
            .map_or_else(Cost::from, |index| self.exact_at(table.header.start as usize + index))
    }

    #[inline]
    fn exact_at(&self, index: usize) -> Cost {
        let (floor, residue) = (self.floors[index], self.residues.get(index).copied().unwrap_or(0.0));
        Cost::from_parts(if residue < 0.0 { floor.next_up() } else { floor }, residue)
    }

    /// The exact form of [`Table::potts`].
    pub fn exact_potts(&self, id: u32) -> Option<(Cost, Cost)> {
        let header = &self.headers[id as usize];
        (header.form == Form::Potts)
            .then(|| (self.exact_at(header.start as usize), self.exact_at(header.start as usize + 1)))
    }

    /// The two costs of a Potts table, or else every entry, row by row.
    pub fn entries(&self, id: u32) -> impl Iterator<Item = Cost> {
        let multiple = self.get(id).multiple();
        let stored = self.headers[id as usize].places().filter(move |_| multiple.is_none());
        stored
            .map(|index| self.exact_at(index))
            .chain(multiple.into_iter().flat_map(Multiple::entries).map(Cost::from))
    }

    /// Negates every finite cost.
    pub fn negate(&mut self) {
        for index in 0..self.floors.len() {
            let cost = Sense::Maximize.cost(self.exact_at(index));
            self.floors[index] = cost.floor_f64();
            self.residues.get_mut(index).into_iter().for_each(|residue| *residue = cost.parts().1);
        }
        for header in &mut self.headers {
            if let Form::Multiple(_) = header.form {
                (header.min, header.max) = (0.0 - header.max, 0.0 - header.min);
                continue;
            }
            let finite = self.floors[header.places()].iter().copied().filter(|floor| floor.is_finite());
            header.min = finite.clone().reduce(f64::min).unwrap_or(0.0);
            header.max = finite.reduce(f64::max).unwrap_or(0.0);
            header.find_band(&self.floors);
        }
    }

    /// Drops the tables from number `len` on.
    pub fn truncate(&mut self, len: usize) {
        let end = self.headers.get(len).map_or(self.floors.len(), |header| header.start as usize);
        self.implied -= self.headers.iter().skip(len).map(Header::implied).sum::<usize>();
        self.headers.truncate(len);
        self.floors.truncate(end);
        self.residues.truncate(end);
    }

    /// Refuses a table that is too large to store in full.
    pub fn check_shape(rows: usize, columns: usize) -> Result<()> {
        let fits = rows.checked_mul(columns).is_some_and(|entries| entries <= MAX_TABLE_ENTRIES);
        ensure!(fits, Limit, "a table of {rows} x {columns} passes the limit of {MAX_TABLE_ENTRIES} entries");
        Ok(())
    }

    /// Makes room for this many more tables, with this many entries in all.
    pub fn expect(&mut self, tables: usize, entries: usize) -> Result<()> {
        make_ready(&mut self.headers, tables).and_then(|()| make_ready(&mut self.floors, entries))
    }

    /// Stores a table given row by row, as a Potts table if it is one.
    #[inline(always)]
    pub fn push(&mut self, rows: usize, columns: usize, costs: &[Cost]) -> Result<u32> {
        match as_potts(columns, costs) {
            Some((same, different)) => self.push_potts(rows, columns, same, different),
            None => self.append(rows, columns, costs, false),
        }
    }

    pub fn push_potts(&mut self, rows: usize, columns: usize, same: Cost, different: Cost) -> Result<u32> {
        self.append(rows, columns, &[same, if rows * columns > 1 { different } else { same }], true)
    }

    /// Gives one user of table `id` new costs. Only its first change takes more memory.
    pub fn replace(&mut self, id: u32, costs: &[Cost]) -> Result<u32> {
        let Header { rows, columns, private, .. } = self.headers[id as usize];
        let id = if private { id } else { self.append(rows as usize, columns as usize, costs, false)? };
        match as_potts(columns as usize, costs).filter(|_| costs.len() > 1) {
            Some((same, different)) => self.write(id, &[same, different], true)?,
            None => self.write(id, costs, false)?,
        }
        self.headers[id as usize].private = true;
        Ok(id)
    }

    #[inline(always)]
    fn append(&mut self, rows: usize, columns: usize, costs: &[Cost], potts: bool) -> Result<u32> {
        let (id, start) = (self.headers.len() as u32, self.floors.len());
        self.check_room(start + costs.len())?;
        self.headers.make_room(1)?;
        self.floors.try_resize(start + costs.len(), 0.0)?;
        self.headers.push(Header::new(start, rows, columns, Form::of_costs(potts)));
        self.write(id, costs, potts)?;
        Ok(id)
    }

    #[inline(always)]
    fn check_room(&self, entries: usize) -> Result<()> {
        let fits = entries + self.implied <= MAX_STORED_ENTRIES;
        ensure!(fits, Limit, "the tables pass the limit of {MAX_STORED_ENTRIES} entries in all");
        Ok(())
    }

    /// Gives the first `len` entries residues, with room for `extra` more. The floors have room for both.
    #[inline(always)]
    fn extend_residues(&mut self, len: usize, extra: usize) -> Result<()> {
        if self.residues.capacity() < len + extra {
            let missing = self.floors.capacity() - self.residues.len();
            make_ready(&mut self.residues, missing)?;
        }
        if self.residues.len() < len {
            self.residues.resize(len, 0.0);
        }
        Ok(())
    }

    #[inline(always)]
    fn write(&mut self, id: u32, costs: &[Cost], potts: bool) -> Result<()> {
        let start = self.headers[id as usize].start as usize;
        let end = start + costs.len();
        if self.residues.len() < end && costs.iter().any(|cost| cost.parts().1 != 0.0) {
            self.extend_residues(end, 0)?;
        }
        for (residue, cost) in self.residues.iter_mut().skip(start).zip(costs) {
            *residue = cost.parts().1;
        }
        let (mut min, mut max, mut forbids) = (f64::INFINITY, f64::NEG_INFINITY, false);
        for (floor, cost) in self.floors[start..end].iter_mut().zip(costs) {
            *floor = cost.floor_f64();
            if cost.is_finite() {
                min = if *floor < min { *floor } else { min };
                max = if *floor > max { *floor } else { max };
            } else {
                forbids = true;
            }
        }
        let (min, max) = if min <= max { (min, max) } else { (0.0, 0.0) };
        let header = &mut self.headers[id as usize];
        *header = Header { form: Form::of_costs(potts), forbids, min, max, ..*header };
        header.find_band(&self.floors);
        self.forbids |= forbids;
        self.has_potts |= potts;
        Ok(())
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            headers: copied(&self.headers)?,
            floors: copied(&self.floors)?,
            residues: copied(&self.residues)?,
            matrices: copied(&self.matrices)?,
            implied: self.implied,
            forbids: self.forbids,
            has_potts: self.has_potts,
        })
    }
}

#[inline(always)]
fn as_potts<T: Copy + Default + PartialEq>(columns: usize, costs: &[T]) -> Option<(T, T)> {
    let same = costs.first().copied().unwrap_or_default();
    let different = costs.get(1).copied().unwrap_or(same);
    let fits = |(row, entries): (usize, &[T])| {
        entries.iter().enumerate().all(|(column, &cost)| cost == if row == column { same } else { different })
    };
    costs.chunks(columns.max(1)).enumerate().all(fits).then_some((same, different))
}
