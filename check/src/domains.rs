//! The variables, and the values that a case leaves them.

use std::ops::Range;

use crate::Result;

const MOST_VALUES: usize = 1 << 23;

/// In rising order.
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut list = Vec::from_iter(items);
    list.sort_unstable();
    list.dedup();
    list
}

/// A *value* is a number among those of all variables, and a *label* one among those of its own.
#[derive(Clone, Default)]
pub struct Domains {
    starts: Vec<usize>,
    owners: Vec<u32>,
    is_live: Vec<bool>,
    counts: Vec<u32>,
    /// The values that have gone, in order, and the number of variables that have none left.
    pub trail: Vec<usize>,
    emptied: usize,
}

impl Domains {
    pub fn new(sizes: impl IntoIterator<Item = usize>) -> Result<Self> {
        let (mut starts, mut owners, mut counts) = (vec![0], Vec::new(), Vec::new());
        for size in sizes {
            ensure!(size > 0, "a variable has no value");
            ensure!(size <= MOST_VALUES - owners.len(), "the model passes the limit of {MOST_VALUES} values");
            owners.resize(owners.len() + size, counts.len() as u32);
            starts.push(owners.len());
            counts.push(size as u32);
        }
        Ok(Self { starts, is_live: vec![true; owners.len()], owners, counts, trail: Vec::new(), emptied: 0 })
    }

    pub fn variables(&self) -> usize {
        self.counts.len()
    }

    pub fn total_values(&self) -> usize {
        self.owners.len()
    }

    pub fn values(&self, variable: usize) -> Range<usize> {
        self.starts[variable]..self.starts[variable + 1]
    }

    pub fn size(&self, variable: usize) -> usize {
        self.values(variable).len()
    }

    pub fn owner(&self, value: usize) -> usize {
        self.owners[value] as usize
    }

    pub fn label(&self, value: usize) -> usize {
        value - self.starts[self.owner(value)]
    }

    /// The same, but 0 for a value of another variable.
    pub fn label_in(&self, variable: usize, value: usize) -> usize {
        if self.owner(value) == variable { self.label(value) } else { 0 }
    }

    /// The variables that have lost values since the trail had this length.
    pub fn shrunk(&self, seen: usize) -> Vec<usize> {
        distinct(self.trail[seen..].iter().map(|&value| self.owner(value)))
    }

    pub fn is_live(&self, value: usize) -> bool {
        self.is_live[value]
    }

    pub fn live_values(&self, variable: usize) -> impl Iterator<Item = usize> + Clone {
        self.values(variable).filter(|&value| self.is_live[value])
    }

    pub fn live_labels(&self, variable: usize) -> impl Iterator<Item = usize> + Clone {
        self.is_live[self.values(variable)].iter().enumerate().filter(|own| *own.1).map(|own| own.0)
    }

    pub fn count(&self, variable: usize) -> usize {
        self.counts[variable] as usize
    }

    pub fn is_free(&self, variable: usize) -> bool {
        self.counts[variable] > 1
    }

    /// Whether the case has no assignment.
    pub fn is_empty(&self) -> bool {
        self.emptied > 0
    }

    pub fn remove(&mut self, value: usize) {
        if std::mem::take(&mut self.is_live[value]) {
            let count = &mut self.counts[self.owners[value] as usize];
            *count -= 1;
            self.emptied += usize::from(*count == 0);
            self.trail.push(value);
        }
    }

    pub fn keep(&mut self, variable: usize, is_kept: impl Fn(usize) -> bool) {
        self.values(variable).enumerate().filter(|own| !is_kept(own.0)).for_each(|own| self.remove(own.1));
    }

    /// Brings back all but the first `kept` values of the trail.
    pub fn undo(&mut self, kept: usize) {
        for value in self.trail.drain(kept..) {
            let count = &mut self.counts[self.owners[value] as usize];
            self.emptied -= usize::from(*count == 0);
            *count += 1;
            self.is_live[value] = true;
        }
    }
}
