//! The node that is being searched, and what the host hears of it.

use std::ops::ControlFlow;

use crate::base::{Cause, Cost, Monitor, Options, Progress, Watch};
use crate::bounder::Bounder;
use crate::schedule::SurveyPlan;
use crate::state::Ledger;

pub(super) struct Root<'a> {
    /// The host's bounder. Its ledger takes all that the search proves and finds.
    pub owner: &'a mut Bounder,
    pub watch: Watch<'a>,
    /// The total of the last assignment that the monitor was given.
    announced: Cost,
}

impl<'a> Root<'a> {
    pub fn new(owner: &'a mut Bounder, monitor: &'a mut dyn Monitor) -> Self {
        let (bound, cost) = owner.ledger.signed();
        let watch =
            Watch::new(monitor, owner.options().time_limit, Progress::new(bound, bound.to_f64(), cost));
        Self { announced: owner.ledger.cost(), owner, watch }
    }

    pub fn ledger(&mut self) -> &mut Ledger {
        &mut self.owner.ledger
    }

    /// The options of the bounders that work for it. The limits and the threads are the search's own.
    pub fn inner_options(&self) -> Options {
        Options { time_limit: None, target: None, nodes: None, threads: 1, ..self.owner.options().clone() }
    }

    pub fn add_statistics(&mut self, helper: &Bounder) {
        self.owner.shared.statistics.add(&helper.statistics());
    }

    /// Takes the bound and the assignment of a bounder at the root. True if the call must stop.
    pub fn collect(&mut self, helper: &Bounder) -> bool {
        self.ledger().adopt_bound(&helper.ledger);
        if let Some(assignment) =
            helper.ledger.best().filter(|_| helper.ledger.cost() < self.owner.ledger.cost())
        {
            self.ledger().offer(assignment);
        }
        self.poll(helper.shared.prover)
    }

    /// The monitor for a call of such a bounder.
    pub fn follower(&mut self) -> Follower<'_, 'a> {
        Follower { root: self, may_give_way: false, gave_way: false }
    }

    /// Tells the monitor what the ledger has gained, with any better bound put down to `prover`.
    /// True if the call must stop.
    pub fn poll(&mut self, prover: Cause) -> bool {
        let (bound, cost) = self.owner.ledger.signed();
        if self.owner.ledger.cost() < self.announced {
            self.announced = self.owner.ledger.cost();
            self.owner.decode_best();
            self.owner
                .best()
                .into_iter()
                .for_each(|(cost, assignment)| self.watch.monitor.improved(cost, assignment));
        }
        self.show(self.watch.progress.bound, cost, Cause::Rounding);
        self.show(bound, cost, prover);
        self.watch.poll() || self.owner.ledger.is_decided()
    }

    /// Tells the monitor of a bound and a cost in the model's own sign, if either is the best so far.
    pub fn show(&mut self, bound: Cost, cost: Option<Cost>, cause: Cause) {
        let (sense, shown) = (self.owner.model().sense(), self.watch.progress);
        let bound = sense.signed(sense.signed(bound).max(sense.signed(shown.bound)));
        let costs = cost.into_iter().chain(shown.cost).map(|cost| sense.signed(cost));
        self.watch.progress.estimate = bound.to_f64();
        self.watch.report(bound, costs.reduce(Cost::min).map(|cost| sense.signed(cost)), cause);
    }
}

/// Shows the progress of a bounder at the root to the host.
pub(super) struct Follower<'a, 'r> {
    pub root: &'a mut Root<'r>,
    /// For a first survey.
    pub may_give_way: bool,
    pub gave_way: bool,
}

impl Monitor for Follower<'_, '_> {
    fn poll(&mut self, _: &Progress) -> ControlFlow<()> {
        let (owner, watch) = (&self.root.owner, &mut self.root.watch);
        let is_enough = owner.model().sense().signed(watch.progress.bound) >= owner.ledger.goal();
        self.gave_way |= self.may_give_way && SurveyPlan::gives_way(owner.options(), watch);
        if watch.poll() || is_enough || self.gave_way {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn changed(&mut self, progress: &Progress) {
        self.root.show(progress.bound, progress.cost, progress.cause);
    }
}
