//! A model in whole numbers of its last decimal place.

use std::collections::HashMap;

use crate::Result;
use crate::domains::Domains;
use crate::factor::{Factor, MOST_ARITY};
use crate::number::{Cost, Decimal, FORBIDDEN, bounded, gcd, plus};
use crate::row::{Row, Term};
use crate::tables::Tables;

/// Of the factors' branches, and of the terms of rows.
const MOST_BRANCHES: usize = 1 << 26;
pub const MOST_TERMS: usize = 1 << 22;
/// A row on two variables also forbids entries of their table, unless each has more linear terms than this.
const MOST_TABLED_TERMS: usize = 8;

/// Variables, the costs that add up to a total, and rows.
pub struct Model {
    pub(crate) domains: Domains,
    pub(crate) places: u32,
    pub(crate) maximises: bool,
    /// A total from here up is infeasible.
    pub(crate) top: Cost,
    pub(crate) constant: Cost,
    pub(crate) unary: Vec<Cost>,
    pub(crate) tables: Tables,
    pub(crate) factors: Vec<Factor>,
    /// The factor on some rising variables, and those of each variable.
    pub(crate) scopes: HashMap<Vec<usize>, usize>,
    pub(crate) factors_around: Vec<Vec<usize>>,
    pub(crate) rows: Vec<Row>,
    branches_left: usize,
    terms_left: usize,
}

impl Model {
    pub(crate) fn new(sizes: impl IntoIterator<Item = usize>, places: u32, maximises: bool) -> Result<Self> {
        let domains = Domains::new(sizes)?;
        Ok(Self {
            places,
            maximises,
            top: FORBIDDEN,
            constant: 0,
            unary: vec![0; domains.total_values()],
            tables: Tables::new(domains.variables()),
            factors: Vec::new(),
            scopes: HashMap::new(),
            factors_around: vec![Vec::new(); domains.variables()],
            rows: Vec::new(),
            branches_left: MOST_BRANCHES,
            terms_left: MOST_TERMS,
            domains,
        })
    }

    /// Whether the greatest total is the best.
    pub fn maximises(&self) -> bool {
        self.maximises
    }

    /// From a number in the file's own sign to a cost.
    pub(crate) fn cost(&self, number: Decimal) -> Result<Cost> {
        ensure!(number.places <= self.places, "{number} has over {} decimal places", self.places);
        number.at(self.places).map(|cost| if self.maximises { -cost } else { cost })
    }

    /// The way back.
    pub(crate) fn shown(&self, total: Cost) -> Decimal {
        Decimal { units: if self.maximises { -total } else { total }, places: self.places }
    }

