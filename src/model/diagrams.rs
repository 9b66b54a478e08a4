//! Functions as layered decision diagrams, which is how every method reads those of three or more variables.
//!
//! A diagram has a layer of states for each of its variables, in rising order. From the root, each variable's label picks
//! a branch to the next layer, and the last leads to a leaf with a cost. A missing branch forbids. So a clause has two
//! states in each layer, and a table at most two branches for each entry.

mod reach;
mod weave;

use std::ops::Range;

pub(crate) use self::reach::Reach;
use crate::base::{Grow, Result};

/// Where a forbidden label leads.
pub(crate) const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Branch {
    pub label: u32,
    pub to: u32,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Layer {
    pub variable: u32,
    /// The number of that variable's labels.
    pub size: u32,
    /// Where its labels start among those of all layers: here, and in the diagrams that these are a part of.
    slot: u32,
    origin: u32,
    states: (u32, u32),
}

impl Layer {
    #[inline(always)]
    pub fn states(&self) -> Range<usize> {
        self.states.0 as usize..self.states.1 as usize
    }

    #[inline(always)]
    pub fn slots(&self) -> Range<usize> {
        self.slot as usize..(self.slot + self.size) as usize
    }

    #[inline(always)]
    pub fn origin(&self) -> usize {
        self.origin as usize
    }
}

/// A diagram as one of its variables sees it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Occurrence {
    pub factor: u32,
    pub layer: u32,
}

/// Where a diagram starts and ends in each list.
#[derive(Clone, Copy, Debug, Default)]
struct Header {
    layers: (u32, u32),
    leaves: (u32, u32),
    inner: (u32, u32),
    root: u32,
    forbids: bool,
}

/// A list of diagrams whose leaves have costs of type `C`. Its members are called *factors*.
#[derive(Debug, Default)]
pub(crate) struct Diagrams<C> {
    headers: Vec<Header>,
    layers: Vec<Layer>,
    /// Where the branches of each state that is no leaf start, and one more for the end.
    firsts: Vec<u32>,
    branches: Vec<Branch>,
    costs: Vec<C>,
    slots: usize,
    most_states: usize,
    /// Variable by variable, once they are [indexed](Diagrams::index).
    occurrences: Vec<Occurrence>,
    starts: Vec<u32>,
}

/// One diagram. Its states are numbered from 0, with the leaves first and each layer before the one above it.
#[derive(Clone, Copy)]
pub(crate) struct Diagram<'a, C> {
    pub layers: &'a [Layer],
    pub costs: &'a [C],
    pub root: usize,
    /// Whether some state lacks a branch.
    pub forbids: bool,
    /// Where its states start among those of all the diagrams, and among those that are no leaves.
    pub first_state: usize,
    pub first_inner: usize,
    firsts: &'a [u32],
    branches: &'a [Branch],
}

/// The lengths of the lists, by which memory and work are reckoned.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extent {
    pub layers: usize,
    pub slots: usize,
    pub states: usize,
    pub branches: usize,
    /// Of the diagram that has the most.
    pub most_states: usize,
}

impl std::iter::Sum for Extent {
    fn sum<I: Iterator<Item = Self>>(extents: I) -> Self {
        extents.fold(Self::default(), |sum, next| Self {
            layers: sum.layers + next.layers,
            slots: sum.slots + next.slots,
            states: sum.states + next.states,
            branches: sum.branches + next.branches,
            most_states: sum.most_states.max(next.most_states),
        })
    }
}

