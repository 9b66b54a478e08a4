//! Bounds, cutoffs and costs as the two number types of C. No conversion makes a claim stronger.

use crate::{Cost, Error, ErrorKind, Result, Sense};

/// `double` or `int64_t`.
pub(super) trait Total: Into<Cost> + Copy {
    /// A bound, rounded to its safe side.
    fn from_bound(bound: Cost, sense: Sense) -> Self;
    /// The total of an assignment.
    fn from_cost(cost: Cost) -> Result<Self>;
    /// The exact cutoff that this number stands for.
    fn into_cutoff(self, sense: Sense) -> Cost;
}

/// The total of what is infeasible.
pub(super) fn worst(sense: Sense) -> Cost {
    sense.signed(Cost::FORBIDDEN)
}

impl Total for f64 {
    fn from_bound(bound: Cost, sense: Sense) -> Self {
        if sense == Sense::Minimize { bound.floor_f64() } else { bound.ceil_f64() }
    }

    fn from_cost(cost: Cost) -> Result<Self> {
        Ok(cost.to_f64())
    }

    fn into_cutoff(self, _sense: Sense) -> Cost {
        self.into()
    }
}

/// The two extremes stand for the infinities.
impl Total for i64 {
    fn from_bound(bound: Cost, sense: Sense) -> Self {
        if !bound.is_finite() {
            return bound.to_f64() as Self;
        }
        let (leading, rest) = sense.signed(bound).split();
        let rest = if leading.abs() < 1e30 { rest } else { 0.0 };
        let floor = (leading.floor() as i128).saturating_add(rest.floor() as i128);
        // A finite bound stops short of the worst extreme, which would claim infeasibility.
        let (min, max) = (i128::from(Self::MIN), i128::from(Self::MAX));
        match sense {
            Sense::Minimize => floor.clamp(min, max - 1) as Self,
            Sense::Maximize => floor.saturating_neg().clamp(min + 1, max) as Self,
        }
    }

    fn from_cost(cost: Cost) -> Result<Self> {
        if !cost.is_finite() {
            return Ok(cost.to_f64() as Self);
        }
        let whole = cost.to_integer().and_then(|whole| Self::try_from(whole).ok());
        whole.filter(|&whole| Self::MIN < whole && whole < Self::MAX).ok_or_else(|| {
            Error::new(
                ErrorKind::Limit,
                format!("the total {cost} is not a finite int64_t; ask for a double"),
            )
        })
    }

    fn into_cutoff(self, sense: Sense) -> Cost {
        match (sense, self) {
            (Sense::Minimize, Self::MAX) | (Sense::Maximize, Self::MIN) => worst(sense),
            _ => Cost::integer(self.into()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Sense::{Maximize, Minimize};

    #[test]
    fn bounds_round_away_from_the_claim() {
        let odd = (1 << 60) + 1;
        for (bound, below, above) in [
            (Cost::from(2.5), 2, 3),
            (Cost::from(-2.5), -3, -2),
            (Cost::from(odd), odd, odd),
            (Cost::sum(3.0, -1e-30), 2, 3),
            (Cost::sum((1u64 << 60) as f64, -0.5), (1 << 60) - 1, 1 << 60),
            (Cost::from(1e200), i64::MAX - 1, i64::MAX),
            (Cost::from(-1e200), i64::MIN, i64::MIN + 1),
            (Cost::FORBIDDEN, i64::MAX, i64::MAX),
            (Cost::LOWEST, i64::MIN, i64::MIN),
        ] {
            assert_eq!((i64::from_bound(bound, Minimize), i64::from_bound(bound, Maximize)), (below, above));
            assert!(Cost::from(f64::from_bound(bound, Minimize)) <= bound);
            assert!(Cost::from(f64::from_bound(bound, Maximize)) >= bound);
        }
    }

    #[test]
    fn an_integer_cost_is_exact_or_refused() {
        assert_eq!(i64::from_cost(Cost::from(i64::MAX - 1)), Ok(i64::MAX - 1));
        assert_eq!(i64::from_cost(worst(Maximize)), Ok(i64::MIN));
        for cost in [Cost::from(0.5), Cost::integer(i64::MAX.into()), Cost::from(1e30)] {
            assert_eq!(i64::from_cost(cost).map_err(|error| error.kind()), Err(ErrorKind::Limit));
        }
    }

    #[test]
    fn only_the_worst_extreme_clears_the_cutoff() {
        assert_eq!(i64::MAX.into_cutoff(Minimize), Cost::FORBIDDEN);
        assert_eq!(i64::MIN.into_cutoff(Maximize), Cost::LOWEST);
        assert_eq!(i64::MAX.into_cutoff(Maximize).to_integer(), Some(i64::MAX.into()));
        assert_eq!(i64::MIN.into_cutoff(Minimize).to_integer(), Some(i64::MIN.into()));
    }
}
