//! Descent and simulated annealing by changes of one variable, at a node with no rows.

use super::moves::LEAST_SCALE;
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

#[derive(Debug, Default)]
pub(super) struct Annealer {
    deviates: Vec<f32>,
    rises: Vec<f64>,
}

impl Annealer {
    /// Heats the assignment, cools it until `end`, and descends.
    pub fn run(&mut self, walk: &mut Walk<'_, '_>, run: usize, end: u64) -> Result<()> {
        if self.deviates.is_empty() {
            self.deviates.try_resize(DEVIATES, 0.0)?;
            self.deviates.fill_with(|| -(1.0 - walk.random.uniform()).ln());
        }
        let (hot, cold) = self.temperatures(walk, HEATS[run % HEATS.len()])?;
        let (start, sweeps) = (walk.watch.work(), MOST_SWEEPS * walk.moves.owners.len());
        for done in 0..sweeps {
            if walk.is_past(end) {
                break;
            }
            let share = (walk.watch.work() - start) as f64 / (end - start) as f64;
            let temperature = hot * (cold / hot).powf(share.max(done as f64 / sweeps as f64));
            sweep(walk, |draw| temperature * f64::from(self.deviates[draw % DEVIATES]));
        }
        descend(walk);
        Ok(())
    }

    fn temperatures(&mut self, walk: &Walk<'_, '_>, (heat, melt): (f64, f64)) -> Result<(f64, f64)> {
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
    (0..MOST_PASSES).all(|_| sweep(walk, |_| 0.0));
    walk.record();
}

/// Gives each variable its best value, after the `bonus` of a random number. False if none moves, or the call stops.
#[inline(always)]
fn sweep(walk: &mut Walk<'_, '_>, bonus: impl Fn(usize) -> f64) -> bool {
    let mut moved = false;
    for (variable, values) in walk.terrain.node.blocks().enumerate() {
        let (current, draw) = (walk.moves.choices[variable], walk.random.next_u32() as usize);
        let (mut best, work) = ((walk.moves.field(current), current), 3 * values.len());
        for value in values.filter(|&value| value != current) {
            let felt = walk.moves.field(value) - bonus(draw.wrapping_add(value));
            best = if felt < best.0 { (felt, value) } else { best };
        }
        moved |= best.1 != current && !walk.take(best.1);
        if walk.watch.spend(work) {
            return false;
        }
    }
    moved
}
