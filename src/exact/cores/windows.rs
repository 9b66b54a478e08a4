//! Windows on a large network. A search that assumes and decides only within one finds its cores at a cost that does not
//! grow with the rest. The variables stand in *blocks*, in breadth-first order, and a window is a range of those.

use std::ops::Range;

use crate::base::{Grow, Result, Watch, filled};
use crate::exact::network::Network;

/// The variables of a block. The narrowest window has two, and a network of that size gains nothing from windows.
const BLOCK: usize = 512;
const UNSEEN: u32 = u32::MAX;

/// The block of each variable.
pub(super) fn blocks(network: &Network, watch: &mut Watch<'_>) -> Result<Vec<u32>> {
    let (mut blocks, mut order) = (filled(network.len(), UNSEEN)?, Vec::new());
    let mut is_crossed = filled(network.factors.len(), false)?;
    order.make_room(network.len())?;
    let (mut next, mut roots) = (0, 0..network.len());
    while order.len() < network.len() {
        let (root, own) = if next == order.len() { (roots.next(), None) } else { (None, Some(order[next])) };
        let is_new = |factor: usize| !std::mem::replace(&mut is_crossed[factor], true);
        let neighbours = own.map(|own| network.neighbours(own, is_new));
        let mut work = 10;
        for variable in neighbours.into_iter().flatten().chain(root) {
            if blocks[variable] == UNSEEN {
                blocks[variable] = (order.len() / BLOCK) as u32;
                order.push(variable);
            }
            work += 5;
        }
        next += usize::from(own.is_some());
        watch.set_up(work)?;
    }
    Ok(blocks)
}

/// A sweep takes windows that overlap by half, then ones of twice the width, and last the whole network.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window {
    start: u32,
    width: u32,
    blocks: u32,
}

impl Window {
    pub fn first(blocks: u32) -> Self {
        Self { start: 0, width: 2, blocks }
    }

    pub fn range(self) -> Range<u32> {
        self.start..self.blocks.min(self.start + self.width)
    }

    /// `None` after the whole network.
    pub fn next(self) -> Option<Self> {
        match self.start + self.width < self.blocks {
            true => Some(Self { start: self.start + self.width / 2, ..self }),
            false => (self.width < self.blocks).then_some(Self { start: 0, width: 2 * self.width, ..self }),
        }
    }
}
