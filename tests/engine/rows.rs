//! Rows and all-different constraints, against brute force.

use lowbound::{Bounder, Cost, ErrorKind, Model, ModelBuilder, Outcome, Relation, Snapshot};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use rand::{RngExt, SeedableRng};

use crate::claims::Truth;
use crate::constraints::{Product, is_taken};
use crate::draw::Shape;
use crate::number::Exact;
use crate::specimen::Specimen;
use crate::{RELAXATIONS, Random, configure, pick, relaxation, seeds};

fn specimens(count: u64) -> impl Iterator<Item = (u64, Specimen)> {
    seeds(count).flat_map(|seed| {
        Shape::CONSTRAINED.into_iter().map(move |shape| {
            println!("seed {seed}: {shape:?}");
            (seed, Specimen::draw(seed, shape).0)
        })
    })
}

#[test]
fn an_assignment_that_breaks_a_constraint_is_infeasible() {
    for (_, specimen) in specimens(100) {
        let model = Model::from_bytes(&specimen.model().to_bytes().unwrap()).unwrap();
        for assignment in specimen.assignments(&specimen.root()) {
            assert_eq!(
                model.evaluate(&assignment).unwrap().to_f64(),
                specimen.signed(specimen.total(&assignment)).nearest()
            );
        }
    }
}

#[test]
fn every_relaxation_bounds_the_node_and_its_values() {
    for (_, specimen) in specimens(200) {
        let (model, domains) = (specimen.model(), &specimen.root());
        let optima = &specimen.optima(domains);
        let truth = Truth { specimen: &specimen, domains, optima, cutoff: specimen.worst() };
        for &relaxation in RELAXATIONS {
            let (mut bounder, mut bounds) =
                (Bounder::new(&model).unwrap(), vec![Cost::FORBIDDEN; domains.len()]);
            configure(&mut bounder, |options| (options.relaxation, options.sweeps) = (relaxation, Some(60)));
            let outcome = bounder.run().unwrap();
            truth.check_outcome(&bounder, outcome);
            bounder.value_bounds(&mut bounds).unwrap();
            bounds.iter().zip(&optima.by_value).for_each(|(&bound, exact)| truth.check_bound(bound, exact));
            truth.check(&bounder);
        }
    }
}

#[test]
fn a_search_finds_the_optimum_or_that_there_is_none() {
    let (mut feasible, mut infeasible) = (0, 0);
    for (seed, specimen) in specimens(1000) {
        let (mut bounder, domains) = (Bounder::new(&specimen.model()).unwrap(), &specimen.root());
        configure(&mut bounder, |options| {
            (options.threads, options.roundings) = (1 + usize::from(seed % 11 == 0), Some(seed as usize % 3));
            // Weak bounds make even these small models branch.
            if seed % 4 > 0 {
                (options.relaxation, options.sweeps) = (relaxation(seed / 4), Some(seed % 7));
            }
        });
        let optima = &specimen.optima(domains);
        let truth = Truth { specimen: &specimen, domains, optima, cutoff: specimen.worst() };
        let (expected, count) = match optima.best {
            Exact::Forbidden => (Outcome::Infeasible, &mut infeasible),
            _ => (Outcome::Optimal, &mut feasible),
        };
        assert_eq!(truth.solve(&mut bounder, u64::MAX).0, expected);
        *count += 1;
    }
    assert!(feasible > infeasible && infeasible > feasible / 20, "{feasible} feasible, {infeasible} not");
}

#[test]
fn a_host_that_follows_the_advice_reaches_the_optimum() {
    fn search(specimen: &Specimen, bounder: &mut Bounder, best: &mut Cost) {
        if matches!(bounder.run().unwrap(), Outcome::Pruned | Outcome::Infeasible) {
            return;
        }
        let Some((variable, value)) = bounder.branch() else {
            *best = bounder.round().unwrap().filter(|&cost| specimen.is_better(cost, *best)).unwrap_or(*best);
            return bounder.set_cutoff(*best).unwrap();
        };
        for restrict in [Bounder::fix, Bounder::remove] {
            bounder.push().unwrap();
            restrict(bounder, variable, value).unwrap();
            search(specimen, bounder, best);
            bounder.pop().unwrap();
        }
    }

    for (seed, specimen) in specimens(200).filter(|(_, specimen)| specimen.is_on_grid) {
        let (mut bounder, mut best) = (Bounder::new(&specimen.model()).unwrap(), specimen.worst());
        configure(&mut bounder, |options| (options.relaxation, options.sweeps) = (relaxation(seed), Some(3)));
        search(&specimen, &mut bounder, &mut best);
        assert_eq!(specimen.bound(best), specimen.optima(&specimen.root()).best);
    }
}

