//! Arithmetic on the CPU's widest SIMD unit, the threads that share it, and maximum flow.

mod flow;
mod matrix;
mod pages;
mod product;
mod sort;
mod task;
mod team;
mod transpose;
pub(crate) mod vector;

use pulp::Arch;

pub(crate) use flow::{Flow, Tree};
pub(crate) use matrix::{Aligned, Matrix, Real};
pub(crate) use pages::{make_ready, prefetch};
pub(crate) use product::{Mode, Product, Strided, TILE};
pub(crate) use sort::sort_by_pair;
pub(crate) use task::{Pauses, SLICE, Slice, Task};
pub(crate) use team::Team;

/// The best instruction set of this CPU: AVX-512, AVX2 with FMA, NEON, or none.
#[inline]
pub(crate) fn arch() -> Arch {
    Arch::new()
}

/// Every instruction set that this CPU can run, the portable one first.
#[cfg(test)]
pub(crate) fn every_arch() -> Vec<Arch> {
    [
        Some(Arch::Scalar),
        Some(arch()),
        #[cfg(target_arch = "x86_64")]
        pulp::x86::V3::try_new().map(Arch::V3),
    ]
    .into_iter()
    .flatten()
    .collect()
}
