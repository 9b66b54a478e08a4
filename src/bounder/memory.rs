//! The memory that a bounder must have before it can work.

use super::Bounder;
use crate::base::{Account, Error, Options, Result};
use crate::node::Footprint;
use crate::relaxations::Workspace;
use crate::state::Ledger;
use crate::subsolvers::Tools;

impl Bounder {
    pub(crate) fn account(&self) -> &Account {
        &self.shared.claims.account
    }

    /// Claims what any call needs. False, and counted as a fallback, if the limit has no room for that.
    fn reserve(&mut self) -> bool {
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

    /// A bounder for one thread of a search, with the costs and the node of `root` and no cutoff. It is on the account of
    /// the `owner`, and takes its warm start if that `is_warm` and fits. `None` if it has no room to work.
    pub(crate) fn worker(
        root: &Ledger,
        options: Options,
        owner: &Workspace,
        is_warm: bool,
    ) -> Result<Option<Self>> {
        if owner.claims.account.needed().room() < root.bytes() {
            return Ok(None);
        }
        let mut worker = Self::on(root.fork()?, options, &owner.claims.account);
        let (has_room, own) = (worker.reserve(), &mut worker.shared);
        if has_room && is_warm && own.claims.warm.cover(owner.warm.bytes() + owner.hints.bytes()) {
            own.hints.copy_from(&owner.hints)?;
            own.warm.copy_from(&owner.warm)?;
        }
        Ok(has_room.then_some(worker))
    }

    /// Gives back the memory that calls have kept for the next. What is known of the node stays, and so does the warm
    /// start.
    pub(crate) fn release(&mut self) {
        self.tools = Tools::new(self.options.seed);
        self.ledger.drop_node();
        self.shared.release();
        self.shared.claims.work.settle(self.ledger.bytes() + self.shared.hints.bytes());
    }
}
