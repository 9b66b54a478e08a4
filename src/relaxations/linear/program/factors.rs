//! A factor in the program. A small one has a column for each tuple, so that cuts can reach its pairs. Any other is a unit
//! of flow from its root, with a column for each branch.
//!
//! The rows go from the last layer up. A layer has one for each label, whose columns sum to that value. In a flow it then
//! has one for each state, which passes on what it gets.

use super::Program;
use crate::base::{Grow, Result, Watch};
use crate::model::{Diagram, Layer};
use crate::node::{Inside, Messages, Node};

impl Program {
    /// They start as if the variables were independent.
    pub(super) fn push_factor_columns(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        self.factor_columns.clear();
        for factor in node.factors.iter() {
            self.factor_columns.try_push(self.lp.columns())?;
            factor.variables().for_each(|variable| self.anchors[variable] = true);
            if !factor.is_small() {
                self.push_branches(node, factor, watch)?;
                continue;
            }
            for tuple in 0..factor.entries() {
                let values = factor
                    .variables()
                    .enumerate()
                    .map(|(index, variable)| node.values(variable).start + factor.label(tuple, index));
                self.lp.push_column(
                    factor.entry(tuple) / self.unit,
                    values.map(|value| self.weight(value)).product(),
                )?;
            }
            watch.spend_on_set_up(10 * factor.entries() * factor.layers.len())?;
        }
        Ok(())
    }

    fn push_branches(&mut self, node: &Node, factor: Diagram<'_, f64>, watch: &mut Watch<'_>) -> Result<()> {
        let branches = |layer: &Layer| {
            let start = node.values(layer.variable as usize).start;
            let own = move |state| {
                factor
                    .branches(state)
                    .iter()
                    .map(move |own| (state, start + own.label as usize, own.to as usize))
            };
            layer.states().flat_map(own)
        };
        self.scratch.refill(factor.states(), 0.0)?;
        self.scratch[factor.root] = 1.0;
        for layer in factor.layers {
            branches(layer)
                .for_each(|(from, value, to)| self.scratch[to] += self.scratch[from] * self.weight(value));
            watch.spend_on_set_up(3 * factor.work(layer))?;
        }
        factor.layers.iter().rev().flat_map(branches).try_for_each(|(from, value, to)| {
            let cost = factor.costs.get(to).map_or(0.0, |cost| cost / self.unit);
            self.lp.push_column(cost, self.scratch[from] * self.weight(value))
        })
    }

    pub(super) fn push_factor_rows(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        self.first_factor_row = self.lp.rows.len();
        for (number, factor) in node.factors.iter().enumerate() {
            let first = self.factor_columns[number];
            let columns = |layer: &Layer| {
                let numbered = layer.states().flat_map(move |state| factor.numbered(state));
                numbered.map(move |(own, branch)| (branch, first + own - factor.first_branch()))
            };
            for (index, layer) in factor.layers.iter().enumerate().rev() {
                match factor.is_small() {
                    true => self.sort(
                        (0..factor.entries()).map(|tuple| (factor.label(tuple, index), first + tuple)),
                    )?,
                    false => {
                        self.sort(columns(layer).map(|(branch, column)| (branch.label as usize, column)))?
                    }
                }
                for (label, value) in node.values(layer.variable as usize).enumerate() {
                    self.push_sorted(label, 1.0).and_then(|()| self.add_value(value, -1.0))?;
                    self.end_row(true)?;
                }
                let incoming = factor.layers[..index]
                    .last()
                    .filter(|_| !factor.is_small())
                    .into_iter()
                    .flat_map(columns);
                self.sort(incoming.map(|(branch, column)| (branch.to as usize, column)))?;
                for state in flow_states(factor, layer) {
                    outgoing(factor, first, state).try_for_each(|column| self.lp.push_term(column, 1.0))?;
                    self.push_sorted(state, -1.0)
                        .and_then(|()| self.lp.end_row(f64::from(index == 0), true))?;
                }
                watch.spend_on_set_up(10 * factor.work(layer))?;
            }
        }
        Ok(())
    }

    /// Keeps some columns, each with a key, for [`Program::push_sorted`] to take in rising order of key.
    fn sort(&mut self, mut columns: impl Iterator<Item = (usize, usize)>) -> Result<()> {
        self.sorted.clear();
        columns.try_for_each(|(key, column)| self.sorted.try_push((key as u32, column as u32)))?;
        self.sorted.sort_unstable_by(|one, other| other.cmp(one));
        Ok(())
    }

    fn push_sorted(&mut self, key: usize, coefficient: f32) -> Result<()> {
        while let Some((_, column)) = self.sorted.pop_if(|last| last.0 as usize == key) {
            self.lp.push_term(column as usize, coefficient)?;
        }
        Ok(())
    }

    /// Gives the rows the multipliers that go with some messages. Returns the row after them.
    pub(super) fn read_factor_messages(&mut self, node: &Node, messages: Messages<'_>) -> usize {
        let (mut row, lp) = (self.first_factor_row, &mut self.lp);
        for (factor, &first) in node.factors.iter().zip(&self.factor_columns) {
            for layer in factor.layers.iter().rev() {
                for slot in Messages::slots(node, layer) {
                    lp.raise(row, messages.get(slot) / self.unit);
                    row += 1;
                }
                for state in flow_states(factor, layer) {
                    lp.raise(row, lp.least_reduced_cost(outgoing(factor, first, state)));
                    row += 1;
                }
            }
            if factor.is_small() {
                let change = lp.least_reduced_cost(first..first + factor.entries());
                (row - factor.layers[0].size as usize..row).for_each(|row| lp.raise(row, change));
            }
        }
        row
    }

    pub(super) fn write_factor_messages(&self, node: &Node, messages: &mut [f64]) {
        let mut first = self.first_factor_row;
        for (factor, layer) in node
            .factors
            .iter()
            .flat_map(|factor| factor.layers.iter().rev().map(move |layer| (factor, layer)))
        {
            let own = Messages::slots(node, layer).zip(&self.lp.rows[first..]);
            own.for_each(|(slot, row)| messages[slot] = row.multiplier * self.unit);
            first += layer.size as usize + flow_states(factor, layer).len();
        }
    }

    /// The columns of the tuples in which just one of two values is taken.
    pub fn differing<'a>(&self, node: &'a Node, pair: Inside) -> impl Iterator<Item = usize> + use<'a> {
        let first = self.factor_columns[pair.factor];
        pair.differing(node).map(move |tuple| first + tuple)
    }
}

fn flow_states(factor: Diagram<'_, f64>, layer: &Layer) -> std::ops::Range<usize> {
    if factor.is_small() { 0..0 } else { layer.states() }
}

/// The columns of a state's branches, if the factor's start at `first`.
fn outgoing(factor: Diagram<'_, f64>, first: usize, state: usize) -> std::ops::Range<usize> {
    let own = factor.span(state..state + 1);
    first + own.start - factor.first_branch()..first + own.end - factor.first_branch()
}
