//! What one node passes to the next. It is indexed by the model's values, so it fits any domains.

use crate::base::{Grow, Result};

/// A table entry that tightening has moved, on two of the model's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lowered {
    pub first: u32,
    pub second: u32,
    /// Above the table's baseline, in [`Warm::unit`]s.
    pub cost: f32,
}

/// The multiplier of a triangle inequality on three of the model's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SavedTriangle {
    pub values: [u32; 3],
    /// In [`Warm::unit`]s.
    pub weight: f32,
}

impl SavedTriangle {
    /// Stands for a value that is always taken.
    pub const ALWAYS: u32 = u32::MAX;
    /// Stands for a value that is never taken.
    pub const NEVER: u32 = u32::MAX - 1;
}

/// The state of the splitting on one node.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Lifted {
    /// Its coordinates but the last, which is the constant: values of the model, and after those the slacks of rows.
    pub names: Vec<u32>,
    /// The lower triangle, row by row. A positive entry is a product, and a negative one a reduced cost in `unit`s.
    pub entries: Vec<f32>,
    pub unit: f64,
    /// The total from which the reduced costs count.
    pub base: f64,
}

impl Lifted {
    /// Whether the entries fit the names.
    pub fn is_whole(&self) -> bool {
        let order = self.names.len() + 1;
        order.checked_mul(order + 1) == Some(2 * self.entries.len())
    }

    #[inline]
    pub fn entry(&self, first: u32, second: u32) -> f32 {
        let (row, column) = (first.max(second) as usize, first.min(second) as usize);
        self.entries[row * (row + 1) / 2 + column]
    }
}

/// A warm start. Any part can be empty, and its readers trust none of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Warm {
    pub rank: usize,
    /// `rank` numbers for each value.
    pub vectors: Vec<f32>,
    /// The LP's: for each table, one for each row and then one for each column.
    pub messages: Vec<f64>,
    pub lowered: Vec<Lowered>,
    pub triangles: Vec<SavedTriangle>,
    pub unit: f64,
    pub lifted: Lifted,
}

impl Warm {
    /// Becomes a copy of `other`, or stays as it is.
    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.vectors.make_room(other.vectors.len().saturating_sub(self.vectors.len()))?;
        self.messages.make_room(other.messages.len().saturating_sub(self.messages.len()))?;
        self.lowered.make_room(other.lowered.len().saturating_sub(self.lowered.len()))?;
        let (mine, theirs) = (&mut self.lifted, &other.lifted);
        mine.names.make_room(theirs.names.len().saturating_sub(mine.names.len()))?;
        mine.entries.make_room(theirs.entries.len().saturating_sub(mine.entries.len()))?;
        self.triangles.assign(&other.triangles)?;
        self.vectors.assign(&other.vectors)?;
        self.messages.assign(&other.messages)?;
        self.lowered.assign(&other.lowered)?;
        mine.names.assign(&theirs.names)?;
        mine.entries.assign(&theirs.entries)?;
        (mine.unit, mine.base) = (theirs.unit, theirs.base);
        (self.rank, self.unit) = (other.rank, other.unit);
        Ok(())
    }

    pub fn is_tightened(&self) -> bool {
        !(self.lowered.is_empty() && self.triangles.is_empty())
    }

    /// The memory that a copy takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.vectors)
            + size_of_val(&*self.messages)
            + size_of_val(&*self.lowered)
            + size_of_val(&*self.triangles)
            + size_of_val(&*self.lifted.names)
            + size_of_val(&*self.lifted.entries)
    }
}
