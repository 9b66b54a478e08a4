//! The certificate of a convex relaxation.
//!
//! Each value has an *offset*, so an assignment has a vector `d` of them. The cost is at least `|Gd|²` plus what is left
//! once that is subtracted, and what is left is bounded table by table.
//!
//! No term meets more than `2n + 16` roundings to nearest, so the bound is lowered by `(2n + 16) ε` times a sum of the
//! terms' magnitudes, and by 1e-280 for underflow.
//!
//! For the bound of a value of variable `i`, it solves `Gᵀw = e_i`. Then `d_i = w·Gd`, so `|Gd|² ≥ d_i² / |w|²`. The
//! backward error of that substitution is taken off `|d_i|`, and the quotient shrinks by the same margin.

use super::dual::ConvexDual;
use super::rows::{multiples, subtract_terms};
use crate::base::{Cost, Grow, Result, Watch, add_down};
use crate::model::Model;
use crate::node::{Link, Node, least};

/// No offset passes this, and no sum of terms the second, so nothing overflows.
const MOST_OFFSET: f64 = 1e7;
const MOST_MAGNITUDE: f64 = 1e290;
/// These cover every underflow: in the bound, and in a distance.
const UNDERFLOW: f64 = 1e-280;
const LEAST_DISTANCE: f64 = 1e-100;

#[derive(Debug, Default)]
pub(super) struct ConvexProof {
    /// For each value, its cost; and after a bound, by how much taking it raises that.
    pub rises: Vec<f64>,
    /// For each variable, its largest offset in magnitude or 1; and for each row of `G`, the most that its terms add to.
    reaches: Vec<f64>,
    lengths: Vec<f64>,
    /// One row of `GᵀG`, or the solution of a triangular system; and what a table gives to each of its columns.
    line: Vec<f64>,
    across: Vec<f64>,
}

impl ConvexProof {
    /// `None` if the dual does not fit the node, a table forbids, a number is out of range, or `watch` stops.
    pub fn bound(
        &mut self,
        (model, node): (&Model, &Node),
        dual: &ConvexDual<'_>,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Cost>> {
        let fits = dual.factor.len() == node.len().pow(2)
            && dual.offsets.len() == node.labels.len()
            && dual.offsets.iter().all(|offset| offset.abs() <= MOST_OFFSET)
            && node.links.iter().all(|link| !model.pairs.table(link.edge).forbids())
            && multiples(node, dual.multipliers).all(|multiple| multiple.row.products.is_empty());
        if !fits {
            return Ok(None);
        }
        self.rises.assign(&node.unary)?;
        self.line.try_resize(node.len(), 0.0).and(self.across.try_resize(node.largest_domain(), 0.0))?;
        let Some(sides) = subtract_terms(node, dual.multipliers, &mut self.rises, watch) else {
            return Ok(None);
        };
        let magnitude = self.measure((model, node), dual)?;
        if !(..=MOST_MAGNITUDE).contains(&magnitude) {
            return Ok(None);
        }
        let Some(tables) = self.subtract_squares((model, node), dual, watch) else { return Ok(None) };
        let mut total = add_down(tables, -(margin(node) * magnitude + UNDERFLOW));
        for values in node.blocks() {
            let lowest = self.rises[values.clone()].iter().copied().fold(f64::INFINITY, least);
            self.rises[values].iter_mut().for_each(|cost| *cost = add_down(*cost, -lowest));
            total = add_down(total, lowest);
        }
        Ok(Some(node.constant.plus(sides).plus(total.into())))
    }

    /// At least the sum of the magnitudes of all terms that count on any one assignment.
    fn measure(&mut self, (model, node): (&Model, &Node), dual: &ConvexDual<'_>) -> Result<f64> {
        let largest = |numbers: &[f64]| numbers.iter().map(|number| number.abs()).fold(0.0, f64::max);
        self.reaches.clear();
        self.lengths.clear();
        self.reaches.make_room(node.len()).and(self.lengths.make_room(node.len()))?;
        self.reaches.extend(node.blocks().map(|values| largest(&dual.offsets[values]).max(1.0)));
        self.lengths.extend(dual.factor.chunks(node.len()).enumerate().map(|(row, entries)| {
            entries.iter().zip(&self.reaches).skip(row).map(|(entry, reach)| entry.abs() * reach).sum::<f64>()
        }));
        let tables = node.links.iter().map(|link| model.pairs.table(link.edge));
        let tables: f64 = tables.map(|table| largest(&[table.min(), table.max()])).sum();
        let squares: f64 = self.lengths.iter().map(|length| length * length).sum();
        // An entry counts in itself, and in the messages of its row and its column.
        Ok(node.blocks().map(|values| largest(&self.rises[values])).sum::<f64>() + 8.0 * (tables + squares))
    }

