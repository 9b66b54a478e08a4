//! Searching the smaller model that presolve leaves, in place of the root.

use std::ops::ControlFlow;

use crate::base::{Cause, Cost, Error, Grow, Monitor, Options, Progress, Result};
use crate::bounder::Bounder;
use crate::relaxations::Call;
use crate::schedule::parameters::PRESOLVE_PARTS;
use crate::state::Reduced;
use crate::subsolvers::{Precedent, has_assignment_bound, is_too_spread};

/// Presolves the call's node, and has `solver` search what is left if that is much smaller. Breaks if the search has used
/// up its nodes. It can also leave the root open: presolve's doubles may be too coarse for its costs.
pub(super) fn solve(
    precedent: &mut Precedent,
    call: &mut Call<'_>,
    solver: fn(&mut Bounder, &mut dyn Monitor) -> Result<()>,
) -> Result<ControlFlow<()>> {
    call.open()?;
    // The members of an all-different constraint hardly ever go, and a smaller model would lose the assignment bound.
    if has_assignment_bound(&call.ledger) || is_too_spread(&call.ledger) {
        return Ok(ControlFlow::Continue(()));
    }
    call.enter(Cause::Exact);
    let (outer, account) = (&call.ledger, &call.shared.claims.account);
    let most_variables = outer.node().len() - outer.node().len().div_ceil(PRESOLVE_PARTS);
    let Some(reduced) = Reduced::of(outer, most_variables, account, &mut call.watch)? else {
        return Ok(ControlFlow::Continue(()));
    };
    let options = Options {
        time_limit: call.watch.time_left(),
        gap: Some(outer.gap().narrowed(outer.model())),
        target: call.options.target.map(|target| outer.model().sense().signed(target)),
        ..call.options.clone()
    };
    let mut inner = Bounder::on(outer.beside(&reduced.model)?, options, account);
    inner.ledger.set_cutoff(call.horizon());
    let last = precedent.inner.pop().unwrap_or_default();
    inner.tools.precedent = Precedent { is_repricing: precedent.is_repricing, ..last };
    call.enter(Cause::Branching);
    let nodes = call.watch.progress.nodes;
    let mut postsolve = Postsolve { call, nodes, reduced: &reduced, assignment: Vec::new(), error: None };
    let result = solver(&mut inner, &mut postsolve).and(postsolve.error.map_or(Ok(()), Err));
    let result = result.and(precedent.inner.try_push(std::mem::take(&mut inner.tools.precedent)));
    call.watch.progress.nodes = nodes + std::mem::take(&mut inner.shared.statistics.nodes);
    call.shared.statistics.add(&inner.statistics());
    call.ledger.record(reduced.proved(&inner.ledger));
    call.show(call.ledger.bound(), Cause::Exact);
    call.watch.poll();
    let is_spent = call.options.nodes.is_some_and(|most| call.watch.progress.nodes >= most.max(1));
    result.map(|()| if is_spent { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
}

/// Tells the host of the inner search's progress, in the host's own terms.
struct Postsolve<'a, 'c> {
    call: &'a mut Call<'c>,
    /// Those before the inner search.
    nodes: u64,
    reduced: &'a Reduced,
    assignment: Vec<usize>,
    error: Option<Error>,
}

impl Monitor for Postsolve<'_, '_> {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.call.watch.progress.nodes = self.nodes + progress.nodes;
        if self.call.watch.poll() || self.error.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn changed(&mut self, progress: &Progress) {
        self.call.watch.progress.nodes = self.nodes + progress.nodes;
        self.call.show(self.reduced.outer_bound(progress.bound), progress.cause);
    }

    fn improved(&mut self, _: Cost, labels: &[usize]) {
        match self.reduced.expand(&self.call.ledger, labels, &mut self.assignment) {
            Ok(()) => _ = self.call.ledger.offer(&self.assignment),
            Err(error) => self.error = Some(error),
        }
        self.call.show(Cost::LOWEST, Cause::Rounding);
    }
}
