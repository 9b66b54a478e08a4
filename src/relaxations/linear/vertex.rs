//! What the solution of the simplex method says of a node: a weight for each value, and where to branch.

use super::digits::Digits;
use crate::base::{Grow, Result};
use crate::node::Node;
use crate::relaxations::Hints;
use crate::state::Ledger;

/// A variable whose heaviest value lacks less than this of 1 is decided.
const LEAST_DOUBT: f64 = 1e-6;
/// A variable that can move a row with no multiplier over its whole reach has this share of the greatest cost at stake.
const IDLE_STAKE: f64 = 1e-3;

#[derive(Debug, Default)]
pub(super) struct Vertex {
    /// For each value of the node.
    pub weights: Vec<f64>,
    /// For each variable, whether some row rises or falls with its label, as with an integer.
    is_ordered: Vec<bool>,
    digits: Digits,
    stakes: Vec<f64>,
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
        self.digits.respell(node, &mut self.weights, LEAST_DOUBT)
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

    /// Finds what a step to each variable's next value can change: in its own cost, and in the rows at their `multipliers`.
    fn find_stakes(&mut self, node: &Node, multipliers: &[f64]) -> Result<()> {
        let unit = node.unary.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        self.stakes.try_resize(node.len(), 0.0)?;
        for (stake, values) in self.stakes.iter_mut().zip(node.blocks()) {
            *stake = node.unary[values].iter().copied().fold(0.0, f64::max) / unit;
        }
        for (row, multiplier) in node.rows.iter().zip(multipliers) {
            let width = (row.reach.high - row.reach.low).max(1) as f64;
            let price = multiplier.abs() / unit + IDLE_STAKE / width;
            for (variable, terms) in node.by_variable(row.terms) {
                let largest = terms.iter().map(|term| term.1.unsigned_abs()).max().unwrap_or(0);
                self.stakes[variable] += price * largest as f64;
            }
        }
        for variable in (0..node.len()).filter(|&variable| self.is_ordered[variable]) {
            self.stakes[variable] /= node.values(variable).len() as f64;
        }
        Ok(())
    }

    /// A variable scores by its doubt, and less steeply by its stake.
    pub fn write_hints(&mut self, hints: &mut Hints, ledger: &Ledger, multipliers: &[f64]) -> Result<()> {
        let (model, node) = (ledger.model(), ledger.node());
        self.find_stakes(node, multipliers)?;
        hints.reset(model, node);
        let score = |variable: usize, doubt: f64| {
            ((self.stakes[variable] + LEAST_DOUBT).sqrt() * (doubt + LEAST_DOUBT.powi(2))) as f32
        };
        for (variable, values) in node.blocks().enumerate() {
            let (name, is_ordered) = (node.variables[variable] as usize, self.is_ordered[variable]);
            if !self.digits.is_digit[variable] {
                hints.scores[name] = score(variable, self.doubt(node, variable));
            }
            hints.is_ordered[name] = is_ordered;
            for (name, value) in node.model_values(model, variable).zip(values) {
                hints.weights[name] = self.weights[value] as f32;
            }
        }
        for number in &self.digits.numbers {
            hints.scores[node.variables[number.heaviest] as usize] = score(number.lightest, number.doubt);
        }
        Ok(())
    }
}
