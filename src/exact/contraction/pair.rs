//! The contraction of two tensors: each cell of the result is a least sum of a cell of each.
//!
//! The lowest bits of the larger tensor are *lanes*, whose cells form a *run* that SIMD instructions take whole. The result
//! has the lanes that it keeps as its own lowest bits, so no tensor is ever transposed.

use std::fmt::Debug;
use std::ops::Add;

use crate::base::{Grow, Result, Watch, power_of_two};

const LANE_BITS: usize = 7;
const RUN: usize = 1 << LANE_BITS;
/// A block has up to this many summed bits, so that its runs of the larger tensor stay in the first cache, and up to
/// the second number of bits in all, so that those of the smaller stay in the second.
const BLOCK_BITS: (usize, usize) = (6, 10);
/// The copies of a block have at most this many cells.
pub(super) const BLOCK_CELLS: usize = 2 * (RUN << BLOCK_BITS.1);
/// Writing a cell of the result takes as long as this many sums, and a unit of work makes sums of this many bytes.
const WRITE_SUMS: f64 = 16.0;
const WORK_BYTES: f64 = 64.0;

/// Of 2, up to a bound past which all sizes are alike.
#[inline(always)]
pub(super) fn power(bits: u32) -> f64 {
    power_of_two(bits.min(512) as i32)
}

/// The work for each byte of a cell, if the two tensors have `span` bits between them, and the result has `rank`.
#[inline(always)]
pub(super) fn work(span: u32, rank: u32) -> f64 {
    (power(span) + WRITE_SUMS * power(rank)) * (1.0 / WORK_BYTES)
}

pub(super) trait Cell:
    Copy + Ord + Debug + Default + Add<Output = Self> + Into<u64> + TryFrom<u64>
{
}

impl<T: Copy + Ord + Debug + Default + Add<Output = T> + Into<u64> + TryFrom<u64>> Cell for T {}

/// What one bit does to the place in each tensor. It is 0 where a tensor lacks the bit.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Axis {
    pub large: usize,
    pub small: usize,
    pub result: usize,
}

/// The places of all the ways to set some axes, of which the first changes fastest.
#[inline(always)]
pub(super) fn places(axes: &[Axis]) -> impl Iterator<Item = Axis> {
    (0..1usize << axes.len()).scan(Axis::default(), |place, count| {
        for axis in axes.iter().take(if count == 0 { 0 } else { count.trailing_zeros() as usize + 1 }) {
            place.large ^= axis.large;
            place.small ^= axis.small;
            place.result ^= axis.result;
        }
        Some(*place)
    })
}

/// How many of a tensor's bits are lanes.
pub(super) fn lanes(rank: usize) -> usize {
    if rank < LANE_BITS { 0 } else { LANE_BITS }
}

/// The axes of a pair, by the loop that each belongs to.
#[derive(Debug, Default)]
struct Loops {
    lanes: Vec<Axis>,
    /// In a block: those that are summed, those of the smaller tensor alone, and those of the larger alone.
    summed: Vec<Axis>,
    columns: Vec<Axis>,
    rows: Vec<Axis>,
    /// Between blocks: those that are summed, and the others.
    layers: Vec<Axis>,
    batches: Vec<Axis>,
}

#[derive(Debug, Default)]
pub(super) struct Pair<T> {
    loops: Loops,
    /// The places along the first three of those.
    tables: [Vec<Axis>; 3],
    /// Copies of a block's cells in the order of their use, since strides that are powers of two collide in the cache.
    large: Vec<T>,
    small: Vec<T>,
}

impl<T: Cell> Pair<T> {
    /// The `axes` start with those of the larger tensor, from its lowest bit up. No cell passes `cap`, and none of the
    /// result will. False if `watch` stops.
    pub fn contract(
        &mut self,
        axes: &[Axis],
        (large, small, result): (&[T], &[T], &mut [T]),
        cap: T,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.sort(axes, lanes(large.len().ilog2() as usize))?;
        let (tensors, lanes) = ((large, small, result), &self.loops.lanes);
        let (has_lanes, are_shared) = (!lanes.is_empty(), lanes.iter().any(|lane| lane.small != 0));
        Ok(crate::kernel::arch().dispatch(
            #[inline(always)]
            || match (has_lanes, are_shared) {
                (false, _) => self.run::<1, 1>(tensors, cap, watch),
                (true, false) => self.run::<RUN, 1>(tensors, cap, watch),
                (true, true) => self.run::<RUN, RUN>(tensors, cap, watch),
            },
        ))
    }

