//! The certificate of a semidefinite relaxation.
//!
//! On every assignment, the node's cost is at least `k + bᵀy + ½ yᵀAy`, where `y` are indicators and `A` has the
//! multipliers in its diagonal blocks. If `A = RᵀR`, that is at least `k - ½ |R⁻ᵀb|²`. `docs/certificate.md` has
//! the error analysis behind the two margins.

use super::cholesky::Cholesky;
use super::layout::Layout;
use super::multipliers::{Multipliers, fit};
use super::ordering::Ordering;
use crate::base::{Grow, Result, Watch};
use crate::kernel::Team;
use crate::kernel::vector::with_shape;
use crate::model::Model;
use crate::node::{Link, Node};
use crate::relax::{Method, Plan, Sdp, eliminate};

#[derive(Debug, Default)]
pub(crate) struct QuadraticProof {
    pub(super) layout: Layout,
    /// `[A b; bᵀ 0]`, and then its factor.
    pub(super) matrix: Cholesky,
    /// The level that the factor proves, while it is whole.
    pub(super) level: Option<f64>,
    /// The sum over the variables of their longest column of `R`, and the length of the last column.
    pub(super) reach: f64,
    pub(super) solutions: Vec<[f64; super::values::BATCH]>,
    ordering: Ordering,
    multipliers: Multipliers,
    linear: Vec<f64>,
    constant: f64,
    /// At least the sum of the magnitudes of all terms that count on any one assignment.
    magnitude: f64,
    block: Vec<f64>,
    assembly_work: usize,
}

impl QuadraticProof {
    /// Lays out the certificate of `node`. False if it would pass `bytes`, or `watch` stops.
    pub fn prepare(&mut self, node: &Node, plan: Plan, bytes: usize, watch: &mut Watch<'_>) -> Result<bool> {
        let dropped = usize::from(plan.method != Method::Bcd);
        self.level = None;
        self.assembly_work = 15 * node.links.len() + 2 * node.entries() + 40 * node.labels.len();
        // The multipliers of one variable take a square of each precision.
        let Some(bytes) = bytes.checked_sub(12 * node.largest_domain().pow(2)) else { return Ok(false) };
        if plan.dense {
            self.layout.make_dense(node, dropped)?;
            return Ok(self.layout.bytes() <= bytes);
        }
        self.ordering.lay_out(node, dropped, bytes, &mut self.layout, watch)
    }

    pub fn bytes(&self) -> usize {
        self.layout.bytes()
    }

    /// The work of one attempt.
    pub fn work(&self) -> usize {
        self.layout.work.saturating_add(self.assembly_work)
    }

