//! The costs of a stored model, as terms whose sum is exact.

use std::borrow::Cow;

use super::fields::{Reader, Writer};
use crate::base::limits::MAX_DOMAIN;
use crate::base::{Cost, Grow, Result, ensure, filled};
use crate::model::addends::CONSTANT;
use crate::model::{Edge, Function, Grid, Model, ModelBuilder, Pairs, Shape, Tables};

/// The most that `Cost::decimal` takes.
const MAX_PLACES: usize = 22;

/// What a builder and a finished model both have.
pub struct Costs<'a> {
    shape: &'a Shape,
    constant: Cost,
    /// Values past its end cost nothing.
    unary: &'a [Cost],
    rests: &'a [(u32, Cost)],
    tables: &'a Tables,
    edges: Cow<'a, [Edge]>,
    shared: &'a [(u32, Option<u32>)],
    functions: &'a [Function],
    top: Cost,
    grid: Grid,
}

impl<'a> Costs<'a> {
    pub fn of_builder(builder: &'a ModelBuilder) -> Self {
        Self {
            shape: &builder.shape,
            constant: builder.constant,
            unary: &builder.unary,
            rests: &builder.losses,
            tables: &builder.tables,
            edges: Cow::Borrowed(&builder.edges),
            shared: &builder.shared,
            functions: &builder.functions,
            top: builder.top.unwrap_or(Cost::FORBIDDEN),
            grid: builder.grid,
        }
    }

    pub fn of_model(model: &'a Model) -> Result<Self> {
        let mut edges = Vec::new();
        let addends = (0..model.pairs.edges.len() as u32).flat_map(|edge| model.summed_tables(edge));
        addends.copied().try_for_each(|edge| edges.try_push(edge))?;
        Ok(Self {
            shape: &model.shape,
            constant: model.constant,
            unary: &model.unary,
            rests: &model.addends.rests,
            tables: &model.pairs.tables,
            edges: Cow::Owned(edges),
            shared: &[],
            functions: &model.functions,
            top: model.top,
            grid: model.grid,
        })
    }

    pub fn write(&self, out: &mut Writer<'_>) -> Result<()> {
        let values = self.shape.total_values();
        (0..values).for_each(|value| out.cost(self.unary.get(value).copied().unwrap_or_default()));
        out.cost(self.constant);
        out.list(self.rests.iter(), |out, &(value, cost)| {
            out.index(values.min(value as usize));
            out.cost(cost);
        });
        let numbers = self.write_tables(out)?;
        out.list(self.edges.iter(), |out, edge| {
            [edge.first, edge.second, numbers[edge.table as usize]]
                .iter()
                .for_each(|&word| out.index(word as usize));
        });
        out.list(self.shared.iter(), |out, shared| out.index(numbers[shared.0 as usize] as usize));
        out.list(self.functions.iter(), write_function);
        out.cost(self.top);
        out.flag(self.grid.is_regular());
        if let Grid::Regular { step, places } = self.grid {
            out.number(step.into());
            out.number(places.into());
        }
        Ok(())
    }

    /// Writes the tables that are in use, and returns the number that each gets.
    fn write_tables(&self, out: &mut Writer<'_>) -> Result<Vec<u32>> {
        let mut numbers = filled(self.tables.len(), 0)?;
        let used = self.edges.iter().map(|edge| edge.table).chain(self.shared.iter().map(|shared| shared.0));
        used.for_each(|id| numbers[id as usize] = 1);
        out.index(numbers.iter().filter(|&&mark| mark == 1).count());
        for (count, (id, number)) in (0..).zip((0..).zip(&mut numbers).filter(|marked| *marked.1 == 1)) {
            *number = count;
            let table = self.tables.get(id);
            out.index(table.shape().0);
            out.index(table.shape().1);
            out.flag(table.potts().is_some());
            self.tables.entries(id).for_each(|cost| out.cost(cost));
        }
        Ok(numbers)
    }

    fn all(&self) -> impl Iterator<Item = Cost> {
        let rests = self.rests.iter().map(|rest| rest.1);
        let tables = (0..self.tables.len() as u32).flat_map(|id| self.tables.entries(id));
        let functions = self.functions.iter().flat_map(Function::costs);
        self.unary.iter().copied().chain([self.constant]).chain(rests).chain(tables).chain(functions)
    }
}

