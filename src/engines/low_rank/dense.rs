//! Couplings as one dense matrix.

use std::ops::Range;

use pulp::Simd;

use super::block::{DENSE_RATE, Step};
use super::factor::Factor;
use crate::base::{Grow, Result, Watch};
use crate::kernel::vector::{combine, copy, dot, with_shape, with_width};
use crate::kernel::{Matrix, Mode, Product, Real, Strided, TILE, Team};
use crate::node::{Node, View, eliminate};

/// Rows that a team computes between two runs of updates, and that one thread takes at a time.
const TEAM_ROWS: (usize, usize) = (12 * LARGE_ROWS, LARGE_ROWS);
/// From this size up, more rows at a time gain more in the product than they cost in corrections.
const LARGE: usize = 200;
const LARGE_ROWS: usize = 3 * TILE;
/// Below this many rows, waking threads costs more than they save.
const TEAM_THRESHOLD: usize = 2000;

#[derive(Debug, Default)]
pub(super) struct Dense {
    /// 1 if each variable's first vector is eliminated as `v0` less the others, else 0.
    dropped: usize,
    pub size: usize,
    pub matrix: Matrix,
    /// The linear cost of each row, and the constant.
    pub linear: Vec<f64>,
    pub offset: f64,
    /// For each row, the part of its gradient that does not depend on the vectors.
    pub bias: Matrix,
    /// The vectors that were not eliminated, and `matrix` times them.
    pub kept: Matrix,
    products: Matrix,
    change: Matrix,
    block: Vec<f64>,
}

impl Dense {
    /// The rows of a variable.
    #[inline(always)]
    pub fn rows(&self, variable: usize, values: &Range<usize>) -> Range<usize> {
        values.start - self.dropped * variable..values.end - self.dropped * (variable + 1)
    }

    /// Fills the matrix with entries of at most `cap`. It is left unfinished if `watch` stops.
    pub fn build(
        &mut self,
        View { model, node, scaling }: View<'_>,
        reduce: bool,
        cap: f64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.dropped = usize::from(reduce);
        self.size = node.labels.len() - self.dropped * node.len();
        self.matrix.reset_watched(self.size, self.size, watch)?;
        if watch.stopped() {
            return Ok(());
        }
        self.block.try_resize(node.largest_block(), 0.0)?;
        self.linear.clear();
        self.linear.make_room(self.size)?;
        self.offset = 0.0;
        for unary in node.blocks().map(|values| &scaling.unary[values]) {
            let first = if reduce { unary[0] } else { 0.0 };
            self.offset += first;
            self.linear.extend(unary[self.dropped..].iter().map(|cost| cost - first));
        }
        let stride = self.matrix.stride();
        for &link in &node.links {
            let (first, second) = (link.first as usize, link.second as usize);
            let (mine, theirs) = (node.values(first), node.values(second));
            let (top, left) = (self.rows(first, &mine).start, self.rows(second, &theirs).start);
            with_shape!((height, width) = (mine.len(), theirs.len()) => {
                let block = &mut self.block[..height * width];
                scaling.fill(node.table(model, link), cap, block);
                let mut write = |block: &[f64], dropped: usize| {
                    for row in dropped..height {
                        let targets = &mut self.matrix[(top + row - dropped) * stride + left..][..width - dropped];
                        let entries = &block[row * width + dropped..];
                        targets.iter_mut().zip(entries).for_each(|(target, &entry)| *target = entry as f32);
                    }
                };
                if reduce {
                    self.offset += eliminate(block, (height, width), &mut self.linear, (top, left));
                    write(block, 1);
                } else {
                    write(block, 0);
                }
            });
            if watch.spend(10 + mine.len() * theirs.len()) {
                return Ok(());
            }
        }
        for top in
            (0..self.size).step_by(f32::LINE).take_while(|top| !watch.spend(f32::LINE * (self.size - top)))
        {
            self.matrix.mirror(top..self.size.min(top + f32::LINE), self.size);
        }
        Ok(())
    }

    /// Sizes the scratch space, and reads the vectors.
    pub fn attach(&mut self, node: &Node, vectors: &Matrix) -> Result<()> {
        let width = vectors.stride();
        self.kept.reset(self.size, width)?;
        self.products.reset(self.size, width)?;
        self.change.reset(node.largest_domain(), width)?;
        for (variable, values) in node.blocks().enumerate() {
            let rows = self.rows(variable, &values);
            self.kept.rows_mut(rows).copy_from_slice(vectors.rows(values.start + self.dropped..values.end));
        }
        Ok(())
    }

    /// The work of one row's product.
    fn row_work(&self) -> usize {
        self.size * self.kept.stride() / DENSE_RATE
    }

