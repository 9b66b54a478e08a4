//! All that is known about one node.

use crate::base::{Cost, Grow, Result, filled};
use crate::model::Model;
use crate::relax::Warm;

#[derive(Debug, Default)]
pub(crate) struct State {
    /// The values that the host allows.
    pub domains: Vec<bool>,
    /// Proved, for all assignments within the domains.
    pub bound: Cost,
    /// For each value, proved for the assignments within the domains that take it.
    pub floors: Vec<Cost>,
    pub estimate: Option<Cost>,
    /// The best assignment known within the domains, if its cost is finite.
    pub best: Vec<usize>,
    pub cost: Cost,
    /// For each value, its weight; for each variable, how much a branch on it promises.
    pub weights: Vec<f32>,
    pub scores: Vec<f32>,
    pub warm: Warm,
}

/// A pushed node.
#[derive(Debug, Default)]
pub(super) struct Frame {
    pub state: State,
    /// Whether its warm start was saved; past the memory limit it is not.
    pub warm: bool,
    /// Whether costs have changed since.
    pub outdated: bool,
}

impl State {
    pub fn root(model: &Model) -> Result<Self> {
        Ok(Self {
            domains: filled(model.values(), true)?,
            bound: Cost::LOWEST,
            floors: filled(model.values(), Cost::LOWEST)?,
            estimate: None,
            best: filled(model.variables(), 0)?,
            cost: Cost::FORBIDDEN,
            weights: filled(model.values(), 0.0)?,
            scores: filled(model.variables(), 0.0)?,
            warm: Warm::default(),
        })
    }

    /// Copies all but the warm start.
    pub fn copy_node(&mut self, other: &Self) -> Result<()> {
        (self.bound, self.estimate, self.cost) = (other.bound, other.estimate, other.cost);
        self.domains.assign(&other.domains)?;
        self.floors.assign(&other.floors)?;
        self.best.assign(&other.best)?;
        self.weights.assign(&other.weights)?;
        self.scores.assign(&other.scores)
    }

    pub fn forget_bounds(&mut self) {
        self.floors.fill(Cost::LOWEST);
        (self.bound, self.estimate) = (Cost::LOWEST, None);
    }

    /// Forgets all that depends on the costs.
    pub fn forget_totals(&mut self) {
        self.forget_bounds();
        self.cost = Cost::FORBIDDEN;
    }

    /// Whether a value is allowed, and can be in an assignment that costs less than `level`.
    #[inline]
    pub fn is_live(&self, value: usize, level: Cost) -> bool {
        self.domains[value] && self.floors[value] < level
    }
}