fn three_binary_variables() -> ModelBuilder {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2, 2, 2]).unwrap();
    builder
}

#[test]
fn a_refused_constraint_changes_nothing() {
    let mut builder = three_binary_variables();
    let errors = [
        builder.add_row(&[(0, 1, 1), (3, 0, 1)], Relation::Equal, 9),
        builder.add_row(&[(0, 2, 1)], Relation::Equal, 9),
        builder.add_all_different(&[0, 1, 2, 3]),
        builder.add_all_different(&[0, 1, 2, 1]),
        builder.add_quadratic_row(&[((0, 1), (1, 1), 1), ((0, 1), (1, 2), 0)], Relation::Equal, 9),
        builder.add_row(&[(1, 0, 1), (2, 1, i64::MAX), (2, 1, 1)], Relation::Equal, 9),
        builder.add_quadratic_row(&[((0, 1), (1, 1), i64::MAX), ((2, 1), (2, 1), -1)], Relation::Equal, 9),
    ];
    let kinds = errors.map(|result| result.unwrap_err().kind());
    assert_eq!(kinds[..], [&[ErrorKind::Argument; 5][..], &[ErrorKind::Limit; 2]].concat());
    builder.add_row(&[], Relation::Equal, 0).unwrap();
    assert_eq!(builder.build().unwrap().evaluate(&[0, 0, 0]).unwrap(), 0.into());
}

#[test]
fn a_snapshot_fits_only_a_model_with_the_same_rows() {
    let [mut saver, mut same, mut other] = [1, 1, 2].map(|bound| {
        let mut builder = three_binary_variables();
        builder.add_row(&[(0, 1, 1), (1, 1, 1), (2, 1, 1)], Relation::Equal, bound).unwrap();
        Bounder::new(&builder.build().unwrap()).unwrap()
    });
    let mut snapshot = Snapshot::new();
    saver.run().unwrap();
    saver.save(&mut snapshot).unwrap();
    same.restore(&snapshot).unwrap();
    assert_eq!(other.restore(&snapshot).unwrap_err().kind(), ErrorKind::Snapshot);
}

#[test]
fn a_snapshot_fits_only_a_model_with_the_same_products() {
    let (x, y) = ((0, 1), (1, 1));
    let [mut saver, mut same, others @ ..] = [(x, y, 2), (y, x, 2), (x, y, 3), (x, (1, 0), 2)].map(|term| {
        let mut builder = three_binary_variables();
        builder.add_quadratic_row(&[term, (y, (2, 1), 1)], Relation::AtMost, 2).unwrap();
        Bounder::new(&builder.build().unwrap()).unwrap()
    });
    let mut snapshot = Snapshot::new();
    saver.run().and_then(|_| saver.save(&mut snapshot)).unwrap();
    same.restore(&snapshot).unwrap();
    for mut other in others {
        assert_eq!(other.restore(&snapshot).unwrap_err().kind(), ErrorKind::Snapshot);
    }
}

/// A row of doubles on a few variables, and what it says in exact fractions.
struct RealRow {
    sizes: Vec<usize>,
    terms: Vec<Product<f64>>,
    relation: Relation,
    bound: f64,
}

/// The shortest decimal that gives `number` back, or the long integer that it is.
fn fraction(number: f64) -> BigRational {
    let text = format!("{number:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap();
    let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len() as i32);
    if places >= 9 && number.fract() == 0.0 && number.abs() < 1e38 {
        return BigRational::from_float(number).unwrap();
    }
    let digits = BigRational::from_integer(mantissa.replace('.', "").parse().unwrap());
    digits * BigRational::from_integer(10.into()).pow(exponent.parse::<i32>().unwrap() - places)
}

