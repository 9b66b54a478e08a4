//! What each thread works in: a panel of a matrix's columns, which stays in its cache.

use std::ops::Range;

use super::reflections::{BLOCK, PANEL};
use super::tridiagonal::Strip;
use crate::base::{Grow, Result, Watch};
use crate::kernel::{Aligned, Matrix, Real, Team};

/// A thread needs this many rows to be worth waking.
const THREAD_ROWS: usize = 96;

#[derive(Debug, Default)]
pub(super) struct Desk {
    /// The panel, in folded coordinates and in full ones.
    pub folded: Matrix,
    pub full: Matrix,
    /// Room for a block of rows of a panel, or for one whole row.
    pub parts: Aligned<f32>,
    pub strip: Strip,
}

impl Desk {
    /// How many threads work on a matrix of this order.
    pub fn count(order: usize, threads: usize) -> usize {
        threads.min(order / THREAD_ROWS).max(1)
    }

    pub fn bytes(order: usize) -> usize {
        let padded = order.next_multiple_of(f32::LINE);
        size_of::<f32>() * (2 * padded * padded.min(PANEL) + padded.max(BLOCK * PANEL)) + Strip::bytes(order)
    }

    pub fn prepare(desks: &mut Vec<Self>, order: usize, threads: usize) -> Result<()> {
        let count = Self::count(order, threads);
        desks.make_room(count.saturating_sub(desks.len()))?;
        desks.resize_with(count, Self::default);
        desks.iter_mut().try_for_each(|desk| {
            desk.folded.reset(order, order.min(PANEL))?;
            desk.full.reset(order, order.min(PANEL))?;
            desk.parts.reset(order.max(BLOCK * PANEL))?;
            desk.strip.reset(order)
        })
    }
}

/// Cuts `count` columns into panels of whole cache lines, about as many for each thread. A `task` gets the columns of one,
/// and the rows of `out` that take its transpose, and returns its work. False if `watch` stops.
pub(super) fn share_panels(
    (count, out): (usize, &mut Matrix),
    task: impl Fn(&mut Desk, (Range<usize>, &mut [f32])) -> usize + Sync,
    desks: &mut [Desk],
    team: &Team,
    watch: &mut Watch<'_>,
) -> bool {
    let number = count.div_ceil(PANEL).max(1).next_multiple_of(desks.len().min(team.size()));
    let (width, stride) = (count.div_ceil(number).max(1).next_multiple_of(f32::LINE), out.stride());
    let columns = (0..count).step_by(width).map(|start| start..count.min(start + width));
    team.share_among(desks, columns.zip(out.chunks_mut(width * stride)), task, watch)
}
