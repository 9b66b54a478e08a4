//! What a host gets beyond a bound, against brute force.

use std::ops::ControlFlow;

use ndarray::Dimension;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::postponed::{self, VARIABLES};
use crate::certify::tests::exact::seeds;
use crate::{Bounder, Cost, Model, ModelBuilder, Options, Outcome, Relation, Relaxation, Selection};

/// A chain with many ties.
fn chain(random: &mut Random) -> Model {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2; VARIABLES]).unwrap();
    for variable in 1..VARIABLES - 1 {
        let table = ndarray::Array2::from_shape_simple_fn((2, 2), || random.random_range(0..4i64));
        builder.add_pairwise(variable - 1, variable, table.view()).unwrap();
    }
    builder.build().unwrap()
}

/// Each with a bounder whose recoding may be left to its first call.
fn cases() -> impl Iterator<Item = (Bounder, Random)> {
    seeds(200).map(|seed| {
        let mut random = Random::seed_from_u64(seed);
        let model = if seed % 2 == 0 { chain(&mut random) } else { postponed::model(&mut random) };
        let mut bounder =
            if seed % 4 == 1 { Bounder::postponed(&model) } else { Bounder::new(&model).unwrap() };
        let relaxation = [Relaxation::Auto, Relaxation::Lp, Relaxation::Dnn][seed as usize % 3];
        bounder.set_options(Options { relaxation, ..Options::default() }).unwrap();
        (bounder, random)
    })
}

/// The feasible assignments, each with its total, from the best on.
fn ranked(model: &Model) -> Vec<(Cost, Vec<usize>)> {
    let all = ndarray::indices(vec![2; VARIABLES]).into_iter().map(|labels| labels.slice().to_vec());
    let mut all = Vec::from_iter(all.map(|labels| (model.evaluate(&labels).unwrap(), labels)));
    all.retain(|own| own.0.is_finite());
    all.sort_by_key(|own| own.0.to_integer());
    all
}

#[test]
fn a_row_holds_until_its_pop() {
    for (mut bounder, _) in cases() {
        let Some((least, labels)) = ranked(bounder.model()).into_iter().next() else { continue };
        bounder.offer(&labels).and_then(|_| bounder.push()).unwrap();
        let terms = Vec::from_iter((0..).zip(labels).map(|(variable, label)| (variable, label, 1)));
        let next = ranked(bounder.model()).get(1).map(|own| own.0);
        bounder
            .add_row(&terms, Relation::AtMost, VARIABLES as i64 - 1)
            .and_then(|_| bounder.solve())
            .unwrap();
        assert_eq!(bounder.best().map(|best| best.0), next);
        bounder.pop().and_then(|()| bounder.solve()).unwrap();
        assert_eq!(bounder.bound(), least);
    }
}

#[test]
fn nothing_in_an_explanation_beats_the_cutoff() {
    for (mut bounder, mut random) in cases() {
        let all = ranked(bounder.model());
        let (cutoff, mut wider) = (all.get(2).map_or(Cost::FORBIDDEN, |own| own.0), [false; 2 * VARIABLES]);
        (0..VARIABLES).for_each(|variable| bounder.fix(variable, random.random_range(0..2)).unwrap());
        if bounder.set_cutoff(cutoff).and_then(|()| bounder.run()) == Ok(Outcome::Pruned) {
            bounder.explain(&mut wider).unwrap();
            let is_inside = |labels: &[usize]| (0..VARIABLES).all(|at| wider[2 * at + labels[at]]);
            assert!(all.iter().all(|own| own.0 >= cutoff || !is_inside(&own.1)));
        }
    }
}

#[test]
fn an_underestimate_is_nowhere_above_the_cost() {
    for (mut bounder, mut random) in cases() {
        let mut terms = [0.0; 2 * VARIABLES];
        if random.random() {
            bounder.min_marginals(&mut [Cost::FORBIDDEN; 2 * VARIABLES]).unwrap();
        }
        let constant = bounder.underestimate(&mut terms).unwrap();
        for (total, labels) in ranked(bounder.model()) {
            assert!(
                (0..VARIABLES).fold(constant, |sum, at| sum.plus(terms[2 * at + labels[at]].into())) <= total
            );
        }
    }
}

#[test]
fn a_list_has_each_assignment_once_and_in_order() {
    for (mut bounder, _) in cases() {
        let mut list = Vec::new();
        // With little room, it takes many passes.
        bounder.set_options(Options { memory_limit: 20_000, ..bounder.options().clone() }).unwrap();
        let keep = |solution: crate::Solution<'_>| {
            list.push((solution.cost, solution.assignment.to_vec()));
            ControlFlow::Continue(())
        };
        let outcome = bounder.enumerate(Selection::default(), keep).unwrap();
        assert!(outcome != Outcome::Limit && list.is_sorted_by_key(|own| own.0.to_integer()));
        list.sort_by_key(|own| (own.0.to_integer(), own.1.clone()));
        assert_eq!(list, ranked(bounder.model()));
    }
}

/// Depth-first search rounds such costs down, and so meets assignments that lie past the end of its pass.
#[test]
fn a_list_of_several_passes_stays_in_order_beside_large_costs() {
    let (mut builder, mut costs) = (ModelBuilder::new(), Vec::new());
    builder.add_variables(&[2; 11]).unwrap();
    (0..11).for_each(|variable| builder.add_unary(variable, &[0, variable as i64 + 1]).unwrap());
    (0..3).for_each(|variable| builder.add_potts(variable, (variable + 1) % 3, 10i64.pow(16), 0).unwrap());
    let keep = |solution: crate::Solution<'_>| {
        costs.push(solution.cost.to_integer());
        ControlFlow::Continue(())
    };
    let outcome = Bounder::new(&builder.build().unwrap()).unwrap().enumerate(Selection::default(), keep);
    assert!(outcome == Ok(Outcome::Optimal) && costs.len() == 1 << 11 && costs.is_sorted());
}