    /// Computes the products of the next rows from `top`, and returns where they end.
    fn multiply(&mut self, top: usize, team: &Team) -> usize {
        let shared = team.size() > 1 && self.size >= TEAM_THRESHOLD;
        let alone = if self.size >= LARGE { LARGE_ROWS } else { TILE };
        let (count, share) = if shared { TEAM_ROWS } else { (alone, alone) };
        let end = (top + count).min(self.size.next_multiple_of(TILE));
        let (width, matrix, kept, depth) = (self.kept.stride(), &self.matrix, &self.kept, self.size);
        let task = |(out, row): (&mut [f32], usize)| {
            let left = Strided { items: &matrix[row * matrix.stride()..], down: matrix.stride(), across: 1 };
            let product = Product {
                left,
                right: kept,
                right_stride: width,
                rows: out.len() / width,
                columns: width,
                depth,
            };
            product.write(Mode::Replace, out, width);
        };
        let out = self.products.rows_mut(top..end);
        if shared {
            team.share(out.chunks_mut(share * width).zip((top..).step_by(share)), task, || false);
        } else {
            task((out, top));
        }
        end
    }

    /// Copies the products of a variable's rows to its gradient. An eliminated value's stays zero.
    #[inline(always)]
    fn gather<S: Simd>(&self, simd: S, rows: Range<usize>, gradient: &mut [f32], width: usize) {
        for (row, out) in rows.zip(gradient.chunks_exact_mut(width).skip(self.dropped)) {
            combine(
                simd,
                out,
                1.0,
                &self.products[row * width..][..width],
                1.0,
                &self.bias[row * width..][..width],
            );
        }
    }
}

/// Updates every variable once, and returns by how much the relaxed cost fell.
///
/// Products are computed a tile ahead of the updates, and corrected as the vectors within the tile move.
#[pulp::with_simd(sweep = crate::kernel::arch())]
#[inline(always)]
pub(super) fn sweep_with<'a, 'w, S: Simd>(
    simd: S,
    dense: &'a mut Dense,
    factor: &'a mut Factor,
    node: &'a Node,
    step: Step,
    team: &'a Team,
    watch: &'a mut Watch<'w>,
) -> f64 {
    with_width!(width = factor.vectors.stride() => {
        let (mut gain, mut ready, stride) = (0.0, 0, dense.matrix.stride());
        for (variable, values) in node.blocks().enumerate() {
            let rows = dense.rows(variable, &values);
            while ready < rows.end {
                let top = ready;
                ready = dense.multiply(top, team);
                if watch.spend((ready - top) * dense.row_work()) {
                    return gain;
                }
            }
            if watch.spend(Factor::work(values.len(), width)) {
                return gain;
            }
            let span = values.start * width..values.end * width;
            dense.gather(simd, rows.clone(), &mut factor.gradient[span.clone()], width);
            gain += f64::from(factor.update(simd, variable, values, width, step));
            let moved = factor.vectors[span].chunks_exact(width).skip(dense.dropped);
            for (index, vector) in moved.enumerate() {
                let kept = &mut dense.kept[(rows.start + index) * width..][..width];
                combine(simd, &mut dense.change[index * width..][..width], 1.0, vector, -1.0, kept);
                copy(simd, kept, vector);
            }
            let top = rows.end / TILE * TILE;
            let left = Strided { items: &dense.matrix[(top * stride + rows.start).min(dense.matrix.len())..], down: stride, across: 1 };
            let correction = Product { left, right: &dense.change, right_stride: width, rows: ready - top, columns: width, depth: rows.len() };
            correction.write_with(simd, Mode::Add, &mut dense.products[top * width..], width);
        }
        gain
    })
}

/// Computes every gradient afresh, and returns the relaxed cost unless `watch` stops.
#[pulp::with_simd(evaluate = crate::kernel::arch())]
#[inline(always)]
pub(super) fn evaluate_with<'a, 'w, S: Simd>(
    simd: S,
    dense: &'a mut Dense,
    gradient: &'a mut Matrix,
    node: &'a Node,
    team: &'a Team,
    watch: &'a mut Watch<'w>,
) -> Option<f64> {
    let (mut ready, width) = (0, gradient.stride());
    while ready < dense.size {
        let top = ready;
        ready = dense.multiply(top, team);
        if watch.spend((ready - top) * dense.row_work()) {
            return None;
        }
    }
    for (variable, values) in node.blocks().enumerate() {
        dense.gather(simd, dense.rows(variable, &values), gradient.rows_mut(values), width);
    }
    let mut value = dense.offset;
    for row in 0..dense.size {
        let vector = dense.kept.row(row);
        value += f64::from(dot(simd, vector, dense.bias.row(row)))
            + 0.5 * f64::from(dot(simd, vector, dense.products.row(row)));
    }
    Some(value)
}
