//! Seeded models, kept a second time as the exact costs that their caller gave.

use std::collections::BTreeMap;

use ndarray::{Array2, Dimension};
use num_rational::BigRational;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::model::Indicator;
use crate::presolve::Recoding;
use crate::{Cost, Model, ModelBuilder, Relation};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Costs {
    /// Small enough for the couplings to be assembled with no rounding.
    Whole,
    Real,
    /// Tables of about 1e-9 beside some of about 1e12.
    BadlyScaled,
    /// Large terms for rows and for columns, which cancel and leave small couplings.
    NearlySeparable,
    /// Integers near 2^58 that differ in their lowest bits.
    Huge,
    Tiny,
    Vast,
    /// Real, with one pair in ten forbidden.
    Hard,
    /// The first values are by far the best, and their tables' costs cancel in all but the last bit.
    Cancelling,
}

pub const EVERY_KIND: [Costs; 9] = {
    use Costs::*;
    [Whole, Real, BadlyScaled, NearlySeparable, Huge, Tiny, Vast, Hard, Cancelling]
};

/// `None` if it is infinite.
pub fn exactly(cost: Cost) -> Option<BigRational> {
    let nearest = BigRational::from_float(cost.to_f64())?;
    Some(nearest + BigRational::from_float(cost.plus((-cost.to_f64()).into()).to_f64())?)
}

/// Whether `bound` holds for an assignment with this exact `total`.
pub fn holds(bound: Cost, total: &Option<BigRational>) -> bool {
    total.as_ref().is_none_or(|total| exactly(bound).map_or(bound == Cost::LOWEST, |bound| bound <= *total))
}

pub struct Sample {
    pub constant: Cost,
    pub unary: Vec<Vec<Cost>>,
    pub tables: BTreeMap<(usize, usize), Array2<Cost>>,
    rows: Vec<Row>,
    functions: Vec<Function>,
    /// All-different constraints.
    pub groups: Vec<Vec<usize>>,
}

struct Function {
    variables: Vec<usize>,
    default: Cost,
    listed: BTreeMap<Vec<usize>, Cost>,
}

impl Function {
    fn cost(&self, labels: &[usize]) -> Cost {
        let tuple: Vec<usize> = self.variables.iter().map(|&variable| labels[variable]).collect();
        self.listed.get(&tuple).copied().unwrap_or(self.default)
    }
}

struct Row {
    /// A linear term names its value twice.
    terms: Vec<(Indicator, Indicator, i64)>,
    relation: Relation,
    bound: i64,
}

impl Row {
    fn sum(&self, labels: &[usize]) -> i128 {
        let takes = |value: (usize, usize)| labels[value.0] == value.1;
        self.terms.iter().filter(|term| takes(term.0) && takes(term.1)).map(|term| i128::from(term.2)).sum()
    }

    fn holds(&self, labels: &[usize]) -> bool {
        match self.relation {
            Relation::AtMost => self.sum(labels) <= self.bound.into(),
            Relation::AtLeast => self.sum(labels) >= self.bound.into(),
            Relation::Equal => self.sum(labels) == self.bound.into(),
        }
    }
}

