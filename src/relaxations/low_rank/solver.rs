//! A loaded relaxation: its sweeps, and the search for a level that its vectors can prove.
//!
//! A dual is written for a *loss*: it gives up that much of the relaxation's value to make its matrix definite. Too
//! small a loss proves nothing. Losses and values are levels of the basis's scaling.

use super::block::{Method, Step};
use super::margin::{Margin, crowding};
use super::multipliers::Multipliers;
use super::plan::Plan;
use super::sdp::Sdp;
use crate::base::{Cost, Options, Result};
use crate::certify::{Basis, Wanted};
use crate::relaxations::Call;
use crate::state::Ledger;

/// Single precision cannot converge further than this tolerance.
const LEAST_TOLERANCE: f64 = 1e-7;
/// The tolerance is relative to the value's magnitude, clamped to this range of multiples of the total strength. So a
/// large constant does not loosen it, and a value near zero does not make it unreachable.
const TOLERANCE_SIZES: (f64, f64) = (0.05, 4.0);

/// The over-relaxation factor is `2 / (1 + drag)`. For `orthogonal`, the drag is `a / (b + sweeps)` with these `(a,
/// b)`.
const TWO_VALUED_MOMENTUM: (f64, f64) = (5.0, 12.0);
const MOMENTUM: (f64, f64) = (8.0, 16.0);
/// The least drag with more than two values, since successive pairs of one variable overshoot each other.
const LEAST_PAIR_DRAG: f64 = 0.22;
/// With less drag, an update of `bcd` can raise the cost.
const BCD_DRAG: f64 = 1.0 / 3.0;
/// For `lasserre`, the drag is this times `sqrt(strength / penalty)`, the rate at which its slowest errors decay.
const PENALTY_DRAG: f64 = 6.0;
/// At 2, sweeps would never settle.
const MOST_OVER_RELAXATION: f64 = 1.995;

/// A proof of the goal waits until the value passes it by `1 + k` expected losses, where the proof costs `k` sweeps: a
/// dearer proof should fail less often. This caps the multiple on small domains, and grows with their size.
const MOST_SAFETY: f64 = 1.2;
/// A dual for the goal takes this share of the value's lead as its loss. The rest is kept in reserve, since before
/// convergence the proved bound falls short of what the dual aims at.
const GOAL_LOSS: f64 = 0.9;
/// A quick proof gives up this many expected losses.
const QUICK_LOSS: f64 = 2.0;

/// The search for the least loss that passes tries at most this many duals. It scales the loss by `WIDENING` until one
/// has failed and one has passed, and then bisects until their ratio is at most `CLOSE_LOSSES`.
const MOST_ATTEMPTS: usize = 40;
const WIDENING: f64 = 4.0;
const CLOSE_LOSSES: f64 = 2.1;
/// That search stops at its first success if one proof costs more than both `LONG_PROOF` and `1 / PROOF_PARTS` of the
/// work so far, or if there is no time left for `SPARE_PROOFS` more.
const LONG_PROOF: u64 = 500_000;
const PROOF_PARTS: u64 = 10;
const SPARE_PROOFS: u64 = 3;

/// The loss of a dual for bounds on values, as a share of the gap. A larger loss weakens the node's bound, but makes
/// the quadratic steeper, which raises the bounds of unlikely values.
const VALUE_LOSS_OF_GAP: f64 = 0.5;
/// The same as a share of the total strength, when there is no finite gap.
const VALUE_LOSS_OF_STRENGTH: f64 = 0.01;
const MOST_VALUE_ATTEMPTS: usize = 6;

#[derive(Debug, Default)]
pub(super) struct Solver {
    pub basis: Basis,
    pub sdp: Sdp,
    /// Whether `sdp` is whole, and that of the basis.
    pub is_started: bool,
    /// The highest rank that a node has needed.
    pub least_rank: usize,
    /// Sweeps since the couplings were built, and what the last one gained.
    pub sweeps: u64,
    pub gain: f64,
    multipliers: Multipliers,
    margin: Margin,
}

impl Solver {
    pub fn is_loaded(&self, ledger: &Ledger) -> bool {
        self.is_started && self.basis.is_ready(ledger)
    }

    pub fn rank(&self, options: &Options, plan: Plan) -> usize {
        let least = if plan.method == Method::Orthogonal { self.least_rank } else { 0 };
        options.rank.unwrap_or_else(|| plan.default_rank().max(least))
    }

    pub fn sweep_work(&self) -> u64 {
        self.sdp.plan.work(self.sdp.rank)
    }

    pub fn level(&self, total: Cost) -> f64 {
        self.basis.scaling().level(total)
    }

