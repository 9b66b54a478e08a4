//! The search behind a proof: depth first, for a goal that is known to hold.

use std::ops::ControlFlow;

use super::parts;
use crate::base::{Cause, Cost, Grow, Monitor, Options, Progress, Relaxation, Result, Statistics, copied};
use crate::bounder::Bounder;
use crate::certify::Journal;
use crate::exact::Event;
use crate::relaxations::Call;
use crate::schedule::parameters::DEPTH_FIRST_SETUPS;
use crate::schedule::{BackOff, Effort};
use crate::search::subtree::Subtree;
use crate::subsolvers::{Tools, delegate, eliminate, search_depth_first, start_depth_first};

/// Elimination at the root may take this many times the work that has found the bound.
const ELIMINATION_RATIO: u64 = 16;
/// The same for the search of an order, against the host's contractions.
const PLANNING_RATIO: u64 = 4;
/// A depth-first search is written out after this many nodes, or this much work.
const STRETCH: (u64, u64) = (256, 1_000_000);

/// What has become of a case.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Closed,
    Open,
    /// A limit has been met, or nothing more can be done.
    Abandoned,
}

/// Notes whether a monitor has stopped the work.
struct Lookout<'a> {
    monitor: &'a mut dyn Monitor,
    is_stopped: bool,
}

impl Monitor for Lookout<'_> {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.monitor.poll(progress).map_break(|()| self.is_stopped = true)
    }
}

pub(super) struct Prover<'a> {
    /// Its workspace has the journal.
    bounder: Bounder,
    lookout: Lookout<'a>,
    subtree: Subtree,
    best: Option<(Cost, &'a [usize])>,
    /// Whether the host has closed its node, and what all its calls have done.
    is_closed: bool,
    statistics: Statistics,
    nodes_left: u64,
    value_bounds: BackOff,
}

impl<'a> Prover<'a> {
    pub fn new(
        mut bounder: Bounder,
        journal: Journal,
        host: &'a Bounder,
        leader: Cause,
        monitor: &'a mut dyn Monitor,
    ) -> Self {
        bounder.shared.journal = Some(journal);
        bounder.tools.effort = Effort::new(Some(leader).filter(|&leader| leader != Cause::Lp));
        bounder.tools.effort.is_in_tree = true;
        Self {
            bounder,
            lookout: Lookout { monitor, is_stopped: false },
            subtree: Subtree::default(),
            best: host.best().map(|(_, labels)| (host.ledger.cost(), labels)),
            is_closed: host.ledger.is_closed(),
            statistics: host.shared.statistics,
            nodes_left: host.options().nodes.unwrap_or(u64::MAX),
            value_bounds: BackOff::default(),
        }
    }

    fn journal(&mut self) -> &mut Journal {
        self.bounder.shared.journal.as_mut().expect("a prover's bounder keeps its journal")
    }

    /// Writes the whole proof, and returns the bound that it holds.
    pub fn prove(&mut self, goal: Cost, domains: &[bool], is_ready: bool) -> Result<Cost> {
        let (model, best) = (self.bounder.ledger.model().clone(), self.best);
        let journal = self.journal();
        // No bound on real costs reaches a total exactly.
        let (tolerance, mut root_bound) = (journal.tolerance, journal.floor());
        journal.set_goal(&model, goal.plus((-tolerance).into()));
        best.iter().for_each(|best| journal.assign(best.1));
        let is_optimal = best.is_some_and(|best| best.0.above(goal) <= tolerance);
        self.subtree.plant(domains)?;
        let fate = if is_ready { self.search(is_optimal, &mut root_bound)? } else { Fate::Abandoned };
        let Bounder { shared, ledger, .. } = &mut self.bounder;
        let journal = shared.journal.as_mut().expect("a prover's bounder keeps its journal");
        if fate != Fate::Closed {
            if journal.holds_bounds && journal.bound < root_bound {
                journal.draft(ledger);
                journal.accept(root_bound, false);
            }
            journal.set_goal(&model, root_bound);
        }
        journal.end();
        Ok(journal.shown(if fate == Fate::Closed { goal } else { root_bound.min(goal) }))
    }

