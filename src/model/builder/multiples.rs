//! The tables that the terms on one pair add up to, with no rounding.

use std::ops::Range;
use std::sync::Arc;

use super::ModelBuilder;
use crate::base::limits::MAX_MAGNITUDE;
use crate::base::{Cost, Grow, Result, ensure, filled, split_mix};
use crate::model::tables::Signs;
use crate::model::{Square, Sum, Tables};

/// Pairs with equal weights share a table, as long as it keeps one of this many slots. Most models have few weights.
const RECENT: usize = 4096;
/// If the first [`RECENT`] pairs store more tables than this, the rest will hardly share any.
const UNSHARED: usize = RECENT * 7 / 8;
/// From here up, the rounding error of a product is itself a double.
const LEAST_PRODUCT: f64 = 1e-290;

/// The multiples of one table, in one call.
pub(super) enum Multiples {
    OfSigns(OfSigns),
    OfAny(OfAny),
}

impl Multiples {
    /// For at most this many pairs.
    pub fn of(tables: &Tables, id: u32, pairs: usize) -> Result<Self> {
        let slots = pairs.min(RECENT).next_power_of_two();
        if let Some(signs) = tables.signs(id) {
            let recent = filled(slots, (Cost::ZERO, 0))?;
            return Ok(Self::OfSigns(OfSigns { signs, recent, pairs, done: 0, tables_before: tables.len() }));
        }
        let (table, entry) = (tables.get(id), |row, column| tables.exact(id, row, column));
        let (rows, columns) = table.shape();
        let mirrors = |row| (0..row).all(|column| entry(row, column) == entry(column, row));
        let is_symmetric = rows == columns && (table.potts().is_some() || (0..rows).all(mirrors));
        // A short list does not repay a copy of the matrix.
        let is_kept = rows == columns && pairs >= rows && table.potts().is_none();
        let matrix = if is_kept { Square::new(rows, tables.entries(id))? } else { None };
        Ok(Self::OfAny(OfAny { id, is_symmetric, matrix, recent: filled(slots, ([None; 2], 0..0))? }))
    }

    /// Adds the terms of a pair whose lower variable comes first. Each is a weight, and whether the table's rows are on
    /// the higher variable. The weights are added up first, as far as that is exact.
    #[inline(always)]
    pub fn add(
        &mut self,
        builder: &mut ModelBuilder,
        pair: (usize, usize),
        terms: impl Iterator<Item = (Cost, bool)>,
    ) -> Result<()> {
        match self {
            Self::OfSigns(multiples) => multiples.add(builder, pair, terms.map(|(weight, _)| weight)),
            Self::OfAny(multiples) => multiples.add(builder, pair, terms),
        }
    }
}

pub(super) struct OfSigns {
    signs: Signs,
    /// A weight and its table.
    recent: Vec<(Cost, u32)>,
    pairs: usize,
    done: usize,
    tables_before: usize,
}

impl OfSigns {
    #[inline(always)]
    fn add(
        &mut self,
        builder: &mut ModelBuilder,
        (first, second): (usize, usize),
        weights: impl Iterator<Item = Cost>,
    ) -> Result<()> {
        if self.done == RECENT && builder.tables.len() - self.tables_before > UNSHARED {
            // Growing would copy the tables, and so many slots would only fill the cache.
            let left = self.pairs - self.done;
            builder.tables.expect(left, left * self.signs.entries())?;
            self.recent.truncate(1);
        }
        self.done += 1;
        let mut weights = weights.peekable();
        while let Some(mut sum) = weights.next() {
            while let Some(next) = weights.next_if(|&next| sum.adds_exactly(next)) {
                sum = sum.plus(next);
            }
            if sum != Cost::ZERO {
                let slot = slot(&mut self.recent, sum.to_f64().to_bits());
                if slot.0 != sum {
                    *slot = (sum, builder.tables.push_multiple(&self.signs, sum)?);
                    builder.grid.include(sum);
                }
                builder.connect(first, second, slot.1)?;
            }
        }
        Ok(())
    }
}

/// The weights of a pair: with the table's rows on its lower variable, and on its higher.
type Weights = [Option<Cost>; 2];

pub(super) struct OfAny {
    id: u32,
    is_symmetric: bool,
    /// The table, if its multiples need not be stored in full.
    matrix: Option<Arc<Square>>,
    /// Weights and their tables.
    recent: Vec<(Weights, Range<u32>)>,
}

