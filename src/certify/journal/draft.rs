//! A dual in the model's terms, on its way into a proof.

use super::names::Names;
use super::steps::{Step, Steps};
use crate::base::Cost;
use crate::certify::subject::Subject;
use crate::model::{Diagram, Model, Row};
use crate::node::{Link, Messages, Node};

pub(crate) struct Draft<'a> {
    pub(super) steps: &'a mut Steps,
    pub(super) model: &'a Model,
    pub(super) node: &'a Node,
    names: &'a Names,
}

impl<'a> Draft<'a> {
    pub(super) fn start(steps: &'a mut Steps, names: &'a Names, subject: &'a Subject) -> Self {
        let mut draft = Self { steps, model: subject.model(), node: subject.node(), names };
        draft.steps.step(Step::Dual);
        if subject.is_narrowed && subject.node().constant.is_finite() {
            draft.fold_factors();
        }
        draft
    }

    /// The node has made unary costs of the factors that depend on one variable.
    fn fold_factors(&mut self) {
        let (model, node) = (self.model, self.node);
        let mut kept =
            node.factors.iter().map(|factor| self.names.owner(factor.layers[0].origin())).peekable();
        for (index, &owner) in node.owners().iter().enumerate() {
            let owner = owner as usize;
            if kept.next_if_eq(&index).is_none() && owner < model.variables() {
                let cost = |label| {
                    model.factors.get(index).cost(|own| if own == owner { label } else { node.choices[own] })
                };
                let costs = (0..model.shape.size(owner))
                    .filter_map(|label| Some((label as u32, cost(label)?.parts())));
                let parts = costs.flat_map(|(label, (high, low))| [(label, high), (label, low)]);
                self.steps.messages((Step::FromFactor, owner, self.names.factor(index)), parts);
            }
        }
    }

    /// The model's number for one of the node's variables.
    pub(super) fn name(&self, variable: usize) -> usize {
        self.node.variables[variable] as usize
    }

    /// The model's row behind one of the node's.
    pub(super) fn row(&self, name: u32) -> Row<'a> {
        self.model.row_called(name as usize)
    }

    /// Moves a cost to each value of one of the node's variables, from its table with one of the model's.
    pub(super) fn drain_table(&mut self, variable: usize, other: usize, cost: impl Fn(usize) -> f64 + Copy) {
        let costs = self.node.values(variable).map(|value| (self.node.labels[value], cost(value)));
        self.steps.messages((Step::FromTable, self.node.variables[variable] as usize, other), costs);
    }

    /// The same on both sides of a link, by the place of each value in its variable.
    pub(super) fn drain_link(&mut self, link: Link, cost: impl Fn(usize, usize) -> f64 + Copy) {
        for (side, (variable, end)) in link.ends().into_iter().enumerate() {
            let start = self.node.values(variable).start;
            self.drain_table(variable, self.name(end.other as usize), |value| cost(side, value - start));
        }
    }

    /// A checker has removed the `struck` values, whose messages can be vast.
    pub fn messages(&mut self, messages: Messages<'_>, struck: &[bool]) {
        let (model, node) = (self.model, self.node);
        let message = |value: usize, start: usize| match struck.get(value) {
            Some(true) => 0.0,
            _ => messages.get(start + node.labels[value] as usize),
        };
        for &link in node.links.iter().filter(|_| !messages.values.is_empty()) {
            let rows = messages.starts[link.edge as usize];
            let starts = [rows, rows + model.shape.size(self.name(link.first as usize))];
            let firsts = [link.first, link.second].map(|variable| node.values(variable as usize).start);
            self.drain_link(link, |side, place| message(firsts[side] + place, starts[side]));
        }
        for layer in node.factors.iter().flat_map(|factor| factor.layers) {
            let variable = layer.variable as usize;
            let costs =
                node.values(variable).map(|value| (node.labels[value], message(value, layer.origin())));
            self.steps.messages(
                (Step::FromFactor, self.name(variable), self.names.factor_at(layer.origin())),
                costs,
            );
        }
    }

    /// Eliminates the node's variables in an `order`, with its tables, its factors and the rows of these indices.
    pub fn eliminate(&mut self, order: &[u32], rows: &[u32]) {
        let (node, steps) = (self.node, &mut *self.steps);
        let name = |variable: usize| node.variables[variable] as usize;
        steps
            .step(Step::Eliminate)
            .list(order.iter().map(|&variable| name(variable as usize)))
            .number(node.links.len());
        for link in &node.links {
            steps.number(name(link.first as usize)).number(name(link.second as usize));
        }
        steps.number(node.factors.len());
        for factor @ Diagram { layers, .. } in node.factors.iter() {
            steps.number(self.names.factor_at(layers[0].origin())).list(factor.variables().map(name));
        }
        steps.number(rows.len());
        for row in rows.iter().map(|&index| node.rows.get(index as usize)) {
            steps.number(row.name as usize).number(node.by_variable(row.terms).count());
            node.by_variable(row.terms).for_each(|(variable, _)| _ = steps.number(name(variable)));
        }
    }

    /// Whether a dual with this bound says more than none at all.
    pub(crate) fn gains(subject: &Subject, bound: Cost) -> bool {
        bound > subject.node().trivial_bound(subject.model())
    }
}
