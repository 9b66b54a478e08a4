//! A run with fixed couplings. It sweeps until the goal is proved, or is out of reach of a decisive call, or a proof
//! passes at a loss that the tolerance and the patience allow.

use super::block::Method;
use super::load::raise_rank;
use super::plan::ALWAYS_DENSE;
use super::solver::Solver;
use crate::base::Result;
use crate::relaxations::{Call, State};
use crate::schedule::Patience;

/// Ends a run whose numbers make no sense. The patience ends every other long before.
const MOST_SWEEPS: u64 = 100_000;
/// The sweeps before the first test of convergence. Later tests are `1 / LOOK_PARTS` of the sweeps so far apart, and at
/// least `LEAST_INTERVAL`. Attempts at the goal are spaced by the same share.
const FIRST_LOOK: u64 = 4;
const LOOK_PARTS: u64 = 4;
const LEAST_INTERVAL: u64 = 3;
/// In fewer sweeps the running value drifts too little to be worth computing afresh.
const DRIFT_SWEEPS: u64 = 16;
/// The value counts as converged once it falls by less than this share of the allowed loss, or of its distance below
/// the goal.
const SETTLED_SHARE: f64 = 0.1;
/// A proof ends the run if its bound is within this many losses of the value. Otherwise the loss is multiplied by
/// `LOSS_GROWTH`.
const GOOD_PROOF: f64 = 3.0;
const LOSS_GROWTH: f64 = 1.4;
/// After this many failures the relaxation is changed if that can help, and after twice as many the run ends.
const STUCK_FAILURES: i32 = 3;
/// If a proof fails even at this many times the loss, the likely cause is values whose vectors have shrunk to zero, so
/// that their multipliers cannot be estimated. A smoothing of `REVIVAL` makes those vectors long enough again.
const WILD_LOSS: f64 = 100.0;
const REVIVAL: f32 = 1e-3;
/// A quick proof has a loss that already allows for a run's errors, so the same holds at this many times that.
const WILD_QUICK_LOSS: f64 = 25.0;
/// Vectors that have not settled need this far greater smoothing, which then falls by `COOLING` in stages. They settle
/// sooner under more, so a stage lasts `STAGE_SWEEPS` over its smoothing. Its proof gives up `STAGE_LOSS` times its lift.
const EARLY_REVIVAL: f32 = 3e-2;
const COOLING: f32 = 0.3;
const STAGE_SWEEPS: f32 = 0.5;
const STAGE_LOSS: f64 = 0.5;
/// Vectors hardly move under `lasserre`'s own penalty. A cold run gets there in at most this many stages, each of
/// `PENALTY_SWEEPS` at `PENALTY_GROWTH` times the last penalty.
const PENALTY_STAGES: u64 = 12;
const PENALTY_SWEEPS: u64 = 200;
const PENALTY_GROWTH: f32 = 4.0;

#[derive(Debug, Default)]
pub(super) struct Convergence {
    /// The sweeps so far on the way to `lasserre`'s own penalty, while it is not there; and the work that they took.
    staged_sweeps: Option<u64>,
    staged_work: u64,
    sweeps: u64,
    /// The sweeps at which to look at the value, to try a proof of it, and to try the goal.
    next_look: u64,
    next_attempt: u64,
    next_goal: u64,
    /// The value at the last look.
    previous: f64,
    failures: i32,
}

impl Convergence {
    pub fn new(solver: &Solver, call: &Call<'_>) -> Self {
        let is_cold = solver.sweeps == 0 && call.shared.warm.rank == 0;
        let is_staged =
            is_cold && solver.sdp.plan.method == Method::Lasserre && call.options.sweeps.is_none();
        Self { staged_sweeps: is_staged.then_some(0), ..Self::default() }.restarted(solver)
    }

    fn restarted(&self, solver: &Solver) -> Self {
        let (next_look, previous) = (FIRST_LOOK, solver.sdp.value);
        Self { sweeps: 0, next_look, next_attempt: 0, next_goal: 0, previous, failures: 0, ..*self }
    }

    pub fn step(
        &mut self,
        solver: &mut Solver,
        call: &mut Call<'_>,
        patience: &Patience,
        spent: u64,
    ) -> Result<State> {
        if let Some(sweeps) = self.staged_sweeps {
            self.staged_work = spent;
            return self.approach_penalty(solver, call, sweeps).map(|()| State::Running);
        }
        if self.sweeps == MOST_SWEEPS || !solver.sweep(call, solver.momentum(self.sweeps)) {
            return solver.prove_best(call, solver.allowance(call)).map(|()| State::Spent);
        }
        self.sweeps += 1;
        let goal = solver.level(call.goal());
        // The value only falls, so below the goal it cannot prune. It still converges, for good branching hints.
        let shortfall = goal - solver.sdp.value;
        if call.decisive && shortfall > 0.0 && solver.gain < SETTLED_SHARE * shortfall {
            solver.note_estimate(call);
            return Ok(State::Converged);
        }
        if self.sweeps >= self.next_goal && solver.attempt_goal(call, goal)? {
            self.next_goal = self.sweeps + pause(solver).max(self.sweeps / LOOK_PARTS);
        }
        if self.sweeps < self.next_look || call.is_over() {
            return Ok(State::Running);
        }
        self.next_look = self.sweeps + (self.sweeps / LOOK_PARTS).max(LEAST_INTERVAL);
        self.look(solver, call, patience, spent - self.staged_work)
    }

