//! Bounds for single values, from the factor of a certificate.
//!
//! With `z = [y; 1]` and the factor `F = [R r]`, the margins leave `cost ≥ level + ½|Fz|²` on every assignment. For a value
//! whose indicator is `c + eᵀy`, it solves `Rᵀv = e`, and computes the *centre* `c - vᵀr`. Substitution has a backward
//! error of `γ(N)|F|`, so
//!
//! ```text
//! |indicator - centre| ≤ |v| (|Fz| + γ(N) ρ),
//! ```
//!
//! where `ρ` is `|r|` plus each variable's longest column of `R`. Solving for `|Fz|` with the indicator at 1 bounds that
//! value. With the indicator at 0, it bounds the variable's other values. It takes the factor margin `μ` in place of
//! `γ(N)`, takes `2ε(1 + |centre|)` off the distance, shrinks the quotient and its square by `1 - μ`, and steps the sum
//! down by one double.

use super::layout::Layout;
use super::quadratic::{BATCH, QuadraticProof, factor_margin};
use crate::base::{Grow, Result, Watch};
use crate::node::Node;

impl QuadraticProof {
    /// After a successful attempt, writes a proved level for each value. False if there is none, or `watch` stops.
    pub fn value_levels(
        &mut self,
        node: &Node,
        layout: &Layout,
        levels: &mut Vec<f64>,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let Some(level) = self.level else { return Ok(false) };
        levels.refill(node.labels.len(), level)?;
        let margin = factor_margin(layout);
        let mut values = node
            .blocks()
            .enumerate()
            .flat_map(|(variable, values)| values.map(move |value| (variable, value)))
            .peekable();
        while values.peek().is_some() {
            let mut batch = [(0, 0); BATCH];
            let count = batch.iter_mut().zip(&mut values).map(|(slot, value)| *slot = value).count();
            self.solutions.refill(layout.size(), [0.0; BATCH])?;
            let mut constants = [0.0; BATCH];
            for (lane, &(variable, value)) in batch[..count].iter().enumerate() {
                let rows = layout.rows(node, variable);
                match (value - node.values(variable).start).checked_sub(layout.dropped) {
                    Some(index) => self.solutions[rows.start + index][lane] = 1.0,
                    None => {
                        constants[lane] = 1.0;
                        self.solutions[rows].iter_mut().for_each(|entry| entry[lane] = -1.0);
                    }
                }
            }
            let squares = crate::kernel::arch().dispatch(
                #[inline(always)]
                || solve(layout, &self.matrix.entries, &mut self.solutions),
            );
            for (lane, &(variable, value)) in batch[..count].iter().enumerate() {
                // The indicator's value where the quadratic is least.
                let centre = constants[lane] + self.solutions[layout.size() - 1][lane];
                let level_at = |indicator: f64| {
                    let distance = (indicator - centre).abs() - 2.0 * f64::EPSILON * (1.0 + centre.abs());
                    let length =
                        (distance / squares[lane].sqrt() * (1.0 - margin) - margin * self.reach).max(0.0);
                    (level + 0.5 * length * length * (1.0 - margin)).next_down()
                };
                let (taken, left) = (level_at(1.0), level_at(0.0));
                for other in node.values(variable).filter(|_| taken.is_finite() && left.is_finite()) {
                    levels[other] = levels[other].max(if other == value { taken } else { left });
                }
            }
            if watch.spend(layout.len() / 2) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// Solves `Rᵀw = e` for each lane, and returns `|w|²`. The last entry of `sides` becomes `-wᵀr`, for the last column `r`.
#[inline(always)]
fn solve(layout: &Layout, entries: &[f64], sides: &mut [[f64; BATCH]]) -> [f64; BATCH] {
    let mut squares = [0.0; BATCH];
    for panel in &layout.panels {
        let columns = &layout.indices[panel.columns.clone()];
        for (index, row) in panel.rows.clone().enumerate().filter(|&(_, row)| row + 1 < layout.size()) {
            if sides[row] == [0.0; BATCH] {
                continue;
            }
            let factor = &entries[panel.span.start + index * panel.stride..][index..columns.len()];
            let solution = sides[row].map(|side| side / factor[0]);
            (0..BATCH).for_each(|lane| squares[lane] += solution[lane] * solution[lane]);
            for (&column, entry) in columns[index + 1..].iter().zip(&factor[1..]) {
                let side = &mut sides[column as usize];
                *side = std::array::from_fn(|lane| side[lane] - entry * solution[lane]);
            }
        }
    }
    squares
}
