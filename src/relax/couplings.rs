//! A relaxation's own copy of a node's costs, which is far quicker to read than the model's tables.

use super::sparse::Sparse;

/// Costs in single precision and in `unit`s, with a row for each value that is not eliminated.
#[derive(Clone, Copy)]
pub(crate) struct Couplings<'a> {
    pub(super) entries: &'a [f32],
    /// Where the entries belong. Without it they are a matrix with this `stride`.
    pub(super) pattern: Option<&'a Sparse>,
    pub(super) stride: usize,
    /// 1 if each variable's first value has no row, else 0.
    pub dropped: usize,
    pub linear: &'a [f64],
    pub unit: f64,
}

impl Couplings<'_> {
    /// Adds `sign` times a row's costs to `sums`, and returns the work.
    #[inline]
    pub fn add_row(&self, row: usize, sign: f64, sums: &mut [f64]) -> usize {
        let weight = sign * self.unit;
        let Some(pattern) = self.pattern else {
            let entries = &self.entries[row * self.stride..][..self.linear.len()];
            crate::kernel::arch().dispatch(
                #[inline(always)]
                || sums.iter_mut().zip(entries).for_each(|(sum, &entry)| *sum += weight * f64::from(entry)),
            );
            return 5 + entries.len() / 6;
        };
        let span = pattern.row(row);
        for (&column, &entry) in pattern.columns[span.clone()].iter().zip(&self.entries[span.clone()]) {
            sums[column as usize] += weight * f64::from(entry);
        }
        10 + span.len()
    }
}
