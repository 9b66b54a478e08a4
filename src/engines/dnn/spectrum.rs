//! The positive or the negative part of a symmetric matrix.
//!
//! faer makes the matrix tridiagonal and takes the eigenvectors back. Its own solver for the step between finds every
//! eigenvector, and takes several times as long as all the rest.

use std::mem::MaybeUninit;

use faer::dyn_stack::MemStack;
use faer::linalg::evd::tridiag::{tridiag_in_place, tridiag_in_place_scratch};
use faer::linalg::householder::{
    apply_block_householder_sequence_on_the_left_in_place_scratch as reflect_scratch,
    apply_block_householder_sequence_on_the_left_in_place_with_conj as reflect,
};
use faer::{Conj, MatMut, MatRef, Par};

use super::tridiagonal::{STRIP, Tridiagonal};
use crate::base::{Grow, Result, Watch};
use crate::kernel::Matrix;

/// The reflections that faer applies at once.
const BLOCK: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sign {
    Negative,
    Positive,
}

#[derive(Debug, Default)]
pub(super) struct Spectrum {
    order: usize,
    /// faer's reflections, column by column, and the factors of their blocks.
    reflections: Matrix,
    blocks: Vec<f32>,
    tridiagonal: Tridiagonal,
    /// The `F` that was last found, and its sign and number of columns.
    factor: Matrix,
    found: Option<(Sign, usize)>,
    stack: Vec<MaybeUninit<u8>>,
}

impl Spectrum {
    pub fn reset(&mut self, order: usize) -> Result<()> {
        (self.order, self.found) = (order, None);
        self.reflections.reset(order, order)?;
        self.blocks.refill(BLOCK * order, 0.0)?;
        let scratch = tridiag_in_place_scratch::<f32>(order, Par::Seq, Default::default())
            .or(reflect_scratch::<f32>(order, BLOCK, order));
        self.stack.try_resize(scratch.unaligned_bytes_required(), MaybeUninit::uninit())
    }

    /// The work of [`Spectrum::load`], which cannot be stopped.
    pub fn load_work(order: usize) -> usize {
        order * (order * (order + 1000) / 20 + 300)
    }

    /// Takes the first rows of a matrix. Returns the sign that fewer eigenvalues have, unless its numbers are not finite.
    pub fn load(&mut self, matrix: &Matrix) -> Result<Option<Sign>> {
        let (order, stride) = (self.order, self.reflections.stride());
        self.found = None;
        self.reflections.rows_mut(0..order).copy_from_slice(matrix.rows(0..order));
        if order > 1 {
            tridiag_in_place(
                MatMut::from_column_major_slice_with_stride_mut(&mut self.reflections, order, order, stride),
                MatMut::from_column_major_slice_mut(&mut self.blocks[..BLOCK * (order - 1)], BLOCK, order - 1),
                Par::Seq,
                MemStack::new(&mut self.stack),
                Default::default(),
            );
        }
        let before = |row: usize| row.checked_sub(1).map_or(0.0, |above| self.reflections.row(above)[row]);
        let is_finite = self.tridiagonal.load((0..order).map(|row| (self.reflections.row(row)[row], before(row))))?;
        let [negative, positive] = self.tridiagonal.sides();
        Ok(is_finite.then_some(if negative.len() < positive.len() { Sign::Negative } else { Sign::Positive }))
    }

    /// An `F` for which the part with this sign is `±FFᵀ`, and its number of columns. `None` if `watch` stops.
    pub fn factor(&mut self, sign: Sign, watch: &mut Watch<'_>) -> Result<Option<(&Matrix, usize)>> {
        let (order, places) = (self.order, self.tridiagonal.sides()[sign as usize].clone());
        if self.found.take().is_none_or(|found| found.0 != sign) {
            self.factor.reset(order, places.len())?;
            let stride = self.factor.stride();
            for start in places.clone().step_by(STRIP) {
                let (strip, out) = (start..places.end.min(start + STRIP), &mut self.factor[start - places.start..]);
                if watch.spend(self.tridiagonal.write_strip(strip, out, stride)) {
                    return Ok(None);
                }
            }
            self.take_back(places.len());
            watch.spend(order * order * places.len() / 16);
        }
        self.found = Some((sign, places.len()));
        Ok(Some((&self.factor, places.len())))
    }

    /// From eigenvectors of the tridiagonal matrix to those of the given one.
    fn take_back(&mut self, columns: usize) {
        let (rest, stride) = (self.order.saturating_sub(1), self.factor.stride());
        if rest > 0 && columns > 0 {
            reflect(
                MatRef::from_column_major_slice_with_stride(&self.reflections[1..], rest, rest, self.reflections.stride()),
                MatRef::from_column_major_slice(&self.blocks[..BLOCK * rest], BLOCK, rest),
                Conj::No,
                MatMut::from_column_major_slice_with_stride_mut(&mut self.factor[stride..], columns, rest, stride).transpose_mut(),
                Par::Seq,
                MemStack::new(&mut self.stack),
            );
        }
    }
}
