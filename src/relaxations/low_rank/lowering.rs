//! Tightening by non-negativity: any table entry may be lowered, since the product of two indicators is never
//! negative. An entry goes down while its vectors' product is negative, and back up, to its cost, while it is positive.
//! A forbidden pair has no cost to stop at, so its entry is the free multiplier of an equality.

use pulp::Simd;

use super::sparse::Sparse;
use crate::base::{Grow, Result, Watch};
use crate::kernel::vector::{dot, with_width};
use crate::kernel::{Aligned, Matrix, Real, prefetch};
use crate::node::{Node, Scaling};

/// Stands in for the ceiling of a forbidden pair, and bounds every entry.
pub(super) const HIGHEST: f64 = 1e6;
/// A multiplier's step, in the spread of a typical table's costs, for variables of three values.
const STEP: f32 = 4.0;
/// Listed entries have no unlinked pairs to share the load, and take shorter steps.
const LISTED_STEP: f32 = 1.0;
/// The couplings hold listed entries extrapolated this many steps ahead, which damps the oscillation between the
/// entries and the vectors.
const LOOK_AHEAD: f32 = 2.0;
/// Products of vectors shrink as domains grow, so the step is multiplied by `size / STEP_DOMAIN` to this power. It is
/// smaller for dense entries, whose light values already get longer steps.
const WIDENING: f32 = 0.2;
const LISTED_WIDENING: f32 = 0.7;
const STEP_DOMAIN: f32 = 3.0;

/// Its arrays are laid out like the weights that it was built from, which hold the entries a little ahead.
/// Of a dense matrix only the upper triangle moves, in the step of the [hypermetric inequalities](super::hypermetric).
#[derive(Debug, Default)]
pub(super) struct Lowering {
    pub ceilings: Aligned<f32>,
    pub entries: Aligned<f32>,
    cap: f32,
    /// For each value; the step of an entry is the product of those of its two values.
    pub steps: Vec<f32>,
    /// Of one row.
    rises: Aligned<f32>,
}

impl Lowering {
    /// Takes the uncapped `weights` as ceilings, and starts from the capped ones.
    pub fn build(&mut self, node: &Node, scaling: &Scaling, weights: &mut [f32], dense: bool) -> Result<()> {
        self.ceilings.reset(weights.len())?;
        self.entries.reset(weights.len())?;
        self.cap = scaling.cap as f32;
        for ((weight, ceiling), entry) in weights.iter_mut().zip(&mut *self.ceilings).zip(&mut *self.entries)
        {
            *ceiling = *weight;
            *weight = if *weight < self.cap { *weight } else { self.cap };
            *entry = *weight;
        }
        self.steps.refill(node.labels.len(), 0.0)?;
        self.rises.reset(node.labels.len())?;
        for (variable, values) in node.blocks().enumerate() {
            let partners = if dense { node.len() - 1 } else { node.ends(variable).len().max(1) } as f32;
            let widening =
                (values.len() as f32 / STEP_DOMAIN).powf(if dense { WIDENING } else { LISTED_WIDENING });
            let step = if dense { STEP } else { LISTED_STEP } * scaling.strengths[variable] * widening
                / partners.sqrt();
            self.steps[values].fill(step.sqrt());
        }
        Ok(())
    }

    /// Whether an entry has left its start.
    #[inline(always)]
    pub fn has_moved(&self, index: usize) -> bool {
        let ceiling = self.ceilings[index];
        self.entries[index] != if ceiling < self.cap { ceiling } else { self.cap }
    }

    /// Sets an entry from a warm start, and returns it.
    #[inline]
    pub fn set(&mut self, index: usize, entry: f32) -> f32 {
        self.entries[index] = entry.max(-HIGHEST as f32).min(self.ceilings[index]);
        self.entries[index]
    }

    /// Moves the entries from `start` by the first `weights.len()` rises.
    #[inline(always)]
    fn advance(&mut self, start: usize, weights: &mut [f32]) {
        let least = |a: f32, b: f32| if a < b { a } else { b };

        let entries = self.entries[start..].iter_mut().zip(&self.ceilings[start..]);
        for ((weight, &rise), (entry, &ceiling)) in weights.iter_mut().zip(&*self.rises).zip(entries) {
            *entry = least(*entry + rise, ceiling);
            *weight = least(*entry + LOOK_AHEAD * rise, ceiling);
        }
    }
}

/// One step on every listed entry. An entry and its mirror image see the same numbers, so they stay equal.
#[pulp::with_simd(ascend_sparse = crate::kernel::arch())]
#[inline(always)]
pub(super) fn ascend_sparse_with<'a, 'w, S: Simd>(
    simd: S,
    lowering: &'a mut Lowering,
    sparse: &'a mut Sparse,
    node: &'a Node,
    vectors: &'a Matrix,
    pace: f32,
    watch: &'a mut Watch<'w>,
) {
    with_width!(width = vectors.stride() => {
        for place in 0..node.len() {
            let (variable, soon) = sparse.visit(node, place);
            prefetch(&lowering.entries[sparse.rows(&soon)]);
            prefetch(&lowering.ceilings[sparse.rows(&soon)]);
            prefetch(vectors.rows(soon));
            for value in node.values(variable) {
                let (row, vector) = (sparse.row(value), &vectors[value * width..][..width]);
                for (rise, &column) in lowering.rises.iter_mut().zip(&sparse.columns[row.clone()]) {
                    // Strengths differ widely in a sparse model, so the step is that of the weaker variable.
                    let step = lowering.steps[value].min(lowering.steps[column as usize]);
                    let product = dot(simd, vector, &vectors[column as usize * width..][..width]);
                    *rise = pace * step * step * product;
                }
                lowering.advance(row.start, &mut sparse.weights[row]);
            }
            if watch.spend(sparse.rows(&node.values(variable)).len() * (2 + width / f32::LINE)) {
                break;
            }
        }
    });
}
