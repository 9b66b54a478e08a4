//! Building a model.

mod extend;
mod finish;
mod functions;
mod multiples;
mod terms;

use std::sync::Arc;

use ndarray::ArrayView2;

use super::addends::{CONSTANT, LOSS_TERMS, accumulate};
use super::{
    Diagrams, Edge, Function, Grid, Indicator, Model, Pairs, Relation, RowDraft, Rows, Sense, Shape, Source,
    Span, Tables, Tolerance,
};
use crate::base::limits::MAX_DOMAIN;
use crate::base::{Cost, Grow, Result, check_length, ensure};
use crate::kernel::make_ready;

/// A table that several pairs of variables can use, stored once. It belongs to the builder that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SharedTable(pub(crate) usize);

/// A model under construction. Costs on the same variables add up. A call that fails changes nothing.
///
/// ```
/// use lowbound::{ModelBuilder, ndarray::array};
///
/// let mut builder = ModelBuilder::new();
/// builder.add_variables(&[2, 3])?;
/// builder.add_unary(0, &[0.5, 0.0])?;
/// builder.add_pairwise(0, 1, array![[1, 4, 2], [3, 5, 9]].view())?;
/// assert_eq!(builder.build()?.evaluate(&[0, 2])?.to_f64(), 2.5);
/// # Ok::<(), lowbound::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct ModelBuilder {
    pub(super) shape: Shape,
    /// Values past its end cost nothing.
    pub(super) unary: Vec<Cost>,
    pub(super) constant: Cost,
    /// What the running sums in `unary` and `constant` have lost to rounding.
    pub(super) losses: Vec<(u32, Cost)>,
    pub(super) tables: Tables,
    pub(super) edges: Vec<Edge>,
    /// Each shared table, and its transpose once a pair needs it.
    pub(super) shared: Vec<(u32, Option<u32>)>,
    pub(super) functions: Vec<Function>,
    function_entries: usize,
    /// Of a model that stands for another. They are indexed.
    pub(crate) factors: Diagrams<Cost>,
    pub(crate) rows: Rows,
    pub(crate) tolerance: Tolerance,
    pub(super) grid: Grid,
    pub(super) top: Option<Cost>,
    pub(super) sense: Sense,
    /// Whether the costs are a caller's gains, which are negated when the model is finished.
    holds_gains: bool,
    /// The names and the warnings of the file whose model it extends.
    pub(crate) origin: Option<Arc<Source>>,
    pub(super) scratch: Vec<Cost>,
}

impl ModelBuilder {
    /// An empty model.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds variables with these domain sizes. Variables and their values are numbered from 0.
    pub fn add_variables(&mut self, sizes: &[usize]) -> Result<()> {
        self.shape.extend(sizes.iter().copied())
    }

    /// Says whether the least or the greatest total is best, before or after the costs are added.
    /// Plus infinity forbids in either sense.
    pub fn set_sense(&mut self, sense: Sense) {
        self.top = self.top.filter(|_| sense == self.sense);
        (self.sense, self.holds_gains) = (sense, sense == Sense::Maximize);
    }

    /// Adds a cost to every assignment.
    pub fn add_constant(&mut self, cost: impl Into<Cost>) -> Result<()> {
        let cost = cost.into().checked()?;
        self.add_to_constant(cost)?;
        self.grid.include(cost);
        Ok(())
    }

    /// Adds one cost for each value of `variable`.
    pub fn add_unary<T: Into<Cost> + Copy>(&mut self, variable: usize, costs: &[T]) -> Result<()> {
        check_length("the unary table", costs.len(), self.shape.checked_size(variable)?)?;
        collect_unary(&mut self.scratch, variable, costs.iter().map(|&cost| cost.into()))?;
        self.add_checked_unary(self.shape.values(variable).start, costs)
    }

