//! The open nodes and the best assignment, which all workers share.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::base::{Claim, Cost, Error, Grow, Result, copied, exhausted};
use crate::relaxations::Call;
use crate::state::{Cover, Gap, Ledger, Parked};
use crate::subsolvers::{Outline, Saved, Spot};

/// An idle worker wakes this often, so that the host is still heard.
const NAP: Duration = Duration::from_millis(1);
/// The open nodes may take one part in this many of the memory limit, and those of the dives as much again.
const OPEN_PARTS: usize = 4;

/// A node that is still to be searched.
#[derive(Debug)]
pub(super) struct Open {
    pub case: Parked,
    pub depth: usize,
    /// The nodes that one depth-first search hands back share theirs. Past the memory limit there is none.
    pub warm: Option<Arc<Saved>>,
    /// Its share of that.
    pub warm_bytes: usize,
    /// Its place in the outline, if it has one.
    pub place: Option<usize>,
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

/// By how much an assignment must beat the best one to be worth finding.
#[derive(Clone, Copy, Debug)]
pub(super) enum Tolerance {
    Relative(Gap),
    Absolute(f64),
}

#[derive(Debug)]
pub(super) struct Frontier {
    pub cover: Cover,
    /// It is kept only for a host that prices, and only while it fits.
    pub outline: Option<Outline>,
    heap: BinaryHeap<Open>,
    /// Of the heap's warm starts, which have claims of their own, and the most that the open nodes may take.
    warm_bytes: usize,
    most_bytes: usize,
    /// For the heap and the cover.
    claim: Claim,
    /// The workers in all, those that hold nodes, and those that are running beside the calling thread.
    pub workers: usize,
    pub busy: usize,
    helping: usize,
    /// A node with this bound is closed. Until there is an assignment it is the cover's ceiling, since runs with a
    /// cutoff are short.
    pub cutoff: Cost,
    tolerance: Tolerance,
    pub best: Option<(Cost, Arc<Vec<usize>>)>,
    /// What the calling thread has yet to pass on, and what is left until the workers pause.
    pub nodes: u64,
    pub work: u64,
    pub nodes_left: u64,
    pub work_left: u64,
    pub stopped: bool,
    pub error: Option<Error>,
}

impl Frontier {
    /// Its open nodes are the leaves of the `outline`, or else all of `root`.
    pub fn new(
        root: &Ledger,
        outline: Option<Outline>,
        workers: usize,
        tolerance: Tolerance,
        call: &Call<'_>,
    ) -> Result<Self> {
        let (cover, case) = Cover::new(root)?;
        let mut frontier = Self {
            cutoff: root.cutoff().min(cover.ceiling()),
            cover,
            outline,
            heap: BinaryHeap::new(),
            warm_bytes: 0,
            most_bytes: call.options.memory_limit / OPEN_PARTS,
            claim: call.shared.claims.account.optional(),
            workers,
            busy: 0,
            helping: 0,
            tolerance,
            best: None,
            nodes: 0,
            work: 0,
            nodes_left: 0,
            work_left: 0,
            stopped: false,
            error: None,
        };
        frontier.split_as_outlined(case, root).map(|()| frontier)
    }

    fn split_as_outlined(&mut self, case: Parked, root: &Ledger) -> Result<()> {
        let (mut waiting, mut leaves) = (vec![(case, 0, 0)], Vec::new());
        while let Some((case, depth, place)) = waiting.pop() {
            let spot = self.outline.as_mut().map(|outline| &mut outline.spots[place]);
            let (place, warm) = match spot {
                Some(Spot::Split { variable, labels, first })
                    if labels.end <= root.model().shape.size(*variable) =>
                {
                    let mut case = self.cover.resume(case)?;
                    // The host may have taken the labels out since.
                    if !case.domains()[root.model().shape.values(*variable)][labels.clone()].contains(&true) {
                        waiting.try_push((self.cover.park(case), depth, *first + 1))?;
                        continue;
                    }
                    let rest = self.cover.split(&mut case, root, (*variable, labels.clone()))?;
                    waiting.make_room(2)?;
                    waiting.extend(rest.map(|rest| (rest, depth + 1, *first + 1)));
                    waiting.push((self.cover.park(case), depth + 1, *first));
                    continue;
                }
                Some(Spot::Leaf(warm)) => (Some(place), warm.take()),
                _ => (None, None),
            };
            leaves.try_push(Open { case, depth, warm, warm_bytes: 0, place })?;
        }
        self.add(&mut leaves)
    }

