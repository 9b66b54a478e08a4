//! Learning, from node to node, whether the LP and the SDP pay.
//!
//! A gap that takes `depth` levels of branching to close costs about `2^depth` nodes. The SDP pays when the share
//! of those levels that it saves is worth more nodes than it costs.

use crate::relax::tune;

/// The most calls in a row that skip the LP.
const LONGEST_PAUSE: u32 = 64;
/// The share of the LP's work that goes to trying an SDP that has not paid so far.
const EXPLORATION: f64 = 0.05;

/// How long the LP rests at nodes of one size.
#[derive(Clone, Copy, Debug, Default)]
struct Pause {
    length: u32,
    left: u32,
}

#[derive(Debug)]
pub(super) struct Effort {
    pauses: [Pause; 64],
    /// The share of the LP's gap that the SDP closes, and its work in sweeps, as running means.
    share: f64,
    sweeps: f64,
    tries: f64,
    /// Work saved up for exploration.
    credit: f64,
}

impl Default for Effort {
    fn default() -> Self {
        Self { pauses: [Pause::default(); 64], share: 1.0, sweeps: 150.0, tries: 0.0, credit: 0.0 }
    }
}

impl Effort {
    /// Two classes for each doubling of the number of values.
    fn pause(&mut self, size: usize) -> &mut Pause {
        &mut self.pauses[(size * size).max(1).ilog2() as usize]
    }

    pub fn wants_lp(&mut self, size: usize) -> bool {
        let pause = self.pause(size);
        let wanted = pause.left == 0;
        pause.left = pause.left.saturating_sub(1);
        wanted
    }

    /// The LP decided a node, or the SDP was not worth running after it.
    pub fn lp_sufficed(&mut self, size: usize, work: u64) {
        *self.pause(size) = Pause::default();
        self.credit += EXPLORATION * work as f64;
    }

    /// The SDP was needed after the LP, which was `idle` if it removed no value either.
    pub fn lp_fell_short(&mut self, size: usize, idle: bool) {
        let trusted = self.tries > 0.0;
        let pause = self.pause(size);
        pause.length = if idle && trusted { (2 * pause.length + 1).min(LONGEST_PAUSE) } else { 0 };
        pause.left = pause.length;
    }

    /// Whether to run an SDP with sweeps of `sweep_work`, after an LP of `lp_work` left a gap of this `depth`.
    pub fn wants_sdp(&mut self, depth: f64, lp_work: u64, sweep_work: usize) -> bool {
        let work = self.sweeps * sweep_work as f64;
        let price = tune("PRICE", 1.0) * (1.0 + work / (lp_work as f64 + 2000.0)).log2();
        let explores = depth > price && self.share * depth <= price && self.credit > work;
        if explores {
            self.credit -= work;
        }
        explores || self.share * depth > price
    }

    pub fn sdp_ran(&mut self, share: f64, work: u64, sweep_work: usize) {
        self.tries += 1.0;
        let weight = (1.0 / self.tries).max(0.1);
        self.share += weight * (if share > 0.0 { share.min(1.0) } else { 0.0 } - self.share);
        self.sweeps += weight * (work as f64 / sweep_work.max(1) as f64 - self.sweeps);
    }
}
