//! The bound that messages, weighted cuts and multiples of rows prove, with every rounding directed downward.
//!
//! It needs only additions and minima, and rounds each addition down in one of two ways:
//!
//! - It computes the addition's exact error, and steps down if that is negative.
//! - It multiplies the result by `1 - ε`, or by `1 + ε` if that is negative, which moves a normal double down by at least
//!   one place. A sum that is subnormal is exact. Rounding is monotone, so this can wait until after a minimum.
//!
//! Reading only the band of a truncated table gives the same minimum, since rounding is monotone. A distance transform
//! needs entries within `4ε` of linear, shrinks the slope by `16ε`, and rounds each step down.

use std::convert::identity;

use super::charges::Charges;
use super::dual::LinearDual;
use super::rows::subtract_terms;
use crate::base::{Cost, Grow, Result, Watch, add_down, divide_down};
use crate::model::{Diagram, Layer, Model};
use crate::node::{MAX_MESSAGE, Messages, Node, Side};

/// Not above any real number that rounds to `rounded`, when that is the result of an addition.
#[inline(always)]
fn lowered(rounded: f64) -> f64 {
    rounded * if rounded > 0.0 { 1.0 - f64::EPSILON } else { 1.0 + f64::EPSILON }
}

/// The node's factors, less any cuts.
fn factors<'a>(node: &'a Node, charges: Option<&'a Charges>) -> impl Iterator<Item = Diagram<'a, f64>> {
    (0..node.factors.len())
        .map(move |factor| charges.map_or(node.factors.get(factor), |charges| charges.factor(node, factor)))
}

/// What the rises of the values are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rises {
    /// Each holds alone, and has its value's whole star.
    Alone,
    /// Those of an assignment add up, so the variables of a table or a factor get equal shares of it.
    Shared,
}

impl Rises {
    #[inline(always)]
    fn share(self, rise: f64, variables: usize) -> f64 {
        if self == Self::Shared { divide_down(rise, variables) } else { rise }
    }
}

/// The `charges` of its methods are the node's costs less the dual's cuts and products, if that has any.
#[derive(Debug, Default)]
pub(super) struct LinearProof {
    /// For each value, how far its unary cost after the messages lies above its variable's least.
    excess: Vec<f64>,
    /// For each link, its least entry after the messages.
    minima: Vec<f64>,
    /// For each value, by how much taking it raises the bound.
    pub rises: Vec<f64>,
    /// For the values of one variable, and for the states of one factor.
    weights: Vec<f64>,
    sums: Vec<f64>,
    paths: Vec<f64>,
}

