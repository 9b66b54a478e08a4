//! Multiples of a node's rows, which are never negative on a feasible assignment, and so can be subtracted from its cost.

use crate::base::{Cost, Watch, add_down};
use crate::node::{Node, NodeRow};

/// Within these magnitudes, a multiplier's product with any coefficient or bound is normal, and no sum of them overflows.
const MULTIPLIERS: std::ops::RangeInclusive<f64> = 1e-280..=1e260;

/// `multiplier * (sum - side)`, for the side of the row's span that makes this non-negative.
#[derive(Clone, Copy)]
pub(super) struct Multiple<'a> {
    pub row: NodeRow<'a>,
    pub multiplier: f64,
}

impl Multiple<'_> {
    /// Subtracts its part in the cost of a value or a pair that has this `coefficient`.
    #[inline]
    pub fn subtract(self, coefficient: i64, cost: &mut f64) {
        *cost = add_down(*cost, product_down(-self.multiplier, coefficient as f64));
    }
}

/// Those that `multipliers` give for the node's rows in turn.
pub(super) fn multiples<'a>(node: &'a Node, multipliers: &'a [f64]) -> impl Iterator<Item = Multiple<'a>> {
    let weighed = multipliers.iter().take(node.rows.len()).enumerate();
    weighed
        .filter(|(_, multiplier)| MULTIPLIERS.contains(&multiplier.abs()))
        .map(|(index, &multiplier)| Multiple { row: node.rows.get(index), multiplier })
}

/// Subtracts all but their products from the `unary` costs. Returns what that adds to the constant, unless `watch` stops.
pub(super) fn subtract_terms(
    node: &Node,
    multipliers: &[f64],
    unary: &mut [f64],
    watch: &mut Watch<'_>,
) -> Option<Cost> {
    multiples(node, multipliers).try_fold(Cost::ZERO, |constant, multiple| {
        let Multiple { row, multiplier } = multiple;
        row.terms
            .iter()
            .for_each(|&(value, coefficient)| multiple.subtract(coefficient, &mut unary[value as usize]));
        let side = if multiplier > 0.0 { row.span.low } else { row.span.high };
        (!watch.spend(20 + 4 * row.terms.len()))
            .then(|| constant.plus(product_down(multiplier, side as f64).into()))
    })
}

/// Not above the product of `factor` and any whole number that rounds to `whole`. That rounding, the product's and the
/// difference's each err by at most half an epsilon.
#[inline(always)]
fn product_down(factor: f64, whole: f64) -> f64 {
    let product = factor * whole;
    product - 2.0 * f64::EPSILON * product.abs()
}
