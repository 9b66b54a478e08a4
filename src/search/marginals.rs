//! Min-marginals: all at once by elimination, or else by a search for each value.

use super::errand::{Errand, is_spent};
use crate::base::{Cause, Cost, Result, copied, filled};
use crate::relaxations::Call;
use crate::state::Lister;
use crate::subsolvers::{claim_buckets, claim_lister};

/// However quick the optimum was, the search for one value is taken to need this much work.
const LEAST_SEARCH_WORK: u64 = 100_000;

/// Raises the `bounds` on the values of a node that has been searched. True if they are then exact.
pub(super) fn find(bounds: &mut [Cost], call: &mut Call<'_>) -> Result<bool> {
    let cutoff = call.ledger.cutoff();
    if call.ledger.bound() >= cutoff || !call.ledger.is_closed() {
        return Ok(call.ledger.is_closed());
    }
    if eliminate(bounds, call)? {
        return Ok(true);
    }
    let Some(mut errand) = Errand::new(call)? else { return Ok(false) };
    let (model, gap) = (call.ledger.model().clone(), call.ledger.gap());
    let (mut costs, mut start) =
        (filled(model.values(), Cost::FORBIDDEN)?, copied(call.ledger.best().unwrap_or_default())?);
    let meet = |costs: &mut [Cost], cost: Cost, labels: &[usize]| {
        let values = labels.iter().enumerate().map(|(variable, label)| model.shape.start(variable) + label);
        values.for_each(|value| costs[value] = costs[value].min(cost));
    };
    meet(&mut costs, call.ledger.cost(), &start);
    for variable in 0..model.variables() {
        for (label, value) in model.shape.values(variable).enumerate() {
            let cutoff = cutoff.min(gap.enough(costs[value]));
            if bounds[value].max(call.ledger.value_bound(value)) >= cutoff {
                continue;
            }
            errand.bounder.push()?;
            errand.bounder.ledger.restrict(variable, |other| other == label);
            let optimal = std::mem::replace(&mut start[variable], label);
            errand.bounder.ledger.offer(&start);
            start[variable] = optimal;
            let is_closed = errand.solve(cutoff, call)?;
            let ledger = &errand.bounder.ledger;
            bounds[value] = bounds[value].max(ledger.bound());
            meet(&mut costs, ledger.cost(), ledger.best().unwrap_or_default());
            errand.bounder.pop()?;
            if !is_closed {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// Takes no more work than the searches would. True if it leaves the bounds exact.
fn eliminate(bounds: &mut [Cost], call: &mut Call<'_>) -> Result<bool> {
    if is_spent(call) {
        return Ok(false);
    }
    call.enter(Cause::Exact);
    let (mut lister, mut claim) = (Lister::beside(&call.ledger)?, call.shared.claims.account.optional());
    let most_work = call.watch.effort().max(LEAST_SEARCH_WORK).saturating_mul(bounds.len() as u64);
    if claim_lister(&mut lister, call.ledger.domains(), call.options, &mut claim, &mut call.watch)?.is_none()
    {
        return Ok(false);
    }
    let mut tables = call.shared.claims.account.optional();
    let limits = (most_work, claim_buckets(call.options, &mut tables));
    let is_exact = lister.eliminate(call.ledger.cutoff(), limits, &mut call.watch)?;
    bounds.iter_mut().enumerate().for_each(|(value, bound)| *bound = lister.ledger().value_bound(value));
    Ok(is_exact)
}
