//! What a dual has left of the costs. It is nowhere above them, on the feasible assignments of the case.
//!
//! The sum of its functions' least costs is a bound. Those are kept, and worked out again only where something has changed.

use std::rc::Rc;

use crate::Result;
use crate::domains::{Domains, distinct};
use crate::factor::Walk;
use crate::model::Model;
use crate::number::{Cost, FORBIDDEN, LIMIT, bounded, to_binary};
use crate::tables::Tables;

const MOST_TRAIL: usize = 1 << 24;
/// The most that the row of a fixed variable gives to one value. It dwarfs every total, and leaves room to move.
const MOST_FOLDED: Cost = LIMIT >> 4;
/// The cell of the bound. Each value's own cost follows it.
const TOTAL: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Function {
    Table(usize),
    Factor(usize),
    Unary(usize),
}

#[derive(Default)]
pub struct Residual {
    model: Rc<Model>,
    /// Its unit is 2 to minus this.
    pub bits: i32,
    /// The tables from before the messages, and those among the model's that terms have changed.
    pub tables: Tables,
    is_charged: Vec<bool>,
    factor_costs: Vec<Vec<Cost>>,
    /// The total, the values' costs, and the variables' least. Then each factor and each table has its least cost, and what
    /// has been moved out of it for each value of each of its variables.
    cells: Vec<Cost>,
    first_cells: Vec<Cost>,
    factor_cells: Vec<Vec<usize>>,
    table_cells: Vec<[usize; 3]>,
    /// The cells to put back, while there is a split to return to.
    pub trail: Vec<(usize, Cost)>,
    pub keeps_trail: bool,
    stale: Vec<Function>,
    /// How much of the trail of the domains has been taken in.
    pub seen: usize,
    walk: Walk,
}

/// Adds some cells, and returns the first.
fn append(cells: &mut Vec<Cost>, count: usize) -> usize {
    cells.resize(cells.len() + count, 0);
    cells.len() - count
}

impl Residual {
    pub fn new(model: &Rc<Model>, bits: i32) -> Result<Self> {
        let mut own = Self { model: model.clone(), bits, tables: model.tables.clone(), ..Self::default() };
        let scaled = |&cost: &Cost| to_binary(cost, model.places, bits);
        let unary = [&model.constant].into_iter().chain(&model.unary);
        own.first_cells = unary.map(|cost| Ok(scaled(cost)?.min(LIMIT))).collect::<Result<_>>()?;
        append(&mut own.first_cells, model.domains.variables());
        for factor in &model.factors {
            let sizes = [1].into_iter().chain(factor.variables.iter().map(|&own| model.domains.size(own)));
            own.factor_cells.push(sizes.map(|size| append(&mut own.first_cells, size)).collect());
            own.factor_costs.push(factor.costs.iter().map(scaled).collect::<Result<_>>()?);
        }
        own.is_charged = vec![true; model.tables.list.len()];
        Ok(own)
    }

    /// Starts again from the model's own costs.
    pub fn reset(&mut self, domains: &Domains) -> Result<()> {
        let Model { tables: given, factors, places, .. } = &*self.model;
        self.tables.truncate(given.list.len());
        for (table, is_charged) in given.list.iter().zip(&mut self.is_charged) {
            for place in if std::mem::take(is_charged) { table.entries.clone() } else { 0..0 } {
                self.tables.entries[place] = to_binary(given.entries[place], *places, self.bits)?;
            }
        }
        self.cells.clone_from(&self.first_cells);
        self.stale = (0..factors.len()).map(Function::Factor).collect();
        self.stale.extend((0..domains.variables()).map(Function::Unary));
        (self.table_cells, self.trail, self.keeps_trail) = Default::default();
        self.seen = domains.trail.len();
        self.lay_out_tables(domains);
        Ok(())
    }

    fn lay_out_tables(&mut self, domains: &Domains) {
        for table in self.table_cells.len()..self.tables.list.len() {
            let [rows, columns] = self.tables.list[table].variables.map(|variable| domains.size(variable));
            self.table_cells.push([1, rows, columns].map(|size| append(&mut self.cells, size)));
            self.stale.push(Function::Table(table));
        }
    }

    /// The table of two variables. One that is new is stale.
    pub fn open(&mut self, domains: &Domains, one: usize, other: usize) -> Result<usize> {
        self.tables.open(domains, one, other).inspect(|_| self.lay_out_tables(domains))
    }

