//! Running a semidefinite relaxation, and choosing when to pay for a proof.

mod converge;
mod load;

use super::Bounder;
use super::run::Call;
use crate::base::{Cost, Result};
use crate::certify::{QuadraticProof, Split};
use crate::node::Node;
use crate::relax::{Couplings, Method, Plan, Sdp, Step};

/// A search for the best provable level makes at most this many factorisations.
const MOST_ATTEMPTS: usize = 40;
const LONG_PROOF: usize = 500_000;

#[derive(Debug)]
pub(super) struct Semidefinite {
    pub sdp: Sdp,
    pub proof: QuadraticProof,
    /// The node less some links, which the relaxation sees if `is_split`.
    parts: Node,
    is_split: bool,
    split: Split,
    /// The highest rank that a node has needed.
    least_rank: usize,
    /// Sweeps since the couplings were built, and what the last one gained.
    pub sweeps: u64,
    pub gain: f64,
    /// Turns a sweep's gain into the loss that a proof needs. It is learned from successes and failures.
    pub caution: f64,
    /// Scales the steps of the tightening's multipliers. It falls when they oscillate.
    pub pace: f32,
    /// The call's work at the last attempt at a proof.
    last_attempt: u64,
    pub levels: Vec<f64>,
}

impl Default for Semidefinite {
    fn default() -> Self {
        Self {
            sdp: Sdp::default(),
            proof: QuadraticProof::default(),
            parts: Node::default(),
            is_split: false,
            split: Split::default(),
            least_rank: 0,
            sweeps: 0,
            gain: 0.0,
            caution: 0.3,
            pace: 1.0,
            last_attempt: 0,
            levels: Vec::new(),
        }
    }
}

impl Semidefinite {
    /// The costs of the relaxation, unless it leaves some tables out.
    pub fn whole_costs(&self) -> Option<Couplings<'_>> {
        (!self.is_split).then(|| self.sdp.costs())
    }

    pub fn sweep_work(&self) -> usize {
        self.sdp.plan.work(self.sdp.rank)
    }

    /// How far below the relaxation's value a proof is expected to succeed. The multipliers are off by about the
    /// length of the last step, while the gain goes with its square.
    pub fn expected_loss(&self) -> f64 {
        let strength = self.sdp.scaling.total_strength;
        let lag = self.crowding() * if self.sdp.plan.method == Method::Orthogonal { 1.0 } else { 3.0 };
        self.caution * lag * (self.gain.clamp(1e-10 * strength, strength) * strength).sqrt()
    }

    /// From 1 up: how much less reliable the multipliers are than with three values.
    fn crowding(&self) -> f64 {
        let Plan { variables, values, .. } = self.sdp.plan;
        (values as f64 / (3 * variables) as f64).max(1.0).sqrt()
    }

    /// Learns from an attempt at `loss`.
    pub fn learn(&mut self, loss: f64, proved: bool) {
        let ratio = loss / self.expected_loss();
        let change = if proved { ratio.clamp(0.5, 1.0) * 0.95 } else { ratio.clamp(1.0, 2.0) * 1.15 };
        if proved == (ratio < 2.0) || !proved {
            self.caution = (self.caution * change).clamp(0.01, 100.0);
        }
    }
}

/// The relaxation, with the node that it sees.
macro_rules! relaxed {
    ($bounder:ident) => {
        if $bounder.semidefinite.is_split { &$bounder.semidefinite.parts } else { &$bounder.node }
    };
}
use relaxed;

impl Bounder {
    /// The level of the relaxation that stands for a total.
    pub(super) fn level(&self, total: Cost) -> f64 {
        self.semidefinite.sdp.scaling.level(total)
    }

    /// What the option `tolerance` allows, as a level. It is a share of the bound, but neither a large constant
    /// nor a bound near zero moves it far from the size of the couplings.
    pub(super) fn allowance(&self) -> f64 {
        let Sdp { scaling, value, .. } = &self.semidefinite.sdp;
        let size = (scaling.total(*value).to_f64() / scaling.unit).abs();
        self.options.tolerance.max(1e-7)
            * size.max(0.05 * scaling.total_strength).min(4.0 * scaling.total_strength)
    }

    /// Makes one sweep. False if there is none left to make.
    pub(super) fn sweep_once(&mut self, call: &mut Call<'_>, step: Step) -> bool {
        call.limited |= call.sweeps == 0;
        if call.sweeps == 0 || call.watch.stopped() {
            return false;
        }
        self.semidefinite.gain =
            self.semidefinite.sdp.sweep(relaxed!(self), step, &call.team, &mut call.watch);
        self.semidefinite.sweeps += 1;
        self.statistics.sweeps += 1;
        call.watch.progress.sweeps += 1;
        call.sweeps -= 1;
        !call.watch.stopped()
    }

    /// Computes the estimate afresh. Returns the level that exact multipliers would prove.
    pub(super) fn evaluate(&mut self, call: &mut Call<'_>) -> f64 {
        self.semidefinite.sdp.evaluate(relaxed!(self), &call.team, &mut call.watch);
        self.note_estimate(call)
    }

