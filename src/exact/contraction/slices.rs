//! A pass for each slice, and for a slice below the top, further passes that find its assignment.

use super::cells::Cells;
use super::leaves::Leaves;
use super::pair::BLOCK_CELLS;
use super::pass::{Pairs, Pass, TENSOR_BYTES};
use crate::base::{Result, Watch, filled};
use crate::exact::network::{Network, Units};

#[derive(Debug)]
pub(super) struct Slices {
    pairs: Pairs,
    sliced: Vec<usize>,
    /// The present one, as a number whose bits are those, and how many there are.
    slice: u64,
    count: u64,
    pass: Pass,
    /// The least sum of the slice, and the pass that makes again what the last one did not keep. It has more bits fixed.
    retrace: Option<(Units, Pass)>,
    is_fixed: Vec<bool>,
    cells: Cells,
    /// The cells that it holds or is about to, and those that it may take.
    length: usize,
    most_cells: usize,
}

impl Slices {
    pub fn new(
        leaves: &Leaves,
        (pairs, sliced): (Pairs, Vec<usize>),
        most_bytes: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Self> {
        let mut is_fixed = filled(leaves.bit_count(), false)?;
        sliced.iter().for_each(|&bit| is_fixed[bit] = true);
        let pass = Pass::new((leaves, &pairs), (leaves.len() + pairs.len(), &is_fixed), 0, watch)?;
        // A few times what a pass needs is enough to keep the further passes few.
        let most_cells = Self::most_cells(leaves, most_bytes).min(pass.length.saturating_mul(4).max(1 << 24));
        let (cells, length) = (Cells::new(leaves.cap), pass.length);
        let count = Self::count(leaves, &sliced);
        Ok(Self { pairs, sliced, slice: 0, count, pass, retrace: None, is_fixed, cells, length, most_cells })
    }

    /// Under symmetry, the last bit stays 0.
    pub fn count(leaves: &Leaves, sliced: &[usize]) -> u64 {
        1 << sliced.len().saturating_sub(leaves.is_symmetric.into())
    }

    /// What it takes beside its cells.
    fn other_bytes(leaves: &Leaves) -> usize {
        4 * TENSOR_BYTES * leaves.len() + Cells::bytes(leaves.cap) * BLOCK_CELLS
    }

    pub fn most_cells(leaves: &Leaves, bytes: usize) -> usize {
        bytes.saturating_sub(Self::other_bytes(leaves)) / Cells::bytes(leaves.cap)
    }

    pub fn bytes(&self, leaves: &Leaves) -> usize {
        self.length.saturating_mul(Cells::bytes(leaves.cap)).saturating_add(Self::other_bytes(leaves))
    }

    pub fn work_left(&self) -> u64 {
        let whole = self.pass.work.saturating_mul(self.count - self.slice);
        whole.saturating_sub(self.pass.work_done())
    }

    pub fn is_done(&self) -> bool {
        self.slice == self.count
    }

    /// Makes one tensor, or ends a pass. Returns the least sum of a slice that is below `top`, once `labels` have it.
    pub fn advance(
        &mut self,
        (network, leaves): (&Network, &Leaves),
        (top, labels): (Units, &mut [u32]),
        watch: &mut Watch<'_>,
    ) -> Result<Option<Units>> {
        let (store, known) = (self.cells.store(), self.retrace.as_ref().map(|retrace| retrace.0));
        let pass = self.retrace.as_mut().map_or(&mut self.pass, |retrace| &mut retrace.1);
        store.hold(self.length, watch)?;
        leaves.write(labels, &self.sliced, self.slice);
        let Some(last) = pass.last() else {
            return pass.advance((network, leaves), (store, labels), watch).map(|()| None);
        };
        let least = known.unwrap_or(store.get(last) as Units * leaves.quantum);
        if least < top {
            pass.trace((leaves, store), (labels, &mut self.is_fixed), watch)?;
            if pass.first_kept > leaves.len() {
                let rest = (pass.first_kept, &self.is_fixed[..]);
                let next = Pass::new((leaves, &self.pairs), rest, self.most_cells, watch)?;
                (self.length, self.retrace) = (self.length.max(next.length), Some((least, next)));
                return Ok(None);
            }
        }
        self.is_fixed.fill(false);
        self.sliced.iter().for_each(|&bit| self.is_fixed[bit] = true);
        (self.slice, self.retrace) = (self.slice + 1, None);
        self.pass.restart();
        Ok((least < top).then_some(least))
    }
}
