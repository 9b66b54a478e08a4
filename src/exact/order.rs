//! An order in which to eliminate the variables, and the table that each leaves behind.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::network::Network;
use crate::base::{Grow, Result, Watch, exhausted};

/// The work of one visit to a tuple of a bucket, with the tables that it reads.
const TUPLE_WORK: f64 = 8.0;
/// A variable with more neighbours is a hub.
const HUB: usize = 256;
const NOT_YET: u32 = u32::MAX;
/// The key of a variable whose table would be too large.
const TOO_LARGE: u64 = u64::MAX;

/// Eliminating a variable joins its neighbours. It greedily takes the one that adds the fewest entries between them.
#[derive(Debug, Default)]
pub(crate) struct Order {
    pub variables: Vec<u32>,
    /// For each variable, its place in that list.
    pub(super) turns: Vec<u32>,
    /// For each variable, its neighbours at its turn, in the order of their own turns.
    pub(super) scopes: Vec<Vec<u32>>,
    /// Of one pass through the buckets.
    pub work: u64,
    keys: Vec<u64>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    /// A variable is in the set being built if it has the latest mark.
    marks: Vec<u64>,
    mark: u64,
}

impl Order {
    /// False if it finds none within `most_work` and `most_entries`, or `watch` stops. The search counts as work too.
    pub fn find(
        &mut self,
        network: &Network,
        (most_work, most_entries): (u64, usize),
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let largest = (most_work as f64 / TUPLE_WORK).min(most_entries as f64);
        let sizes = network.factors.iter().map(|factor| factor.entries() as f64);
        let mut entries: f64 = sizes.sum();
        if entries > largest {
            return Ok(false);
        }
        self.load(network, watch)?;
        for variable in 0..network.len() {
            if watch.spend(self.rank(network, variable, largest)?) {
                return Ok(false);
            }
        }
        let (mut work, end) = (TUPLE_WORK * entries, watch.work().saturating_add(most_work));
        while let Some(Reverse((key, variable))) = self.queue.pop() {
            let variable = variable as usize;
            if self.turns[variable] != NOT_YET || self.keys[variable] != key {
                continue;
            }
            let size = self.table_size(network, variable, largest);
            // Forbidden pairs cut the visits short.
            let arcs = network.arcs(variable).iter().filter(|arc| self.turns[arc.other as usize] == NOT_YET);
            let density: f64 = arcs.map(|arc| f64::from(arc.density)).product();
            let visits =
                network.size(variable) as f64 * (size * density).max(self.scopes[variable].len() as f64);
            (work, entries) = (work + TUPLE_WORK * visits + size, entries + size);
            let fits = work <= most_work as f64 && entries <= most_entries as f64 && watch.work() <= end;
            if !fits || !self.take(network, variable, largest, watch)? {
                return Ok(false);
            }
        }
        for scope in &mut self.scopes[..network.len()] {
            scope.sort_unstable_by_key(|&other| self.turns[other as usize]);
        }
        self.work = work as u64;
        Ok(self.variables.len() == network.len())
    }

    fn load(&mut self, network: &Network, watch: &mut Watch<'_>) -> Result<()> {
        self.marks.try_resize(network.len(), 0)?;
        self.scopes.try_resize(self.scopes.len().max(network.len()), Vec::new())?;
        for (variable, scope) in self.scopes[..network.len()].iter_mut().enumerate() {
            scope.clear();
            self.mark += 1;
            self.marks[variable] = self.mark;
            for other in network.neighbours(variable, |_| true) {
                if std::mem::replace(&mut self.marks[other], self.mark) != self.mark {
                    scope.try_push(other as u32)?;
                }
            }
            watch.set_up(4 * scope.len())?;
        }
        self.variables.clear();
        self.queue.clear();
        self.turns.refill(network.len(), NOT_YET)?;
        self.keys.refill(network.len(), TOO_LARGE)
    }

    /// Infinite past `largest`.
    fn table_size(&self, network: &Network, variable: usize, largest: f64) -> f64 {
        let times = |size: f64, &other: &u32| {
            Some(size * network.size(other as usize) as f64).filter(|&size| size <= largest)
        };
        self.scopes[variable].iter().try_fold(1.0, times).unwrap_or(f64::INFINITY)
    }

    /// Queues a variable by the entries that it would add. Returns the work.
    fn rank(&mut self, network: &Network, variable: usize, largest: f64) -> Result<usize> {
        let mut work = 20;
        self.keys[variable] = TOO_LARGE;
        if self.table_size(network, variable, largest).is_finite() {
            let (scope, size) = (&self.scopes[variable], |&other: &u32| network.size(other as usize) as u64);
            self.mark += 1;
            scope.iter().for_each(|&other| self.marks[other as usize] = self.mark);
            let (values, mut added) = (scope.iter().map(size).sum::<u64>(), 0);
            for one in scope {
                // A hub's list is too long to read for each of its neighbours, so it counts as joined to none.
                let list =
                    Some(&self.scopes[*one as usize][..]).filter(|list| list.len() <= HUB).unwrap_or(&[]);
                let joined = list.iter().filter(|&&other| self.marks[other as usize] == self.mark);
                added += size(one) * (values - size(one) - joined.map(size).sum::<u64>());
                work += 2 * list.len();
            }
            self.keys[variable] = added;
            self.queue.try_reserve(1).map_err(|_| exhausted(size_of::<u128>() * self.queue.len()))?;
            self.queue.push(Reverse((added, variable as u32)));
        }
        Ok(work)
    }

    /// Gives a variable the next turn, and joins its neighbours. False if `watch` stops.
    fn take(
        &mut self,
        network: &Network,
        variable: usize,
        largest: f64,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.turns[variable] = self.variables.len() as u32;
        self.variables.try_push(variable as u32)?;
        let (scope, mut work) = (std::mem::take(&mut self.scopes[variable]), 0);
        for &one in &scope {
            let list = &mut self.scopes[one as usize];
            self.mark += 1;
            list.retain(|&other| other as usize != variable);
            list.iter().chain([&one]).for_each(|&other| self.marks[other as usize] = self.mark);
            list.make_room(scope.len())?;
            list.extend(scope.iter().filter(|&&other| self.marks[other as usize] != self.mark));
            work += 2 * list.len();
        }
        for &one in &scope {
            work += self.rank(network, one as usize, largest)?;
        }
        self.scopes[variable] = scope;
        Ok(!watch.spend(work))
    }
}
