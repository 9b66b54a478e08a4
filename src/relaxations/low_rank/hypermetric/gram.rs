//! The product of every two spins, and the weight that the inequalities put on it.

use pulp::Simd;

use crate::base::{Result, Watch};
use crate::kernel::vector::combine;
use crate::kernel::{Matrix, Mode, Product, Real, Strided, Team};
use crate::relaxations::low_rank::block::DENSE_RATE;

#[derive(Debug, Default)]
pub(super) struct Gram {
    /// The spins, of which the last is `v0`.
    pub size: usize,
    /// Only their upper triangles are kept.
    pub products: Matrix,
    pub weights: Matrix,
    vectors: Matrix,
    /// Its first row holds the means of the spins.
    pub transposed: Matrix,
}

impl Gram {
    pub fn reset(&mut self, size: usize, rank: usize) -> Result<()> {
        self.size = size;
        self.vectors.reset(size, rank)?;
        self.vectors.row_mut(size - 1)[0] = 1.0;
        self.transposed.reset(self.vectors.stride(), size)?;
        self.products.reset(size, size)?;
        self.weights.reset(size, size)
    }

    /// Computes the products. Each spin but the last has one of the `values`, which is a row of `vectors`.
    pub fn measure(&mut self, vectors: &Matrix, values: &[u32], team: &Team, watch: &mut Watch<'_>) {
        write_spins(self, vectors, values);
        let (Self { products, vectors, transposed, .. }, width) = (self, vectors.stride());
        let (stride, left) = (products.stride(), Strided { items: vectors, down: width, across: 1 });
        let square = Product {
            left,
            right: transposed,
            right_stride: stride,
            rows: stride,
            columns: stride,
            depth: width,
        };
        let task = |rows| square.write_upper(Mode::Replace, rows, stride) * width / DENSE_RATE;
        team.share(products.chunks_mut(f32::LINE * stride).zip((0..).step_by(f32::LINE)), task, watch);
    }

    #[inline(always)]
    pub fn means(&self) -> &[f32] {
        &self.transposed.row(0)[..self.size]
    }

    #[inline(always)]
    pub fn covariance(&self, first: usize, second: usize) -> f32 {
        self.products.row(first.min(second))[first.max(second)] - self.means()[first] * self.means()[second]
    }
}

#[pulp::with_simd(write_spins = crate::kernel::arch())]
#[inline(always)]
fn write_spins_with<'a, S: Simd>(simd: S, gram: &'a mut Gram, vectors: &'a Matrix, values: &'a [u32]) {
    let (size, width) = (gram.size, vectors.stride());
    for (spin, &value) in gram.vectors.chunks_exact_mut(width).zip(&values[..size - 1]) {
        let vector = vectors.row(value as usize);
        combine(simd, spin, 1.0, vector, 1.0, vector);
        spin[0] -= 1.0;
    }
    gram.transposed.transpose_part(&gram.vectors, size, width);
}
