//! A linear program whose columns come in blocks, each of which sums to 1.

use std::ops::Range;

use crate::base::{Grow, Result, Watch};

/// The set-up of one term.
const TERM_WORK: usize = 6;

/// The rows or the columns of a sparse matrix.
#[derive(Debug, Default)]
pub(super) struct Lines {
    terms: Vec<(u32, f64)>,
    starts: Vec<usize>,
}

impl Lines {
    #[inline(always)]
    pub fn get(&self, index: usize) -> &[(u32, f64)] {
        &self.terms[self.starts[index]..self.starts[index + 1]]
    }
}

#[derive(Debug, Default)]
pub(in crate::relaxations) struct Choices {
    /// For each column. One of infinite cost stays at 0.
    pub costs: Vec<f64>,
    pub(super) blocks: Vec<u32>,
    starts: Vec<usize>,
    /// Each row is divided by its largest coefficient, which is its scale.
    pub(super) rows: Lines,
    pub(super) columns: Lines,
    pub(super) scales: Vec<f64>,
    /// For each row, the least and the greatest sum that it allows. A side that cannot bind is infinite.
    pub(super) spans: Vec<[f64; 2]>,
}

impl Choices {
    /// Empties it, and makes room for this many of each.
    pub fn reset(&mut self, columns: usize, terms: usize) -> Result<()> {
        self.costs.clear();
        self.blocks.clear();
        self.rows.terms.clear();
        self.scales.clear();
        self.spans.clear();
        self.costs.make_room(columns).and(self.blocks.make_room(columns))?;
        self.rows.terms.make_room(terms)?;
        self.starts.refill(1, 0).and(self.rows.starts.refill(1, 0))
    }

    pub fn push_block(&mut self, mut costs: impl Iterator<Item = f64>) -> Result<()> {
        costs.try_for_each(|cost| self.costs.try_push(cost))?;
        self.blocks.try_resize(self.costs.len(), self.block_count() as u32)?;
        self.starts.try_push(self.costs.len())
    }

    pub fn push_row(&mut self, mut terms: impl Iterator<Item = (usize, f64)>, span: [f64; 2]) -> Result<()> {
        let (all, start) = (&mut self.rows.terms, self.rows.starts[self.spans.len()]);
        terms.try_for_each(|(column, coefficient)| all.try_push((column as u32, coefficient)))?;
        let scale = all[start..].iter().map(|term| term.1.abs()).fold(1.0, f64::max);
        all[start..].iter_mut().for_each(|term| term.1 /= scale);
        self.rows.starts.try_push(all.len())?;
        self.scales.try_push(scale).and(self.spans.try_push(span.map(|side| side / scale)))
    }

    /// Comes after the last row.
    pub(super) fn transpose(&mut self, watch: &mut Watch<'_>) -> Result<()> {
        let Lines { terms, starts } = &mut self.columns;
        terms.try_resize_in_steps(self.rows.terms.len(), (0, 0.0), watch)?;
        // Counts sit two places up, so that filling moves each start into its own place.
        starts.refill(self.costs.len() + 2, 0)?;
        self.rows.terms.iter().for_each(|term| starts[term.0 as usize + 2] += 1);
        (2..starts.len()).for_each(|column| starts[column] += starts[column - 1]);
        for row in 0..self.spans.len() {
            for &(column, coefficient) in self.rows.get(row) {
                let next = &mut starts[column as usize + 1];
                terms[*next] = (row as u32, coefficient);
                *next += 1;
            }
            watch.spend_on_set_up(TERM_WORK * self.rows.get(row).len())?;
        }
        Ok(())
    }

    pub fn block_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn block(&self, block: usize) -> Range<usize> {
        self.starts[block]..self.starts[block + 1]
    }

    /// Its columns, rows and terms.
    pub fn size(&self) -> usize {
        self.costs.len() + self.spans.len() + self.rows.terms.len()
    }

    /// The side of a row that a multiplier other than 0 speaks of.
    #[inline]
    pub(super) fn side(&self, row: usize, multiplier: f64) -> f64 {
        self.spans[row][usize::from(multiplier < 0.0)]
    }

    /// A multiplier, or 0 if its side cannot bind.
    pub(super) fn admitted(&self, row: usize, multiplier: f64) -> f64 {
        if (multiplier * self.side(row, multiplier)).is_finite() { multiplier } else { 0.0 }
    }

    /// Subtracts the rows times their `multipliers` from `reduced` costs. Returns the bound that this gives.
    pub(super) fn reduce(&self, multipliers: &[f64], reduced: &mut [f64]) -> f64 {
        let mut bound = 0.0;
        for (row, &multiplier) in multipliers.iter().enumerate().filter(|row| *row.1 != 0.0) {
            self.rows.get(row).iter().for_each(|term| reduced[term.0 as usize] -= multiplier * term.1);
            bound += multiplier * self.side(row, multiplier);
        }
        let least = |block| reduced[self.block(block)].iter().copied().fold(f64::INFINITY, f64::min);
        bound + (0..self.block_count()).map(least).sum::<f64>()
    }
}
