//! Storage that starts on a cache line.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut, Range};

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

use super::TILE;
use crate::base::{Grow, Result, Watch};

/// `f32` or `f64`, with the SIMD operations of a matrix product.
pub(crate) trait Real: Pod + Send + Sync {
    /// How many fill a cache line. Every SIMD width divides it.
    const LINE: usize = 64 / size_of::<Self>();
    type Lanes<S: Simd>: Pod;

    fn splat<S: Simd>(self, simd: S) -> Self::Lanes<S>;
    fn add<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>) -> Self::Lanes<S>;
    fn subtract<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>) -> Self::Lanes<S>;
    /// `a * b + c`
    fn fused<S: Simd>(simd: S, a: Self::Lanes<S>, b: Self::Lanes<S>, c: Self::Lanes<S>) -> Self::Lanes<S>;
}

macro_rules! real {
    ($type:ty, $lanes:ident, $splat:ident, $add:ident, $subtract:ident, $fused:ident) => {
        impl Real for $type {
            type Lanes<S: Simd> = S::$lanes;

            #[inline(always)]
            fn splat<S: Simd>(self, simd: S) -> S::$lanes {
                simd.$splat(self)
            }
            #[inline(always)]
            fn add<S: Simd>(simd: S, a: S::$lanes, b: S::$lanes) -> S::$lanes {
                simd.$add(a, b)
            }
            #[inline(always)]
            fn subtract<S: Simd>(simd: S, a: S::$lanes, b: S::$lanes) -> S::$lanes {
                simd.$subtract(a, b)
            }
            #[inline(always)]
            fn fused<S: Simd>(simd: S, a: S::$lanes, b: S::$lanes, c: S::$lanes) -> S::$lanes {
                simd.$fused(a, b, c)
            }
        }
    };
}
real!(f32, f32s, splat_f32s, add_f32s, sub_f32s, mul_add_e_f32s);
real!(f64, f64s, splat_f64s, add_f64s, sub_f64s, mul_add_e_f64s);

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
struct Line([u64; 8]);

// SAFETY: it holds only integers, which may be zero.
#[allow(unsafe_code)]
unsafe impl Zeroable for Line {}
// SAFETY: the integers fill its 64 bytes, so it has no padding, and any bits are a value.
#[allow(unsafe_code)]
unsafe impl Pod for Line {}

/// A slice of whole cache lines that keeps its memory when it shrinks.
#[derive(Debug, Default)]
pub(crate) struct Aligned<T> {
    lines: Vec<Line>,
    item: PhantomData<T>,
}

impl<T: Real> Aligned<T> {
    /// Replaces the contents by at least `len` zeros.
    pub fn reset(&mut self, len: usize) -> Result<()> {
        let lines = self.clear_for(len)?;
        self.lines.resize(lines, Line::zeroed());
        Ok(())
    }

    /// Empties it, with room for `len` items. Returns the lines that they take.
    fn clear_for(&mut self, len: usize) -> Result<usize> {
        let lines = len.div_ceil(T::LINE);
        self.lines.clear();
        if lines > self.lines.capacity() {
            // Growing in place would copy what is no longer needed.
            let doubled = 2 * std::mem::take(&mut self.lines).capacity();
            self.lines.make_room(lines.max(doubled.min(lines + lines / 4)))?;
            super::pages::prepare(&mut self.lines.spare_capacity_mut()[..lines]);
        }
        Ok(lines)
    }

    /// [`Aligned::reset`] for gigabytes. It is left short if `watch` stops.
    pub fn reset_watched(&mut self, len: usize, watch: &mut Watch<'_>) -> Result<()> {
        let lines = self.clear_for(len)?;
        while self.lines.len() < lines {
            let more = (lines - self.lines.len()).min(1 << 14);
            self.lines.resize(self.lines.len() + more, Line::zeroed());
            if watch.spend(4 * more) {
                break;
            }
        }
        Ok(())
    }
}

impl<T: Real> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.lines)
    }
}

impl<T: Real> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.lines)
    }
}

/// A row-major `f32` matrix, padded with zeros to whole tiles of rows and whole cache lines of columns.
#[derive(Debug, Default)]
pub(crate) struct Matrix {
    items: Aligned<f32>,
    stride: usize,
}

impl Matrix {
    /// Replaces the contents by zeros.
    pub fn reset(&mut self, rows: usize, columns: usize) -> Result<()> {
        self.stride = columns.next_multiple_of(f32::LINE);
        self.items.reset(rows.next_multiple_of(TILE).saturating_mul(self.stride))
    }

    /// [`Matrix::reset`] for gigabytes. It is unusable if `watch` stops.
    pub fn reset_watched(&mut self, rows: usize, columns: usize, watch: &mut Watch<'_>) -> Result<()> {
        self.stride = columns.next_multiple_of(f32::LINE);
        self.items.reset_watched(rows.next_multiple_of(TILE).saturating_mul(self.stride), watch)
    }

    /// Gives its rows another length, within the room that it has. What they hold is left over from earlier use.
    pub fn reshape(&mut self, columns: usize) {
        self.stride = columns.next_multiple_of(f32::LINE);
    }

    /// Copies the lower triangle of a `size x size` matrix to the upper one.
    pub fn mirror_lower(&mut self, size: usize) {
        for row in 1..size {
            let (above, entries) = self.items.split_at_mut(row * self.stride);
            entries
                .iter()
                .zip(above.chunks_exact_mut(self.stride))
                .for_each(|(&lower, other)| other[row] = lower);
        }
    }

    /// The length of a padded row.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        self.rows(row..row + 1)
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        self.rows_mut(row..row + 1)
    }

    #[inline(always)]
    pub fn rows(&self, rows: Range<usize>) -> &[f32] {
        &self.items[rows.start * self.stride..rows.end * self.stride]
    }

    #[inline(always)]
    pub fn rows_mut(&mut self, rows: Range<usize>) -> &mut [f32] {
        &mut self.items[rows.start * self.stride..rows.end * self.stride]
    }
}

impl Deref for Matrix {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.items
    }
}

impl DerefMut for Matrix {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.items
    }
}
