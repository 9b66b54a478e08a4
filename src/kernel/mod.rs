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
    #[cfg(test)]
    if let Some(arch) = CHOSEN.get() {
        return arch;
    }
    Arch::new()
}

#[cfg(test)]
thread_local!(static CHOSEN: std::cell::Cell<Option<Arch>> = const { std::cell::Cell::new(None) });

/// What `work` gives when this thread's kernels use each of [`every_arch`].
#[cfg(test)]
pub(crate) fn on_every_arch<T>(mut work: impl FnMut() -> T) -> Vec<T> {
    let results = every_arch().into_iter().map(|arch| (CHOSEN.set(Some(arch)), work()).1).collect();
    CHOSEN.set(None);
    results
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
