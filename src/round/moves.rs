//! The evaluator under every local search: an assignment, and what each change of one variable would cost.

use super::couplings::Couplings;
use super::factors::Factors;
use crate::base::{Grow, Result, Watch};
use crate::model::{Model, Table};
use crate::node::Node;

pub(super) const UNASSIGNED: usize = usize::MAX;
/// The least size of costs to reckon with, so that their shares stay normal numbers.
pub(super) const LEAST_SCALE: f64 = 1e-290;
/// The penalty is this many times the most that any variable can gain by a move.
const PENALTY: f64 = 4.0;
/// The work of following a move through a Potts table, where it changes two fields.
pub(super) const POTTS_WORK: usize = 14;

/// The costs to search. A row of `couplings` stands in for a visit to each of a variable's tables.
#[derive(Clone, Copy)]
pub(crate) struct Terrain<'a> {
    pub model: &'a Model,
    pub node: &'a Node,
    pub couplings: Option<Couplings<'a>>,
}

#[derive(Debug, Default)]
pub(super) struct Moves {
    /// For each variable, its value in the node's numbering.
    pub choices: Vec<usize>,
    /// Of the choices, up to a constant.
    pub cost: f64,
    /// More than any field that has no forbidden pair.
    pub penalty: f64,
    /// What a forbidden pair adds to a field: the penalty, or nothing where it counts as a violation.
    pub forbidden: f64,
    /// The cost of every pair of values, or nothing if they are read from the tables.
    pub matrix: Vec<f64>,
    /// For each value, its variable.
    pub owners: Vec<u32>,
    pub factors: Factors,
    /// Whether it has more than two values for each variable, and only Potts tables.
    pub is_potts: bool,
    /// For each value, its place in `fields` and `unary`. Values that the couplings eliminate share the last, a 0.
    slots: Vec<u32>,
    fields: Vec<f64>,
    unary: Vec<f64>,
}

impl Moves {
    pub fn load(&mut self, terrain: Terrain<'_>, watch: &mut Watch<'_>) -> Result<()> {
        let Terrain { model, node, couplings } = terrain;
        let (linear, unit, dropped) =
            couplings.map_or((&node.unary[..], 1.0, 0), |costs| (costs.linear, costs.unit, costs.dropped));
        self.choices.refill(node.len(), UNASSIGNED)?;
        self.unary.map_in_steps(linear, |cost| cost * unit, watch)?;
        self.unary.try_push(0.0)?;
        self.fields.try_resize_in_steps(self.unary.len(), 0.0, watch)?;
        self.owners.try_resize_in_steps(node.labels.len(), 0, watch)?;
        node.blocks().zip(0..).for_each(|(values, variable)| self.owners[values].fill(variable));
        self.slots.refill(node.labels.len(), linear.len() as u32)?;
        for (slot, value) in (0..).zip(node.blocks().flat_map(|values| values.skip(dropped))) {
            self.slots[value] = slot;
        }
        self.is_potts = node.labels.len() > 2 * node.len()
            && node.links.iter().all(|link| model.pairs.table(link.edge).potts().is_some());
        self.penalty = if couplings.is_some() { f64::MAX } else { penalty_for(terrain) };
        self.forbidden = self.penalty;
        self.factors.load(node)
    }

    /// Copies the tables into the matrix, unless the call stops.
    pub fn copy_tables(&mut self, terrain: Terrain<'_>, watch: &mut Watch<'_>) -> Result<()> {
        let (mut matrix, size) = (std::mem::take(&mut self.matrix), self.owners.len());
        matrix.make_room(size * size - matrix.len())?;
        for value in matrix.len() / size..size {
            matrix.resize((value + 1) * size, 0.0);
            let row = &mut matrix[value * size..];
            let work = add_tables(terrain, self.owner(value), (value, UNASSIGNED), self.forbidden, row);
            if watch.spend(size + work) {
                return Ok(());
            }
        }
        self.matrix = matrix;
        Ok(())
    }

