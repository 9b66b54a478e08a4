//! The block update of LR-BCD: unit vectors `v_a = 2 u_a - v0` whose probabilities sum to 1.
//!
//! The best is `v_a = -(g_a + λ v0) / |g_a + λ v0|`, with `λ` the root of an increasing function.

use pulp::Simd;

use super::block::{Block, Step, Updater};
use crate::kernel::vector::dot;

/// Keeps the function continuous when a gradient is zero or parallel to `v0`.
const LEAST_SIDEWAYS: f32 = 1e-20;
/// Up to this push, which is an over-relaxation of 1.5, an update never raises the cost.
const MOST_LAG: f32 = 1.0 / 3.0;
/// The root is found to the precision of the vectors. Bisection alone gets there in the most steps.
const ROOT_PRECISION: f64 = 1e-7;
const MOST_ROOT_STEPS: usize = 100;

#[pulp::with_simd(update = crate::kernel::arch())]
#[inline(always)]
pub(super) fn update_with<'a, 'b, S: Simd>(
    simd: S,
    block: &'a mut Block<'b>,
    step: Step,
    scratch: &'a mut Updater,
) -> f32 {
    let (size, width) = (block.size, block.width);
    let (along, sideways) = (&mut scratch.shares[..size], &mut scratch.norms[..size]);
    let sideways_norm = |row: &[f32], rest: &mut [f32]| {
        rest.copy_from_slice(row);
        rest[0] = 0.0;
        dot(simd, rest, rest)
    };
    let (rest, mut gain) = (&mut scratch.rows[..width], 0.0);
    for value in 0..size {
        gain += dot(simd, block.gradient(value), block.vector(value));
        (along[value], sideways[value]) =
            (block.gradient(value)[0], sideways_norm(block.gradient(value), rest));
    }
    // Each vector gives way to its gradient, plus a push away from where it was.
    let (lag, exact) = ((1.0 - 1.0 / step.over_relaxation).min(MOST_LAG), root(along, sideways));
    for value in 0..size {
        let push = 2.0 * lag * length(f64::from(along[value]) + exact, sideways[value]) as f32;
        let (gradient, vector) =
            (&block.gradient[value * width..][..width], &mut block.vectors[value * width..][..width]);
        vector[0] -= 0.5;
        vector.iter_mut().zip(gradient).for_each(|(entry, gradient)| *entry = gradient + push * *entry);
        (along[value], sideways[value]) = (vector[0], sideways_norm(vector, rest));
    }
    let multiplier = if lag > 0.0 { root(along, sideways) } else { exact };
    for value in 0..size {
        let shifted = f64::from(along[value]) + multiplier;
        let (scale, vector) = (-0.5 / length(shifted, sideways[value]), block.vector_mut(value));
        vector.iter_mut().for_each(|entry| *entry *= scale as f32);
        vector[0] = (0.5 + scale * shifted) as f32;
        gain -= dot(simd, block.gradient(value), block.vector(value));
    }
    gain
}

/// `|g + λ v0|`, from its component along `v0` and the square of the rest.
#[inline(always)]
pub(super) fn length(shifted: f64, sideways: f32) -> f64 {
    (shifted * shifted + f64::from(sideways.max(LEAST_SIDEWAYS))).sqrt()
}

/// The `λ` at which the cosines of `g_a + λ v0` with `v0` sum to `d - 2`, by Newton's method within a bracket.
#[inline(always)]
pub(super) fn root(along: &[f32], sideways: &[f32]) -> f64 {
    let size = along.len() as f64;
    let along = || along.iter().copied().map(f64::from);
    let mean = along().sum::<f64>() / size;
    let all_sideways = sideways.iter().map(|&square| f64::from(square.max(LEAST_SIDEWAYS))).sum::<f64>();
    // The start solves the problem with one constraint on the total length in place of one on each vector.
    let spread = all_sideways + along().map(|along| (along - mean).powi(2)).sum::<f64>();
    let mut multiplier = (size - 2.0) / size * (spread / (4.0 - 4.0 / size)).sqrt() - mean;
    // Below `low` no cosine is positive, and above `high` each passes `1 - 2 / d`.
    let mut low = -along().fold(f64::MIN, f64::max);
    let mut high = (size * all_sideways).sqrt() - along().fold(f64::MAX, f64::min);
    for _ in 0..MOST_ROOT_STEPS {
        let (mut excess, mut slope) = (2.0 - size, 0.0);
        for (along, &sideways) in along().zip(sideways) {
            let inverse = 1.0 / length(along + multiplier, sideways);
            excess += (along + multiplier) * inverse;
            slope += f64::from(sideways) * inverse * inverse * inverse;
        }
        if excess.abs() < ROOT_PRECISION {
            break;
        }
        *(if excess < 0.0 { &mut low } else { &mut high }) = multiplier;
        let newton = multiplier - excess / slope;
        multiplier = if low < newton && newton < high { newton } else { 0.5 * (low + high) };
    }
    multiplier
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_root_meets_the_constraint_on_degenerate_gradients() {
        let cases: [(&[f32], &[f32]); 5] = [
            (&[0.3, -1.0, 2.0], &[1.0, 0.5, 0.1]),
            (&[0.0, 0.0, 0.0, 0.0], &[0.0, 0.0, 0.0, 0.0]),
            (&[1.0, 2.0, 3.0], &[0.0, 0.0, 0.0]),
            (&[5.0, -5.0], &[1e-9, 4.0]),
            (&[1e4, 0.0, 0.0, 1e-3], &[1.0, 1e-8, 0.0, 2.0]),
        ];
        for (along, sideways) in cases {
            let multiplier = root(along, sideways);
            let shifted = along.iter().map(|&along| f64::from(along) + multiplier);
            let total: f64 = shifted
                .zip(sideways)
                .map(|(shifted, &rest)| 0.5 - 0.5 * shifted / length(shifted, rest))
                .sum();
            assert!((total - 1.0).abs() < 1e-5, "{along:?}, {sideways:?}: the probabilities sum to {total}");
        }
    }
}
