//! The products of spins in single bytes, so that one instruction tries dozens of inequalities.

use std::ops::Range;

use pulp::Simd;

use super::gram::Gram;
use crate::base::{Grow, Result};
use crate::kernel::{Matrix, Real};

/// What stands for a product of 1. The sum of two fits an `i8`, and that of four a `u8`.
pub(super) const ONE: i8 = 63;
/// Rows are whole cache lines, which every SIMD width divides.
const LINE: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Correlations {
    /// A symmetric matrix. It is zero for the spins that take no part.
    pub entries: Vec<i8>,
    pub stride: usize,
    /// For each spin, the spins of its variable; and `ONE` if it takes part, else 0.
    pub kin: Vec<Range<usize>>,
    scales: Vec<f32>,
}

impl Correlations {
    /// A spin takes part if the size of its mean is under `decided`.
    pub fn read(&mut self, gram: &Gram, owners: &[u32], decided: f32) -> Result<()> {
        let (means, gram) = (gram.means(), &gram.products);
        self.stride = owners.len().next_multiple_of(LINE);
        self.entries.refill(owners.len() * self.stride, 0)?;
        self.scales.refill(gram.stride(), 0.0)?;
        self.kin.clear();
        self.kin.make_room(owners.len())?;
        for count in owners.chunk_by(|a, b| a == b).map(<[u32]>::len) {
            let kin = self.len()..self.len() + count;
            // Of two values, one is the other negated.
            for spin in kin.clone().skip(usize::from(count == 2)).filter(|&spin| means[spin].abs() < decided)
            {
                self.scales[spin] = ONE.into();
            }
            self.kin.extend(std::iter::repeat_n(kin, count));
        }
        round(self, gram);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.kin.len()
    }

    #[inline(always)]
    pub fn takes_part(&self, spin: usize) -> bool {
        self.scales[spin] > 0.0
    }

    #[inline(always)]
    pub fn row(&self, spin: usize) -> &[i8] {
        &self.entries[spin * self.stride..][..self.stride]
    }
}

#[pulp::with_simd(round = crate::kernel::arch())]
#[inline(always)]
fn round_with<'a, S: Simd>(_simd: S, correlations: &'a mut Correlations, gram: &'a Matrix) {
    /// Adding this leaves the nearest whole number in the low bits.
    const SHIFT: f32 = (3 << 22) as f32;

    let Correlations { entries, stride, kin, scales } = correlations;
    for spin in (0..kin.len()).filter(|&spin| scales[spin] > 0.0) {
        let ((row, below), from) =
            (entries[spin * *stride..].split_at_mut(*stride), spin / f32::LINE * f32::LINE);
        for (entry, (product, scale)) in
            row[from..].iter_mut().zip(gram.row(spin)[from..].iter().zip(&scales[from..]))
        {
            *entry = (product * scale + SHIFT).to_bits() as i8;
        }
        below.chunks_exact_mut(*stride).zip(&row[spin + 1..]).for_each(|(other, &entry)| other[spin] = entry);
    }
}
