//! Descent and simulated annealing by changes of one variable, at a node with no rows.

use super::moves::{LEAST_SCALE, place_of};
use super::walk::Walk;
use crate::base::{Grow, Result};

/// Descent gives up after this many passes, which only rounding errors could need.
const MOST_PASSES: usize = 200;
/// The number of exponential deviates that stand in for fresh ones.
const DEVIATES: usize = 1024;
/// The first temperature of successive runs, as shares of the mean over the variables of the cheapest uphill move, and
/// of the mean of all uphill moves. The latter counts forbidden pairs, which can shut the best assignment in.
const HEATS: [(f64, f64); 4] = [(0.5, 0.0), (0.2, 0.0), (0.08, 0.0), (0.2, 0.1)];
/// The last temperature, as a share of the first quartile of those cheapest moves.
const COLD: f64 = 0.1;
/// A move that costs less than this share of the largest field is level, up to rounding.
const LEVEL: f64 = 1e-12;
/// Past this many sweeps for each value, restarts do better than slower cooling.
const MOST_SWEEPS: usize = 4;
/// With more values than this for each neighbour, a random one is mostly free, and the neighbours are quicker to list.
const VALUES_PER_NEIGHBOUR: usize = 2;

#[derive(Debug, Default)]
pub(super) struct Annealer {
    deviates: Vec<f32>,
    rises: Vec<f64>,
    /// For each variable, whether it has many values, and all cost the same that no neighbour has.
    is_uniform: Vec<bool>,
}

impl Annealer {
    /// Heats the assignment, cools it until `end`, and descends.
    pub fn run(&mut self, walk: &mut Walk<'_, '_>, run: usize, end: u64) -> Result<()> {
        if self.deviates.is_empty() {
            self.deviates.try_resize(DEVIATES, 0.0)?;
            self.deviates.fill_with(|| -(1.0 - walk.random.uniform()).ln());
        }
        let (hot, cold) = self.temperatures(walk, HEATS[run % HEATS.len()])?;
        self.find_uniform(walk)?;
        let (start, sweeps) = (walk.watch.work(), MOST_SWEEPS * walk.moves.owners.len());
        for done in 0..sweeps {
            if walk.is_past(end) {
                break;
            }
            let share = (walk.watch.work() - start) as f64 / (end - start) as f64;
            let temperature = hot * (cold / hot).powf(share.max(done as f64 / sweeps as f64));
            sweep(walk, &self.is_uniform, |draw| temperature * f64::from(self.deviates[draw % DEVIATES]));
        }
        descend(walk);
        Ok(())
    }

    fn find_uniform(&mut self, walk: &mut Walk<'_, '_>) -> Result<()> {
        let node = walk.terrain.node;
        self.is_uniform.refill(if walk.moves.is_potts { node.len() } else { 0 }, false)?;
        for (variable, (flag, values)) in self.is_uniform.iter_mut().zip(node.blocks()).enumerate() {
            *flag = values.len() > VALUES_PER_NEIGHBOUR * node.ends(variable).len()
                && node.factors.of(variable).is_empty()
                && node.unary[values].iter().all(|&cost| cost == 0.0);
        }
        Ok(())
    }

    /// The first and the last temperature of a run from the walk's assignment. See [`HEATS`] and [`COLD`].
    pub fn temperatures(&mut self, walk: &Walk<'_, '_>, (heat, melt): (f64, f64)) -> Result<(f64, f64)> {
        let (moves, values, mut total) = (&*walk.moves, walk.moves.owners.len(), 0.0);
        let largest = (0..values).map(|value| moves.field(value).abs()).fold(LEAST_SCALE, f64::max);
        self.rises.clear();
        for values in walk.terrain.node.blocks() {
            let uphill = values.map(|value| moves.price(value)).filter(|&price| price > LEVEL * largest);
            let least = uphill.inspect(|price| total += price).fold(f64::INFINITY, f64::min);
            if least < 0.5 * moves.penalty {
                self.rises.try_push(least)?;
            }
        }
        if self.rises.is_empty() {
            self.rises.try_push(largest)?;
        }
        let (count, sum) = (self.rises.len(), self.rises.iter().sum::<f64>());
        let cold = COLD * *self.rises.select_nth_unstable_by(count / 4, f64::total_cmp).1;
        Ok(((heat * sum / count as f64).max(melt * total / values as f64).max(cold), cold))
    }
}

pub(super) fn descend(walk: &mut Walk<'_, '_>) {
    (0..MOST_PASSES).all(|_| sweep(walk, &[], |_| 0.0));
    walk.record();
}

/// Gives each variable its best value, after the `bonus` of a random number. One that `is_uniform` tries only its
/// neighbours' values and one more. False if none moves, or the call stops.
#[inline(always)]
fn sweep(walk: &mut Walk<'_, '_>, is_uniform: &[bool], bonus: impl Fn(usize) -> f64) -> bool {
    let (node, mut moved) = (walk.terrain.node, false);
    for (variable, values) in node.blocks().enumerate() {
        let (moves, draw) = (&*walk.moves, walk.random.next_u32() as usize);
        let current = moves.choices[variable];
        let better = |best: (f64, usize), value: usize| {
            let felt = moves.field(value) - bonus(draw.wrapping_add(value));
            if value != current && felt < best.0 { (felt, value) } else { best }
        };
        let stay = (moves.field(current), current);
        let ((_, best), work) = if is_uniform.get(variable) == Some(&true) {
            let (ends, labels) = (node.ends(variable), node.labels(variable));
            let held = ends
                .iter()
                .filter_map(|end| place_of(labels, node.labels[moves.choices[end.other as usize]]));
            let places = held.chain([walk.random.below(values.len())]);
            (places.map(|place| values.start + place).fold(stay, better), 5 * (1 + ends.len()))
        } else {
            (values.clone().fold(stay, better), 3 * values.len())
        };
        moved |= best != current && !walk.take(best);
        if walk.watch.spend(work) {
            return false;
        }
    }
    moved
}
