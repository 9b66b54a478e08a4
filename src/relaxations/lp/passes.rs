//! The local polytope, by sequential tree-reweighted message passing (TRW-S).

use std::convert::identity;

use crate::base::{Grow, Result, Watch};
use crate::model::Model;
use crate::node::{MAX_MESSAGE, Messages, Node, Side, least};

#[derive(Debug, Default)]
pub(super) struct Passes {
    /// For each edge of the model, where its messages start; and one more for the end.
    pub starts: Vec<usize>,
    /// The node's unary costs. One becomes infinite when a table forbids its value with every remaining partner.
    pub unary: Vec<f64>,
    /// The direction of the last pass.
    forward: bool,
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
        if self.starts.len() > 1 && self.starts.last() != Some(&messages.len()) {
            messages.clear();
        }
        messages.try_resize_in_steps(Messages::lay_out(model, &mut self.starts)?, 0.0, watch)?;
        for scratch in [&mut self.belief, &mut self.weights, &mut self.incoming] {
            scratch.try_resize(node.largest_domain(), 0.0)?;
        }
        self.forward = false;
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
        self.forward = !self.forward;
        let (forward, mut total) = (self.forward, 0.0);
        for step in 0..node.len() {
            let variable = if forward { step } else { node.len() - 1 - step };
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
                for (belief, &label) in self.belief.iter_mut().zip(side.mine) {
                    *belief += messages[side.my_messages + label as usize];
                }
            }
            let lowest = self.belief[..values.len()].iter().copied().fold(f64::INFINITY, least);
            let share = 1.0 / behind.len().max(ahead.len()) as f64;
            for (belief, unary) in self.belief.iter_mut().zip(&mut self.unary[values]) {
                *unary = if belief.is_finite() { *unary } else { f64::INFINITY };
                *belief = if belief.is_finite() { share * (*belief - lowest) } else { 0.0 };
            }
            for &end in ahead {
                let side = Side::new(model, node, &self.starts, variable, end);
                for (sent, &label) in self.belief.iter().zip(side.mine) {
                    let message = &mut messages[side.my_messages + label as usize];
                    *message = -least(sent - *message, MAX_MESSAGE);
                }
            }
            total += lowest;
        }
        Some(total)
    }

    /// Takes all that a link can give to each of the variable's values, and adds it to the belief.
    #[inline(always)]
    fn receive(&mut self, side: &Side<'_>, their_start: usize, messages: &mut [f64]) {
        for ((weight, &label), unary) in
            self.weights.iter_mut().zip(side.theirs).zip(&self.unary[their_start..])
        {
            *weight = if unary.is_finite() {
                -messages[side.their_messages + label as usize]
            } else {
                f64::INFINITY
            };
        }
        side.minimise(&self.weights, &mut self.incoming);
        for ((belief, &incoming), &label) in self.belief.iter_mut().zip(&self.incoming).zip(side.mine) {
            *belief += incoming;
            if incoming.abs() <= MAX_MESSAGE {
                messages[side.my_messages + label as usize] = incoming;
            }
        }
    }
}