    /// Makes a proof in passing, and revives the vectors if they cannot give one.
    pub fn prove_quickly(&mut self, solver: &mut Solver, call: &mut Call<'_>) -> Result<()> {
        if let Some(loss) = solver.prove_quickly(call)?
            && revive(solver, call, WILD_QUICK_LOSS * loss, EARLY_REVIVAL)?
        {
            self.begin_stage(solver);
        }
        Ok(())
    }

    fn begin_stage(&mut self, solver: &Solver) {
        *self = Self { next_attempt: (STAGE_SWEEPS / solver.sdp.smoothing) as u64, ..self.restarted(solver) };
    }

    /// Ends the run, unless less smoothing would gain enough and it has `spent` less than all of its patience.
    fn end_stage(&mut self, solver: &mut Solver, call: &mut Call<'_>, spent: f64) -> State {
        if spent >= 1.0 {
            return State::Spent;
        } else if passing_lift(solver) <= solver.allowance(call) {
            return State::Converged;
        }
        solver.smooth(call, (COOLING * solver.sdp.smoothing).max(REVIVAL));
        solver.evaluate(call);
        self.begin_stage(solver);
        State::Running
    }

    /// Tries to prove the value, if it has settled.
    fn look(
        &mut self,
        solver: &mut Solver,
        call: &mut Call<'_>,
        patience: &Patience,
        spent: u64,
    ) -> Result<State> {
        let is_fresh = self.sweeps >= DRIFT_SWEEPS;
        let value = if is_fresh { solver.evaluate(call) } else { solver.note_estimate(call) };
        let fall = std::mem::replace(&mut self.previous, value) - value;
        let lift = passing_lift(solver);
        if call.is_free() && value + 2.0 * lift < solver.level(call.ledger.bound()) {
            return Ok(State::Converged);
        }
        // A run that outlasts its budget accepts a growing loss, so that it ends soon.
        let (spent, length) = (
            spent as f64 / patience.work as f64,
            patience.length(self.sweeps, self.sweeps * solver.sweep_work()),
        );
        let loss = solver.allowance(call)
            * LOSS_GROWTH.powi(self.failures)
            * length.max(spent * spent).max(1.0).powi(2);
        let loss = loss.max(STAGE_LOSS * lift * LOSS_GROWTH.powi(self.failures));
        if !(fall < SETTLED_SHARE * loss && self.sweeps >= self.next_attempt) {
            return Ok(State::Running);
        }
        let value = if is_fresh { value } else { solver.evaluate(call) };
        if solver.attempt(call, loss)?.is_some_and(|level| value - level < GOOD_PROOF * loss) {
            return Ok(self.end_stage(solver, call, spent));
        }
        let wait = pause(solver).max(if lift > 0.0 { self.sweeps / 2 } else { 0 });
        (self.next_attempt, self.failures) = (self.sweeps + wait, self.failures + 1);
        // The proofs of a large dense node take too long to wait for more failures.
        let is_large = solver.sdp.plan.dense && solver.sdp.plan.values > ALWAYS_DENSE && lift == 0.0;
        let is_stuck = self.failures >= STUCK_FAILURES;
        if (is_stuck || is_large) && spent < 1.0 && unstick(solver, call, loss)? {
            *self = self.restarted(solver);
        } else if self.failures == 2 * STUCK_FAILURES || (is_stuck && (call.decisive || spent >= 1.0)) {
            return solver.prove_best(call, 2.0 * loss).map(|()| self.end_stage(solver, call, spent));
        }
        Ok(State::Running)
    }

    /// Makes the next sweep below `lasserre`'s own penalty, with a proof at the end of each stage.
    fn approach_penalty(&mut self, solver: &mut Solver, call: &mut Call<'_>, sweeps: u64) -> Result<()> {
        let (stage, within) = (sweeps / PENALTY_SWEEPS, sweeps % PENALTY_SWEEPS);
        let penalty = solver.basis.scaling().typical_strength() as f32 * PENALTY_GROWTH.powi(stage as i32);
        if stage == PENALTY_STAGES || penalty >= solver.sdp.full_penalty {
            solver.restore_penalty(call);
            self.staged_sweeps = None;
            *self = self.restarted(solver);
            return Ok(());
        }
        solver.sdp.set_penalty(penalty);
        self.staged_sweeps = Some(sweeps + 1);
        if solver.sweep(call, solver.momentum(within)) && within + 1 == PENALTY_SWEEPS {
            solver.prove_best(call, solver.allowance(call))?;
        }
        Ok(())
    }
}

/// The lift, if later stages will win it back.
fn passing_lift(solver: &Solver) -> f64 {
    if solver.sdp.smoothing > REVIVAL { solver.sdp.lift } else { 0.0 }
}

/// The sweeps to make after a failed proof: half as much work as that took.
fn pause(solver: &Solver) -> u64 {
    (solver.basis.work() / solver.sweep_work() / 2).max(2)
}

/// Changes the relaxation, if that can help proofs that keep failing at `loss`.
fn unstick(solver: &mut Solver, call: &mut Call<'_>, loss: f64) -> Result<bool> {
    Ok(revive(solver, call, WILD_LOSS * loss, REVIVAL)? || raise_rank(solver, call)?)
}

/// Starts this `smoothing`, if there is none yet and a proof fails even at `loss`.
fn revive(solver: &mut Solver, call: &mut Call<'_>, loss: f64, smoothing: f32) -> Result<bool> {
    let revives = solver.sdp.plan.method == Method::Orthogonal
        && solver.sdp.smoothing < REVIVAL
        && call.options.sweeps.is_none()
        && call.ledger.node().largest_domain() > 2
        && solver.attempt(call, loss)?.is_none();
    if revives {
        solver.smooth(call, smoothing);
        solver.evaluate(call);
    }
    Ok(revives)
}
