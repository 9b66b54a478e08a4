//! An orthonormal basis `V` of the scaled vectors that meet a lifting's equalities. It is a product of reflections, and
//! is never written out.
//!
//! Each variable's sum is taken out first, in closed form. That leaves the *folded* coordinates. One reflection for
//! each other equality then turns that onto one of the last of them.

use std::mem::take;
use std::ops::Range;

use pulp::Simd;

use super::desk::{Desk, share_panels};
use super::reflections::{Reflections, blocks, make_normal};
use crate::base::{Grow, Result, Watch};
use crate::certify::Lifting;
use crate::kernel::vector::{add_scaled, combine, copy, dot};
use crate::kernel::{Aligned, Matrix, Team};
use crate::node::Node;

/// An equality is left out if less than this much of its length is new. Single precision could not tell its direction.
const LEAST_NEW: f32 = 1e-3;
/// Of more equalities than this for each coordinate most are dependent, and the rest are not looked at.
const MOST_EQUALITIES: usize = 2;

/// The values of one variable, and 1 over the length of the coefficients in their sum.
#[derive(Clone, Debug)]
struct Block {
    values: Range<usize>,
    shortness: f32,
}

#[derive(Debug, Default)]
pub(super) struct Face {
    /// What each coordinate is multiplied by. The last is the constant's.
    pub scales: Vec<f32>,
    /// After the variables come the coordinates of the slacks, and then the constant's.
    blocks: Vec<Block>,
    slacks: Range<usize>,
    /// For each value, its entry in the unit normal of its variable's sum.
    normals: Vec<f32>,
    /// The length of the shortest vector in which the constant is 1, and each variable's sum too.
    centre_length: f32,
    /// The equalities that have a reflection, by their place in the lifting.
    reflected: Vec<usize>,
    reflections: Reflections,
    /// The other equalities, folded, while it is being built.
    equalities: Matrix,
    /// Row `k` is what they make of equality `k` on the last folded coordinates, from the end.
    images: Matrix,
    scratch: Aligned<f32>,
}

impl Face {
    /// It is unusable if `watch` stops.
    pub fn build(
        &mut self,
        node: &Node,
        lifting: &Lifting,
        scales: &[f32],
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.scales.assign(scales)?;
        self.blocks.clear();
        self.blocks.make_room(node.len())?;
        self.normals.clear();
        self.normals.make_room(node.labels.len())?;
        for values in node.blocks() {
            let shortness =
                scales[values.clone()].iter().map(|scale| scale.powi(-2)).sum::<f32>().sqrt().recip();
            self.normals.extend(scales[values.clone()].iter().map(|scale| shortness / scale));
            self.blocks.push(Block { values, shortness });
        }
        self.slacks = node.labels.len()..lifting.order() - 1;
        let centre: f32 = self.blocks.iter().map(|block| block.shortness.powi(2)).sum();
        self.centre_length = (self.constant().powi(2) + centre).sqrt();
        let count = (lifting.equalities().len() - node.len()).min(MOST_EQUALITIES * lifting.order());
        self.fold_equalities(lifting, count)?;
        let (most, folded) = (count.min(self.folded()), self.folded());
        self.reflections.reset(most, folded)?;
        self.images.reset(most, most)?;
        self.reflected.clear();
        self.reflected.make_room(most)?;
        for index in 0..count {
            if add_reflection(self, index) {
                self.reflected.push(node.len() + index);
            }
            if watch.spend(self.reflected.len() * (folded + 64) / 4) {
                break;
            }
        }
        self.reflections.join(self.reflected.len(), |_| folded, &Team::new(1), watch);
        Ok(())
    }

    /// Takes the first `count` equalities after the variables' own.
    fn fold_equalities(&mut self, lifting: &Lifting, count: usize) -> Result<()> {
        if count == 0 {
            return Ok(());
        }
        let (mut columns, mut folded, mut scratch) =
            (take(&mut self.equalities), take(&mut self.images), take(&mut self.scratch));
        columns.reset(lifting.order(), count)?;
        folded.reset(self.folded(), count)?;
        scratch.reset(count)?;
        for (column, terms) in lifting.equalities().skip(self.blocks.len()).take(count).enumerate() {
            for &(row, entry) in terms {
                columns.row_mut(row as usize)[column] = entry as f32 / self.scales[row as usize];
            }
        }
        fold(self, (&columns, 0), &mut folded, &mut scratch);
        columns.reset(count, self.folded())?;
        columns.transpose_part(&folded, self.folded(), count);
        (self.equalities, self.images, self.scratch) = (columns, folded, scratch);
        Ok(())
    }

