//! The survey: a run and a rounding of the whole root, as if there were no search. With it, a search that is stopped
//! has proved and found at least as much as those calls alone.

use std::ops::ControlFlow;

use super::root::Root;
use crate::base::{Monitor, Options, Progress, Result};
use crate::bounder::Bounder;
use crate::schedule::SurveyPlan;

/// A survey that is still to come.
pub(super) struct Survey {
    pub plan: SurveyPlan,
    /// A copy of the root's bounder that the tree does not touch.
    pub bounder: Bounder,
}

/// Bounds and rounds the root with `bounder`, which is at that node and has no cutoff.
pub(super) fn take(bounder: &mut Bounder, tolerance: f64, threads: usize, root: &mut Root<'_>) -> Result<()> {
    let own = bounder.options().clone();
    let time_limit = SurveyPlan::run_time(root.owner.options().time_limit, &root.watch);
    bounder.set_options(Options { time_limit, tolerance, threads, ..own.clone() })?;
    let result = bounder.run_with(&mut Follower(root));
    collect(bounder, root);
    result?;
    if !root.ledger().is_closed() {
        bounder.set_options(Options { time_limit: SurveyPlan::rounding_time(&root.watch), ..own.clone() })?;
        round(bounder, own.roundings, root)?;
    }
    bounder.set_options(own)
}

pub(super) fn round(bounder: &mut Bounder, roundings: Option<usize>, root: &mut Root<'_>) -> Result<()> {
    let result = bounder.round_times(roundings, &mut Follower(root));
    collect(bounder, root);
    result
}

fn collect(bounder: &Bounder, root: &mut Root<'_>) {
    root.ledger().adopt_bound(&bounder.ledger);
    if let Some(assignment) = bounder.ledger.best() {
        root.ledger().offer(assignment);
    }
    root.poll(bounder.shared.prover);
}

/// Shows the survey's progress to the host.
struct Follower<'a, 'r>(&'a mut Root<'r>);

impl Monitor for Follower<'_, '_> {
    fn poll(&mut self, _: &Progress) -> ControlFlow<()> {
        let (ledger, watch) = (&self.0.owner.ledger, &mut self.0.watch);
        let is_enough = ledger.model().sense().signed(watch.progress.bound) >= ledger.goal();
        if watch.poll() || is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn changed(&mut self, progress: &Progress) {
        self.0.show(progress.bound, progress.cost, progress.cause);
    }
}
