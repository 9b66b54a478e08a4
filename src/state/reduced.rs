//! A smaller model whose optimum is that of a ledger's node, and what its own ledger proves about that node.

use super::ledger::Ledger;
use crate::base::{Account, Claim, Cost, Result, Watch};
use crate::certify::{Proved, Seal};
use crate::model::Model;
use crate::presolve::Reduction;

pub(crate) struct Reduced {
    pub model: Model,
    reduction: Reduction,
    seal: Seal,
    /// The least bound of the values that the node leaves out.
    excluded: Cost,
    _claim: Claim,
}

impl Reduced {
    /// `None` if the node has rows, if more than `most_variables` would be left, if the `account` has no room,
    /// or if `watch` stops.
    pub fn of(
        ledger: &Ledger,
        most_variables: usize,
        account: &Account,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Self>> {
        let mut claim = account.optional();
        if !(ledger.has_choices()
            && ledger.node().rows.is_empty()
            && claim.cover(Reduction::bytes(ledger.node())))
        {
            return Ok(None);
        }
        let reduction = Reduction::of(ledger.model(), ledger.node(), watch)?;
        let Some(reduction) = reduction.filter(|reduction| {
            reduction.len() <= most_variables && claim.cover(claim.bytes() + reduction.model_bytes())
        }) else {
            return Ok(None);
        };
        let (seal, excluded) = (ledger.node_seal, ledger.excluded());
        Ok(reduction.to_model(ledger.model(), watch)?.map(|model| Self {
            model,
            reduction,
            seal,
            excluded,
            _claim: claim,
        }))
    }

    /// Writes the assignment of the node's model that goes with one of the smaller model.
    pub fn expand(&self, ledger: &Ledger, labels: &[usize], assignment: &mut Vec<usize>) -> Result<()> {
        self.reduction.expand(ledger.node(), labels, assignment)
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
