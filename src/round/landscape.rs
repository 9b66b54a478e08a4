//! An assignment, with what each single change to it would cost.

use crate::model::{Grow, Model, Result, Table, Watch};
use crate::relax::Node;

const UNASSIGNED: usize = usize::MAX;
/// Descent gives up after this many passes, which only rounding errors could need.
const MOST_PASSES: usize = 200;

#[derive(Debug, Default)]
pub(super) struct Landscape {
    /// For each variable, its value in the node's numbering.
    pub choices: Vec<usize>,
    /// For each value, its unary cost and its costs with the other variables' choices, above each table's least.
    pub fields: Vec<f64>,
    /// Stands in for a forbidden pair. It passes any field that has none.
    pub penalty: f64,
}

impl Landscape {
    pub fn load(&mut self, model: &Model, node: &Node) -> Result<()> {
        self.choices.refill(node.len(), UNASSIGNED)?;
        self.fields.assign(&node.unary)?;
        let widest = node.blocks().enumerate().map(|(variable, values)| {
            let ranges = node.ends(variable).iter().map(|end| model.pairs.table(end.edge).range());
            ranges.sum::<f64>() + node.unary[values].iter().copied().fold(0.0, f64::max)
        });
        self.penalty = 4.0 * widest.fold(1e-290, f64::max);
        Ok(())
    }

    pub fn clear(&mut self, node: &Node) {
        self.choices.fill(UNASSIGNED);
        self.fields.copy_from_slice(&node.unary);
    }

    #[inline(always)]
    pub fn entry(&self, table: Table<'_>, row: u32, column: u32) -> f64 {
        let cost = table.get(row as usize, column as usize) - table.min();
        if cost < self.penalty { cost } else { self.penalty }
    }

    /// Gives a variable a value, and returns the work.
    pub fn assign(&mut self, model: &Model, node: &Node, variable: usize, value: usize) -> usize {
        let old = std::mem::replace(&mut self.choices[variable], value);
        if old == value {
            return 1;
        }
        let (new, old, weight) = match node.labels.get(old) {
            Some(&old) => (node.labels[value], old, 1.0),
            None => (node.labels[value], 0, 0.0),
        };
        let mut work = 0;
        for end in node.ends(variable) {
            let (table, values) = (model.pairs.table(end.edge), node.values(end.other as usize));
            work += 4 + values.len();
            for value in values {
                let theirs = node.labels[value];
                self.fields[value] += match variable < end.other as usize {
                    true => self.entry(table, new, theirs) - weight * self.entry(table, old, theirs),
                    false => self.entry(table, theirs, new) - weight * self.entry(table, theirs, old),
                };
            }
        }
        work
    }

    /// Changes one variable at a time for as long as that helps.
    pub fn descend(&mut self, model: &Model, node: &Node, watch: &mut Watch<'_>) {
        for _ in 0..MOST_PASSES {
            let mut moved = false;
            for (variable, values) in node.blocks().enumerate() {
                let (current, fields, size) = (self.choices[variable], &self.fields, values.len());
                let best = values
                    .fold(current, |best, value| if fields[value] < fields[best] { value } else { best });
                moved |= best != current;
                if watch.spend(2 * size + self.assign(model, node, variable, best)) {
                    return;
                }
            }
            if !moved {
                return;
            }
        }
    }

    /// The assignment's cost, up to a constant.
    pub fn cost(&self, node: &Node) -> f64 {
        self.choices.iter().map(|&value| 0.5 * (self.fields[value] + node.unary[value])).sum()
    }
}
