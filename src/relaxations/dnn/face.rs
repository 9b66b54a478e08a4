//! An orthonormal basis `V` of the vectors that meet a lifting's equalities. It is a product of reflections, and is
//! never written out.
//!
//! Each variable's sum is taken out first, in closed form. That leaves the *folded* coordinates. One reflection for
//! each other equality then turns that onto one of the last of them.

use std::ops::Range;

use pulp::Simd;

use super::reflections::{Reflections, make_normal};
use crate::base::{Grow, Result, Watch};
use crate::certify::Lifting;
use crate::kernel::Matrix;
use crate::kernel::vector::{add_scaled, combine, copy, dot};
use crate::node::Node;

/// An equality is left out if less than this much of its length is new. Single precision could not tell its direction.
const LEAST_NEW: f32 = 1e-3;
/// Of more equalities than this for each coordinate most are dependent, and the rest are not looked at.
const MOST_EQUALITIES: usize = 2;

#[derive(Debug, Default)]
pub(super) struct Face {
    /// The values of each variable, and the coordinates of the slacks. The constant's comes after those.
    blocks: Vec<Range<usize>>,
    slacks: Range<usize>,
    /// The constant, which is 1 in the lifting; and the length of the vector with that and each variable at its mean.
    pub constant: f32,
    centre_length: f32,
    /// The equalities that have a reflection, by their place in the lifting.
    reflected: Vec<usize>,
    reflections: Reflections,
    /// The other equalities, folded, while it is being built.
    equalities: Matrix,
    /// Row `k` is what they make of equality `k` on the last folded coordinates, from the end.
    images: Matrix,
    scratch: Matrix,
}

impl Face {
    /// It is unusable if `watch` stops.
    pub fn build(
        &mut self,
        node: &Node,
        lifting: &Lifting,
        constant: f32,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.constant = constant;
        self.blocks.clear();
        self.blocks.make_room(node.len())?;
        self.blocks.extend(node.blocks());
        self.slacks = node.labels.len()..lifting.order() - 1;
        self.centre_length =
            (constant * constant + node.blocks().map(|values| 1.0 / values.len() as f32).sum::<f32>()).sqrt();
        let count = (lifting.equalities().len() - node.len()).min(MOST_EQUALITIES * lifting.order());
        self.fold_equalities(lifting, count)?;
        let most = count.min(self.folded());
        self.reflections.reset(most, self.folded(), most)?;
        self.images.reset(most, most)?;
        self.reflected.clear();
        self.reflected.make_room(most)?;
        for index in 0..count {
            if add_reflection(self, index) {
                self.reflected.push(node.len() + index);
            }
            if watch.spend(self.reflected.len() * (self.folded() + 64) / 2) {
                break;
            }
        }
        self.scratch.reset(1, lifting.order())
    }

