//! What one side of a row implies for each of its variables. A result that passes 38 digits is rounded outward.
//!
//! With the tolerance `t`, the side `sum <= bound` holds if the terms `u - t |u|` add up to at most
//! `bound + t (|bound| + min(1, largest coefficient))`. Each of those grows with its `u`.

use crate::base::{Grow, Result};
use crate::formats::program::exact::Exact;
use crate::formats::program::{Interval, Term};

/// The digits that a division keeps of its divisor, and of a quotient that need not be whole. Twice that fit a number.
const KEPT_DIGITS: i64 = 18;

/// A term with one variable that is not fixed.
#[derive(Clone, Copy)]
pub struct Part {
    pub column: usize,
    coefficient: Exact,
    is_square: bool,
    /// The least that it adds, unless there is none.
    least: Option<Exact>,
}

#[derive(Default)]
pub struct Inequality {
    parts: Vec<Part>,
    /// What is left of the limit, or `None` if that is unknown, when each term that has a least value takes it.
    room: Option<Exact>,
    /// How many terms have none.
    open_terms: usize,
    tolerance: Option<Exact>,
}

fn fixed(range: Interval) -> Option<Exact> {
    range.low.filter(|_| range.low == range.high)
}

impl Part {
    /// `None` if the term has no least value, or that is too large to compute.
    fn least(coefficient: Exact, range: Interval, is_square: bool, tolerance: Exact) -> Option<Exact> {
        let least = match (is_square, coefficient.is_negative()) {
            (false, false) => coefficient.times_down(range.low?),
            (false, true) => coefficient.times_down(range.high?),
            (true, false) => Ok(Exact::ZERO),
            (true, true) => {
                let furthest = range.low?.abs().max(range.high?.abs());
                coefficient.times_down(furthest.times_up(furthest).ok()?)
            }
        };
        least.and_then(|least| least.plus_down(-least.abs().times_up(tolerance)?)).ok()
    }
}

impl Inequality {
    /// Becomes one side of a row, negated if it `is_lower`, and says whether that can imply anything.
    pub fn load(
        &mut self,
        terms: &[Term],
        allowed: Interval,
        is_lower: bool,
        ranges: &[Interval],
        tolerance: Exact,
    ) -> Result<bool> {
        let signed = |number: Exact| if is_lower { -number } else { number };
        let Some(bound) = if is_lower { allowed.low } else { allowed.high }.map(signed) else {
            return Ok(false);
        };
        let (mut room, mut largest) = (Some(bound), Exact::ZERO);
        self.parts.clear();
        (self.open_terms, self.tolerance) = (0, Some(tolerance));
        for term in terms {
            let Some((coefficient, column, is_square)) = on_one_column(term, ranges) else {
                return Ok(false);
            };
            let range = column
                .map_or(Interval { low: Some(Exact::ONE), high: Some(Exact::ONE) }, |column| ranges[column]);
            let coefficient = signed(coefficient);
            let least = if coefficient.is_zero() {
                Some(Exact::ZERO)
            } else {
                Part::least(coefficient, range, is_square, tolerance)
            };
            largest = largest.max(coefficient.abs()).max(term.coefficient.abs());
            match least {
                Some(least) => room = room.and_then(|room| room.plus_up(-least).ok()),
                None => self.open_terms += 1,
            }
            if let Some(column) = column.filter(|_| !coefficient.is_zero() && fixed(range).is_none()) {
                self.parts.try_push(Part { column, coefficient, is_square, least })?;
            }
        }
        let margin = bound.abs().plus_up(largest.min(Exact::ONE)).and_then(|scale| scale.times_up(tolerance));
        self.room = room.and_then(|room| room.plus_up(margin.ok()?).ok());
        Ok(self.open_terms <= 1)
    }

    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The range that it leaves to the variable of `part`.
    pub fn implied(&self, part: &Part, is_whole: bool) -> Option<Interval> {
        let room = match part.least {
            Some(least) if self.open_terms == 0 => self.room?.plus_up(least).ok()?,
            Some(_) => return None,
            None => self.room?,
        };
        let (size, tolerance) = (part.coefficient.abs(), self.tolerance?);
        let margin = size.times_up(tolerance).ok()?;
        let divisor = if room.is_negative() { size.plus_up(margin) } else { size.plus_down(-margin) }.ok()?;
        let most = quotient_up(room, divisor, is_whole)?;
        match (part.is_square, part.coefficient.is_negative()) {
            (false, false) => Some(Interval { low: None, high: Some(most) }),
            (false, true) => Some(Interval { low: Some(-most), high: None }),
            (true, false) if is_whole => {
                let root = Exact::whole(most.floor(0).ok()?.max(0).isqrt()).ok()?;
                Some(Interval { low: Some(-root), high: Some(root) })
            }
            (true, _) => None,
        }
    }
}

/// A term as a coefficient, a column if it has any, and whether that is squared. `None` for a true product.
fn on_one_column(term: &Term, ranges: &[Interval]) -> Option<(Exact, Option<usize>, bool)> {
    match term.factors.map(|column| column.map(|column| column as usize)) {
        [Some(one), Some(other)] => {
            let scaled = |constant: usize, column| {
                Some((term.coefficient.times(fixed(ranges[constant])?).ok()?, Some(column), false))
            };
            let square = || (one == other).then_some((term.coefficient, Some(one), true));
            scaled(one, other).or_else(|| scaled(other, one)).or_else(square)
        }
        [column, _] => Some((term.coefficient, column, false)),
    }
}

/// No number that is at most `dividend / divisor`, and whole if it must be, is above this. The divisor must be positive.
fn quotient_up(dividend: Exact, divisor: Exact, is_whole: bool) -> Option<Exact> {
    let order = divisor.order().filter(|_| !divisor.is_negative())?;
    let divisor_unit = order + 1 - KEPT_DIGITS;
    let unit = if is_whole { 0 } else { dividend.order().unwrap_or(order) - order - KEPT_DIGITS };
    let above = dividend.ceil(divisor_unit + unit).ok()?;
    let below = if above < 0 { divisor.ceil(divisor_unit) } else { divisor.floor(divisor_unit) }.ok()?;
    let units = above.div_euclid(below) + i128::from(!is_whole && above % below != 0);
    Exact::written(units, unit).ok()
}