impl RealRow {
    /// The bound is near the sum of some assignment, where a wrong rule would show.
    fn draw(random: &mut Random, mut number: impl FnMut(&mut Random) -> f64, misses: &[f64]) -> Self {
        let sizes: Vec<_> = (0..random.random_range(1..6)).map(|_| pick(&[1, 2, 2, 2, 3], random)).collect();
        let met: Vec<_> = sizes.iter().map(|&size| random.random_range(0..size)).collect();
        let (mut terms, share_of_products) = (Vec::new(), pick(&[0.0, 0.0, 0.5, 1.0], random));
        for _ in 0..random.random_range(0..9) {
            let [one, other] = [(); 2].map(|()| {
                let variable = random.random_range(0..sizes.len());
                (variable, random.random_range(0..sizes[variable]))
            });
            let other = if one.0 != other.0 && random.random_bool(share_of_products) { other } else { one };
            terms.push((one, other, pick(&[1.0, 1.0, -1.0], random) * number(random)));
        }
        let sum: BigRational =
            terms.iter().filter(|term| is_taken(term, &met)).map(|term| fraction(term.2)).sum();
        let bound = sum.to_f64().unwrap() * (1.0 + pick(misses, random) * pick(&[1.0, -1.0], random));
        let relation = pick(&[Relation::AtMost, Relation::AtLeast, Relation::Equal], random);
        Self { sizes, terms, relation, bound }
    }

    fn has_products(&self) -> bool {
        self.terms.iter().any(|term| term.0 != term.1)
    }

    fn model(&self, tolerance: f64) -> Model {
        let mut builder = ModelBuilder::new();
        builder.add_variables(&self.sizes).unwrap();
        builder.set_row_tolerance(tolerance).unwrap();
        let linear: Vec<_> =
            self.terms.iter().map(|&(one, _, coefficient)| (one.0, one.1, coefficient)).collect();
        match self.has_products() {
            true => builder.add_quadratic_row_f64(&self.terms, self.relation, self.bound).unwrap(),
            false => builder.add_row_f64(&linear, self.relation, self.bound).unwrap(),
        }
        Model::from_bytes(&builder.build().unwrap().to_bytes().unwrap()).unwrap()
    }

    /// Checks every assignment: all within `tolerance` are allowed, and none that is `floor` further out.
    fn check(&self, model: &Model, tolerance: f64, floor: f64) {
        let (bound, one) = (fraction(self.bound), fraction(1.0));
        let coefficients: Vec<_> = self.terms.iter().map(|term| fraction(term.2)).collect();
        let largest = coefficients.iter().map(Signed::abs).max().unwrap_or_default();
        let spread = |variable| {
            let own = self.terms.iter().zip(&coefficients).filter(|(term, _)| term.0.0 == variable);
            own.map(|term| term.1.abs()).sum::<BigRational>()
        };
        let floor = fraction(floor) * (0..self.sizes.len()).map(spread).max().unwrap();
        for mut rest in 0..self.sizes.iter().product() {
            let next = |size: &usize| (rest % size, rest /= size).0;
            let assignment: Vec<usize> = self.sizes.iter().map(next).collect();
            let taken = self.terms.iter().zip(&coefficients).filter(|(term, _)| is_taken(term, &assignment));
            let over = taken.clone().map(|term| term.1).sum::<BigRational>() - &bound;
            let scale =
                taken.map(|term| term.1.abs()).sum::<BigRational>() + bound.abs() + (&largest).min(&one);
            let miss = match self.relation {
                Relation::AtMost => over,
                Relation::AtLeast => -over,
                Relation::Equal => over.abs(),
            };
            let beyond = miss - fraction(tolerance) * scale;
            let is_right = match model.evaluate(&assignment).unwrap().is_finite() {
                true => beyond <= floor,
                false => beyond.is_positive(),
            };
            assert!(is_right, "{assignment:?} in {:?} {:?} {:e}", self.terms, self.relation, self.bound);
        }
    }
}

