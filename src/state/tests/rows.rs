//! The exact methods under rows, against brute force.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::attempts::solves;
use super::methods::{least, load};
use crate::base::unwatched;
use crate::certify::tests::duals::ledger_of;
use crate::certify::tests::exact::seeds;
use crate::certify::tests::sample::{Costs, Sample, exactly, holds};
use crate::exact::{Backtracker, Cores, Event, Limits, Network};
use crate::state::Ledger;
use crate::{Cost, ModelBuilder, Relation};

/// Few tables and several short rows, which for some seeds stay within the halves of the model.
fn program(seed: u64) -> Sample {
    let sizes = [&[2; 8][..], &[3, 2, 4, 2, 3], &[2, 3, 2, 2, 3, 2]][seed as usize % 3];
    let mut sample = Sample::new(seed, Costs::Whole, sizes, 1);
    sample.tables.retain(|pair, _| seed.is_multiple_of(4) && pair.0 + 1 == pair.1);
    let width = if seed.is_multiple_of(5) { sizes.len().div_ceil(2) } else { sizes.len() };
    sample.with_short_rows(seed, 1 + seed as usize % 7, width)
}

#[test]
fn depth_first_search_finds_only_what_meets_the_rows_and_misses_nothing() {
    let (mut feasible, mut infeasible) = (0, 0);
    for seed in seeds(900) {
        let sample = if seed % 8 == 7 { program(seed).with_rows(seed) } else { program(seed) };
        let (mut ledger, optimum) = (ledger_of(&sample), least(&sample.totals()));
        let Some(mut exact) = load(&ledger, Cost::FORBIDDEN, seed) else { continue };
        exact.start(&ledger, None, 1 << 30).unwrap();
        while unwatched(|watch| exact.branch_and_bound(&ledger, 1 << 30, 1 << 40, watch)).unwrap()
            == Event::Found
        {
            assert!(ledger.model().rows.allow(exact.assignment()), "seed {seed}");
            ledger.offer(exact.assignment());
        }
        let bound = exact.proved(&ledger).unwrap().bound();
        assert_eq!([bound, ledger.cost()].map(exactly), [optimum.clone(), optimum.clone()], "seed {seed}");
        *if optimum.is_some() { &mut feasible } else { &mut infeasible } += 1;
    }
    assert!(feasible > 500 && infeasible > 5, "{feasible}, {infeasible}");
}

/// Items whose profits follow their weights, so that the bounds of the prices decide. Huge weights leave doubles too coarse.
#[test]
fn prices_keep_the_optimum_of_knapsacks_and_bound_the_open_branches() {
    const ITEMS: usize = 11;
    let mut raised = 0;
    for seed in seeds(150) {
        let (mut builder, random) = (ModelBuilder::new(), &mut Random::seed_from_u64(seed));
        builder.add_variables(&[2; ITEMS]).unwrap();
        let base = [0, 0, 1 << 56][seed as usize % 3];
        for _ in 0..1 + seed % 2 {
            let mut terms =
                Vec::from_iter((0..ITEMS).map(|at| ((at, 1), (at, 1), base + random.random_range(1..20))));
            for term in &terms {
                builder.add_unary(term.0.0, &[term.2 - base + random.random_range(0..4), 0]).unwrap();
            }
            let products =
                (0..seed as usize % 4 * 3).map(|at| ((at, 1), (at + 1, at % 2), random.random_range(-9..5)));
            terms.extend(products);
            let (sign, relation) = if seed % 5 < 2 { (-1, Relation::AtLeast) } else { (1, Relation::AtMost) };
            terms.iter_mut().for_each(|term| term.2 *= sign);
            builder.add_quadratic_row(&terms, relation, sign * (5 * base + 45)).unwrap();
        }
        let mut ledger = Ledger::new(&builder.build().unwrap()).unwrap();
        let all = (0..1usize << ITEMS).map(|bits| Vec::from_iter((0..ITEMS).map(|at| bits >> at & 1)));
        let optimum = all.map(|labels| ledger.model().total(&labels)).fold(Cost::FORBIDDEN, Cost::min);
        unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
        // A horizon just past the optimum leaves no other assignment to hide a wrong prune.
        let mut exact = load(&ledger, optimum.plus(1.into()), seed).unwrap();
        exact.start(&ledger, None, 1 << 30).unwrap();
        unwatched(|watch| exact.branch_and_bound(&ledger, 0, 1 << 40, watch)).unwrap();
        raised += usize::from(exact.proved(&ledger).unwrap().bound() > Cost::ZERO);
        ledger.offer(exact.assignment());
        while exact.proved(&ledger).unwrap().bound() < ledger.cost() {
            unwatched(|watch| exact.branch_and_bound(&ledger, 1, 1 << 40, watch)).unwrap();
            ledger.offer(exact.assignment());
            assert!(exact.proved(&ledger).unwrap().bound() <= optimum, "seed {seed}");
        }
        assert_eq!(ledger.cost(), optimum, "seed {seed}");
    }
    assert!(raised > 100, "{raised}");
}

