//! Numbers as files write them, kept in base ten so that 0.1 stays one tenth.

use std::hint::select_unpredictable;
use std::io::Write;
use std::ops::Neg;

use super::eights;
use super::logarithm::checked_ln;
use crate::base::Cost;

/// Past this, one more digit might not fit in a `u64`.
const FULL: u64 = 1_000_000_000_000_000_000;
/// The significant digits that are then kept.
pub const KEPT_DIGITS: u32 = FULL.ilog10() + 1;
const MAX_EXPONENT: u64 = 1_000_000_000;
/// The most places that [`Cost::decimal`] takes.
const MAX_PLACES: i64 = 22;

const POWERS: [u64; KEPT_DIGITS as usize + 1] = {
    let (mut powers, mut exponent) = ([1; KEPT_DIGITS as usize + 1], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// `digits * 10^exponent`, with a sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Decimal {
    pub negative: bool,
    /// The first 19 significant digits, without trailing zeros unless `exact` is false.
    pub digits: u64,
    pub exponent: i64,
    /// No digit but zeros was dropped.
    pub exact: bool,
}

impl Decimal {
    pub const ZERO: Self = Self { negative: false, digits: 0, exponent: 0, exact: true };
    pub const ONE: Self = Self { digits: 1, ..Self::ZERO };

    /// Reads a sign, digits with a point, and an exponent. Only one digit is required.
    pub fn parse(word: &[u8]) -> Option<Self> {
        Self::parse_start(word).filter(|parsed| parsed.1 == word.len()).map(|parsed| parsed.0)
    }

    /// The number that starts `text`, and its length.
    #[inline(always)]
    pub fn parse_start(text: &[u8]) -> Option<(Self, usize)> {
        Self::parse_with_point(text, b'.')
    }

    #[inline(always)]
    pub fn parse_with_point(text: &[u8], point: u8) -> Option<(Self, usize)> {
        let (mut number, mut rest) = Self::signed_zero(text);
        let mut count = number.append(&mut rest);
        if rest.first() == Some(&point) {
            rest = &rest[1..];
            let places = number.append(&mut rest);
            number.exponent -= places as i64;
            count += places;
        }
        if let [b'e' | b'E', power @ ..] = rest {
            let (mut power, mut after) = Self::signed_zero(power);
            if power.append(&mut after) > 0 && power.digits <= MAX_EXPONENT {
                number.exponent += if power.negative { -(power.digits as i64) } else { power.digits as i64 };
                rest = after;
            }
        }
        (count > 0).then(|| (number.normalised(), text.len() - rest.len()))
    }

    /// A zero with the sign that starts `text`, and what follows that.
    #[inline(always)]
    fn signed_zero(text: &[u8]) -> (Self, &[u8]) {
        let first = text.first().copied().unwrap_or(0);
        (
            Self { negative: first == b'-', ..Self::ZERO },
            &text[usize::from((first == b'-') | (first == b'+'))..],
        )
    }

    /// Moves the leading digits of `text` to the end of the number, and counts them.
    #[inline(always)]
    fn append(&mut self, text: &mut &[u8]) -> usize {
        let length = text.len();
        while let Some(bytes) =
            text.first_chunk().filter(|_| self.digits < FULL / POWERS[eights::AT_ONCE - 1])
        {
            let (value, count) = eights::leading_digits(bytes);
            (self.digits, *text) = (self.digits * POWERS[count] + value, &text[count..]);
            if count < eights::AT_ONCE {
                return length - text.len();
            }
        }
        while let [digit @ b'0'..=b'9', rest @ ..] = *text {
            if self.digits < FULL {
                self.digits = self.digits * 10 + u64::from(digit - b'0');
            } else {
                self.exponent += 1;
                self.exact &= *digit == b'0';
            }
            *text = rest;
        }
        length - text.len()
    }

    #[inline(always)]
    fn normalised(mut self) -> Self {
        if self.digits == 0 {
            return Self { negative: false, exponent: 0, ..self };
        }
        while self.exact && self.digits.is_multiple_of(10) {
            (self.digits, self.exponent) = (self.digits / 10, self.exponent + 1);
        }
        self
    }

    /// The number of `10^-places` in it, cut toward zero. `None` if that passes 64 bits.
    #[inline(always)]
    pub fn units(self, places: u32) -> Option<i64> {
        let shift = self.exponent + i64::from(places);
        let scale = usize::try_from(shift.abs()).ok().and_then(|power| POWERS.get(power).copied());
        let magnitude = match shift {
            ..0 => scale.map_or(0, |scale| self.digits / scale),
            _ => self.digits.checked_mul(scale?)?,
        };
        i64::try_from(magnitude)
            .ok()
            .map(|magnitude| select_unpredictable(self.negative, -magnitude, magnitude))
    }

    /// `==` with no branch on the sign, which is as good as random.
    #[inline(always)]
    pub fn is_same(self, other: Self) -> bool {
        let flags = |number: Self| u64::from(number.negative) << 1 | u64::from(number.exact);
        (self.digits ^ other.digits) | (self.exponent ^ other.exponent) as u64 | (flags(self) ^ flags(other))
            == 0
    }

    pub fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// Whether [`Decimal::units`] drops nothing.
    #[inline]
    pub fn fits_places(self, places: u32) -> bool {
        self.exact && self.exponent + i64::from(places) >= 0
    }

    /// The exact sum, if 64 bits hold it.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Option<Self> {
        let places = u32::try_from(-self.exponent.min(other.exponent).min(0)).ok()?;
        let sum = self.units(places)?.checked_add(other.units(places)?).filter(|&sum| sum != i64::MIN)?;
        let exponent = -i64::from(places);
        let sum = Self { negative: sum < 0, digits: sum.unsigned_abs(), exponent, exact: true };
        (self.exact && other.exact).then(|| sum.normalised())
    }

    /// The number as a cost, and its decimal places, if a cost can hold all its digits.
    #[inline(always)]
    pub fn to_cost(self) -> Option<(Cost, u32)> {
        let places = (self.exact && self.exponent >= -MAX_PLACES).then(|| (-self.exponent).max(0) as u32)?;
        Some((Cost::decimal_entry(self.units(places)?.into(), places), places))
    }

    /// A double that is below the number by a few units in the last place.
    pub fn below(self) -> f64 {
        let digits = self.digits + u64::from(self.negative && !self.exact);
        let mut text = [b' '; 2 * KEPT_DIGITS as usize + 4];
        let written = write!(&mut text[..], "{digits}e{}", self.exponent);
        let magnitude =
            written.ok().and(fast_float2::parse_partial(text).ok()).map_or(f64::NAN, |read| read.0);
        let nearest = if self.negative { -magnitude } else { magnitude };
        nearest.next_down()
    }

    /// The natural logarithm of the magnitude, however far that is outside the range of a double.
    pub fn ln(self) -> f64 {
        checked_ln(self.digits as f64) + self.exponent as f64 * std::f64::consts::LN_10
    }
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        Self { negative: !self.negative && self.digits != 0, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        Decimal::parse(text.as_bytes()).unwrap()
    }

    #[test]
    fn spellings_of_one_number_agree() {
        for text in ["+12.50", "0012.5", "1.25e1", "125E-1", ".125e+2", "12.500000000000000000000000"] {
            assert_eq!(number(text), number("12.5"), "{text}");
        }
        assert_eq!(number("-0.0e7"), number("0"));
    }

    #[test]
    fn other_words_are_refused() {
        for text in ["", "-", ".", "e5", "1e", "1e-", "1e-+2", "1.2.3", "1,5", "--1", "nan", "1e9999999999"] {
            assert_eq!(Decimal::parse(text.as_bytes()), None, "{text}");
        }
    }

    #[test]
    fn units_are_cut_toward_zero_and_never_wrap() {
        assert_eq!(number("7.89").units(1), Some(78));
        assert_eq!(number("-7.89").units(1), Some(-78));
        assert_eq!(number("1e-400").units(3), Some(0));
        assert_eq!(number("9223372036854775807.9").units(0), Some(i64::MAX));
        assert_eq!(number("9223372036854775808").units(0), None);
        assert_eq!(number("1e18").units(2), None);
    }

    #[test]
    fn long_numbers_are_rounded_down() {
        assert_eq!(number("0.99999999999999999999999").to_cost(), None);
        assert!(number("0.99999999999999999999999").below() < 1.0);
        assert!(number("-1.00000000000000000000001").below() < -1.0);
        assert!(number("-1e-400").below() < 0.0);
    }
}
