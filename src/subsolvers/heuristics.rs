//! The subsolvers that only look for assignments. They are never done, so they run beside others.

use super::portfolio::Subsolver;
use super::room::copy_work;
use super::rounding::Rounding;
use super::tools::Tools;
use crate::base::Result;
use crate::relaxations::Call;
use crate::schedule::Bid;
use crate::schedule::parameters::{
    FORESEEN_DOUBLINGS, FRUITLESS_GROWTH, LEAST_STEP, OPEN_ENDED_GAIN, OPEN_ENDED_WIDTH, TREE_GAIN,
    UNTRIED_GAIN,
};

/// Local search, from the strongest relaxation at hand.
#[derive(Default)]
pub(crate) struct LocalSearch {
    /// Its work in all, and up to the last step that found a better assignment.
    spent: u64,
    fruitful: u64,
    /// The call's effort and its gap at two earlier times, of which the later is at least twice the earlier.
    gaps: [(u64, f64); 2],
}

impl LocalSearch {
    /// Where no tree will end, the assignment is half of the answer, however little of the gap it can close. Then this
    /// is the gain that local search counts for, as long as it finds better ones.
    fn open_ended_gain(&mut self, tools: &Tools, call: &Call<'_>) -> f64 {
        let now = (call.watch.effort(), call.ceiling().above(call.ledger.bound()));
        if now.0 >= 2 * self.gaps[1].0 {
            self.gaps = [self.gaps[1], now];
        }
        let (then, earlier_gap) = self.gaps[0];
        if then == 0 || !earlier_gap.is_finite() || tools.solves_rows() {
            return 0.0;
        }
        let doublings = (now.0 as f64 / then as f64).log2();
        let width = tools.root.width(call) * (now.1 / earlier_gap).powf(FORESEEN_DOUBLINGS / doublings);
        let freshness =
            (FRUITLESS_GROWTH * self.fruitful.max(LEAST_STEP) as f64 / self.spent as f64).min(1.0);
        OPEN_ENDED_GAIN * (freshness * (width / OPEN_ENDED_WIDTH - 1.0).clamp(0.0, 1.0)).powi(2)
    }
}

impl Subsolver for LocalSearch {
    fn bid(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        if !call.is_open() || call.options.roundings == Some(0) {
            return Ok(None);
        }
        let expects =
            if call.ledger.best().is_none() { TREE_GAIN } else { self.open_ended_gain(tools, call) };
        Ok(Some(Bid { expects, ..Bid::default() }))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        let (start, cost) = (call.watch.work(), call.ledger.cost());
        tools.guided(
            call,
            |_| true,
            |rounding, call, [guide, _]| rounding.local_search(call, guide, work),
        )?;
        self.spent += call.watch.work() - start;
        if call.ledger.cost() < cost {
            self.fruitful = self.spent;
        }
        Ok(0.0)
    }
}

/// Large neighbourhood search around the best assignment.
#[derive(Default)]
pub(crate) struct Neighbourhoods {
    is_tried: bool,
}

impl Subsolver for Neighbourhoods {
    fn bid(&mut self, _: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        let applies =
            call.is_auto() && call.options.roundings != Some(0) && Rounding::has_neighbourhoods(call);
        let trial = Bid { needs: copy_work(&call.ledger), prior: UNTRIED_GAIN, ..Bid::default() };
        Ok(applies.then_some(if self.is_tried { Bid::default() } else { trial }))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        self.is_tried = true;
        tools.rounding.neighbourhoods(call, work.max(copy_work(&call.ledger))).map(|()| 0.0)
    }
}
