//! Adding many multiples of one table: a QUBO, an Ising model, a cut or a quadratic assignment in one call.

use std::ops::Range;

use super::{ModelBuilder, SharedTable};
use crate::base::limits::{MAX_MAGNITUDE, MAX_PAIRS};
use crate::base::{Cost, Grow, Result, ensure, filled, split_mix};
use crate::kernel::{make_ready, sort_by_pair};
use crate::model::addends::{LOSS_TERMS, accumulate};
use crate::model::{Sum, Tables};

/// Pairs with equal weights share a table, as long as it keeps one of this many slots. Most models have few weights.
const RECENT: usize = 1024;
/// From here up, the rounding error of a product is itself a double.
const LEAST_PRODUCT: f64 = 1e-290;

/// The weights of a pair: with the table's rows on its lower variable, and on its higher.
type Weights = [Option<Cost>; 2];

/// The table that is multiplied.
struct Pattern {
    id: u32,
    is_symmetric: bool,
    /// Its entries, if it is a symmetric 2 x 2 table of -1, 0 and 1. Most terms have such a table, and no product of
    /// it needs care.
    signs: Option<[f64; 4]>,
}

impl Pattern {
    fn of(tables: &Tables, id: u32) -> Self {
        let (table, entry) = (tables.get(id), |row, column| tables.exact(id, row, column));
        let (rows, columns) = table.shape();
        let mirrors = |row| (0..row).all(|column| entry(row, column) == entry(column, row));
        let is_symmetric = rows == columns && (table.potts().is_some() || (0..rows).all(mirrors));
        let is_sign = |cost: Cost| [-1, 0, 1].map(Cost::from).contains(&cost);
        let has_signs = is_symmetric && rows == 2 && tables.entries(id).all(is_sign);
        Self { id, is_symmetric, signs: has_signs.then(|| [0, 1, 2, 3].map(|at| table.get(at / 2, at % 2))) }
    }
}

impl ModelBuilder {
    /// Adds `weight` times a [stored table](ModelBuilder::share_table) for each `(first, second, weight)`, with the
    /// table's rows on `first`. A term that has one variable twice adds the diagonal.
    ///
    /// Products are exact. Weights must be finite, and an entry that forbids does so under any weight.
    ///
    /// ```
    /// use lowbound::{ModelBuilder, ndarray::array};
    ///
    /// // The QUBO 3 x0 x1 - 2 x0 - x1.
    /// let mut builder = ModelBuilder::new();
    /// builder.add_variables(&[2, 2])?;
    /// let both = builder.share_table(array![[0, 0], [0, 1]].view())?;
    /// builder.add_terms(both, &[(0, 1, 3), (0, 0, -2), (1, 1, -1)])?;
    /// assert_eq!(builder.build()?.evaluate(&[1, 0])?.to_f64(), -2.0);
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn add_terms<T>(&mut self, table: SharedTable, terms: &[(usize, usize, T)]) -> Result<()>
    where
        T: Into<Cost> + Copy,
    {
        self.add_weighted(table, terms.len(), |at| (terms[at].0, terms[at].1), |at| terms[at].2.into())
    }

    /// The same, for terms that are given by their number.
    pub(crate) fn add_weighted(
        &mut self,
        table: SharedTable,
        count: usize,
        scope: impl Fn(usize) -> (usize, usize),
        weight: impl Fn(usize) -> Cost,
    ) -> Result<()> {
        let id = self.shared_table(table)?.0;
        ensure!(count <= MAX_PAIRS, Limit, "{count} terms pass the limit of {MAX_PAIRS}");
        let (shape, mut terms) = (self.tables.get(id).shape(), Vec::new());
        make_ready(&mut terms, count)?;
        for number in 0..count {
            let (first, second) = scope(number);
            let fits =
                |variable, size| variable < self.shape.variables() && self.shape.size(variable) == size;
            if !(fits(first, shape.0)
                && fits(second, shape.1)
                && weight(number).to_f64().abs() <= MAX_MAGNITUDE)
            {
                self.check_term(shape, (first, second), weight(number))
                    .map_err(|error| error.at(format_args!("term {number}")))?;
            }
            terms.push(Term::new(first, second, number));
        }
        // Counting takes a pass over all the variables, which a short list does not repay.
        if count < self.shape.variables() {
            terms.sort_unstable();
        } else {
            sort_by_pair(&mut terms, self.shape.variables(), |term| (term.lower, term.higher))?;
        }

        let (tables, edges, grid) = (self.tables.len(), self.edges.len(), self.grid);
        let pattern = Pattern::of(&self.tables, id);
        self.add_sorted_terms(&pattern, &terms, &weight).inspect_err(|_| {
            self.tables.truncate(tables);
            self.edges.truncate(edges);
            self.grid = grid;
        })
    }

    #[cold]
    fn check_term(&self, shape: (usize, usize), scope: (usize, usize), weight: Cost) -> Result<()> {
        let sizes = (self.shape.checked_size(scope.0)?, self.shape.checked_size(scope.1)?);
        ensure!(
            sizes == shape,
            Argument,
            "the table is {} x {}, but variables {} and {} need {} x {}",
            shape.0,
            shape.1,
            scope.0,
            scope.1,
            sizes.0,
            sizes.1
        );
        ensure!(weight.is_finite(), Argument, "the weight is not finite");
        weight.checked().map(drop)
    }

