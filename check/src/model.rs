//! A model in whole numbers of its last decimal place.

use std::collections::HashMap;

use crate::Result;
use crate::domains::{Domains, distinct};
use crate::factor::{Factor, MOST_ARITY};
use crate::number::{Cost, Decimal, FORBIDDEN, bounded, divisor, plus};
use crate::row::{Row, Term};
use crate::tables::Tables;

/// Of the factors' branches, and of the terms of rows.
const MOST_BRANCHES: usize = 1 << 26;
pub const MOST_TERMS: usize = 1 << 22;
/// A row on two variables also forbids entries of their table, unless each has more linear terms than this.
const MOST_TABLED_TERMS: usize = 8;

/// Variables, the costs that add up to a total, and rows.
#[derive(Default)]
pub struct Model {
    pub domains: Domains,
    pub places: u32,
    pub maximises: bool,
    /// A total from here up is infeasible.
    pub top: Cost,
    pub constant: Cost,
    pub unary: Vec<Cost>,
    pub tables: Tables,
    pub factors: Vec<Factor>,
    /// The factor on some rising variables, and those of each variable.
    pub scopes: HashMap<Vec<usize>, usize>,
    pub factors_around: Vec<Vec<usize>>,
    pub rows: Vec<Row>,
    branches: usize,
    terms: usize,
    losses: Vec<Cost>,
}

impl Model {
    pub fn new(sizes: impl IntoIterator<Item = usize>, places: u32, maximises: bool) -> Result<Self> {
        let mut model = Self { domains: Domains::new(sizes)?, places, maximises, ..Self::default() };
        (model.top, model.unary) = (FORBIDDEN, vec![0; model.domains.total_values()]);
        model.tables.around.resize(model.domains.variables(), Default::default());
        model.factors_around.resize(model.domains.variables(), Vec::new());
        Ok(model)
    }

    /// From a number in the file's own sign to a cost.
    pub fn cost(&self, number: Decimal) -> Result<Cost> {
        ensure!(number.places <= self.places, "{number} has over {} decimal places", self.places);
        number.at(self.places).map(|cost| if self.maximises { -cost } else { cost })
    }

    /// The way back.
    pub fn shown(&self, total: Cost) -> Decimal {
        Decimal { units: if self.maximises { -total } else { total }, places: self.places }
    }

    /// Adds a function that has `default` but for some tuples, whose `labels` follow each other. Of two listings of a tuple,
    /// the later counts.
    pub fn add(&mut self, scope: &[usize], default: Cost, labels: &[usize], costs: &[Cost]) -> Result<()> {
        let domains = &self.domains;
        ensure!(scope.len() <= MOST_ARITY, "a function has over {MOST_ARITY} variables");
        ensure!(scope.iter().all(|&variable| variable < domains.variables()), "a variable is out of range");
        let fits = labels.iter().zip(scope.iter().cycle()).all(|(&label, &own)| label < domains.size(own));
        ensure!(fits, "a value is out of range");
        ensure!(distinct(scope).len() == scope.len(), "a function has a variable twice");
        let is_kept = |&position: &usize| scope.len() <= 2 || domains.size(scope[position]) > 1;
        let mut order = Vec::from_iter((0..scope.len()).filter(is_kept));
        order.sort_unstable_by_key(|&position| scope[position]);
        let variables = Vec::from_iter(order.iter().map(|&position| scope[position]));

        // A tuple's place in a table, or its leaf in a factor.
        let tuple = |number: usize| order.iter().map(move |position| labels[number * scope.len() + position]);
        let place =
            |number| tuple(number).zip(&variables).fold(0, |at, own| at * domains.size(*own.1) + own.0);
        let mut places = Vec::from_iter((0..costs.len()).take_while(|_| order.len() <= 2).map(place));
        let sums = match variables[..] {
            [] => std::slice::from_mut(&mut self.constant),
            [only] => &mut self.unary[domains.values(only)],
            [first, second] => {
                let table = self.tables.open(domains, first, second)?;
                &mut self.tables.entries[self.tables.list[table].entries.clone()]
            }
            _ => {
                let number = *self.scopes.entry(variables.clone()).or_insert(self.factors.len());
                if number == self.factors.len() {
                    variables.iter().for_each(|&variable| self.factors_around[variable].push(number));
                    self.factors.push(Factor::new(domains, variables.clone(), &mut self.branches));
                }
                while self.branches <= MOST_BRANCHES && places.len() < costs.len() {
                    places.push(self.factors[number].leaf(domains, tuple(places.len()), &mut self.branches));
                }
                ensure!(self.branches <= MOST_BRANCHES, "the larger functions pass the limit");
                &mut self.factors[number].costs
            }
        };
        let mut added = vec![default; sums.len()];
        places.into_iter().zip(costs).for_each(|(place, &cost)| added[place] = cost);
        sums.iter_mut().zip(added).try_for_each(|(sum, cost)| plus(*sum, cost).map(|total| *sum = total))
    }

