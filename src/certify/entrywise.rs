//! The certificate of the doubly non-negative relaxation.
//!
//! For any `G` and `M`, let `W = C - GᵀG - EᵀM - MᵀE`. A feasible `z` has `Ez = 0`, so `zᵀCz ≥ zᵀWz`, and that is
//! bounded entry by entry. Nothing needs to be factorised. `docs/certificate.md` has the bound.

use super::dual::EntrywiseDual;
use super::lifting::Lifting;
use crate::base::{Grow, Result, Watch, add_down};
use crate::kernel::{Aligned, Mode, Product, Strided, TILE, Team};
use crate::node::{Node, least};

/// Multipliers with a greater magnitude prove nothing. Below it, no sum overflows.
const MOST_MAGNITUDE: f64 = 1e100;
/// The rows of `GᵀG` in one task, and the least order that is worth waking threads for.
const SQUARE_ROWS: usize = 3 * TILE;
const TEAM_ORDER: usize = 200;

#[derive(Debug, Default)]
pub(super) struct EntrywiseProof {
    /// `W`, infinite on forbidden products.
    matrix: Aligned<f64>,
    stride: usize,
    /// Pays for every rounding error.
    margin: f64,
    /// The least that the terms with no value in them can be.
    base: f64,
    /// For each value, the least that its row of `W` adds if the value is taken.
    charges: Vec<f64>,
    /// For each variable, the least entry of each column of `W` in that variable's rows.
    pub minima: Vec<f64>,
    scratch: Vec<f64>,
}

impl EntrywiseProof {
    /// A lower bound on `zᵀCz`, unless the multipliers are out of range or `watch` stops.
    pub fn level(
        &mut self,
        node: &Node,
        dual: &EntrywiseDual<'_>,
        team: &Team,
        watch: &mut Watch<'_>,
    ) -> Result<Option<f64>> {
        let magnitude = magnitude(node, dual, &mut self.scratch)?;
        if !(magnitude < MOST_MAGNITUDE && self.assemble(dual, team, watch)?) {
            return Ok(None);
        }
        self.margin = rounding_margin(dual, magnitude);
        self.charge(node, dual.lifting)?;
        let charges =
            node.blocks().map(|values| self.charges[values].iter().copied().fold(f64::INFINITY, least));
        Ok(Some(self.base + charges.sum::<f64>() - self.margin))
    }

    /// False if `watch` stops.
    fn assemble(&mut self, dual: &EntrywiseDual<'_>, team: &Team, watch: &mut Watch<'_>) -> Result<bool> {
        let (lifting, order, stride) = (dual.lifting, dual.lifting.order(), dual.stride());
        self.stride = stride;
        self.matrix.reset(stride * stride)?;
        for (equality, multipliers) in lifting.equalities().zip(dual.multipliers.chunks_exact(stride)) {
            for &(row, coefficient) in equality {
                let entries = self.matrix[row as usize * stride..].iter_mut().zip(multipliers);
                entries.for_each(|(entry, multiplier)| *entry -= 2.0 * coefficient * multiplier);
            }
            if watch.spend(equality.len() * stride / 2) {
                return Ok(false);
            }
        }
        for row in 0..order {
            for column in row + 1..order {
                let (upper, lower) = (row * stride + column, column * stride + row);
                self.matrix[upper] = 0.5 * (self.matrix[upper] + self.matrix[lower]);
            }
        }
        // From here on, only the upper triangle counts.
        let (right, depth) = (dual.factor, dual.factor.len() / stride);
        let left = Strided { items: right, down: 1, across: stride };
        let square = Product { left, right, right_stride: stride, rows: stride, columns: stride, depth };
        let subtract_square = |rows| square.write_upper(Mode::Subtract, rows, stride) * depth / 20;
        let parts = self.matrix.chunks_mut(SQUARE_ROWS * stride).zip((0..order).step_by(SQUARE_ROWS));
        let team = if order >= TEAM_ORDER { team } else { &Team::new(1) };
        if depth > 0 && !team.share(parts, subtract_square, watch) {
            return Ok(false);
        }
        for row in 0..order {
            let (costs, forbidden) = (lifting.costs(row), lifting.forbidden(row));
            for column in row..order {
                let (upper, lower) = (row * stride + column, column * stride + row);
                let entry =
                    if forbidden[column] { f64::INFINITY } else { costs[column] + self.matrix[upper] };
                (self.matrix[upper], self.matrix[lower]) = (entry, entry);
            }
        }
        Ok(!watch.spend(2 * order * order))
    }

