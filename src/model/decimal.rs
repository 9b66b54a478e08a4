//! Decimals of 38 digits, with arithmetic that either fails or rounds to a named side.

use std::cmp::Ordering;
use std::io::Write;
use std::ops::Neg;

use crate::base::{Error, ErrorKind, Result};

/// A writer that rounds keeps 12 digits or more. Nine leave room for the zeros that it drops from their end.
const SHORT_DIGITS: u32 = 9;
/// An amount of money is short with two more digits, if they are its cents.
const CENT_PLACES: u32 = 2;
/// What a rounded sum keeps, so that it has room for a carry.
const ROUNDED_DIGITS: i64 = 37;
/// A long product is made from pieces of this many digits. Three make up any number.
const PIECE_DIGITS: u32 = 13;

const POWERS: [i128; Exact::MAX_DIGITS as usize + 1] = {
    let (mut powers, mut exponent) = ([1; Exact::MAX_DIGITS as usize + 1], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// What a number was made from. A result has the last kind that any operand has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Origin {
    /// Integers and short decimals, which mean what they say.
    Short,
    /// Some longer decimal, which its writer has probably rounded.
    Long,
    /// Digits that were dropped here.
    Rounded,
}

/// `units * 10^exponent`. The units have no trailing zeros.
// Packed, since a file is held as millions of these.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(8))]
pub(crate) struct Exact {
    units: i128,
    exponent: i32,
    origin: Origin,
}

#[cold]
fn too_long() -> Error {
    let message = format!("exact arithmetic on its numbers passes {} digits", Exact::MAX_DIGITS);
    Error::new(ErrorKind::Limit, message)
}

/// `None` past 127 bits.
#[inline]
fn power_of_ten(exponent: i64) -> Option<i128> {
    POWERS.get(usize::try_from(exponent).ok()?).copied()
}

/// Rounded down, for a positive `divisor`. Dividing 128 bits takes a library call, which short numbers are spared.
#[inline(always)]
pub(super) fn quotient(number: i128, divisor: i128) -> i128 {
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
    /// What 127 bits are sure to hold.
    pub const MAX_DIGITS: u32 = 38;
    pub const ZERO: Self = Self::short(0, 0);
    pub const ONE: Self = Self::short(1, 0);

    /// For `units` with no trailing zero.
    #[inline(always)]
    pub const fn short(units: i128, exponent: i32) -> Self {
        Self { units, exponent, origin: Origin::Short }
    }

    /// `None` for the least `i128`, so that every number can be negated, and for an exponent past 32 bits.
    #[inline(always)]
    fn new(mut units: i128, mut exponent: i64, origin: Origin) -> Option<Self> {
        while i64::try_from(units).map_or_else(|_| units % 10 == 0, |short| short % 10 == 0) {
            if units == 0 {
                return Some(Self { origin, ..Self::ZERO });
            }
            (units, exponent) = (quotient(units, 10), exponent + 1);
        }
        (units != i128::MIN).then_some(Self { units, exponent: exponent.try_into().ok()?, origin })
    }

    /// `units * 10^exponent`, as a file or a caller wrote it.
    #[inline(always)]
    pub fn written(units: i128, exponent: i64) -> Result<Self> {
        let number = Self::new(units, exponent, Origin::Short).ok_or_else(too_long)?;

        let is_short = number.units.abs() < POWERS[SHORT_DIGITS as usize]
            || number.exponent >= 0
            || (-number.exponent() <= CENT_PLACES.into() && !number.reaches(SHORT_DIGITS.into()));
        Ok(if is_short { number } else { number.with_origin(Origin::Long) })
    }

    #[inline(always)]
    pub fn whole(number: i128) -> Result<Self> {
        Self::new(number, 0, Origin::Short).ok_or_else(too_long)
    }

    /// The shortest decimal that gives back a finite `number`. A long integer keeps all its digits, if they fit.
    pub fn of_double(number: f64) -> Result<Self> {
        let mut buffer = [0; "2.2250738585072014e-308".len()];
        write!(&mut buffer[..], "{:e}", number.abs()).map_err(|_| too_long())?;
        let mut parts = buffer.split(|&byte| byte == b'e');
        let (mantissa, power) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        let read = |text: &[u8]| {
            let digits = text.iter().filter(|byte| byte.is_ascii_digit());
            digits.fold((0, 0), |(value, count), digit| (10 * value + i64::from(digit - b'0'), count + 1))
        };
        let (digits, count) = read(mantissa);
        let exponent = if power.starts_with(b"-") { -read(power).0 } else { read(power).0 } + 1 - count;
        let shortest = Self::written(if number < 0.0 { -digits } else { digits }.into(), exponent)?;
        if count <= i64::from(SHORT_DIGITS) || exponent < 0 {
            Ok(shortest)
        } else if shortest.reaches(Self::MAX_DIGITS.into()) {
            Ok(shortest.with_origin(Origin::Long))
        } else {
            Self::whole(number as i128)
        }
    }

    /// It counts as made from such numbers too.
    #[inline(always)]
    pub fn with_origin(self, origin: Origin) -> Self {
        Self { origin: self.origin.max(origin), ..self }
    }

    pub fn origin(self) -> Origin {
        self.origin
    }

    pub fn is_zero(self) -> bool {
        self.units == 0
    }

    pub fn is_negative(self) -> bool {
        self.units < 0
    }

    pub fn abs(self) -> Self {
        Self { units: self.units.abs(), ..self }
    }

    /// Its digits, without the zeros at their end.
    pub fn units(self) -> i128 {
        self.units
    }

    /// The power of ten of its last digit that is not 0.
    pub fn exponent(self) -> i64 {
        self.exponent.into()
    }

    /// The power of ten of its first digit, unless it is 0.
    pub fn order(self) -> Option<i64> {
        self.units.unsigned_abs().checked_ilog10().map(|log| i64::from(log) + self.exponent())
    }

    /// Whether its magnitude is `10^exponent` or more.
    pub fn reaches(self, exponent: i64) -> bool {
        self.order() >= Some(exponent)
    }

    /// Fails in place of rounding.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Result<Self> {
        let is_known = |sum: &Self| sum.origin != Origin::Rounded || self.is_zero() || other.is_zero();
        self.checked_sum(other).filter(is_known).ok_or_else(too_long)
    }

    /// Fails in place of rounding.
    #[inline(always)]
    pub fn times(self, other: Self) -> Result<Self> {
        let keeps_digits = |factor: Self| factor.origin != Origin::Rounded && factor.units.abs() <= 1;
        let is_known =
            |result: &Self| result.origin != Origin::Rounded || keeps_digits(self) || keeps_digits(other);
        self.checked_product(other).filter(is_known).ok_or_else(too_long)
    }

    #[inline(always)]
    fn checked_sum(self, other: Self) -> Option<Self> {
        let origin = self.origin.max(other.origin);
        if self.is_zero() || other.is_zero() {
            return Some(if self.is_zero() { other } else { self }.with_origin(origin));
        }
        let exponent = self.exponent().min(other.exponent());
        let sum = self.checked_floor(exponent)?.checked_add(other.checked_floor(exponent)?)?;
        Self::new(sum, exponent, origin)
    }

    #[inline(always)]
    fn checked_product(self, other: Self) -> Option<Self> {
        let origin = self.origin.max(other.origin);
        Self::new(product(self.units, other.units)?, self.exponent() + other.exponent(), origin)
    }

    /// The sum, or a number below it by under 2e-36 of the larger operand.
    pub fn plus_down(self, other: Self) -> Result<Self> {
        if let Some(sum) = self.checked_sum(other) {
            return Ok(sum);
        }
        let exponent = self.order().max(other.order()).unwrap_or(0) + 1 - ROUNDED_DIGITS;
        Self::new(self.floor(exponent)? + other.floor(exponent)?, exponent, Origin::Rounded)
            .ok_or_else(too_long)
    }

    pub fn plus_up(self, other: Self) -> Result<Self> {
        (-self).plus_down(-other).map(Neg::neg)
    }

    /// The product, or a number below it by under 2e-35 of it.
    pub fn times_down(self, other: Self) -> Result<Self> {
        if let Some(product) = self.checked_product(other) {
            return Ok(product);
        }
        let mut sum = Self::ZERO.with_origin(self.origin.max(other.origin));
        for (units, exponent) in self.pieces() {
            for (other_units, other_exponent) in other.pieces() {
                let part = Self::new(units * other_units, exponent + other_exponent, Origin::Short);
                sum = sum.plus_down(part.ok_or_else(too_long)?)?;
            }
        }
        Ok(sum)
    }

    pub fn times_up(self, other: Self) -> Result<Self> {
        (-self).times_down(other).map(Neg::neg)
    }

    /// Units and exponents that add up to it.
    fn pieces(self) -> [(i128, i64); 3] {
        [0, PIECE_DIGITS, 2 * PIECE_DIGITS].map(|skipped| {
            let units = self.units / POWERS[skipped as usize] % POWERS[PIECE_DIGITS as usize];
            (units, self.exponent() + i64::from(skipped))
        })
    }

    /// The number of `10^exponent` in it, rounded down.
    #[inline(always)]
    pub fn floor(self, exponent: i64) -> Result<i128> {
        self.checked_floor(exponent).ok_or_else(too_long)
    }

    /// The same, rounded up.
    pub fn ceil(self, exponent: i64) -> Result<i128> {
        (-self).floor(exponent).map(Neg::neg)
    }

    #[inline(always)]
    fn checked_floor(self, exponent: i64) -> Option<i128> {
        let shift = self.exponent() - exponent;
        if shift == 0 || self.is_zero() { Some(self.units) } else { self.shifted(shift) }
    }

    fn shifted(self, shift: i64) -> Option<i128> {
        match power_of_ten(shift.abs()) {
            Some(scale) if shift < 0 => Some(quotient(self.units, scale)),
            None if shift < 0 => Some(-i128::from(self.is_negative())),
            scale => product(self.units, scale?),
        }
    }
}

impl Neg for Exact {
    type Output = Self;

    fn neg(self) -> Self {
        Self { units: -self.units, ..self }
    }
}

/// By value, whatever the origin.
impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        (self.units, self.exponent) == (other.units, other.exponent)
    }
}

impl Eq for Exact {}

impl PartialOrd for Exact {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Exact {
    fn cmp(&self, other: &Self) -> Ordering {
        let exponent = self.exponent().min(other.exponent());
        // At most one of the two can overflow, and it has the greater magnitude.
        match (self.checked_floor(exponent), other.checked_floor(exponent)) {
            (Some(own), Some(others)) => own.cmp(&others),
            (None, _) => self.units().cmp(&0),
            (_, None) => 0.cmp(&other.units()),
        }
    }
}
