//! Core-guided search and the search of packings against brute force. They start with no assignment, since a good one
//! would hide a wrong prune.

use ndarray::Array2;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::methods::{least, samples};
use crate::base::unwatched;
use crate::certify::tests::duals::{ledger_of, noise};
use crate::certify::tests::exact::seeds;
use crate::certify::tests::sample::{Costs, Sample, exactly, holds};
use crate::exact::{Cores, Event, Method, Packing};
use crate::node::Messages;
use crate::state::{Attempt, Exact, Ledger};
use crate::{Cost, ModelBuilder};

const MOST_BYTES: usize = 1 << 30;
/// Cores can converge slowly where every weight differs. Whole costs must be done by then.
const MOST_STEPS: u64 = 100;

/// Searches in steps of growing length, and shows `check` the bound after each. False if the method refuses the node.
fn finish<M: Method>(ledger: &mut Ledger, messages: Option<Messages<'_>>, check: impl Fn(Cost)) -> bool {
    let attempt = unwatched(|watch| Attempt::<M>::new(ledger, messages, MOST_BYTES, watch)).unwrap();
    let Some(mut attempt) = attempt else { return false };
    for step in 1..=MOST_STEPS {
        let event = unwatched(|watch| attempt.search(ledger, (step.pow(3) + 50, MOST_BYTES), watch)).unwrap();
        if event == Event::Found {
            ledger.offer(attempt.assignment());
        }
        assert!(ledger.record(attempt.proved()) && event != Event::Interrupted);
        check(ledger.bound());
        if event == Event::Exhausted {
            break;
        }
    }
    true
}

/// For some seeds it starts from random messages.
pub fn solves<M: Method>(seed: u64, costs: Costs, sample: &Sample) -> bool {
    let (mut ledger, optimum, mut starts) = (ledger_of(sample), least(&sample.totals()), Vec::new());
    let values = noise(
        Messages::lay_out(ledger.model(), &mut starts).unwrap(),
        5.0,
        0,
        &mut Random::seed_from_u64(seed),
    );
    let messages = (seed % 5 == 4).then_some(Messages { starts: &starts, values: &values });
    let is_solved =
        finish::<M>(&mut ledger, messages, |bound| assert!(holds(bound, &optimum), "{costs:?}, seed {seed}"));
    if is_solved && costs == Costs::Whole && (M::READS_FACTORS || ledger.model().rows.is_empty()) {
        assert_eq!([ledger.bound(), ledger.cost()].map(exactly), [optimum.clone(), optimum], "seed {seed}");
    }
    is_solved
}

/// A few weights on values, and a few levels in tables between domains that are sometimes wide.
fn levelled(seed: u64) -> Sample {
    let random = &mut Random::seed_from_u64(!seed);
    let mut sample =
        Sample::new(seed, Costs::Whole, [&[2; 9][..], &[9, 10, 9], &[6, 5, 6, 5]][seed as usize % 3], 1);
    // Where the low levels are rare, the optimum pays the higher ones.
    let mut level = |_| {
        let lowest = if seed % 4 < 2 && random.random_bool(0.9) { 4 } else { 0 };
        [0.0, 0.0, 1.0, 1.0, 3.0, 7.0, 7.0, f64::INFINITY][random.random_range(lowest..7 + seed as usize % 2)]
            .into()
    };
    sample.tables.values_mut().for_each(|table| table.mapv_inplace(&mut level));
    sample.unary.iter_mut().flatten().for_each(|cost| *cost = level(*cost).min(9.into()));
    sample
}

/// Value 0 of each variable conflicts with none.
fn packing(seed: u64) -> Sample {
    let random = &mut Random::seed_from_u64(!seed);
    let mut sample =
        Sample::new(seed, Costs::Whole, [&[2; 10][..], &[3, 2, 4, 3, 2, 3]][seed as usize % 2], 1);
    let (density, most) = (random.random_range(0.2..0.9), [1, 3, 50][seed as usize % 3]);
    for table in sample.tables.values_mut() {
        let entry = |(row, column)| {
            if row * column > 0 && random.random_bool(density) { Cost::FORBIDDEN } else { Cost::ZERO }
        };
        *table = Array2::from_shape_fn(table.dim(), entry);
    }
    for unary in &mut sample.unary {
        unary
            .iter_mut()
            .zip(0..)
            .for_each(|(cost, label)| *cost = (label.min(1) * -random.random_range(1..=most)).into());
    }
    sample
}

