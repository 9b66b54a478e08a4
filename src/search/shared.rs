//! The frontier behind its lock.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::frontier::Frontier;
use crate::base::{Cost, Result, copied};
use crate::state::{Gap, Ledger};

/// An idle worker wakes this often, so that the host is still heard.
const NAP: Duration = Duration::from_millis(1);

/// By how much an assignment must beat the best one to be worth finding.
#[derive(Clone, Copy, Debug)]
pub(super) enum Tolerance {
    Relative(Gap),
    Absolute(f64),
}

pub(super) struct Shared {
    frontier: Mutex<Frontier>,
    changed: Condvar,
    tolerance: Tolerance,
}

impl Shared {
    pub fn new(frontier: Frontier, tolerance: Tolerance) -> Self {
        Self { frontier: Mutex::new(frontier), changed: Condvar::new(), tolerance }
    }

    /// A worker that panics leaves the frontier whole, and its panic reaches the caller.
    pub fn lock(&self) -> MutexGuard<'_, Frontier> {
        self.frontier.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wake(&self) {
        self.changed.notify_all();
    }

    /// Waits for another worker.
    pub fn wait(&self, frontier: MutexGuard<'_, Frontier>) {
        drop(self.changed.wait_timeout(frontier, NAP));
    }

    /// Takes a worker's best assignment and its new `work`.
    pub fn take_news(&self, frontier: &mut Frontier, ledger: &Ledger, work: u64) -> Result<()> {
        frontier.work += work;
        if let Some(assignment) = ledger.best().filter(|_| ledger.cost() < frontier.cost) {
            (frontier.best, frontier.is_best_new) = (Some(Arc::new(copied(assignment)?)), true);
            self.tighten(frontier, ledger.cost());
        }
        Ok(())
    }

    /// Lowers the cutoff for an assignment of this `cost`.
    pub fn tighten(&self, frontier: &mut Frontier, cost: Cost) {
        let cutoff = match self.tolerance {
            Tolerance::Relative(gap) => gap.enough(cost),
            Tolerance::Absolute(slack) => cost.plus((-slack).into()),
        };
        (frontier.cost, frontier.cutoff) = (frontier.cost.min(cost), frontier.cutoff.min(cutoff));
    }
}