    pub fn add_row(&mut self, terms: Vec<Term>, sides: [Option<Cost>; 2]) -> Result<()> {
        let domains = &self.domains;
        let row = Row::new(domains, terms, sides)?.without_constants(domains)?;
        // Its normal form can have a term for each value.
        self.terms +=
            1 + row.terms.len() + row.variables.iter().map(|&own| domains.size(own) - 1).sum::<usize>();
        ensure!(self.terms <= MOST_TERMS, "the rows pass the limit");
        let linear =
            row.terms.iter().filter(|term| term.0[0] == term.0[1]).map(|term| domains.owner(term.0[0]));
        let is_narrow = |variable| linear.clone().filter(|&own| own == variable).count() <= MOST_TABLED_TERMS;
        self.losses.resize(domains.total_values(), 0);
        match row.variables[..] {
            _ if row.is_impossible(domains, &mut self.losses)? => self.constant = FORBIDDEN,
            [only] => {
                let barred = domains.values(only).filter(|&value| !row.holds(|own| own == value));
                barred.for_each(|value| self.unary[value] = FORBIDDEN);
            }
            [first, second] if is_narrow(first) || is_narrow(second) => {
                let table = self.tables.open(domains, first, second)?;
                let pairs = domains.values(first).flat_map(|a| domains.values(second).map(move |b| [a, b]));
                for (place, pair) in self.tables.list[table].entries.clone().zip(pairs) {
                    if !row.holds(|own| pair.contains(&own)) {
                        self.tables.entries[place] = FORBIDDEN;
                    }
                }
            }
            _ => {}
        }
        self.rows.push(row);
        Ok(())
    }

    /// The finite costs of each function.
    fn functions(&self) -> impl Iterator<Item = impl Iterator<Item = Cost>> {
        let unary = (0..self.domains.variables()).map(|variable| &self.unary[self.domains.values(variable)]);
        let tables = (0..self.tables.list.len()).map(|table| self.tables.of(table));
        let all = unary.chain(tables).chain(self.factors.iter().map(|factor| &factor.costs[..]));
        let all = all.chain([std::slice::from_ref(&self.constant)]);
        all.map(|costs| costs.iter().copied().filter(|&cost| cost != FORBIDDEN))
    }

    /// Every total is a multiple of the first, and no feasible one reaches the second.
    pub fn step_and_ceiling(&self) -> Result<(Cost, Cost)> {
        let most: Cost = self.functions().filter_map(Iterator::max).sum();
        Ok((divisor(self.functions().flatten()), bounded(self.top.min(most + 1))?))
    }

    /// `None` if the assignment is infeasible.
    pub fn total(&self, labels: &[usize]) -> Option<Cost> {
        let Self { domains, tables, .. } = self;
        let value = |variable: usize| domains.values(variable).start + labels[variable];
        let unary = (0..domains.variables()).map(|variable| self.unary[value(variable)]);
        let pairs = tables.list.iter().map(|table| table.variables.map(value)).enumerate();
        let pairs =
            pairs.map(|(table, [one, other])| tables.entries[tables.place(domains, table, one, other)]);
        let mut costs = unary.chain(pairs).chain(self.factors.iter().map(|own| own.cost(domains, labels)));
        let total = costs.try_fold(self.constant, plus).ok().filter(|&total| total < self.top);
        total.filter(|_| self.rows.iter().all(|row| row.holds(|own| value(domains.owner(own)) == own)))
    }
}
