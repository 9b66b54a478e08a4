//! The assignment engine: a linear assignment problem on the all-different constraints, in which each value also pays
//! for its tables as in the bound of Gilmore and Lawler.

mod paths;

use self::paths::{Paths, Problem};
use crate::base::{Cost, Grow, Options, Result};
use crate::certify::{AssignmentDual, Dual, Leaders, Split, Wanted, shared_matrix};
use crate::model::Model;
use crate::node::{Node, SETTLED, View};
use crate::relaxations::{Call, Engine, Outlook, Proof, State, Warm};
use crate::round::Guide;
use crate::schedule::parameters::GAP_POWER;
use crate::schedule::{Patience, Reading};
use crate::state::Ledger;

/// A linear assignment problem takes about this much work for each of its costs.
const COST_WORK: usize = 30;
/// A value outside the best assignment weighs at most this, and `1 / e` of that if its reduced cost is the second
/// number times its variable's mean.
const RIVAL_WEIGHT: f64 = 0.5;
const SOFTNESS: f64 = 0.2;
/// The memory of a value's weight and its reduced cost.
const VALUE_BYTES: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Assignment {
    leaders: Leaders,
    /// The leaders do not tell costs apart that are far above it.
    horizon: Cost,
    paths: Paths,
    /// The variables whose values have yet to get assignment problems of their own.
    unled: std::ops::Range<usize>,
    /// What has been proved from the leaders as they are.
    proved: Option<Wanted>,
    proof_work: u64,
    reading: Reading,
    /// For each value, its reduced cost and its weight.
    rises: Vec<f64>,
    weights: Vec<f64>,
}

/// Whether sorting takes in every table, so that the values need no assignment problems of their own.
fn is_sorted(model: &Model, node: &Node) -> bool {
    node.links.iter().all(|link| model.pairs.table(link.edge).multiple().is_some())
}

/// The free variables of the all-different constraints that have several, each as often as it is in one.
fn members(model: &Model, node: &Node) -> usize {
    let is_free = |&member: &usize| node.places[member] != SETTLED;
    let counts = model.groups().map(|(rows, group)| rows.members(group).filter(is_free).count());
    counts.filter(|&count| count > 1).sum()
}

impl Assignment {
    /// Whether most of the node's variables share an all-different constraint with another.
    pub fn suits(model: &Model, node: &Node) -> bool {
        !node.rows.is_empty() && 2 * members(model, node) > node.len()
    }

    /// Whether the node looks like a linear assignment problem and no more.
    pub fn is_exact(model: &Model, node: &Node) -> bool {
        node.size() == 0 && model.rows.are_all_different() && members(model, node) <= node.len()
    }

    /// Takes the ledger's node. False if the memory limit does not allow it.
    fn attach(&mut self, call: &mut Call<'_>) -> Result<bool> {
        if self.is_loaded(&call.ledger) {
            return Ok(true);
        }
        let (model, node) = (call.ledger.model(), call.ledger.node());
        let (values, variables, seats) = (node.labels.len(), node.len(), Leaders::most_seats(model));
        let bytes = Leaders::bytes(model, node) + VALUE_BYTES * values + Paths::BYTES * seats;
        if !call.shared.claims.assignment.cover(bytes) {
            call.shared.statistics.fallbacks += 1;
            return Ok(false);
        }
        // Unequal distances there and back make sorting inexact, and then neither split is always the stronger.
        // With a cutoff, branching gains more than mending that would.
        let is_directed = shared_matrix(model, node).is_some_and(|own| !own.is_symmetric());
        self.unled = 0..if is_sorted(model, node) && (call.decisive || !is_directed) { 0 } else { variables };
        (self.horizon, self.proved, self.reading.bound) = (call.horizon(), None, Cost::LOWEST);
        self.paths.load(variables, seats)?;
        self.rises.clear();
        self.weights.try_resize_in_steps(values, 0.0, &mut call.watch)?;
        if is_directed {
            self.leaders.build(&call.ledger, call.horizon(), Split::Outward, &mut call.watch)?;
            bound(&self.leaders, &mut self.paths, Wanted::Bound, call)?;
        }
        self.leaders.build(&call.ledger, call.horizon(), Split::Even, &mut call.watch).map(|()| true)
    }

    /// Solves an assignment problem for each value of the next variable. False if none is left, or the call must stop.
    fn lead(&mut self, call: &mut Call<'_>) -> Result<bool> {
        let (node, Some(variable)) = (call.ledger.node(), self.unled.next()) else { return Ok(false) };
        let neighbours = node.ends(variable).iter().map(|end| end.other as usize);
        for index in (0..node.values(variable).len()).filter(|_| neighbours.len() > 0) {
            call.watch.spend(self.leaders.lead(&call.ledger, variable, index));
            let problem = Problem { node, seats: self.leaders.seats(), costs: self.leaders.shares() };
            if call.watch.stopped() || !self.paths.solve(problem, neighbours.clone(), &mut call.watch) {
                return Ok(false);
            }
            self.leaders.raise(&call.ledger, &self.paths.prices)?;
            self.proved = None;
        }
        Ok(true)
    }

