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
            true => Step { over_relaxation: tune("TOMEGA", 1.0) as f32, damping: tune("TDAMP", 0.125) as f32 },
            false => Step { over_relaxation: tune("OMEGA", 1.0) as f32, damping: tune("DAMP", 0.5) as f32 },
        };
        let batch = if triangles { tune("TBATCH", 5.0) } else { tune("BATCH", 5.0) } as usize;
        // The vectors first catch up with the node, or the multipliers would chase what is about to change.
        let warm_up = if self.state.warm.rank == 0 { 8 } else { tune("WARMUP", 2.0) as u64 };
        (0..warm_up).all(|sweeps| self.sweep_once(call, self.step(sweeps)));
        let (start, mut values, mut stage) = (call.watch.work(), [0.0; MOST_BATCHES], 0);
        for index in 0..MOST_BATCHES {
            self.semidefinite.sdp.separate(&mut call.watch)?;
            (0..batch).all(|_| {
                self.semidefinite.sdp.ascend(1.0, &mut call.watch);
                self.sweep_once(call, step)
            });
            let value = self.evaluate(call);
            values[index] = value;
            let (margin, age) = (value - self.level(self.goal()), index - stage);
            let (rise, lift) = ((value - values[stage + age / 2]).abs(), value - self.semidefinite.sdp.value);
            if tune("TRACE", 0.0) > 0.0 && (index < 10 || index % 10 == 0) { let unit = self.semidefinite.sdp.scaling.unit; eprintln!("batch {index} value {:.3} margin {:.3} lift {:.3} exp loss {:.3} triangles {}", self.semidefinite.sdp.scaling.total(value).to_f64(), margin * unit, lift * unit, self.semidefinite.expected_loss() * unit, self.semidefinite.sdp.triangles().len()); }
            if margin > self.semidefinite.expected_loss() {
                self.attempt(call, margin * tune("BOOST", 1.0))?;
                self.semidefinite.learn(margin, self.verdict().is_some());
            }
            if self.is_over(call) {
                return Ok(());
            }
            if call.sweeps == 0 || self.is_late(call) || call.watch.work() - start > MOST_WORK {
                call.limited |= call.sweeps == 0;
                break;
            }
            let smoothing = self.semidefinite.sdp.smoothing;
            if call.decisive {
                let slack = tune("OFFSET", 0.5) * self.semidefinite.expected_loss() + self.allowance();
                if age < tune("LEAST", 1.0) as usize || (tune("PATIENCE", 2.0) * rise > slack - margin && index < tune("MOST", 60.0) as usize) {
                    continue;
                }
                if tune("COOL", 0.5) * lift < slack - margin || index >= tune("MOST", 60.0) as usize || smoothing < 0.005 {
                    return Ok(());
                }
            } else {
                let enough = (0.02 * (value - values[0])).max(self.allowance());
                self.attempt_interim(call)?;
                if age < 12 || rise > (0.03 * lift).max(0.3 * enough) {
                    continue;
                }
                if tune("FIN", 0.3) * lift < enough || value + 2.0 * lift < self.level(self.state.bound) || smoothing < 0.002 {
                    break;
                }
                self.prove_best(call, 0.1 * lift)?;
            }
            self.smooth(smoothing * tune("COOLING", 0.4) as f32);
            stage = index + 1;
        }
        self.prove_best(call, self.allowance())
    }
}
