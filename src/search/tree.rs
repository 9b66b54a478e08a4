//! Hybrid best-first search on a team of threads. The calling thread works too, and alone talks to the host.

use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::frontier::{Frontier, Open};
use super::worker::Worker;
use crate::base::{Cost, Grow, Result, copied, filled};
use crate::bounder::{Bounder, Gap, Options};
use crate::kernel::Team;

/// Receives a search's results, as totals to minimise.
pub(super) trait Host {
    fn improved(&mut self, cost: Cost, assignment: &[usize]);
    /// Takes the bound and the number of new nodes. True if the search must stop.
    fn progressed(&mut self, bound: Cost, nodes: u64) -> bool;
    fn nodes_left(&self) -> u64;
}

/// By how much an assignment must beat the best one to be worth finding.
#[derive(Clone, Copy, Debug)]
pub(super) enum Tolerance {
    Relative(Gap),
    Absolute(f64),
}

impl Tolerance {
    pub fn cutoff(self, cost: Cost) -> Cost {
        match self {
            Self::Relative(gap) => gap.enough(cost),
            Self::Absolute(slack) => cost.plus((-slack).into()),
        }
    }
}

pub(super) struct Shared {
    frontier: Mutex<Frontier>,
    changed: Condvar,
    pub tolerance: Tolerance,
}

impl Shared {
    /// A worker that panics leaves the frontier whole, and its panic reaches the caller.
    pub fn lock(&self) -> MutexGuard<'_, Frontier> {
        self.frontier.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wake(&self) {
        self.changed.notify_all();
    }

    /// Waits for another worker, but not so long that the host goes unheard.
    pub fn wait(&self, frontier: MutexGuard<'_, Frontier>) {
        drop(self.changed.wait_timeout(frontier, Duration::from_millis(1)));
    }
}

/// Stops the other workers when one leaves, even by a panic.
struct Leaving<'a>(&'a Shared);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        self.0.lock().stopped = true;
        self.0.wake();
    }
}

/// Searches the node of `lead` for totals below `cutoff`, from a known cost and bound. True if it is complete.
pub(super) fn solve(
    lead: &mut Bounder,
    team: &Team,
    tolerance: Tolerance,
    cutoff: Cost,
    (cost, bound): (Cost, Cost),
    host: &mut dyn Host,
) -> Result<bool> {
    let mut frontier = Frontier::default();
    (frontier.held, frontier.most_nodes) = (filled(team.size(), None)?, host.nodes_left());
    (frontier.cost, frontier.cutoff) = (cost, cutoff.min(tolerance.cutoff(cost)));
    frontier.add(&mut vec![Open { bound, domains: copied(&lead.state().domains)?, ..Open::default() }])?;
    let shared = Shared { frontier: Mutex::new(frontier), changed: Condvar::new(), tolerance };
    let options =
        Options { memory_limit: lead.options().memory_limit / team.size(), ..lead.options().clone() };
    let mut helpers = Vec::new();
    helpers.make_room(team.size())?;
    for index in 1..team.size() {
        helpers.push((
            index,
            lead.fork(Options { seed: options.seed.wrapping_add(index as u64), ..options.clone() })?,
        ));
    }
    lead.set_options(options)?;
    let mut relay = Relay { shared: &shared, host, nodes: 0 };
    let work = |index: usize, bounder: &mut Bounder, poll: &mut dyn FnMut() -> bool| {
        let _leaving = Leaving(&shared);
        if let Err(error) = Worker::new(index, bounder, &shared, poll).and_then(Worker::work) {
            shared.lock().error.get_or_insert(error);
        }
    };
    let unclaimed = Mutex::new(helpers.iter_mut());
    let help = || {
        if let Some((index, bounder)) = unclaimed.lock().ok().and_then(|mut unclaimed| unclaimed.next()) {
            work(*index, bounder, &mut || shared.lock().stopped);
        }
    };
    team.together(|| work(0, lead, &mut || relay.poll()), help);
    relay.poll();
    helpers.iter().for_each(|helper| lead.statistics.add(&helper.1.statistics()));
    let mut frontier = shared.lock();
    frontier.error.take().map_or(Ok(frontier.bound() >= frontier.cutoff), Err)
}

/// Passes the frontier's news to the host.
struct Relay<'a> {
    shared: &'a Shared,
    host: &'a mut dyn Host,
    nodes: u64,
}

impl Relay<'_> {
    fn poll(&mut self) -> bool {
        let mut frontier = self.shared.lock();
        let (found, bound, nodes, stopped) =
            (std::mem::take(&mut frontier.found), frontier.bound(), frontier.nodes, frontier.stopped);
        drop(frontier);
        found.iter().for_each(|(cost, assignment)| self.host.improved(*cost, assignment));
        let stop = self.host.progressed(bound, nodes - std::mem::replace(&mut self.nodes, nodes));
        if stop {
            self.shared.lock().stopped = true;
        }
        stop || stopped
    }
}
