//! The one matrix product behind gradients, Gram matrices and Cholesky factorisations.
//!
//! It packs nothing and allocates nothing, so it is as good on an 8 x 16 tile as on a whole matrix.
#![allow(unsafe_code)]

use std::ops::Range;

use bytemuck::Zeroable;
use pulp::Simd;

use super::Real;
use super::pages::prefetch_line;

/// The rows of a product come in multiples of this.
pub(crate) const TILE: usize = 8;
/// From this depth up, a tile takes long enough for its part of the output to arrive from memory meanwhile.
const DEEP: usize = 32;

/// What becomes of the entries that the output already holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Replace,
    Add,
    Subtract,
}

/// A matrix whose entry `(row, column)` is at `row * down + column * across`.
#[derive(Clone, Copy)]
pub(crate) struct Strided<'a, T> {
    pub items: &'a [T],
    pub down: usize,
    pub across: usize,
}

/// `left * right`, where `left` is `rows x depth` and `right` is `depth x columns`, row-major.
#[derive(Clone, Copy)]
pub(crate) struct Product<'a, T> {
    pub left: Strided<'a, T>,
    pub right: &'a [T],
    pub right_stride: usize,
    /// A multiple of [`TILE`].
    pub rows: usize,
    /// A multiple of [`Real::LINE`].
    pub columns: usize,
    pub depth: usize,
}

#[pulp::with_simd(dispatch = super::arch())]
#[inline(always)]
fn multiply<'a, S: Simd, T: Real>(
    simd: S,
    product: &'a Product<'a, T>,
    mode: Mode,
    out: &'a mut [T],
    stride: usize,
) {
    product.write_with(simd, mode, out, stride);
}

