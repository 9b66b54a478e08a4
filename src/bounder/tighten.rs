//! Tightening: a step of the multipliers, then a sweep, for as long as the value rises enough.

use super::Bounder;
use super::run::Call;
use crate::base::Result;
use crate::relax::Step;

/// The work that one run may spend on tightening, a few seconds.
const MOST_WORK: u64 = 2_200_000_000;
/// Steps between two looks at the value.
const BATCH: usize = 5;
/// Sweeps with the multipliers held still.
const REST: u64 = 15;
/// The most batches at one level of smoothing, at a search node and elsewhere.
const NODE_BATCHES: usize = 60;
const MOST_BATCHES: usize = 200;
/// Each stage keeps this share of the smoothing, down to the least.
const COOLING: f32 = 0.4;
const LEAST_SMOOTHING: f32 = 0.002;
/// A search node goes on while this many times its recent rise would reach the goal.
const PATIENCE: f64 = 3.0;
const LOWERING_STEP: Step = Step { over_relaxation: 1.4, damping: 0.25 };
const TRIANGLE_STEP: Step = Step { over_relaxation: 1.05, damping: 0.125 };

/// The batches at one level of smoothing.
struct Stage {
    values: [f64; MOST_BATCHES],
    batches: usize,
    /// What the last sweep gained.
    gain: f64,
}

impl Stage {
    const NEW: Self = Self { values: [0.0; MOST_BATCHES], batches: 0, gain: f64::INFINITY };

    fn value(&self) -> f64 {
        self.values[self.batches - 1]
    }

    /// Whether sweeps keep winning back what the multipliers' steps have added, and the value stands still.
    fn oscillates(&self, gain: f64) -> bool {
        let moved = self.value() - self.values[self.batches.saturating_sub(2)];
        gain > 0.95 * self.gain && 3.0 * gain > moved.abs()
    }

    /// How far the value has moved over the later half of the batches.
    fn rise(&self) -> f64 {
        (self.value() - self.values[(self.batches - 1) / 2]).abs()
    }
}

impl Bounder {
    pub(super) fn tighten(&mut self, call: &mut Call<'_>) -> Result<()> {
        // The vectors first catch up with the node, or the multipliers would chase what is about to change.
        let warm_up = if self.state.warm.rank == 0 { 8 } else { 3 };
        (0..warm_up).all(|sweeps| self.sweep_once(call, self.step(sweeps)));
        if call.decisive { self.tighten_to_goal(call) } else { self.tighten_fully(call) }
    }

    /// Goes on for as long as the goal looks within reach.
    fn tighten_to_goal(&mut self, call: &mut Call<'_>) -> Result<()> {
        let (mut stage, end) = (Stage::NEW, call.watch.work() + MOST_WORK);
        while self.tighten_batch(call, &mut stage)? && call.watch.work() < end {
            let needed = 0.3 * self.semidefinite.expected_loss() + self.allowance();
            let shortfall = self.level(self.goal()) + needed - stage.value();
            if stage.batches < 2 || (PATIENCE * stage.rise() > shortfall && stage.batches < NODE_BATCHES) {
                continue;
            }
            if 0.5 * self.semidefinite.sdp.lift < shortfall || !self.cool() {
                return Ok(());
            }
            stage = Stage::NEW;
        }
        self.prove_last(call)
    }

    /// Converges and proves at one level of smoothing after another, until the next would gain little.
    fn tighten_fully(&mut self, call: &mut Call<'_>) -> Result<()> {
        let (mut stage, end) = (Stage::NEW, call.watch.work() + MOST_WORK);
        let (start, mut next_check, mut failures) = (self.evaluate(call), 8, 0);
        while self.tighten_batch(call, &mut stage)? && call.watch.work() < end && failures < 3 {
            let (value, lift) = (stage.value(), self.semidefinite.sdp.lift);
            let enough = (0.01 * (value - start)).max(self.allowance());
            let settled = stage.batches >= 16 && stage.rise() < (0.05 * lift).max(enough);
            if stage.batches < next_check && !settled {
                continue;
            }
            if value + 2.0 * lift + 4.0 * stage.rise() < self.level(self.state.bound) {
                return Ok(());
            }
            next_check = (2 * stage.batches).min(MOST_BATCHES);
            let loss = (3.0 * self.semidefinite.expected_loss()).max(enough);
            let proved = self.attempt(call, loss)?.is_some() || self.attempt_at_rest(call, loss)?;
            failures = if proved { 0 } else { failures + 1 };
            if !proved && self.raise_rank(call)? {
                (stage, next_check, failures) = (Stage::NEW, 8, 0);
            } else if settled || stage.batches == MOST_BATCHES {
                self.prove_best(call, (0.1 * lift).max(self.allowance()))?;
                if lift < 2.0 * enough || !proved || self.is_over(call) || !self.cool() {
                    return Ok(());
                }
                (stage, next_check) = (Stage::NEW, 16);
            }
        }
        self.rest(call);
        self.prove_last(call)
    }

    /// Lets the vectors catch up with the multipliers.
    fn rest(&mut self, call: &mut Call<'_>) {
        if self.ready.sdp && !self.is_over(call) && !self.is_late(call) {
            (0..REST).all(|sweeps| self.sweep_once(call, self.step(sweeps)));
        }
    }

    /// Tries a failed proof again after a rest. If that helps, some multipliers were moving too fast.
    fn attempt_at_rest(&mut self, call: &mut Call<'_>, loss: f64) -> Result<bool> {
        self.rest(call);
        self.evaluate(call);
        let proved = self.attempt(call, loss)?.is_some();
        self.semidefinite.pace *= if proved { 0.7 } else { 1.0 };
        Ok(proved)
    }

    /// Makes one batch, and proves the goal if it is passed. False if the call must end.
    fn tighten_batch(&mut self, call: &mut Call<'_>, stage: &mut Stage) -> Result<bool> {
        let step = if self.semidefinite.sdp.has_triangles() { TRIANGLE_STEP } else { LOWERING_STEP };
        self.semidefinite.sdp.separate(&mut call.watch)?;
        (0..BATCH).all(|_| {
            self.ascend(call);
            self.sweep_once(call, step)
        });
        stage.values[stage.batches] = self.evaluate(call);
        stage.batches += 1;
        if stage.oscillates(self.semidefinite.gain) {
            self.semidefinite.pace = (0.8 * self.semidefinite.pace).max(0.1);
        }
        stage.gain = self.semidefinite.gain;
        let margin = stage.value() - self.level(self.goal());
        if margin > self.semidefinite.expected_loss() && !call.watch.stopped() {
            self.attempt(call, margin)?;
            self.semidefinite.learn(margin, self.verdict().is_some());
        }
        call.limited |= call.sweeps == 0;
        Ok(!(self.is_over(call) || call.sweeps == 0 || self.is_late(call)))
    }

    /// Lowers the smoothing. False if it is at its least.
    fn cool(&mut self) -> bool {
        let smoothing = COOLING * self.semidefinite.sdp.smoothing;
        if smoothing >= LEAST_SMOOTHING {
            self.smooth(smoothing);
        }
        smoothing >= LEAST_SMOOTHING
    }

    fn prove_last(&mut self, call: &mut Call<'_>) -> Result<()> {
        if self.ready.sdp && !self.is_over(call) { self.prove_best(call, self.allowance()) } else { Ok(()) }
    }
}
