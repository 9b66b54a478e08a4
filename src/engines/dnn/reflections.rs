//! Householder reflections, applied a block at a time by two matrix products.

use std::ops::Range;

use pulp::Simd;

use crate::base::Result;
use crate::kernel::vector::{add_scaled, copy, dot};
use crate::kernel::{Matrix, Mode, Product, Strided, TILE};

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
    /// Makes room for `count` of this length, in blocks of up to `block` that act on this many `columns`.
    pub fn reset(&mut self, (count, length): (usize, usize), block: usize, columns: usize) -> Result<()> {
        self.normals.reset(count, length)?;
        self.partners.reset(count, length)?;
        self.parts.reset(block, columns)
    }

    /// Adds the last reflection of `block` to those before it. They are zero past `length`.
    #[inline(always)]
    pub fn join<S: Simd>(&mut self, simd: S, block: Range<usize>, length: usize) {
        let (stride, width) = (self.normals.stride(), length.next_multiple_of(2 * TILE));
        let normal = &self.normals.row(block.end - 1)[..width];
        let (partners, partner) = self.partners.rows_mut(block.clone()).split_at_mut((block.len() - 1) * stride);
        copy(simd, partner, normal);
        for (other, theirs) in self.normals.rows(block).chunks_exact(stride).zip(partners.chunks_exact(stride)) {
            add_scaled(simd, &mut partner[..width], -dot(simd, normal, other), theirs);
        }
    }

    /// Reflects the columns of `matrix` by a block that starts on a whole tile, or else undoes that.
    pub fn apply(&mut self, (block, length): (Range<usize>, usize), undo: bool, matrix: &mut Matrix) {
        let (first, second) = if undo { (&self.normals, &self.partners) } else { (&self.partners, &self.normals) };
        let (stride, columns) = (first.stride(), matrix.stride());
        let left = Strided { items: &first[block.start * stride..], down: stride, across: 1 };
        let rows = block.len().next_multiple_of(TILE);
        let parts = Product { left, right: matrix, right_stride: columns, rows, columns, depth: length };
        parts.write(Mode::Replace, &mut self.parts, columns);
        let left = Strided { items: &second[block.start * stride..], down: 1, across: stride };
        let (rows, depth) = (length.next_multiple_of(TILE), block.len());
        let change = Product { left, right: &self.parts, right_stride: columns, rows, columns, depth };
        change.write(Mode::Subtract, matrix, columns);
    }
}
