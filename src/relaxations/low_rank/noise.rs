//! Random directions, drawn from a small pool so that a node pays little for them.

use crate::base::{Random, Result};
use crate::kernel::Matrix;

/// Fewer vectors would give many values the same two.
const LEAST_POOL: usize = 256;
/// The difference of two uniform numbers within the root of this has variance 1.
const UNIT_SPREAD: f32 = 1.5;

/// Vectors that are orthogonal to `v0`. They depend on the rank alone, so every bounder has the same, and a
/// snapshot meets the noise that its vectors have settled under.
#[derive(Debug, Default)]
pub(super) struct Noise {
    pool: Matrix,
    size: usize,
    rank: usize,
}

impl Noise {
    pub fn prepare(&mut self, rank: usize) -> Result<()> {
        if rank != self.rank {
            let (size, mut random) = ((2 * rank).next_power_of_two().max(LEAST_POOL), Random::new(0));
            self.rank = 0;
            self.pool.reset(size, rank)?;
            (self.size, self.rank) = (size, rank);
            let spread = (UNIT_SPREAD / rank as f32).sqrt();
            for row in 0..size {
                self.pool.row_mut(row)[1..rank].fill_with(|| spread * (2.0 * random.uniform() - 1.0));
            }
        }
        Ok(())
    }

    /// Adds to `row` the vector of about `length` that belongs to `key`.
    #[inline(always)]
    pub fn add(&self, row: &mut [f32], length: f32, key: u64) {
        let key = key.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let bits = ((key ^ key >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as usize;
        // An odd step never comes back to the first row.
        let (first, second) = (bits & (self.size - 1), (bits + (bits >> 16 | 1)) & (self.size - 1));
        for ((entry, first), second) in row.iter_mut().zip(self.pool.row(first)).zip(self.pool.row(second)) {
            *entry += length * (first - second);
        }
    }
}
