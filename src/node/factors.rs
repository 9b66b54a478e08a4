//! The larger functions of a node, and least sums over the paths of their diagrams.

use super::propagate::{BRANCH_WORK, LAYER_WORK, Propagator, first_live};
use crate::base::{Cost, Grow, Result, Watch};
use crate::model::{Diagram, Diagrams, Layer, Model, Reach, Sum};

/// Copying takes as long as this many visits.
const COPY_VISITS: usize = 4;
/// Scratch space for a diagram of more states is given back, since it would outweigh all else.
const MOST_KEPT_STATES: usize = 1 << 18;
const NO_OWNER: u32 = u32::MAX;

/// The lesser of two numbers that are not NaN, in one instruction.
#[inline(always)]
pub(crate) fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// Cuts the model's factors down to the live values.
#[derive(Debug, Default)]
pub(super) struct Restrictor {
    /// For each of the model's factors, a variable that it still depends on, if any.
    pub owners: Vec<u32>,
    /// For each of the model's values, its cost in the factors that depend on its variable alone.
    pub unary: Vec<Cost>,
    /// For each of the model's variables, whether some factor depends on it and another.
    binds: Vec<bool>,
    /// For each of the model's values, the number of live ones before it in its variable.
    ranks: Vec<u32>,
    reach: Reach,
}

impl Restrictor {
    pub fn binds(&self, variable: usize) -> bool {
        self.binds.get(variable) == Some(&true)
    }

    /// Writes the `factors` that depend on several variables, for now on the model's, and moves their least costs to the
    /// `constant`. Each live value lies on a path of each factor.
    pub fn restrict(
        &mut self,
        (model, live, propagator): (&Model, &[bool], &Propagator),
        (factors, constant): (&mut Diagrams<f64>, &mut Sum),
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let values = if model.factors.is_empty() { 0 } else { model.values() };
        self.unary.refill(values, Cost::ZERO).and(self.ranks.refill(values, 0))?;
        self.binds.refill(values.min(model.variables()), false)?;
        self.owners.refill(model.factors.len(), NO_OWNER)?;
        for values in (0..self.binds.len()).map(|variable| model.shape.values(variable)) {
            values.fold(0, |rank, value| {
                self.ranks[value] = rank;
                rank + u32::from(live[value])
            });
        }
        factors.make_room_for(&model.factors)?;
        let value = |variable: usize, label: u32| model.shape.start(variable) + label as usize;
        let any_label = |variable: usize| first_live(&live[model.shape.values(variable)]);
        for (source, owner) in model.factors.iter().zip(&mut self.owners) {
            let looks = self.reach.find(source, |variable, label| live[value(variable, label)])?;
            watch.set_up(COPY_VISITS * (BRANCH_WORK * looks + LAYER_WORK * source.layers.len()))?;
            let leaves = self.reach.layer(source.layers.len()).map(|leaf| source.costs[leaf]);
            let lowest = leaves.fold(Cost::FORBIDDEN, Cost::min);
            let rank = |variable, label| {
                Some(value(variable, label)).filter(|&at| live[at]).map(|at| self.ranks[at])
            };
            let (labels, costs) =
                ((|variable| propagator.count(variable), rank), |cost: Cost| cost.above(lowest).max(0.0));
            factors.add_part((source, &mut self.reach), labels, (costs, f64::INFINITY))?;
            *owner = factors.last().layers.first().map_or(NO_OWNER, |layer| layer.variable);
            match factors.last().layers.len() {
                0 => constant.add(lowest),
                1 => {
                    let only = *owner as usize;
                    for (label, value) in model.shape.values(only).enumerate().filter(|pair| live[pair.1]) {
                        let cost = source
                            .cost(|variable| if variable == only { label } else { any_label(variable) });
                        self.unary[value] = self.unary[value].plus(cost.unwrap_or(Cost::FORBIDDEN));
                    }
                }
                _ => {
                    constant.add(lowest);
                    factors.last().variables().for_each(|variable| self.binds[variable] = true);
                    continue;
                }
            }
            factors.discard();
        }
        if model.factors.extent().most_states > MOST_KEPT_STATES {
            self.reach = Reach::default();
        }
        Ok(())
    }
}

/// One number for each state serves both ways: above some layer it is the least sum from the root, and below it the least
/// sum to a leaf and its cost. Each branch adds the weight of its label, and `add` rounds as the caller needs.
impl Diagram<'_, f64> {
    /// The work of one of these methods on a layer.
    #[inline]
    pub fn work(self, layer: &Layer) -> usize {
        LAYER_WORK + BRANCH_WORK * self.span(layer.states()).len()
    }

    /// Gives a layer its sums to the leaves, from those of the next.
    #[inline]
    pub fn pull_up(self, layer: &Layer, weights: &[f64], sums: &mut [f64], add: impl Fn(f64, f64) -> f64) {
        for state in layer.states() {
            let onward = self
                .branches(state)
                .iter()
                .map(|branch| add(weights[branch.label as usize], sums[branch.to as usize]));
            sums[state] = onward.fold(f64::INFINITY, least);
        }
    }

    /// Gives the layer after this one, if there is any, its sums from the root.
    #[inline]
    pub fn push_down(self, index: usize, weights: &[f64], sums: &mut [f64], add: impl Fn(f64, f64) -> f64) {
        let Some(next) = self.layers.get(index + 1) else { return };
        sums[next.states()].fill(f64::INFINITY);
        for state in self.layers[index].states() {
            let above = sums[state];
            for branch in self.branches(state) {
                let sum = &mut sums[branch.to as usize];
                *sum = least(add(above, weights[branch.label as usize]), *sum);
            }
        }
    }

    /// Writes the least sum of a path with each label of a layer, but for that label's own weight.
    #[inline]
    pub fn minimise(self, layer: &Layer, sums: &[f64], out: &mut [f64], add: impl Fn(f64, f64) -> f64) {
        out[..layer.size as usize].fill(f64::INFINITY);
        for state in layer.states() {
            for branch in self.branches(state) {
                let out = &mut out[branch.label as usize];
                *out = least(add(sums[state], sums[branch.to as usize]), *out);
            }
        }
    }

    /// Gives every state its sum to the leaves, with the `weights` that `weigh` writes for each layer. Returns the least
    /// sum of all, and leaves the root its sum from itself. `None` if `watch` stops.
    #[inline]
    pub fn pull_all(
        self,
        (weights, mut weigh): (&mut [f64], impl FnMut(&Layer, &mut [f64])),
        (sums, add): (&mut [f64], impl Fn(f64, f64) -> f64 + Copy),
        watch: &mut Watch<'_>,
    ) -> Option<f64> {
        sums[..self.costs.len()].copy_from_slice(self.costs);
        let is_whole = self.layers.iter().rev().all(|layer| {
            weigh(layer, weights);
            self.pull_up(layer, weights, sums, add);
            !watch.spend(self.work(layer))
        });
        is_whole.then(|| std::mem::take(&mut sums[self.root]))
    }
}
