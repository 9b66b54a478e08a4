//! Driving one relaxation step by step, with a proof often enough that a stop loses little.

use super::room::is_too_spread;
use super::tools::Tools;
use crate::base::{Cause, Cost, Result};
use crate::node::Link;
use crate::relaxations::{Assignment, Call, Convex, Engine, Proof, State};
use crate::schedule::parameters::{MOST_DNN_VALUES, MOST_TIGHTENED_COUPLINGS, NARROWING_PARTS};
use crate::schedule::{Aim, Configuration, Trend};
use crate::state::Ledger;

/// After a dual that fell short of the goal, the next waits for one part in this many of the run.
const RETRY_PARTS: u64 = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub configuration: &'static Configuration,
    pub state: State,
    /// Whether only the goal is of use, though the call has no cutoff.
    pub is_brief: bool,
    trend: Trend,
    /// Its steps and its work: in all, and at its last dual.
    pub steps: u64,
    spent: u64,
    proved_at: (u64, u64),
    /// The step from which a value that reaches the goal is worth a proof.
    next_attempt: u64,
}

impl Run {
    /// Loads the engine. `None` if that cannot take the node.
    pub fn start(
        configuration: &'static Configuration,
        tools: &mut Tools,
        call: &mut Call<'_>,
    ) -> Result<Option<Self>> {
        let loaded = tools.engines.enter(configuration.engine, call).load(call, configuration.tightened)?;
        let (state, trend) = (State::Running, Trend::new());
        Ok(loaded.then_some(Self {
            configuration,
            state,
            is_brief: false,
            trend,
            steps: 0,
            spent: 0,
            proved_at: (0, 0),
            next_attempt: 0,
        }))
    }

    /// Makes a whole run, and returns its unproved value. `None` if the engine cannot take the node.
    pub fn whole(
        configuration: &'static Configuration,
        tools: &mut Tools,
        call: &mut Call<'_>,
    ) -> Result<Option<Cost>> {
        let Some(mut run) = Self::start(configuration, tools, call)? else { return Ok(None) };
        run.advance(tools, call, u64::MAX).map(|()| Some(run.value(tools)))
    }

    /// It is not proved.
    pub fn value(&self, tools: &Tools) -> Cost {
        self.trend.best.max(tools.engines.get(self.configuration.engine).outlook().reading.bound)
    }

    /// Steps for about `work`, or until the run or the call is over.
    pub fn advance(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<()> {
        let (origin, end) = (call.watch.work() - self.spent, self.spent.saturating_add(work));
        while self.state == State::Running && self.spent < end && !call.is_over() {
            let (engine, duals) = (tools.engines.enter(self.configuration.engine, call), call.duals);
            self.state = engine.step(call, &self.configuration.patience, self.spent)?;
            (self.steps, self.spent) = (self.steps + 1, call.watch.work() - origin);
            if self.state == State::Running && !call.is_over() {
                self.judge(engine, call, call.duals == duals)?;
            }
            if call.duals > duals {
                self.use_proof(tools, call)?;
                self.proved_at = (self.steps, call.watch.work() - origin);
            }
            self.spent = call.watch.work() - origin;
        }
        Ok(())
    }

    /// Ends the run if it has converged or its time is up, and has it prove its value if that is due.
    fn judge(&mut self, engine: &mut dyn Engine, call: &mut Call<'_>, is_unproved: bool) -> Result<()> {
        let (outlook, steps) = (engine.outlook(), self.steps);
        // A run with no cutoff proves its value each time that its steps have doubled.
        let mut is_due = !call.decisive
            && is_unproved
            && self.steps >= 2 * self.proved_at.0
            && self.spent - self.proved_at.1 >= outlook.proof_interval;
        if let Some((stride, least_steps)) = self.configuration.cadence {
            if self.trend.record(outlook.reading, stride) {
                if self.trend.has_converged(least_steps, self.aim(call)) {
                    self.state = if self.is_brief { State::Spent } else { State::Converged };
                } else if self.configuration.patience.length(steps, self.spent) >= 1.0 {
                    self.state = State::Spent;
                }
            }
            is_due &= steps.is_multiple_of(stride);
            if steps >= self.next_attempt && outlook.reading.bound >= call.goal() {
                (is_due, self.next_attempt) = (true, steps + stride + steps / RETRY_PARTS);
            }
        }
        if self.state == State::Running && !call.watch.affords(outlook.closing) {
            (self.state, call.limited) = (State::Spent, true);
        }
        match self.state {
            State::Running if is_due => engine.prove(call, Proof::Quick),
            State::Running => Ok(()),
            _ => engine.prove(call, Proof::Last),
        }
    }

    fn aim(&self, call: &Call<'_>) -> Aim {
        let useful = if call.decisive || self.is_brief {
            call.goal()
        } else if call.is_free() {
            // Its own best is as good as the next total that an assignment can have.
            call.ledger.bound().max(call.ledger.model().settle(self.trend.best))
        } else {
            Cost::LOWEST
        };
        Aim { goal: call.goal(), useful, tolerance: call.options.tolerance, is_node: call.decisive }
    }

    /// Rounds, and removes the values that the proof rules out. A run that had converged goes on with the rest.
    fn use_proof(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
        let engine = self.configuration.engine;
        if call.is_free() && !call.is_over() {
            tools.round_from(Some(engine), 1, call)?;
        }
        let few = if tools.root.is_fragile { call.ledger.node().labels.len() / NARROWING_PARTS } else { 0 };
        if engine != Cause::Sdp && tools.narrow(call, few)? {
            self.state =
                if call.is_open() && self.state != State::Spent { State::Running } else { State::Spent };
        }
        Ok(())
    }
}

/// Whether `auto` may run it on the ledger's node.
pub(super) fn can_run(configuration: &Configuration, ledger: &Ledger) -> bool {
    let node = ledger.node();
    let couplings = |&link: &Link| match node.table(ledger.model(), link) {
        (table, rows, _) if table.potts().is_some() => 2 * rows.len(),
        (_, rows, columns) => 2 * rows.len() * columns.len(),
    };
    match configuration.engine {
        // The semidefinite relaxations do not see the factors.
        Cause::Sdp | Cause::Dnn if node.rows.is_empty() && node.factors.len() > node.links.len() => false,
        // Their proofs fill in every entry.
        Cause::Sdp | Cause::Dnn if is_too_spread(ledger) => false,
        // On integers with linear costs it adds little to the LP, for the cube of their values.
        Cause::Dnn if node.links.is_empty() && node.is_wide() => false,
        Cause::Dnn => node.labels.len() <= MOST_DNN_VALUES,
        Cause::Sdp if configuration.tightened => {
            node.labels.len().pow(2) <= MOST_TIGHTENED_COUPLINGS
                || node.links.iter().map(couplings).sum::<usize>() <= MOST_TIGHTENED_COUPLINGS
        }
        Cause::Sdp => !node.links.is_empty(),
        Cause::Convex => Convex::may_apply(ledger),
        Cause::Cycles => node.size() > 0 || !node.rows.is_empty(),
        Cause::Assignment => has_assignment_bound(ledger),
        _ => true,
    }
}

pub(crate) fn has_assignment_bound(ledger: &Ledger) -> bool {
    Assignment::suits(ledger.model(), ledger.node())
}