    /// Adds a function that has `default` but for some tuples, whose `labels` follow each other. Of two listings of a tuple,
    /// the later counts.
    pub(crate) fn add(
        &mut self,
        scope: &[usize],
        default: Cost,
        labels: &[usize],
        costs: &[Cost],
    ) -> Result<()> {
        let domains = &self.domains;
        ensure!(scope.len() <= MOST_ARITY, "a function has over {MOST_ARITY} variables");
        ensure!(scope.iter().all(|&variable| variable < domains.variables()), "a variable is out of range");
        let fits = labels.iter().zip(scope.iter().cycle()).all(|(&label, &own)| label < domains.size(own));
        ensure!(fits, "a value is out of range");
        let mut order = Vec::from_iter(0..scope.len());
        order.sort_unstable_by_key(|&position| scope[position]);
        let variables = Vec::from_iter(order.iter().map(|&position| scope[position]));
        ensure!(variables.windows(2).all(|pair| pair[0] != pair[1]), "a function has a variable twice");
        let tuple = |number: usize| order.iter().map(move |position| labels[number * scope.len() + position]);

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
                    let size = variables.iter().map(|&variable| 16 + domains.size(variable)).sum();
                    self.branches_left =
                        self.branches_left.checked_sub(size).ok_or("the larger functions pass the limit")?;
                    variables.iter().for_each(|&variable| self.factors_around[variable].push(number));
                    self.factors.push(Factor::new(domains, variables));
                }
                let (factor, mut leaves) = (&mut self.factors[number], Vec::new());
                for (number, &cost) in costs.iter().enumerate() {
                    leaves.push((
                        factor.leaf(domains, &Vec::from_iter(tuple(number)), &mut self.branches_left)?,
                        cost,
                    ));
                }
                return factor.add(default, &leaves);
            }
        };
        let mut added = vec![default; sums.len()];
        for (number, &cost) in costs.iter().enumerate() {
            added[tuple(number)
                .zip(&variables)
                .fold(0, |place, (label, &own)| place * domains.size(own) + label)] = cost;
        }
        sums.iter_mut().zip(added).try_for_each(|(sum, cost)| plus(*sum, cost).map(|total| *sum = total))
    }

    pub(crate) fn add_row(&mut self, terms: Vec<Term>, sides: [Option<Cost>; 2]) -> Result<()> {
        let (domains, count) = (&self.domains, terms.len());
        let row = Row::new(domains, terms, sides)?;
        // Its normal form can have a term for each value.
        let size =
            1 + count + row.variables.iter().map(|&variable| domains.size(variable) - 1).sum::<usize>();
        self.terms_left = self.terms_left.checked_sub(size).ok_or("the rows pass the limit")?;
        let is_wide = |variable| {
            row.terms
                .iter()
                .filter(|term| term.0[0] == term.0[1] && domains.owner(term.0[0]) == variable)
                .count()
                > MOST_TABLED_TERMS
        };
        match row.variables[..] {
            [] if !row.holds(|_| false) => self.constant = FORBIDDEN,
            [only] => {
                let barred = domains.values(only).filter(|&value| !row.holds(|own| own == value));
                barred.for_each(|value| self.unary[value] = FORBIDDEN);
            }
            [first, second] if !(is_wide(first) && is_wide(second)) => {
                let table = self.tables.open(domains, first, second)?;
                for (one, other) in domains
                    .values(first)
                    .flat_map(|one| domains.values(second).map(move |other| (one, other)))
                {
                    if !row.holds(|own| own == one || own == other) {
                        let place = self.tables.place(domains, table, one, other);
                        self.tables.entries[place] = FORBIDDEN;
                    }
                }
            }
            _ => {}
        }
        self.rows.push(row);
        Ok(())
    }

    /// The costs of each function.
    fn functions(&self) -> impl Iterator<Item = &[Cost]> {
        let unary = (0..self.domains.variables()).map(|variable| &self.unary[self.domains.values(variable)]);
        let tables = self.tables.list.iter().map(|table| &self.tables.entries[table.entries.clone()]);
        let factors = self.factors.iter().map(|factor| &factor.costs[..]);
        unary.chain(tables).chain(factors).chain([std::slice::from_ref(&self.constant)])
    }

    /// Every total is a multiple of it.
    pub(crate) fn step(&self) -> Cost {
        self.functions()
            .flatten()
            .filter(|&&cost| cost != FORBIDDEN)
            .fold(0, |step, &cost| gcd(step, cost))
            .max(1)
    }

    /// No feasible total reaches it.
    pub(crate) fn ceiling(&self) -> Result<Cost> {
        let most = self.functions().filter_map(|costs| costs.iter().filter(|&&cost| cost != FORBIDDEN).max());
        bounded(Some(self.top.min(most.sum::<Cost>() + 1)))
    }

    /// `None` if the assignment is infeasible.
    pub(crate) fn total(&self, assignment: &[usize]) -> Option<Cost> {
        let domains = &self.domains;
        let value = |variable: usize| domains.values(variable).start + assignment[variable];
        let unary = (0..domains.variables()).map(|variable| self.unary[value(variable)]);
        let tables = self.tables.list.iter().enumerate().map(|(number, table)| {
            self.tables.entries
                [self.tables.place(domains, number, value(table.variables[0]), value(table.variables[1]))]
        });
        let mut costs =
            unary.chain(tables).chain(self.factors.iter().map(|factor| factor.cost(domains, assignment)));
        let total = costs.try_fold(self.constant, plus).ok().filter(|&total| total < self.top);
        total.filter(|_| self.rows.iter().all(|row| row.holds(|own| value(domains.owner(own)) == own)))
    }
}
