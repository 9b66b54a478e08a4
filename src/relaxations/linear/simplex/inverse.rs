//! The inverse of a basis, held whole. It has a line for each basic column, with an entry for each tight row.

use crate::base::{Grow, Result};

/// A smaller entry is what rounding has left of a 0. Dropping it keeps the updates of a sparse inverse cheap.
const NEGLIGIBLE: f64 = 1e-13;
const LEAST_STRIDE: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Inverse {
    entries: Vec<f64>,
    stride: usize,
    pub order: usize,
    /// The entries that have been read or written since this was last taken.
    pub visits: usize,
}

impl Inverse {
    /// The memory that one more line takes it to.
    pub fn next_bytes(&self) -> usize {
        size_of::<f64>() * self.next_stride().pow(2)
    }

    fn next_stride(&self) -> usize {
        if self.order < self.stride { self.stride } else { LEAST_STRIDE.max(2 * self.stride) }
    }

    #[inline(always)]
    pub fn line(&self, index: usize) -> &[f64] {
        &self.entries[index * self.stride..][..self.order]
    }

    /// Adds a row with a slack of its own. `line` is the slack's, less the 1 at its end.
    pub fn border(&mut self, line: &[f64]) -> Result<()> {
        let (order, stride) = (self.order, self.next_stride());
        if stride > self.stride {
            self.entries.try_resize(stride * stride, 0.0)?;
            for index in (1..order).rev() {
                self.entries.copy_within(index * self.stride..index * self.stride + order, index * stride);
            }
        }
        (0..order).for_each(|index| self.entries[index * stride + order] = 0.0);
        self.entries[order * stride..][..order].copy_from_slice(line);
        self.entries[order * stride + order] = 1.0;
        (self.order, self.stride) = (order + 1, stride);
        Ok(())
    }

    /// Drops a line and a row. The last of each take their places.
    pub fn remove(&mut self, line: usize, row: usize) {
        let (last, stride) = (self.order - 1, self.stride);
        self.entries.copy_within(last * stride..last * stride + self.order, line * stride);
        (0..last).for_each(|index| self.entries[index * stride + row] = self.entries[index * stride + last]);
        self.order = last;
    }

    /// Writes its product with a sparse column.
    pub fn solve(&mut self, column: &[(u32, f64)], out: &mut [f64]) {
        for (index, out) in out[..self.order].iter_mut().enumerate() {
            let line = self.line(index);
            *out = column.iter().map(|&(row, entry)| line[row as usize] * entry).sum();
        }
        self.visits += 4 * self.order * (1 + column.len());
    }

    /// Subtracts a multiple of a line from `out`.
    #[inline]
    pub fn subtract_line(&mut self, index: usize, factor: f64, out: &mut [f64]) {
        if factor.abs() > NEGLIGIBLE {
            out.iter_mut().zip(self.line(index)).for_each(|(out, entry)| *out -= factor * entry);
            self.visits += self.order;
        }
    }

    pub fn set_line(&mut self, index: usize, line: &[f64]) {
        self.entries[index * self.stride..][..self.order].copy_from_slice(&line[..self.order]);
    }

    /// Gives a line to the column whose [solution](Inverse::solve) this is. `scratch` has room for a line.
    pub fn pivot(&mut self, index: usize, solution: &[f64], scratch: &mut [f64]) {
        let (pivot, scratch) = (solution[index], &mut scratch[..self.order]);
        for (out, entry) in scratch.iter_mut().zip(self.line(index)) {
            *out = if entry.abs() > NEGLIGIBLE { entry / pivot } else { 0.0 };
        }
        for (line, &factor) in self.entries.chunks_mut(self.stride).zip(&solution[..self.order]) {
            if factor.abs() > NEGLIGIBLE {
                line.iter_mut().zip(&*scratch).for_each(|(entry, own)| *entry -= factor * own);
                self.visits += self.order;
            }
        }
        self.set_line(index, scratch);
    }
}
