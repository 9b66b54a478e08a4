//! Exact search. It chooses where to branch; the proof is kept by a [`Cover`](crate::certify::Cover).

mod frontier;
mod parts;
mod root;
mod shared;
mod survey;
mod tree;
mod worker;

use self::root::Root;
use self::shared::Tolerance;
use self::survey::Late;
use self::tree::{Host, News};
use crate::base::{Cause, Monitor, Result, Unwatched};
use crate::bounder::Bounder;
use crate::certify::{Ending, Ledger, Outcome, Parts};
use crate::kernel::Team;
use crate::schedule::SurveyPlan;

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
        self.catch_up()?;
        let mut root = Root::new(self, monitor);
        let mut lead = root.owner.fork(root.inner_options())?;
        let result = Search { root: &mut root, survey: None, work: 0 }.run(&mut lead);
        root.add_statistics(&lead);
        root.owner.shared.statistics.nodes += root.watch.progress.nodes;
        self.decode_best();
        result.map(|()| self.ledger.outcome(Ending::Searched))
    }
}

/// One call of `solve`.
struct Search<'a, 'r> {
    root: &'a mut Root<'r>,
    /// Until it has been taken.
    survey: Option<Late>,
    /// Of the trees.
    work: u64,
}

impl Search<'_, '_> {
    /// Searches the root with `lead`, which is a copy of its bounder.
    fn run(&mut self, lead: &mut Bounder) -> Result<()> {
        let parts = Parts::of(self.root.ledger())?;
        let plan = SurveyPlan::new(self.root.owner.ledger.model(), &parts, self.root.owner.options());
        self.survey = Some(Late::new(plan, self.root)?);
        self.root.ledger().record(parts.trivial_bound());
        let stopped = self.root.poll(Cause::Propagation);
        if plan.is_first && !stopped {
            let gave_way = survey::take_first(lead, plan, self.root)?;
            self.survey.take_if(|_| !gave_way);
            self.survey.iter_mut().for_each(|late| late.plan.postpone(lead.shared.statistics.work));
            self.root.watch.progress.nodes += 1;
        } else if stopped || parts.len() > 1 {
            survey::round(lead, Some(SurveyPlan::FIRST_ROUNDINGS), self.root)?;
        }
        if self.root.poll(Cause::Propagation) {
            return Ok(());
        }
        let team = Team::new(self.root.owner.options().threads);
        if parts::solve(&parts, lead, &team, self)?.is_break() {
            return Ok(());
        }
        let tolerance = Tolerance::Relative(self.root.ledger().gap());
        tree::solve(lead, &team, tolerance, self).map(drop)
    }
}

impl Host for Search<'_, '_> {
    fn ledger(&mut self) -> &mut Ledger {
        self.root.ledger()
    }

    fn progressed(&mut self, news: News) -> Result<bool> {
        self.root.watch.progress.nodes += news.nodes;
        self.work += news.work;
        if self.root.poll(news.prover) {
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
