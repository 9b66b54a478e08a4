//! Finding violated triangle inequalities: for each two spins, the worst one with an earlier third.
//!
//! With `z` the product of the two, and `x` and `y` their products with the third, the least slack of the four
//! inequalities is `1 - max(|x + y| - z, |x - y| + z)`. That maximum, plus 1, is their *excess*.

use pulp::Simd;

use super::correlations::{Correlations, ONE};
use super::pool::Pools;
use crate::base::{Grow, Result, Watch};
use crate::certify::{Literal, Triangle};
use crate::kernel::Team;

/// A smaller excess is no violation, or within what rounding to bytes can make up.
const LEAST_EXCESS: u8 = 2 * ONE as u8 + 2;
/// Triples of spins in one unit of work.
const TRIPLE_RATE: usize = 40;
/// The second spins in one task.
const TASK_ROWS: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Triangles {
    /// For each two spins, above the diagonal.
    excesses: Vec<u8>,
    /// The later spins that are chosen in one row.
    chosen: Vec<u32>,
}

impl Triangles {
    /// Adds the most violated inequalities, at most `wanted`.
    pub fn separate(
        &mut self,
        correlations: &Correlations,
        wanted: usize,
        pools: &mut Pools,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.excesses.refill(correlations.entries.len(), 0)?;
        self.chosen.try_resize(correlations.stride + 1, 0)?;
        pools.triangles.cuts.make_room(wanted)?;
        let parts = self.excesses.chunks_mut(TASK_ROWS * correlations.stride).zip((0..).step_by(TASK_ROWS));
        if team.share(parts, |(excesses, top)| measure_rows(correlations, top, excesses), watch) {
            find(self, correlations, wanted, pools, watch);
        }
        Ok(())
    }

    /// The least excess that at most `wanted` pairs reach.
    #[inline(always)]
    fn threshold<S: Simd>(&self, simd: S, wanted: usize) -> u8 {
        let (mut low, mut high) = (LEAST_EXCESS, u8::MAX);
        while low < high {
            let (middle, mut count) = (low.midpoint(high), 0);
            for excesses in S::as_simd_u8s(&self.excesses).0.chunks(u8::MAX.into()) {
                let mut counts = simd.splat_u8s(0);
                for &excess in excesses {
                    counts = simd.add_u8s(counts, reaches(simd, excess, middle));
                }
                count += bytemuck::bytes_of(&counts).iter().map(|&count| usize::from(count)).sum::<usize>();
            }
            (low, high) = if count <= wanted { (low, middle) } else { (middle + 1, high) };
        }
        low
    }
}

/// Writes the excesses of the rows from `top` on, and returns the work.
#[pulp::with_simd(measure_rows = crate::kernel::arch())]
#[inline(always)]
fn measure_rows_with<'a, S: Simd>(
    simd: S,
    correlations: &'a Correlations,
    top: usize,
    excesses: &'a mut [u8],
) -> usize {
    let (size, stride, mut work) = (correlations.len(), correlations.stride, 0);
    for (second, excesses) in (top..).zip(excesses.chunks_exact_mut(stride)) {
        if correlations.takes_part(second) {
            measure(simd, correlations, second, excesses);
            work += size + second * (stride - second) / TRIPLE_RATE;
        }
    }
    work
}

#[pulp::with_simd(find = crate::kernel::arch())]
#[inline(always)]
fn find_with<'a, 'w, S: Simd>(
    simd: S,
    triangles: &'a mut Triangles,
    correlations: &'a Correlations,
    wanted: usize,
    pools: &'a mut Pools,
    watch: &'a mut Watch<'w>,
) {
    let (size, stride) = (correlations.len(), correlations.stride);
    // At the top of the range, more than `wanted` can reach it.
    let (least, room) = (triangles.threshold(simd, wanted), pools.triangles.len() + wanted);
    for (second, excesses) in triangles.excesses.chunks_exact(stride).enumerate() {
        let mut count = 0;
        for (third, &excess) in (second as u32..).zip(&excesses[second..size]) {
            triangles.chosen[count] = third;
            count += usize::from(excess >= least);
        }
        for &third in triangles.chosen[..count].iter().take(room - pools.triangles.len()) {
            if let Some(triangle) =
                worst(simd, correlations, second, third as usize, excesses[third as usize])
            {
                pools.triangles.offer(triangle, &mut pools.seen);
            }
        }
    }
    watch.spend(wanted * (15 + size / 16));
}

