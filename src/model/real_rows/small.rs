//! Finding a row of small integers that allows the same assignments as one with a tolerance.
//!
//! A guess in floating point gives a unit of which the coefficients are nearly multiples. A check in integers then
//! decides, so a bad guess does no harm.

use super::inequality::{Inequality, WholeRow, by_variable};
use super::{RealRow, if_it_fits};
use crate::base::{Grow, Result};
use crate::model::decimal::Exact;

/// How far off the ratio of two coefficients may be: if they are doubles, and if they were cut to 12 digits.
/// The finer comes first, since it tells more fractions apart.
const RATIO_ERRORS: [f64; 2] = [1e-15, 1e-11];
/// Under a finer unit, the usual tolerance would span several steps.
const MOST_UNITS: i128 = 1 << 31;
/// The check counts in units this many digits below the largest coefficient.
const CHECKED_DIGITS: i64 = 24;
/// In those units. The weights of 2^24 variables then add up within 127 bits.
const LARGEST_WEIGHT: i128 = 1 << 102;

/// Such rows for both `sides` of `row`, if there are any.
pub(super) fn rows(row: &RealRow, sides: &[Option<Inequality>; 2]) -> Result<Option<[Option<WholeRow>; 2]>> {
    let coefficients = row.variable_coefficients().map(Exact::abs);
    let largest = coefficients.clone().max().unwrap_or(Exact::ZERO);
    let Some(exponent) = largest.order().map(|order| order - CHECKED_DIGITS) else { return Ok(None) };
    let largest = largest.floor(exponent)?;
    let ratios =
        coefficients.map(|coefficient| coefficient.floor(exponent).unwrap_or(0) as f64 / largest as f64);
    for units in RATIO_ERRORS.iter().filter_map(|&error| common_denominator(ratios.clone(), error)) {
        let whole = |side: &Option<Inequality>| match side {
            Some(side) => Ok(if_it_fits(in_units(side, largest / units, exponent))?.flatten().map(Some)),
            None => Result::Ok(Some(None)),
        };
        if let (Some(lower), Some(upper)) = (whole(&sides[0])?, whole(&sides[1])?) {
            return Ok(Some([lower, upper]));
        }
    }
    Ok(None)
}

/// A number that makes all `ratios`, which are at most 1, nearly whole.
fn common_denominator(mut ratios: impl Iterator<Item = f64>, error: f64) -> Option<i128> {
    ratios.try_fold(1, |common: i128, ratio| {
        // A residue such as 5e-17 counts as 0.
        let own = if ratio < error { 1 } else { denominator(ratio * common as f64, error)? };
        Some(common * own).filter(|&common| common <= MOST_UNITS)
    })
}

/// That of the first convergent of `number`'s continued fraction that is within this share of it.
fn denominator(number: f64, error: f64) -> Option<i128> {
    let (mut before, mut current, mut rest) = (0.0, 1.0, number.fract());
    while current <= MOST_UNITS as f64 {
        let multiple = number * current;
        if (multiple - multiple.round()).abs() <= error * multiple {
            return Some(current as i128);
        }
        (before, current, rest) = (current, rest.recip().floor() * current + before, rest.recip().fract());
    }
    None
}

/// `side` with each weight as its nearest multiple of `unit * 10^exponent`, if those multiples alone decide it.
fn in_units(side: &Inequality, unit: i128, exponent: i64) -> Result<Option<WholeRow>> {
    // What the multiples leave out of the sum lies between these two.
    let (mut multiples, mut least, mut most) = (Vec::new(), 0, 0);
    multiples.make_room(side.weights.len())?;
    for own in by_variable(&side.weights) {
        let (mut low, mut high) = (i128::MAX, i128::MIN);
        for weight in own {
            let (below, above) = (weight.amount.floor(exponent)?, weight.amount.ceil(exponent)?);
            if below.abs() > LARGEST_WEIGHT {
                return Ok(None);
            }
            let multiple = (below + unit / 2).div_euclid(unit);
            (low, high) = (low.min(below - multiple * unit), high.max(above - multiple * unit));
            multiples.push(weight.with(multiple));
        }
        (least, most) = (least + low, most + high);
    }
    // Any count up to `allowed` surely holds, and any above it must surely fail.
    let limit = side.limit.floor(exponent)?;
    let Some(room) = limit.checked_sub(most) else { return Ok(None) };
    let (allowed, spare) = (room.div_euclid(unit), room.rem_euclid(unit));
    (spare + most - least < unit).then(|| WholeRow::at_most(&multiples, allowed)).transpose()
}