    /// The loss that the option `tolerance` allows.
    pub fn allowance(&self, call: &Call<'_>) -> f64 {
        let scaling = self.basis.scaling();
        let (size, strength) =
            ((scaling.total(self.sdp.value).to_f64() / scaling.unit).abs(), scaling.total_strength);
        call.options.tolerance.max(LEAST_TOLERANCE)
            * size.max(TOLERANCE_SIZES.0 * strength).min(TOLERANCE_SIZES.1 * strength)
    }

    pub fn expected_loss(&self) -> f64 {
        self.margin.loss(self.sdp.plan, self.basis.scaling().total_strength, self.gain)
    }

    /// The step after this many sweeps. Over-relaxation grows, since what is left late in a run converges slowly.
    pub fn momentum(&self, sweeps: u64) -> Step {
        let (plan, falling) = (self.sdp.plan, |(a, b): (f64, f64)| a / (b + sweeps as f64));
        let drag = match plan.method {
            Method::Lasserre => {
                PENALTY_DRAG
                    * (self.basis.scaling().typical_strength() / f64::from(self.sdp.penalty())).sqrt()
            }
            Method::Bcd => BCD_DRAG,
            Method::Orthogonal if plan.values == 2 * plan.variables => falling(TWO_VALUED_MOMENTUM),
            Method::Orthogonal => falling(MOMENTUM).max(LEAST_PAIR_DRAG),
        };
        Step { over_relaxation: (2.0 / (1.0 + drag.min(1.0))).min(MOST_OVER_RELAXATION) as f32, damping: 0.0 }
    }

    /// Makes one sweep. False if there is none left to make, or the call must stop.
    pub fn sweep(&mut self, call: &mut Call<'_>, step: Step) -> bool {
        call.limited |= call.sweeps == 0;
        if call.sweeps == 0 || call.watch.stopped() {
            return false;
        }
        self.gain = self.sdp.sweep(self.basis.view(&call.ledger).node, step, &call.team, &mut call.watch);
        self.sweeps += 1;
        call.shared.statistics.sweeps += 1;
        call.watch.progress.sweeps += 1;
        call.sweeps -= 1;
        !call.watch.stopped()
    }

    /// Makes some sweeps from no momentum.
    pub fn sweep_afresh(&mut self, call: &mut Call<'_>, count: u64) {
        (0..count).all(|sweeps| self.sweep(call, self.momentum(sweeps)));
    }

    pub fn smooth(&mut self, call: &Call<'_>, amount: f32) {
        self.sdp.smooth(self.basis.view(&call.ledger), amount);
    }

    /// Returns to `lasserre`'s own penalty, if a run has left a lower one.
    pub fn restore_penalty(&mut self, call: &mut Call<'_>) {
        if self.sdp.penalty() < self.sdp.full_penalty {
            self.sdp.set_penalty(self.sdp.full_penalty);
            self.evaluate(call);
        }
    }

    /// Computes the estimate afresh. Returns the level that exact multipliers would prove.
    pub fn evaluate(&mut self, call: &mut Call<'_>) -> f64 {
        self.sdp.evaluate(self.basis.view(&call.ledger).node, &call.team, &mut call.watch);
        self.note_estimate(call)
    }

    /// Reports the running value as the estimate, and returns it as [`Solver::evaluate`] does.
    pub fn note_estimate(&self, call: &mut Call<'_>) -> f64 {
        let level = self.sdp.value + self.sdp.lift;
        if level.is_finite() && !call.watch.stopped() {
            call.estimate(self.basis.scaling().total(level));
        }
        level
    }

    /// Submits the dual for `loss` below the last evaluation, and returns the level that it proves.
    pub fn attempt(&mut self, call: &mut Call<'_>, loss: f64) -> Result<Option<f64>> {
        self.submit(call, loss, Wanted::Bound)
    }

    fn submit(&mut self, call: &mut Call<'_>, loss: f64, wanted: Wanted) -> Result<Option<f64>> {
        self.multipliers.fit(self.basis.view(&call.ledger), &self.sdp, loss, &mut call.watch)?;
        if call.watch.stopped() {
            return Ok(None);
        }
        let bound = call.submit(self.multipliers.dual(&self.basis, &self.sdp), wanted)?;
        call.shared.statistics.factorizations += 1;
        call.shared.statistics.failed_factorizations += u64::from(bound.is_none());
        Ok(bound.map(|bound| self.level(bound)))
    }

    /// Learns whether `loss` was enough.
    pub fn learn(&mut self, loss: f64, proved: bool) {
        self.margin.learn(loss / self.expected_loss(), proved);
    }

