//! What the work past the optimum shares: a bounder of its own, and the way to the host.

use std::ops::ControlFlow;

use crate::base::{Cause, Cost, Monitor, Options, Progress, Result};
use crate::bounder::Bounder;
use crate::presolve::Recoding;
use crate::relaxations::Call;

/// A bounder on the call's node, whose work and nodes count for the call. The host hears nothing of its bounds.
pub(super) struct Errand {
    pub bounder: Bounder,
}

impl Errand {
    /// `None` if the call must stop, or there is no room.
    pub fn new(call: &mut Call<'_>) -> Result<Option<Self>> {
        if is_spent(call) {
            return Ok(None);
        }
        call.enter(Cause::Branching);
        let options = Options { time_limit: None, ..call.options.clone() };
        let bounder = Bounder::worker(&call.ledger, options, call.shared, true)?;
        call.shared.statistics.fallbacks += u64::from(bounder.is_none());
        Ok(bounder.map(|bounder| Self { bounder }))
    }

    /// Has the bounder do some `work`, under the call's limits.
    pub fn run<T>(
        &mut self,
        call: &mut Call<'_>,
        work: impl FnOnce(&mut Bounder, &mut dyn Monitor) -> Result<T>,
    ) -> Result<T> {
        let monitor = &mut |_: &Progress| {
            if call.watch.poll() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let result = work(&mut self.bounder, monitor);
        let mut statistics = std::mem::take(&mut self.bounder.shared.statistics);
        call.watch.progress.nodes += std::mem::take(&mut statistics.nodes);
        call.watch.spend(statistics.work as usize);
        call.shared.statistics.add(&statistics);
        result
    }

    /// Searches the bounder's node below `cutoff`. True if that closes it.
    pub fn solve(&mut self, cutoff: Cost, call: &mut Call<'_>) -> Result<bool> {
        let nodes = call.options.nodes.map(|most| most.saturating_sub(call.watch.progress.nodes));
        self.bounder.set_options(Options { nodes, ..self.bounder.options().clone() })?;
        self.bounder.ledger.set_cutoff(cutoff);
        if !is_spent(call) {
            self.run(call, |bounder, monitor| bounder.solve_with(monitor))?;
        }
        Ok(self.bounder.ledger.is_closed())
    }
}

/// Whether the call must stop, or has had all its nodes.
pub(super) fn is_spent(call: &Call<'_>) -> bool {
    call.watch.stopped() || call.options.nodes.is_some_and(|most| call.watch.progress.nodes >= most.max(1))
}

/// It is told a total, an assignment, and whether that is proved to come next.
pub(super) type Listener<'a> = &'a mut dyn FnMut(Cost, &[usize], bool) -> ControlFlow<()>;

/// Tells the host of a list, in its own terms.
pub(super) struct Teller<'a> {
    listener: Listener<'a>,
    /// How many more it wants.
    pub left: u64,
    /// Whether it has been told of any that is not proved.
    has_doubt: bool,
}

impl<'a> Teller<'a> {
    pub fn new(listener: Listener<'a>, count: u64) -> Self {
        Self { listener, left: count, has_doubt: false }
    }

    /// False if the host wants no more.
    pub fn tell(&mut self, (cost, labels): (Cost, &[usize]), is_proved: bool, call: &mut Call<'_>) -> bool {
        call.recoding.iter_mut().for_each(|recoding| recoding.decode(labels));
        let assignment = call.recoding.as_deref().map_or(labels, Recoding::decoded);
        self.has_doubt |= !is_proved;
        self.left -= 1;
        (self.listener)(call.ledger.model().sense().signed(cost), assignment, !self.has_doubt).is_continue()
            && self.left > 0
    }

    /// Whether the host has had all that it asked for, with proof.
    pub fn is_content(&self) -> bool {
        self.left == 0 && !self.has_doubt
    }
}
