//! One thread's share of a tree: take the best open node, dive below it for a while, and hand back the rest.

use std::ops::ControlFlow;

use super::frontier::{Frontier, Open, Shared};
use super::saved::Saver;
use crate::base::{Grow, Monitor, Progress, Relaxation, Result};
use crate::bounder::Bounder;
use crate::exact::Event;
use crate::relaxations::Call;
use crate::schedule::BackOff;
use crate::schedule::parameters::{DEPTH_FIRST_SETUPS, OPEN_PER_DEAD_END, PROOF_INTERVAL, ROUNDING_INTERVAL};
use crate::state::{Case, Ledger, Outcome, Parked};
use crate::subsolvers::{Tools, search_depth_first, start_depth_first};

/// A depth-first search reports to the other workers after this many nodes, or this much work.
const STRETCH: (u64, u64) = (256, 2_000_000);

#[derive(Clone, Copy)]
struct Descent {
    /// The bounder's work when it began to bound the node, and what that and the set-up took.
    start: u64,
    setup: u64,
    /// Where to branch if the search gets nowhere.
    choice: (usize, usize),
}

pub(super) struct Worker {
    pub bounder: Bounder,
    /// The dive's open nodes, the deepest last, and the dead ends that it has yet to reach.
    stack: Vec<Open>,
    dead_ends_left: usize,
    /// A depth-first search of the next node, if one is under way.
    descent: Option<Descent>,
    saver: Saver,
    /// Its nodes so far, and the counts from which one that stays open gets a rounding and a proof.
    nodes: u64,
    next_rounding: u64,
    next_proof: u64,
    /// Bounds on values rest after removing none.
    value_bounds: BackOff,
    /// The bounder's work that the frontier has heard of.
    reported_work: u64,
    /// What a branch has handed back, and scratch space.
    returned: Vec<Parked>,
    interchangeable: Vec<bool>,
}

impl Worker {
    pub fn new(bounder: Bounder) -> Self {
        Self {
            bounder,
            stack: Vec::new(),
            dead_ends_left: 0,
            descent: None,
            saver: Saver::default(),
            nodes: 0,
            next_rounding: 0,
            next_proof: 0,
            value_bounds: BackOff::default(),
            reported_work: 0,
            returned: Vec::new(),
            interchangeable: Vec::new(),
        }
    }

    /// Searches until the frontier pauses or is exhausted. `poll` is true if the search must stop.
    pub fn work(&mut self, shared: &Shared, poll: &mut dyn FnMut() -> bool) -> Result<()> {
        while !poll() {
            let mut frontier = shared.lock();
            if frontier.is_paused() || frontier.is_exhausted() {
                break;
            }
            let starts_dive = self.stack.is_empty();
            let Some(open) = self.stack.pop().or_else(|| frontier.take()) else {
                if !frontier.is_exhausted() {
                    shared.wait(frontier);
                }
                continue;
            };
            if starts_dive {
                self.dead_ends_left = 1 + frontier.len() / OPEN_PER_DEAD_END;
            }
            drop(frontier);
            let monitor =
                &mut |_: &Progress| if poll() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
            let Some(dead_end) = self.descend(open, starts_dive, shared, monitor)? else { continue };
            let mut frontier = shared.lock();
            frontier.cover.finish(dead_end);
            self.dead_ends_left = self.dead_ends_left.saturating_sub(1);
            // A dive goes on for longer if the frontier has no room for the rest.
            if self.dead_ends_left == 0 && frontier.has_room() {
                frontier.add(&mut self.stack)?;
                shared.wake();
            }
            frontier.busy -= usize::from(self.stack.is_empty());
        }
        Ok(())
    }

