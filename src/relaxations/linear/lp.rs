//! The LP engine: passes of messages through the tables and factors, and pivots on the rows.

use super::hints;
use super::passes::Passes;
use super::rows::{RowProgram, Scope};
use super::simplex::End;
use super::vertex::Vertex;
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
/// With its record and its rounding, a proof takes about as long as this many passes, so as many come between two.
const PASSES_BETWEEN_PROOFS: u64 = 8;
/// Where those take less work than this, early proofs cost too little to matter, and often end the run.
const UNNOTICED_WORK: u64 = 30_000_000;
/// While a row binds, a variable holds back this share of its belief from its tables. The rows move by that alone.
const HELD: f64 = 0.5;

#[derive(Debug, Default)]
pub(crate) struct Lp {
    passes: Passes,
    rows: RowProgram,
    vertex: Vertex,
    /// Whether the simplex method has ended at the optimum of the whole node.
    is_optimal: bool,
    leans_on_rows: bool,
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

    /// Whether a row of its last node had a multiplier. No exact method bounds such a node nearly as well.
    pub fn leans_on_rows(&self) -> bool {
        self.leans_on_rows
    }

    /// Whether, besides, the simplex method had all of that node.
    pub fn solves_rows(&self) -> bool {
        self.leans_on_rows && self.rows.scope == Scope::Whole
    }

    fn attach(&mut self, call: &mut Call<'_>) -> Result<()> {
        if !self.is_loaded(&call.ledger) {
            self.loaded = Stamp::NONE;
            self.passes.load(
                call.ledger.model(),
                call.ledger.node(),
                &mut call.shared.warm.messages,
                &mut call.watch,
            )?;
            self.rows.load(call, &self.passes.starts)?;
            let node = call.ledger.node();
            match self.rows.scope {
                Scope::Nothing => {}
                Scope::Whole => self.vertex.read(node, self.rows.simplex.weights())?,
                Scope::Rows => {
                    self.passes.margins.refill(node.labels.len(), 0.0)?;
                    self.passes.held = if self.rows.binds(node) { HELD } else { 0.0 };
                    self.rows.charge(node, &mut self.passes.unary);
                }
            }
            (self.loaded, self.is_optimal) = (call.ledger.node_stamp(), false);
        }
        Ok(())
    }

    /// Makes one pass, some pivots, or both, in a run that has `spent` this much.
    fn advance(&mut self, call: &mut Call<'_>, spent: u64) -> Result<State> {
        // A stop or an error can leave a pivot half made.
        let (loaded, start) = (self.loaded, call.watch.work());
        if self.rows.scope != Scope::Nothing {
            self.loaded = Stamp::NONE;
        }
        let (end, value) = match self.rows.scope {
            Scope::Whole => self.rows.pivot(call, &self.passes.starts, (0.0, spent))?,
            _ => self.pass(call)?,
        };
        if end == End::Stopped {
            return Ok(State::Spent);
        }
        (self.loaded, self.is_optimal) = (loaded, end == End::Optimal);
        self.leans_on_rows = self.rows.binds(call.ledger.node());
        self.pass_work = call.watch.work() - start;
        call.shared.statistics.lp_passes += 1;
        call.estimate(value);
        // The simplex method ends by itself, and can gain little for a long while before that.
        let size = if self.rows.scope == Scope::Whole && !self.rows.simplex.has_dropped {
            0.0
        } else {
            call.size(value)
        };
        self.reading = Reading { bound: value, primal: None, size };
        Ok(if end == End::Paused && value.is_finite() { State::Running } else { State::Converged })
    }

