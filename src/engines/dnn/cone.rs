//! The projection on the positive semidefinite matrices whose columns meet a lifting's equalities.

use super::face::Face;
use super::spectrum::{Sign, Spectrum};
use crate::base::{Grow, Result, Watch};
use crate::certify::{EntrywiseDual, Lifting};
use crate::kernel::{Matrix, Mode, Product, Strided, TILE};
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
    /// It is unusable if `watch` stops.
    pub fn build(&mut self, node: &Node, lifting: &Lifting, watch: &mut Watch<'_>) -> Result<()> {
        self.face.build(node, lifting, watch)?;
        let (order, folded, dimension) = (lifting.order(), self.face.folded(), self.face.dimension());
        self.order = order;
        self.wide.reset(folded, order)?;
        self.tall.reset(order, dimension.max(1))?;
        self.reduced.reset(folded, dimension.max(1))?;
        self.turned.reset(dimension, dimension.max(1))?;
        watch.spend(order * order);
        self.spectrum.reset(dimension)
    }

    pub fn dimension(&self) -> usize {
        self.face.dimension()
    }

    /// The root mean square of the eigenvalues of `VᵀBV`, but for the constant.
    pub fn spread(&mut self, matrix: &Matrix) -> f64 {
        self.reduce(matrix);
        let dimension = self.dimension();
        let square = |entry: &f32| f64::from(*entry) * f64::from(*entry);
        (self.reduced.rows(0..dimension).iter().map(square).sum::<f64>() / dimension.max(1) as f64).sqrt()
    }

    fn reduce(&mut self, matrix: &Matrix) {
        self.face.reduce(matrix, &mut self.wide);
        self.tall.transpose_part(&self.wide, self.face.dimension(), self.order);
        self.face.reduce(&self.tall, &mut self.reduced);
    }

    /// Writes the nearest matrix of the cone. False if the numbers are not finite, or `watch` stops.
    pub fn project(&mut self, matrix: &Matrix, out: &mut Matrix, watch: &mut Watch<'_>) -> Result<bool> {
        let (order, dimension) = (self.order, self.dimension());
        let change_work = self.face.work(order) + self.face.work(dimension) + order * dimension / 2;
        self.reduce(matrix);
        if watch.spend(change_work) {
            return Ok(false);
        }
        let Some(sign) = self.spectrum.load(&self.reduced, watch)? else { return Ok(false) };
        let Some((factor, depth)) = self.spectrum.factor(sign, watch)? else { return Ok(false) };
        self.turned.transpose_part(factor, dimension, depth);
        let (left, columns) = (Strided { items: &factor[..], down: factor.stride(), across: 1 }, self.reduced.stride());
        let rows = dimension.next_multiple_of(TILE);
        let square = Product { left, right: &self.turned, right_stride: columns, rows, columns, depth };
        square.write(if sign == Sign::Negative { Mode::Add } else { Mode::Replace }, &mut self.reduced, columns);
        self.face.expand(&mut self.reduced, &mut self.tall);
        self.wide.transpose_part(&self.tall, order, dimension);
        self.face.expand(&mut self.wide, out);
        watch.spend(change_work + rows * columns * depth / 40);
        Ok(true)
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
        self.write_multipliers(lifting, matrix, (stride, weight))?;
        watch.spend(4 * self.face.work(self.order) + 2 * self.order * self.order);
        Ok(Some(EntrywiseDual { lifting, factor: &self.factor, multipliers: &self.multipliers }))
    }

    /// For the negative eigenvalues. False if `watch` stops.
    fn write_factor(&mut self, stride: usize, scale: f64, watch: &mut Watch<'_>) -> Result<bool> {
        let Some((factor, count)) = self.spectrum.factor(Sign::Negative, watch)? else { return Ok(false) };
        for row in 0..self.face.dimension() {
            self.reduced.row_mut(row)[..count].copy_from_slice(&factor.row(row)[..count]);
        }
        self.face.expand(&mut self.reduced, &mut self.tall);
        self.wide.transpose_part(&self.tall, self.order, count);
        self.factor.refill(count * stride, 0.0)?;
        for (row, out) in self.factor.chunks_exact_mut(stride).enumerate() {
            widen(&self.wide.row(row)[..self.order], scale, out);
        }
        Ok(true)
    }

    /// For the part outside the face. With `P = VVᵀ` and `H = B + BP`, twice that is `(I - P)H` plus its transpose.
    fn write_multipliers(&mut self, lifting: &Lifting, matrix: &Matrix, (stride, weight): (usize, f64)) -> Result<()> {
        let order = self.order;
        self.whole.reset(order, order)?;
        self.face.reduce(matrix, &mut self.wide);
        self.face.expand(&mut self.wide, &mut self.whole);
        self.whole.transpose(order);
        self.whole.iter_mut().zip(&matrix[..]).for_each(|(entry, own)| *entry += own);
        self.multipliers.refill(lifting.equalities().len() * stride, 0.0)?;
        self.face.write_normal_part(lifting, (&mut self.whole, &mut self.wide), |equality, row| {
            widen(&row[..order], -0.5 * weight, &mut self.multipliers[equality * stride..]);
        });
        Ok(())
    }
}

#[inline(always)]
fn widen(row: &[f32], scale: f64, out: &mut [f64]) {
    out.iter_mut().zip(row).for_each(|(out, &entry)| *out = scale * f64::from(entry));
}