    /// Unary costs cannot be taken back, so they wait until nothing else can fail.
    fn add_sorted_terms(
        &mut self,
        pattern: &Pattern,
        terms: &[Term],
        weight: &impl Fn(usize) -> Cost,
    ) -> Result<()> {
        let runs = terms.chunk_by(|one, other| one.pair() == other.pair());
        let (pairs, tables) = (runs.clone().count(), self.tables.len());
        make_ready(&mut self.edges, pairs)?;
        let mut recent = filled(terms.len().min(RECENT).next_power_of_two(), ([None; 2], 0..0))?;
        let mut unary = Vec::new();
        for (done, run) in runs.enumerate() {
            // If the first pairs hardly share a table, nor will the rest. Growing would copy their tables.
            if done == RECENT && pattern.signs.is_some() && self.tables.len() - tables > RECENT * 7 / 8 {
                self.tables.expect(pairs - done, 4 * (pairs - done))?;
            }
            let (first, second) = run[0].pair();
            let added = if first == second {
                self.list_diagonal(pattern, first, run.iter().map(|term| weight(term.number())), &mut unary)
            } else {
                self.add_run(pattern, run, weight, &mut recent)
            };
            added.map_err(|error| error.at(format_args!("term {}", run[0].number())))?;
        }
        self.unary.try_resize(self.shape.total_values(), Cost::ZERO)?;
        self.losses.make_room(LOSS_TERMS * unary.len())?;
        for (value, cost) in unary {
            accumulate(&mut self.unary[value], cost, value as u32, &mut self.losses);
            self.grid.include(cost);
        }
        Ok(())
    }

    fn list_diagonal(
        &self,
        pattern: &Pattern,
        variable: usize,
        weights: impl Iterator<Item = Cost> + Clone,
        unary: &mut Vec<(usize, Cost)>,
    ) -> Result<()> {
        for (label, value) in self.shape.values(variable).enumerate() {
            let (entry, mut sum) = (self.tables.exact(pattern.id, label, label), Sum::default());
            weights.clone().try_for_each(|weight| add_product(&mut sum, weight, entry))?;
            sum.terms().try_for_each(|cost| unary.try_push((value, cost)))?;
        }
        Ok(())
    }

    /// Adds the terms of one pair. Their weights are added up first, as far as that is exact.
    #[inline(always)]
    fn add_run(
        &mut self,
        pattern: &Pattern,
        run: &[Term],
        weight: &impl Fn(usize) -> Cost,
        recent: &mut [(Weights, Range<u32>)],
    ) -> Result<()> {
        let (pair, mut weights): (_, Weights) = (run[0].pair(), [None; 2]);
        for term in run {
            let (side, next) =
                (usize::from(term.is_turned() && !pattern.is_symmetric), weight(term.number()));
            if weights[side].is_some_and(|sum| !sum.adds_exactly(next)) {
                self.add_multiple(pattern, pair, std::mem::take(&mut weights), recent)?;
            }
            weights[side] = Some(weights[side].map_or(next, |sum| sum.plus(next)));
        }
        self.add_multiple(pattern, pair, weights, recent)
    }

    #[inline(always)]
    fn add_multiple(
        &mut self,
        pattern: &Pattern,
        (first, second): (usize, usize),
        weights: Weights,
        recent: &mut [(Weights, Range<u32>)],
    ) -> Result<()> {
        let [upright, turned] = weights.map(|weight| weight.map_or(0, |weight| weight.to_f64().to_bits()));
        let slot = split_mix(upright ^ turned.rotate_left(32)) as usize & (recent.len() - 1);
        if recent[slot].0 != weights {
            let start = self.tables.len() as u32;
            match (pattern.signs, weights[0]) {
                (Some(signs), Some(weight)) if weight != Cost::ZERO => self.store_signed(signs, weight)?,
                _ => self.store_multiple(pattern, self.stored_shape(first, second), weights)?,
            }
            recent[slot] = (weights, start..self.tables.len() as u32);
        }
        recent[slot].1.clone().try_for_each(|table| self.connect(first, second, table))
    }

    #[inline(always)]
    fn store_signed(&mut self, signs: [f64; 4], weight: Cost) -> Result<()> {
        let (high, low) = weight.parts();
        self.grid.include(weight);
        // Adding 0 clears the sign of a zero.
        self.tables
            .push(2, 2, &signs.map(|sign| Cost::from_parts(sign * high + 0.0, sign * low + 0.0)))
            .map(drop)
    }

    /// Stores tables whose sum is exactly the multiple. That takes none if it is 0, and several if it is long.
    fn store_multiple(
        &mut self,
        pattern: &Pattern,
        (rows, columns): (usize, usize),
        [upright, turned]: Weights,
    ) -> Result<()> {
        let is_potts = self.tables.get(pattern.id).potts().is_some();
        // Row 0 of a Potts table starts with its two costs.
        let (height, width) = if is_potts { (1, 2) } else { (rows, columns) };
        let entries = height * width;
        self.scratch.clear();
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column))) {
            let mut sum = Sum::default();
            if let Some(weight) = upright {
                add_product(&mut sum, weight, self.tables.exact(pattern.id, row, column))?;
            }
            if let Some(weight) = turned {
                add_product(&mut sum, weight, self.tables.exact(pattern.id, column, row))?;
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

/// Where a caller's term lies.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    lower: u32,
    higher: u32,
    /// Twice its number, plus 1 if the higher variable came first.
    tag: u32,
}

impl Term {
    fn new(first: usize, second: usize, number: usize) -> Self {
        let tag = (number as u32) << 1 | u32::from(first > second);
        Self { lower: first.min(second) as u32, higher: first.max(second) as u32, tag }
    }

    fn pair(self) -> (usize, usize) {
        (self.lower as usize, self.higher as usize)
    }

    fn number(self) -> usize {
        self.tag as usize >> 1
    }

    fn is_turned(self) -> bool {
        self.tag & 1 == 1
    }
}

/// Adds `weight * entry` to `sum`, with no rounding.
#[inline]
fn add_product(sum: &mut Sum, weight: Cost, entry: Cost) -> Result<()> {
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
