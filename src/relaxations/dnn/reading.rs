//! What the dual of a step would prove: the checker's sum, in single precision and with no dual built.

use std::ops::Range;

use pulp::Simd;

use super::splitting::Splitting;
use crate::base::{Grow, Result, Watch};
use crate::certify::Lifting;
use crate::kernel::vector::{add_scaled, lanes, lanes_mut};
use crate::kernel::{Real, Team};
use crate::node::Node;

/// Levels of the lifting.
#[derive(Clone, Copy, Debug)]
pub(super) struct Levels {
    pub level: f64,
    /// The dual's reduced costs, summed over the products.
    pub value: f64,
}

#[derive(Debug, Default)]
pub(super) struct Reader {
    /// For each column: its least entry in one variable's rows, the sum of those, and its share of the value.
    minima: Vec<f32>,
    charges: Vec<f32>,
    shares: Vec<f32>,
}

impl Reader {
    /// `None` if the numbers are not finite, or `watch` stops.
    pub fn read(
        &mut self,
        splitting: &Splitting,
        (node, lifting): (&Node, &Lifting),
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Levels>> {
        let (Self { minima, charges, shares }, stride) = (self, splitting.costs.stride());
        [&mut *minima, charges, shares].into_iter().try_for_each(|array| array.refill(stride, 0.0))?;
        let width = stride.div_ceil(splitting.cone.desks.len()).next_multiple_of(f32::LINE);
        let parts = minima.chunks_mut(width).zip(charges.chunks_mut(width)).zip(shares.chunks_mut(width));
        let task =
            |(((minima, charges), shares), left)| scan(splitting, node, left, [minima, charges, shares]);
        let team = if width < stride { team } else { &Team::new(1) };
        if !team.share(parts.zip((0..).step_by(width)), task, watch) {
            return Ok(None);
        }
        let value = shares.iter().map(|&share| f64::from(share)).sum::<f64>() * splitting.penalty;
        let level = add_up(splitting, (node, lifting), &mut charges[..node.labels.len()]) * splitting.penalty;
        Ok((level + value).is_finite().then_some(Levels { level, value }))
    }
}

/// Fills the parts of a reader's arrays that start at the column `left`, and returns the work.
#[pulp::with_simd(scan = crate::kernel::arch())]
#[inline(always)]
fn scan_with<'a, S: Simd>(
    simd: S,
    splitting: &'a Splitting,
    node: &'a Node,
    left: usize,
    arrays: [&'a mut [f32]; 3],
) -> usize {
    let Splitting { costs, ceilings, products, target, projection, scales, order, .. } = splitting;
    let [minima, charges, shares] = arrays;
    let (zero, infinity) = (simd.splat_f32s(0.0), simd.splat_f32s(f32::INFINITY));
    let others = node.labels.len()..*order;
    for rows in node.blocks().chain([others.clone()]) {
        minima.fill(f32::INFINITY);
        for row in rows.clone() {
            let [costs, ceilings, products, target, projection] =
                [costs, ceilings, products, target, projection].map(|all| lanes::<S>(&all.row(row)[left..]));
            let terms = costs.iter().zip(target).zip(projection).zip(ceilings.iter().zip(products));
            let sums = lanes_mut::<S>(minima).iter_mut().zip(lanes_mut::<S>(shares));
            let scale = simd.splat_f32s(scales[row]);
            for ((((&cost, &target), &projection), (&ceiling, &product)), (least, share)) in terms.zip(sums) {
                let entry = simd.add_f32s(cost, simd.sub_f32s(target, projection));
                *share = simd.mul_add_e_f32s(entry, product, *share);
                let is_forbidden = simd.equal_f32s(ceiling, zero);
                *least = simd
                    .min_f32s(*least, simd.select_f32s(is_forbidden, infinity, simd.mul_f32s(scale, entry)));
            }
        }
        if rows != others {
            add_scaled(simd, charges, 1.0, minima);
        }
    }
    order * minima.len() / 2
}

/// The level, from what the variables charge each value.
fn add_up(splitting: &Splitting, (node, lifting): (&Node, &Lifting), charges: &mut [f32]) -> f64 {
    let Splitting { costs, target, projection, scales, .. } = splitting;
    let (values, one) = (charges.len(), splitting.order - 1);
    let reduced = |row: usize, column: usize| {
        let entry = costs.row(row)[column] + target.row(row)[column] - projection.row(row)[column];
        entry * scales[row] * scales[column]
    };
    for (value, charge) in charges.iter_mut().enumerate() {
        *charge = *charge * scales[value] + 2.0 * reduced(one, value);
    }
    let mut level = f64::from(reduced(one, one));
    for (row, slack) in (values..).zip(lifting.slacks()) {
        let worst = |column: usize| reduced(row, column).min(0.0) * slack.most as f32;
        charges.iter_mut().zip(0..).for_each(|(charge, value)| *charge += 2.0 * worst(value));
        let others =
            (values..).zip(lifting.slacks()).map(|(column, other)| f64::from(worst(column)) * other.most);
        level += 2.0 * f64::from(worst(one)) + others.sum::<f64>();
    }
    let least = |block: Range<usize>| charges[block].iter().copied().fold(f32::MAX, f32::min);
    level + node.blocks().map(|block| f64::from(least(block))).sum::<f64>()
}
