//! A low-rank semidefinite relaxation of one node: a vector for each value, and the couplings between them.

mod start;

use pulp::Simd;

use super::block::{Method, Step};
use super::dense::{self, Dense};
use super::factor::Factor;
use super::form::Form;
use super::hypermetric::{Reach, Spins};
use super::lasserre;
use super::lowering::{self, Lowering};
use super::noise::Noise;
use super::plan::Plan;
use super::sparse::{self, Sparse};
use crate::base::{Result, Watch};
use crate::certify::Hypermetrics;
use crate::kernel::{Matrix, Team};
use crate::node::{Entries, Node, Scaling, View};
use crate::round::Couplings;

/// Enough to break ties, and to keep unused coordinates from decaying into subnormal numbers, which are slow.
const LEAST_SMOOTHING: f32 = 2e-6;
/// The least factor on the steps of the cuts' multipliers. Oscillation lowers the factor, and each new node multiplies
/// it by `PACE_RECOVERY`, up to 1.
const LEAST_PACE: f32 = 0.1;
const PACE_RECOVERY: f32 = 1.02;

/// All its figures are levels of the scaling that it was loaded with.
#[derive(Debug, Default)]
pub(super) struct Sdp {
    pub plan: Plan,
    pub rank: usize,
    pub factor: Factor,
    /// The relaxed cost of the vectors. After [`Sdp::ascend`] it is stale until the next [`Sdp::evaluate`].
    pub value: f64,
    pub smoothing: f32,
    /// How far the smoothing lowered `value`, at the last [`Sdp::evaluate`].
    pub lift: f64,
    /// `lasserre`'s own penalty.
    pub full_penalty: f32,
    /// How much shorter than usual the steps of the cuts' multipliers are, from 0 up.
    slowing: f32,
    dense: Dense,
    sparse: Sparse,
    lowering: Lowering,
    spins: Spins,
    noise: Noise,
    /// For each value of the model, its variable and row here; and for each row, its value in the model.
    owners: Vec<(u32, u32)>,
    origins: Vec<u32>,
}

impl Sdp {
    /// Gives each gradient a fixed random part, of `amount` times its variable's strength.
    ///
    /// At the minimum of `½ tr(UᵀSU) + tr(BᵀU)` the matrix `S` is strictly definite, so this acts as a barrier
    /// on the dual: multipliers that are being tightened stay where a certificate exists. The part belongs to
    /// the value, so a child node inherits it along with the vectors.
    pub fn smooth(&mut self, View { node, scaling, .. }: View<'_>, amount: f32) {
        let dropped = usize::from(self.plan.dense && self.plan.reduces());
        let bias = if self.plan.dense { &mut self.dense.bias } else { &mut self.sparse.bias };
        for ((variable, values), strength) in node.blocks().enumerate().zip(&scaling.strengths) {
            let first = values.start;
            for value in values.skip(dropped) {
                let row = bias.row_mut(value - dropped * (variable + 1));
                row[1..].fill(0.0);
                self.noise.add(row, amount * strength, self.origins[value].into());
                if dropped == 1 && self.plan.lowers() {
                    // A child may have another first value.
                    self.noise.add(row, -amount * strength, self.origins[first].into());
                }
            }
        }
        self.smoothing = amount;
    }

    /// Updates every variable once, and returns by how much `value` fell.
    pub fn sweep(&mut self, node: &Node, step: Step, team: &Team, watch: &mut Watch<'_>) -> f64 {
        self.factor.updater.turn += 1;
        let gain = match self.plan.dense {
            true => dense::sweep(&mut self.dense, &mut self.factor, node, step, team, watch),
            false => sparse::sweep(&self.sparse, &mut self.factor, node, step, watch),
        };
        self.value -= gain;
        gain
    }

    /// Computes `value` and every gradient afresh.
    pub fn evaluate(&mut self, node: &Node, team: &Team, watch: &mut Watch<'_>) {
        let value = match self.plan.dense {
            true => dense::evaluate(&mut self.dense, &mut self.factor.gradient, node, team, watch),
            false => sparse::evaluate(&self.sparse, &mut self.factor, node, watch),
        };
        let Some(value) = value else { return };
        let (bias, vectors) = if self.plan.dense {
            (&self.dense.bias, &self.dense.kept)
        } else {
            (&self.sparse.bias, &self.factor.vectors)
        };
        self.value = value;
        self.lift =
            if self.smoothing > LEAST_SMOOTHING { -0.5 * sideways_product(bias, vectors) } else { 0.0 };
        if self.plan.method == Method::Lasserre {
            let violation = &mut self.factor.updater.rows[..self.factor.vectors.stride()];
            for values in node.blocks() {
                lasserre::violation(self.factor.vectors.rows(values), violation);
                self.value += f64::from(
                    self.factor.updater.penalty * violation.iter().map(|entry| entry * entry).sum::<f32>(),
                );
            }
        }
    }

