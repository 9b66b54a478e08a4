//! A run with cuts: a step of their multipliers, then a sweep, for as long as the value rises enough.
//!
//! Steps come in batches, and batches in stages, each with less smoothing than the last. Smoothing lowers the
//! relaxation's value by an amount called the *lift*, which later stages win back.

use super::block::Step;
use super::hypermetric::Reach;
use super::load::raise_rank;
use super::plan::Cuts;
use super::solver::Solver;
use crate::base::{Grow, Result};
use crate::relaxations::{Call, State};
use crate::schedule::Patience;
use crate::schedule::parameters::NODE_PERSISTENCE;

/// Sweeps before the multipliers first move, from a cold start. Until the vectors fit the node, their violations
/// mislead.
const COLD_SWEEPS: u64 = 8;
/// The same from a warm start.
const LISTED_WARM_SWEEPS: u64 = 3;
const DENSE_WARM_SWEEPS: u64 = 1;
/// Multiplier steps between two evaluations. Each batch starts by separating new cuts.
const BATCH: usize = 5;
/// The more the sweeps are damped, the longer the steps that the multipliers can take.
const LISTED_STEP: Step = Step { over_relaxation: 1.4, damping: 0.25 };
const VALUE_STEP: Step = Step { over_relaxation: 1.46, damping: 0.68 };
const SPIN_STEP: Step = Step { over_relaxation: 1.35, damping: 0.92 };
/// Sweeps with the multipliers held still, which let the vectors catch up before a proof.
pub(super) const REST: u64 = 15;
/// The most batches in one stage, with a cutoff and without.
const NODE_BATCHES: usize = 60;
const MOST_BATCHES: usize = 200;
/// Each stage multiplies the smoothing by this. The run ends when that would fall below `LEAST_SMOOTHING`.
const COOLING: f32 = 0.4;
const LEAST_SMOOTHING: f32 = 0.002;

/// The multipliers count as oscillating if a sweep still gains this share of what it did a batch ago, while the value
/// has moved by less than `STANDSTILL` times that gain. Their steps are then multiplied by `AFTER_OSCILLATION`.
const STEADY_GAIN: f64 = 0.95;
const STANDSTILL: f64 = 3.0;
const AFTER_OSCILLATION: f32 = 0.8;
/// The factor on their steps when a proof passes only after `REST` sweeps, which shows that the vectors lag behind.
const AFTER_REST: f32 = 0.7;

/// A proof falls short of the value, so with a cutoff the run aims this share of the expected loss above the goal.
const HOPEFUL_LOSS: f64 = 0.3;
/// A dense proof costs far less than a batch, so it is tried once the value passes the goal by this share of the
/// expected loss.
const DENSE_TRIAL: f64 = 0.3;
/// A new stage raises the value by about this share of the lift.
const COOLING_GAIN: f64 = 0.5;
/// With a cutoff, a new stage starts only if this smaller share of the lift would reach the goal.
const SURE_COOLING_GAIN: f64 = 0.2;

/// Without a cutoff, a first stage makes its first proof after this many batches, and then at each doubling.
const FIRST_PROOF: usize = 8;
/// The fewest batches before a stage can count as converged.
const LEAST_LISTED_BATCHES: usize = 16;
const LEAST_HYPERMETRIC_BATCHES: usize = 8;
/// A stage has converged once its later half moves the value by less than this share of all that the cuts have gained.
const NEGLIGIBLE_GAIN: f64 = 0.01;
/// Or by less than this share of the lift. Separation keeps finding hypermetric inequalities that gain a little, so
/// their share is larger.
const NEGLIGIBLE_LISTED_LIFT: f64 = 0.05;
const NEGLIGIBLE_HYPERMETRIC_LIFT: f64 = 0.2;
/// An optimistic estimate of the final value adds these multiples of the lift and of the recent rise. The run ends if
/// even that is below the bound which is already proved.
const EXTRAPOLATED_LIFTS: f64 = 2.0;
const EXTRAPOLATED_RISES: f64 = 4.0;
/// A proof within a stage aims this many times the expected loss below the value, so that it seldom fails.
const SAFE_LOSS: f64 = 3.0;
/// The run ends after this many failed proofs in a row.
const MOST_FAILURES: u32 = 3;

