//! The integers in which everything is counted.

use std::fmt;

use crate::Result;

/// A count of the model's last decimal place, or of the proof's binary unit.
pub type Cost = i128;

/// No finite cost passes this in magnitude, so 2^26 of them add up without overflow.
pub const LIMIT: Cost = 1 << 100;
/// The cost of what is forbidden. Sums treat it as an ordinary large number, which only lowers them.
pub const FORBIDDEN: Cost = 1 << 112;
/// The most decimal places of a model.
pub const MOST_PLACES: u32 = 28;

/// It takes `None` for a number that has overflowed.
pub fn bounded(number: impl Into<Option<Cost>>) -> Result<Cost> {
    number.into().filter(|own| (-LIMIT..=LIMIT).contains(own)).ok_or_else(|| "a number passes 2^100".into())
}

/// The sum of two of a model's costs.
pub fn plus(one: Cost, other: Cost) -> Result<Cost> {
    if one.max(other) == FORBIDDEN { Ok(FORBIDDEN) } else { bounded(one + other) }
}

/// `number * 2^exponent`, rounded up.
pub fn shift_up(number: Cost, exponent: i32) -> Result<Cost> {
    bounded(match exponent {
        _ if number == 0 => Some(0),
        ..0 => number.checked_neg().map(|negated| -(negated >> exponent.unsigned_abs().min(127))),
        0..127 => number.checked_mul(1 << exponent),
        _ => None,
    })
}

pub fn divide_up(number: Cost, divisor: Cost) -> Cost {
    -(-number).div_euclid(divisor)
}

/// The greatest common divisor, or 1 if all are 0.
pub fn divisor(numbers: impl Iterator<Item = Cost>) -> Cost {
    fn gcd(one: Cost, other: Cost) -> Cost {
        if one == 0 { other.abs() } else { gcd(other % one, one) }
    }
    numbers.fold(0, |so_far, number| if so_far == 1 { 1 } else { gcd(so_far, number) }).max(1)
}

/// From a cost with some decimal `places` to units of `2^-bits`, rounded down.
pub fn to_binary(cost: Cost, places: u32, bits: i32) -> Result<Cost> {
    if cost == FORBIDDEN || cost == 0 {
        return Ok(cost);
    } else if places == 0 {
        return shift_up(-cost, bits).map(|negated| -negated);
    }
    // Long division, by up to 32 bits at a time.
    let divisor = 10i128.pow(places);
    let (mut quotient, mut rest) = (cost.div_euclid(divisor), cost.rem_euclid(divisor));
    for bits in (1..=bits).rev().step_by(32).map(|left| left.min(32)) {
        let more = (rest << bits) / divisor;
        quotient = bounded(shift_up(quotient, bits)? + more)?;
        rest = (rest << bits) - more * divisor;
    }
    Ok(quotient >> (-bits).clamp(0, 127))
}

/// The number `units / 10^places`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// Its digits.
    pub units: i128,
    /// How many of them follow the point.
    pub places: u32,
}

impl Decimal {
    pub(crate) fn parse(word: &str) -> Option<Self> {
        let (digits, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let whole =
            if matches!(whole, "" | "+" | "-") && !fraction.is_empty() { Ok(0) } else { whole.parse() };
        let (fraction, sign) = (fraction.trim_end_matches('0'), if word.starts_with('-') { -1 } else { 1 });
        let units = fraction.chars().try_fold(whole.ok()?, |units: Cost, digit| {
            units.checked_mul(10)?.checked_add(sign * Cost::from(digit.to_digit(10)?))
        })?;
        let places = fraction.len() as i64 - i64::from(exponent.parse::<i16>().ok()?);
        let units = bounded(units.checked_mul(10i128.checked_pow((-places).max(0) as u32)?)).ok()?;
        (places <= MOST_PLACES.into()).then_some(Self { units, places: places.max(0) as u32 })
    }

    /// In units of `10^-places`, rounded up.
    pub(crate) fn at(self, places: u32) -> Result<Cost> {
        match places.checked_sub(self.places) {
            Some(more) => bounded(self.units.checked_mul(10i128.pow(more))),
            None => Ok(divide_up(self.units, 10i128.pow(self.places - places))),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = format!("{:0>1$}", self.units.unsigned_abs(), self.places as usize + 1);
        let (whole, fraction) = digits.split_at(digits.len() - self.places as usize);
        let point = if fraction.is_empty() { "" } else { "." };
        write!(out, "{}{whole}{point}{fraction}", if self.units < 0 { "-" } else { "" })
    }
}
