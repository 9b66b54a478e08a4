//! Directional arc consistency on a factor (Allouche and others, AAAI 2012).
//!
//! A factor takes in the unary costs of its free variables, and then gives each in turn all that it can. So cost flows to
//! the first, as it does along tables. Sums are in 128 bits, since a factor can have a thousand shifts on one path.

use super::agenda::Factors;
use super::{Consistency, MOST_SHIFT};
use crate::base::{Grow, Result};
use crate::exact::log::Deed;
use crate::exact::network::{FORBIDDEN, Network, Units};
use crate::model::{Diagram, Layer};

/// Above any sum of a path that has no forbidden branch. A thousand of these add up without overflow.
const NO_PATH: i128 = 1 << 100;
/// The work of a visit to a layer, and to a branch.
const LAYER_STEPS: usize = 25;
const BRANCH_STEPS: usize = 5;

impl Consistency {
    /// Readies the factors of a variable of the scope. Their other variables keep only their `labels`.
    pub(super) fn open_factors(&mut self, network: &Network, variable: usize, labels: &[u32]) {
        self.factors.degrees[variable] = 0;
        for factor in network.factors.of(variable).iter().map(|own| own.factor as usize) {
            self.factors.degrees[variable] += u64::from(self.factors.weights[factor]);
            if self.factors.stale.has(factor) {
                continue;
            }
            self.factors.stale.push(factor);
            for layer in network.factors.get(factor).layers {
                self.cells.values[self.factors.shifts..][layer.slots()].fill(0);
                if !self.free.has(layer.variable) {
                    self.domains
                        .retain(layer.variable as usize, |label| label == labels[layer.variable as usize]);
                }
                self.work += LAYER_STEPS;
            }
        }
    }

    /// Moves all that a factor and the unary costs of its variables hold to the earliest of them.
    pub(super) fn revise(&mut self, network: &Network, index: usize) -> Result<()> {
        let (factor, room) = (network.factors.get(index), self.top - self.bound);
        let takes = self.factors.turns > 0;
        self.factors.turns -= usize::from(takes);
        let looks = self.factors.reach.find(factor, |variable, label| self.domains.has(variable, label))?;
        self.work += BRANCH_STEPS * looks + LAYER_STEPS * factor.layers.len();
        let least = self.pull_up(network, factor, takes);
        let is_fixed = factor.variables().all(|variable| !self.free.has(variable as u32));
        if least >= room.into() && self.log.is_on {
            let (variable, factor) = (factor.layers[0].variable, Some(index as u32));
            self.domains
                .live(variable as usize)
                .iter()
                .for_each(|&label| self.log.note(|| Deed::Remove { variable, factor, label }));
        }
        if least >= room.into() || is_fixed {
            (self.factors.culprit, self.culprit) = (Some(index), None);
            self.bound += least.min(room.into()) as Units;
        }
        if self.bound >= self.top {
            return Ok(());
        }
        self.factors.risen.clear();
        self.factors.sums[factor.root] = (0, 0);
        let mut is_whole = true;
        for depth in (0..factor.layers.len()).take_while(|_| !is_fixed) {
            self.weigh(network, &factor.layers[depth], takes);
            if self.free.has(factor.layers[depth].variable) {
                self.give(network, (index as u32, factor, depth), (takes, room))?;
            }
            is_whole &= self.push_down(network, factor, depth);
        }
        self.log.release();
        let Factors { reach, sums, .. } = &self.factors;
        if is_fixed || (is_whole && reach.layer(factor.layers.len()).all(|leaf| sums[leaf].1 <= 0)) {
            self.factors.is_spent[index] = true;
            self.factors.spent.push(index as u32);
            self.factors.add_to_degrees(network, index, -i64::from(self.factors.weights[index]));
        }
        for place in 0..self.factors.risen.len() {
            (self.factors.culprit, self.culprit) = (Some(index), None);
            self.settle(network, self.factors.risen[place] as usize)?;
        }
        Ok(())
    }

    /// Writes what each live label of a layer adds to a path. The others lead nowhere.
    #[inline(always)]
    fn weigh(&mut self, network: &Network, layer: &Layer, takes: bool) {
        let (variable, shifts) = (layer.variable as usize, self.factors.shifts + layer.slots().start);
        let takes = takes && self.free.has(layer.variable);
        self.factors.labels[..layer.size as usize].fill((NO_PATH, NO_PATH));
        for &label in self.domains.live(variable) {
            let own = if takes { self.unary(network, variable, label) } else { 0 };
            self.factors.labels[label as usize].0 = (own - self.cells.values[shifts + label as usize]).into();
        }
    }

