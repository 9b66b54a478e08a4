//! The terms that a dual subtracts. None is negative on a feasible assignment of the case.
//!
//! No value or product of two is negative either, so what is subtracted from each may be rounded up.

use crate::Result;
use crate::constraints::Constraints;
use crate::domains::Domains;
use crate::number::{Cost, FORBIDDEN, bounded, shift_up};
use crate::residual::Residual;
use crate::stream::Stream;

/// With so few squares in a step, and no larger coefficients, their sums fit 128 bits.
const MOST_SQUARES: usize = 128;
const MOST_COEFFICIENT: Cost = 1 << 58;
const MOST_MEMBERS: usize = 1 << 16;

pub struct Terms<'t, 'a, 's> {
    pub stream: &'t mut Stream<'s>,
    pub domains: &'t Domains,
    pub residual: &'t mut Residual<'a>,
}

fn times(one: Cost, other: Cost) -> Result<Cost> {
    one.checked_mul(other).ok_or_else(|| "a product passes 128 bits".into())
}

impl Terms<'_, '_, '_> {
    /// A value, or `None` for the constant 1.
    fn member(&mut self) -> Result<Option<usize>> {
        Ok(self.stream.below(1 + self.domains.total_values(), "a member")?.checked_sub(1))
    }

    /// Members times a row less one of its sides: the lower for a positive multiplier, and else the upper.
    pub fn multiples(&mut self, constraints: &Constraints<'_>) -> Result<()> {
        let (domains, number) = (self.domains, self.stream.below(constraints.rows.len(), "the row")?);
        let (row, mut sides) = (&constraints.rows[number], [None; 2]);
        for _ in 0..self.stream.count(1 + domains.total_values())? {
            let (member, multiplier) = (self.member()?, self.stream.real(self.residual.scale.bits)?);
            if multiplier.mantissa == 0 || domains.is_empty() {
                continue;
            }
            ensure!(
                member.is_none() || row.is_linear(),
                "row {number} has products, and takes only a constant"
            );
            let sign = multiplier.mantissa.signum();
            let side =
                sides[usize::from(sign > 0)].get_or_insert_with(|| constraints.side(domains, number, sign));
            let (_, least) = side.ok_or_else(|| format!("row {number} lacks the side for this sign"))?;
            let scaled = |whole| shift_up(times(multiplier.mantissa, whole)?, multiplier.exponent);
            self.residual.subtract(domains, [member, None], scaled(-sign * least)?)?;
            for &([one, other], coefficient) in &row.terms {
                self.residual.subtract(domains, [Some(one), member.or(Some(other))], scaled(coefficient)?)?;
            }
        }
        Ok(())
    }

    /// A weight times `z (z - 1) / 2`, where `z` is a sum of members with whole coefficients.
    pub fn integrality(&mut self) -> Result<()> {
        let weight = self.stream.real(self.residual.scale.bits)?;
        ensure!(weight.mantissa >= 0, "the weight is negative");
        let (weight, mut earlier) = (shift_up(weight.mantissa, weight.exponent)?, Vec::new());
        for _ in 0..self.stream.count(MOST_MEMBERS)? {
            let (member, own) = (self.member()?, self.stream.signed()?);
            let weighed = |whole| bounded(weight.checked_mul(whole));
            self.residual.subtract(self.domains, [member, None], weighed(times(own, own - 1)? / 2)?)?;
            for &(other, theirs) in &earlier {
                self.residual.subtract(self.domains, [member, other], weighed(times(own, theirs)?)?)?;
            }
            earlier.push((member, own));
        }
        Ok(())
    }

    /// A power of two times the squares of some sums of the same members.
    pub fn squares(&mut self) -> Result<()> {
        let (exponent, depth) =
            (self.stream.exponent()? + self.residual.scale.bits, self.stream.count(MOST_SQUARES)?);
        let (mut members, mut columns) = (Vec::new(), Vec::new());
        for _ in 0..self.stream.count(MOST_MEMBERS)? {
            members.push(self.member()?);
            for _ in 0..depth {
                let coefficient = self.stream.signed()?;
                ensure!(coefficient.abs() <= MOST_COEFFICIENT, "a coefficient passes 2^58");
                columns.push(coefficient as i64);
            }
        }
        let column = |place: usize| &columns[place * depth..][..depth];
        for (place, &member) in members.iter().enumerate() {
            for (later, &other) in members.iter().enumerate().skip(place) {
                let products = column(place)
                    .iter()
                    .zip(column(later))
                    .map(|(&a, &b)| Cost::from(a).wrapping_mul(b.into()));
                let sum = products.fold(0, Cost::wrapping_add);
                self.residual.subtract(
                    self.domains,
                    [member, other],
                    shift_up(sum, exponent + i32::from(later > place))?,
                )?;
            }
        }
        Ok(())
    }

    /// Forbids each two values that leave a side of a row out of reach.
    pub fn conflicts(&mut self, constraints: &mut Constraints<'_>) -> Result<()> {
        let (domains, number) = (self.domains, self.stream.below(constraints.rows.len(), "the row")?);
        ensure!(constraints.rows[number].is_linear(), "row {number} has products");
        for sign in [1, -1].into_iter().filter(|_| !domains.is_empty()) {
            let Some(side) = constraints.side(domains, number, sign) else { continue };
            let (row, losses) = (&constraints.rows[number], &mut constraints.losses);
            let room = row.room(domains, side, losses);
            let mut values =
                Vec::from_iter(row.variables.iter().flat_map(|&variable| domains.live_values(variable)));
            values.sort_unstable_by_key(|&value| -losses[value]);
            for (place, &one) in values.iter().enumerate() {
                let others = values[..place].iter().take_while(|&&other| losses[one] + losses[other] > room);
                for &other in others.filter(|&&other| domains.owner(other) != domains.owner(one)) {
                    *self.residual.entry(domains, one, other)? = FORBIDDEN;
                }
            }
        }
        Ok(())
    }
}
