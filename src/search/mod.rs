//! Exact search. Its workers use only the calls that any host has.

mod frontier;
mod parts;
mod tree;
mod worker;

use crate::bounder::{Bounder, Outcome};
use crate::model::{Cost, Monitor, Progress, Result, Sense, Unwatched, Watch, copied};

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
        let watch = Watch::new(monitor, self.options().time_limit, self.progress());
        let (state, cutoff) = (self.state(), self.cutoff());
        let mut search = Search {
            watch,
            sense: self.model().sense(),
            bound: state.bound,
            cost: state.cost,
            best: copied(&state.best)?,
            goal: cutoff.min(self.target()),
            nodes_left: self.options().nodes.unwrap_or(u64::MAX),
        };
        let result = parts::solve(self, &mut search);
        let found = search.cost.is_finite().then_some(&search.best[..]);
        self.conclude(search.bound, found)?;
        let unfinished = if result? { Outcome::Optimal } else { Outcome::Limit };
        Ok(self.verdict().unwrap_or(unfinished))
    }
}

/// What one call has proved and found for the whole node, as totals to minimise.
struct Search<'a> {
    watch: Watch<'a>,
    sense: Sense,
    bound: Cost,
    cost: Cost,
    best: Vec<usize>,
    /// A bound that ends the call.
    goal: Cost,
    nodes_left: u64,
}

impl Search<'_> {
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
        self.watch.poll() || self.bound >= self.goal
    }
}
