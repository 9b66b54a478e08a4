//! A hash of a model's contents. Snapshots store it, so its definition is frozen.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::{Cost, Model, Result, filled};

/// The hash, or 0 until it is needed. Copies of a model share it. It has no lock, which a forked child could find taken.
#[derive(Clone, Debug, Default)]
pub(super) struct Fingerprint(Arc<AtomicU64>);

impl Fingerprint {
    /// For a copy whose costs have changed.
    pub fn forget(&mut self) {
        match Arc::get_mut(&mut self.0) {
            Some(own) => *own.get_mut() = 0,
            None => *self = Self::default(),
        }
    }
}

/// One step of SplitMix64 over `state ^ word`.
fn mix(state: u64, word: u64) -> u64 {
    let mut bits = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

fn mix_cost(state: u64, cost: f64) -> u64 {
    mix(state, (cost + 0.0).to_bits())
}

impl Model {
    /// Covers the domain sizes and the costs.
    pub(crate) fn fingerprint(&self) -> Result<u64> {
        let known = &self.fingerprint.0;
        if known.load(Relaxed) == 0 {
            known.store(self.hash_contents()?, Relaxed);
        }
        Ok(known.load(Relaxed))
    }

    fn hash_contents(&self) -> Result<u64> {
        let sizes = (0..self.variables()).map(|variable| self.shape.size(variable) as u64);
        let mut hash = sizes.fold(mix(0, self.variables() as u64), mix);
        hash = self.unary.iter().chain([&self.constant]).copied().map(Cost::floor_f64).fold(hash, mix_cost);
        let mut table_hashes = filled(self.pairs.tables.len(), None)?;
        for edge in &self.pairs.edges {
            let table = self.pairs.tables.get(edge.table);
            let contents = *table_hashes[edge.table as usize].get_or_insert_with(|| match table.potts() {
                Some((same, different)) => mix_cost(mix_cost(1, same), different),
                None => (0..table.shape().0).flat_map(|row| table.row(row)).copied().fold(2, mix_cost),
            });
            hash = mix(mix(hash, u64::from(edge.first) << 32 | u64::from(edge.second)), contents);
        }
        Ok(hash)
    }
}
