//! An assignment and its costs, for searches that make many moves and change several variables in each.

use std::convert::identity;

use crate::base::{Grow, Result, Watch};
use crate::model::{Model, Table};
use crate::node::Node;
use crate::round::landscape::{LEAST_SCALE, Terrain};

pub(super) const UNASSIGNED: usize = usize::MAX;
/// A gain below this share of the cost can be an error of rounding.
const LEVEL: f64 = 1e-13;

/// Whether `cost` is less than `other` by more than an error of rounding.
#[inline]
pub(super) fn is_below(cost: f64, other: f64) -> bool {
    cost + LEVEL * cost.abs() < other
}

#[derive(Debug, Default)]
pub(super) struct Fields {
    /// For each variable, its value in the node's numbering.
    pub choices: Vec<usize>,
    /// For each value, its unary cost and its costs with the other variables' choices.
    pub fields: Vec<f64>,
    /// Of the choices, above the node's trivial bound.
    pub cost: f64,
    /// More than any assignment costs without its forbidden pairs.
    pub ceiling: f64,
    /// For each value, its variable.
    pub owners: Vec<u32>,
    /// What a forbidden pair counts.
    forbidden: f64,
    /// The cost of every pair of values, or nothing if they are read from the tables.
    matrix: Vec<f64>,
}

impl Fields {
    pub fn load(&mut self, Terrain { model, node, .. }: Terrain<'_>, watch: &mut Watch<'_>) -> Result<()> {
        self.choices.refill(node.len(), UNASSIGNED)?;
        self.fields.map_in_steps(&node.unary, identity, watch)?;
        self.owners.try_resize_in_steps(node.labels.len(), 0, watch)?;
        node.blocks().zip(0..).for_each(|(values, variable)| self.owners[values].fill(variable));
        let unary = node.blocks().map(|values| node.unary[values].iter().copied().fold(0.0, f64::max));
        let ranges = node.links.iter().map(|link| model.pairs.table(link.edge).range());
        self.ceiling = 2.0 * unary.chain(ranges).sum::<f64>().max(LEAST_SCALE);
        (self.cost, self.forbidden) = (0.0, 0.0);
        self.matrix.clear();
        Ok(())
    }

    /// Has a forbidden pair cost the ceiling, and not nothing. It must come before any value is taken.
    pub fn charge_forbidden_pairs(&mut self) {
        self.forbidden = self.ceiling;
    }

    /// Copies the tables into one matrix, unless that passes `bytes` or the call stops.
    pub fn copy_tables(&mut self, terrain: Terrain<'_>, bytes: usize, watch: &mut Watch<'_>) -> Result<()> {
        let (Terrain { model, node, .. }, size) = (terrain, self.fields.len());
        if size.saturating_mul(size) > bytes / size_of::<f64>() {
            self.matrix = Vec::new();
            return Ok(());
        }
        if !self.matrix.is_empty() {
            return Ok(());
        }
        self.matrix.make_room(size * size)?;
        for (variable, values) in node.blocks().enumerate() {
            for value in values {
                self.matrix.resize((value + 1) * size, 0.0);
                let row = &mut self.matrix[value * size..];
                let work = add_tables((model, node), variable, (value, UNASSIGNED), self.forbidden, row);
                if watch.spend(work + size) {
                    self.matrix.clear();
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub fn owner(&self, value: usize) -> usize {
        self.owners[value] as usize
    }

    /// The value that `value` would replace.
    #[inline(always)]
    pub fn rival(&self, value: usize) -> usize {
        self.choices[self.owner(value)]
    }

    pub fn clear(&mut self, terrain: Terrain<'_>) {
        self.choices.fill(UNASSIGNED);
        self.fields.copy_from_slice(&terrain.node.unary);
        self.cost = 0.0;
    }

    /// What taking both values costs beyond taking each alone. They belong to two variables.
    #[inline]
    pub fn interaction(&self, Terrain { model, node, .. }: Terrain<'_>, one: usize, other: usize) -> f64 {
        let (size, left, other_left) = (self.fields.len(), self.rival(one), self.rival(other));
        if !self.matrix.is_empty() {
            let entry = |row: usize, column: usize| self.matrix[row * size + column];
            return entry(one, other) - entry(one, other_left) - entry(left, other) + entry(left, other_left);
        }
        let ends = node.ends(self.owner(one));
        let Ok(place) = ends.binary_search_by_key(&self.owners[other], |end| end.other) else { return 0.0 };
        let table = model.pairs.table(ends[place].edge);
        let entry =
            |a: usize, b: usize| entry(table, node.labels[a.min(b)], node.labels[a.max(b)], self.forbidden);
        entry(one, other) - entry(one, other_left) - entry(left, other) + entry(left, other_left)
    }

    /// Gives `value` to its variable, and returns the work.
    pub fn take(&mut self, Terrain { model, node, .. }: Terrain<'_>, value: usize) -> usize {
        let (variable, size) = (self.owner(value), self.fields.len());
        let old = std::mem::replace(&mut self.choices[variable], value);
        if old == value {
            return 1;
        }
        self.cost += self.fields[value] - self.fields.get(old).unwrap_or(&0.0);
        let row_work = 10 + size / 2;
        let table_work = node.ends(variable).len() * (10 + 2 * node.values(variable).len());
        if self.matrix.is_empty() || old == UNASSIGNED || table_work < row_work {
            return add_tables((model, node), variable, (value, old), self.forbidden, &mut self.fields);
        }
        let rows = self.matrix[value * size..][..size].iter().zip(&self.matrix[old * size..][..size]);
        crate::kernel::arch().dispatch(
            #[inline(always)]
            || self.fields.iter_mut().zip(rows).for_each(|(field, (new, old))| *field += new - old),
        );
        row_work
    }
}

#[inline(always)]
fn entry(table: Table<'_>, row: u32, column: u32, forbidden: f64) -> f64 {
    let cost = table.get(row as usize, column as usize) - table.min();
    if cost < f64::INFINITY { cost } else { forbidden }
}

/// Adds to `sums` each value's cost with `new`, less that with `old`. Returns the work.
fn add_tables(
    (model, node): (&Model, &Node),
    variable: usize,
    (new, old): (usize, usize),
    forbidden: f64,
    sums: &mut [f64],
) -> usize {
    let new = node.labels[new];
    let (old, weight) = node.labels.get(old).map_or((new, 0.0), |&old| (old, 1.0));
    let mut work = 5;
    for end in node.ends(variable) {
        let (table, values) = (model.pairs.table(end.edge), node.values(end.other as usize));
        let entry = |row, column| entry(table, row, column, forbidden);
        work += 10 + 2 * values.len();
        for (sum, &theirs) in sums[values.clone()].iter_mut().zip(&node.labels[values]) {
            *sum += match variable < end.other as usize {
                true => entry(new, theirs) - weight * entry(old, theirs),
                false => entry(theirs, new) - weight * entry(theirs, old),
            };
        }
    }
    work
}
