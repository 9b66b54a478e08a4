//! The rows that may imply more, and the work that is left for them.

use std::collections::VecDeque;

use super::Change;
use crate::base::{Result, exhausted, filled};
use crate::formats::program::groups::Groups;
use crate::formats::program::{Constraint, Program};

/// The work is counted in terms. This lets a small file run thousands of rounds, in a fraction of a second.
const BASE_WORK: usize = 1 << 18;
/// Each term adds this much, so that the time stays in proportion to that of reading.
const WORK_PER_TERM: usize = 16;
/// Waking this many rows takes about as long as the arithmetic on one term.
const ROWS_PER_WORK: usize = 32;

pub struct Queue {
    /// The row of each use of a wanted column.
    rows_of: Groups,
    waiting: VecDeque<usize>,
    is_short: Vec<bool>,
    is_waiting: Vec<bool>,
    work_left: usize,
}

impl Queue {
    /// It starts with each row that has a wanted column.
    pub fn new(program: &Program<'_, '_>, is_wanted: impl Fn(usize) -> bool) -> Result<Self> {
        let uses = program.rows.iter().enumerate().flat_map(|(index, row)| {
            let columns = program.terms[row.terms.clone()].iter().flat_map(|term| term.factors).flatten();
            columns.map(move |column| (column as usize, index))
        });
        let uses = uses.filter(|&(column, _)| is_wanted(column));
        let mut queue = Self {
            rows_of: Groups::of(program.columns.len(), uses.clone())?,
            waiting: VecDeque::new(),
            is_short: filled(program.rows.len(), false)?,
            is_waiting: filled(program.rows.len(), false)?,
            work_left: program.terms.len().saturating_mul(WORK_PER_TERM).saturating_add(BASE_WORK),
        };
        for (is_short, row) in queue.is_short.iter_mut().zip(&program.rows) {
            *is_short = row.terms.len() <= WORK_PER_TERM / 2;
        }
        uses.into_iter().try_for_each(|(_, row)| queue.push(row, false))?;
        Ok(queue)
    }

    fn push(&mut self, row: usize, is_decisive: bool) -> Result<()> {
        // A long row would use up the work if it went first for each of its columns.
        let is_urgent = is_decisive && self.is_short[row];
        if !std::mem::replace(&mut self.is_waiting[row], true) || is_urgent {
            self.waiting.try_reserve(1).map_err(|_| exhausted(self.waiting.len() * size_of::<usize>()))?;
            if is_urgent { self.waiting.push_front(row) } else { self.waiting.push_back(row) }
        }
        Ok(())
    }

    /// A decisive change goes first, so that a chain of rows takes one pass in any order. A column has only one.
    pub fn wake(&mut self, column: usize, change: Change) -> Result<()> {
        if matches!(change, Change::Slight) || self.work_left == 0 {
            return Ok(());
        }
        let count = self.rows_of.get(column).len();
        self.work_left = self.work_left.saturating_sub(count / ROWS_PER_WORK);
        (0..count)
            .try_for_each(|at| self.push(self.rows_of.get(column)[at], matches!(change, Change::Decisive)))
    }

    pub fn pop<'p, 'a>(&mut self, program: &'p Program<'_, 'a>) -> Option<&'p Constraint<'a>> {
        while self.work_left > 0 {
            let index = self.waiting.pop_front()?;
            if std::mem::take(&mut self.is_waiting[index]) {
                let row = &program.rows[index];
                self.work_left = self.work_left.saturating_sub(row.terms.len());
                return Some(row);
            }
        }
        None
    }
}