fn write_function(out: &mut Writer<'_>, function: &Function) {
    out.list(function.variables.iter().copied(), Writer::index);
    out.cost(function.default);
    out.index(function.len());
    for (tuple, cost) in function.tuples() {
        tuple.for_each(|value| out.index(value));
        out.cost(cost);
    }
    out.list(function.premises.iter(), |out, &(variable, value)| {
        out.index(variable);
        out.index(value);
    });
}

/// Fills a builder that has its variables and no costs.
pub fn read(reader: &mut Reader<'_>, builder: &mut ModelBuilder) -> Result<()> {
    let values = builder.shape.total_values();
    reader.costs(values, &mut builder.unary)?;
    builder.constant = reader.cost()?;
    builder.losses = reader.list(|reader| {
        let (value, cost) = (reader.below(values + 1)?, reader.cost()?);
        ensure!(cost.is_finite(), Parse, "the rest of a sum is infinite");
        Ok((if value == values { CONSTANT } else { value as u32 }, cost))
    })?;
    (0..reader.count()?).try_for_each(|_| read_table(reader, builder))?;
    let tables = &builder.tables;
    builder.edges = reader.list(|reader| {
        let (first, second, table) = (reader.index()?, reader.index()?, reader.below(tables.len())? as u32);
        ensure!(first < second, Parse, "variable {first} comes before variable {second} in a pair");
        builder.shape.check_table(first, second, tables.get(table).shape())?;
        Ok(Edge { first: first as u32, second: second as u32, table })
    })?;
    Pairs::check_room(builder.edges.get(1..).unwrap_or_default())?;
    builder.shared = reader.list(|reader| {
        let table = reader.below(tables.len())? as u32;
        Tables::check_shape(tables.get(table).shape().0, tables.get(table).shape().1).map(|()| (table, None))
    })?;
    for _ in 0..reader.count()? {
        builder.keep_function(read_function(reader, &builder.shape)?)?;
    }
    let (top, grid) = (reader.cost()?, read_grid(reader)?);
    // Bounds are rounded up to the grid, so it is not taken on trust.
    let holds = grid.finest().holds(top) && Costs::of_builder(builder).all().all(|cost| grid.holds(cost));
    (builder.top, builder.grid) = (top.is_finite().then_some(top), if holds { grid } else { Grid::None });
    Ok(())
}

fn read_table(reader: &mut Reader<'_>, builder: &mut ModelBuilder) -> Result<()> {
    let (rows, columns) = (reader.below(MAX_DOMAIN + 1)?, reader.below(MAX_DOMAIN + 1)?);
    if reader.flag()? {
        return builder.tables.push_potts(rows, columns, reader.cost()?, reader.cost()?).map(drop);
    }
    Tables::check_shape(rows, columns)?;
    reader.costs(rows * columns, &mut builder.scratch)?;
    builder.tables.push(rows, columns, &builder.scratch).map(drop)
}

fn read_function(reader: &mut Reader<'_>, shape: &Shape) -> Result<Function> {
    let mut function = Function::on(shape, &reader.list(Reader::index)?)?;
    function.default = reader.cost()?;
    for _ in 0..reader.count()? {
        function.push(|_| reader.index())?;
        function.set_last_cost(reader.cost()?);
    }
    function.sort()?;
    function.premises = reader.list(|reader| {
        let (variable, value) = (reader.index()?, reader.index()?);
        shape.checked_value(variable, value).map(|_| (variable, value))
    })?;
    Ok(function)
}

fn read_grid(reader: &mut Reader<'_>) -> Result<Grid> {
    if !reader.flag()? {
        return Ok(Grid::None);
    }
    let (step, places) = (reader.narrow()?, reader.below(MAX_PLACES + 1)? as u32);
    ensure!(places == 0 || step == 1, Parse, "decimal costs have the step {step}");
    Ok(Grid::Regular { step, places })
}

impl ModelBuilder {
    /// Whether it has nothing that the public `add` functions cannot give.
    pub(super) fn is_built_by_calls(&self) -> bool {
        let is_whole = |function: &Function| function.is_larger() && function.premises.is_empty();
        let has_decimals = matches!(self.grid, Grid::Regular { places: 1.., .. });
        self.top.is_none() && !has_decimals && self.functions.iter().all(is_whole)
    }
}
