//! Where to branch after the splitting.

use super::knob;
use super::splitting::Splitting;
use crate::certify::Ledger;
use crate::engines::Hints;

pub(super) fn write(hints: &mut Hints, ledger: &Ledger, splitting: &Splitting, curvatures: &[f32]) {
    let (model, node, weights) = (ledger.model(), ledger.node(), splitting.weights());
    hints.reset(model, node);
    let scale = curvatures.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    for (variable, values) in node.blocks().enumerate() {
        for (own, value) in values.clone().zip(node.model_values(model, variable)) {
            hints.weights[value] = weights[own].clamp(0.0, 1.0);
        }
        let a = values.clone().fold(values.start, |best, value| if weights[value] > weights[best] { value } else { best });
        let y = weights[a].clamp(0.0, 0.999);
        let z = |a: usize| curvatures[a] / scale;
        let reduced = |a: usize| (0..node.labels.len()).filter(|&b| splitting.ceilings.row(a)[b] > 0.0).map(|b| (splitting.products.row(a)[b] - splitting.state.row(a)[b]) * weights[b]).sum::<f32>();
        let cov = |a: usize| (0..node.labels.len()).map(|b| (splitting.products.row(a)[b] - weights[a] * weights[b]).powi(2)).sum::<f32>();
        let ccov = |a: usize| (0..node.labels.len()).map(|b| (splitting.products.row(a)[b] - weights[a] * weights[b]) * splitting.costs.row(a)[b]).sum::<f32>().abs();
        hints.scores[node.variables[variable] as usize] = match knob("SCORE", 1.0) as u32 {
            0 => y * (1.0 - y),
            1 => y * (1.0 - y) * z(a),
            2 => y * (1.0 - y) * values.map(|a| weights[a] * z(a)).sum::<f32>(),
            3 => y * z(a),
            4 => y * (1.0 - y) * reduced(a),
            5 => y,
            6 => cov(a),
            7 => ccov(a),
            8 => values.map(ccov).sum(),
            _ => y * y * (1.0 - y) * z(a),
        };
    }
}
