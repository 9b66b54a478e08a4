//! Seeded models, and the time of their sweeps, through the public interface.

use std::ops::ControlFlow;
use std::time::Duration;

use lowbound::ndarray::Array2;
use lowbound::{Bounder, ModelBuilder, Options, Progress, Relaxation, Result};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Variables, and the values of each.
pub const DENSE_SIZES: [(usize, usize); 2] = [(500, 3), (300, 5)];

/// An `orthogonal` bounder whose couplings are built. Each variable has a random table with each of the `reach`
/// variables before it, so a reach of `variables` gives a dense model.
pub fn loaded_bounder(variables: usize, values: usize, reach: usize) -> Result<Bounder> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut builder = ModelBuilder::new();
    builder.add_variables(&vec![values; variables])?;
    for second in 0..variables {
        for first in second.saturating_sub(reach)..second {
            let costs = Array2::from_shape_simple_fn((values, values), || random.random_range(0..=5000i64));
            builder.add_pairwise(first, second, costs.view())?;
        }
    }
    let mut options = Options::default();
    options.relaxation = Relaxation::Orthogonal;
    let mut bounder = Bounder::new(&builder.build()?)?;
    bounder.set_options(options)?;
    bounder.sweep(0)?;
    Ok(bounder)
}

/// The CPU time of `count` sweeps. The monitor ends the call before it can turn to a proof.
pub fn time_sweeps(bounder: &mut Bounder, count: u64) -> Result<Duration> {
    let (start, mut scaled) = (cpu_time(), None);
    let mut monitor = |progress: &Progress| {
        if progress.sweeps < count {
            return ControlFlow::Continue(());
        }
        // Several short sweeps can pass between two polls.
        scaled.get_or_insert_with(|| (cpu_time() - start).mul_f64(count as f64 / progress.sweeps as f64));
        ControlFlow::Break(())
    };
    bounder.sweep_with(u64::MAX, &mut monitor)?;
    Ok(scaled.expect("only the monitor can end an endless call"))
}

/// Of this thread, so that other programs on the machine count for little.
#[allow(unsafe_code)]
pub fn cpu_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to `time`, which is a valid timespec.
    let status = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    assert_eq!(status, 0, "the system has no CPU clock");
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
