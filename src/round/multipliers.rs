//! The method of multipliers, with changes of one variable as its inner step.
//!
//! Each row has a price and a quadratic penalty, which stiffens during a run. The prices come near those of the linear
//! relaxation, so the search weighs many tight rows against each other, and a sweep takes linear time.

use super::moves::LEAST_SCALE;
use super::walk::Walk;
use crate::base::{Grow, Random, Result};

/// What a typical change adds to the penalty of tight rows, as a share of its price: at first, and in the end.
const STIFFNESS: (f64, f64) = (0.007, 1.0);
/// Each run multiplies both by up to this. Knapsacks want a soft penalty, and covering problems a stiff one.
const SPREAD: f64 = 16.0;
/// A price goes this share of its way after a sweep, since whole values make the sums jump.
const DAMPING: f64 = 0.3;
/// In a domain of more values, a look takes in only a few at each order of distance.
const WIDE: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Multipliers {
    /// For each row, its price over its stiffness: how far its sum is taken to be above what it is.
    shifts: Vec<f64>,
}

impl Multipliers {
    pub fn load(&mut self, rows: usize) -> Result<()> {
        self.shifts.try_resize(rows, 0.0)
    }

    /// Sweeps until `end`. The assignment is then nearly feasible.
    pub fn run(&mut self, walk: &mut Walk<'_, '_>, end: u64) {
        let factor = SPREAD.powf(walk.random.uniform().into());
        let (soft, stiff) = (factor * STIFFNESS.0, factor * STIFFNESS.1);
        let (start, (typical, squares)) = (walk.watch.work(), typical_change(walk));
        let mut stiffness = soft;
        self.shifts.fill(0.0);
        while !walk.is_past(end) {
            self.sweep(walk, stiffness * typical / squares, stiffness * typical, end);
            let share = (walk.watch.work() - start) as f64 / (end - start) as f64;
            let before = std::mem::replace(&mut stiffness, soft * (stiff / soft).powf(share));
            for (shift, row) in self.shifts.iter_mut().zip(&walk.violations.rows) {
                *shift = (*shift + DAMPING * (row.excess(*shift) - *shift)) * before / stiffness;
            }
            let mut work = 30 + 4 * self.shifts.len() + walk.violations.violated.len();
            for place in 0..walk.violations.violated.len() {
                let constraint = walk.violations.violated[place] as usize;
                if constraint >= self.shifts.len() {
                    work += walk.violations.bump(walk.terrain, walk.moves, constraint);
                }
            }
            walk.watch.spend(work);
        }
    }

    /// Gives each variable its best value, if a row's squared excess costs `penalty` and a conflict's weight `clash`.
    fn sweep(&self, walk: &mut Walk<'_, '_>, penalty: f64, clash: f64, end: u64) {
        for (variable, values) in walk.terrain.node.blocks().enumerate() {
            let (moves, violations) = (&*walk.moves, &*walk.violations);
            let (old, mut best, mut work) = (moves.choices[variable], (0.0, None), 5);
            visit_others(values, old, walk.random, |new| {
                let mut rise = 0.0;
                work += violations.visit_changes(old, new, |row, change| {
                    let (activity, shift) = (&violations.rows[row], self.shifts[row]);
                    let (before, after) = (activity.excess(shift), activity.excess(shift + change));
                    rise += (after - before) * (after + before) * activity.scale * activity.scale;
                });
                let clashes = violations.clashes[new] - violations.clashes[old];
                let felt = moves.price(new) + penalty * rise + clash * clashes;
                best = if felt < best.0 { (felt, Some(new)) } else { best };
            });
            if let Some(new) = best.1 {
                // Only the end of a descent is worth a copy.
                if walk.is_feasible() && (moves.price(new) > 0.0 || violations.change(old, new).0 > 0.0) {
                    walk.record();
                }
                walk.take(new);
            }
            walk.watch.spend(work);
            if walk.is_past(end) {
                break;
            }
        }
        walk.record();
    }
}

/// The mean price of a change, and the mean of the squares that it adds to the rows in their own units.
fn typical_change(walk: &mut Walk<'_, '_>) -> (f64, f64) {
    let (mut prices, mut squares, mut count) = (0.0, 0.0, 0.0);
    for (values, &old) in walk.terrain.node.blocks().zip(&walk.moves.choices) {
        let mut work = 0;
        visit_others(values, old, walk.random, |new| {
            (prices, count) = (prices + walk.moves.price(new).abs(), count + 1.0);
            work += walk.violations.visit_changes(old, new, |row, change| {
                squares += (change * walk.violations.rows[row].scale).powi(2);
            });
        });
        walk.watch.spend(work);
    }
    let typical = if prices / count > LEAST_SCALE { prices / count } else { walk.moves.penalty };
    (typical, if squares > 0.0 { squares / count } else { 1.0 })
}

/// Visits a variable's other values. A wide domain is mostly a range of integers, so near values matter most there.
#[inline(always)]
fn visit_others(
    values: std::ops::Range<usize>,
    old: usize,
    random: &mut Random,
    mut visit: impl FnMut(usize),
) {
    if values.len() <= WIDE {
        return values.filter(|&new| new != old).for_each(visit);
    }
    for order in 0..=values.len().ilog2() {
        let distance = (1 << order) + random.below(1 << order);
        let ends = [old.saturating_sub(distance).max(values.start), (old + distance).min(values.end - 1)];
        ends.into_iter().filter(|&new| new != old).for_each(&mut visit);
    }
}