    /// Adds one cost for each value of every variable: those of variable 0, then those of variable 1, and so on.
    pub fn add_unaries<T: Into<Cost> + Copy>(&mut self, costs: &[T]) -> Result<()> {
        check_length("the array of unary costs", costs.len(), self.shape.total_values())?;
        for variable in 0..self.shape.variables() {
            let own = costs[self.shape.values(variable)].iter();
            collect_unary(&mut self.scratch, variable, own.map(|&cost| cost.into()))?;
        }
        self.add_checked_unary(0, costs)
    }

    /// Adds costs to the values from `start` on.
    fn add_checked_unary<T: Into<Cost> + Copy>(&mut self, start: usize, costs: &[T]) -> Result<()> {
        self.unary.try_resize(self.shape.total_values(), Cost::ZERO)?;
        let additions = (start..).zip(costs.iter().map(|&cost| cost.into()));
        let inexact = additions.clone().filter(|&(value, cost)| !self.unary[value].adds_exactly(cost));
        self.losses.make_room(LOSS_TERMS * inexact.count())?;
        for (value, cost) in additions {
            accumulate(&mut self.unary[value], cost, value as u32, &mut self.losses);
            self.grid.include(cost);
        }
        Ok(())
    }

    /// Adds a table with a row for each value of `first` and a column for each value of `second`.
    pub fn add_pairwise<T>(&mut self, first: usize, second: usize, costs: ArrayView2<'_, T>) -> Result<()>
    where
        T: Into<Cost> + Copy,
    {
        self.shape.check_table(first, second, costs.dim())?;
        collect_table(&mut self.scratch, costs, first > second, Into::into)
            .map_err(|error| error.on_pair(first, second))?;
        self.connect_scratch(first, second)
    }

    /// Adds a table that costs `default` except at the listed `(value of first, value of second, cost)`.
    /// Of two entries for the same values, the later counts.
    pub fn add_sparse<T>(
        &mut self,
        first: usize,
        second: usize,
        default: T,
        entries: &[(usize, usize, T)],
    ) -> Result<()>
    where
        T: Into<Cost> + Copy,
    {
        let (rows, columns) = self.shape.checked_pair(first, second)?;
        let default = default.into().checked().map_err(|error| error.on_pair(first, second))?;
        for (index, &(row, column, cost)) in entries.iter().enumerate() {
            let checked = self.shape.checked_value(first, row).and(self.shape.checked_value(second, column));
            checked.and(cost.into().checked()).map_err(|error| error.at(format_args!("entry {index}")))?;
        }
        let same = entries.first().map_or(default, |entry| entry.2.into());
        let on_diagonal = |(index, entry): (usize, &(usize, usize, T))| {
            (entry.0, entry.1, entry.2.into()) == (index, index, same)
        };
        if entries.is_empty()
            || (entries.len() == rows.min(columns) && entries.iter().enumerate().all(on_diagonal))
        {
            return self.add_potts(first, second, same, default);
        }
        Tables::check_shape(rows, columns)?;
        self.scratch.refill(rows * columns, default)?;
        for &(row, column, cost) in entries {
            self.scratch[if first < second { row * columns + column } else { column * rows + row }] =
                cost.into();
        }
        self.connect_scratch(first, second)
    }

    /// Adds a table that costs `same` where the two values have the same index, and `different` elsewhere.
    pub fn add_potts<T: Into<Cost>>(
        &mut self,
        first: usize,
        second: usize,
        same: T,
        different: T,
    ) -> Result<()> {
        self.shape.checked_pair(first, second)?;
        let checked = |cost: T| cost.into().checked().map_err(|error| error.on_pair(first, second));
        let (same, different) = (checked(same)?, checked(different)?);
        let (rows, columns) = self.stored_shape(first, second);
        let table = self.tables.push_potts(rows, columns, same, different)?;
        self.connect(first, second, table)?;
        self.grid.include(same);
        self.grid.include(different);
        Ok(())
    }

    /// Stores a table for [`ModelBuilder::add_shared`] and [`ModelBuilder::add_terms`]. By itself it adds no cost.
    pub fn share_table<T: Into<Cost> + Copy>(&mut self, costs: ArrayView2<'_, T>) -> Result<SharedTable> {
        let (rows, columns) = costs.dim();
        ensure!(rows.max(columns) <= MAX_DOMAIN, Limit, "a side of the table passes {MAX_DOMAIN} values");
        collect_table(&mut self.scratch, costs, false, Into::into)?;
        self.shared.try_push((self.tables.push(rows, columns, &self.scratch)?, None))?;
        self.scratch.iter().for_each(|&cost| self.grid.include(cost));
        Ok(SharedTable(self.shared.len() - 1))
    }

    /// Adds a stored table, with its rows on `first` and its columns on `second`.
    pub fn add_shared(&mut self, first: usize, second: usize, table: SharedTable) -> Result<()> {
        let (upright, transposed) = self.shared_table(table)?;
        let (rows, columns) = self.tables.get(upright).shape();
        self.shape.check_table(first, second, (rows, columns))?;
        let table = match transposed {
            _ if first < second => upright,
            Some(transposed) => transposed,
            None => {
                self.scratch.clear();
                self.scratch.make_room(rows * columns)?;
                self.scratch
                    .extend((0..rows * columns).map(|at| self.tables.exact(upright, at % rows, at / rows)));
                *self.shared[table.0].1.insert(self.tables.push(columns, rows, &self.scratch)?)
            }
        };
        self.connect(first, second, table)
    }

    /// Adds a constraint: the coefficients of the values that are taken must sum to at most, at least or exactly
    /// `bound`. Each term is `(variable, value, coefficient)`, and terms on the same value add up.
    ///
    /// ```
    /// use lowbound::{ModelBuilder, Relation};
    ///
    /// // Three items weigh 4, 3 and 2, and value 1 packs an item.
    /// let mut builder = ModelBuilder::new();
    /// builder.add_variables(&[2, 2, 2])?;
    /// builder.add_row(&[(0, 1, 4), (1, 1, 3), (2, 1, 2)], Relation::AtMost, 6)?;
    /// let model = builder.build()?;
    /// assert!(model.evaluate(&[1, 0, 1])?.is_finite() && !model.evaluate(&[1, 1, 0])?.is_finite());
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn add_row(&mut self, terms: &[(usize, usize, i64)], relation: Relation, bound: i64) -> Result<()> {
        self.add_span(terms, Span::new(relation, bound.into()))
    }

    /// [`ModelBuilder::add_row`] with products. Each term has two `(variable, value)` and a coefficient, which counts
    /// if both values are taken. So a term that names one value twice is linear.
    ///
    /// The magnitudes of the coefficients of a row with products must add up to less than 2^63.
    ///
    /// ```
    /// use lowbound::{ModelBuilder, Relation};
    ///
    /// // 2 x y + 3 y z - z <= 2
    /// let (x, y, z) = ((0, 1), (1, 1), (2, 1));
    /// let mut builder = ModelBuilder::new();
    /// builder.add_variables(&[2, 2, 2])?;
    /// builder.add_quadratic_row(&[(x, y, 2), (y, z, 3), (z, z, -1)], Relation::AtMost, 2)?;
    /// let model = builder.build()?;
    /// assert!(model.evaluate(&[0, 1, 1])?.is_finite() && !model.evaluate(&[1, 1, 1])?.is_finite());
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn add_quadratic_row(
        &mut self,
        terms: &[(Indicator, Indicator, i64)],
        relation: Relation,
        bound: i64,
    ) -> Result<()> {
        self.add_quadratic_span(terms.iter().copied(), Span::new(relation, bound.into()))
    }

    /// Adds the constraint that no two of `variables` take the value with the same index.
    pub fn add_all_different(&mut self, variables: &[usize]) -> Result<()> {
        self.rows.push_group(&self.shape, variables)
    }

    /// [`ModelBuilder::add_row`] with two bounds, each at most [`Span::OPEN`] in magnitude.
    pub(crate) fn add_span(&mut self, terms: &[(usize, usize, i64)], span: Span) -> Result<()> {
        self.rows.push(&self.shape, terms, span)
    }

    /// The same for [`ModelBuilder::add_quadratic_row`].
    pub(crate) fn add_quadratic_span(
        &mut self,
        terms: impl Iterator<Item = (Indicator, Indicator, i64)>,
        span: Span,
    ) -> Result<()> {
        self.rows.push_row(RowDraft::of(&self.shape, terms)?.row(span))
    }

    /// One that takes rows on the variables of `model`, with its tolerance.
    pub(crate) fn for_rows_of(model: &Model) -> Result<Self> {
        Ok(Self { shape: model.shape.try_clone()?, tolerance: model.tolerance, ..Self::default() })
    }

    /// Takes the rows of a builder with the same variables, in place of its own.
    pub(crate) fn copy_rows(&mut self, other: &Self) -> Result<()> {
        other.rows.try_clone().map(|rows| self.rows = rows)
    }

    /// Adds any cost to the constant, even one that passes the limit on a caller's.
    pub(crate) fn add_to_constant(&mut self, cost: Cost) -> Result<()> {
        self.losses.make_room(LOSS_TERMS)?;
        accumulate(&mut self.constant, cost, CONSTANT, &mut self.losses);
        Ok(())
    }

    /// The same for one of the values.
    pub(crate) fn add_to_value(&mut self, value: usize, cost: Cost) -> Result<()> {
        self.unary.try_resize(self.shape.total_values(), Cost::ZERO)?;
        self.losses.make_room(LOSS_TERMS)?;
        accumulate(&mut self.unary[value], cost, value as u32, &mut self.losses);
        Ok(())
    }

    pub(crate) fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Adds `count` variables of one size, checking the limits before it allocates.
    pub(crate) fn add_alike_variables(&mut self, count: usize, size: usize) -> Result<()> {
        self.shape.extend(std::iter::repeat_n(size, count))
    }

    /// Makes infeasible every assignment whose total is `top` or more.
    pub(crate) fn set_top(&mut self, top: Cost) {
        self.top = Some(top);
    }

    /// Marks the costs, and the top, as the negated gains of a maximisation.
    pub(crate) fn set_maximised(&mut self) {
        self.sense = Sense::Maximize;
    }

    /// Vouches, after the last cost is added, that each came from `Cost::decimal_entry(_, places)` or is forbidden.
    pub(crate) fn set_decimal_places(&mut self, places: u32) {
        if places > 0 {
            self.grid = Grid::Regular { step: 1, places };
        }
    }

    pub(crate) fn sense(&self) -> Sense {
        self.sense
    }

    fn shared_table(&self, SharedTable(index): SharedTable) -> Result<(u32, Option<u32>)> {
        let count = self.shared.len();
        ensure!(index < count, Argument, "shared table {index} is out of range: the model has {count}");
        Ok(self.shared[index])
    }

    fn stored_shape(&self, first: usize, second: usize) -> (usize, usize) {
        (self.shape.size(first.min(second)), self.shape.size(first.max(second)))
    }

    fn connect_scratch(&mut self, first: usize, second: usize) -> Result<()> {
        let (rows, columns) = self.stored_shape(first, second);
        let table = self.tables.push(rows, columns, &self.scratch)?;
        self.connect(first, second, table)?;
        self.scratch.iter().filter(|&&cost| cost != Cost::ZERO).for_each(|&cost| self.grid.include(cost));
        Ok(())
    }

    /// Stores a table of another model, for [`ModelBuilder::connect`].
    pub(crate) fn copy_table(&mut self, tables: &Tables, id: u32) -> Result<u32> {
        let (rows, columns) = tables.get(id).shape();
        if let Some((same, different)) = tables.exact_potts(id) {
            return self.tables.push_potts(rows, columns, same, different);
        }
        if let Some(copy) = self.tables.copy_multiple(tables, id)? {
            return Ok(copy);
        }
        self.scratch.clear();
        self.scratch.make_room(rows * columns)?;
        self.scratch.extend(tables.entries(id));
        self.tables.push(rows, columns, &self.scratch)
    }

    /// Adds a table of any costs, row by row, on `first < second`. It leaves the grid as it is.
    pub(crate) fn add_table(&mut self, first: usize, second: usize, costs: &[Cost]) -> Result<()> {
        let table = self.store_table(first, second, costs)?;
        self.connect(first, second, table)
    }

    /// The first half of that. Returns the number to [connect](ModelBuilder::connect) any such pair with.
    pub(crate) fn store_table(&mut self, first: usize, second: usize, costs: &[Cost]) -> Result<u32> {
        let (rows, columns) = self.stored_shape(first, second);
        Tables::check_shape(rows, columns)?;
        self.tables.push(rows, columns, costs)
    }

    /// Stores a table of checked costs, for any pair of variables with two values each.
    #[inline]
    pub(crate) fn store_binary(&mut self, costs: [Cost; 4]) -> Result<u32> {
        costs.iter().filter(|&&cost| cost != Cost::ZERO).for_each(|&cost| self.grid.include(cost));
        self.tables.push(2, 2, &costs)
    }

    /// Makes room to connect this many more pairs, and for this many tables and entries. Growing would copy them.
    pub(crate) fn expect(&mut self, pairs: usize, tables: usize, entries: usize) -> Result<()> {
        make_ready(&mut self.edges, pairs).and_then(|()| self.tables.expect(tables, entries))
    }

    pub(crate) fn set_rows(&mut self, rows: Rows) {
        self.rows = rows;
    }

    /// Vouches that every total is one of `model`, and takes its grid, top and sense.
    pub(crate) fn share_totals_with(&mut self, model: &Model) {
        (self.grid, self.top, self.sense) = (model.grid, Some(model.top), model.sense);
    }

    /// Vouches that every cost lies on `grid`.
    pub(crate) fn set_grid(&mut self, grid: Grid) {
        self.grid = grid;
    }

    #[inline(always)]
    pub(crate) fn connect(&mut self, first: usize, second: usize, table: u32) -> Result<()> {
        Pairs::check_room(&self.edges)?;
        // `try_push` stays a call here, which took 4% of building a QUBO.
        self.edges.make_room(1)?;
        self.edges.push(Edge { first: first.min(second) as u32, second: first.max(second) as u32, table });
        Ok(())
    }
}

/// Checks a caller's unary costs and copies them into `into`.
pub(super) fn collect_unary(
    into: &mut Vec<Cost>,
    variable: usize,
    costs: impl ExactSizeIterator<Item = Cost>,
) -> Result<()> {
    into.clear();
    into.make_room(costs.len())?;
    for (value, cost) in costs.enumerate() {
        into.push(
            cost.checked().map_err(|error| error.at(format_args!("variable {variable}, value {value}")))?,
        );
    }
    Ok(())
}

/// Checks a caller's table and copies it into `into`, row by row or transposed.
pub(super) fn collect_table<T: Copy>(
    into: &mut Vec<Cost>,
    costs: ArrayView2<'_, T>,
    transpose: bool,
    convert: impl Fn(T) -> Cost,
) -> Result<()> {
    let (rows, columns) = costs.dim();
    Tables::check_shape(rows, columns)?;
    into.refill(rows * columns, Cost::ZERO)?;
    let (down, across) = if transpose { (1, rows) } else { (columns, 1) };
    for row in 0..rows {
        for column in 0..columns {
            let cost = convert(costs[(row, column)]).checked();
            into[row * down + column * across] =
                cost.map_err(|error| error.at(format_args!("row {row}, column {column}")))?;
        }
    }
    Ok(())
}
