//! Setting a relaxation up from a warm start, and saving it into one.

use pulp::Simd;

use super::{LEAST_SMOOTHING, Sdp};
use crate::base::{Grow, Random, Result, Watch};
use crate::kernel::vector::dot;
use crate::node::{Node, SETTLED, View};
use crate::relaxations::low_rank::block::{Method, Step};
use crate::relaxations::low_rank::factor::Factor;
use crate::relaxations::low_rank::lowering::HIGHEST;
use crate::relaxations::low_rank::noise::Noise;
use crate::relaxations::low_rank::plan::{Cuts, Plan};
use crate::relaxations::low_rank::{lasserre, orthogonal};
use crate::relaxations::{Lowered, Warm};

/// How far a warm start is moved at random, to get it off a saddle point.
const SHAKE: f32 = 0.02;
/// The same when the rank has grown, to fill the new dimensions. Cuts need less, since their smoothing does it too.
const FILLING_SHAKE: f32 = 0.2;
const TIGHTENED_FILLING_SHAKE: f32 = 0.05;
/// The smoothing that each kind of cut starts with. With less, its multipliers oscillate.
const LISTED_SMOOTHING: f32 = 0.04;
const VALUE_SMOOTHING: f32 = 0.035;
const SPIN_SMOOTHING: f32 = 0.1;
/// A variable's squared lengths sum to 1. Outside this range its saved vectors are missing, or make no sense.
const SANE_WEIGHTS: std::ops::Range<f32> = 1e-12..4.0;

impl Sdp {
    /// Builds the couplings, and starts from `warm`.
    /// If `watch` stops, the relaxation is unusable.
    pub fn load(
        &mut self,
        view @ View { model, node, scaling }: View<'_>,
        (plan, rank): (Plan, usize),
        warm: &Warm,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        (self.plan, self.rank) = (plan, rank);
        let cap = if plan.lowers() { HIGHEST } else { scaling.cap };
        match plan.dense {
            true if plan.tightens() => {
                self.spins.base.build(view, !plan.lowers(), cap, watch)?;
                self.dense.form.clear(node, true, watch)?;
            }
            true => self.dense.form.build(view, plan.reduces(), cap, watch)?,
            false => self.sparse.build(view, plan.tightens(), cap, watch)?,
        }
        if watch.stopped() {
            return Ok(());
        }
        self.noise.prepare(rank)?;
        self.origins.clear();
        self.origins.make_room(node.labels.len())?;
        self.origins.extend(
            (0..node.len()).flat_map(|variable| node.model_values(model, variable)).map(|value| value as u32),
        );
        self.load_vectors(view, warm, random, watch)?;
        self.load_bias(view)?;
        if plan.dense {
            self.dense.attach(node, &self.factor.vectors)?;
        }
        if plan.lowers() {
            let weights = if plan.dense { &mut *self.spins.base.matrix } else { &mut *self.sparse.weights };
            self.lowering.build(node, scaling, weights, plan.dense)?;
            self.load_lowered(view, warm)?;
        }
        if plan.has_hypermetrics() {
            self.spins.prepare(view, rank)?;
            self.spins.inherit(view, warm)?;
            // A step of no length writes the multipliers into the couplings.
            self.spins.ascend(&mut self.lowering, &mut self.dense, 0.0, watch);
        }
        Ok(())
    }

    fn load_vectors(
        &mut self,
        view @ View { model, node, scaling }: View<'_>,
        warm: &Warm,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let factor = &mut self.factor;
        factor.vectors.reset(node.labels.len(), self.rank)?;
        factor.gradient.reset(node.labels.len(), self.rank)?;
        factor.strengths.assign(&scaling.strengths)?;
        factor.updater.prepare(node.largest_domain(), factor.vectors.stride())?;
        if Some(warm.vectors.len()) == warm.rank.checked_mul(model.values()) {
            let shared = warm.rank.min(self.rank);
            for (row, value) in self.origins.iter().map(|&value| value as usize).enumerate() {
                factor.vectors.row_mut(row)[..shared]
                    .copy_from_slice(&warm.vectors[value * warm.rank..][..shared]);
            }
        }
        // `lasserre` starts where its penalty is zero.
        factor.updater.method =
            if self.plan.method == Method::Bcd { Method::Bcd } else { Method::Orthogonal };
        // The smoothing of a tightened relaxation leaves no saddle point to escape.
        let amount = match (self.plan.tightens(), self.rank > warm.rank) {
            (true, true) => TIGHTENED_FILLING_SHAKE,
            (true, false) => 0.0,
            (false, true) => FILLING_SHAKE,
            (false, false) => SHAKE,
        };
        shake(factor, node, amount, &self.noise, random, watch);
        factor.updater.method = self.plan.method;
        self.full_penalty = if self.plan.method == Method::Lasserre { lasserre::penalty(view) } else { 0.0 };
        factor.updater.penalty = self.full_penalty;
        Ok(())
    }

    fn load_bias(&mut self, view: View<'_>) -> Result<()> {
        let linear = if self.plan.dense { &self.dense.form.linear } else { &view.scaling.unary };
        let bias = if self.plan.dense { &mut self.dense.bias } else { &mut self.sparse.bias };
        bias.reset(linear.len(), self.rank)?;
        linear.iter().enumerate().for_each(|(row, &cost)| bias.row_mut(row)[0] = cost as f32);
        let smoothing = match self.plan.cuts {
            Cuts::None => LEAST_SMOOTHING,
            Cuts::Listed => LISTED_SMOOTHING,
            Cuts::Values => VALUE_SMOOTHING,
            Cuts::Spins => SPIN_SMOOTHING,
        };
        self.smooth(view, smoothing);
        Ok(())
    }

