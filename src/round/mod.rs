//! Good assignments: rounding a relaxation, then the local search that suits the node's rows.

mod anneal;
mod chains;
mod communities;
mod couplings;
mod expansion;
mod factors;
mod greedy;
mod guide;
mod matching;
mod moves;
mod multipliers;
mod neighbourhoods;
mod products;
mod replicas;
mod spins;
mod swaps;
mod tabu;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod unconstrained_tests;
mod violations;
mod walk;

pub(crate) use self::communities::Communities;
pub(crate) use self::couplings::Couplings;
pub(crate) use self::expansion::Expansion;
pub(crate) use self::guide::Guide;
pub(crate) use self::moves::Terrain;
pub(crate) use self::neighbourhoods::Neighbourhoods;
use self::replicas::Replicas;
use self::walk::{Best, Walk};
use crate::base::{Grow, Random, Result, Watch};
use crate::node::{Messages, Node};

/// In a rounding, a forbidden pair outweighs any difference between vectors or weights, which are at most 1.
const FORBIDDEN_SCORE: f64 = 1e3;
/// After a stop, a rounding still looks for a feasible assignment for this much work, about a millisecond.
const GRACE: u64 = 1_000_000;
/// Under rows, the repair of a rounding and its descent may take this many times the work of making it.
const REPAIR: u64 = 16;
const DESCENT: u64 = 4;
/// Their greedy parts end by themselves, so this only cuts off the rare one that makes many small changes.
const GREEDY: u64 = 256;
/// One run in this many is by the method of multipliers, as is each that follows a gain by it.
const MULTIPLIER_TURNS: usize = 5;
/// A run of local search is as long as this many roundings, so that its restart is a small part of it.
const SHORTEST_RUN: u64 = 4;
/// Or it takes one part in this many of the runs before it: without rows, and under them, where restarts gain more.
const RUN_PARTS: (u64, u64) = (2, 8);
/// Successive runs under general rows start with these shares of the variables drawn afresh.
const KICKS: [f32; 4] = [0.0, 1.0, 0.0, 0.25];
/// The tables are copied for a search with this much work for each entry of the copy, if they fill one part in
/// `FILLED_PARTS` of it. Sparser ones are as quick to read where they are.
const WORK_PER_ENTRY: u64 = 8;
const FILLED_PARTS: usize = 64;

