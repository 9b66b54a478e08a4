//! The update that keeps a variable's vectors orthogonal, with sum `v0`.
//!
//! With `z = u_a + u_b` fixed, `t = u_a - u_b` lies on a sphere of radius `|z|`, orthogonal to the variable's
//! other vectors. The cost is linear in `t`, so the best `t` is the projected `g_b - g_a`, scaled to that radius.

use pulp::Simd;

use super::block::{Block, Step, Updater};
use crate::kernel::vector::{add_scaled, combine, dot, lanes, lanes_mut};

/// A vector with a smaller squared length has no reliable direction in `f32`, and is set to zero.
const FAINT: f32 = 1e-8;
/// The same for a vector that is projected again.
const FAINTEST: f32 = 1e-12;
/// Four vectors of at least this squared length stay orthogonal with no second projection.
const STURDY: f32 = 3e-3;
/// A projected gradient with a smaller share of its squared length is only rounding error.
const LOST: f32 = 1e-10;
/// So is one with a squared length near the least `f32`.
const LEAST_PULL: f32 = 1e-30;
/// A move has no direction either if over-relaxation has cancelled all but this share of its squared length.
const CANCELLED: f32 = 1e-3;
/// A fitted move is dropped if it loses more than this share of the strength, which rounding can explain; or if the
/// lighter vector gets more than `MOST_LIGHT` of the pair, which would leave the other one too short to be accurate.
const ROUNDING_LOSS: f32 = 1e-6;
const MOST_LIGHT: f32 = 0.75;
/// Saved vectors that miss a constraint by more are not used.
const MOST_VIOLATION: f32 = 1e-2;

