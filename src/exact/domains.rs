//! Sets that shrink during a search, and grow back in the opposite order at no cost.

use std::ops::Range;

use super::network::Network;
use crate::base::{Grow, Result};

/// The live labels of each variable. They come first in its part of one array, in no order.
#[derive(Debug, Default)]
pub(super) struct Domains {
    /// For each variable, where its part starts, and how many labels are live.
    parts: Vec<(u32, u32)>,
    labels: Vec<u32>,
    /// For each value, its place in its variable's part.
    places: Vec<u32>,
    /// The variable of each removal.
    trail: Vec<u32>,
}

impl Domains {
    pub fn attach(&mut self, network: &Network) -> Result<()> {
        self.parts.clear();
        self.labels.clear();
        for variable in 0..network.len() {
            self.parts.try_push((self.labels.len() as u32, network.size(variable) as u32))?;
            self.labels.make_room(network.size(variable))?;
            self.labels.extend(0..network.size(variable) as u32);
        }
        self.trail.clear();
        self.trail.make_room(self.labels.len())?;
        self.places.assign(&self.labels)
    }

    #[inline(always)]
    pub fn size(&self, variable: usize) -> usize {
        self.parts[variable].1 as usize
    }

    #[inline(always)]
    pub fn live(&self, variable: usize) -> &[u32] {
        &self.labels[self.parts[variable].0 as usize..][..self.size(variable)]
    }

    #[inline(always)]
    pub fn has(&self, variable: usize, label: u32) -> bool {
        let (start, size) = self.parts[variable];
        self.places[(start + label) as usize] < size
    }

    /// Removes the live labels that `keep` rejects. True if there were any.
    #[inline]
    pub fn retain(&mut self, variable: usize, mut keep: impl FnMut(u32) -> bool) -> bool {
        let ((start, size), mut left) = (self.parts[variable], self.parts[variable].1);
        let (labels, places) = (&mut self.labels[start as usize..], &mut self.places[start as usize..]);
        for place in (0..size).rev() {
            let label = labels[place as usize];
            if !keep(label) {
                left -= 1;
                labels.swap(place as usize, left as usize);
                (places[labels[place as usize] as usize], places[label as usize]) = (place, left);
                self.trail.push(variable as u32);
            }
        }
        self.parts[variable].1 = left;
        left < size
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|variable| self.parts[variable as usize].1 += 1);
    }
}

/// The variables that have no value yet. They come first in one array, and the search works on the last of them.
#[derive(Debug, Default)]
pub(super) struct Free {
    variables: Vec<u32>,
    places: Vec<u32>,
    /// No table joins these to the free variables before them.
    pub scope: Range<usize>,
}

impl Free {
    /// None is free.
    pub fn attach(&mut self, count: usize) -> Result<()> {
        self.scope = 0..0;
        self.variables.clear();
        self.variables.make_room(count)?;
        self.variables.extend(0..count as u32);
        self.places.assign(&self.variables)
    }

    #[inline(always)]
    pub fn has(&self, variable: u32) -> bool {
        (self.places[variable as usize] as usize) < self.scope.end
    }

    #[inline(always)]
    pub fn at(&self, place: usize) -> usize {
        self.variables[place] as usize
    }

    #[inline(always)]
    pub fn place(&self, variable: u32) -> usize {
        self.places[variable as usize] as usize
    }

    /// Exchanges a variable with the one at `place`.
    #[inline]
    pub fn put(&mut self, variable: usize, place: usize) {
        let (from, other) = (self.places[variable], self.variables[place]);
        self.variables.swap(from as usize, place);
        (self.places[other as usize], self.places[variable]) = (from, place as u32);
    }
}

/// A stack of distinct variables, factors or rows.
#[derive(Debug, Default)]
pub(super) struct Pending {
    stack: Vec<u32>,
    flags: Vec<bool>,
}

impl Pending {
    pub fn attach(&mut self, count: usize) -> Result<()> {
        self.stack.clear();
        self.stack.make_room(count)?;
        self.flags.refill(count, false)
    }

    #[inline(always)]
    pub fn push(&mut self, variable: usize) {
        self.insert(variable);
    }

    /// The same. True if it is new.
    #[inline(always)]
    pub fn insert(&mut self, variable: usize) -> bool {
        let is_new = !std::mem::replace(&mut self.flags[variable], true);
        if is_new {
            self.stack.push(variable as u32);
        }
        is_new
    }

    pub fn has(&self, member: usize) -> bool {
        self.flags[member]
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        self.stack.pop().map(|variable| variable as usize).inspect(|&variable| self.flags[variable] = false)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}

/// A set of variables that gives up its highest first.
#[derive(Debug, Default)]
pub(super) struct Highest {
    words: Vec<u64>,
    /// The words from here on are 0.
    end: usize,
    len: usize,
}

impl Highest {
    pub fn attach(&mut self, count: usize) -> Result<()> {
        (self.end, self.len) = (0, 0);
        self.words.refill(count.div_ceil(64), 0)
    }

    #[inline(always)]
    pub fn push(&mut self, variable: usize) {
        let (word, bit) = (&mut self.words[variable / 64], 1 << (variable % 64));
        self.len += usize::from(*word & bit == 0);
        *word |= bit;
        self.end = self.end.max(variable / 64 + 1);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        self.len = self.len.checked_sub(1)?;
        let index = self.words[..self.end].iter().rposition(|&word| word != 0)?;
        let bit = self.words[index].ilog2() as usize;
        self.words[index] ^= 1 << bit;
        self.end = if self.len == 0 { 0 } else { index + 1 };
        Some(64 * index + bit)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
