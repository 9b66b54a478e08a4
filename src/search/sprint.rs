//! A worker's sprint: many cheap nodes below one of the tree's, with no relaxation.

use std::ops::ControlFlow;

use super::shared::Shared;
use crate::base::{Progress, Result};
use crate::bounder::Bounder;
use crate::exact::Event;
use crate::schedule::{self, SprintPlan};
use crate::state::{Case, Parked};

pub(super) struct Sprint<'a> {
    pub bounder: &'a mut Bounder,
    pub shared: &'a Shared,
    /// True if the search must stop.
    pub poll: &'a mut dyn FnMut() -> bool,
    /// The bounder's work that the frontier has heard of.
    pub reported_work: &'a mut u64,
}

impl Sprint<'_> {
    /// Sprints from the bounder's node, which it began to bound when its work was `start`. Narrows the case to where that
    /// ends, and appends those that are left open. False if it got nowhere.
    pub fn run(self, case: &mut Case, start: u64, open: &mut Vec<Parked>) -> Result<bool> {
        let Self { bounder, shared, poll, reported_work } = self;
        let monitor =
            &mut |_: &Progress| if poll() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let known = shared.lock().best.clone();
        let known = known.as_deref().map(|known| &known[..]);
        if bounder.call(monitor, |schedule, call| schedule.start_sprint(call, known))? != Some(true) {
            return Ok(false);
        }
        let plan = SprintPlan { setup: bounder.shared.statistics.work - start };
        loop {
            let before = bounder.shared.exact.nodes();
            let event = bounder.call(monitor, |_, call| {
                schedule::sprint(call, SprintPlan::STRETCH_NODES, SprintPlan::STRETCH_WORK)
            })?;
            let (mut frontier, work) = (shared.lock(), bounder.shared.statistics.work);
            frontier.nodes += bounder.shared.exact.nodes() - before;
            shared.take_news(
                &mut frontier,
                &bounder.ledger,
                work - std::mem::replace(reported_work, work),
            )?;
            bounder.ledger.set_cutoff(frontier.cutoff);
            let exact = &mut bounder.shared.exact;
            // Its whole numbers can be too coarse to prove what the search needs.
            if exact.closed(&bounder.ledger).is_none_or(|closed| closed < frontier.cutoff) {
                return Ok(false);
            }
            let goes_on = matches!(event, Some(Event::Found | Event::Paused))
                && frontier.has_nodes_for_sprints()
                && !plan.is_over(work - start, frontier.is_starved());
            if !goes_on {
                frontier.cover.follow(case, &bounder.ledger, exact, open)?;
                return exact.remember().map(|()| exact.depth() > 0 || case.bound() >= frontier.cutoff);
            }
        }
    }
}
