//! A low-rank semidefinite relaxation of one node: a vector for each value, and the couplings between them.

mod start;

use std::ops::Range;

use pulp::Simd;

use super::dense::{self, Dense};
use super::lowering::{self, Lowering};
use super::noise::Noise;
use super::sparse::{self, Sparse};
use super::triangles::{self, Triangles};
use super::update::{Block, Updater};
use super::{Couplings, Method, Node, Scaling, Step, Triangle, lasserre};
use crate::base::{Result, Watch};
use crate::kernel::{Matrix, Mode, Product, Strided, Team};
use crate::model::Model;

/// Up to this many values a dense matrix is quick at any density, and lets tightening use unlinked pairs.
const ALWAYS_DENSE: usize = 400;
/// Triangles take a dense matrix and cubic work.
const TRIANGLE_VARIABLES: usize = 520;
const _: () = assert!(TRIANGLE_VARIABLES <= triangles::MAX_VARIABLES);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Cuts {
    #[default]
    None,
    Lowering,
    Triangles,
}

/// How a node's relaxation is stored, and what that takes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Plan {
    pub method: Method,
    pub dense: bool,
    cuts: Cuts,
    /// The couplings that a sweep reads.
    pub entries: usize,
    pub values: usize,
    pub variables: usize,
}

impl Plan {
    /// Chooses the storage by density. `scaling` is the node's.
    pub fn new(model: &Model, node: &Node, scaling: &Scaling, method: Method, tighten: bool) -> Self {
        let values = node.labels.len();
        let triangles = tighten && node.len() <= TRIANGLE_VARIABLES && model.shape.is_two_valued();
        let cuts =
            [Cuts::None, Cuts::Lowering, Cuts::Triangles][usize::from(tighten) + usize::from(triangles)];
        let mut plan = Self { method, dense: true, cuts, entries: 0, values, variables: node.len() };
        plan.entries = (values - usize::from(plan.reduces()) * node.len()).pow(2);
        if !triangles && values > ALWAYS_DENSE {
            // A listed entry takes about four times as long as a dense one.
            let listed = Sparse::count(model, node, scaling);
            if 4 * listed < plan.entries {
                (plan.dense, plan.entries) = (false, listed);
            }
        }
        plan
    }

    pub fn tightens(&self) -> bool {
        self.cuts != Cuts::None
    }

    fn reduces(&self) -> bool {
        self.method == Method::Orthogonal && self.cuts != Cuts::Lowering
    }

    pub fn bytes(&self, rank: usize) -> usize {
        let arrays = 1 + usize::from(!self.dense) + 2 * usize::from(self.tightens());
        size_of::<f32>() * (arrays * self.entries + 7 * self.values * rank.next_multiple_of(16))
    }

    /// The work of one sweep.
    pub fn work(&self, rank: usize) -> usize {
        self.entries * rank.next_multiple_of(16) / if self.dense { 64 } else { 24 }
            + self.variables * Factor::work(self.values.div_ceil(self.variables), rank.next_multiple_of(16))
    }
}

/// The vectors, their gradients, and what updates them.
#[derive(Debug, Default)]
pub(crate) struct Factor {
    pub vectors: Matrix,
    /// Each as of its variable's last update, or of the last [`Sdp::evaluate`].
    pub gradient: Matrix,
    strengths: Vec<f32>,
    updater: Updater,
}

impl Factor {
    /// The work of updating a variable with `size` values.
    #[inline(always)]
    pub(super) fn work(size: usize, width: usize) -> usize {
        match size {
            ..=4 => size * (size - 1) * (16 + width / 2),
            _ => size * (100 + (4 + size.min(width)) * width / 2),
        }
    }

    /// The length of a variable's gradients, less their mean and their parts along `v0`.
    pub fn tension(&self, values: Range<usize>) -> f32 {
        let (rows, width) = (self.gradient.rows(values.clone()), self.gradient.stride());
        let mut spread = [0.0f32; 16];
        for lane in (0..width).step_by(16) {
            let (mut sums, mut squares) = ([0.0f32; 16], [0.0f32; 16]);
            for row in rows.chunks_exact(width) {
                for (index, entry) in row[lane..lane + 16].iter().enumerate() {
                    (sums[index], squares[index]) = (sums[index] + entry, squares[index] + entry * entry);
                }
            }
            (0..16).skip(usize::from(lane == 0)).for_each(|index| {
                spread[index] += squares[index] - sums[index] * sums[index] / values.len() as f32
            });
        }
        spread.iter().sum::<f32>().max(0.0).sqrt()
    }

    #[inline(always)]
    pub(super) fn update<S: Simd>(
        &mut self,
        simd: S,
        variable: usize,
        values: Range<usize>,
        width: usize,
        step: Step,
    ) -> f32 {
        let (span, size, strength) =
            (values.start * width..values.end * width, values.len(), self.strengths[variable]);
        let block = Block {
            vectors: &mut self.vectors[span.clone()],
            gradient: &self.gradient[span],
            size,
            width,
            strength,
        };
        self.updater.update(simd, block, step)
    }
}

/// All its figures are levels of its `scaling`.
#[derive(Debug, Default)]
pub(crate) struct Sdp {
    pub plan: Plan,
    pub rank: usize,
    pub scaling: Scaling,
    pub factor: Factor,
    /// The relaxed cost of the vectors. After [`Sdp::ascend`] it is stale until the next [`Sdp::evaluate`].
    pub value: f64,
    pub smoothing: f32,
    /// At the last [`Sdp::evaluate`], how far the multipliers' own value lay above `value`, which smoothing lowers.
    pub lift: f64,
    dense: Dense,
    sparse: Sparse,
    lowering: Lowering,
    triangles: Triangles,
    noise: Noise,
    gram: Matrix,
    /// For each value of the model, its variable and row here; and for each row, its value in the model.
    owners: Vec<(u32, u32)>,
    origins: Vec<u32>,
}

