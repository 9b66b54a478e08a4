//! Cholesky factorisation, panel by panel. It allocates nothing once warm, and can be stopped at any time.

use pulp::Simd;

use super::layout::{Layout, Panel};
use crate::base::{Grow, Result, Watch};
use crate::kernel::{Aligned, Mode, Product, Real, Strided, TILE, Team};

/// A smaller pivot counts as a failure, so that underflow plays no part in the error analysis.
const LEAST_PIVOT: f64 = 1e-100;
/// A panel with fewer columns is not worth waking threads for.
const TEAM_COLUMNS: usize = 300;
/// The columns in one step down the diagonal. Every tile's height divides it.
const STAIR: usize = 3 * TILE;

/// The upper triangle of a symmetric matrix, and then its factor `R`. Entries below the diagonal are scratch.
#[derive(Debug, Default)]
pub(super) struct Cholesky {
    pub entries: Aligned<f64>,
    tile: Aligned<f64>,
    offsets: Vec<usize>,
}

impl Cholesky {
    pub fn reset(&mut self, layout: &Layout, watch: &mut Watch<'_>) -> Result<()> {
        let widest = layout.panels.iter().map(|panel| panel.stride).max().unwrap_or(0);
        self.tile.reset(TILE * widest)?;
        self.offsets.refill(widest, 0)?;
        self.entries.reset_watched(layout.len(), watch)
    }

    /// Factors all but the last row, and returns what is left of the last diagonal entry.
    /// `None` if the rest of the matrix is not positive definite, or `watch` stops.
    pub fn factor(&mut self, layout: &Layout, team: &Team, watch: &mut Watch<'_>) -> Option<f64> {
        let last = layout.size() - 1;
        for (index, panel) in layout.panels.iter().enumerate() {
            let (done, later) = self.entries.split_at_mut(panel.span.end);
            let source = &mut done[panel.span.start..];
            let work = 100 + panel.columns.len() * panel.rows.len() * (panel.rows.len() + 40) / 60;
            if !factor_panel(source, panel, last) || watch.spend(work) {
                return None;
            }
            let (columns, mut at) = (&layout.indices[panel.columns.clone()], panel.rows.len());
            let rest = layout.panels.get(index + 1).map_or(0, |next| next.columns.len());
            if team.size() > 1 && rest >= TEAM_COLUMNS {
                at = update_together(source, panel, &layout.panels[index + 1..], later, team, watch)?;
            }
            while at < columns.len() {
                let target = &layout.panels[layout.owners[columns[at] as usize] as usize];
                let out = &mut later[target.span.start - panel.span.end..];
                let count = columns[at..].partition_point(|&column| (column as usize) < target.rows.end);
                if is_aligned(panel, at, target) {
                    update(source, panel, at, target, out);
                } else {
                    let mut expected = 0;
                    let theirs = &layout.indices[target.columns.clone()];
                    for (offset, &column) in self.offsets.iter_mut().zip(&columns[at..]) {
                        *offset = if theirs[expected] == column {
                            expected
                        } else {
                            layout.offset(target, column as usize)
                        };
                        expected = *offset + 1;
                    }
                    let offsets = &self.offsets[..columns.len() - at];
                    scatter(source, panel, offsets, count, &mut self.tile, out, target.stride);
                }
                if watch.spend(update_work(panel, at, count)) {
                    return None;
                }
                at += count;
            }
        }
        Some(self.entries[layout.place(last, last)]).filter(|rest| rest.is_finite())
    }
}

fn update_work(panel: &Panel, at: usize, rows: usize) -> usize {
    rows * (panel.columns.len() - at) * (panel.rows.len() + 24) / 40
}

/// Whether the panel's columns from `at` on are exactly the target's, so that a product can go straight into it.
fn is_aligned(panel: &Panel, at: usize, target: &Panel) -> bool {
    panel.columns.len() - at == target.columns.len() && target.height().is_multiple_of(TILE)
}

/// What the panel takes from the `rows` rows that are its columns from `at` on.
#[inline(always)]
fn product<'a>(source: &'a [f64], panel: &Panel, at: usize, rows: usize) -> Product<'a, f64> {
    let (left, columns) =
        (Strided { items: &source[at..], down: 1, across: panel.stride }, panel.columns.len() - at);
    let columns = columns.next_multiple_of(f64::LINE);
    Product { left, right: &source[at..], right_stride: panel.stride, rows, columns, depth: panel.rows.len() }
}

