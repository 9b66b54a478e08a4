//! Couplings as one dense matrix.

use std::ops::Range;

use pulp::Simd;

use super::block::{DENSE_RATE, Step};
use super::factor::Factor;
use super::form::Form;
use crate::base::{Result, Watch};
use crate::kernel::vector::{combine, copy, dot, with_width};
use crate::kernel::{Matrix, Mode, Product, Strided, TILE, Team};
use crate::node::Node;

/// Rows that a team computes between two runs of updates, and that one thread takes at a time.
const TEAM_ROWS: (usize, usize) = (12 * LARGE_ROWS, LARGE_ROWS);
/// From this size up, more rows at a time gain more in the product than they cost in corrections.
const LARGE: usize = 200;
const LARGE_ROWS: usize = 3 * TILE;
/// Below this many rows, waking threads costs more than they save.
const TEAM_THRESHOLD: usize = 2000;

#[derive(Debug, Default)]
pub(super) struct Dense {
    /// With cuts, its linear costs are not used: they are in `bias` alone.
    pub form: Form,
    /// For each row, the part of its gradient that does not depend on the vectors.
    pub bias: Matrix,
    /// The vectors that were not eliminated, and `matrix` times them.
    pub kept: Matrix,
    products: Matrix,
    change: Matrix,
}

impl Dense {
    /// Sizes the scratch space, and reads the vectors.
    pub fn attach(&mut self, node: &Node, vectors: &Matrix) -> Result<()> {
        let width = vectors.stride();
        self.kept.reset(self.form.size, width)?;
        self.products.reset(self.form.size, width)?;
        self.change.reset(node.largest_domain(), width)?;
        for (variable, values) in node.blocks().enumerate() {
            let rows = self.form.rows(variable, &values);
            self.kept
                .rows_mut(rows)
                .copy_from_slice(vectors.rows(values.start + self.form.dropped..values.end));
        }
        Ok(())
    }

    /// The work of one row's product.
    fn row_work(&self) -> usize {
        self.form.size * self.kept.stride() / DENSE_RATE
    }

    /// Computes the products of the next rows from `top`, and returns where they end.
    fn multiply(&mut self, top: usize, team: &Team) -> usize {
        let shared = team.size() > 1 && self.form.size >= TEAM_THRESHOLD;
        let alone = if self.form.size >= LARGE { LARGE_ROWS } else { TILE };
        let (count, share) = if shared { TEAM_ROWS } else { (alone, alone) };
        let end = (top + count).min(self.form.size.next_multiple_of(TILE));
        let (width, matrix, kept, depth) =
            (self.kept.stride(), &self.form.matrix, &self.kept, self.form.size);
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
        for (row, out) in rows.zip(gradient.chunks_exact_mut(width).skip(self.form.dropped)) {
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
        let (mut gain, mut ready, stride) = (0.0, 0, dense.form.matrix.stride());
        for (variable, values) in node.blocks().enumerate() {
            let rows = dense.form.rows(variable, &values);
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
            let moved = factor.vectors[span].chunks_exact(width).skip(dense.form.dropped);
            for (index, vector) in moved.enumerate() {
                let kept = &mut dense.kept[(rows.start + index) * width..][..width];
                combine(simd, &mut dense.change[index * width..][..width], 1.0, vector, -1.0, kept);
                copy(simd, kept, vector);
            }
            let top = rows.end / TILE * TILE;
            let left = Strided { items: &dense.form.matrix[(top * stride + rows.start).min(dense.form.matrix.len())..], down: stride, across: 1 };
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
    while ready < dense.form.size {
        let top = ready;
        ready = dense.multiply(top, team);
        if watch.spend((ready - top) * dense.row_work()) {
            return None;
        }
    }
    for (variable, values) in node.blocks().enumerate() {
        dense.gather(simd, dense.form.rows(variable, &values), gradient.rows_mut(values), width);
    }
    let mut value = dense.form.offset;
    for row in 0..dense.form.size {
        let vector = dense.kept.row(row);
        value += f64::from(dot(simd, vector, dense.bias.row(row)))
            + 0.5 * f64::from(dot(simd, vector, dense.products.row(row)));
    }
    Some(value)
}
