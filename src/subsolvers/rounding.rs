//! How much rounding and annealing a call gets.

mod constrained;

use self::constrained::{ConstrainedRounding, Request};
use super::room;
use crate::base::{Cause, Cost, Random, Result};
use crate::certify::Stamp;
use crate::engines::Call;
use crate::round::{Couplings, Guide, Neighbourhoods, Rounder, Terrain, write_assignment};

/// The roundings of a thorough search.
pub(super) const THOROUGH: usize = 32;
/// Each rounding after the first buys annealing for this many times the work of one.
const ANNEALING: u64 = 10;
/// Roundings of a sparse model are cheap, yet its annealing needs longer as it grows. A thorough search gets at least
/// this much work times the square of the number of variables.
const SPARSE_ANNEALING: u64 = 300;
/// Unless the host gives a count, the roundings and the annealing each take at most this work.
const MOST_WORK: u64 = 400_000_000;
/// While nothing is feasible, a thorough search goes on for this many times its annealing, up to `MOST_HUNT`.
const HUNT: u64 = 1000;
const MOST_HUNT: u64 = 10 * MOST_WORK;
/// On a structured node, a thorough search ends with large neighbourhoods for this many times the work of its annealing.
const NEIGHBOURHOODS: u64 = 2;
/// On wide domains annealing is cheap beside them, so its work counts as at least this much for each entry.
const NEIGHBOURHOOD_ENTRY_WORK: u64 = 200;
/// They offer their best assignment once they have had this much work for each table since the last time.
const OFFER_WORK: u64 = 500;

#[derive(Debug)]
pub(super) struct Rounding {
    rounder: Rounder,
    constrained: ConstrainedRounding,
    neighbourhoods: Neighbourhoods,
    /// The node that those hold, and the best total when they last ran.
    walked: (Stamp, Cost),
    random: Random,
    candidate: Vec<usize>,
}

impl Rounding {
    pub fn new(seed: u64) -> Self {
        Self {
            rounder: Rounder::default(),
            constrained: ConstrainedRounding::default(),
            neighbourhoods: Neighbourhoods::default(),
            walked: (Stamp::NONE, Cost::FORBIDDEN),
            random: generator(seed),
            candidate: Vec::new(),
        }
    }

    pub fn reseed(&mut self, seed: u64) {
        self.random = generator(seed);
    }

    /// Rounds from the first guide, and anneals the best result. The `second` guide gets one try, since on some models
    /// it is by far the better. One rounding is made even if the call must stop.
    pub fn search(
        &mut self,
        call: &mut Call<'_>,
        (first, second): (Guide<'_>, Option<Guide<'_>>),
        rounds: usize,
    ) -> Result<()> {
        let (count, most_work) = (rounds, MOST_WORK);
        if self.constrained.load(call)? {
            let request =
                Request { roundings: count, most_work, is_thorough: rounds >= THOROUGH };
            return self.constrained.search(call, (first, second), request, &mut self.random);
        }
        let tries = if first.is_random() { count } else { 1 };
        let couplings = if let Guide::Vectors(_, couplings) = first { couplings } else { None };
        let terrain = Terrain { model: call.ledger.model(), node: call.ledger.node(), couplings };
        self.rounder.load(terrain)?;
        let (start, mut made) = (call.watch.work(), 0);
        while made == 0 || (made < tries && !call.watch.stopped() && call.watch.work() - start <= most_work) {
            let guide = second.filter(|_| made == 1).unwrap_or(first);
            self.rounder.round(terrain, guide, &mut self.random, &mut call.watch)?;
            made += 1;
        }
        self.offer(call)?;
        let each = (call.watch.work() - start) / made as u64;
        let mut work = each.saturating_mul(ANNEALING).saturating_mul(count as u64 - 1);
        let mut hunt = 0;
        if rounds >= THOROUGH {
            work = work.max(SPARSE_ANNEALING * (call.ledger.node().len() as u64).pow(2));
            hunt = work.saturating_mul(HUNT).min(MOST_HUNT);
        }
        work = work.min(most_work);
        self.anneal(call, couplings, work, 0)?;
        if rounds >= THOROUGH {
            let least = (NEIGHBOURHOOD_ENTRY_WORK * call.ledger.node().entries() as u64).min(MOST_WORK);
            self.neighbourhoods(call, NEIGHBOURHOODS * work.max(least))?;
        }
        let hunt = if call.ledger.best().is_some() { 0 } else { hunt.saturating_sub(work) };
        self.anneal(call, couplings, hunt.min(work.saturating_mul(2)), hunt)
    }