    /// Tries to prove a level about `loss` below the relaxation's value, and returns the level that it proves.
    pub fn attempt(
        &mut self,
        model: &Model,
        node: &Node,
        sdp: &Sdp,
        loss: f64,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<Option<f64>> {
        self.level = None;
        self.assemble(model, node, sdp, loss, watch)?;
        if watch.stopped() {
            return Ok(None);
        }
        let Some(rest) = self.matrix.factor(&self.layout, team, watch) else { return Ok(None) };
        let level =
            self.constant + 0.5 * rest * (1.0 + 2.0 * self.factor_margin()) - self.assembly_margin(node, sdp);
        self.reach += rest.abs().sqrt();
        self.level = Some(level - 4.0 * f64::EPSILON * (self.constant.abs() + rest.abs()))
            .filter(|level| level.is_finite());
        #[cfg(test)]
        super::tests::observe(self, model, node, sdp, loss);
        Ok(self.level)
    }

    /// The share of each diagonal entry that pays for the rounding errors of the factorisation.
    pub(super) fn factor_margin(&self) -> f64 {
        (self.layout.size() as f64 + 4.0) * (self.layout.widest as f64 + 4.0) * f64::EPSILON
    }

    /// Pays for the rounding errors in the entries, each a sum of fewer terms than are counted here.
    fn assembly_margin(&self, node: &Node, sdp: &Sdp) -> f64 {
        let blocks = if lowers_every_pair(sdp) { node.len() * node.len() / 2 } else { node.links.len() };
        let terms = blocks + 2 * node.len() + 4 * sdp.triangles().len() + 16;
        terms as f64 * f64::EPSILON * self.magnitude + 1e-150
    }

    fn assemble(
        &mut self,
        model: &Model,
        node: &Node,
        sdp: &Sdp,
        loss: f64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        self.matrix.reset(&self.layout, watch)?;
        self.linear.refill(self.layout.size() - 1, 0.0)?;
        let largest =
            if lowers_every_pair(sdp) { node.largest_domain().pow(2) } else { node.largest_block() };
        self.block.try_resize(largest, 0.0)?;
        self.multipliers.prepare(node, sdp)?;
        (self.constant, self.magnitude, self.reach) = (0.0, 0.0, 0.0);
        if !watch.stopped() {
            self.add_variables(node, sdp, loss, watch);
            self.add_links(model, node, sdp, watch);
        }
        if !watch.stopped() {
            self.add_triangles(node, sdp);
            for (row, &linear) in self.linear.iter().enumerate() {
                self.matrix.entries[self.layout.place(row, self.linear.len())] = linear;
            }
        }
        Ok(())
    }

    /// The shift, for each unit of a variable's strength, that costs about `loss` in all.
    pub(super) fn shift(&self, node: &Node, sdp: &Sdp, loss: f64) -> f64 {
        let (dropped, strengths) = (self.layout.dropped, &sdp.scaling.strengths);
        let price = |size: usize| if dropped == 1 { 1.0 - 1.0 / size as f64 } else { size as f64 / 4.0 };
        let prices =
            node.blocks().zip(strengths).map(|(values, &strength)| f64::from(strength) * price(values.len()));
        loss / (prices.sum::<f64>() + sdp.scaling.total_strength / node.len() as f64)
    }

    /// Adds the unary costs, and the shifted multipliers.
    fn add_variables(&mut self, node: &Node, sdp: &Sdp, loss: f64, watch: &mut Watch<'_>) {
        let (dropped, strengths) = (self.layout.dropped, &sdp.scaling.strengths);
        let (shift, shrink) = (self.shift(node, sdp, loss), 1.0 - self.factor_margin());
        for (variable, values) in node.blocks().enumerate() {
            fit(&mut self.multipliers, sdp, values.clone(), shift * f64::from(strengths[variable]));
            let (rows, unary) = (self.layout.rows(node, variable), &sdp.scaling.unary[values.clone()]);
            let base = if dropped == 1 { unary[0] } else { -self.multipliers.linear };
            let (mut largest, mut widest) = (0.0f64, 0.0f64);
            for (index, row) in rows.clone().enumerate() {
                let square = &self.multipliers.square[index * rows.len()..][index..rows.len()];
                let entries = &mut self.matrix.entries[self.layout.place(row, row)..][..square.len()];
                entries.copy_from_slice(square);
                entries[0] *= shrink;
                self.linear[row] = unary[index + dropped] - base - 0.5 * square[0];
                (largest, widest) = (largest.max(unary[index + dropped]), widest.max(square[0].abs()));
            }
            self.constant += base;
            self.magnitude += largest + 2.0 * base.abs() + widest;
            self.reach += widest.sqrt();
            if watch.spend(40 * values.len() + 10 * values.len().pow(2)) {
                return;
            }
        }
    }

    /// Adds the tables, each entry being the lesser of its cost and what the relaxation proposes.
    fn add_links(&mut self, model: &Model, node: &Node, sdp: &Sdp, watch: &mut Watch<'_>) {
        let (layout, entries, dropped) = (&self.layout, &mut *self.matrix.entries, self.layout.dropped);
        let cap = if sdp.lowers() { f64::MAX } else { sdp.scaling.cap };
        let mut add = |first: usize, second: usize, table: Option<Link>| {
            let (mine, theirs) = (node.values(first), node.values(second));
            let (top, left) = (layout.firsts[first] as usize, layout.firsts[second] as usize);
            with_shape!((height, width) = (mine.len(), theirs.len()) => {
                let block = &mut self.block[..height * width];
                match table {
                    Some(link) => sdp.scaling.fill(node.table(model, link), cap, block),
                    None => block.fill(0.0),
                }
                if sdp.lowers() {
                    (0..height).for_each(|row| sdp.lower(mine.start + row, theirs.start, &mut block[row * width..][..width]));
                }
                // An entry appears in up to four quadratic terms, four linear ones and the constant.
                self.magnitude += 9.0 * block.iter().fold(0.0, |most, entry| if entry.abs() > most { entry.abs() } else { most });
                if dropped == 1 {
                    self.constant += eliminate(block, (height, width), &mut self.linear, (top, left));
                    layout.write(entries, (top, left), (height - 1, width - 1), &block[width + 1..], width);
                } else {
                    layout.write(entries, (top, left), (height, width), block, width);
                }
            });
            watch.spend(15 + 2 * mine.len() * theirs.len())
        };
        if lowers_every_pair(sdp) {
            let mut links = node.links.iter().copied().peekable();
            let mut pairs =
                (0..node.len()).flat_map(|first| (first + 1..node.len()).map(move |second| (first, second)));
            pairs.any(|(first, second)| {
                add(
                    first,
                    second,
                    links.next_if(|link| (link.first, link.second) == (first as u32, second as u32)),
                )
            });
        } else {
            node.links.iter().any(|&link| add(link.first as usize, link.second as usize, Some(link)));
        }
    }

    /// Subtracts each inequality times its weight. A spin is `2y - 1`, or 1 past the last variable.
    fn add_triangles(&mut self, node: &Node, sdp: &Sdp) {
        let has_spins = self.layout.dropped == 1 && self.layout.size() == node.len() + 1;
        assert!(
            sdp.triangles().is_empty() || (has_spins && sdp.plan.dense),
            "triangles need a row for each spin"
        );
        for triangle in sdp.triangles().iter().filter(|triangle| triangle.weight > 0.0) {
            let weight = f64::from(triangle.weight);
            self.constant -= weight;
            self.magnitude += 28.0 * weight;
            for (first, second, sign) in triangle.sides() {
                let term = -weight * f64::from(sign);
                if second == node.len() {
                    self.linear[first] += 2.0 * term;
                    self.constant -= term;
                } else {
                    self.matrix.entries[self.layout.place(first, second)] += 4.0 * term;
                    self.linear[first] -= 2.0 * term;
                    self.linear[second] -= 2.0 * term;
                    self.constant += term;
                }
            }
        }
    }
}

/// Whether the pairs with no table, which cost 0, are lowered too.
fn lowers_every_pair(sdp: &Sdp) -> bool {
    sdp.lowers() && sdp.plan.dense
}