/// 1 where an excess is at least `least`, which is positive, and else 0.
#[inline(always)]
fn reaches<S: Simd>(simd: S, excess: S::u8s, least: u8) -> S::u8s {
    let below = simd.splat_u8s(least - 1);
    simd.min_u8s(simd.sub_u8s(simd.max_u8s(excess, below), below), simd.splat_u8s(1))
}

/// From the least and the greatest of `x + y`, the same of `x - y`, and `z`.
#[inline(always)]
fn excess<S: Simd>(simd: S, sums: [S::i8s; 2], differences: [S::i8s; 2], both: S::i8s) -> S::u8s {
    let (zero, one) = (simd.splat_i8s(0), simd.splat_i8s(ONE));
    let sum = simd.max_i8s(simd.sub_i8s(zero, sums[0]), sums[1]);
    let difference = simd.max_i8s(simd.sub_i8s(zero, differences[0]), differences[1]);
    simd.max_u8s(
        simd.transmute_u8s_i8s(simd.add_i8s(sum, simd.sub_i8s(one, both))),
        simd.transmute_u8s_i8s(simd.add_i8s(difference, simd.add_i8s(one, both))),
    )
}

/// Writes the excess of `second` with each spin of a later variable.
#[inline(always)]
fn measure<S: Simd>(simd: S, correlations: &Correlations, second: usize, excesses: &mut [u8]) {
    let (own, kin) = (correlations.row(second), &correlations.kin[second]);
    let (rows, stride) = (S::as_simd_i8s(&correlations.entries).0, correlations.stride / S::I8_LANES);
    let chunks = S::as_mut_simd_u8s(excesses).0.iter_mut().zip(S::as_simd_i8s(own).0).enumerate();
    for (chunk, (excesses, &both)) in
        chunks.take(correlations.len().div_ceil(S::I8_LANES)).skip(kin.end / S::I8_LANES)
    {
        let (mut sums, mut differences) = ([simd.splat_i8s(0); 2], [simd.splat_i8s(0); 2]);
        for (first, &x) in own[..kin.start].iter().enumerate() {
            let (x, y) = (simd.splat_i8s(x), rows[first * stride + chunk]);
            let (sum, difference) = (simd.add_i8s(x, y), simd.sub_i8s(x, y));
            sums = [simd.min_i8s(sums[0], sum), simd.max_i8s(sums[1], sum)];
            differences =
                [simd.min_i8s(differences[0], difference), simd.max_i8s(differences[1], difference)];
        }
        *excesses = excess(simd, sums, differences, both);
    }
    excesses[..kin.end].fill(0);
}

/// The inequality on two spins and an earlier one that has the excess `wanted`.
#[inline(always)]
fn worst<S: Simd>(
    simd: S,
    correlations: &Correlations,
    second: usize,
    third: usize,
    wanted: u8,
) -> Option<Triangle> {
    let (xs, ys, mut first) = (correlations.row(second), correlations.row(third), 0);
    for (&x, &y) in S::as_simd_i8s(xs).0.iter().zip(S::as_simd_i8s(ys).0) {
        let excess =
            excess(simd, [simd.add_i8s(x, y); 2], [simd.sub_i8s(x, y); 2], simd.splat_i8s(xs[third]));
        let lane = crate::kernel::vector::first_nonzero::<S>(reaches(simd, excess, wanted));
        first += lane;
        if lane < S::I8_LANES {
            break;
        }
    }
    (first < correlations.kin[second].start).then(|| {
        let [x, y, both] = [xs[first], ys[first], xs[third]].map(i32::from);
        let differ = (x - y).abs() + both > (x + y).abs() - both;
        let negated = if differ { x > y } else { x + y > 0 };
        Triangle::new([
            Literal::new(first, false),
            Literal::new(second, negated),
            Literal::new(third, negated != differ),
        ])
    })
}
