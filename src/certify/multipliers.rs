//! The multipliers of each variable's constraints, read off the stationarity of its vectors.
//!
//! Any multipliers give a sound certificate. These make it tight.

use pulp::Simd;

use crate::base::{Grow, Result};
use crate::kernel::vector::{add_scaled, dot};
use crate::node::Node;
use crate::relax::{Method, Sdp, bcd_length, bcd_root, violation};

/// Rounds of alternating least squares for `lasserre`.
const FITTING_ROUNDS: usize = 30;

/// The term `½ (yᵀ S y - Σ S_aa y_a) + λ (Σ y_a - 1)`, which is 0 on every assignment.
/// `y` are the indicators that the certificate keeps; `λ` is 0 unless it keeps them all.
#[derive(Debug, Default)]
pub(super) struct Multipliers {
    /// `S`, row by row. Only the upper triangle is meaningful.
    pub square: Vec<f64>,
    pub linear: f64,
    products: Vec<f32>,
    along: Vec<f32>,
    sideways: Vec<f32>,
    common: Vec<f32>,
    residual: Vec<f32>,
}

impl Multipliers {
    pub fn prepare(&mut self, node: &Node, sdp: &Sdp) -> Result<()> {
        let (size, width) = (node.largest_domain(), sdp.factor.vectors.stride());
        self.square.try_resize(size * size, 0.0)?;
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
                self.square[(a - 1) * (size - 1) + b - 1] =
                    multiplier(a, b) - f64::from(first_row[a]) - f64::from(first_row[b]);
            }
        }
    }

    /// Stationarity gives `g_a + λ v0 = -½ S_aa v_a`.
    #[inline(always)]
    fn bcd(&mut self, gradient: &[f32], size: usize, width: usize) {
        for (a, gradient) in gradient.chunks_exact(width).enumerate() {
            (self.along[a], self.sideways[a]) =
                (gradient[0], gradient[1..].iter().map(|entry| entry * entry).sum());
        }
        self.linear = bcd_root(&self.along[..size], &self.sideways[..size]);
        self.square[..size * size].fill(0.0);
        for a in 0..size {
            self.square[a * size + a] =
                2.0 * bcd_length(f64::from(self.along[a]) + self.linear, self.sideways[a]);
        }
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
    ) {
        let width = self.common.len();
        violation(vectors, &mut self.common);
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
                self.square[(a - 1) * (size - 1) + b - 1] =
                    f64::from(self.along[0]) + if a == b { self.along[a].into() } else { 0.0 };
            }
        }
    }
}

/// Computes the multipliers of one variable, and adds `shift * (|x|² - 1)`.
#[pulp::with_simd(fit = crate::kernel::arch())]
#[inline(always)]
pub(super) fn fit_with<'a, S: Simd>(
    simd: S,
    multipliers: &'a mut Multipliers,
    sdp: &'a Sdp,
    values: std::ops::Range<usize>,
    shift: f64,
) {
    let (size, width) = (values.len(), sdp.factor.vectors.stride());
    let rows = (sdp.factor.vectors.rows(values.clone()), sdp.factor.gradient.rows(values));
    multipliers.linear = 0.0;
    match sdp.plan.method {
        Method::Orthogonal => {
            let strength = sdp.scaling.total_strength / sdp.scaling.strengths.len() as f64;
            multipliers.orthogonal(simd, rows, size, width, (0.01 * shift / strength).clamp(1e-14, 1e-4));
        }
        Method::Bcd => multipliers.bcd(rows.1, size, width),
        Method::Lasserre => multipliers.lasserre(simd, rows, size, sdp.penalty()),
    }
    let dropped = usize::from(sdp.plan.method != Method::Bcd);
    let kept = size - dropped;
    for a in 0..kept {
        multipliers.square[a * kept + a] += 2.0 * shift;
        multipliers.square[a * kept..][a..kept]
            .iter_mut()
            .for_each(|entry| *entry += 2.0 * shift * dropped as f64);
    }
}
