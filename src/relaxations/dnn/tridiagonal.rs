//! Some eigenpairs of a symmetric tridiagonal matrix, by bisection and inverse iteration, a strip of them at once.
//!
//! No vector is made orthogonal to another. The matrix comes in single precision, so noise at that level may part its
//! eigenvalues, and double precision then tells them apart.

use std::ops::Range;

use pulp::Simd;

use crate::base::{Grow, Result, split_mix};

/// The eigenpairs that are found together.
pub(super) const STRIP: usize = 16;
type Lanes = [f64; STRIP];

/// The size of the noise, beside a norm of at most 1.
const NOISE: f64 = 2e-7;
/// Eigenvalues closer to 0 are no more than rounding errors.
const NEGLIGIBLE: f64 = 1e-6;
/// Keeps a minor or a pivot from vanishing.
const TINY: f64 = 1e-20;
/// Bisection ends when an interval is this share of its distance from every other eigenvalue. Each solve then leaves
/// no more than that share of their vectors.
const ISOLATION: f64 = 0.02;
const SOLVES: usize = 3;
const MOST_BISECTIONS: usize = 50;
/// Minors are rescaled after this many rows, before they can underflow.
const RESCALING_ROWS: usize = 8;
/// Smaller entries of a vector would only bring subnormal numbers, which are slow.
const LEAST_ENTRY: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default)]
struct Row {
    diagonal: f64,
    /// The entry before it, and its square.
    before: f64,
    square: f64,
}

#[derive(Debug, Default)]
pub(super) struct Tridiagonal {
    /// Divided by `scale`.
    rows: Vec<Row>,
    scale: f64,
}

/// For each row, the inverse pivots and the entries of a strip of vectors.
#[derive(Debug, Default)]
pub(super) struct Strip {
    pivots: Vec<Lanes>,
    vectors: Vec<Lanes>,
}

impl Strip {
    pub fn bytes(order: usize) -> usize {
        2 * order * size_of::<Lanes>()
    }

    /// Makes room for a matrix of up to this order.
    pub fn reset(&mut self, order: usize) -> Result<()> {
        self.pivots.try_resize(order, [0.0; STRIP])?;
        self.vectors.try_resize(order, [0.0; STRIP])
    }
}

impl Tridiagonal {
    /// Takes each entry of the diagonal and the one before it. False unless all are finite.
    pub fn load(&mut self, entries: &[(f32, f32)]) -> Result<bool> {
        let largest =
            |most: (f32, f32), next: &(f32, f32)| (most.0.max(next.0.abs()), most.1.max(next.1.abs()));
        let (diagonal, before) = entries.iter().fold((f32::MIN_POSITIVE, 0.0), largest);
        self.scale = 1.01 * (f64::from(diagonal) + 2.0 * f64::from(before));
        self.rows.clear();
        self.rows.make_room(entries.len())?;
        self.rows.extend(entries.iter().enumerate().map(|(index, &(diagonal, before))| {
            let before = f64::from(before) / self.scale;
            let diagonal = f64::from(diagonal) / self.scale + NOISE * noise(index);
            Row { diagonal, before, square: (before * before).max(TINY * TINY) }
        }));
        Ok(self.rows.iter().all(|row| (row.diagonal + row.before).is_finite()))
    }

    /// The places, in rising order, of the negative eigenvalues and of the positive ones.
    pub fn sides(&self) -> [Range<usize>; 2] {
        let counts =
            count_once(self, std::array::from_fn(|lane| if lane == 0 { -NEGLIGIBLE } else { NEGLIGIBLE }));
        [0..counts[0] as usize, counts[1] as usize..self.rows.len()]
    }

    /// For each of up to a strip of `places`, writes a column: the eigenvector times the root of the eigenvalue's
    /// magnitude. Returns the work.
    pub fn write_strip(
        &self,
        places: Range<usize>,
        strip: &mut Strip,
        out: &mut [f32],
        stride: usize,
    ) -> usize {
        write_strip(self, places, strip, out, stride)
    }

    /// How many eigenvalues lie below each point: the changes of sign along the leading minors.
    #[inline(always)]
    fn count_below(&self, points: Lanes) -> [u64; STRIP] {
        let (mut minors, mut earlier, mut counts) = ([1.0; STRIP], [0.0; STRIP], [0; STRIP]);
        for rows in self.rows.chunks(RESCALING_ROWS) {
            for row in rows {
                for lane in 0..STRIP {
                    let next: f64 = (row.diagonal - points[lane]) * minors[lane] - row.square * earlier[lane];
                    counts[lane] += (next.to_bits() ^ f64::to_bits(minors[lane])) >> 63;
                    (earlier[lane], minors[lane]) = (minors[lane], next);
                }
            }
            for lane in 0..STRIP {
                let factor = inverse_power(minors[lane].abs() + earlier[lane].abs());
                (earlier[lane], minors[lane]) = (factor * earlier[lane], factor * minors[lane]);
            }
        }
        counts
    }

