//! A row as a decision diagram over its partial sums, for the methods that read only factors.

use std::ops::Range;

use super::{Member, Rows};
use crate::base::{Grow, Result, Watch};
use crate::model::{Diagrams, NOWHERE, Span};
use crate::node::Node;

/// A row may try this many branches for each of its terms and products, which is enough for a clause or a count of two.
/// All rows share some more.
const OWN_BRANCHES: usize = 8;
const SPARE_BRANCHES: usize = 1 << 13;
const BRANCH_WORK: usize = 40;
/// The sum of a state from which every path meets the row.
const SAFE: i128 = i128::MAX;

/// The labels of the first members of a row, and what they add up to.
#[derive(Clone, Copy, Debug)]
struct State {
    sum: i128,
    /// The branch that first led to it.
    from: u32,
    label: u32,
}

#[derive(Debug, Default)]
pub(in crate::exact) struct Weaver {
    /// What is left of the shared branches, and the most of them that one row may take.
    spare: usize,
    most_spare: usize,
    /// For each member, the sums that it and the later ones can add.
    rests: Vec<Span>,
    /// Layer by layer, and where the states and the branches of each layer start.
    states: Vec<State>,
    layers: Vec<(usize, usize)>,
    /// For each state and each label, the state that it leads to.
    branches: Vec<u32>,
    /// The states that one layer leads to, before those with one sum are merged.
    reached: Vec<State>,
    /// For each state, its number in the diagram.
    names: Vec<u32>,
}

impl Weaver {
    /// Readies it for the rows of one network.
    pub fn start(&mut self, most_spare: usize) {
        (self.spare, self.most_spare) = (SPARE_BRANCHES, most_spare);
    }

    /// What the diagrams of a node's rows take, with the room to make them in.
    pub fn bytes(node: &Node) -> usize {
        const BRANCH_BYTES: usize = 20;
        if node.rows.is_empty() {
            0
        } else {
            BRANCH_BYTES * (OWN_BRANCHES * node.rows.size() + SPARE_BRANCHES)
        }
    }

    /// Adds a factor that allows just what a row does, unless that has too many branches or allows everything. False if
    /// the row is seen to allow nothing.
    pub fn add(
        &mut self,
        (rows, row): (&Rows, usize),
        size: impl Fn(&Member) -> usize,
        factors: &mut Diagrams<()>,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let terms = rows.members(row).iter().flat_map(Member::terms);
        let own = OWN_BRANCHES * terms.map(|term| 2 + rows.partners(term).len()).sum::<usize>() / 2;
        let is_whole = self.unfold((rows, row), &size, own + self.spare.min(self.most_spare), watch)?;
        self.spare -= self.branches.len().saturating_sub(own);
        if !is_whole || self.layer(rows.members(row).len()).is_empty() {
            return Ok(!is_whole);
        }
        factors.begin()?;
        self.names.refill(self.states.len(), factors.add_leaf(())?)?;
        for (depth, member) in rows.members(row).iter().enumerate().rev() {
            let lines = self.branches[self.layers[depth].1..].chunks(size(member));
            for (state, line) in self.layer(depth).zip(lines) {
                let name = |&to: &u32| if to == NOWHERE { to } else { self.names[to as usize] };
                self.names[state] = factors.add_state((0..).zip(line.iter().map(name)))?;
            }
            let states = self.layer(depth);
            factors.end_layer((member.variable as usize, size(member), 0), |rename| {
                self.names[states].iter_mut().for_each(|name| *name = rename(*name));
            })?;
        }
        factors.end(self.names[0], ())?;
        if factors.last().layers.is_empty() {
            factors.discard();
        }
        Ok(true)
    }

    fn layer(&self, depth: usize) -> Range<usize> {
        self.layers[depth].0..self.layers.get(depth + 1).map_or(self.states.len(), |next| next.0)
    }

