//! Running the LP, and removing the values that it rules out.

use super::run::Call;
use super::{Bounder, Relaxation};
use crate::base::{Cost, Result};

/// Passes in one run, if nothing else ends it.
const MOST_PASSES: u64 = 20_000;
/// A run also ends once it is past both these passes and this work, a few seconds.
const LONG_RUN: (u64, u64) = (1000, 2_000_000_000);
/// A search node goes on while this many times its last gain would close the gap.
const PATIENCE: f64 = 3.0;

impl Bounder {
    /// Runs the LP until it converges, or until its last passes gain less than the share `least` of the remaining gap,
    /// or on wide domains of its own value.
    pub(super) fn run_lp(&mut self, call: &mut Call<'_>, least: f64) -> Result<()> {
        let (mut passes, mut batch, mut previous) = (0, 2, Cost::LOWEST);
        let start = call.watch.work();
        while self.open()? && !call.watch.stopped() {
            let Some(value) = self.pass_lp(call, batch)? else { break };
            passes += batch;
            let (gain, gap) = (value.above(previous), self.goal().above(value));
            let scale = value.to_f64().abs().min(value.above(self.node.constant).abs());
            let converged = passes >= 16 && gain <= 0.03 * self.options.tolerance * scale.min(100.0 * gap);
            let idle = match call.decisive {
                true => PATIENCE * gain < gap || (passes == 2 && self.is_hopeless(value, gap)),
                false => gain < least * if gap.is_finite() && !self.node.is_wide() { gap } else { scale },
            };
            let spent =
                passes >= MOST_PASSES || (passes >= LONG_RUN.0 && call.watch.work() - start > LONG_RUN.1);
            let last = converged || idle || spent || call.passes == 0 || !value.is_finite();
            call.limited |= call.passes == 0 && !converged && !idle;
            if !call.decisive
                && self.options.relaxation == Relaxation::Auto
                && (passes.ilog2() % 2 == 1 || last)
            {
                self.round_quickly(call)?;
            }
            if !call.decisive || last || gap <= 0.0 {
                let removed = self.prove_lp(call)?;
                if last && !(removed && call.passes > 0 && !spent) {
                    break;
                }
            }
            previous = value;
            batch = if call.decisive { (passes / 4 * 2).max(2) } else { passes };
        }
        self.build_node()
    }

    /// Whether the LP is so far from the goal that a second look is a waste.
    fn is_hopeless(&self, value: Cost, gap: f64) -> bool {
        self.state.bound.is_finite() && value.above(self.state.bound) < gap
    }

    pub(super) fn sweep_lp(&mut self, call: &mut Call<'_>) -> Result<()> {
        if self.pass_lp(call, call.passes)?.is_some() {
            self.prove_lp(call)?;
        }
        Ok(())
    }

    /// Makes up to `count` passes, and returns the unproved value unless the call must stop.
    fn pass_lp(&mut self, call: &mut Call<'_>, count: u64) -> Result<Option<Cost>> {
        if !self.ready.lp {
            self.lp.load(&self.model, &self.node, &mut self.state.warm.messages)?;
            self.ready.lp = true;
        }
        let mut value = Cost::LOWEST;
        for _ in 0..count.min(call.passes) {
            let Some(total) =
                self.lp.pass(&self.model, &self.node, &mut self.state.warm.messages, &mut call.watch)
            else {
                return Ok(None);
            };
            (call.passes, self.statistics.lp_passes) = (call.passes - 1, self.statistics.lp_passes + 1);
            value = self.node.constant.plus(total.into());
            self.state.estimate = Some(value.min(self.excluded));
            if !value.is_finite() {
                break;
            }
        }
        Ok(Some(value))
    }

    /// Proves the bound of the messages, and one for each value. True if some value is then of no interest.
    fn prove_lp(&mut self, call: &mut Call<'_>) -> Result<bool> {
        let (model, node, messages) = (&self.model, &self.node, &self.state.warm.messages);
        let Some(bound) = self.linear_proof.bound(model, node, &self.lp, messages, &mut call.watch)? else {
            return Ok(false);
        };
        self.raise(bound);
        self.report(call);
        let (model, node, messages) = (&self.model, &self.node, &self.state.warm.messages);
        let decided = self.state.bound >= self.cutoff || !bound.is_finite();
        if decided || !self.linear_proof.raise_values(model, node, &self.lp, messages, &mut call.watch)? {
            return Ok(false);
        }
        let (horizon, mut removed) = (self.horizon(), false);
        let values = (0..node.len()).flat_map(|variable| node.model_values(model, variable));
        for ((value, &rise), unary) in values.zip(&self.linear_proof.rises).zip(&self.lp.unary) {
            let floor = &mut self.state.floors[value];
            Self::raise_floor(
                floor,
                model,
                self.excluded,
                if unary.is_finite() { bound.plus(rise.into()) } else { Cost::FORBIDDEN },
            );
            removed |= *floor >= horizon;
        }
        self.raise_to_floors();
        if !self.ready.sdp {
            self.hint_from_lp(self.goal().above(bound));
        }
        Ok(removed)
    }

    /// Each variable takes one of its values, so the least of their bounds holds for the node.
    pub(super) fn raise_to_floors(&mut self) {
        for variable in 0..self.node.len() {
            let floors = self.node.model_values(&self.model, variable).map(|value| self.state.floors[value]);
            self.state.bound = self.state.bound.max(floors.fold(self.excluded, Cost::min));
        }
    }
}
