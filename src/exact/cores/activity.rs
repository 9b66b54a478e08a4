//! The variables in the order of how often recent conflicts have met them. Any order is sound.

use std::ops::Range;

use crate::base::{Grow, Result};

/// Each conflict counts this many times as much as the last.
const GROWTH: f64 = 1.06;
/// Scores are divided by this once a conflict counts as much.
const MOST_SCORE: f64 = 1e100;
const ABSENT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Activity {
    scores: Vec<f64>,
    increment: f64,
    /// A binary heap that holds every variable in focus that has no value, and each variable's place there.
    heap: Vec<u32>,
    places: Vec<u32>,
    /// The block of each variable, the variables of each block, and the blocks that are in focus.
    pub blocks: Vec<u32>,
    pub members: Vec<Vec<u32>>,
    focus: Range<u32>,
}

impl Activity {
    pub fn add(&mut self, block: u32) -> Result<()> {
        self.members.try_resize(self.members.len().max(block as usize + 1), Vec::new())?;
        self.members[block as usize].try_push(self.scores.len() as u32).and(self.blocks.try_push(block))?;
        self.scores.try_push(0.0).and(self.places.try_push(ABSENT))?;
        self.heap.make_room(self.scores.len() - self.heap.len())?;
        self.increment = self.increment.max(1.0);
        self.offer(self.scores.len() - 1);
        Ok(())
    }

    /// From now on it gives out only the variables of these blocks. Returns how many it has listed anew.
    pub fn focus(&mut self, blocks: Range<u32>) -> usize {
        if std::mem::replace(&mut self.focus, blocks.clone()) == blocks {
            return 0;
        }
        self.heap.drain(..).for_each(|variable| self.places[variable as usize] = ABSENT);
        for block in blocks.start as usize..self.members.len().min(blocks.end as usize) {
            (0..self.members[block].len()).for_each(|place| self.offer(self.members[block][place] as usize));
        }
        self.heap.len()
    }

    #[inline]
    pub fn offer(&mut self, variable: usize) {
        if self.places[variable] == ABSENT && self.focus.contains(&self.blocks[variable]) {
            self.heap.push(variable as u32);
            self.lift(variable, self.heap.len() - 1);
        }
    }

    #[inline]
    pub fn bump(&mut self, variable: usize) {
        self.scores[variable] += self.increment;
        if self.places[variable] != ABSENT {
            self.lift(variable, self.places[variable] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment *= GROWTH;
        if self.increment > MOST_SCORE {
            self.scores.iter_mut().chain([&mut self.increment]).for_each(|score| *score /= MOST_SCORE);
        }
    }

    /// Takes out variables until one `is_free`.
    pub fn pop(&mut self, is_free: impl Fn(usize) -> bool) -> Option<usize> {
        loop {
            let (first, last) = (*self.heap.first()? as usize, self.heap.pop()? as usize);
            self.places[first] = ABSENT;
            if first != last {
                self.sink(last);
            }
            if is_free(first) {
                return Some(first);
            }
        }
    }

    #[inline(always)]
    fn put(&mut self, variable: usize, place: usize) {
        (self.heap[place], self.places[variable]) = (variable as u32, place as u32);
    }

    fn lift(&mut self, variable: usize, mut place: usize) {
        while place > 0 && self.scores[self.heap[(place - 1) / 2] as usize] < self.scores[variable] {
            self.put(self.heap[(place - 1) / 2] as usize, place);
            place = (place - 1) / 2;
        }
        self.put(variable, place);
    }

    /// Puts a variable at the top, and lets it sink.
    fn sink(&mut self, variable: usize) {
        let mut place = 0;
        while 2 * place + 1 < self.heap.len() {
            let score = |place: usize| self.heap.get(place).map_or(-1.0, |&own| self.scores[own as usize]);
            let child = 2 * place + 1 + usize::from(score(2 * place + 2) > score(2 * place + 1));
            if score(child) <= self.scores[variable] {
                break;
            }
            self.put(self.heap[child] as usize, place);
            place = child;
        }
        self.put(variable, place);
    }
}
