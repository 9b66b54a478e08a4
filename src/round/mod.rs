//! Good assignments: rounding a relaxation, then local search.

mod anneal;
mod constrained;
mod couplings;
mod guide;
mod landscape;
mod neighbourhoods;

use self::anneal::Annealer;
pub(crate) use self::constrained::ConstrainedRounder;
pub(crate) use self::couplings::Couplings;
use self::guide::Draw;
pub(crate) use self::guide::Guide;
use self::landscape::Landscape;
pub(crate) use self::landscape::Terrain;
pub(crate) use self::neighbourhoods::Neighbourhoods;
use crate::base::{Grow, Random, Result, Watch};
use crate::node::Node;

/// After this many restarts with no gain, every other one is hot enough to forget its start.
const STALE_RESTARTS: usize = 3;
/// The first annealing has this many sweeps. Each later one has half as many again, up to the second number for each
/// value, past which restarts do better than slower cooling.
const LEAST_SWEEPS: u64 = 8;
const MOST_SWEEPS_PER_VALUE: u64 = 4;
/// In a rounding, a forbidden pair outweighs any difference between vectors or weights, which are at most 1.
const FORBIDDEN_SCORE: f64 = 1e3;

/// Keeps the best of the assignments that it makes for one node, judged in floating point.
#[derive(Debug, Default)]
pub(crate) struct Rounder {
    landscape: Landscape,
    annealer: Annealer,
    best: Vec<usize>,
    best_cost: f64,
    draw: Draw,
    scores: Vec<f64>,
}

impl Rounder {
    pub fn load(&mut self, terrain: Terrain<'_>) -> Result<()> {
        let node = terrain.node;
        self.best_cost = f64::INFINITY;
        self.draw.reset();
        self.best.refill(node.len(), 0)?;
        self.scores.try_resize(node.largest_domain(), 0.0)?;
        self.landscape.load(terrain)
    }

    /// Makes one assignment, avoiding forbidden pairs where it can, and descends from it until `watch` stops.
    pub fn round(
        &mut self,
        terrain: Terrain<'_>,
        guide: Guide<'_>,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let Terrain { model, node, .. } = terrain;
        self.draw.renew(guide, random)?;
        self.landscape.clear();
        for (variable, values) in node.blocks().enumerate() {
            let scores = &mut self.scores[..values.len()];
            scores
                .iter_mut()
                .zip(values.clone())
                .for_each(|(score, value)| *score = self.landscape.field(value));
            if guide.is_random() {
                let penalty = self.landscape.penalty;
                scores.iter_mut().for_each(|score| *score = FORBIDDEN_SCORE * (*score / penalty).trunc());
            }
            self.draw.add_scores((model, node), guide, variable, scores, random);
            let choice = (1..scores.len())
                .fold(0, |best, index| if scores[index] < scores[best] { index } else { best });
            watch.spend_on_set_up(self.landscape.assign(terrain, variable, values.start + choice))?;
        }
        self.finish(terrain, watch);
        Ok(())
    }

    /// Anneals, mostly from the best assignment, again and again and ever more slowly, for about `work`.
    pub fn improve(
        &mut self,
        terrain: Terrain<'_>,
        work: u64,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let end = watch.work().saturating_add(work);
        self.annealer.load(terrain, random)?;
        let (mut sweeps, mut restart, mut last_gain) = (LEAST_SWEEPS, 0, 0);
        while watch.work() < end && !watch.stopped() {
            let (start, before) = (watch.work(), self.best_cost);
            for (variable, &value) in self.best.iter().enumerate() {
                watch.spend(self.landscape.assign(terrain, variable, value));
            }
            // Walls of forbidden or costly pairs can shut the best assignment in.
            let melts = restart - last_gain > STALE_RESTARTS && restart % 2 == 0;
            self.annealer.cool(&mut self.landscape, terrain, (sweeps, restart, melts), random, watch);
            self.finish(terrain, watch);
            let affordable =
                end.saturating_sub(watch.work()).saturating_mul(sweeps) / (watch.work() - start).max(1);
            sweeps = (sweeps + sweeps / 2)
                .min(MOST_SWEEPS_PER_VALUE * terrain.node.labels.len() as u64)
                .min(affordable)
                .max(LEAST_SWEEPS);
            last_gain = if self.best_cost < before { restart } else { last_gain };
            restart += 1;
        }
        Ok(())
    }

    fn finish(&mut self, terrain: Terrain<'_>, watch: &mut Watch<'_>) {
        self.landscape.descend(terrain, watch);
        let cost = self.landscape.cost();
        if cost < self.best_cost {
            self.best_cost = cost;
            self.best.copy_from_slice(&self.landscape.choices);
        }
    }

    /// The best assignment so far, as a value of the node for each of its variables.
    pub fn best(&self) -> &[usize] {
        &self.best
    }
}

/// Writes a value of `node` for each of its variables as an assignment of all the model's variables.
pub(crate) fn write_assignment(node: &Node, values: &[usize], assignment: &mut Vec<usize>) -> Result<()> {
    assignment.assign(&node.choices)?;
    for (&variable, &value) in node.variables.iter().zip(values) {
        assignment[variable as usize] = node.labels[value] as usize;
    }
    Ok(())
}
