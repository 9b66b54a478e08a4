//! Searching the independent parts of a node one by one.
//!
//! The gap is a share of the whole cost, which is known only at the end. So each part gets a share of the gap as it
//! stands, and those that turn out to have had too much are searched again.

use std::ops::{ControlFlow, Range};

use super::Search;
use super::tree::{self, Host, Tolerance};
use crate::base::{Cost, Grow, Result, filled};
use crate::bounder::{Bounder, Options};
use crate::kernel::Team;
use crate::model::{Model, Part, Sum};
use crate::node::{Node, SETTLED};

/// A part is searched until it leaves open the first of these fractions of its share of the gap, and again if the
/// share shrinks so far that it leaves more than the second. That is below 1 to allow for rounding.
const LEFT_OPEN: f64 = 0.5;
const MOST_LEFT_OPEN: f64 = 0.9;

/// The connected components of a node's free variables.
pub(super) struct Parts<'a> {
    model: &'a Model,
    node: &'a Node,
    live: &'a [bool],
    /// The model's variables, part by part, and where each part is. The smallest come first.
    variables: Vec<usize>,
    spans: Vec<Range<usize>>,
}

impl<'a> Parts<'a> {
    pub fn of(model: &'a Model, node: &'a Node, live: &'a [bool]) -> Result<Self> {
        let mut parts = Self { model, node, live, variables: Vec::new(), spans: Vec::new() };
        for members in group(node)?.chunk_by(|a, b| a.0 == b.0) {
            let start = parts.variables.len();
            parts.variables.make_room(members.len())?;
            parts.variables.extend(members.iter().map(|member| node.variables[member.1 as usize] as usize));
            parts.spans.try_push(start..parts.variables.len())?;
        }
        parts.spans.sort_unstable_by_key(|span| (span.len(), span.start));
        Ok(parts)
    }

    pub fn len(&self) -> usize {
        self.spans.len()
    }

    fn iter(&self) -> impl Iterator<Item = Part<'_>> {
        let (model, live) = (self.model, self.live);
        self.spans.iter().map(move |span| Part { model, live, variables: &self.variables[span.clone()] })
    }

    /// Breaks once the call must stop. If not, only a search of the whole node can decide it, as when edits have
    /// put the optimum exactly on a decimal top.
    pub fn solve(&self, lead: &mut Bounder, team: &Team, search: &mut Search<'_>) -> Result<ControlFlow<()>> {
        // These sums are exact, so one part's terms can be replaced whatever the size of the others.
        let mut cost = self.start(search);
        let (mut bound, mut part_bounds) = (cost.clone(), filled(self.len(), Vec::new())?);
        for (part, terms) in self.iter().zip(&mut part_bounds) {
            store(part.trivial_bound(&search.best), terms)?;
            bound = bound.minus(part.terms(&search.best)).plus(terms.iter().copied());
        }
        if search.poll(self.model.settle(bound.cost()), 0) {
            return Ok(ControlFlow::Break(()));
        }
        for pass in 0.. {
            let mut improved = false;
            for (part, terms) in self.iter().zip(&mut part_bounds) {
                let slack = self.slack(search, pass) / self.len() as f64;
                let open = Sum::from_iter(part.terms(&search.best)).minus(terms.iter().copied()).cost();
                if open <= (MOST_LEFT_OPEN * slack).into() {
                    continue;
                }
                let offset = offset(part, &search.best, pass);
                let others = bound.minus(terms.iter().copied()).plus(offset.clone().terms());
                let own = Sum::from_iter(terms.iter().copied()).minus(offset.clone().terms()).cost();
                let mut host =
                    PartHost { part, search, cost: &mut cost, others, bound: own, improved: false };
                if host.solve(offset.clone(), lead, team, LEFT_OPEN * slack)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
                store(offset.plus([host.bound]), terms)?;
                (bound, improved) = (host.others.plus([host.bound]), improved || host.improved);
            }
            if pass > 0 && !improved {
                break;
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Gives the variables outside every part their best values, which an earlier node's assignment may lack.
    /// Returns the sum of the search's assignment, which may be infeasible.
    fn start(&self, search: &mut Search<'_>) -> Sum {
        if !search.cost.is_finite() {
            search.best.copy_from_slice(&self.node.choices);
        }
        for variable in (0..self.model.variables()).filter(|&variable| self.node.places[variable] == SETTLED)
        {
            self.model.choose_alone(variable, self.live, &mut search.best);
        }
        let cost = self.model.sum(&search.best);
        search.announce(self.model.total_from(&cost, &search.best));
        cost
    }

    /// What all the parts together may leave open.
    fn slack(&self, search: &Search<'_>, pass: usize) -> f64 {
        match (search.cost.is_finite(), pass) {
            (true, _) => search.gap.slack(search.cost),
            (false, 0) => search.gap.slack(search.bound),
            // Each part is feasible, but their total reaches the top.
            (false, _) => 0.0,
        }
    }
}

fn store(sum: Sum, terms: &mut Vec<Cost>) -> Result<()> {
    terms.clear();
    sum.terms().try_for_each(|term| terms.try_push(term))
}

/// What to take out of a part's totals, so that their 106 bits go to the differences between them.
fn offset(part: Part<'_>, best: &[usize], pass: usize) -> Sum {
    match pass {
        // Totals on a grid lose nothing.
        _ if part.model.grid.is_regular() => Sum::default(),
        0 => part.least_own_costs(best),
        _ => part.terms(best).collect(),
    }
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

/// Turns the results of one part into results for the whole node.
struct PartHost<'a, 'w> {
    part: Part<'a>,
    search: &'a mut Search<'w>,
    /// The sum of the search's assignment.
    cost: &'a mut Sum,
    /// A bound on the rest of the node, and the part's offset.
    others: Sum,
    /// The part's own bound, less its offset.
    bound: Cost,
    improved: bool,
}

impl PartHost<'_, '_> {
    fn solve(&mut self, offset: Sum, lead: &mut Bounder, team: &Team, open: f64) -> Result<ControlFlow<()>> {
        let (variables, best) = (self.part.variables, &self.search.best);
        let model = self.part.to_model(best, offset)?;
        let mut values = filled(variables.len(), 0)?;
        values.iter_mut().zip(variables).for_each(|(value, &variable)| *value = best[variable]);
        let (mut worker, start) = (Bounder::new(&model)?, (model.total(&values), self.bound));
        // The cutoffs hold the tolerance. A share of the part's own cost would mean nothing.
        worker.set_options(Options { gap: Some(0.0), ..lead.options().clone() })?;
        let complete =
            tree::solve(&mut worker, team, Tolerance::Absolute(open), Cost::FORBIDDEN, start, self);
        lead.statistics.add(&worker.statistics());
        Ok(if complete? && !self.search.must_stop() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        })
    }
}

impl Host for PartHost<'_, '_> {
    fn improved(&mut self, _: Cost, values: &[usize]) {
        let (part, best) = (self.part, &mut self.search.best);
        part.terms(best).for_each(|term| self.cost.subtract(term));
        part.variables.iter().zip(values).for_each(|(&variable, &value)| best[variable] = value);
        part.terms(best).for_each(|term| self.cost.add(term));
        let total = part.model.total_from(self.cost, best);
        self.search.announce(total);
        self.improved = true;
    }

    fn progressed(&mut self, bound: Cost, nodes: u64) -> bool {
        self.bound = bound;
        self.search.poll(self.part.model.settle(self.others.clone().plus([bound]).cost()), nodes)
    }

    fn nodes_left(&self) -> u64 {
        self.search.nodes_left
    }
}
