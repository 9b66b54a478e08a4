//! A convex quadratic program, by a primal-dual interior point method. It needs no warm start, and takes about as many
//! steps however badly the program is conditioned.

use std::ops::Range;

use super::dense::{add_product, factorise, solve};
use crate::base::{Grow, Result, Watch};

/// It ends at this mean product of a slack and its multiplier, which is about all that doubles can give, or after
/// this many steps, as it does if the rows cannot hold.
const LEAST_BARRIER: f64 = 1e-14;
const MOST_STEPS: usize = 50;
/// A step goes this share of the way to the boundary.
const STEP_SHARE: f64 = 0.995;
/// It aims to shrink the barrier to a share within these: the less, the longer the last step was.
const CENTRING: (f64, f64) = (0.03, 0.5);

/// The sum of some terms is at least `bound`.
#[derive(Clone, Debug)]
pub(super) struct Inequality {
    terms: Range<usize>,
    bound: f64,
    slack: f64,
    pub multiplier: f64,
    /// How the step moves the last two.
    moves: [f64; 2],
}

/// The least of `½ xᵀHx + g·x` under inequalities. Its numbers should be near 1.
#[derive(Debug, Default)]
pub(super) struct Interior {
    pub hessian: Vec<f64>,
    pub gradient: Vec<f64>,
    pub inequalities: Vec<Inequality>,
    /// In rising order within each inequality.
    terms: Vec<(usize, f64)>,
    pub point: Vec<f64>,
    normal: Vec<f64>,
    step: Vec<f64>,
}

impl Interior {
    /// Has this many variables from 0 to 1, no cost, and no further inequality.
    pub fn reset(&mut self, order: usize) -> Result<()> {
        self.hessian.refill(order * order, 0.0).and(self.gradient.refill(order, 0.0))?;
        self.point.refill(order, 0.5).and(self.step.refill(order, 0.0))?;
        self.inequalities.clear();
        self.terms.clear();
        (0..order).try_for_each(|variable| {
            self.push([(variable, 1.0)].into_iter(), 0.0).and(self.push([(variable, -1.0)].into_iter(), -1.0))
        })
    }

    pub fn push(&mut self, mut terms: impl Iterator<Item = (usize, f64)>, bound: f64) -> Result<()> {
        let start = self.terms.len();
        terms.try_for_each(|term| self.terms.try_push(term))?;
        let slack = (sum(&self.terms[start..], &self.point) - bound).max(0.5);
        let terms = start..self.terms.len();
        self.inequalities.try_push(Inequality {
            terms,
            bound,
            slack,
            multiplier: 0.5 / slack,
            moves: [0.0; 2],
        })
    }

    /// Goes as far as it can, or until `watch` stops.
    pub fn minimise(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        let mut length: f64 = 1.0;
        for _ in 0..MOST_STEPS {
            let products = self.inequalities.iter().map(|own| own.slack * own.multiplier);
            let barrier = products.sum::<f64>() / self.inequalities.len() as f64;
            let target = barrier * (1.0 - length).clamp(CENTRING.0, CENTRING.1);
            if !(barrier > LEAST_BARRIER && self.aim(target, watch)?) {
                break;
            }
            length = self.advance(target);
        }
        Ok(())
    }

    /// Finds Newton's step toward the point at which each product is `target`. False if it fails.
    fn aim(&mut self, target: f64, watch: &mut Watch<'_>) -> Result<bool> {
        let order = self.point.len();
        self.normal.assign(&self.hessian).and(self.step.assign(&self.gradient))?;
        add_product(&self.hessian, &self.point, &mut self.step);
        self.step.iter_mut().for_each(|side| *side = -*side);
        for own in &self.inequalities {
            let (terms, weight) = (&self.terms[own.terms.clone()], own.multiplier / own.slack);
            let pull = target / own.slack - weight * (sum(terms, &self.point) - own.bound - own.slack);
            for (place, &(row, coefficient)) in terms.iter().enumerate() {
                self.step[row] += pull * coefficient;
                let (line, factor) = (&mut self.normal[row * order..], weight * coefficient);
                terms[place..].iter().for_each(|term| line[term.0] += factor * term.1);
            }
            if watch.spend(30 + (terms.len() + 8) * terms.len() / 2) {
                return Ok(false);
            }
        }
        let is_definite = factorise(&mut self.normal, order, watch);
        solve(&self.normal, &mut self.step);
        Ok(is_definite && !watch.spend(2 * order * order) && self.step.iter().all(|entry| entry.is_finite()))
    }

    /// Takes as much of the step as keeps the slacks and the multipliers positive, and returns that share.
    fn advance(&mut self, target: f64) -> f64 {
        let mut length: f64 = 1.0;
        for own in &mut self.inequalities {
            let terms = &self.terms[own.terms.clone()];
            let slack = sum(terms, &self.point) + sum(terms, &self.step) - own.bound - own.slack;
            own.moves = [slack, (target - own.multiplier * slack) / own.slack - own.multiplier];
            let falling = [own.slack, own.multiplier].into_iter().zip(own.moves).filter(|pair| pair.1 < 0.0);
            length = falling.fold(length, |length, (value, change)| length.min(-STEP_SHARE * value / change));
        }
        self.point.iter_mut().zip(&self.step).for_each(|(entry, change)| *entry += length * change);
        for own in &mut self.inequalities {
            (own.slack, own.multiplier) =
                (own.slack + length * own.moves[0], own.multiplier + length * own.moves[1]);
        }
        length
    }
}

fn sum(terms: &[(usize, f64)], point: &[f64]) -> f64 {
    terms.iter().map(|term| term.1 * point[term.0]).sum()
}
