//! Searching the smaller model that presolve leaves, in place of the root.

use std::ops::ControlFlow;

use super::root::Root;
use crate::base::{Cause, Cost, Error, Monitor, Options, Progress, Result};
use crate::bounder::Bounder;
use crate::schedule::Opening;
use crate::state::Reduced;

/// Solves a bounder as `solve` does.
pub(super) type Solver = fn(&mut Bounder, &mut dyn Monitor) -> Result<()>;

/// Presolves the node of `lead`, which is at the root, and searches what is left if that is much smaller. It can leave
/// the root open: presolve's doubles may be too coarse for its costs.
pub(super) fn solve(lead: &mut Bounder, root: &mut Root<'_>, solver: Solver) -> Result<()> {
    let reduced = lead.call(&mut root.follower(), |_, call| {
        let size = call.open()?.then(|| Opening::presolved_size(&call.ledger)).flatten();
        call.enter(Cause::Exact);
        size.map_or(Ok(None), |size| {
            Reduced::of(&call.ledger, size, &call.shared.claims.account, &mut call.watch)
        })
    })?;
    let Some(reduced) = reduced.flatten() else { return Ok(()) };
    let outer = &root.owner.ledger;
    let (options, first_node) = (root.owner.options(), root.watch.progress.nodes);
    let options = Options {
        time_limit: root.watch.time_left(),
        nodes: options.nodes.map(|most| most.saturating_sub(first_node)),
        gap: Some(outer.gap().narrowed(outer.model())),
        target: options.target.map(|target| outer.model().sense().signed(target)),
        ..options.clone()
    };
    let mut inner = lead.beside(&reduced.model, options)?;
    inner.ledger.set_cutoff(outer.cutoff().min(outer.gap().enough(outer.cost())));
    let mut messenger =
        Messenger { root, lead, reduced: &reduced, first_node, assignment: Vec::new(), error: None };
    let result = solver(&mut inner, &mut messenger).and(messenger.error.map_or(Ok(()), Err));
    root.watch.progress.nodes = first_node + std::mem::take(&mut inner.shared.statistics.nodes);
    root.add_statistics(&inner);
    lead.ledger.record(reduced.proved(&inner.ledger));
    root.collect(lead);
    result
}

/// Tells the host of the inner search's progress, in the host's own terms.
struct Messenger<'a, 'r> {
    root: &'a mut Root<'r>,
    lead: &'a Bounder,
    reduced: &'a Reduced,
    first_node: u64,
    assignment: Vec<usize>,
    error: Option<Error>,
}

impl Monitor for Messenger<'_, '_> {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.root.watch.progress.nodes = self.first_node + progress.nodes;
        if self.root.watch.poll() || self.error.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn changed(&mut self, progress: &Progress) {
        self.root.watch.progress.nodes = self.first_node + progress.nodes;
        let bound = self.root.owner.model().sense().signed(self.reduced.outer_bound(progress.bound));
        self.root.show(bound, None, progress.cause);
    }

    fn improved(&mut self, _: Cost, labels: &[usize]) {
        match self.reduced.expand(&self.lead.ledger, labels, &mut self.assignment) {
            Ok(()) => _ = self.root.ledger().offer(&self.assignment),
            Err(error) => self.error = Some(error),
        }
        self.root.poll(Cause::Exact);
    }
}
