//! Matrices with a row and a column for each value of a node, or for all but the first of each variable.

/// Where the numbers of a matrix belong.
#[derive(Clone, Copy)]
pub(crate) enum Pattern<'a> {
    /// Every entry, row by row.
    Dense { stride: usize },
    /// Each row has the entries from its start to the next row's, with rising `columns`.
    Listed { starts: &'a [usize], columns: &'a [u32] },
}

/// A matrix in single precision.
#[derive(Clone, Copy)]
pub(crate) struct Entries<'a> {
    pub values: &'a [f32],
    pub pattern: Pattern<'a>,
}

impl Entries<'_> {
    /// Lowers each of `costs` to its entry, if there is one. They are those of `row` from the column `first` on.
    #[inline(always)]
    pub fn lower(&self, row: usize, first: usize, costs: &mut [f64]) {
        let lower =
            |cost: &mut f64, entry: f32| *cost = if f64::from(entry) < *cost { entry.into() } else { *cost };
        match self.pattern {
            Pattern::Dense { stride } => {
                let entries = &self.values[row * stride + first..];
                costs.iter_mut().zip(entries).for_each(|(cost, &entry)| lower(cost, entry));
            }
            Pattern::Listed { starts, columns } => {
                let (start, end) = (starts[row], starts[row + 1]);
                let from = start + columns[start..end].partition_point(|&column| (column as usize) < first);
                for (&column, &entry) in columns[from..end].iter().zip(&self.values[from..end]) {
                    let Some(cost) = costs.get_mut((column as usize).wrapping_sub(first)) else { break };
                    lower(cost, entry);
                }
            }
        }
    }
}

/// Substitutes `x_first = 1 - Σ others` on both sides of a row-major block. What remains of the quadratic part
/// is left past the first row and column, the linear parts are added to `linear`, and the constant is returned.
#[inline(always)]
pub(crate) fn eliminate(
    block: &mut [f64],
    (height, width): (usize, usize),
    linear: &mut [f64],
    (top, left): (usize, usize),
) -> f64 {
    let (head, rest) = block.split_at_mut(width);
    let corner = head[0];
    for (entry, linear) in head[1..].iter_mut().zip(&mut linear[left..][..width - 1]) {
        *entry -= corner;
        *linear += *entry;
    }
    for (index, linear) in linear[top..][..height - 1].iter_mut().enumerate() {
        let row = &mut rest[index * width..][..width];
        let side = row[0];
        *linear += side - corner;
        row[1..].iter_mut().zip(&head[1..]).for_each(|(entry, above)| *entry = *entry - side - above);
    }
    corner
}