    fn set(&mut self, cell: usize, cost: Cost) -> Result<()> {
        if self.keeps_trail && cost != self.cells[cell] {
            ensure!(self.trail.len() < MOST_TRAIL, "the open splits hold over {MOST_TRAIL} changes");
            self.trail.push((cell, self.cells[cell]));
        }
        self.cells[cell] = cost;
        Ok(())
    }

    /// Returns to where the trail had this length. Nothing was stale there.
    pub fn undo(&mut self, kept: usize) {
        self.trail.drain(kept..).rev().for_each(|(cell, cost)| self.cells[cell] = cost);
        self.stale.clear();
    }

    /// Takes `cost` from the assignments with both values, where `None` is always taken. Everything is stale since the reset.
    pub fn subtract(&mut self, domains: &Domains, values: [Option<usize>; 2], cost: Cost) -> Result<()> {
        let sum = match values.map(|value| value.filter(|&value| domains.is_free(domains.owner(value)))) {
            _ if cost == 0 || values.iter().flatten().any(|&value| !domains.is_live(value)) => return Ok(()),
            [None, None] => &mut self.cells[TOTAL],
            [Some(a), Some(b)] if domains.owner(a) != domains.owner(b) => self.entry(domains, a, b)?,
            [Some(a), Some(b)] if a != b => return Ok(()),
            [Some(only), _] | [_, Some(only)] => &mut self.cells[1 + only],
        };
        if *sum == FORBIDDEN { Ok(()) } else { bounded(LIMIT.min(*sum - cost)).map(|left| *sum = left) }
    }

    /// That of two values of different variables, to be changed.
    pub fn entry(&mut self, domains: &Domains, one: usize, other: usize) -> Result<&mut Cost> {
        let table = self.open(domains, domains.owner(one), domains.owner(other))?;
        self.is_charged.get_mut(table).into_iter().for_each(|is_charged| *is_charged = true);
        let place = self.tables.place(domains, table, one, other);
        Ok(&mut self.tables.entries[place])
    }

    /// The cell of a function's least cost.
    fn least_cell(&self, function: Function) -> usize {
        match function {
            Function::Table(table) => self.table_cells[table][0],
            Function::Factor(factor) => self.factor_cells[factor][0],
            Function::Unary(variable) => 1 + self.model.unary.len() + variable,
        }
    }

    /// Moves `cost` to a value from a table or a factor of its variable. Both are to be [touched](Self::touch).
    pub fn shift(&mut self, from: Function, value: usize, cost: Cost) -> Result<()> {
        let (cells, scope) = match from {
            Function::Table(table) => (&self.table_cells[table][..], &self.tables.list[table].variables[..]),
            Function::Factor(own) => (&self.factor_cells[own][..], &self.model.factors[own].variables[..]),
            Function::Unary(_) => (&[][..], &[][..]),
        };
        let place = scope.binary_search(&self.model.domains.owner(value));
        let cell =
            cells[1 + place.or(Err("the factor lacks the variable"))?] + self.model.domains.label(value);
        self.set(cell, bounded(self.cells[cell] + cost)?)?;
        self.set(1 + value, bounded(LIMIT.min(self.cells[1 + value] + cost))?)
    }

    pub fn touch(&mut self, function: Function, variable: usize) {
        self.stale.extend([function, Function::Unary(variable)]);
        if self.stale.len() > 2 * self.cells.len() {
            self.stale = distinct(std::mem::take(&mut self.stale));
        }
    }

    /// Brings the least costs up to date, and returns their sum. No domain is empty.
    pub fn bound(&mut self, domains: &Domains) -> Result<Cost> {
        for variable in domains.shrunk(std::mem::replace(&mut self.seen, domains.trail.len())) {
            self.stale.push(Function::Unary(variable));
            // A least cost that is not worked out again stays true, as values go.
            if !domains.is_free(variable) {
                self.stale.extend(self.tables.around[variable].values().copied().map(Function::Table));
                self.stale.extend(self.model.factors_around[variable].iter().copied().map(Function::Factor));
            }
        }
        // Folding leaves only variables stale, so this takes two rounds.
        while !self.stale.is_empty() {
            for function in distinct(std::mem::take(&mut self.stale)) {
                let (least, cell) = (self.least(domains, function)?.min(LIMIT), self.least_cell(function));
                self.set(TOTAL, self.cells[TOTAL] + bounded(least)? - self.cells[cell])?;
                self.set(cell, least)?;
            }
        }
        Ok(self.cells[TOTAL])
    }

