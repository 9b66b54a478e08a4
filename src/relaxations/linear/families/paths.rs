//! Finding violated cycles by shortest paths (Barahona and Mahjoub, 1986).
//!
//! A *spin* is the indicator of one value, and the *apex* is one that is always 0. A step between two spins plans for them
//! to agree or to differ, and its length is the probability that they do not. A cycle with an odd number of changes is
//! violated if it is shorter than 1. So the search is on *states*: a spin, and the parity of the changes so far.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::separator::{MARGIN, Round, Separator};
use crate::base::{Grow, Result, Watch, exhausted};
use crate::certify::{Cut, Cuts, Family};
use crate::model::Model;
use crate::node::{Inside, Node};
use crate::relaxations::linear::program::{Form, Program};

/// The length of a probability of 1.
const ONE: u32 = 1 << 16;
/// Each step is this much longer, so that short cycles are preferred.
const STEP: u32 = 16;
/// A search settles at least this many states. The number doubles after a round in which under one search in
/// `FRUITFUL` finds a cycle, and else halves.
const LEAST_REACH: usize = 32;
const FRUITFUL: usize = 8;
const APEX: u32 = 0;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
struct Spin {
    /// The model's value.
    name: u32,
    /// The probability that it is 1, if it has a step to the apex.
    anchor: Option<u32>,
    /// Whether a violated cycle may pass through it. If it is sure, the cycles through the apex imply the others.
    is_open: bool,
    is_suspect: bool,
    /// Where its steps end.
    end: u32,
}

/// Two spins, and the probability that they differ.
#[derive(Clone, Copy, Debug)]
struct Edge {
    spins: [u32; 2],
    difference: u32,
    /// Whether the program's equalities imply its triangle with the apex.
    is_summed: bool,
}

#[derive(Debug, Default)]
pub(super) struct Paths {
    spins: Vec<Spin>,
    /// For each of the node's values, its spin.
    places: Vec<u32>,
    edges: Vec<Edge>,
    /// Spin by spin: the other one, and the probability that they differ.
    steps: Vec<(u32, u32)>,
    /// For each state, its distance and the state before it; and those that have one.
    labels: Vec<(u32, u32)>,
    reached: Vec<u32>,
    queue: BinaryHeap<Reverse<u64>>,
    /// A closed walk of states; for each spin, its place in that; and the cut.
    walk: Vec<u32>,
    visits: Vec<u32>,
    words: Vec<u32>,
    reach: usize,
    /// The spin that the next round starts from.
    cursor: usize,
}

fn length(probability: f64) -> u32 {
    (probability * f64::from(ONE)) as u32
}

/// The lengths of a step that plans no change, and of one that plans one.
#[inline(always)]
fn lengths(difference: u32) -> [u32; 2] {
    [difference + STEP, ONE - difference + STEP]
}

impl Separator for Paths {
    fn restart(&mut self) {
        self.reach = 0;
    }

    fn separate(&mut self, round: &mut Round<'_>, watch: &mut Watch<'_>) -> Result<()> {
        let &mut Round { model, node, program, work, ref mut found, ref mut forest, .. } = round;
        if node.factors.is_empty() && program.forms.iter().all(|form| form.0 == Form::Same) {
            return Ok(());
        }
        let is_adrift = program.anchors.contains(&false);
        if is_adrift {
            forest.grow((model, node), program, watch)?;
        }
        self.list_spins(model, node, program)?;
        self.list_edges(node, program, is_adrift.then_some(&forest.weights))?;
        self.list_inner_edges(node, program, watch)?;
        self.list_steps()?;
        watch.spend(10 * (node.labels.len() + node.links.len() + self.steps.len()));
        let limit = ONE - length(MARGIN);
        self.through_apex(limit, found, watch)?;
        let (end, mut searches, mut hits) = (watch.work() + work, 0, 0);
        self.reach = self.reach.clamp(LEAST_REACH, LEAST_REACH.max(2 * self.spins.len()));
        for _ in 0..self.spins.len() {
            self.cursor = (self.cursor + 1) % self.spins.len();
            if self.spins[self.cursor].is_open && self.spins[self.cursor].is_suspect {
                searches += 1;
                if let Some((one, other)) = self.search::<false>(self.cursor as u32, limit, watch) {
                    hits += 1;
                    self.close(one, other, found)?;
                }
                if watch.work() > end || watch.stopped() {
                    break;
                }
            }
        }
        self.reach = if FRUITFUL * hits < searches { 2 * self.reach } else { self.reach / 2 };
        Ok(())
    }
}

impl Paths {
    /// The second value of each variable that has two, and the undecided values of the others.
    fn list_spins(&mut self, model: &Model, node: &Node, program: &Program) -> Result<()> {
        self.spins.refill(1, Spin { name: Cut::NEVER, ..Spin::default() })?;
        self.places.refill(node.labels.len(), NONE)?;
        for (variable, values) in node.blocks().enumerate() {
            let is_binary = values.len() == 2;
            for (value, name) in values.zip(node.model_values(model, variable)).skip(is_binary.into()) {
                let (weight, is_anchored) = (program.weight(value), program.anchors[variable]);
                let is_open = !is_anchored || weight.min(1.0 - weight) > MARGIN;
                if is_binary || is_open {
                    self.places[value] = self.spins.len() as u32;
                    let anchor = is_anchored.then(|| length(weight));
                    self.spins.try_push(Spin {
                        name: name as u32,
                        anchor,
                        is_open,
                        is_suspect: is_anchored,
                        end: 0,
                    })?;
                }
            }
        }
        Ok(())
    }

