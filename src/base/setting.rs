//! The types of the options, and their text.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use super::{Cost, Error, ErrorKind, Result, ensure};

/// Which relaxation gives the bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relaxation {
    /// Those that suit the node, each for as long as it pays, and elimination where that is cheap.
    #[default]
    Auto,
    /// The semidefinite relaxation in which the vectors of a variable are orthogonal and sum to a unit vector.
    Orthogonal,
    /// LR-BCD of Durante, Katsirelos and Schiex.
    Bcd,
    /// Their LR-LAS.
    Lasserre,
    /// The local polytope, by sequential tree-reweighted message passing.
    Lp,
    /// The doubly non-negative relaxation, by splitting. It alone uses linear rows and all-different constraints.
    Dnn,
    /// The local polytope with cycle and clique inequalities, by a proximal method. It suits sparse models.
    Cycles,
}

/// In the order of the variants.
const RELAXATIONS: [(Relaxation, &str); 7] = [
    (Relaxation::Auto, "auto"),
    (Relaxation::Orthogonal, "orthogonal"),
    (Relaxation::Bcd, "bcd"),
    (Relaxation::Lasserre, "lasserre"),
    (Relaxation::Lp, "lp"),
    (Relaxation::Dnn, "dnn"),
    (Relaxation::Cycles, "cycles"),
];

impl FromStr for Relaxation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        RELAXATIONS.iter().find(|known| known.1 == name).map(|known| known.0).ok_or_else(|| {
            unreadable(name, &format!("one of {}", RELAXATIONS.map(|known| known.1).join(", ")))
        })
    }
}

/// The value of an option.
pub(super) trait Setting: Sized {
    fn parse(text: &str) -> Result<Self>;
    fn text(&self) -> String;

    /// Refuses a value that no option of this type can take.
    fn check(&self) -> Result<()> {
        Ok(())
    }
}

impl Setting for Relaxation {
    fn parse(text: &str) -> Result<Self> {
        text.parse()
    }

    fn text(&self) -> String {
        RELAXATIONS[*self as usize].1.to_owned()
    }
}

impl Setting for f64 {
    fn parse(text: &str) -> Result<Self> {
        text.parse().map_err(|_| unreadable(text, "a number"))
    }

    fn text(&self) -> String {
        format!("{self:?}")
    }
}

macro_rules! whole_numbers {
    ($($type:ty),*) => {$(
        impl Setting for $type {
            /// Languages whose numbers are doubles write a million as `1e6` or `1000000.0`.
            fn parse(text: &str) -> Result<Self> {
                let as_real = || Cost::from(text.parse::<f64>().ok()?).to_integer()?.try_into().ok();
                text.parse().ok().or_else(as_real).ok_or_else(|| unreadable(text, "a whole number from 0 up"))
            }

            fn text(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
whole_numbers!(u64, usize);

impl Setting for Cost {
    /// Integers are read exactly, however large.
    fn parse(text: &str) -> Result<Self> {
        text.parse::<i64>().map(Self::from).or_else(|_| f64::parse(text).map(Self::from))
    }

    fn text(&self) -> String {
        self.to_string()
    }

    fn check(&self) -> Result<()> {
        ensure!(!self.to_f64().is_nan(), Argument, "the value is NaN");
        Ok(())
    }
}

/// Seconds. More than a `Duration` can hold are no limit.
impl Setting for Option<Duration> {
    fn parse(text: &str) -> Result<Self> {
        let Some(seconds) = Option::<f64>::parse(text)? else { return Ok(None) };
        ensure!(seconds >= 0.0, Argument, "{seconds} is not a number of seconds from 0 up");
        Ok(Duration::try_from_secs_f64(seconds).ok())
    }

    fn text(&self) -> String {
        self.map(|limit| limit.as_secs_f64()).text()
    }
}

impl<T: Setting> Setting for Option<T> {
    fn parse(text: &str) -> Result<Self> {
        (text != "none").then(|| T::parse(text)).transpose()
    }

    fn text(&self) -> String {
        self.as_ref().map_or_else(|| "none".to_owned(), T::text)
    }

    fn check(&self) -> Result<()> {
        self.as_ref().map_or(Ok(()), T::check)
    }
}

pub(super) fn within<T: PartialOrd + Display>(
    value: impl Into<Option<T>>,
    range: RangeInclusive<T>,
) -> Result<()> {
    if let Some(value) = value.into() {
        ensure!(range.contains(&value), Argument, "{value} is not from {} to {}", range.start(), range.end());
    }
    Ok(())
}

fn unreadable(text: &str, expected: &str) -> Error {
    Error::new(ErrorKind::Argument, format!("`{text}` is not {expected}"))
}
