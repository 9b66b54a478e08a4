//! Good assignments: rounding a relaxation, then local search.

mod anneal;
mod couplings;
mod landscape;

use self::anneal::Annealer;
pub(crate) use self::couplings::Couplings;
use self::landscape::Landscape;
pub(crate) use self::landscape::Terrain;
use crate::base::{Grow, Random, Result, Watch};
use crate::kernel::Matrix;
use crate::node::{Messages, Node, Side};

/// After this many restarts with no gain, every other one is hot enough to forget its start.
const STALE_RESTARTS: usize = 3;
/// The first annealing has this many sweeps. Each later one has half as many again, up to the second number for each
/// value, past which restarts do better than slower cooling.
const LEAST_SWEEPS: u64 = 8;
const MOST_SWEEPS_PER_VALUE: u64 = 4;
/// A sum of this many uniform numbers is close enough to a normal one.
const NORMAL_TERMS: usize = 3;
/// In a rounding, a forbidden pair outweighs any difference between vectors, whose lengths are at most 1.
const FORBIDDEN_SCORE: f64 = 1e3;

/// What a rounding starts from.
#[derive(Clone, Copy)]
pub(crate) enum Guide<'a> {
    /// The paper's rule: each variable takes the value whose vector lies farthest along a random direction.
    /// The costs, if the engine has them whole, speed up the local search.
    Vectors(&'a Matrix, Option<Couplings<'a>>),
    /// Each variable takes its best value, given the variables before it and the messages from those after.
    Messages(Messages<'a>),
    /// Each variable takes its best value, given the variables before it.
    Greedy,
}

/// Keeps the best of the assignments that it makes for one node, judged in floating point.
#[derive(Debug, Default)]
pub(crate) struct Rounder {
    landscape: Landscape,
    annealer: Annealer,
    best: Vec<usize>,
    best_cost: f64,
    direction: Vec<f32>,
    scores: Vec<f64>,
}

impl Rounder {
    pub fn load(&mut self, terrain: Terrain<'_>) -> Result<()> {
        let node = terrain.node;
        self.best_cost = f64::INFINITY;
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
        if let Guide::Vectors(vectors, _) = guide {
            self.direction.try_resize(vectors.stride(), 0.0)?;
            self.direction.fill_with(|| (0..NORMAL_TERMS).map(|_| random.uniform() - 0.5).sum());
            self.direction[0] = self.direction[0].abs();
        }
        self.landscape.clear();
        for (variable, values) in node.blocks().enumerate() {
            let scores = &mut self.scores[..values.len()];
            scores
                .iter_mut()
                .zip(values.clone())
                .for_each(|(score, value)| *score = self.landscape.field(value));
            match guide {
                Guide::Vectors(vectors, _) => {
                    for (score, value) in scores.iter_mut().zip(values.clone()) {
                        let along: f32 =
                            vectors.row(value).iter().zip(&self.direction).map(|(a, b)| a * b).sum();
                        *score =
                            FORBIDDEN_SCORE * (*score / self.landscape.penalty).trunc() - f64::from(along);
                    }
                }
                Guide::Messages(Messages { starts, values: messages }) => {
                    for &end in node.ends(variable).iter().filter(|end| end.other as usize > variable) {
                        let side = Side::new(model, node, starts, variable, end);
                        scores.iter_mut().zip(side.mine).for_each(|(score, &label)| {
                            *score += messages[side.my_messages + label as usize]
                        });
                    }
                }
                Guide::Greedy => {}
            }
            let choice = (1..scores.len())
                .fold(0, |best, index| if scores[index] < scores[best] { index } else { best });
            watch.spend(self.landscape.assign(terrain, variable, values.start + choice));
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

    /// Writes the best assignment so far, over all the model's variables.
    pub fn write_best(&self, node: &Node, assignment: &mut Vec<usize>) -> Result<()> {
        assignment.assign(&node.choices)?;
        for (&variable, &value) in node.variables.iter().zip(&self.best) {
            assignment[variable as usize] = node.labels[value] as usize;
        }
        Ok(())
    }
}
