//! The multipliers of each variable's constraints, read off the stationarity of its vectors.
//!
//! Any multipliers give a sound certificate. These make it tight.

use pulp::Simd;

use super::block::Method;
use super::sdp::Sdp;
use super::{bcd, lasserre};
use crate::base::{Grow, Result, Watch};
use crate::certify::{Basis, Dual, Hypermetrics, QuadraticDual};
use crate::kernel::vector::{add_scaled, dot};
use crate::node::View;

/// Rounds of alternating least squares for `lasserre`.
const FITTING_ROUNDS: usize = 30;
/// The multiplier of two light values is poorly determined, so it is drawn toward a prior. The prior weighs like a
/// probability of `TRUST_PER_SHIFT * shift / typical strength`, clamped to `TRUSTS`.
const TRUST_PER_SHIFT: f64 = 0.01;
const TRUSTS: (f64, f64) = (1e-14, 1e-4);

/// The parts of a [`QuadraticDual`] that are fitted anew for each loss.
#[derive(Debug, Default)]
pub(super) struct Multipliers {
    squares: Vec<f64>,
    sums: Vec<f64>,
    hypermetrics: Hypermetrics,
    fitter: Fitter,
}

impl Multipliers {
    /// Fits them to the vectors, with a shift that costs about `loss` in all. They are unfinished if `watch` stops.
    pub fn fit(&mut self, view: View<'_>, sdp: &Sdp, loss: f64, watch: &mut Watch<'_>) -> Result<()> {
        let (View { node, scaling, .. }, dropped) = (view, usize::from(sdp.plan.eliminates()));
        self.fitter.prepare(node.largest_domain(), sdp.factor.vectors.stride())?;
        self.squares.try_resize(node.blocks().map(|values| (values.len() - dropped).pow(2)).sum(), 0.0)?;
        self.sums.try_resize(node.len(), 0.0)?;
        sdp.write_hypermetrics(&mut self.hypermetrics)?;
        // A unit of shift on a variable costs about this much of the value.
        let price = |size: usize| if dropped == 1 { 1.0 - 1.0 / size as f64 } else { size as f64 / 4.0 };
        let prices = node
            .blocks()
            .zip(&scaling.strengths)
            .map(|(values, &strength)| f64::from(strength) * price(values.len()));
        let (unit_shift, mut start) = (loss / (prices.sum::<f64>() + scaling.typical_strength()), 0);
        for (variable, values) in node.blocks().enumerate() {
            let (size, shift) = (values.len(), unit_shift * f64::from(scaling.strengths[variable]));
            let square = &mut self.squares[start..][..(size - dropped).pow(2)];
            let trust = (TRUST_PER_SHIFT * shift / scaling.typical_strength()).clamp(TRUSTS.0, TRUSTS.1);
            self.sums[variable] = fit_variable(&mut self.fitter, sdp, values, trust, square);
            add_shift(square, size - dropped, shift, dropped == 1);
            start += square.len();
            if watch.spend(40 * size + 10 * size.pow(2)) {
                break;
            }
        }
        Ok(())
    }

    pub fn dual<'a>(&'a self, basis: &'a Basis, sdp: &'a Sdp) -> Dual<'a> {
        let Self { squares, sums, hypermetrics, .. } = self;
        Dual::Quadratic(QuadraticDual { basis, squares, sums, lowered: sdp.lowered(), hypermetrics })
    }
}

/// Adds `shift * (|x|² - 1)` over all of a variable's indicators `x`, of which it has `kept` some.
fn add_shift(square: &mut [f64], kept: usize, shift: f64, eliminates: bool) {
    for (a, row) in square.chunks_exact_mut(kept).enumerate() {
        row[a] += 2.0 * shift;
        if eliminates {
            row[a..].iter_mut().for_each(|entry| *entry += 2.0 * shift);
        }
    }
}

/// Scratch space for one variable. Each method writes the upper triangle of its `square`.
#[derive(Debug, Default)]
struct Fitter {
    products: Vec<f32>,
    along: Vec<f32>,
    sideways: Vec<f32>,
    common: Vec<f32>,
    residual: Vec<f32>,
}

impl Fitter {
    fn prepare(&mut self, size: usize, width: usize) -> Result<()> {
        self.products.try_resize(size * size, 0.0)?;
        self.along.try_resize(size, 0.0)?;
        self.sideways.try_resize(size, 0.0)?;
        self.common.try_resize(width, 0.0)?;
        self.residual.try_resize(width, 0.0)
    }

