//! Random small models, kept a second time as exact integers for brute force.

use lowbound::ndarray::Array2;
use lowbound::{Bounder, Cost, Model, ModelBuilder, Options, Relaxation};
use rand::{RngExt, SeedableRng};

pub type Random = rand::rngs::Xoshiro256PlusPlus;

pub const RELAXATIONS: [Relaxation; 5] =
    [Relaxation::Auto, Relaxation::Orthogonal, Relaxation::Bcd, Relaxation::Lasserre, Relaxation::Lp];

/// An exact cost in the specimen's unit; `None` forbids.
pub type Exact = Option<i128>;

/// More models, for a longer run by hand.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("LOWBOUND_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Costs {
    Ties,
    Signed,
    Real,
    /// About 1e-9 beside about 1e12.
    BadlyScaled,
    /// Integers near 2^58 that differ in their lowest bits.
    Huge,
    Tiny,
    Vast,
}

#[derive(Clone, Debug)]
pub struct Specimen {
    pub sizes: Vec<usize>,
    pub constant: Exact,
    pub unary: Vec<Vec<Exact>>,
    pub tables: Vec<(usize, usize, Array2<Exact>)>,
    pub costs: Costs,
    forbidden: f64,
}

impl Specimen {
    /// At most `assignments` assignments.
    pub fn new(seed: u64, assignments: usize) -> (Self, Random) {
        use Costs::*;
        let mut random = Random::seed_from_u64(seed);
        let costs =
            [Ties, Signed, Signed, Real, Real, BadlyScaled, Huge, Tiny, Vast][random.random_range(0..9)];
        let (largest, uniform) = ([2, 2, 3, 4, 7][random.random_range(0..5)], random.random_bool(0.5));
        let mut sizes = Vec::new();
        while sizes.iter().product::<usize>() * largest <= assignments && !random.random_bool(0.03) {
            sizes.push(if uniform { largest } else { random.random_range(1..=largest) });
        }
        let forbidden = [0.0, 0.0, 0.0, 0.05, 0.3][random.random_range(0..5)];
        let mut specimen =
            Self { sizes, constant: Some(0), unary: Vec::new(), tables: Vec::new(), costs, forbidden };
        let (potts, density) = (random.random_bool(0.25), [0.15, 0.5, 1.0][random.random_range(0..3)]);
        specimen.constant = Some(specimen.finite(&mut random));
        for variable in 0..specimen.sizes.len() {
            let flat = vec![Some(0); specimen.sizes[variable]];
            let unary = if potts && !seed.is_multiple_of(4) {
                flat
            } else {
                specimen.draw_unary(variable, &mut random)
            };
            specimen.unary.push(unary);
            for other in 0..variable {
                // Scopes come reversed and repeated.
                while random.random_bool(density * if specimen.has_pair(variable, other) { 0.1 } else { 1.0 })
                {
                    let (first, second) = if random.random() { (variable, other) } else { (other, variable) };
                    let table = specimen.draw_table(first, second, potts, &mut random);
                    specimen.tables.push((first, second, table));
                }
                if !specimen.has_pair(variable, other) && random.random_bool(0.02) {
                    specimen.tables.push((
                        other,
                        variable,
                        Array2::from_elem((specimen.sizes[other], specimen.sizes[variable]), Some(0)),
                    ));
                }
            }
        }
        (specimen, random)
    }

    fn has_pair(&self, variable: usize, other: usize) -> bool {
        self.tables
            .last()
            .is_some_and(|table| (table.0.max(table.1), table.0.min(table.1)) == (variable, other))
    }

    fn unit(&self) -> f64 {
        2f64.powi(match self.costs {
            Costs::Ties | Costs::Signed | Costs::Huge => 0,
            Costs::Real => -50,
            Costs::BadlyScaled => -55,
            Costs::Tiny => -800,
            Costs::Vast => 800,
        })
    }

    pub fn finite(&self, random: &mut Random) -> i128 {
        match self.costs {
            Costs::Ties => random.random_range(0..2) * 3,
            Costs::Signed => random.random_range(-100..100),
            Costs::Real | Costs::Tiny | Costs::Vast => random.random_range(-1 << 52..1 << 52),
            Costs::BadlyScaled => {
                random.random_range(-1 << 25..1 << 25) << if random.random_bool(0.2) { 70 } else { 0 }
            }
            Costs::Huge => (random.random_range(0..2) << 58) + random.random_range(0..50),
        }
    }