    fn constant(&self) -> f32 {
        self.scales[self.slacks.end]
    }

    /// The number of folded coordinates.
    pub fn folded(&self) -> usize {
        self.slacks.end + 1 - self.blocks.len()
    }

    /// The number of columns of `V`.
    pub fn dimension(&self) -> usize {
        self.folded() - self.reflected.len()
    }

    /// For the first `count` columns `A` of `full`, writes `AᵀV`. Like the next two, it is false if `watch` stops.
    pub fn reduce(
        &self,
        (full, count): (&Matrix, usize),
        out: &mut Matrix,
        desks: &mut [Desk],
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> bool {
        let stride = out.stride();
        let task = |Desk { folded, parts, .. }: &mut Desk, (columns, out): (Range<usize>, &mut [f32])| {
            folded.reshape(columns.len());
            fold(self, (full, columns.start), folded, parts);
            let work = self.reflect(folded, false, parts);
            folded.write_transpose((self.dimension(), columns.len()), out, stride);
            work
        };
        share_panels((count, out), task, desks, team, watch)
    }

    /// For the first `count` columns `A` of `reduced`, writes the transpose of `VA`.
    pub fn expand(
        &self,
        (reduced, count): (&Matrix, usize),
        out: &mut Matrix,
        desks: &mut [Desk],
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> bool {
        let stride = out.stride();
        let task = |Desk { folded, full, parts, .. }: &mut Desk,
                    (columns, out): (Range<usize>, &mut [f32])| {
            folded.reshape(columns.len());
            full.reshape(columns.len());
            let width = folded.stride();
            for row in 0..self.dimension() {
                folded.row_mut(row).copy_from_slice(&reduced.row(row)[columns.start..][..width]);
            }
            folded.rows_mut(self.dimension()..self.folded()).fill(0.0);
            let work = self.reflect(folded, true, parts);
            unfold(self, folded, full, parts);
            full.write_transpose((self.slacks.end + 1, columns.len()), out, stride);
            work
        };
        share_panels((count, out), task, desks, team, watch)
    }

    /// Writes the `M` for which `EᵀM` is the part of `full` that `V` cannot express, one row for each equality of
    /// `E`. It spoils `full`, and `folded`, which has a row as long for each folded coordinate.
    pub fn write_normal_part(
        &self,
        lifting: &Lifting,
        (full, folded): (&mut Matrix, &mut Matrix),
        parts: &mut [f32],
        write: &mut dyn FnMut(usize, &[f32]),
        watch: &mut Watch<'_>,
    ) -> bool {
        fold(self, (full, 0), folded, parts);
        for block in blocks(self.reflected.len()) {
            if watch.spend(self.reflections.apply((block, self.folded()), false, folded, parts)) {
                return false;
            }
        }
        for count in (0..self.reflected.len()).rev() {
            if watch.spend((count + lifting.equality(self.reflected[count]).len()) * full.stride() / 8) {
                return false;
            }
            write(self.reflected[count], take_out_equality(self, lifting, count, full, folded));
        }
        write_sums(self, full, folded, parts);
        (0..self.blocks.len()).for_each(|variable| write(variable, folded.row(variable)));
        true
    }

    /// Returns the work of that, and of folding and transposing the panel.
    fn reflect(&self, panel: &mut Matrix, undo: bool, parts: &mut [f32]) -> usize {
        let (blocks, folding) = (blocks(self.reflected.len()), self.slacks.end * (panel.stride() + 32) / 2);
        let apply = |block| self.reflections.apply((block, self.folded()), undo, panel, parts);
        folding + if undo { blocks.rev().map(apply).sum::<usize>() } else { blocks.map(apply).sum() }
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
    }
    is_new
}

/// Takes the columns from some `left` on to their folded coordinates, as many as `out` has. Those of a variable are the
/// mirror images of all its values but the first, under the reflection that turns the first onto their normal.
#[pulp::with_simd(fold = crate::kernel::arch())]
#[inline(always)]
fn fold_with<'a, S: Simd>(
    simd: S,
    face: &'a Face,
    columns: (&'a Matrix, usize),
    out: &'a mut Matrix,
    scratch: &'a mut [f32],
) {
    let (width, last, normals) = (out.stride(), face.folded() - 1, &face.normals);
    let full = |row: usize| &columns.0.row(row)[columns.1..][..width];
    let (rows, centre) = out.rows_mut(0..last + 1).split_at_mut(last * width);
    let (mut rows, sum) = (rows.chunks_exact_mut(width), &mut scratch[..width]);
    centre.fill(0.0);
    add_scaled(simd, centre, face.constant() / face.centre_length, full(face.slacks.end));
    for Block { values, shortness } in &face.blocks {
        let (first, others) = (values.start, values.start + 1..values.end);
        combine(simd, sum, normals[first], full(first), 0.0, full(first));
        for value in others.clone() {
            add_scaled(simd, sum, normals[value], full(value));
        }
        add_scaled(simd, centre, shortness / face.centre_length, sum);
        add_scaled(simd, sum, 1.0, full(first));
        for (value, row) in others.zip(&mut rows) {
            combine(simd, row, 1.0, full(value), -normals[value] / (1.0 + normals[first]), sum);
        }
    }
    for (slack, row) in face.slacks.clone().zip(rows) {
        copy(simd, row, full(slack));
    }
}

/// The transpose of [`fold`].
#[pulp::with_simd(unfold = crate::kernel::arch())]
#[inline(always)]
fn unfold_with<'a, S: Simd>(
    simd: S,
    face: &'a Face,
    folded: &'a Matrix,
    out: &'a mut Matrix,
    scratch: &'a mut [f32],
) {
    let (width, centre, normals) = (folded.stride(), folded.row(face.folded() - 1), &face.normals);
    let (mut rows, sum) = (folded.chunks_exact(width), &mut scratch[..width]);
    for Block { values, shortness } in &face.blocks {
        let (first, others, mean) =
            (values.start, values.start + 1..values.end, shortness / face.centre_length);
        sum.fill(0.0);
        for (value, row) in others.clone().zip(rows.clone()) {
            add_scaled(simd, sum, normals[value], row);
        }
        combine(simd, out.row_mut(first), mean * normals[first], centre, -1.0, sum);
        add_scaled(simd, sum, -mean * (1.0 + normals[first]), centre);
        for (value, row) in others.zip(&mut rows) {
            combine(simd, out.row_mut(value), 1.0, row, -normals[value] / (1.0 + normals[first]), sum);
        }
    }
    for (slack, row) in face.slacks.clone().zip(rows) {
        copy(simd, out.row_mut(slack), row);
    }
    combine(simd, out.row_mut(face.slacks.end), face.constant() / face.centre_length, centre, 0.0, centre);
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
        let scale = face.scales[coordinate as usize];
        add_scaled(simd, full.row_mut(coordinate as usize), -entry as f32 / scale, row);
    }
    row
}

/// Writes the rows of `M` for the variables' sums. Those overlap only in the constant, so their Gram matrix is a diagonal
/// plus equal entries.
#[pulp::with_simd(write_sums = crate::kernel::arch())]
#[inline(always)]
fn write_sums_with<'a, S: Simd>(
    simd: S,
    face: &'a Face,
    full: &'a Matrix,
    out: &'a mut Matrix,
    scratch: &'a mut [f32],
) {
    let (width, one) = (full.stride(), full.row(face.slacks.end));
    let common = &mut scratch[..width];
    common.fill(0.0);
    for (Block { values, shortness }, mean) in face.blocks.iter().zip(out.chunks_exact_mut(width)) {
        combine(simd, mean, -shortness.powi(2) / face.constant(), one, 0.0, one);
        for value in values.clone() {
            add_scaled(simd, mean, shortness * face.normals[value], full.row(value));
        }
        add_scaled(simd, common, face.centre_length.powi(-2), mean);
    }
    for (block, mean) in face.blocks.iter().zip(out.chunks_exact_mut(width)) {
        add_scaled(simd, mean, -block.shortness.powi(2), common);
    }
}