#[test]
fn cores_reach_the_optimum_and_never_pass_it() {
    let structured = samples(600).filter(|(seed, costs, sample, _)| solves::<Cores>(*seed, *costs, sample));
    assert!(structured.count() > 400);
    for draw in [levelled, packing] {
        assert!(seeds(90).filter(|&seed| solves::<Cores>(seed, Costs::Whole, &draw(seed))).count() > 80);
    }
}

#[test]
fn packings_reach_the_optimum_and_other_networks_are_refused_or_solved() {
    assert!(seeds(200).filter(|&seed| solves::<Packing>(seed, Costs::Whole, &packing(seed))).count() > 140);
    let others = samples(300).filter(|(seed, costs, sample, _)| solves::<Packing>(*seed, *costs, sample));
    assert!(others.count() < seeds(300).count() / 3);
}

#[test]
fn a_bound_allows_for_the_values_that_the_node_leaves_out() {
    for seed in seeds(60) {
        let sample = levelled(seed);
        let (mut ledger, optimum) = (ledger_of(&sample), least(&sample.totals()));
        let mut exact = Exact::default();
        if !unwatched(|watch| exact.load(&ledger, None, Cost::FORBIDDEN, watch)).unwrap() {
            continue;
        }
        // Only the values of the worse assignments are left, under bounds that say nothing of that.
        let (proved, best) =
            unwatched(|watch| exact.eliminate(&ledger, (1 << 30, 1 << 30), false, watch)).unwrap().unwrap();
        let (Some(best), bound) = (best, proved.bound()) else { continue };
        let value = ledger.model().shape.start(0) + best[0];
        ledger.page.floors[value] = bound;
        unwatched(|watch| ledger.narrow(bound, watch)).unwrap();
        finish::<Cores>(&mut ledger, None, |bound| assert!(holds(bound, &optimum), "seed {seed}"));
    }
}

/// It has several windows, and a function whose paths are long. Elimination is the judge.
#[test]
fn cores_solve_a_long_band() {
    const VARIABLES: usize = 1700;
    let (mut builder, random) = (ModelBuilder::new(), &mut Random::seed_from_u64(0));
    builder.add_variables(&[2; VARIABLES]).unwrap();
    for first in 0..VARIABLES - 15 {
        let scope = [first, first + 1, first + random.random_range(2..5)];
        builder
            .add_function(&scope, &[(); 8].map(|()| [0, 0, 0, 0, 1, 2][random.random_range(0..6)]))
            .unwrap();
    }
    let steps: Vec<usize> =
        (0..=15).flat_map(|ones| (0..15).map(move |place| usize::from(place < ones))).collect();
    let costs: Vec<i32> = (0..=15).map(|ones| -(ones % 5) - 3).collect();
    builder.add_tuples(&Vec::from_iter(100..115), 0, &steps, &costs).unwrap();
    let model = crate::presolve::Recoding::of(&builder.build().unwrap()).unwrap().1;
    let (mut ledger, mut exact) = (Ledger::new(&model).unwrap(), Exact::default());
    unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
    assert!(unwatched(|watch| exact.load(&ledger, None, Cost::FORBIDDEN, watch)).unwrap());
    let solved = unwatched(|watch| exact.eliminate(&ledger, (1 << 32, 1 << 30), false, watch)).unwrap();
    let optimum = model.settle(solved.unwrap().0.bound());
    assert!(finish::<Cores>(&mut ledger, None, |bound| assert!(bound <= optimum)));
    assert_eq!((ledger.bound(), ledger.cost()), (optimum, optimum));
}
