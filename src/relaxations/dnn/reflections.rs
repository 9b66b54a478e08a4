//! Householder reflections, applied a block at a time by two matrix products.

use std::ops::Range;

use pulp::Simd;

use crate::base::{Result, Watch};
use crate::kernel::vector::{add_scaled, copy, dot};
use crate::kernel::{Matrix, Mode, Product, Real, Strided, TILE};

/// The columns that are reflected at once. They stay in the cache from the first product to the second.
const MOST_COLUMNS: usize = 128;

/// A row `y` of `normals` is zero, or has the squared length 2 and stands for `I - yᵀy`.
#[derive(Debug, Default)]
pub(super) struct Reflections {
    pub normals: Matrix,
    /// The reflections of a block, one after another, are `I - normalsᵀ partners`.
    partners: Matrix,
    parts: Matrix,
}

/// Turns `normal` into that of the reflection that takes it to a multiple of its last coordinate. Returns that multiple.
/// `square` is its squared length.
#[inline(always)]
pub(super) fn make_normal(normal: &mut [f32], square: f32) -> f32 {
    let last = normal.len() - 1;
    let image = -square.sqrt().copysign(normal[last]);
    normal[last] -= image;
    let factor = 1.0 / (-image * normal[last]).sqrt();
    normal.iter_mut().for_each(|entry| *entry *= factor);
    image
}

impl Reflections {
    /// Makes room for `count` of this length, in blocks of up to `block`.
    pub fn reset(&mut self, count: usize, length: usize, block: usize) -> Result<()> {
        self.normals.reset(count, length)?;
        self.partners.reset(count, length)?;
        self.parts.reset(block, MOST_COLUMNS)
    }

    /// Adds the last reflection of `block` to those before it. They are zero past `length`.
    #[inline(always)]
    pub fn join<S: Simd>(&mut self, simd: S, block: Range<usize>, length: usize) {
        let (stride, width) = (self.normals.stride(), length.next_multiple_of(f32::LINE));
        let normal = &self.normals.row(block.end - 1)[..width];
        let (partners, partner) =
            self.partners.rows_mut(block.clone()).split_at_mut((block.len() - 1) * stride);
        copy(simd, partner, normal);
        for (other, theirs) in
            self.normals.rows(block).chunks_exact(stride).zip(partners.chunks_exact(stride))
        {
            add_scaled(simd, &mut partner[..width], -dot(simd, normal, other), theirs);
        }
    }

    /// Reflects the columns of `matrix` by a block that starts on a whole tile, or else undoes that. It leaves some
    /// out if `watch` stops.
    pub fn apply(
        &mut self,
        block: (Range<usize>, usize),
        undo: bool,
        matrix: &mut Matrix,
        watch: &mut Watch<'_>,
    ) {
        let stride = matrix.stride();
        for start in (0..stride).step_by(MOST_COLUMNS) {
            let columns = MOST_COLUMNS.min(stride - start);
            if watch.spend(block.0.len().next_multiple_of(TILE) * block.1 * columns / 14) {
                break;
            }
            self.apply_to(block.clone(), undo, (&mut matrix[start..], stride), columns);
        }
    }

    fn apply_to(
        &mut self,
        (block, length): (Range<usize>, usize),
        undo: bool,
        (matrix, step): (&mut [f32], usize),
        columns: usize,
    ) {
        let (first, second) =
            if undo { (&self.normals, &self.partners) } else { (&self.partners, &self.normals) };
        let stride = first.stride();
        let left = Strided { items: &first[block.start * stride..], down: stride, across: 1 };
        let rows = block.len().next_multiple_of(TILE);
        let parts = Product { left, right: matrix, right_stride: step, rows, columns, depth: length };
        parts.write(Mode::Replace, &mut self.parts, columns);
        let left = Strided { items: &second[block.start * stride..], down: 1, across: stride };
        let (rows, depth) = (length.next_multiple_of(TILE), block.len());
        let change = Product { left, right: &self.parts, right_stride: columns, rows, columns, depth };
        change.write(Mode::Subtract, matrix, step);
    }
}
