//! Drives expansion and fusion moves from the best assignment, and offers what they find to the ledger.

use crate::base::{Cause, Claim, Cost, Result};
use crate::certify::Stamp;
use crate::node::Messages;
use crate::relaxations::Call;
use crate::round::Expansion;

/// Few nodes gain anything after this many turns of each label, and none gains much.
const MOST_CYCLES: usize = 6;

/// The moves, and where they stand.
#[derive(Debug, Default)]
pub(super) struct Expanding {
    moves: Expansion,
    claim: Option<Claim>,
    /// The node that was last looked at, and whether the moves suit it.
    judged: (Stamp, bool),
    /// The node that they hold, and the ledger's best total after their last.
    loaded: (Stamp, Cost),
    candidate: Vec<usize>,
}

impl Expanding {
    pub fn applies(&mut self, call: &mut Call<'_>) -> bool {
        if !(call.options.roundings != Some(0) && call.is_open()) {
            return false;
        }
        let (model, node, stamp) = (call.ledger.model(), call.ledger.node(), call.ledger.node_stamp());
        if self.judged.0 != stamp {
            let claim = self.claim.get_or_insert_with(|| call.shared.claims.account.optional());
            let bytes = || Expansion::bytes(model, node) + size_of::<usize>() * model.variables();
            self.judged = (stamp, Expansion::suits(model, node) && claim.cover(bytes()));
        }
        self.judged.1
    }

    pub fn is_settled(&self, call: &Call<'_>) -> bool {
        self.loaded == (call.ledger.node_stamp(), call.ledger.cost()) && self.moves.is_settled()
    }

    /// Expands labels for as long as that is likely to gain.
    pub fn settle(&mut self, call: &mut Call<'_>) -> Result<()> {
        (0..MOST_CYCLES).try_for_each(|_| self.expand(call, u64::MAX))
    }

    /// Gives each label a turn, unless none gains or that takes more than `work`.
    pub fn expand(&mut self, call: &mut Call<'_>, work: u64) -> Result<()> {
        if !self.applies(call) || self.is_settled(call) {
            return Ok(());
        }
        self.catch_up(call)?;
        let (end, mut gains) = (call.watch.work().saturating_add(work), false);
        for _ in 0..self.moves.cycle() {
            gains |= self.moves.expand(call.ledger.model(), call.ledger.node(), &mut call.watch);
            if self.moves.is_settled() || call.watch.stopped() || call.watch.work() >= end {
                break;
            }
        }
        if gains { self.offer(call) } else { Ok(()) }
    }

    /// Takes what is better in the assignment that the LP's `messages` suggest, and lets the new regions spread.
    pub fn fuse(&mut self, call: &mut Call<'_>, messages: Messages<'_>) -> Result<()> {
        if !self.applies(call) {
            return Ok(());
        }
        self.catch_up(call)?;
        let gains = self.moves.fuse(call.ledger.model(), call.ledger.node(), messages, &mut call.watch);
        if gains { self.offer(call).and_then(|()| self.expand(call, u64::MAX)) } else { Ok(()) }
    }

    /// Takes up the ledger's node and its best assignment, if either is new.
    fn catch_up(&mut self, call: &mut Call<'_>) -> Result<()> {
        call.enter(Cause::Rounding);
        let (ledger, (stamp, cost)) = (&call.ledger, std::mem::take(&mut self.loaded));
        let is_new = stamp != ledger.node_stamp();
        if is_new {
            self.moves.load(ledger.model(), ledger.node(), &mut call.watch)?;
        }
        if let Some(best) = ledger.best().filter(|_| is_new || ledger.cost() != cost) {
            self.moves.move_to(ledger.node(), best);
        }
        self.loaded = (ledger.node_stamp(), ledger.cost());
        Ok(())
    }

    fn offer(&mut self, call: &mut Call<'_>) -> Result<()> {
        self.moves.write(call.ledger.node(), &mut self.candidate)?;
        call.ledger.offer(&self.candidate);
        self.loaded.1 = call.ledger.cost();
        call.report();
        Ok(())
    }
}
