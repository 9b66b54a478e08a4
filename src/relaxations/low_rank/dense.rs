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

/// From this size up, more rows at a time gain more in the product than they cost in corrections.
const LARGE: usize = 200;
const LARGE_ROWS: usize = 3 * TILE;
/// From this many rows up, a team computes the products.
const TEAM_THRESHOLD: usize = 400;
/// A team's batch has a part for each thread and one to spare. Threads wait at the end of a batch, and one alone corrects
/// within it, so the best number of parts grows with the root of the size. This size gets one.
const PART_SIZE: usize = 128;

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

    /// Whether it is large enough for a `team` to share.
    pub fn is_shared(&self, team: &Team) -> bool {
        team.size() > 1 && self.form.size >= TEAM_THRESHOLD
    }

    /// The rows whose products are computed at once.
    fn batch(&self, team: &Team) -> usize {
        match self.form.size {
            _ if self.is_shared(team) => {
                LARGE_ROWS * (team.size() + 1).max((self.form.size / PART_SIZE).isqrt())
            }
            LARGE.. => LARGE_ROWS,
            _ => TILE,
        }
    }
}

/// Writes to `out` the rows of `matrix` from `top` on, times the `vectors` of its columns from `left` on. Returns the work.
#[inline(always)]
fn multiply(
    matrix: &Matrix,
    (top, left): (usize, usize),
    vectors: &[f32],
    mode: Mode,
    (out, width): (&mut [f32], usize),
) -> usize {
    let (stride, rows, depth) = (matrix.stride(), out.len() / width, vectors.len() / width);
    let left = Strided { items: &matrix[(top * stride + left).min(matrix.len())..], down: stride, across: 1 };
    Product { left, right: vectors, right_stride: width, rows, columns: width, depth }
        .write(mode, out, width);
    rows * depth * width / DENSE_RATE
}

/// Updates every variable once, and returns by how much the relaxed cost fell.
///
/// Products are computed a batch ahead of the updates, and corrected as the vectors within the batch move. While the
/// calling thread updates one batch, a team's helpers compute the next from all the other vectors.
pub(super) fn sweep(
    dense: &mut Dense,
    factor: &mut Factor,
    node: &Node,
    step: Step,
    team: &Team,
    watch: &mut Watch<'_>,
) -> f64 {
    let (batch, is_shared, width) = (dense.batch(team), dense.is_shared(team), dense.kept.stride());
    let Dense { form, bias, kept, products, change } = dense;
    let (matrix, padded, kept) =
        (&form.matrix, form.size.next_multiple_of(TILE), kept.rows_mut(0..form.size));
    let (mut gain, mut ready, mut next, mut top) = (0.0, 0, 0, 0);
    while next < node.len() && !watch.stopped() {
        let (mut variables, mut rows) = (next..next, top..top);
        while let Some(end) =
            (variables.end < node.len()).then(|| form.rows(variables.end, &node.values(variables.end)).end)
            && end <= ready
        {
            (variables.end, rows.end) = (variables.end + 1, end);
        }
        let end = padded.min(ready + batch);
        let (products, coming) = products.rows_mut(0..end).split_at_mut(ready * width);
        let mut update = |kept: &mut [f32]| {
            let span = Span { form, bias, kept, products, change, top };
            let (own, work) = update(span, factor, node, variables.clone(), step);
            gain += own;
            work
        };
        if !is_shared {
            let work = update(&mut kept[rows.start * width..rows.end * width]);
            watch.spend(work + multiply(matrix, (ready, 0), kept, Mode::Replace, (coming, width)));
        } else {
            let (before, rest) = kept.split_at_mut(rows.start * width);
            let (moving, after) = rest.split_at_mut(rows.len() * width);
            let task = |(out, top): (&mut [f32], usize)| {
                multiply(matrix, (top, 0), before, Mode::Replace, (out, width))
                    + multiply(matrix, (top, rows.end), after, Mode::Add, (out, width))
            };
            let parts = coming.chunks_mut(LARGE_ROWS * width).zip((ready..).step_by(LARGE_ROWS));
            team.share_after(|| update(moving), parts, task, watch);
            watch.spend(multiply(matrix, (ready, rows.start), moving, Mode::Add, (coming, width)));
        }
        (ready, next, top) = (end, variables.end, rows.end);
    }
    gain
}

/// What the updates of one batch work on. `kept` starts at the row `top`, and `products` ends with the batch.
struct Span<'a> {
    form: &'a Form,
    bias: &'a Matrix,
    kept: &'a mut [f32],
    products: &'a mut [f32],
    change: &'a mut Matrix,
    top: usize,
}

/// Returns the gain and the work.
#[pulp::with_simd(update = crate::kernel::arch())]
#[inline(always)]
fn update_with<'a, S: Simd>(
    simd: S,
    span: Span<'a>,
    factor: &'a mut Factor,
    node: &'a Node,
    variables: Range<usize>,
    step: Step,
) -> (f64, usize) {
    let Span { form, bias, kept, products, change, top: first } = span;
    with_width!(width = factor.vectors.stride() => {
        let (mut gain, mut work, stride, ready) = (0.0, 0, form.matrix.stride(), products.len() / width);
        for variable in variables {
            let values = node.values(variable);
            // The gradient of an eliminated value stays zero.
            let (rows, own) = (form.rows(variable, &values), (values.start + form.dropped) * width..values.end * width);
            combine(simd, &mut factor.gradient[own.clone()], 1.0, &products[rows.start * width..], 1.0, &bias[rows.start * width..]);
            work += Factor::work(values.len(), width);
            gain += f64::from(factor.update(simd, variable, values, width, step));
            let (moved, kept) = (&factor.vectors[own], &mut kept[(rows.start - first) * width..]);
            combine(simd, change, 1.0, moved, -1.0, kept);
            copy(simd, kept, moved);
            let top = rows.end / TILE * TILE;
            let left = Strided { items: &form.matrix[(top * stride + rows.start).min(form.matrix.len())..], down: stride, across: 1 };
            let correction = Product { left, right: change, right_stride: width, rows: ready - top, columns: width, depth: rows.len() };
            correction.write_with(simd, Mode::Add, &mut products[top * width..], width);
        }
        (gain, work)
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
    let team = if dense.is_shared(team) { team } else { &Team::new(1) };
    let (Dense { form, bias, kept, products, .. }, width) = (dense, gradient.stride());
    let task = |(out, top): (&mut [f32], usize)| {
        multiply(&form.matrix, (top, 0), kept.rows(0..form.size), Mode::Replace, (out, width))
    };
    if !team.share(products.chunks_mut(LARGE_ROWS * width).zip((0..).step_by(LARGE_ROWS)), task, watch) {
        return None;
    }
    for (variable, values) in node.blocks().enumerate() {
        let rows = form.rows(variable, &values);
        let own = gradient.rows_mut(values.start + form.dropped..values.end);
        combine(simd, own, 1.0, products.rows(rows.clone()), 1.0, bias.rows(rows));
    }
    let mut value = form.offset;
    for row in 0..form.size {
        let vector = kept.row(row);
        value += f64::from(dot(simd, vector, bias.row(row)))
            + 0.5 * f64::from(dot(simd, vector, products.row(row)));
    }
    Some(value)
}
