//! The low-rank factor: a vector for each value, with its gradient.

use std::ops::Range;

use pulp::Simd;

use super::block::{Block, Method, Step, Updater};
use super::{bcd, lasserre, orthogonal};
use crate::base::Result;
use crate::kernel::{Matrix, Mode, Product, Real, Strided};

/// A dimension that holds less than this share of the mean is spare.
const LEAST_FILL: f32 = 0.005;

#[derive(Debug, Default)]
pub(super) struct Factor {
    pub vectors: Matrix,
    /// Each as of its variable's last update, or of the last [`Sdp::evaluate`].
    pub gradient: Matrix,
    pub strengths: Vec<f32>,
    pub updater: Updater,
    gram: Matrix,
}

impl Factor {
    /// The work of updating a variable with `size` values.
    #[inline(always)]
    pub fn work(size: usize, width: usize) -> usize {
        match size {
            ..=4 => size * (size - 1) * (16 + width / 2),
            _ => size * (100 + (4 + size.min(width)) * width / 2),
        }
    }

    /// The length of a variable's gradients, less their mean and their parts along `v0`.
    pub fn tension(&self, values: Range<usize>) -> f32 {
        let (rows, width) = (self.gradient.rows(values.clone()), self.gradient.stride());
        let mut spread = [0.0f32; f32::LINE];
        for lane in (0..width).step_by(f32::LINE) {
            let (mut sums, mut squares) = ([0.0f32; f32::LINE], [0.0f32; f32::LINE]);
            for row in rows.chunks_exact(width) {
                for (index, entry) in row[lane..lane + f32::LINE].iter().enumerate() {
                    (sums[index], squares[index]) = (sums[index] + entry, squares[index] + entry * entry);
                }
            }
            (0..f32::LINE).skip(usize::from(lane == 0)).for_each(|index| {
                spread[index] += squares[index] - sums[index] * sums[index] / values.len() as f32
            });
        }
        spread.iter().sum::<f32>().max(0.0).sqrt()
    }

    /// Gives a variable new vectors, and returns by how much the relaxed cost fell.
    #[inline(always)]
    pub fn update<S: Simd>(
        &mut self,
        simd: S,
        variable: usize,
        values: Range<usize>,
        width: usize,
        step: Step,
    ) -> f32 {
        let (span, size, strength) =
            (values.start * width..values.end * width, values.len(), self.strengths[variable]);
        let mut block = Block {
            vectors: &mut self.vectors[span.clone()],
            gradient: &self.gradient[span],
            size,
            width,
            strength,
        };
        match self.updater.method {
            Method::Orthogonal => orthogonal::update(simd, &mut block, step, &mut self.updater),
            Method::Bcd => bcd::update(&mut block, step, &mut self.updater),
            Method::Lasserre => lasserre::update(&mut block, step, &mut self.updater),
        }
    }

    /// Whether the vectors use all `rank` dimensions, so that more could lower the value.
    pub fn fills(&mut self, rank: usize) -> Result<bool> {
        let (vectors, gram) = (&self.vectors, &mut self.gram);
        let (width, left) = (vectors.stride(), Strided { items: vectors, down: 1, across: vectors.stride() });
        gram.reset(width, width)?;
        let depth = vectors.len() / width;
        Product { left, right: vectors, right_stride: width, rows: width, columns: width, depth }.write(
            Mode::Replace,
            gram,
            width,
        );
        let mean = (1..rank).map(|row| gram.row(row)[row]).sum::<f32>() / rank as f32;
        // The last pivot is what the last coordinate holds beyond all the others.
        for pivot in 0..rank {
            let (head, rest) = gram[pivot * width..rank * width].split_at_mut(width);
            if head[pivot] <= LEAST_FILL * mean {
                return Ok(false);
            }
            for row in rest.chunks_exact_mut(width) {
                let share = row[pivot] / head[pivot];
                row.iter_mut().zip(&*head).for_each(|(entry, above)| *entry -= share * above);
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use pulp::WithSimd;

    use super::*;
    use crate::base::Random;

    const WIDTH: usize = 48;

    /// Three updates of a variable with this many values, from the first value alone.
    struct Updates(Method, usize);

    impl WithSimd for Updates {
        type Output = Vec<f32>;

        fn with_simd<S: Simd>(self, simd: S) -> Vec<f32> {
            let Self(method, size) = self;
            let (mut random, mut updater) =
                (Random::new(0), Updater { method, penalty: 2.0, ..Updater::default() });
            updater.prepare(size, WIDTH).unwrap();
            let mut vectors = vec![0.0; size * WIDTH];
            vectors[0] = 1.0;
            for _ in 0..3 {
                let gradient: Vec<f32> = vectors.iter().map(|_| random.uniform() - 0.5).collect();
                let block = &mut Block {
                    vectors: &mut vectors,
                    gradient: &gradient,
                    size,
                    width: WIDTH,
                    strength: 1.0,
                };
                let step = Step { over_relaxation: 1.3, damping: 0.1 };
                match method {
                    Method::Orthogonal => orthogonal::update(simd, block, step, &mut updater),
                    Method::Bcd => bcd::update_with(simd, block, step, &mut updater),
                    Method::Lasserre => lasserre::update_with(simd, block, step, &mut updater),
                };
            }
            vectors
        }
    }

    #[test]
    fn every_path_matches_the_portable_one() {
        for method in [Method::Orthogonal, Method::Bcd, Method::Lasserre] {
            for size in [2, 3, 4, 9] {
                let portable = pulp::Arch::Scalar.dispatch(Updates(method, size));
                assert!(portable[0] < 0.99, "{method:?}, {size} values: nothing moved");
                for arch in crate::kernel::every_arch() {
                    let vectors = arch.dispatch(Updates(method, size));
                    let close = vectors.iter().zip(&portable).all(|(a, b)| (a - b).abs() < 1e-4);
                    assert!(close, "{method:?}, {size} values, {arch:?}");
                }
            }
        }
    }
}
