//! An inequality without its huge weights, and its way to 64 bits.
//!
//! A value that breaks the inequality whatever the others take is barred. With the heaviest of the rest, the sum
//! passes the limit by some excess. Each value saves something on that, and the savings must reach the excess. So
//! no saving need be larger than it.

use super::inequality::{Inequality, Weight, WholeRow, by_variable};
use super::lowest::Step;
use super::too_wide;
use crate::base::{Grow, Result};
use crate::model::decimal::{Exact, Origin};

/// The largest rounded coefficient is near this, which leaves a bit for the difference of two.
const FULL_SCALE: i128 = 1 << 62;
/// The digits of the largest weight that choose the scale. More would only fill `FULL_SCALE` more closely.
const LEADING_DIGITS: i64 = 3;

/// Savings are rounded up, and the excess down.
pub(super) struct Clipped {
    /// `None` for a value that is barred.
    savings: Vec<Weight<Option<Exact>>>,
    excess: Exact,
}

impl Clipped {
    pub fn of(Inequality { weights, limit }: &Inequality) -> Result<Self> {
        let lightest =
            |own: &[Weight<Exact>]| own.iter().map(|weight| weight.amount).min().unwrap_or(Exact::ZERO);
        let room = by_variable(weights).try_fold(*limit, |room, own| room.plus_up(-lightest(own)))?;
        if room.is_negative() {
            return Ok(Self { savings: Vec::new(), excess: Exact::ONE });
        }
        let heaviest_allowed = |own: &[Weight<Exact>]| -> Result<Exact> {
            let most = lightest(own).plus_up(room)?;
            Ok(own.iter().map(|weight| weight.amount).filter(|&amount| amount <= most).max().unwrap_or(most))
        };
        let (mut excess, mut most_excess) = (-*limit, -*limit);
        for own in by_variable(weights) {
            let heaviest = heaviest_allowed(own)?;
            (excess, most_excess) = (excess.plus_down(heaviest)?, most_excess.plus_up(heaviest)?);
        }
        // Where there surely is no excess, the digits that its sum has lost do not matter.
        let origin = if most_excess <= Exact::ZERO { limit.origin() } else { excess.origin() };
        let excess = if excess > Exact::ZERO { excess } else { Exact::ZERO.with_origin(origin) };
        let mut savings = Vec::new();
        savings.make_room(weights.len())?;
        for own in by_variable(weights) {
            let heaviest = heaviest_allowed(own)?;
            for weight in own {
                let saving = if weight.amount > heaviest {
                    None
                } else if heaviest.plus_down(-weight.amount)? >= excess {
                    Some(excess.with_origin(weight.amount.origin()))
                } else {
                    let saving = heaviest.plus_up(-weight.amount)?;
                    Some(saving.min(excess).with_origin(saving.origin()))
                };
                savings.push(weight.with(saving));
            }
        }
        Ok(Self { savings, excess })
    }

    fn amounts(&self) -> impl Iterator<Item = Exact> + Clone {
        self.savings.iter().filter_map(|saving| saving.amount)
    }

    /// A row that allows the very same assignments, or a `Limit` error.
    pub fn in_lowest_terms(&self) -> Result<WholeRow> {
        if self.amounts().chain([self.excess]).any(|number| number.origin() == Origin::Rounded) {
            return Err(too_wide());
        }
        let step = Step::of(self.amounts())?;
        self.whole(|number| step.count(-number).map(|count| -count))
    }

    /// A row that allows those, and others only within one unit for each variable.
    pub fn rounded(&self) -> Result<WholeRow> {
        let most = |own: &[Weight<Option<Exact>>]| own.iter().filter_map(|saving| saving.amount).max();
        let room = by_variable(&self.savings).filter_map(most).try_fold(-self.excess, Exact::plus_up)?;
        if room.is_negative() {
            return WholeRow::at_most(&[], -1);
        }
        // A barred value has to outweigh all the room.
        let largest_of = |savings: &[Weight<Option<Exact>>]| {
            savings.iter().map(|saving| saving.amount.unwrap_or(room)).max().unwrap_or(Exact::ZERO)
        };
        // With products it is the sum of the coefficients that must fit. Each value but a variable's first has one.
        let largest = match self.savings.last().is_some_and(Weight::is_of_pair) {
            true => by_variable(&self.savings).try_fold(Exact::ZERO, |sum, own| {
                sum.plus_up(largest_of(own).times_up(Exact::whole(own.len() as i128 - 1)?)?)
            })?,
            false => largest_of(&self.savings),
        };
        let Some(order) = largest.order() else { return self.whole(|number| Ok((!number.is_zero()).into())) };
        let exponent = order + 1 - LEADING_DIGITS;
        let scale = Exact::whole(FULL_SCALE / largest.ceil(exponent)?)?;
        // Whole savings that reach a number also reach its ceiling, so the excess can go up too.
        self.whole(|number| match number == self.excess {
            true => number.times_down(scale)?.ceil(exponent),
            false => number.times_up(scale)?.ceil(exponent),
        })
    }

    /// The row with each saving, and the excess, in the units that `count` gives.
    fn whole(&self, count: impl Fn(Exact) -> Result<i128>) -> Result<WholeRow> {
        let (excess, mut weights) = (count(self.excess)?, Vec::new());
        weights.make_room(self.savings.len())?;
        for saving in &self.savings {
            let units = i64::try_from(saving.amount.map_or(Ok(0), &count)?).map_err(|_| too_wide())?;
            weights.push(saving.with(-i128::from(units)));
        }
        let lightest = |own: &[Weight<i128>]| own.iter().map(|weight| weight.amount).min().unwrap_or(0);
        let room = -excess - by_variable(&weights).map(lightest).sum::<i128>();
        if room < 0 {
            return WholeRow::at_most(&[], -1);
        }
        for (own, savings) in
            weights.chunk_by_mut(|a, b| a.variable == b.variable).zip(by_variable(&self.savings))
        {
            let too_heavy = lightest(own) + room + 1;
            let barred = own.iter_mut().zip(savings).filter(|pair| pair.1.amount.is_none());
            barred.for_each(|pair| pair.0.amount = too_heavy);
        }
        WholeRow::at_most(&weights, -excess)
    }
}
