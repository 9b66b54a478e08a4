//! Sweeping until the relaxation has converged, and proving its value.

use crate::base::Result;
use crate::bounder::run::Call;
use crate::bounder::{Bounder, Relaxation};
use crate::relax::{Method, Step};

/// Sweeps in one run, if nothing else ends it.
const MOST_SWEEPS: u64 = 100_000;
/// The smoothing that gives every value a vector long enough to read its multipliers from.
const REVIVAL: f32 = 1e-3;
/// The most penalties on the way to `lasserre`'s own, and the sweeps at each.
const PENALTY_STAGES: usize = 12;
const PENALTY_SWEEPS: u64 = 200;

impl Bounder {
    /// Over-relaxation grows with the sweeps made, like momentum: a run that lasts has slow modes to speed up.
    pub(in crate::bounder) fn step(&self, sweeps: u64) -> Step {
        let sdp = &self.semidefinite.sdp;
        let shortfall = match sdp.plan.method {
            Method::Lasserre => 6.0 * (self.typical_strength() / f64::from(sdp.penalty())).sqrt(),
            Method::Bcd => 1.0 / 3.0,
            _ if self.node.labels.len() == 2 * self.node.len() => 5.0 / (12.0 + sweeps as f64),
            // Successive pairs of one variable overshoot each other.
            _ => (8.0 / (16.0 + sweeps as f64)).max(0.22),
        };
        Step { over_relaxation: (2.0 / (1.0 + shortfall.clamp(1e-3, 1.0))).min(1.995) as f32, damping: 0.0 }
    }

    fn typical_strength(&self) -> f64 {
        self.semidefinite.sdp.scaling.total_strength / self.node.len() as f64
    }

    /// Sweeps and proves at rising penalties below `lasserre`'s own, under which vectors hardly move.
    fn approach_penalty(&mut self, call: &mut Call<'_>) -> Result<()> {
        let full = self.semidefinite.sdp.penalty();
        let rising =
            std::iter::successors(Some(self.typical_strength() as f32), |penalty| Some(4.0 * penalty));
        let staged =
            rising.take_while(|&penalty| penalty < full).take(PENALTY_STAGES).try_for_each(|penalty| {
                self.semidefinite.sdp.set_penalty(penalty);
                let goes_on = |sweeps| {
                    !self.is_over(call) && !self.is_late(call) && self.sweep_once(call, self.step(sweeps))
                };
                if (0..PENALTY_SWEEPS).all(goes_on) {
                    self.prove_best(call, self.allowance())
                } else {
                    Ok(())
                }
            });
        self.semidefinite.sdp.set_penalty(full);
        self.evaluate(call);
        staged
    }

    pub(in crate::bounder) fn sweep_sdp(&mut self, call: &mut Call<'_>) -> Result<()> {
        while self.sweep_once(call, self.step(self.semidefinite.sweeps)) {}
        self.prove_best(call, self.allowance())
    }

