//! Exact search: presolve, components, and one loop over the subsolvers.

mod components;
mod diverse;
mod errand;
mod frontier;
mod listing;
mod many;
mod marginals;
mod presolve;
mod proof;
mod saved;
mod subtree;
mod tree;
mod tree_search;
mod worker;

pub use self::many::{Selection, Solution};
use self::tree_search::TreeSearch;
use crate::base::{Monitor, Result, Unwatched};
use crate::bounder::Bounder;
use crate::exact::{Contraction, Cores, Packing};
use crate::relaxations::Call;
use crate::schedule::parameters::HEAD_START;
use crate::state::{Ending, Outcome};
use crate::subsolvers::{
    Attempts, Closer, Elimination, Expansions, LocalSearch, Neighbourhoods, RootBounding, Subsolver, Tools,
    find_communities, share_work, work_alone,
};

/// A bounder that holds more than one part in this many of the memory limit gives that back before it searches.
const KEPT_PARTS: usize = 4;
/// A limit on nodes is meant for those that get every relaxation. So until the root is bounded, the tree may use only one
/// part in this many of it.
const EARLY_PARTS: u64 = 16;

impl Bounder {
    /// Searches the node for its best assignment, or with a cutoff for one that is better than that.
    ///
    /// It ends `Optimal`, `Infeasible`, `Pruned` (nothing is better than the cutoff), `Target` or `Limit`.
    /// In every case [`Bounder::bound`] and [`Bounder::best`] then hold what was proved and found.
    ///
    /// After a change of costs it starts from the last search's assignment, method and tree.
    pub fn solve(&mut self) -> Result<Outcome> {
        self.solve_with(&mut Unwatched)
    }

    /// [`Bounder::solve`] under a monitor.
    pub fn solve_with(&mut self, monitor: &mut dyn Monitor) -> Result<Outcome> {
        self.as_one_node(|this| this.solve_and(monitor, |_, _| Ok(())))?;
        Ok(self.ledger.outcome(Ending::Searched))
    }

    /// Searches the node, and then does the `rest` in the same call. `None` if the call ends in its set-up.
    fn solve_and<T>(
        &mut self,
        monitor: &mut dyn Monitor,
        rest: impl FnOnce(&mut Tools, &mut Call<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.account().claimed() > self.options().memory_limit / KEPT_PARTS {
            self.release();
        }
        let begin = |call: &mut Call<'_>| {
            call.begin_search();
            call.recall_best()?;
            find_communities(call)
        };
        self.call_after(monitor, begin, |tools, call| {
            let result = search(tools, call).and_then(|()| rest(tools, call));
            call.shared.statistics.nodes += call.watch.progress.nodes;
            call.shared.hints.estimate = None;
            result
        })
    }
}

fn search(tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
    // A first assignment comes before all else, so that even a search that is stopped at once has one.
    if tools.open(call)? && call.options.roundings != Some(0) {
        LocalSearch::default().step(tools, call, 0)?;
    }
    call.bound_trivially()?;

    tools.precedent.has_searched = true;
    let is_due = tools.precedent.is_repricing && call.options.nodes.is_none();
    if let Some(closer) = tools.precedent.closer.take().filter(|_| is_due && call.is_open()) {
        run_subsolvers(Some(closer), tools, call)?;
    }

    if call.is_open() && call.is_auto() {
        tools.expand_briefly(call)?;
        tools.run_brief_lp(call)?;
    }
    let solve = |smaller: &mut Bounder, monitor: &mut dyn Monitor| smaller.solve_with(monitor).map(drop);
    if (call.is_open() && presolve::solve(&mut tools.precedent, call, solve)?.is_break()) || call.is_over() {
        return Ok(());
    }
    run_subsolvers(None, tools, call)
}

/// Shares the work among them all, or else gives the `favourite` a head start.
fn run_subsolvers(favourite: Option<Closer>, tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
    let parts = components::find(call)?;
    let [lp, convex, low_rank, cycles, dnn, assignment] = &mut RootBounding::all(tools, call);
    let depth_first = &mut TreeSearch::depth_first(tools, call)?;
    let best_first = &mut TreeSearch::best_first(parts.as_ref().map(|found| &found.0), call)?;
    let (elimination, local_search, neighbourhoods) =
        (&mut Elimination::default(), &mut LocalSearch::default(), &mut Neighbourhoods::default());
    let (cores, packing) = (&mut Attempts::<Cores>::new(), &mut Attempts::<Packing>::new());
    let late_cores = &mut Attempts::<Cores>::after_lp();
    let contraction = &mut Attempts::<Contraction>::new();
    let expansions = &mut Expansions::default();
    best_first.outline = tools.precedent.outline.take().filter(|_| favourite.is_some());
    let (most_nodes, mut raiser) = (call.options.nodes.unwrap_or(u64::MAX), None);
    let stages = [most_nodes / EARLY_PARTS, most_nodes];
    let result = stages[usize::from(favourite.is_some())..].iter().try_for_each(|&most_nodes| {
        best_first.most_nodes = most_nodes;
        let all: [&mut dyn Subsolver; _] = [
            best_first,
            lp,
            convex,
            low_rank,
            cycles,
            dnn,
            assignment,
            elimination,
            contraction,
            cores,
            late_cores,
            packing,
            depth_first,
            local_search,
            neighbourhoods,
            expansions,
        ];
        let Some(Closer { place, leader, work }) = favourite else {
            return share_work(all, tools, call).map(|last| raiser = last.or(raiser));
        };
        (tools.root.leader, raiser) = (leader, Some(place));
        work_alone(all[place], work.saturating_mul(HEAD_START), tools, call)
    });
    result.and(best_first.finish(call)).and(depth_first.finish(call))?;
    if let Some(place) = raiser.filter(|_| call.ledger.is_closed()) {
        let work = call.watch.effort().max(favourite.map_or(0, |last| last.work));
        tools.precedent.closer = Some(Closer { place, leader: tools.root.leader, work });
        // Only the first of the subsolvers follows an outline.
        tools.precedent.outline = best_first.outline.take().filter(|_| place == 0);
        if tools.precedent.is_repricing {
            tools.save(call)?;
        }
    }
    Ok(())
}
