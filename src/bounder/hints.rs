//! What a search can use besides the bound: bounds on single values, and where to branch.

use super::Bounder;
use super::run::Call;
use crate::base::{Cost, Monitor, Result, Unwatched, check_length};

/// Bounds on values are not drawn from a factor if that takes more work than this.
const MOST_VALUE_WORK: usize = 2_000_000_000;

impl Bounder {
    /// Writes a weight for each value, from the last relaxation. Those of a variable's live values sum to 1, and
    /// the others are 0. The heaviest value is the one to try first.
    pub fn probabilities(&self, out: &mut [f64]) -> Result<()> {
        check_length("the array of probabilities", out.len(), self.model.values())?;
        for values in (0..self.model.variables()).map(|variable| self.model.shape.values(variable)) {
            let total: f64 = values.clone().map(|value| self.weight(value)).sum();
            values.for_each(|value| out[value] = if total > 0.0 { self.weight(value) / total } else { 0.0 });
        }
        Ok(())
    }

    /// Writes a score for each variable, from the last relaxation. The highest is the best to branch on.
    /// A score is 0 exactly when the variable has fewer than two live values.
    pub fn scores(&self, out: &mut [f64]) -> Result<()> {
        check_length("the array of scores", out.len(), self.model.variables())?;
        out.iter_mut().enumerate().for_each(|(variable, score)| *score = self.score(variable));
        Ok(())
    }

    /// The variable with the highest score, and its heaviest value.
    /// `None` if no variable has two live values: then [`Bounder::round`] gives the one assignment that is left.
    pub fn branch(&self) -> Option<(usize, usize)> {
        let scores = (0..self.model.variables()).map(|variable| (variable, self.score(variable)));
        let variable = first_highest(scores)?;
        let weights = self.model.shape.values(variable).map(|value| self.weight(value));
        Some((variable, first_highest(weights.enumerate())?))
    }

    /// Writes a flag for each value: whether it is in the node, and not known to be forbidden or ruled out by the
    /// cutoff. A search can remove the others for the whole subtree.
    pub fn live_values(&self, out: &mut [bool]) -> Result<()> {
        check_length("the array of flags", out.len(), self.model.values())?;
        out.iter_mut().enumerate().for_each(|(value, live)| *live = self.state.is_live(value, self.cutoff));
        Ok(())
    }

    /// Writes a proved bound for each value: no assignment of the node that takes it is better. A value outside
    /// the node gets the worst infinity.
    ///
    /// After a semidefinite relaxation this costs a few factorisations, and can also raise the node's bound and
    /// rule out more values for [`Bounder::live_values`].
    pub fn value_bounds(&mut self, out: &mut [Cost]) -> Result<()> {
        self.value_bounds_with(out, &mut Unwatched)
    }

    /// [`Bounder::value_bounds`] under a monitor. After a stop the bounds are weaker, and still proved.
    pub fn value_bounds_with(&mut self, out: &mut [Cost], monitor: &mut dyn Monitor) -> Result<()> {
        check_length("the array of bounds", out.len(), self.model.values())?;
        self.build_node()?;
        if self.ready.sdp && self.verdict().is_none() {
            self.raise_floors_by_sdp(&mut self.begin(monitor, 0))?;
        }
        for ((bound, &allowed), floor) in out.iter_mut().zip(&self.state.domains).zip(&self.state.floors) {
            *bound = self.model.sense().signed(if allowed {
                floor.max(self.state.bound)
            } else {
                Cost::FORBIDDEN
            });
        }
        Ok(())
    }