    fn least(&mut self, domains: &Domains, function: Function) -> Result<Cost> {
        let mut least = [FORBIDDEN];
        let lower = |cost: Cost| least[0] = least[0].min(cost);
        match function {
            Function::Unary(own) => {
                domains.live_values(own).map(|value| self.cells[1 + value]).for_each(lower)
            }
            Function::Factor(factor) => self.project(domains, factor, false, |_| 0, &mut least),
            Function::Table(table) => {
                self.fold(domains, table)?;
                let [first, second] = self.tables.list[table].variables;
                let lines = domains.live_labels(first).map(|label| self.line(table, first, label));
                lines.flat_map(|line| domains.live_labels(second).map(line)).for_each(lower);
            }
        }
        Ok(least[0])
    }

    /// What is left of a table's entries for one label of one of its variables, by the label of the other.
    pub fn line(&self, table: usize, variable: usize, label: usize) -> impl Fn(usize) -> Cost {
        let ([first, second], [_, rows, columns]) =
            (self.tables.list[table].variables, self.table_cells[table]);
        let (entries, width) = (self.tables.of(table), self.model.domains.size(second));
        let (own, theirs) = if variable == first { (rows, columns) } else { (columns, rows) };
        let (start, stride) = if variable == first { (label * width, 1) } else { (label, width) };
        move |other| entries[start + other * stride] - self.cells[own + label] - self.cells[theirs + other]
    }

    /// If a table has a fixed variable, moves all of it to the other.
    fn fold(&mut self, domains: &Domains, table: usize) -> Result<()> {
        let (variables, cells) = (self.tables.list[table].variables, self.table_cells[table]);
        let side = usize::from(domains.is_free(variables[0]));
        let (fixed, other) = (variables[side], variables[1 - side]);
        for label in domains.live_labels(fixed).take_while(|_| !domains.is_free(fixed)) {
            for partner in domains.live_labels(other) {
                let most = MOST_FOLDED - self.cells[cells[2 - side] + partner];
                let cost = most.min(self.line(table, fixed, label)(partner));
                self.shift(Function::Table(table), domains.values(other).start + partner, cost)?;
            }
            self.stale.push(Function::Unary(other));
        }
        Ok(())
    }

    /// Lowers `out` to what is left of a factor, at the sum of the `offset` of each value. It can add their excess.
    pub fn project(
        &mut self,
        domains: &Domains,
        factor: usize,
        adds_excess: bool,
        offset: impl Fn(usize) -> usize,
        out: &mut [Cost],
    ) {
        let mut walk = std::mem::take(&mut self.walk);
        let branch = |depth: usize, value| {
            let moved = self.cells[self.factor_cells[factor][1 + depth] + domains.label(value)];
            (if adds_excess { self.excess(value) } else { 0 } - moved, offset(value))
        };
        walk.project((&self.model.factors[factor], &self.factor_costs[factor]), domains, branch, out);
        self.walk = walk;
    }

    /// What the last bound has counted for a function.
    pub fn counted(&self, function: Function) -> Cost {
        self.cells[self.least_cell(function)]
    }

    /// How far a value's cost lies above that for its variable.
    pub fn excess(&self, value: usize) -> Cost {
        self.cells[1 + value] - self.counted(Function::Unary(self.model.domains.owner(value)))
    }

    /// For each label, what a live value adds to the last bound through some `factors` of its variable.
    pub fn rises(&mut self, domains: &Domains, variable: usize, factors: &[usize], adds: bool) -> Vec<Cost> {
        factors.iter().fold(vec![0; domains.size(variable)], |rises, &factor| {
            let (mut least, counted) = (vec![FORBIDDEN; rises.len()], self.counted(Function::Factor(factor)));
            self.project(domains, factor, adds, |value| domains.label_in(variable, value), &mut least);
            rises.iter().zip(least).map(|(rise, least)| rise + LIMIT.min(least - counted)).collect()
        })
    }

    /// What it adds through its own cost, its tables, and the costs of their other variables.
    pub fn rise(&self, domains: &Domains, value: usize) -> Cost {
        let rise = |(&other, &table): (&usize, &usize)| {
            let line = self.line(table, domains.owner(value), domains.label(value));
            let sums = domains.live_values(other).map(|own| line(domains.label(own)) + self.excess(own));
            LIMIT.min(sums.min().unwrap_or(FORBIDDEN) - self.counted(Function::Table(table)))
        };
        self.excess(value) + self.tables.around[domains.owner(value)].iter().map(rise).sum::<Cost>()
    }
}
