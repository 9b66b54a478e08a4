//! The memory that a bounder must have before it can work.

use super::Bounder;
use crate::base::{Account, Error, Options, Result};
use crate::node::Footprint;
use crate::schedule::Schedule;

impl Bounder {
    pub(crate) fn account(&self) -> &Account {
        &self.shared.claims.account
    }

    /// Claims what any call needs. False, and counted as a fallback, if the limit has no room for that.
    pub(crate) fn reserve(&mut self) -> bool {
        let bytes = *self.work_bytes.get_or_insert_with(|| Footprint::of(self.ledger.model()).work_bytes());
        let fits = self.shared.claims.work.cover(bytes) || {
            self.release();
            self.shared.claims.work.cover(bytes)
        };
        self.shared.statistics.fallbacks += u64::from(!fits);
        fits
    }

    /// [`Bounder::reserve`] for a call, which [halts](Error::HALT) without it.
    pub(super) fn make_ready(&mut self) -> Result<()> {
        if self.reserve() { self.shared.hints.fit(self.ledger.model()) } else { Err(Error::HALT) }
    }

    /// A [fork](Bounder::fork) that has room to work, or else `None`, which counts as a fallback.
    pub(crate) fn worker(&mut self, options: Options) -> Result<Option<Self>> {
        let worker = self.fork(options)?.and_then(|mut fork| fork.reserve().then_some(fork));
        self.shared.statistics.fallbacks += u64::from(worker.is_none());
        Ok(worker)
    }

    /// Gives back the memory that calls have kept for the next. What is known of the node stays, and so does the warm
    /// start.
    pub(crate) fn release(&mut self) {
        self.schedule = Schedule::new(self.options.seed);
        self.ledger.drop_node();
        self.shared.release();
        self.shared.claims.work.settle(self.ledger.bytes() + self.shared.hints.bytes());
    }
}
