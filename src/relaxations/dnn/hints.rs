//! Where to branch after the splitting.

use super::splitting::Splitting;
use crate::relaxations::Hints;
use crate::state::Ledger;

/// A variable scores by what the relaxation gains from the correlations of its heaviest value, since a branch on that
/// value ends them.
pub(super) fn write(hints: &mut Hints, ledger: &Ledger, splitting: &Splitting, weights: &[f64]) {
    let (model, node) = (ledger.model(), ledger.node());
    hints.reset(model, node);
    for (variable, values) in node.blocks().enumerate() {
        for (weight, value) in weights[values.clone()].iter().zip(node.model_values(model, variable)) {
            hints.weights[value] = weight.clamp(0.0, 1.0) as f32;
        }
        let heaviest = values.reduce(|best, next| if weights[next] > weights[best] { next } else { best });
        let gain = |value: usize| {
            let Splitting { products, costs, scales, .. } = splitting;
            let mean = |(weight, scale): (&f64, &f32)| *weight as f32 * scale;
            let (own, means) =
                (mean((&weights[value], &scales[value])), weights.iter().zip(scales).map(mean));
            let entries = products.row(value).iter().zip(costs.row(value)).zip(means);
            let terms = entries.map(|((product, cost), other)| cost * (product - own * other));
            terms.sum::<f32>().abs().min(f32::MAX)
        };
        hints.scores[node.variables[variable] as usize] = heaviest.map_or(0.0, gain);
    }
}
