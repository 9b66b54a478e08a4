//! Greedy diverse assignments. Each adds a row that keeps the later ones away from it.

use super::errand::{Errand, Teller};
use crate::base::{Grow, Result, copied};
use crate::model::{Relation, Row, Span, Term};
use crate::relaxations::Call;
use crate::state::Window;

/// True if the list is whole.
pub(super) fn list(
    window: Window,
    distance: usize,
    teller: &mut Teller<'_>,
    call: &mut Call<'_>,
) -> Result<bool> {
    let (mut cost, mut is_closed) = (call.ledger.cost(), call.ledger.is_closed());
    let (mut labels, mut terms) = (copied(call.ledger.best().unwrap_or_default())?, Vec::new());
    let mut errand = if is_closed && teller.left > 1 { Errand::new(call)? } else { None };
    while window.holds(cost) {
        let goes_on = teller.tell((cost, &labels), is_closed, call) && is_closed;
        let Some(errand) = errand.as_mut().filter(|_| goes_on) else { return Ok(teller.is_content()) };

        // The distance counts the host's variables, and `tell` has left their values with the recoding.
        let given = call.recoding.as_deref().map_or(&labels[..], |recoding| recoding.decoded());
        terms.clear();
        terms.make_room(given.len())?;
        terms.extend((0..).zip(given).map(|(variable, &label)| Term {
            variable,
            label: label as u32,
            coefficient: 1,
        }));
        let span = Span::new(Relation::AtMost, given.len() as i128 - distance as i128);
        let row = Row { terms: &terms, products: &[], span };
        errand.bounder.constrain(match call.recoding.as_deref_mut() {
            Some(recoding) => recoding.rewrite(row)?,
            None => row,
        })?;

        is_closed = errand.solve(window.cutoff(), call)?;
        cost = errand.bounder.ledger.cost();
        labels.assign(errand.bounder.ledger.best().unwrap_or_default())?;
    }
    Ok(is_closed)
}