    /// Follows the first branches from a node, and stacks the second ones. Returns the dead end. After a pause there is
    /// none, and the stack has the node that comes next.
    fn descend(
        &mut self,
        open: Open,
        mut starts_dive: bool,
        shared: &Shared,
        monitor: &mut dyn Monitor,
    ) -> Result<Option<Case>> {
        open.warm.map_or(Ok(()), |warm| self.saver.restore(warm, &mut self.bounder))?;
        let (mut case, mut depth) = (shared.lock().cover.resume(open.case)?, open.depth);
        let mut place = open.place;
        loop {
            let mut frontier = shared.lock();
            if case.bound() >= frontier.cutoff {
                self.descent = None;
                return Ok(Some(case));
            }
            if frontier.is_starved() && !self.stack.is_empty() {
                frontier.add(&mut self.stack)?;
                shared.wake();
            }
            if frontier.is_paused() {
                let case = frontier.cover.park(case);
                return self
                    .stack
                    .try_push(Open { case, depth, warm: None, warm_bytes: 0, place })
                    .map(|()| None);
            }
            self.bounder.ledger.set_cutoff(frontier.cutoff);
            let dive_bytes = frontier.dive_bytes();
            frontier.count(u64::from(self.descent.is_none()), 0);
            drop(frontier);
            let branch = match self.descent.take() {
                Some(descent) => self.go_deeper(descent, &mut case, shared, monitor)?,
                None => {
                    self.bounder.set_domains(case.domains())?;
                    let start = self.bounder.shared.statistics.work;
                    let choice = self.bound_node(std::mem::take(&mut starts_dive), shared, monitor)?;
                    let mut frontier = shared.lock();
                    frontier.cover.raise(&mut case, &self.bounder.ledger);
                    self.report(&mut frontier, 0)?;
                    let choice = choice.filter(|_| case.bound() < frontier.cutoff);
                    let best = has_nodes_to_spare(&frontier).then(|| frontier.best.clone());
                    drop(frontier);
                    let Some(choice) = choice else {
                        return self.outline_leaf(place, shared).map(|()| Some(case));
                    };
                    if let Some(best) = best
                        && self.begin_descent(
                            &case,
                            choice,
                            best.as_ref().map(|best| &best.1[..]),
                            monitor,
                        )?
                    {
                        self.descent = Some(Descent {
                            start,
                            setup: self.bounder.shared.statistics.work - start,
                            choice,
                        });
                    }
                    Some(choice)
                }
            };
            if self.descent.is_some() {
                self.outline_leaf(place.take(), shared)?;
                continue;
            }
            if let Some((variable, label)) = branch {
                let ledger = &self.bounder.ledger;
                let labels = self.bounder.shared.hints.first_labels(ledger, variable, label);
                let mut frontier = shared.lock();
                let rest = frontier.cover.split(&mut case, ledger, (variable, labels.clone()))?;
                let outline = frontier.outline.as_mut().zip(place);
                place = outline.map(|(outline, place)| outline.split(place, variable, labels)).transpose()?;
                rest.map_or(Ok(()), |rest| self.returned.try_push(rest))?;
            }
            self.stack_up(depth, place.map(|first| first + 1), dive_bytes)?;
            depth += self.stack.last().map_or(1, |last| last.depth.saturating_sub(depth).max(1));
        }
    }

    /// Keeps the warm start of a node that gets no further split in the outline, or else gives that up.
    fn outline_leaf(&mut self, place: Option<usize>, shared: &Shared) -> Result<()> {
        let Some(place) = place.filter(|_| shared.lock().outline.is_some()) else { return Ok(()) };
        let saved = self.saver.save(&self.bounder)?;
        shared.lock().outline.take_if(|outline| !saved.is_some_and(|saved| outline.close(place, saved)));
        Ok(())
    }

    /// Bounds and rounds the node. Returns where to branch, unless it is pruned or has no choice left, or the search stops.
    fn bound_node(
        &mut self,
        starts_dive: bool,
        shared: &Shared,
        monitor: &mut dyn Monitor,
    ) -> Result<Option<(usize, usize)>> {
        let bounder = &mut self.bounder;
        self.nodes += 1;
        // Each further call would delay a stop.
        if bounder.run_with(monitor)? == Outcome::Pruned || shared.lock().stopped {
            return Ok(None);
        }
        if self.nodes >= self.next_rounding {
            self.next_rounding = self.nodes + ROUNDING_INTERVAL;
            bounder.round_with(monitor)?;
        }
        // Proved bounds put the open nodes in order.
        if starts_dive && self.nodes >= self.next_proof {
            self.next_proof = self.nodes + PROOF_INTERVAL;
            bounder.sweep_with(0, monitor)?;
        }
        if self.value_bounds.is_over() {
            let before = count_live(&bounder.ledger);
            bounder.bound_values(monitor)?;
            self.value_bounds.restart(count_live(&bounder.ledger) == before);
        }
        let choice = bounder.branch();
        if choice.is_none() {
            // This evaluates the one assignment that is left.
            bounder.round_with(monitor)?;
        }
        Ok(choice)
    }

