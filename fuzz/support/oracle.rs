//! A model kept a second time, in exact arithmetic, for brute force.

use lowbound::{Cost, Model, ModelBuilder, ndarray::Array2};
use num_bigint::BigInt;

use crate::Constraint;

/// A cost as a caller gives it.
#[derive(Clone, Copy, Debug)]
pub enum Entry {
    Whole(i64),
    Real(f64),
}

impl Entry {
    pub fn cost(self) -> Cost {
        match self {
            Self::Whole(whole) => whole.into(),
            Self::Real(real) => real.into(),
        }
    }
}

/// A total, counted in the least positive double.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exact {
    Lowest,
    Finite(BigInt),
    Forbidden,
}

impl From<Entry> for Exact {
    fn from(entry: Entry) -> Self {
        match entry {
            Entry::Whole(i64::MAX) | Entry::Real(f64::INFINITY) => Self::Forbidden,
            Entry::Real(f64::NEG_INFINITY) => Self::Lowest,
            Entry::Whole(whole) => Self::Finite(BigInt::from(whole) << 1074),
            Entry::Real(real) => {
                assert!(!real.is_nan());
                let (exponent, fraction) = (real.abs().to_bits() >> 52, real.to_bits() & ((1 << 52) - 1));
                let digits = (fraction | u64::from(exponent > 0) << 52) as i64 * real.signum() as i64;
                Self::Finite(BigInt::from(digits) << exponent.saturating_sub(1))
            }
        }
    }
}

impl From<f64> for Exact {
    fn from(real: f64) -> Self {
        Entry::Real(real).into()
    }
}

/// An integer in full, and anything else as the double below.
impl From<Cost> for Exact {
    fn from(cost: Cost) -> Self {
        cost.to_integer()
            .map_or_else(|| cost.floor_f64().into(), |whole| Self::Finite(BigInt::from(whole) << 1074))
    }
}

impl Exact {
    pub fn plus(self, other: &Self) -> Self {
        match (self, other) {
            (Self::Finite(sum), Self::Finite(term)) => Self::Finite(sum + term),
            _ => Self::Forbidden,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Table {
    pub first: usize,
    pub second: usize,
    /// Row by row.
    pub entries: Vec<Entry>,
}

#[derive(Debug)]
pub struct Oracle {
    pub constant: Entry,
    pub unary: Vec<Vec<Entry>>,
    pub tables: Vec<Table>,
    /// On the free variables.
    pub constraints: Vec<Constraint>,
    /// The variables from here on are ballast: apart from the others, and costing 0 at best with any value.
    pub free: usize,
    /// Each assignment of the free variables, the best first.
    totals: Vec<(Exact, Vec<usize>)>,
}

impl Oracle {
    pub fn new(constant: Entry, unary: Vec<Vec<Entry>>, tables: Vec<Table>, free: usize) -> Self {
        Self { constant, unary, tables, constraints: Vec::new(), free, totals: Vec::new() }
    }

    pub fn size(&self, variable: usize) -> usize {
        self.unary[variable].len()
    }

    pub fn start(&self, variable: usize) -> usize {
        self.unary[..variable].iter().map(Vec::len).sum()
    }

    pub fn values(&self) -> usize {
        self.start(self.unary.len())
    }

    pub fn model(&self) -> Model {
        let mut builder = ModelBuilder::new();
        builder.add_constant(self.constant.cost()).unwrap();
        for (variable, unary) in self.unary.iter().enumerate() {
            builder.add_variables(&[unary.len()]).unwrap();
            builder.add_unary(variable, &unary.iter().map(|entry| entry.cost()).collect::<Vec<_>>()).unwrap();
        }
        for Table { first, second, entries } in &self.tables {
            let table =
                Array2::from_shape_vec((self.size(*first), self.size(*second)), entries.clone()).unwrap();
            builder.add_pairwise(*first, *second, table.mapv(Entry::cost).view()).unwrap();
        }
        for constraint in &self.constraints {
            match constraint {
                Constraint::Row(terms, relation, bound) => builder.add_row(terms, *relation, *bound),
                Constraint::Quadratic(terms, relation, bound) => {
                    builder.add_quadratic_row(terms, *relation, *bound)
                }
                Constraint::AllDifferent(scope) => builder.add_all_different(scope),
            }
            .unwrap();
        }
        builder.build().unwrap()
    }

    /// The costs on the variables that `assignment` covers.
    fn terms(&self, assignment: &[usize]) -> impl Iterator<Item = Entry> {
        let unary = self.unary.iter().zip(assignment).map(|(costs, &value)| costs[value]);
        let pairwise = self.tables.iter().filter_map(|table| {
            let (row, column) = (assignment.get(table.first)?, assignment.get(table.second)?);
            Some(table.entries[row * self.size(table.second) + column])
        });
        unary.chain(pairwise).chain([self.constant])
    }

    pub fn total(&self, assignment: &[usize]) -> Exact {
        if !self.constraints.iter().all(|constraint| constraint.holds(assignment)) {
            return Exact::Forbidden;
        }
        self.terms(assignment).fold(0.0.into(), |sum: Exact, entry| sum.plus(&entry.into()))
    }

    /// To be called after any change of a cost.
    pub fn forget_totals(&mut self) {
        self.totals.clear();
    }

    /// The optimum within the domains, and the optimum with each value.
    pub fn brute_force(&mut self, domains: &[bool]) -> (&Exact, Vec<&Exact>) {
        let sizes: Vec<usize> = (0..self.free).map(|variable| self.size(variable)).collect();
        if self.totals.is_empty() {
            for mut code in 0..sizes.iter().product() {
                let mut assignment = sizes.clone();
                assignment.iter_mut().for_each(|value| (*value, code) = (code % *value, code / *value));
                self.totals.push((self.total(&assignment), assignment));
            }
            self.totals.sort();
        }
        let starts: Vec<usize> = (0..=self.free).map(|variable| self.start(variable)).collect();
        let (mut optimum, mut by_value) = (&Exact::Forbidden, vec![&Exact::Forbidden; domains.len()]);
        for (total, assignment) in self.totals.iter().rev() {
            let values = || assignment.iter().zip(&starts).map(|(value, start)| start + value);
            if values().all(|value| domains[value]) {
                optimum = total;
                values().for_each(|value| by_value[value] = total);
            }
        }
        by_value[starts[self.free]..].fill(optimum);
        (optimum, by_value)
    }
}
