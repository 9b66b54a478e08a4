//! One pass up a tree with some bits fixed. It works out for itself where each bit is summed, so any tree is sound.
//!
//! The tensors past the leaves lie on two stacks that grow toward each other. A result goes on one, and its parts come off
//! the other. The last tensors stay there as far as memory allows, for the way back to an assignment.

use std::cmp::Reverse;
use std::ops::Range;

use super::cells::{Cells, Store};
use super::leaves::Leaves;
use super::pair::{self, Axis, places};
use crate::base::{Grow, Result, Watch, filled};
use crate::exact::network::Network;

/// Of a cell of a leaf, and of a tensor however small.
const LEAF_CELL_WORK: usize = 30;
const TENSOR_WORK: usize = 400;
pub(super) const TENSOR_BYTES: usize = 256;
/// No memory holds a tensor of more bits, and the sizes of all add up with no overflow.
const MOST_RANK: usize = usize::BITS as usize * 5 / 8;

/// The leaves are the first tensors. Each pair makes the next from two earlier ones, straight after all that lie below them.
pub(super) type Pairs = Vec<[usize; 2]>;

#[derive(Debug, Default)]
struct Tensor {
    /// From the lowest up.
    bits: Vec<usize>,
    start: usize,
    /// The larger and the smaller tensor that it is made from.
    parts: Option<[usize; 2]>,
    work: u64,
}

impl Tensor {
    fn size(&self) -> usize {
        1 << self.bits.len().min(MOST_RANK)
    }

    fn cells(&self) -> Range<usize> {
        self.start..self.start + self.size()
    }

    fn stride(&self, bit: usize) -> usize {
        self.bits.iter().position(|&own| own == bit).map_or(0, |place| 1 << place)
    }
}

#[derive(Debug, Default)]
pub(super) struct Pass {
    tensors: Vec<Tensor>,
    /// The parts of the tensors from this one on are kept.
    pub first_kept: usize,
    /// Of all the cells.
    pub length: usize,
    pub work: u64,
    /// The tensors that are made, and their work.
    made: (usize, u64),
    axes: Vec<Axis>,
}

