//! Sparing the relaxations that cannot gain under all-different constraints.
//!
//! In the *blend*, a variable takes each of its values equally, and the same label as its neighbours wherever it can. That
//! meets the constraints on average, which is all that the linear and the low-rank relaxations ask. So they prove no more
//! than it costs, and that is little if only the constraints keep equal labels apart. The low-rank ones do not
//! see the constraints at all, so neither do they pass any assignment that breaks them.

use crate::base::{Cause, Cost, Grow, Result, Watch};
use crate::certify::Stamp;
use crate::model::Model;
use crate::node::Node;
use crate::relaxations::Call;

/// The work of matching two labels and reading their entry.
const LABEL_WORK: usize = 4;

#[derive(Debug, Default)]
pub(crate) struct Blend {
    /// The node that it was last asked about, and its cost there.
    node: Stamp,
    pub(super) cost: Cost,
    /// That of a greedy assignment with no regard for the rows, and for each value its cost with the choices so far.
    rowless: Cost,
    sums: Vec<f64>,
}

impl Blend {
    /// Whether `auto` has already proved more than `engine` could on the ledger's node.
    pub fn rules_out(&mut self, engine: Cause, call: &mut Call<'_>) -> Result<bool> {
        let (model, node) = (call.ledger.model(), call.ledger.node());
        let applies = matches!(engine, Cause::Lp | Cause::Cycles | Cause::Sdp)
            && call.is_auto()
            && call.ledger.has_choices()
            && !(node.rows.is_empty() || model.pairs.tables.forbids())
            && node.factors.is_empty()
            && model.rows.are_all_different();
        if applies && self.node != call.ledger.node_stamp() {
            let mean = |costs: &[f64]| costs.iter().sum::<f64>() / costs.len() as f64;
            let mut total: f64 = node.blocks().map(|values| mean(&node.unary[values])).sum();
            for (table, rows, columns) in node.links.iter().map(|&link| node.table(model, link)) {
                call.watch.set_up(LABEL_WORK * rows.len())?;
                let mut theirs = columns.iter().peekable();
                let equal = rows.iter().filter(|&label| {
                    while theirs.next_if(|&other| other < label).is_some() {}
                    theirs.peek() == Some(&label)
                });
                let savings = equal.map(|&label| table.max() - table.get(label as usize, label as usize));
                total += table.max() - savings.sum::<f64>() / rows.len().max(columns.len()) as f64;
            }
            self.rowless = self.assign_greedily(model, node, &mut call.watch)?;
            (self.node, self.cost) = (call.ledger.node_stamp(), node.constant.plus(total.into()));
        }
        let most = if engine == Cause::Sdp { self.cost.min(self.rowless) } else { self.cost };
        Ok(applies && most < call.ledger.bound())
    }

    fn assign_greedily(&mut self, model: &Model, node: &Node, watch: &mut Watch<'_>) -> Result<Cost> {
        let mut total = 0.0;
        self.sums.assign(&node.unary)?;
        for (variable, values) in node.blocks().enumerate() {
            let lesser = |best: usize, value| if self.sums[value] < self.sums[best] { value } else { best };
            let best = values.clone().fold(values.start, lesser);
            total += self.sums[best];
            for end in node.ends(variable).iter().filter(|end| end.other as usize > variable) {
                let (table, theirs) = (model.pairs.table(end.edge), node.values(end.other as usize));
                watch.set_up(LABEL_WORK * theirs.len())?;
                for (sum, &label) in self.sums[theirs.clone()].iter_mut().zip(&node.labels[theirs]) {
                    *sum += table.get(node.labels[best] as usize, label as usize);
                }
            }
        }
        Ok(node.constant.plus(total.into()))
    }
}