impl<T: Real> Product<'_, T> {
    /// Writes the product to the row-major `out`.
    #[inline]
    pub fn write(&self, mode: Mode, out: &mut [T], stride: usize) {
        dispatch(self, mode, out, stride);
    }

    /// Writes the rows of a square product that `out` holds, from the column of the first on. That row is `top`, a
    /// multiple of [`Real::LINE`]. Returns the number of entries.
    #[inline]
    pub fn write_upper(&self, mode: Mode, (out, top): (&mut [T], usize), stride: usize) -> usize {
        let left = Strided { items: &self.left.items[top * self.left.down..], ..self.left };
        let (right, rows, columns) = (&self.right[top..], out.len() / stride, self.columns - top);
        Product { left, right, rows, columns, ..*self }.write(mode, &mut out[top..], stride);
        rows * columns
    }

    /// [`Product::write`] for code that is already compiled for `simd`.
    #[inline(always)]
    pub fn write_with<S: Simd>(&self, simd: S, mode: Mode, out: &mut [T], stride: usize) {
        let Self { left, right, right_stride, rows, columns, depth } = *self;
        if rows == 0 || columns == 0 {
            return;
        }
        assert!(rows % TILE == 0 && columns % T::LINE == 0 && (rows - 1) * stride + columns <= out.len());
        assert!(depth == 0 || (rows - 1) * left.down + (depth - 1) * left.across < left.items.len());
        assert!(depth == 0 || (depth - 1) * right_stride + columns <= right.len());
        let (lanes, out, mut column) = (size_of::<T::Lanes<S>>() / size_of::<T>(), out.as_mut_ptr(), 0);
        // A tile's sums, one row of `right` and a weight must all stay in registers.
        let tall = (rows / 6 - usize::from(rows % 6 == 2)) * 6;
        while column < columns {
            // SAFETY: the assertions cover the three matrices. Each strip ends at or before the last column,
            // which is a multiple of a cache line, and each height divides its rows.
            let registers = unsafe {
                match (columns - column) / lanes {
                    1 => self.strip::<S, TILE, 1>(simd, mode, (0..rows, column), out, stride),
                    _ if S::REGISTER_COUNT < 32 => {
                        self.strip::<S, 6, 2>(simd, mode, (0..tall, column), out, stride);
                        self.strip::<S, 4, 2>(simd, mode, (tall..rows, column), out, stride)
                    }
                    4 if tall == rows => self.strip::<S, 6, 4>(simd, mode, (0..rows, column), out, stride),
                    2 | 4 => self.strip::<S, TILE, 2>(simd, mode, (0..rows, column), out, stride),
                    _ => self.strip::<S, TILE, 3>(simd, mode, (0..rows, column), out, stride),
                }
            };
            column += registers * lanes;
        }
    }

    /// Computes `WIDTH` registers of columns, `HEIGHT` rows at a time, and returns `WIDTH`.
    ///
    /// # Safety
    /// The three matrices lie within their slices, the strip lies within the product, and `HEIGHT` divides its rows.
    #[inline(always)]
    unsafe fn strip<S: Simd, const HEIGHT: usize, const WIDTH: usize>(
        &self,
        simd: S,
        mode: Mode,
        (rows, column): (Range<usize>, usize),
        out: *mut T,
        stride: usize,
    ) -> usize {
        let Strided { items, down, across } = self.left;
        for top in rows.step_by(HEIGHT) {
            let mut sums = [[T::Lanes::<S>::zeroed(); WIDTH]; HEIGHT];
            let mut left = items.as_ptr().wrapping_add(top * down);
            let mut right = self.right.as_ptr().wrapping_add(column);
            if mode != Mode::Replace && self.depth >= DEEP {
                for (row, register) in (0..HEIGHT * WIDTH).map(|at| (at / WIDTH, at % WIDTH)) {
                    prefetch_line(
                        out.wrapping_add((top + row) * stride + column)
                            .cast::<T::Lanes<S>>()
                            .wrapping_add(register),
                    );
                }
            }
            for _ in 0..self.depth {
                // SAFETY: `right` points at the strip's part of one of the `depth` rows.
                let factors = unsafe { right.cast::<[T::Lanes<S>; WIDTH]>().read_unaligned() };
                for (row, sums) in sums.iter_mut().enumerate() {
                    // SAFETY: `top + row` is a row of `left`, and the pointer is at one of its `depth` columns.
                    let weight = unsafe { *left.add(row * down) }.splat(simd);
                    for register in 0..WIDTH {
                        sums[register] = T::fused(simd, weight, factors[register], sums[register]);
                    }
                }
                (left, right) = (left.wrapping_add(across), right.wrapping_add(self.right_stride));
            }
            for (row, sums) in sums.iter().enumerate() {
                for (register, &sum) in sums.iter().enumerate() {
                    // SAFETY: the register lies within row `top + row` of the output, which is borrowed mutably.
                    unsafe {
                        let place =
                            out.add((top + row) * stride + column).cast::<T::Lanes<S>>().add(register);
                        place.write_unaligned(match mode {
                            Mode::Replace => sum,
                            Mode::Add => T::add(simd, place.read_unaligned(), sum),
                            Mode::Subtract => T::subtract(simd, place.read_unaligned(), sum),
                        });
                    }
                }
            }
        }
        WIDTH
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernel::every_arch;

    struct Call<'a, T>(Product<'a, T>, Mode, &'a mut [T], usize);

    impl<T: Real> pulp::WithSimd for Call<'_, T> {
        type Output = ();

        #[inline(always)]
        fn with_simd<S: Simd>(self, simd: S) {
            self.0.write_with(simd, self.1, self.2, self.3);
        }
    }

    /// Small integers make every order of summation exact.
    fn every_path_matches_the_definition<T: Real + From<i16> + PartialEq + std::fmt::Debug>() {
        let entry = |index: usize| (index * index % 13) as i16 - 6;
        let numbers: Vec<T> = (0..9000).map(|index| entry(index).into()).collect();
        for (rows, lines, depth, down, across) in
            [(8, 1, 0, 1, 1), (8, 2, 5, 7, 1), (16, 4, 33, 1, 19), (24, 7, 9, 11, 1), (32, 3, 4, 5, 1)]
        {
            let (columns, left) = (lines * T::LINE, Strided { items: &numbers[..], down, across });
            let (right_stride, stride) = (columns + 3, columns + 1);
            let product = Product { left, right: &numbers[1..], right_stride, rows, columns, depth };
            for (mode, kept, sign) in [(Mode::Replace, 0, 1), (Mode::Add, 1, 1), (Mode::Subtract, 1, -1)] {
                let mut expected = numbers.clone();
                for (row, column) in (0..rows * columns).map(|at| (at / columns, at % columns)) {
                    let term = |k| entry(row * down + k * across) * entry(1 + k * right_stride + column);
                    let at = row * stride + column;
                    expected[at] = (kept * entry(at) + sign * (0..depth).map(term).sum::<i16>()).into();
                }
                for arch in every_arch() {
                    let mut out = numbers.clone();
                    arch.dispatch(Call(product, mode, &mut out, stride));
                    assert!(out == expected, "{arch:?}, {mode:?}, {rows} x {depth} x {columns}");
                }
            }
        }
    }

    #[test]
    fn every_path_matches_the_definition_in_both_precisions() {
        every_path_matches_the_definition::<f32>();
        every_path_matches_the_definition::<f64>();
    }
}