impl Pass {
    /// It makes the first `count` tensors, and keeps more than it must only within `most_cells`.
    pub fn new(
        (leaves, pairs): (&Leaves, &Pairs),
        (count, is_fixed): (usize, &[bool]),
        most_cells: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Self> {
        let (mut pass, ends) = (Self::default(), ends(leaves, pairs, watch)?);
        for leaf in 0..leaves.len() {
            let mut bits = Vec::new();
            leaves.bits(leaf).filter(|&bit| !is_fixed[bit]).try_for_each(|bit| bits.try_push(bit))?;
            let work = LEAF_CELL_WORK as f64 * pair::power(bits.len() as u32);
            pass.push(bits, None, work, watch)?;
        }
        for &(mut parts) in &pairs[..count - leaves.len()] {
            parts.sort_unstable_by_key(|&part| Reverse(pass.tensors[part].bits.len()));
            let ([large, small], mut bits) = (parts.map(|part| &pass.tensors[part]), Vec::new());
            union(large, small).try_for_each(|bit| bits.try_push(bit))?;
            // Lanes are dear to sum, so the bits that will become lanes are those that last longest.
            bits[pair::lanes(large.bits.len())..].sort_unstable_by_key(|&bit| (Reverse(ends[bit]), bit));
            let span = bits.len() as u32;
            bits.retain(|&bit| ends[bit] > pass.tensors.len());
            let work = pair::work(span, bits.len() as u32) * Cells::bytes(leaves.cap) as f64;
            pass.push(bits, Some(parts), work, watch)?;
        }
        pass.lay_out(leaves.len(), most_cells).map(|()| pass)
    }

    fn push(
        &mut self,
        bits: Vec<usize>,
        parts: Option<[usize; 2]>,
        work: f64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let work = (work + TENSOR_WORK as f64) as u64;
        self.work = self.work.saturating_add(work);
        self.tensors.try_push(Tensor { bits, start: 0, parts, work }).and(watch.set_up(TENSOR_WORK))
    }

    fn lay_out(&mut self, leaves: usize, most_cells: usize) -> Result<()> {
        let (tensors, mut sides) = (&mut self.tensors, Vec::new());
        sides.refill(tensors.len(), 0)?;
        for (index, own) in tensors.iter().enumerate().rev() {
            own.parts.into_iter().flatten().for_each(|part| sides[part] = 1 - sides[index]);
        }
        sides[..leaves].fill(0);
        let (mut heights, mut to_come) = ([0, 0], tensors.iter().map(Tensor::size).sum::<usize>());
        self.first_kept = usize::MAX;
        for index in 0..tensors.len() {
            if index >= leaves && heights[0] + heights[1] + to_come <= most_cells.max(self.length) {
                self.first_kept = self.first_kept.min(index);
            }
            tensors[index].start = heights[sides[index]];
            heights[sides[index]] += tensors[index].size();
            to_come -= tensors[index].size();
            self.length = self.length.max(heights[0] + heights[1]);
            for part in tensors[index].parts.into_iter().flatten() {
                if part >= leaves && index < self.first_kept {
                    heights[sides[part]] -= tensors[part].size();
                }
            }
        }
        // Nothing overwrites the parts of the last.
        self.first_kept = self.first_kept.min(tensors.len() - 1);
        for (own, _) in tensors.iter_mut().zip(sides).filter(|pair| pair.1 == 1) {
            own.start = self.length - own.cells().end;
        }
        Ok(())
    }

    pub fn restart(&mut self) {
        self.made = (0, 0);
    }

    pub fn work_done(&self) -> u64 {
        self.made.1
    }

    /// Once all tensors are made, the place of the last.
    pub fn last(&self) -> Option<usize> {
        self.tensors.last().filter(|_| self.made.0 == self.tensors.len()).map(|last| last.start)
    }

    /// Makes the next tensor, unless `watch` stops. `labels` have the fixed bits, and keep them.
    pub fn advance(
        &mut self,
        (network, leaves): (&Network, &Leaves),
        (store, labels): (&mut dyn Store, &mut [u32]),
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let own = &self.tensors[self.made.0];
        watch.spend(TENSOR_WORK);
        let is_made = match own.parts.map(|parts| parts.map(|part| &self.tensors[part])) {
            None => own.cells().zip(0..).all(|(place, number)| {
                leaves.write(labels, &own.bits, number);
                store.set(place, leaves.cell(network, self.made.0, labels));
                !watch.spend(LEAF_CELL_WORK)
            }),
            Some([large, small]) => {
                self.axes.clear();
                union(large, small).try_for_each(|bit| self.axes.try_push(axis([large, small, own], bit)))?;
                store.contract(&self.axes, [large, small, own].map(Tensor::cells), leaves.cap, watch)?
            }
        };
        if is_made {
            self.made = (self.made.0 + 1, self.made.1.saturating_add(own.work));
        }
        Ok(())
    }

    /// From the last tensor back to the first that is kept, fixes the bits that each has summed at its least sum.
    pub fn trace(
        &mut self,
        (leaves, store): (&Leaves, &dyn Store),
        (labels, is_fixed): (&mut [u32], &mut [bool]),
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let mut bits = Vec::new();
        for own in self.tensors[self.first_kept..].iter().rev() {
            let Some([large, small]) = own.parts.map(|parts| parts.map(|part| &self.tensors[part])) else {
                break;
            };
            bits.clear();
            self.axes.clear();
            for bit in union(large, small).filter(|&bit| own.stride(bit) == 0) {
                bits.try_push(bit).and(self.axes.try_push(axis([large, small, own], bit)))?;
                is_fixed[bit] = true;
            }
            leaves.write(labels, &bits, 0);
            let [large, small] = [large, small].map(|part| {
                part.start
                    + part.bits.iter().rev().fold(0, |place, &bit| 2 * place + leaves.read(labels, bit))
            });
            let mut best = (u64::MAX, 0);
            for (place, number) in places(&self.axes).zip(0..) {
                best = best.min((store.get(large + place.large) + store.get(small + place.small), number));
                watch.set_up(4)?;
            }
            leaves.write(labels, &bits, best.1);
        }
        Ok(())
    }
}

/// The bits of two tensors: those of the first in order, and then the others.
fn union<'a>(large: &'a Tensor, small: &'a Tensor) -> impl Iterator<Item = usize> + 'a {
    large.bits.iter().chain(small.bits.iter().filter(|bit| !large.bits.contains(bit))).copied()
}

fn axis(tensors: [&Tensor; 3], bit: usize) -> Axis {
    let [large, small, result] = tensors.map(|tensor| tensor.stride(bit));
    Axis { large, small, result }
}

/// For each bit, the first tensor that is made from all the leaves that have it.
fn ends(leaves: &Leaves, pairs: &Pairs, watch: &mut Watch<'_>) -> Result<Vec<usize>> {
    let mut parents = filled(leaves.len() + pairs.len(), usize::MAX)?;
    for (pair, made) in pairs.iter().zip(leaves.len()..) {
        pair.iter().for_each(|&part| parents[part] = made);
    }
    let mut ends = filled(leaves.bit_count(), 0)?;
    for (leaf, bit) in (0..leaves.len()).flat_map(|leaf| leaves.bits(leaf).map(move |bit| (leaf, bit))) {
        let mut own = parents[leaf];
        // A parent comes after its parts, so the earlier of two climbs until they meet.
        while ends[bit] != 0 && own != ends[bit] {
            (own, ends[bit]) = (parents[own.min(ends[bit])], own.max(ends[bit]));
            watch.set_up(2)?;
        }
        ends[bit] = own;
    }
    Ok(ends)
}
