//! The local polytope, by sequential tree-reweighted message passing (TRW-S).
//!
//! A factor is a chain through its variables, whose sums each pass brings up to date one layer at a time.

use std::convert::identity;
use std::ops::Add;

use crate::base::{Grow, Result, Watch};
use crate::kernel::prefetch;
use crate::model::{Layer, Model, Occurrence};
use crate::node::{MAX_MESSAGE, Messages, Node, Side, least, least_of};

/// Fewer labels are as quick to take one by one.
const LEAST_RUN: usize = 4;
/// More messages than this do not stay in the cache. Those of a variable are then asked for this many steps early, for
/// as many tables and labels as the first cache holds that long.
const MOST_CACHED: usize = 1 << 20;
const LOOK_AHEAD: usize = 2;
const MOST_PREFETCHED: (usize, usize) = (8, 64);

#[derive(Debug, Default)]
pub(super) struct Passes {
    /// For each edge of the model, where its messages start; and one more for the end.
    pub starts: Vec<usize>,
    /// The node's unary costs. One becomes infinite when a table forbids its value with every remaining partner.
    pub unary: Vec<f64>,
    /// The share of its belief that each variable holds back for the rows.
    pub held: f64,
    /// If it is not empty, how far each value's last belief lay above its variable's least.
    pub margins: Vec<f64>,
    /// The direction of the last pass.
    forward: bool,
    /// For each state of the factors, the least sum from where the last pass came. They count if that pass was whole.
    paths: Vec<f64>,
    has_paths: bool,
    belief: Vec<f64>,
    weights: Vec<f64>,
    incoming: Vec<f64>,
}

impl Passes {
    /// Readies `messages` for `node`. Messages of another length are replaced by zeros.
    pub fn load(
        &mut self,
        model: &Model,
        node: &Node,
        messages: &mut Vec<f64>,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let (last, count) = (self.starts.last().copied(), Messages::lay_out(model, &mut self.starts)?);
        // Those of a model that has gained tables stay.
        if messages.len() != count
            && Some(messages.len()) != last
            && !(last.is_none() && model.factors.is_empty())
        {
            messages.clear();
        }
        messages.try_resize_in_steps(count, 0.0, watch)?;
        self.paths.try_resize_in_steps(node.factors.extent().states, 0.0, watch)?;
        for scratch in [&mut self.belief, &mut self.weights, &mut self.incoming] {
            scratch.try_resize(node.largest_domain(), 0.0)?;
        }
        (self.forward, self.has_paths, self.held) = (false, false, 0.0);
        self.margins.clear();
        self.unary.map_in_steps(&node.unary, identity, watch)
    }

    /// One pass over the variables. Returns the unproved bound above the node's constant, unless `watch` stops.
    pub fn pass(
        &mut self,
        model: &Model,
        node: &Node,
        messages: &mut [f64],
        watch: &mut Watch<'_>,
    ) -> Option<f64> {
        if !std::mem::take(&mut self.has_paths) {
            self.find_paths(node, Messages { starts: &[], values: messages }, watch)?;
        }
        self.forward = !self.forward;
        let (forward, mut total) = (self.forward, 0.0);
        let is_large = messages.len() > MOST_CACHED && node.labels.len() >= LEAST_RUN * node.len();
        for step in 0..node.len() {
            let turn = |step: usize| if forward { step } else { node.len() - 1 - step };
            if is_large && step + LOOK_AHEAD < node.len() {
                self.prefetch(node, turn(step + LOOK_AHEAD), messages);
            }
            let variable = turn(step);
            let ends = node.ends(variable);
            let (below, above) = ends.split_at(ends.partition_point(|end| (end.other as usize) < variable));
            let (behind, ahead) = if forward { (below, above) } else { (above, below) };
            let values = node.values(variable);
            self.belief[..values.len()].copy_from_slice(&self.unary[values.clone()]);
            for &end in behind {
                let side = Side::new(model, node, &self.starts, variable, end);
                self.receive(&side, node.values(end.other as usize).start, messages);
                if watch.spend(side.work()) {
                    return None;
                }
            }
            for &end in ahead {
                let side = Side::new(model, node, &self.starts, variable, end);
                let own = &mut messages[side.my_messages..];
                for_labels(own, side.mine, &mut self.belief, |message, belief| *belief += *message);
            }
            let (mut sources, mut sinks) = (behind.len(), ahead.len());
            for &occurrence in node.factors.of(variable) {
                let (is_source, is_sink) = self.roles(node, occurrence);
                (sources, sinks) = (sources + usize::from(is_source), sinks + usize::from(is_sink));
                if watch.spend(self.receive_from(node, occurrence, is_source, messages)) {
                    return None;
                }
            }
            let lowest = least_of(&self.belief[..values.len()]);
            if let Some(margins) = self.margins.get_mut(values.clone()) {
                margins.iter_mut().zip(&self.belief).for_each(|(margin, belief)| *margin = belief - lowest);
            }
            let share = (1.0 - self.held) / sources.max(sinks) as f64;
            for (belief, unary) in self.belief.iter_mut().zip(&mut self.unary[values]) {
                *unary = if belief.is_finite() { *unary } else { f64::INFINITY };
                *belief = if belief.is_finite() { share * (*belief - lowest) } else { 0.0 };
            }
            for &end in ahead {
                let side = Side::new(model, node, &self.starts, variable, end);
                for_labels(&mut messages[side.my_messages..], side.mine, &self.belief, |message, sent| {
                    *message = -least(sent - *message, MAX_MESSAGE);
                });
            }
            for &occurrence in node.factors.of(variable) {
                if self.roles(node, occurrence).1 {
                    self.send_to(node, occurrence, messages);
                }
            }
            total += lowest;
        }
        self.has_paths = true;
        Some(total)
    }