    /// Takes a ledger's assignment if that is better, and lowers the cutoff for it.
    pub fn adopt(&mut self, ledger: &Ledger) -> Result<()> {
        let cost = ledger.cost();
        if let Some(assignment) =
            ledger.best().filter(|_| self.best.as_ref().is_none_or(|best| cost < best.0))
        {
            self.best = Some((cost, Arc::new(copied(assignment)?)));
            self.cutoff = self.cutoff.min(match self.tolerance {
                Tolerance::Relative(gap) => gap.enough(cost),
                Tolerance::Absolute(slack) => cost.plus((-slack).into()),
            });
        }
        Ok(())
    }

    pub fn count(&mut self, nodes: u64, work: u64) {
        (self.nodes, self.nodes_left) = (self.nodes + nodes, self.nodes_left.saturating_sub(nodes));
        (self.work, self.work_left) = (self.work + work, self.work_left.saturating_sub(work));
    }

    /// Stops the search if it `is_over`, or for an error. True if it has stopped.
    pub fn stop_if(&mut self, is_over: bool, result: Result<()>) -> bool {
        self.stopped |= is_over || result.is_err();
        self.error = self.error.take().or(result.err());
        self.stopped
    }

    pub fn is_paused(&self) -> bool {
        self.stopped || self.nodes_left == 0 || self.work_left == 0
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

    /// Whether some worker has nothing to do.
    pub fn is_starved(&self) -> bool {
        self.heap.is_empty() && self.busy < self.workers
    }
}

/// The frontier behind its lock.
pub(super) struct Shared {
    frontier: Mutex<Frontier>,
    changed: Condvar,
}

impl Shared {
    pub fn new(frontier: Frontier) -> Self {
        Self { frontier: Mutex::new(frontier), changed: Condvar::new() }
    }

    /// A worker that panics leaves the frontier whole, and its panic reaches the caller.
    pub fn lock(&self) -> MutexGuard<'_, Frontier> {
        self.frontier.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn wake(&self) {
        self.changed.notify_all();
    }

    /// Waits for another worker.
    pub fn wait(&self, frontier: MutexGuard<'_, Frontier>) {
        drop(self.changed.wait_timeout(frontier, NAP));
    }

    /// Ends the calling thread's work with this `result`. It polls until the others have finished their nodes.
    pub fn pause(&self, result: Result<()>, poll: &mut dyn FnMut() -> bool) {
        let mut frontier = self.lock();
        frontier.stop_if(false, result);
        frontier.work_left = 0;
        while frontier.helping > 0 {
            self.wake();
            self.wait(frontier);
            poll();
            frontier = self.lock();
        }
        drop(frontier);
        poll();
    }

    /// Counts a thread as this many `helpers` until the result is dropped.
    pub fn begin_shift(&self, helpers: usize) -> Shift<'_> {
        self.lock().helping += helpers;
        Shift(self, helpers)
    }
}

/// Stops the other workers if its own thread leaves by a panic.
pub(super) struct Shift<'a>(&'a Shared, usize);

impl Drop for Shift<'_> {
    fn drop(&mut self) {
        let mut frontier = self.0.lock();
        frontier.helping -= self.1;
        frontier.stopped |= std::thread::panicking();
        if frontier.workers > 1 {
            self.0.wake();
        }
    }
}