    /// Fills `minima`, `charges` and `base`.
    fn charge(&mut self, node: &Node, lifting: &Lifting) -> Result<()> {
        let (values, one) = (node.labels.len(), lifting.order() - 1);
        let row = |row: usize| &self.matrix[row * self.stride..][..=one];
        self.charges.assign(&row(one)[..values])?;
        self.charges.iter_mut().for_each(|charge| *charge *= 2.0);
        self.minima.refill(node.len() * values, f64::INFINITY)?;
        // Within its own variable, a value's only finite entry is on the diagonal.
        for (block, minima) in node.blocks().zip(self.minima.chunks_exact_mut(values)) {
            for value in block {
                minima
                    .iter_mut()
                    .zip(row(value))
                    .for_each(|(minimum, &entry)| *minimum = least(entry, *minimum));
            }
            self.charges.iter_mut().zip(minima).for_each(|(charge, minimum)| *charge += *minimum);
        }
        self.base = row(one)[one];
        for (index, slack) in lifting.slacks().iter().enumerate() {
            let (entries, worst) = (row(values + index), |entry: f64| least(entry, 0.0) * slack.most);
            self.charges.iter_mut().zip(entries).for_each(|(charge, &entry)| *charge += 2.0 * worst(entry));
            let others = lifting.slacks().iter().zip(&entries[values..]);
            self.base += 2.0 * worst(entries[one])
                + others.map(|(other, &entry)| worst(entry) * other.most).sum::<f64>();
        }
        Ok(())
    }

    /// After [`EntrywiseProof::level`], writes how far each value's charge lies above its variable's least, as a cost.
    pub fn slopes(&self, node: &Node, unit: f64, slopes: &mut Vec<f64>) -> Result<()> {
        slopes.assign(&self.charges)?;
        for values in node.blocks() {
            let lowest = self.charges[values.clone()].iter().copied().fold(f64::INFINITY, least);
            // Scaling by a power of two is exact unless the result is subnormal.
            let cost = |charge| (add_down(charge, -lowest) * unit).next_down().max(0.0);
            slopes[values]
                .iter_mut()
                .filter(|slope| slope.is_finite())
                .for_each(|slope| *slope = cost(*slope));
        }
        Ok(())
    }

    /// After [`EntrywiseProof::level`], writes a level for each value. Once a value is taken, each entry between it and
    /// another value counts in full, in place of the two minima.
    pub fn value_levels(&mut self, node: &Node, levels: &mut Vec<f64>) -> Result<()> {
        let values = node.labels.len();
        // A value with an infinite minimum is infeasible.
        let without =
            |charge: f64, minimum: f64| if charge < f64::INFINITY { charge - minimum } else { charge };
        levels.assign(&self.charges)?;
        levels.iter_mut().for_each(|level| *level += self.base - self.margin);
        for (other, theirs) in node.blocks().enumerate() {
            for (variable, mine) in node.blocks().enumerate().filter(|block| block.0 != other) {
                self.scratch.refill(mine.len(), f64::INFINITY)?;
                for partner in theirs.clone() {
                    let rest = without(self.charges[partner], self.minima[variable * values + partner]);
                    let entries = &self.matrix[partner * self.stride..][mine.clone()];
                    for (best, entry) in self.scratch.iter_mut().zip(entries) {
                        *best = least(rest + 2.0 * entry, *best);
                    }
                }
                for (value, best) in mine.zip(&self.scratch) {
                    levels[value] = without(levels[value], self.minima[other * values + value]) + best;
                }
            }
        }
        Ok(())
    }
}

/// At least `zᵀ|W|z` for every feasible `z`, where each term of `W` counts with its absolute value.
fn magnitude(node: &Node, dual: &EntrywiseDual<'_>, most: &mut Vec<f64>) -> Result<f64> {
    let (lifting, stride) = (dual.lifting, dual.stride());
    most.refill(lifting.order(), 1.0)?;
    most[node.labels.len()..].iter_mut().zip(lifting.slacks()).for_each(|(most, slack)| *most = slack.most);
    let size = |row: &[f64]| row.iter().zip(&*most).map(|(entry, most)| entry.abs() * most).sum::<f64>();
    let products =
        lifting.equalities().zip(dual.multipliers.chunks_exact(stride)).map(|(equality, multipliers)| {
            size(multipliers)
                * equality.iter().map(|&(at, entry)| entry.abs() * most[at as usize]).sum::<f64>()
        });
    let squares = dual.factor.chunks_exact(stride).map(|row| size(row) * size(row));
    Ok(lifting.ceiling() + squares.sum::<f64>() + 2.0 * products.sum::<f64>())
}

/// Let `m` hold 1 for each indicator and `most` for each slack. The *magnitude*
///
/// ```text
/// H = ceiling + Σ_g (|g|·m)² + 2 Σ_e (|e|·m) (|M_e|·m)
/// ```
///
/// bounds the absolute values of all the terms in such a sum, where the *ceiling* is the most that `zᵀCz` can be. No term
/// meets more than `t` roundings, where `t` counts the rows of `G` and of `E`, four times the length of `z`, and 16. Those
/// include the one in an entry of `C` and the two in a coefficient of `E`. A bound on a value adds and subtracts a term at
/// most three times, so the error is below `3 γ(t) H`. The level is lowered by `8 t ε H`. The ceiling includes 1e-6, so
/// that this also covers every underflow.
fn rounding_margin(dual: &EntrywiseDual<'_>, magnitude: f64) -> f64 {
    let terms = (dual.factor.len() + dual.multipliers.len()) / dual.stride() + 4 * dual.lifting.order() + 16;
    8.0 * terms as f64 * f64::EPSILON * magnitude
}