impl<C: Copy> Diagrams<C> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.headers.len()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.headers.is_empty()
    }

    pub fn inner_states(&self) -> usize {
        self.firsts.len().saturating_sub(1)
    }

    pub fn extent(&self) -> Extent {
        Extent {
            layers: self.layers.len(),
            slots: self.slots,
            states: self.costs.len() + self.inner_states(),
            branches: self.branches.len(),
            most_states: self.most_states,
        }
    }

    #[inline(always)]
    pub fn get(&self, factor: usize) -> Diagram<'_, C> {
        let Header { layers, leaves, inner, root, forbids } = self.headers[factor];
        Diagram {
            layers: &self.layers[layers.0 as usize..layers.1 as usize],
            costs: &self.costs[leaves.0 as usize..leaves.1 as usize],
            root: root as usize,
            forbids,
            first_state: (leaves.0 + inner.0) as usize,
            first_inner: inner.0 as usize,
            firsts: &self.firsts[inner.0 as usize..=inner.1 as usize],
            branches: &self.branches,
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = Diagram<'_, C>> + Clone {
        (0..self.len()).map(|factor| self.get(factor))
    }

    #[inline(always)]
    pub fn of(&self, variable: usize) -> &[Occurrence] {
        match self.starts.get(variable..variable + 2) {
            Some(&[start, end]) => &self.occurrences[start as usize..end as usize],
            _ => &[],
        }
    }

    /// Gives the variables the numbers of a `place` that keeps their order, and lists where each of them occurs.
    pub fn index(&mut self, variables: usize, place: impl Fn(usize) -> usize) -> Result<()> {
        // Counts sit two places up, so that filling moves each start into its own place.
        self.starts.refill(if self.is_empty() { 0 } else { variables + 2 }, 0)?;
        for layer in &mut self.layers {
            layer.variable = place(layer.variable as usize) as u32;
            self.starts[layer.variable as usize + 2] += 1;
        }
        (2..self.starts.len()).for_each(|variable| self.starts[variable] += self.starts[variable - 1]);
        self.occurrences.refill(self.layers.len(), Occurrence::default())?;
        for (factor, header) in (0..).zip(&self.headers) {
            for (layer, own) in (0..).zip(&self.layers[header.layers.0 as usize..header.layers.1 as usize]) {
                let next = &mut self.starts[own.variable as usize + 1];
                self.occurrences[*next as usize] = Occurrence { factor, layer };
                *next += 1;
            }
        }
        Ok(())
    }

    /// Becomes a copy of `other` with these costs, which is still to be indexed.
    pub fn copy_from<S: Copy>(&mut self, other: &Diagrams<S>, cost: impl Fn(S) -> C) -> Result<()> {
        self.clear();
        self.make_room_for(other)?;
        self.headers.extend_from_slice(&other.headers);
        self.layers.extend_from_slice(&other.layers);
        self.firsts.extend_from_slice(&other.firsts);
        self.branches.extend_from_slice(&other.branches);
        self.costs.extend(other.costs.iter().map(|&own| cost(own)));
        (self.slots, self.most_states) = (other.slots, other.most_states);
        Ok(())
    }

    /// Lists that grew by doubling would pass their claim on the memory account.
    pub fn make_room_for<S>(&mut self, other: &Diagrams<S>) -> Result<()> {
        self.headers.make_room(other.headers.len()).and(self.layers.make_room(other.layers.len()))?;
        self.firsts.make_room(other.firsts.len()).and(self.branches.make_room(other.branches.len()))?;
        self.costs.make_room(other.costs.len())
    }

    pub fn clear(&mut self) {
        self.headers.clear();
        self.layers.clear();
        self.firsts.clear();
        self.branches.clear();
        self.costs.clear();
        self.starts.clear();
        (self.slots, self.most_states) = (0, 0);
    }
}

impl<'a, C: Copy> Diagram<'a, C> {
    #[inline(always)]
    pub fn states(self) -> usize {
        self.costs.len() + self.firsts.len() - 1
    }

    /// The numbers, among all the diagrams' branches, of those of some states that are no leaves.
    #[inline(always)]
    pub fn span(self, states: Range<usize>) -> Range<usize> {
        let first = |state: usize| self.firsts[state - self.costs.len()] as usize;
        first(states.start)..first(states.end)
    }

    pub fn first_branch(self) -> usize {
        self.firsts[0] as usize
    }

    /// In rising order of label.
    #[inline(always)]
    pub fn branches(self, state: usize) -> &'a [Branch] {
        &self.branches[self.span(state..state + 1)]
    }

    /// The same with their numbers.
    #[inline(always)]
    pub fn numbered(self, state: usize) -> impl Iterator<Item = (usize, Branch)> + Clone + use<'a, C> {
        self.span(state..state + 1).zip(self.branches(state).iter().copied())
    }

    pub fn extent(self) -> Extent {
        Extent {
            layers: self.layers.len(),
            slots: self.layers.iter().map(|layer| layer.size as usize).sum(),
            states: self.states(),
            branches: self.span(self.costs.len()..self.states()).len(),
            most_states: self.states(),
        }
    }

    /// The branch of a label and its number, unless that is forbidden.
    #[inline]
    pub fn follow(self, state: usize, label: usize) -> Option<(usize, Branch)> {
        let (span, own) = (self.span(state..state + 1), self.branches(state));
        let place = match own.get(label) {
            Some(branch) if branch.label as usize == label => label,
            _ => own.binary_search_by_key(&label, |branch| branch.label as usize).ok()?,
        };
        Some((span.start + place, own[place]))
    }

    /// The cost with the `label` of each variable, unless that is forbidden.
    #[inline]
    pub fn cost(self, label: impl Fn(usize) -> usize) -> Option<C> {
        let step =
            |state, layer: &Layer| Some(self.follow(state, label(layer.variable as usize))?.1.to as usize);
        self.layers.iter().try_fold(self.root, step).map(|leaf| self.costs[leaf])
    }

    /// The length of its whole table, or `usize::MAX`.
    pub fn entries(self) -> usize {
        self.layers.iter().fold(1, |entries, layer| entries.saturating_mul(layer.size as usize))
    }

    pub fn variables(self) -> impl DoubleEndedIterator<Item = usize> + Clone + use<'a, C> {
        self.layers.iter().map(|layer| layer.variable as usize)
    }
}
