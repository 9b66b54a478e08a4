//! Adding costs with no rounding, whatever their sizes.

use crate::base::Cost;
use crate::base::{power_of_two, two_sum};

/// The exact sum of any costs. Those that forbid are only counted, so that any term can be taken out again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sum {
    high: f64,
    low: f64,
    /// What the two doubles could not hold. Most sums have none.
    spill: Option<FixedPoint>,
    forbidden: isize,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, cost: Cost) {
        self.add_signed(cost, 1);
    }

    #[inline]
    pub fn subtract(&mut self, cost: Cost) {
        self.add_signed(cost, -1);
    }

    #[inline]
    pub fn add_sum(&mut self, other: &Self) {
        self.forbidden += other.forbidden;
        if other.spill.is_some() {
            Self { forbidden: 0, ..other.clone() }.terms().for_each(|term| self.add(term));
        } else {
            self.add_double(other.high);
            self.add_double(other.low);
        }
    }

    pub fn plus(mut self, costs: impl IntoIterator<Item = Cost>) -> Self {
        costs.into_iter().for_each(|cost| self.add(cost));
        self
    }

    pub fn minus(mut self, costs: impl IntoIterator<Item = Cost>) -> Self {
        costs.into_iter().for_each(|cost| self.subtract(cost));
        self
    }

    /// The sum, rounded down to 106 bits. Its [`Cost::to_f64`] is the double nearest to the exact sum.
    pub fn cost(&self) -> Cost {
        if self.forbidden > 0 {
            return Cost::FORBIDDEN;
        }
        let Some(mut rest) = self.spill.clone() else { return Cost::sum(self.high, self.low) };
        rest.add(self.high);
        rest.add(self.low);
        let [high, low, lowest] = [(); 3].map(|()| rest.take_nearest());
        Cost::from_parts(high, if lowest < 0.0 { low.next_down() } else { low })
    }

    /// A few costs that add up to exactly this sum: [`Sum::cost`], and then what that leaves out.
    pub fn terms(mut self) -> impl Iterator<Item = Cost> {
        std::iter::from_fn(move || self.take_term())
    }

    /// Takes the next of those out of the sum.
    #[inline]
    pub fn take_term(&mut self) -> Option<Cost> {
        let term = Some(self.cost()).filter(|&term| term != Cost::ZERO)?;
        if term.is_finite() {
            self.subtract(term)
        } else {
            *self = Self::default()
        }
        Some(term)
    }

    #[inline]
    fn add_signed(&mut self, cost: Cost, sign: i8) {
        let (high, low) = cost.parts();
        if !cost.is_finite() {
            self.forbidden += isize::from(sign);
            return;
        }
        self.add_double(f64::from(sign) * high);
        if low != 0.0 {
            self.add_double(f64::from(sign) * low);
        }
    }

    #[inline]
    fn add_double(&mut self, term: f64) {
        let (high, error) = two_sum(self.high, term);
        let (low, lost) = two_sum(self.low, error);
        (self.high, self.low) = (high, low);
        if lost != 0.0 {
            self.spill.get_or_insert(FixedPoint::ZERO).add(lost);
        }
    }
}

impl FromIterator<Cost> for Sum {
    fn from_iter<I: IntoIterator<Item = Cost>>(costs: I) -> Self {
        Self::default().plus(costs)
    }
}

const DIGIT_BITS: usize = 32;
const DIGIT_MASK: i64 = (1 << DIGIT_BITS) - 1;
/// The least positive double is 2 to the minus this.
const FRACTION_BITS: i32 = 1074;
/// Enough for every double, with a digit to spare for the sign.
const DIGITS: usize = (FRACTION_BITS as usize + 1024).div_ceil(DIGIT_BITS) + 1;

/// A multiple of the least positive double, in base 2^32 with the lowest digit first. Carries wait in the upper
/// half of each digit.
#[derive(Clone, Debug)]
struct FixedPoint {
    digits: [i64; DIGITS],
    /// Additions since the last carry.
    pending: u32,
}

impl FixedPoint {
    const ZERO: Self = Self { digits: [0; DIGITS], pending: 0 };
    /// Twice this many additions could overflow a digit.
    const MOST_PENDING: u32 = 1 << 30;

