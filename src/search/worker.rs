//! One thread's share of a search: take the best open node, dive below it for a while, and hand back the rest.

use std::ops::ControlFlow;

use super::frontier::Open;
use super::tree::Shared;
use crate::base::{Cost, Grow, Progress, Result, filled};
use crate::bounder::{Bounder, Options, Outcome, Pause, Snapshot};
use crate::model::Sense;

/// A dive ends after one dead end for this many open nodes, so their number grows only as a square root.
const OPEN_PER_DEAD_END: usize = 8;
/// The roundings at the root, and the nodes that earn one more at the start of a dive.
const FIRST_ROUNDINGS: usize = 6;
const NODES_PER_ROUNDING: u64 = 50;
/// The fewest nodes between two that get a proved bound although they stay open.
const NODES_PER_PROOF: u64 = 8;
/// Bounds on values take a pause when they remove fewer than this.
const WORTHWHILE_REMOVALS: usize = 2;

pub(super) struct Worker<'a> {
    index: usize,
    bounder: &'a mut Bounder,
    shared: &'a Shared,
    /// True if the search must stop.
    poll: &'a mut dyn FnMut() -> bool,
    sense: Sense,
    /// Above every feasible total. It stands in for the cutoff until there is one, which keeps runs short.
    ceiling: Cost,
    /// The dive's open nodes, the deepest last, and closed ones that keep their memory.
    stack: Vec<Open>,
    spare: Vec<Open>,
    domains: Vec<bool>,
    twins: Vec<bool>,
    bounds: Vec<Cost>,
    nodes: u64,
    next_thorough: u64,
    next_proof: u64,
    /// Bounds on values rest while they remove few.
    value_pause: Pause,
}

impl<'a> Worker<'a> {
    pub fn new(
        index: usize,
        bounder: &'a mut Bounder,
        shared: &'a Shared,
        poll: &'a mut dyn FnMut() -> bool,
    ) -> Result<Self> {
        let model = bounder.model();
        let (sense, ceiling, domains) = (model.sense(), model.ceiling(), filled(model.values(), true)?);
        let bounds = filled(model.values(), Cost::ZERO)?;
        let (stack, spare, twins) = (Vec::new(), Vec::new(), Vec::new());
        Ok(Self {
            index,
            bounder,
            shared,
            poll,
            sense,
            ceiling,
            stack,
            spare,
            domains,
            twins,
            bounds,
            nodes: 0,
            next_thorough: 0,
            next_proof: 0,
            value_pause: Pause::default(),
        })
    }

    pub fn work(mut self) -> Result<()> {
        while !(self.poll)() {
            let mut frontier = self.shared.lock();
            match frontier.take(self.index) {
                Some(open) => {
                    let patience = 1 + frontier.len() / OPEN_PER_DEAD_END;
                    drop(frontier);
                    if self.dive(open, patience)?.is_break() {
                        break;
                    }
                }
                None if frontier.is_exhausted() => break,
                None => self.shared.wait(frontier),
            }
        }
        Ok(())
    }