    /// From `Λ`, the multipliers of `u_a·u_b = 0`. Stationarity gives `Λ_ab (p_a + p_b) = (g_b - g_a)·(u_b - u_a)`.
    #[inline(always)]
    fn orthogonal<S: Simd>(
        &mut self,
        simd: S,
        (vectors, gradient): (&[f32], &[f32]),
        size: usize,
        width: usize,
        trust: f64,
        square: &mut [f64],
    ) {
        for (b, vector) in vectors.chunks_exact(width).enumerate() {
            self.along[b] = dot(simd, vector, vector);
            for (a, gradient) in gradient.chunks_exact(width).enumerate() {
                self.products[a * size + b] =
                    if self.along[b] > 0.0 { dot(simd, gradient, vector) } else { 0.0 };
            }
        }
        let (weights, product) = (&self.along, |a: usize, b: usize| f64::from(self.products[a * size + b]));
        let heaviest = (1..size).fold(0, |best, a| if weights[a] > weights[best] { a } else { best });
        let fitted = |a, b, prior: f64, trust: f64| {
            let moment = product(a, a) + product(b, b) - product(a, b) - product(b, a);
            (moment + trust * prior) / (f64::from(weights[a] + weights[b]) + trust)
        };

        let multiplier = |a: usize, b: usize| match () {
            _ if a == b => 0.0,
            _ if a == heaviest || b == heaviest => fitted(a, b, 0.0, 0.0),
            // Two light values say little. The prior gives them the correlation ½ of any two alternatives
            // to the heaviest, which keeps their block definite however unequal they are.
            _ => {
                let (left, right) = (fitted(a, heaviest, 0.0, 0.0), fitted(b, heaviest, 0.0, 0.0));
                fitted(a, b, left + right + (left * right).max(0.0).sqrt(), trust)
            }
        };
        let first_row = &mut self.sideways[..size];
        (0..size).for_each(|a| first_row[a] = multiplier(0, a) as f32);
        for a in 1..size {
            for b in a..size {
                square[(a - 1) * (size - 1) + b - 1] =
                    multiplier(a, b) - f64::from(first_row[a]) - f64::from(first_row[b]);
            }
        }
    }

    /// Stationarity gives `g_a + λ v0 = -½ S_aa v_a`. Returns `λ`.
    #[inline(always)]
    fn bcd(&mut self, gradient: &[f32], size: usize, width: usize, square: &mut [f64]) -> f64 {
        for (a, gradient) in gradient.chunks_exact(width).enumerate() {
            (self.along[a], self.sideways[a]) =
                (gradient[0], gradient[1..].iter().map(|entry| entry * entry).sum());
        }
        let sum = bcd::root(&self.along[..size], &self.sideways[..size]);
        square.fill(0.0);
        for a in 0..size {
            square[a * size + a] = 2.0 * bcd::length(f64::from(self.along[a]) + sum, self.sideways[a]);
        }
        sum
    }

    /// Stationarity gives `g_a + w = -s_a (u_a - ½ v0)` for one vector `w`. The penalty's gradient is `w`, but
    /// its rounding errors are as large as the penalty, so it only starts a least-squares fit.
    #[inline(always)]
    fn lasserre<S: Simd>(
        &mut self,
        simd: S,
        (vectors, gradient): (&[f32], &[f32]),
        size: usize,
        penalty: f32,
        square: &mut [f64],
    ) {
        let width = self.common.len();
        lasserre::violation(vectors, &mut self.common);
        self.common.iter_mut().for_each(|entry| *entry *= 2.0 * penalty);
        for _ in 0..FITTING_ROUNDS {
            self.residual.fill(0.0);
            for (a, (vector, gradient)) in
                vectors.chunks_exact(width).zip(gradient.chunks_exact(width)).enumerate()
            {
                let along = dot(simd, gradient, vector) + dot(simd, &self.common, vector)
                    - 0.5 * (gradient[0] + self.common[0]);
                self.along[a] = -4.0 * along;
                add_scaled(simd, &mut self.residual, 1.0, gradient);
                add_scaled(simd, &mut self.residual, self.along[a], vector);
                self.residual[0] -= 0.5 * self.along[a];
            }
            self.common.iter_mut().zip(&self.residual).for_each(|(entry, sum)| *entry = -sum / size as f32);
        }
        for a in 1..size {
            for b in a..size {
                square[(a - 1) * (size - 1) + b - 1] =
                    f64::from(self.along[0]) + if a == b { self.along[a].into() } else { 0.0 };
            }
        }
    }
}

/// Writes the `square` of one variable, and returns the multiplier of its sum.
#[pulp::with_simd(fit_variable = crate::kernel::arch())]
#[inline(always)]
fn fit_variable_with<'a, S: Simd>(
    simd: S,
    fitter: &'a mut Fitter,
    sdp: &'a Sdp,
    values: std::ops::Range<usize>,
    trust: f64,
    square: &'a mut [f64],
) -> f64 {
    let (size, width) = (values.len(), sdp.factor.vectors.stride());
    let rows = (sdp.factor.vectors.rows(values.clone()), sdp.factor.gradient.rows(values));
    match sdp.plan.method {
        Method::Orthogonal => fitter.orthogonal(simd, rows, size, width, trust, square),
        Method::Bcd => return fitter.bcd(rows.1, size, width, square),
        Method::Lasserre => fitter.lasserre(simd, rows, size, sdp.penalty(), square),
    }
    0.0
}
