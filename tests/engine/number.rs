//! Costs as a caller or a file gives them, and their exact values.

use std::fmt;
use std::ops::{Add, Neg};

use lowbound::Cost;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Float, ToPrimitive};

/// The most decimal places of any number.
pub const MOST_PLACES: u32 = 10;
/// With its mantissa as a whole number, no double has an exponent below minus this.
const BINARY_PLACES: i32 = 1075;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Forbidden,
    Real(f64),
    /// Units, and the decimal places that they count.
    Decimal(i64, u32),
}

impl Number {
    pub fn whole(number: i64) -> Self {
        Self::Decimal(number, 0)
    }

    /// As a call takes it. A call cannot take decimal places.
    pub fn cost(self) -> Cost {
        match self {
            Self::Forbidden => Cost::FORBIDDEN,
            Self::Real(real) => real.into(),
            Self::Decimal(units, 0) => units.into(),
            Self::Decimal(..) => panic!("{self} is no double"),
        }
    }

    pub fn exact(self) -> Exact {
        match self {
            Self::Decimal(units, places) => Exact::of(units.into(), places, 0),
            _ => self.cost().to_f64().into(),
        }
    }
}

/// What is forbidden stays so.
impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Self::Forbidden => self,
            Self::Real(real) => Self::Real(-real),
            Self::Decimal(units, places) => Self::Decimal(-units, places),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Forbidden => formatter.write_str("inf"),
            Self::Real(real) => write!(formatter, "{real:e}"),
            Self::Decimal(units, 0) => write!(formatter, "{units}"),
            Self::Decimal(units, places) => {
                let (sign, scale, width) =
                    (if units < 0 { "-" } else { "" }, 10i64.pow(places), places as usize);
                write!(formatter, "{sign}{}.{:0width$}", units.abs() / scale, units.abs() % scale)
            }
        }
    }
}

/// A total, in a unit so small that every double and every decimal is a whole number of them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exact {
    Lowest,
    Finite(BigInt),
    Forbidden,
}

impl Exact {
    pub const ZERO: Self = Self::Finite(BigInt::ZERO);

    fn of(digits: i128, places: u32, exponent: i32) -> Self {
        Self::Finite((BigInt::from(digits) * 10i64.pow(MOST_PLACES - places)) << (BINARY_PLACES + exponent))
    }

    pub fn rational(&self) -> Option<BigRational> {
        let (Self::Finite(units), Self::Finite(one)) = (self, Self::from(1.0)) else { return None };
        Some(BigRational::new_raw(units.clone(), one))
    }

    pub fn nearest(&self) -> f64 {
        let infinity = if *self == Self::Lowest { f64::NEG_INFINITY } else { f64::INFINITY };
        self.rational().map_or(infinity, |ratio| ratio.to_f64().unwrap())
    }

    /// How many units of the last of `places` it holds, cut toward zero.
    pub fn units(&self, places: u32) -> Option<i64> {
        let (Self::Finite(units), Self::Finite(unit)) = (self, Self::of(1, places, 0)) else { return None };
        (units / unit).to_i64()
    }

    /// An integer in full, and anything else as the double below.
    pub fn below(cost: Cost) -> Self {
        cost.to_integer().map_or_else(|| cost.floor_f64().into(), |whole| Self::of(whole, 0, 0))
    }
}

impl From<f64> for Exact {
    fn from(real: f64) -> Self {
        assert!(!real.is_nan());
        let (mantissa, exponent, sign) = real.integer_decode();
        match real {
            f64::INFINITY => Self::Forbidden,
            f64::NEG_INFINITY => Self::Lowest,
            _ => Self::of(i128::from(mantissa) * i128::from(sign), 0, exponent.into()),
        }
    }
}

impl Add<&Exact> for Exact {
    type Output = Self;

    fn add(self, other: &Self) -> Self {
        match (self, other) {
            (Self::Finite(sum), Self::Finite(term)) => Self::Finite(sum + term),
            _ => Self::Forbidden,
        }
    }
}

impl Neg for Exact {
    type Output = Self;

    fn neg(self) -> Self {
        match self {
            Self::Lowest => Self::Forbidden,
            Self::Finite(units) => Self::Finite(-units),
            Self::Forbidden => Self::Lowest,
        }
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}", self.nearest())
    }
}
