//! Decimal arithmetic that fails in place of rounding, since a rounded row is another constraint.

use std::ops::Neg;

use crate::base::{Error, ErrorKind, Result};
use crate::formats::decimal::{Decimal, KEPT_DIGITS};
use crate::formats::words::{quoted, unexpected};

/// What 127 bits are sure to hold.
const MAX_DIGITS: u32 = 38;

/// `units * 10^exponent`. The units have no trailing zeros, so equal numbers compare equal.
// Packed, since a file is held as millions of these.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(Rust, packed(8))]
pub struct Exact {
    units: i128,
    exponent: i64,
}

#[cold]
fn too_long() -> Error {
    Error::new(ErrorKind::Limit, format!("exact arithmetic on its numbers passes {MAX_DIGITS} digits"))
}

/// `None` past 127 bits.
#[inline]
fn power_of_ten(exponent: i64) -> Option<i128> {
    10i128.checked_pow(exponent.try_into().ok()?)
}

/// Rounded down, for a positive `divisor`. Dividing 128 bits takes a library call, which short numbers are spared.
#[inline(always)]
pub fn quotient(number: i128, divisor: i128) -> i128 {
    match (i64::try_from(number), i64::try_from(divisor)) {
        (_, Ok(1)) => number,
        (Ok(number), Ok(divisor)) => number.div_euclid(divisor).into(),
        _ => number.div_euclid(divisor),
    }
}

#[inline(always)]
fn product(one: i128, other: i128) -> Option<i128> {
    match (i64::try_from(one), i64::try_from(other)) {
        (Ok(one), Ok(other)) => Some(i128::from(one) * i128::from(other)),
        _ => one.checked_mul(other),
    }
}

impl Exact {
    pub const ZERO: Self = Self { units: 0, exponent: 0 };
    pub const HALF: Self = Self { units: 5, exponent: -1 };
    pub const ONE: Self = Self { units: 1, exponent: 0 };
    pub const TWO: Self = Self { units: 2, exponent: 0 };

    /// The least `i128` counts as an overflow, so that every number can be negated.
    #[inline(always)]
    fn new(units: Option<i128>, mut exponent: i64) -> Result<Self> {
        let mut units = units.filter(|&units| units != i128::MIN).ok_or_else(too_long)?;
        while i64::try_from(units).map_or_else(|_| units % 10 == 0, |short| short % 10 == 0) {
            if units == 0 {
                return Ok(Self::ZERO);
            }
            (units, exponent) = (quotient(units, 10), exponent + 1);
        }
        Ok(Self { units, exponent })
    }

    #[inline(always)]
    pub fn whole(number: i128) -> Result<Self> {
        Self::new(Some(number), 0)
    }

    /// 1 or -1.
    #[inline(always)]
    pub fn unit(is_negative: bool) -> Self {
        Self { units: 1 - 2 * i128::from(is_negative), exponent: 0 }
    }

    /// Reads a number that has no sign, and is the first `length` bytes of `text`.
    #[inline(always)]
    pub fn parse(text: &[u8], length: usize) -> Result<Self> {
        match Decimal::parse_start(text).filter(|read| read.1 == length) {
            Some((short, _)) if short.exact => {
                Ok(Self { units: short.digits.into(), exponent: short.exponent })
            }
            // Built anew, so that the usual case need not pass through memory.
            Some((short, _)) => Self::parse_long(&text[..length], short).map(|long| Self { ..long }),
            None => Err(unexpected(&text[..length], "a number")),
        }
    }

    /// `short` has its leading digits.
    #[cold]
    fn parse_long(word: &[u8], short: Decimal) -> Result<Self> {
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

    #[inline(always)]
    pub fn plus(self, other: Self) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok(if self.is_zero() { other } else { self });
        }
        let exponent = self.exponent.min(other.exponent);
        Self::new(self.floor(exponent)?.checked_add(other.floor(exponent)?), exponent)
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Result<Self> {
        Self::new(product(self.units, other.units), self.exponent + other.exponent)
    }

    /// The number of `10^exponent` in it, rounded down.
    #[inline(always)]
    pub fn floor(self, exponent: i64) -> Result<i128> {
        let shift = self.exponent - exponent;
        if shift == 0 || self.is_zero() { Ok(self.units) } else { self.shifted(shift) }
    }

    fn shifted(self, shift: i64) -> Result<i128> {
        match power_of_ten(shift.abs()) {
            Some(scale) if shift < 0 => Ok(quotient(self.units, scale)),
            None if shift < 0 => Ok(-i128::from(self.is_negative())),
            scale => scale.and_then(|scale| self.units.checked_mul(scale)).ok_or_else(too_long),
        }
    }

    /// The same, rounded up.
    pub fn ceil(self, exponent: i64) -> Result<i128> {
        (-self).floor(exponent).map(Neg::neg)
    }

    /// Its leading digits.
    #[inline]
    pub fn to_decimal(self) -> Decimal {
        let magnitude = self.units.unsigned_abs();
        let dropped =
            if magnitude < 10u128.pow(KEPT_DIGITS) { 0 } else { magnitude.ilog10() + 1 - KEPT_DIGITS };
        Decimal {
            negative: self.is_negative(),
            digits: quotient(self.units.abs(), 10i128.pow(dropped)) as u64,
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
        Exact::parse(text.as_bytes(), text.len()).unwrap()
    }

    #[test]
    fn long_numbers_keep_every_digit() {
        for whole in [(1 << 70) + 3, 10i128.pow(37) + 1, 10i128.pow(30) + 10i128.pow(5)] {
            assert_eq!(number(&format!("00{whole}.000")).floor(0), Ok(whole));
            assert_eq!({ number(&format!("0.00{whole}e7")).units }, { Exact::whole(whole).unwrap().units });
        }
        assert_eq!(number("1.00000000000000000000001e2").floor(-21), Ok(10i128.pow(23) + 1));
        assert!(Exact::parse(&[b'7'; 40], 40).is_err());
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
