//! A cost that holds any `f64` and any `i64` exactly.

use std::hint::select_unpredictable;
use std::ops::Rem;

use super::limits::MAX_MAGNITUDE;
use super::{Result, ensure};

/// A cost, a bound or a cutoff.
///
/// It has about 106 significant bits, so every `f64`, every `i64` and every sum of integers is exact.
/// Make one with `From<f64>` or `From<i64>`. As a cost, `f64::INFINITY` and `i64::MAX` forbid.
// The value is `high + low`, and `high` is the double nearest to it, so the derived order is right.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Cost {
    high: f64,
    low: f64,
}

/// The rounded sum of two doubles, and the exact error of that rounding.
#[inline]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let b_part = sum - a;
    (sum, (a - (sum - b_part)) + (b - b_part))
}

/// `a + b`, rounded toward minus infinity.
#[inline]
pub(crate) fn add_down(a: f64, b: f64) -> f64 {
    let (sum, error) = two_sum(a, b);
    if error < 0.0 { sum.next_down() } else { sum }
}

/// At most one of `parts` equal shares of `number`, or 0 if that is negative. `parts` is positive.
#[inline]
pub(crate) fn divide_down(number: f64, parts: usize) -> f64 {
    let share = number / parts as f64;
    if share == f64::INFINITY || parts == 1 { share.max(0.0) } else { share.next_down().max(0.0) }
}

/// `number.next_down()` if it `steps`, for a number above minus infinity. Which way a decimal rounds is as good as
/// random, so this has no branch.
#[inline(always)]
fn down_if(steps: bool, number: f64) -> f64 {
    let bits = number.to_bits();
    let lower = select_unpredictable(number > 0.0, bits.wrapping_sub(1), (bits | 1 << 63).wrapping_add(1));
    f64::from_bits(select_unpredictable(steps, lower, bits))
}

/// Exact for the `exponent` of any normal double. Rust leaves the precision of `powi` unspecified.
pub(crate) const fn power_of_two(exponent: i32) -> f64 {
    assert!(f64::MIN_EXP - 1 <= exponent && exponent < f64::MAX_EXP);
    f64::from_bits(((exponent + f64::MAX_EXP - 1) as u64) << 52)
}

/// The least power of two in which a finite `magnitude` is under 2^`bits`, but not one so small that whole multiples
/// of it could be subnormal. `bits` is positive.
pub(crate) fn unit_for(magnitude: f64, bits: i32) -> f64 {
    const LEAST_EXPONENT: i32 = -1000;
    let above = (magnitude.abs().to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i32 + f64::MIN_EXP - 1;
    power_of_two((above - bits).max(LEAST_EXPONENT))
}

/// Exact for an `exponent` up to 22.
#[inline]
pub(crate) fn power_of_ten(exponent: u32) -> f64 {
    const POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
        1e18, 1e19, 1e20, 1e21, 1e22,
    ];
    POWERS[exponent as usize]
}

/// The greatest common divisor of two unsigned integers.
#[inline]
pub(crate) fn gcd<T: Copy + Default + PartialEq + Rem<Output = T>>(mut a: T, mut b: T) -> T {
    while a != T::default() {
        (a, b) = (b % a, a);
    }
    b
}

impl Cost {
    /// The cost of what is forbidden.
    pub const FORBIDDEN: Self = Self { high: f64::INFINITY, low: 0.0 };
    pub(crate) const ZERO: Self = Self { high: 0.0, low: 0.0 };
    pub(crate) const LOWEST: Self = Self { high: f64::NEG_INFINITY, low: 0.0 };

