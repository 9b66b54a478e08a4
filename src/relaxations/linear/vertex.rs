//! What the solution of the simplex method says of a node: a weight for each value, and where to branch.

use crate::base::{Grow, Result};
use crate::node::Node;
use crate::relaxations::Hints;
use crate::state::Ledger;

/// A variable whose heaviest value lacks less than this of 1 is decided.
const LEAST_DOUBT: f64 = 1e-6;

#[derive(Debug, Default)]
pub(super) struct Vertex {
    /// For each value of the node.
    pub weights: Vec<f64>,
    /// For each variable, whether some row rises or falls with its label, as with an integer.
    is_ordered: Vec<bool>,
    assignment: Vec<usize>,
}

impl Vertex {
    /// An integer is the same to the rows whichever labels make up its mean, so the two nearest get its weight.
    pub fn read(&mut self, node: &Node, weights: &[f64]) -> Result<()> {
        self.weights.assign(&weights[..node.labels.len()])?;
        self.weights
            .iter_mut()
            .for_each(|weight| *weight = if *weight > 0.0 { weight.min(1.0) } else { 0.0 });
        self.find_ordered(node)?;
        for variable in (0..node.len()).filter(|&variable| self.is_ordered[variable]) {
            let (weights, labels) = (&mut self.weights[node.values(variable)], node.labels(variable));
            let mean = weights.iter().zip(labels).map(|(weight, &label)| weight * f64::from(label)).sum();
            Hints::straddle(labels, mean, weights);
        }
        Ok(())
    }

    fn find_ordered(&mut self, node: &Node) -> Result<()> {
        self.is_ordered.refill(node.len(), false)?;
        for row in node.rows.iter().filter(|_| node.labels.len() > 2 * node.len()) {
            for (variable, terms) in node.by_variable(row.terms) {
                let is_whole = terms.len() > 2 && terms.len() + 1 >= node.values(variable).len();
                self.is_ordered[variable] |= is_whole
                    && (terms.is_sorted_by(|one, next| one.1 < next.1)
                        || terms.is_sorted_by(|one, next| one.1 > next.1));
            }
        }
        Ok(())
    }

    /// The heaviest value of a variable.
    fn choice(&self, node: &Node, variable: usize) -> usize {
        let heavier =
            |best: usize, next: usize| if self.weights[next] > self.weights[best] { next } else { best };
        node.values(variable).reduce(heavier).unwrap_or(0)
    }

    fn doubt(&self, node: &Node, variable: usize) -> f64 {
        1.0 - self.weights[self.choice(node, variable)]
    }

    /// The assignment of the model that it is, if every variable is decided.
    pub fn assignment(&mut self, node: &Node) -> Result<Option<&[usize]>> {
        if (0..node.len()).any(|variable| self.doubt(node, variable) > LEAST_DOUBT) {
            return Ok(None);
        }
        self.assignment.assign(&node.choices)?;
        for variable in 0..node.len() {
            self.assignment[node.variables[variable] as usize] =
                node.labels[self.choice(node, variable)] as usize;
        }
        Ok(Some(&self.assignment))
    }

    /// A variable scores by its doubt, and less steeply by what a step to its next value can cost.
    pub fn write_hints(&self, hints: &mut Hints, ledger: &Ledger) {
        let (model, node) = (ledger.model(), ledger.node());
        hints.reset(model, node);
        let unit = node.unary.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        for (variable, values) in node.blocks().enumerate() {
            let (name, is_ordered) = (node.variables[variable] as usize, self.is_ordered[variable]);
            let range = node.unary[values.clone()].iter().copied().fold(0.0, f64::max) / unit;
            let stake = if is_ordered { range / values.len() as f64 } else { range } + LEAST_DOUBT;
            hints.scores[name] = (stake.sqrt() * (self.doubt(node, variable) + LEAST_DOUBT.powi(2))) as f32;
            hints.is_ordered[name] = is_ordered;
            for (name, value) in node.model_values(model, variable).zip(values) {
                hints.weights[name] = self.weights[value] as f32;
            }
        }
    }
}
