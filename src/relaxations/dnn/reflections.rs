//! Householder reflections, applied a block at a time by two matrix products.

use std::ops::Range;

use pulp::Simd;

use crate::base::{Result, Watch};
use crate::kernel::vector::{add_scaled, copy, dot};
use crate::kernel::{Matrix, Mode, Product, Real, Strided, TILE, Team};

/// The columns that are reflected at once. They stay in the cache from the first product to the second.
pub(super) const PANEL: usize = 128;
/// The reflections that are applied at once. More would add to the work of joining them.
pub(super) const BLOCK: usize = 24;
/// Multiply-adds in one unit of work.
pub(super) const PRODUCT_RATE: usize = 40;

/// A row `y` of `normals` is zero, or has the squared length 2 and stands for `I - yᵀy`.
#[derive(Debug, Default)]
pub(super) struct Reflections {
    pub normals: Matrix,
    /// The reflections of a block, one after another, are `I - normalsᵀ partners`.
    partners: Matrix,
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
    /// Makes room for `count` of this length.
    pub fn reset(&mut self, count: usize, length: usize) -> Result<()> {
        self.normals.reset(count, length)?;
        self.partners.reset(count, length)
    }

    /// Readies the first `count` for [`Reflections::apply`]. Those before an `end` are zero past its `length`. False if
    /// `watch` stops.
    pub fn join(
        &mut self,
        count: usize,
        length: impl Fn(usize) -> usize + Sync,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> bool {
        let (stride, normals) = (self.normals.stride(), &self.normals);
        let task = |(index, partners): (usize, &mut [f32])| {
            let block = index * BLOCK..index * BLOCK + partners.len() / stride;
            let width = length(block.end).next_multiple_of(f32::LINE);
            join(normals.rows(block.clone()), partners, (width, stride));
            block.len().pow(2) * (width + 64) / 16
        };
        team.share(self.partners.rows_mut(0..count).chunks_mut(BLOCK * stride).enumerate().rev(), task, watch)
    }

    /// Reflects the columns of `matrix` by a block whose normals are zero past `length`, or else undoes that. `parts` has
    /// room for a block of a panel. Returns the work.
    pub fn apply(
        &self,
        (block, length): (Range<usize>, usize),
        undo: bool,
        matrix: &mut Matrix,
        parts: &mut [f32],
    ) -> usize {
        let (first, second) =
            if undo { (&self.normals, &self.partners) } else { (&self.partners, &self.normals) };
        let (stride, step, height) = (first.stride(), matrix.stride(), block.len().next_multiple_of(TILE));
        for start in (0..step).step_by(PANEL) {
            let (panel, columns) = (&mut matrix[start..], PANEL.min(step - start));
            let left = Strided { items: &first[block.start * stride..], down: stride, across: 1 };
            let along =
                Product { left, right: panel, right_stride: step, rows: height, columns, depth: length };
            along.write(Mode::Replace, parts, columns);
            let left = Strided { items: &second[block.start * stride..], down: 1, across: stride };
            let (rows, depth) = (length.next_multiple_of(TILE), block.len());
            let change = Product { left, right: parts, right_stride: columns, rows, columns, depth };
            change.write(Mode::Subtract, panel, step);
        }
        2 * height * length * step / PRODUCT_RATE
    }
}

/// The first `count` reflections, a block at a time.
pub(super) fn blocks(count: usize) -> impl DoubleEndedIterator<Item = Range<usize>> {
    (0..count).step_by(BLOCK).map(move |start| start..count.min(start + BLOCK))
}

#[pulp::with_simd(join = crate::kernel::arch())]
#[inline(always)]
fn join_with<'a, S: Simd>(simd: S, normals: &'a [f32], partners: &'a mut [f32], shape: (usize, usize)) {
    let (width, stride) = shape;
    for (row, normal) in normals.chunks_exact(stride).enumerate() {
        let (earlier, partner) = partners.split_at_mut(row * stride);
        let (normal, partner) = (&normal[..width], &mut partner[..width]);
        copy(simd, partner, normal);
        for (other, theirs) in normals.chunks_exact(stride).zip(earlier.chunks_exact(stride)) {
            add_scaled(simd, partner, -dot(simd, normal, other), theirs);
        }
    }
}
