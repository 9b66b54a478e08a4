//! Rounding and local search at a node with rows.

mod allowance;
mod best;
mod breaches;
mod chains;
mod fields;
mod matching;
mod seats;
mod swaps;
mod tabu;
#[cfg(test)]
mod tests;
mod walk;

use self::allowance::Allowance;
use self::best::Best;
use self::breaches::Breaches;
use self::chains::Chains;
use self::fields::Fields;
use self::matching::Matcher;
use self::seats::Seats;
use self::swaps::{Hall, Swapper};
use self::tabu::{STYLES, Tabu};
use self::walk::Walk;
use super::guide::{Draw, Guide};
use super::landscape::Terrain;
use crate::base::{Grow, Random, Result, Watch};

/// The set-up of one pass over the values, for each.
const VALUE_WORK: usize = 10;
/// The repair of a rounding, and its descent, may take this many times the work of making it.
const REPAIR: u64 = 16;
const DESCENT: u64 = 4;
/// Successive searches start from the best assignment with these shares of its variables drawn afresh.
const KICKS: [f32; 4] = [0.0, 1.0, 0.0, 0.25];
/// Past this share of its work, a search gives up the repair of such a start.
const REPAIRING: f64 = 0.25;
/// Annealing gets this share of the rest, and tabu search follows it.
const ANNEALING: f64 = 0.5;
/// The tables are copied for a search that has this much work for each entry of the copy.
const WORK_PER_ENTRY: u64 = 8;
/// They must also fill one part in this many of it. Sparser ones are as quick to read where they are.
const FILLED_PARTS: u64 = 32;

/// Keeps the best of the assignments that it makes for one node. All of them meet the rows.
#[derive(Debug, Default)]
pub(crate) struct ConstrainedRounder {
    fields: Fields,
    best: Best,
    draw: Draw,
    is_matching: bool,
    // For a matching problem.
    seats: Seats,
    matcher: Matcher,
    swapper: Swapper,
    // For all other rows.
    breaches: Breaches,
    tabu: Tabu,
    chains: Chains,
    scores: Vec<f64>,
    searches: usize,
}

impl ConstrainedRounder {
    /// False if the node is better left to [`Rounder`](super::Rounder).
    pub fn load(&mut self, terrain: Terrain<'_>, watch: &mut Watch<'_>) -> Result<bool> {
        let Terrain { model, node, .. } = terrain;
        // Implied rows only repeat forbidden pairs, so they count only if they make a matching problem.
        let has_walls = || node.links.iter().any(|link| model.pairs.table(link.edge).forbids());
        let is_constrained =
            (model.is_recoded || !model.rows.is_empty()) && (!node.rows.is_empty() || has_walls());
        if node.len() == 0 || (node.rows.is_empty() && !is_constrained) {
            return Ok(false);
        }
        self.draw.reset();
        self.searches = 0;
        self.best.reset(node.len())?;
        self.fields.load(terrain, watch)?;
        self.is_matching = self.seats.find(node, &self.fields.owners, watch)?;
        if self.is_matching {
            self.fields.charge_forbidden_pairs();
            self.matcher.load(node, &self.seats, watch)?;
            self.swapper.load(terrain, &self.seats, watch)?;
        } else if is_constrained {
            self.scores.try_resize(node.largest_domain(), 0.0)?;
            self.breaches.load(terrain, watch)?;
            self.tabu.load(node, watch)?;
            self.chains.load(node)?;
        }
        Ok(self.is_matching || is_constrained)
    }

    /// Gets ready for this much `work`, with a copy of the tables in at most `bytes` if that pays.
    pub fn prepare(
        &mut self,
        terrain: Terrain<'_>,
        work: u64,
        bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let size = (terrain.node.labels.len() as u64).pow(2);
        match size <= work / WORK_PER_ENTRY && size / FILLED_PARTS <= 2 * terrain.node.entries() as u64 {
            true => self.fields.copy_tables(terrain, bytes, watch),
            false => Ok(()),
        }
    }

