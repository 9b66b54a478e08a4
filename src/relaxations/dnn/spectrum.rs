//! The positive or the negative part of a symmetric matrix.
//!
//! A library's solver finds every eigenvector, allocates, and cannot be stopped. This one finds those of one sign. It
//! reflects the matrix to a tridiagonal one, from the last row up, and takes the eigenvectors of that back.

use std::ops::Range;

use pulp::Simd;

use super::desk::{Desk, share_panels};
use super::reflections::{Reflections, blocks, make_normal};
use super::tridiagonal::{STRIP, Tridiagonal};
use crate::base::{Grow, Result, Watch};
use crate::kernel::vector::{add_scaled, copy, dot, lanes, lanes_mut};
use crate::kernel::{Matrix, Real, Team};

/// A pass takes one thread for every this many rows. With fewer, handing the vectors over takes longer than it saves.
const THREAD_ROWS: usize = 112;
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
    /// With the normal `y`, a reflection subtracts `yᵀw + wᵀy`. These are the `w` of the last one, and each thread's
    /// share of the next.
    changes: Matrix,
    threads: usize,
    /// Each entry of the diagonal and the one before it.
    entries: Vec<(f32, f32)>,
    tridiagonal: Tridiagonal,
    /// The `F` that was last found, and its sign.
    factor: Matrix,
    found: Option<Sign>,
}

impl Spectrum {
    pub fn reset(&mut self, order: usize, threads: usize) -> Result<()> {
        (self.order, self.threads, self.found) = (order, threads, None);
        self.rest.reset(order, order)?;
        // A row of zeros stands for the reflection before the first.
        self.reflections.reset(order + 1, order.max(1))?;
        self.changes.reset(1 + threads, order)?;
        self.factor.reset(order, order.max(1))?;
        self.entries.refill(order, (0.0, 0.0))
    }

    /// Takes the first rows of a matrix, and returns the sign that fewer eigenvalues have. `None` if its numbers are
    /// not finite, or `watch` stops.
    pub fn load(&mut self, matrix: &Matrix, team: &Team, watch: &mut Watch<'_>) -> Result<Option<Sign>> {
        self.found = None;
        for row in 0..self.order {
            let width = (row + 1).next_multiple_of(f32::LINE);
            self.rest.row_mut(row)[..width].copy_from_slice(&matrix.row(row)[..width]);
        }
        self.changes.fill(0.0);
        let team = if self.threads > 1 { team } else { &Team::new(1) };
        let is_whole = (0..self.order).rev().all(|row| reduce_row(self, row, team, watch))
            && self.reflections.join(self.order, |end| end, team, watch)
            && self.tridiagonal.load(&self.entries)?;
        Ok(is_whole.then(|| {
            let [negative, positive] = self.tridiagonal.sides();
            if negative.len() < positive.len() { Sign::Negative } else { Sign::Positive }
        }))
    }

