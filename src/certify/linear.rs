//! The bound that a set of LP messages proves, with every rounding directed downward.

use std::convert::identity;

use crate::base::{Cost, Grow, Result, Watch, add_down};
use crate::model::Model;
use crate::node::{MAX_MESSAGE, Messages, Node, Side};

/// Not above any real number that rounds to `rounded`, when that is the result of an addition.
#[inline(always)]
fn lowered(rounded: f64) -> f64 {
    rounded * if rounded > 0.0 { 1.0 - f64::EPSILON } else { 1.0 + f64::EPSILON }
}

#[derive(Debug, Default)]
pub(super) struct LinearProof {
    /// For each value, how far its unary cost after the messages lies above its variable's least.
    excess: Vec<f64>,
    /// For each link, its least entry after the messages.
    minima: Vec<f64>,
    /// For each value, by how much taking it raises the bound.
    pub rises: Vec<f64>,
    weights: Vec<f64>,
    sums: Vec<f64>,
}

impl LinearProof {
    /// The sum of the least unary and pairwise costs after the messages. `None` if `watch` stops.
    pub fn bound(
        &mut self,
        model: &Model,
        node: &Node,
        (Messages { starts, values: messages }, struck): (Messages<'_>, &[bool]),
        watch: &mut Watch<'_>,
    ) -> Result<Option<Cost>> {
        self.excess.map_in_steps(&node.unary, identity, watch)?;
        self.minima.clear();
        self.minima.make_room(node.links.len())?;
        self.weights.try_resize(node.largest_domain(), 0.0)?;
        self.sums.try_resize(node.largest_domain(), 0.0)?;
        if struck.contains(&true) && !self.confirm_struck(model, node, (starts, struck), watch) {
            return Ok(None);
        }
        let (mut total, mut bounded) = (0.0, true);
        for (variable, values) in node.blocks().enumerate() {
            for &end in node.ends(variable) {
                let side = Side::new(model, node, starts, variable, end);
                for (excess, &label) in self.excess[values.clone()].iter_mut().zip(side.mine) {
                    let message = messages[side.my_messages + label as usize];
                    bounded &= message.abs() <= MAX_MESSAGE;
                    *excess = add_down(*excess, message);
                }
                if end.other as usize > variable {
                    let theirs = self.excess[node.values(end.other as usize)].iter().zip(side.theirs);
                    for (weight, (&excess, &label)) in self.weights.iter_mut().zip(theirs) {
                        let message = messages[side.their_messages + label as usize];
                        *weight = if excess == f64::INFINITY { excess } else { -message };
                    }
                    side.minimise(&self.weights, &mut self.sums);
                    let entries = self.sums.iter().zip(side.mine).zip(&self.excess[values.clone()]);
                    let entries =
                        entries.filter(|entry| *entry.1 < f64::INFINITY).map(|((&sum, &label), _)| {
                            lowered(lowered(sum) - messages[side.my_messages + label as usize])
                        });
                    self.minima.push(entries.fold(f64::INFINITY, f64::min));
                    total = add_down(total, self.minima[self.minima.len() - 1]);
                    if watch.spend(side.work()) {
                        return Ok(None);
                    }
                }
            }
            let least = self.excess[values.clone()].iter().copied().fold(f64::INFINITY, f64::min);
            if least == f64::INFINITY {
                return Ok(bounded.then_some(Cost::FORBIDDEN));
            }
            self.excess[values].iter_mut().for_each(|excess| *excess = add_down(*excess, -least));
            total = add_down(total, least);
        }
        Ok(bounded.then(|| node.constant.plus(total.into())))
    }

    /// After a finite [`LinearProof::bound`], fills `rises` from each value's star: its own cost, its tables, and
    /// its neighbours' costs. False if `watch` stops.
    pub fn raise_values(
        &mut self,
        model: &Model,
        node: &Node,
        Messages { starts, values: messages }: Messages<'_>,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.rises.map_in_steps(&self.excess, identity, watch)?;
        for (link, minimum) in node.links.iter().zip(&self.minima) {
            for (variable, end) in link.ends() {
                let side = Side::new(model, node, starts, variable, end);
                let theirs = self.excess[node.values(end.other as usize)].iter().zip(side.theirs);
                for (weight, (&excess, &label)) in self.weights.iter_mut().zip(theirs) {
                    *weight = lowered(excess - messages[side.their_messages + label as usize]);
                }
                side.minimise(&self.weights, &mut self.sums);
                for ((rise, &sum), &label) in
                    self.rises[node.values(variable)].iter_mut().zip(&self.sums).zip(side.mine)
                {
                    let entry = lowered(lowered(sum) - messages[side.my_messages + label as usize]);
                    *rise = lowered(*rise + lowered(entry - minimum));
                }
                if watch.spend(side.work()) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Makes the excess infinite for each value that the engine has `struck` out, once some table is seen to forbid it
    /// with every partner that is left. The engine no longer keeps its messages up. False if `watch` stops.
    fn confirm_struck(
        &mut self,
        model: &Model,
        node: &Node,
        (starts, struck): (&[usize], &[bool]),
        watch: &mut Watch<'_>,
    ) -> bool {
        let mut forward = true;
        loop {
            let mut confirmed = false;
            for step in 0..node.len() {
                let variable = if forward { step } else { node.len() - 1 - step };
                if !node.values(variable).any(|value| struck[value] && self.excess[value] < f64::INFINITY) {
                    continue;
                }
                for &end in node.ends(variable).iter().filter(|end| model.pairs.table(end.edge).forbids()) {
                    let side = Side::new(model, node, starts, variable, end);
                    for (weight, &excess) in
                        self.weights.iter_mut().zip(&self.excess[node.values(end.other as usize)])
                    {
                        *weight = if excess == f64::INFINITY { excess } else { 0.0 };
                    }
                    side.minimise(&self.weights, &mut self.sums);
                    for (excess, &sum) in self.excess[node.values(variable)].iter_mut().zip(&self.sums) {
                        if sum == f64::INFINITY && *excess < sum {
                            (*excess, confirmed) = (sum, true);
                        }
                    }
                    if watch.spend(side.work()) {
                        return false;
                    }
                }
            }
            if !confirmed {
                return true;
            }
            forward = !forward;
        }
    }
}