    /// Sweeps with the couplings as they are, until the goal is proved, or out of reach of a decisive call,
    /// or a proof within the allowance succeeds. Past `patience` in work, it allows more and more.
    pub(in crate::bounder) fn converge(&mut self, call: &mut Call<'_>, patience: f64) -> Result<()> {
        let cold = self.semidefinite.sweeps == 0 && self.state.warm.rank == 0;
        if cold && self.method() == Method::Lasserre && self.options.sweeps.is_none() {
            self.approach_penalty(call)?;
        }
        let start = call.watch.work();
        let pause = (self.semidefinite.proof.work() / self.semidefinite.sweep_work() / 2).max(2) as u64;
        let (mut sweeps, mut next_check, mut next_attempt, mut failures) = (0, 4, 0, 0);
        let (mut previous, mut next_goal) = (self.semidefinite.sdp.value, 0);
        while sweeps < MOST_SWEEPS && self.sweep_once(call, self.step(sweeps)) {
            sweeps += 1;
            let (value, gain) = (self.semidefinite.sdp.value, self.semidefinite.gain);
            let shortfall = self.level(self.goal()) - value;
            // The value only falls. A few more sweeps make the hints worth having.
            if call.decisive && shortfall > 0.0 && gain < 0.1 * shortfall {
                self.note_estimate(call);
                return Ok(());
            }
            if sweeps >= next_goal && self.attempt_goal(call)? {
                next_goal = sweeps + pause.max(sweeps / 4);
            }
            if sweeps >= next_check && !self.is_over(call) {
                next_check = sweeps + (sweeps / 4).max(3);
                // The running value drifts too little in a few sweeps to be worth a product.
                let fresh = sweeps >= 16;
                let value = if fresh { self.evaluate(call) } else { self.note_estimate(call) };
                let fall = std::mem::replace(&mut previous, value) - value;
                // `auto` has better things to do than to converge below its bound.
                if self.options.relaxation == Relaxation::Auto
                    && !call.decisive
                    && value < self.level(self.state.bound)
                {
                    return Ok(());
                }
                let spent = (call.watch.work() - start) as f64 / patience;
                let loss = self.allowance()
                    * 1.4f64.powi(failures)
                    * self.overtime(sweeps).max(spent * spent).powi(2);
                if fall < 0.1 * loss && sweeps >= next_attempt {
                    let value = if fresh { value } else { self.evaluate(call) };
                    if self.attempt(call, loss)?.is_some_and(|level| value - level < 3.0 * loss) {
                        return Ok(());
                    }
                    (next_attempt, failures) = (sweeps + pause, failures + 1);
                    let stuck =
                        failures >= 3 || (self.semidefinite.sdp.plan.dense && self.node.labels.len() > 400);
                    if stuck && spent < 1.0 && self.unstick(call, loss)? {
                        (sweeps, next_check, next_attempt, next_goal, failures) = (0, 4, 0, 0, 0);
                        previous = self.semidefinite.sdp.value;
                    } else if failures == 6 || (failures >= 3 && (call.decisive || spent >= 1.0)) {
                        return self.prove_best(call, 2.0 * loss);
                    }
                }
                self.attempt_interim(call)?;
            }
            if self.is_over(call) {
                return Ok(());
            }
            if self.is_late(call) {
                break;
            }
        }
        if self.ready.sdp && !call.watch.stopped() { self.prove_best(call, self.allowance()) } else { Ok(()) }
    }

    /// From 1 up: how far a run is past both the sweeps and the work that convergence usually takes.
    fn overtime(&self, sweeps: u64) -> f64 {
        let (sweeps, work) = (sweeps as f64, sweeps as f64 * self.semidefinite.sweep_work() as f64);
        (sweeps / 300.0).min(work / 1e8).max((sweeps / 100.0).min(work / 4e8)).max(1.0)
    }

    /// Changes the relaxation, if that can help proofs that keep failing at `loss`.
    fn unstick(&mut self, call: &mut Call<'_>, loss: f64) -> Result<bool> {
        let sdp = &self.semidefinite.sdp;
        let smoothable =
            sdp.plan.method == Method::Orthogonal && sdp.smoothing < REVIVAL && self.options.sweeps.is_none();
        // A proof that fails by far has guessed the multipliers of values whose vectors have vanished.
        if smoothable && self.node.largest_domain() > 2 && self.attempt(call, 100.0 * loss)?.is_none() {
            self.smooth(REVIVAL);
            self.evaluate(call);
            return Ok(true);
        }
        self.raise_rank(call)
    }

    /// Whether the time limit leaves room for little more than the last proof.
    pub(in crate::bounder) fn is_late(&self, call: &mut Call<'_>) -> bool {
        let late = !call
            .watch
            .affords(self.semidefinite.proof.work().saturating_mul(4) + 4 * self.semidefinite.sweep_work());
        call.limited |= late;
        late
    }
}
