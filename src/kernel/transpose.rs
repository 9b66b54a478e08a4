//! Transposing `f32` matrices, four rows and columns at a time.
#![allow(unsafe_code)]

use std::ops::Range;

use super::{Matrix, TILE};

const SIDE: usize = 4;
type Square = [[f32; SIDE]; SIDE];

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn transposed(square: Square) -> Square {
    use std::arch::x86_64::{__m128, _MM_TRANSPOSE4_PS};

    let [mut a, mut b, mut c, mut d]: [__m128; SIDE] = bytemuck::cast(square);
    // SAFETY: every x86-64 CPU has SSE.
    unsafe { _MM_TRANSPOSE4_PS(&mut a, &mut b, &mut c, &mut d) };
    bytemuck::cast([a, b, c, d])
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn transposed(square: Square) -> Square {
    std::array::from_fn(|column| square.map(|row| row[column]))
}

/// Writes the `columns` of four rows, in whole squares, to the column `left` of as many rows of `out`.
#[inline(always)]
fn write_strip(rows: &[f32], columns: Range<usize>, out: &mut [f32], (left, stride): (usize, usize)) {
    let (width, count) = (rows.len() / SIDE, columns.len().div_ceil(SIDE));
    let [a, b, c, d] = std::array::from_fn(|row| &rows[row * width + columns.start..].as_chunks().0[..count]);
    for (at, out) in (0..count).zip(out.chunks_exact_mut(SIDE * stride)) {
        for (row, entries) in transposed([a[at], b[at], c[at], d[at]]).iter().enumerate() {
            out[row * stride + left..][..SIDE].copy_from_slice(entries);
        }
    }
}

impl Matrix {
    /// Writes the transpose of the first `rows` and `columns` of `other`, in whole tiles. Later rows count as 0.
    #[inline(always)]
    pub fn transpose_part(&mut self, other: &Self, rows: usize, columns: usize) {
        let stride = self.stride();
        other.write_transpose((rows, columns), self, stride);
    }

    /// [`Matrix::transpose_part`] of this one, to some rows of another that are `stride` long.
    #[inline(always)]
    pub fn write_transpose(&self, (rows, columns): (usize, usize), out: &mut [f32], stride: usize) {
        let columns = columns.next_multiple_of(TILE);
        // A few rows of `out` at a time, so that the CPU sees which lines come next.
        for (left, out) in (0..columns).step_by(TILE).zip(out.chunks_mut(TILE * stride)) {
            for top in (0..rows).step_by(SIDE) {
                write_strip(self.rows(top..top + SIDE), left..left + TILE, out, (top, stride));
            }
        }
        for later in rows..rows.next_multiple_of(TILE) {
            out.chunks_exact_mut(stride).take(columns).for_each(|row| row[later] = 0.0);
        }
    }

    /// Copies these rows of the upper triangle of a `size x size` matrix to the lower one. They start at a whole tile.
    #[inline(always)]
    pub fn mirror(&mut self, rows: Range<usize>, size: usize) {
        let stride = self.stride();
        for top in rows.step_by(SIDE) {
            let (strip, below) = self[top * stride..].split_at_mut(SIDE * stride);
            for (row, column) in [(1, 0), (2, 0), (2, 1), (3, 0), (3, 1), (3, 2)] {
                strip[row * stride + top + column] = strip[column * stride + top + row];
            }
            write_strip(strip, top + SIDE..size, below, (top, stride));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbered(rows: usize, columns: usize) -> Matrix {
        let mut matrix = Matrix::default();
        matrix.reset(rows, columns).unwrap();
        (0..rows * columns).for_each(|at| matrix.row_mut(at / columns)[at % columns] = 1.0 + at as f32);
        matrix
    }

    #[test]
    fn transposes_and_mirrors_match_their_definitions() {
        for size in 1..40 {
            let (tall, square) = (numbered(size + TILE, 32), numbered(size, size));
            let (mut wide, mut mirrored) = (numbered(32, size), numbered(size, size));
            wide.transpose_part(&tall, size, 32);
            mirrored.mirror(0..size, size);
            assert!((0..32).all(|row| wide.row(row)[size..].iter().all(|&entry| entry == 0.0)));
            for row in 0..size {
                assert!((0..32).all(|column| wide.row(column)[row] == tall.row(row)[column]));
                let upper = |column: usize| {
                    if column < size { square.row(row.min(column))[row.max(column)] } else { 0.0 }
                };
                assert!((0..square.stride()).all(|column| mirrored.row(row)[column] == upper(column)));
            }
        }
    }
}
