//! From the weights on products of spins to the couplings that a sweep reads.
//!
//! With `s = 2x - 1`, subtracting `w s_a s_b` adds `-4 w x_a x_b + 2 w x_a + 2 w x_b - w`. Only the upper triangle is
//! worked on, from the cache line that holds the diagonal. The weights are left at zero for the next step.

use std::ops::Range;

use pulp::Simd;

use super::gram::Gram;
use crate::base::{Grow, Result};
use crate::kernel::vector::{add_scaled, lanes, lanes_mut};
use crate::kernel::{Aligned, Real};
use crate::node::Node;
use crate::relaxations::low_rank::dense::Dense;
use crate::relaxations::low_rank::form::Form;
use crate::relaxations::low_rank::lowering::Lowering;

/// A light value has small products, so it needs longer steps. They go with the inverse fourth root of `probability *
/// domain size + LEAST_SHARE`.
const LEAST_SHARE: f32 = 0.2;

/// Scratch space. Each array has an entry for each spin.
#[derive(Debug, Default)]
pub(super) struct Rewriter {
    /// The weight on its product with `v0`, and what earlier rows add to its linear cost.
    alone: Aligned<f32>,
    linear: Aligned<f32>,
    /// A lowered entry's step is the product of those of its two values.
    steps: Aligned<f32>,
    /// 1 on the first value of each variable that is still to come.
    firsts: Aligned<f32>,
    /// The entries of a variable's first value, and those of another less them.
    head: Aligned<f32>,
    row: Aligned<f32>,
    /// For each row of the couplings, its value and its variable's first.
    sources: Vec<(u32, u32)>,
}

impl Rewriter {
    pub fn prepare(&mut self, node: &Node, spins: usize) -> Result<()> {
        let Self { alone, linear, steps, firsts, head, row, sources } = self;
        [alone, linear, steps, firsts, head, row].into_iter().try_for_each(|array| array.reset(spins))?;
        sources.clear();
        sources.make_room(node.labels.len())?;
        for values in node.blocks() {
            sources.extend(values.clone().skip(1).map(|value| (value as u32, values.start as u32)));
        }
        Ok(())
    }

    /// `kin` has the spins of each spin's variable.
    pub fn set_steps(&mut self, lowering: &Lowering, means: &[f32], kin: &[Range<usize>]) {
        for ((step, usual), (mean, kin)) in
            self.steps.iter_mut().zip(&lowering.steps).zip(means.iter().zip(kin))
        {
            let share = 0.5 * (1.0 + mean).max(0.0) * kin.len() as f32;
            *step = usual * ((1.0 + LEAST_SHARE) / (share + LEAST_SHARE)).sqrt().sqrt();
        }
    }

    /// Starts a rewriting, by taking out the weights on products with `v0`.
    #[inline(always)]
    fn take_alone(&mut self, gram: &mut Gram) {
        let last = gram.size - 1;
        self.linear.fill(0.0);
        (0..last).for_each(|row| self.alone[row] = std::mem::take(&mut gram.weights.row_mut(row)[last]));
    }

    /// Makes a step of the lowering on one value's `columns`, and writes its entries less `head` to `row`.
    /// Returns the sum of its weights, and that of its entries on `firsts`.
    #[inline(always)]
    fn lower<S: Simd>(
        &mut self,
        simd: S,
        gram: &mut Gram,
        (base, lowering): (&mut Form, &mut Lowering),
        value: usize,
        columns: Range<usize>,
        pace: f32,
    ) -> (f32, f32) {
        let Self { linear, steps, firsts, head, row, .. } = self;
        let (means, origin) = (gram.transposed.row(0), value * base.matrix.stride());
        // `4 u_a·u_b` is `(s_a + v0)·(s_b + v0)`.
        let (step, mean) = (simd.splat_f32s(0.25 * pace * steps[value]), simd.splat_f32s(1.0 + means[value]));
        let (steps, means) = (part::<S>(steps, &columns), part::<S>(means, &columns));
        let (firsts, head) = (part::<S>(firsts, &columns), part::<S>(head, &columns));
        let (linear, row) = (part_mut::<S>(linear, &columns), part_mut::<S>(row, &columns));
        let products = part::<S>(gram.products.row(value), &columns);
        let weights = part_mut::<S>(gram.weights.row_mut(value), &columns);
        let ceilings = part::<S>(&lowering.ceilings[origin..], &columns);
        let entries = part_mut::<S>(&mut lowering.entries[origin..], &columns);
        let ahead = part_mut::<S>(base.matrix.row_mut(value), &columns);
        let (mut sum, mut with_firsts) = (simd.splat_f32s(0.0), simd.splat_f32s(0.0));
        for at in 0..row.len() {
            let product = simd.add_f32s(simd.add_f32s(mean, means[at]), products[at]);
            let rise = simd.mul_f32s(simd.mul_f32s(step, steps[at]), product);
            entries[at] = simd.min_f32s(simd.add_f32s(entries[at], rise), ceilings[at]);
            ahead[at] = simd.min_f32s(simd.add_f32s(entries[at], rise), ceilings[at]);
            let entry = spend(simd, &mut weights[at], ahead[at], &mut linear[at], &mut sum);
            row[at] = simd.sub_f32s(entry, head[at]);
            with_firsts = simd.mul_add_e_f32s(entry, firsts[at], with_firsts);
        }
        (simd.reduce_sum_f32s(sum), simd.reduce_sum_f32s(with_firsts))
    }
}