    /// Starts a depth-first search if no relaxation pays at the node, the LP can be done without, and the branch has no symmetry to break first.
    fn begin_descent(
        &mut self,
        case: &Case,
        (variable, label): (usize, usize),
        known: Option<&[usize]>,
        monitor: &mut dyn Monitor,
    ) -> Result<bool> {
        let (model, relaxation) = (self.bounder.ledger.model(), self.bounder.options().relaxation);
        let (tools, effort) = (&self.bounder.tools, &self.bounder.tools.effort);
        if !(relaxation == Relaxation::Lp || (relaxation == Relaxation::Auto && effort.is_cheap))
            || (tools.leans_on_rows() && !effort.always_descends)
        {
            return Ok(false);
        }
        self.interchangeable.try_resize(model.shape.size(variable), false)?;
        model.interchangeable_values(case.domains(), label, &mut self.interchangeable);
        let start = |tools: &mut Tools, call: &mut Call<'_>| {
            Ok(call.open()? && start_depth_first(tools, call, call.ledger.cutoff(), known)?)
        };
        Ok(self.interchangeable.iter().filter(|&&flag| flag).count() == 1
            && self.bounder.call(monitor, start)? == Some(true))
    }

    /// Goes on with that search for a stretch. If it ends, the case is narrowed to where it stands, and those that it
    /// leaves open are kept. Returns where to branch if it has got nowhere.
    fn go_deeper(
        &mut self,
        descent: Descent,
        case: &mut Case,
        shared: &Shared,
        monitor: &mut dyn Monitor,
    ) -> Result<Option<(usize, usize)>> {
        let before = self.bounder.shared.exact.nodes();
        let event = self.bounder.call(monitor, |_, call| search_depth_first(call, STRETCH.0, STRETCH.1))?;
        let mut frontier = shared.lock();
        self.report(&mut frontier, self.bounder.shared.exact.nodes() - before)?;
        let (ledger, exact) = (&mut self.bounder.ledger, &mut self.bounder.shared.exact);
        ledger.set_cutoff(frontier.cutoff);
        // Its whole numbers can be too coarse to prove what the search needs.
        let is_usable = exact.closed(ledger).is_some_and(|closed| closed >= frontier.cutoff);
        let setups = if frontier.is_starved() { DEPTH_FIRST_SETUPS.1 } else { DEPTH_FIRST_SETUPS.0 };
        let goes_on = matches!(event, Some(Event::Found | Event::Paused))
            && has_nodes_to_spare(&frontier)
            && (self.reported_work - descent.start) / setups < descent.setup;
        self.descent = Some(descent).filter(|_| goes_on && is_usable);
        if goes_on || !is_usable {
            return Ok(Some(descent.choice));
        }
        frontier.cover.follow(case, ledger, exact, &mut self.returned)?;
        exact.remember()?;
        Ok(Some(descent.choice).filter(|_| exact.depth() == 0 && case.bound() < frontier.cutoff))
    }

    /// Passes the bounder's best assignment, its work and these `nodes` on to the frontier.
    fn report(&mut self, frontier: &mut Frontier, nodes: u64) -> Result<()> {
        let work = self.bounder.shared.statistics.work;
        frontier.count(nodes, (work - std::mem::replace(&mut self.reported_work, work)).max(1));
        frontier.adopt(&self.bounder.ledger)
    }

    /// Keeps the cases that a node at `depth` has returned for later, with its warm start while those of the stack take
    /// under `most_bytes`. Only a lone one has a `place`.
    fn stack_up(&mut self, depth: usize, place: Option<usize>, most_bytes: usize) -> Result<()> {
        if self.returned.is_empty() {
            return Ok(());
        }
        let (bytes, held) = (self.bounder.shared.warm.bytes(), self.stack.iter().map(|open| open.warm_bytes));
        let has_room = self.stack.last().is_none_or(|open| open.warm.is_some())
            && held.sum::<usize>() + bytes <= most_bytes;
        let warm = if has_room { self.saver.save(&self.bounder)? } else { None };
        let warm_bytes = warm.as_ref().map_or(0, |_| bytes.div_ceil(self.returned.len()));
        self.stack.make_room(self.returned.len())?;
        let opens = self.returned.drain(..).zip(depth + 1..);
        self.stack.extend(opens.map(|(case, depth)| Open {
            case,
            depth,
            warm: warm.clone(),
            warm_bytes,
            place,
        }));
        Ok(())
    }
}

/// Whether the limit on nodes leaves each worker one more stretch of depth-first search.
fn has_nodes_to_spare(frontier: &Frontier) -> bool {
    frontier.nodes_left > 2 * STRETCH.0 * frontier.workers as u64
}

fn count_live(ledger: &Ledger) -> usize {
    (0..ledger.model().values()).filter(|&value| ledger.is_live(value)).count()
}
