//! The block update: new vectors for one variable, given their gradients.

use pulp::Simd;

use super::{bcd, lasserre, orthogonal};
use crate::base::{Grow, Result};
use crate::kernel::Aligned;

/// The constraints on a variable's vectors, and the update that keeps them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Method {
    #[default]
    Orthogonal,
    Bcd,
    Lasserre,
}

/// How far an update goes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// From 1, the exact minimum, to below 2.
    pub over_relaxation: f32,
    /// The pull toward the old vectors, as a share of the variable's strength.
    pub damping: f32,
}

impl Step {
    pub const EXACT: Self = Self { over_relaxation: 1.0, damping: 0.0 };
}

/// One variable's rows of `width` numbers.
pub(super) struct Block<'a> {
    pub vectors: &'a mut [f32],
    /// The same vector can be added to every row: no update sees it, save `bcd`'s and `lasserre`'s.
    pub gradient: &'a [f32],
    pub size: usize,
    pub width: usize,
    pub strength: f32,
}

impl Block<'_> {
    #[inline(always)]
    pub fn vector(&self, value: usize) -> &[f32] {
        &self.vectors[value * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn vector_mut(&mut self, value: usize) -> &mut [f32] {
        &mut self.vectors[value * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn gradient(&self, value: usize) -> &[f32] {
        &self.gradient[value * self.width..][..self.width]
    }
}

/// The settings and scratch space of the updates.
#[derive(Debug, Default)]
pub(super) struct Updater {
    pub method: Method,
    /// `lasserre`'s weight on the squared distance of a variable's sum from `v0`.
    pub penalty: f32,
    /// Counts sweeps, so that each visits other pairs of a large domain.
    pub turn: usize,
    /// Three rows.
    pub rows: Aligned<f32>,
    /// These three have room for the largest domain.
    pub norms: Vec<f32>,
    pub shares: Vec<f32>,
    pub active: Vec<usize>,
}

impl Updater {
    pub fn prepare(&mut self, largest_domain: usize, width: usize) -> Result<()> {
        self.rows.reset(3 * width)?;
        self.norms.refill(largest_domain, 0.0)?;
        self.shares.refill(largest_domain, 0.0)?;
        self.active.refill(largest_domain, 0)
    }

    /// Returns by how much the relaxed cost fell.
    #[inline(always)]
    pub fn update<S: Simd>(&mut self, simd: S, mut block: Block<'_>, step: Step) -> f32 {
        match self.method {
            Method::Orthogonal => orthogonal::update(simd, &mut block, step, self),
            Method::Bcd => bcd::update(&mut block, step, self),
            Method::Lasserre => lasserre::update(&mut block, step, self),
        }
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
