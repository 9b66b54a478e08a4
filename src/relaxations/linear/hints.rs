//! Where to branch after the LP.

use crate::base::limits::MAX_MAGNITUDE;
use crate::base::{Result, Watch};
use crate::relaxations::Hints;
use crate::state::Ledger;

/// A value whose bound is this share of the gap above its variable's least weighs `1 / e` of the heaviest.
const SOFTNESS: f64 = 0.2;
/// A variable's doubt is the weight of all but its heaviest value, up to this: two equal values are enough.
const MOST_DOUBT: f32 = 0.5;
/// Every variable has this much more, so that tables still order those that the LP has decided.
const BASE_DOUBT: f32 = 0.05;
/// The set-up of the hint for one value.
const VALUE_WORK: usize = 10;

/// Values weigh by how far they raise the bound, on the scale of the `gap`. A variable scores by how undecided it is,
/// and by how much its tables can add for each value that it has.
pub(super) fn write(
    hints: &mut Hints,
    ledger: &Ledger,
    rises: &[f64],
    gap: f64,
    watch: &mut Watch<'_>,
) -> Result<()> {
    let (model, node) = (ledger.model(), ledger.node());
    hints.reset(model, node);
    let spread = |edge: u32| {
        let table = model.pairs.table(edge);
        gap.min(if table.forbids() { MAX_MAGNITUDE } else { table.range() })
    };
    let factor_spread = |factor: u32| {
        let forbids = node.factors.get(factor as usize).forbids;
        gap.min(if forbids { MAX_MAGNITUDE } else { node.factor_ranges[factor as usize] })
    };
    let spreads = node.links.iter().map(|link| spread(link.edge));
    let widest =
        spreads.chain((0..node.factors.len() as u32).map(factor_spread)).fold(f64::MIN_POSITIVE, f64::max);
    let softness = (SOFTNESS * gap.min(widest)).max(f64::MIN_POSITIVE);
    for (variable, values) in node.blocks().enumerate() {
        let (least, mut total) = (rises[values.clone()].iter().copied().fold(f64::MAX, f64::min), 0.0);
        for (rise, value) in rises[values.clone()].iter().zip(node.model_values(model, variable)) {
            hints.weights[value] = (((least - rise) / softness) as f32).exp();
            total += hints.weights[value];
        }
        let tables = node.ends(variable).iter().map(|end| spread(end.edge));
        let factors = node.factors.of(variable).iter().map(|occurrence| factor_spread(occurrence.factor));
        let weighted_degree: f64 = tables.chain(factors).map(|spread| spread / widest).sum();
        let doubt = (1.0 - 1.0 / total.max(1.0)).min(MOST_DOUBT) + BASE_DOUBT;
        hints.scores[node.variables[variable] as usize] =
            doubt * weighted_degree as f32 / values.len() as f32;
        watch.set_up(VALUE_WORK * values.len())?;
    }
    Ok(())
}
