//! One call on a bounder, as the engines and the subsolvers see it.

use std::time::Duration;

use super::claims::Claims;
use super::hints::Hints;
use super::warm::Warm;
use crate::base::{Account, Cause, Cost, Options, Random, Relaxation, Result, Statistics, Watch};
use crate::certify::{Checker, Dual, Journal, Proved, Wanted};
use crate::kernel::Team;
use crate::presolve::Recoding;
use crate::state::{Exact, Ledger, Lent};

/// The set-up of taking in the bound of one value.
const VALUE_WORK: usize = 40;

/// What the engines share from one call to the next.
#[derive(Debug)]
pub(crate) struct Workspace {
    pub warm: Warm,
    pub hints: Hints,
    pub statistics: Statistics,
    pub random: Random,
    pub exact: Exact,
    pub claims: Claims,
    /// It has one while it works on a written proof.
    pub journal: Option<Journal>,
    checker: Checker,
}

impl Workspace {
    pub fn new(account: &Account, seed: u64) -> Self {
        Self {
            warm: Warm::default(),
            hints: Hints::default(),
            statistics: Statistics::default(),
            random: Random::new(seed),
            exact: Exact::default(),
            claims: Claims::new(account),
            journal: None,
            checker: Checker::default(),
        }
    }

    /// Gives back the memory of the checks and the exact methods, and every claim but that of the saved warm starts.
    pub fn release(&mut self) {
        (self.exact, self.checker) = Default::default();
        let mut claims = Claims::new(&self.claims.account);
        claims.warm.settle(self.claims.warm.bytes().max(self.warm.bytes()));
        self.claims = claims;
    }

    /// [`Workspace::release`] during a call, which keeps what that needs.
    pub fn release_optional(&mut self) {
        let work = std::mem::replace(&mut self.claims.work, self.claims.account.needed());
        self.release();
        self.claims.work = work;
    }

    /// Gives back what it holds for an engine beyond the LP, which has been dropped.
    pub fn release_engine(&mut self, engine: Cause) {
        self.checker = Checker::default();
        self.warm.release(engine);
        let Claims { links, matrices, factor, dnn, cycles, assignment, convex, .. } = &mut self.claims;
        match engine {
            Cause::Dnn => dnn.settle(0),
            Cause::Assignment => assignment.settle(0),
            Cause::Cycles => cycles.settle(0),
            Cause::Convex => convex.settle(0),
            _ => [links, matrices, factor].into_iter().for_each(|claim| claim.settle(0)),
        }
    }
}

pub(crate) struct Call<'a> {
    pub ledger: Lent<'a>,
    pub options: &'a Options,
    pub shared: &'a mut Workspace,
    pub watch: Watch<'a>,
    pub team: Team,
    /// The sweeps and the passes of the LP that it may still make.
    pub sweeps: u64,
    pub passes: u64,
    /// Whether only the cutoff matters, so that work stops once it is out of reach.
    pub decisive: bool,
    /// Whether a limit on sweeps or time cut a run short.
    pub limited: bool,
    /// How many were submitted, and the most that one has proved since this was last reset.
    pub duals: u64,
    pub proved: Cost,
    /// Whether it is a search. Only that tells the monitor of each assignment, in the terms of any `recoding`.
    pub is_searching: bool,
    pub recoding: Option<&'a mut Recoding>,
    /// Who is working, and since when.
    shift: (Cause, Duration),
    /// Who has worked, and whether the node is closed.
    called: [bool; Cause::LIST.len()],
    closed: bool,
}

