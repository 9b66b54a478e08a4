//! Decimal arithmetic that fails in place of rounding, since a rounded row is another constraint.

use std::ops::Neg;

use crate::base::{Error, ErrorKind, Result};
use crate::formats::decimal::{Decimal, KEPT_DIGITS};
use crate::formats::words::{quoted, unexpected};

/// What 127 bits are sure to hold.
const MAX_DIGITS: u32 = 38;

/// `units * 10^exponent`. The units have no trailing zeros, so equal numbers compare equal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Exact {
    units: i128,
    exponent: i64,
}

#[cold]
fn too_long() -> Error {
    Error::new(ErrorKind::Limit, format!("exact arithmetic on its numbers passes {MAX_DIGITS} digits"))
}

/// `None` past 127 bits.
fn power_of_ten(exponent: i64) -> Option<i128> {
    10i128.checked_pow(exponent.try_into().ok()?)
}

impl Exact {
    pub const ZERO: Self = Self { units: 0, exponent: 0 };
    pub const HALF: Self = Self { units: 5, exponent: -1 };
    pub const ONE: Self = Self { units: 1, exponent: 0 };
    pub const TWO: Self = Self { units: 2, exponent: 0 };

    /// The least `i128` counts as an overflow, so that every number can be negated.
    fn new(units: Option<i128>, mut exponent: i64) -> Result<Self> {
        let mut units = units.filter(|&units| units != i128::MIN).ok_or_else(too_long)?;
        if units == 0 {
            return Ok(Self::ZERO);
        }
        while units % 2 == 0 && units % 5 == 0 {
            (units, exponent) = (units / 10, exponent + 1);
        }
        Ok(Self { units, exponent })
    }

    pub fn whole(number: i128) -> Result<Self> {
        Self::new(Some(number), 0)
    }

    /// Reads a number that has no sign.
    pub fn parse(word: &[u8]) -> Result<Self> {
        let short = Decimal::parse(word).ok_or_else(|| unexpected(word, "a number"))?;
        if short.exact {
            return Self::new(Some(short.digits.into()), short.exponent);
        }
        let mantissa = word.iter().take_while(|byte| !matches!(byte, b'e' | b'E'));
        let digits = mantissa.filter(|byte| byte.is_ascii_digit()).skip_while(|&&digit| digit == b'0');
        let mut number = Self { units: short.digits.into(), exponent: short.exponent };
        for (exponent, digit) in (i64::MIN..short.exponent).rev().zip(digits.skip(KEPT_DIGITS as usize)) {
            let part = Self::new(Some((digit - b'0').into()), exponent)?;
            number = number.plus(part).map_err(|_| {
                Error::new(ErrorKind::Limit, format!("{} has more than {MAX_DIGITS} digits", quoted(word)))
            })?;
        }
        Ok(number)
    }

    pub fn is_zero(self) -> bool {
        self.units == 0
    }

    pub fn is_negative(self) -> bool {
        self.units < 0
    }

    /// The power of ten of its last digit that is not 0.
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    /// Whether its magnitude is `10^exponent` or more.
    pub fn reaches(self, exponent: i64) -> bool {
        self.units
            .unsigned_abs()
            .checked_ilog10()
            .is_some_and(|log| i64::from(log) + self.exponent >= exponent)
    }

    pub fn plus(self, other: Self) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other } else { self });
        }
        let exponent = self.exponent.min(other.exponent);
        Self::new(self.floor(exponent)?.checked_add(other.floor(exponent)?), exponent)
    }

    pub fn times(self, other: Self) -> Result<Self> {
        Self::new(self.units.checked_mul(other.units), self.exponent + other.exponent)
    }

    /// The number of `10^exponent` in it, rounded down.
    pub fn floor(self, exponent: i64) -> Result<i128> {
        let shift = self.exponent - exponent;
        match power_of_ten(shift.abs()) {
            _ if shift == 0 || self.is_zero() => Ok(self.units),
            Some(scale) if shift < 0 => Ok(self.units.div_euclid(scale)),
            None if shift < 0 => Ok(-i128::from(self.is_negative())),
            scale => scale.and_then(|scale| self.units.checked_mul(scale)).ok_or_else(too_long),
        }
    }

    /// The same, rounded up.
    pub fn ceil(self, exponent: i64) -> Result<i128> {
        (-self).floor(exponent).map(Neg::neg)
    }

    /// Its leading digits.
    pub fn to_decimal(self) -> Decimal {
        let magnitude = self.units.unsigned_abs();
        let dropped = (magnitude.checked_ilog10().unwrap_or(0) + 1).saturating_sub(KEPT_DIGITS);
        Decimal {
            negative: self.is_negative(),
            digits: (magnitude / 10u128.pow(dropped)) as u64,
            exponent: self.exponent + i64::from(dropped),
            exact: dropped == 0,
        }
    }
}

impl Neg for Exact {
    type Output = Self;

    fn neg(self) -> Self {
        Self { units: -self.units, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Exact {
        Exact::parse(text.as_bytes()).unwrap()
    }

    #[test]
    fn long_numbers_keep_every_digit() {
        for whole in [(1 << 70) + 3, 10i128.pow(37) + 1, 10i128.pow(30) + 10i128.pow(5)] {
            assert_eq!(number(&format!("00{whole}.000")).floor(0), Ok(whole));
            assert_eq!(number(&format!("0.00{whole}e7")).units, Exact::whole(whole).unwrap().units);
        }
        assert_eq!(number("1.00000000000000000000001e2").floor(-21), Ok(10i128.pow(23) + 1));
        assert!(Exact::parse(&[b'7'; 40]).is_err());
    }

    #[test]
    fn sums_are_exact_or_refused() {
        assert_eq!(number("0.1").plus(number("0.2")), Ok(number("0.3")));
        assert_eq!(number("2.5").times(number("0.4")), Ok(Exact::ONE));
        assert!(number("1e-30").plus(number("1e30")).is_err());
    }

    #[test]
    fn rounding_goes_the_named_way() {
        for (number, floor, ceil) in
            [(number("2.5"), 2, 3), (-number("2.5"), -3, -2), (-number("1e-99"), -1, 0)]
        {
            assert_eq!((number.floor(0), number.ceil(0)), (Ok(floor), Ok(ceil)));
        }
    }
}
