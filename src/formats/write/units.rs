//! Costs as whole numbers of one decimal place.

use crate::base::{Cost, power_of_ten};

/// A count of the last decimal place.
pub type Units = i128;

/// The nearest.
pub fn units(cost: Cost, places: u32) -> Units {
    cost.scaled_ceiling(power_of_ten(places), 0.5)
}

/// With exactly this many places.
pub fn decimal(units: Units, places: u32) -> String {
    let digits = format!("{:0>1$}", units.unsigned_abs(), places as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    format!("{}{whole}{}{fraction}", if units < 0 { "-" } else { "" }, if places > 0 { "." } else { "" })
}
