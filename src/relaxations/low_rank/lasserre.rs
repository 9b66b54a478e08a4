//! The row update of LR-LAS: the mixing method on the cost plus `penalty * |Σ u_a - v0|²`.
//!
//! The penalty never enters a matrix: its gradient comes from the running sum of the variable's vectors.

use pulp::Simd;

use super::block::{Block, Step, Updater};
use crate::kernel::vector::{add_scaled, combine, dot};
use crate::node::View;

/// A shorter pull has no direction, since its square is near the least `f32`.
const LEAST_PULL: f32 = 1e-15;

/// The paper's `2ρ + 1`, with `ρ` the sum of every table's largest cost, scaled.
/// It weighs the squared violation in ±1 variables, which is four times ours.
pub(super) fn penalty(View { model, node, scaling }: View<'_>) -> f32 {
    let unary = node.blocks().map(|values| scaling.unary[values].iter().copied().fold(0.0, f64::max));
    let pairwise = node.links.iter().map(|link| model.pairs.table(link.edge)).map(|table| {
        if table.forbids() { scaling.cap } else { table.max().abs().max(table.min().abs()) / scaling.unit }
    });
    // The 1 is one unit of the caller's. With tiny costs it would drown them.
    let one = (1.0 / scaling.unit).min(1.0);
    (4.0 * (2.0 * unary.chain(pairwise).sum::<f64>() + one)) as f32
}

/// Writes `Σ u_a - v0` to `violation`.
#[inline(always)]
pub(super) fn violation(vectors: &[f32], violation: &mut [f32]) {
    violation.fill(0.0);
    violation[0] = -1.0;
    for vector in vectors.chunks_exact(violation.len()) {
        violation.iter_mut().zip(vector).for_each(|(sum, entry)| *sum += entry);
    }
}

#[pulp::with_simd(update = crate::kernel::arch())]
#[inline(always)]
pub(super) fn update_with<'a, 'b, S: Simd>(
    simd: S,
    block: &'a mut Block<'b>,
    step: Step,
    scratch: &'a mut Updater,
) -> f32 {
    let (excess, pull) = scratch.rows[..2 * block.width].split_at_mut(block.width);
    let penalty = scratch.penalty;
    violation(block.vectors, excess);
    let mut gain = penalty * dot(simd, excess, excess);
    for value in 0..block.size {
        gain += dot(simd, block.gradient(value), block.vector(value));
        // Seen from the centre `v0 / 2`, the vector has length 1/2, and the cost is linear in it.
        block.vector_mut(value)[0] -= 0.5;
        add_scaled(simd, excess, -1.0, block.vector(value));
        combine(simd, pull, -1.0, block.gradient(value), -2.0 * penalty, excess);
        let norm = dot(simd, pull, pull).sqrt();
        if norm > LEAST_PULL {
            add_scaled(simd, pull, 2.0 * norm * (1.0 / step.over_relaxation - 1.0), block.vector(value));
            let scale = 0.5 / dot(simd, pull, pull).sqrt();
            block.vector_mut(value).iter_mut().zip(&*pull).for_each(|(entry, pull)| *entry = scale * pull);
        }
        add_scaled(simd, excess, 1.0, block.vector(value));
        block.vector_mut(value)[0] += 0.5;
        gain -= dot(simd, block.gradient(value), block.vector(value));
    }
    gain - penalty * dot(simd, excess, excess)
}