    /// An `F` for which the part with this sign is `±FᵀF`, and its number of rows. `None` if `watch` stops.
    pub fn factor(
        &mut self,
        sign: Sign,
        desks: &mut [Desk],
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Option<(&Matrix, usize)> {
        let Self { tridiagonal, reflections, factor, .. } = self;
        let (order, stride, side) = (self.order, factor.stride(), tridiagonal.sides()[sign as usize].clone());
        let find = |Desk { folded: panel, parts, strip, .. }: &mut Desk,
                    (rows, out): (Range<usize>, &mut [f32])| {
            panel.reshape(rows.len());
            let (width, mut work) = (panel.stride(), order * rows.len() / 4);
            for left in (0..rows.len()).step_by(STRIP) {
                let first = side.start + rows.start + left;
                work += tridiagonal.write_strip(
                    first..side.end.min(first + STRIP),
                    strip,
                    &mut panel[left..],
                    width,
                );
            }
            work += blocks(order)
                .map(|block| reflections.apply((block.clone(), block.end), false, panel, parts))
                .sum::<usize>();
            panel.write_transpose((order, rows.len()), out, stride);
            work
        };
        if self.found.take() == Some(sign) || share_panels((side.len(), factor), find, desks, team, watch) {
            self.found = Some(sign);
        }
        self.found.map(|_| (&self.factor, side.len()))
    }
}

/// Finds the reflection of `row`. In one pass over the rows above, it then applies the last reflection, and multiplies
/// them by the new normal. False if `watch` stops.
#[pulp::with_simd(reduce_row = crate::kernel::arch())]
#[inline(always)]
fn reduce_row_with<'a, 'w, S: Simd>(
    simd: S,
    spectrum: &'a mut Spectrum,
    row: usize,
    team: &'a Team,
    watch: &'a mut Watch<'w>,
) -> bool {
    let Spectrum { rest, reflections, changes, entries, threads, .. } = spectrum;
    let (stride, width) = (rest.stride(), (row + 1).next_multiple_of(f32::LINE));
    let threads = (row / THREAD_ROWS).clamp(1, team.size().min(*threads));
    let (normal, last) = reflections.normals.rows_mut(row..row + 2).split_at_mut(stride);
    let (change, shares) = changes.rows_mut(0..1 + threads).split_at_mut(stride);
    let normal = &mut normal[..width];
    copy(simd, normal, rest.row(row));
    add_scaled(simd, normal, -last[row], change);
    add_scaled(simd, normal, -change[row], last);
    entries[row] = (normal[row], 0.0);
    normal[row..].fill(0.0);
    match dot(simd, normal, normal) {
        0.0..LEAST_SQUARE => normal.fill(0.0),
        square => entries[row].1 = make_normal(&mut normal[..row], square),
    }
    let (mut rows, vectors) = (rest.rows_mut(0..row.next_multiple_of(GROUP)), [&*last, &*change, &*normal]);
    // Passes go down and up in turn, so that each starts with what the last has left in the cache.
    let rises = row % 2 == 1;
    let goes_on = if threads == 1 {
        !watch.spend(pass_with(simd, (rows, 0), rises, vectors, &mut shares[..]))
    } else {
        // Bands of equal area, from the bottom up. They shift slowly, so each stays in its thread's cache.
        let bands = (0..threads).rev().zip(shares.chunks_exact_mut(stride)).filter_map(|(above, share)| {
            let top = (row as f32 * (above as f32 / threads as f32).sqrt()) as usize / GROUP * GROUP;
            Some(((rows.split_off_mut(top * stride..)?, top), share))
        });
        team.share(bands, |(band, share)| pass(band, rises, vectors, share), watch)
    };
    let (next, others) = shares.split_at_mut(stride);
    let next = &mut next[..width];
    for share in others.chunks_exact(stride) {
        add_scaled(simd, next, 1.0, share);
    }
    next[row..].fill(0.0);
    add_scaled(simd, next, -0.5 * dot(simd, next, normal), normal);
    copy(simd, change, next);
    goes_on
}

/// Passes over the rows of a band, which starts at a row `top`, and returns the work. `next` is as long as a row.
#[pulp::with_simd(pass = crate::kernel::arch())]
#[inline(always)]
fn pass_with<'a, S: Simd>(
    simd: S,
    band: (&'a mut [f32], usize),
    rises: bool,
    vectors: [&'a [f32]; 3],
    next: &'a mut [f32],
) -> usize {
    let ((rows, top), [last, change, normal]) = (band, vectors);
    let (stride, count) = (next.len(), rows.len() / next.len());
    next[..normal.len()].fill(0.0);
    for step in 0..count / GROUP {
        let first = if rises { count - GROUP * (step + 1) } else { GROUP * step };
        let group = &mut rows[first * stride..][..GROUP * stride];
        pass_group(simd, (group, top + first), (last, change), (normal, next));
    }
    count * (2 * top + count + 120) / 24 + 60
}

/// Subtracts `lastᵀ change + changeᵀ last` from a group of rows, and adds their share of `matrix * normal` to `next`.
#[inline(always)]
fn pass_group<S: Simd>(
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

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::base::{Cost, Progress, Random, Unwatched, unwatched};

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
        let (mut monitor, mut desks, team) = (Unwatched, Vec::new(), Team::new(1));
        let mut watch = Watch::new(&mut monitor, None, Progress::new(Cost::LOWEST, 0.0, None));
        for (kind, order) in (0..5).flat_map(|kind| [1, 2, 3, 15, 16, 17, 33, 70].map(|order| (kind, order)))
        {
            let matrix = sample(kind, order, &mut random);
            let cells = || (0..order).flat_map(|i| (0..order).map(move |j| (i, j)));
            given.reset(order, order).unwrap();
            cells().for_each(|(i, j)| given.row_mut(i)[j] = matrix[(i, j)] as f32);
            Desk::prepare(&mut desks, order, 1).unwrap();
            spectrum.reset(order, 1).unwrap();
            spectrum.load(&given, &team, &mut watch).unwrap().unwrap();
            let ((values, vectors), norm) = (eigen(&matrix), matrix.pow2().sum().sqrt());
            for (sign, direction) in [(Sign::Negative, -1.0), (Sign::Positive, 1.0)] {
                let (factor, count) = spectrum.factor(sign, &mut desks, &team, &mut watch).unwrap();
                for (i, j) in cells() {
                    let term =
                        |k: usize| (direction * values[k]).max(0.0) * vectors[(i, k)] * vectors[(j, k)];
                    let found: f32 = (0..count).map(|k| factor.row(k)[i] * factor.row(k)[j]).sum();
                    let error = (f64::from(found) - (0..order).map(term).sum::<f64>()).abs();
                    assert!(error <= 1e-5 * norm + 1e-30, "kind {kind}, order {order}: {error}");
                }
            }
        }
    }

    /// Two semidefinite matrices whose product is zero are the parts of their difference.
    #[test]
    fn threads_find_parts_that_are_orthogonal_and_add_up() {
        const ORDER: usize = 350;
        let (matrix, mut given) = (sample(0, ORDER, &mut Random::new(2)), Matrix::default());
        given.reset(ORDER, ORDER).unwrap();
        matrix.indexed_iter().for_each(|((i, j), &entry)| given.row_mut(i)[j] = entry as f32);
        let (mut spectrum, mut desks, team) = (Spectrum::default(), Vec::new(), Team::new(3));
        Desk::prepare(&mut desks, ORDER, team.size()).unwrap();
        spectrum.reset(ORDER, desks.len()).unwrap();
        unwatched(|watch| spectrum.load(&given, &team, watch)).unwrap().unwrap();
        let [negative, positive] = [Sign::Negative, Sign::Positive].map(|sign| {
            let (factor, count) = unwatched(|watch| spectrum.factor(sign, &mut desks, &team, watch)).unwrap();
            Array2::from_shape_fn((count, ORDER), |(k, i)| f64::from(factor.row(k)[i]))
        });
        let rest = positive.t().dot(&positive) - negative.t().dot(&negative) - matrix;
        assert!(rest.iter().chain(&positive.dot(&negative.t())).all(|error| error.abs() < 1e-3));
    }
}