/// Subtracts the panel's part from an aligned `target`, and skips most of what lies below the diagonal.
fn update(source: &[f64], panel: &Panel, at: usize, target: &Panel, out: &mut [f64]) {
    let whole = product(source, panel, at, target.height());
    let mut left = 0;
    while left < whole.columns {
        let right = if left + STAIR < whole.rows { left + STAIR } else { whole.columns };
        let stair = Product {
            right: &whole.right[left..],
            rows: whole.rows.min(right),
            columns: right - left,
            ..whole
        };
        stair.write(Mode::Subtract, &mut out[left..], target.stride);
        left = right;
    }
}

/// Shares out the updates of the following panels that have the same list of columns. Returns the next column,
/// unless `watch` stops.
fn update_together(
    source: &[f64],
    panel: &Panel,
    following: &[Panel],
    mut later: &mut [f64],
    team: &Team,
    watch: &mut Watch<'_>,
) -> Option<usize> {
    let at = |target: &Panel| target.rows.start - panel.rows.start;
    let alike =
        |target: &&Panel| target.columns.end == panel.columns.end && is_aligned(panel, at(target), target);
    let targets = &following[..following.iter().take_while(alike).count()];
    let parts =
        targets.iter().filter_map(move |target| Some((target, later.split_off_mut(..target.span.len())?)));
    let task = |(target, out): (&Panel, &mut [f64])| {
        update(source, panel, at(target), target, out);
        update_work(panel, at(target), target.rows.len())
    };
    let next = targets.last().map_or(panel.rows.len(), |target| at(target) + target.rows.len());
    team.share(parts, task, watch).then_some(next)
}

/// Subtracts a product from `count` rows of `out`, through the `offsets` there of the panel's last columns.
#[pulp::with_simd(scatter = crate::kernel::arch())]
#[inline(always)]
#[allow(clippy::too_many_arguments)]
fn scatter_with<'a, S: Simd>(
    simd: S,
    source: &'a [f64],
    panel: &'a Panel,
    offsets: &'a [usize],
    count: usize,
    tile: &'a mut [f64],
    out: &'a mut [f64],
    stride: usize,
) {
    for top in (0..count).step_by(TILE) {
        let offsets = &offsets[top..];
        let product = product(source, panel, panel.columns.len() - offsets.len(), TILE);
        product.write_with(simd, Mode::Replace, tile, product.columns);
        for (row, sums) in tile.chunks_exact(product.columns).take(TILE.min(count - top)).enumerate() {
            let out = &mut out[offsets[row] * stride..][..stride];
            offsets[row..].iter().zip(&sums[row..]).for_each(|(&offset, sum)| out[offset] -= sum);
        }
    }
}

/// Turns a panel that has had every update into rows of the factor, up to row `last`. False on a bad pivot.
#[pulp::with_simd(factor_panel = crate::kernel::arch())]
#[inline(always)]
fn factor_panel_with<'a, S: Simd>(simd: S, entries: &'a mut [f64], panel: &'a Panel, last: usize) -> bool {
    let (stride, end) = (panel.stride, panel.columns.len().next_multiple_of(f64::LINE));
    for top in (0..panel.rows.len()).step_by(TILE) {
        let (above, tile) = entries.split_at_mut(top * stride);
        if top > 0 {
            Product { depth: top, ..product(above, panel, top, TILE) }.write_with(
                simd,
                Mode::Subtract,
                &mut tile[top..],
                stride,
            );
        }
        for index in 0..TILE.min(panel.rows.len() - top) {
            let (before, rest) = tile.split_at_mut(index * stride);
            let mut weights = [simd.splat_f64s(0.0); TILE];
            let mut pivot = rest[top + index];
            for (earlier, weight) in weights.iter_mut().enumerate().take(index) {
                let entry = before[earlier * stride + top + index];
                *weight = simd.splat_f64s(-entry);
                pivot -= entry * entry;
            }
            if panel.rows.start + top + index == last {
                rest[top + index] = pivot;
                return true;
            }
            if !(LEAST_PIVOT..f64::INFINITY).contains(&pivot) {
                return false;
            }
            let (root, row) = (pivot.sqrt(), S::as_mut_simd_f64s(&mut rest[top..end]).0);
            let (inverse, before) = (simd.splat_f64s(1.0 / root), S::as_simd_f64s(before).0);
            let lanes = size_of::<S::f64s>() / size_of::<f64>();
            for (column, entry) in (top / lanes..).zip(row) {
                let mut sum = *entry;
                for (earlier, &weight) in weights.iter().enumerate().take(index) {
                    sum = simd.mul_add_e_f64s(weight, before[earlier * (stride / lanes) + column], sum);
                }
                *entry = simd.mul_f64s(sum, inverse);
            }
            rest[top + index] = root;
        }
    }
    true
}
