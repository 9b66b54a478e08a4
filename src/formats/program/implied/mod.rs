//! The bounds that rows imply. They fix continuous variables, and give integers a domain that a model can hold.
//!
//! The rows all stay in the model, so a bound that is too loose costs only time.

mod queue;
mod side;

use super::columns::{Column, Kind};
use super::exact::Exact;
use super::{Interval, Program};
use crate::base::limits::MAX_DOMAIN;
use crate::base::{Grow, Result};
use queue::Queue;
use side::Inequality;

/// An integer keeps its stated lower bound, and so the meaning of its indices, if that wastes at most this many values.
const SPARE_VALUES: u128 = 1024;
/// A wide domain wakes its rows only if a bound moves by one part in this many. Creeping would use up the work.
const NOTABLE_SHARE: u128 = 16;
/// Added to the tolerance, for numbers with more digits than are read.
const UNREAD_SHARE: Exact = Exact::short(1, -30);

/// What a new bound means for the rows of its column.
enum Change {
    Slight,
    Notable,
    /// The column is now as narrow as it needs to be.
    Decisive,
}

impl Column<'_> {
    /// Whether it is an integer with more values than can be spelled out.
    fn is_too_wide(&self) -> bool {
        self.kind == Kind::Integer && is_too_wide(self.bounds)
    }

    /// Its bounds, rounded inward if it is whole.
    pub fn range(&self) -> Interval {
        let end = |number: i128| Exact::whole(number).ok().filter(|_| number != i128::MAX);
        match self.whole_bounds() {
            Ok((low, high)) if self.kind != Kind::Continuous => Interval { low: end(low), high: end(high) },
            _ => self.bounds,
        }
    }
}

/// The count of the whole numbers in `range`, less one. It saturates.
fn width(range: Interval) -> u128 {
    let ends = range.low.and_then(|low| low.ceil(0).ok()).zip(range.high.and_then(|high| high.floor(0).ok()));
    ends.map_or(u128::MAX, |(low, high)| if low > high { 0 } else { high.abs_diff(low) })
}

fn is_too_wide(range: Interval) -> bool {
    width(range) >= MAX_DOMAIN as u128
}

/// From `old` to `new`, which differ on one side.
fn change(kind: Kind, old: Interval, new: Interval) -> Change {
    let (from, to) = if old.low == new.low { (old.high, new.high) } else { (old.low, new.low) };
    let whole = |end: Option<Exact>| end?.floor(0).ok();
    match whole(from).zip(whole(to)) {
        _ if kind == Kind::Continuous && new.low == new.high => Change::Decisive,
        _ if kind != Kind::Continuous && is_too_wide(old) && !is_too_wide(new) => Change::Decisive,
        None => Change::Notable,
        _ if kind == Kind::Continuous => Change::Slight,
        _ if !is_too_wide(new) => Change::Notable,
        Some((from, to)) if from.abs_diff(to) >= width(old).min(from.unsigned_abs()) / NOTABLE_SHARE => {
            Change::Notable
        }
        _ => Change::Slight,
    }
}

impl Program<'_, '_> {
    /// Makes a constant of each continuous variable that is no slack, if the rows leave it one number.
    pub fn fix_continuous(&mut self) -> Result<()> {
        if !self.columns.iter().any(Column::is_loose) {
            return Ok(());
        }
        let uses = self.uses()?;
        let is_wanted = |index: usize| self.columns[index].is_loose() && !uses[index].suit_a_slack();
        if !(0..self.columns.len()).any(is_wanted) {
            return Ok(());
        }
        let ranges = self.implied_ranges(Exact::ZERO, is_wanted)?;
        for (column, range) in self.columns.iter_mut().zip(ranges) {
            if column.kind == Kind::Continuous && range.low.is_some() && range.low == range.high {
                column.bounds = range;
            }
        }
        Ok(())
    }

    pub fn has_too_wide_integer(&self) -> bool {
        self.columns.iter().any(Column::is_too_wide)
    }

    /// Gives each integer the bounds that follow from the rows, for every assignment within their tolerance.
    pub fn narrow_integers(&mut self) -> Result<()> {
        let tolerance = Exact::of_double(self.draft.builder.row_tolerance())?.plus_up(UNREAD_SHARE)?;
        let ranges = self.implied_ranges(tolerance, |index| self.columns[index].kind == Kind::Integer)?;
        for (column, range) in self.columns.iter_mut().zip(ranges).filter(|pair| pair.0.kind == Kind::Integer)
        {
            let wasted = width(Interval { low: column.bounds.low, high: range.low });
            let low = if wasted <= SPARE_VALUES { column.bounds.low } else { range.low };
            column.bounds = Interval { low, high: range.high };
        }
        Ok(())
    }

    /// The range of each column, once the rows have narrowed those that are wanted, or the work is used up.
    fn implied_ranges(&self, tolerance: Exact, is_wanted: impl Fn(usize) -> bool) -> Result<Vec<Interval>> {
        let mut ranges = Vec::new();
        self.columns.iter().try_for_each(|column| ranges.try_push(column.range()))?;
        let (mut queue, mut inequality) = (Queue::new(self, &is_wanted)?, Inequality::default());
        while let Some(row) = queue.pop(self) {
            for is_lower in [false, true] {
                if !inequality.load(
                    &self.terms[row.terms.clone()],
                    row.allowed,
                    is_lower,
                    &ranges,
                    tolerance,
                )? {
                    continue;
                }
                for part in inequality.parts().iter().filter(|part| is_wanted(part.column)) {
                    let kind = self.columns[part.column].kind;
                    let implied = inequality.implied(part, kind != Kind::Continuous).unwrap_or_default();
                    for (low, high) in [(implied.low, None), (None, implied.high)] {
                        let old = ranges[part.column];
                        let new = old.within(Interval { low, high });
                        if new != old {
                            ranges[part.column] = new;
                            queue.wake(part.column, change(kind, old, new))?;
                        }
                    }
                }
            }
        }
        Ok(ranges)
    }
}

impl Interval {
    /// Its part within `other`, or else its end that is nearest to that. The rows then show that nothing is feasible.
    fn within(self, other: Self) -> Self {
        let raised = |number: Exact| self.low.map_or(number, |low| number.max(low));
        let lowered = |number: Exact| self.high.map_or(number, |high| number.min(high));
        Self {
            low: other.low.map(|low| raised(lowered(low))).or(self.low),
            high: other.high.map(|high| lowered(raised(high))).or(self.high),
        }
    }
}