    /// Returns the sum of the least that is left for each pair, unless `watch` stops.
    fn subtract_squares(
        &mut self,
        (model, node): (&Model, &Node),
        dual: &ConvexDual<'_>,
        watch: &mut Watch<'_>,
    ) -> Option<f64> {
        let (order, mut links, mut total) = (node.len(), node.links.iter().peekable(), 0.0);
        for (first, values) in node.blocks().enumerate() {
            self.line[first..order].fill(0.0);
            for row in dual.factor.chunks(order).take(first + 1) {
                let sums = self.line[first..order].iter_mut().zip(&row[first..]);
                sums.for_each(|(sum, entry)| *sum += row[first] * entry);
            }
            for (cost, offset) in self.rises[values.clone()].iter_mut().zip(&dual.offsets[values]) {
                *cost -= self.line[first] * offset * offset;
            }
            for second in first + 1..order {
                let coupling = 2.0 * self.line[second];
                let rest = match links
                    .next_if(|link| (link.first, link.second) == (first as u32, second as u32))
                {
                    Some(&link) => self.pass_table((model, node), link, (coupling, dual.offsets), watch)?,
                    None => -coupling.abs() * self.reaches[first] * self.reaches[second],
                };
                total = add_down(total, rest);
            }
            (!watch.spend((first + 16) * (order - first) / 2)).then_some(())?;
        }
        Some(total)
    }

    /// Takes the product of the offsets, times `coupling`, out of a table, and moves its first column and its first row to
    /// the variables. Returns its least entry then, which is about 0 if the table was such a product.
    fn pass_table(
        &mut self,
        (model, node): (&Model, &Node),
        link: Link,
        (coupling, offsets): (f64, &[f64]),
        watch: &mut Watch<'_>,
    ) -> Option<f64> {
        let (table, rows, columns) = node.table(model, link);
        let [down, along] = [link.first, link.second].map(|variable| node.values(variable as usize));
        let line = |place: usize| {
            let (row, weight) = (rows[place] as usize, coupling * offsets[down.start + place]);
            let partners = columns.iter().zip(&offsets[along.clone()]);
            partners.map(move |(&column, offset)| table.get(row, column as usize) - weight * offset)
        };
        let (corner, mut lowest) = (line(0).next()?, f64::INFINITY);
        for ((moved, cost), entry) in self.across.iter_mut().zip(&mut self.rises[along.clone()]).zip(line(0))
        {
            *moved = entry - corner;
            *cost += *moved;
        }
        for place in 0..rows.len() {
            let moved = line(place).next()?;
            self.rises[down.start + place] += moved;
            let entries = line(place).zip(&self.across).map(|(entry, across)| entry - across);
            lowest = least(lowest, entries.fold(f64::INFINITY, least) - moved);
            (!watch.spend(8 + 2 * columns.len())).then_some(())?;
        }
        Some(lowest)
    }

    /// After a bound, adds to each value's rise the least that `|Gd|²` can be with its offset. False if `watch` stops.
    pub fn raise_values(&mut self, node: &Node, dual: &ConvexDual<'_>, watch: &mut Watch<'_>) -> bool {
        let (order, margin) = (node.len(), margin(node));
        node.blocks().enumerate().all(|(variable, values)| {
            // With `Gᵀw` the variable's unit vector, its offset is `w·Gd`.
            self.line[variable..order].fill(0.0);
            self.line[variable] = 1.0;
            let (mut square, mut spread) = (0.0, 0.0);
            for (row, entries) in dual.factor.chunks(order).enumerate().skip(variable) {
                let weight = self.line[row] / entries[row];
                let sides = self.line[row + 1..order].iter_mut().zip(&entries[row + 1..]);
                sides.for_each(|(side, entry)| *side -= weight * entry);
                (square, spread) = (square + weight * weight, spread + weight.abs() * self.lengths[row]);
            }
            for (rise, offset) in self.rises[values.clone()].iter_mut().zip(&dual.offsets[values]) {
                let distance = offset.abs() - (margin * spread + LEAST_DISTANCE);
                let least = distance * distance / square * (1.0 - margin) - UNDERFLOW;
                if distance > LEAST_DISTANCE && least > 0.0 && least <= MOST_MAGNITUDE {
                    *rise = add_down(*rise, least);
                }
            }
            !watch.spend((order - variable + 8).pow(2) / 2)
        })
    }
}

/// Twice the relative error of the most roundings that any term meets.
fn margin(node: &Node) -> f64 {
    (2.0 * node.len() as f64 + 16.0) * f64::EPSILON
}
