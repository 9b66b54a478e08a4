//! The survey: a run and a rounding of the whole root, as if there were no search. With it, a search that is stopped
//! has proved and found at least as much as those calls alone.

use super::root::{Follower, Root};
use crate::base::{Options, Result};
use crate::bounder::Bounder;
use crate::schedule::SurveyPlan;

/// Takes the survey before the tree, so that `lead` starts that warm. True if it gave way before its end.
pub(super) fn take_first(lead: &mut Bounder, plan: SurveyPlan, root: &mut Root<'_>) -> Result<bool> {
    let own = lead.options().clone();
    let gave_way = take(
        lead,
        Options { threads: root.owner.options().threads, tolerance: plan.tolerance, ..own.clone() },
        true,
        root,
    )?;
    lead.set_options(own).map(|()| gave_way)
}

/// A survey that is still to come.
pub(super) struct Late {
    pub plan: SurveyPlan,
    /// A copy of the root from before the search. With the tree's bound, its run would stop sooner and prove less.
    bounder: Bounder,
}

impl Late {
    /// `None` if there is no room.
    pub fn new(plan: SurveyPlan, root: &Root<'_>) -> Result<Option<Self>> {
        Ok(root.owner.fork(root.inner_options())?.map(|bounder| Self { plan, bounder }))
    }

    /// Any other threads go on with the tree meanwhile.
    pub fn take(mut self, root: &mut Root<'_>) -> Result<()> {
        let options = self.bounder.options().clone();
        let result =
            if self.bounder.reserve() { take(&mut self.bounder, options, false, root) } else { Ok(false) };
        root.add_statistics(&self.bounder);
        result.map(drop)
    }
}

/// Bounds and rounds the root with `bounder`, which is at that node and has no cutoff. True if it gave way.
fn take(bounder: &mut Bounder, options: Options, may_give_way: bool, root: &mut Root<'_>) -> Result<bool> {
    let time_limit = SurveyPlan::run_time(root.owner.options().time_limit, &root.watch);
    bounder.set_options(Options { time_limit, ..options.clone() })?;
    let mut follower = Follower { may_give_way, ..root.follower() };
    let (result, gave_way) = (bounder.run_with(&mut follower), follower.gave_way);
    root.collect(bounder);
    result?;
    let is_late = root.watch.stopped() && root.ledger().best().is_some();
    if !(is_late || root.ledger().is_closed()) {
        let roundings = if gave_way { Some(SurveyPlan::FIRST_ROUNDINGS) } else { options.roundings };
        bounder.set_options(Options { time_limit: SurveyPlan::rounding_time(&root.watch), ..options })?;
        round(bounder, roundings, root)?;
    }
    Ok(gave_way)
}

pub(super) fn round(bounder: &mut Bounder, roundings: Option<usize>, root: &mut Root<'_>) -> Result<()> {
    let result = bounder.round_times(roundings, &mut root.follower());
    root.collect(bounder);
    result
}
