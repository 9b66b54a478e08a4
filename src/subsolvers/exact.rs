//! The exact methods on a whole node: variable elimination, and depth-first branch and bound.

use super::portfolio::Subsolver;
use super::room;
use super::tools::Tools;
use crate::base::{Cause, Cost, Result};
use crate::certify::Stamp;
use crate::exact::{Contraction, Event, Method};
use crate::relaxations::{Call, Workspace};
use crate::schedule::parameters::{ELIMINATION_GAIN, ELIMINATION_GROWTH, LAST_TRIAL, UNTRIED_GAIN};
use crate::schedule::{Bid, lag};
use crate::state::Ledger;

/// The work of one tuple of a bucket.
const TUPLE_WORK: f64 = 12.0;

/// Tries to solve the root by elimination, with more work each time.
#[derive(Default)]
pub(crate) struct Elimination {
    /// What the next try may take.
    most_work: u64,
    /// The node on which it has done all that it can.
    ended: Stamp,
}

/// How an elimination ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Eliminated {
    Solved,
    /// Its assignment breaks a row that it has ignored, so it gives only a bound.
    Relaxed,
    TooLarge,
}

impl Subsolver for Elimination {
    fn bid(&mut self, _: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        // A limit on the sweeps of a run is a limit on its work.
        if !(call.is_auto()
            && self.ended != call.ledger.node_stamp()
            && call.ledger.has_choices()
            && (call.is_searching || call.options.sweeps.is_none()))
        {
            return Ok(None);
        }
        let needs = self.most_work.max(least_elimination_work(&call.ledger));
        let is_essential = !call.limited && needs <= call.watch.effort().max(LAST_TRIAL);
        Ok(Some(Bid { needs, expects: ELIMINATION_GAIN, is_essential, ..Bid::default() }))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        let most_work = self.most_work.max(least_elimination_work(&call.ledger)).max(work);
        self.most_work = most_work.saturating_mul(ELIMINATION_GROWTH);
        if eliminate(tools, call, most_work)? == Eliminated::Relaxed {
            self.ended = call.ledger.node_stamp();
        }
        Ok(0.0)
    }
}

/// Searches the root depth first, with no relaxation. It starts again when the root or its best assignment has changed.
#[derive(Default)]
pub(super) struct DepthFirst {
    /// The node and the goal after its last step, and whether it can go on from there.
    last: (Stamp, Cost),
    is_done: bool,
}

impl DepthFirst {
    fn is_current(&self, ledger: &Ledger) -> bool {
        self.last == (ledger.node_stamp(), ledger.goal())
    }
}

impl Subsolver for DepthFirst {
    fn bid(&mut self, _: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        let own = call.shared.exact.proved(&call.ledger).map_or(call.ledger.bound(), |proved| proved.bound());
        let lag = lag(own, call.ledger.bound(), call.ceiling());
        let is_free = call.options.sweeps.is_none() && call.shared.journal.is_none();
        let applies = is_free
            && call.ledger.best().is_some()
            && call.ledger.has_choices()
            && !(self.is_done && self.is_current(&call.ledger));
        Ok(applies.then(|| Bid {
            needs: room::copy_work(&call.ledger),
            prior: if self.last.0 == Stamp::NONE { UNTRIED_GAIN } else { 0.0 },
            lag,
            ..Bid::default()
        }))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        let goal = call.ledger.goal();
        let goes_on = self.is_current(&call.ledger) && call.shared.exact.closed(&call.ledger).is_some();
        self.is_done = !(goes_on || start_depth_first(tools, call, goal, None)?)
            || probe(call, work.max(room::copy_work(&call.ledger)))? != Event::Paused;
        self.last = (call.ledger.node_stamp(), call.ledger.goal());
        Ok(0.0)
    }
}

/// As far as the degrees tell.
pub(super) fn least_elimination_work(ledger: &Ledger) -> u64 {
    let node = ledger.node();
    let least_degree = (0..node.len()).map(|variable| node.ends(variable).len()).min().unwrap_or(0);
    let widest_factor = node.factors.iter().map(|factor| factor.entries()).max().unwrap_or(0) as f64;
    let width = least_degree.max(node.links.len() / node.len().max(1));
    let tuples = (node.labels.len() as f64 / node.len() as f64).powi(width as i32 + 1);
    // Forbidden pairs can merge variables, and cut the tables short.
    room::copy_work(ledger)
        .max((TUPLE_WORK * widest_factor) as u64)
        .max(if ledger.model().pairs.tables.forbids() { 0 } else { (TUPLE_WORK * tuples) as u64 })
}

