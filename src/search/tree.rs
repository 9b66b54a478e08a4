//! Hybrid best-first search on a team of threads. The calling thread works too, and alone talks to the host.

use std::sync::{Arc, Mutex};

use super::frontier::Frontier;
use super::shared::{Shared, Tolerance};
use super::worker::Worker;
use crate::base::{Cause, Grow, Options, Result, copied};
use crate::bounder::Bounder;
use crate::kernel::Team;
use crate::state::Ledger;

/// Owns the root of a tree.
pub(super) trait Host {
    /// It takes the tree's bound and assignments.
    fn ledger(&mut self) -> &mut Ledger;
    /// Called after they have been passed on. True if the search must stop.
    fn progressed(&mut self, news: News) -> Result<bool>;
    fn nodes_left(&self) -> u64;
}

/// What a tree has done since its last news, and what last raised its bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct News {
    pub nodes: u64,
    pub work: u64,
    pub prover: Cause,
}

impl News {
    pub const NONE: Self = Self { nodes: 0, work: 0, prover: Cause::Propagation };
}

/// Stops the other workers when one leaves, even by a panic.
struct Leaving<'a>(&'a Shared);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        self.0.lock().stopped = true;
        self.0.wake();
    }
}

/// Searches the host's root with `lead`, which has the same costs. True if the search is complete.
pub(super) fn solve(
    lead: &mut Bounder,
    team: &Team,
    tolerance: Tolerance,
    host: &mut dyn Host,
) -> Result<bool> {
    let mut helpers = Vec::new();
    helpers.make_room(team.size() - 1)?;
    for index in 1..team.size() as u64 {
        let options = Options { seed: lead.options().seed.wrapping_add(index), ..lead.options().clone() };
        let Some(helper) = lead.worker(options)? else { break };
        helpers.push(helper);
    }
    let most_nodes = host.nodes_left();
    let frontier = Frontier::new(host.ledger(), 1 + helpers.len(), most_nodes, lead)?;
    let shared = Shared::new(frontier, tolerance);
    shared.tighten(&mut shared.lock(), host.ledger().cost());
    let work = |bounder: &mut Bounder, poll: &mut dyn FnMut() -> bool| {
        let _leaving = Leaving(&shared);
        if let Err(error) = Worker::new(bounder, &shared, poll).work() {
            shared.lock().error.get_or_insert(error);
        }
    };
    let unclaimed = Mutex::new(helpers.iter_mut());
    let help = || {
        if let Some(bounder) = unclaimed.lock().ok().and_then(|mut unclaimed| unclaimed.next()) {
            work(bounder, &mut || shared.lock().stopped);
        }
    };
    let mut relay = Relay { shared: &shared, host, nodes: 0 };
    team.together(|| work(lead, &mut || relay.poll()), help);
    relay.poll();
    helpers.iter().for_each(|helper| lead.shared.statistics.add(&helper.statistics()));
    let mut frontier = shared.lock();
    frontier.error.take().map_or(Ok(frontier.cover.proved().bound() >= frontier.cutoff), Err)
}

/// Passes the frontier's news to the host.
struct Relay<'a> {
    shared: &'a Shared,
    host: &'a mut dyn Host,
    /// Those that the host has heard of.
    nodes: u64,
}

impl Relay<'_> {
    /// True if the search must stop.
    fn poll(&mut self) -> bool {
        let mut frontier = self.shared.lock();
        let nodes = frontier.nodes - std::mem::replace(&mut self.nodes, frontier.nodes);
        let prover = std::mem::replace(&mut frontier.prover, Cause::Branching);
        let news = News { nodes, work: std::mem::take(&mut frontier.work), prover };
        let found = std::mem::take(&mut frontier.is_best_new).then(|| frontier.best.clone()).flatten();
        let (proved, cost) = (frontier.cover.proved(), frontier.cost);
        let was_stopped = frontier.stopped;
        drop(frontier);
        if let Some(assignment) = found {
            self.host.ledger().offer(&assignment);
        }
        self.host.ledger().record(proved);
        let answer = self.host.progressed(news);
        // The host can have found an assignment of its own.
        let own_cost = self.host.ledger().cost();
        if answer == Ok(false) && own_cost >= cost {
            return was_stopped;
        }
        let mut frontier = self.shared.lock();
        if own_cost < frontier.cost {
            // It only guides the sprints, so it can be done without.
            frontier.best = self.host.ledger().best().and_then(|best| copied(best).ok()).map(Arc::new);
            frontier.is_best_new = false;
        }
        self.shared.tighten(&mut frontier, own_cost);
        frontier.stopped |= answer != Ok(false);
        frontier.error = frontier.error.take().or(answer.err());
        frontier.stopped
    }
}
