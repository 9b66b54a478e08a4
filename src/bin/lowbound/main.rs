//! The `lowbound` command: proved bounds and exact search for a model in a file.

mod arguments;
mod convert;
mod extras;
mod info;
mod input;
mod log;
mod names;
mod numbers;
mod progress;
mod report;
mod solution;
mod start;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

use lowbound::{Bounder, Monitor, Options, Outcome};

use arguments::{Bounding, Command, Solving, Work};
use extras::Extras;
use info::Info;
use input::Reading;
use progress::Console;
use report::Report;
use solution::SolutionFile;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Of `--time-limit`, what `bound` keeps back to look for an assignment.
const ROUNDING_SHARE: f64 = 0.1;
/// The same for `--duals`, whose two calls get half of it each.
const DUALS_SHARE: f64 = 0.4;
/// The same for `--proof`, which does the work again with fewer methods.
const PROOF_SHARE: f64 = 0.6;

#[derive(Clone, Copy)]
enum Task<'a> {
    Bound(&'a Bounding),
    Solve(&'a Solving),
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell("error", error);
            ExitCode::from(2)
        }
    }
}

/// Unlike `eprintln!`, this cannot panic.
fn tell(label: &str, message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{label}: {message}");
}

fn run() -> Result<()> {
    let (command, options) = Command::read()?;
    let common = command.common();
    let reading = Reading::of(common)?;
    match &command {
        Command::Bound(bounding) => compute(&bounding.work, options, reading, Task::Bound(bounding)),
        Command::Solve(solving) => compute(&solving.work, options, reading, Task::Solve(solving)),
        Command::Convert(conversion) => convert::convert(conversion, reading)?.map_or(Ok(()), print),
        Command::Info(_) => {
            let info = Info { summary: reading.model.summary()?, reading };
            print(if common.json { info.json() } else { info.text() })
        }
    }
}

fn compute(work: &Work, options: Options, mut reading: Reading, task: Task<'_>) -> Result<()> {
    let has_parts = work.common.parts.is_some();
    let known = work.start.as_deref().map(|path| start::read(path, &reading.model, has_parts)).transpose()?;
    let inputs = [Some(work.common.file.as_path()), reading.evidence.as_deref()];
    let solution = work.solution.as_deref().map(|path| SolutionFile::open(path, &inputs)).transpose()?;
    let others = [inputs[0], inputs[1], work.start.as_deref(), work.solution.as_deref()];
    let proof = work.proof.as_deref().map(|path| open_proof(path, &others)).transpose()?;
    let share = if proof.is_some() { 1.0 - PROOF_SHARE } else { 1.0 };

    let start = Instant::now();
    let mut console = Console::new(start, reading.model.sense(), work.verbose);
    let mut bounder = Bounder::new(&reading.model)?;
    bounder.set_options(options)?;
    if known.map(|assignment| bounder.offer(&assignment)).transpose()? == Some(false) {
        reading.warn("the assignment of --start is infeasible, and is not used");
    }
    let start_cost = bounder.best().map(|best| best.0);
    let (mut extras, searched) = (Extras::default(), matches!(task, Task::Solve(_)));
    let mut outcome = match task {
        Task::Solve(solving) => within(&mut bounder, start, share, |bounder| match solving.selection() {
            Some(selection) => extras.enumerate(bounder, (selection, work.common.json), &mut console),
            None if solving.min_marginals => extras.min_marginals(bounder, &mut console),
            None => bounder.solve_with(&mut console),
        })?,
        Task::Bound(Bounding { duals: false, .. }) => bound(&mut bounder, (start, share), &mut console)?,
        Task::Bound(_) => {
            let outcome = bound(&mut bounder, (start, 1.0 - DUALS_SHARE), &mut console)?;
            within(&mut bounder, start, 1.0 - DUALS_SHARE / 2.0, |bounder| {
                extras.duals(bounder, &mut console)
            })?;
            outcome
        }
    };
    if let Some(file) = proof {
        outcome = prove(&mut bounder, (file, outcome), (start, searched), &mut console)?;
    }
    let elapsed = start.elapsed();
    let report = Report { bounder: &bounder, outcome, searched, elapsed, reading, start_cost, extras };
    console.finish(&bounder.statistics());

    let saved = solution.map_or(Ok(()), |file| file.write(bounder.best().map(|best| best.1)));
    print(if work.common.json { report.json()? } else { report.text()? }).and(saved)
}

/// It is opened before the long work, so that a bad path fails at once.
fn open_proof(path: &Path, others: &[Option<&Path>]) -> Result<File> {
    if solution::overwrites_an_input(path, others) {
        return Err(
            format!("--proof {}: this would overwrite another file of the run", path.display()).into()
        );
    }
    Ok(File::create(path).map_err(|error| format!("--proof {}: {error}", path.display()))?)
}

/// Returns the `outcome` of the run, as far as the proof bears it out. Only a search branches.
fn prove(
    bounder: &mut Bounder,
    (file, outcome): (File, Outcome),
    (start, is_search): (Instant, bool),
    monitor: &mut dyn Monitor,
) -> Result<Outcome> {
    let whole = bounder.options().clone();
    let mut own = whole.clone();
    own.nodes = if is_search { own.nodes } else { Some(0) };
    bounder.set_options(own)?;
    let proved = within(bounder, start, 1.0, |bounder| bounder.prove_with(file, monitor))?;
    let is_late = whole.time_limit.is_some_and(|limit| start.elapsed() >= limit);
    bounder.set_options(whole)?;
    Ok(match proved {
        Outcome::Limit if !(is_search || is_late || outcome == Outcome::Limit) => Outcome::Converged,
        Outcome::Converged => outcome,
        _ => proved,
    })
}

fn print(text: String) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

/// Takes up to `share` of the time limit.
fn bound(
    bounder: &mut Bounder,
    (start, share): (Instant, f64),
    monitor: &mut dyn Monitor,
) -> Result<Outcome> {
    if bounder.options().roundings == Some(0) {
        return within(bounder, start, share, |bounder| bounder.run_with(monitor));
    }
    let outcome = within(bounder, start, share - ROUNDING_SHARE, |bounder| bounder.run_with(monitor))?;
    within(bounder, start, share, |bounder| bounder.round_with(monitor))?;
    Ok(outcome)
}

/// Makes a call that must end when `share` of the time limit has passed since `start`.
fn within<T>(
    bounder: &mut Bounder,
    start: Instant,
    share: f64,
    call: impl FnOnce(&mut Bounder) -> lowbound::Result<T>,
) -> Result<T> {
    let whole = bounder.options().clone();
    let Some(limit) = whole.time_limit else { return Ok(call(bounder)?) };
    let mut part = whole.clone();
    part.time_limit = Some(limit.saturating_sub(limit.mul_f64(1.0 - share) + start.elapsed()));
    bounder.set_options(part)?;
    let result = call(bounder)?;
    bounder.set_options(whole)?;
    Ok(result)
}