impl<'a> Call<'a> {
    pub fn new(
        ledger: &'a mut Ledger,
        options: &'a Options,
        shared: &'a mut Workspace,
        watch: Watch<'a>,
    ) -> Self {
        let sweeps = options.sweeps.unwrap_or(u64::MAX);
        Self {
            decisive: ledger.cutoff() != Cost::FORBIDDEN,
            closed: ledger.is_closed(),
            ledger: Lent::new(ledger),
            options,
            shared,
            watch,
            team: Team::new(options.threads),
            sweeps,
            passes: sweeps,
            limited: false,
            duals: 0,
            proved: Cost::LOWEST,
            is_searching: false,
            recoding: None,
            shift: (Cause::Propagation, Duration::ZERO),
            called: [false; Cause::LIST.len()],
        }
    }

    /// A search bounds its root as far as that pays, also under a cutoff.
    pub fn begin_search(&mut self) {
        (self.is_searching, self.decisive) = (true, false);
    }

    /// Offers the assignment that was the best before the costs changed.
    pub fn recall_best(&mut self) -> Result<()> {
        self.ledger.offer_again().map(|()| self.show(self.ledger.bound(), Cause::Rounding))
    }

    /// Proves the bound from each table's least entry.
    pub fn bound_trivially(&mut self) -> Result<()> {
        self.enter(Cause::Propagation);
        self.submit(Dual::Zero, Wanted::Bound).map(drop)
    }

    /// Has `dual` checked, and records what it proves. Returns that bound on the node, with no rounding up.
    pub fn submit(&mut self, dual: Dual<'_>, wanted: Wanted) -> Result<Option<Cost>> {
        self.submit_and_read(dual, wanted, |_, _| Ok(()))
    }

    /// [`Call::submit`] for an engine that wants to see the proof.
    pub fn submit_and_read(
        &mut self,
        dual: Dual<'_>,
        wanted: Wanted,
        read: impl FnOnce(Proved<'_>, &mut Watch<'_>) -> Result<()>,
    ) -> Result<Option<Cost>> {
        self.duals += 1;
        let (Workspace { checker, journal, .. }, ledger) = (&mut *self.shared, &self.ledger);
        let checked = match journal {
            None => {
                checker.check(ledger, dual, wanted, &self.team, &mut self.watch)?.map(|proved| [proved; 2])
            }
            Some(journal) => {
                let goal = journal.goal;
                let is_live = |value| ledger.value_bound(value) < goal;
                checker.check_into(
                    (ledger, is_live),
                    (dual, wanted),
                    journal,
                    (&self.team, &mut self.watch),
                )?
            }
        };
        let Some([taken, proved]) = checked else { return Ok(None) };
        let bound = proved.bound();
        self.proved = self.proved.max(bound);
        let recorded = self.ledger.record_in_steps(taken, |values| self.watch.set_up(VALUE_WORK * values))?;
        debug_assert!(recorded, "the node is out of date");
        read(proved, &mut self.watch)?;
        self.report();
        Ok(Some(bound))
    }

    /// Takes the value of a relaxation of the node.
    pub fn estimate(&mut self, value: Cost) {
        let estimate = value.min(self.ledger.excluded());
        self.shared.hints.estimate = Some(estimate);
        self.watch.progress.estimate = self.ledger.model().sense().signed(estimate).to_f64();
    }

    /// Tells the monitor and the statistics of any gain in the ledger.
    pub fn report(&mut self) {
        self.show(self.ledger.bound(), self.shift.0);
    }

    /// [`Call::report`] for a proved `bound` that the ledger may not have yet. What the monitor hears never weakens.
    pub fn show(&mut self, bound: Cost, cause: Cause) {
        let (sense, cost) = (self.ledger.model().sense(), self.ledger.signed().1);
        let bound = sense.signed(bound.max(sense.signed(self.watch.progress.bound)));
        let is_new = self.is_searching && cost != self.watch.progress.cost;
        if let Some((cost, labels)) = cost.zip(self.ledger.best()).filter(|_| is_new) {
            self.recoding.iter_mut().for_each(|recoding| recoding.decode(labels));
            self.watch.monitor.improved(cost, self.recoding.as_deref().map_or(labels, Recoding::decoded));
        }
        if self.watch.report(bound, cost, cause) && !self.closed && self.ledger.is_closed() {
            self.closed = true;
            self.shared.statistics.engine_mut(cause).prunes += 1;
        }
    }