impl Sdp {
    /// Enough to break ties, and to keep unused coordinates from decaying into subnormal numbers, which are slow.
    const LEAST_SMOOTHING: f32 = 2e-6;
    /// A dimension that holds less than this share of the mean is spare.
    const LEAST_FILL: f32 = 0.005;

    /// Gives each gradient a fixed random part, of `amount` times its variable's strength.
    ///
    /// At the minimum of `½ tr(UᵀSU) + tr(BᵀU)` the matrix `S` is strictly definite, so this acts as a barrier
    /// on the dual: multipliers that are being tightened stay where a certificate exists. The part belongs to
    /// the value, so a child node inherits it along with the vectors.
    pub fn smooth(&mut self, node: &Node, amount: f32) {
        let dropped = usize::from(self.plan.dense && self.plan.reduces());
        let bias = if self.plan.dense { &mut self.dense.bias } else { &mut self.sparse.bias };
        for ((variable, values), strength) in node.blocks().enumerate().zip(&self.scaling.strengths) {
            for value in values.skip(dropped) {
                let row = bias.row_mut(value - dropped * (variable + 1));
                row[1..].fill(0.0);
                self.noise.add(row, amount * strength, self.origins[value].into());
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
            if self.smoothing > Self::LEAST_SMOOTHING { -0.5 * sideways_product(bias, vectors) } else { 0.0 };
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

    /// Moves the multipliers of the tightening by `pace` times their usual step.
    pub fn ascend(&mut self, node: &Node, pace: f32, watch: &mut Watch<'_>) {
        let vectors = &self.factor.vectors;
        match self.plan.cuts {
            Cuts::None => {}
            Cuts::Triangles => triangles::ascend(&mut self.triangles, &mut self.dense, vectors, pace, watch),
            Cuts::Lowering if self.plan.dense => {
                lowering::ascend_dense(&mut self.lowering, &mut self.dense, vectors, pace, watch)
            }
            Cuts::Lowering => {
                lowering::ascend_sparse(&mut self.lowering, &mut self.sparse, node, vectors, pace, watch)
            }
        }
    }

    /// Renews the inequalities that have multipliers, where only some do.
    pub fn separate(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        match self.plan.cuts {
            Cuts::Triangles => self.triangles.separate(&self.scaling, &self.factor.vectors, watch),
            _ => Ok(()),
        }
    }

    /// Whether the vectors use every dimension that they have, so that more could lower the value.
    pub fn fills_rank(&mut self) -> Result<bool> {
        let (vectors, rank, gram) = (&self.factor.vectors, self.rank, &mut self.gram);
        let (width, left) = (vectors.stride(), Strided { items: vectors, down: 1, across: vectors.stride() });
        gram.reset(width, width)?;
        let depth = self.origins.len();
        Product { left, right: vectors, right_stride: width, rows: width, columns: width, depth }.write(
            Mode::Replace,
            gram,
            width,
        );
        let mean = (1..rank).map(|row| gram.row(row)[row]).sum::<f32>() / rank as f32;
        // The last pivot is what the last coordinate holds beyond all the others.
        for pivot in 0..rank {
            let (head, rest) = gram[pivot * width..rank * width].split_at_mut(width);
            if head[pivot] <= Self::LEAST_FILL * mean {
                return Ok(false);
            }
            for row in rest.chunks_exact_mut(width) {
                let share = row[pivot] / head[pivot];
                row.iter_mut().zip(&*head).for_each(|(entry, above)| *entry -= share * above);
            }
        }
        Ok(true)
    }

    /// The costs before any tightening.
    pub fn costs(&self) -> Couplings<'_> {
        let Plan { dense, cuts, .. } = self.plan;
        Couplings {
            entries: match cuts {
                Cuts::None if dense => &self.dense.matrix,
                Cuts::None => &self.sparse.weights,
                Cuts::Lowering => &self.lowering.ceilings,
                Cuts::Triangles => &self.triangles.base,
            },
            pattern: (!dense).then_some(&self.sparse),
            stride: self.dense.matrix.stride(),
            dropped: usize::from(dense && self.plan.reduces()),
            linear: if dense { &self.dense.linear } else { &self.scaling.unary },
            unit: self.scaling.unit,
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

    pub fn triangles(&self) -> &[Triangle] {
        if self.plan.cuts == Cuts::Triangles { &self.triangles.list } else { &[] }
    }

    pub fn has_triangles(&self) -> bool {
        self.plan.cuts == Cuts::Triangles
    }

    /// Whether the couplings propose entries of their own, in place of capped costs.
    pub fn lowers(&self) -> bool {
        self.plan.cuts == Cuts::Lowering
    }

    /// Lowers each of `costs`, those of `value` with the values from `first` on, to its proposed entry.
    #[inline(always)]
    pub fn lower(&self, value: usize, first: usize, costs: &mut [f64]) {
        let lower =
            |cost: &mut f64, entry: f32| *cost = if f64::from(entry) < *cost { entry.into() } else { *cost };
        if self.plan.dense {
            return costs
                .iter_mut()
                .zip(&self.dense.matrix.row(value)[first..])
                .for_each(|(cost, &entry)| lower(cost, entry));
        }
        for index in self.sparse.row_from(value, first) {
            let Some(cost) = costs.get_mut(self.sparse.columns[index] as usize - first) else { break };
            lower(cost, self.sparse.weights[index]);
        }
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
