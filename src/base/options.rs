//! The settings of a bounder.

use std::str::FromStr;
use std::time::Duration;

use super::{Cost, Error, ErrorKind, Result, ensure};

const MAX_RANK: usize = 4096;
const MAX_THREADS: usize = 256;

/// Which relaxation gives the bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relaxation {
    /// The LP, then the tightened semidefinite relaxation for as long as it pays.
    #[default]
    Auto,
    /// The semidefinite relaxation in which the vectors of a variable are orthogonal and sum to a unit vector.
    Orthogonal,
    /// LR-BCD of Durante, Katsirelos and Schiex.
    Bcd,
    /// Their LR-LAS.
    Lasserre,
    /// The local polytope, by sequential tree-reweighted message passing.
    Lp,
}

impl FromStr for Relaxation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "auto" => Ok(Self::Auto),
            "orthogonal" => Ok(Self::Orthogonal),
            "bcd" => Ok(Self::Bcd),
            "lasserre" => Ok(Self::Lasserre),
            "lp" => Ok(Self::Lp),
            _ => Err(unreadable(name, "one of auto, orthogonal, bcd, lasserre and lp")),
        }
    }
}

/// The settings of a [`Bounder`](crate::Bounder). No setting can make a bound wrong.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which relaxation gives the bound.
    pub relaxation: Relaxation,
    /// The length of the vectors, from 1 to 4096. `None` lets the bounder choose.
    pub rank: Option<usize>,
    /// The most sweeps in one `run`, or at one node of `solve`.
    pub sweeps: Option<u64>,
    /// A run has converged when about this share of the bound is left to gain. The default is 1e-4.
    pub tolerance: f64,
    /// A call stops as soon as its bound reaches this.
    pub target: Option<Cost>,
    /// The most wall time for one call.
    pub time_limit: Option<Duration>,
    /// How many roundings `round` tries. `None` lets the bounder choose.
    pub roundings: Option<usize>,
    /// The most nodes in one `solve`.
    pub nodes: Option<u64>,
    /// An assignment counts as optimal when the bound is within this share of its total. The default is 1e-12
    /// for a model with real costs. Without this option, integer and decimal costs are solved exactly.
    pub gap: Option<f64>,
    /// The most bytes for the matrices, factorisations and saved nodes. Past it, bounds get weaker or slower.
    /// The default is 2 GiB.
    pub memory_limit: usize,
    /// The threads that a call may use, from 1 to 256, the caller's included. The default, 1, starts none.
    /// No thread outlives the call that started it.
    pub threads: usize,
    /// Seeds every random choice.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            relaxation: Relaxation::Auto,
            rank: None,
            sweeps: None,
            tolerance: 1e-4,
            target: None,
            time_limit: None,
            roundings: None,
            nodes: None,
            gap: None,
            memory_limit: 2 << 30,
            threads: 1,
            seed: 0,
        }
    }
}

impl Options {
    /// Sets the field called `name` from text: a number, a relaxation's name, or `default`.
    /// `time_limit` is in seconds. On failure nothing changes.
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let (mut next, default) = (self.clone(), Self::default());
        let value = Some(value.trim()).filter(|&value| value != "default");
        let parsed = match name {
            "relaxation" => value.map_or(Ok(default.relaxation), str::parse).map(|to| next.relaxation = to),
            "rank" => count(value).map(|to| next.rank = to),
            "sweeps" => count(value).map(|to| next.sweeps = to),
            "tolerance" => real(value).map(|to| next.tolerance = to.unwrap_or(default.tolerance)),
            "target" => total(value).map(|to| next.target = to),
            "time_limit" => seconds(value).map(|to| next.time_limit = to),
            "roundings" => count(value).map(|to| next.roundings = to),
            "nodes" => count(value).map(|to| next.nodes = to),
            "gap" => real(value).map(|to| next.gap = to),
            "memory_limit" => count(value).map(|to| next.memory_limit = to.unwrap_or(default.memory_limit)),
            "threads" => count(value).map(|to| next.threads = to.unwrap_or(default.threads)),
            "seed" => count(value).map(|to| next.seed = to.unwrap_or(default.seed)),
            _ => {
                return Err(Error::new(ErrorKind::Argument, format!("there is no option `{name}`; {NAMES}")));
            }
        };
        parsed.map_err(|error| error.at(format_args!("option {name}")))?;
        next.check()?;
        *self = next;
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<()> {
        let (rank, threads) = (self.rank.unwrap_or(1), self.threads);
        ensure!((1..=MAX_RANK).contains(&rank), Argument, "option rank: {rank} is not from 1 to {MAX_RANK}");
        let allowed = (1..=MAX_THREADS).contains(&threads);
        ensure!(allowed, Argument, "option threads: {threads} is not from 1 to {MAX_THREADS}");
        for (name, share) in [("tolerance", self.tolerance), ("gap", self.gap.unwrap_or(0.0))] {
            ensure!((0.0..=1.0).contains(&share), Argument, "option {name}: {share} is not from 0 to 1");
        }
        let comparable = self.target.is_none_or(|target| !target.to_f64().is_nan());
        ensure!(comparable, Argument, "option target: the value is NaN");
        Ok(())
    }
}

const NAMES: &str = "the options are relaxation, rank, sweeps, tolerance, target, time_limit, roundings, \
                     nodes, gap, memory_limit, threads and seed";

fn unreadable(text: &str, expected: &str) -> Error {
    Error::new(ErrorKind::Argument, format!("`{text}` is not {expected}"))
}

fn count<T: FromStr>(text: Option<&str>) -> Result<Option<T>> {
    text.map(|text| text.parse().map_err(|_| unreadable(text, "a whole number from 0 up"))).transpose()
}

fn real(text: Option<&str>) -> Result<Option<f64>> {
    text.map(|text| text.parse().map_err(|_| unreadable(text, "a number"))).transpose()
}

/// Integers are read exactly, however large.
fn total(text: Option<&str>) -> Result<Option<Cost>> {
    match text.map(str::parse::<i64>) {
        Some(Ok(integer)) => Ok(Some(integer.into())),
        _ => Ok(real(text)?.map(Cost::from)),
    }
}

fn seconds(text: Option<&str>) -> Result<Option<Duration>> {
    let Some(seconds) = real(text)? else { return Ok(None) };
    ensure!(seconds >= 0.0, Argument, "{seconds} is not a number of seconds from 0 up");
    Ok(Duration::try_from_secs_f64(seconds).ok())
}
