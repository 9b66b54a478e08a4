//! The assignment bound, against brute force in exact arithmetic.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::duals::{check, is_proved_and_true, ledger_of};
use super::exact::seeds;
use super::sample::{Costs, EVERY_KIND, Sample, exactly, holds};
use crate::base::{Account, Options, Progress, Unwatched, Watch, unwatched};
use crate::certify::{AssignmentDual, Checker, Dual, Leaders, Split, TOP};
use crate::model::Square;
use crate::relaxations::{Assignment, Call, Engine, State, Workspace};
use crate::schedule::Configuration;
use crate::state::Ledger;
use crate::{Cost, ModelBuilder};

/// Square, rectangular, overlapping or impossible constraints, and some variables outside them.
fn grouped(seed: u64, costs: Costs) -> Sample {
    let shapes: [(&[usize], &[&[usize]]); 6] = [
        (&[4, 4, 4, 4], &[&[0, 1, 2, 3]]),
        (&[5, 2, 4, 3], &[&[0, 2, 3]]),
        (&[3, 3, 3, 2, 2], &[&[0, 1, 2], &[2, 3, 4]]),
        (&[2, 3, 2, 3, 2], &[&[0, 2], &[1, 3]]),
        (&[2, 2, 2, 5], &[&[0, 1, 2, 3]]),
        (&[3, 2, 3, 2, 2], &[&[0, 2]]),
    ];
    let (sizes, groups) = shapes[seed as usize % shapes.len()];
    let mut sample = Sample::new(seed, costs, sizes, 1);
    sample.groups = groups.iter().map(|group| group.to_vec()).collect();
    sample
}

fn run_engine(ledger: &mut Ledger) {
    let (options, mut shared) = (Options::default(), Workspace::new(&Account::new(usize::MAX), 0));
    let (mut monitor, mut engine) = (Unwatched, Assignment::default());
    let watch = Watch::new(&mut monitor, None, Progress::new(Cost::LOWEST, 0.0, None));
    shared.hints.fit(ledger.model()).unwrap();
    let call = &mut Call::new(ledger, &options, &mut shared, watch);
    if call.open().unwrap() && engine.load(call, false).unwrap() {
        while engine.step(call, &Configuration::ASSIGNMENT.patience, 0).unwrap() == State::Running {}
    }
}

fn random_prices(size: i64, random: &mut Random) -> Vec<(u32, i64)> {
    let draw = |_| {
        let price =
            [random.random_range(-size..size), random.random()][usize::from(random.random_bool(0.05))];
        (random.random_range(0..9), price)
    };
    (0..5).map(draw).collect()
}

#[test]
fn random_prices_prove_nothing_false() {
    let proved = seeds(1500).filter(|&seed| {
        let (mut random, mut leaders) = (Random::seed_from_u64(seed), Leaders::default());
        let mut sample = grouped(seed, [Costs::Real, Costs::Hard][seed as usize % 2]);
        sample.tables.retain(|_, _| seed % 3 > 0);
        let (mut ledger, size) = (ledger_of(&sample), TOP >> random.random_range(3..8));
        if !ledger.has_choices() {
            return false;
        }
        unwatched(|watch| leaders.build(&ledger, Cost::FORBIDDEN, Split::Even, watch)).unwrap();
        for (variable, values) in ledger.node().blocks().enumerate() {
            for index in 0..values.len() {
                leaders.lead(&ledger, variable, index);
                (0..4).for_each(|_| leaders.raise(&ledger, &random_prices(size, &mut random)).unwrap());
            }
        }
        let prices = &random_prices(size, &mut random);
        is_proved_and_true(
            &sample,
            &mut ledger,
            Dual::Assignment(AssignmentDual { leaders: &leaders, prices }),
        )
    });
    assert!(proved.count() > 1000);
}

#[test]
fn leaders_of_an_earlier_node_prove_nothing() {
    let (mut ledger, mut leaders) = (ledger_of(&grouped(0, Costs::Whole)), Leaders::default());
    unwatched(|watch| leaders.build(&ledger, Cost::FORBIDDEN, Split::Even, watch)).unwrap();
    let dual = Dual::Assignment(AssignmentDual { leaders: &leaders, prices: &[] });
    assert!(check(&mut Checker::default(), &ledger, dual).is_some());
    ledger.restrict(0, |label| label > 0);
    unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
    assert!(check(&mut Checker::default(), &ledger, dual).is_none());
}

