//! The factors in a rounding, and their part of each value's field.

use crate::base::{Grow, Result, Watch};
use crate::model::{Diagram, NOWHERE, Occurrence};
use crate::node::{LAYER_WORK, Messages, Node, least};

#[derive(Debug, Default)]
pub(super) struct Factors {
    /// For each factor, how many of its variables have no value yet, and the state that the first ones lead to.
    progress: Vec<(u32, u32)>,
    /// For each state that is no leaf, the least sum to a leaf under the messages of a rounding.
    prospects: Vec<f64>,
    /// For each slot, what its factor adds to the value's field.
    shares: Vec<f64>,
    /// For each layer of one factor: the state that the choices lead to; and another, with the cost that they give it.
    path: Vec<u32>,
    detours: Vec<(u32, f64)>,
}

impl Factors {
    pub fn load(&mut self, node: &Node) -> Result<()> {
        let extent = node.factors.extent();
        let longest = node.factors.iter().map(|factor| factor.layers.len() + 1).max().unwrap_or(0);
        self.progress
            .try_resize(node.factors.len(), (0, 0))
            .and(self.shares.try_resize(extent.slots, 0.0))?;
        self.path.try_resize(longest, 0).and(self.detours.try_resize(longest, (0, 0.0)))?;
        self.prospects.try_resize(node.factors.inner_states(), 0.0)
    }

    pub fn clear(&mut self, node: &Node) {
        for (progress, factor) in self.progress.iter_mut().zip(node.factors.iter()) {
            *progress = (factor.layers.len() as u32, factor.root as u32);
        }
        self.shares.fill(0.0);
    }

    /// Comes before a rounding, which takes the variables in order.
    pub fn look_ahead(&mut self, node: &Node, messages: Messages<'_>, watch: &mut Watch<'_>) -> Result<()> {
        for factor in node.factors.iter() {
            let sums = &mut self.prospects[factor.first_inner..];
            for layer in factor.layers[1..].iter().rev() {
                let labels = node.labels(layer.variable as usize);
                for state in layer.states() {
                    let onward = factor.branches(state).iter().map(|branch| {
                        let message = messages.get(layer.origin() + labels[branch.label as usize] as usize);
                        prospect(factor, sums, branch.to) - message
                    });
                    sums[state - factor.costs.len()] = onward.fold(f64::INFINITY, least);
                }
                watch.spend_on_set_up(factor.work(layer))?;
            }
        }
        Ok(())
    }

    /// Writes what each value of the next variable adds in its factors, at best. Returns the work.
    pub fn write_prospects(&self, node: &Node, variable: usize, penalty: f64, scores: &mut [f64]) -> usize {
        scores.fill(0.0);
        for occurrence in node.factors.of(variable) {
            let (factor, state) =
                (node.factors.get(occurrence.factor as usize), self.progress[occurrence.factor as usize].1);
            let branches = if state == NOWHERE { &[] } else { factor.branches(state as usize) };
            let sum = |to| prospect(factor, &self.prospects[factor.first_inner..], to);
            let lowest = branches.iter().map(|branch| sum(branch.to)).fold(f64::INFINITY, least);
            let mut listed = branches.iter().peekable();
            for (label, score) in (0..).zip(&mut *scores).take_while(|_| lowest.is_finite()) {
                *score += listed
                    .next_if(|branch| branch.label == label)
                    .map_or(penalty, |branch| sum(branch.to) - lowest);
            }
        }
        node.factors.of(variable).len() * (LAYER_WORK + 4 * scores.len())
    }

    /// Follows a change of a variable's choice, or its first. A factor counts in the fields and the cost once all its
    /// variables have one. Returns the work.
    pub fn follow(
        &mut self,
        (node, choices): (&Node, &[usize]),
        (occurrence, is_first): (Occurrence, bool),
        penalty: f64,
        (fields, cost): (&mut [f64], &mut f64),
    ) -> usize {
        let factor = node.factors.get(occurrence.factor as usize);
        let step = |state: u32, index: usize| {
            let variable = factor.layers[index].variable as usize;
            advance(factor, state, choices[variable] - node.values(variable).start)
        };
        let (missing, state) = &mut self.progress[occurrence.factor as usize];
        if is_first {
            let is_next = (*missing + occurrence.layer) as usize == factor.layers.len();
            *state = if is_next { step(*state, occurrence.layer as usize) } else { NOWHERE };
            *missing -= 1;
        }
        if *missing > 0 {
            return LAYER_WORK;
        }
        let (count, leaf_cost) =
            (factor.layers.len(), |leaf: u32| factor.costs.get(leaf as usize).copied().unwrap_or(penalty));
        self.path[0] = factor.root as u32;
        (0..count).for_each(|index| self.path[index + 1] = step(self.path[index], index));
        let (own, mut steps) = (leaf_cost(self.path[count]), 3 * count);
        *cost += if is_first { own } else { 0.0 };
        self.detours[..=count].fill((NOWHERE, penalty));
        for (index, layer) in factor.layers.iter().enumerate().rev() {
            for (label, (slot, value)) in layer.slots().zip(node.values(layer.variable as usize)).enumerate()
            {
                // Another label soon leads back to the path or to the last detour, on a clause at once.
                let first = advance(factor, self.path[index], label);
                let (mut state, mut depth) = (first, index + 1);
                while depth < count && ![NOWHERE, self.path[depth], self.detours[depth].0].contains(&state) {
                    (state, depth, steps) = (step(state, depth), depth + 1, steps + 1);
                }
                let share = match state {
                    _ if state == NOWHERE || depth == count => leaf_cost(state),
                    _ if state == self.path[depth] => own,
                    _ => self.detours[depth].1,
                };
                if first != self.path[index + 1] {
                    self.detours[index + 1] = (first, share);
                }
                fields[value] += share - std::mem::replace(&mut self.shares[slot], share);
            }
            steps += layer.size as usize;
        }
        LAYER_WORK + 5 * steps
    }
}

#[inline(always)]
fn prospect(factor: Diagram<'_, f64>, sums: &[f64], state: u32) -> f64 {
    factor.costs.get(state as usize).copied().unwrap_or_else(|| sums[state as usize - factor.costs.len()])
}

#[inline(always)]
fn advance(factor: Diagram<'_, f64>, state: u32, label: usize) -> u32 {
    let next =
        Some(state).filter(|&state| state != NOWHERE).and_then(|state| factor.follow(state as usize, label));
    next.map_or(NOWHERE, |(_, branch)| branch.to)
}
