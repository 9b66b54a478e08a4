//! One thread's share of a search: take the best open node, dive below it for a while, and hand back the rest.

use std::ops::ControlFlow;

use super::frontier::{Frontier, Open};
use super::shared::Shared;
use super::sprint::Sprint;
use crate::base::{Grow, Progress, Result};
use crate::bounder::{Bounder, Snapshot};
use crate::certify::{Case, Ledger, Outcome};
use crate::schedule::Pace;

/// The open nodes may take one part in this many of the memory limit, and those of a dive as much again.
const OPEN_PARTS: usize = 4;
/// Snapshots whose memory is kept. A dive is seldom deeper.
const MOST_SPARE: usize = 64;

pub(super) struct Worker<'a> {
    bounder: &'a mut Bounder,
    shared: &'a Shared,
    /// True if the search must stop.
    poll: &'a mut dyn FnMut() -> bool,
    pace: Pace,
    /// The dive's open nodes, the deepest last.
    stack: Vec<Open>,
    spare: Vec<Snapshot>,
    /// The bounder's work that the frontier has heard of.
    reported_work: u64,
    /// What a sprint has handed back, and scratch space.
    returned: Vec<Case>,
    twins: Vec<bool>,
}

impl<'a> Worker<'a> {
    pub fn new(bounder: &'a mut Bounder, shared: &'a Shared, poll: &'a mut dyn FnMut() -> bool) -> Self {
        let reported_work = bounder.shared.statistics.work;
        Self {
            bounder,
            shared,
            poll,
            pace: Pace::default(),
            stack: Vec::new(),
            spare: Vec::new(),
            reported_work,
            returned: Vec::new(),
            twins: Vec::new(),
        }
    }

    pub fn work(mut self) -> Result<()> {
        while !(self.poll)() {
            let mut frontier = self.shared.lock();
            match frontier.take() {
                Some(open) => {
                    let length = Pace::dive_length(frontier.len());
                    drop(frontier);
                    if self.dive(open, length)?.is_break() {
                        break;
                    }
                }
                None if frontier.is_exhausted() => break,
                None => self.shared.wait(frontier),
            }
        }
        Ok(())
    }

    /// Searches depth first for `length` dead ends, or for longer if the frontier has no room for the rest.
    fn dive(&mut self, mut open: Open, length: usize) -> Result<ControlFlow<()>> {
        for dead_ends in 1.. {
            let Some(case) = self.descend(open, dead_ends == 1)? else { return Ok(ControlFlow::Break(())) };
            let mut frontier = self.shared.lock();
            frontier.cover.close(case);
            if dead_ends >= length && frontier.bytes < self.memory() {
                frontier.add(&mut self.stack)?;
                self.shared.wake();
            }
            let Some(next) = self.stack.pop() else {
                frontier.busy -= 1;
                break;
            };
            open = next;
        }
        Ok(ControlFlow::Continue(()))
    }

    fn memory(&self) -> usize {
        self.bounder.options().memory_limit / OPEN_PARTS
    }

    /// Follows the first branches from a node, and stacks the second ones. Returns the dead end, unless it must stop.
    fn descend(
        &mut self,
        Open { mut case, depth: top, snapshot }: Open,
        first: bool,
    ) -> Result<Option<Case>> {
        if let Some(snapshot) = snapshot {
            self.bounder.restore(&snapshot)?;
            if self.spare.len() < MOST_SPARE {
                self.spare.try_push(snapshot)?;
            }
        }
        let mut depth = top;
        loop {
            let mut frontier = self.shared.lock();
            if case.bound() >= frontier.cutoff {
                break;
            }
            if frontier.is_starved() && !self.stack.is_empty() {
                frontier.add(&mut self.stack)?;
                self.shared.wake();
            }
            if frontier.stopped || frontier.nodes >= frontier.most_nodes {
                return Ok(None);
            }
            frontier.nodes += 1;
            self.bounder.ledger.set_cutoff(frontier.cutoff);
            drop(frontier);
            self.bounder.set_domains(case.domains())?;
            let start = self.bounder.shared.statistics.work;
            let choice = self.bound_node(first && depth == top)?;
            let mut frontier = self.shared.lock();
            self.share(&mut frontier, &mut case, depth)?;
            let Some(choice) = choice.filter(|_| case.bound() < frontier.cutoff) else { break };
            let may_sprint = frontier.has_nodes_for_sprints();
            drop(frontier);
            if !(may_sprint && self.sprint(&mut case, choice, start)?) {
                let rest = self.shared.lock().cover.split(&mut case, &self.bounder.ledger, choice)?;
                rest.map_or(Ok(()), |rest| self.returned.try_push(rest))?;
            }
            let mut returned = std::mem::take(&mut self.returned);
            for (below, rest) in (1..).zip(returned.drain(..)) {
                self.stack_up(rest, depth + below)?;
            }
            depth += self.stack.last().map_or(1, |last| last.depth.saturating_sub(depth).max(1));
            self.returned = returned;
        }
        Ok(Some(case))
    }

