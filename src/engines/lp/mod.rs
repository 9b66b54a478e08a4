//! The LP engine: passes of message passing, with a look at the value after each doubling of their number.

mod hints;
mod passes;

use self::passes::Passes;
use crate::base::{Cost, Grow, Options, Result, Watch};
use crate::certify::{Dual, Proved, Stamp, Wanted};
use crate::engines::{Budget, Call, Engine, Outlook, Proof, State, Warm};
use crate::model::Model;
use crate::node::{Messages, Side, View};
use crate::round::Guide;
use crate::state::Ledger;

/// A pass forward and a pass back, which is the least that moves cost along every link both ways.
const ROUND_TRIP: u64 = 2;
/// No run counts as converged before this many passes, since cost takes time to travel.
const LEAST_PASSES: u64 = 16;
/// A run has converged when a doubling gains this share of the tolerance. The gains that are left fall slowly.
const LAST_GAIN: f64 = 0.03;
/// The tolerance is a share of the value, but of at most this many times the gap, which may be about to close.
const MOST_GAPS: f64 = 100.0;
/// `auto` has no use for a gain that stays below the bound, be that another engine's or its own rounded up. That counts
/// up to this share of the value, since a value near zero can stall and then rise again.
const MOST_USELESS: f64 = 0.02;
/// With a cutoff, looks are one part in this many of the run apart. With none, they come at each doubling.
const LOOK_PARTS: u64 = 2;
/// The work of a proof with its bounds on values, in passes; and of the bound alone, with one more pass.
const PROOF_PASSES: u64 = 3;
const CLOSING_PASSES: u64 = 3;

#[derive(Debug, Default)]
pub(crate) struct Lp {
    passes: Passes,
    loaded: Stamp,
    pass_work: u64,
    /// The passes of this run, the next look at its value, and the value and gain at the last look.
    made: u64,
    next_look: u64,
    value: Cost,
    gain: f64,
    /// For each value: whether the passes found it infeasible, and how far it raises the proved bound.
    struck: Vec<bool>,
    rises: Vec<f64>,
}

impl Lp {
    /// The messages of the warm start, if they are laid out for the model.
    pub fn messages<'a>(&'a self, model: &Model, warm: &'a Warm) -> Option<Messages<'a>> {
        let starts = &self.passes.starts;
        let fits = starts.len() == model.pairs.edges.len() + 1 && starts.last() == Some(&warm.messages.len());
        fits.then_some(Messages { starts, values: &warm.messages })
    }

    fn attach(&mut self, call: &mut Call<'_>) -> Result<()> {
        if !self.is_loaded(&call.ledger) {
            self.passes.load(
                call.ledger.model(),
                call.ledger.node(),
                &mut call.shared.warm.messages,
                &mut call.watch,
            )?;
            self.loaded = call.ledger.node_stamp();
        }
        Ok(())
    }

    /// Makes one pass, and returns the unproved value unless the call must stop.
    fn pass(&mut self, call: &mut Call<'_>) -> Option<Cost> {
        let (node, start) = (call.ledger.node(), call.watch.work());
        let total =
            self.passes.pass(call.ledger.model(), node, &mut call.shared.warm.messages, &mut call.watch)?;
        let value = node.constant.plus(total.into());
        self.pass_work = call.watch.work() - start;
        call.shared.statistics.lp_passes += 1;
        call.estimate(value);
        Some(value)
    }

    /// Judges the run by what `value` has gained since the last look.
    fn look(&mut self, call: &Call<'_>, value: Cost, gap: f64, budget: &Budget) -> State {
        self.gain = value.above(std::mem::replace(&mut self.value, value));
        let size = call.size(value);
        let lead = if call.is_free() { call.ledger.bound().above(value) } else { 0.0 };
        let useless = lead.min(MOST_USELESS * size);
        let least_gain = LAST_GAIN * (call.options.tolerance * size.min(MOST_GAPS * gap)).max(useless);
        let falls_short = budget.persistence * self.gain < gap;
        self.next_look +=
            if call.decisive { (self.made / LOOK_PARTS / ROUND_TRIP).max(1) * ROUND_TRIP } else { self.made };
        if budget.length(self.made, budget.spent) >= 1.0 || (falls_short && self.made >= budget.trial) {
            State::Spent
        } else if (falls_short && call.decisive) || (self.made >= LEAST_PASSES && self.gain <= least_gain) {
            State::Converged
        } else {
            State::Running
        }
    }

