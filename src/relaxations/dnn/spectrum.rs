//! The positive or the negative part of a symmetric matrix.
//!
//! A library's solver finds every eigenvector, allocates, and cannot be stopped. This one finds those of one sign. It
//! reflects the matrix to a tridiagonal one, from the last row up, and takes the eigenvectors of that back.

use pulp::Simd;

use super::reflections::{Reflections, make_normal};
use super::tridiagonal::{STRIP, Tridiagonal};
use crate::base::{Grow, Result, Watch};
use crate::kernel::vector::{add_scaled, copy, dot, lanes, lanes_mut};
use crate::kernel::{Matrix, Real};

/// The reflections that take the eigenvectors back at once.
const BLOCK: usize = 24;
/// The rows that one pass updates together.
const GROUP: usize = 4;
/// A row with a smaller squared length counts as zero. Its squares would be subnormal.
const LEAST_SQUARE: f32 = 1e-24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Negative,
    Positive,
}

#[derive(Debug, Default)]
pub(super) struct Spectrum {
    order: usize,
    /// What is still to be reduced. Only the lower triangle and the blocks on the diagonal are kept up.
    rest: Matrix,
    /// One for each row, which clears all but the last of its entries before the diagonal.
    reflections: Reflections,
    /// With the normal `y`, a reflection subtracts `yᵀw + wᵀy`. These are the `w` of the last one and of the next.
    changes: Matrix,
    /// Each entry of the diagonal and the one before it.
    entries: Vec<(f32, f32)>,
    tridiagonal: Tridiagonal,
    /// The `F` that was last found, and its sign.
    factor: Matrix,
    found: Option<Sign>,
}

impl Spectrum {
    pub fn reset(&mut self, order: usize) -> Result<()> {
        (self.order, self.found) = (order, None);
        self.rest.reset(order, order)?;
        // A row of zeros stands for the reflection before the first.
        self.reflections.reset(order + 1, order, BLOCK)?;
        self.changes.reset(2, order)?;
        self.factor.reset(order, order)?;
        self.entries.refill(order, (0.0, 0.0))
    }

    /// Takes the first rows of a matrix, and returns the sign that fewer eigenvalues have. `None` if its numbers are
    /// not finite, or `watch` stops.
    pub fn load(&mut self, matrix: &Matrix, watch: &mut Watch<'_>) -> Result<Option<Sign>> {
        self.found = None;
        self.rest.rows_mut(0..self.order).copy_from_slice(matrix.rows(0..self.order));
        self.changes.fill(0.0);
        for row in (0..self.order).rev() {
            reduce_row(self, row);
            if watch.spend(row * (row + 100) / 16 + 60) {
                return Ok(None);
            }
        }
        join_blocks(&mut self.reflections, self.order);
        let is_finite = self.tridiagonal.load(&self.entries)?;
        let [negative, positive] = self.tridiagonal.sides();
        Ok(is_finite.then_some(if negative.len() < positive.len() { Sign::Negative } else { Sign::Positive }))
    }

    /// An `F` for which the part with this sign is `±FFᵀ`, and its number of columns. `None` if `watch` stops.
    pub fn factor(&mut self, sign: Sign, watch: &mut Watch<'_>) -> Result<Option<(&Matrix, usize)>> {
        let (order, places) = (self.order, self.tridiagonal.sides()[sign as usize].clone());
        if self.found.take() != Some(sign) {
            self.factor.reset(order, places.len().max(1))?;
            let stride = self.factor.stride();
            for start in places.clone().step_by(STRIP) {
                let (strip, out) =
                    (start..places.end.min(start + STRIP), &mut self.factor[start - places.start..]);
                if watch.spend(self.tridiagonal.write_strip(strip, out, stride)) {
                    return Ok(None);
                }
            }
            for start in (0..order).step_by(BLOCK) {
                let end = order.min(start + BLOCK);
                self.reflections.apply((start..end, end), false, &mut self.factor, watch);
            }
        }
        if watch.stopped() {
            return Ok(None);
        }
        self.found = Some(sign);
        Ok(Some((&self.factor, places.len())))
    }
}

