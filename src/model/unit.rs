//! The step of a continuous variable that a reader has put on a grid.

use super::Exact;
use crate::base::Result;

/// Past this many zeros, a number is written with an exponent.
const MOST_ZEROS: u64 = 40;

/// `size / divisor`. The divisor has no factor 2 or 5, and none of the size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    pub size: Exact,
    pub divisor: u32,
}

impl Unit {
    pub fn is_one(self) -> bool {
        (self.size, self.divisor) == (Exact::ONE, 1)
    }

    /// `count` of them as a decimal, or as a double if that has no end.
    pub fn name(self, count: i64) -> Result<String> {
        let divisor = i64::from(self.divisor);
        if count % divisor == 0 {
            return self.size.times(Exact::whole((count / divisor).into())?).map(text);
        }
        let dividend = text(self.size.times(Exact::whole(count.into())?)?);
        Ok((dividend.parse().unwrap_or(f64::NAN) / divisor as f64).to_string())
    }
}

fn text(number: Exact) -> String {
    let (units, exponent) = (number.units(), number.exponent());
    let places = exponent.unsigned_abs() as usize;
    if exponent.unsigned_abs() > MOST_ZEROS {
        return format!("{units}e{exponent}");
    }
    if exponent >= 0 {
        return format!("{units}{}", "0".repeat(places));
    }
    let digits = format!("{:0>1$}", units.unsigned_abs(), places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{}{whole}.{fraction}", if units < 0 { "-" } else { "" })
}
