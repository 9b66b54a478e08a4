//! The step that all costs are multiples of, which lets a bound be rounded up.

use crate::base::{Cost, gcd, power_of_ten};

/// Every finite cost is a multiple of `step / 10^places`, or no such step is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Grid {
    /// `step` is 0 while every cost is.
    Regular {
        step: u64,
        places: u32,
    },
    None,
}

/// In units of `10^-places`: how far past a grid point a bound must be to count as past it.
const SLACK: f64 = 1e-9;
/// Totals are exact, and convert to `i128`, well past this.
const MAX_UNITS: f64 = 1e29;
/// An addition loses under 1e-12 of a unit up to here, and no model has 1e12 tables.
const MAX_ABSORBED_UNITS: f64 = 1e18;

/// How far a stored sum of decimals can lie from its grid point: in units, and as a share of its size.
const DRIFT: (f64, f64) = (1e-11, 1e-28);

impl Default for Grid {
    fn default() -> Self {
        Self::Regular { step: 0, places: 0 }
    }
}

impl Grid {
    /// Narrows the grid so that it also holds `cost`.
    #[inline]
    pub fn include(&mut self, cost: Cost) {
        let Self::Regular { step, places } = self else { return };
        let (floor, rest) = cost.split();
        if !cost.is_finite() || (*step == 1 && rest == 0.0 && floor as i64 as f64 == floor) {
            return;
        }
        match cost.to_integer().and_then(|whole| u64::try_from(whole.unsigned_abs()).ok()) {
            Some(whole) if *places == 0 => *step = gcd(*step, whole),
            Some(_) => {}
            None => *self = Self::None,
        }
    }

    /// Whether `cost` forbids or is a grid point, or as near to one as a sum of decimals is stored.
    pub fn holds(self, cost: Cost) -> bool {
        match self {
            Self::Regular { step, places: 0 } if cost.is_finite() => cost.to_integer().is_some_and(|whole| {
                whole.unsigned_abs().checked_rem(step.into()).map_or(whole == 0, |rest| rest == 0)
            }),
            _ => self.index_at(cost).is_none_or(|(units, _, places)| {
                let distance = Cost::decimal(units, places).above(cost).abs() * power_of_ten(places);
                distance <= DRIFT.0 + DRIFT.1 * (units as f64).abs()
            }),
        }
    }

    /// The grid of the last decimal place, which also holds a file's top.
    pub fn finest(self) -> Self {
        let Self::Regular { places, .. } = self else { return self };
        Self::Regular { step: 1, places }
    }

    pub fn is_regular(self) -> bool {
        self != Self::None
    }

    /// Whether a sum of these costs in 106 bits loses too little to move a total to another grid point.
    #[inline]
    pub fn absorbs_rounding(self, costs: &[Cost]) -> bool {
        let Self::Regular { places, .. } = self else { return false };
        let units = costs.iter().map(|cost| cost.to_f64().abs()).sum::<f64>() * power_of_ten(places);
        units < MAX_ABSORBED_UNITS
    }

    /// The least total that is not below `bound`. Each decimal has one form, so equal totals compare equal.
    pub fn round_up(self, bound: Cost) -> Cost {
        let Some((units, _, places)) = self.index_at(bound) else { return bound };
        let point = Cost::decimal(units, places);
        if bound > point && bound > Cost::decimal(-units, places).negated() { bound } else { point }
    }

    /// The grid point that `total` is within a hair of, in the form that totals have, or else `total`.
    pub fn point_at(self, total: Cost) -> Cost {
        let point = self.index_at(total).filter(|_| self.holds(total));
        point.map_or(total, |(units, _, places)| Cost::decimal(units, places))
    }

    /// The last grid point below `total`, or with no grid the last double.
    pub fn point_before(self, total: Cost) -> Cost {
        let point = self.index_at(total).map(|(units, step, places)| Cost::decimal(units - step, places));
        point.unwrap_or_else(|| total.floor_f64().next_down().into())
    }

    /// At most `-total`, and at most the negated grid point that `total` is a hair below.
    pub fn negate(self, total: Cost) -> Cost {
        let negated = total.negated();
        self.index_at(total).map_or(negated, |(units, _, places)| Cost::decimal(-units, places).min(negated))
    }

    /// A level such that any bound from there up rounds to `cutoff` or more.
    pub fn threshold(self, cutoff: Cost) -> Cost {
        self.index_at(cutoff).map_or(cutoff, |(units, step, places)| {
            let past = 1e3 * SLACK / power_of_ten(places);
            let level = Cost::decimal(units - step, places).plus(past.into());
            if self.round_up(level) >= cutoff { level.min(cutoff) } else { cutoff }
        })
    }

    /// The first grid point from `cost` up and the step, in units of `10^-places`, and `places`.
    fn index_at(self, cost: Cost) -> Option<(i128, i128, u32)> {
        let Self::Regular { step, places } = self else { return None };
        let (step, scale) = (i128::from(step.max(1)), power_of_ten(places));
        (cost.to_f64().abs() * scale < MAX_UNITS).then(|| {
            let units = cost.scaled_ceiling(scale, SLACK);
            (units + (-units).rem_euclid(step), step, places)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid_of(costs: &[f64]) -> Grid {
        let mut grid = Grid::default();
        costs.iter().for_each(|&cost| grid.include(cost.into()));
        grid
    }

    #[test]
    fn bounds_round_up_to_the_common_step() {
        let grid = grid_of(&[0.0, -6.0, 9.0, f64::INFINITY]);
        for (bound, rounded) in [(0.5, 3.0), (3.0, 3.0), (-4.0, -3.0), (-0.5, 0.0)] {
            assert_eq!(grid.round_up(bound.into()), rounded.into());
        }
        assert_eq!(grid.threshold(9.0.into()).to_f64().floor(), 6.0);
        assert_eq!(grid_of(&[1.0, 0.5]).round_up(0.2.into()), 0.2.into());
    }

    #[test]
    fn decimal_totals_land_on_one_representation() {
        let grid = Grid::Regular { step: 1, places: 1 };
        let total = Cost::decimal(1, 1).plus(Cost::decimal(2, 1));
        assert_eq!(grid.round_up(total).to_f64(), 0.3);
        assert_eq!(grid.round_up(0.21.into()), Cost::decimal(3, 1));
        for units in -300..300 {
            let total = Cost::decimal(units - 7, 1).plus(Cost::decimal(7, 1));
            assert_eq!(grid.round_up(total), Cost::decimal(units, 1));
        }
    }
}
