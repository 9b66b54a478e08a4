//! The cells of all the tensors, in the narrowest numbers that can hold their sums.

use std::ops::Range;

use super::pair::{Axis, Cell, Pair};
use crate::base::{Grow, Result, Watch};
use crate::kernel::make_ready;

pub(super) trait Store {
    /// Makes sure of this many cells. If it must grow, they lose their contents.
    fn hold(&mut self, length: usize, watch: &mut Watch<'_>) -> Result<()>;

    fn get(&self, place: usize) -> u64;

    fn set(&mut self, place: usize, cell: u64);

    /// [`Pair::contract`] on a larger tensor, a smaller one and their result, which do not overlap.
    fn contract(
        &mut self,
        axes: &[Axis],
        tensors: [Range<usize>; 3],
        cap: u64,
        watch: &mut Watch<'_>,
    ) -> Result<bool>;
}

#[derive(Debug)]
pub(super) enum Cells {
    Short(Numbers<u16>),
    Middle(Numbers<u32>),
    Long(Numbers<u64>),
}

impl Cells {
    /// Of the narrowest cell in which any two up to `cap` add up with no overflow.
    pub fn bytes(cap: u64) -> usize {
        [2, 4].into_iter().find(|bytes| 2 * cap < 1 << (8 * bytes)).unwrap_or(8)
    }

    pub fn new(cap: u64) -> Self {
        match Self::bytes(cap) {
            2 => Self::Short(Numbers::default()),
            4 => Self::Middle(Numbers::default()),
            _ => Self::Long(Numbers::default()),
        }
    }

    pub fn store(&mut self) -> &mut dyn Store {
        match self {
            Self::Short(numbers) => numbers,
            Self::Middle(numbers) => numbers,
            Self::Long(numbers) => numbers,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Numbers<T> {
    cells: Vec<T>,
    pair: Pair<T>,
}

impl<T: Cell> Store for Numbers<T> {
    fn hold(&mut self, length: usize, watch: &mut Watch<'_>) -> Result<()> {
        if self.cells.len() < length {
            self.cells = Vec::new();
            make_ready(&mut self.cells, length)?;
            self.cells.try_resize_in_steps(length, T::default(), watch)?;
        }
        Ok(())
    }

    fn get(&self, place: usize) -> u64 {
        self.cells[place].into()
    }

    fn set(&mut self, place: usize, cell: u64) {
        self.cells[place] = T::try_from(cell).unwrap_or_default();
    }

    fn contract(
        &mut self,
        axes: &[Axis],
        [large, small, result]: [Range<usize>; 3],
        cap: u64,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let (before, rest) = self.cells.split_at_mut(result.start);
        let (cells, after) = rest.split_at_mut(result.len());
        let [large, small] = [large, small].map(|part| match part.start.checked_sub(result.end) {
            Some(start) => &after[start..][..part.len()],
            None => &before[part],
        });
        self.pair.contract(axes, (large, small, cells), T::try_from(cap).unwrap_or_default(), watch)
    }
}
