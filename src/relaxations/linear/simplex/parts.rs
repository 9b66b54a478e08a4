//! The rows of a program, in parts that share no block. Each part needs a basis only until it is optimal.

use super::choices::Choices;
use crate::base::{Grow, Result, Sets};

#[derive(Debug, Default)]
pub(super) struct Parts {
    sets: Sets,
    counts: Vec<u32>,
    /// For each row: the number of rows in its part, a block of that, and the row. Small parts come first, since a large
    /// one may never be done.
    rows: Vec<[u32; 3]>,
    /// The present part's.
    start: usize,
    end: usize,
}

impl Parts {
    pub fn find(&mut self, program: &Choices) -> Result<()> {
        let blocks =
            |row: usize| program.rows.get(row).iter().map(|term| program.blocks[term.0 as usize] as usize);
        self.sets.reset(program.block_count()).and(self.counts.refill(program.block_count(), 0))?;
        (0..program.spans.len()).for_each(|row| self.sets.join_all(blocks(row)));
        self.rows.clear();
        self.rows.make_room(program.spans.len())?;
        for row in 0..program.spans.len() {
            let Some(root) = blocks(row).next().map(|block| self.sets.root(block)) else { continue };
            self.counts[root] += 1;
            self.rows.push([0, root as u32, row as u32]);
        }
        self.rows.iter_mut().for_each(|own| own[0] = self.counts[own[1] as usize]);
        self.rows.sort_unstable();
        Ok(())
    }

    /// Goes back to before the first.
    pub fn rewind(&mut self) {
        (self.start, self.end) = (0, 0);
    }

    /// False if the present one is the last.
    pub fn advance(&mut self) -> bool {
        let count = self.rows.get(self.end).map(|first| first[0] as usize);
        count.map(|count| (self.start, self.end) = (self.end, self.end + count)).is_some()
    }

    pub fn present(&self) -> impl ExactSizeIterator<Item = usize> {
        self.rows[self.start..self.end].iter().map(|own| own[2] as usize)
    }
}
