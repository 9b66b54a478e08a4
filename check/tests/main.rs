//! The checker against brute force: on the solver's proofs, on forgeries, and on damaged proofs and models.
#![allow(clippy::float_arithmetic, clippy::disallowed_methods, reason = "only the checker must be exact")]

mod forgeries;
mod honest;
mod mutations;
mod program;
mod readers;
mod script;
mod specimen;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus as Random;

/// The seeds of a test. `LOWBOUND_TEST_SCALE` multiplies their number.
fn seeds(count: u64) -> impl Iterator<Item = (u64, Random)> {
    let scale = std::env::var("LOWBOUND_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..count * scale).map(|seed| (seed, Random::seed_from_u64(seed)))
}
