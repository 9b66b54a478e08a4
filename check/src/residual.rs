//! What a dual has left of the costs. It is nowhere above them, on the feasible assignments of the case.
//!
//! The sum of its functions' least costs is a bound. Those are kept, and worked out again only where something has changed.

use crate::Result;
use crate::domains::Domains;
use crate::factor::Walk;
use crate::model::Model;
use crate::number::{Cost, FORBIDDEN, LIMIT, Scale, bounded};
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

pub struct Residual<'a> {
    model: &'a Model,
    pub scale: Scale,
    /// The tables from before the messages, and those among the model's that terms have changed.
    pub tables: Tables,
    is_charged: Vec<bool>,
    factor_costs: Vec<Vec<Cost>>,
    /// The total, the values' costs, and the variables' least. Then each factor and each table has its least cost, and what
    /// has been moved out of it for each value of each of its variables.
    cells: Vec<Cost>,
    first_cells: Vec<Cost>,
    factor_cells: Vec<Vec<usize>>,
    table_cells: Vec<usize>,
    /// The cells to put back, while there is a split to return to.
    pub trail: Vec<(usize, Cost)>,
    pub keeps_trail: bool,
    stale: Vec<Function>,
    /// How much of the trail of the domains has been taken in.
    pub seen: usize,
    walk: Walk,
}

impl<'a> Residual<'a> {
    pub fn new(model: &'a Model, scale: Scale) -> Result<Self> {
        let scaled = |costs: &[Cost]| costs.iter().map(|&cost| scale.of(cost)).collect::<Result<Vec<_>>>();
        let (domains, mut tables) = (&model.domains, model.tables.clone());
        tables.entries.iter_mut().try_for_each(|entry| scale.of(*entry).map(|own| *entry = own))?;
        let mut first_cells = [scaled(&[model.constant])?, scaled(&model.unary)?].concat();
        first_cells.iter_mut().for_each(|cell| *cell = LIMIT.min(*cell));
        let mut end = first_cells.len() + domains.variables();
        let mut take = |count: usize| {
            end += count;
            end - count
        };
        let factor_cells = Vec::from_iter(model.factors.iter().map(|factor| {
            [1].into_iter()
                .chain(factor.variables.iter().map(|&own| domains.size(own)))
                .map(&mut take)
                .collect()
        }));
        first_cells.resize(end, 0);
        let factor_costs = model.factors.iter().map(|factor| scaled(&factor.costs)).collect::<Result<_>>()?;
        let (is_charged, (cells, table_cells, trail, stale, walk)) =
            (vec![false; tables.list.len()], Default::default());
        Ok(Self {
            model,
            scale,
            tables,
            is_charged,
            factor_costs,
            cells,
            first_cells,
            factor_cells,
            table_cells,
            trail,
            keeps_trail: false,
            stale,
            seen: 0,
            walk,
        })
    }

    /// Starts again from the model's own costs.
    pub fn reset(&mut self, domains: &Domains) -> Result<()> {
        let given = &self.model.tables;
        self.tables.truncate(given.list.len());
        for (table, is_charged) in given.list.iter().zip(&mut self.is_charged) {
            for place in if std::mem::take(is_charged) { table.entries.clone() } else { 0..0 } {
                self.tables.entries[place] = self.scale.of(given.entries[place])?;
            }
        }
        self.cells.clone_from(&self.first_cells);
        self.table_cells.clear();
        self.trail.clear();
        self.stale.clear();
        self.stale.extend((0..self.model.factors.len()).map(Function::Factor));
        self.stale.extend((0..domains.variables()).map(Function::Unary));
        (self.seen, self.keeps_trail) = (domains.trail.len(), false);
        self.lay_out_tables(domains);
        Ok(())
    }

    fn lay_out_tables(&mut self, domains: &Domains) {
        for table in self.table_cells.len()..self.tables.list.len() {
            let [first, second] = self.tables.list[table].variables;
            self.table_cells.push(self.cells.len());
            self.cells.resize(self.cells.len() + 1 + domains.size(first) + domains.size(second), 0);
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
        if cost == 0 || values.iter().flatten().any(|&value| !domains.is_live(value)) {
            return Ok(());
        }
        let sum = match values.map(|value| value.filter(|&value| domains.is_free(domains.owner(value)))) {
            [None, None] => &mut self.cells[TOTAL],
            [Some(one), Some(other)] if domains.owner(one) != domains.owner(other) => {
                self.entry(domains, one, other)?
            }
            [Some(one), Some(other)] if one != other => return Ok(()),
            [Some(only), _] | [_, Some(only)] => &mut self.cells[1 + only],
        };
        if *sum != FORBIDDEN {
            *sum = bounded(Some(LIMIT.min(*sum - cost)))?;
        }
        Ok(())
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
            Function::Table(table) => self.table_cells[table],
            Function::Factor(factor) => self.factor_cells[factor][0],
            Function::Unary(variable) => 1 + self.model.unary.len() + variable,
        }
    }

    /// The cell of what a table or a factor has given to the first value of one of its variables.
    pub fn moved_cell(&self, function: Function, variable: usize) -> Option<usize> {
        match function {
            Function::Table(table) => {
                let first = self.tables.list[table].variables[0];
                Some(
                    self.table_cells[table]
                        + 1
                        + if variable == first { 0 } else { self.model.domains.size(first) },
                )
            }
            Function::Factor(factor) => {
                let depth = self.model.factors[factor].variables.binary_search(&variable).ok()?;
                Some(self.factor_cells[factor][1 + depth])
            }
            Function::Unary(_) => None,
        }
    }

