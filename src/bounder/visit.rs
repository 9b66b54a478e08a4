//! A host's visits, which the [`Budget`](crate::schedule::Budget) grants and cuts short.

use std::ops::ControlFlow;
use std::time::Instant;

use super::Bounder;
use crate::base::{Cost, Monitor, Progress, Result, ensure};
use crate::model::Sense;
use crate::schedule::{Standing, Visit};

impl Bounder {
    /// Asks whether the host's node deserves a visit now. If so, the time until [`Bounder::end_visit`] is paid from an
    /// account, and calls stop as at a time limit when that is empty.
    ///
    /// The account earns `share` of the host's own time; 0.1 is a good start, and infinity grants every visit in
    /// full. It also earns by how far visits beat `host_bound`, which is the host's own bound at the node. A visit
    /// that is still open is ended first.
    ///
    /// ```
    /// # let mut builder = lowbound::ModelBuilder::new();
    /// # builder.add_variables(&[2])?;
    /// # let (mut bounder, host_bound) = (lowbound::Bounder::new(&builder.build()?)?, 0);
    /// if bounder.begin_visit(0.1, host_bound)? {
    ///     bounder.run()?;
    ///     bounder.end_visit();
    /// }
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn begin_visit(&mut self, share: f64, host_bound: impl Into<Cost>) -> Result<bool> {
        let host_bound = self.model().sense().signed(host_bound.into()).to_f64();
        ensure!(share >= 0.0, Argument, "the share is {share}, but must be 0 or more");
        ensure!(!host_bound.is_nan(), Argument, "the host's bound is NaN");
        self.end_visit();
        Ok(self.budget.begin(self.born.elapsed().as_secs_f64(), share, host_bound))
    }

    /// Ends the visit, if one is open. Call it at the node that was visited: what is known there decides the charge.
    pub fn end_visit(&mut self) {
        let bound = self.ledger.bound();
        let value = self.shared.hints.estimate.map_or(bound, |estimate| estimate.max(bound)).to_f64();
        let goal = self.ledger.cutoff().min(self.ledger.cost()).to_f64();
        self.budget.end(self.born.elapsed().as_secs_f64(), Standing { value, goal });
    }

    /// `monitor`, which also stops the call when an open visit is overdrawn.
    pub(super) fn metered<'a>(&self, monitor: &'a mut dyn Monitor) -> Metered<'a> {
        let (sense, cutoff) = (self.ledger.model().sense(), self.ledger.cutoff());
        Metered { monitor, visit: self.budget.visit(), born: self.born, sense, cutoff }
    }
}

pub(super) struct Metered<'a> {
    monitor: &'a mut dyn Monitor,
    visit: Option<Visit>,
    born: Instant,
    sense: Sense,
    cutoff: Cost,
}

impl Metered<'_> {
    fn standing(&self, progress: &Progress) -> Standing {
        let minimised = |total| self.sense.signed(total);
        Standing {
            value: minimised(progress.bound).max(minimised(progress.estimate.into())).to_f64(),
            goal: progress.cost.map_or(self.cutoff, |cost| minimised(cost).min(self.cutoff)).to_f64(),
        }
    }
}

impl Monitor for Metered<'_> {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.monitor.poll(progress)?;
        let now = || self.born.elapsed().as_secs_f64();
        match self.visit {
            Some(visit) if visit.is_overdrawn(now(), self.standing(progress)) => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        }
    }

    fn changed(&mut self, progress: &Progress) {
        self.monitor.changed(progress);
    }

    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        self.monitor.improved(cost, assignment);
    }
}
