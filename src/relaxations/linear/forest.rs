//! Weights for the values, from the spanning forest of the surest links. A symmetric model has no others.

use std::collections::BinaryHeap;

use super::clusters::Clusters;
use super::program::{Form, Program};
use crate::base::{Grow, Result, Watch, exhausted};
use crate::model::Model;
use crate::node::Node;
use crate::relaxations::Hints;
use crate::state::Ledger;

/// Even a guess leans this far to one side, so that a rounding follows the forest.
const LEAST_LEANING: f64 = 1e-3;
/// A variable that the program has decided, and a link that it has, still count this much in a score.
const BASE_DOUBT: f64 = 0.02;

/// What each doubling of its reduced cost adds to the sureness of a column, so that strong links win among sure ones.
const DOUBLING_SURENESS: f64 = 1e-3;

#[derive(Debug, Default)]
pub(super) struct Forest {
    /// For each of the node's values. Down the forest, a variable is only as sure as the least sure link above it.
    pub weights: Vec<f64>,
    /// For each variable, how sure the best link to it is so far, or infinite once it is in the forest.
    sureness: Vec<f32>,
    queue: BinaryHeap<(u32, u32)>,
    clusters: Clusters,
}

impl Forest {
    /// Prim's method.
    pub fn grow(
        &mut self,
        (model, node): (&Model, &Node),
        program: &Program,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        /// For each variable and each link.
        const WORK: usize = 60;
        self.weights.clear();
        self.weights.make_room(node.labels.len())?;
        self.weights.extend((0..node.labels.len()).map(|value| program.weight(value)));
        self.sureness.refill(node.len(), -1.0)?;
        self.queue.clear();
        let most = node.len() + node.links.len() + 1;
        self.queue.try_reserve(most).map_err(|_| exhausted(size_of::<u64>() * most))?;
        for (variable, values) in
            node.blocks().enumerate().filter(|block| block.1.len() == 2 && program.anchors[block.0])
        {
            let leaning = self.weights[values.start + 1] - 0.5;
            self.offer(node, variable, sureness(program, values.start + 1), leaning);
        }
        for root in (0..node.len()).filter(|&root| node.values(root).len() == 2) {
            if self.queue.is_empty() {
                self.offer(node, root, 0.5, 0.5);
            }
            while let Some((_, variable)) = self.queue.pop() {
                watch.set_up(WORK)?;
                if std::mem::replace(&mut self.sureness[variable as usize], f32::INFINITY).is_finite() {
                    self.reach_from(node, program, variable as usize);
                }
            }
        }
        watch.spend(WORK * (node.len() + node.links.len()));
        if program.has(Form::Same) {
            self.clusters.favour((model, node), program, &mut self.weights, watch)
        } else {
            Ok(())
        }
    }

    fn reach_from(&mut self, node: &Node, program: &Program, variable: usize) {
        let leaning = self.weights[node.values(variable).start + 1] - 0.5;
        for other in node.ends(variable).iter().map(|end| end.other as usize) {
            if self.sureness[other].is_finite()
                && let Some((Form::Differ, column)) =
                    node.link(variable, other).map(|link| program.forms[link])
            {
                let agreement = 0.5 - program.lp.value(column);
                self.offer(
                    node,
                    other,
                    sureness(program, column),
                    leaning.abs().min(agreement.abs()).copysign(leaning * agreement.signum()),
                );
            }
        }
    }

    fn offer(&mut self, node: &Node, variable: usize, sureness: f64, leaning: f64) {
        if sureness as f32 > self.sureness[variable] {
            let leaning = leaning.abs().max(LEAST_LEANING).copysign(leaning);
            self.weights[node.values(variable)].copy_from_slice(&[0.5 - leaning, 0.5 + leaning]);
            self.sureness[variable] = sureness as f32;
            self.queue.push(((sureness as f32).to_bits(), variable as u32));
        }
    }

    /// A variable scores by its own doubt, times the strength of its links that are in doubt too.
    pub fn write_hints(&self, hints: &mut Hints, ledger: &Ledger, program: &Program) {
        let (model, node) = (ledger.model(), ledger.node());
        let doubt = |variable: u32| {
            (1.0 - self.weights[node.values(variable as usize)].iter().copied().fold(0.0, f64::max))
                .clamp(0.0, 0.5)
        };
        hints.reset(model, node);
        for (variable, values) in node.blocks().enumerate() {
            node.model_values(model, variable)
                .zip(values)
                .for_each(|(name, value)| hints.weights[name] = self.weights[value] as f32);
        }
        for ((link, &(form, column)), strength) in
            node.links.iter().zip(&program.forms).zip(&program.strengths)
        {
            let open = match form {
                Form::Entries => doubt(link.first).min(doubt(link.second)),
                _ => 0.5 - (0.5 - program.lp.value(column)).abs(),
            };
            for end in [link.first, link.second] {
                let score = (doubt(end) + BASE_DOUBT)
                    * (open + BASE_DOUBT)
                    * strength.min(f32::MAX.sqrt().into()).max(BASE_DOUBT);
                hints.scores[node.variables[end as usize] as usize] += score as f32;
            }
        }
    }
}

fn sureness(program: &Program, column: usize) -> f64 {
    let doublings = ((program.lp.reduced_cost(column).abs() + 1.0) as u64).max(1).ilog2();
    (program.lp.value(column) - 0.5).abs() + DOUBLING_SURENESS * f64::from(doublings)
}