    /// The nearest double. It can lie on either side: see [`Cost::floor_f64`] and [`Cost::ceil_f64`].
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.high
    }

    /// The largest double that is not above this cost.
    #[inline]
    pub fn floor_f64(self) -> f64 {
        down_if(self.low < 0.0, self.high)
    }

    /// The smallest double that is not below this cost.
    pub fn ceil_f64(self) -> f64 {
        if self.low > 0.0 { self.high.next_up() } else { self.high }
    }

    /// The exact value, if it is an integer below 2^120 in magnitude.
    #[inline]
    pub fn to_integer(self) -> Option<i128> {
        let whole =
            self.high.abs() < power_of_two(120) && self.high.fract() == 0.0 && self.low.fract() == 0.0;
        whole.then(|| self.high as i128 + self.low as i128)
    }

    /// Whether this is neither infinite nor NaN.
    #[inline]
    pub fn is_finite(self) -> bool {
        self.high.is_finite()
    }

    /// The distance to `other`, as a share of the larger of the two in magnitude. `None` unless both are finite.
    pub fn gap_to(self, other: Self) -> Option<f64> {
        let (distance, scale) =
            (self.max(other).above(self.min(other)), self.high.abs().max(other.high.abs()));
        scale.is_finite().then(|| if distance > 0.0 { distance / scale } else { 0.0 })
    }

    /// `high + low`, where `high` is a double nearest to that.
    #[inline]
    pub(crate) fn from_parts(high: f64, low: f64) -> Self {
        Self { high, low }
    }

    #[inline]
    pub(crate) fn parts(self) -> (f64, f64) {
        (self.high, self.low)
    }

    /// The exact sum of two doubles.
    #[inline]
    pub(crate) fn sum(a: f64, b: f64) -> Self {
        let (high, low) = two_sum(a, b);
        Self { high, low: if high.is_finite() { low } else { 0.0 } }
    }

    /// The sum, rounded down. It is exact for integers. For the total of an assignment, use a `Sum`.
    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        let leading = Self::sum(self.high, other.high);
        if (self.low == 0.0 && other.low == 0.0) || !leading.is_finite() {
            return leading;
        }
        Self::sum(leading.high, add_down(leading.low, add_down(self.low, other.low)))
    }

    #[inline]
    pub(crate) fn doubled(self) -> Self {
        Self { high: 2.0 * self.high, low: 2.0 * self.low }
    }

    #[inline]
    pub(crate) fn negated(self) -> Self {
        // Subtracting from zero never makes a negative zero.
        Self { high: 0.0 - self.high, low: 0.0 - self.low }
    }

    /// `self - other`, rounded down to a double.
    pub(crate) fn above(self, other: Self) -> f64 {
        self.plus(other.negated()).floor_f64()
    }

    /// Two doubles whose sum is this cost or a hair less. The first alone is a valid lower bound.
    #[inline]
    pub(crate) fn split(self) -> (f64, f64) {
        let floor = self.floor_f64();
        (floor, if self.low < 0.0 { add_down(self.high - floor, self.low) } else { self.low })
    }

    /// Exact for magnitudes below 2^106.
    #[inline]
    pub(crate) fn integer(value: i128) -> Self {
        // Converting 128 bits takes a library call.
        if value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS {
            return Self { high: value as i64 as f64, low: 0.0 };
        }
        let high = value as f64;
        Self { high, low: (value - high as i128) as f64 }
    }

    /// `units / 10^places`, rounded down by at most 2^-100 of it, and exact if two doubles can hold it.
    /// `places` is at most 22.
    pub(crate) fn decimal(units: i128, places: u32) -> Self {
        Self::divide(units, places, |rest, scale, remainder| rest.mul_add(scale, -remainder) > 0.0)
    }

    /// [`Cost::decimal`] for a cost in a file. It can be a step lower, and stays so because fingerprints cover it.
    #[inline]
    pub(crate) fn decimal_entry(units: i128, places: u32) -> Self {
        Self::divide(units, places, |_, _, remainder| remainder != 0.0)
    }

    /// `steps_down` is given the quotient's lower part, and the divisor and the remainder that it came from.
    #[inline(always)]
    fn divide(units: i128, places: u32, steps_down: impl Fn(f64, f64, f64) -> bool) -> Self {
        let (whole, scale) = (Self::integer(units), power_of_ten(places));
        if places == 0 {
            return whole;
        }
        let high = whole.high / scale;
        // The remainder of a rounded division is a double, so the fused form gives it exactly.
        let remainder = add_down((-high).mul_add(scale, whole.high), whole.low);
        let rest = remainder / scale;
        Self::sum(high, down_if(steps_down(rest, scale, remainder), rest))
    }

    /// The ceiling of a number that is about `slack` below `self * scale`, and never above it.
    /// `slack` must cover an error of 2^-50.
    pub(crate) fn scaled_ceiling(self, scale: f64, slack: f64) -> i128 {
        let product = self.high * scale;
        let whole = product.round();
        let rest = (product - whole) + (self.high.mul_add(scale, -product) + self.low * scale);
        // The terms of `rest` can cancel, so its error goes with their size, which is below an ulp of the product.
        let error = 8.0 * f64::EPSILON * f64::EPSILON * product.abs();
        whole as i128 + (rest - slack - error).ceil() as i128
    }

    pub(crate) fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    pub(crate) fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// Refuses what cannot be a cost of a model.
    #[inline]
    pub(crate) fn checked(self) -> Result<Self> {
        let value = self.high;
        if value.abs() <= MAX_MAGNITUDE || value == f64::INFINITY {
            return Ok(self);
        }
        ensure!(!value.is_nan(), Argument, "the cost is NaN");
        ensure!(value.is_finite(), Argument, "the cost is minus infinity");
        let message =
            format!("the cost {value:e} passes {MAX_MAGNITUDE:e} in magnitude; use infinity to forbid");
        Err(super::Error::new(super::ErrorKind::Limit, message))
    }
}