    /// Shortens the steps of the cuts' multipliers to this share.
    pub fn slow_pace(&mut self, share: f32) {
        self.slowing = 1.0 - (share * (1.0 - self.slowing)).max(LEAST_PACE);
    }

    pub fn recover_pace(&mut self) {
        self.slowing = 1.0 - (PACE_RECOVERY * (1.0 - self.slowing)).min(1.0);
    }

    /// Makes one step of the cuts' multipliers. With a `reach`, it first separates new inequalities and drops idle
    /// ones.
    pub fn ascend(
        &mut self,
        view: View<'_>,
        reach: Option<Reach>,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let (vectors, pace) = (&self.factor.vectors, 1.0 - self.slowing);
        if !self.plan.dense {
            lowering::ascend_sparse(&mut self.lowering, &mut self.sparse, view.node, vectors, pace, watch);
            return Ok(());
        }
        let team = if self.dense.is_shared(team) { team } else { &Team::new(1) };
        self.spins.measure(vectors, team, watch);
        if watch.stopped() {
            return Ok(());
        }
        if let Some(reach) = reach {
            self.spins.separate(view, &self.lowering, reach, team, watch)?;
        }
        self.spins.ascend(&mut self.lowering, &mut self.dense, pace, watch);
        Ok(())
    }

    /// The costs before any tightening.
    pub fn costs<'a>(&'a self, scaling: &'a Scaling) -> Couplings<'a> {
        let mut entries = self.entries();
        if self.plan.lowers() {
            entries.values = &self.lowering.ceilings;
        }
        let (dropped, linear) =
            if self.plan.dense { (self.form().dropped, &self.form().linear) } else { (0, &scaling.unary) };
        Couplings { entries, dropped, linear, unit: scaling.unit }
    }

    /// The entries that stand in for the costs, if any do.
    pub fn lowered(&self) -> Option<Entries<'_>> {
        self.plan.lowers().then(|| self.entries())
    }

    /// The dense couplings with no hypermetric inequality.
    fn form(&self) -> &Form {
        if self.plan.tightens() { &self.spins.base } else { &self.dense.form }
    }

    fn entries(&self) -> Entries<'_> {
        match self.plan.dense {
            true => self.form().entries(),
            false => Entries { values: &self.sparse.weights, pattern: self.sparse.pattern() },
        }
    }

    /// `lasserre`'s weight on the squared distance of a variable's sum from `v0`.
    pub fn penalty(&self) -> f32 {
        self.factor.updater.penalty
    }

    /// It leaves `value` stale.
    pub fn set_penalty(&mut self, penalty: f32) {
        self.factor.updater.penalty = penalty;
    }

    /// How far the choice of a value moves the other variables, if the relaxation has measured that, and else 1.
    pub fn influence(&self, value: usize) -> f32 {
        if self.plan.has_hypermetrics() { self.spins.influence(value) } else { 1.0 }
    }

    pub fn write_hypermetrics(&self, hypermetrics: &mut Hypermetrics) -> Result<()> {
        hypermetrics.triangles.clear();
        hypermetrics.others.clear();
        if self.plan.has_hypermetrics() { self.spins.write(hypermetrics) } else { Ok(()) }
    }
}

/// The sum of the products of two matrices' entries, outside the column of `v0`.
#[pulp::with_simd(sideways_product = crate::kernel::arch())]
#[inline(always)]
fn sideways_product_with<'a, S: Simd>(simd: S, left: &'a Matrix, right: &'a Matrix) -> f64 {
    let mut sum = 0.0;
    for (left, right) in left.chunks_exact(left.stride()).zip(right.chunks_exact(right.stride())) {
        sum += f64::from(crate::kernel::vector::dot(simd, left, right) - left[0] * right[0]);
    }
    sum
}
