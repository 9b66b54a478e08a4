//! Couplings as a list for each value. A Potts table takes one entry a value, whatever the domain size.

use std::ops::Range;

use pulp::Simd;

use super::block::{LISTED_RATE, Step};
use super::factor::Factor;
use crate::base::{Grow, Result, Watch};
use crate::kernel::vector::{dot, lanes, lanes_mut, with_width};
use crate::kernel::{Matrix, prefetch};
use crate::node::{Node, Pattern, View};

/// The vectors of this many variables fit in the cache, along with their neighbours'.
const CLUSTER: usize = 128;
/// A variable's data is fetched this many updates ahead, which is about the latency of memory.
const FETCH_AHEAD: usize = 2;

#[derive(Debug, Default)]
pub(super) struct Sparse {
    starts: Vec<usize>,
    /// For each entry, the other value, rising within a row.
    pub columns: Vec<u32>,
    pub weights: Vec<f32>,
    /// For each value, the part of its gradient that does not depend on the vectors.
    pub bias: Matrix,
    /// The variables in clusters, so that a sweep finds each one's neighbours in the cache.
    order: Vec<u32>,
    seen: Vec<bool>,
}

impl Sparse {
    /// At least the number of entries that [`Sparse::build`] makes.
    pub fn count(View { model, node, scaling }: View<'_>) -> usize {
        if !model.pairs.tables.has_potts() {
            return 2 * node.entries();
        }
        let links = node.links.iter().map(|&link| node.table(model, link));
        let entries = links.map(|(table, rows, columns)| {
            if scaling.is_diagonal(table) {
                rows.len().min(columns.len())
            } else {
                rows.len() * columns.len()
            }
        });
        2 * entries.sum::<usize>()
    }

    /// Lists the entries, each at most `cap`; those of 0 only with `zeros`. It is left unfinished if `watch` stops.
    pub fn build(
        &mut self,
        View { model, node, scaling }: View<'_>,
        zeros: bool,
        cap: f64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        node.breadth_first(CLUSTER, &mut self.order, &mut self.seen)?;
        self.starts.refill(1, 0)?;
        self.columns.clear();
        self.weights.clear();
        for (variable, &label) in (0..node.len())
            .flat_map(|variable| node.labels(variable).iter().map(move |label| (variable, label)))
        {
            for end in node.ends(variable) {
                let (table, other) = (model.pairs.table(end.edge), end.other as usize);
                let (baseline, labels, start) =
                    (scaling.baseline(table), node.labels(other), node.values(other).start);
                let partners = match scaling.is_diagonal(table) {
                    true => labels.binary_search(&label).map_or(0..0, |index| index..index + 1),
                    false => 0..labels.len(),
                };
                self.columns.make_room(partners.len())?;
                self.weights.make_room(partners.len())?;
                for index in partners {
                    let (row, column) =
                        if variable < other { (label, labels[index]) } else { (labels[index], label) };
                    let weight =
                        scaling.entry(table.get(row as usize, column as usize), baseline, cap) as f32;
                    if zeros || weight != 0.0 {
                        self.columns.push((start + index) as u32);
                        self.weights.push(weight);
                    }
                }
            }
            self.starts.try_push(self.columns.len())?;
            if watch.spend(20 * node.ends(variable).len() + 3 * self.row(self.starts.len() - 2).len()) {
                break;
            }
        }
        Ok(())
    }