    fn add(&mut self, term: f64) {
        let (exponent, fraction) = (term.abs().to_bits() >> 52, term.to_bits() & ((1 << 52) - 1));
        let (mantissa, shift) =
            if exponent == 0 { (fraction, 0) } else { (fraction | 1 << 52, exponent as usize - 1) };
        let mut rest = u128::from(mantissa) << (shift % DIGIT_BITS);
        for digit in &mut self.digits[shift / DIGIT_BITS..][..3] {
            *digit += (rest as i64 & DIGIT_MASK) * if term < 0.0 { -1 } else { 1 };
            rest >>= DIGIT_BITS;
        }
        self.pending += 1;
        if self.pending == Self::MOST_PENDING {
            self.carry();
        }
    }

    /// Leaves every digit from 0 to 2^32 - 1, but for the highest, which holds the sign.
    fn carry(&mut self) {
        for place in 1..DIGITS {
            self.digits[place] += self.digits[place - 1] >> DIGIT_BITS;
            self.digits[place - 1] &= DIGIT_MASK;
        }
        self.pending = 0;
    }

    /// Subtracts the nearest double, and returns it.
    fn take_nearest(&mut self) -> f64 {
        self.carry();
        let nearest = if self.digits[DIGITS - 1] < 0 {
            let mut magnitude = Self { digits: self.digits.map(|digit| -digit), pending: 0 };
            magnitude.carry();
            -magnitude.nearest()
        } else {
            self.nearest()
        };
        self.add(-nearest);
        nearest
    }

    /// For a number from 0 up, with no carry pending.
    fn nearest(&self) -> f64 {
        let Some(top) = self.digits.iter().rposition(|&digit| digit != 0) else { return 0.0 };
        // Three digits hold over 64 bits, so all that lies below them can only break a tie.
        let (below, leading) = self.digits[..=top].split_at(top.saturating_sub(2));
        let bits = leading.iter().rfold(0, |bits, &digit| bits << DIGIT_BITS | digit as u128);
        let rounded = (bits | u128::from(below.iter().any(|&digit| digit != 0))) as f64;
        // Both products are exact: a number that needed rounding is not subnormal.
        let exponent = (below.len() * DIGIT_BITS) as i32 - FRACTION_BITS;
        rounded * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use num_traits::Signed;
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn exact(terms: impl IntoIterator<Item = f64>) -> BigRational {
        terms.into_iter().map(|term| BigRational::from_float(term).unwrap()).sum()
    }

    fn sum(terms: &[f64]) -> Sum {
        terms.iter().map(|&term| term.into()).collect()
    }

    #[test]
    fn a_sum_is_the_nearest_double_and_a_rest_that_rounds_down() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        for _ in 0..1000 {
            let (lowest, spread) =
                (random.random_range(0..=1) * 800, [3, 120, 1100][random.random_range(0..3)]);
            let mut draw = || {
                let fraction = random.random::<u64>() >> 12 << random.random_range(0..60) & ((1 << 52) - 1);
                f64::from_bits(
                    random.random::<u64>() << 63 | (lowest + random.random_range(0..spread)) << 52 | fraction,
                )
            };
            let cancelled = [(); 3].map(|()| draw());
            let mut terms = [[(); 3].map(|()| draw()), cancelled, cancelled.map(|term| -term)].concat();
            terms.shuffle(&mut random);
            let ((high, low), total) = (sum(&terms).cost().parts(), exact(terms.clone()));
            let error = |double: f64| (exact([double]) - &total).abs();
            assert!(error(high) <= error(high.next_up()).min(error(high.next_down())), "{terms:?}");
            assert!(exact([high, low]) <= total && total < exact([high, low.next_up()]), "{terms:?}");
            assert_eq!(exact(sum(&terms).terms().flat_map(|term| <[f64; 2]>::from(term.parts()))), total);
        }
    }

    #[test]
    fn the_least_term_breaks_a_tie() {
        let half_step = 0.5 * f64::EPSILON;
        assert_eq!(sum(&[1.0, half_step, 5e-324]).cost().to_f64(), 1.0f64.next_up());
        assert_eq!(sum(&[1.0, half_step, -5e-324]).cost().to_f64(), 1.0);
        assert_eq!(sum(&[-1.0, -half_step, -5e-324]).cost().to_f64(), (-1.0f64).next_down());
    }

    #[test]
    fn a_forbidden_term_can_be_taken_out_again() {
        let forbidden = sum(&[2.0, f64::INFINITY]);
        assert_eq!(forbidden.clone().terms().collect::<Vec<_>>(), [Cost::FORBIDDEN]);
        assert_eq!(forbidden.minus([Cost::FORBIDDEN]).cost(), 2.into());
    }
}
