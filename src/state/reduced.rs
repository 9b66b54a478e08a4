//! A smaller model whose optimum is that of a ledger's node, and what its own ledger proves about that node.

use super::ledger::Ledger;
use crate::base::{Account, Claim, Cost, Grow, Result, Watch};
use crate::certify::{Proved, Seal};
use crate::model::Model;
use crate::presolve::{Postsolve, Reduction};

pub(crate) struct Reduced {
    pub model: Model,
    postsolve: Postsolve,
    seal: Seal,
    /// The least bound of the values that the node leaves out.
    excluded: Cost,
    _claim: Claim,
}

impl Reduced {
    /// `None` if more than `most_variables` would be left, if the `account` has no room, or if `watch` stops.
    pub fn of(
        ledger: &Ledger,
        most_variables: usize,
        account: &Account,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Self>> {
        let mut claim = account.optional();
        if !(ledger.has_choices() && claim.cover(Reduction::bytes(ledger.node()))) {
            return Ok(None);
        }
        let (model, node) = (ledger.model(), ledger.node());
        let reduction = Reduction::of(model, node, watch)?;
        let Some(reduction) = reduction.filter(|reduction| reduction.len() <= most_variables) else {
            return Ok(None);
        };
        let kept_bytes = reduction.model_bytes(node) + reduction.postsolve_bytes(node);
        if !claim.cover(claim.bytes() + kept_bytes) {
            return Ok(None);
        }
        let Some(postsolve) = reduction.postsolve(node, watch)? else { return Ok(None) };
        let Some(smaller) = reduction.to_model(model, node, watch)? else { return Ok(None) };
        drop(reduction);
        claim.settle(kept_bytes);
        let (seal, excluded) = (ledger.node_seal, ledger.excluded());
        Ok(Some(Self { model: smaller, postsolve, seal, excluded, _claim: claim }))
    }

    /// Writes the assignment of the `ledger`'s model that goes with one of the smaller model. The ledger may have moved
    /// on to another node.
    pub fn expand(&self, ledger: &Ledger, labels: &[usize], assignment: &mut Vec<usize>) -> Result<()> {
        assignment.try_resize(ledger.model().variables(), 0).map(|()| self.postsolve.undo(labels, assignment))
    }

    /// What a bound on the smaller model is for the ledger's domains.
    pub fn outer_bound(&self, bound: Cost) -> Cost {
        bound.min(self.excluded)
    }

    /// The bound of a ledger at the root of the smaller model.
    pub fn proved(&self, inner: &Ledger) -> Proved<'static> {
        let is_root = inner.model().is_copy_of(&self.model) && !inner.domains().contains(&false);
        self.seal.prove(if is_root { inner.bound() } else { Cost::LOWEST })
    }
}
