//! The ways to run a relaxation.

use crate::base::Cause;

#[derive(Debug)]
pub(crate) struct Configuration {
    pub engine: Cause,
    /// Whether it separates cuts.
    pub tightened: bool,
    /// Its value is read at multiples of the first number of steps, and judged from the second on. With `None`, the value
    /// is no bound until it has settled, so the run ends when a proof of it passes.
    pub cadence: Option<(u64, u64)>,
    /// The work of its set-up, its first steps and their proofs, in steps.
    pub first_steps: u64,
    pub patience: Patience,
}

/// How long a run may go on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patience {
    /// Past this work, it ends as soon as it can prove something.
    pub work: u64,
    /// It is long once it is past both the steps and the work of one of these.
    long_runs: [(u64, u64); 2],
}

impl Patience {
    /// For a run that is within 0.1% of its value after these `steps`, and goes on only if they have been cheap.
    const fn after(steps: u64, work: u64) -> Self {
        Self { work: u64::MAX, long_runs: [(steps, work), (20_000, 1)] }
    }

    /// For the low-rank sweeps. Most nodes need 100, and small ones up to 300.
    const fn of_sweeps(work: u64) -> Self {
        Self { work, long_runs: [(300, 100_000_000), (100, 400_000_000)] }
    }

    /// From 1 up, the run is long.
    pub fn length(&self, steps: u64, work: u64) -> f64 {
        let share = |done: u64, usual: u64| done as f64 / usual as f64;
        self.long_runs.iter().map(|long| share(steps, long.0).min(share(work, long.1))).fold(0.0, f64::max)
    }
}

impl Configuration {
    const fn rising(engine: Cause, cadence: (u64, u64), first_steps: u64, patience: Patience) -> Self {
        Self { engine, tightened: false, cadence: Some(cadence), first_steps, patience }
    }

    const fn low_rank(tightened: bool, work: u64) -> Self {
        Self {
            engine: Cause::Sdp,
            tightened,
            cadence: None,
            first_steps: 8,
            patience: Patience::of_sweeps(work),
        }
    }

    /// A pass forward and one back move cost along every link both ways.
    pub const LP: Self = Self::rising(Cause::Lp, (2, 4), 20, Patience::after(1000, 2_000_000_000));
    /// It separates cuts at every tenth sweep.
    pub const CYCLES: Self = Self::rising(Cause::Cycles, (10, 20), 60, Patience::after(300, 3_000_000_000));
    /// The first steps from a warm start say little.
    pub const DNN: Self = Self::rising(Cause::Dnn, (3, 12), 24, Patience::after(1000, 20_000_000_000));
    /// These two end by themselves, and their price is that of a whole run.
    pub const ASSIGNMENT: Self =
        Self { engine: Cause::Assignment, first_steps: 1, ..Self::low_rank(false, u64::MAX) };
    pub const CONVEX: Self = Self { engine: Cause::Convex, ..Self::ASSIGNMENT };
    /// The low-rank relaxation: with no cuts; the same as a start for cuts; and with cuts, whose gains fade in seconds.
    pub const PLAIN: Self = Self::low_rank(false, 10_000_000_000);
    pub const ROUGH: Self = Self::low_rank(false, 300_000_000);
    pub const TIGHTENED: Self = Self::low_rank(true, 2_200_000_000);
}
