//! Drives rounding, local search and large neighbourhoods on a call's node, and offers what they find to its ledger.

use super::room;
use crate::base::{Cause, Cost, Grow, Random, Result};
use crate::certify::Stamp;
use crate::relaxations::Call;
use crate::round::{Couplings, Guide, Neighbourhoods, Rounder, Site, Terrain};
use crate::schedule::{Bid, Share, choose, gain};

/// The roundings of a thorough search. From this many on, a search ends with further steps.
pub(super) const THOROUGH: usize = 32;
/// The most local search that those roundings buy, so that a large model gets its answer within a second.
const MOST_WORK: u64 = 400_000_000;
/// The further steps go on while nothing is feasible, or while large neighbourhoods gain, up to this many.
const FURTHER_STEPS: u64 = 4;
/// Large neighbourhoods need this much work for each entry of the tables to visit every variable a few times.
const ENTRY_WORK: u64 = 400;
/// The copy of the tables, or the replicas, may take one part in this many of the memory limit, which leaves the relaxations theirs.
const MEMORY_PARTS: usize = 16;

/// An engine's own copy of the costs, if a search can use it.
type Costs<'a> = Option<Couplings<'a>>;

/// Whether a run of local search can go on in a later step.
#[derive(Clone, Copy, PartialEq)]
enum Runs {
    EndInTime,
    MayPause,
}

#[derive(Debug)]
pub(super) struct Rounding {
    rounder: Rounder,
    neighbourhoods: Neighbourhoods,
    /// The node that each of those holds, and the ledger's best total when it last ran.
    searched: (Stamp, Cost),
    walked: (Stamp, Cost),
    random: Random,
    candidate: Vec<usize>,
}

impl Rounding {
    pub fn new(seed: u64) -> Self {
        let (rounder, neighbourhoods, searched, walked, candidate) = Default::default();
        Self { rounder, neighbourhoods, searched, walked, random: Random::new(!seed), candidate }
    }

    /// Its stream is not the engines', so that rounding never changes what they draw.
    pub fn reseed(&mut self, seed: u64) {
        self.random = Random::new(!seed);
    }

    /// Makes `rounds` roundings from the first guide, and local search in proportion to all but one. The `second` guide
    /// gets one try, since on some models it is by far the better. One rounding is made even if the call must stop.
    /// Those past a thorough search only buy their local search, so that any number of them can fill a time limit.
    pub fn search(
        &mut self,
        call: &mut Call<'_>,
        (first, second): (Guide<'_>, Option<Guide<'_>>),
        rounds: usize,
    ) -> Result<()> {
        let costs = self.load(call, first)?;
        let (rounds, more) = (rounds.min(THOROUGH), rounds.saturating_sub(THOROUGH));
        for made in 0..if first.is_random() { rounds } else { 1 } {
            let guide = second.filter(|_| made == 1).unwrap_or(first);
            self.rounder.round(site(call, costs, &mut self.random), guide)?;
            if is_done(call) {
                break;
            }
        }
        self.offer(call)?;
        let each = self.rounder.worth().min(MOST_WORK / THOROUGH as u64);
        let work = each.saturating_mul(rounds.saturating_sub(1) as u64);
        if work > 0 {
            self.rounder.forget_runs();
            self.improve(call, costs, work, Runs::EndInTime)?;
        }
        let rest = each.saturating_mul(more as u64);
        for step in (0..FURTHER_STEPS).filter(|_| rounds == THOROUGH && rest < FURTHER_STEPS * MOST_WORK) {
            let (before, least) = (call.ledger.cost(), ENTRY_WORK * call.ledger.node().size() as u64);
            self.neighbourhoods(call, work.max(least).min(MOST_WORK))?;
            if call.ledger.best().is_none() {
                self.improve(call, costs, work.min(MOST_WORK) << step, Runs::EndInTime)?;
            } else if call.ledger.cost() == before {
                break;
            }
        }
        self.persist(call, first, rest)
    }

    /// Shares `work` between local search and large neighbourhoods, by what each gains.
    fn persist(&mut self, call: &mut Call<'_>, guide: Guide<'_>, work: u64) -> Result<()> {
        let (end, bid) =
            (call.watch.work().saturating_add(work), Bid { is_essential: true, ..Bid::default() });
        let (mut shares, mut bids) = ([Share::default(); 2], [Some(bid); 2]);
        while call.watch.work() < end && !is_done(call) {
            let Some(next) = choose(&shares, &bids, 0.0, |_| true) else { break };
            let (start, cost) = (call.watch.work(), call.ledger.cost());
            let step = shares[next].step().min(end - start);
            if next == 0 {
                self.local_search(call, Some(guide), step)?;
            } else {
                self.neighbourhoods(call, step)?;
            }
            let spent = call.watch.work() - start;
            shares[next].record(bid, spent, gain(cost, call.ledger.cost(), call.ledger.bound()));
            // One that leaves its work unused cannot run, or has nothing left to try.
            bids[next] = Some(bid).filter(|_| spent >= step || call.ledger.cost() < cost);
        }
        Ok(())
    }