    /// Searches depth first for `patience` dead ends, or for longer if the frontier has no room for the rest.
    fn dive(&mut self, mut open: Open, patience: usize) -> Result<ControlFlow<()>> {
        for dead_ends in 1.. {
            if self.descend(open, dead_ends == 1)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
            let mut frontier = self.shared.lock();
            if dead_ends >= patience && frontier.bytes < self.memory() {
                frontier.add(&mut self.stack)?;
                self.shared.wake();
            }
            frontier.held[self.index] = self.stack.first().map(|open| open.bound);
            let Some(next) = self.stack.pop() else { break };
            open = next;
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The bytes for the frontier, and again for the stack.
    fn memory(&self) -> usize {
        self.bounder.options().memory_limit / 4
    }

    /// Follows the first branches from a node to a dead end, and stacks the second ones.
    fn descend(&mut self, open: Open, first: bool) -> Result<ControlFlow<()>> {
        let (mut bound, top) = (open.bound, open.depth);
        self.bounder.set_domains(&open.domains)?;
        if open.warm {
            self.bounder.restore(&open.snapshot)?;
        }
        if self.spare.len() < 64 {
            self.spare.try_push(open)?;
        }
        for depth in top.. {
            let mut frontier = self.shared.lock();
            let cutoff = frontier.cutoff.min(self.ceiling);
            if bound >= cutoff {
                break;
            }
            if frontier.is_starved() && !self.stack.is_empty() {
                frontier.add(&mut self.stack)?;
                self.shared.wake();
            }
            frontier.held[self.index] = Some(self.stack.first().map_or(bound, |open| open.bound));
            if frontier.stopped || frontier.nodes >= frontier.most_nodes {
                return Ok(ControlFlow::Break(()));
            }
            (frontier.nodes, self.nodes) = (frontier.nodes + 1, self.nodes + 1);
            drop(frontier);
            self.bounder.set_cutoff(self.sense.signed(cutoff))?;
            let pruned = self.bound_node(first && depth == top)?;
            bound = bound.max(self.sense.signed(self.bounder.bound()));
            if pruned || !self.branch(bound, depth + 1)? {
                break;
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Bounds and rounds the node. True if that closes it. A node that starts a dive gets a proved bound even
    /// when it stays open, since those bounds order the frontier.
    fn bound_node(&mut self, starts_dive: bool) -> Result<bool> {
        let mut monitor =
            |_: &Progress| if (self.poll)() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        if self.bounder.run_with(&mut monitor)? == Outcome::Pruned {
            return Ok(true);
        }
        if starts_dive && self.nodes >= self.next_thorough {
            let own = self.bounder.options().clone();
            let roundings = Some(FIRST_ROUNDINGS + (self.nodes / NODES_PER_ROUNDING).min(500) as usize);
            self.bounder.set_options(Options { roundings, ..own.clone() })?;
            self.bounder.round_with(&mut monitor)?;
            self.bounder.set_options(own)?;
            self.next_thorough = self.nodes + self.nodes.clamp(50, 500 * NODES_PER_ROUNDING);
        } else if self.nodes < 16 || self.nodes.is_multiple_of(8) {
            self.bounder.round_with(&mut monitor)?;
        }
        if starts_dive && self.nodes >= self.next_proof {
            self.bounder.sweep_with(0, &mut monitor)?;
            self.next_proof = self.nodes + NODES_PER_PROOF;
        }
        if self.value_pause.is_over() {
            self.bounder.live_values(&mut self.domains)?;
            let before = count_live(&self.domains);
            self.bounder.value_bounds_with(&mut self.bounds, &mut monitor)?;
            self.bounder.live_values(&mut self.domains)?;
            self.value_pause.restart(before - count_live(&self.domains) < WORTHWHILE_REMOVALS);
        }
        self.offer_best()
    }

    /// Shares the node's best assignment. True if the node has nothing better.
    fn offer_best(&mut self) -> Result<bool> {
        let mut frontier = self.shared.lock();
        if let Some((cost, assignment)) = self.bounder.best() {
            let cost = self.sense.signed(cost);
            frontier.offer(cost, assignment, self.shared.tolerance.cutoff(cost))?;
        }
        Ok(self.sense.signed(self.bounder.bound()) >= frontier.cutoff)
    }

    /// Moves to the first child, and stacks the second. False if the node is a leaf.
    fn branch(&mut self, bound: Cost, depth: usize) -> Result<bool> {
        self.bounder.live_values(&mut self.domains)?;
        let Some((variable, value)) = self.bounder.branch() else {
            self.bounder.round()?;
            return self.offer_best().map(|_| false);
        };
        self.bounder.set_domains(&self.domains)?;
        let values = self.bounder.model().shape.values(variable);
        self.twins.try_resize(values.len(), false)?;
        self.bounder.twins(variable, value, &mut self.twins)?;
        self.domains[values.clone()]
            .iter_mut()
            .zip(&self.twins)
            .for_each(|(allowed, twin)| *allowed &= !twin);
        if self.domains[values].contains(&true) {
            let mut open = self.spare.pop().unwrap_or_default();
            let last = self.stack.iter().rev().map(Open::bytes).take(2).max().unwrap_or(0);
            (open.bound, open.depth) = (bound, depth);
            open.warm = last.saturating_mul(self.stack.len()) <= self.memory()
                && self.stack.last().is_none_or(|open| open.warm);
            open.domains.assign(&self.domains)?;
            if open.warm {
                self.bounder.save(&mut open.snapshot)?
            } else {
                open.snapshot = Snapshot::new()
            }
            self.stack.try_push(open)?;
        }
        self.bounder.fix(variable, value).map(|()| true)
    }
}

fn count_live(domains: &[bool]) -> usize {
    domains.iter().filter(|&&live| live).count()
}