    /// Where the listed couplings hold the entry on two values, if they do.
    #[inline]
    fn listed(&self, row: usize, column: usize) -> Option<usize> {
        self.sparse
            .row_from(row, column)
            .next()
            .filter(|&index| self.sparse.columns[index] as usize == column)
    }

    fn load_lowered(&mut self, View { model, node, scaling }: View<'_>, warm: &Warm) -> Result<()> {
        self.owners.refill(model.values(), (SETTLED, SETTLED))?;
        for (variable, values) in node.blocks().enumerate() {
            values
                .zip(node.model_values(model, variable))
                .for_each(|(row, value)| self.owners[value] = (variable as u32, row as u32));
        }
        let rescale = (warm.unit / scaling.unit) as f32;
        for lowered in &warm.lowered {
            let find =
                |value: u32| self.owners.get(value as usize).copied().filter(|owner| owner.0 != SETTLED);
            let (Some(first), Some(second)) = (find(lowered.first), find(lowered.second)) else { continue };
            let (row, column) = (first.1.min(second.1) as usize, first.1.max(second.1) as usize);
            if self.plan.dense {
                self.lowering.set(row * self.spins.base.matrix.stride() + column, lowered.cost * rescale);
            } else if first.0 != second.0 {
                for index in [self.listed(row, column), self.listed(column, row)].into_iter().flatten() {
                    self.sparse.weights[index] = self.lowering.set(index, lowered.cost * rescale);
                }
            }
        }
        Ok(())
    }

    /// Saves the vectors and multipliers. Variables that are settled here keep the vectors that they had.
    pub fn store(&self, View { model, node, scaling }: View<'_>, warm: &mut Warm) -> Result<()> {
        if warm.rank != self.rank || warm.vectors.len() != self.rank * model.values() {
            warm.vectors.refill(self.rank * model.values(), 0.0)?;
            warm.rank = self.rank;
        }
        for (variable, values) in node.blocks().enumerate() {
            let all = model.shape.values(node.variables[variable] as usize);
            warm.vectors[all.start * self.rank..all.end * self.rank].fill(0.0);
            for (row, value) in values.zip(node.model_values(model, variable)) {
                warm.vectors[value * self.rank..][..self.rank]
                    .copy_from_slice(&self.factor.vectors.row(row)[..self.rank]);
            }
        }
        warm.unit = scaling.unit;
        warm.lowered.clear();
        warm.triangles.clear();
        warm.hypermetrics.clear();
        if self.plan.lowers() {
            self.store_lowered(node, &mut warm.lowered)?;
        }
        if self.plan.has_hypermetrics() { self.spins.store(&self.origins, warm) } else { Ok(()) }
    }

    fn store_lowered(&self, node: &Node, saved: &mut Vec<Lowered>) -> Result<()> {
        for (row, later) in node.blocks().flat_map(|values| values.clone().map(move |row| (row, values.end)))
        {
            let start = row * self.spins.base.matrix.stride();
            let entries = if self.plan.dense {
                start + later..start + self.origins.len()
            } else {
                self.sparse.row_from(row, later)
            };
            // Writing every entry and keeping those that moved is quicker than a branch that cannot be predicted.
            let mut len = saved.len();
            saved.try_resize(
                len + entries.len(),
                Lowered { first: self.origins[row], second: 0, cost: 0.0 },
            )?;
            for index in entries {
                let column =
                    if self.plan.dense { index - start } else { self.sparse.columns[index] as usize };
                (saved[len].second, saved[len].cost) = (self.origins[column], self.lowering.entries[index]);
                len += usize::from(self.lowering.has_moved(index));
            }
            saved.truncate(len);
        }
        Ok(())
    }
}

/// Makes each variable's vectors feasible, and moves them at random by about `amount`, off any saddle point.
/// A variable whose vectors are missing or make no sense gets random ones.
#[pulp::with_simd(shake = crate::kernel::arch())]
#[inline(always)]
fn shake_with<'a, 'w, S: Simd>(
    simd: S,
    factor: &'a mut Factor,
    node: &'a Node,
    amount: f32,
    noise: &'a Noise,
    random: &'a mut Random,
    watch: &'a mut Watch<'w>,
) {
    let width = factor.vectors.stride();
    for (variable, values) in node.blocks().enumerate() {
        let vectors = factor.vectors.rows_mut(values.clone());
        let weight = dot(simd, vectors, vectors);
        let warm = SANE_WEIGHTS.contains(&weight)
            && (factor.updater.method == Method::Bcd || orthogonal::complete(simd, vectors, width));
        if !warm {
            vectors.fill(0.0);
            vectors[0] = 1.0;
        }
        if warm && amount == 0.0 {
            continue;
        }
        for value in values.clone() {
            let pull = factor.gradient.row_mut(value);
            pull.iter_mut()
                .zip(factor.vectors.row(value))
                .for_each(|(pull, entry)| *pull = if warm { -entry } else { 0.0 });
            noise.add(pull, if warm { amount } else { 1.0 }, random.next_u64());
        }
        factor.update(simd, variable, values.clone(), width, Step::EXACT);
        factor.gradient.rows_mut(values.clone()).fill(0.0);
        if watch.spend(2 * Factor::work(values.len(), width)) {
            break;
        }
    }
}
