//! Searching the independent parts of a node one by one.

use std::ops::ControlFlow;

use super::Search;
use super::tree::{self, Host, Tolerance};
use crate::bounder::{Bounder, Options};
use crate::kernel::Team;
use crate::model::{Cost, Grow, Model, Progress, Result, copied, filled};
use crate::relax::Node;

/// A node with more values than this gets a converged bound and a thorough local search before any branching.
const LARGE: usize = 400;

/// Searches the node of `bounder`. True if the search is complete.
pub(super) fn solve(bounder: &mut Bounder, search: &mut Search<'_>) -> Result<bool> {
    let options = Options { time_limit: None, target: None, nodes: None, ..bounder.options().clone() };
    let mut lead = bounder.fork(Options { threads: 1, ..options.clone() })?;
    let complete = solve_from(&mut lead, bounder, &options, search);
    bounder.statistics.add(&lead.statistics());
    bounder.statistics.nodes += search.watch.progress.nodes;
    complete
}

fn solve_from(
    lead: &mut Bounder,
    owner: &Bounder,
    options: &Options,
    search: &mut Search<'_>,
) -> Result<bool> {
    let (model, mut node) = (owner.model(), Node::default());
    let mut live = copied(&owner.state().domains)?;
    node.build(model, &mut live)?;
    let groups = group(&node)?;
    let parts: Vec<&[(u32, u32)]> = {
        let mut parts = Vec::new();
        groups.chunk_by(|a, b| a.0 == b.0).try_for_each(|part| parts.try_push(part))?;
        parts.sort_unstable_by_key(|part| (part.len(), part[0]));
        parts
    };
    let stopped = search.poll(model.settle(node.trivial_bound(model)), 0);
    if stopped || parts.len() > 1 || node.labels.len() > LARGE {
        survey(lead, options, search, parts.len() == 1)?;
    }
    let (cutoff, team) = (owner.cutoff().min(model.top), Team::new(options.threads));
    if lead.is_optimal() || search.poll(Cost::LOWEST, 0) {
        return Ok(lead.is_optimal());
    }
    if parts.len() <= 1 {
        let tolerance = Tolerance { relative: owner.slack(1.into()), absolute: 0.0 };
        let start = (search.cost, search.bound);
        return tree::solve(lead, &team, tolerance, cutoff, start, search);
    }
    // The parts of an assignment that is not known to be feasible are no use as a start.
    let seeded = search.cost.is_finite();
    if !seeded {
        search.best.copy_from_slice(&node.choices);
    }
    let variables = |part: &[(u32, u32)]| -> Result<Vec<usize>> {
        let mut variables = filled(part.len(), 0)?;
        variables
            .iter_mut()
            .zip(part)
            .for_each(|(variable, member)| *variable = node.variables[member.1 as usize] as usize);
        Ok(variables)
    };
    // For each part, the sum of the least entries of its tables and of those of all the later parts.
    let mut later = filled(parts.len() + 1, Cost::ZERO)?;
    for (index, part) in parts.iter().enumerate().rev() {
        let ends = part
            .iter()
            .flat_map(|member| node.ends(member.1 as usize).iter().filter(|end| end.other > member.1));
        later[index] =
            ends.fold(later[index + 1], |sum, end| sum.plus(model.pairs.table(end.edge).min().into()));
    }
    let tolerance =
        Tolerance { relative: 0.0, absolute: 0.5 * owner.slack(search.cost) / parts.len() as f64 };
    let mut proved = node.constant;
    for (index, part) in parts.iter().enumerate() {
        let variables = variables(part)?;
        let piece = model.part(&variables, &live, &node.choices)?;
        let mut worker = Bounder::new(&piece)?;
        worker.set_options(Options { threads: 1, ..options.clone() })?;
        let mut start = filled(variables.len(), 0)?;
        start.iter_mut().zip(&variables).for_each(|(value, &variable)| *value = search.best[variable]);
        let cost = if seeded { piece.total(&start) } else { Cost::FORBIDDEN };
        let last = index + 1 == parts.len();
        let mut host = Part {
            search,
            model,
            variables: &variables,
            others: proved.plus(later[index + 1]),
            cost,
            bound: Cost::LOWEST,
            seeded,
            last,
        };
        let complete =
            tree::solve(&mut worker, &team, tolerance, Cost::FORBIDDEN, (cost, Cost::LOWEST), &mut host);
        proved = proved.plus(host.bound);
        lead.statistics.add(&worker.statistics());
        if !complete? || search.poll(model.settle(proved.plus(later[index + 1])), 0) {
            return Ok(last && search.bound >= search.cost);
        }
    }
    Ok(true)
}

