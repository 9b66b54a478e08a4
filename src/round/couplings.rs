//! An engine's own copy of a node's costs, which is far quicker to read than the model's tables.

use crate::node::{Entries, Pattern};

/// Costs in single precision and in `unit`s, with a row for each value that is not eliminated.
#[derive(Clone, Copy)]
pub(crate) struct Couplings<'a> {
    pub entries: Entries<'a>,
    /// 1 if each variable's first value has no row, else 0.
    pub dropped: usize,
    pub linear: &'a [f64],
    pub unit: f64,
}

impl Couplings<'_> {
    /// Adds `sign` times a row's costs to `sums`, and returns the work. A row past the last has none.
    #[inline]
    pub(super) fn add_row(&self, row: usize, sign: f64, sums: &mut [f64]) -> usize {
        let (weight, values) = (sign * self.unit, self.entries.values);
        match self.entries.pattern {
            _ if row >= self.linear.len() => 0,
            Pattern::Dense { stride } => {
                let entries = &values[row * stride..][..self.linear.len()];
                crate::kernel::arch().dispatch(
                    #[inline(always)]
                    || {
                        sums.iter_mut()
                            .zip(entries)
                            .for_each(|(sum, &entry)| *sum += weight * f64::from(entry))
                    },
                );
                5 + entries.len() / 6
            }
            Pattern::Listed { starts, columns } => {
                let span = starts[row]..starts[row + 1];
                for (&column, &entry) in columns[span.clone()].iter().zip(&values[span.clone()]) {
                    sums[column as usize] += weight * f64::from(entry);
                }
                10 + span.len()
            }
        }
    }
}