    /// Makes the states from the root down. False if that takes over `most` branches.
    fn unfold(
        &mut self,
        (rows, row): (&Rows, usize),
        size: impl Fn(&Member) -> usize,
        most: usize,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let (members, span) = (rows.members(row), rows.headers[row].span);
        self.find_rests(rows, members)?;
        self.states.refill(1, State { sum: 0, from: 0, label: 0 }).and(self.layers.refill(1, (0, 0)))?;
        self.branches.clear();
        // The last term that has a product with the members so far.
        let mut farthest = 0;
        for (depth, member) in members.iter().enumerate() {
            let (states, size, first) = (self.layer(depth), size(member), self.branches.len());
            if first + states.len() * size > most {
                return Ok(false);
            }
            self.branches.try_resize(first + states.len() * size, NOWHERE)?;
            self.reached.clear();
            let products = member.terms().flat_map(|term| rows.partners(term));
            farthest = products.clone().map(|partner| partner.term as usize).fold(farthest, usize::max);
            for from in states.clone() {
                watch.spend_on_set_up(BRANCH_WORK * size + (4 + depth) * products.clone().count())?;
                for label in 0..size as u32 {
                    let added = rows.find(member, label).map_or(0, |term| {
                        rows.added(term, |variable| self.label(&members[..depth], from, variable))
                    });
                    let sum = advance(self.states[from].sum, added, self.rests[depth + 1], span);
                    sum.map_or(Ok(()), |sum| self.reached.try_push(State { sum, from: from as u32, label }))?;
                }
            }
            self.layers.try_push((self.states.len(), self.branches.len()))?;
            self.reached.sort_unstable_by_key(|state| (state.sum, state.from, state.label));
            // While a product is open, the sum alone does not say what the later members add.
            let is_closed = farthest < member.terms().end;
            for alike in self.reached.chunk_by(|a, b| a.sum == b.sum && (is_closed || a.sum == SAFE)) {
                for own in alike {
                    self.branches[first + (own.from as usize - states.start) * size + own.label as usize] =
                        self.states.len() as u32;
                }
                self.states.try_push(alike[0])?;
            }
        }
        Ok(true)
    }

    /// A product counts at its later member.
    fn find_rests(&mut self, rows: &Rows, members: &[Member]) -> Result<()> {
        self.rests.refill(members.len() + 1, Span { low: 0, high: 0 })?;
        for (depth, member) in members.iter().enumerate().rev() {
            let (mut low, mut high) = (0, 0);
            for term in member.terms() {
                let earlier = rows.partners(term).iter().filter(|partner| (partner.term as usize) < term);
                let (products, own) =
                    (earlier.map(|partner| partner.coefficient), rows.terms[term].coefficient);
                low = low.min(own + products.clone().map(|product| product.min(0)).sum::<i64>());
                high = high.max(own + products.map(|product| product.max(0)).sum::<i64>());
            }
            let later = self.rests[depth + 1];
            self.rests[depth] =
                Span { low: later.low + i128::from(low), high: later.high + i128::from(high) };
        }
        Ok(())
    }

    /// The label of a variable on the way to a state, which lies below these members.
    fn label(&self, members: &[Member], state: usize, variable: u32) -> Option<u32> {
        let way = std::iter::successors(Some(self.states[state]), |own| Some(self.states[own.from as usize]));
        members.iter().rev().zip(way).find(|step| step.0.variable == variable).map(|step| step.1.label)
    }
}

/// The sum of the state that a branch leads to, unless nothing of the `rest` can bring that into the `span`.
fn advance(sum: i128, added: i128, rest: Span, span: Span) -> Option<i128> {
    if sum == SAFE {
        return Some(SAFE);
    }
    let (low, high) = (sum + added + rest.low, sum + added + rest.high);
    if span.contains(low) && span.contains(high) {
        return Some(SAFE);
    }
    (low <= span.high && high >= span.low).then_some(sum + added)
}