    /// From now on, time and gains count for `cause`.
    #[inline]
    pub fn enter(&mut self, cause: Cause) {
        if cause != self.shift.0 {
            self.end_shift(cause);
        }
        if !std::mem::replace(&mut self.called[cause as usize], true) {
            self.shared.statistics.engine_mut(cause).calls += 1;
        }
    }

    fn end_shift(&mut self, next: Cause) {
        let now = self.watch.own_time();
        let (cause, start) = std::mem::replace(&mut self.shift, (next, now));
        self.shared.statistics.engine_mut(cause).time += now.saturating_sub(start);
    }

    /// Builds the node of the values that are still of interest. False if there is nothing left to relax.
    pub fn open(&mut self) -> Result<bool> {
        self.enter(Cause::Propagation);
        self.ledger.narrow(self.horizon(), &mut self.watch)?;
        let node = self.ledger.node();
        if node.constant.is_finite() && node.len() == 0 {
            self.shared.hints.reset(self.ledger.model(), node);
        }
        self.report();
        Ok(self.ledger.has_choices() && !self.ledger.is_decided())
    }

    pub fn is_over(&self) -> bool {
        self.watch.stopped() || self.ledger.is_decided()
    }

    /// Whether it goes on, and the node has something to relax.
    pub fn is_open(&self) -> bool {
        !self.is_over() && self.ledger.has_choices()
    }

    pub fn is_auto(&self) -> bool {
        self.options.relaxation == Relaxation::Auto
    }

    /// Whether it is after the best bound that it can get by any means.
    pub fn is_free(&self) -> bool {
        self.is_searching || (self.is_auto() && !self.decisive)
    }

    /// Assignments from this cost up are of no interest. A named relaxation sees them all, unless there is a cutoff.
    pub fn horizon(&self) -> Cost {
        let cutoff = self.ledger.cutoff();
        if self.is_free() { cutoff.min(self.ledger.gap().enough(self.ledger.cost())) } else { cutoff }
    }

    /// The upper end of the gap.
    pub fn ceiling(&self) -> Cost {
        self.ledger.cost().min(self.ledger.cutoff())
    }

    /// The least bound that ends the call once it is rounded up.
    pub fn goal(&self) -> Cost {
        self.ledger.model().grid.threshold(self.ledger.goal())
    }

    /// The size of a relaxation's value, by which its gains are judged. An offset does not inflate it.
    pub fn size(&self, value: Cost) -> f64 {
        value.to_f64().abs().min(value.above(self.ledger.node().constant).abs())
    }

    /// How far above a table's least entry a cost can matter, when `gap` is left to close.
    pub fn reach(&self, gap: f64) -> f64 {
        /// Triangle inequalities never raise a capped entry again, so the cap is this many times the excess.
        const SAFE_REACH: f64 = 2.0;
        /// Lowering does, and starts from a cap of this many gaps. A strong bound leaves a gap far below the entries
        /// that good assignments use, so the cap is at least `TABLE_REACH` times a table's share of the excess.
        const GAP_REACH: f64 = 4.0;
        const TABLE_REACH: f64 = 16.0;

        let (model, node) = (self.ledger.model(), self.ledger.node());
        // No assignment of interest has this much in all its tables together.
        let excess = self.horizon().min(model.top).above(node.trivial_bound(model));
        if gap <= 0.0 || excess <= 0.0 {
            f64::INFINITY
        } else if model.shape.is_two_valued() {
            SAFE_REACH * excess
        } else {
            (GAP_REACH * gap).max(TABLE_REACH * excess / node.links.len().max(1) as f64)
        }
    }
}

impl Drop for Call<'_> {
    fn drop(&mut self) {
        self.end_shift(self.shift.0);
        self.shared.statistics.work += self.watch.effort();
    }
}
