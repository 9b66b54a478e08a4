//! A linear underestimate of the cost: a constant, and a term for each value.

use super::page::Page;
use crate::base::{Cost, Grow, Result, add_down, divide_down};
use crate::model::Model;
use crate::node::{Node, SETTLED};

/// Every feasible assignment of some domains costs at least `level` plus the `rises` of its values.
#[derive(Debug)]
pub(crate) struct Slopes {
    level: Cost,
    /// For each of the model's values, or for none. None is negative.
    rises: Vec<f64>,
}

impl Default for Slopes {
    fn default() -> Self {
        Self { level: Cost::LOWEST, rises: Vec::new() }
    }
}

impl Slopes {
    /// Takes those of a `node` that has all the feasible values, unless its own start higher. A variable that the node has
    /// settled adds what its values cost beyond the best.
    pub(super) fn take(
        &mut self,
        (model, node, live): (&Model, &Node, &[bool]),
        level: Cost,
        slopes: &[f64],
    ) -> Result<()> {
        if level < self.level || slopes.len() != node.labels.len() {
            return Ok(());
        }
        self.rises.refill(model.values(), 0.0)?;
        self.level = level;
        let values = (0..node.len()).flat_map(|variable| node.model_values(model, variable));
        values.zip(slopes).for_each(|(value, &slope)| self.rises[value] = slope.max(0.0));
        for variable in (0..model.variables()).filter(|&variable| node.places[variable] == SETTLED) {
            let rises = &mut self.rises[model.shape.values(variable)];
            model.rises_alone(variable, (live, node.owners()), &node.choices, rises);
        }
        Ok(())
    }

    /// Writes terms that are not negative, and returns the constant, which is at least the `page`'s bound. They hold for its
    /// assignments below `cutoff`, all of which the slopes must cover.
    ///
    /// Each rise gives up what the level lacks of the constant. If that leaves little, the variables take equal shares of the
    /// bounds on their values, each of which holds alone.
    pub(super) fn underestimate(
        &self,
        (model, page): (&Model, &Page),
        cutoff: Cost,
        terms: &mut [f64],
    ) -> Cost {
        let constant = page.bound.max(self.level.min(cutoff));
        let is_live = |&value: &usize| page.is_live(value, cutoff);
        let lack = (-self.level.above(constant)).max(0.0);
        let sloped = |value: usize| self.rises.get(value).map_or(0.0, |&rise| add_down(rise, -lack).max(0.0));
        let above = |value: usize| page.floor(value).above(constant).max(0.0);
        let has_share =
            |&variable: &usize| model.shape.values(variable).filter(is_live).any(|value| above(value) > 0.0);
        let shares = (0..model.variables()).filter(has_share).count().max(1);
        let shared = |value: usize| divide_down(above(value), shares);

        let total = |term: &dyn Fn(usize) -> f64| -> f64 {
            (0..terms.len()).filter(is_live).map(term).filter(|term| term.is_finite()).sum()
        };
        let term: &dyn Fn(usize) -> f64 = if total(&sloped) >= total(&shared) { &sloped } else { &shared };
        for (value, out) in terms.iter_mut().enumerate() {
            *out = match is_live(&value) {
                true if constant.is_finite() => term(value),
                true => 0.0,
                false => f64::INFINITY,
            };
        }
        constant
    }
}