    /// Moves `cost` to a value from the function that keeps count of that in `cell`. Both are to be [touched](Self::touch).
    pub fn shift(&mut self, cell: usize, value: usize, cost: Cost) -> Result<()> {
        self.set(cell, bounded(Some(self.cells[cell] + cost))?)?;
        self.set(1 + value, bounded(Some(LIMIT.min(self.cells[1 + value] + cost)))?)
    }

    pub fn touch(&mut self, function: Function) {
        self.stale.push(function);
        if self.stale.len() > 2 * self.cells.len() {
            self.stale.sort_unstable();
            self.stale.dedup();
        }
    }

    /// Brings the least costs up to date, and returns their sum. No domain is empty.
    pub fn bound(&mut self, domains: &Domains) -> Result<Cost> {
        let mut shrunk = Vec::from_iter(domains.trail[self.seen..].iter().map(|&value| domains.owner(value)));
        self.seen = domains.trail.len();
        shrunk.sort_unstable();
        shrunk.dedup();
        for variable in shrunk {
            self.stale.push(Function::Unary(variable));
            // A least cost that is not worked out again stays true, as values go.
            if !domains.is_free(variable) {
                self.stale.extend(self.tables.around[variable].iter().copied().map(Function::Table));
                self.stale.extend(self.model.factors_around[variable].iter().copied().map(Function::Factor));
            }
        }
        // Folding leaves only variables stale, so this takes two rounds.
        while !self.stale.is_empty() {
            let mut stale = std::mem::take(&mut self.stale);
            stale.sort_unstable();
            stale.dedup();
            for function in stale {
                let (least, cell) = (self.least(domains, function)?.min(LIMIT), self.least_cell(function));
                self.set(TOTAL, self.cells[TOTAL] + bounded(Some(least))? - self.cells[cell])?;
                self.set(cell, least)?;
            }
        }
        Ok(self.cells[TOTAL])
    }

    fn least(&mut self, domains: &Domains, function: Function) -> Result<Cost> {
        let mut least = [FORBIDDEN];
        match function {
            Function::Unary(variable) => {
                domains
                    .live_values(variable)
                    .for_each(|value| least[0] = least[0].min(self.cells[1 + value]));
            }
            Function::Table(table) => {
                self.fold(domains, table)?;
                let [first, second] = self.tables.list[table].variables;
                for label in domains.live_labels(first) {
                    let line = self.line(table, first, label);
                    domains.live_labels(second).for_each(|partner| least[0] = least[0].min(line(partner)));
                }
            }
            Function::Factor(factor) => self.project(domains, factor, false, |_| 0, &mut least),
        }
        Ok(least[0])
    }

    /// What is left of a table's entries for one label of one of its variables, by the label of the other.
    pub fn line(&self, table: usize, variable: usize, label: usize) -> impl Fn(usize) -> Cost {
        let ([first, second], sizes) = (self.tables.list[table].variables, &self.model.domains);
        let (rows, columns) = self.cells[self.table_cells[table] + 1..].split_at(sizes.size(first));
        let (entries, width) =
            (&self.tables.entries[self.tables.list[table].entries.clone()], sizes.size(second));
        let (own, theirs, start, stride) = if variable == first {
            (rows[label], columns, label * width, 1)
        } else {
            (columns[label], rows, label, width)
        };
        move |partner| entries[start + partner * stride] - own - theirs[partner]
    }

    /// If a table has a fixed variable, moves all of it to the other.
    fn fold(&mut self, domains: &Domains, table: usize) -> Result<()> {
        let [first, second] = self.tables.list[table].variables;
        let (fixed, other) = if domains.is_free(first) { (second, first) } else { (first, second) };
        let Some(label) = domains.live_labels(fixed).next().filter(|_| !domains.is_free(fixed)) else {
            return Ok(());
        };
        let start = self.moved_cell(Function::Table(table), other).unwrap_or(0);
        for partner in domains.live_labels(other) {
            let cost = self.line(table, fixed, label)(partner).min(MOST_FOLDED - self.cells[start + partner]);
            self.shift(start + partner, domains.values(other).start + partner, cost)?;
        }
        self.stale.push(Function::Unary(other));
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

    /// What each live label of a variable adds to the last bound. It comes from one of its factors with all the variables of
    /// that; or else from its own cost, its factors, and its tables with their other variables.
    pub fn rises(&mut self, domains: &Domains, variable: usize, factor: Option<usize>) -> Vec<Cost> {
        let own = |value| if factor.is_some() { 0 } else { self.excess(value) };
        let mut rises = Vec::from_iter(domains.values(variable).map(own));
        for &number in factor.as_ref().map_or(&self.model.factors_around[variable][..], std::slice::from_ref)
        {
            let mut least = vec![FORBIDDEN; rises.len()];
            let offset = |value| if domains.owner(value) == variable { domains.label(value) } else { 0 };
            self.project(domains, number, factor.is_some(), offset, &mut least);
            let counted = self.counted(Function::Factor(number));
            rises.iter_mut().zip(least).for_each(|(rise, least)| *rise += LIMIT.min(least - counted));
        }
        rises
    }

    /// What the tables of a variable add to that for one label.
    pub fn rise_in_tables(&self, domains: &Domains, variable: usize, label: usize) -> Cost {
        let rise = |&table: &usize| {
            let (other, line) = (
                self.tables.list[table].variables.iter().sum::<usize>() - variable,
                self.line(table, variable, label),
            );
            let sums =
                domains.live_values(other).map(|value| line(domains.label(value)) + self.excess(value));
            LIMIT.min(sums.min().unwrap_or(FORBIDDEN) - self.counted(Function::Table(table)))
        };
        self.tables.around[variable].iter().map(rise).sum()
    }
}
