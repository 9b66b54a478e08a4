//! The projection on the positive semidefinite matrices whose columns meet a lifting's equalities.

use super::face::Face;
use super::spectrum::{Sign, Spectrum};
use crate::base::{Grow, Result, Watch};
use crate::certify::{EntrywiseDual, Lifting};
use crate::kernel::{Matrix, Mode, Product, Real, Strided, TILE};
use crate::node::Node;

#[derive(Debug, Default)]
pub(super) struct Cone {
    order: usize,
    face: Face,
    spectrum: Spectrum,
    /// On the way between a matrix `B` and `VᵀBV`: `VᵀB`, `BV`, and that itself.
    wide: Matrix,
    tall: Matrix,
    reduced: Matrix,
    /// The transpose of the spectrum's factor.
    turned: Matrix,
    /// For duals: room for a whole matrix, and the result.
    whole: Matrix,
    factor: Vec<f64>,
    multipliers: Vec<f64>,
}

impl Cone {
    /// `constant` stands for the lifting's 1. False if `watch` stops.
    pub fn build(
        &mut self,
        node: &Node,
        lifting: &Lifting,
        constant: f32,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.face.build(node, lifting, constant, watch)?;
        let (order, folded, dimension) = (lifting.order(), self.face.folded(), self.face.dimension());
        let columns = dimension.max(1);
        self.order = order;
        self.wide.reset_watched(folded, order, watch)?;
        self.tall.reset_watched(order, columns, watch)?;
        self.reduced.reset_watched(folded, columns, watch)?;
        self.turned.reset_watched(dimension, columns, watch)?;
        if !watch.stopped() {
            self.spectrum.reset(dimension)?;
        }
        Ok(!watch.spend(dimension * dimension))
    }

    /// The root mean square of the eigenvalues of `VᵀBV`.
    pub fn spread(&mut self, matrix: &Matrix, watch: &mut Watch<'_>) -> f64 {
        self.reduce(matrix, watch);
        let square =
            |row: usize| f64::from(self.reduced.row(row).iter().map(|entry| entry * entry).sum::<f32>());
        let dimension = self.face.dimension();
        ((0..dimension).map(square).sum::<f64>() / dimension.max(1) as f64).sqrt()
    }

    fn reduce(&mut self, matrix: &Matrix, watch: &mut Watch<'_>) {
        self.face.reduce(matrix, &mut self.wide, watch);
        self.tall.transpose_part(&self.wide, self.face.dimension(), self.order);
        self.face.reduce(&self.tall, &mut self.reduced, watch);
    }

    /// Writes the nearest matrix of the cone. False if the numbers are not finite, or `watch` stops.
    pub fn project(&mut self, matrix: &Matrix, out: &mut Matrix, watch: &mut Watch<'_>) -> Result<bool> {
        let (dimension, stride) = (self.face.dimension(), self.reduced.stride());
        self.reduce(matrix, watch);
        let Some(sign) = self.spectrum.load(&self.reduced, watch)? else { return Ok(false) };
        let Some((factor, depth)) = self.spectrum.factor(sign, watch)? else { return Ok(false) };
        self.turned.transpose_part(factor, dimension, depth);
        let (left, rows) = (
            Strided { items: &factor[..], down: factor.stride(), across: 1 },
            dimension.next_multiple_of(TILE),
        );
        let mode = if sign == Sign::Negative { Mode::Add } else { Mode::Replace };
        for start in (0..dimension).step_by(f32::LINE) {
            let strip = Product {
                left,
                right: &self.turned[start..],
                right_stride: stride,
                rows,
                columns: f32::LINE,
                depth,
            };
            strip.write(mode, &mut self.reduced[start..], stride);
            if watch.spend(rows * (depth + 16) / 2) {
                return Ok(false);
            }
        }
        self.face.expand(&mut self.reduced, &mut self.tall, watch);
        self.wide.transpose_part(&self.tall, self.order, dimension);
        self.face.expand(&mut self.wide, out, watch);
        Ok(!watch.stopped())
    }

    /// The dual that adds `weight` times what the last projection took off `matrix`. `None` if `watch` stops.
    pub fn dual<'a>(
        &'a mut self,
        lifting: &'a Lifting,
        (matrix, weight): (&Matrix, f64),
        watch: &mut Watch<'_>,
    ) -> Result<Option<EntrywiseDual<'a>>> {
        let stride = EntrywiseDual::stride_of(lifting);
        if !self.write_factor(stride, weight.sqrt(), watch)? {
            return Ok(None);
        }
        self.write_multipliers(lifting, matrix, weight, watch)?;
        let rows = self.factor.chunks_exact_mut(stride).chain(self.multipliers.chunks_exact_mut(stride));
        rows.for_each(|row| row[self.order - 1] *= f64::from(self.face.constant));
        let stopped = watch.spend(2 * self.order * self.order);
        Ok((!stopped).then_some(EntrywiseDual {
            lifting,
            factor: &self.factor,
            multipliers: &self.multipliers,
        }))
    }

    /// For the negative eigenvalues. False if `watch` stops.
    fn write_factor(&mut self, stride: usize, scale: f64, watch: &mut Watch<'_>) -> Result<bool> {
        let Some((factor, count)) = self.spectrum.factor(Sign::Negative, watch)? else { return Ok(false) };
        for row in 0..self.face.dimension() {
            self.reduced.row_mut(row)[..count].copy_from_slice(&factor.row(row)[..count]);
        }
        self.face.expand(&mut self.reduced, &mut self.tall, watch);
        self.wide.transpose_part(&self.tall, self.order, count);
        self.factor.refill(count * stride, 0.0)?;
        for (row, out) in self.factor.chunks_exact_mut(stride).enumerate() {
            widen(&self.wide.row(row)[..self.order], scale, out);
        }
        Ok(true)
    }

    /// For the part outside the face. With `P = VVᵀ` and `H = B + BP`, twice that is `(I - P)H` plus its transpose.
    fn write_multipliers(
        &mut self,
        lifting: &Lifting,
        matrix: &Matrix,
        weight: f64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let (order, stride) = (self.order, EntrywiseDual::stride_of(lifting));
        self.whole.reset(order, order)?;
        self.face.reduce(matrix, &mut self.wide, watch);
        self.face.expand(&mut self.wide, &mut self.whole, watch);
        self.whole.transpose(order);
        self.whole.iter_mut().zip(&matrix[..]).for_each(|(entry, own)| *entry += own);
        self.multipliers.refill(lifting.equalities().len() * stride, 0.0)?;
        let write = &mut |equality: usize, row: &[f32]| {
            widen(&row[..order], -0.5 * weight, &mut self.multipliers[equality * stride..])
        };
        self.face.write_normal_part(lifting, (&mut self.whole, &mut self.wide), write, watch);
        Ok(())
    }
}

#[inline(always)]
fn widen(row: &[f32], scale: f64, out: &mut [f64]) {
    out.iter_mut().zip(row).for_each(|(out, &entry)| *out = scale * f64::from(entry));
}
