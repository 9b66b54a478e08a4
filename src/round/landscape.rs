//! An assignment, with what each single change to it would cost.

use super::couplings::Couplings;
use crate::base::{Grow, Result, Watch};
use crate::model::{Model, Table};
use crate::node::Node;

const UNASSIGNED: usize = usize::MAX;
/// Descent gives up after this many passes, which only rounding errors could need.
const MOST_PASSES: usize = 200;
/// A forbidden pair costs this many times the most that any variable can gain by a move.
const PENALTY: f64 = 4.0;
/// The least size of costs to reckon with, so that their shares stay normal numbers.
pub(super) const LEAST_SCALE: f64 = 1e-290;

/// The costs to search. A row of `couplings` stands in for a visit to each of a variable's tables.
#[derive(Clone, Copy)]
pub(crate) struct Terrain<'a> {
    pub model: &'a Model,
    pub node: &'a Node,
    pub couplings: Option<Couplings<'a>>,
}

#[derive(Debug, Default)]
pub(super) struct Landscape {
    /// For each variable, its value in the node's numbering.
    pub choices: Vec<usize>,
    /// For each value, its place in `fields` and `unary`. Eliminated values share the last, which stays 0.
    slots: Vec<u32>,
    fields: Vec<f64>,
    unary: Vec<f64>,
    /// Stands in for a forbidden pair. It passes any field that has none.
    pub penalty: f64,
}

impl Landscape {
    pub fn load(&mut self, Terrain { model, node, couplings }: Terrain<'_>) -> Result<()> {
        self.choices.refill(node.len(), UNASSIGNED)?;
        self.unary.assign(couplings.map_or(&node.unary, |couplings| couplings.linear))?;
        self.unary.iter_mut().for_each(|cost| *cost *= couplings.map_or(1.0, |couplings| couplings.unit));
        let dropped = couplings.map_or(0, |couplings| couplings.dropped);
        self.slots.refill(node.labels.len(), self.unary.len() as u32)?;
        for (slot, value) in (0..).zip(node.blocks().flat_map(|values| values.skip(dropped))) {
            self.slots[value] = slot;
        }
        self.unary.try_push(0.0)?;
        self.fields.assign(&self.unary)?;
        let widest = node.blocks().enumerate().map(|(variable, values)| {
            let ranges = node.ends(variable).iter().map(|end| model.pairs.table(end.edge).range());
            ranges.sum::<f64>() + node.unary[values].iter().copied().fold(0.0, f64::max)
        });
        self.penalty =
            if couplings.is_some() { f64::MAX } else { PENALTY * widest.fold(LEAST_SCALE, f64::max) };
        Ok(())
    }

    pub fn clear(&mut self) {
        self.choices.fill(UNASSIGNED);
        self.fields.copy_from_slice(&self.unary);
    }

    /// A value's unary cost and its costs with the other variables' choices, up to a constant for each variable.
    #[inline(always)]
    pub fn field(&self, value: usize) -> f64 {
        self.fields[self.slots[value] as usize]
    }

    #[inline(always)]
    pub fn entry(&self, table: Table<'_>, row: u32, column: u32) -> f64 {
        let cost = table.get(row as usize, column as usize) - table.min();
        if cost < self.penalty { cost } else { self.penalty }
    }

    /// Gives a variable a value, and returns the work.
    pub fn assign(
        &mut self,
        Terrain { model, node, couplings }: Terrain<'_>,
        variable: usize,
        value: usize,
    ) -> usize {
        let old = std::mem::replace(&mut self.choices[variable], value);
        if old == value {
            return 1;
        }
        if let Some(couplings) = couplings {
            let rows = [(value, 1.0), (old, -1.0)]
                .into_iter()
                .filter_map(|(value, sign)| Some((*self.slots.get(value)? as usize, sign)));
            let kept = rows.filter(|&(row, _)| row < couplings.linear.len());
            return kept.map(|(row, sign)| couplings.add_row(row, sign, &mut self.fields)).sum();
        }
        let (new, old, weight) = match node.labels.get(old) {
            Some(&old) => (node.labels[value], old, 1.0),
            None => (node.labels[value], 0, 0.0),
        };
        let mut work = 0;
        for end in node.ends(variable) {
            let (table, values) = (model.pairs.table(end.edge), node.values(end.other as usize));
            work += 10 + 2 * values.len();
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
    pub fn descend(&mut self, terrain: Terrain<'_>, watch: &mut Watch<'_>) {
        for _ in 0..MOST_PASSES {
            let mut moved = false;
            for (variable, values) in terrain.node.blocks().enumerate() {
                let (current, size) = (self.choices[variable], values.len());
                let best =
                    values.fold(
                        current,
                        |best, value| if self.field(value) < self.field(best) { value } else { best },
                    );
                moved |= best != current;
                if watch.spend(2 * size + self.assign(terrain, variable, best)) {
                    return;
                }
            }
            if !moved {
                return;
            }
        }
    }

    /// The assignment's cost, up to a constant.
    pub fn cost(&self) -> f64 {
        let slots = self.choices.iter().map(|&value| self.slots[value] as usize);
        slots.map(|slot| 0.5 * (self.fields[slot] + self.unary[slot])).sum()
    }
}