#[derive(Debug, Default)]
pub(super) struct Tightening {
    /// The value with no cuts, once the vectors have caught up.
    start: Option<f64>,
    /// The value after each batch of this stage, and what the last sweep gained.
    values: Vec<f64>,
    gain: f64,
    next_proof: usize,
    failures: u32,
    /// Of the last batch.
    pub batch_work: u64,
}

impl Tightening {
    pub fn restart(&mut self) {
        (self.start, self.failures, self.batch_work) = (None, 0, 0);
        self.begin_stage(FIRST_PROOF);
    }

    fn begin_stage(&mut self, next_proof: usize) {
        self.values.clear();
        (self.gain, self.next_proof) = (f64::INFINITY, next_proof);
    }

    pub fn step(
        &mut self,
        solver: &mut Solver,
        call: &mut Call<'_>,
        patience: &Patience,
        spent: u64,
    ) -> Result<State> {
        let Some(start) = self.start else {
            self.values.make_room(MOST_BATCHES)?;
            let warm = if solver.sdp.plan.dense { DENSE_WARM_SWEEPS } else { LISTED_WARM_SWEEPS };
            solver.sweep_afresh(call, if call.shared.warm.rank == 0 { COLD_SWEEPS } else { warm });
            self.start = Some(if call.decisive { solver.sdp.value } else { solver.evaluate(call) });
            // A node that has been pruned before may need no new cut.
            if call.decisive && is_promising(solver, call, solver.sdp.value + solver.sdp.lift) {
                let value = solver.evaluate(call);
                try_goal(solver, call, value)?;
            }
            return Ok(State::Running);
        };
        let value = self.batch(solver, call)?;
        call.limited |= call.sweeps == 0;
        if call.is_over() {
            Ok(State::Spent)
        } else if call.sweeps == 0 || spent >= patience.work || self.failures == MOST_FAILURES {
            finish(solver, call).map(|()| State::Spent)
        } else if call.decisive {
            Ok(self.pursue_goal(solver, call, value))
        } else {
            self.settle(solver, call, value, value - start)
        }
    }

    /// Makes one batch, proves the goal if the value has passed it, and returns that value.
    fn batch(&mut self, solver: &mut Solver, call: &mut Call<'_>) -> Result<f64> {
        let step = match solver.sdp.plan.cuts {
            Cuts::Spins => SPIN_STEP,
            Cuts::Values => VALUE_STEP,
            _ => LISTED_STEP,
        };
        let (mut reach, start) =
            (Some(if call.decisive { Reach::NEAR } else { Reach::FAR }), call.watch.work());
        for _ in 0..BATCH {
            solver.sdp.ascend(solver.basis.view(&call.ledger), reach.take(), &call.team, &mut call.watch)?;
            if !solver.sweep(call, step) {
                break;
            }
        }
        self.batch_work = call.watch.work() - start;
        let value = solver.evaluate(call);
        let moved = self.values.last().map_or(0.0, |last| value - last);
        if solver.gain > STEADY_GAIN * self.gain && STANDSTILL * solver.gain > moved.abs() {
            solver.sdp.slow_pace(AFTER_OSCILLATION);
        }
        self.values.try_push(value)?;
        self.gain = solver.gain;
        try_goal(solver, call, value).map(|()| value)
    }

    /// How far the value has moved over the later half of the stage.
    fn rise(&self, value: f64) -> f64 {
        (value - self.values[(self.values.len() - 1) / 2]).abs()
    }

    /// Goes on for as long as the goal looks within reach.
    fn pursue_goal(&mut self, solver: &mut Solver, call: &Call<'_>, value: f64) -> State {
        let needed = HOPEFUL_LOSS * solver.expected_loss() + solver.allowance(call);
        let (shortfall, batches) = (solver.level(call.goal()) + needed - value, self.values.len());
        if batches < 2 || (NODE_PERSISTENCE * self.rise(value) > shortfall && batches < NODE_BATCHES) {
            State::Running
        } else if SURE_COOLING_GAIN * solver.sdp.lift < shortfall {
            State::Converged
        } else {
            self.cool(solver, call)
        }
    }

