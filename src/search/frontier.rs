//! The open nodes and the best assignment, which all workers share.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::base::{Cost, Error, Grow, Result, exhausted};
use crate::bounder::Snapshot;

/// A node that is still to be searched.
#[derive(Debug, Default)]
pub(super) struct Open {
    pub bound: Cost,
    pub depth: usize,
    pub domains: Vec<bool>,
    pub snapshot: Snapshot,
    /// Whether `snapshot` is this node's; past the memory limit it is not.
    pub warm: bool,
}

impl Open {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.domains.len() + self.snapshot.byte_len()
    }
}

/// The greatest is the one with the least bound, and of those the shallowest.
impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.partial_cmp(&self.bound).unwrap_or(Ordering::Equal).then(other.depth.cmp(&self.depth))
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

#[derive(Debug, Default)]
pub(super) struct Frontier {
    heap: BinaryHeap<Open>,
    pub bytes: usize,
    /// For each worker, a bound on the nodes that it holds, if it holds any.
    pub held: Vec<Option<Cost>>,
    /// Every node that was closed has at least this bound.
    pub cutoff: Cost,
    pub cost: Cost,
    /// Better assignments that the calling thread has yet to pass on, the best last.
    pub found: Vec<(Cost, Vec<usize>)>,
    pub nodes: u64,
    pub most_nodes: u64,
    pub stopped: bool,
    pub error: Option<Error>,
}

impl Frontier {
    pub fn len(&self) -> usize {
        self.heap.len()
    }

    /// Takes all of `nodes`, or none.
    pub fn add(&mut self, nodes: &mut Vec<Open>) -> Result<()> {
        self.heap.try_reserve(nodes.len()).map_err(|_| exhausted(size_of_val(&**nodes)))?;
        self.bytes += nodes.iter().map(Open::bytes).sum::<usize>();
        self.heap.extend(nodes.drain(..));
        Ok(())
    }

    /// Hands the most promising node to a worker.
    pub fn take(&mut self, worker: usize) -> Option<Open> {
        if self.heap.peek().is_some_and(|open| open.bound >= self.cutoff) {
            self.heap.clear();
            self.bytes = 0;
        }
        let open = self.heap.pop();
        self.bytes -= open.as_ref().map_or(0, Open::bytes);
        self.held[worker] = open.as_ref().map(|open| open.bound);
        open
    }

    pub fn is_exhausted(&self) -> bool {
        self.heap.is_empty() && self.held.iter().all(Option::is_none)
    }

    /// Whether some worker has nothing to do.
    pub fn is_starved(&self) -> bool {
        self.heap.is_empty() && self.held.contains(&None)
    }

    /// The bound of the whole search.
    pub fn bound(&self) -> Cost {
        self.held
            .iter()
            .flatten()
            .copied()
            .chain(self.heap.peek().map(|open| open.bound))
            .fold(self.cutoff, Cost::min)
    }

    pub fn offer(&mut self, cost: Cost, assignment: &[usize], cutoff: Cost) -> Result<()> {
        if cost < self.cost {
            self.found.make_room(1)?;
            self.found.push((cost, crate::base::copied(assignment)?));
            (self.cost, self.cutoff) = (cost, self.cutoff.min(cutoff));
        }
        Ok(())
    }
}