/// Copies the node into whole numbers. Returns the most that a trail on it may take, if there is room.
fn load(tools: &Tools, call: &mut Call<'_>, horizon: Cost) -> Result<Option<usize>> {
    let Some(bytes) = room::claim_network(&call.ledger, call.options, &mut call.shared.claims.network) else {
        return Ok(None);
    };
    call.enter(Cause::Exact);
    if call.shared.journal.is_some() {
        call.shared.exact.unload();
    }
    let messages = tools.engines.messages(call.ledger.model(), &call.shared.warm);
    Ok(call.shared.exact.load(&call.ledger, messages, horizon, &mut call.watch)?.then_some(bytes))
}

/// Tries elimination within about `most_work`.
pub(crate) fn eliminate(tools: &Tools, call: &mut Call<'_>, most_work: u64) -> Result<Eliminated> {
    // With a cutoff, the bounds on values must reach that even if a better assignment is known.
    let horizon = if call.decisive { call.ledger.cutoff() } else { call.ledger.goal() };
    if load(tools, call, horizon)?.is_none() {
        return Ok(Eliminated::TooLarge);
    }
    let (shared, ledger) = (&mut *call.shared, &mut call.ledger);
    let limits = (most_work, room::claim_buckets(call.options, &mut shared.claims.buckets));
    let (wants_values, mut bound) = (call.decisive && shared.journal.is_none(), None);
    let ending = shared.exact.eliminate(ledger, limits, wants_values, &mut call.watch).map(|solved| {
        let Some((proved, assignment)) = solved else { return Eliminated::TooLarge };
        bound = Some(proved.bound());
        let meets_rows = assignment
            .is_none_or(|assignment| ledger.offer(assignment) || ledger.model().rows.allow(assignment));
        if ledger.record(proved) && meets_rows { Eliminated::Solved } else { Eliminated::Relaxed }
    });
    if let Some((journal, bound)) = shared.journal.as_mut().zip(bound) {
        shared.exact.write_elimination(
            ledger,
            tools.engines.messages(ledger.model(), &shared.warm),
            bound,
            journal,
        );
    }
    shared.claims.buckets.settle(shared.exact.table_bytes());
    call.report();
    ending
}

/// For a written proof, plans a contraction for `work`, and leaves the sums to its checker.
pub(crate) fn delegate(tools: &Tools, call: &mut Call<'_>, work: u64) -> Result<()> {
    let suits = Contraction::may_suit(call.ledger.model(), call.ledger.node(), f64::INFINITY);
    if suits && let Some(bytes) = load(tools, call, call.ledger.cutoff())? {
        let bytes = room::claim_trail(bytes, &mut call.shared.claims.trail);
        let Workspace { exact, journal: Some(journal), .. } = &mut *call.shared else { return Ok(()) };
        exact.delegate(&call.ledger, (work, bytes), journal, &mut call.watch)?;
    }
    Ok(())
}

/// Starts a depth-first search below `horizon` that first tries the values of a `known` assignment, or else of the
/// ledger's. False if the node allows none.
pub(crate) fn start_depth_first(
    tools: &Tools,
    call: &mut Call<'_>,
    horizon: Cost,
    known: Option<&[usize]>,
) -> Result<bool> {
    let Some(bytes) = load(tools, call, horizon)? else { return Ok(false) };
    let bytes = room::claim_trail(bytes, &mut call.shared.claims.trail);
    let (shared, ledger) = (&mut *call.shared, &call.ledger);
    shared.exact.start(ledger, known.or(ledger.best()), bytes)?;
    let messages = tools.engines.messages(ledger.model(), &shared.warm);
    Ok(shared.journal.as_mut().is_none_or(|journal| shared.exact.begin_log(ledger, messages, journal)))
}

/// Goes on with it for about this many `nodes` or this much `work`, and offers what it finds.
pub(crate) fn search_depth_first(call: &mut Call<'_>, nodes: u64, work: u64) -> Result<Event> {
    call.enter(Cause::Exact);
    let event = call.shared.exact.branch_and_bound(&call.ledger, nodes, work, &mut call.watch)?;
    if let Some(journal) = &mut call.shared.journal {
        call.shared.exact.write_log(&call.ledger, journal)?;
    }
    if event == Event::Found {
        call.ledger.offer(call.shared.exact.assignment());
    }
    Ok(event)
}

/// Goes on with it for `work`, past any assignments, and records what that proves about the whole node.
pub(super) fn probe(call: &mut Call<'_>, work: u64) -> Result<Event> {
    let (end, mut event) = (call.watch.work().saturating_add(work), Event::Found);
    while event == Event::Found {
        event = search_depth_first(call, u32::MAX.into(), end.saturating_sub(call.watch.work()))?;
    }
    call.shared.exact.proved(&call.ledger).map(|proved| call.ledger.record(proved));
    call.report();
    call.shared.exact.remember().map(|()| event)
}
