//! How a long call reports its progress and learns that it must stop.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::{Cause, Cost, Error, Result};

/// The state of a running call, in the model's own sign.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The proved bound so far.
    pub bound: Cost,
    /// The relaxation's current value, which is not proved.
    pub estimate: f64,
    /// The total of the best assignment so far.
    pub cost: Option<Cost>,
    /// Sweeps made by this call.
    pub sweeps: u64,
    /// Nodes explored by this call of `solve`.
    pub nodes: u64,
    /// The time since the start of the call.
    pub elapsed: Duration,
    /// What last improved the bound or the cost.
    pub cause: Cause,
}

impl Progress {
    /// The start of a call at a node where this much is known.
    pub(crate) fn new(bound: Cost, estimate: f64, cost: Option<Cost>) -> Self {
        Self {
            bound,
            estimate,
            cost,
            sweeps: 0,
            nodes: 0,
            elapsed: Duration::ZERO,
            cause: Cause::Propagation,
        }
    }

    /// The [gap](Cost::gap_to) between the bound and the cost, if both are finite.
    pub fn gap(&self) -> Option<f64> {
        self.bound.gap_to(self.cost?)
    }
}

/// Follows a long call. Its methods run on the calling thread only.
///
/// Any `FnMut(&Progress) -> ControlFlow<()>` is a monitor.
pub trait Monitor {
    /// Called at the start and then about every millisecond. `Break` ends the call with what is proved so far.
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        let _ = progress;
        ControlFlow::Continue(())
    }

    /// Called each time that the bound or the cost has improved: one row of a log.
    fn changed(&mut self, progress: &Progress) {
        let _ = progress;
    }

    /// Called by `solve` for each assignment that is better than all before it.
    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        let _ = (cost, assignment);
    }
}

impl<F: FnMut(&Progress) -> ControlFlow<()>> Monitor for F {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        self(progress)
    }
}

/// The monitor of a call that has none.
pub(crate) struct Unwatched;

impl Monitor for Unwatched {}

/// Work between two looks at the clock and the monitor.
const POLL_INTERVAL: u64 = 200_000;
/// The same during set-up.
const SET_UP_INTERVAL: usize = 1_000_000;
/// After a stop, set-up goes on for this much, and for this long. So on all but huge models, a stopped call still has a
/// node to round.
const GRACE: (usize, Duration) = (5_000_000, Duration::from_millis(120));

/// Counts the work of one call, and says when its time is up or its monitor asks it to stop.
///
/// A unit of work is roughly a nanosecond. Without a time limit, every decision on effort is made on work,
/// so that a seed always gives the same result.
pub(crate) struct Watch<'a> {
    pub monitor: &'a mut dyn Monitor,
    pub progress: Progress,
    /// The effort from which it stops the call.
    pub most_effort: u64,
    start: Instant,
    limit: Option<Duration>,
    /// The time that the monitor has taken.
    lent: Duration,
    work: u64,
    next_poll: u64,
    stopped: bool,
    /// The time of the last poll that let the call go on.
    last_go: Duration,
    /// The set-up since the last look at the clock, before that, and since the stop.
    set_up: usize,
    earlier_set_up: u64,
    late_set_up: usize,
}

impl<'a> Watch<'a> {
    pub fn new(monitor: &'a mut dyn Monitor, limit: Option<Duration>, progress: Progress) -> Self {
        let (start, lent) = (Instant::now(), Duration::ZERO);
        Self {
            monitor,
            progress,
            most_effort: u64::MAX,
            start,
            limit,
            lent,
            work: 0,
            next_poll: 0,
            stopped: false,
            last_go: Duration::ZERO,
            set_up: 0,
            earlier_set_up: 0,
            late_set_up: 0,
        }
    }

    /// Records finished work. True if the call must stop.
    #[inline]
    pub fn spend(&mut self, work: usize) -> bool {
        self.work += work as u64;
        if self.work >= self.next_poll { self.poll() } else { self.stopped }
    }

    /// Records set-up, which is of no use until it is whole. It [halts](Error::HALT)
    /// soon after a stop.
    #[inline]
    pub fn set_up(&mut self, work: usize) -> Result<()> {
        self.set_up += work;
        if self.set_up < SET_UP_INTERVAL { Ok(()) } else { self.look_during_set_up() }
    }

    #[cold]
    fn look_during_set_up(&mut self) -> Result<()> {
        let work = std::mem::take(&mut self.set_up);
        self.earlier_set_up += work as u64;
        self.late_set_up += if self.poll() { work } else { 0 };
        let is_late = self.late_set_up >= GRACE.0 && self.start.elapsed() >= self.last_go + GRACE.1;
        if is_late { Err(Error::HALT) } else { Ok(()) }
    }

    /// Records work that is set-up too.
    #[inline]
    pub fn spend_on_set_up(&mut self, work: usize) -> Result<()> {
        self.spend(work);
        self.set_up(work)
    }

    /// Looks at the clock and asks the monitor now. True if the call must stop.
    #[inline(never)]
    pub fn poll(&mut self) -> bool {
        self.next_poll = self.work + POLL_INTERVAL;
        if !self.stopped {
            self.stopped = self.lend(|monitor, progress| monitor.poll(progress)).is_break()
                || self.limit.is_some_and(|limit| self.progress.elapsed >= limit)
                || self.effort() >= self.most_effort;
            self.last_go = if self.stopped { self.last_go } else { self.progress.elapsed };
        }
        self.stopped
    }

    /// Records the bound and the cost. If either is new, it tells the monitor, and returns true.
    pub fn report(&mut self, bound: Cost, cost: Option<Cost>, cause: Cause) -> bool {
        let is_new = (bound, cost) != (self.progress.bound, self.progress.cost);
        if is_new {
            self.progress = Progress { bound, cost, cause, ..self.progress };
            self.lend(|monitor, progress| monitor.changed(progress));
        }
        is_new
    }

    /// Hands control to the monitor, and keeps its time apart.
    fn lend<T>(&mut self, tell: impl FnOnce(&mut dyn Monitor, &Progress) -> T) -> T {
        let before = self.start.elapsed();
        self.progress.elapsed = before;
        let answer = tell(self.monitor, &self.progress);
        self.progress.elapsed = self.start.elapsed();
        self.lent += self.progress.elapsed.saturating_sub(before);
        answer
    }

    /// Whether this much more work would end within the time limit, at the pace so far.
    pub fn affords(&self, work: u64) -> bool {
        self.limit.is_none_or(|limit| {
            let elapsed = self.start.elapsed().as_secs_f64();
            elapsed * (1.0 + work as f64 / (self.effort() + POLL_INTERVAL) as f64) < limit.as_secs_f64()
        })
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.limit.map(|limit| limit.saturating_sub(self.start.elapsed()))
    }

    /// The time since the start, less the monitor's.
    pub fn own_time(&self) -> Duration {
        self.start.elapsed().saturating_sub(self.lent)
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    /// The work and the set-up together.
    pub fn effort(&self) -> u64 {
        self.work + self.earlier_set_up + self.set_up as u64
    }

    pub fn stopped(&self) -> bool {
        self.stopped
    }
}

/// Gives `work` a watch that never stops it.
pub(crate) fn unwatched<T>(work: impl FnOnce(&mut Watch<'_>) -> T) -> T {
    work(&mut Watch::new(&mut Unwatched, None, Progress::new(Cost::LOWEST, 0.0, None)))
}
