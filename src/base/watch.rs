//! How a long call reports its progress and learns that it must stop.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::Cost;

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

/// Counts the work of one call, and says when its time is up or its monitor asks it to stop.
///
/// A unit of work is roughly a nanosecond. Without a time limit, every decision on effort is made on work,
/// so that a seed always gives the same result.
pub(crate) struct Watch<'a> {
    pub monitor: &'a mut dyn Monitor,
    pub progress: Progress,
    /// The start of the call and its time limit.
    timing: Option<(Instant, Duration)>,
    work: u64,
    next_poll: u64,
    stopped: bool,
}

impl<'a> Watch<'a> {
    pub fn new(monitor: &'a mut dyn Monitor, limit: Option<Duration>, progress: Progress) -> Self {
        let timing = limit.map(|limit| (Instant::now(), limit));
        Self { monitor, progress, timing, work: 0, next_poll: 0, stopped: false }
    }

    /// Records finished work. True if the call must stop.
    #[inline]
    pub fn spend(&mut self, work: usize) -> bool {
        self.work += work as u64;
        if self.work >= self.next_poll { self.poll() } else { self.stopped }
    }

    /// Looks at the clock and asks the monitor now. True if the call must stop.
    #[inline(never)]
    pub fn poll(&mut self) -> bool {
        self.next_poll = self.work + POLL_INTERVAL;
        let late = || self.timing.is_some_and(|(start, limit)| start.elapsed() >= limit);
        self.stopped = self.stopped || self.monitor.poll(&self.progress).is_break() || late();
        self.stopped
    }

    /// Whether this much more work would end within the time limit, at the pace so far.
    pub fn affords(&self, work: usize) -> bool {
        self.timing.is_none_or(|(start, limit)| {
            let elapsed = start.elapsed().as_secs_f64();
            elapsed * (1.0 + work as f64 / (self.work + POLL_INTERVAL) as f64) < limit.as_secs_f64()
        })
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.timing.map(|(start, limit)| limit.saturating_sub(start.elapsed()))
    }

    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn stopped(&self) -> bool {
        self.stopped
    }
}
