//! A model kept a second time, in exact numbers.

use lowbound::ndarray::{ArrayView2, Dimension};
use lowbound::{Cost, Format, Model, ModelBuilder, Sense};

use crate::constraints::Constraint;
use crate::draw::Costs;
use crate::number::{Exact, Number};

/// Costs to minimise on any number of variables, with the last changing fastest.
#[derive(Clone, Debug)]
pub struct Term {
    pub scope: Vec<usize>,
    pub numbers: Vec<Number>,
    pub exact: Vec<Exact>,
}

impl Term {
    pub fn new(scope: &[usize], numbers: Vec<Number>) -> Self {
        Self { scope: scope.to_vec(), exact: numbers.iter().map(|number| number.exact()).collect(), numbers }
    }

    pub fn is_on(&self, scope: &[usize]) -> bool {
        self.scope.len() == scope.len() && scope.iter().all(|variable| self.scope.contains(variable))
    }

    pub fn at(&self, sizes: &[usize], assignment: &[usize]) -> &Exact {
        &self.exact
            [self.scope.iter().fold(0, |index, &variable| index * sizes[variable] + assignment[variable])]
    }
}

#[derive(Clone, Debug)]
pub struct Specimen {
    pub sizes: Vec<usize>,
    pub terms: Vec<Term>,
    pub constraints: Vec<Constraint>,
    /// The variables in an order in which tables join only close ones.
    pub order: Vec<usize>,
    /// A total from here up is infeasible.
    pub top: Number,
    pub maximises: bool,
    /// The file that it is read from, if it is not built by calls.
    pub format: Option<Format>,
    pub costs: Costs,
    /// Whether its costs are all integers or short decimals, which are solved exactly by default.
    pub is_on_grid: bool,
}

impl Specimen {
    pub fn model(&self) -> Model {
        if let Some(format) = self.format {
            return Model::read_bytes(self.text(format).as_bytes(), format, None).unwrap();
        }
        let mut builder = ModelBuilder::new();
        builder.add_variables(&self.sizes).unwrap();
        for term in &self.terms {
            let costs = self.given(term);
            match term.scope[..] {
                [] => builder.add_constant(costs[0]),
                [variable] => builder.add_unary(variable, &costs),
                [first, second] => builder.add_pairwise(first, second, self.table(first, second, &costs)),
                [first, ..] if first % 2 == 0 => builder.add_function(&term.scope, &costs),
                _ => {
                    let (values, listed) = self.exceptions(&term.scope, &costs);
                    builder.add_tuples(&term.scope, costs[0], &values, &listed)
                }
            }
            .unwrap();
        }
        self.constraints.iter().for_each(|constraint| constraint.add_to(&mut builder));
        builder.set_sense(if self.maximises { Sense::Maximize } else { Sense::Minimize });
        builder.build().unwrap()
    }

    /// The values and the costs of the entries that differ from the first, from the last one back.
    fn exceptions(&self, scope: &[usize], costs: &[Cost]) -> (Vec<usize>, Vec<Cost>) {
        let all = lowbound::ndarray::indices(self.sizes_of(scope)).into_iter().zip(costs);
        let listed: Vec<_> = all.filter(|entry| *entry.1 != costs[0]).collect();
        let values = listed.iter().rev().flat_map(|entry| entry.0.slice().to_vec()).collect();
        (values, listed.iter().rev().map(|entry| *entry.1).collect())
    }

    /// A term's costs in the model's own sign.
    pub fn given(&self, term: &Term) -> Vec<Cost> {
        term.numbers.iter().map(|&number| self.signed(number).cost()).collect()
    }

    pub fn table<'a>(&self, first: usize, second: usize, costs: &'a [Cost]) -> ArrayView2<'a, Cost> {
        ArrayView2::from_shape((self.sizes[first], self.sizes[second]), costs).unwrap()
    }

    /// From the model's own sign to a cost to minimise, and back.
    pub fn signed<T: std::ops::Neg<Output = T>>(&self, total: T) -> T {
        if self.maximises { -total } else { total }
    }

    /// The total of what is infeasible, and the cutoff when there is none.
    pub fn worst(&self) -> Cost {
        self.signed(f64::INFINITY).into()
    }

    pub fn is_better(&self, total: Cost, other: Cost) -> bool {
        if self.maximises { total > other } else { total < other }
    }

    /// A bound of the library's as a cost to minimise. Unless it is an integer, it is rounded to its safe side.
    pub fn bound(&self, bound: Cost) -> Exact {
        match self.maximises && bound.to_integer().is_none() {
            true => (-bound.ceil_f64()).into(),
            false => self.signed(Exact::below(bound)),
        }
    }

    pub fn total(&self, assignment: &[usize]) -> Exact {
        if !self.constraints.iter().all(|constraint| constraint.holds(assignment)) {
            return Exact::Forbidden;
        }
        self.feasible(self.terms.iter().fold(Exact::ZERO, |sum, term| sum + term.at(&self.sizes, assignment)))
    }

    pub fn feasible(&self, total: Exact) -> Exact {
        if total < self.top.exact() { total } else { Exact::Forbidden }
    }

    pub fn values(&self, variable: usize) -> std::ops::Range<usize> {
        let start = self.sizes[..variable].iter().sum();
        start..start + self.sizes[variable]
    }

    /// Every assignment within the domains.
    pub fn assignments(&self, domains: &[bool]) -> impl Iterator<Item = Vec<usize>> {
        let labels =
            |variable| self.values(variable).zip(0..).filter(|pair| domains[pair.0]).map(|pair| pair.1);
        let choices: Vec<Vec<usize>> =
            (0..self.sizes.len()).map(|variable| labels(variable).collect()).collect();
        (0..choices.iter().map(Vec::len).product()).map(move |mut code: usize| {
            let next = |labels: &Vec<usize>| {
                let label = labels[code % labels.len()];
                code /= labels.len();
                label
            };
            choices.iter().map(next).collect()
        })
    }

    pub fn root(&self) -> Vec<bool> {
        vec![true; self.sizes.iter().sum()]
    }
}
