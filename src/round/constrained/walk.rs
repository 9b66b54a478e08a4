//! An assignment that may break constraints, as the searches among general rows move it.

use super::best::Best;
use super::breaches::Breaches;
use super::fields::Fields;
use crate::base::{Random, Watch};
use crate::round::landscape::{LEAST_SCALE, Terrain};

/// Noise of this share of the typical price breaks ties.
pub(super) const TIES: f64 = 1e-6;

pub(super) struct Walk<'a> {
    pub terrain: Terrain<'a>,
    pub fields: &'a mut Fields,
    pub breaches: &'a mut Breaches,
    pub best: &'a mut Best,
    pub random: &'a mut Random,
}

impl Walk<'_> {
    pub fn clear(&mut self, watch: &mut Watch<'_>) {
        self.fields.clear(self.terrain);
        watch.spend(self.breaches.clear(self.terrain.node));
    }

    /// Goes to the best assignment, but for a share of the variables that are `kicked` to random values. Weights and
    /// errors of rounding from earlier moves are forgotten. False if the call must stop, and then the walk cannot go on.
    pub fn restart(&mut self, kicked: f32, watch: &mut Watch<'_>) -> bool {
        self.clear(watch);
        for (variable, values) in self.terrain.node.blocks().enumerate() {
            let value = match self.random.uniform() < kicked {
                true => values.start + self.random.below(values.len()),
                false => self.best.choices[variable],
            };
            if watch.spend(self.take(value)) {
                return false;
            }
        }
        true
    }

    /// Gives `value` to its variable, and returns the work.
    #[inline]
    pub fn take(&mut self, value: usize) -> usize {
        self.breaches.take(self.terrain, self.fields, value) + self.fields.take(self.terrain, value)
    }

    #[inline]
    pub fn is_feasible(&self) -> bool {
        self.breaches.broken().is_empty()
    }

    /// Keeps the assignment if it is feasible and the best so far. Returns the work.
    #[inline]
    pub fn record(&mut self) -> usize {
        if self.is_feasible() { self.best.consider(self.fields) } else { 0 }
    }

    /// What a change of one variable typically costs, or gains.
    pub fn typical_price(&self) -> f64 {
        let Fields { fields, choices, .. } = &*self.fields;
        let prices = (0..fields.len()).map(|value| (fields[value] - fields[self.fields.rival(value)]).abs());
        let mean = prices.sum::<f64>() / (fields.len() - choices.len()).max(1) as f64;
        if mean > LEAST_SCALE { mean } else { self.fields.ceiling }
    }

    /// The `allowed` remedy for some broken constraint that adds least to the cost and to `penalty` times the strain,
    /// each after a random part of `noise`.
    #[inline]
    pub fn best_remedy(
        &mut self,
        (penalty, noise): (f64, f64),
        allowed: impl Fn(usize, usize) -> bool,
        watch: &mut Watch<'_>,
    ) -> Option<usize> {
        let (broken, fields) = (self.breaches.broken(), &*self.fields);
        let constraint = *broken.get(self.random.below(broken.len()))? as usize;
        let (mut best, mut work, draw) = ((None, f64::INFINITY), 0, self.random.next_u32());
        let listing = self.breaches.remedies(self.terrain, fields, (constraint, draw), |value| {
            if allowed(fields.owner(value), value) {
                let old = fields.rival(value);
                let (strain, effort) = self.breaches.strain(old, value);
                let price = fields.fields[value] - fields.fields[old] + penalty * strain;
                work += effort;
                if price < best.1 {
                    let felt = price + noise * f64::from(self.random.uniform());
                    best = if felt < best.1 { (Some(value), felt) } else { best };
                }
            }
        });
        watch.spend(listing + work);
        best.0
    }
}
