//! Choosing the integers that are split into digits, and making those.

use ndarray::aview2;

use super::columns::{Column, Kind, Role, Variable};
use super::exact::Exact;
use super::rows::Weight;
use super::substitute::Sums;
use super::{Program, Term};
use crate::base::{Cost, Grow, Result};
use crate::formats::maps::{new_map, try_insert};
use crate::model::{Digits, SharedTable};

/// A variable is no burden up to this many values, and its digits would only hide them from the methods.
const NARROW: usize = 16;
/// Up to this many, it is spelled out if the file's allowance permits.
const MODERATE: usize = 256;
/// So are wider ones if some are in products, which digits bound weakly, and all take at most this many entries, or 16 MB.
const SPARE_ENTRIES: usize = 1 << 21;
/// A bounder needs about this many entries for each value.
const ENTRIES_PER_VALUE: usize = 16;
/// The pairs of values in products of rows, each of which is visited at every node.
const MOST_CELLS: usize = 1 << 16;

/// What it takes to spell out some integers. The counts saturate.
#[derive(Default)]
struct Spelling {
    values: usize,
    largest_table: usize,
    /// As the file's allowance counts them.
    entries: usize,
    cells: usize,
    /// The most values of a variable in a product.
    widest_factor: usize,
}

impl Spelling {
    fn memory(&self) -> usize {
        self.values.saturating_mul(ENTRIES_PER_VALUE).saturating_add(self.entries)
    }
}

impl Column<'_> {
    /// The values of its variable, or 1 if it has none.
    fn size(&self) -> usize {
        match self.whole_bounds() {
            _ if self.kind == Kind::Continuous => 1,
            Ok((low, high)) if low > high || (low >= 0 && high <= 1) => 2,
            Ok((low, high)) => usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX).saturating_add(1),
            Err(_) => usize::MAX,
        }
    }
}

/// The digits of the wide integers, as further columns that have only a role.
pub struct Splitter {
    /// The most values that are spelled out.
    pub widest: usize,
    /// Each column that is split, the number at its origin, and its digits.
    split: Vec<(u32, i64, Digits)>,
    /// What a sign allows of a digit that counts up, and of one that counts down.
    tables: Option<[SharedTable; 2]>,
}

impl Program<'_, '_> {
    /// Of the integers with at most `widest` values.
    fn spelling(&self, widest: usize) -> Result<Spelling> {
        let (mut sizes, mut spelling) = (Vec::new(), Spelling::default());
        for column in &self.columns {
            let size = Some(column.size()).filter(|&size| size <= widest).unwrap_or(0);
            sizes.try_push(size)?;
            spelling.values = spelling.values.saturating_add(size);
        }
        let mut sizes_of = |term: &Term| {
            let second = term.factors[1].filter(|_| term.factors[0] != term.factors[1]);
            let [one, other] =
                [term.factors[0], second].map(|column| column.map_or(1, |column| sizes[column as usize]));
            if term.factors[1].is_some() {
                spelling.widest_factor = spelling.widest_factor.max(one).max(other);
            }
            [one, other]
        };
        for [rows, columns] in self.objective.iter().map(&mut sizes_of) {
            spelling.largest_table = spelling.largest_table.max(rows.saturating_mul(columns));
            spelling.entries = spelling.entries.saturating_add(rows.saturating_mul(columns));
        }
        for [one, other] in self.rows.iter().flat_map(|row| &self.terms[row.terms.clone()]).map(sizes_of) {
            let weights = one.saturating_mul(other);
            let entries = weights.saturating_mul(size_of::<Weight>() / size_of::<f64>());
            spelling.entries = spelling.entries.saturating_add(entries);
            if one.min(other) > 1 && one.max(other) > NARROW {
                spelling.cells = spelling.cells.saturating_add(weights);
            }
        }
        Ok(spelling)
    }

    fn allows(&self, spelling: &Spelling) -> bool {
        spelling.values.max(spelling.largest_table) <= self.draft.largest_part()
            && spelling.entries <= self.draft.allowance_left()
    }

    fn is_narrow(&self) -> bool {
        self.columns.iter().all(|column| column.size() <= NARROW)
    }

    /// Whether the file's allowance has no room for every value of its wide integers.
    pub fn is_too_large_to_spell(&self) -> Result<bool> {
        Ok(!self.is_narrow() && !self.allows(&self.spelling(usize::MAX)?))
    }

    pub fn splitter(&self) -> Result<Splitter> {
        let widest = if self.draft.may_split && !self.is_narrow() { self.widest()? } else { usize::MAX };
        Ok(Splitter { widest, split: Vec::new(), tables: None })
    }

    fn widest(&self) -> Result<usize> {
        let (all, moderate) = (self.spelling(usize::MAX)?, self.spelling(MODERATE)?);
        let suits = |spelling: &Spelling| self.allows(spelling) && spelling.cells <= MOST_CELLS;
        let spare = if all.widest_factor > MODERATE { SPARE_ENTRIES } else { 0 };
        Ok(if suits(&all) && all.memory() - moderate.memory() <= spare {
            usize::MAX
        } else if suits(&moderate) {
            MODERATE
        } else {
            NARROW
        })
    }

    /// Adds the digits of a column whose `size` values count from `first`.
    pub fn add_digits(
        &mut self,
        splitter: &mut Splitter,
        column: usize,
        first: i64,
        size: usize,
    ) -> Result<Digits> {
        let origin = 0.clamp(first, first + (size - 1) as i64);
        let digits = Digits { start: self.draft.variables(), size, origin: Some((origin - first) as usize) };
        self.draft.add_variables(digits.variables().len(), 2)?;
        splitter.split.try_push((column as u32, origin, digits))?;
        if !digits.is_signed() {
            return Ok(digits);
        }
        let (builder, [free, barred]) = (&mut self.draft.builder, [Cost::ZERO, Cost::FORBIDDEN]);
        let mut share = |of_one| builder.share_table(aview2(&[[free; 2], of_one]));
        let [up, down] = match splitter.tables {
            Some(tables) => tables,
            None => *splitter.tables.insert([share([free, barred])?, share([barred, free])?]),
        };
        for (digit, weight) in digits.variables().zip(digits.weights()) {
            builder.add_shared(digit, digits.variables().end - 1, if weight > 0 { up } else { down })?;
        }
        Ok(digits)
    }

    /// Gives each digit and each origin a role, and returns the sums that stand for the split columns.
    pub fn sums_of_digits(&mut self, splitter: &Splitter, roles: &mut Vec<Role>) -> Result<Sums> {
        let mut sums = new_map();
        for &(column, origin, digits) in &splitter.split {
            let constant = (origin != 0).then_some((1, Role::Constant(Exact::whole(origin.into())?)));
            let variables = digits.variables().map(|index| Role::Variable(Variable { index, first: 0 }));
            let mut sum = Vec::new();
            for (weight, role) in digits.weights().zip(variables).chain(constant) {
                let part = roles.len() as u32;
                sum.try_push((Exact::whole(weight.into())?, part))?;
                roles.try_push(role)?;
                if let Some(&unit) = self.units.get(&column) {
                    try_insert(&mut self.units, part, unit)?;
                }
            }
            try_insert(&mut sums, column, sum)?;
        }
        Ok(sums)
    }
}