impl From<f64> for Cost {
    #[inline]
    fn from(value: f64) -> Self {
        Self { high: value + 0.0, low: 0.0 }
    }
}

impl From<i64> for Cost {
    #[inline]
    fn from(value: i64) -> Self {
        match value {
            i64::MAX => Self::FORBIDDEN,
            _ => Self::integer(value.into()),
        }
    }
}

impl From<i32> for Cost {
    #[inline]
    fn from(value: i32) -> Self {
        f64::from(value).into()
    }
}

/// Integers are written in full, other values as their nearest double.
impl std::fmt::Display for Cost {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.to_integer() {
            Some(integer) => integer.fmt(formatter),
            None => self.high.fmt(formatter),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integer_sums_are_exact_past_53_bits() {
        let terms = [i64::MAX - 1, (1 << 60) + 1, -3, i64::MIN, (1 << 53) + 1, i64::MAX - 2];
        let total = terms.iter().fold(Cost::ZERO, |total, &term| total.plus(term.into()));
        assert_eq!(total.to_integer(), Some(terms.iter().map(|&term| i128::from(term)).sum()));
    }

    #[test]
    fn directed_conversions_bracket_the_value() {
        for value in [(1i64 << 53) + 1, (1 << 53) + 3, -(1 << 60) - 1] {
            let cost = Cost::from(value);
            assert!((cost.floor_f64() as i64) < value && value < cost.ceil_f64() as i64);
            let (floor, rest) = cost.split();
            assert_eq!(floor as i64 + rest as i64, value);
        }
    }

    #[test]
    fn the_step_without_a_branch_is_the_usual_one() {
        for magnitude in [0.0, 5e-324, f64::MIN_POSITIVE, 0.1, 1.0, f64::MAX] {
            for number in [magnitude, -magnitude] {
                let steps = [true, false].map(|steps| down_if(steps, number).to_bits());
                assert_eq!(steps, [number.next_down(), number].map(f64::to_bits));
            }
        }
    }

    #[test]
    fn a_decimal_is_never_overstated() {
        // The double 0.1 is above one tenth, and the double 0.3 is below three tenths.
        assert_eq!(Cost::decimal(1, 1).to_f64(), 0.1);
        assert_eq!(Cost::decimal(1, 1).floor_f64(), 0.1f64.next_down());
        assert_eq!(Cost::decimal(3, 1).floor_f64(), 0.3);
        assert_eq!(Cost::decimal(-25, 2), Cost::from(-0.25));
    }

    #[test]
    fn a_whole_decimal_is_exact_however_many_its_units() {
        for (whole, places) in (6_000_000_000..6_000_000_200i64).flat_map(|whole| [(whole, 9), (-whole, 18)])
        {
            assert_eq!(Cost::decimal(i128::from(whole) * 10i128.pow(places), places), whole.into());
        }
    }
}
