//! Rounding under rows: what a host gets from it, and what it takes from the host.

use std::ops::ControlFlow;

use lowbound::{Bounder, ErrorKind, Model, ModelBuilder, Progress, Relation, Relaxation};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::allocator::{PLENTY, Shortage, watched};
use crate::models::{Band, bounder, least, optimum_by_value};

/// A permutation if there are as many values as variables. Else a third of the variables take value 1, under a knapsack.
fn constrained(band: Band) -> Model {
    let (mut builder, all) = (ModelBuilder::new(), Vec::from_iter(0..band.variables));
    builder.add_variables(&vec![band.size; band.variables]).unwrap();
    for (first, second) in band.pairs() {
        builder.add_pairwise(first, second, band.table(first, second).view()).unwrap();
    }
    if band.size == band.variables {
        builder.add_all_different(&all).unwrap();
    } else {
        let terms =
            |weight: fn(usize) -> usize| Vec::from_iter(all.iter().map(|&at| (at, 1, weight(at) as i64)));
        let count = band.variables as i64 / 3;
        builder.add_row(&terms(|_| 1), Relation::Equal, count).unwrap();
        builder.add_row(&terms(|at| 1 + at * 7 % 10), Relation::AtMost, 4 * count).unwrap();
    }
    builder.build().unwrap()
}

const SMALL: [Band; 2] = [Band::complete(6, 6), Band::complete(15, 2)];
const LARGE: [Band; 2] = [Band::complete(14, 14), Band::complete(90, 2)];

#[test]
fn a_thorough_rounding_finds_the_optimum_from_any_guide_and_with_any_memory() {
    for model in SMALL.map(constrained) {
        let optimum = least(&optimum_by_value(&model));
        for (relaxation, memory_limit) in [(Relaxation::Lp, 1), (Relaxation::Orthogonal, 1 << 30)] {
            let mut bounder = bounder(&model, |options| {
                (options.relaxation, options.memory_limit) = (relaxation, memory_limit)
            });
            bounder.sweep(5).unwrap();
            assert_eq!(bounder.round().unwrap(), Some(optimum), "{relaxation:?}");
        }
    }
}

/// A hidden stable set is far larger than any other, and its members have more conflicts than the rest.
#[test]
fn conflicts_that_become_forbidden_pairs_keep_their_local_search() {
    let (variables, hidden, mut random) = (80, 16, Xoshiro256PlusPlus::seed_from_u64(0));
    let mut builder = ModelBuilder::new();
    builder.add_variables(&vec![2; variables]).unwrap();
    for second in 0..variables {
        builder.add_unary(second, &[0, -1]).unwrap();
        for first in (0..second).filter(|_| second >= hidden) {
            if random.random_bool(if first < hidden { 0.6 } else { 0.4 }) {
                builder.add_row(&[(first, 1, 1), (second, 1, 1)], Relation::AtMost, 1).unwrap();
            }
        }
    }
    let cost = Bounder::new(&builder.build().unwrap()).unwrap().round().unwrap().unwrap();
    assert_eq!(cost.to_f64(), -(hidden as f64));
}

#[test]
fn a_rounding_that_is_stopped_at_once_is_feasible() {
    for model in LARGE.map(constrained) {
        let mut bounder = Bounder::new(&model).unwrap();
        let cost = bounder.round_with(&mut |_: &Progress| ControlFlow::Break(())).unwrap().unwrap();
        assert_eq!(model.evaluate(bounder.best().unwrap().1).unwrap(), cost);
        assert!(cost.is_finite());
    }
}

#[test]
fn a_seed_gives_the_same_assignment() {
    for model in LARGE.map(constrained) {
        let [first, second] = [(); 2].map(|()| {
            let mut bounder = bounder(&model, |options| options.roundings = Some(4));
            bounder.round().unwrap();
            bounder.best().unwrap().1.to_vec()
        });
        assert_eq!(first, second);
    }
}

/// A call polls its monitor at the start, and then after each fixed amount of work.
fn polls_of_rounding(bounder: &mut Bounder) -> usize {
    let mut polls = 0;
    let mut count = |_: &Progress| {
        polls += 1;
        ControlFlow::Continue(())
    };
    assert!(bounder.round_with(&mut count).unwrap().is_some());
    polls
}

#[test]
fn a_warm_node_rounds_with_little_work_and_no_allocation() {
    for model in [Band::complete(10, 10), Band::complete(48, 2)].map(constrained) {
        let mut bounder = Bounder::new(&model).unwrap();
        let root = polls_of_rounding(&mut bounder);
        let mut lap = || {
            for variable in 0..model.variables() {
                bounder.push().unwrap();
                bounder.fix(variable, 1).unwrap();
                bounder.set_cutoff(1e9).unwrap();
                assert!(20 * polls_of_rounding(&mut bounder) < root);
                bounder.pop().unwrap();
            }
        };
        lap();
        assert_eq!(watched(PLENTY, lap).1.allocations, 0);
    }
}

#[test]
fn every_large_allocation_of_a_rounding_can_fail() {
    for model in LARGE.map(constrained) {
        let mut errors = 0;
        for first in 0.. {
            let mut bounder = bounder(&model, |options| options.roundings = Some(4));
            let (result, usage) = watched(Shortage { bytes: 512, first, count: 2 }, || bounder.round());
            assert!(result.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::Memory));
            errors += usize::from(result.is_err());
            assert!(bounder.round().unwrap().is_some());
            if usage.refused == 0 {
                break;
            }
        }
        assert!(errors > 0);
    }
}
