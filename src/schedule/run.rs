//! Driving one engine step by step, with a proof often enough that a stop loses little.

use super::crew::Crew;
use super::rows::{LP, Row};
use crate::base::{Cost, Result};
use crate::engines::{Budget, Call, Proof, State};

/// Without a cutoff, a run makes a proof each time that its work has doubled, once the work since the last one is this
/// much, about 50 ms, and `PROOF_PARTS` times that of a proof.
const LEAST_UNPROVED: u64 = 50_000_000;
const PROOF_PARTS: u64 = 10;

/// The terms of one stretch of a run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    /// It ends when the run has spent this much.
    pub end: u64,
    /// The work that other runs need for their last proofs.
    pub reserved: u64,
    /// The node is narrowed once this many values can go.
    pub least_removed: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub row: &'static Row,
    pub state: State,
    /// Its work in all, and at its last dual.
    pub spent: u64,
    proved_at: u64,
}

impl Run {
    /// Loads the row's engine. `None` if that cannot take the node.
    pub fn start(row: &'static Row, crew: &mut Crew, call: &mut Call<'_>) -> Result<Option<Self>> {
        let loaded = crew.engines.enter(row.engine, call).load(call, row.tightened)?;
        Ok(loaded.then_some(Self { row, state: State::Running, spent: 0, proved_at: 0 }))
    }

    /// Makes a whole run with no rival. False if the engine cannot take the node.
    pub fn alone(row: &'static Row, crew: &mut Crew, call: &mut Call<'_>) -> Result<bool> {
        let Some(mut run) = Self::start(row, crew, call)? else { return Ok(false) };
        run.advance(crew, call, Turn { end: u64::MAX, reserved: 0, least_removed: 1 }).map(|()| true)
    }

    /// [`Run::alone`], with the LP in its place if need be, since that always fits.
    pub fn alone_or_lp(row: &'static Row, crew: &mut Crew, call: &mut Call<'_>) -> Result<()> {
        if !Self::alone(row, crew, call)? && !call.is_over() {
            Self::alone(&LP, crew, call)?;
        }
        Ok(())
    }

    /// Steps until the run, the turn or the call is over.
    pub fn advance(&mut self, crew: &mut Crew, call: &mut Call<'_>, turn: Turn) -> Result<()> {
        let origin = call.watch.work() - self.spent;
        while self.state == State::Running && self.spent < turn.end && !call.is_over() {
            let (engine, duals) = (crew.engines.enter(self.row.engine, call), call.duals);
            self.state = engine.step(call, &Budget { spent: self.spent, ..self.row.budget })?;
            self.spent = call.watch.work() - origin;
            if self.state == State::Running && !call.is_over() {
                let outlook = engine.outlook();
                if !call.watch.affords(outlook.closing.saturating_add(turn.reserved)) {
                    (self.state, call.limited) = (State::Spent, true);
                    engine.prove(call, Proof::Last)?;
                } else if !call.decisive && call.duals == duals && self.is_proof_due(outlook.proof) {
                    engine.prove(call, Proof::Quick)?;
                }
            }
            if call.duals > duals {
                if self.row.narrows {
                    self.narrow(crew, call, turn.least_removed)?;
                }
                self.spent = call.watch.work() - origin;
                self.proved_at = self.spent;
            }
        }
        Ok(())
    }

    fn is_proof_due(&self, proof: u64) -> bool {
        self.spent - self.proved_at
            > self.proved_at.max(proof.saturating_mul(PROOF_PARTS)).max(LEAST_UNPROVED)
    }

    /// Removes the values that the last proof and a rounding rule out. A run that had converged goes on with the rest.
    fn narrow(&mut self, crew: &mut Crew, call: &mut Call<'_>, least_removed: usize) -> Result<()> {
        if call.is_free() && !call.watch.stopped() && call.ledger.bound() != Cost::FORBIDDEN {
            crew.round(call, Some(self.row.engine), 1)?;
        }
        if !call.is_over() && call.ledger.removable(call.horizon()) >= least_removed {
            let is_open = crew.narrow(call)?;
            self.state = if is_open && self.state != State::Spent { State::Running } else { State::Spent };
        }
        Ok(())
    }
}
