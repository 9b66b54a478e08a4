//! What the last relaxation suggests about a node. None of it is proved.

use std::ops::Range;

use crate::base::{Cost, Grow, Result};
use crate::model::Model;
use crate::node::Node;
use crate::state::Ledger;

/// The weight or score of a live choice that the relaxation gave none.
const LEAST_HINT: f64 = 1e-30;

#[derive(Debug, Default)]
pub(crate) struct Hints {
    /// The relaxation's value.
    pub estimate: Option<Cost>,
    /// For each value, its weight; for each variable, how much a branch on it promises.
    pub weights: Vec<f32>,
    pub scores: Vec<f32>,
    /// For each variable, whether near labels act alike, so that a branch should part the low from the high.
    pub is_ordered: Vec<bool>,
}

impl Hints {
    /// Comes before any engine writes them. Until then they are empty, which counts as all zeros.
    pub fn fit(&mut self, model: &Model) -> Result<()> {
        self.weights.try_resize(model.values(), 0.0)?;
        self.is_ordered.try_resize(model.variables(), false)?;
        self.scores.try_resize(model.variables(), 0.0)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.weights) + size_of_val(&*self.scores) + self.is_ordered.len()
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.estimate = other.estimate;
        self.weights.assign(&other.weights)?;
        self.is_ordered.assign(&other.is_ordered)?;
        self.scores.assign(&other.scores)
    }

    /// Gives each variable's whole weight to the value that the node chose for it, and no score.
    pub fn reset(&mut self, model: &Model, node: &Node) {
        self.scores.fill(0.0);
        self.is_ordered.fill(false);
        self.weights.fill(0.0);
        for (variable, choice) in node.choices.iter().enumerate() {
            self.weights[model.shape.start(variable) + choice] = 1.0;
        }
    }

    /// Gives all the weight to the two of some rising `labels` that lie around a `mean`, so that it is theirs.
    pub fn straddle(labels: &[u32], mean: f64, weights: &mut [f64]) {
        let above = labels.partition_point(|&label| f64::from(label) < mean).clamp(1, labels.len() - 1);
        let [low, high] = [labels[above - 1], labels[above]].map(f64::from);
        weights.fill(0.0);
        weights[above] = ((mean - low) / (high - low)).clamp(0.0, 1.0);
        weights[above - 1] = 1.0 - weights[above];
    }

    /// The labels of a variable that a branch on `label` should try first. Those of an ordered one reach to the end that
    /// has less of the other weight.
    pub fn first_labels(&self, ledger: &Ledger, variable: usize, label: usize) -> Range<usize> {
        if self.is_ordered.get(variable) != Some(&true) {
            return label..label + 1;
        }
        let values = ledger.model().shape.values(variable);
        let weight = |values: Range<usize>| values.map(|value| self.weight(ledger, value)).sum::<f64>();
        let (below, above) =
            (weight(values.start..values.start + label), weight(values.start + label + 1..values.end));
        if above > below { 0..label + 1 } else { label..values.len() }
    }

    /// Positive exactly for a live value.
    pub fn weight(&self, ledger: &Ledger, value: usize) -> f64 {
        if ledger.is_live(value) { self.any_weight(value) } else { 0.0 }
    }

    /// Positive for every value.
    pub fn any_weight(&self, value: usize) -> f64 {
        at_least_some(self.weights.get(value))
    }

    /// Positive exactly for a variable with two live values.
    pub fn score(&self, ledger: &Ledger, variable: usize) -> f64 {
        let mut live = ledger.model().shape.values(variable).filter(|&value| ledger.is_live(value));
        if live.nth(1).is_some() { at_least_some(self.scores.get(variable)) } else { 0.0 }
    }

    /// The variable with the highest score, and its heaviest value.
    pub fn branch(&self, ledger: &Ledger) -> Option<(usize, usize)> {
        let shape = &ledger.model().shape;
        let variable = first_highest((0..shape.variables()).map(|variable| self.score(ledger, variable)))?;
        Some((variable, first_highest(shape.values(variable).map(|value| self.weight(ledger, value)))?))
    }
}

/// The score of a huge cost can have overflowed.
fn at_least_some(hint: Option<&f32>) -> f64 {
    hint.map_or(LEAST_HINT, |&hint| f64::from(hint).max(LEAST_HINT).min(f32::MAX.into()))
}

/// The place of the first highest number, if that is positive.
fn first_highest(items: impl Iterator<Item = f64>) -> Option<usize> {
    items
        .enumerate()
        .fold((None, 0.0), |best, (at, item)| if item > best.1 { (Some(at), item) } else { best })
        .0
}
