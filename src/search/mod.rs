//! Exact search. Its workers use only the calls that any host has.

mod frontier;
mod parts;
mod survey;
mod tree;
mod worker;

use self::parts::Parts;
use self::survey::survey;
use self::tree::{Host, Tolerance};
use crate::base::{Cost, Monitor, Progress, Result, Unwatched, Watch, copied};
use crate::bounder::{Bounder, Gap, Options, Outcome};
use crate::kernel::Team;
use crate::model::Sense;
use crate::node::Node;

/// A node with more values than this gets a converged bound and a thorough local search before any branching.
const LARGE: usize = 400;

impl Bounder {
    /// Searches the node for its best assignment, or with a cutoff for one that is better than that.
    ///
    /// It ends `Optimal`, `Infeasible`, `Pruned` (nothing is better than the cutoff), `Target` or `Limit`.
    /// In every case [`Bounder::bound`] and [`Bounder::best`] then hold what was proved and found.
    pub fn solve(&mut self) -> Result<Outcome> {
        self.solve_with(&mut Unwatched)
    }

    /// [`Bounder::solve`] under a monitor.
    pub fn solve_with(&mut self, monitor: &mut dyn Monitor) -> Result<Outcome> {
        let (options, state) = (self.options(), self.state());
        let mut search = Search {
            watch: Watch::new(monitor, options.time_limit, self.progress()),
            sense: self.model().sense(),
            gap: self.gap(),
            bound: state.bound,
            cost: state.cost,
            best: copied(&state.best)?,
            goal: self.cutoff().min(self.target()),
            nodes_left: options.nodes.unwrap_or(u64::MAX),
        };
        let mut lead = self.fork(Options {
            time_limit: None,
            target: None,
            nodes: None,
            threads: 1,
            ..options.clone()
        })?;
        let result = search.run(self, &mut lead);
        self.statistics.add(&lead.statistics());
        self.statistics.nodes += search.watch.progress.nodes;
        self.conclude(search.bound, search.cost.is_finite().then_some(&search.best[..]))?;
        // Only the bound gives a status, however the search ended.
        result.map(|()| self.verdict().unwrap_or(Outcome::Limit))
    }
}

/// What one call has proved and found for the whole node, as totals to minimise.
struct Search<'a> {
    watch: Watch<'a>,
    sense: Sense,
    gap: Gap,
    bound: Cost,
    cost: Cost,
    best: Vec<usize>,
    /// A bound that ends the call.
    goal: Cost,
    nodes_left: u64,
}

impl Search<'_> {
    /// Searches the node of `owner` with `lead`, which is a copy of it.
    fn run(&mut self, owner: &Bounder, lead: &mut Bounder) -> Result<()> {
        let (model, threads) = (owner.model(), owner.options().threads);
        let (mut node, mut live) = (Node::default(), copied(&owner.state().domains)?);
        node.build(model, &mut live)?;
        let parts = Parts::of(model, &node, &live)?;
        let stopped = self.poll(model.settle(node.trivial_bound(model)), 0);
        if stopped || parts.len() > 1 || node.labels.len() > LARGE {
            survey(lead, threads, self, parts.len() == 1 || model.values() > LARGE)?;
        }
        let team = Team::new(threads);
        if self.must_stop() || (parts.len() > 1 && parts.solve(lead, &team, self)?.is_break()) {
            return Ok(());
        }
        let (tolerance, cutoff) = (Tolerance::Relative(self.gap), owner.cutoff().min(model.top));
        tree::solve(lead, &team, tolerance, cutoff, (self.cost, self.bound), self).map(drop)
    }

    /// Records a better total of `best`, and tells the monitor.
    fn announce(&mut self, cost: Cost) {
        if cost < self.cost {
            self.cost = cost;
            self.watch.monitor.improved(self.sense.signed(cost), &self.best);
        }
    }

    /// Records a bound and some more nodes. True if the call must stop.
    fn poll(&mut self, bound: Cost, nodes: u64) -> bool {
        self.bound = self.bound.max(bound.min(self.cost));
        self.nodes_left = self.nodes_left.saturating_sub(nodes);
        let (bound, cost) =
            (self.sense.signed(self.bound), self.cost.is_finite().then(|| self.sense.signed(self.cost)));
        let nodes = self.watch.progress.nodes + nodes;
        self.watch.progress =
            Progress { bound, estimate: bound.to_f64(), cost, nodes, ..self.watch.progress };
        self.watch.poll() || self.bound >= self.goal || self.gap.is_closed(self.bound, self.cost)
    }

    fn must_stop(&mut self) -> bool {
        self.poll(Cost::LOWEST, 0)
    }
}

impl Host for Search<'_> {
    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        if cost < self.cost {
            self.best.copy_from_slice(assignment);
            self.announce(cost);
        }
    }

    fn progressed(&mut self, bound: Cost, nodes: u64) -> bool {
        self.poll(bound, nodes)
    }

    fn nodes_left(&self) -> u64 {
        self.nodes_left
    }
}
