//! A bounder whose recoding is left to its first call, and what it says when it has no room, against brute force.

use ndarray::Dimension;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::certify::tests::exact::seeds;
use crate::{Bounder, Cost, Model, ModelBuilder, Options, Outcome, Relation, Relaxation};

pub const VARIABLES: usize = 7;

/// It has two one-hot rows, a knapsack, tables and a larger function.
pub fn model(random: &mut Random) -> Model {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2; VARIABLES]).unwrap();
    let mut costs = |count| (0..count).map(|_| random.random_range(-9..10)).collect::<Vec<i64>>();
    for variable in 0..VARIABLES {
        builder.add_unary(variable, &costs(2)).unwrap();
        let table = ndarray::Array2::from_shape_vec((2, 2), costs(4)).unwrap();
        builder.add_pairwise(variable, (variable + 2) % VARIABLES, table.view()).unwrap();
    }
    builder.add_function(&[0, 3, 6], &costs(8)).unwrap();
    for members in [0..3, 3..6] {
        let terms: Vec<_> = members.map(|variable| (variable, 1, 1)).collect();
        builder.add_row(&terms, Relation::Equal, 1).unwrap();
    }
    let weights: Vec<_> =
        (0..).zip(costs(VARIABLES)).map(|(variable, weight)| (variable, 1, weight)).collect();
    builder.add_row(&weights, Relation::AtMost, 3).unwrap();
    builder.build().unwrap()
}

fn optimum(model: &Model, domains: &[bool]) -> Cost {
    let all = ndarray::indices(vec![2; VARIABLES]).into_iter();
    let inside = all.filter(|labels| (0..VARIABLES).all(|variable| domains[2 * variable + labels[variable]]));
    inside.map(|labels| model.evaluate(labels.slice()).unwrap()).fold(Cost::FORBIDDEN, Cost::min)
}

#[test]
fn a_rough_bound_settles_a_leaf_before_and_after_the_recoding() {
    for seed in seeds(20) {
        let model = model(&mut Random::seed_from_u64(seed));
        for labels in ndarray::indices(vec![2; VARIABLES]) {
            for mut bounder in [Bounder::postponed(&model), Bounder::new(&model).unwrap()] {
                bounder.ledger.bound_roughly().unwrap();
                (0..VARIABLES).for_each(|variable| bounder.fix(variable, labels[variable]).unwrap());
                bounder.ledger.bound_roughly().unwrap();
                let total = model.evaluate(labels.slice()).unwrap();
                assert_eq!(
                    (bounder.bound(), bounder.is_optimal()),
                    (total, total.is_finite()),
                    "seed {seed}"
                );
            }
        }
    }
}

/// Here the bounds on values make the leaf, and the domains still have choices.
#[test]
fn a_rough_bound_settles_the_one_assignment_that_is_left_below_a_cutoff() {
    let mut leaves = 0;
    for seed in seeds(300) {
        let model = model(&mut Random::seed_from_u64(seed));
        let least = optimum(&model, &[true; 2 * VARIABLES]);
        for slack in [0, 1].into_iter().filter(|_| least.is_finite()) {
            let mut bounder = Bounder::new(&model).unwrap();
            let options = Options { relaxation: Relaxation::Lp, roundings: Some(0), ..Options::default() };
            bounder.set_options(options).and_then(|()| bounder.run()).unwrap();
            bounder.set_cutoff(least.plus(slack.into())).unwrap();
            let is_leaf = bounder.branch().is_none() && bounder.best().is_none();
            bounder.ledger.bound_roughly().unwrap();
            assert!(bounder.bound() <= least, "seed {seed}");
            if is_leaf && slack > 0 {
                assert_eq!((bounder.bound(), bounder.is_optimal()), (least, true), "seed {seed}");
                leaves += 1;
            }
        }
    }
    assert!(leaves > 10, "{leaves} leaves");
}

#[test]
fn pushed_nodes_assignments_and_rough_bounds_outlast_a_late_recoding() {
    let (mut feasible, mut offered) = (0, 0);
    for seed in seeds(200) {
        let random = &mut Random::seed_from_u64(seed);
        let mut bounder = Bounder::postponed(&model(random));
        let mut nodes = vec![[true; 2 * VARIABLES]];
        for _ in 0..3 {
            let mut domains = nodes[nodes.len() - 1];
            let assignment = [(); VARIABLES].map(|()| usize::from(random.random_bool(0.35)));
            offered += usize::from(bounder.offer(&assignment).unwrap());
            bounder.ledger.bound_roughly().unwrap();
            assert!(bounder.bound() <= optimum(bounder.model(), &domains), "seed {seed}");
            bounder.push().unwrap();
            let value = random.random_range(0..domains.len());
            bounder.remove(value / 2, value % 2).unwrap();
            domains[value] = false;
            nodes.push(domains);
            if random.random_bool(0.2) {
                bounder.set_unary(value / 2, &[-20, random.random_range(-30..0)]).unwrap();
            }
        }
        while let Some(domains) = nodes.pop() {
            let (least, known) = (optimum(bounder.model(), &domains), bounder.best());
            assert!(bounder.bound() <= least, "seed {seed}");
            assert!(
                known.is_none_or(|(cost, best)| bounder.model().evaluate(best) == Ok(cost)),
                "seed {seed}"
            );
            let outcome = bounder.solve().unwrap();
            assert_eq!(
                (bounder.bound(), outcome == Outcome::Optimal),
                (least, least.is_finite()),
                "seed {seed}"
            );
            feasible += usize::from(least.is_finite());
            assert_eq!(bounder.pop().is_ok(), !nodes.is_empty());
        }
    }
    assert!(feasible > 400 && offered > 20, "{feasible} feasible nodes, {offered} assignments kept");
}