    /// Parts rest on the best assignment, whose values a bound can remove. So they are taken before any is.
    fn search(&mut self, is_optimal: bool, root_bound: &mut Cost) -> Result<Fate> {
        self.enter()?;
        let live =
            self.call(|_, call| call.open().and_then(|_| call.bound_trivially()))?.map(|()| self.keep_live());
        let has_parts = live.transpose()?.is_some() && is_optimal && self.nodes_left > 0;
        let found =
            has_parts.then(|| parts::find(self.bounder.model(), self.subtree.domains())).transpose()?;
        let parts = found.filter(|own| own.1 > 1);
        self.journal().removes_values = parts.is_none();
        self.bound_root()?;
        self.journal().removes_values = true;
        *root_bound = self.journal().bound.max(*root_bound);
        match (self.judge()?, parts) {
            (Fate::Open, _) if self.nodes_left == 0 => Ok(Fate::Abandoned),
            (Fate::Open, Some((parts, count))) => self.search_parts(&parts, count),
            (Fate::Open, None) => self.search_tree(true),
            (fate, _) => Ok(fate),
        }
    }

    /// Where the host's bound is that of a relaxation, or is all that may be proved, the relaxations get all that they need.
    fn bound_root(&mut self) -> Result<()> {
        if !self.is_closed || self.nodes_left == 0 {
            return self.relax();
        }
        let Statistics { work, contraction_work, .. } = self.statistics;
        self.bounder.run_with(&mut self.lookout)?;
        self.call(|tools, call| {
            if call.is_auto() && call.open()? {
                eliminate(tools, call, work.saturating_mul(ELIMINATION_RATIO))?;
            }
            let is_due = contraction_work > 0 && call.is_auto() && call.open()?;
            if is_due {
                delegate(tools, call, contraction_work.saturating_mul(PLANNING_RATIO))
            } else {
                Ok(())
            }
        })?;
        if !(self.journal().is_closed() || self.bounder.tools.effort.is_cheap) {
            self.bounder.sweep_with(0, &mut self.lookout)?;
        }
        Ok(())
    }

    /// Runs as if there were no cutoff, with the goal as a target.
    fn relax(&mut self) -> Result<()> {
        let (options, goal) = (self.bounder.options().clone(), self.journal().goal);
        let target = Some(self.bounder.model().sense().signed(goal));
        self.bounder.set_options(Options { target, ..options.clone() })?;
        self.bounder.ledger.set_cutoff(Cost::FORBIDDEN);
        self.best.iter().for_each(|best| _ = self.bounder.ledger.offer(best.1));
        self.bounder.run_with(&mut self.lookout)?;
        self.bounder.tools.effort.is_in_tree = true;
        self.bounder.ledger.set_cutoff(goal);
        self.bounder.ledger.forget_best();
        self.bounder.set_options(options)
    }

    fn search_parts(&mut self, parts: &[Option<usize>], count: usize) -> Result<Fate> {
        let (root, mut domains) = (copied(self.subtree.domains())?, Vec::new());
        let (shape, best) = (self.bounder.ledger.model().shape.clone(), self.best.unwrap_or_default().1);
        for part in 0..count {
            // Once the others are closed, the last is all that is left.
            if part + 1 < count {
                self.journal().part((0..parts.len()).filter(|&variable| parts[variable] == Some(part)));
            }
            domains.assign(&root)?;
            for variable in (0..parts.len()).filter(|&variable| parts[variable] != Some(part)) {
                domains[shape.values(variable)]
                    .iter_mut()
                    .enumerate()
                    .for_each(|(label, own)| *own = label == best[variable]);
            }
            self.subtree.plant(&domains)?;
            if self.search_tree(false)? == Fate::Abandoned {
                return Ok(Fate::Abandoned);
            }
        }
        Ok(Fate::Closed)
    }

    /// Closes the subtree, whose root may be bounded already.
    fn search_tree(&mut self, mut is_bounded: bool) -> Result<Fate> {
        loop {
            let start = self.bounder.shared.statistics.work;
            let fate = if std::mem::take(&mut is_bounded) { Fate::Open } else { self.bound_case()? };
            let fate = if fate == Fate::Open {
                self.divide(self.bounder.shared.statistics.work - start)?
            } else {
                fate
            };
            if fate == Fate::Abandoned
                || (fate == Fate::Closed && !self.subtree.backtrack(&mut self.bounder)?)
            {
                return Ok(fate);
            }
        }
    }

