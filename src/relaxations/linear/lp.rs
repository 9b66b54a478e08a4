//! The LP engine: passes of message passing.

use super::hints;
use super::passes::Passes;
use crate::base::{Cost, Grow, Options, Result, Watch};
use crate::certify::{Dual, LinearDual, Proved, Stamp, Wanted};
use crate::model::Model;
use crate::node::{Messages, Side, View};
use crate::relaxations::{Call, Engine, Outlook, Proof, State, Warm};
use crate::round::Guide;
use crate::schedule::{Patience, Reading};
use crate::state::Ledger;

/// The work of a proof with its bounds on values, in passes.
const PROOF_PASSES: u64 = 3;

#[derive(Debug, Default)]
pub(crate) struct Lp {
    passes: Passes,
    loaded: Stamp,
    pass_work: u64,
    reading: Reading,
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
        self.reading = Reading { bound: value, primal: None, size: call.size(value) };
        Some(value)
    }

    /// Proves the bound of the messages and one for each value, and takes the hints from those.
    fn submit(&mut self, call: &mut Call<'_>) -> Result<()> {
        self.struck.map_in_steps(&self.passes.unary, |cost| !cost.is_finite(), &mut call.watch)?;
        let read = |proved: Proved<'_>, watch: &mut Watch<'_>| {
            self.rises.map_in_steps(proved.values(), |value| value.above(proved.bound()), watch)
        };
        let values = std::mem::take(&mut call.shared.warm.messages);
        let messages = Messages { starts: &self.passes.starts, values: &values };
        let bound = call.submit_and_read(
            Dual::Linear(LinearDual { cuts: None, messages, struck: &self.struck }),
            Wanted::Values,
            read,
        );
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
        tables.map(|(table, rows, columns)| Side::work_of(table, rows.len(), columns.len())).sum::<usize>()
            as u64
            + 2 * view.node.factor_work() as u64
    }

    fn load(&mut self, call: &mut Call<'_>, _: bool) -> Result<bool> {
        self.reading.bound = Cost::LOWEST;
        self.attach(call).map(|()| true)
    }

    fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.loaded == ledger.node_stamp()
    }

    fn unload(&mut self) {
        self.loaded = Stamp::NONE;
    }

    /// A run goes on even if the node has been narrowed.
    fn step(&mut self, call: &mut Call<'_>, _: &Patience, _: u64) -> Result<State> {
        self.attach(call)?;
        if call.passes == 0 {
            call.limited = true;
            return self.submit(call).map(|()| State::Spent);
        }
        let Some(value) = self.pass(call) else { return Ok(State::Spent) };
        call.passes -= 1;
        if value.is_finite() { Ok(State::Running) } else { self.submit(call).map(|()| State::Converged) }
    }

    fn outlook(&self) -> Outlook {
        let proof = PROOF_PASSES * self.pass_work;
        Outlook { reading: self.reading, proof_interval: 0, closing: proof }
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