impl LinearProof {
    /// The sum of the least costs of the variables, tables and factors, once the rows and cuts are subtracted and the messages
    /// passed. `None` if a message is out of range, or `watch` stops.
    pub fn bound(
        &mut self,
        (model, node): (&Model, &Node),
        (dual, charges): (&LinearDual<'_>, Option<&Charges>),
        watch: &mut Watch<'_>,
    ) -> Result<Option<Cost>> {
        let (constant, unary) =
            charges.map_or((node.constant, &node.unary), |own| (own.costs.constant, &own.costs.unary));
        self.excess.map_in_steps(unary, identity, watch)?;
        let Some(sides) = subtract_terms(node, dual.multipliers, &mut self.excess, watch) else {
            return Ok(None);
        };
        self.minima.clear();
        self.minima.make_room(node.links.len())?;
        self.weights.try_resize(node.largest_domain(), 0.0)?;
        self.sums.try_resize(node.largest_domain(), 0.0)?;
        self.paths.try_resize_in_steps(
            node.factors.extent().most_states.max(charges.map_or(0, Charges::most_states)),
            0.0,
            watch,
        )?;
        if dual.struck.contains(&true) && self.confirm_struck((model, node), dual.struck, watch).is_none() {
            return Ok(None);
        }
        let total = self.pass_factors(node, charges, dual.messages, watch).zip(self.pass_tables(
            (model, node),
            charges,
            dual.messages,
            watch,
        ));
        Ok(total.map(|(factors, rest)| constant.plus(sides).plus(add_down(factors, rest).into())))
    }

    /// Returns the sum of their least paths.
    fn pass_factors(
        &mut self,
        node: &Node,
        charges: Option<&Charges>,
        messages: Messages<'_>,
        watch: &mut Watch<'_>,
    ) -> Option<f64> {
        factors(node, charges).try_fold(0.0, |total, factor| {
            for layer in factor.layers {
                let own = self.excess[node.values(layer.variable as usize)].iter_mut();
                for (excess, slot) in own.zip(Messages::slots(node, layer)) {
                    *excess = add_down(
                        *excess,
                        Some(messages.get(slot)).filter(|message| message.abs() <= MAX_MESSAGE)?,
                    );
                }
            }
            Some(add_down(total, self.least_path(node, factor, messages, watch)?))
        })
    }

    fn least_path(
        &mut self,
        node: &Node,
        factor: Diagram<'_, f64>,
        messages: Messages<'_>,
        watch: &mut Watch<'_>,
    ) -> Option<f64> {
        let weigh = |layer: &Layer, weights: &mut [f64]| messages.weigh((node, &self.excess), layer, weights);
        factor.pull_all((&mut self.weights, weigh), (&mut self.paths, add_down), watch)
    }

    /// Returns the sum of their least entries, and of the least unary costs.
    fn pass_tables(
        &mut self,
        (model, node): (&Model, &Node),
        charges: Option<&Charges>,
        messages: Messages<'_>,
        watch: &mut Watch<'_>,
    ) -> Option<f64> {
        let (mut total, mut bounded) = (0.0, true);
        for (variable, values) in node.blocks().enumerate() {
            for &end in node.ends(variable) {
                let side = Side::new(model, node, messages.starts, variable, end);
                for (excess, &label) in self.excess[values.clone()].iter_mut().zip(side.mine) {
                    let message = messages.get(side.my_messages + label as usize);
                    bounded &= message.abs() <= MAX_MESSAGE;
                    *excess = add_down(*excess, message);
                }
                if end.other as usize > variable {
                    let theirs = self.excess[node.values(end.other as usize)].iter().zip(side.theirs);
                    for (weight, (&excess, &label)) in self.weights.iter_mut().zip(theirs) {
                        let message = messages.get(side.their_messages + label as usize);
                        bounded &= message.abs() <= MAX_MESSAGE;
                        *weight = if excess == f64::INFINITY { excess } else { -message };
                    }
                    self.minimise(&side, self.minima.len(), charges);
                    let entries = self.sums.iter().zip(side.mine).zip(&self.excess[values.clone()]);
                    let entries =
                        entries.filter(|entry| *entry.1 < f64::INFINITY).map(|((&sum, &label), _)| {
                            lowered(lowered(sum) - messages.get(side.my_messages + label as usize))
                        });
                    self.minima.push(entries.fold(f64::INFINITY, f64::min));
                    total = add_down(total, self.minima[self.minima.len() - 1]);
                    if watch.spend(side.work()) {
                        return None;
                    }
                }
            }
            let least = self.excess[values.clone()].iter().copied().fold(f64::INFINITY, f64::min);
            if least == f64::INFINITY {
                return bounded.then_some(least);
            }
            self.excess[values].iter_mut().for_each(|excess| *excess = add_down(*excess, -least));
            total = add_down(total, least);
        }
        bounded.then_some(total)
    }

    /// For each value of one side of a link, writes the least sum of an entry and its partner's weight.
    #[inline(always)]
    fn minimise(&mut self, side: &Side<'_>, link: usize, charges: Option<&Charges>) {
        match charges.map(|charges| (charges.potts(link), charges.costs.table(link))) {
            Some((Some((same, different)), _)) => {
                side.minimise_potts(same, different, &self.weights, &mut self.sums)
            }
            Some((None, entries)) => side.minimise_in(entries, &self.weights, &mut self.sums),
            None => side.minimise(&self.weights, &mut self.sums),
        }
    }

    /// After a finite [`LinearProof::bound`], fills `rises` from each value's star: its own cost, its tables with its
    /// neighbours' costs, and its factors. False if `watch` stops.
    pub fn raise_values(
        &mut self,
        (model, node): (&Model, &Node),
        (messages, charges): (Messages<'_>, Option<&Charges>),
        kind: Rises,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.rises.map_in_steps(&self.excess, identity, watch)?;
        for (index, link) in node.links.iter().enumerate() {
            for (variable, end) in link.ends() {
                let side = Side::new(model, node, messages.starts, variable, end);
                let theirs = self.excess[node.values(end.other as usize)].iter().zip(side.theirs);
                for (weight, (&excess, &label)) in self.weights.iter_mut().zip(theirs) {
                    let excess = if kind == Rises::Shared && excess.is_finite() { 0.0 } else { excess };
                    *weight = lowered(excess - messages.get(side.their_messages + label as usize));
                }
                self.minimise(&side, index, charges);
                for ((rise, &sum), &label) in
                    self.rises[node.values(variable)].iter_mut().zip(&self.sums).zip(side.mine)
                {
                    let entry = lowered(lowered(sum) - messages.get(side.my_messages + label as usize));
                    *rise = lowered(*rise + kind.share(lowered(entry - self.minima[index]), 2));
                }
                if watch.spend(side.work()) {
                    return Ok(false);
                }
            }
        }
        Ok(factors(node, charges)
            .all(|factor| self.raise_by(node, factor, (messages, kind), watch).is_some()))
    }

    /// Adds to each value's rise how far the least path through it lies above the factor's least.
    fn raise_by(
        &mut self,
        node: &Node,
        factor: Diagram<'_, f64>,
        (messages, kind): (Messages<'_>, Rises),
        watch: &mut Watch<'_>,
    ) -> Option<()> {
        let lowest = self.least_path(node, factor, messages, watch)?;
        for (index, layer) in factor.layers.iter().enumerate() {
            messages.weigh((node, &self.excess), layer, &mut self.weights);
            factor.minimise(layer, &self.paths, &mut self.sums, add_down);
            let own = self.rises[node.values(layer.variable as usize)].iter_mut();
            for ((rise, &sum), &weight) in own.zip(&self.sums).zip(&self.weights) {
                *rise = add_down(
                    *rise,
                    kind.share(add_down(add_down(sum, weight), -lowest), factor.layers.len()),
                );
            }
            factor.push_down(index, &self.weights, &mut self.paths, add_down);
            (!watch.spend(2 * factor.work(layer))).then_some(())?;
        }
        Some(())
    }

    /// Makes the excess infinite for each value that the engine has `struck` out, once some table or factor is seen to
    /// forbid it with all the partners that are left. The engine no longer keeps its messages up. `None` if `watch` stops.
    fn confirm_struck(
        &mut self,
        (model, node): (&Model, &Node),
        struck: &[bool],
        watch: &mut Watch<'_>,
    ) -> Option<()> {
        let is_claimed = |excess: &[f64], variable: usize| {
            node.values(variable).any(|value| struck[value] && excess[value] < f64::INFINITY)
        };
        for forward in [true, false].into_iter().cycle() {
            let (mut confirmed, turn) =
                (false, |step: usize, count: usize| if forward { step } else { count - 1 - step });
            for variable in (0..node.len()).map(|step| turn(step, node.len())) {
                if !is_claimed(&self.excess, variable) {
                    continue;
                }
                for &end in node.ends(variable).iter().filter(|end| model.pairs.table(end.edge).forbids()) {
                    let side = Side::new(model, node, &[], variable, end);
                    for (weight, &excess) in
                        self.weights.iter_mut().zip(&self.excess[node.values(end.other as usize)])
                    {
                        *weight = if excess == f64::INFINITY { excess } else { 0.0 };
                    }
                    side.minimise(&self.weights, &mut self.sums);
                    confirmed |= self.strike(node, variable);
                    (!watch.spend(side.work())).then_some(())?;
                }
            }
            for factor in (0..node.factors.len()).map(|step| node.factors.get(turn(step, node.factors.len())))
            {
                if !(factor.forbids && factor.variables().any(|variable| is_claimed(&self.excess, variable)))
                {
                    continue;
                }
                self.least_path(node, factor, Messages::NONE, watch)?;
                for (index, layer) in factor.layers.iter().enumerate() {
                    factor.minimise(layer, &self.paths, &mut self.sums, add_down);
                    confirmed |= self.strike(node, layer.variable as usize);
                    Messages::NONE.weigh((node, &self.excess), layer, &mut self.weights);
                    factor.push_down(index, &self.weights, &mut self.paths, add_down);
                    (!watch.spend(2 * factor.work(layer))).then_some(())?;
                }
            }
            if !confirmed {
                break;
            }
        }
        Some(())
    }

    /// Strikes out the values of a variable whose `sums` are infinite. True if any is new.
    fn strike(&mut self, node: &Node, variable: usize) -> bool {
        let own = self.excess[node.values(variable)].iter_mut().zip(&self.sums);
        let new = own.filter(|(excess, sum)| **sum == f64::INFINITY && **excess < **sum);
        new.map(|(excess, &sum)| *excess = sum).count() > 0
    }
}
