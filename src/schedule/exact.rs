//! When the exact methods get a node: elimination, and the sprints of a search.

use super::crew::Crew;
use super::room;
use crate::base::{Cause, Cost, Result};
use crate::engines::Call;
use crate::exact::Event;
use crate::state::Ledger;

/// The work of copying a node into whole numbers, for each entry and for each link.
const ENTRY_WORK: u64 = 12;
const LINK_WORK: u64 = 150;

/// Elimination is offered this many times the work of the other methods, each time that this has grown as many times.
/// Its estimate of its own work is seldom too low.
const OFFER_STEP: u64 = 3;

/// A sprint in its place cannot know that it will end, so it gets one part in this many of the offer.
const PROBE_PARTS: u64 = 8;

/// When elimination gets its next chance beside other methods.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Offers {
    last: u64,
}

impl Offers {
    /// The work that it may take, if an offer is due when the others have had this much `work`.
    pub fn next(&mut self, work: u64) -> Option<u64> {
        (work > self.last).then(|| work.saturating_mul(OFFER_STEP)).inspect(|&offer| self.last = offer)
    }
}

/// Whether that could take under `most_work`, as far as the degrees tell.
pub(super) fn may_settle(ledger: &Ledger, most_work: u64) -> bool {
    let node = ledger.node();
    let least_degree = (0..node.len()).map(|variable| node.ends(variable).len()).min().unwrap_or(0);
    let width = least_degree.max(node.links.len() / node.len().max(1));
    let tuples = (node.labels.len() as f64 / node.len() as f64).powi(width as i32 + 1);
    let copy = ENTRY_WORK * node.entries() as u64 + LINK_WORK * node.links.len() as u64;
    // Forbidden pairs can merge variables, and cut the tables short.
    copy <= most_work
        && (ledger.model().pairs.tables.forbids() || tuples * ENTRY_WORK as f64 <= most_work as f64)
}

/// Returns the most that a trail on the node may take.
fn load(crew: &Crew, call: &mut Call<'_>, horizon: Cost) -> Result<Option<usize>> {
    let Some(bytes) = room::claim_network(&call.ledger, call.options, &mut call.shared.claims.network) else {
        return Ok(None);
    };
    call.enter(Cause::Exact);
    let messages = crew.engines.messages(call.ledger.model(), &call.shared.warm);
    Ok(call.shared.exact.load(&call.ledger, messages, horizon, &mut call.watch)?.then_some(bytes))
}

/// Tries to solve the node within about `most_work`: by elimination, or else by a sprint if it has functional pairs, which
/// no relaxation sees as one variable. True if it did.
pub(super) fn settle(crew: &Crew, call: &mut Call<'_>, most_work: u64) -> Result<bool> {
    if call.is_over() || !may_settle(&call.ledger, most_work) {
        return Ok(false);
    }
    // With a cutoff, the bounds on values must reach that even if a better assignment is known.
    let horizon = if call.decisive { call.ledger.cutoff() } else { call.ledger.goal() };
    let Some(bytes) = load(crew, call, horizon)? else { return Ok(false) };
    let limits = (most_work, call.shared.claims.buckets.cover_up_to(room::share(call.options)));
    let is_solved = eliminate(call, limits);
    call.shared.claims.buckets.settle(call.shared.exact.table_bytes());
    Ok(is_solved?
        || (call.shared.exact.has_merged(&call.ledger) && probe(call, bytes, most_work / PROBE_PARTS)?))
}

/// True if elimination solves the loaded node within these limits on work and bytes.
fn eliminate(call: &mut Call<'_>, limits: (u64, usize)) -> Result<bool> {
    let solved = call.shared.exact.eliminate(&call.ledger, limits, call.decisive, &mut call.watch)?;
    let Some((proved, assignment)) = solved else { return Ok(false) };
    assignment.map(|assignment| call.ledger.offer(assignment));
    call.ledger.record(proved);
    call.report();
    Ok(true)
}

/// Sprints on the loaded node for `work`, and records what that proves. True if it is complete.
fn probe(call: &mut Call<'_>, bytes: usize, work: u64) -> Result<bool> {
    let bytes = room::claim_trail(bytes, &mut call.shared.claims.trail);
    call.shared.exact.start(&call.ledger, call.ledger.best(), bytes)?;
    let (end, mut event) = (call.watch.work().saturating_add(work), Event::Found);
    while event == Event::Found {
        event = sprint(call, u32::MAX.into(), end.saturating_sub(call.watch.work()))?;
    }
    call.shared.exact.proved(&call.ledger).map(|proved| call.ledger.record(proved));
    call.report();
    Ok(event == Event::Exhausted)
}

/// Starts a sprint below the cutoff. False if the node allows none.
pub(super) fn start_sprint(crew: &Crew, call: &mut Call<'_>, known: Option<&[usize]>) -> Result<bool> {
    let is_open = call.open()?;
    let Some(bytes) = is_open.then(|| load(crew, call, call.ledger.cutoff())).transpose()?.flatten() else {
        return Ok(false);
    };
    let bytes = room::claim_trail(bytes, &mut call.shared.claims.trail);
    call.shared.exact.start(&call.ledger, known, bytes).map(|()| true)
}

/// Goes on with it for about this many `nodes` or this much `work`, and offers what it finds.
pub(crate) fn sprint(call: &mut Call<'_>, nodes: u64, work: u64) -> Result<Event> {
    call.enter(Cause::Exact);
    let event = call.shared.exact.branch_and_bound(&call.ledger, nodes, work, &mut call.watch)?;
    if event == Event::Found {
        call.ledger.offer(call.shared.exact.assignment());
    }
    Ok(event)
}