impl OfAny {
    /// It stays out of the caller's loop, which is tight for signs.
    #[inline(never)]
    fn add(
        &mut self,
        builder: &mut ModelBuilder,
        pair: (usize, usize),
        terms: impl Iterator<Item = (Cost, bool)>,
    ) -> Result<()> {
        let mut weights: Weights = [None; 2];
        for (next, is_turned) in terms {
            let side = usize::from(is_turned && !self.is_symmetric);
            if weights[side].is_some_and(|sum| !sum.adds_exactly(next)) {
                self.connect(builder, pair, std::mem::take(&mut weights))?;
            }
            weights[side] = Some(weights[side].map_or(next, |sum| sum.plus(next)));
        }
        self.connect(builder, pair, weights)
    }

    fn connect(
        &mut self,
        builder: &mut ModelBuilder,
        (first, second): (usize, usize),
        weights: Weights,
    ) -> Result<()> {
        let [upright, turned] = weights.map(|weight| weight.map_or(0, |weight| weight.to_f64().to_bits()));
        let slot = slot(&mut self.recent, upright ^ turned.rotate_left(32));
        if slot.0 != weights {
            let start = builder.tables.len() as u32;
            let both = weights.map(Option::unwrap_or_default);
            let kept = self.matrix.as_ref().map(|matrix| builder.store_as_multiple(matrix, both));
            if kept.transpose()?.flatten().is_none() {
                builder.store_multiple(self.id, builder.stored_shape(first, second), weights)?;
            }
            *slot = (weights, start..builder.tables.len() as u32);
        }
        slot.1.clone().try_for_each(|table| builder.connect(first, second, table))
    }
}

/// The number of slots is a power of two.
#[inline(always)]
fn slot<T>(slots: &mut [T], key: u64) -> &mut T {
    &mut slots[split_mix(key) as usize & (slots.len() - 1)]
}

impl ModelBuilder {
    /// Stores tables whose sum is exactly the multiple. That takes none if it is 0, and several if it is long.
    fn store_multiple(
        &mut self,
        id: u32,
        (rows, columns): (usize, usize),
        [upright, turned]: Weights,
    ) -> Result<()> {
        let is_potts = self.tables.get(id).potts().is_some();
        // Row 0 of a Potts table starts with its two costs.
        let (height, width) = if is_potts { (1, 2) } else { (rows, columns) };
        let entries = height * width;
        self.scratch.clear();
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column))) {
            let mut sum = Sum::default();
            if let Some(weight) = upright {
                add_product(&mut sum, weight, self.tables.exact(id, row, column))?;
            }
            if let Some(weight) = turned {
                add_product(&mut sum, weight, self.tables.exact(id, column, row))?;
            }
            let mut start = 0;
            while let Some(cost) = sum.take_term() {
                if self.scratch.len() == start {
                    self.scratch.try_resize(start + entries, Cost::ZERO)?;
                }
                self.scratch[start + row * width + column] = cost;
                self.grid.include(cost);
                start += entries;
            }
        }
        for costs in self.scratch.chunks(entries) {
            match is_potts {
                true => self.tables.push_potts(rows, columns, costs[0], costs[1])?,
                false => self.tables.push(rows, columns, costs)?,
            };
        }
        Ok(())
    }
}

/// Adds `weight * entry` to `sum`, with no rounding.
#[inline]
pub(super) fn add_product(sum: &mut Sum, weight: Cost, entry: Cost) -> Result<()> {
    match entry.parts() {
        (0.0, _) => {}
        (1.0, 0.0) => sum.add(weight),
        (-1.0, 0.0) => sum.subtract(weight),
        (f64::INFINITY, _) => sum.add(entry),
        (high, low) => {
            let (upper, lower) = weight.parts();
            for (one, other) in [(upper, high), (upper, low), (lower, high), (lower, low)] {
                if one != 0.0 && other != 0.0 {
                    let product = one * other;
                    ensure!(
                        (LEAST_PRODUCT..=MAX_MAGNITUDE).contains(&product.abs()),
                        Limit,
                        "{one:e} times {other:e} is not from {LEAST_PRODUCT:e} to {MAX_MAGNITUDE:e} in magnitude"
                    );
                    sum.add(Cost::from_parts(product, one.mul_add(other, -product)));
                }
            }
        }
    }
    Ok(())
}
