//! The update that keeps a variable's vectors orthogonal, with sum `v0`.
//!
//! With `z = u_a + u_b` fixed, `t = u_a - u_b` lies on a sphere of radius `|z|`, orthogonal to the variable's
//! other vectors. The cost is linear in `t`, so the best `t` is the projected `g_b - g_a`, scaled to that radius.

use pulp::Simd;

use super::update::{Block, Step, Updater};
use crate::kernel::vector::{combine, dot, lanes, lanes_mut};

/// A vector with a smaller squared length has no reliable direction in `f32`, and is set to zero.
const FAINT: f32 = 1e-8;
/// The same for a vector that [`Pairs::split`] has projected.
const FAINTEST: f32 = 1e-12;
/// A projected gradient with a smaller share of its squared length is only rounding error.
const LOST: f32 = 1e-10;
/// Up to this many values, every pair is visited in each sweep.
const ALL_PAIRS: usize = 4;

#[inline(always)]
pub(super) fn update<S: Simd>(simd: S, block: &mut Block<'_>, step: Step, scratch: &mut Updater) -> f32 {
    let size = block.size;
    let mut pairs = Pairs { simd, step, lag: 1.0 - 1.0 / step.over_relaxation, active: 0, scratch };
    if size == 2 {
        return pairs.rotate(block, 0, 1, false);
    }
    let mut heaviest = 0;
    for value in 0..size {
        let norm = dot(simd, block.vector(value), block.vector(value));
        pairs.scratch.norms[value] = norm;
        pairs.scratch.active[pairs.active] = value;
        pairs.active += usize::from(norm > 0.0 || size <= ALL_PAIRS);
        heaviest = if norm > pairs.scratch.norms[heaviest] { value } else { heaviest };
    }
    let mut gain = 0.0;
    if size <= ALL_PAIRS {
        for &(a, b) in &[(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)][..size * (size - 1) / 2] {
            gain += pairs.rotate(block, a, b, true);
        }
        return gain;
    }
    // Every value meets the heaviest; then each with a vector meets a partner that changes from sweep to sweep.
    for index in 0..size + pairs.active {
        let (count, turn) = (pairs.active, pairs.scratch.turn);
        let (a, b) = match index.checked_sub(size) {
            None => (heaviest, index),
            Some(at) => {
                (pairs.scratch.active[at], pairs.scratch.active[(at + 1 + turn % (count / 2).max(1)) % count])
            }
        };
        if a != b {
            let unlisted = index < size && pairs.scratch.norms[b] == 0.0;
            gain += pairs.rotate(block, a, b, true);
            if unlisted && pairs.scratch.norms[b] > 0.0 {
                pairs.scratch.active[pairs.active] = b;
                pairs.active += 1;
            }
            heaviest =
                if index < size && pairs.scratch.norms[b] > pairs.scratch.norms[a] { b } else { heaviest };
        }
    }
    gain
}

struct Pairs<'a, S> {
    simd: S,
    step: Step,
    lag: f32,
    /// How many of `scratch.active` are in use. They include every value whose vector is not zero.
    active: usize,
    scratch: &'a mut Updater,
}

