//! Elimination as the contraction of a tensor network under sum and minimum. It reaches far wider networks than buckets do.
//!
//! Each label is written in bits, and each table is a tensor on those. Two tensors are contracted at a time, along a tree
//! that annealing improves for as long as that is worth it. Where the tensors would not fit in memory, some bits are
//! *sliced*: the tree is contracted once for each way to set them.

mod cells;
mod leaves;
mod pair;
mod pass;
mod plan;
mod slices;
mod tree;

use self::leaves::Leaves;
use self::plan::Plan;
use self::slices::Slices;
use self::tree::Tree;
use super::backtrack::Event;
use super::method::Method;
use super::network::{Network, Units};
use crate::base::{Random, Result, Watch};
use crate::model::Model;
use crate::node::Node;

/// A move of the plan reads sets of all the bits, and a sweep over all the tables must stay short.
const MOST_BITS: usize = 4096;
const MOST_TABLES: usize = 1 << 14;
/// A factor is written out in full, which a search of its diagram beats past this many bits.
const MOST_FACTOR_BITS: usize = 16;

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "there is one at a time, and a box could abort")]
enum Stage {
    Planning(Plan),
    Contracting(Slices),
    Done,
}

#[derive(Debug)]
pub(crate) struct Contraction {
    leaves: Leaves,
    stage: Stage,
    top: Units,
    labels: Vec<u32>,
    random: Random,
}

impl Contraction {
    /// An order for bucket elimination, from a tree that is annealed for `work`. `None` if it passes the most `tuples` or
    /// `cells`, or `watch` stops.
    pub fn order(
        network: &Network,
        (work, most_bytes): (u64, usize),
        (tuples, cells): (f64, f64),
        watch: &mut Watch<'_>,
    ) -> Result<Option<Vec<u32>>> {
        let (leaves, end) = (Leaves::of(network, watch)?, watch.work().saturating_add(work));
        let Some(mut plan) = Plan::new(network, &leaves, most_bytes, watch)? else { return Ok(None) };
        let mut random = Random::new(0);
        while watch.work() < end && !watch.stopped() && !plan.is_hopeless {
            // With room for any tensor, it slices nothing.
            plan.improve((&leaves, usize::MAX), &mut random, watch)?;
        }
        let tree = plan.into_best().map(|pairs| Tree::unrolled(&leaves, pairs, network.len())).transpose()?;
        Ok(tree.filter(|tree| tree.tuples <= tuples && tree.cells <= cells).map(|tree| tree.order))
    }
}

impl Method for Contraction {
    const SET_UP_COPIES: u64 = 20;
    const READS_FACTORS: bool = false;

    fn may_suit(_: &Model, node: &Node, _: f64) -> bool {
        let bits = |variable: usize| leaves::bits_for(node.values(variable).len());
        node.rows.is_empty()
            && node.links.len() + node.factors.len() <= MOST_TABLES
            && (0..node.len()).map(bits).sum::<usize>() <= MOST_BITS
            && node.factors.iter().all(|own| own.variables().map(bits).sum::<usize>() <= MOST_FACTOR_BITS)
    }

    fn new(
        network: &Network,
        mut labels: Vec<u32>,
        most_bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Self>> {
        labels.fill(0);
        let leaves = Leaves::of(network, watch)?;
        let plan = Plan::new(network, &leaves, most_bytes, watch)?;
        Ok(plan.map(|plan| Self {
            leaves,
            stage: Stage::Planning(plan),
            top: network.top,
            labels,
            random: Random::new(0),
        }))
    }

    fn bytes(&self) -> usize {
        self.leaves.bytes()
            + match &self.stage {
                Stage::Planning(_) => Tree::bytes(&self.leaves),
                Stage::Contracting(slices) => slices.bytes(&self.leaves),
                Stage::Done => 0,
            }
    }

    fn bound(&self) -> Units {
        if matches!(self.stage, Stage::Done) { self.top } else { 0 }
    }

    fn needs(&self) -> Option<u64> {
        Some(match &self.stage {
            Stage::Planning(plan) => plan.needs(),
            Stage::Contracting(slices) => slices.work_left(),
            Stage::Done => 0,
        })
    }

    fn lower_top(&mut self, top: Units) {
        self.top = self.top.min(top);
    }

    fn search(&mut self, network: &Network, limits: (u64, usize), watch: &mut Watch<'_>) -> Result<Event> {
        let (end, most_bytes) = (limits.0, limits.1.saturating_sub(self.leaves.bytes()));
        loop {
            match &mut self.stage {
                Stage::Done => return Ok(Event::Exhausted),
                _ if watch.stopped() => return Ok(Event::Interrupted),
                _ if watch.work() >= end => return Ok(Event::Paused),
                Stage::Planning(plan) if plan.is_hopeless => return Ok(Event::Interrupted),
                Stage::Planning(plan) => {
                    plan.improve((&self.leaves, most_bytes), &mut self.random, watch)?;
                    if let Some(tree) = plan.finish() {
                        self.stage = Stage::Contracting(Slices::new(&self.leaves, tree, most_bytes, watch)?);
                        // Its work is sure only now, and may not be worth a start.
                        return Ok(Event::Paused);
                    }
                }
                Stage::Contracting(slices) if slices.is_done() => self.stage = Stage::Done,
                Stage::Contracting(slices) if slices.bytes(&self.leaves) > most_bytes => {
                    return Ok(Event::Interrupted);
                }
                Stage::Contracting(slices) => {
                    let found =
                        slices.advance((network, &self.leaves), (self.top, &mut self.labels), watch)?;
                    if let Some(sum) = found {
                        self.top = sum;
                        return Ok(Event::Found);
                    }
                }
            }
        }
    }

    fn labels(&self) -> &[u32] {
        &self.labels
    }
}
