//! The local polytope, by sequential tree-reweighted message passing (TRW-S).
//!
//! A message moves cost from one row or column of a table to that value's unary cost.

use super::Node;
use crate::base::{Grow, Result, Watch};
use crate::model::{Model, Table};
use crate::node::End;

/// No message passes this in magnitude, so no sum of them overflows.
pub(crate) const MAX_MESSAGE: f64 = 1e295;

/// The lesser of two numbers that are not NaN, in one instruction.
#[inline(always)]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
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

impl Side<'_> {
    /// For each of my values, the least sum of an entry and its partner's weight.
    #[inline]
    pub fn minimise(&self, weights: &[f64], out: &mut [f64]) {
        let (weights, out) = (&weights[..self.theirs.len()], &mut out[..self.mine.len()]);
        if let Some((same, different)) = self.table.potts() {
            return self.minimise_potts(same, different, weights, out);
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

    fn minimise_potts(&self, same: f64, different: f64, weights: &[f64], out: &mut [f64]) {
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

    pub fn work(&self) -> usize {
        let (mine, theirs) = (self.mine.len(), self.theirs.len());
        12 + 2 * (mine + theirs) + if self.table.potts().is_some() { 0 } else { mine * theirs / 2 }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Lp {
    /// For each edge of the model, where its messages start; and one more for the end.
    offsets: Vec<usize>,
    /// The node's unary costs. One becomes infinite when a table forbids its value with every remaining partner.
    pub unary: Vec<f64>,
    /// The direction of the last pass.
    forward: bool,
    belief: Vec<f64>,
    weights: Vec<f64>,
    incoming: Vec<f64>,
}

impl Lp {
    /// Readies `messages` for `node`. Messages of another length are replaced by zeros.
    pub fn load(&mut self, model: &Model, node: &Node, messages: &mut Vec<f64>) -> Result<()> {
        if self.offsets.is_empty() {
            self.offsets.try_push(0)?;
        }
        if messages.len() != self.offsets[self.offsets.len() - 1] && self.offsets.len() > 1 {
            messages.clear();
        }
        for edge in &model.pairs.edges[self.offsets.len() - 1..] {
            let sizes = model.shape.size(edge.first as usize) + model.shape.size(edge.second as usize);
            self.offsets.try_push(self.offsets[self.offsets.len() - 1] + sizes)?;
        }
        messages.try_resize(self.offsets[self.offsets.len() - 1], 0.0)?;
        for scratch in [&mut self.belief, &mut self.weights, &mut self.incoming] {
            scratch.try_resize(node.largest_domain(), 0.0)?;
        }
        self.forward = false;
        self.unary.assign(&node.unary)
    }

    #[inline(always)]
    pub fn side<'a>(&self, model: &'a Model, node: &'a Node, variable: usize, end: End) -> Side<'a> {
        let (table, on_rows) = (model.pairs.table(end.edge), variable < end.other as usize);
        let rows = self.offsets[end.edge as usize];
        let columns = rows + table.shape().0;
        let (my_messages, their_messages) = if on_rows { (rows, columns) } else { (columns, rows) };
        Side {
            table,
            on_rows,
            mine: node.labels(variable),
            theirs: node.labels(end.other as usize),
            my_messages,
            their_messages,
        }
    }

    /// One pass over the variables. Returns the unproved bound above the node's constant, unless `watch` stops.
    pub fn pass(
        &mut self,
        model: &Model,
        node: &Node,
        messages: &mut [f64],
        watch: &mut Watch<'_>,
    ) -> Option<f64> {
        self.forward = !self.forward;
        let (forward, mut total) = (self.forward, 0.0);
        for step in 0..node.len() {
            let variable = if forward { step } else { node.len() - 1 - step };
            let ends = node.ends(variable);
            let (below, above) = ends.split_at(ends.partition_point(|end| (end.other as usize) < variable));
            let (behind, ahead) = if forward { (below, above) } else { (above, below) };
            let values = node.values(variable);
            self.belief[..values.len()].copy_from_slice(&self.unary[values.clone()]);
            for &end in behind {
                let side = self.side(model, node, variable, end);
                self.receive(&side, node.values(end.other as usize).start, messages);
                if watch.spend(side.work()) {
                    return None;
                }
            }
            for &end in ahead {
                let side = self.side(model, node, variable, end);
                for (belief, &label) in self.belief.iter_mut().zip(side.mine) {
                    *belief += messages[side.my_messages + label as usize];
                }
            }
            let lowest = self.belief[..values.len()].iter().copied().fold(f64::INFINITY, least);
            let share = 1.0 / behind.len().max(ahead.len()) as f64;
            for (belief, unary) in self.belief.iter_mut().zip(&mut self.unary[values]) {
                *unary = if belief.is_finite() { *unary } else { f64::INFINITY };
                *belief = if belief.is_finite() { share * (*belief - lowest) } else { 0.0 };
            }
            for &end in ahead {
                let side = self.side(model, node, variable, end);
                for (sent, &label) in self.belief.iter().zip(side.mine) {
                    let message = &mut messages[side.my_messages + label as usize];
                    *message = -least(sent - *message, MAX_MESSAGE);
                }
            }
            total += lowest;
        }
        Some(total)
    }

    /// Takes all that a link can give to each of the variable's values, and adds it to the belief.
    #[inline(always)]
    fn receive(&mut self, side: &Side<'_>, their_start: usize, messages: &mut [f64]) {
        for ((weight, &label), unary) in
            self.weights.iter_mut().zip(side.theirs).zip(&self.unary[their_start..])
        {
            *weight = if unary.is_finite() {
                -messages[side.their_messages + label as usize]
            } else {
                f64::INFINITY
            };
        }
        side.minimise(&self.weights, &mut self.incoming);
        for ((belief, &incoming), &label) in self.belief.iter_mut().zip(&self.incoming).zip(side.mine) {
            *belief += incoming;
            if incoming.abs() <= MAX_MESSAGE {
                messages[side.my_messages + label as usize] = incoming;
            }
        }
    }
}
