//! Random directions, drawn from a small pool so that a node pays little for them.

use rand::{Rng, RngExt};

use crate::kernel::Matrix;
use crate::model::Result;

/// The generator behind every random choice. Its stream is the same on every platform and release of `rand`.
pub(crate) type Random = rand::rngs::Xoshiro256PlusPlus;

/// Vectors of about unit length that are orthogonal to `v0`.
#[derive(Debug, Default)]
pub(super) struct Noise {
    pool: Matrix,
    size: usize,
    rank: usize,
}

impl Noise {
    pub fn prepare(&mut self, rank: usize, random: &mut Random) -> Result<()> {
        if rank != self.rank {
            let size = (2 * rank).next_power_of_two().max(64);
            self.rank = 0;
            self.pool.reset(size, rank)?;
            (self.size, self.rank) = (size, rank);
            let spread = (1.5 / rank as f32).sqrt();
            for row in 0..size {
                self.pool.row_mut(row)[1..rank].fill_with(|| spread * (2.0 * random.random::<f32>() - 1.0));
            }
        }
        Ok(())
    }

    /// Adds a random vector of length about `length` to `row`.
    pub fn add(&self, row: &mut [f32], length: f32, random: &mut Random) {
        let bits = random.next_u64() as usize;
        let first = bits & (self.size - 1);
        let second = (first + 1 + (bits >> 16) % (self.size - 1)) & (self.size - 1);
        for ((entry, first), second) in row.iter_mut().zip(self.pool.row(first)).zip(self.pool.row(second)) {
            *entry += length * (first - second);
        }
    }
}