    /// One step of local search, of about `work`. It goes on from the last step, or from the ledger's assignment if
    /// that or the node is new, and restarts from a `guide`. A step whose rounding is the first assignment ends there.
    pub fn local_search(&mut self, call: &mut Call<'_>, guide: Option<Guide<'_>>, work: u64) -> Result<()> {
        call.enter(Cause::Rounding);
        let (end, is_first) = (call.watch.work().saturating_add(work), call.ledger.best().is_none());
        let is_current = guide.is_none() && self.searched == (call.ledger.node_stamp(), call.ledger.cost());
        let costs = if is_current { Ok(None) } else { self.restart(call, guide) };
        if is_first && costs.is_err() {
            // A stop has cut even the rounding short.
            self.candidate.assign(&call.ledger.node().choices)?;
            call.ledger.offer(&self.candidate);
            call.report();
        }
        let (costs, left) = (costs?, end.saturating_sub(call.watch.work()));
        self.searched.1 = Cost::LOWEST;
        if !is_first || call.ledger.best().is_none() {
            self.improve(call, costs, left, Runs::MayPause)?;
        }
        // An engine's costs are only lent, and a stop can leave a run's restart half made.
        if costs.is_none() && !call.watch.stopped() {
            self.searched.1 = call.ledger.cost();
        }
        // Changes of one variable seldom get past many forbidden pairs, and an exact search does.
        if call.ledger.best().is_none() { self.neighbourhoods(call, work) } else { Ok(()) }
    }

    /// Whether [`Rounding::neighbourhoods`] can run: the node has choices, and there is an assignment.
    pub fn has_neighbourhoods(call: &Call<'_>) -> bool {
        call.ledger.has_choices() && call.ledger.best().is_some()
    }

