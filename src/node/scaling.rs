//! A node's costs as the semidefinite relaxations see them: shifted, capped, and scaled to about 1.
//!
//! Shifts go into an exact constant, caps only lower costs, and the scale is a power of two.

use super::Node;
use crate::base::{Cost, Grow, Result, Watch, power_of_two};
use crate::kernel::prefetch;
use crate::model::{Model, Table};

/// A unary cost this many times its variable's strength is as good as forbidden.
const UNARY_CAP: f64 = 1e4;
/// No variable counts as weaker than this share of the mean.
const LEAST_STRENGTH: f32 = 1e-4;
/// The width of the costs when every table is flat and every unary cost smaller.
const LEAST_WIDTH: f64 = 1e-100;
/// The costs that are read in the time that one takes to come from memory.
const PREFETCH_DISTANCE: usize = 128;
/// The exponents of the unit. Within them, the unit and its inverse are normal, and so are the totals at usual levels.
pub(crate) const UNIT_EXPONENTS: (i32, i32) = (-900, 980);

/// A node with its model and its scaling.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub model: &'a Model,
    pub node: &'a Node,
    pub scaling: &'a Scaling,
}

#[derive(Debug, Default)]
pub(crate) struct Scaling {
    /// The node's constant and every table's baseline.
    pub constant: Cost,
    /// The cost that one scaled unit stands for.
    pub unit: f64,
    /// Scaled, for each value.
    pub unary: Vec<f64>,
    /// For each variable, the typical size of its scaled gradient.
    pub strengths: Vec<f32>,
    pub total_strength: f64,
    /// The most that a scaled entry starts at.
    pub cap: f64,
    factor: f64,
    shifts: bool,
    /// A Potts table with a wider range is treated as a general one, so that the cap can act on it.
    widest_potts: f64,
}

impl Scaling {
    /// `reach` says how far above a table's least entry a cost can still matter. With `shifts`, each table's
    /// baseline moves to the constant.
    pub fn build(
        &mut self,
        model: &Model,
        node: &Node,
        shifts: bool,
        reach: f64,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let tables = || node.links.iter().map(|link| model.pairs.table(link.edge));
        self.shifts = shifts;
        let extent =
            |table: Table<'_>| if self.shifts { table.range() } else { table.range().max(table.max()) };
        let mut widest = tables().map(extent).fold(0.0, f64::max);
        if widest == 0.0 {
            widest = node.unary.iter().copied().fold(LEAST_WIDTH, f64::max);
        }
        let cap = (2.0 * widest).min(reach);
        self.widest_potts = cap;
        #[expect(clippy::disallowed_methods, reason = "any exponent gives an exact unit")]
        let exponent = cap.log2().round() as i32;
        self.unit = power_of_two(exponent.clamp(UNIT_EXPONENTS.0, UNIT_EXPONENTS.1));
        self.factor = 1.0 / self.unit;
        self.cap = cap * self.factor;
        self.constant = node.constant;
        self.strengths.refill(node.len(), 0.0)?;
        for (link, table) in node.links.iter().zip(tables()) {
            self.constant = self.constant.plus(self.baseline(table).into());
            let spread = if table.forbids() { self.cap } else { (table.range() * self.factor).min(self.cap) };
            // The variance of costs that are uniform over the range.
            let variance = (spread * spread / 12.0) as f32;
            self.strengths[link.first as usize] += variance;
            self.strengths[link.second as usize] += variance;
        }
        self.strengths.iter_mut().for_each(|strength| *strength = strength.sqrt());
        let mean = self.strengths.iter().sum::<f32>() / node.len() as f32;
        let least = if mean > 0.0 { LEAST_STRENGTH * mean } else { 1.0 };
        self.strengths.iter_mut().for_each(|strength| *strength = strength.max(least));
        self.total_strength = self.strengths.iter().copied().map(f64::from).sum();
        let most = UNARY_CAP * f64::from(self.strengths.iter().copied().fold(1.0, f32::max));
        self.unary.map_in_steps(&node.unary, |cost| (cost * self.factor).min(most), watch)
    }

    /// Whether only the entries on equal labels differ from the baseline.
    #[inline(always)]
    pub fn is_diagonal(&self, table: Table<'_>) -> bool {
        table.potts().is_some_and(|(_, different)| {
            if self.shifts { different - table.min() <= self.widest_potts } else { different == 0.0 }
        })
    }

    /// The cost that is taken out of every entry of a table.
    #[inline(always)]
    pub fn baseline(&self, table: Table<'_>) -> f64 {
        match table.potts() {
            _ if !self.shifts => 0.0,
            Some((_, different)) if self.is_diagonal(table) => different,
            _ => table.min(),
        }
    }

    /// An entry shifted and scaled, and no more than `cap`.
    #[inline(always)]
    pub fn entry(&self, cost: f64, baseline: f64, cap: f64) -> f64 {
        let scaled = (cost - baseline) * self.factor;
        if scaled < cap { scaled } else { cap }
    }

    /// Writes the entries of a link's live rows and columns to `block`, row by row.
    #[inline(always)]
    pub fn fill(&self, (table, rows, columns): (Table<'_>, &[u32], &[u32]), cap: f64, block: &mut [f64]) {
        let baseline = self.baseline(table);
        if let Some(costs) = table.whole().filter(|costs| costs.len() == block.len()) {
            // Links mostly come in the order of their tables, which the CPU does not see through the work in between.
            prefetch(table.stored(costs.len().max(PREFETCH_DISTANCE), costs.len()));
            return block
                .iter_mut()
                .zip(costs)
                .for_each(|(entry, &cost)| *entry = self.entry(cost, baseline, cap));
        }
        for (index, &row) in rows.iter().enumerate() {
            for (entry, &column) in block[index * columns.len()..].iter_mut().zip(columns) {
                *entry = self.entry(table.get(row as usize, column as usize), baseline, cap);
            }
        }
    }

    /// The mean of the `strengths`.
    pub fn typical_strength(&self) -> f64 {
        self.total_strength / self.strengths.len() as f64
    }

    /// A total in scaled units above the constant.
    pub fn level(&self, total: Cost) -> f64 {
        if total.is_finite() { total.above(self.constant) * self.factor } else { total.to_f64() }
    }

    /// The total at a level, rounded down.
    pub fn total(&self, level: f64) -> Cost {
        // Scaling by a power of two is exact unless the result is subnormal.
        self.constant.plus((level * self.unit).next_down().into())
    }
}