    #[inline(always)]
    fn prefetch(&self, node: &Node, variable: usize, messages: &[f64]) {
        for edge in node.ends(variable).iter().take(MOST_PREFETCHED.0).map(|end| end.edge as usize) {
            let own = &messages[self.starts[edge]..self.starts[edge + 1]];
            prefetch(&own[..own.len().min(MOST_PREFETCHED.1)]);
        }
    }

    /// Readies the factors for a pass forward.
    fn find_paths(&mut self, node: &Node, messages: Messages<'_>, watch: &mut Watch<'_>) -> Option<()> {
        self.forward = false;
        node.factors.iter().try_for_each(|factor| {
            let weigh =
                |layer: &Layer, weights: &mut [f64]| messages.weigh((node, &self.unary), layer, weights);
            factor
                .pull_all(
                    (&mut self.weights, weigh),
                    (&mut self.paths[factor.first_state..], f64::add),
                    watch,
                )
                .map(drop)
        })
    }

    /// Whether a factor has variables behind this one, and whether ahead of it.
    #[inline(always)]
    fn roles(&self, node: &Node, Occurrence { factor, layer }: Occurrence) -> (bool, bool) {
        let (earlier, later) =
            (layer > 0, layer as usize + 1 < node.factors.get(factor as usize).layers.len());
        if self.forward { (earlier, later) } else { (later, earlier) }
    }

    /// Adds a factor's message to the belief. A source first gives all that it can. Returns the work of both ways.
    #[inline(always)]
    fn receive_from(
        &mut self,
        node: &Node,
        occurrence: Occurrence,
        is_source: bool,
        messages: &mut [f64],
    ) -> usize {
        let factor = node.factors.get(occurrence.factor as usize);
        let layer = &factor.layers[occurrence.layer as usize];
        if is_source {
            factor.minimise(layer, &self.paths[factor.first_state..], &mut self.incoming, f64::add);
        }
        for ((belief, &incoming), slot) in
            self.belief.iter_mut().zip(&self.incoming).zip(Messages::slots(node, layer))
        {
            *belief += if is_source { incoming } else { messages[slot] };
            if is_source && incoming.abs() <= MAX_MESSAGE {
                messages[slot] = incoming;
            }
        }
        2 * factor.work(layer)
    }

    /// Gives a factor its share of the belief, and carries its sums past the layer.
    #[inline(always)]
    fn send_to(&mut self, node: &Node, occurrence: Occurrence, messages: &mut [f64]) {
        let (factor, index) = (node.factors.get(occurrence.factor as usize), occurrence.layer as usize);
        let (layer, paths) = (&factor.layers[index], &mut self.paths[factor.first_state..]);
        for (sent, slot) in self.belief.iter().zip(Messages::slots(node, layer)) {
            messages[slot] = -least(sent - messages[slot], MAX_MESSAGE);
        }
        Messages { starts: &[], values: messages }.weigh((node, &self.unary), layer, &mut self.weights);
        match self.forward {
            true => factor.push_down(index, &self.weights, paths, f64::add),
            false => factor.pull_up(layer, &self.weights, paths, f64::add),
        }
    }

    /// Takes all that a link can give to each of the variable's values, and adds it to the belief.
    #[inline(always)]
    fn receive(&mut self, side: &Side<'_>, their_start: usize, messages: &mut [f64]) {
        let theirs = self.weights.iter_mut().zip(&self.unary[their_start..]);
        for_labels(&mut messages[side.their_messages..], side.theirs, theirs, |message, (weight, &unary)| {
            *weight = if unary < f64::INFINITY { -*message } else { f64::INFINITY };
        });
        side.minimise(&self.weights, &mut self.incoming);
        let mine = self.belief.iter_mut().zip(&self.incoming);
        for_labels(&mut messages[side.my_messages..], side.mine, mine, |message, (belief, &incoming)| {
            *belief += incoming;
            *message = if incoming.abs() <= MAX_MESSAGE { incoming } else { *message };
        });
    }
}

/// Pairs the message of each of some rising `labels` with an item. Where none is missing, it takes several at a time.
#[inline(always)]
fn for_labels<T>(
    messages: &mut [f64],
    labels: &[u32],
    items: impl IntoIterator<Item = T>,
    mut visit: impl FnMut(&mut f64, T),
) {
    if labels.len() >= LEAST_RUN && labels[labels.len() - 1] as usize == labels.len() - 1 {
        messages[..labels.len()].iter_mut().zip(items).for_each(|(message, item)| visit(message, item));
    } else {
        labels.iter().zip(items).for_each(|(&label, item)| visit(&mut messages[label as usize], item));
    }
}
