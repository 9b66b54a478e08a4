//! What the dual of a step would prove: the checker's sum, in single precision and with no dual built.

use std::ops::Range;

use pulp::Simd;

use super::splitting::Splitting;
use crate::base::{Grow, Result};
use crate::certify::Lifting;
use crate::kernel::vector::{lanes, lanes_mut};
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
    /// For each column, its least entry in some rows; and for each value, the least that its row adds.
    minima: Vec<f32>,
    charges: Vec<f32>,
}

impl Reader {
    /// `None` unless the numbers are finite.
    pub fn read(&mut self, splitting: &Splitting, node: &Node, lifting: &Lifting) -> Result<Option<Levels>> {
        self.minima.try_resize(splitting.costs.stride(), 0.0)?;
        self.charges.try_resize(node.labels.len(), 0.0)?;
        let reading = read(self, splitting, node, lifting);
        Ok((reading.level + reading.value).is_finite().then_some(reading))
    }

    /// Takes the minima of these rows, and returns their share of the value.
    #[inline(always)]
    fn scan<S: Simd>(&mut self, simd: S, splitting: &Splitting, rows: Range<usize>) -> f64 {
        let Splitting { costs, ceilings, products, target, projection, .. } = splitting;
        let (zero, infinity) = (simd.splat_f32s(0.0), simd.splat_f32s(f32::INFINITY));
        let mut sum = zero;
        self.minima.fill(f32::INFINITY);
        for row in rows {
            let terms = lanes::<S>(costs.row(row))
                .iter()
                .zip(lanes::<S>(target.row(row)))
                .zip(lanes::<S>(projection.row(row)));
            let others = lanes::<S>(ceilings.row(row))
                .iter()
                .zip(lanes::<S>(products.row(row)))
                .zip(lanes_mut::<S>(&mut self.minima));
            for (((&cost, &target), &projection), ((&ceiling, &product), least)) in terms.zip(others) {
                let entry = simd.add_f32s(cost, simd.sub_f32s(target, projection));
                sum = simd.mul_add_e_f32s(entry, product, sum);
                *least =
                    simd.min_f32s(*least, simd.select_f32s(simd.equal_f32s(ceiling, zero), infinity, entry));
            }
        }
        simd.reduce_sum_f32s(sum).into()
    }
}

#[pulp::with_simd(read = crate::kernel::arch())]
#[inline(always)]
fn read_with<'a, S: Simd>(
    simd: S,
    reader: &'a mut Reader,
    splitting: &'a Splitting,
    node: &'a Node,
    lifting: &'a Lifting,
) -> Levels {
    let Splitting { costs, target, projection, constant, .. } = splitting;
    let (values, one) = (node.labels.len(), splitting.order - 1);
    let reduced = |row: usize, column: usize| {
        costs.row(row)[column] + target.row(row)[column] - projection.row(row)[column]
    };
    reader
        .charges
        .iter_mut()
        .zip(0..)
        .for_each(|(charge, value)| *charge = 2.0 * constant * reduced(one, value));
    let mut value = reader.scan(simd, splitting, values..one + 1);
    for block in node.blocks() {
        value += reader.scan(simd, splitting, block);
        reader.charges.iter_mut().zip(&reader.minima).for_each(|(charge, least)| *charge += least);
    }
    let mut level = f64::from(constant * constant * reduced(one, one));
    for (row, slack) in (values..).zip(lifting.slacks()) {
        let worst = |column: usize| reduced(row, column).min(0.0) * slack.most as f32;
        reader.charges.iter_mut().zip(0..).for_each(|(charge, value)| *charge += 2.0 * worst(value));
        let others =
            (values..).zip(lifting.slacks()).map(|(column, other)| f64::from(worst(column)) * other.most);
        level += 2.0 * f64::from(constant * worst(one)) + others.sum::<f64>();
    }
    let least = |block: Range<usize>| reader.charges[block].iter().copied().fold(f32::MAX, f32::min);
    level += node.blocks().map(|block| f64::from(least(block))).sum::<f64>();
    Levels { level: level * splitting.penalty, value: value * splitting.penalty }
}