    /// Takes the first `count` equalities after the variables' own.
    fn fold_equalities(&mut self, lifting: &Lifting, count: usize) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        let (mut columns, mut folded) =
            (std::mem::take(&mut self.equalities), std::mem::take(&mut self.images));
        columns.reset(lifting.order(), count)?;
        folded.reset(self.folded(), count)?;
        self.scratch.reset(1, count)?;
        for (column, terms) in lifting.equalities().skip(self.blocks.len()).take(count).enumerate() {
            terms.iter().for_each(|&(row, entry)| columns.row_mut(row as usize)[column] = entry as f32);
        }
        columns.row_mut(self.slacks.end).iter_mut().for_each(|entry| *entry /= self.constant);
        fold(self, &columns, &mut folded);
        columns.reset(count, self.folded())?;
        columns.transpose_part(&folded, self.folded(), count);
        (self.equalities, self.images) = (columns, folded);
        Ok(())
    }

    /// The number of folded coordinates.
    pub fn folded(&self) -> usize {
        self.slacks.end + 1 - self.blocks.len()
    }

    /// The number of columns of `V`.
    pub fn dimension(&self) -> usize {
        self.folded() - self.reflected.len()
    }

    /// Writes `Vᵀ full` to the first rows of `out`, which has a row for each folded coordinate. Like the next two, it
    /// writes nonsense if `watch` stops.
    pub fn reduce(&mut self, full: &Matrix, out: &mut Matrix, watch: &mut Watch<'_>) {
        fold(self, full, out);
        self.reflect(out, false, watch);
    }

    /// Writes `V reduced` to `out`, and spoils `reduced`. That has a row for each folded coordinate.
    pub fn expand(&mut self, reduced: &mut Matrix, out: &mut Matrix, watch: &mut Watch<'_>) {
        reduced.rows_mut(self.dimension()..self.folded()).fill(0.0);
        self.reflect(reduced, true, watch);
        unfold(self, reduced, out);
    }

    fn reflect(&mut self, matrix: &mut Matrix, undo: bool, watch: &mut Watch<'_>) {
        watch.spend(self.slacks.end * (matrix.stride() + 32) / 2);
        if !self.reflected.is_empty() {
            self.reflections.apply((0..self.reflected.len(), self.folded()), undo, matrix, watch);
        }
    }

    /// Writes the `M` for which `EᵀM` is the part of `full` that `V` cannot express, one row for each equality of
    /// `E`. It spoils `full`, and `reduced`, which is as for [`Face::reduce`].
    pub fn write_normal_part(
        &mut self,
        lifting: &Lifting,
        (full, reduced): (&mut Matrix, &mut Matrix),
        write: &mut dyn FnMut(usize, &[f32]),
        watch: &mut Watch<'_>,
    ) {
        self.reduce(full, reduced, watch);
        for count in (0..self.reflected.len()).rev() {
            if watch.spend((count + lifting.equality(self.reflected[count]).len()) * full.stride() / 8) {
                return;
            }
            write(self.reflected[count], take_out_equality(self, lifting, count, full, reduced));
        }
        write_sums(self, full, reduced);
        (0..self.blocks.len()).for_each(|variable| write(variable, reduced.row(variable)));
    }
}

/// Turns row `index` of `equalities` into the next reflection. False if that equality follows from the earlier ones.
#[pulp::with_simd(add_reflection = crate::kernel::arch())]
#[inline(always)]
fn add_reflection_with<S: Simd>(simd: S, face: &mut Face, index: usize) -> bool {
    let (count, folded) = (face.reflected.len(), face.folded());
    let row = face.equalities.row_mut(index);
    for earlier in (0..count).map(|earlier| face.reflections.normals.row(earlier)) {
        add_scaled(simd, row, -dot(simd, row, earlier), earlier);
    }
    let (new, known) = row[..folded].split_at_mut(folded - count);
    let square = new.iter().map(|entry| entry * entry).sum::<f32>();
    let is_new = square > LEAST_NEW * LEAST_NEW;
    if is_new {
        let image = face.images.row_mut(count);
        image.iter_mut().zip(known.iter().rev()).for_each(|(image, &entry)| *image = entry);
        image[count] = make_normal(new, square);
        face.reflections.normals.row_mut(count)[..new.len()].copy_from_slice(new);
        face.reflections.join(simd, 0..count + 1, folded);
    }
    is_new
}

/// Takes each column to its folded coordinates. Those of a variable are the mirror images of all its values but the
/// first, under the reflection that turns the first onto their mean.
#[pulp::with_simd(fold = crate::kernel::arch())]
#[inline(always)]
fn fold_with<'a, S: Simd>(simd: S, face: &'a mut Face, full: &'a Matrix, out: &'a mut Matrix) {
    let (width, last) = (full.stride(), face.folded() - 1);
    let (rows, centre) = out.rows_mut(0..last + 1).split_at_mut(last * width);
    let (mut rows, sum) = (rows.chunks_exact_mut(width), &mut face.scratch[..width]);
    centre.fill(0.0);
    add_scaled(simd, centre, face.constant, full.row(face.slacks.end));
    for values in &face.blocks {
        let (first, size) = (full.row(values.start), values.len() as f32);
        copy(simd, sum, first);
        for value in values.clone().skip(1) {
            add_scaled(simd, sum, 1.0, full.row(value));
        }
        add_scaled(simd, centre, 1.0 / size, sum);
        add_scaled(simd, sum, size.sqrt(), first);
        for (value, row) in values.clone().skip(1).zip(&mut rows) {
            combine(simd, row, 1.0, full.row(value), -1.0 / (size + size.sqrt()), sum);
        }
    }
    for (slack, row) in face.slacks.clone().zip(rows) {
        copy(simd, row, full.row(slack));
    }
    centre.iter_mut().for_each(|entry| *entry *= 1.0 / face.centre_length);
}