    pub fn pattern(&self) -> Pattern<'_> {
        Pattern::Listed { starts: &self.starts, columns: &self.columns }
    }

    /// The entries of a value.
    #[inline(always)]
    pub fn row(&self, value: usize) -> Range<usize> {
        self.starts[value]..self.starts[value + 1]
    }

    /// The entries of a value from the column `first` on.
    #[inline]
    pub fn row_from(&self, value: usize, first: usize) -> Range<usize> {
        let row = self.row(value);
        row.start + self.columns[row.clone()].partition_point(|&column| (column as usize) < first)..row.end
    }

    /// The entries of one variable's values.
    #[inline(always)]
    pub fn rows(&self, values: &Range<usize>) -> Range<usize> {
        self.starts[values.start]..self.starts[values.end]
    }

    /// The variable at a place in a sweep, with the values of one that follows soon. The order jumps about in
    /// memory, so the caller must fetch their data ahead.
    #[inline(always)]
    pub fn visit(&self, node: &Node, place: usize) -> (usize, Range<usize>) {
        let ahead = |places: usize| node.values(self.order[(place + places).min(node.len() - 1)] as usize);
        prefetch(&self.starts[ahead(2 * FETCH_AHEAD)]);
        let soon = ahead(FETCH_AHEAD);
        prefetch(&self.columns[self.rows(&soon)]);
        prefetch(&self.weights[self.rows(&soon)]);
        (self.order[place] as usize, soon)
    }

    /// Computes the gradients of some values, and returns the work.
    #[inline(always)]
    fn gather<S: Simd>(
        &self,
        simd: S,
        values: Range<usize>,
        vectors: &[f32],
        gradient: &mut [f32],
        width: usize,
    ) -> usize {
        let work = self.rows(&values).len() * width / LISTED_RATE;
        let (registers, vectors) = (lanes::<S>(&vectors[..width]).len(), lanes::<S>(vectors));
        for value in values {
            let (columns, weights) = (&self.columns[self.row(value)], &self.weights[self.row(value)]);
            let (out, bias) =
                (lanes_mut::<S>(&mut gradient[value * width..][..width]), lanes::<S>(self.bias.row(value)));
            // Two sums at a time hide the latency of each. They are the same one if a register is left over.
            for first in (0..registers).step_by(2) {
                let second = (first + 1).min(registers - 1);
                let mut sums = (bias[first], bias[second]);
                for (&column, &weight) in columns.iter().zip(weights) {
                    let (vector, weight) =
                        (&vectors[column as usize * registers..][..registers], simd.splat_f32s(weight));
                    sums.0 = simd.mul_add_e_f32s(weight, vector[first], sums.0);
                    sums.1 = simd.mul_add_e_f32s(weight, vector[second], sums.1);
                }
                (out[first], out[second]) = sums;
            }
        }
        work
    }
}

/// Updates every variable once, and returns by how much the relaxed cost fell.
#[pulp::with_simd(sweep = crate::kernel::arch())]
#[inline(always)]
pub(super) fn sweep_with<'a, 'w, S: Simd>(
    simd: S,
    sparse: &'a Sparse,
    factor: &'a mut Factor,
    node: &'a Node,
    step: Step,
    watch: &'a mut Watch<'w>,
) -> f64 {
    with_width!(width = factor.vectors.stride() => {
        let mut gain = 0.0;
        for place in 0..node.len() {
            let (variable, soon) = sparse.visit(node, place);
            for matrix in [&sparse.bias, &factor.gradient, &factor.vectors] {
                prefetch(matrix.rows(soon.clone()));
            }
            let values = node.values(variable);
            let work = sparse.gather(simd, values.clone(), &factor.vectors, &mut factor.gradient, width);
            if watch.spend(work + Factor::work(values.len(), width)) {
                break;
            }
            gain += f64::from(factor.update(simd, variable, values, width, step));
        }
        gain
    })
}

/// Computes every gradient afresh, and returns the relaxed cost unless `watch` stops.
#[pulp::with_simd(evaluate = crate::kernel::arch())]
#[inline(always)]
pub(super) fn evaluate_with<'a, 'w, S: Simd>(
    simd: S,
    sparse: &'a Sparse,
    factor: &'a mut Factor,
    node: &'a Node,
    watch: &'a mut Watch<'w>,
) -> Option<f64> {
    let (mut twice, width) = (0.0, factor.vectors.stride());
    for place in 0..node.len() {
        let (variable, soon) = sparse.visit(node, place);
        for matrix in [&sparse.bias, &factor.gradient, &factor.vectors] {
            prefetch(matrix.rows(soon.clone()));
        }
        let values = node.values(variable);
        if watch.spend(sparse.gather(simd, values.clone(), &factor.vectors, &mut factor.gradient, width)) {
            return None;
        }
        for value in values {
            let vector = factor.vectors.row(value);
            twice += f64::from(
                dot(simd, vector, factor.gradient.row(value)) + dot(simd, vector, sparse.bias.row(value)),
            );
        }
    }
    Some(0.5 * twice)
}