    /// Sprints if no relaxation pays here, unless the branch has a symmetry to break first. False if the case is as it was.
    fn sprint(&mut self, case: &mut Case, (variable, label): (usize, usize), start: u64) -> Result<bool> {
        if !self.bounder.schedule.is_cheap(self.bounder.options()) {
            return Ok(false);
        }
        let model = self.bounder.ledger.model();
        self.twins.try_resize(model.shape.size(variable), false)?;
        model.twins(case.domains(), label, &mut self.twins);
        let sprint = Sprint {
            bounder: self.bounder,
            shared: self.shared,
            poll: self.poll,
            reported_work: &mut self.reported_work,
        };
        Ok(self.twins.iter().filter(|&&twin| twin).count() == 1
            && sprint.run(case, start, &mut self.returned)?)
    }

    /// Bounds and rounds the node. Returns where to branch, unless it is pruned or has no choice left.
    fn bound_node(&mut self, starts_dive: bool) -> Result<Option<(usize, usize)>> {
        let bounder = &mut *self.bounder;
        let monitor = &mut |_: &Progress| {
            if (self.poll)() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        self.pace.count_node();
        if bounder.run_with(monitor)? == Outcome::Pruned {
            return Ok(None);
        }
        let chores = self.pace.chores(starts_dive);
        if chores.rounds {
            bounder.round_times(chores.roundings.or(bounder.options().roundings), monitor)?;
        }
        if chores.proves {
            bounder.sweep_with(0, monitor)?;
        }
        if chores.bounds_values {
            let before = count_live(&bounder.ledger);
            bounder.bound_values(monitor)?;
            self.pace.values_removed(before - count_live(&bounder.ledger));
        }
        let choice = bounder.branch();
        if choice.is_none() {
            // This evaluates the one assignment that is left.
            bounder.round_with(monitor)?;
        }
        Ok(choice)
    }

    /// Passes the node's bound, its best assignment and its work on to the frontier.
    fn share(&mut self, frontier: &mut Frontier, case: &mut Case, depth: usize) -> Result<()> {
        let (ledger, work) = (&self.bounder.ledger, self.bounder.shared.statistics.work);
        frontier.cover.raise(case, ledger);
        if depth == 0 {
            frontier.prover = self.bounder.shared.prover;
        }
        self.shared.take_news(frontier, ledger, work - std::mem::replace(&mut self.reported_work, work))
    }

    /// Keeps a node for later, with the warm start while the stack has room for that.
    fn stack_up(&mut self, case: Case, depth: usize) -> Result<()> {
        let size = self.stack.iter().rev().map(Open::bytes).take(2).max().unwrap_or(0);
        let has_room = size.saturating_mul(self.stack.len()) <= self.memory()
            && self.stack.last().is_none_or(|open| open.snapshot.is_some());
        let mut snapshot = has_room.then(|| self.spare.pop().unwrap_or_default());
        snapshot.iter_mut().try_for_each(|snapshot| self.bounder.save(snapshot))?;
        self.stack.try_push(Open { case, depth, snapshot })
    }
}

fn count_live(ledger: &Ledger) -> usize {
    (0..ledger.model().values()).filter(|&value| ledger.is_live(value)).count()
}