    fn draw(&self, random: &mut Random) -> Exact {
        (!random.random_bool(self.forbidden)).then(|| self.finite(random))
    }

    pub fn draw_unary(&self, variable: usize, random: &mut Random) -> Vec<Exact> {
        (0..self.sizes[variable]).map(|_| self.draw(random).or_else(|| self.draw(random))).collect()
    }

    pub fn draw_table(&self, first: usize, second: usize, potts: bool, random: &mut Random) -> Array2<Exact> {
        let pair = [self.draw(random), self.draw(random)];
        let entry = |(row, column)| if potts { pair[usize::from(row != column)] } else { self.draw(random) };
        Array2::from_shape_fn((self.sizes[first], self.sizes[second]), entry)
    }

    /// Exact for the cost of a table.
    pub fn cost(&self, exact: Exact) -> Cost {
        match exact {
            None => Cost::FORBIDDEN,
            Some(units) if self.unit() == 1.0 && units.abs() < 1 << 63 => (units as i64).into(),
            Some(units) => (units as f64 * self.unit()).into(),
        }
    }

    pub fn model(&self) -> Model {
        let mut builder = ModelBuilder::new();
        builder.add_variables(&self.sizes).unwrap();
        builder.add_constant(self.cost(self.constant)).unwrap();
        for (variable, unary) in self.unary.iter().enumerate() {
            builder
                .add_unary(variable, &unary.iter().map(|&cost| self.cost(cost)).collect::<Vec<_>>())
                .unwrap();
        }
        for (first, second, table) in &self.tables {
            builder.add_pairwise(*first, *second, table.mapv(|cost| self.cost(cost)).view()).unwrap();
        }
        builder.build().unwrap()
    }

    pub fn total(&self, assignment: &[usize]) -> Exact {
        let unary = self.unary.iter().zip(assignment).map(|(costs, &value)| costs[value]);
        let pairwise =
            self.tables.iter().map(|(first, second, table)| table[(assignment[*first], assignment[*second])]);
        unary.chain(pairwise).chain([self.constant]).sum()
    }

    pub fn start(&self, variable: usize) -> usize {
        self.sizes[..variable].iter().sum()
    }

    pub fn allows(&self, domains: &[bool], assignment: &[usize]) -> bool {
        assignment.iter().enumerate().all(|(variable, value)| domains[self.start(variable) + value])
    }

    /// The optimum within the domains, and the optimum with each value.
    pub fn brute_force(&self, domains: &[bool]) -> (Exact, Vec<Exact>) {
        let (mut optimum, mut by_value) = (None, vec![None; domains.len()]);
        let mut assignment = vec![0; self.sizes.len()];
        for mut code in 0..self.sizes.iter().product() {
            for (value, size) in assignment.iter_mut().zip(&self.sizes) {
                (*value, code) = (code % size, code / size);
            }
            let Some(total) = self.allows(domains, &assignment).then(|| self.total(&assignment)).flatten()
            else {
                continue;
            };
            let lower = |best: &mut Exact| *best = Some(best.map_or(total, |best| best.min(total)));
            lower(&mut optimum);
            assignment
                .iter()
                .enumerate()
                .for_each(|(variable, value)| lower(&mut by_value[self.start(variable) + value]));
        }
        (optimum, by_value)
    }

    /// Whether `bound` is at most `exact`. An integer is compared in full, and anything else as the double below.
    pub fn is_at_most(&self, bound: Cost, exact: Exact) -> bool {
        match (bound.to_integer().filter(|_| self.unit() == 1.0), exact) {
            (_, None) => true,
            (Some(integer), Some(exact)) => integer <= exact,
            (None, Some(exact)) => (bound.floor_f64() / self.unit()).ceil() as i128 <= exact,
        }
    }

    /// Whether `cost` is `exact`: in full for integers, and else to within `share` of it.
    pub fn is_close(&self, cost: Cost, exact: Exact, share: f64) -> bool {
        match exact {
            None => cost == Cost::FORBIDDEN,
            Some(exact) if self.unit() == 1.0 => cost.to_integer() == Some(exact),
            Some(exact) => (cost.to_f64() / self.unit() - exact as f64).abs() <= share * (exact as f64).abs(),
        }
    }
}

pub fn configure(bounder: &mut Bounder, change: impl FnOnce(&mut Options)) {
    let mut options = bounder.options().clone();
    change(&mut options);
    bounder.set_options(options).unwrap();
}
