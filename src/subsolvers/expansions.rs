//! The subsolver that makes expansion moves.

use super::portfolio::Subsolver;
use super::tools::Tools;
use crate::base::Result;
use crate::relaxations::Call;
use crate::round::Expansion;
use crate::schedule::Bid;
use crate::schedule::parameters::UNTRIED_GAIN;

/// It rests once no label gains, until the node or its best assignment changes.
#[derive(Default)]
pub(crate) struct Expansions {
    is_tried: bool,
}

impl Subsolver for Expansions {
    fn bid(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        let applies = call.is_auto() && tools.expanding.applies(call) && !tools.expanding.is_settled(call);
        let prior = if self.is_tried { 0.0 } else { UNTRIED_GAIN };
        Ok(applies.then(|| Bid { needs: Expansion::move_work(call.ledger.node()), prior, ..Bid::default() }))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        self.is_tried = true;
        tools.expanding.expand(call, work).map(|()| 0.0)
    }
}