    /// Tries to prove the goal, if the last sweep says that this could work. True if it was tried.
    pub fn attempt_goal(&mut self, call: &mut Call<'_>, goal: f64) -> Result<bool> {
        let sweeps = (self.basis.work() / self.sweep_work()) as f64;
        let safety = (1.0 + sweeps).min(MOST_SAFETY * crowding(self.sdp.plan).powi(2));
        if self.sdp.value - goal <= safety * self.expected_loss() {
            return Ok(false);
        }
        let margin = self.evaluate(call) - goal;
        if margin > 0.0 {
            self.attempt(call, GOAL_LOSS * margin)?;
            self.learn(margin, call.ledger.is_decided());
        }
        Ok(true)
    }

    /// Returns the loss that it tried, if that was too small.
    pub fn prove_quickly(&mut self, call: &mut Call<'_>) -> Result<Option<f64>> {
        self.evaluate(call);
        let loss = QUICK_LOSS * self.expected_loss();
        let proved = self.attempt(call, loss)?.is_some();
        self.learn(loss, proved);
        Ok(Some(loss).filter(|_| !proved))
    }

    /// Finds about the best level that the vectors can prove. It tries no loss below `least`.
    pub fn prove_best(&mut self, call: &mut Call<'_>, least: f64) -> Result<()> {
        if !self.is_started || call.watch.stopped() {
            return Ok(());
        }
        let value = self.evaluate(call);
        let work = self.basis.work();
        let is_costly = work > LONG_PROOF && work > call.watch.work() / PROOF_PARTS;
        let is_hurried =
            |call: &Call<'_>| is_costly || !call.watch.affords(work.saturating_mul(SPARE_PROOFS));
        let (mut failed, mut proved) = (0.0, f64::INFINITY);
        let mut loss = (self.expected_loss() * if is_hurried(call) { WIDENING } else { 1.0 }).max(least);
        for _ in 0..MOST_ATTEMPTS {
            match self.attempt(call, loss)? {
                // A barely definite matrix proves far less than it aims at, so this counts as a failure.
                Some(level) if value - level > 2.0 * loss && proved.is_infinite() => failed = loss,
                Some(_) => proved = loss,
                None => failed = loss,
            }
            let is_close = proved <= CLOSE_LOSSES * failed || proved <= 2.0 * least;
            // Another engine's bound can be above all that is left to try.
            let is_passed = value - failed < self.level(call.ledger.bound());
            if is_close || (proved.is_finite() && is_hurried(call)) || is_passed || call.is_over() {
                break;
            }
            loss = match (failed > 0.0, proved.is_finite()) {
                (true, true) => (failed * proved).sqrt(),
                (true, false) => WIDENING * failed,
                _ => (proved / WIDENING).max(least),
            };
        }
        Ok(())
    }

    pub fn prove_values(&mut self, call: &mut Call<'_>) -> Result<()> {
        let gap = self.level(call.ledger.cutoff().min(call.ledger.cost())) - self.evaluate(call);
        let steep = if gap.is_finite() {
            VALUE_LOSS_OF_GAP * gap
        } else {
            VALUE_LOSS_OF_STRENGTH * self.basis.scaling().total_strength
        };
        let mut loss = steep.max(QUICK_LOSS * self.expected_loss());
        for _ in 0..MOST_VALUE_ATTEMPTS {
            if self.submit(call, loss, Wanted::Values)?.is_some() || call.watch.stopped() {
                break;
            }
            loss *= WIDENING;
        }
        Ok(())
    }

    /// Writes the warm start and the hints. A value weighs by its probability. A variable scores by that of its
    /// heaviest value, times how hard its neighbours pull it away from `v0`, times how far that value moves them.
    pub fn save(&self, call: &mut Call<'_>) -> Result<()> {
        let (model, node) = (call.ledger.model(), call.ledger.node());
        let (factor, hints) = (&self.sdp.factor, &mut call.shared.hints);
        hints.reset(model, node);
        for (variable, values) in node.blocks().enumerate() {
            let mut heaviest = (0.0, values.start);
            for (row, value) in values.clone().zip(node.model_values(model, variable)) {
                hints.weights[value] = factor.vectors.row(row)[0].clamp(0.0, 1.0);
                heaviest =
                    if hints.weights[value] > heaviest.0 { (hints.weights[value], row) } else { heaviest };
            }
            hints.scores[node.variables[variable] as usize] =
                heaviest.0 * factor.tension(values) * self.sdp.influence(heaviest.1);
        }
        self.sdp.store(self.basis.view(&call.ledger), &mut call.shared.warm)
    }
}
