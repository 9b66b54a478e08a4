//! Finding violated inequalities on more than three values, by short tabu searches.
//!
//! An inequality is violated if its signed spins and its multiple of `v0` add up to a vector shorter than 1. The square
//! of that length is the sum's variance plus its squared mean, and the best multiple keeps the mean within ±1. A move
//! adds or removes one spin, and all are priced at once.

use pulp::Simd;

use super::correlations::Correlations;
use super::gram::Gram;
use super::pool::Pools;
use crate::base::{Grow, Random, Result, Watch};
use crate::certify::{Hypermetric, Literal, MOST_LITERALS};
use crate::kernel::vector::{add_scaled, combine, lanes};
use crate::kernel::{Aligned, Matrix, Real};

/// A spin's index rides in the low bits of its price, so there are fewer than this.
pub(crate) const MOST_SPINS: usize = 1 << 12;
const INDEX_MASK: u32 = MOST_SPINS as u32 - 1;
/// The price of a spin that may not join. No true one comes near.
const BARRED: f32 = 1e4;
/// Of five walks, two start from a wider inequality with a positive multiplier, one from such a triangle, and two from
/// random pairs.
const STARTS: u64 = 5;

/// How hard one separation looks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// The walks for each spin, and the moves of each.
    walks: f32,
    moves: usize,
    /// An inequality has at most this many spins, and its square is under `limit`.
    literals: usize,
    limit: f32,
}

impl Reach {
    /// With a cutoff. Longer walks save more nodes, but no time.
    pub const NEAR: Self = Self { walks: 0.75, moves: 3, literals: 5, limit: 0.8 };
    /// For the best bound.
    pub const FAR: Self = Self { walks: 1.0, moves: 12, literals: MOST_LITERALS, limit: 0.96 };
}

#[derive(Debug, Default)]
pub(super) struct Walk {
    /// The spins but `v0`.
    size: usize,
    covariances: Matrix,
    /// For each spin, its mean and its index.
    means: Aligned<f32>,
    indices: Aligned<f32>,
    /// Its variance, or `BARRED` if it is in no walk.
    usual_prices: Aligned<f32>,
    /// The same, but also `BARRED` if it may not join the sum now.
    prices: Aligned<f32>,
    /// Its covariance with the sum.
    sum_covariances: Aligned<f32>,
}

/// A sum of signed spins, the newest last, and the best multiple of `v0`.
#[derive(Clone, Copy)]
struct Sum {
    members: [Literal; MOST_LITERALS],
    len: usize,
    mean: f32,
    variance: f32,
}

impl Walk {
    pub fn separate(
        &mut self,
        gram: &Gram,
        correlations: &Correlations,
        reach: Reach,
        pools: &mut Pools,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.size = gram.size - 1;
        self.covariances.reset(self.size, self.size)?;
        for array in [
            &mut self.means,
            &mut self.indices,
            &mut self.usual_prices,
            &mut self.prices,
            &mut self.sum_covariances,
        ] {
            array.reset(self.size)?;
        }
        self.usual_prices.fill(BARRED);
        for (spin, &mean) in gram.means()[..self.size].iter().enumerate() {
            (self.means[spin], self.indices[spin]) = (mean, f32::from_bits(spin as u32));
            if correlations.takes_part(spin) {
                self.usual_prices[spin] = 1.0 - mean * mean;
            }
        }
        self.prices.copy_from_slice(&self.usual_prices);
        let known = pools.others.len();
        pools.others.cuts.make_room(self.size)?;
        find(self, &gram.products, reach, pools, watch);
        // A step is quicker if it can predict their lengths.
        pools.others.cuts[known..].sort_unstable_by_key(|cut| cut.inequality.len);
        Ok(())
    }

    /// The mean and the variance of the sum with one more signed spin.
    #[inline(always)]
    fn after(&self, sum: &Sum, spin: Literal) -> (f32, f32) {
        let own = spin.sign() * self.means[spin.index()];
        let (mean, covariance) = (sum.mean + own, spin.sign() * self.sum_covariances[spin.index()]);
        (mean - 1f32.copysign(mean), sum.variance + 2.0 * covariance + (1.0 - own * own))
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, sum: &mut Sum, spin: Literal) {
        (sum.mean, sum.variance) = self.after(sum, spin);
        add_scaled(simd, &mut self.sum_covariances, spin.sign(), self.covariances.row(spin.index()));
    }

    #[inline(always)]
    fn join<S: Simd>(&mut self, simd: S, sum: &mut Sum, spin: Literal) {
        self.add(simd, sum, spin);
        (sum.members[sum.len], self.prices[spin.index()]) = (spin, BARRED);
        sum.len += 1;
    }

