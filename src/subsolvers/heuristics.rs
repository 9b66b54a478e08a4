//! The subsolvers that only look for assignments. They are never done, so they run beside others.

use super::portfolio::Subsolver;
use super::room::copy_work;
use super::rounding::Rounding;
use super::tools::Tools;
use crate::base::Result;
use crate::relaxations::Call;
use crate::schedule::Bid;
use crate::schedule::parameters::{TREE_GAIN, UNTRIED_GAIN};

/// Local search, from the strongest relaxation at hand.
pub(crate) struct LocalSearch;

impl Subsolver for LocalSearch {
    fn bid(&mut self, _: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        let expects = if call.ledger.best().is_none() { TREE_GAIN } else { 0.0 };
        Ok((call.is_open() && call.options.roundings != Some(0)).then_some(Bid { expects, ..Bid::default() }))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        tools.guided(
            call,
            |_| true,
            |rounding, call, [guide, _]| rounding.local_search(call, guide, work),
        )?;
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