    /// Makes one pass, and has the rows answer it. Returns the unproved value.
    fn pass(&mut self, call: &mut Call<'_>) -> Result<(End, Cost)> {
        let (node, passes) = (call.ledger.node(), &mut self.passes);
        let total = passes.pass(call.ledger.model(), node, &mut call.shared.warm.messages, &mut call.watch);
        let Some(total) = total else { return Ok((End::Stopped, Cost::LOWEST)) };
        let value = node.constant.plus(total.into());
        if self.rows.scope == Scope::Nothing || !total.is_finite() {
            return Ok((End::Paused, value));
        }
        let costs = self.rows.simplex.program.costs.iter_mut().zip(&passes.margins);
        for ((cost, margin), (own, charged)) in costs.zip(node.unary.iter().zip(&passes.unary)) {
            *cost = if charged.is_finite() { HELD * margin + (own - charged) } else { *charged };
        }
        self.rows.simplex.start(&self.rows.multipliers, &mut call.watch)?;
        let is_held = std::mem::replace(&mut passes.held, HELD) > 0.0;
        if !self.rows.binds(node) && self.rows.simplex.is_optimal()? {
            passes.held = 0.0;
        }
        if !(is_held && passes.held > 0.0) {
            return Ok((End::Paused, value));
        }
        let (end, value) = self.rows.pivot(call, &passes.starts, (total, 0))?;
        self.rows.charge(call.ledger.node(), &mut passes.unary);
        Ok((if end == End::Optimal { End::Paused } else { end }, value))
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
            Dual::Linear(LinearDual {
                multipliers: &self.rows.multipliers,
                cuts: None,
                messages,
                struck: &self.struck,
            }),
            Wanted::Values,
            read,
        );
        call.shared.warm.messages = values;
        let Some(bound) = bound?.filter(|_| !self.rises.is_empty()) else { return Ok(()) };
        if self.rows.scope == Scope::Whole {
            return self.use_vertex(call);
        }
        let gap = call.goal().above(bound);
        hints::write(&mut call.shared.hints, &call.ledger, &self.rises, gap, &mut call.watch)
    }

    /// Takes the hints from the solution of the simplex method, and offers that if it is an assignment.
    fn use_vertex(&mut self, call: &mut Call<'_>) -> Result<()> {
        self.vertex.read(call.ledger.node(), self.rows.simplex.weights())?;
        self.vertex.write_hints(&mut call.shared.hints, &call.ledger, &self.rows.multipliers)?;
        if self.is_optimal
            && call.options.roundings != Some(0)
            && let Some(assignment) = self.vertex.assignment(call.ledger.node())?
            && call.ledger.offer(assignment)
        {
            call.report();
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
            + 4 * view.node.rows.size() as u64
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
    fn step(&mut self, call: &mut Call<'_>, _: &Patience, spent: u64) -> Result<State> {
        self.attach(call)?;
        if call.passes == 0 {
            call.limited = true;
            return self.submit(call).map(|()| State::Spent);
        }
        let state = self.advance(call, spent)?;
        call.passes -= u64::from(state != State::Spent);
        if state == State::Converged { self.submit(call).map(|()| state) } else { Ok(state) }
    }

    fn outlook(&self) -> Outlook {
        let proof = PROOF_PASSES * self.pass_work;
        let proof_interval = (PASSES_BETWEEN_PROOFS * self.pass_work).saturating_sub(UNNOTICED_WORK);
        Outlook { reading: self.reading, proof_interval, closing: proof }
    }

    fn sweep(&mut self, call: &mut Call<'_>) -> Result<bool> {
        Ok(self.advance(call, 0)? == State::Running)
    }

    fn prove(&mut self, call: &mut Call<'_>, proof: Proof) -> Result<()> {
        match proof {
            Proof::Quick | Proof::Best | Proof::Last => self.submit(call),
            Proof::Values(_) => Ok(()),
        }
    }

    fn guide<'a>(&'a self, _: &Ledger, warm: &'a Warm) -> Guide<'a> {
        match self.rows.scope {
            Scope::Whole => Guide::Weights(&self.vertex.weights),
            _ => Guide::Messages(Messages { starts: &self.passes.starts, values: &warm.messages }),
        }
    }

    /// The passes and the pivots work on the warm start itself, and each proof writes the hints.
    fn save(&self, _: &mut Call<'_>) -> Result<()> {
        Ok(())
    }
}
