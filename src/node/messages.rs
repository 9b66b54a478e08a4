//! Messages, each of which moves cost from one row or column of a table, or one label of a factor, to that value's unary cost.

use super::{End, Link, Node, least, least_of, truncated};
use crate::base::{Grow, Result};
use crate::model::{Layer, Model, Multiple, Table};

/// No message passes this in magnitude, so no sum of them overflows.
pub(crate) const MAX_MESSAGE: f64 = 1e295;

/// A number for each slot of the model's factors. Then for each table, one for each row and one for each column.
#[derive(Clone, Copy)]
pub(crate) struct Messages<'a> {
    /// For each edge of the model, where its numbers start.
    pub starts: &'a [usize],
    pub values: &'a [f64],
}

impl Messages<'_> {
    pub const NONE: Self = Self { starts: &[], values: &[] };

    /// One that is missing is 0.
    #[inline(always)]
    pub fn get(self, place: usize) -> f64 {
        self.values.get(place).copied().unwrap_or(0.0)
    }

    /// Brings `starts` up to date with a model that may have gained tables. Returns the number of messages.
    pub fn lay_out(model: &Model, starts: &mut Vec<usize>) -> Result<usize> {
        starts.try_resize(starts.len().max(1), model.factors.extent().slots)?;
        for edge in &model.pairs.edges[starts.len() - 1..] {
            let sizes = model.shape.size(edge.first as usize) + model.shape.size(edge.second as usize);
            starts.try_push(starts[starts.len() - 1] + sizes)?;
        }
        Ok(starts[starts.len() - 1])
    }

    /// Where the messages of a layer of the node's factors are.
    #[inline(always)]
    pub fn slots<'a>(node: &'a Node, layer: &Layer) -> impl Iterator<Item = usize> + use<'a> {
        let origin = layer.origin();
        node.labels(layer.variable as usize).iter().map(move |&label| origin + label as usize)
    }

    /// Writes what the messages leave of each label's cost in a layer. It is infinite where that in `unary` is.
    #[inline(always)]
    pub fn weigh(self, (node, unary): (&Node, &[f64]), layer: &Layer, weights: &mut [f64]) {
        let own = Self::slots(node, layer).zip(&unary[node.values(layer.variable as usize)]);
        for (weight, (slot, &cost)) in weights.iter_mut().zip(own) {
            *weight = if cost == f64::INFINITY { cost } else { -self.get(slot) };
        }
    }

    /// Where the messages of a link's rows are, and then those of its columns.
    #[inline]
    pub fn places<'a>(
        model: &'a Model,
        node: &'a Node,
        starts: &[usize],
        link: Link,
    ) -> impl Iterator<Item = usize> + use<'a> {
        let (variable, end) = link.ends()[0];
        let side = Side::new(model, node, starts, variable, end);
        let rows = side.mine.iter().map(move |&label| side.my_messages + label as usize);
        rows.chain(side.theirs.iter().map(move |&label| side.their_messages + label as usize))
    }
}

/// A link seen from one variable: `mine` are that variable's labels, and `theirs` the other's.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    table: Table<'a>,
    on_rows: bool,
    pub mine: &'a [u32],
    pub theirs: &'a [u32],
    /// Where the messages of label 0 are.
    pub my_messages: usize,
    pub their_messages: usize,
}

impl<'a> Side<'a> {
    /// `starts` are those of the [`Messages`].
    #[inline(always)]
    pub fn new(model: &'a Model, node: &'a Node, starts: &[usize], variable: usize, end: End) -> Self {
        let (table, on_rows) = (model.pairs.table(end.edge), variable < end.other as usize);
        let rows = starts.get(end.edge as usize).copied().unwrap_or(0);
        let columns = rows + table.shape().0;
        let (my_messages, their_messages) = if on_rows { (rows, columns) } else { (columns, rows) };
        let (mine, theirs) = (node.labels(variable), node.labels(end.other as usize));
        Self { table, on_rows, mine, theirs, my_messages, their_messages }
    }