    /// A point that is far closer to each eigenvalue than to any other, and the bisections that it took.
    #[inline(always)]
    fn isolate(&self, places: &Range<usize>) -> (Lanes, usize) {
        let place = |lane: usize| (places.start + lane).min(places.end - 1) as u64;
        let (mut low, mut high) = ([-1.0; STRIP], [1.0; STRIP]);
        // No other eigenvalue lies between these and the interval.
        let (mut clear_from, mut clear_to) = ([2.0f64; STRIP], [-2.0f64; STRIP]);
        let middles = |low: &Lanes, high: &Lanes| std::array::from_fn(|lane| 0.5 * (low[lane] + high[lane]));
        for bisections in 1..MOST_BISECTIONS {
            let (points, mut is_done) = (middles(&low, &high), true);
            for (lane, count) in self.count_below(points).into_iter().enumerate() {
                let (point, place) = (points[lane], place(lane));
                (low[lane], high[lane]) =
                    if count <= place { (point, high[lane]) } else { (low[lane], point) };
                clear_from[lane] =
                    if count == place { clear_from[lane].min(point) } else { clear_from[lane] };
                clear_to[lane] = if count == place + 1 { clear_to[lane].max(point) } else { clear_to[lane] };
                let distance = (low[lane] - clear_from[lane]).min(clear_to[lane] - high[lane]);
                is_done &= high[lane] - low[lane] < ISOLATION * distance;
            }
            if is_done {
                return (middles(&low, &high), bisections);
            }
        }
        (middles(&low, &high), MOST_BISECTIONS)
    }

    /// Factorises the matrix less each shift, and starts the vectors from noise.
    #[inline(always)]
    fn factorise(&self, shifts: Lanes, strip: &mut Strip) {
        let mut inverses = [0.0; STRIP];
        for (index, row) in self.rows.iter().enumerate() {
            for lane in 0..STRIP {
                let pivot = row.diagonal - shifts[lane] - row.square * inverses[lane];
                inverses[lane] = 1.0 / (pivot + TINY.copysign(pivot));
            }
            (strip.pivots[index], strip.vectors[index]) = (inverses, [noise(!index); STRIP]);
        }
    }

    /// One step of inverse iteration. Returns the squared lengths of the vectors, and their products with the old ones.
    #[inline(always)]
    fn solve(&self, strip: &mut Strip) -> (Lanes, Lanes) {
        let (mut carried, mut squares, mut products) = ([0.0; STRIP], [0.0; STRIP], [0.0; STRIP]);
        for ((row, inverses), entries) in self.rows.iter().zip(&strip.pivots).zip(&mut strip.vectors) {
            for lane in 0..STRIP {
                let rest = entries[lane] - row.before * carried[lane];
                carried[lane] = rest * inverses[lane];
                products[lane] += rest * carried[lane];
            }
            *entries = carried;
        }
        let mut after = 0.0;
        for ((row, inverses), entries) in self.rows.iter().zip(&strip.pivots).zip(&mut strip.vectors).rev() {
            for lane in 0..STRIP {
                carried[lane] = entries[lane] - after * inverses[lane] * carried[lane];
                squares[lane] += carried[lane] * carried[lane];
            }
            (*entries, after) = (carried, row.before);
        }
        (squares, products)
    }
}

#[pulp::with_simd(count_once = crate::kernel::arch())]
#[inline(always)]
fn count_once_with<S: Simd>(_simd: S, matrix: &Tridiagonal, points: Lanes) -> [u64; STRIP] {
    matrix.count_below(points)
}

#[pulp::with_simd(write_strip = crate::kernel::arch())]
#[inline(always)]
fn write_strip_with<'a, S: Simd>(
    _simd: S,
    matrix: &'a Tridiagonal,
    places: Range<usize>,
    strip: &'a mut Strip,
    out: &'a mut [f32],
    stride: usize,
) -> usize {
    let (shifts, bisections) = matrix.isolate(&places);
    matrix.factorise(shifts, strip);
    let (mut squares, mut products) = ([0.0; STRIP], [0.0; STRIP]);
    for _ in 0..SOLVES {
        (squares, products) = matrix.solve(strip);
    }
    let (mut factors, mut least) = ([0.0; STRIP], [0.0; STRIP]);
    for lane in 0..places.len() {
        // The Rayleigh quotient has twice the digits of the vector.
        let eigenvalue = (shifts[lane] + products[lane] / squares[lane]) * matrix.scale;
        (factors[lane], least[lane]) =
            ((eigenvalue.abs() / squares[lane]).sqrt(), LEAST_ENTRY * squares[lane].sqrt());
    }
    for (entries, out) in strip.vectors[..matrix.rows.len()].iter().zip(out.chunks_mut(stride)) {
        for (lane, out) in out[..STRIP].iter_mut().enumerate() {
            let entry = entries[lane] * factors[lane];
            *out = if entries[lane].abs() > least[lane] && entry.is_finite() { entry as f32 } else { 0.0 };
        }
    }
    (matrix.rows.len() + 16) * (3 * bisections + 40)
}

/// A power of two near `1 / number`.
#[inline(always)]
fn inverse_power(number: f64) -> f64 {
    const EXPONENT: u64 = f64::INFINITY.to_bits();
    f64::from_bits((2 * 1f64.to_bits()).wrapping_sub(number.to_bits() & EXPONENT))
}

/// From -1 to 1.
#[inline(always)]
fn noise(index: usize) -> f64 {
    split_mix(index as u64) as i64 as f64 / i64::MAX as f64
}
