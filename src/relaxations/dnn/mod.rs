//! The doubly non-negative engine: a semidefinite relaxation that also knows the rows, and that no product is negative.

// The projection on the semidefinite matrices.
mod cone;
mod desk;
mod face;
mod reflections;
mod spectrum;
mod tridiagonal;

// The method.
mod reading;
mod slacks;
mod splitting;
mod start;

mod hints;

use self::desk::Desk;
use self::reading::{Levels, Reader};
use self::splitting::Splitting;
use self::start::Starter;
use crate::base::{Cost, Grow, Options, Result};
use crate::certify::{Dual, Lifting, Wanted};
use crate::node::{Node, View};
use crate::relaxations::{Call, Engine, Outlook, Proof, State, Warm};
use crate::round::Guide;
use crate::schedule::{Patience, Reading};
use crate::state::Ledger;

/// The memory for each entry of the matrix: the lifting's, 17 matrices in single precision and 3 in double. The rest
/// is for the warm start and the proof.
const ENTRY_BYTES: usize = 128;
/// The same for each entry of an equality.
const EQUALITY_BYTES: usize = 28;
/// The work of a dual and its check, in steps.
const PROOF_STEPS: u64 = 2;
/// The tolerance is a share of the value, but of at least this share of the largest cost.
const LEAST_SIZE: f64 = 0.1;

#[derive(Debug, Default)]
pub(crate) struct Dnn {
    lifting: Lifting,
    splitting: Splitting,
    starter: Starter,
    reader: Reader,
    is_started: bool,
    /// The rows that have slacks, and the probability of each value.
    slacked: Vec<u32>,
    weights: Vec<f64>,
    /// The most that a step on this node could have proved, and whether the last step's dual has been submitted.
    best: Cost,
    is_proved: bool,
    step_work: u64,
    reading: Reading,
}

/// The memory for a node whose vector has this many slacks.
fn bytes(node: &Node, slacks: usize, threads: usize) -> usize {
    let order = node.labels.len() + slacks + 1;
    let (padded, desks) = (order.next_multiple_of(16), Desk::count(order, threads) * Desk::bytes(order));
    let equalities = slacks + node.rows.iter().filter(|row| row.slacks() == 0).count();
    padded.saturating_mul(padded * ENTRY_BYTES + equalities * EQUALITY_BYTES).saturating_add(desks)
}

impl Dnn {
    /// Takes the ledger's node. False if the memory limit does not allow it, or the call must stop.
    fn attach(&mut self, call: &mut Call<'_>) -> Result<bool> {
        if self.is_loaded(&call.ledger) {
            return Ok(true);
        }
        (self.is_started, self.best) = (false, Cost::LOWEST);
        let (model, node) = (call.ledger.model(), call.ledger.node());
        let slacks = slacks::choose(node, &mut self.slacked)?;
        if !call.shared.claims.dnn.cover(bytes(node, slacks, call.options.threads)) {
            call.shared.statistics.fallbacks += 1;
            return Ok(false);
        }
        // No assignment of interest pays half of this above the tables' least entries.
        let cap = 2.0 * call.horizon().min(model.top).above(node.trivial_bound(model));
        if self.lifting.build(&call.ledger, cap, &self.slacked, &mut call.watch)? {
            self.starter.start(&mut self.splitting, &self.lifting, call)?;
        }
        if !call.watch.stopped() {
            self.weights.try_resize(call.ledger.node().labels.len(), 0.0)?;
            self.splitting.write_weights(&mut self.weights);
            self.is_started = !call.watch.spend(4 * self.lifting.order().pow(2));
        }
        Ok(self.is_started)
    }