    /// For each of my values, the least sum of an entry and its partner's weight.
    #[inline]
    pub fn minimise(&self, weights: &[f64], out: &mut [f64]) {
        let (weights, out) = (&weights[..self.theirs.len()], &mut out[..self.mine.len()]);
        if let Some((same, different)) = self.table.potts() {
            return self.minimise_potts(same, different, weights, out);
        }
        if let Some(table) = self.table.truncated() {
            return truncated::minimise(table, [self.mine, self.theirs], weights, out);
        }
        if let Some(multiple) = self.table.multiple() {
            return self.minimise_multiple(
                if self.on_rows { multiple.turned() } else { multiple },
                weights,
                out,
            );
        }
        if self.on_rows {
            for (out, &row) in out.iter_mut().zip(self.mine) {
                let row = self.table.row(row as usize);
                let sums =
                    self.theirs.iter().zip(weights).map(|(&column, weight)| row[column as usize] + weight);
                *out = sums.fold(f64::INFINITY, least);
            }
            return;
        }
        out.fill(f64::INFINITY);
        for (&row, weight) in self.theirs.iter().zip(weights) {
            let row = self.table.row(row as usize);
            if row.len() == out.len() {
                out.iter_mut().zip(row).for_each(|(out, cost)| *out = least(cost + weight, *out));
            } else {
                out.iter_mut()
                    .zip(self.mine)
                    .for_each(|(out, &column)| *out = least(row[column as usize] + weight, *out));
            }
        }
    }

    /// The rows of `multiple` are theirs.
    fn minimise_multiple(&self, multiple: Multiple<'_>, weights: &[f64], out: &mut [f64]) {
        out.fill(f64::INFINITY);
        for (&row, weight) in self.theirs.iter().zip(weights) {
            let lower = |(out, cost): (&mut f64, f64)| *out = least(cost + weight, *out);
            if multiple.matrix.side() == out.len() {
                out.iter_mut().zip(multiple.row(row as usize)).for_each(lower);
            } else {
                let costs = self.mine.iter().map(|&column| multiple.get(row as usize, column as usize));
                out.iter_mut().zip(costs).for_each(lower);
            }
        }
    }

    /// [`Side::minimise`] for a Potts table with these costs.
    pub fn minimise_potts(&self, same: f64, different: f64, weights: &[f64], out: &mut [f64]) {
        let (weights, out) = (&weights[..self.theirs.len()], &mut out[..self.mine.len()]);
        if same <= different && self.table.shape() == (out.len(), out.len()) && weights.len() == out.len() {
            let other = different + least_of(weights);
            return out.iter_mut().zip(weights).for_each(|(out, weight)| *out = least(same + weight, other));
        }
        let (mut best, mut second, mut best_label) = (f64::INFINITY, f64::INFINITY, u32::MAX);
        for (&weight, &label) in weights.iter().zip(self.theirs) {
            second = least(second, if weight < best { best } else { weight });
            (best, best_label) = if weight < best { (weight, label) } else { (best, best_label) };
        }
        let mut partners = self.theirs.iter().zip(weights).peekable();
        for (out, &label) in out.iter_mut().zip(self.mine) {
            while partners.next_if(|partner| *partner.0 < label).is_some() {}
            let equal = partners
                .next_if(|partner| *partner.0 == label)
                .map_or(f64::INFINITY, |partner| same + partner.1);
            *out = least(equal, different + if label == best_label { second } else { best });
        }
    }

    /// [`Side::minimise`] for other entries of the live values, row by row.
    #[inline]
    pub fn minimise_in(&self, entries: &[f64], weights: &[f64], out: &mut [f64]) {
        let (mine, theirs) = (self.mine.len(), self.theirs.len());
        let (own_step, step) = if self.on_rows { (theirs, 1) } else { (1, mine) };
        for (own, out) in out[..mine].iter_mut().enumerate() {
            let sums = (0..theirs).map(|other| entries[own * own_step + other * step] + weights[other]);
            *out = sums.fold(f64::INFINITY, least);
        }
    }

    pub fn work(&self) -> usize {
        Self::work_of(self.table, self.mine.len(), self.theirs.len())
    }

    /// The work of [`Side::minimise`] with this many values on each side.
    pub fn work_of(table: Table<'_>, mine: usize, theirs: usize) -> usize {
        let reads = table.truncated().map_or(theirs, |table| table.reads().min(theirs));
        12 + 2 * (mine + theirs) + if table.potts().is_some() { 0 } else { mine * reads / 2 }
    }
}
