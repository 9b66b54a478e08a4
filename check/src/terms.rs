//! The terms that a dual subtracts. None is negative on a feasible assignment of the case.
//!
//! No value or product of two is negative either, so what is subtracted from each may be rounded up.

use crate::Result;
use crate::cases::Cases;
use crate::number::{Cost, FORBIDDEN, bounded, shift_up};
use crate::stream::Stream;

/// With so few squares in a step, and no larger coefficients, their sums fit 128 bits.
const MOST_SQUARES: usize = 128;
const MOST_COEFFICIENT: Cost = 1 << 58;
const MOST_MEMBERS: usize = 1 << 16;

fn times(one: Cost, other: Cost) -> Result<Cost> {
    one.checked_mul(other).ok_or_else(|| "a product passes 128 bits".into())
}

impl Cases {
    /// A value, or `None` for the constant 1.
    fn member(&self, stream: &mut Stream<'_>) -> Result<Option<usize>> {
        Ok(stream.below(1 + self.domains.total_values(), "a member")?.checked_sub(1))
    }

    fn subtract(&mut self, members: [Option<usize>; 2], cost: Result<Cost>) -> Result<()> {
        self.residual.subtract(&self.domains, members, cost?)
    }

    /// Members times a row less one of its sides: the lower for a positive multiplier, and else the upper.
    pub fn multiples(&mut self, stream: &mut Stream<'_>) -> Result<()> {
        let (number, mut sides) = (stream.below(self.constraints.rows.len(), "the row")?, [None; 2]);
        for _ in 0..stream.count(1 + self.domains.total_values())? {
            let (member, (mantissa, exponent)) = (self.member(stream)?, stream.real(self.residual.bits)?);
            let Self { domains, constraints, residual, .. } = self;
            let (row, sign) = (&constraints.rows[number], mantissa.signum());
            ensure!(member.is_none() || row.is_linear(), "row {number} has products");
            if sign != 0 && !domains.is_empty() {
                let side = &mut sides[usize::from(sign > 0)];
                *side = side.or_else(|| constraints.side(domains, number, sign));
                let (_, least) = side.ok_or("the row lacks the side for this sign")?;
                let scaled = |whole| shift_up(times(mantissa, whole)?, exponent);
                residual.subtract(domains, [member, None], scaled(-sign * least)?)?;
                for &([one, other], coefficient) in &row.terms {
                    residual.subtract(domains, [Some(one), member.or(Some(other))], scaled(coefficient)?)?;
                }
            }
        }
        Ok(())
    }

    /// A weight times `z (z - 1) / 2`, where `z` is a sum of members with whole coefficients.
    pub fn integrality(&mut self, stream: &mut Stream<'_>) -> Result<()> {
        let (mantissa, exponent) = stream.real(self.residual.bits)?;
        ensure!(mantissa >= 0, "the weight is negative");
        let (weight, mut earlier) = (shift_up(mantissa, exponent)?, Vec::new());
        for _ in 0..stream.count(MOST_MEMBERS)? {
            let (member, own) = (self.member(stream)?, stream.signed()?);
            self.subtract([member, None], bounded(weight.checked_mul(times(own, own - 1)? / 2)))?;
            for &(other, theirs) in &earlier {
                self.subtract([member, other], bounded(weight.checked_mul(times(own, theirs)?)))?;
            }
            earlier.push((member, own));
        }
        Ok(())
    }

    /// A power of two times the squares of some sums of the same members.
    pub fn squares(&mut self, stream: &mut Stream<'_>) -> Result<()> {
        let (exponent, depth) = (stream.exponent()? + self.residual.bits, stream.count(MOST_SQUARES)?);
        let (mut members, mut columns) = (Vec::new(), Vec::new());
        for place in 0..stream.count(MOST_MEMBERS)? {
            members.push(self.member(stream)?);
            for _ in 0..depth {
                let coefficient = stream.signed()?;
                ensure!(coefficient.abs() <= MOST_COEFFICIENT, "a coefficient passes 2^58");
                columns.push(coefficient as i64);
            }
            for (earlier, &other) in members.iter().enumerate() {
                let pairs = columns[place * depth..].iter().zip(&columns[earlier * depth..]);
                let sum = pairs.map(|(&a, &b)| Cost::from(a) * Cost::from(b)).sum();
                self.subtract([members[place], other], shift_up(sum, exponent + i32::from(earlier < place)))?;
            }
        }
        Ok(())
    }

    /// Forbids each two values that leave a side of a row out of reach.
    pub fn conflicts(&mut self, stream: &mut Stream<'_>) -> Result<()> {
        let Self { domains, constraints, residual, .. } = self;
        let number = stream.below(constraints.rows.len(), "the row")?;
        ensure!(constraints.rows[number].is_linear(), "row {number} has products, which make no conflicts");
        for side in [1, -1].map(|sign| constraints.side(domains, number, sign)).into_iter().flatten() {
            let (row, losses) = (&constraints.rows[number], &mut constraints.losses);
            let room = row.room(domains, side, losses);
            let mut values = Vec::from_iter(row.variables.iter().flat_map(|&own| domains.live_values(own)));
            values.sort_unstable_by_key(|&value| -losses[value]);
            for (place, &one) in values.iter().enumerate() {
                let others = values[..place].iter().take_while(|&&other| losses[one] + losses[other] > room);
                for &other in others.filter(|&&other| domains.owner(other) != domains.owner(one)) {
                    *residual.entry(domains, one, other)? = FORBIDDEN;
                }
            }
        }
        Ok(())
    }
}