    /// Makes one assignment, repairs it if that is quick, and descends from it.
    pub fn round(
        &mut self,
        terrain: Terrain<'_>,
        guide: Guide<'_>,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.draw.renew(guide, random)?;
        match self.is_matching {
            true => self.round_by_matching(terrain, guide, random, watch),
            false => self.round_and_repair(terrain, guide, random, watch),
        }
    }

    fn round_by_matching(
        &mut self,
        terrain: Terrain<'_>,
        guide: Guide<'_>,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let Terrain { model, node, .. } = terrain;
        for (variable, values) in node.blocks().enumerate() {
            watch.set_up(VALUE_WORK * values.len())?;
            let scores = &mut self.matcher.scores[values.clone()];
            if guide.is_random() {
                scores.fill(0.0)
            } else {
                scores.copy_from_slice(&node.unary[values])
            }
            self.draw.add_scores((model, node), guide, variable, scores, random);
        }
        if self.matcher.run(node, &self.seats, watch) {
            let mut hall = Hall { terrain, seats: &self.seats, fields: &mut self.fields };
            if self.swapper.start(&mut hall, &self.matcher.choices, watch) {
                self.swapper.descend(&mut hall, watch);
            }
            self.best.consider(&self.fields);
        }
        Ok(())
    }

    fn round_and_repair(
        &mut self,
        terrain: Terrain<'_>,
        guide: Guide<'_>,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let (Terrain { model, node, .. }, start) = (terrain, watch.work());
        let Self { fields, breaches, best, .. } = self;
        let mut walk = Walk { terrain, fields, breaches, best, random };
        walk.clear(watch);
        for (variable, values) in node.blocks().enumerate() {
            let (scores, clashes) =
                (&mut self.scores[..values.len()], &walk.breaches.clashes[values.clone()]);
            match guide.is_random() {
                true => scores.fill(0.0),
                false => scores.copy_from_slice(&walk.fields.fields[values.clone()]),
            }
            self.draw.add_scores((model, node), guide, variable, scores, walk.random);
            let rank = |index: usize| (clashes[index], scores[index]);
            let choice =
                (1..values.len()).fold(0, |best, index| if rank(index) < rank(best) { index } else { best });
            watch.spend_on_set_up(30 + 5 * values.len() + walk.take(values.start + choice))?;
        }
        let work = watch.work() - start;
        let repair = Allowance::new(REPAIR * work, watch).with_grace();
        self.tabu.search(&mut walk, None, repair, watch);
        if walk.is_feasible() {
            self.chains.descend(&mut walk, Allowance::new(DESCENT * work, watch), watch);
        }
        Ok(())
    }

    /// Searches on from the roundings and from earlier searches, for about `work`.
    pub fn improve(&mut self, terrain: Terrain<'_>, work: u64, random: &mut Random, watch: &mut Watch<'_>) {
        let allowance = Allowance::new(work, watch);
        let Self { fields, breaches, best, .. } = self;
        if self.is_matching {
            if best.exists() {
                let mut hall = Hall { terrain, seats: &self.seats, fields };
                self.swapper.search(&mut hall, (&mut self.matcher, best), allowance, random, watch);
            }
            return;
        }
        let mut walk = Walk { terrain, fields, breaches, best, random };
        if !walk.best.exists() {
            self.tabu.search(&mut walk, None, allowance, watch);
        }
        if !walk.best.exists() || allowance.is_spent(watch) {
            return;
        }
        let (kicked, style) = (KICKS[self.searches % KICKS.len()], STYLES[self.searches % STYLES.len()]);
        let part = |share: f64, watch: &Watch<'_>| Allowance::new((share * work as f64) as u64, watch);
        self.searches += 1;
        if !walk.restart(kicked, watch) {
            return;
        }
        self.tabu.search(&mut walk, None, part(REPAIRING, watch), watch);
        if !(walk.is_feasible() || walk.restart(0.0, watch)) {
            return;
        }
        let annealing = ANNEALING * (1.0 - allowance.share_used(watch));
        self.chains.anneal(&mut walk, part(annealing, watch), watch);
        self.tabu.search(&mut walk, Some(style), allowance, watch);
    }

    /// The best assignment so far, as a value of the node for each of its variables.
    pub fn best(&self) -> Option<&[usize]> {
        self.best.exists().then_some(&self.best.choices)
    }
}