#[test]
fn a_row_of_doubles_allows_what_is_within_its_tolerance_and_no_more() {
    let mut kinds = [0; 3];
    for seed in seeds(3000) {
        println!("seed {seed}");
        let random = &mut Random::seed_from_u64(seed);
        let scale = pick(&[1.0, 1.0, 1e-12, 1e15, 1e-310, 1e290], random);
        let number = |random: &mut Random| match seed % 5 {
            0 => random.random_range(0.0..1.0) * scale,
            1 => f64::from(random.random_range(1..9)) / pick(&[3.0, 7.0, 10.0], random) * scale,
            2 => format!("{:.11e}", f64::from(random.random_range(1..9)) / 27.0).parse().unwrap(),
            3 => pick(&[1e300, 1e18, 1e9, 1.0, 1.0 / 3.0, 0.7, 1e-17, 1e-300, 5e-324], random),
            _ => random.random_range(1.0..10.0) * 10f64.powi(random.random_range(-30..30)),
        };
        let row = RealRow::draw(random, number, &[0.0, 0.0, 1e-16, 1e-12, 1.9e-9, 2.1e-9, 1e-8, 1e-5, 0.3]);
        let tolerance = pick(&[1e-9, 1e-9, 1e-9, 0.0, 1e-14, 1e-6, 1.0 / 3.0], random);
        let units = if row.has_products() { row.terms.len().pow(2) } else { row.sizes.len() };
        let (model, floor) = (row.model(tolerance), units as f64 * 0.5f64.powi(61));
        let is_tolerant = model.summary().unwrap().tolerant_rows == 1;
        match (is_tolerant, model.warnings().len()) {
            (false, 0) => (row.check(&model, 0.0, 0.0), kinds[0] += 1),
            (false, 1) if tolerance == 0.0 => (row.check(&model, 0.0, floor), kinds[1] += 1),
            (true, 1) => (row.check(&model, tolerance, floor), kinds[2] += 1),
            _ => panic!("{:?}", model.warnings()),
        };
    }
    assert!(seeds(3000).count() == 1 || kinds.iter().all(|&count| count > 20), "{kinds:?}");
}

#[test]
fn a_row_of_short_doubles_is_exact() {
    for seed in seeds(1000) {
        let random = &mut Random::seed_from_u64(seed);
        let (most, exponent) =
            pick(&[(9, -1), (9_999_999, -7), (999, -300), (999, 200), (1i64 << 49, 0)], random);
        let number =
            |random: &mut Random| format!("{}e{exponent}", random.random_range(0..most)).parse().unwrap();
        let row = RealRow::draw(random, number, &[0.0]);
        let model = row.model(0.01);
        assert_eq!(model.warnings(), [""; 0], "seed {seed}");
        row.check(&model, 0.0, 0.0);
    }
}

#[test]
fn a_one_hot_row_of_thirds_is_the_row_of_ones() {
    let [ones, mut thirds] = [1.0, 1.0 / 3.0].map(|share| {
        let mut builder = three_binary_variables();
        builder.add_row_f64(&[0, 1, 2].map(|variable| (variable, 1, share)), Relation::Equal, share).unwrap();
        Bounder::new(&builder.build().unwrap()).unwrap()
    });
    // A snapshot fits only the very same rows.
    let mut snapshot = Snapshot::new();
    ones.save(&mut snapshot).unwrap();
    assert_eq!(thirds.restore(&snapshot), Ok(()));
}

#[test]
fn a_row_of_doubles_needs_finite_numbers_but_on_its_open_side() {
    let (mut builder, term) = (three_binary_variables(), [(0, 1, 1.0 / 3.0)]);
    for refused in [
        builder.add_row_f64(&[(0, 1, f64::INFINITY)], Relation::AtMost, 1.0),
        builder.add_row_f64(&[(0, 2, 0.0)], Relation::AtMost, 1.0),
        builder.add_row_f64(&term, Relation::AtMost, f64::NAN),
        builder.add_row_f64(&term, Relation::AtMost, f64::NEG_INFINITY),
        builder.add_row_f64(&term, Relation::Equal, f64::INFINITY),
        builder.set_row_tolerance(-1.0),
    ] {
        assert_eq!(refused.unwrap_err().kind(), ErrorKind::Argument);
    }
    builder.add_row_f64(&term, Relation::AtMost, f64::INFINITY).unwrap();
    builder.add_row_f64(&term, Relation::AtLeast, f64::NEG_INFINITY).unwrap();
    let model = builder.build().unwrap();
    assert!(model.evaluate(&[1, 0, 0]).unwrap().is_finite() && model.warnings().is_empty());
}