    /// The spin that would leave the least square, and that square.
    #[inline(always)]
    fn best_newcomer<S: Simd>(&self, simd: S, sum: &Sum) -> (Literal, f32) {
        let (mean, one, two) = (simd.splat_f32s(sum.mean), simd.splat_f32s(1.0), simd.splat_f32s(-2.0));
        let (sign, high) = (simd.splat_f32s(-0.0), simd.splat_f32s(f32::from_bits(!INDEX_MASK)));
        // The extra 1 keeps the keys away from zero, where their indices would make them subnormal.
        let (base, mut least) = (simd.splat_f32s(sum.variance + 1.0), simd.splat_f32s(f32::MAX));
        let spins = lanes::<S>(&self.sum_covariances).iter().zip(lanes::<S>(&self.means));
        for ((&covariance, &own), (&price, &index)) in
            spins.zip(lanes::<S>(&self.prices).iter().zip(lanes::<S>(&self.indices)))
        {
            // It joins with the sign that opposes the sum.
            let moved = simd.sub_f32s(mean, simd.xor_f32s(own, simd.and_f32s(covariance, sign)));
            let centred = simd.sub_f32s(one, simd.abs_f32s(moved));
            let variance = simd.mul_add_e_f32s(two, simd.abs_f32s(covariance), simd.add_f32s(base, price));
            let square = simd.mul_add_e_f32s(centred, centred, variance);
            least = simd.min_f32s(least, simd.or_f32s(simd.and_f32s(square, high), index));
        }
        let least = simd.reduce_min_f32s(least);
        let spin = ((least.to_bits() & INDEX_MASK) as usize).min(self.size - 1);
        (Literal::new(spin, self.sum_covariances[spin].is_sign_positive()), least - 1.0)
    }

    /// The best violated sum of over three spins on a walk from `start`.
    #[inline(always)]
    fn walk<S: Simd>(&mut self, simd: S, start: &[Literal], mut reach: Reach) -> Option<Sum> {
        let mut sum = Sum { members: [start[0]; MOST_LITERALS], len: 0, mean: 1.0, variance: 0.0 };
        self.sum_covariances.fill(0.0);
        for &spin in start {
            if spin.index() < self.size {
                self.join(simd, &mut sum, spin);
            }
        }
        // The last to join may not leave, nor the last to leave come back.
        let (mut best, mut kept, mut left) = (None, 0, None);
        for _ in 0..reach.moves {
            let (newcomer, mut least) =
                if sum.len < reach.literals { self.best_newcomer(simd, &sum) } else { (start[0], BARRED) };
            let mut leaver = usize::MAX;
            for (at, member) in sum.members[..if sum.len > 3 { sum.len - kept } else { 0 }].iter().enumerate()
            {
                let (mean, variance) = self.after(&sum, member.negated_if(true));
                let square = mean * mean + variance;
                (least, leaver) =
                    std::hint::select_unpredictable(square < least, (square, at), (least, leaver));
            }
            if leaver < sum.len {
                let spin = sum.members[leaver];
                self.add(simd, &mut sum, spin.negated_if(true));
                sum.len -= 1;
                (leaver..sum.len).for_each(|at| sum.members[at] = sum.members[at + 1]);
                self.free(left.replace(spin));
            } else if least < 0.5 * BARRED {
                self.join(simd, &mut sum, newcomer);
                kept = 1;
            } else {
                break;
            }
            let square = sum.mean * sum.mean + sum.variance;
            if square < reach.limit && sum.len > 3 {
                (best, reach.limit) = (Some(sum), square);
            }
        }
        self.free(sum.members[..sum.len].iter().copied().chain(left));
        best
    }

    #[inline(always)]
    fn free(&mut self, spins: impl IntoIterator<Item = Literal>) {
        spins.into_iter().for_each(|spin| self.prices[spin.index()] = self.usual_prices[spin.index()]);
    }

    fn spell(&self, Sum { mut members, len, mean, .. }: Sum) -> Hypermetric {
        members[..len].sort_unstable();
        let multiple =
            mean - members[..len].iter().map(|spin| spin.sign() * self.means[spin.index()]).sum::<f32>();
        Hypermetric {
            literals: members,
            len: len as u8,
            constant: (0.5 * (multiple + 1.0 - len as f32)).round() as i8,
        }
    }
}

#[pulp::with_simd(find = crate::kernel::arch())]
#[inline(always)]
fn find_with<'a, 'w, S: Simd>(
    simd: S,
    walk: &'a mut Walk,
    gram: &'a Matrix,
    reach: Reach,
    pools: &'a mut Pools,
    watch: &'a mut Watch<'w>,
) {
    let (size, known, mut random) = (walk.size, pools.others.len(), Random::new(pools.round));
    for spin in 0..size {
        let from = spin / f32::LINE * f32::LINE;
        let row = &mut walk.covariances.row_mut(spin)[from..];
        combine(simd, row, 1.0, &gram.row(spin)[from..], -walk.means[spin], &walk.means[from..]);
    }
    walk.covariances.mirror(0..size, size);
    for index in 0..(reach.walks * (size - 1) as f32) as u64 {
        let pair;
        let start = match index % STARTS {
            0 | 1 if known > 0 => pools.others.cuts[random.below(known)].inequality.literals(),
            0..3 if pools.triangles.len() > 0 => {
                pools.triangles.cuts[random.below(pools.triangles.len())].inequality.literals()
            }
            _ => {
                let (first, step) = (random.below(size), 1 + random.below(size - 1));
                pair =
                    [Literal::new(first, false), Literal::new((first + step) % size, random.below(2) == 0)];
                &pair
            }
        };
        if let Some(sum) = walk.walk(simd, start, reach) {
            pools.others.offer(walk.spell(sum), &mut pools.seen);
        }
        if watch.spend((2 + reach.moves) * (20 + size / 5)) {
            break;
        }
    }
}
