//! The exact searches of the whole root that keep their own copy of it: core-guided search, that of packings, and
//! contraction.

use super::portfolio::Subsolver;
use super::room;
use super::tools::Tools;
use crate::base::{Cause, Claim, Cost, Result};
use crate::exact::{Event, Method};
use crate::relaxations::Call;
use crate::schedule::parameters::{
    CONTRACTION_GAIN, LAST_TRIAL, LEAST_STEP, LONGEST_TRIAL, RESTART_GAIN, TIGHT_LP, UNTRIED_GAIN,
};
use crate::schedule::{Bid, gain, lag};
use crate::state::Attempt;

pub(crate) struct Attempts<M> {
    /// Whether it starts from the costs that the LP has left.
    follows_lp: bool,
    current: Option<Current<M>>,
    /// The node's values when it last started.
    size: usize,
}

struct Current<M> {
    attempt: Attempt<M>,
    /// Of its network, and of the method.
    claims: [Claim; 2],
    first_bound: Cost,
    work: u64,
}

impl<M: Method> Attempts<M> {
    pub fn new() -> Self {
        Self { follows_lp: false, current: None, size: 0 }
    }

    /// One that waits until the LP has closed nearly all of the gap. Where that leaves more, its messages only spoil the
    /// few different costs on which cores thrive.
    pub fn after_lp() -> Self {
        Self { follows_lp: true, ..Self::new() }
    }

    fn may_start(&self, tools: &Tools, call: &Call<'_>) -> bool {
        let (model, node) = (call.ledger.model(), call.ledger.node());
        let closed = || lag(node.trivial_bound(model), tools.root.lp_bound, call.ceiling());
        M::may_suit(model, node, call.ledger.goal().above(node.constant))
            && (!self.follows_lp || (call.ceiling().is_finite() && closed() >= TIGHT_LP))
    }

    fn start(&mut self, tools: &Tools, call: &mut Call<'_>) -> Result<()> {
        (self.current, self.size) = (None, call.ledger.node().labels.len());
        let mut claims = [(); 2].map(|()| call.shared.claims.account.optional());
        if room::claim_network(&call.ledger, call.options, &mut claims[0]).is_some() {
            let bytes = room::claim_trail(room::share(call.options), &mut claims[1]);
            let messages =
                tools.engines.messages(call.ledger.model(), &call.shared.warm).filter(|_| self.follows_lp);
            let attempt = Attempt::new(&call.ledger, messages, bytes, &mut call.watch)?;
            self.current = attempt.map(|attempt| Current {
                first_bound: attempt.proved().bound(),
                attempt,
                claims,
                work: 0,
            });
        }
        Ok(())
    }
}

/// Runs a method on the node for as long as it expects to end within `most_work`, or to need less than it has had.
pub(super) fn attempt<M: Method>(tools: &mut Tools, call: &mut Call<'_>, most_work: u64) -> Result<()> {
    let (mut attempts, start) = (Attempts::<M>::new(), call.watch.effort());
    let is_near = |needs: u64, spent: u64| needs < most_work.saturating_sub(spent).max(spent.min(most_work));
    while call.is_open()
        && attempts.bid(tools, call)?.is_some_and(|bid| is_near(bid.needs, call.watch.effort() - start))
    {
        attempts.step(tools, call, LEAST_STEP)?;
    }
    Ok(())
}

impl<M: Method> Subsolver for Attempts<M> {
    fn bid(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        // A limit on sweeps or nodes is a limit on work.
        let is_free = call.options.sweeps.is_none() && call.options.nodes.is_none();
        if !(is_free && call.shared.journal.is_none() && call.is_auto() && call.ledger.has_choices()) {
            return Ok(None);
        }
        let needs = M::SET_UP_COPIES * room::copy_work(&call.ledger);
        let Some(current) = &self.current else {
            return Ok((self.size == 0 && self.may_start(tools, call)).then_some(Bid {
                needs,
                prior: UNTRIED_GAIN,
                ..Bid::default()
            }));
        };
        if let Some(needs) = current.attempt.needs() {
            let is_essential = !call.limited && needs <= call.watch.effort().max(LAST_TRIAL);
            let bid = Bid { needs, expects: CONTRACTION_GAIN, is_essential, ..Bid::default() };
            return Ok(Some(bid));
        }
        let own = current.attempt.proved().bound();
        let is_untried = own == current.first_bound && current.work < LONGEST_TRIAL * needs;
        let (prior, lag) =
            (if is_untried { UNTRIED_GAIN } else { 0.0 }, lag(own, call.ledger.bound(), call.ceiling()));
        Ok(Some(Bid { prior, lag, must_catch_up: true, ..Bid::default() }))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        call.enter(Cause::Exact);
        if self.size == 0
            || (call.ledger.node().labels.len() as f64) < (1.0 - RESTART_GAIN) * self.size as f64
        {
            self.start(tools, call)?;
        }
        let Some(mut current) = self.current.take() else { return Ok(0.0) };
        let (attempt, bytes) =
            (&mut current.attempt, room::claim_trail(room::share(call.options), &mut current.claims[1]));
        let (end, before, mut event) =
            (call.watch.work().saturating_add(work), attempt.proved().bound(), Event::Found);
        while event == Event::Found {
            event = attempt.search(
                &call.ledger,
                (end.saturating_sub(call.watch.work()), bytes),
                &mut call.watch,
            )?;
            if event == Event::Found {
                call.ledger.offer(attempt.assignment());
            }
            call.ledger.record(attempt.proved());
            call.report();
        }
        if event == Event::Exhausted && attempt.needs().is_some() {
            call.shared.statistics.contraction_work += current.work + work;
        }
        current.claims[1].settle(attempt.bytes());
        let closed = gain(before, attempt.proved().bound(), call.ceiling());
        self.current = (event == Event::Paused).then_some(Current { work: current.work + work, ..current });
        Ok(closed)
    }
}
