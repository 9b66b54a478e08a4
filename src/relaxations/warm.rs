//! What one node passes to the next. It is indexed by the model's values, so it fits any domains.

use crate::base::{Cause, Grow, Result};
use crate::certify::{Cuts, MOST_LITERALS};
use crate::model::Model;
use crate::node::{MAX_MESSAGE, Node, NodeRow};

/// A table entry that tightening has moved, on two of the model's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lowered {
    pub first: u32,
    pub second: u32,
    /// Above the table's baseline, in [`Warm::unit`]s.
    pub cost: f32,
}

/// The multiplier of the inequality on a sum of literals. Each is one of the model's values, perhaps with [`NOT`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SavedHypermetric<const N: usize> {
    pub literals: [u32; N],
    pub constant: i32,
    /// In [`Warm::unit`]s.
    pub weight: f32,
}

/// Marks a literal that holds where its value is not taken.
pub(crate) const NOT: u32 = 1 << 31;
/// The literals that always and never hold.
pub(crate) const ALWAYS: u32 = u32::MAX;
pub(crate) const NEVER: u32 = u32::MAX - 1;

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

/// For each of the model's rows, or for none while all are 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Multipliers {
    pub rows: Vec<f64>,
}

impl Multipliers {
    pub fn of(&self, row: NodeRow<'_>) -> f64 {
        self.rows.get(row.name as usize).copied().unwrap_or(0.0)
    }

    /// Takes those of the node's rows. The others stay.
    pub fn save(&mut self, (model, node): (&Model, &Node), multipliers: &[f64]) -> Result<()> {
        if self.rows.is_empty()
            && multipliers.iter().take(node.rows.len()).all(|&multiplier| multiplier == 0.0)
        {
            return Ok(());
        }
        self.rows.try_resize(model.rows.len() + model.implied.len(), 0.0)?;
        for (row, &multiplier) in node.rows.iter().zip(multipliers) {
            self.rows[row.name as usize] = if multiplier.abs() <= MAX_MESSAGE { multiplier } else { 0.0 };
        }
        Ok(())
    }
}

/// The state of the cycle engine.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cyclic {
    /// For each value, its probability; and for each table, that of its variables differing.
    pub weights: Vec<f32>,
    pub differences: Vec<f32>,
    /// Laid out as the LP's are.
    pub messages: Vec<f64>,
    pub multipliers: Multipliers,
    pub cuts: Cuts,
}

/// A warm start. Any part can be empty, and its readers trust none of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Warm {
    pub rank: usize,
    /// `rank` numbers for each value.
    pub vectors: Vec<f32>,
    /// The LP's: for each table, one for each row and then one for each column.
    pub messages: Vec<f64>,
    pub multipliers: Multipliers,
    pub lowered: Vec<Lowered>,
    pub triangles: Vec<SavedHypermetric<3>>,
    pub hypermetrics: Vec<SavedHypermetric<MOST_LITERALS>>,
    pub unit: f64,
    pub lifted: Lifted,
    pub cyclic: Cyclic,
}

/// Calls a macro with the path of each list of a warm start, in the order of a snapshot's sections.
macro_rules! each_list {
    ($call:ident) => {
        $call!(
            vectors,
            messages,
            lowered,
            triangles,
            lifted.names,
            lifted.entries,
            cyclic.weights,
            cyclic.differences,
            cyclic.messages,
            cyclic.cuts.words,
            cyclic.cuts.weights,
            hypermetrics,
            multipliers.rows,
            cyclic.multipliers.rows
        )
    };
}

impl Warm {
    pub const LISTS: usize = 14;

    /// Becomes a copy of `other`, or stays as it is.
    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        macro_rules! copy {
            ($($($field:ident).+),*) => {{
                $(let lacking = other.$($field).+.len().saturating_sub(self.$($field).+.len());
                self.$($field).+.make_room(lacking)?;)*
                $(self.$($field).+.assign(&other.$($field).+)?;)*
            }};
        }
        each_list!(copy);
        (self.lifted.unit, self.lifted.base) = (other.lifted.unit, other.lifted.base);
        (self.rank, self.unit) = (other.rank, other.unit);
        Ok(())
    }

    /// For each list, its length and its bytes.
    pub fn sizes(&self) -> [(usize, usize); Self::LISTS] {
        macro_rules! measure {
            ($($($field:ident).+),*) => { [$((self.$($field).+.len(), size_of_val(&*self.$($field).+))),*] };
        }
        each_list!(measure)
    }

    /// Whether it has a start for an engine beyond the LP.
    pub fn has(&self, engine: Cause) -> bool {
        match engine {
            Cause::Dnn => !self.lifted.entries.is_empty(),
            Cause::Cycles => !self.cyclic.weights.is_empty(),
            Cause::Sdp => self.rank > 0,
            _ => false,
        }
    }

    /// Forgets the starts of all but the LP and this engine, so that copies are small. Their memory stays.
    pub fn keep_only(&mut self, engine: Cause) {
        macro_rules! clear {
            ($($($field:ident).+),*) => {{ $(self.$($field).+.clear();)* }};
        }
        if engine != Cause::Dnn {
            clear!(lifted.names, lifted.entries);
        }
        if engine != Cause::Cycles {
            clear!(
                cyclic.weights,
                cyclic.differences,
                cyclic.messages,
                cyclic.cuts.words,
                cyclic.cuts.weights,
                cyclic.multipliers.rows
            );
        }
        if engine != Cause::Sdp {
            clear!(vectors, lowered, triangles, hypermetrics);
            self.rank = 0;
        }
    }

    /// Forgets the start of an engine beyond the LP, and gives its memory back.
    pub fn release(&mut self, engine: Cause) {
        match engine {
            Cause::Dnn => self.lifted = Lifted::default(),
            Cause::Cycles => self.cyclic = Cyclic::default(),
            Cause::Sdp => {
                (self.rank, self.vectors, self.lowered, self.triangles, self.hypermetrics) =
                    Default::default()
            }
            _ => {}
        }
    }

    pub fn is_tightened(&self) -> bool {
        !(self.lowered.is_empty() && self.triangles.is_empty() && self.hypermetrics.is_empty())
    }

    /// The memory that a copy takes.
    pub fn bytes(&self) -> usize {
        self.sizes().iter().map(|size| size.1).sum()
    }
}