    /// One step of local search at the root, of about `work`.
    pub fn local_search(&mut self, call: &mut Call<'_>, guide: Option<Guide<'_>>, work: u64) -> Result<()> {
        call.enter(Cause::Rounding);
        let (end, mut rounds) = (call.watch.work().saturating_add(work), 1);
        let is_first = call.ledger.best().is_none();
        loop {
            self.search(call, (guide.unwrap_or(Guide::Greedy), None), rounds)?;
            if call.watch.work() >= end || call.is_over() || (is_first && call.ledger.best().is_some()) {
                return Ok(());
            }
            rounds = (2 * rounds).min(THOROUGH - 1);
        }
    }

    /// Whether [`Rounding::neighbourhoods`] can run: the node has no rows, and there is an assignment.
    pub fn has_neighbourhoods(call: &Call<'_>) -> bool {
        room::suits(&call.ledger) && call.ledger.best().is_some()
    }

    /// Searches large neighbourhoods for `work`. On the same node it goes on where it stopped, unless a better
    /// assignment has come from elsewhere.
    pub fn neighbourhoods(&mut self, call: &mut Call<'_>, work: u64) -> Result<()> {
        if call.ledger.is_optimal() || call.watch.stopped() {
            return Ok(());
        }
        let claims = &mut call.shared.claims;
        let Some(bytes) = room::claim_network(&call.ledger, call.options, &mut claims.walk_network) else {
            return Ok(());
        };
        let bytes = room::claim_trail(bytes, &mut claims.walk_trail);
        call.enter(Cause::Rounding);
        let (walk, (stamp, cost)) = (&mut self.neighbourhoods, std::mem::take(&mut self.walked));
        let (model, node, is_new) =
            (call.ledger.model(), call.ledger.node(), stamp != call.ledger.node_stamp());
        if is_new && !walk.load(model, node, bytes, &mut call.watch)? {
            return Ok(());
        }
        if is_new || call.ledger.cost() < cost {
            // The node may lack some values of the best assignment, and the last rounding then gives those.
            let rounded = Some(&self.candidate[..]).filter(|candidate| candidate.len() == model.variables());
            let starts = [rounded.unwrap_or(&node.choices)].into_iter().chain(call.ledger.best());
            starts.for_each(|assignment| walk.move_to(node, assignment));
        }
        let (end, pause) =
            (call.watch.work().saturating_add(work), OFFER_WORK * model.pairs.edges.len() as u64);
        while call.watch.work() < end && !call.watch.stopped() && !call.ledger.is_optimal() {
            let (stretch, mut is_better) = (end.min(call.watch.work() + pause.max(1)), false);
            while call.watch.work() < stretch && !call.watch.stopped() {
                is_better |= walk.step(&mut self.random, &mut call.watch)?;
            }
            if is_better {
                walk.write_best(call.ledger.node(), &mut self.candidate)?;
                call.ledger.offer(&self.candidate);
                call.report();
            }
        }
        self.walked = (call.ledger.node_stamp(), call.ledger.cost());
        Ok(())
    }

    /// Anneals for `work`. While nothing is feasible it goes on for twice as long each time, up to `hunt` in all.
    fn anneal(
        &mut self,
        call: &mut Call<'_>,
        couplings: Option<Couplings<'_>>,
        mut work: u64,
        mut hunt: u64,
    ) -> Result<()> {
        while work > 0 && !call.ledger.is_optimal() && !call.watch.stopped() {
            let terrain = Terrain { model: call.ledger.model(), node: call.ledger.node(), couplings };
            self.rounder.improve(terrain, work, &mut self.random, &mut call.watch)?;
            self.offer(call)?;
            hunt = hunt.saturating_sub(work);
            work = if call.ledger.best().is_some() { 0 } else { hunt.min(work.saturating_mul(2)) };
        }
        Ok(())
    }

    fn offer(&mut self, call: &mut Call<'_>) -> Result<()> {
        write_assignment(call.ledger.node(), self.rounder.best(), &mut self.candidate)?;
        call.ledger.model().complete(&mut self.candidate);
        call.ledger.offer(&self.candidate);
        call.report();
        Ok(())
    }
}

/// Its stream is not the engines', so that rounding never changes what they draw.
fn generator(seed: u64) -> Random {
    Random::new(!seed)
}