/// The transpose of [`fold`].
#[pulp::with_simd(unfold = crate::kernel::arch())]
#[inline(always)]
fn unfold_with<'a, S: Simd>(simd: S, face: &'a mut Face, folded: &'a Matrix, out: &'a mut Matrix) {
    let (width, centre) = (folded.stride(), folded.row(face.folded() - 1));
    let (mut rows, sum) = (folded.chunks_exact(width), &mut face.scratch[..width]);
    for values in &face.blocks {
        let size = values.len() as f32;
        let (own, mean) = (rows.clone().take(values.len() - 1), 1.0 / (size * face.centre_length));
        sum.fill(0.0);
        for row in own {
            add_scaled(simd, sum, 1.0, row);
        }
        combine(simd, out.row_mut(values.start), mean, centre, -1.0 / size.sqrt(), sum);
        add_scaled(simd, sum, -mean * (size + size.sqrt()), centre);
        for (value, row) in values.clone().skip(1).zip(&mut rows) {
            combine(simd, out.row_mut(value), 1.0, row, -1.0 / (size + size.sqrt()), sum);
        }
    }
    for (slack, row) in face.slacks.clone().zip(rows) {
        copy(simd, out.row_mut(slack), row);
    }
    combine(simd, out.row_mut(face.slacks.end), face.constant / face.centre_length, centre, 0.0, centre);
}

/// One step of back substitution, since the images of the reflected equalities form a triangle. Returns the row of `M`.
#[pulp::with_simd(take_out_equality = crate::kernel::arch())]
#[inline(always)]
fn take_out_equality_with<'a, S: Simd>(
    simd: S,
    face: &'a Face,
    lifting: &'a Lifting,
    count: usize,
    full: &'a mut Matrix,
    reduced: &'a mut Matrix,
) -> &'a [f32] {
    let (width, folded, image) = (full.stride(), face.folded(), face.images.row(count));
    let (row, later) = reduced.rows_mut(folded - 1 - count..folded).split_at_mut(width);
    row.iter_mut().for_each(|entry| *entry *= 1.0 / image[count]);
    for (other, &entry) in later.chunks_exact_mut(width).rev().zip(image) {
        add_scaled(simd, other, -entry, row);
    }
    for &(coordinate, entry) in lifting.equality(face.reflected[count]) {
        let scale = if coordinate as usize == face.slacks.end { face.constant } else { 1.0 };
        add_scaled(simd, full.row_mut(coordinate as usize), -entry as f32 / scale, row);
    }
    row
}

/// Writes the rows of `M` for the variables' sums. Those overlap only in the constant, so their Gram matrix is a diagonal
/// plus equal entries.
#[pulp::with_simd(write_sums = crate::kernel::arch())]
#[inline(always)]
fn write_sums_with<'a, S: Simd>(simd: S, face: &'a mut Face, full: &'a Matrix, out: &'a mut Matrix) {
    let (width, square) = (full.stride(), face.centre_length * face.centre_length);
    let common = &mut face.scratch[..width];
    common.fill(0.0);
    for (values, mean) in face.blocks.iter().zip(out.chunks_exact_mut(width)) {
        let share = 1.0 / values.len() as f32;
        combine(simd, mean, share, full.row(values.start), -share / face.constant, full.row(face.slacks.end));
        for value in values.clone().skip(1) {
            add_scaled(simd, mean, share, full.row(value));
        }
        add_scaled(simd, common, 1.0 / square, mean);
    }
    for (values, mean) in face.blocks.iter().zip(out.chunks_exact_mut(width)) {
        add_scaled(simd, mean, -1.0 / values.len() as f32, common);
    }
}