    /// Bounds on values wait for the last leader, since a narrowed node would start again.
    fn submit(&mut self, call: &mut Call<'_>) -> Result<()> {
        let (wanted, start) =
            (if self.unled.is_empty() { Wanted::Values } else { Wanted::Bound }, call.watch.work());
        if self.proved == Some(wanted) {
            return Ok(());
        }
        let Some(bound) = bound(&self.leaders, &mut self.paths, wanted, call)? else { return Ok(()) };
        (self.proved, self.proof_work) = (Some(wanted), call.watch.work() - start);
        self.reading = Reading { bound, primal: None, size: call.size(bound) };
        call.estimate(bound);
        self.weigh(call)
    }

    fn weigh(&mut self, call: &mut Call<'_>) -> Result<()> {
        let (node, leaders) = (call.ledger.node(), &self.leaders);
        self.rises.try_resize(node.labels.len(), 0.0)?;
        let paid = |value: usize| leaders.costs()[value] + self.paths.price(leaders.seats()[value]);
        for (values, &choice) in node.blocks().zip(&self.paths.choices) {
            call.watch.spend(10 * values.len());
            let rises = &mut self.rises[values.clone()];
            for (rise, value) in rises.iter_mut().zip(values.clone()) {
                *rise = (paid(value) - paid(choice)).max(0) as f64 * leaders.unit();
            }
            let softness = (SOFTNESS * rises.iter().sum::<f64>() / rises.len() as f64).max(f64::MIN_POSITIVE);
            for (weight, rise) in self.weights[values].iter_mut().zip(rises) {
                *weight = RIVAL_WEIGHT * f64::from(((-*rise / softness) as f32).exp());
            }
            self.weights[choice] = 1.0;
        }
        Ok(())
    }
}

/// Solves the assignment problem of the leaders, and has its prices checked.
fn bound(leaders: &Leaders, paths: &mut Paths, wanted: Wanted, call: &mut Call<'_>) -> Result<Option<Cost>> {
    let problem = Problem { node: call.ledger.node(), seats: leaders.seats(), costs: leaders.costs() };
    if !paths.solve(problem, 0..problem.node.len(), &mut call.watch) {
        return Ok(None);
    }
    call.submit(Dual::Assignment(AssignmentDual { leaders, prices: &paths.prices }), wanted)
}

impl Engine for Assignment {
    /// A step is reckoned as a whole run.
    fn price(&self, View { model, node, .. }: View<'_>, _: &Options, _: bool) -> u64 {
        let products =
            (0..node.len()).map(|variable| node.values(variable).len() * node.ends(variable).len());
        let leading = if is_sorted(model, node) { products.sum() } else { 2 * COST_WORK * node.entries() };
        (leading + COST_WORK * node.labels.len()) as u64
    }

    fn load(&mut self, call: &mut Call<'_>, _: bool) -> Result<bool> {
        if call.horizon() > self.horizon {
            self.unload();
        }
        self.proved = None;
        self.attach(call)
    }

    fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.leaders.is_ready(ledger)
    }

    fn unload(&mut self) {
        self.leaders.forget();
    }

    /// A run starts again if the node has been narrowed.
    fn step(&mut self, call: &mut Call<'_>, _: &Patience, _: u64) -> Result<State> {
        if !self.attach(call)? {
            return Ok(State::Spent);
        }
        let is_first = self.rises.is_empty();
        let has_led = !is_first && self.lead(call)?;
        if is_first || self.unled.is_empty() {
            self.submit(call)?;
        }
        Ok(match self.unled.is_empty() {
            false => State::Running,
            // The few values that its proof removes do not repay leading them all again.
            true if has_led => State::Spent,
            true => State::Converged,
        })
    }

    fn outlook(&self) -> Outlook {
        Outlook { reading: self.reading, proof_interval: 4 * self.proof_work, closing: 2 * self.proof_work }
    }

    fn sweep(&mut self, call: &mut Call<'_>) -> Result<bool> {
        self.lead(call)
    }

    fn prove(&mut self, call: &mut Call<'_>, _: Proof) -> Result<()> {
        self.submit(call)
    }

    fn guide<'a>(&'a self, _: &Ledger, _: &'a Warm) -> Guide<'a> {
        if self.rises.is_empty() { Guide::Greedy } else { Guide::Weights(&self.weights) }
    }

    /// The variable to branch on is the one whose values leave the least of the gap between them.
    fn save(&self, call: &mut Call<'_>) -> Result<()> {
        if self.rises.is_empty() {
            return Ok(());
        }
        let widest = self.rises.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let gap = Some(call.goal().above(self.reading.bound)).filter(|gap| gap.is_finite() && *gap > 0.0);
        let (model, node, hints) = (call.ledger.model(), call.ledger.node(), &mut call.shared.hints);
        hints.reset(model, node);
        for (variable, values) in node.blocks().enumerate() {
            for (value, &weight) in node.model_values(model, variable).zip(&self.weights[values.clone()]) {
                hints.weights[value] = weight as f32;
            }
            let left = self.rises[values].iter().map(|rise| (1.0 - rise / gap.unwrap_or(widest)).max(0.0));
            let subtrees: f64 = left.map(|left| (0..GAP_POWER).map(|_| left).product::<f64>()).sum();
            hints.scores[node.variables[variable] as usize] = (1.0 / subtrees) as f32;
        }
        Ok(())
    }
}
