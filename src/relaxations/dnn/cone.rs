//! The projection on the positive semidefinite matrices whose columns meet a lifting's equalities.

use super::desk::Desk;
use super::face::Face;
use super::reflections::PRODUCT_RATE;
use super::spectrum::{Sign, Spectrum};
use crate::base::{Grow, Result, Watch};
use crate::certify::{EntrywiseDual, Lifting};
use crate::kernel::{Matrix, Mode, Product, Strided, Team};
use crate::node::Node;

/// The rows of `FᵀF` in one task. They are whole cache lines as columns too.
const SQUARE_ROWS: usize = 48;

#[derive(Debug, Default)]
pub(super) struct Cone {
    order: usize,
    face: Face,
    spectrum: Spectrum,
    pub desks: Vec<Desk>,
    /// On the way between a matrix `B` and `VᵀBV`: `VᵀB`, `BV`, and that itself. A projection leaves its `BV`.
    wide: Matrix,
    tall: Matrix,
    reduced: Matrix,
    /// For duals: room for a whole matrix, and the result.
    whole: Matrix,
    factor: Vec<f64>,
    multipliers: Vec<f64>,
}

impl Cone {
    /// Each coordinate of the lifting is multiplied by one of the `scales`. False if `watch` stops.
    pub fn build(
        &mut self,
        (node, lifting): (&Node, &Lifting),
        scales: &[f32],
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.face.build(node, lifting, scales, watch)?;
        let (order, folded, dimension) = (lifting.order(), self.face.folded(), self.face.dimension());
        self.order = order;
        self.wide.reset_watched(folded, order, watch)?;
        self.tall.reset_watched(order, dimension.max(1), watch)?;
        self.reduced.reset_watched(dimension, dimension.max(1), watch)?;
        if !watch.stopped() {
            self.spectrum.reset(dimension, self.desks.len())?;
        }
        Ok(!watch.spend(dimension * dimension / 2))
    }

    /// The root mean square of the eigenvalues of `VᵀBV`.
    pub fn spread(&mut self, matrix: &Matrix, team: &Team, watch: &mut Watch<'_>) -> f64 {
        self.reduce(matrix, team, watch);
        let square =
            |row: usize| f64::from(self.reduced.row(row).iter().map(|entry| entry * entry).sum::<f32>());
        let dimension = self.face.dimension();
        ((0..dimension).map(square).sum::<f64>() / dimension.max(1) as f64).sqrt()
    }

    fn reduce(&mut self, matrix: &Matrix, team: &Team, watch: &mut Watch<'_>) -> bool {
        let Self { face, tall, reduced, desks, .. } = self;
        face.reduce((matrix, self.order), tall, desks, team, watch)
            && face.reduce((tall, face.dimension()), reduced, desks, team, watch)
    }

    /// Writes the nearest matrix of the cone. False if the numbers are not finite, or `watch` stops.
    pub fn project(
        &mut self,
        matrix: &Matrix,
        out: &mut Matrix,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        if !self.reduce(matrix, team, watch) {
            return Ok(false);
        }
        let Self { face, spectrum, wide, reduced, desks, .. } = self;
        let Some(sign) = spectrum.load(reduced, team, watch)? else { return Ok(false) };
        let Some((factor, depth)) = spectrum.factor(sign, desks, team, watch) else { return Ok(false) };
        let (dimension, stride) = (face.dimension(), reduced.stride());
        let mode = if sign == Sign::Negative { Mode::Add } else { Mode::Replace };
        let left = Strided { items: factor, down: 1, across: stride };
        let square =
            Product { left, right: factor, right_stride: stride, rows: stride, columns: stride, depth };
        let task = |_: &mut Desk, rows| square.write_upper(mode, rows, stride) * (depth + 16) / PRODUCT_RATE;
        let parts = reduced.chunks_mut(SQUARE_ROWS * stride).zip((0..).step_by(SQUARE_ROWS));
        if !team.share_among(desks, parts, task, watch) {
            return Ok(false);
        }
        reduced.mirror(0..dimension, dimension);
        Ok(face.expand((reduced, dimension), wide, desks, team, watch)
            && face.expand((wide, self.order), out, desks, team, watch))
    }

    /// The dual that adds `weight` times what the last projection took off `matrix`. `None` if `watch` stops.
    pub fn dual<'a>(
        &'a mut self,
        lifting: &'a Lifting,
        (matrix, weight): (&Matrix, f64),
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<Option<EntrywiseDual<'a>>> {
        let stride = EntrywiseDual::stride_of(lifting);
        let is_whole = self.write_factor(stride, weight.sqrt(), team, watch)?
            && self.write_multipliers(lifting, (matrix, weight), team, watch)?
            && !watch.spend(2 * self.order * self.order);
        Ok(is_whole.then_some(EntrywiseDual {
            lifting,
            factor: &self.factor,
            multipliers: &self.multipliers,
        }))
    }

    /// For the negative eigenvalues. False if `watch` stops.
    fn write_factor(
        &mut self,
        stride: usize,
        weight: f64,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let Self { face, spectrum, wide, reduced, desks, .. } = self;
        let Some((factor, count)) = spectrum.factor(Sign::Negative, desks, team, watch) else {
            return Ok(false);
        };
        reduced.transpose_part(factor, count, face.dimension());
        let is_whole = face.expand((reduced, count), wide, desks, team, watch);
        self.factor.refill(count * stride, 0.0)?;
        for (row, out) in self.factor.chunks_exact_mut(stride).enumerate() {
            widen(wide.row(row), &face.scales, weight, out);
        }
        Ok(is_whole)
    }

    /// For the part outside the face. With `P = VVᵀ` and `H = B + BP`, twice that is `(I - P)H` plus its transpose.
    fn write_multipliers(
        &mut self,
        lifting: &Lifting,
        (matrix, weight): (&Matrix, f64),
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let Self { face, wide, tall, whole, desks, multipliers, .. } = self;
        let (order, stride) = (self.order, EntrywiseDual::stride_of(lifting));
        whole.reset(order, order)?;
        wide.transpose_part(tall, order, face.dimension());
        if !face.expand((wide, order), whole, desks, team, watch) {
            return Ok(false);
        }
        whole.iter_mut().zip(&matrix[..]).for_each(|(entry, own)| *entry += own);
        multipliers.refill(lifting.equalities().len() * stride, 0.0)?;
        let write = &mut |equality: usize, row: &[f32]| {
            widen(row, &face.scales, -0.5 * weight, &mut multipliers[equality * stride..])
        };
        Ok(face.write_normal_part(lifting, (whole, wide), &mut desks[0].parts, write, watch))
    }
}

/// Takes a linear form on the scaled coordinates to the lifting's own.
#[inline(always)]
fn widen(row: &[f32], scales: &[f32], weight: f64, out: &mut [f64]) {
    for (out, (&entry, &scale)) in out.iter_mut().zip(row.iter().zip(scales)) {
        *out = weight * f64::from(entry) * f64::from(scale);
    }
}