/// What a caller lends to a search.
pub(crate) type Site<'a, 'w> = (Terrain<'a>, &'a mut Random, &'a mut Watch<'w>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Rows {
    #[default]
    None,
    Matching,
    General,
}

/// Keeps the best of the assignments that it makes for one node, judged in floating point.
#[derive(Debug, Default)]
pub(crate) struct Rounder {
    /// The work and the number of the runs so far, which set the next one's length and start.
    runs: (u64, usize),
    rows: Rows,
    moves: moves::Moves,
    violations: violations::Violations,
    best: Best,
    /// The best cost at the last [`Rounder::write_best`].
    written: f64,
    swapper: swaps::Swapper,
    tabu: tabu::Tabu,
    greedy: greedy::Greedy,
    multipliers: multipliers::Multipliers,
    /// Whether the last run was by multipliers, and found the best assignment.
    multipliers_lead: bool,
    annealer: anneal::Annealer,
    replicas: Replicas,
    draw: guide::Draw,
    scores: Vec<f64>,
    /// The work of the last rounding, and whether no run has followed it.
    rounding_work: u64,
    is_fresh: bool,
}

impl Rounder {
    /// The copy of the tables stays if the node `is_same`. With rows or factors, the terrain must have no couplings.
    pub fn load(&mut self, (terrain, _, watch): Site<'_, '_>, is_same: bool) -> Result<()> {
        let Terrain { model, node, .. } = terrain;
        (self.best.cost, self.written) = (f64::INFINITY, f64::INFINITY);
        (self.draw.count, self.rows) = (0, Rows::None);
        if !is_same {
            self.moves.matrix.clear();
            self.replicas.reset(false);
        }
        self.violations.unload();
        self.best.choices.try_resize(node.len(), 0)?;
        self.scores.try_resize(node.largest_domain(), 0.0)?;
        self.moves.load(terrain, watch)?;
        // Implied rows only repeat forbidden pairs, so they count only if they make a matching problem.
        let has_conflicts = || node.links.iter().any(|link| model.pairs.table(link.edge).forbids());
        let is_pairwise = node.factors.is_empty();
        if !node.rows.is_empty()
            && is_pairwise
            && self.swapper.matching.load(node, &self.moves.owners, watch)?
        {
            self.rows = Rows::Matching;
            self.swapper.load(node, watch)?;
        } else if (model.is_recoded || !model.rows.is_empty()) && (!node.rows.is_empty() || has_conflicts()) {
            (self.rows, self.moves.forbidden) = (Rows::General, 0.0);
            self.violations.load(terrain, watch)?;
            self.greedy.load(node.len()).and(self.multipliers.load(node.rows.len()))?;
        } else {
            return Ok(());
        }
        self.tabu.until.refill(node.labels.len(), 0)
    }

    /// Makes one assignment, repairs it if that is quick, and descends from it.
    pub fn round(&mut self, (terrain, random, watch): Site<'_, '_>, guide: Guide<'_>) -> Result<()> {
        self.draw.renew(guide, random)?;
        let start = watch.work();
        let Self { moves, violations, best, tabu, swapper, greedy, .. } = self;
        let walk = &mut Walk { terrain, moves, violations, best, random, watch, grace: 0 };
        walk.clear();
        let messages = if let Guide::Messages(messages) = guide { messages } else { Messages::NONE };
        walk.moves.factors.look_ahead(terrain.node, messages, walk.watch)?;
        for (variable, values) in terrain.node.blocks().enumerate() {
            let (scores, before) = (&mut self.scores[..values.len()], walk.watch.work());
            walk.watch.spend(walk.moves.factors.write_prospects(
                terrain.node,
                variable,
                walk.moves.penalty,
                scores,
            ));
            for (score, value) in scores.iter_mut().zip(values.clone()) {
                let (clashes, penalty) = (walk.violations.clashes.get(value), walk.moves.penalty);
                let field =
                    *score + walk.moves.field(value) + clashes.map_or(0.0, |clashes| clashes * penalty);
                *score = if guide.is_random() { FORBIDDEN_SCORE * (field / penalty).trunc() } else { field };
            }
            self.draw.add_scores(walk, guide, variable, scores);
            let lesser = |best, index| if scores[index] < scores[best] { index } else { best };
            match self.rows {
                Rows::Matching => swapper.matching.scores[values.clone()].copy_from_slice(scores),
                _ => _ = walk.take(values.start + (1..scores.len()).fold(0, lesser)),
            }
            walk.watch.set_up((walk.watch.work() - before) as usize)?;
            walk.watch.spend_on_set_up(5 * values.len())?;
        }
        walk.grace = walk.watch.work() + GRACE;
        let is_whole = self.rows != Rows::Matching || swapper.start(walk);
        let work = walk.watch.work() - start;
        if self.rows == Rows::General {
            greedy.mend(walk, walk.watch.work() + GREEDY * work);
            tabu.search(walk, true, walk.watch.work() + REPAIR * work);
        }
        walk.grace = 0;
        match self.rows {
            _ if !(is_whole && walk.is_feasible()) => {}
            Rows::None => anneal::descend(walk),
            Rows::Matching => swapper.run(walk, tabu, 1, walk.watch.work() + REPAIR * work),
            Rows::General => {
                greedy.fill(walk, walk.watch.work() + GREEDY * work);
                chains::descend(walk, walk.watch.work() + DESCENT * work);
            }
        }
        (self.rounding_work, self.is_fresh) = (watch.work() - start, true);
        Ok(())
    }

    /// The local search that a rounding is worth: that of ten. Those of a sparse model are cheap, yet its search needs
    /// longer as it grows, and far longer under rows.
    pub fn worth(&self) -> u64 {
        let (variables, values) = (self.moves.choices.len() as u64, self.moves.owners.len() as u64);
        let least = if self.rows == Rows::None { variables.pow(2) } else { values.saturating_pow(3) / 10 };
        self.rounding_work.max(least).saturating_mul(10)
    }

    /// The size of a copy of the tables, if one would pay within `work` and the runs so far.
    pub fn copy_bytes(&self, node: &Node, work: u64) -> Option<usize> {
        let (size, work) = (node.labels.len().saturating_pow(2), self.runs.0.saturating_add(work));
        let pays = size > 0 && size as u64 <= work / WORK_PER_ENTRY && size / FILLED_PARTS <= node.entries();
        // A move reads two rows of the copy, which with many labels is slower than following its Potts tables.
        let is_slower = self.rows == Rows::None
            && self.moves.is_potts
            && node.len() * node.labels.len() / 2 > 2 * node.links.len() * moves::POTTS_WORK;
        (pays && !is_slower).then_some(size.saturating_mul(size_of::<f64>()))
    }

    /// The memory for [annealing replicas](Rounder::anneal_replicas) in a run of at most `most` work, if the node suits
    /// that. Until the runs so far have taken as long as its shortest, those of one assignment give answers sooner.
    pub fn replica_bytes(&self, node: &Node, most: u64) -> Option<usize> {
        let is_due = self.replicas.is_running() || self.runs.0.min(most) >= Replicas::least_work(node);
        (self.rows == Rows::None && spins::Spins::suits(node) && is_due).then(|| Replicas::bytes(node))
    }

    /// Goes on for about `work` with the run of replicas, or starts one of at most `most` from the best assignment.
    pub fn anneal_replicas(
        &mut self,
        (terrain, random, watch): Site<'_, '_>,
        work: u64,
        most: u64,
    ) -> Result<()> {
        let start = watch.work();
        let Self { moves, violations, best, replicas, .. } = self;
        let walk = &mut Walk { terrain, moves, violations, best, random, watch, grace: 0 };
        if !replicas.is_running() && walk.restart(0.0) {
            replicas.start(walk, &mut self.annealer, self.runs.0, most)?;
        }
        replicas.advance(walk, start.saturating_add(work));
        self.runs.0 += watch.work() - start;
        Ok(())
    }

    /// Has the runs start short again.
    pub fn forget_runs(&mut self) {
        self.runs = (0, 0);
        self.replicas.reset(true);
    }

    pub fn copy_tables(&mut self, (terrain, _, watch): Site<'_, '_>) -> Result<()> {
        self.moves.copy_tables(terrain, watch)
    }

    /// Makes one run of local search, of at most about `work`. It starts from the last rounding if it is the first
    /// after that, and else from the best assignment. False if no run can find anything.
    pub fn improve(&mut self, (terrain, random, watch): Site<'_, '_>, work: u64) -> Result<bool> {
        let ((searched, run), start) = (self.runs, watch.work());
        let parts = if self.rows == Rows::None { RUN_PARTS.0 } else { RUN_PARTS.1 };
        let work =
            (searched / parts).max(SHORTEST_RUN * self.rounding_work).min(work).max(self.rounding_work);
        let (end, is_fresh) = (start + work, std::mem::take(&mut self.is_fresh));
        let by_multipliers =
            std::mem::take(&mut self.multipliers_lead) || run.is_multiple_of(MULTIPLIER_TURNS);
        let Self { moves, violations, best, tabu, greedy, .. } = self;
        let walk = &mut Walk { terrain, moves, violations, best, random, watch, grace: 0 };
        match self.rows {
            _ if walk.watch.stopped() || terrain.node.len() == 0 => return Ok(false),
            Rows::None if is_fresh || walk.restart(0.0) => self.annealer.run(walk, run, end)?,
            Rows::Matching if !self.swapper.search(walk, tabu, end) => return Ok(false),
            Rows::General if by_multipliers && !terrain.node.rows.is_empty() => {
                let before = walk.best.cost;
                if is_fresh || walk.restart(if before == f64::INFINITY { 1.0 } else { 0.0 }) {
                    // The last quarter of the work is for the repair, which mostly needs far less.
                    self.multipliers.run(walk, end - work / 4);
                    greedy.mend(walk, end + work);
                    tabu.search(walk, true, end);
                    greedy.fill(walk, end + work);
                }
                self.multipliers_lead = walk.best.cost < before;
            }
            // A repair keeps its weights from run to run, but some starts are hopeless.
            Rows::General if walk.best.cost == f64::INFINITY => {
                let keeps = is_fresh || KICKS[run % KICKS.len()] < 1.0;
                if keeps || walk.restart(1.0) {
                    tabu.search(walk, true, end);
                }
            }
            Rows::General if is_fresh || walk.restart(KICKS[run % KICKS.len()]) => {
                // The start gets a quarter of the work for its repair. Annealing and tabu search share the rest.
                tabu.search(walk, true, start + work / 4);
                if walk.is_feasible() || walk.restart(0.0) {
                    chains::anneal(walk, walk.watch.work().midpoint(end));
                    tabu.search(walk, false, end);
                }
            }
            _ => {}
        }
        self.runs = (searched + (watch.work() - start), run + 1);
        Ok(true)
    }

    /// Writes the best assignment for all the model's variables, if it is new since the last time, and says so.
    pub fn write_best(&mut self, node: &Node, assignment: &mut Vec<usize>) -> Result<bool> {
        if std::mem::replace(&mut self.written, self.best.cost) == self.best.cost {
            return Ok(false);
        }
        assignment.assign(&node.choices)?;
        for (&variable, &value) in node.variables.iter().zip(&self.best.choices) {
            assignment[variable as usize] = node.labels[value] as usize;
        }
        Ok(true)
    }
}