    /// Gives each state its least sum to a leaf, and returns the root's.
    #[inline]
    fn pull_up(&mut self, network: &Network, factor: Diagram<'_, ()>, takes: bool) -> i128 {
        let Factors { reach, sums, .. } = &mut self.factors;
        reach.layer(factor.layers.len()).for_each(|leaf| sums[leaf].0 = 0);
        for (depth, layer) in factor.layers.iter().enumerate().rev() {
            self.weigh(network, layer, takes);
            let Factors { reach, sums, labels, .. } = &mut self.factors;
            for state in reach.layer(depth) {
                let onward = steps(network, factor, state, labels).map(|(to, added)| added + sums[to].0);
                sums[state].0 = onward.fold(NO_PATH, i128::min);
            }
        }
        self.factors.sums[factor.root].0
    }

    /// Gives each value of a free variable the least path with it, which leaves that path nothing.
    #[inline]
    fn give(
        &mut self,
        network: &Network,
        (index, factor, depth): (u32, Diagram<'_, ()>, usize),
        (takes, room): (bool, Units),
    ) -> Result<()> {
        let (Factors { reach, sums, labels, risen, shifts, .. }, layer) =
            (&mut self.factors, &factor.layers[depth]);
        for state in reach.layer(depth) {
            for (number, branch) in factor.numbered(state) {
                let (weight, least) = &mut labels[branch.label as usize];
                if *weight < NO_PATH && network.charges[number] < FORBIDDEN {
                    let added = *weight + i128::from(network.charges[number]);
                    *least = (*least).min(sums[state].0 + added + sums[branch.to as usize].0);
                }
            }
        }
        let (start, live, mut has_risen) = (
            network.values(layer.variable as usize).start,
            self.domains.live(layer.variable as usize),
            false,
        );
        self.cells.trail.make_room(2 * live.len())?;
        for label in live.iter().map(|&label| label as usize) {
            let ((weight, least), shift) = (&mut labels[label], *shifts + layer.slots().start + label);
            if *least >= room.into() {
                self.cells.set(start + label, FORBIDDEN);
                self.log.note(|| Deed::Remove {
                    variable: layer.variable,
                    factor: Some(index),
                    label: label as u32,
                });
                (*weight, has_risen) = (NO_PATH, true);
                continue;
            }
            let change = *least as Units - if takes { self.cells.values[start + label] } else { 0 };
            if change != 0 {
                self.cells.add(start + label, change);
                self.cells.add(shift, change);
                self.log.hold(|| Deed::FromFactor {
                    variable: layer.variable,
                    factor: index,
                    label: label as u32,
                    units: change,
                });
                self.is_strained |= self.cells.values[shift].abs() > MOST_SHIFT;
            }
            (*weight, has_risen) = (*weight - *least, has_risen || change > 0);
        }
        if has_risen { risen.try_push(layer.variable) } else { Ok(()) }
    }

    /// Gives the next layer its sums from the root. True if no label that is left is forbidden on the way.
    #[inline]
    fn push_down(&mut self, network: &Network, factor: Diagram<'_, ()>, depth: usize) -> bool {
        let Factors { reach, sums, labels, .. } = &mut self.factors;
        let left =
            labels[..factor.layers[depth].size as usize].iter().filter(|label| label.0 < NO_PATH).count();
        reach.layer(depth + 1).for_each(|state| sums[state] = (NO_PATH, -NO_PATH));
        let mut is_whole = true;
        for state in reach.layer(depth) {
            let ((least, most), mut count) = (sums[state], 0);
            for (to, added) in steps(network, factor, state, labels).take_while(|_| least < NO_PATH) {
                (sums[to], count) =
                    ((sums[to].0.min(least + added), sums[to].1.max(most + added)), count + 1);
            }
            is_whole &= least == NO_PATH || count == left;
        }
        is_whole
    }
}

/// The state that each branch leads to and what it adds, if its label is live and its charge does not forbid.
#[inline(always)]
fn steps<'a>(
    network: &'a Network,
    factor: Diagram<'a, ()>,
    state: usize,
    labels: &'a [(i128, i128)],
) -> impl Iterator<Item = (usize, i128)> + 'a {
    factor.numbered(state).filter_map(|(number, branch)| {
        let (weight, charge) = (labels[branch.label as usize].0, network.charges[number]);
        (weight < NO_PATH && charge < FORBIDDEN).then(|| (branch.to as usize, weight + i128::from(charge)))
    })
}
