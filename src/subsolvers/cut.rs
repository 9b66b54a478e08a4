//! Closing a submodular node by a minimum cut, before any relaxation is set up.

use crate::base::{Cause, Claim, Result};
use crate::relaxations::Call;
use crate::state::MinimumCut;

/// The flow's work has no good bound, so it gives up after this much for each variable and table. Noisy grids that
/// are smoothed to one label, the hardest that were measured, take a fifteenth of it.
const MOST_ITEM_WORK: u64 = 20_000;
/// Each further cut is on what the last has left, and is made if that is at most one part in this many.
const SHRINKING_PARTS: usize = 2;

#[derive(Debug, Default)]
pub(super) struct Cutting {
    cut: MinimumCut,
    claim: Option<Claim>,
}

impl Cutting {
    /// Does nothing on any other node.
    pub fn close(&mut self, call: &mut Call<'_>) -> Result<()> {
        // A limit on the sweeps of a run is a limit on its work.
        if !(call.is_auto()
            && call.shared.journal.is_none()
            && (call.is_searching || call.options.sweeps.is_none()))
        {
            return Ok(());
        }
        let claim = self.claim.get_or_insert_with(|| call.shared.claims.account.optional());
        while call.is_open() && self.cut.load(&call.ledger, claim, &mut call.watch)? {
            call.enter(Cause::Exact);
            let (size, links) = (call.ledger.node().len(), call.ledger.node().links.len());
            let most_work = MOST_ITEM_WORK * (size + links) as u64;
            let assignment = self.cut.solve(&call.ledger, most_work, &mut call.watch)?;
            call.ledger.offer(assignment);
            let (hints, model) = (&mut call.shared.hints, call.ledger.model());
            hints.reset(model, call.ledger.node());
            for (variable, &label) in assignment.iter().enumerate() {
                let weights = &mut hints.weights[model.shape.values(variable)];
                weights.swap(label, call.ledger.node().choices[variable]);
            }
            if let Some(proved) = self.cut.proved() {
                call.ledger.record(proved);
                call.estimate(proved.bound());
            }
            call.report();
            if call.is_over() || !call.ceiling().is_finite() {
                break;
            }
            // Rounding has left a gap, as it does where real costs cancel. Only values that nearly tie can be in it.
            let proved = self.cut.proved_with_values(call.ceiling(), &mut call.watch)?;
            proved.map(|proved| call.ledger.record(proved));
            if !call.open()? || call.ledger.node().len() > size / SHRINKING_PARTS {
                break;
            }
        }
        Ok(())
    }
}