    /// A violated cycle has an edge that is at odds with the forest, so only the spins of those are suspect.
    fn list_edges(&mut self, node: &Node, program: &Program, weights: Option<&[f64]>) -> Result<()> {
        self.edges.clear();
        for (index, link) in
            node.links.iter().enumerate().filter(|link| program.forms[link.0].0 != Form::Same)
        {
            let spun =
                |variable: u32| node.values(variable as usize).filter(|&value| self.places[value] != NONE);
            for values in spun(link.first).flat_map(|row| spun(link.second).map(move |column| [row, column]))
            {
                let (difference, spins) =
                    (program.difference(node, index, values), values.map(|value| self.places[value]));
                let is_summed = program.forms[index].0 == Form::Entries;
                self.edges.try_push(Edge { spins, difference: length(difference), is_summed })?;
                let differs = weights.map(|weights| (weights[values[0]] > 0.5) != (weights[values[1]] > 0.5));
                if differs.is_some_and(|differs| (difference - f64::from(differs)).abs() > MARGIN) {
                    spins.into_iter().for_each(|spin| self.spins[spin as usize].is_suspect = true);
                }
            }
        }
        Ok(())
    }

    /// Those of the pairs that have no table, inside small factors.
    fn list_inner_edges(&mut self, node: &Node, program: &Program, watch: &mut Watch<'_>) -> Result<()> {
        for (index, factor) in node.factors.iter().enumerate().filter(|factor| factor.1.is_small()) {
            let spun = |layer: usize| {
                let spins =
                    node.values(factor.layers[layer].variable as usize).map(|value| self.places[value]);
                (0..)
                    .zip(spins)
                    .filter(|own| own.1 != NONE)
                    .map(move |(label, spin)| ((layer as u32, label), spin))
            };
            for (first, second) in
                (0..factor.layers.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
            {
                let [one, other] = [first, second].map(|layer| factor.layers[layer].variable as usize);
                watch.spend(20 + 5 * node.factors.of(one).len().min(node.factors.of(other).len()));
                if node.link(one, other).is_some()
                    || node.common_factor(one, other).is_none_or(|common| common.0 != index)
                {
                    continue;
                }
                for (own, theirs) in spun(first).flat_map(|own| spun(second).map(move |theirs| (own, theirs)))
                {
                    let tuples =
                        program.differing(node, Inside { factor: index, members: [own.0, theirs.0] });
                    let difference =
                        length(tuples.map(|column| program.lp.value(column)).sum::<f64>().min(1.0));
                    self.edges.try_push(Edge { spins: [own.1, theirs.1], difference, is_summed: true })?;
                    watch.spend(8 * factor.entries());
                }
            }
        }
        Ok(())
    }

    /// Only the steps into open spins, and none into the apex.
    fn list_steps(&mut self) -> Result<()> {
        let directed = |edge: &Edge| {
            [(edge.spins[0], edge.spins[1], edge.difference), (edge.spins[1], edge.spins[0], edge.difference)]
        };
        for (from, to, _) in self.edges.iter().flat_map(directed) {
            self.spins[from as usize].end += u32::from(self.spins[to as usize].is_open);
        }
        let total =
            self.spins.iter_mut().fold(0, |start, spin| start + std::mem::replace(&mut spin.end, start));
        self.steps.try_resize(total as usize, (0, 0))?;
        for (from, to, difference) in self.edges.iter().flat_map(directed) {
            if self.spins[to as usize].is_open {
                self.steps[self.spins[from as usize].end as usize] = (to, difference);
                self.spins[from as usize].end += 1;
            }
        }
        self.labels.refill(2 * self.spins.len(), (NONE, NONE))?;
        self.visits.refill(self.spins.len(), NONE)?;
        self.reached.clear();
        self.reached.make_room(self.labels.len())?;
        // Each state is settled once, and then tries each of its steps in two ways.
        let most = 4 * self.steps.len() + self.labels.len();
        self.queue.clear();
        self.queue.try_reserve(most).map_err(|_| exhausted(size_of::<u64>() * most))
    }

    /// One search from the apex gives the shortest cycle through it and each edge.
    fn through_apex(&mut self, limit: u32, found: &mut Cuts, watch: &mut Watch<'_>) -> Result<()> {
        self.search::<true>(APEX, limit, watch);
        for index in (0..self.edges.len()).take_while(|_| !watch.spend(12)) {
            let Edge { spins: [one, other], difference, is_summed } = self.edges[index];
            let mut best = (limit, NONE, NONE);
            for (change, length) in (0..).zip(lengths(difference)).filter(|_| !is_summed) {
                for (from, to) in [0, 1].map(|parity| (2 * one + parity, 2 * other + (parity ^ change))) {
                    let (near, far) = (self.labels[from as usize], self.labels[to as usize ^ 1]);
                    if near.1 / 2 != other && far.1 / 2 != one {
                        best = best.min((near.0.saturating_add(far.0).saturating_add(length), from, to));
                    }
                }
            }
            if best.0 < limit {
                self.close(best.1, best.2, found)?;
            }
        }
        Ok(())
    }

    /// Dijkstra's method, up to half the `limit`. The other half of a cycle is the mirror of a path that it has seen.
    /// Returns the step that closes the shortest cycle, as two states. From the apex it only leaves its labels, and never
    /// enters an anchored spin, which would make a chord.
    fn search<const FROM_APEX: bool>(
        &mut self,
        source: u32,
        mut limit: u32,
        watch: &mut Watch<'_>,
    ) -> Option<(u32, u32)> {
        self.reached.drain(..).for_each(|state| self.labels[state as usize] = (NONE, NONE));
        self.queue.clear();
        self.label(2 * source, 0, NONE, !FROM_APEX);
        for spin in (0..self.spins.len()).take_while(|_| FROM_APEX) {
            let (anchor, steps) = (self.spins[spin].anchor, self.steps_of(spin));
            let leads_on = self.steps[steps].iter().any(|step| self.spins[step.0 as usize].anchor.is_none());
            for (change, length) in (0..).zip(anchor.into_iter().flat_map(lengths)) {
                self.label(2 * spin as u32 + change, length, 2 * APEX, leads_on);
            }
        }
        let (mut best, mut left) = (None, if FROM_APEX { usize::MAX } else { self.reach });
        while let Some(Reverse(key)) = self.queue.pop() {
            let (distance, state) = ((key >> 32) as u32, key as u32);
            let (label, steps) = (self.labels[state as usize], self.steps_of(state as usize / 2));
            if distance > label.0 {
                continue;
            }
            if 2 * distance >= limit || left == 0 || watch.spend(30 + 8 * steps.len()) {
                break;
            }
            left -= 1;
            for step in steps {
                let (spin, difference) = self.steps[step];
                if spin == label.1 / 2 || (FROM_APEX && self.spins[spin as usize].anchor.is_some()) {
                    continue;
                }
                for (change, length) in (0..).zip(lengths(difference)) {
                    let (next, distance) = (2 * spin + ((state ^ change) & 1), distance + length);
                    let mirror = self.labels[next as usize ^ 1];
                    if !FROM_APEX && distance.saturating_add(mirror.0) < limit && mirror.1 / 2 != state / 2 {
                        (limit, best) = (distance + mirror.0, Some((state, next)));
                    }
                    if distance < self.labels[next as usize].0.min(limit) {
                        self.label(next, distance, state, 2 * distance < limit);
                    }
                }
            }
        }
        best
    }

    #[inline(always)]
    fn steps_of(&self, spin: usize) -> std::ops::Range<usize> {
        spin.checked_sub(1).map_or(0, |before| self.spins[before].end as usize)..self.spins[spin].end as usize
    }

    #[inline(always)]
    fn label(&mut self, state: u32, distance: u32, before: u32, is_queued: bool) {
        if std::mem::replace(&mut self.labels[state as usize], (distance, before)).0 == NONE {
            self.reached.push(state);
        }
        if is_queued {
            self.queue.push(Reverse(u64::from(distance) << 32 | u64::from(state)));
        }
    }

    /// Adds a simple odd cycle within the walk to `one`, over the step to `other`, and back along the mirror of the path
    /// to the mirror of that.
    fn close(&mut self, one: u32, other: u32, found: &mut Cuts) -> Result<()> {
        let path = |from: u32| {
            std::iter::successors(Some(from), |&state| {
                Some(self.labels[state as usize].1).filter(|&before| before != NONE)
            })
        };
        self.words.clear();
        path(one).try_for_each(|state| self.words.try_push(state))?;
        self.words.reverse();
        path(other ^ 1).try_for_each(|state| self.words.try_push(state ^ 1))?;
        self.walk.clear();
        let mut first = 0;
        for &state in &self.words {
            let visit = self.visits[state as usize / 2] as usize;
            match self.walk.get(visit).filter(|&&earlier| earlier / 2 == state / 2) {
                Some(&earlier) if earlier == state => self.walk.truncate(visit + 1),
                Some(_) => {
                    first = visit;
                    self.walk.try_push(state)?;
                    break;
                }
                None => {
                    self.visits[state as usize / 2] = self.walk.len() as u32;
                    self.walk.try_push(state)?;
                }
            }
        }
        self.words.clear();
        let word = |pair: &[u32]| 2 * self.spins[pair[0] as usize / 2].name + ((pair[0] ^ pair[1]) & 1);
        self.words.extend(self.walk[first..].windows(2).map(word));
        if self.words.len() > 2 {
            found.push(Cut { family: Family::Cycle, words: &self.words }, 0.0)
        } else {
            Ok(())
        }
    }
}
