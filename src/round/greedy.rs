//! Greedy repair and descent, which take the best change of all in each step and yet suit a model of any size.
//!
//! The variables wait in a heap, and only the first is looked at again. For a knapsack or a covering problem that is the
//! usual rule of ratios.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::walk::{Walk, is_below};
use crate::base::{Grow, Result};

/// This share of a typical price or size is added to each, so that of changes with one ratio the largest goes first.
const TIES: f64 = 1e-6;
/// The heap misses a change that others have made possible, so it is filled up to this many times.
const MOST_PASSES: usize = 3;
/// The work of taking a variable from the heap and putting it back.
const HEAP_WORK: usize = 60;

#[derive(Debug, Default)]
pub(super) struct Greedy {
    /// The rank of a variable's best change when it was last looked at, and the variable.
    heap: Vec<Reverse<(i64, u32)>>,
}

impl Greedy {
    pub fn load(&mut self, variables: usize) -> Result<()> {
        self.heap.clear();
        self.heap.make_room(variables)
    }

    /// Makes the changes that cost least for the violation that they remove, until the assignment is feasible.
    pub fn mend(&mut self, walk: &mut Walk<'_, '_>, end: u64) {
        let tie = if walk.is_feasible() { return } else { TIES * walk.typical_price() };
        self.run(walk, end, |walk, old, new| {
            let (change, work) = walk.violations.change(old, new);
            ((change < 0.0).then(|| (walk.moves.price(new) + tie) / -change), work)
        });
    }

    /// Makes the changes that gain most for what they add to the rows, and keep the assignment feasible.
    pub fn fill(&mut self, walk: &mut Walk<'_, '_>, end: u64) {
        walk.record();
        if walk.is_feasible() {
            self.run(walk, end, |walk, old, new| {
                let (price, cost, violations) = (walk.moves.price(new), walk.moves.cost, &*walk.violations);
                if !is_below(cost + price, cost) {
                    return (None, 3);
                }
                let (mut size, mut fits) = (TIES, violations.clashes[new] == 0.0);
                let work = violations.visit_changes(old, new, |row, change| {
                    size += change.abs() * violations.rows[row].scale;
                    fits &= violations.rows[row].excess(change) == 0.0;
                });
                (fits.then_some(price / size), work)
            });
        }
        walk.record();
    }

    /// Makes the change with the least `score` while there is one, and the assignment stays as feasible or not as it is.
    #[inline(always)]
    fn run(
        &mut self,
        walk: &mut Walk<'_, '_>,
        end: u64,
        score: impl Fn(&Walk<'_, '_>, usize, usize) -> (Option<f64>, usize),
    ) {
        let best_change = |walk: &mut Walk<'_, '_>, variable: u32| {
            let (old, mut best, mut work) = (walk.moves.choices[variable as usize], None, HEAP_WORK);
            for new in walk.terrain.node.values(variable as usize).filter(|&new| new != old) {
                let (score, effort) = score(walk, old, new);
                best = best.into_iter().chain(score.map(|score| (rank(score), new))).min();
                work += effort;
            }
            walk.watch.spend(work);
            best
        };
        let (was_feasible, mut heap) = (walk.is_feasible(), BinaryHeap::from(std::mem::take(&mut self.heap)));
        let is_over = |walk: &Walk<'_, '_>| walk.is_past(end) || walk.is_feasible() != was_feasible;
        for _ in 0..MOST_PASSES {
            for variable in 0..walk.moves.choices.len() as u32 {
                if is_over(walk) {
                    break;
                }
                heap.extend(best_change(walk, variable).map(|change| Reverse((change.0, variable))));
            }
            if heap.is_empty() {
                break;
            }
            while let Some(Reverse((_, variable))) = heap.pop().filter(|_| !is_over(walk)) {
                let Some((rank, value)) = best_change(walk, variable) else { continue };
                if heap.peek().is_none_or(|next| rank <= next.0.0) {
                    let old = walk.moves.rival(value);
                    walk.take(value);
                    // Doubles cannot foresee the last bits of a huge sum.
                    if was_feasible && !walk.is_feasible() {
                        walk.take(old);
                        continue;
                    }
                    if walk.terrain.node.values(variable as usize).len() == 2 {
                        continue;
                    }
                }
                heap.push(Reverse((rank, variable)));
            }
            heap.clear();
        }
        self.heap = heap.into_vec();
    }
}

/// An integer in the order of the scores.
#[inline(always)]
fn rank(score: f64) -> i64 {
    let bits = score.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}
