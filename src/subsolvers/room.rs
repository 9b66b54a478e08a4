//! How much of the memory account the exact methods may claim.

use crate::base::{Claim, Options, Result, Watch};
use crate::exact::Network;
use crate::node::{Footprint, Link};
use crate::state::{Ledger, Lister};

/// A copy of the node in whole numbers, a search's trail and the tables of an elimination may each take one part in this
/// many of the memory limit, so that none of them shuts out the relaxations.
const MEMORY_PARTS: usize = 4;
/// A trail's memory is claimed at once, so it gets only this much more than twice its network's.
const TRAIL_BYTES: usize = 16 << 20;

/// Potts tables are written out in full only if that takes at most this many entries, or this many for each of their rows.
const MOST_SPREAD: (usize, usize) = (1 << 20, 16);

/// Whether a copy of the node's entries would dwarf the node. Tables that forbid need the exact methods all the same.
pub(crate) fn is_too_spread(ledger: &Ledger) -> bool {
    let (model, node) = (ledger.model(), ledger.node());
    let stored = |&link: &Link| match node.table(model, link) {
        (table, rows, _) if table.potts().is_some() && !table.forbids() => MOST_SPREAD.1 * rows.len(),
        (_, rows, columns) => MOST_SPREAD.1 * rows.len() * columns.len(),
    };
    model.pairs.tables.has_potts()
        && node.entries() > MOST_SPREAD.0
        && node.entries() > node.links.iter().map(stored).sum()
}

pub(super) fn share(options: &Options) -> usize {
    options.memory_limit / MEMORY_PARTS
}

/// Claims a copy of the node in whole numbers. Returns the most that a trail on it may take.
pub(super) fn claim_network(ledger: &Ledger, options: &Options, claim: &mut Claim) -> Option<usize> {
    let bytes = Some(ledger)
        .filter(|ledger| ledger.has_choices() && !is_too_spread(ledger))
        .map(|ledger| Network::bytes(ledger.node()))?;
    (bytes <= share(options) && claim.cover(bytes)).then(|| share(options).min(TRAIL_BYTES + 2 * bytes))
}

/// Moves a `lister` to these `domains`, and claims its node and the copy of that. Returns the same.
pub(crate) fn claim_lister(
    lister: &mut Lister,
    domains: &[bool],
    options: &Options,
    claim: &mut Claim,
    watch: &mut Watch<'_>,
) -> Result<Option<usize>> {
    let own = Footprint::of(lister.ledger().model()).work_bytes();
    if !claim.cover(own) {
        return Ok(None);
    }
    lister.enter(domains, watch)?;
    let (ledger, bytes) = (lister.ledger(), Network::bytes(lister.ledger().node()));
    let fits = !is_too_spread(ledger) && bytes <= share(options) && claim.cover(own + bytes);
    Ok(fits.then(|| share(options).min(TRAIL_BYTES + 2 * bytes)))
}

/// Claims the tables of an elimination. Returns what it got.
pub(crate) fn claim_buckets(options: &Options, claim: &mut Claim) -> usize {
    claim.cover_up_to(share(options))
}

/// Claims a trail of at most `bytes`, but leaves others half of the room. Returns what it got.
pub(crate) fn claim_trail(bytes: usize, claim: &mut Claim) -> usize {
    claim.cover_up_to(bytes.min(claim.bytes().max(claim.room() / 2)))
}

/// The work of copying the node into whole numbers.
pub(crate) fn copy_work(ledger: &Ledger) -> u64 {
    const ENTRY_WORK: usize = 12;
    const LINK_WORK: usize = 150;
    const TERM_WORK: usize = 80;
    (ENTRY_WORK * ledger.node().size()
        + TERM_WORK * ledger.node().rows.size()
        + LINK_WORK * (ledger.node().links.len() + ledger.node().factors.extent().layers)) as u64
}