/// One backtracker serves several scopes, as in a search of large neighbourhoods.
#[test]
fn a_search_of_some_variables_meets_their_rows_beside_the_fixed_ones() {
    let (mut found, mut refuted) = (0, 0);
    for seed in seeds(200) {
        let (ledger, random) = (ledger_of(&program(seed)), &mut Random::seed_from_u64(seed));
        let (model, node, mut network) = (ledger.model(), ledger.node(), Network::default());
        if !(ledger.has_choices()
            && unwatched(|watch| network.build((model, node), None, Cost::FORBIDDEN, watch)).unwrap())
        {
            continue;
        }
        let (mut search, mut assignment) = (Backtracker::default(), Vec::new());
        search.attach(&network, 1 << 30).unwrap();
        for _ in 0..6 {
            let fixed =
                Vec::from_iter((0..network.len()).map(|at| random.random_range(0..network.size(at) as u32)));
            let scope = Vec::from_iter((0..network.len() as u32).filter(|_| random.random_bool(0.6)));
            let rows = Vec::from_iter(scope.iter().flat_map(|&variable| network.rows.of(variable as usize)));
            let mut sum = |own: &dyn Fn(usize) -> u32| {
                let mut labels = fixed.clone();
                scope
                    .iter()
                    .enumerate()
                    .for_each(|(place, &variable)| labels[variable as usize] = own(place));
                network.write_assignment(node, &labels, &mut assignment).unwrap();
                let holds =
                    |&row: &usize| model.rows.get(node.rows.get(row).name as usize).holds(&assignment);
                assert!(
                    rows.iter().all(|row| holds(row) == network.rows.allows(*row, &labels)),
                    "seed {seed}"
                );
                rows.iter().all(holds).then(|| network.sum(&labels))
            };
            let tuples = ndarray::indices(Vec::from_iter(scope.iter().map(|&at| network.size(at as usize))));
            let optimum = tuples.into_iter().filter_map(|tuple| sum(&|place| tuple[place] as u32)).min();
            let (limits, mut best) = (Limits { nodes: u64::MAX, work: u64::MAX }, None);
            search.start(&network, &scope, &fixed, network.top);
            while unwatched(|watch| search.search(&network, limits, watch)).unwrap() == Event::Found {
                best = Some(sum(&|place| search.labels[scope[place] as usize]).unwrap());
            }
            assert_eq!(best, optimum, "seed {seed}");
            *if best.is_some() { &mut found } else { &mut refuted } += 1;
        }
    }
    assert!(found > 300 && refuted > 100, "{found}, {refuted}");
}

#[test]
fn elimination_and_cores_read_short_rows() {
    let mut solved = 0;
    for seed in seeds(400) {
        let sample = program(seed);
        let (ledger, optimum) = (ledger_of(&sample), least(&sample.totals()));
        let Some(mut exact) = load(&ledger, Cost::FORBIDDEN, seed) else { continue };
        let (proved, assignment) =
            unwatched(|watch| exact.eliminate(&ledger, (1 << 30, 1 << 30), false, watch)).unwrap().unwrap();
        assert_eq!(exactly(ledger.model().settle(proved.bound())), optimum, "seed {seed}");
        assert_eq!(
            assignment.and_then(|labels| exactly(ledger.model().total(labels))),
            optimum,
            "seed {seed}"
        );
        solved += usize::from(solves::<Cores>(seed, Costs::Whole, &sample) && !ledger.node().rows.is_empty());
    }
    assert!(solved > 200, "{solved}");
}

#[test]
fn elimination_that_ignores_a_long_row_gives_a_bound_and_the_optimum_if_it_meets_the_row() {
    let (mut met, mut broken) = (0, 0);
    for seed in seeds(24) {
        let mut sample = Sample::new(seed, Costs::Whole, &[2; 12], 1).with_rows(seed);
        sample.tables.retain(|pair, _| pair.0 + 1 == pair.1 && pair.0 < 3);
        let (ledger, optimum) = (ledger_of(&sample), least(&sample.totals()));
        let Some(mut exact) = load(&ledger, Cost::FORBIDDEN, seed) else { continue };
        let (proved, assignment) =
            unwatched(|watch| exact.eliminate(&ledger, (1 << 30, 1 << 30), false, watch)).unwrap().unwrap();
        let total = assignment.and_then(|labels| exactly(ledger.model().total(labels)));
        assert!(holds(proved.bound(), &optimum) && (total.is_none() || total == optimum), "seed {seed}");
        *if total.is_some() { &mut met } else { &mut broken } += 1;
    }
    assert!(met > 2 && broken > 2, "{met}, {broken}");
}