    /// Makes one step, and returns its primal value, unless the call must stop or the numbers are lost.
    fn advance(&mut self, call: &mut Call<'_>) -> Result<Option<Cost>> {
        call.limited |= call.sweeps == 0;
        if call.sweeps == 0 || call.watch.stopped() {
            return Ok(None);
        }
        let (start, lifted) = (call.watch.work(), (call.ledger.node(), &self.lifting));
        let reading = match self.splitting.step(lifted, &call.team, &mut call.watch)? {
            true => self.reader.read(&self.splitting, lifted, &call.team, &mut call.watch)?,
            false => None,
        };
        let Some(Levels { level, value }) = reading else {
            // The next run starts afresh, since only a broken warm start loses them.
            if !call.watch.stopped() {
                (self.is_started, call.shared.warm.lifted.unit) = (false, 0.0);
            }
            return Ok(None);
        };
        (self.step_work, self.is_proved) = (call.watch.work() - start, false);
        self.splitting.write_weights(&mut self.weights);
        call.shared.statistics.sweeps += 1;
        call.watch.progress.sweeps += 1;
        call.sweeps -= 1;
        let (base, unit, ceiling) = (self.lifting.base(), self.lifting.unit(), self.lifting.ceiling());
        let total = |level: f64| base.plus((level.clamp(-ceiling, ceiling) * unit).into());
        self.best = self.best.max(total(level));
        let (bound, value) = (if level < ceiling { total(level) } else { Cost::FORBIDDEN }, total(value));
        let size = value.to_f64().abs().min(value.above(base).abs()).max(LEAST_SIZE * unit);
        self.reading = Reading { bound, primal: Some(value), size };
        Ok(Some(value))
    }

    fn submit(&mut self, call: &mut Call<'_>) -> Result<()> {
        if self.is_started
            && !self.is_proved
            && let Some(dual) = self.splitting.dual(&self.lifting, &call.team, &mut call.watch)?
        {
            self.is_proved = call.submit(Dual::Entrywise(dual), Wanted::Values)?.is_some();
        }
        Ok(())
    }
}

impl Engine for Dnn {
    fn price(&self, view: View<'_>, _: &Options, _: bool) -> u64 {
        let (values, dimension) =
            (view.node.labels.len() as u64, (view.node.labels.len() - view.node.len()) as u64);
        (dimension * dimension).saturating_mul(dimension + 400) / 25 + 3 * values * values
    }

    fn load(&mut self, call: &mut Call<'_>, _: bool) -> Result<bool> {
        self.reading.bound = Cost::LOWEST;
        self.attach(call)
    }

    fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.is_started && self.lifting.is_ready(ledger)
    }

    fn unload(&mut self) {
        self.is_started = false;
    }

    /// A run goes on even if the node has been narrowed.
    fn step(&mut self, call: &mut Call<'_>, _: &Patience, _: u64) -> Result<State> {
        if !self.attach(call)? {
            return Ok(State::Spent);
        }
        let Some(value) = self.advance(call)? else { return self.submit(call).map(|()| State::Spent) };
        call.estimate(value.max(self.best));
        Ok(State::Running)
    }

    fn outlook(&self) -> Outlook {
        let proof = PROOF_STEPS * self.step_work;
        Outlook { reading: self.reading, proof_interval: 4 * proof, closing: 2 * (proof + self.step_work) }
    }

    /// The value swings, so the estimate is the best bound.
    fn sweep(&mut self, call: &mut Call<'_>) -> Result<bool> {
        Ok(self.advance(call)?.inspect(|_| call.estimate(self.best)).is_some())
    }

    fn prove(&mut self, call: &mut Call<'_>, _: Proof) -> Result<()> {
        self.submit(call)
    }

    fn guide<'a>(&'a self, _: &Ledger, _: &'a Warm) -> Guide<'a> {
        Guide::Weights(&self.weights)
    }

    fn save(&self, call: &mut Call<'_>) -> Result<()> {
        hints::write(&mut call.shared.hints, &call.ledger, &self.splitting, &self.weights);
        start::save(&self.splitting, &call.ledger, &self.lifting, &mut call.shared.warm.lifted)
    }
}
