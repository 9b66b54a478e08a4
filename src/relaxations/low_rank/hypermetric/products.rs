//! One step of the inequalities' multipliers, from the products of the spins to the weights on those products.
//!
//! `2z - 1` is a sum of signed spins and a multiple of `v0`. An inequality's slack is half its square, less ½.

use pulp::Simd;

use super::gram::Gram;
use super::pool::{Cut, Pools};
use crate::certify::MOST_LITERALS;

/// Moves each multiplier against its slack, by `pace` times its step, and adds its weight to those of its products.
/// Returns the weight on the constant 1.
#[pulp::with_simd(ascend = crate::kernel::arch())]
#[inline(always)]
pub(super) fn ascend_with<'a, S: Simd>(_simd: S, pools: &'a mut Pools, gram: &'a mut Gram, pace: f32) -> f64 {
    let Gram { size, products: gram, weights, .. } = gram;
    let (stride, weights) = (gram.stride(), &mut weights[..gram.len()]);
    let mut products = Products { gram, weights, stride, last: *size - 1, pace, constant: 0.0 };
    for cut in &mut pools.triangles.cuts {
        let [a, b, c] = cut.inequality.literals;
        products.advance(cut, [(a.index(), 1.0), (b.index(), b.sign()), (c.index(), c.sign())], 1.0);
    }
    for cut in &mut pools.others.cuts {
        match cut.inequality.len {
            2 => products.advance_other::<3>(cut),
            3 => products.advance_other::<4>(cut),
            4 => products.advance_other::<5>(cut),
            5 => products.advance_other::<6>(cut),
            6 => products.advance_other::<7>(cut),
            _ => products.advance_other::<{ MOST_LITERALS + 1 }>(cut),
        }
    }
    products.constant
}

struct Products<'a> {
    gram: &'a [f32],
    weights: &'a mut [f32],
    stride: usize,
    /// The spin `v0`.
    last: usize,
    pace: f32,
    constant: f64,
}

impl Products<'_> {
    /// The last of its `TERMS` is the multiple of `v0`.
    #[inline(always)]
    fn advance_other<const TERMS: usize>(&mut self, cut: &mut Cut<MOST_LITERALS>) {
        let excess = TERMS as f32 - 2.0;
        let multiple = excess + 2.0 * f32::from(cut.inequality.constant);
        let mut terms = [(self.last, multiple); TERMS];
        for (term, spin) in terms[..TERMS - 1].iter_mut().zip(&cut.inequality.literals) {
            *term = (spin.index(), spin.sign());
        }
        self.advance(cut, terms, 0.5 * (excess + multiple * multiple));
    }

    /// The slack is `base` plus the product of every two `terms`, each a spin and its factor.
    #[inline(always)]
    fn advance<const N: usize, const TERMS: usize>(
        &mut self,
        cut: &mut Cut<N>,
        terms: [(usize, f32); TERMS],
        base: f32,
    ) {
        let positive = |number: f32| if number > 0.0 { number } else { 0.0 };
        let place = |first: usize, second: usize| terms[first].0 * self.stride + terms[second].0;
        let mut slack = base;
        for first in 0..TERMS - 1 {
            let mut sum = terms[TERMS - 1].1 * self.gram[place(first, TERMS - 1)];
            for (second, term) in (first + 1..).zip(&terms[first + 1..TERMS - 1]) {
                sum += term.1 * self.gram[place(first, second)];
            }
            slack += terms[first].1 * sum;
        }
        let rise = -self.pace * cut.step * slack;
        cut.multiplier = positive(cut.multiplier + rise);
        let weight = positive(cut.multiplier + rise);
        cut.weight = weight;
        self.constant += f64::from(base * weight);
        for first in 0..TERMS - 1 {
            for second in first + 1..TERMS {
                self.weights[place(first, second)] += terms[first].1 * weight * terms[second].1;
            }
        }
    }
}
