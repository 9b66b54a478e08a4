//! Finding good assignments of the node, and keeping the best.

use super::Bounder;
use super::run::Call;
use crate::base::{Cost, Grow, Monitor, Result, Unwatched};
use crate::round::{Guide, Terrain};

/// Without a cutoff, the default number of roundings.
const THOROUGH: usize = 32;
/// Each rounding after the first buys annealing for this many times the work of one.
const ANNEALING: u64 = 10;
/// By default, annealing takes no more work than this, or ten times as much while nothing is feasible.
const MOST_ANNEALING: u64 = 400_000_000;

/// The costs that a bounder's local search sees. A function would borrow the whole bounder.
macro_rules! terrain {
    ($bounder:ident) => {{
        let (model, node) = (&$bounder.model, &$bounder.node);
        // A relaxation's stand-in for a forbidden pair is too cheap to keep a search off it.
        let usable = $bounder.ready.sdp && !model.pairs.tables.forbids();
        Terrain { model, node, couplings: usable.then(|| $bounder.semidefinite.whole_costs()).flatten() }
    }};
}

impl Bounder {
    /// Looks for a good assignment of the node, and returns the total of the best known, if any is feasible.
    ///
    /// It rounds the last relaxation and improves the results by local search. The option `roundings` sets the
    /// effort; by default that is one quick rounding with a cutoff, and a thorough search without.
    pub fn round(&mut self) -> Result<Option<Cost>> {
        self.round_with(&mut Unwatched)
    }

    /// [`Bounder::round`] under a monitor. It makes one rounding even if it is told to stop.
    pub fn round_with(&mut self, monitor: &mut dyn Monitor) -> Result<Option<Cost>> {
        let mut call = self.begin(monitor, 0);
        let count = self.options.roundings.unwrap_or(if call.decisive { 1 } else { THOROUGH });
        self.round_times(&mut call, count)?;
        Ok(self.best().map(|best| best.0))
    }

    /// The best assignment known in the node, as a value for each variable, and its total.
    pub fn best(&self) -> Option<(Cost, &[usize])> {
        self.state
            .cost
            .is_finite()
            .then(|| (self.model.sense().signed(self.state.cost), &self.state.best[..]))
    }

    /// Whether the bound proves the best assignment optimal, within the option `gap`.
    pub fn is_optimal(&self) -> bool {
        self.gap().is_closed(self.state.bound, self.state.cost)
    }

    /// Finds an assignment for the relaxations to measure their gap against.
    pub(super) fn round_quickly(&mut self, call: &mut Call<'_>) -> Result<()> {
        if self.ready.node && self.node.constant.is_finite() && !call.watch.stopped() {
            self.search_locally(call, if self.ready.sdp { 3 } else { 1 })?;
        }
        Ok(())
    }

    fn round_times(&mut self, call: &mut Call<'_>, count: usize) -> Result<()> {
        // Values that the best assignment itself has ruled out since the last run are no reason to start again.
        let (cost, relaxed) =
            (self.state.cost, self.ready.sdp && self.is_node_current() && self.branch().is_some());
        if !relaxed {
            self.build_node()?;
        }
        let hopeless = self.state.bound == Cost::FORBIDDEN || (cost.is_finite() && self.is_optimal());
        if count > 0 && !hopeless && self.node.constant.is_finite() {
            self.search_locally(call, count)
        } else {
            Ok(())
        }
    }

    /// Whether every value of the node is still allowed, and every other is still of no interest.
    fn is_node_current(&self) -> bool {
        let horizon = self.horizon();
        self.live.iter().enumerate().all(|(value, &live)| {
            if live { self.state.domains[value] } else { !self.state.is_live(value, horizon) }
        })
    }

    fn search_locally(&mut self, call: &mut Call<'_>, count: usize) -> Result<()> {
        self.rounder.load(terrain!(self))?;
        let (start, mut made) = (call.watch.work(), 0);
        let bounded = self.options.roundings.is_none();
        while made == 0 || (made < count && self.ready.sdp && !call.watch.stopped()) {
            let guide = match self.ready {
                // On some models the LP is by far the better guide.
                ready if ready.sdp && !(ready.lp && made == 1) => {
                    Guide::Vectors(&self.semidefinite.sdp.factor.vectors)
                }
                ready if ready.lp => Guide::Messages(&self.lp, &self.state.warm.messages),
                _ => Guide::Greedy,
            };
            self.rounder.round(terrain!(self), guide, &mut self.draws, &mut call.watch)?;
            made += 1;
            if bounded && call.watch.work() - start > MOST_ANNEALING {
                break;
            }
        }
        self.take_rounded(call)?;
        let each = (call.watch.work() - start) / made as u64;
        let work = each.saturating_mul(ANNEALING).saturating_mul(count as u64 - 1);
        let (mut work, mut left) = match (bounded, count == THOROUGH) {
            (false, _) => (work, work),
            (true, false) => (work.min(MOST_ANNEALING), work.min(MOST_ANNEALING)),
            // Roundings of a sparse model are cheap, yet its annealing needs longer as the model grows.
            (true, true) => {
                let work = work.max(300 * (self.node.len() as u64).pow(2));
                (work.min(MOST_ANNEALING), 10 * work.saturating_mul(100).min(MOST_ANNEALING))
            }
        };
        while work > 0 && !self.is_optimal() && !call.watch.stopped() {
            self.rounder.improve(terrain!(self), work, &mut self.draws, &mut call.watch)?;
            self.take_rounded(call)?;
            left = left.saturating_sub(work);
            work = if self.state.cost.is_finite() { 0 } else { left.min(work.saturating_mul(2)) };
        }
        Ok(())
    }

    fn take_rounded(&mut self, call: &mut Call<'_>) -> Result<()> {
        self.rounder.write_best(&self.node, &mut self.candidate)?;
        self.take_candidate();
        self.report(call);
        Ok(())
    }

    /// Takes the best assignment of a node in which no table joins two free variables.
    pub(super) fn take_choices(&mut self) -> Result<()> {
        self.hint_from_choices();
        self.candidate.assign(&self.node.choices)?;
        // The node chose by rounded sums, and its constant can be a hair below this exact one.
        (0..self.model.variables())
            .for_each(|variable| self.model.choose_alone(variable, &self.live, &mut self.candidate));
        let sum = self.model.sum(&self.candidate);
        self.raise(sum.cost());
        self.take_candidate_at(self.model.total_from(&sum, &self.candidate));
        Ok(())
    }

    fn take_candidate(&mut self) {
        self.take_candidate_at(self.model.total(&self.candidate));
    }

    fn take_candidate_at(&mut self, cost: Cost) {
        if cost < self.state.cost {
            self.state.cost = cost;
            self.state.best.copy_from_slice(&self.candidate);
        }
    }

    /// Records what a search of the node has proved and found.
    pub(crate) fn conclude(&mut self, bound: Cost, assignment: Option<&[usize]>) -> Result<()> {
        self.state.bound = self.state.bound.max(self.model.settle(bound));
        if let Some(assignment) = assignment {
            self.candidate.assign(assignment)?;
            self.take_candidate();
        }
        Ok(())
    }
}
