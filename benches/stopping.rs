//! How soon a long call can be stopped: `cargo bench --bench stopping [-- MODEL...]`, on a Unix.
//!
//! Each call runs once under a monitor, for the longest gap between two polls, and then under several time limits,
//! for the longest delay past one. Both are given in wall time and in CPU time, which other processes do not stretch.

use std::backtrace::Backtrace;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use lowbound::ndarray::Array2;
use lowbound::{Bounder, Model, ModelBuilder, Monitor, Options, Progress, Result};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

#[path = "../tests/safety/large.rs"]
mod large;

type Maker = fn() -> Result<Model>;
const MODELS: [(&str, Maker); 8] = [
    ("dense", || band(1000, 10, 1000, false)),
    ("sparse", || band(85_000, 4, 10, true)),
    ("wide", || band(30, 500, 4, false)),
    ("shared", || Ok(large::shared_tables(20_000, 20_000))),
    ("grid", || Ok(large::grid(1000))),
    ("clauses", || Ok(large::clauses(1_000_000))),
    ("different", || Ok(large::all_different(3000))),
    ("function", || Ok(large::function(20))),
];
/// The method, and the relaxation. So few sweeps soon lead to the factorisation.
const CALLS: [(&str, &str); 4] =
    [("run", "orthogonal"), ("run", "auto"), ("round", "auto"), ("solve", "auto")];
const SWEEPS: &str = "3";
/// The CPU seconds after which the monitor ends a call.
const PATIENCE: f64 = 10.0;
/// The time limits, as shares of the whole call.
const LIMITS: [f64; 8] = [0.0, 0.01, 0.04, 0.15, 0.3, 0.45, 0.6, 0.8];

/// Each variable has a table with each of the `reach` before it.
fn band(variables: usize, size: usize, reach: usize, potts: bool) -> Result<Model> {
    let (mut builder, mut random) = (ModelBuilder::new(), Xoshiro256PlusPlus::seed_from_u64(0));
    builder.add_variables(&vec![size; variables])?;
    for second in 0..variables {
        for first in second.saturating_sub(reach)..second {
            let mut cost = || random.random_range(0..1000);
            if potts {
                builder.add_potts(first, second, cost(), 0)?;
            } else {
                builder.add_pairwise(
                    first,
                    second,
                    Array2::from_shape_simple_fn((size, size), cost).view(),
                )?;
            }
        }
    }
    builder.build()
}

#[allow(unsafe_code)]
fn cpu_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes one `timespec`, to `time`.
    assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) }, 0);
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}

/// All its pairs are seconds of wall time and of CPU time.
struct Stopwatch {
    start: (Instant, f64),
    limit: f64,
    last_poll: [f64; 2],
    last_in_time: [f64; 2],
    longest_gap: [f64; 2],
    /// The poll that ended the longest gap in CPU time.
    place: Backtrace,
}

impl Stopwatch {
    fn new(limit: f64) -> Self {
        let (start, place) = ((Instant::now(), cpu_seconds()), Backtrace::disabled());
        Self { start, limit, last_poll: [0.0; 2], last_in_time: [0.0; 2], longest_gap: [0.0; 2], place }
    }

    fn elapsed(&self) -> [f64; 2] {
        [self.start.0.elapsed().as_secs_f64(), cpu_seconds() - self.start.1]
    }

    fn note(&mut self) {
        let now = self.elapsed();
        if now[1] - self.last_poll[1] > self.longest_gap[1] && self.limit.is_infinite() {
            self.place = Backtrace::force_capture();
        }
        self.longest_gap =
            [0, 1].map(|clock| self.longest_gap[clock].max(now[clock] - self.last_poll[clock]));
        self.last_poll = self.elapsed();
        if now[0] < self.limit {
            self.last_in_time = now;
        }
    }

    /// The CPU time past the limit is at most that since the last poll before it.
    fn delay(&self) -> [f64; 2] {
        let wall = (self.last_poll[0] - self.limit).max(0.0);
        [wall, wall.min(self.last_poll[1] - self.last_in_time[1])]
    }

    /// The innermost functions of the library around `place`.
    fn functions(&self) -> String {
        let trace = self.place.to_string();
        let inside = trace
            .lines()
            .filter(|line| line.contains("lowbound::") && !line.contains("Watch") && !line.ends_with("poll"));
        let names: Vec<&str> =
            inside.filter_map(|line| line.rsplit("::").find(|name| !name.starts_with('{'))).take(3).collect();
        if names.is_empty() { "the return".into() } else { names.join(" < ") }
    }
}

impl Monitor for Stopwatch {
    fn poll(&mut self, _: &Progress) -> ControlFlow<()> {
        self.note();
        if self.last_poll[1] < PATIENCE { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// Times a new bounder and its first call, which include all its set-up.
fn time(model: &Model, (method, relaxation): (&str, &str), limit: f64) -> Result<Stopwatch> {
    let mut stopwatch = Stopwatch::new(limit);
    let (mut bounder, mut options) = (Bounder::new(model)?, Options::default());
    options.set("relaxation", relaxation)?;
    options.set("sweeps", SWEEPS)?;
    let left = (limit - stopwatch.elapsed()[0]).max(0.0);
    (options.time_limit, options.nodes) = (Duration::try_from_secs_f64(left).ok(), Some(3));
    bounder.set_options(options)?;
    match method {
        "run" => bounder.run_with(&mut stopwatch).map(drop),
        "round" => bounder.round_with(&mut stopwatch).map(drop),
        _ => bounder.solve_with(&mut stopwatch).map(drop),
    }?;
    stopwatch.note();
    Ok(stopwatch)
}

fn main() -> Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let milliseconds = |[wall, cpu]: [f64; 2]| format!("{:.0} / {:.0}", 1e3 * wall, 1e3 * cpu);
    println!(
        "| Model | Call | Length | Longest gap | Longest delay | The gap ends in |\n|---|---|---|---|---|---|"
    );
    for (name, make) in MODELS {
        if !wanted.is_empty() && !wanted.iter().any(|word| word == name) {
            continue;
        }
        let model = make()?;
        for call @ (method, relaxation) in CALLS {
            let (whole, mut longest) = (time(&model, call, f64::INFINITY)?, [0.0f64; 2]);
            for share in LIMITS {
                let delay = time(&model, call, share * whole.last_poll[0])?.delay();
                longest = [0, 1].map(|clock| longest[clock].max(delay[clock]));
            }
            let [length, gap, delay] = [whole.last_poll, whole.longest_gap, longest].map(milliseconds);
            println!(
                "| {name} | {method}, {relaxation} | {length} | {gap} | {delay} | {} |",
                whole.functions()
            );
        }
    }
    println!("Milliseconds of wall time / of CPU time.");
    Ok(())
}