/// With no tables and disjoint constraints the bound is tight, so only its rounding keeps it below the optimum.
#[test]
fn the_best_prices_reach_the_optimum_of_a_linear_assignment_and_never_pass_any() {
    for (costs, seed) in EVERY_KIND.into_iter().flat_map(|costs| seeds(40).map(move |seed| (costs, seed))) {
        let mut sample = grouped(seed, costs);
        sample.tables.retain(|_, _| seed % 2 == 0);
        let (mut ledger, totals) = (ledger_of(&sample), sample.totals());
        run_engine(&mut ledger);
        for (labels, total) in &totals {
            for (variable, label) in labels.iter().enumerate() {
                let bound = ledger.value_bound(ledger.model().shape.start(variable) + label);
                assert!(holds(bound, total), "{costs:?} {seed}");
            }
        }
        if sample.tables.is_empty() && seed % 5 != 2 && matches!(costs, Costs::Whole | Costs::Huge) {
            let optimum = totals.into_iter().filter_map(|total| total.1).min();
            assert_eq!(exactly(ledger.bound()), optimum, "{costs:?} {seed}");
        }
    }
}

/// Four variables keep a few of 32 labels. The last is outside the constraint for some seeds.
#[test]
fn sorted_products_are_what_the_best_followers_cost() {
    const SIDE: usize = 32;
    const KEPT: [usize; 6] = [1, 2, 9, 17, 30, 31];
    for seed in seeds(200) {
        let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
        let (kept, most) = (&KEPT[..random.random_range(4..=6)], [9, 1 << 25][seed as usize % 2]);
        let (members, is_symmetric) = (if seed % 5 == 0 { 3 } else { 4 }, seed % 3 == 0);
        let mut draw = |count| Vec::from_iter((0..count).map(|_| random.random_range(-most / 2..most)));
        let (flows, entries): (Vec<i64>, _) = (draw(16), draw(SIDE * SIDE));
        let distance = |a: usize, b: usize| {
            entries[if is_symmetric { a.min(b) * SIDE + a.max(b) } else { a * SIDE + b }]
        };
        let matrix = Square::new(SIDE, (0..SIDE * SIDE).map(|at| distance(at / SIDE, at % SIDE).into()));
        let matrix = matrix.unwrap().unwrap();
        builder.add_variables(&[SIDE; 4]).unwrap();
        for (i, j) in (0..4).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let weights = [flows[4 * i + j].into(), flows[4 * j + i].into()];
            if let Some(table) = builder.store_as_multiple(&matrix, weights).unwrap() {
                builder.connect(i, j, table).unwrap();
            }
        }
        builder.add_all_different(&Vec::from_iter(0..members)).unwrap();
        let mut ledger = Ledger::new(&builder.build().unwrap()).unwrap();
        (0..4).for_each(|variable| ledger.restrict(variable, |label| kept.contains(&label)));
        unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();

        // Flows that cancel leave no table.
        let pairs = ledger.model().pairs.clone();
        let tuples =
            ndarray::indices([kept.len(); 4]).into_iter().map(|at| <[usize; 4]>::from(at).map(|at| kept[at]));
        let feasible = Vec::from_iter(tuples.filter(|own| (0..members).all(|i| !own[..i].contains(&own[i]))));
        let flow = |own: &[usize; 4], i: usize, j: usize| {
            if pairs.find(i, j).is_none() { 0 } else { flows[4 * i + j] * distance(own[i], own[j]) }
        };
        let outward = |own: &[usize; 4], i| (0..4).map(|j| flow(own, i, j)).sum::<i64>();
        let both = |own: &[usize; 4], i| outward(own, i) + (0..4).map(|j| flow(own, j, i)).sum::<i64>();
        for split in [Split::Outward, Split::Even] {
            let (mut leaders, mut checker) = (Leaders::default(), Checker::default());
            unwatched(|watch| leaders.build(&ledger, Cost::FORBIDDEN, split, watch)).unwrap();
            let dual = Dual::Assignment(AssignmentDual { leaders: &leaders, prices: &[] });
            let proved = check(&mut checker, &ledger, dual).unwrap();
            // With no prices, each variable is on its own.
            let twice = |own, i| if split == Split::Even { both(own, i) } else { 2 * outward(own, i) };
            let least: i64 = (0..4).map(|i| feasible.iter().map(|own| twice(own, i)).min().unwrap()).sum();
            let is_tight = members == 4 && most == 9 && (is_symmetric || split == Split::Outward);
            assert!(!is_tight || proved.bound().doubled() == least.into(), "{seed}");
            assert!(members < 4 || proved.bound().doubled() <= least.into(), "{seed}");
            assert!(ledger.record(proved));
        }
        run_engine(&mut ledger);
        for own in &feasible {
            let total = Cost::from((0..4).map(|i| outward(own, i)).sum::<i64>());
            assert!((0..4).all(|i| ledger.value_bound(SIDE * i + own[i]) <= total), "{seed}");
        }
    }
}
