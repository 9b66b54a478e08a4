//! The numbers of a program, read with all their digits.

use crate::base::Result;
use crate::formats::decimal::{Decimal, KEPT_DIGITS};
use crate::formats::words::unexpected;
pub(crate) use crate::model::Exact;
use crate::model::Origin;

impl Exact {
    pub const HALF: Self = Self::short(5, -1);
    pub const TWO: Self = Self::short(2, 0);

    /// 1 or -1.
    #[inline(always)]
    pub fn unit(is_negative: bool) -> Self {
        Self::short(1 - 2 * i128::from(is_negative), 0)
    }

    /// Reads a number that has no sign, and is the first `length` bytes of `text`.
    #[inline(always)]
    pub fn parse(text: &[u8], length: usize) -> Result<Self> {
        match Decimal::parse_start(text).filter(|read| read.1 == length) {
            Some((short, _)) if short.exact => Self::written(short.digits.into(), short.exponent),
            Some((short, _)) => Self::parse_long(&text[..length], short),
            None => Err(unexpected(&text[..length], "a number")),
        }
    }

    /// `short` has its leading digits. A number with more than fit is cut, and can then only change its sign.
    #[cold]
    fn parse_long(word: &[u8], short: Decimal) -> Result<Self> {
        let mantissa = word.iter().take_while(|byte| !matches!(byte, b'e' | b'E'));
        let digits = mantissa.filter(|byte| byte.is_ascii_digit()).skip_while(|&&digit| digit == b'0');
        let mut rest = digits.skip(KEPT_DIGITS as usize).map(|digit| i128::from(digit - b'0'));
        let (mut units, mut exponent) = (i128::from(short.digits), short.exponent);
        for digit in rest.by_ref().take((Self::MAX_DIGITS - KEPT_DIGITS) as usize) {
            (units, exponent) = (10 * units + digit, exponent - 1);
        }
        if rest.all(|digit| digit == 0) {
            return Self::written(units, exponent);
        }
        // A last digit that is not 0 keeps it on the right side of every shorter number.
        Self::written(units | 1, exponent).map(|cut| cut.with_origin(Origin::Rounded))
    }

    /// Its leading digits.
    #[inline]
    pub fn to_decimal(self) -> Decimal {
        let magnitude = self.units().unsigned_abs();
        let dropped =
            if magnitude < 10u128.pow(KEPT_DIGITS) { 0 } else { magnitude.ilog10() + 1 - KEPT_DIGITS };
        Decimal {
            negative: self.is_negative(),
            digits: if dropped == 0 { magnitude } else { magnitude / 10u128.pow(dropped) } as u64,
            exponent: self.exponent() + i64::from(dropped),
            exact: dropped == 0,
        }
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
            assert_eq!(number(&format!("0.00{whole}e7")).units(), Exact::whole(whole).unwrap().units());
        }
        assert_eq!(number("1.00000000000000000000001e2").floor(-21), Ok(10i128.pow(23) + 1));
    }

    #[test]
    fn a_number_that_was_cut_takes_no_exact_arithmetic() {
        let cut = number(&format!("1.{}1", "0".repeat(50)));
        assert_eq!((cut.floor(0), cut.ceil(0), cut.times(-Exact::ONE)), (Ok(1), Ok(2), Ok(-cut)));
        assert!(cut.plus(-Exact::ONE).is_err() && cut.times(Exact::TWO).is_err());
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
