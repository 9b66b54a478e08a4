//! Where each entry of an upper-triangular factor lives.
//!
//! Rows with the same columns form a panel, which is stored densely. A dense factor is the case in which every
//! panel has all the later columns. The last row and column stand for the constant 1, and every panel has that column.

use std::ops::Range;

use crate::base::{Grow, Result};
use crate::kernel::{Real, TILE};
use crate::node::Node;

/// The most rows in a panel, which is the depth of the products between panels.
const PANEL_ROWS: usize = 96;

#[derive(Clone, Debug)]
pub(super) struct Panel {
    /// Its rows, which are also its first columns.
    pub rows: Range<usize>,
    /// The part of [`Layout::indices`] that lists its columns.
    pub columns: Range<usize>,
    /// Its part of the storage, with room after the last row for a product to read past it.
    pub span: Range<usize>,
    pub stride: usize,
}

impl Panel {
    /// The rows that it has room for.
    pub fn height(&self) -> usize {
        if self.rows.len() > TILE { self.rows.len().next_multiple_of(TILE) } else { self.rows.len() }
    }
}

#[derive(Debug, Default)]
pub(super) struct Layout {
    pub panels: Vec<Panel>,
    pub indices: Vec<u32>,
    /// For each row, its panel.
    pub owners: Vec<u32>,
    /// For each variable, its first row.
    pub firsts: Vec<u32>,
    /// 1 if the first value of each variable is eliminated and has no row, else 0.
    pub dropped: usize,
    /// The most columns in a panel.
    pub widest: usize,
    /// The work of a factorisation.
    pub work: usize,
}

impl Layout {
    /// The number of rows, the constant's included.
    pub fn size(&self) -> usize {
        self.owners.len()
    }

    /// The number of entries to store.
    pub fn len(&self) -> usize {
        self.panels.last().map_or(0, |panel| panel.span.end)
    }

    pub fn bytes(&self) -> usize {
        self.len() * size_of::<f64>() + size_of_val(&*self.indices)
    }

    /// The rows of a variable.
    #[inline(always)]
    pub fn rows(&self, node: &Node, variable: usize) -> Range<usize> {
        let first = self.firsts[variable] as usize;
        first..first + node.values(variable).len() - self.dropped
    }

    /// Starts again with the variables in this order, and returns the number of rows that they take.
    pub fn number(
        &mut self,
        node: &Node,
        dropped: usize,
        order: impl Iterator<Item = usize>,
    ) -> Result<usize> {
        self.panels.clear();
        self.indices.clear();
        self.owners.clear();
        self.firsts.refill(node.len(), 0)?;
        (self.dropped, self.widest, self.work) = (dropped, 0, 0);
        Ok(order.fold(0, |next, variable| {
            self.firsts[variable] = next as u32;
            next + node.values(variable).len() - dropped
        }))
    }

    pub fn make_dense(&mut self, node: &Node, dropped: usize) -> Result<()> {
        let size = self.number(node, dropped, 0..node.len())? + 1;
        self.indices.make_room(size)?;
        self.indices.extend(0..size as u32);
        self.add_rows(size, 0)
    }

    /// Adds the next `count` rows, whose columns are the `indices` from `start` on.
    pub fn add_rows(&mut self, count: usize, start: usize) -> Result<()> {
        for offset in (0..count).step_by(PANEL_ROWS) {
            let rows = self.size()..self.size() + PANEL_ROWS.min(count - offset);
            let columns = start + offset..self.indices.len();
            // An odd number of cache lines spreads a column over all the cache's sets.
            let stride = (columns.len().div_ceil(f64::LINE) | usize::from(rows.len() > TILE)) * f64::LINE;
            let work = 200 + columns.len().pow(2) * (rows.len() + 24) / 80;
            self.work = self.work.saturating_add(work);
            self.widest = self.widest.max(columns.len());
            self.owners.try_resize(rows.end, self.panels.len() as u32)?;
            let mut panel = Panel { rows, columns, span: self.len()..0, stride };
            panel.span.end = panel.span.start + panel.height() * stride + f64::LINE;
            self.panels.try_push(panel)?;
        }
        Ok(())
    }

    /// Where `column` is among those of `panel`.
    #[inline(always)]
    pub fn offset(&self, panel: &Panel, column: usize) -> usize {
        let (columns, direct) = (&self.indices[panel.columns.clone()], column - panel.rows.start);
        match columns.get(direct) {
            Some(&found) if found as usize == column => direct,
            _ => columns.partition_point(|&found| (found as usize) < column),
        }
    }

    /// Stores a row-major block whose first entry is at `(top, left)`, transposed if that is below the diagonal.
    #[inline(always)]
    pub fn write(
        &self,
        entries: &mut [f64],
        (top, left): (usize, usize),
        (height, width): (usize, usize),
        block: &[f64],
        stride: usize,
    ) {
        if top < left {
            for row in 0..height {
                entries[self.place(top + row, left)..][..width]
                    .copy_from_slice(&block[row * stride..][..width]);
            }
            return;
        }
        for column in 0..width {
            let targets = entries[self.place(left + column, top)..][..height].iter_mut();
            targets.enumerate().for_each(|(row, target)| *target = block[row * stride + column]);
        }
    }

    /// The place in the storage of an entry on or above the diagonal.
    #[inline(always)]
    pub fn place(&self, row: usize, column: usize) -> usize {
        let panel = &self.panels[self.owners[row] as usize];
        panel.span.start + (row - panel.rows.start) * panel.stride + self.offset(panel, column)
    }
}

/// The work of writing some tables, with this many entries in all, into a matrix.
#[inline(always)]
pub(super) fn assembly_work(tables: usize, entries: usize) -> usize {
    15 * tables + 2 * entries
}