impl<S: Simd> Pairs<'_, S> {
    /// Moves the vectors of `a` and `b`, and returns the gain. `crowded` says that there are other values.
    #[inline(always)]
    fn rotate(&mut self, block: &mut Block<'_>, a: usize, b: usize, crowded: bool) -> f32 {
        let (simd, width) = (self.simd, block.width);
        let Updater { rows, norms, shares, active, .. } = &mut *self.scratch;
        let (pull, active) = (&mut rows[..width], &active[..if crowded { self.active } else { 0 }]);
        combine(simd, pull, 1.0, block.gradient(b), -1.0, block.gradient(a));
        let mut removed = 0.0;
        for (share, &other) in shares.iter_mut().zip(active) {
            *share = 0.0;
            if other != a && other != b && norms[other] > 0.0 {
                let along = dot(simd, pull, block.vector(other));
                *share = along * (1.0 / norms[other]);
                removed += along * *share;
            }
        }
        let zero = simd.splat_f32s(0.0);
        let (mut pull_norm, mut agreement, mut radius) = (zero, zero, zero);
        for (lane, pull) in lanes_mut::<S>(pull).iter_mut().enumerate() {
            let of = |value| lanes::<S>(block.vector(value))[lane];
            let mut projected = *pull;
            for (&share, &other) in shares.iter().zip(active) {
                projected = simd.mul_add_e_f32s(simd.splat_f32s(-share), of(other), projected);
            }
            *pull = projected;
            let (sum, difference) = (simd.add_f32s(of(a), of(b)), simd.sub_f32s(of(a), of(b)));
            pull_norm = simd.mul_add_e_f32s(projected, projected, pull_norm);
            agreement = simd.mul_add_e_f32s(projected, difference, agreement);
            radius = simd.mul_add_e_f32s(sum, sum, radius);
        }
        let (pull_norm, agreement) = (simd.reduce_sum_f32s(pull_norm), simd.reduce_sum_f32s(agreement));
        let radius = simd.reduce_sum_f32s(radius);
        if !(radius > FAINT && pull_norm > LOST * removed + 1e-30) {
            return 0.0;
        }
        // The new difference is `scale * (pull + memory * old difference)`.
        let memory = self.step.damping * block.strength - self.lag * (pull_norm / radius).sqrt();
        let length = pull_norm + memory * (2.0 * agreement + memory * radius);
        if length < 1e-3 * pull_norm {
            return 0.0;
        }
        let scale = (radius / length).sqrt();
        let (push, keep) = (simd.splat_f32s(0.5 * scale), simd.splat_f32s(0.5 * scale * memory));
        let gain = 0.5 * (scale * (pull_norm + memory * agreement) - agreement);
        let (mut norm_a, mut norm_b) = (zero, zero);
        if active.len() > 3 {
            let (candidate, mut balance) = (lanes_mut::<S>(pull), zero);
            for (lane, half) in candidate.iter_mut().enumerate() {
                let (old_a, old_b) = (lanes::<S>(block.vector(a))[lane], lanes::<S>(block.vector(b))[lane]);
                *half = simd.mul_add_e_f32s(push, *half, simd.mul_f32s(keep, simd.sub_f32s(old_a, old_b)));
                balance = simd.mul_add_e_f32s(*half, simd.add_f32s(old_a, old_b), balance);
            }
            let (light, heavy, sign) = if simd.reduce_sum_f32s(balance) < 0.0 { (a, b, 1.0) } else { (b, a, -1.0) };
            for (lane, half) in candidate.iter_mut().enumerate() {
                let sum = simd.add_f32s(lanes::<S>(block.vector(a))[lane], lanes::<S>(block.vector(b))[lane]);
                *half = simd.mul_add_e_f32s(simd.splat_f32s(2.0 * sign), *half, sum);
            }
            return self.split(block, light, heavy, radius);
        }
        for (lane, &pull) in lanes::<S>(pull).iter().enumerate() {
            let (old_a, old_b) = (lanes::<S>(block.vector(a))[lane], lanes::<S>(block.vector(b))[lane]);
            let middle = simd.mul_f32s(simd.splat_f32s(0.5), simd.add_f32s(old_a, old_b));
            let half = simd.mul_add_e_f32s(push, pull, simd.mul_f32s(keep, simd.sub_f32s(old_a, old_b)));
            let (new_a, new_b) = (simd.add_f32s(middle, half), simd.sub_f32s(middle, half));
            lanes_mut::<S>(block.vector_mut(a))[lane] = new_a;
            lanes_mut::<S>(block.vector_mut(b))[lane] = new_b;
            (norm_a, norm_b) =
                (simd.mul_add_e_f32s(new_a, new_a, norm_a), simd.mul_add_e_f32s(new_b, new_b, norm_b));
        }
        if crowded {
            (norms[a], norms[b]) = (simd.reduce_sum_f32s(norm_a), simd.reduce_sum_f32s(norm_b));
            if norms[a] < FAINT || norms[b] < FAINT {
                let (faint, other) = if norms[a] < norms[b] { (a, b) } else { (b, a) };
                absorb(block.vectors, width, faint, other);
                (norms[faint], norms[other]) = (0.0, radius);
            }
        }
        gain
    }

    /// Gives `light` the part of the pair's sum along the direction in `rows`, if that gains, and `heavy` the rest.
    ///
    /// The direction is projected once more. It is a difference of long vectors, so it can be far from orthogonal
    /// to the others, and later projections on it would amplify that without end.
    #[inline(always)]
    fn split(&mut self, block: &mut Block<'_>, light: usize, heavy: usize, radius: f32) -> f32 {
        let (simd, width) = (self.simd, block.width);
        let Updater { rows, norms, shares, active, .. } = &mut *self.scratch;
        let (direction, active) = (&mut rows[..width], &active[..self.active]);
        for (share, &other) in shares.iter_mut().zip(active) {
            let counts = other != light && other != heavy && norms[other] > 0.0;
            *share = if counts { dot(simd, direction, block.vector(other)) / norms[other] } else { 0.0 };
        }
        let zero = simd.splat_f32s(0.0);
        let (mut length, mut along, mut new_cost, mut old_cost) = (zero, zero, zero, zero);
        for (lane, direction) in lanes_mut::<S>(direction).iter_mut().enumerate() {
            let of = |value| lanes::<S>(block.vector(value))[lane];
            let mut straight = *direction;
            for (&share, &other) in shares.iter().zip(active) {
                straight = simd.mul_add_e_f32s(simd.splat_f32s(-share), of(other), straight);
            }
            *direction = straight;
            let slope = simd.sub_f32s(lanes::<S>(block.gradient(light))[lane], lanes::<S>(block.gradient(heavy))[lane]);
            length = simd.mul_add_e_f32s(straight, straight, length);
            along = simd.mul_add_e_f32s(straight, simd.add_f32s(of(light), of(heavy)), along);
            new_cost = simd.mul_add_e_f32s(straight, slope, new_cost);
            old_cost = simd.mul_add_e_f32s(of(light), slope, old_cost);
        }
        let (length, along) = (simd.reduce_sum_f32s(length), simd.reduce_sum_f32s(along));
        let scale = if along * along > FAINTEST * length { along / length } else { 0.0 };
        let gain = simd.reduce_sum_f32s(old_cost) - scale * simd.reduce_sum_f32s(new_cost);
        if gain < -1e-6 * block.strength || !(scale * along < 0.75 * radius) {
            return 0.0;
        }
        for (lane, &direction) in lanes::<S>(direction).iter().enumerate() {
            let sum = simd.add_f32s(lanes::<S>(block.vector(light))[lane], lanes::<S>(block.vector(heavy))[lane]);
            let part = simd.mul_f32s(simd.splat_f32s(scale), direction);
            lanes_mut::<S>(block.vector_mut(light))[lane] = part;
            lanes_mut::<S>(block.vector_mut(heavy))[lane] = simd.sub_f32s(sum, part);
        }
        (norms[light], norms[heavy]) = (scale * along, radius - scale * along);
        gain
    }
}

/// Moves all of one vector into another, which keeps the constraints.
#[cold]
fn absorb(vectors: &mut [f32], width: usize, from: usize, into: usize) {
    for lane in 0..width {
        vectors[into * width + lane] += std::mem::take(&mut vectors[from * width + lane]);
    }
}

/// Gives the heaviest vector whatever the sum lacks of `v0`. False if the constraints then fail by far.
#[inline(always)]
pub(super) fn complete<S: Simd>(simd: S, vectors: &mut [f32], width: usize) -> bool {
    let size = vectors.len() / width;
    let weight = |value: usize| vectors[value * width];
    let heaviest = (1..size).fold(0, |best, value| if weight(value) > weight(best) { value } else { best });
    let (before, rest) = vectors.split_at_mut(heaviest * width);
    let (target, after) = rest.split_at_mut(width);
    target.fill(0.0);
    target[0] = 1.0;
    for other in before.chunks_exact(width).chain(after.chunks_exact(width)) {
        target.iter_mut().zip(other).for_each(|(entry, other)| *entry -= other);
    }
    let mut feasible = true;
    for vector in vectors.chunks_exact(width) {
        feasible &= (dot(simd, vector, vector) - vector[0]).abs() < 1e-2;
    }
    feasible
}
