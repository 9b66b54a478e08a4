//! The generator behind every random choice.

use super::{SPLIT_MIX_STEP, split_mix};

/// xoshiro256++ of Blackman and Vigna, seeded by SplitMix64. It is written out because the noise in a snapshot's
/// vectors depends on its stream, which `rand` may change in any minor release.
#[derive(Clone, Debug)]
pub(crate) struct Random([u64; 4]);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self([0, 1, 2, 3].map(|step| split_mix(seed.wrapping_add(SPLIT_MIX_STEP.wrapping_mul(step)))))
    }

    #[inline]
    pub fn next_u64(&mut self) -> u64 {
        let [a, b, c, d] = self.0;
        self.0 = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ b << 17, (b ^ d).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }

    #[inline]
    pub fn next_u32(&mut self) -> u32 {
        (self.next_u64() >> 32) as u32
    }

    /// One of the first `count` numbers, or 0 if there is none. `count` fits in 32 bits.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.next_u32()) * count as u64) >> 32) as usize
    }

    /// From 0 up to, but not including, 1.
    #[inline]
    pub fn uniform(&mut self) -> f32 {
        (self.next_u32() >> (32 - f32::MANTISSA_DIGITS)) as f32 / (1 << f32::MANTISSA_DIGITS) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The numbers are those of `rand` 0.10, which release 1.0 drew from.
    #[test]
    fn the_stream_never_changes() {
        for (seed, expected) in [
            (0, (7_785_225_914_665_581_474, 202_992_750, 0.674_803_6)),
            (u64::MAX, (17_961_605_142_384_643_975, 3_404_887_774, 0.265_165_57)),
        ] {
            let mut random = Random::new(seed);
            (0..1000).for_each(|_| _ = random.next_u64());
            assert_eq!((random.next_u64(), random.next_u32(), random.uniform()), expected);
        }
    }
}