/// Finds the reflection of `row`. In one pass over the rows above, it then applies the last reflection, and multiplies
/// them by the new normal.
#[pulp::with_simd(reduce_row = crate::kernel::arch())]
#[inline(always)]
fn reduce_row_with<S: Simd>(simd: S, spectrum: &mut Spectrum, row: usize) {
    let Spectrum { rest, reflections, changes, entries, .. } = spectrum;
    let (stride, width) = (rest.stride(), (row + 1).next_multiple_of(f32::LINE));
    let (normal, last) = reflections.normals.rows_mut(row..row + 2).split_at_mut(stride);
    let (change, next) = changes.rows_mut(0..2).split_at_mut(stride);
    let (normal, next) = (&mut normal[..width], &mut next[..width]);
    copy(simd, normal, rest.row(row));
    add_scaled(simd, normal, -last[row], change);
    add_scaled(simd, normal, -change[row], last);
    entries[row] = (normal[row], 0.0);
    normal[row..].fill(0.0);
    match dot(simd, normal, normal) {
        0.0..LEAST_SQUARE => normal.fill(0.0),
        square => entries[row].1 = make_normal(&mut normal[..row], square),
    }
    next.fill(0.0);
    for top in (0..row).step_by(GROUP) {
        pass(simd, (rest.rows_mut(top..top + GROUP), top), (last, change), (normal, next));
    }
    next[row..].fill(0.0);
    add_scaled(simd, next, -0.5 * dot(simd, next, normal), normal);
    copy(simd, change, next);
}

/// Subtracts `lastᵀ change + changeᵀ last` from a group of rows, and adds their share of `matrix * normal` to `next`.
#[inline(always)]
fn pass<S: Simd>(
    simd: S,
    (rows, top): (&mut [f32], usize),
    (last, change): (&[f32], &[f32]),
    (normal, next): (&[f32], &mut [f32]),
) {
    let (stride, block) = (rows.len() / GROUP, S::F32_LANES.max(GROUP));
    // The registers before the diagonal's block, and up to its end.
    let (before, end) = (top / block * block / S::F32_LANES, (top / block + 1) * block / S::F32_LANES);
    let (mut weights, mut sums) = ([[simd.splat_f32s(0.0); 3]; GROUP], [simd.splat_f32s(0.0); GROUP]);
    for (weights, row) in weights.iter_mut().zip(top..) {
        *weights = [simd.splat_f32s(-last[row]), simd.splat_f32s(-change[row]), simd.splat_f32s(normal[row])];
    }
    let ((a, b), (c, d)) = {
        let (upper, lower) = rows.split_at_mut(2 * stride);
        (upper.split_at_mut(stride), lower.split_at_mut(stride))
    };
    let rows = [
        &mut lanes_mut::<S>(a)[..end],
        &mut lanes_mut::<S>(b)[..end],
        &mut lanes_mut::<S>(c)[..end],
        &mut lanes_mut::<S>(d)[..end],
    ];
    let (last, change, normal) =
        (&lanes::<S>(last)[..end], &lanes::<S>(change)[..end], &lanes::<S>(normal)[..end]);
    let products = &mut lanes_mut::<S>(next)[..end];
    for at in 0..end {
        let (mut product, change, last, normal) = (products[at], change[at], last[at], normal[at]);
        for row in 0..GROUP {
            let entry = simd.mul_add_e_f32s(weights[row][0], change, rows[row][at]);
            let entry = simd.mul_add_e_f32s(weights[row][1], last, entry);
            rows[row][at] = entry;
            sums[row] = simd.mul_add_e_f32s(entry, normal, sums[row]);
            product = simd.mul_add_e_f32s(weights[row][2], entry, product);
        }
        if at < before {
            products[at] = product;
        }
    }
    for (next, sum) in next[top..top + GROUP].iter_mut().zip(sums) {
        *next += simd.reduce_sum_f32s(sum);
    }
}