impl Sample {
    /// `clusters` separate graphs, whose variables have these `sizes`.
    pub fn new(seed: u64, costs: Costs, sizes: &[usize], clusters: usize) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let sizes_of_all = sizes.iter().cycle().take(sizes.len() * clusters);
        let unary = sizes_of_all.map(|&size| (0..size).map(|_| draw(costs, &mut random)).collect()).collect();
        let mut sample = Self {
            constant: Cost::ZERO,
            unary,
            tables: BTreeMap::new(),
            rows: Vec::new(),
            functions: Vec::new(),
            groups: Vec::new(),
        };
        if seed % 3 == 2 {
            sample.constant = draw(costs, &mut random);
        }
        for second in 0..sample.unary.len() {
            for first in second - second % sizes.len()..second {
                if first + 1 == second || random.random_bool(0.8) {
                    sample.add_table(first, second, costs, &mut random);
                }
            }
        }
        if costs == Costs::Cancelling {
            sample.cancel_first_values();
        }
        sample
    }

    /// A few variables with the structure that presolve and the exact methods look for: few neighbours, ties, values that
    /// others dominate, forbidden pairs, and functional pairs.
    pub fn structured(seed: u64, costs: Costs) -> Self {
        let mut random = Random::seed_from_u64(!seed);
        let sizes = [&[2; 7][..], &[2; 7], &[3, 2, 3, 2, 3], &[2, 4, 2, 4, 2], &[12, 3, 2]]
            [random.random_range(0..5)];
        let (mut sample, density) = (Self::new(seed, costs, sizes, 1), random.random_range(0.4..1.4));
        let (has_ties, is_hard) = (costs == Costs::Whole && random.random(), random.random());
        sample.tables.retain(|_, _| random.random::<f64>() < density);
        let coarse =
            |cost: Cost, step: f64| if has_ties { (cost.to_f64() / step).round().into() } else { cost };
        for unary in &mut sample.unary {
            let pull = if random.random_bool(0.3) { 4.0 } else { 1.0 };
            unary[0] = if costs == Costs::Huge { unary[0] } else { (pull * unary[0].to_f64()).into() };
            unary.iter_mut().for_each(|cost| *cost = coarse(*cost, 60.0));
        }
        for table in sample.tables.values_mut() {
            table.mapv_inplace(|cost| coarse(cost, 80.0));
            let style = random.random_range(0..5);
            for mut row in table.rows_mut().into_iter().filter(|_| is_hard && style < 2) {
                let partner = random.random_range(0..row.len());
                let others = row.indexed_iter_mut().filter(|entry| entry.0 != partner);
                others
                    .filter(|_| style == 0 || random.random_bool(0.3))
                    .for_each(|entry| *entry.1 = Cost::FORBIDDEN);
            }
        }
        sample
    }

    /// Adds one or two rows, some with huge coefficients, on which one assignment is tight if 64 bits allow.
    pub fn with_rows(mut self, seed: u64) -> Self {
        let mut random = Random::seed_from_u64(!seed);
        let tight: Vec<usize> = self.unary.iter().map(|costs| random.random_range(0..costs.len())).collect();
        for _ in 0..random.random_range(1..3) {
            let most = [3, 40, i64::MAX][random.random_range(0..3)];
            let values = self
                .unary
                .iter()
                .enumerate()
                .flat_map(|(variable, costs)| (1..costs.len()).map(move |label| (variable, label)));
            let terms = values
                .map(|(variable, label)| {
                    ((variable, label), (variable, label), random.random_range(-most..most))
                })
                .collect();
            let relation = [Relation::AtMost, Relation::AtLeast, Relation::Equal]
                [random.random_range(0..if most == 3 { 3 } else { 2 })];
            let row = Row { terms, relation, bound: 0 };
            self.rows
                .push(Row { bound: row.sum(&tight).clamp(i64::MIN.into(), i64::MAX.into()) as i64, ..row });
        }
        self
    }

    /// Adds rows on a few variables that lie within `width` of each other: clauses, counts, knapsacks, and some with
    /// products or huge coefficients. One assignment meets all of them, or misses a few by 1.
    pub fn with_short_rows(mut self, seed: u64, count: usize, width: usize) -> Self {
        let random = &mut Random::seed_from_u64(seed ^ 0x505);
        let near: Vec<usize> = self.unary.iter().map(|costs| random.random_range(0..costs.len())).collect();
        for _ in 0..count {
            let first = width * random.random_range(0..self.unary.len().div_ceil(width));
            let mut variables: Vec<usize> = (first..self.unary.len().min(first + width)).collect();
            variables.shuffle(random);
            variables.truncate(random.random_range(3..=5));
            let (has_products, is_signed) = (random.random_bool(0.4), random.random());
            let most =
                [1, 1, 9, if has_products { 1 << 58 } else { i64::MAX / 2 }][random.random_range(0..4)];
            let (count, mut terms) = (variables.len(), Vec::new());
            for place in 0..if has_products { 2 * count } else { count + 1 } {
                let other = if has_products && random.random_bool(0.7) {
                    random.random_range(0..count)
                } else {
                    place
                };
                let [one, next] = [place, other].map(|place| {
                    (
                        variables[place % count],
                        random.random_range(0..self.unary[variables[place % count]].len()),
                    )
                });
                let sign = if is_signed && random.random() { -1 } else { 1 };
                terms.push((
                    one,
                    if other == place { one } else { next },
                    sign * random.random_range(1..=most),
                ));
            }
            let (relation, slack) = [(Relation::AtMost, 1), (Relation::AtLeast, -1), (Relation::Equal, 0)]
                [random.random_range(0..if most == 1 { 3 } else { 2 })];
            let row = Row { terms, relation, bound: 0 };
            let slack = slack * [0, 0, 0, 0, most, most / 2, most / 2, -1][random.random_range(0..8)];
            let bound = (row.sum(&near) + i128::from(slack)).clamp(i64::MIN.into(), i64::MAX.into());
            self.rows.push(Row { bound: bound as i64, ..row });
        }
        self
    }

    /// Adds functions of three or four variables: full tables, clauses, and lists of allowed or of special tuples.
    pub fn with_functions(mut self, seed: u64, costs: Costs, count: usize) -> Self {
        let random = &mut Random::seed_from_u64(seed ^ 0xf00);
        for _ in 0..count {
            let mut variables: Vec<usize> = (0..self.unary.len()).collect();
            variables.shuffle(random);
            variables.truncate(random.random_range(3..=4));
            let palette = [draw(costs, random), draw(costs, random), Cost::FORBIDDEN];
            let (style, mut listed) = (random.random_range(0..5), BTreeMap::new());
            let sizes: Vec<usize> = variables.iter().map(|&variable| self.unary[variable].len()).collect();
            for tuple in ndarray::indices(sizes) {
                if random.random_bool([1.0, 1.0, 0.1, 0.6, 0.4][style]) {
                    let cost =
                        if style % 3 == 0 { draw(costs, random) } else { palette[random.random_range(0..3)] };
                    listed.insert(tuple.slice().to_vec(), cost);
                }
            }
            self.functions.push(Function {
                variables,
                default: palette[if style == 3 { 2 } else { 0 }],
                listed,
            });
        }
        self
    }

    fn cancel_first_values(&mut self) {
        self.unary.iter_mut().for_each(|costs| costs[1..].fill(30.into()));
        let (mut sum, last) = (0.0, self.tables.len() - 1);
        for (index, table) in self.tables.values_mut().enumerate() {
            let same = if index == last { -sum } else { table[(0, 0)].to_f64() / 3.0 };
            table.fill(Cost::ZERO);
            table.diag_mut().fill(same.into());
            sum += same;
        }
    }

    fn add_table(&mut self, first: usize, second: usize, costs: Costs, random: &mut Random) {
        let shape = (self.unary[first].len(), self.unary[second].len());
        let mut table = Array2::from_shape_simple_fn(shape, || draw(costs, random));
        match costs {
            Costs::BadlyScaled if random.random_bool(0.2) => {
                table.mapv_inplace(|cost| (cost.to_f64() * 1e21).into())
            }
            Costs::Hard => {
                table.mapv_inplace(|cost| if random.random_bool(0.1) { Cost::FORBIDDEN } else { cost })
            }
            Costs::NearlySeparable => {
                for (mut row, unary) in table.rows_mut().into_iter().zip(&mut self.unary[first]) {
                    let large = 1e5 * random.random::<f64>();
                    row.mapv_inplace(|cost| (cost.to_f64() + large).into());
                    *unary = (unary.to_f64() - large).into();
                }
            }
            _ if random.random_bool(0.2) => {
                let potts = [table[(0, 0)], draw(costs, random)];
                table = Array2::from_shape_fn(shape, |(row, column)| potts[usize::from(row != column)]);
            }
            _ => {}
        }
        self.tables.insert((first, second), table);
    }

    /// Every assignment, with its exact total unless that is forbidden.
    pub fn totals(&self) -> Vec<(Vec<usize>, Option<BigRational>)> {
        let total = |labels: &[usize]| {
            let unary = self.unary.iter().zip(labels).map(|(costs, &label)| costs[label]);
            let pairs = self.tables.iter().map(|(pair, table)| table[(labels[pair.0], labels[pair.1])]);
            let larger = self.functions.iter().map(|function| function.cost(labels));
            let total: Option<BigRational> =
                unary.chain(pairs).chain(larger).chain([self.constant]).map(exactly).sum();
            let differ = |group: &Vec<usize>| {
                group.iter().all(|&a| group.iter().all(|&b| a == b || labels[a] != labels[b]))
            };
            total.filter(|_| self.rows.iter().all(|row| row.holds(labels)) && self.groups.iter().all(differ))
        };
        let assignments = ndarray::indices(self.unary.iter().map(Vec::len).collect::<Vec<_>>()).into_iter();
        assignments.map(|labels| (labels.slice().to_vec(), total(labels.slice()))).collect()
    }

    /// With functions it is recoded, which keeps the variables if it has no rows.
    pub fn model(&self) -> Model {
        let mut builder = ModelBuilder::new();
        builder.add_constant(self.constant).unwrap();
        for (variable, unary) in self.unary.iter().enumerate() {
            builder.add_variables(&[unary.len()]).unwrap();
            builder.add_unary(variable, unary).unwrap();
        }
        for (&(first, second), table) in &self.tables {
            builder.add_pairwise(first, second, table.view()).unwrap();
        }
        self.rows
            .iter()
            .for_each(|row| builder.add_quadratic_row(&row.terms, row.relation, row.bound).unwrap());
        self.groups.iter().for_each(|group| builder.add_all_different(group).unwrap());
        for Function { variables, default, listed } in &self.functions {
            let (tuples, costs) =
                (Vec::from_iter(listed.keys().flatten().copied()), Vec::from_iter(listed.values().copied()));
            builder.add_tuples(variables, *default, &tuples, &costs).unwrap();
        }
        let model = builder.build().unwrap();
        if self.functions.is_empty() { model } else { Recoding::of(&model).unwrap().1 }
    }
}

fn draw(costs: Costs, random: &mut Random) -> Cost {
    let real = random.random_range(-1.0..1.0);
    match costs {
        Costs::Whole => random.random_range(-100..100).into(),
        Costs::Huge => ((1i64 << 58) + random.random_range(0..5000)).into(),
        Costs::Real | Costs::NearlySeparable | Costs::Hard | Costs::Cancelling => real.into(),
        Costs::BadlyScaled => (real * 1e-9).into(),
        Costs::Tiny => (real * 1e-250).into(),
        Costs::Vast => (real * 1e250).into(),
    }
}
