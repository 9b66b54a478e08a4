//! Work on other nodes in the course of one call, which leaves the host's node as it was.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::Bounder;
use crate::base::{Monitor, Progress, Result};

/// A monitor for such work. The host hears only of its own node, and has one time limit for all.
pub(crate) struct Aside<'a> {
    host: &'a mut dyn Monitor,
    progress: Progress,
    start: Instant,
    limit: Option<Duration>,
    pub is_stopped: bool,
}

impl Monitor for Aside<'_> {
    fn poll(&mut self, _: &Progress) -> ControlFlow<()> {
        self.progress.elapsed = self.start.elapsed();
        self.is_stopped = self.is_stopped
            || self.host.poll(&self.progress).is_break()
            || self.limit.is_some_and(|limit| self.progress.elapsed >= limit);
        if self.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Bounder {
    pub(crate) fn monitor_aside<'a>(&self, host: &'a mut dyn Monitor) -> Aside<'a> {
        let (bound, cost) = self.ledger.signed();
        let (progress, limit) = (Progress::new(bound, self.estimate(), cost), self.options.time_limit);
        Aside { host, progress, start: Instant::now(), limit, is_stopped: false }
    }

    /// Lets `work` change the node, the warm start, the cutoff and the options, and then brings them all back. The options
    /// start with no target and no rounding.
    pub(super) fn aside<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.push()?;
        let (options, cutoff, effort) =
            (self.options.clone(), self.ledger.cutoff(), self.tools.effort.clone());
        (self.options.target, self.options.roundings) = (None, Some(0));
        self.ledger.set_goals(&self.options);
        let result = work(self);
        self.ledger.set_goals(&options);
        self.ledger.set_cutoff(cutoff);
        (self.options, self.tools.effort, self.most_work) = (options, effort, u64::MAX);
        self.pop().and(result)
    }
}
