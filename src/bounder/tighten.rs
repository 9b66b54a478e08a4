//! Tightening: a step of the multipliers, then a sweep, for as long as the value rises enough.

use super::Bounder;
use super::run::Call;
use crate::model::Result;
use crate::relax::{Step, tune};

/// The work that one run may spend on tightening, a few seconds.
const MOST_WORK: u64 = 4_000_000_000;
/// The most batches in one run.
const MOST_BATCHES: usize = 400;

impl Bounder {
    pub(super) fn tighten(&mut self, call: &mut Call<'_>) -> Result<()> {
        let triangles = self.semidefinite.sdp.has_triangles();
        let step = match triangles {
            true => Step { over_relaxation: tune("TOMEGA", 1.0) as f32, damping: tune("TDAMP", 0.5) as f32 },
            false => Step { over_relaxation: tune("OMEGA", 1.0) as f32, damping: tune("DAMP", 0.5) as f32 },
        };
        let batch = if triangles { tune("TBATCH", 10.0) } else { tune("BATCH", 5.0) } as usize;
        let (start, mut values) = (call.watch.work(), [0.0; MOST_BATCHES]);
        // The vectors first catch up with the node, or the multipliers would chase what is about to change.
        let warm_up = if self.state.warm.rank == 0 { 8 } else { tune("WARMUP", 2.0) as u64 };
        (0..warm_up).all(|sweeps| self.sweep_once(call, self.step(sweeps)));
        for index in 0..MOST_BATCHES {
            if self.semidefinite.sdp.value > self.level(self.goal()) {
                self.polish(call)?;
            }
            if self.is_over(call) || call.sweeps == 0 || self.is_late(call) {
                break;
            }
            self.semidefinite.sdp.separate(&mut call.watch)?;
            (0..batch).all(|_| {
                self.semidefinite.sdp.ascend(1.0, &mut call.watch);
                self.sweep_once(call, step)
            });
            values[index] = self.evaluate(call);
            let (value, rise) = (values[index], values[index] - values[index / 2]);
            let shortfall = self.level(self.goal()) - value;
            if tune("TRACE", 0.0) > 0.0 && (index < 10 || index % 10 == 0) {
                eprintln!(
                    "batch {index} value {:.3} exp loss {:.3} triangles {}",
                    self.estimate(),
                    self.semidefinite.expected_loss() * self.semidefinite.sdp.scaling.unit,
                    self.semidefinite.sdp.triangles().len()
                );
            }
            if call.decisive {
                let patience = if triangles { tune("TPATIENCE", 2.0) } else { tune("PATIENCE", 2.0) };
                if index >= tune("LEAST", 2.0) as usize
                    && patience * rise.abs() < shortfall + tune("OFFSET", 1.0) * self.allowance()
                {
                    return Ok(());
                }
            } else {
                let (lift, lag) = (value - values[0], self.level(self.state.bound) - value);
                if index >= 10 && (rise.abs() < (0.01 * lift).max(self.allowance()) || 3.0 * rise.abs() < lag)
                {
                    break;
                }
                self.attempt_interim(call)?;
            }
            if call.watch.work() - start > MOST_WORK {
                break;
            }
        }
        if self.is_over(call) {
            return Ok(());
        }
        self.converge(call)
    }

    /// With the multipliers held, sweeps while the goal stays within reach, and tries once to prove it.
    fn polish(&mut self, call: &mut Call<'_>) -> Result<()> {
        for sweeps in 0..tune("POLISH", 8.0) as u64 {
            let margin = self.semidefinite.sdp.value - self.level(self.goal());
            if margin < tune("HOPE", 0.3) * self.semidefinite.expected_loss()
                || self.attempt_goal(call)?
                || !self.sweep_once(call, self.step(sweeps))
            {
                break;
            }
        }
        Ok(())
    }
}
