//! SplitMix64, which fingerprints and the random generator both rest on. Its definition is frozen.

/// What the state gains for each output.
pub(crate) const SPLIT_MIX_STEP: u64 = 0x9e37_79b9_7f4a_7c15;

/// The output that follows `state`.
#[inline]
pub(crate) fn split_mix(state: u64) -> u64 {
    let mut bits = state.wrapping_add(SPLIT_MIX_STEP);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
