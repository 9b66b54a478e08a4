//! The open nodes and the best assignment, which all workers share.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::saved::Saved;
use crate::base::{Cause, Claim, Cost, Error, Result, copied, exhausted};
use crate::bounder::Bounder;
use crate::schedule::SprintPlan;
use crate::state::{Cover, Ledger, Parked};

/// The open nodes may take one part in this many of the memory limit, and those of the dives as much again.
const OPEN_PARTS: usize = 4;

/// A node that is still to be searched.
#[derive(Debug)]
pub(super) struct Open {
    pub case: Parked,
    pub depth: usize,
    /// The nodes that one sprint hands back share theirs. Past the memory limit there is none.
    pub warm: Option<Arc<Saved>>,
    /// Its share of that.
    pub warm_bytes: usize,
}

/// The greatest is the one with the least bound, and of those the shallowest.
impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        let by_bound = other.case.bound().partial_cmp(&self.case.bound());
        by_bound.unwrap_or(Ordering::Equal).then(other.depth.cmp(&self.depth))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}

#[derive(Debug)]
pub(super) struct Frontier {
    pub cover: Cover,
    heap: BinaryHeap<Open>,
    /// Of the heap's warm starts, which have claims of their own, and the most that the open nodes may take.
    warm_bytes: usize,
    most_bytes: usize,
    /// For the heap and the cover.
    claim: Claim,
    /// The workers in all, and those that hold nodes.
    workers: usize,
    pub busy: usize,
    /// A node with this bound is closed. Until there is an assignment it is the cover's ceiling, since runs with a
    /// cutoff are short.
    pub cutoff: Cost,
    /// The best total, its assignment, and whether the calling thread has yet to pass that on.
    pub cost: Cost,
    pub best: Option<Arc<Vec<usize>>>,
    pub is_best_new: bool,
    /// Counts, and what proved the root's bound until the calling thread has passed that on.
    pub nodes: u64,
    pub most_nodes: u64,
    pub work: u64,
    pub prover: Cause,
    pub stopped: bool,
    pub error: Option<Error>,
}

impl Frontier {
    /// With one open node: all of `root`. The memory is that of `lead`.
    pub fn new(root: &Ledger, workers: usize, most_nodes: u64, lead: &Bounder) -> Result<Self> {
        let (cover, case) = Cover::new(root)?;
        let mut frontier = Self {
            cutoff: root.cutoff().min(cover.ceiling()),
            cover,
            heap: BinaryHeap::new(),
            warm_bytes: 0,
            most_bytes: lead.options().memory_limit / OPEN_PARTS,
            claim: lead.account().optional(),
            workers,
            busy: 0,
            cost: root.cost(),
            best: root.best().map(copied).transpose()?.map(Arc::new),
            is_best_new: false,
            nodes: 0,
            most_nodes,
            work: 0,
            prover: Cause::Branching,
            stopped: false,
            error: None,
        };
        frontier.add(&mut vec![Open { case, depth: 0, warm: None, warm_bytes: 0 }])?;
        Ok(frontier)
    }

    pub fn len(&self) -> usize {
        self.heap.len()
    }

    /// Whether it may take more nodes. It leaves as much of the account as it takes, for the dives and the engines.
    pub fn has_room(&mut self) -> bool {
        // Both lists may be about to double.
        let own = 2 * (self.heap.len() * size_of::<Open>() + self.cover.bytes());
        self.claim.cover(own)
            && own + self.warm_bytes < self.most_bytes.min(self.claim.room().saturating_sub(own))
    }

    /// What the warm starts of one worker's dive may take.
    pub fn dive_bytes(&self) -> usize {
        self.most_bytes / self.workers
    }

    /// Takes all of `nodes`, or none.
    pub fn add(&mut self, nodes: &mut Vec<Open>) -> Result<()> {
        self.heap.try_reserve(nodes.len()).map_err(|_| exhausted(size_of_val(&**nodes)))?;
        self.warm_bytes += nodes.iter().map(|open| open.warm_bytes).sum::<usize>();
        self.heap.extend(nodes.drain(..));
        Ok(())
    }

    /// Hands the most promising node to a worker, which is then busy.
    pub fn take(&mut self) -> Option<Open> {
        if self.heap.peek().is_some_and(|open| open.case.bound() >= self.cutoff) {
            self.heap.drain().for_each(|open| self.cover.close(open.case));
            self.warm_bytes = 0;
        }
        let open = self.heap.pop()?;
        (self.warm_bytes, self.busy) = (self.warm_bytes - open.warm_bytes, self.busy + 1);
        Some(open)
    }

    pub fn is_exhausted(&self) -> bool {
        self.heap.is_empty() && self.busy == 0
    }

    /// Whether the limit on nodes leaves each worker one more stretch of a sprint.
    pub fn has_nodes_for_sprints(&self) -> bool {
        self.most_nodes.saturating_sub(self.nodes) > 2 * SprintPlan::STRETCH_NODES * self.workers as u64
    }

    /// Whether some worker has nothing to do.
    pub fn is_starved(&self) -> bool {
        self.heap.is_empty() && self.busy < self.workers
    }
}
