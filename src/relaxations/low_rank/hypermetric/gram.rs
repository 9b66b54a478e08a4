//! The product of every two spins, and the weight that the inequalities put on it.

use pulp::Simd;

use crate::base::{Result, Watch};
use crate::kernel::vector::combine;
use crate::kernel::{Matrix, Mode, Product, Real, Strided, TILE};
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
    pub fn measure(&mut self, vectors: &Matrix, values: &[u32], watch: &mut Watch<'_>) {
        measure(self, vectors, values);
        watch.spend(self.size * self.products.stride() * vectors.stride() / (2 * DENSE_RATE));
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

#[pulp::with_simd(measure = crate::kernel::arch())]
#[inline(always)]
fn measure_with<'a, S: Simd>(simd: S, gram: &'a mut Gram, vectors: &'a Matrix, values: &'a [u32]) {
    let (size, width, stride) = (gram.size, vectors.stride(), gram.products.stride());
    for (spin, &value) in gram.vectors.chunks_exact_mut(width).zip(&values[..size - 1]) {
        let vector = vectors.row(value as usize);
        combine(simd, spin, 1.0, vector, 1.0, vector);
        spin[0] -= 1.0;
    }
    gram.transposed.transpose_part(&gram.vectors, size, width);
    for top in (0..size).step_by(f32::LINE) {
        let product = Product {
            left: Strided { items: &gram.vectors[top * width..], down: width, across: 1 },
            right: &gram.transposed[top..],
            right_stride: stride,
            rows: f32::LINE.min((size - top).next_multiple_of(TILE)),
            columns: stride - top,
            depth: width,
        };
        product.write_with(simd, Mode::Replace, &mut gram.products[top * stride + top..], stride);
    }
}