    fn raise_floors_by_sdp(&mut self, call: &mut Call<'_>) -> Result<()> {
        if self.semidefinite.proof.value_work(&self.node) > MOST_VALUE_WORK {
            return Ok(());
        }
        // A larger shift costs the node's bound, but makes the quadratic steeper toward every unlikely value.
        let gap = self.level(self.cutoff.min(self.state.cost)) - self.evaluate(call);
        let steep =
            if gap.is_finite() { 0.5 * gap } else { 0.01 * self.semidefinite.sdp.scaling.total_strength };
        let mut loss = steep.max(2.0 * self.semidefinite.expected_loss());
        for _ in 0..6 {
            if self.attempt(call, loss)?.is_some() || call.watch.stopped() {
                break;
            }
            loss *= 4.0;
        }
        let (node, relaxation) = (&self.node, &mut self.semidefinite);
        if relaxation.proof.value_levels(node, &mut relaxation.levels, &mut call.watch)? {
            let values = (0..node.len()).flat_map(|variable| node.model_values(&self.model, variable));
            for (value, &level) in values.zip(&relaxation.levels) {
                Self::raise_floor(
                    &mut self.state.floors[value],
                    &self.model,
                    self.excluded,
                    relaxation.sdp.scaling.total(level),
                );
            }
            self.raise_to_floors();
        }
        Ok(())
    }

    fn weight(&self, value: usize) -> f64 {
        if self.state.is_live(value, self.cutoff) {
            f64::from(self.state.weights[value]).max(1e-30)
        } else {
            0.0
        }
    }

    fn score(&self, variable: usize) -> f64 {
        let mut live =
            self.model.shape.values(variable).filter(|&value| self.state.is_live(value, self.cutoff));
        if live.nth(1).is_some() { f64::from(self.state.scores[variable]).max(1e-30) } else { 0.0 }
    }

    /// Gives each variable's whole weight to one value, and no score.
    pub(super) fn hint_from_choices(&mut self) {
        self.state.scores.fill(0.0);
        self.state.weights.fill(0.0);
        for (variable, choice) in self.node.choices.iter().enumerate() {
            self.state.weights[self.model.shape.start(variable) + choice] = 1.0;
        }
    }

    /// A variable scores by the weight of its heaviest value, times how hard its neighbours pull it away from `v0`.
    pub(super) fn hint_from_sdp(&mut self) {
        self.hint_from_choices();
        let factor = &self.semidefinite.sdp.factor;
        for (variable, values) in self.node.blocks().enumerate() {
            let mut heaviest = 0.0f32;
            for (row, value) in values.clone().zip(self.node.model_values(&self.model, variable)) {
                self.state.weights[value] = factor.vectors.row(row)[0].clamp(0.0, 1.0);
                heaviest = heaviest.max(self.state.weights[value]);
            }
            self.state.scores[self.node.variables[variable] as usize] = heaviest * factor.tension(values);
        }
    }

    /// Values weigh by their bounds, on the scale of the `gap`. A variable scores by how undecided it is, and by
    /// how much its tables can add for each value that it has.
    pub(super) fn hint_from_lp(&mut self, gap: f64) {
        self.hint_from_choices();
        let (model, node, rises) = (&self.model, &self.node, &self.linear_proof.rises);
        let spread = |edge: u32| {
            if model.pairs.table(edge).forbids() {
                gap.min(1e290)
            } else {
                model.pairs.table(edge).range().min(gap)
            }
        };
        let widest = node.links.iter().map(|link| spread(link.edge)).fold(f64::MIN_POSITIVE, f64::max);
        let softness = (0.2 * gap.min(widest)).max(f64::MIN_POSITIVE);
        for (variable, values) in node.blocks().enumerate() {
            let (least, mut total) = (rises[values.clone()].iter().copied().fold(f64::MAX, f64::min), 0.0);
            for (rise, value) in rises[values.clone()].iter().zip(node.model_values(model, variable)) {
                self.state.weights[value] = (((least - rise) / softness) as f32).exp();
                total += self.state.weights[value];
            }
            let pull: f64 = node.ends(variable).iter().map(|end| spread(end.edge) / widest).sum();
            let doubt = (1.0 - 1.0 / total.max(1.0)).min(0.5) + 0.05;
            self.state.scores[node.variables[variable] as usize] = doubt * pull as f32 / values.len() as f32;
        }
    }
}

/// The first index with the highest positive number.
fn first_highest(items: impl Iterator<Item = (usize, f64)>) -> Option<usize> {
    items.fold((None, 0.0), |best, (index, item)| if item > best.1 { (Some(index), item) } else { best }).0
}