    /// Proves the bound of the messages and one for each value, and takes the hints from those.
    fn submit(&mut self, call: &mut Call<'_>) -> Result<()> {
        self.struck.map_in_steps(&self.passes.unary, |cost| !cost.is_finite(), &mut call.watch)?;
        let read = |proved: Proved<'_>, watch: &mut Watch<'_>| {
            self.rises.map_in_steps(proved.values(), |value| value.above(proved.bound()), watch)
        };
        let values = std::mem::take(&mut call.shared.warm.messages);
        let messages = Messages { starts: &self.passes.starts, values: &values };
        let bound =
            call.submit_and_read(Dual::Linear { messages, struck: &self.struck }, Wanted::Values, read);
        call.shared.warm.messages = values;
        if let Some(bound) = bound?.filter(|_| !self.rises.is_empty()) {
            let gap = call.goal().above(bound);
            hints::write(&mut call.shared.hints, &call.ledger, &self.rises, gap, &mut call.watch)?;
        }
        Ok(())
    }
}

impl Engine for Lp {
    fn price(&self, view: View<'_>, _: &Options, _: bool) -> u64 {
        let tables = view.node.links.iter().map(|&link| view.node.table(view.model, link));
        tables.map(|(table, rows, columns)| Side::work_of(table, rows.len(), columns.len()) as u64).sum()
    }

    fn load(&mut self, call: &mut Call<'_>, _: bool) -> Result<bool> {
        (self.made, self.next_look, self.value, self.gain) = (0, ROUND_TRIP, Cost::LOWEST, f64::INFINITY);
        self.attach(call).map(|()| true)
    }

    fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.loaded == ledger.node_stamp()
    }

    fn unload(&mut self) {
        self.loaded = Stamp::NONE;
    }

    /// A run goes on even if the node has been narrowed.
    fn step(&mut self, call: &mut Call<'_>, budget: &Budget) -> Result<State> {
        self.attach(call)?;
        if call.passes == 0 {
            call.limited = true;
            return self.submit(call).map(|()| State::Spent);
        }
        let Some(value) = self.pass(call) else { return Ok(State::Spent) };
        (self.made, call.passes) = (self.made + 1, call.passes - 1);
        if !value.is_finite() {
            return self.submit(call).map(|()| State::Converged);
        }
        if self.made < self.next_look {
            return Ok(State::Running);
        }
        let gap = call.goal().above(value);
        let state = self.look(call, value, gap, budget);
        if !call.decisive || state != State::Running || gap <= 0.0 {
            self.submit(call)?;
        }
        Ok(state)
    }

    fn outlook(&self) -> Outlook {
        Outlook {
            gain: self.gain,
            proof: PROOF_PASSES * self.pass_work,
            closing: CLOSING_PASSES * self.pass_work,
        }
    }

    fn sweep(&mut self, call: &mut Call<'_>) -> Result<bool> {
        Ok(self.pass(call).is_some_and(Cost::is_finite))
    }

    fn prove(&mut self, call: &mut Call<'_>, proof: Proof) -> Result<()> {
        match proof {
            Proof::Quick | Proof::Best | Proof::Last => self.submit(call),
            Proof::Values(_) => Ok(()),
        }
    }

    fn guide<'a>(&'a self, _: &Ledger, warm: &'a Warm) -> Guide<'a> {
        Guide::Messages(Messages { starts: &self.passes.starts, values: &warm.messages })
    }

    /// The passes work on the warm start itself, and each proof writes the hints.
    fn save(&self, _: &mut Call<'_>) -> Result<()> {
        Ok(())
    }
}