#[inline(always)]
pub(super) fn update<S: Simd>(simd: S, block: &mut Block<'_>, step: Step, scratch: &mut Updater) -> f32 {
    let size = block.size;
    let mut pairs = Pairs { simd, step, lag: 1.0 - 1.0 / step.over_relaxation, active: 0, scratch };
    if size == 2 {
        return pairs.rotate(block, 0, 1, []);
    }
    for (value, norm) in pairs.scratch.norms[..size].iter_mut().enumerate() {
        *norm = dot(simd, block.vector(value), block.vector(value));
    }
    let mut gain = 0.0;
    if size == 3 {
        for (a, b, other) in [(0, 1, 2), (0, 2, 1), (1, 2, 0)] {
            gain += pairs.rotate(block, a, b, [other]);
        }
        return gain;
    }
    if size == 4 && pairs.scratch.norms[..4].iter().all(|&norm| norm > STURDY) {
        for (a, b, others) in
            [(0, 1, [2, 3]), (2, 3, [0, 1]), (0, 2, [1, 3]), (1, 3, [0, 2]), (0, 3, [1, 2]), (1, 2, [0, 3])]
        {
            gain += pairs.rotate(block, a, b, others);
        }
        return gain;
    }
    let mut heaviest = 0;
    for value in 0..size {
        let norm = pairs.scratch.norms[value];
        pairs.scratch.active[pairs.active] = value;
        pairs.active += usize::from(norm > 0.0);
        heaviest = if norm > pairs.scratch.norms[heaviest] { value } else { heaviest };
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
        if a == b || (index >= size && size == 4 && (a == heaviest || b == heaviest)) {
            continue;
        }
        let unlisted =
            index < size && pairs.scratch.norms[b] == 0.0 && !pairs.scratch.active[..count].contains(&b);
        gain += pairs.rotate_among_many(block, a, b);
        if unlisted && pairs.scratch.norms[b] > 0.0 {
            pairs.scratch.active[count] = b;
            pairs.active += 1;
        }
        heaviest = if index < size && pairs.scratch.norms[b] > pairs.scratch.norms[a] { b } else { heaviest };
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

/// The new difference of a pair is `push * pull + keep * old difference`.
struct Turn {
    push: f32,
    keep: f32,
    /// The squared length of the pair's sum.
    radius: f32,
    gain: f32,
}

impl<S: Simd> Pairs<'_, S> {
    /// The move toward the pull in `scratch.rows`, from which a projection has `removed` that much squared length.
    #[inline(always)]
    fn turn(&self, block: &Block<'_>, a: usize, b: usize, removed: f32) -> Option<Turn> {
        let (simd, zero) = (self.simd, self.simd.splat_f32s(0.0));
        let (mut pull_norm, mut agreement, mut radius) = (zero, zero, zero);
        let pair = lanes::<S>(block.vector(a)).iter().zip(lanes::<S>(block.vector(b)));
        for (&pull, (&a, &b)) in lanes::<S>(&self.scratch.rows[..block.width]).iter().zip(pair) {
            let sum = simd.add_f32s(a, b);
            pull_norm = simd.mul_add_e_f32s(pull, pull, pull_norm);
            agreement = simd.mul_add_e_f32s(pull, simd.sub_f32s(a, b), agreement);
            radius = simd.mul_add_e_f32s(sum, sum, radius);
        }
        let (pull_norm, agreement) = (simd.reduce_sum_f32s(pull_norm), simd.reduce_sum_f32s(agreement));
        let radius = simd.reduce_sum_f32s(radius);
        let memory = self.step.damping * block.strength - self.lag * (pull_norm / radius).sqrt();
        let length = pull_norm + memory * (2.0 * agreement + memory * radius);
        let push = (radius / length).sqrt();
        let gain = 0.5 * (push * (pull_norm + memory * agreement) - agreement);
        let reliable =
            radius > FAINT && pull_norm > LOST * removed + LEAST_PULL && length >= CANCELLED * pull_norm;
        reliable.then_some(Turn { push, keep: push * memory, radius, gain })
    }

    /// Moves the vectors of `a` and `b`, whose variable has at most two `others`, and returns the gain.
    #[inline(always)]
    fn rotate<const N: usize>(
        &mut self,
        block: &mut Block<'_>,
        a: usize,
        b: usize,
        others: [usize; N],
    ) -> f32 {
        let (simd, width, mut removed) = (self.simd, block.width, 0.0);
        let (pull, norms) = (&mut self.scratch.rows[..width], &self.scratch.norms);
        combine(simd, pull, 1.0, block.gradient(b), -1.0, block.gradient(a));
        for other in others.into_iter().filter(|&other| norms[other] > 0.0) {
            let along = dot(simd, pull, block.vector(other));
            let share = along * (1.0 / norms[other]);
            add_scaled(simd, pull, -share, block.vector(other));
            removed += along * share;
        }
        let Some(turn) = self.turn(block, a, b, removed) else { return 0.0 };
        let (push, keep) = (simd.splat_f32s(0.5 * turn.push), simd.splat_f32s(0.5 * turn.keep));
        for (lane, &pull) in lanes::<S>(&self.scratch.rows[..width]).iter().enumerate() {
            let (old_a, old_b) = (lanes::<S>(block.vector(a))[lane], lanes::<S>(block.vector(b))[lane]);
            let middle = simd.mul_f32s(simd.splat_f32s(0.5), simd.add_f32s(old_a, old_b));
            let half = simd.mul_add_e_f32s(push, pull, simd.mul_f32s(keep, simd.sub_f32s(old_a, old_b)));
            lanes_mut::<S>(block.vector_mut(a))[lane] = simd.add_f32s(middle, half);
            lanes_mut::<S>(block.vector_mut(b))[lane] = simd.sub_f32s(middle, half);
        }
        if N > 0 {
            let norms = &mut self.scratch.norms;
            (norms[a], norms[b]) =
                (dot(simd, block.vector(a), block.vector(a)), dot(simd, block.vector(b), block.vector(b)));
            if norms[a] < FAINT || norms[b] < FAINT {
                let (faint, other) = if norms[a] < norms[b] { (a, b) } else { (b, a) };
                absorb(block.vectors, width, faint, other);
                (norms[faint], norms[other]) = (0.0, turn.radius);
            }
        }
        turn.gain
    }

    /// [`Pairs::rotate`] for any number of values.
    ///
    /// The lighter new vector is a difference of long ones, so it can be far from orthogonal to the others, and
    /// later projections on it would amplify that without end. So it is projected once more, and then fitted.
    #[inline(always)]
    fn rotate_among_many(&mut self, block: &mut Block<'_>, a: usize, b: usize) -> f32 {
        let (simd, width) = (self.simd, block.width);
        combine(simd, &mut self.scratch.rows[..width], 1.0, block.gradient(b), -1.0, block.gradient(a));
        let removed = self.project(block, a, b);
        let Some(turn) = self.turn(block, a, b, removed) else { return 0.0 };
        let (row, sum) = self.scratch.rows[..3 * width].split_at_mut(width);
        let sum = &mut sum[width..];
        combine(simd, sum, 1.0, block.vector(a), 1.0, block.vector(b));
        let lean =
            turn.push * dot(simd, row, sum) + turn.keep * (self.scratch.norms[a] - self.scratch.norms[b]);
        let (light, heavy, push) = if lean < 0.0 { (a, b, turn.push) } else { (b, a, -turn.push) };
        row.iter_mut().for_each(|entry| *entry *= push);
        add_scaled(simd, row, 1.0 + turn.keep, block.vector(light));
        add_scaled(simd, row, 1.0 - turn.keep, block.vector(heavy));
        self.project(block, a, b);
        let (row, rest) = self.scratch.rows[..3 * width].split_at_mut(width);
        let (slope, sum) = rest.split_at_mut(width);
        combine(simd, slope, 1.0, block.gradient(light), -1.0, block.gradient(heavy));
        let (length, along) = (dot(simd, row, row), dot(simd, row, sum));
        let scale = if along * along > FAINTEST * length { along / length } else { 0.0 };
        let gain = dot(simd, slope, block.vector(light)) - scale * dot(simd, slope, row);
        if !(gain >= -ROUNDING_LOSS * block.strength && scale * along < MOST_LIGHT * turn.radius) {
            return 0.0;
        }
        combine(simd, block.vector_mut(light), scale, row, 0.0, sum);
        combine(simd, block.vector_mut(heavy), -scale, row, 1.0, sum);
        (self.scratch.norms[light], self.scratch.norms[heavy]) = (scale * along, turn.radius - scale * along);
        gain
    }

    /// Removes from the first scratch row its parts along all vectors but two, and returns their squared length.
    #[inline(always)]
    fn project(&mut self, block: &Block<'_>, a: usize, b: usize) -> f32 {
        let (simd, mut removed) = (self.simd, 0.0);
        let Updater { rows, norms, active, .. } = &mut *self.scratch;
        let (row, parts) = rows[..2 * block.width].split_at_mut(block.width);
        parts.fill(0.0);
        for &other in
            active[..self.active].iter().filter(|&&other| other != a && other != b && norms[other] > 0.0)
        {
            let vector = block.vector(other);
            let along = dot(simd, row, vector);
            let share = along * (1.0 / norms[other]);
            add_scaled(simd, parts, share, vector);
            removed += along * share;
        }
        add_scaled(simd, row, -1.0, parts);
        removed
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
        feasible &= (dot(simd, vector, vector) - vector[0]).abs() < MOST_VIOLATION;
    }
    feasible
}
