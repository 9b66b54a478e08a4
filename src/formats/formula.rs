//! The pairwise functions that wcsp and cfn files give by a keyword and parameters.

use super::draft::Scope;
use super::global;
use super::words::{quoted, unexpected};
use crate::base::{Result, ensure};

/// A cost as a function of two value indices `x` and `y`. Parameters are 64-bit, so nothing here overflows.
#[derive(Clone, Copy)]
pub enum Formula {
    /// Costs the amount by which `x - y` leaves `low..=high`, and forbids more than `tolerance`.
    Difference { low: Option<i128>, high: Option<i128>, tolerance: i128 },
    /// Tasks that start at `x` and `y` pay for overlapping.
    Disjunction { durations: [i128; 2], penalty: i128 },
    /// Tasks cannot overlap, but each can pay to be left out, which is its value in `skipped`.
    OptionalTasks { durations: [i128; 2], skipped: [i128; 2], penalties: [i128; 2] },
}

impl Formula {
    /// Reads the formula called `keyword`, taking its parameters from `word`.
    pub fn read<'a>(
        keyword: &[u8],
        scope: &Scope,
        mut word: impl FnMut() -> Result<&'a [u8]>,
    ) -> Result<Self> {
        let mut next = |least: i64, what: &str| {
            let word = word()?;
            let number = str::from_utf8(word).ok().and_then(|text| text.parse::<i64>().ok());
            number.filter(|&number| number >= least).map(i128::from).ok_or_else(|| unexpected(word, what))
        };
        const WHOLE: &str = "a whole number as a parameter";
        const PENALTY: &str = "a whole cost from 0 up as a parameter";
        let formula = match keyword {
            b">=" | b">" | b"<=" | b"<" | b"=" => {
                let (offset, tolerance) = (next(i64::MIN, WHOLE)?, next(i64::MIN, WHOLE)?);
                let (low, high) = match keyword {
                    b">=" => (Some(offset), None),
                    b">" => (Some(offset + 1), None),
                    b"<=" => (None, Some(offset)),
                    b"<" => (None, Some(offset - 1)),
                    _ => (Some(offset), Some(offset)),
                };
                Self::Difference { low, high, tolerance }
            }
            b"disj" => Self::Disjunction {
                durations: [next(i64::MIN, WHOLE)?, next(i64::MIN, WHOLE)?],
                penalty: next(0, PENALTY)?,
            },
            b"sdisj" => Self::OptionalTasks {
                durations: [next(i64::MIN, WHOLE)?, next(i64::MIN, WHOLE)?],
                skipped: [next(i64::MIN, WHOLE)?, next(i64::MIN, WHOLE)?],
                penalties: [next(0, PENALTY)?, next(0, PENALTY)?],
            },
            _ => return Err(global::unsupported(keyword)),
        };
        ensure!(scope.arity() == 2, Parse, "the formula {} needs two variables", quoted(keyword));
        Ok(formula)
    }

    /// The costs on `scope`, row by row. `None` forbids.
    pub fn costs(self, scope: &Scope) -> impl Iterator<Item = Option<i128>> + use<> {
        let columns = scope.size(1);
        (0..scope.size(0)).flat_map(move |x| (0..columns).map(move |y| self.cost(x as i128, y as i128)))
    }

    #[inline]
    fn cost(self, x: i128, y: i128) -> Option<i128> {
        let apart = |durations: [i128; 2]| x >= y + durations[1] || y >= x + durations[0];
        match self {
            Self::Difference { low, high, tolerance } => {
                let violation = low.map_or(0, |low| low - (x - y)).max(high.map_or(0, |high| x - y - high));
                (violation <= tolerance.max(0)).then_some(violation.max(0))
            }
            Self::Disjunction { durations, penalty } => Some(if apart(durations) { 0 } else { penalty }),
            Self::OptionalTasks { durations, skipped, penalties } => {
                let (skips_x, skips_y) = (x == skipped[0], y == skipped[1]);
                let allowed = x <= skipped[0] && y <= skipped[1] && (skips_x || skips_y || apart(durations));
                allowed.then(|| i128::from(skips_x) * penalties[0] + i128::from(skips_y) * penalties[1])
            }
        }
    }
}