    fn sort(&mut self, axes: &[Axis], lane_count: usize) -> Result<()> {
        let Loops { lanes, summed, columns, rows, layers, batches } = &mut self.loops;
        [&mut *lanes, summed, columns, rows, layers, batches].into_iter().for_each(Vec::clear);
        for &axis in axes {
            let list = match axis {
                _ if lanes.len() < lane_count => &mut *lanes,
                Axis { result: 0, .. } if summed.len() < BLOCK_BITS.0 && columns.is_empty() => &mut *summed,
                Axis { result: 0, .. } => &mut *layers,
                Axis { small: 0, .. } => &mut *rows,
                Axis { large: 0, .. } if summed.len() + columns.len() < BLOCK_BITS.1 => &mut *columns,
                _ => &mut *batches,
            };
            list.try_push(axis)?;
        }
        for (table, axes) in self.tables.iter_mut().zip([&*lanes, summed, columns]) {
            table.clear();
            table.make_room(1 << axes.len())?;
            table.extend(places(axes));
        }
        self.large.try_resize(self.large.len().max(RUN << summed.len()), T::default())?;
        self.small.try_resize(self.small.len().max(RUN << (summed.len() + columns.len())), T::default())
    }

    /// A run has `LONG` cells of the larger tensor, and `SHORT` of the smaller.
    #[inline(always)]
    fn run<const LONG: usize, const SHORT: usize>(
        &mut self,
        (large, small, result): (&[T], &[T], &mut [T]),
        cap: T,
        watch: &mut Watch<'_>,
    ) -> bool {
        let Self { loops, tables: [lanes, summed, columns], .. } = self;
        let longs = &mut self.large.as_chunks_mut::<LONG>().0[..summed.len()];
        let shorts = &mut self.small.as_chunks_mut::<SHORT>().0[..summed.len() * columns.len()];
        let folded = (0..loops.lanes.len()).filter(|&lane| loops.lanes[lane].result == 0);
        let folded = folded.fold(0usize, |mask, lane| mask | 1 << lane);
        let (kept, span) = (LONG >> folded.count_ones(), (LONG.max(RUN / 4) * shorts.len()).ilog2());
        let row_work = (work(span, (LONG * columns.len()).ilog2()) * size_of::<T>() as f64) as usize;
        for batch in places(&loops.batches) {
            for (depth, layer) in places(&loops.layers).enumerate() {
                for (own, column) in shorts.chunks_exact_mut(summed.len()).zip(&*columns) {
                    for (short, term) in own.iter_mut().zip(&*summed) {
                        let cells = &small[batch.small + layer.small + column.small + term.small..];
                        short.iter_mut().zip(&*lanes).for_each(|(cell, lane)| *cell = cells[lane.small]);
                    }
                }
                watch.spend(SHORT * shorts.len());
                for row in places(&loops.rows) {
                    for (long, term) in longs.iter_mut().zip(&*summed) {
                        long.copy_from_slice(
                            &large[batch.large + layer.large + row.large + term.large..][..LONG],
                        );
                    }
                    for (own, column) in shorts.chunks_exact(summed.len()).zip(&*columns) {
                        let least = least_sums(longs, own, cap);
                        let cells = &mut result[batch.result + row.result + column.result..];
                        match folded {
                            0 => store(&mut cells[..LONG], &least, depth > 0),
                            _ => store(&mut cells[..kept], &fold(least, folded)[..kept], depth > 0),
                        }
                    }
                    if watch.spend(row_work) {
                        return false;
                    }
                }
            }
        }
        true
    }
}

#[inline(always)]
fn least_sums<T: Cell, const LONG: usize, const SHORT: usize>(
    longs: &[[T; LONG]],
    shorts: &[[T; SHORT]],
    cap: T,
) -> [T; LONG] {
    let mut least = [cap; LONG];
    for (long, short) in longs.iter().zip(shorts) {
        for lane in 0..LONG {
            least[lane] = least[lane].min(long[lane] + short[lane % SHORT]);
        }
    }
    least
}

#[inline(always)]
fn store<T: Cell>(cells: &mut [T], new: &[T], is_written: bool) {
    if is_written {
        cells.iter_mut().zip(new).for_each(|(cell, &new)| *cell = new.min(*cell));
    } else {
        cells.copy_from_slice(new);
    }
}

/// Takes the least along each of the lanes in a `mask`. What is left comes first.
#[inline(always)]
fn fold<T: Cell, const LONG: usize>(mut run: [T; LONG], mut mask: usize) -> [T; LONG] {
    while let Some(lane) = mask.checked_ilog2() {
        mask ^= 1 << lane;
        // A constant stride lets the compiler use shuffles.
        match lane {
            0 => halve::<T, LONG, 1>(&mut run),
            1 => halve::<T, LONG, 2>(&mut run),
            2 => halve::<T, LONG, 4>(&mut run),
            3 => halve::<T, LONG, 8>(&mut run),
            4 => halve::<T, LONG, 16>(&mut run),
            5 => halve::<T, LONG, 32>(&mut run),
            _ => halve::<T, LONG, 64>(&mut run),
        }
    }
    run
}

#[inline(always)]
fn halve<T: Cell, const LONG: usize, const STRIDE: usize>(run: &mut [T; LONG]) {
    let whole = *run;
    let pairs = whole.as_chunks::<STRIDE>().0.as_chunks::<2>().0;
    for (least, [low, high]) in run.as_chunks_mut::<STRIDE>().0.iter_mut().zip(pairs) {
        for lane in 0..STRIDE {
            least[lane] = low[lane].min(high[lane]);
        }
    }
}
