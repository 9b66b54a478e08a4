//! A first partition of a graph with many labels, where changes of one variable are slow to form clusters.

use crate::base::{Cause, Random, Result};
use crate::relaxations::Call;
use crate::round::Communities;

/// Searches go on until this many in a row have gained nothing, and for at most this work after the first.
const PATIENCE: u32 = 8;
const MOST_WORK: u64 = 300_000_000;
/// The share of the variables that each later search takes out of their clusters.
const SHAKING: f32 = 0.15;

/// Does nothing on any other model, if an assignment is known, or at a host's node, whose domains it would ignore.
pub(crate) fn find_communities(call: &mut Call<'_>) -> Result<()> {
    let model = call.ledger.model();
    if call.decisive
        || call.ledger.best().is_some()
        || call.options.roundings == Some(0)
        || !Communities::suit(model)
    {
        return Ok(());
    }
    let (labels, mut claim) = (model.shape.size(0), call.shared.claims.account.optional());
    if !claim.cover(Communities::bytes(model)) {
        return Ok(());
    }
    call.enter(Cause::Rounding);
    let mut communities = Communities::new(call.ledger.model(), &mut call.watch)?;
    let (random, end, mut left) =
        (&mut Random::new(call.options.seed), call.watch.work() + MOST_WORK, PATIENCE);
    while left > 0 && call.watch.work() < end && !call.watch.stopped() {
        communities.search(labels, SHAKING, random, &mut call.watch)?;
        left = if call.ledger.offer(&communities.assignment) { PATIENCE } else { left - 1 };
        call.report();
        // The node lacks some of its values.
        if call.ledger.best().is_none() {
            break;
        }
    }
    Ok(())
}