    pub fn clear(&mut self, node: &Node) {
        self.factors.clear(node);
        self.choices.fill(UNASSIGNED);
        self.fields.copy_from_slice(&self.unary);
        self.cost = 0.0;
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

    /// A value's unary cost and its costs with the other variables' choices, up to a constant for each variable.
    #[inline(always)]
    pub fn field(&self, value: usize) -> f64 {
        self.fields[self.slots[value] as usize]
    }

    /// What taking `value` would add to the cost.
    #[inline(always)]
    pub fn price(&self, value: usize) -> f64 {
        self.field(value) - self.field(self.rival(value))
    }

    /// What taking the values of two variables costs beyond their prices.
    #[inline]
    pub fn interaction(&self, Terrain { model, node, .. }: Terrain<'_>, one: usize, other: usize) -> f64 {
        let (size, left, other_left) = (self.owners.len(), self.rival(one), self.rival(other));
        if !self.matrix.is_empty() {
            let entry = |row: usize, column: usize| self.matrix[row * size + column];
            return entry(one, other) - entry(other_left, one) - entry(left, other) + entry(left, other_left);
        }
        let Some(link) = node.link(self.owner(one), self.owner(other)) else { return 0.0 };
        let table = model.pairs.table(node.links[link].edge);
        let entry =
            |a: usize, b: usize| entry(table, node.labels[a.min(b)], node.labels[a.max(b)], self.forbidden);
        entry(one, other) - entry(one, other_left) - entry(left, other) + entry(left, other_left)
    }

    /// Gives `value` to its variable, and returns the work.
    pub fn take(&mut self, terrain: Terrain<'_>, value: usize) -> usize {
        let (node, variable) = (terrain.node, self.owner(value));
        let old = std::mem::replace(&mut self.choices[variable], value);
        if old == value {
            return 1;
        }
        self.cost += self.field(value) - if old == UNASSIGNED { 0.0 } else { self.field(old) };
        let mut work = self.follow_tables(terrain, variable, (value, old));
        for &occurrence in node.factors.of(variable) {
            let sums = (&mut self.fields[..], &mut self.cost);
            work += self.factors.follow(
                (node, &self.choices),
                (occurrence, old == UNASSIGNED),
                self.penalty,
                sums,
            );
        }
        work
    }

    #[inline(always)]
    fn follow_tables(
        &mut self,
        terrain: Terrain<'_>,
        variable: usize,
        (value, old): (usize, usize),
    ) -> usize {
        let (node, size) = (terrain.node, self.owners.len());
        if let Some(couplings) = terrain.couplings {
            let row = |value: usize| self.slots.get(value).map_or(usize::MAX, |&slot| slot as usize);
            let work = couplings.add_row(row(value), 1.0, &mut self.fields);
            return work + couplings.add_row(row(old), -1.0, &mut self.fields);
        }
        let row_work = 10 + size / 2;
        let each = if self.is_potts { POTTS_WORK } else { 10 + 2 * node.values(variable).len() };
        let table_work = node.ends(variable).len() * each;
        if self.matrix.is_empty() || old == UNASSIGNED || table_work < row_work {
            return add_tables(terrain, variable, (value, old), self.forbidden, &mut self.fields);
        }
        let rows = self.matrix[value * size..][..size].iter().zip(&self.matrix[old * size..][..size]);
        crate::kernel::arch().dispatch(
            #[inline(always)]
            || self.fields.iter_mut().zip(rows).for_each(|(field, (new, old))| *field += new - old),
        );
        row_work
    }
}

/// See [`Moves::penalty`].
pub(super) fn penalty_for(Terrain { model, node, .. }: Terrain<'_>) -> f64 {
    let widest = node.blocks().enumerate().map(|(variable, values)| {
        let ranges = node.ends(variable).iter().map(|end| model.pairs.table(end.edge).range());
        let factors = node.factors.of(variable).iter().map(|own| node.factor_ranges[own.factor as usize]);
        ranges.chain(factors).sum::<f64>() + node.unary[values].iter().copied().fold(0.0, f64::max)
    });
    PENALTY * widest.fold(LEAST_SCALE, f64::max)
}

/// The place of `label` among a variable's live `labels`. Mostly all are live, and it needs no search.
#[inline(always)]
pub(super) fn place_of(labels: &[u32], label: u32) -> Option<usize> {
    if labels.get(label as usize) == Some(&label) {
        Some(label as usize)
    } else {
        labels.binary_search(&label).ok()
    }
}

#[inline(always)]
pub(super) fn entry(table: Table<'_>, row: u32, column: u32, forbidden: f64) -> f64 {
    let cost = table.get(row as usize, column as usize) - table.min();
    if cost < f64::INFINITY { cost } else { forbidden }
}

/// Adds to `sums` each value's cost with `new`, less that with `old`. Returns the work.
fn add_tables(
    Terrain { model, node, .. }: Terrain<'_>,
    variable: usize,
    (new, old): (usize, usize),
    forbidden: f64,
    sums: &mut [f64],
) -> usize {
    let (new, mut work) = (node.labels[new], 0);
    let (old, weight) = node.labels.get(old).map_or((new, 0.0), |&old| (old, 1.0));
    for end in node.ends(variable) {
        let (table, values) = (model.pairs.table(end.edge), node.values(end.other as usize));
        let entry = |row, column| entry(table, row, column, forbidden);
        if values.len() > 2 && table.potts().is_some() {
            let (same, different) = (entry(0, 0), entry(0, 1));
            let (sums, labels) = (&mut sums[values.clone()], &node.labels[values]);
            if weight == 0.0 && different != 0.0 {
                sums.iter_mut().for_each(|sum| *sum += different);
                work += sums.len();
            }
            for (label, sign) in [(new, 1.0), (old, -weight)] {
                place_of(labels, label)
                    .into_iter()
                    .for_each(|place| sums[place] += sign * (same - different));
            }
            work += POTTS_WORK;
            continue;
        }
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
