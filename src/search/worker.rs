//! One thread's share of a search: take the best open node, dive below it for a while, and hand back the rest.

use std::ops::ControlFlow;

use super::frontier::{Frontier, Open};
use super::saved::Saver;
use super::shared::Shared;
use super::sprint::Sprint;
use crate::base::{Grow, Progress, Result};
use crate::bounder::Bounder;
use crate::schedule::Pace;
use crate::state::{Case, Ledger, Outcome, Parked};

pub(super) struct Worker<'a> {
    bounder: &'a mut Bounder,
    shared: &'a Shared,
    /// True if the search must stop.
    poll: &'a mut dyn FnMut() -> bool,
    pace: Pace,
    /// The dive's open nodes, the deepest last.
    stack: Vec<Open>,
    saver: Saver,
    /// What the warm starts of those may take.
    dive_bytes: usize,
    /// The bounder's work that the frontier has heard of.
    reported_work: u64,
    /// What a sprint has handed back, and scratch space.
    returned: Vec<Parked>,
    twins: Vec<bool>,
}

impl<'a> Worker<'a> {
    pub fn new(bounder: &'a mut Bounder, shared: &'a Shared, poll: &'a mut dyn FnMut() -> bool) -> Self {
        let reported_work = bounder.shared.statistics.work;
        let dive_bytes = shared.lock().dive_bytes();
        Self {
            bounder,
            shared,
            poll,
            pace: Pace::default(),
            stack: Vec::new(),
            saver: Saver::default(),
            dive_bytes,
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
            frontier.cover.finish(case);
            if dead_ends >= length && frontier.has_room() {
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

    /// Follows the first branches from a node, and stacks the second ones. Returns the dead end, unless it must stop.
    fn descend(&mut self, Open { case, depth: top, warm, .. }: Open, first: bool) -> Result<Option<Case>> {
        warm.map_or(Ok(()), |warm| self.saver.restore(warm, self.bounder))?;
        let (mut case, mut depth) = (self.shared.lock().cover.resume(case)?, top);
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
            self.stack_up(depth)?;
            depth += self.stack.last().map_or(1, |last| last.depth.saturating_sub(depth).max(1));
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
        model.interchangeable_values(case.domains(), label, &mut self.twins);
        let sprint = Sprint {
            bounder: self.bounder,
            shared: self.shared,
            poll: self.poll,
            reported_work: &mut self.reported_work,
        };
        Ok(self.twins.iter().filter(|&&twin| twin).count() == 1
            && sprint.run(case, start, &mut self.returned)?)
    }

    /// Bounds and rounds the node. Returns where to branch, unless it is pruned or has no choice left, or the search stops.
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
        // Each further call would delay a stop, and only the first assignment is worth that.
        let is_stopped = || self.shared.lock().stopped;
        if chores.rounds && !(is_stopped() && self.shared.lock().cost.is_finite()) {
            bounder.round_times(chores.roundings.or(bounder.options().roundings), monitor)?;
        }
        if is_stopped() {
            return Ok(None);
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

    /// Keeps the cases that a node at `depth` has returned for later, with its warm start while the stack has room.
    fn stack_up(&mut self, depth: usize) -> Result<()> {
        if self.returned.is_empty() {
            return Ok(());
        }
        let (bytes, held) = (self.bounder.shared.warm.bytes(), self.stack.iter().map(|open| open.warm_bytes));
        let has_room = self.stack.last().is_none_or(|open| open.warm.is_some())
            && held.sum::<usize>() + bytes <= self.dive_bytes;
        let warm = if has_room { self.saver.save(self.bounder)? } else { None };
        let warm_bytes = warm.as_ref().map_or(0, |_| bytes.div_ceil(self.returned.len()));
        self.stack.make_room(self.returned.len())?;
        let opens = self.returned.drain(..).zip(depth + 1..);
        self.stack.extend(opens.map(|(case, depth)| Open { case, depth, warm: warm.clone(), warm_bytes }));
        Ok(())
    }
}

fn count_live(ledger: &Ledger) -> usize {
    (0..ledger.model().values()).filter(|&value| ledger.is_live(value)).count()
}
