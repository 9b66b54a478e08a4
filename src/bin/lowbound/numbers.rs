//! Numbers as people and programs are shown them.

use lowbound::{Cost, Sense};
use serde_json::{Value, json};

/// The significant digits of a real number.
const DIGITS: usize = 10;

/// A gap that is not zero never shows as zero.
pub fn percent(gap: f64) -> String {
    if gap > 0.0 && gap < 1e-4 { format!("{:.0e}%", 100.0 * gap) } else { format!("{:.2}%", 100.0 * gap) }
}

pub fn short_cost(cost: Cost) -> String {
    cost.to_integer().map_or_else(|| written(shortened(cost.to_f64())), |integer| integer.to_string())
}

/// Like [`short_cost`], but dropping digits never strengthens the bound.
pub fn short_bound(bound: Cost, sense: Sense) -> String {
    let (value, weaker) = (bound.to_f64(), if sense == Sense::Maximize { 1.0 } else { -1.0 });
    let short = shortened(value);
    if bound.to_integer().is_some() || (short - value) * weaker >= 0.0 {
        return short_cost(bound);
    }
    written(shortened(short + weaker * last_place(value)))
}

/// For JSON: an integer in full, or else `rounded`, which becomes null if it is infinite.
pub fn number(cost: Cost, rounded: f64) -> Value {
    cost.to_integer().map_or_else(|| rounded.into(), |integer| json!(integer))
}

/// The same for a bound, rounded to its safe side.
pub fn safe_number(bound: Cost, sense: Sense) -> Value {
    number(bound, if sense == Sense::Maximize { bound.ceil_f64() } else { bound.floor_f64() })
}

/// The product whose `energy` this is, to six digits. It can be far outside the range of a double.
pub fn product(energy: Cost) -> String {
    let logarithm = -energy.to_f64() / std::f64::consts::LN_10;
    let rounded = |exponent: f64| format!("{:.5e}", 10f64.powf(exponent)).parse().unwrap_or(f64::NAN);
    match logarithm.abs() {
        ..300.0 => written(rounded(logarithm)),
        ..1e9 => format!("{}e{}", rounded(logarithm - logarithm.floor()), logarithm.floor()),
        _ => format!("10^{}", written(shortened(logarithm))),
    }
}

/// What a 1 in the last digit shown is worth.
fn last_place(value: f64) -> f64 {
    let exponent =
        format!("{value:e}").split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok());
    format!("1e{}", exponent.unwrap_or(0) + 1 - DIGITS as i32).parse().unwrap_or(f64::INFINITY)
}

fn shortened(value: f64) -> f64 {
    format!("{value:.*e}", DIGITS - 1).parse().unwrap_or(value)
}

/// Unlike `Display`, `Debug` turns to an exponent for very small numbers. It would pad a large one with false zeros.
fn written(value: f64) -> String {
    if value.abs() >= 10f64.powi(DIGITS as i32 - 1) { format!("{value:e}") } else { format!("{value:?}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortened_bound_stays_on_its_safe_side() {
        let shown = |value: f64, sense| short_bound(value.into(), sense);
        assert_eq!(shown(2.0 / 3.0, Sense::Minimize), "0.6666666666");
        assert_eq!(shown(2.0 / 3.0, Sense::Maximize), "0.6666666667");
        assert_eq!(shown(-1.0 / 3.0, Sense::Minimize), "-0.3333333334");
        assert_eq!(shown(0.999_999_999_99, Sense::Minimize), "0.9999999999");
        assert_eq!(shown(-12.25, Sense::Minimize), "-12.25");
        assert_eq!(shown(123_456_789_012.0, Sense::Maximize), "123456789012");
        assert_eq!(shown(12_345_678_901.5, Sense::Maximize), "1.234567891e10");
    }
}
