//! Exact search. It chooses where to branch; the proof is kept by a [`Cover`](crate::state::Cover).

mod errands;
mod frontier;
mod parts;
mod reduced;
mod root;
mod saved;
mod shared;
mod sprint;
mod survey;
mod tree;
mod worker;

use self::errands::Errands;
use self::root::Root;
use self::shared::Tolerance;
use self::survey::Late;
use self::tree::{Host, News};
use crate::base::{Cause, Error, Monitor, Options, Relaxation, Result, Unwatched};
use crate::bounder::Bounder;
use crate::kernel::Team;
use crate::node::Footprint;
use crate::schedule::{Errand, Opening, Schedule, SurveyPlan};
use crate::state::{Ending, Ledger, Outcome, Parts};

impl Bounder {
    /// Searches the node for its best assignment, or with a cutoff for one that is better than that.
    ///
    /// It ends `Optimal`, `Infeasible`, `Pruned` (nothing is better than the cutoff), `Target` or `Limit`.
    /// In every case [`Bounder::bound`] and [`Bounder::best`] then hold what was proved and found.
    pub fn solve(&mut self) -> Result<Outcome> {
        self.solve_with(&mut Unwatched)
    }

    /// [`Bounder::solve`] under a monitor.
    pub fn solve_with(&mut self, monitor: &mut dyn Monitor) -> Result<Outcome> {
        let monitor = &mut self.metered(monitor);
        let mut root = Root::new(self, monitor);
        let result = root.owner.catch_up(&mut root.watch).and_then(|()| search(&mut root));
        let result = root.owner.conclude(result);
        if result == Ok(None) {
            root.poll(Cause::Propagation);
        }
        root.owner.shared.statistics.nodes += root.watch.progress.nodes;
        result.map(|_| self.ledger.outcome(Ending::Searched))
    }
}

/// A bounder that holds more than one part in this many of the memory limit gives that back before it searches.
const KEPT_PARTS: usize = 4;

fn search(root: &mut Root<'_>) -> Result<()> {
    if root.owner.account().claimed() > root.owner.options().memory_limit / KEPT_PARTS {
        root.owner.release();
    }
    let mut lead = root.owner.worker(root.inner_options())?.ok_or(Error::HALT)?;
    let mut search = Search { root, survey: None, errands: None, work: 0, most_work: u64::MAX };
    let result = search.run(&mut lead);
    search.errands.into_iter().for_each(|errands| root.add_statistics(&errands.bounder));
    root.add_statistics(&lead);
    result
}

/// One call of `solve`.
struct Search<'a, 'r> {
    root: &'a mut Root<'r>,
    /// Until it has been taken.
    survey: Option<Late>,
    errands: Option<Errands>,
    /// Of the trees, and that at which the present one ends.
    work: u64,
    most_work: u64,
}

impl Search<'_, '_> {
    /// Searches the root with `lead`, which is a copy of its bounder.
    fn run(&mut self, lead: &mut Bounder) -> Result<()> {
        let parts = Parts::of(&self.root.owner.ledger, &mut self.root.watch)?;
        let plan = SurveyPlan::new(self.root.owner.ledger.model(), &parts, self.root.owner.options());
        let opening = Opening::new(self.root.owner.ledger.model(), &parts, self.root.owner.options());
        let team = Team::new(self.root.owner.options().threads);
        self.survey = Late::new(plan, self.root)?;
        let has_late = self.survey.is_some();
        self.root.ledger().record(parts.trivial_bound());
        // Until here, their node has had the room that `lead` has yet to use.
        let (mut claim, bytes) = (lead.account().needed(), Footprint::of(lead.ledger.model()).node_bytes());
        let parts = Some(parts).filter(|parts| parts.len() > 1 && claim.cover(bytes));
        let stopped = self.root.poll(Cause::Propagation) || self.open(opening, lead, &team)?;
        if plan.is_first && !stopped {
            let gave_way = (self.survey.is_some() || !has_late) && survey::take_first(lead, plan, self.root)?;
            self.survey.take_if(|_| !gave_way);
            self.survey.iter_mut().for_each(|late| late.plan.postpone(lead.shared.statistics.work));
            self.root.watch.progress.nodes += 1;
        } else if (stopped && self.root.ledger().best().is_none()) || (!stopped && parts.is_some()) {
            survey::round(lead, Some(SurveyPlan::FIRST_ROUNDINGS), self.root)?;
        }
        if self.root.poll(Cause::Propagation) || stopped {
            return Ok(());
        }
        if let Some(parts) = parts
            && parts::solve(&parts, lead, &team, self)?.is_break()
        {
            return Ok(());
        }
        self.search_whole(lead, &team)
    }

    fn search_whole(&mut self, lead: &mut Bounder, team: &Team) -> Result<()> {
        let tolerance = Tolerance::Relative(self.root.ledger().gap());
        tree::solve(lead, team, tolerance, self).map(drop)
    }

    /// The cheap methods: on a structured node the LP, then presolve on any, and then on the former a short tree of
    /// sprints. True if the call must stop.
    fn open(&mut self, opening: Option<Opening>, lead: &mut Bounder, team: &Team) -> Result<bool> {
        if opening.is_some() {
            lead.call(&mut self.root.follower(), Schedule::open)?;
            if self.root.collect(lead) {
                return Ok(true);
            }
        }
        reduced::solve(lead, self.root, |inner, monitor| inner.solve_with(monitor).map(drop))?;
        let is_over =
            self.root.collect(lead) || (self.root.watch.progress.nodes > 0 && self.nodes_left() == 0);
        let Some(Opening { improvement, tree }) = opening.filter(|_| !is_over) else { return Ok(is_over) };
        self.errands = Errands::new(lead)?;
        if let Some(errands) = &mut self.errands
            && errands.run(Errand::Improve(improvement), self.root)?
        {
            return Ok(true);
        }
        if tree > 0
            && let Some(mut sprinter) =
                lead.worker(Options { relaxation: Relaxation::Lp, ..lead.options().clone() })?
        {
            self.most_work = tree;
            let result = self.search_whole(&mut sprinter, team);
            self.most_work = u64::MAX;
            self.root.add_statistics(&sprinter);
            result?;
        }
        self.root.ledger().best().map(|best| lead.ledger.offer(best));
        Ok(self.root.poll(Cause::Branching))
    }
}

impl Host for Search<'_, '_> {
    fn ledger(&mut self) -> &mut Ledger {
        self.root.ledger()
    }

    fn progressed(&mut self, news: News) -> Result<bool> {
        self.root.watch.progress.nodes += news.nodes;
        self.work += news.work;
        if self.root.poll(news.prover) || self.work >= self.most_work {
            return Ok(true);
        }
        if let Some(errands) = &mut self.errands
            && errands.run_due(self.work, self.root)?
        {
            return Ok(true);
        }
        match self.survey.take_if(|late| late.plan.is_due(self.work, &self.root.watch)) {
            Some(late) => late.take(self.root).map(|()| self.root.poll(news.prover)),
            None => Ok(false),
        }
    }

    fn nodes_left(&self) -> u64 {
        self.root
            .owner
            .options()
            .nodes
            .map_or(u64::MAX, |most| most.saturating_sub(self.root.watch.progress.nodes))
    }
}