    /// Searches large neighbourhoods for `work`. On the same node it goes on where it stopped, unless a better
    /// assignment has come from elsewhere.
    pub fn neighbourhoods(&mut self, call: &mut Call<'_>, work: u64) -> Result<()> {
        if is_done(call) {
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
        let end = call.watch.work().saturating_add(work);
        while call.watch.work() < end && !is_done(call) {
            if walk.search(call.ledger.node(), end, &mut self.random, &mut call.watch)? {
                walk.write_best(call.ledger.node(), &mut self.candidate)?;
                call.ledger.offer(&self.candidate);
                call.report();
            }
        }
        self.walked = (call.ledger.node_stamp(), call.ledger.cost());
        Ok(())
    }

    /// Takes up the ledger's assignment, as far as the node has its values, and then rounds from the `guide`.
    fn restart<'a>(&mut self, call: &mut Call<'_>, guide: Option<Guide<'a>>) -> Result<Costs<'a>> {
        let costs = self.load(call, guide.unwrap_or(Guide::Greedy))?;
        self.candidate.assign(call.ledger.best().unwrap_or_default())?;
        let known = call.ledger.best().map(|_| Guide::Assignment(&self.candidate));
        for guide in [known, guide.or(known.is_none().then_some(Guide::Greedy))].into_iter().flatten() {
            self.rounder.round(site(call, costs, &mut self.random), guide)?;
        }
        self.offer(call).map(|()| costs)
    }

    fn load<'a>(&mut self, call: &mut Call<'_>, guide: Guide<'a>) -> Result<Costs<'a>> {
        let costs = if let Guide::Vectors(_, costs) = guide { costs } else { None };
        let (node, stamp) = (call.ledger.node(), call.ledger.node_stamp());
        let costs = costs.filter(|_| node.rows.is_empty() && node.factors.is_empty());
        let is_same = std::mem::replace(&mut self.searched, (stamp, Cost::LOWEST)).0 == stamp;
        self.rounder.load(site(call, costs, &mut self.random), is_same).map(|()| costs)
    }

    fn improve(&mut self, call: &mut Call<'_>, costs: Costs<'_>, work: u64, runs: Runs) -> Result<()> {
        let (end, mut goes_on) = (call.watch.work().saturating_add(work), !is_done(call));
        let bytes = self.rounder.copy_bytes(call.ledger.node(), work).filter(|_| goes_on && costs.is_none());
        let most = call.options.memory_limit / MEMORY_PARTS;
        if bytes.is_some_and(|bytes| bytes <= most && call.shared.claims.fields.cover(bytes)) {
            self.rounder.copy_tables(site(call, costs, &mut self.random))?;
        }
        while goes_on && call.watch.work() < end && !is_done(call) {
            let left = end - call.watch.work();
            let longest = if runs == Runs::MayPause { u64::MAX } else { left };
            let bytes = self.rounder.replica_bytes(call.ledger.node(), longest);
            if bytes.is_some_and(|bytes| bytes <= most && call.shared.claims.replicas.cover(bytes)) {
                let work = if runs == Runs::MayPause { left } else { u64::MAX };
                self.rounder.anneal_replicas(site(call, costs, &mut self.random), work, longest)?;
            } else {
                goes_on = self.rounder.improve(site(call, costs, &mut self.random), left)?;
            }
            self.offer(call)?;
        }
        Ok(())
    }

    fn offer(&mut self, call: &mut Call<'_>) -> Result<()> {
        if self.rounder.write_best(call.ledger.node(), &mut self.candidate)? {
            call.ledger.offer(&self.candidate);
            call.report();
        }
        Ok(())
    }
}

fn site<'a, 'w>(call: &'a mut Call<'w>, couplings: Costs<'a>, random: &'a mut Random) -> Site<'a, 'w> {
    (Terrain { model: call.ledger.model(), node: call.ledger.node(), couplings }, random, &mut call.watch)
}

fn is_done(call: &Call<'_>) -> bool {
    call.watch.stopped() || call.ledger.is_optimal()
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use ndarray::Array2;

    use super::*;
    use crate::base::{Account, Monitor, Options, Progress, Unwatched, Watch};
    use crate::model::ModelBuilder;
    use crate::relaxations::Workspace;
    use crate::state::Ledger;

    const SIZE: usize = 6;

    fn ledger(is_permutation: bool) -> Ledger {
        let (mut builder, mut random) = (ModelBuilder::new(), Random::new(1));
        builder.add_variables(&[SIZE; SIZE]).unwrap();
        for (first, second) in (0..SIZE).flat_map(|first| (0..first).map(move |second| (first, second))) {
            let table = Array2::from_shape_simple_fn((SIZE, SIZE), || random.below(100) as f64);
            builder.add_pairwise(first, second, table.view()).unwrap();
        }
        if is_permutation {
            builder.add_all_different(&Vec::from_iter(0..SIZE)).unwrap();
        }
        Ledger::new(&builder.build().unwrap()).unwrap()
    }

    /// Returns the work of one step.
    fn step(rounding: &mut Rounding, ledger: &mut Ledger, monitor: &mut dyn Monitor, work: u64) -> u64 {
        let (options, mut shared) = (Options::default(), Workspace::new(&Account::new(usize::MAX), 0));
        let mut watch = Watch::new(monitor, None, Progress::new(Cost::LOWEST, 0.0, None));
        watch.poll();
        let mut call = Call::new(ledger, &options, &mut shared, watch);
        assert!(call.open().unwrap());
        rounding.local_search(&mut call, None, work).unwrap();
        call.watch.work()
    }

    #[test]
    fn the_first_step_gives_an_assignment_at_once_even_after_a_stop() {
        let mut stop = |_: &Progress| ControlFlow::Break(());
        for monitor in [&mut stop as &mut dyn Monitor, &mut Unwatched] {
            let mut ledger = ledger(false);
            assert!(step(&mut Rounding::new(0), &mut ledger, monitor, u64::MAX) < 10_000);
            assert!(ledger.best().is_some());
        }
    }

    #[test]
    fn steps_keep_to_their_work_and_reach_the_optimum_of_a_narrowed_node() {
        const WORK: u64 = 100_000;
        for mut ledger in [false, true].map(ledger) {
            let mut rounding = Rounding::new(0);
            step(&mut rounding, &mut ledger, &mut Unwatched, WORK);
            let kept = ledger.best().unwrap()[0];
            ledger.restrict(0, |label| label == kept);
            for _ in 0..10 {
                assert!((WORK..2 * WORK).contains(&step(&mut rounding, &mut ledger, &mut Unwatched, WORK)));
            }
            let total = |code: usize| {
                let labels = (0..SIZE as u32).map(|place| (code * SIZE + kept) / SIZE.pow(place) % SIZE);
                ledger.model().total(&Vec::from_iter(labels))
            };
            assert_eq!(
                ledger.cost(),
                (0..SIZE.pow(SIZE as u32 - 1)).map(total).fold(Cost::FORBIDDEN, Cost::min)
            );
        }
    }
}