    /// Reports the running value as the estimate, and returns it as [`Bounder::evaluate`] does.
    fn note_estimate(&mut self, call: &mut Call<'_>) -> f64 {
        let sdp = &self.semidefinite.sdp;
        let level = sdp.value + sdp.lift;
        if level.is_finite() && !call.watch.stopped() {
            self.state.estimate = Some(sdp.scaling.total(level).min(self.excluded));
            self.report(call);
        }
        level
    }

    /// Tries to prove a level `loss` below the last evaluation, and returns the level that is proved.
    pub(super) fn attempt(&mut self, call: &mut Call<'_>, loss: f64) -> Result<Option<f64>> {
        let sdp = &self.semidefinite.sdp;
        let level = self.semidefinite.proof.attempt(
            &self.model,
            relaxed!(self),
            sdp,
            loss,
            &call.team,
            &mut call.watch,
        )?;
        self.statistics.factorizations += 1;
        self.statistics.failed_factorizations += u64::from(level.is_none());
        self.semidefinite.last_attempt = call.watch.work();
        if let Some(level) = level {
            self.raise(self.semidefinite.sdp.scaling.total(level));
            self.report(call);
        }
        Ok(level)
    }

    /// Tries to prove the goal, if the last sweep says that this could work. True if it was tried.
    pub(super) fn attempt_goal(&mut self, call: &mut Call<'_>) -> Result<bool> {
        let goal = self.level(self.goal());
        // Where a proof costs many sweeps, a few more of them are cheaper than a failure.
        let sweeps = (self.semidefinite.proof.work() / self.semidefinite.sweep_work()) as f64;
        let safety = (1.0 + sweeps).min(2.5 * self.semidefinite.crowding());
        if self.semidefinite.sdp.value - goal <= safety * self.semidefinite.expected_loss() {
            return Ok(false);
        }
        let loss = self.evaluate(call) - goal;
        if loss > 0.0 {
            // Far from convergence, the last pivot takes a share too.
            self.attempt(call, 0.9 * loss)?;
            let proved = self.verdict().is_some();
            self.semidefinite.learn(loss, proved);
        }
        Ok(true)
    }

    /// Proves something now and then during a long run, so that a stop never loses much.
    pub(super) fn attempt_interim(&mut self, call: &mut Call<'_>) -> Result<()> {
        let (work, last) = (call.watch.work(), self.semidefinite.last_attempt);
        if work > 2 * last
            && work - last > (self.semidefinite.proof.work() as u64).saturating_mul(10).max(50_000_000)
        {
            self.evaluate(call);
            let loss = 2.0 * self.semidefinite.expected_loss();
            let proved = self.attempt(call, loss)?.is_some();
            self.semidefinite.learn(loss, proved);
        }
        Ok(())
    }

    /// Finds about the best level that the vectors can prove. It tries no loss below `least`.
    pub(super) fn prove_best(&mut self, call: &mut Call<'_>, least: f64) -> Result<()> {
        let value = self.evaluate(call);
        // Near a cutoff, a loss that is small beside the distance to it is as good as none.
        let distance = if call.decisive { 0.1 * (self.level(self.goal()) - value).max(0.0) } else { 0.0 };
        let (least, work) = (least.max(distance), self.semidefinite.proof.work());
        // A short run does not wait for a ladder of long proofs.
        let lopsided = work > LONG_PROOF && 10 * work as u64 > call.watch.work();
        let hurried = |call: &Call<'_>| lopsided || !call.watch.affords(work.saturating_mul(3));
        let (mut failed, mut proved) = (0.0, f64::INFINITY);
        let mut loss = (self.semidefinite.expected_loss() * if hurried(call) { 4.0 } else { 1.0 }).max(least);
        for _ in 0..MOST_ATTEMPTS {
            match self.attempt(call, loss)? {
                // Just above the least loss that works, the last pivot gives most of the gain away again.
                Some(level) if value - level > 2.0 * loss && proved.is_infinite() => failed = loss,
                Some(_) => proved = loss,
                None => failed = loss,
            }
            let close =
                proved <= 2.1 * failed || proved <= 2.0 * least || (proved.is_finite() && hurried(call));
            // With `auto`, a bound from the LP can make further attempts pointless.
            if close || self.is_over(call) || value - failed < self.level(self.state.bound) {
                break;
            }
            loss = match (failed > 0.0, proved.is_finite()) {
                (true, true) => (failed * proved).sqrt(),
                (true, false) => 4.0 * failed,
                _ => (0.25 * proved).max(least),
            };
        }
        Ok(())
    }

    pub(super) fn ascend(&mut self, call: &mut Call<'_>) {
        self.semidefinite.sdp.ascend(relaxed!(self), self.semidefinite.pace, &mut call.watch);
    }

    pub(super) fn smooth(&mut self, amount: f32) {
        self.semidefinite.sdp.smooth(relaxed!(self), amount);
    }

    /// Saves the relaxation into the warm start, and takes the hints from it.
    pub(super) fn keep_sdp(&mut self) -> Result<()> {
        self.hint_from_sdp();
        self.semidefinite.sdp.store(&self.model, relaxed!(self), &mut self.state.warm)
    }
}