    /// Proves the value now and then, and ends the stage once it has settled. The cuts have `gained` this much.
    fn settle(&mut self, solver: &mut Solver, call: &mut Call<'_>, value: f64, gained: f64) -> Result<State> {
        let (lift, rise, batches) = (solver.sdp.lift, self.rise(value), self.values.len());
        let negligible = (NEGLIGIBLE_GAIN * gained).max(solver.allowance(call));
        let (least, share) = match solver.sdp.plan.has_hypermetrics() {
            false => (LEAST_LISTED_BATCHES, NEGLIGIBLE_LISTED_LIFT),
            true => (LEAST_HYPERMETRIC_BATCHES, NEGLIGIBLE_HYPERMETRIC_LIFT),
        };
        let is_settled = batches >= least && rise < (share * lift).max(negligible);
        if batches < self.next_proof && !is_settled {
            return Ok(State::Running);
        }
        if value + EXTRAPOLATED_LIFTS * lift + EXTRAPOLATED_RISES * rise < solver.level(call.ledger.bound()) {
            return Ok(State::Converged);
        }
        self.next_proof = (2 * batches).min(MOST_BATCHES);
        let loss = (SAFE_LOSS * solver.expected_loss()).max(negligible);
        let proved = solver.attempt(call, loss)?.is_some() || attempt_at_rest(solver, call, loss)?;
        self.failures = if proved { 0 } else { self.failures + 1 };
        if !proved && raise_rank(solver, call)? {
            self.failures = 0;
            self.begin_stage(FIRST_PROOF);
        } else if is_settled || batches == MOST_BATCHES {
            solver.prove_best(call, solver.allowance(call))?;
            let is_done = COOLING_GAIN * lift < negligible || !proved || call.is_over();
            return Ok(if is_done { State::Converged } else { self.cool(solver, call) });
        }
        Ok(State::Running)
    }

    /// Begins a stage with less smoothing, unless that is at its least.
    fn cool(&mut self, solver: &mut Solver, call: &Call<'_>) -> State {
        let smoothing = COOLING * solver.sdp.smoothing;
        if smoothing < LEAST_SMOOTHING {
            return State::Converged;
        }
        solver.smooth(call, smoothing);
        self.begin_stage(2 * FIRST_PROOF);
        State::Running
    }
}

/// Whether a `value` has passed the goal by enough to be worth a proof.
fn is_promising(solver: &Solver, call: &Call<'_>, value: f64) -> bool {
    let trial = if solver.sdp.plan.dense { DENSE_TRIAL } else { 1.0 };
    value - solver.level(call.goal()) > trial * solver.expected_loss() && !call.watch.stopped()
}

/// Tries to prove the goal, if the `value` of the last evaluation promises that.
fn try_goal(solver: &mut Solver, call: &mut Call<'_>, value: f64) -> Result<()> {
    if is_promising(solver, call, value) {
        let margin = value - solver.level(call.goal());
        solver.attempt(call, margin)?;
        solver.learn(margin, call.ledger.is_decided());
    }
    Ok(())
}

/// Proves what a run that is cut short has reached.
pub(super) fn finish(solver: &mut Solver, call: &mut Call<'_>) -> Result<()> {
    if !call.decisive {
        solver.sweep_afresh(call, REST);
    }
    solver.prove_best(call, solver.allowance(call))
}

/// Retries a failed proof after some sweeps with fixed multipliers. If it then passes, their steps were too long.
fn attempt_at_rest(solver: &mut Solver, call: &mut Call<'_>, loss: f64) -> Result<bool> {
    solver.sweep_afresh(call, REST);
    solver.evaluate(call);
    let proved = solver.attempt(call, loss)?.is_some();
    if proved {
        solver.sdp.slow_pace(AFTER_REST);
    }
    Ok(proved)
}