/// Bounds and rounds the whole node, so that a search that is stopped has both a bound and an assignment.
fn survey(lead: &mut Bounder, options: &Options, search: &mut Search<'_>, thorough: bool) -> Result<()> {
    let (sense, own) = (search.sense, lead.options().clone());
    let large = thorough || lead.model().values() > LARGE;
    let sweeps = if large { own.sweeps } else { Some(20) };
    for (rounding, last) in [(true, false), (false, false), (true, true)] {
        // The first rounding is a quick one, and the bound leaves time for the second.
        let roundings = if last && large { own.roundings } else { Some(2) };
        let time_limit = search.watch.time_left().map(|left| left.mul_f64(0.5));
        lead.set_options(Options {
            time_limit,
            roundings,
            sweeps,
            tolerance: own.tolerance.max(1e-3),
            threads: options.threads,
            ..own.clone()
        })?;
        let mut monitor = |progress: &Progress| {
            if search.poll(sense.signed(progress.bound), 0) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        if rounding {
            lead.round_with(&mut monitor).map(drop)
        } else {
            lead.run_with(&mut monitor).map(drop)
        }?;
        if let Some((cost, assignment)) = lead.best() {
            search.improved(sense.signed(cost), assignment);
        }
        if search.poll(sense.signed(lead.bound()), u64::from(!rounding)) {
            break;
        }
    }
    lead.set_options(own)
}

/// Each free variable, after the least variable of its connected component, in sorted order.
fn group(node: &Node) -> Result<Vec<(u32, u32)>> {
    let (mut order, mut roots) = (Vec::new(), filled(node.len(), u32::MAX)?);
    node.breadth_first(usize::MAX, &mut order, &mut Vec::new())?;
    for &variable in &order {
        let neighbours = node.ends(variable as usize).iter().map(|end| roots[end.other as usize]);
        roots[variable as usize] = neighbours.fold(variable, u32::min);
    }
    let mut members = Vec::new();
    members.make_room(node.len())?;
    members.extend(roots.into_iter().zip(0..));
    members.sort_unstable();
    Ok(members)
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

/// Turns the results of one part into results for the whole node.
struct Part<'a, 'w> {
    search: &'a mut Search<'w>,
    model: &'a Model,
    variables: &'a [usize],
    /// A bound on all but this part.
    others: Cost,
    cost: Cost,
    bound: Cost,
    /// Whether the other parts all have feasible values, or do once this, the `last`, has.
    seeded: bool,
    last: bool,
}

impl Host for Part<'_, '_> {
    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        self.variables
            .iter()
            .zip(assignment)
            .for_each(|(&variable, &value)| self.search.best[variable] = value);
        let before = std::mem::replace(&mut self.cost, cost);
        if self.seeded {
            self.search.announce(self.model.settle(self.search.cost.plus(before.negated()).plus(cost)));
        } else if self.last {
            self.search.announce(self.model.total(&self.search.best));
        }
    }

    fn progressed(&mut self, bound: Cost, nodes: u64) -> bool {
        self.bound = bound;
        // An infeasible part outweighs another whose bound is still minus infinity.
        self.search.poll(self.model.settle(self.others.plus(bound)), nodes)
    }

    fn nodes_left(&self) -> u64 {
        self.search.nodes_left
    }
}
