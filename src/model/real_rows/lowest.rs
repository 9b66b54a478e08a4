//! A row exactly as it is written, with the least whole coefficients.

use super::cells::Cells;
use super::inequality::WholeRow;
use super::{Factor, RealRow, Side, too_wide};
use crate::base::{Grow, Result, gcd};
use crate::model::decimal::{Exact, quotient};
use crate::model::{Shape, Span};

/// The largest step of which some numbers are all multiples: `divisor * 10^exponent`.
#[derive(Clone, Copy)]
pub(super) struct Step {
    divisor: i128,
    exponent: i64,
}

impl Step {
    pub fn of(numbers: impl Iterator<Item = Exact> + Clone) -> Result<Self> {
        let numbers = numbers.filter(|number| !number.is_zero());
        let (exponent, mut divisor) = (numbers.clone().map(Exact::exponent).min().unwrap_or(0), 0);
        for number in numbers {
            divisor = gcd(divisor, number.floor(exponent)?.unsigned_abs());
            if divisor == 1 {
                break;
            }
        }
        Ok(Self { divisor: divisor.max(1) as i128, exponent })
    }

    /// The number of steps in `number`, rounded down.
    #[inline]
    pub fn count(self, number: Exact) -> Result<i128> {
        number.floor(self.exponent).map(|units| quotient(units, self.divisor))
    }
}

/// Gives a `Limit` error if that passes 64 bits.
pub(super) fn whole_row(row: &RealRow, cells: &Cells, shape: &Shape) -> Result<WholeRow> {
    // Value 0 of an integer gets no weight, and its part goes to `base`.
    let (mut weights, mut base) = (Vec::new(), Exact::ZERO);
    weights.make_room(row.terms.len())?;
    for term in &row.terms {
        if let Factor::Indicator(value) = term.factor {
            weights.try_push((term.variable, value, term.coefficient))?;
            continue;
        }
        let mut multiples = term.factor.multiples(shape.size(term.variable));
        let first = multiples.next().map_or(0, |first| first.1);
        base = base.plus(term.coefficient.times(Exact::whole(first)?)?)?;
        for (value, multiple) in multiples.filter(|other| other.1 != first) {
            weights.try_push((
                term.variable,
                value,
                term.coefficient.times(Exact::whole(multiple - first)?)?,
            ))?;
        }
    }
    for (pair, value, coefficient, multiple) in cells.terms() {
        weights.try_push((pair as usize, value as usize, coefficient.times(Exact::whole(multiple)?)?))?;
    }
    let step = Step::of(weights.iter().map(|weight| weight.2))?;
    let mut whole = Vec::new();
    whole.make_room(weights.len())?;
    for (variable, value, weight) in weights {
        whole.push((variable, value, step.count(weight)?.try_into().map_err(|_| too_wide())?));
    }
    let most = |side: Side| -> Result<i128> {
        let Some(bound) = row.bound(side) else { return Ok(Span::OPEN) };
        let mut limit = bound.plus(-side.signed(base))?;
        for offset in &row.offsets {
            let least = side.signed(offset.coefficient).times(offset.easiest(side).unwrap_or(Exact::ZERO))?;
            limit = limit.plus(-least)?;
        }
        Ok(step.count(limit)?.clamp(-Span::OPEN, Span::OPEN))
    };
    Ok(WholeRow { terms: whole, span: Span { low: -most(Side::Lower)?, high: most(Side::Upper)? } })
}