    fn call<T>(&mut self, work: impl FnOnce(&mut Tools, &mut Call<'_>) -> Result<T>) -> Result<Option<T>> {
        self.bounder.call(&mut self.lookout, work)
    }

    /// Moves the ledger to the present case. It inherits no bound, since a proof has only that of the root.
    fn enter(&mut self) -> Result<()> {
        let goal = self.journal().goal;
        let ledger = &mut self.bounder.ledger;
        ledger.set_domains(self.subtree.domains());
        ledger.lower_bound_to(Cost::LOWEST);
        ledger.forget_best();
        ledger.set_cutoff(goal);
        Ok(())
    }

    fn keep_live(&mut self) -> Result<usize> {
        self.subtree.keep(|value| self.bounder.ledger.is_live(value))
    }

    fn bound_case(&mut self) -> Result<Fate> {
        if self.nodes_left == 0 {
            return Ok(Fate::Abandoned);
        }
        self.nodes_left -= 1;
        self.enter()?;
        self.bounder.run_with(&mut self.lookout)?;
        let fate = self.judge()?;
        if fate != Fate::Open || !self.value_bounds.is_over() {
            return Ok(fate);
        }
        let before = self.keep_live()?;
        self.bounder.bound_values(&mut self.lookout)?;
        let is_useless = self.keep_live()? == before;
        self.value_bounds.restart(is_useless);
        self.judge()
    }

    /// Closes the case if the journal has the reason, or if a checker will find its optimum, which reaches any goal that holds.
    fn judge(&mut self) -> Result<Fate> {
        self.keep_live()?;
        let Bounder { shared, ledger, .. } = &mut self.bounder;
        let journal = shared.journal.as_mut().expect("a prover's bounder keeps its journal");
        let (shape, domains) = (&ledger.model().shape, self.subtree.domains());
        let is_settled = ledger.is_narrowed && !ledger.has_choices();
        if journal.bound < journal.goal {
            let is_empty =
                || (0..shape.variables()).any(|variable| !domains[shape.values(variable)].contains(&true));
            if !(is_settled || (ledger.bound() >= journal.goal && is_empty())) {
                let is_stuck = !ledger.is_narrowed || ledger.bound() >= journal.goal;
                return Ok(if is_stuck || self.lookout.is_stopped { Fate::Abandoned } else { Fate::Open });
            }
            journal.draft(ledger);
            journal.accept(journal.goal, false);
        }
        journal.close();
        Ok(Fate::Closed)
    }

    /// Searches an open case depth first if no relaxation pays there, or else splits it. Its bound has taken `work`.
    fn divide(&mut self, work: u64) -> Result<Fate> {
        let (tools, relaxation) = (&self.bounder.tools, self.bounder.options().relaxation);
        let Some((variable, label)) = self.bounder.shared.hints.branch(&self.bounder.ledger) else {
            return Ok(Fate::Open);
        };
        let labels = self.bounder.shared.hints.first_labels(&self.bounder.ledger, variable, label);
        let is_cheap =
            relaxation == Relaxation::Lp || (relaxation == Relaxation::Auto && tools.effort.is_cheap);
        if is_cheap
            && !tools.leans_on_rows()
            && let Some(fate) = self.descend(work)?
        {
            return Ok(fate);
        }
        self.journal().split(variable, labels.clone());
        let warm = self.subtree.save(&self.bounder)?;
        self.subtree.split(self.bounder.ledger.model(), (variable, labels), warm).map(|()| Fate::Open)
    }

    /// If the search does not end, the subtree moves to where it stands. `None` if that is where it began.
    fn descend(&mut self, bound_work: u64) -> Result<Option<Fate>> {
        let mut nodes_left = self.nodes_left;
        let event = self.call(|tools, call| {
            let start = call.watch.effort();
            if !(call.open()? && start_depth_first(tools, call, call.ledger.cutoff(), None)?) {
                return Ok(None);
            }
            let most = (call.watch.effort() - start + bound_work).saturating_mul(DEPTH_FIRST_SETUPS.0);
            loop {
                let before = call.shared.exact.nodes();
                let event = search_depth_first(call, STRETCH.0.min(nodes_left), STRETCH.1)?;
                nodes_left = nodes_left.saturating_sub(call.shared.exact.nodes() - before);
                if event != Event::Paused || nodes_left == 0 || call.watch.effort() - start >= most {
                    return Ok(Some(event));
                }
            }
        })?;
        self.nodes_left = nodes_left;
        let Some(event) = event.flatten() else { return Ok(None) };
        self.bounder.shared.exact.remember()?;
        if event == Event::Exhausted {
            return Ok(Some(Fate::Closed));
        }
        let (warm, Bounder { ledger, shared, .. }) = (self.subtree.save(&self.bounder)?, &self.bounder);
        self.subtree
            .follow(ledger.model(), shared.exact.turns(ledger), warm)
            .map(|has_moved| has_moved.then_some(Fate::Open))
    }
}
