//! Tightening of a dense relaxation by triangle inequalities, and by hypermetric inequalities on more values.
//!
//! They are stated on *spins*, `2 u_a - v0` for a value `a`. A two-valued model has one for each variable, that of its
//! second value. Any other model has one for each value, and its entries are lowered too. The last spin is `v0`.

// One step of the multipliers.
mod couplings;
mod gram;
mod pool;
mod products;

// Which inequalities have one.
mod correlations;
mod inherit;
mod triangles;
mod walk;

#[cfg(test)]
mod tests;

use self::correlations::Correlations;
use self::couplings::Rewriter;
use self::gram::Gram;
use self::pool::Pools;
use self::triangles::Triangles;
use self::walk::Walk;
pub(super) use self::walk::{MOST_SPINS, Reach};
use super::dense::Dense;
use super::form::Form;
use super::lowering::Lowering;
use crate::base::{Grow, Result, Watch};
use crate::certify::{Hypermetrics, Literal};
use crate::kernel::{Matrix, Team};
use crate::node::View;

/// The settings for two-valued models, or for all others.
struct Tuning {
    /// A multiplier's step is this over the sum of its spins' loads. A spin's *load* is the number of inequalities that
    /// it is in, over its strength.
    step: f32,
    /// The most triangles that one separation adds for each spin.
    added: usize,
    /// A spin whose mean is this close to ±1 joins no new inequality. It would repeat what lowering says.
    decided: f32,
}

const TWO_VALUED: Tuning = Tuning { step: 7.8, added: 7, decided: f32::INFINITY };
const MANY_VALUED: Tuning = Tuning { step: 2.85, added: 2, decided: 0.9 };
/// Added to each spin's count of inequalities, so that no step is too long.
const LEAST_LOAD: f32 = 1.5;
/// A spin of little variance moves little, so its load is multiplied by `((a + variance) / b)^c`, with these `(a, b,
/// c)`.
const LOOSENESS: (f32, f32, f32) = (0.1, 0.9, 0.35);
/// Keeps the influence of a spin positive, and finite where its variance is 0.
const LEAST_INFLUENCE: f32 = 1e-3;

#[derive(Debug, Default)]
pub(super) struct Spins {
    /// The costs with no inequality. With more than two values it has a row for each, and holds the lowered entries.
    pub base: Form,
    pools: Pools,
    /// For each spin, its variable and its value. Those of `v0` lie past the last.
    owners: Vec<u32>,
    values: Vec<u32>,
    gram: Gram,
    rewriter: Rewriter,
    correlations: Correlations,
    triangles: Triangles,
    walk: Walk,
    loads: Vec<f32>,
    /// What each of the model's values is here.
    literals: Vec<Literal>,
}

impl Spins {
    fn is_two_valued(&self) -> bool {
        self.base.dropped == 1
    }

    /// Sizes it for the node of `base`.
    pub fn prepare(&mut self, View { node, .. }: View<'_>, rank: usize) -> Result<()> {
        let size = self.base.size + 1;
        self.owners.refill(size, node.len() as u32)?;
        self.values.refill(size, node.labels.len() as u32)?;
        for (variable, values) in node.blocks().enumerate() {
            for (spin, value) in self.base.rows(variable, &values).zip(values.skip(self.base.dropped)) {
                (self.owners[spin], self.values[spin]) = (variable as u32, value as u32);
            }
        }
        self.gram.reset(size, rank)?;
        self.rewriter.prepare(node, size)
    }

    /// The inequalities and their weights, on the node's values.
    pub fn write(&self, hypermetrics: &mut Hypermetrics) -> Result<()> {
        self.pools.triangles.write(&self.values, &mut hypermetrics.triangles)?;
        self.pools.others.write(&self.values, &mut hypermetrics.others)
    }

    /// Computes the product of every two spins. The methods below need that.
    pub fn measure(&mut self, vectors: &Matrix, team: &Team, watch: &mut Watch<'_>) {
        self.gram.measure(vectors, &self.values, team, watch);
    }

    /// Forgets the inequalities that carry no weight, adds violated ones, and chooses every multiplier's step.
    pub fn separate(
        &mut self,
        View { scaling, .. }: View<'_>,
        lowering: &Lowering,
        reach: Reach,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let is_two_valued = self.is_two_valued();
        let Self { pools, correlations, gram, owners, loads, .. } = self;
        let (tuning, means) = (if is_two_valued { TWO_VALUED } else { MANY_VALUED }, gram.means());
        let wanted = tuning.added * owners.len();
        pools.age(wanted)?;
        correlations.read(gram, owners, tuning.decided)?;
        self.walk.separate(gram, correlations, reach, pools, watch)?;
        self.triangles.separate(correlations, wanted, pools, team, watch)?;
        loads.refill(owners.len(), LEAST_LOAD)?;
        pools.triangles.count(loads);
        pools.others.count(loads);
        for ((load, mean), &owner) in loads.iter_mut().zip(means).zip(&*owners) {
            let looseness = ((LOOSENESS.0 + (1.0 - mean * mean).max(0.0)) / LOOSENESS.1).powf(LOOSENESS.2);
            // `v0` does not move at all.
            *load *= scaling.strengths.get(owner as usize).map_or(0.0, |strength| looseness / strength);
        }
        pools.triangles.set_steps(loads, tuning.step);
        pools.others.set_steps(loads, tuning.step);
        if !is_two_valued {
            self.rewriter.set_steps(lowering, means, &correlations.kin);
        }
        watch.spend(owners.len().pow(2) / 2 + 8 * pools.triangles.len() + 16 * pools.others.len());
        Ok(())
    }

    /// Moves every multiplier by `pace` times its step, and rewrites the couplings.
    pub fn ascend(&mut self, lowering: &mut Lowering, dense: &mut Dense, pace: f32, watch: &mut Watch<'_>) {
        let constant = products::ascend(&mut self.pools, &mut self.gram, pace);
        match self.is_two_valued() {
            true => couplings::from_spins(&mut self.rewriter, &mut self.gram, &self.base, dense),
            false => couplings::from_values(
                &mut self.rewriter,
                &mut self.gram,
                &mut self.base,
                lowering,
                dense,
                pace,
            ),
        }
        dense.form.offset -= constant;
        let Pools { triangles, others, .. } = &self.pools;
        watch.spend(3 * triangles.len() + 20 * others.len() + self.gram.products.len() / 3);
    }

    /// How far the choice of a value moves the other variables: the length of their spins' parts along its own.
    pub fn influence(&self, value: usize) -> f32 {
        let spin = value >> self.base.dropped;
        let others = (0..self.base.size).filter(|&other| self.owners[other] != self.owners[spin]);
        let squares: f32 = others.map(|other| self.gram.covariance(spin, other).powi(2)).sum();
        (squares / self.gram.covariance(spin, spin).max(LEAST_INFLUENCE)).sqrt().max(LEAST_INFLUENCE)
    }
}