#[inline(always)]
fn part<'a, S: Simd>(row: &'a [f32], columns: &Range<usize>) -> &'a [S::f32s] {
    lanes::<S>(&row[columns.clone()])
}

#[inline(always)]
fn part_mut<'a, S: Simd>(row: &'a mut [f32], columns: &Range<usize>) -> &'a mut [S::f32s] {
    lanes_mut::<S>(&mut row[columns.clone()])
}

/// Moves a weight into the linear cost of its column and the `sum` of its row, and returns what it makes of `cost`.
#[inline(always)]
fn spend<S: Simd>(
    simd: S,
    weight: &mut S::f32s,
    cost: S::f32s,
    linear: &mut S::f32s,
    sum: &mut S::f32s,
) -> S::f32s {
    let weight = std::mem::replace(weight, simd.splat_f32s(0.0));
    *linear = simd.mul_add_e_f32s(simd.splat_f32s(2.0), weight, *linear);
    *sum = simd.add_f32s(*sum, weight);
    simd.mul_add_e_f32s(simd.splat_f32s(-4.0), weight, cost)
}

/// For a two-valued model.
#[pulp::with_simd(from_spins = crate::kernel::arch())]
#[inline(always)]
pub(super) fn from_spins_with<'a, S: Simd>(
    simd: S,
    rewriter: &'a mut Rewriter,
    gram: &'a mut Gram,
    base: &'a Form,
    dense: &'a mut Dense,
) {
    rewriter.take_alone(gram);
    let (Rewriter { linear, alone, .. }, weights) = (rewriter, &mut gram.weights);
    dense.form.offset = base.offset;
    for row in 0..base.size {
        let (columns, mut sum) = (row / f32::LINE * f32::LINE..base.matrix.stride(), simd.splat_f32s(0.0));
        let inputs = part_mut::<S>(weights.row_mut(row), &columns)
            .iter_mut()
            .zip(part::<S>(base.matrix.row(row), &columns));
        let outputs = part_mut::<S>(dense.form.matrix.row_mut(row), &columns)
            .iter_mut()
            .zip(part_mut::<S>(linear, &columns));
        for ((weight, &cost), (entry, linear)) in inputs.zip(outputs) {
            *entry = spend(simd, weight, cost, linear, &mut sum);
        }
        let sum = simd.reduce_sum_f32s(sum) - alone[row];
        dense.bias.row_mut(row)[0] = base.linear[row] as f32 + linear[row] + 2.0 * sum;
        dense.form.offset -= f64::from(sum);
    }
    dense.form.matrix.mirror(0..base.size, base.size);
}

/// For any other. It makes a step of the lowering too, and eliminates the first value of each variable.
#[pulp::with_simd(from_values = crate::kernel::arch())]
#[inline(always)]
pub(super) fn from_values_with<'a, S: Simd>(
    simd: S,
    rewriter: &'a mut Rewriter,
    gram: &'a mut Gram,
    base: &'a mut Form,
    lowering: &'a mut Lowering,
    dense: &'a mut Dense,
    pace: f32,
) {
    rewriter.take_alone(gram);
    let Rewriter { firsts, sources, .. } = rewriter;
    sources.iter().for_each(|source| firsts[source.1 as usize] = 1.0);
    let (form, mut top) = (&mut dense.form, 0);
    form.offset = 0.0;
    while let Some(&(_, first)) = rewriter.sources.get(top) {
        let rows = top..top + rewriter.sources[top..].iter().take_while(|source| source.1 == first).count();
        let (first, mut first_cost) = (first as usize, 0.0);
        let columns = first / f32::LINE * f32::LINE..base.matrix.stride();
        rewriter.firsts[first] = 0.0;
        rewriter.head[columns.clone()].fill(0.0);
        for value in first..=first + rows.len() {
            let (sum, with_firsts) =
                rewriter.lower(simd, gram, (base, lowering), value, columns.clone(), pace);
            let Rewriter { alone, linear, head, row, sources, .. } = rewriter;
            let sum = sum - alone[value];
            let cost = base.linear[value] + f64::from(linear[value] + 2.0 * sum + with_firsts);
            form.offset -= f64::from(sum);
            if value == first {
                std::mem::swap(head, row);
                form.offset += cost - f64::from(with_firsts);
                first_cost = cost;
                continue;
            }
            dense.bias.row_mut(top)[0] = (cost - first_cost) as f32;
            let (row, entries) = (&row[..], form.matrix.row_mut(top)[rows.end..].iter_mut());
            for (entry, &(value, first)) in entries.zip(&sources[rows.end..]) {
                *entry = row[value as usize] - row[first as usize];
            }
            top += 1;
        }
        let Rewriter { linear, head, .. } = rewriter;
        add_scaled(simd, &mut linear[columns.clone()], 1.0, &head[columns]);
    }
    form.matrix.mirror(0..form.size, form.size);
}