#[pulp::with_simd(join_blocks = crate::kernel::arch())]
#[inline(always)]
fn join_blocks_with<S: Simd>(simd: S, reflections: &mut Reflections, order: usize) {
    for row in 0..order {
        reflections.join(simd, row / BLOCK * BLOCK..row + 1, row);
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::base::{Cost, Progress, Random, Unwatched};

    /// Dense, of low rank, with each eigenvalue three times, diagonal with ties, and zero.
    fn sample(kind: usize, order: usize, random: &mut Random) -> Array2<f64> {
        let mut draw = |shape| Array2::from_shape_simple_fn(shape, || f64::from(random.uniform()) - 0.5);
        let (square, thin) = (draw((order, order)), draw((order, 2)));
        Array2::from_shape_fn((order, order), |(i, j)| match kind {
            0 => square[(i, j)] + square[(j, i)],
            1 => thin[(i, 0)] * thin[(j, 0)] - 100.0 * thin[(i, 1)] * thin[(j, 1)],
            2 if i % 3 == j % 3 => square[(i / 3, j / 3)] + square[(j / 3, i / 3)],
            3 if i == j => (i % 3) as f64 - 1.0,
            _ => 0.0,
        })
    }

    /// The eigenvalues, and their vectors as columns, by Jacobi's rotations in double precision.
    fn eigen(matrix: &Array2<f64>) -> (Vec<f64>, Array2<f64>) {
        let order = matrix.nrows();
        let (mut rest, mut vectors) = (matrix.clone(), Array2::<f64>::eye(order));
        let pairs = (0..order).flat_map(|q| (0..q).map(move |p| (p, q)));
        for (p, q) in std::iter::repeat_n(pairs, 15).flatten() {
            if rest[(p, q)].abs() < 1e-15 {
                continue;
            }
            let (sin, cos) = ((2.0 * rest[(p, q)] / (rest[(q, q)] - rest[(p, p)])).atan() / 2.0).sin_cos();
            let turn = |matrix: &mut Array2<f64>, a: (usize, usize), b: (usize, usize)| {
                (matrix[a], matrix[b]) =
                    (cos * matrix[a] - sin * matrix[b], sin * matrix[a] + cos * matrix[b]);
            };
            (0..order).for_each(|k| turn(&mut rest, (k, p), (k, q)));
            (0..order).for_each(|k| turn(&mut rest, (p, k), (q, k)));
            (0..order).for_each(|k| turn(&mut vectors, (k, p), (k, q)));
        }
        let residual = matrix.dot(&vectors) - &vectors * &rest.diag();
        assert!(residual.iter().all(|error| error.abs() < 1e-10));
        (rest.diag().to_vec(), vectors)
    }

    #[test]
    fn both_parts_match_those_from_jacobi_rotations() {
        let (mut random, mut spectrum, mut given) = (Random::new(1), Spectrum::default(), Matrix::default());
        let mut monitor = Unwatched;
        let mut watch = Watch::new(&mut monitor, None, Progress::new(Cost::LOWEST, 0.0, None));
        for (kind, order) in (0..5).flat_map(|kind| [1, 2, 3, 15, 16, 17, 33, 70].map(|order| (kind, order)))
        {
            let matrix = sample(kind, order, &mut random);
            let cells = || (0..order).flat_map(|i| (0..order).map(move |j| (i, j)));
            given.reset(order, order).unwrap();
            cells().for_each(|(i, j)| given.row_mut(i)[j] = matrix[(i, j)] as f32);
            spectrum.reset(order).unwrap();
            spectrum.load(&given, &mut watch).unwrap().unwrap();
            let ((values, vectors), norm) = (eigen(&matrix), matrix.pow2().sum().sqrt());
            for (sign, direction) in [(Sign::Negative, -1.0), (Sign::Positive, 1.0)] {
                let (factor, _) = spectrum.factor(sign, &mut watch).unwrap().unwrap();
                for (i, j) in cells() {
                    let term =
                        |k: usize| (direction * values[k]).max(0.0) * vectors[(i, k)] * vectors[(j, k)];
                    let found: f32 = factor.row(i).iter().zip(factor.row(j)).map(|(a, b)| a * b).sum();
                    let error = (f64::from(found) - (0..order).map(term).sum::<f64>()).abs();
                    assert!(error <= 1e-5 * norm + 1e-30, "kind {kind}, order {order}: {error}");
                }
            }
        }
    }
}
