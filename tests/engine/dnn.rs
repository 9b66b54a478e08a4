//! What the doubly non-negative relaxation gains, and when `auto` turns to it.

use std::ops::ControlFlow;

use lowbound::ndarray::Array2;
use lowbound::{
    Bounder, Cause, Cost, Model, ModelBuilder, Outcome, Progress, Relation, Relaxation, Snapshot,
};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::{configure, run, seeds};

/// Random tables between all pairs of variables. With `different`, equal values are forbidden.
fn tables(seed: u64, variables: usize, size: usize, different: bool) -> ModelBuilder {
    let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
    builder.add_variables(&vec![size; variables]).unwrap();
    for (first, second) in (0..variables).flat_map(|second| (0..second).map(move |first| (first, second))) {
        let table = Array2::from_shape_fn((size, size), |(row, column)| {
            let cost = Cost::from(random.random_range(0..1000));
            if different && row == column { Cost::FORBIDDEN } else { cost }
        });
        builder.add_pairwise(first, second, table.view()).unwrap();
    }
    builder
}

fn permutation(seed: u64, size: usize) -> Model {
    let mut builder = tables(seed, size, size, false);
    builder.add_all_different(&(0..size).collect::<Vec<_>>()).unwrap();
    builder.build().unwrap()
}

/// Costs that favour no value, and a row that allows few ones.
fn few_ones(seed: u64, relation: Relation) -> Model {
    let mut builder = tables(seed, 14, 2, false);
    let terms: Vec<_> = (0..14).map(|variable| (variable, 1, 2 + variable as i64 % 3)).collect();
    builder.add_row(&terms, relation, 8).unwrap();
    builder.build().unwrap()
}

fn optimum(model: &Model) -> f64 {
    let mut bounder = Bounder::new(model).unwrap();
    configure(&mut bounder, |options| options.relaxation = Relaxation::Lp);
    assert_eq!(bounder.solve().unwrap(), Outcome::Optimal);
    bounder.bound().to_f64()
}

fn calls(bounder: &Bounder, cause: Cause) -> u64 {
    bounder.statistics().engines().find(|engine| engine.0 == cause).unwrap().1.calls
}

#[test]
fn it_closes_most_of_the_gap_that_ignoring_the_rows_leaves() {
    for seed in seeds(4) {
        let plain = |variables, size, different| tables(seed, variables, size, different).build().unwrap();
        for (model, rowless) in [
            (permutation(seed, 6), plain(6, 6, false)),
            (plain(6, 6, true), plain(6, 6, false)),
            (few_ones(seed, Relation::AtMost), plain(14, 2, false)),
            (few_ones(seed, Relation::Equal), plain(14, 2, false)),
        ] {
            let gap = |relaxed, relaxation| optimum(&model) - run(relaxed, relaxation).bound().to_f64();
            let (dnn, auto) = (gap(&model, Relaxation::Dnn), gap(&model, Relaxation::Auto));
            let lp = gap(&rowless, Relaxation::Lp);
            assert!(0.0 <= dnn.min(auto) && dnn.max(auto) <= 0.15 * lp, "seed {seed}: {dnn}, {auto}, {lp}");
        }
    }
}

#[test]
fn auto_proves_about_as_much_on_any_shape() {
    let plain = |variables, size| tables(0, variables, size, false).build().unwrap();
    for model in [permutation(0, 7), plain(7, 17), plain(12, 12), plain(12, 3)] {
        let [auto, dnn, lp] = [Relaxation::Auto, Relaxation::Dnn, Relaxation::Lp]
            .map(|name| run(&model, name).bound().to_f64());
        assert!(dnn - auto <= 0.05 * (optimum(&model) - lp), "{auto}, {dnn}, {lp}");
    }
    assert!(calls(&run(&permutation(0, 12), Relaxation::Auto), Cause::Dnn) > 0);
}

/// The bounds of a child after so many steps: from no state, and from its parent's.
fn cold_and_warm(model: &Model, parent: &Bounder, restrict: impl Fn(&mut Bounder), steps: u64) -> [f64; 2] {
    let mut snapshot = Snapshot::new();
    parent.save(&mut snapshot).unwrap();
    [Snapshot::new(), Snapshot::from_bytes(&snapshot.to_bytes().unwrap()).unwrap()].map(|start| {
        let mut child = Bounder::new(model).unwrap();
        configure(&mut child, |options| options.relaxation = Relaxation::Dnn);
        restrict(&mut child);
        child.restore(&start).unwrap();
        child.sweep(steps).unwrap();
        child.bound().to_f64()
    })
}

#[test]
fn a_child_starts_from_the_snapshot_of_its_parent() {
    for seed in seeds(4) {
        let model = permutation(seed, 8);
        let parent = run(&model, Relaxation::Dnn);
        let (variable, value) = parent.branch().unwrap();
        for restrict in [Bounder::fix, Bounder::remove] {
            let [cold, warm] =
                cold_and_warm(&model, &parent, |child| restrict(child, variable, value).unwrap(), 3);
            assert!(cold < warm, "seed {seed}: {cold} cold, {warm} warm");
        }
    }
}

#[test]
fn a_child_that_keeps_the_optimum_of_an_exact_parent_starts_at_its_bound() {
    let mut exact = 0;
    for seed in seeds(8) {
        let model = permutation(seed, 6);
        let (parent, best) = (run(&model, Relaxation::Dnn), optimum(&model));
        if parent.bound().to_f64() == best {
            let (variable, value) = parent.branch().unwrap();
            let [_, warm] = cold_and_warm(&model, &parent, |child| child.fix(variable, value).unwrap(), 1);
            assert!(warm >= 0.99 * best, "seed {seed}: {warm} of {best}");
            exact += 1;
        }
    }
    assert!(exact >= 4, "{exact}");
}

#[test]
fn sweeps_never_lower_its_estimate() {
    let mut bounder = Bounder::new(&permutation(1, 7)).unwrap();
    configure(&mut bounder, |options| options.relaxation = Relaxation::Dnn);
    let estimates: Vec<f64> =
        (0..30).map(|_| bounder.sweep(1).map(|_| bounder.estimate()).unwrap()).collect();
    assert!(estimates.is_sorted() && estimates[0] < estimates[29], "{estimates:?}");
}

#[test]
fn past_the_memory_limit_another_relaxation_takes_its_place() {
    let model = permutation(2, 7);
    for (relaxation, cutoff) in
        [(Relaxation::Dnn, false), (Relaxation::Auto, false), (Relaxation::Auto, true)]
    {
        let mut bounder = Bounder::new(&model).unwrap();
        configure(&mut bounder, |options| (options.relaxation, options.memory_limit) = (relaxation, 200_000));
        if cutoff {
            bounder.set_cutoff(optimum(&model) + 1.0).unwrap();
        }
        bounder.run().unwrap();
        assert!(
            calls(&bounder, if relaxation == Relaxation::Auto && !cutoff { Cause::Sdp } else { Cause::Lp })
                > 0
        );
        bounder.solve().unwrap();
        assert!(bounder.statistics().fallbacks > 0 && bounder.bound().to_f64() == optimum(&model));
    }
}

fn after_steps(model: &Model, steps: u64, threads: usize) -> f64 {
    let mut bounder = Bounder::new(model).unwrap();
    configure(&mut bounder, |options| (options.relaxation, options.threads) = (Relaxation::Dnn, threads));
    bounder.sweep(steps).unwrap();
    bounder.bound().to_f64()
}

#[test]
fn threads_that_share_a_step_prove_what_one_does() {
    for model in [permutation(0, 18), tables(0, 31, 11, false).build().unwrap()] {
        let [alone, shared] = [1, 3].map(|threads| after_steps(&model, 20, threads));
        assert!((alone - shared).abs() < 1e-3 * alone.abs(), "{alone} alone, {shared} shared");
    }
}

/// Each value is a place, and each pair of variables wants its two at some offset. Most values are then out of the question.
fn placements(variables: usize, size: usize) -> Model {
    let (mut random, mut builder) = (Random::seed_from_u64(0), ModelBuilder::new());
    let places =
        Array2::from_shape_simple_fn((variables, size), || [(); 2].map(|()| random.random_range(0.0..1.0)));
    builder.add_variables(&vec![size; variables]).unwrap();
    for (first, second) in (0..variables).flat_map(|second| (0..second).map(move |first| (first, second))) {
        let (weight, offset) =
            (random.random_range(-1.0..1.0f64), [(); 2].map(|()| random.random_range(-0.3..0.3)));
        let table = Array2::from_shape_fn((size, size), |(a, b)| {
            let apart = |axis: usize| places[(first, a)][axis] - places[(second, b)][axis] - offset[axis];
            100.0 * weight * f64::hypot(apart(0), apart(1))
        });
        builder.add_pairwise(first, second, table.view()).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn fifty_steps_come_near_its_value_where_few_values_are_likely() {
    let model = placements(24, 12);
    let (early, last, lp) =
        (after_steps(&model, 50, 1), after_steps(&model, 600, 1), run(&model, Relaxation::Lp));
    let left = (last - early) / (last - lp.bound().to_f64());
    assert!(left < 0.02, "{left}");
}

#[test]
fn orthogonal_proves_a_useful_bound_early_where_few_values_are_likely() {
    let model = placements(40, 16);
    let mut bounder = Bounder::new(&model).unwrap();
    configure(&mut bounder, |options| options.relaxation = Relaxation::Orthogonal);
    let mut stop = |progress: &Progress| {
        if progress.sweeps < 200 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    bounder.run_with(&mut stop).unwrap();
    let [last, lp] = [Relaxation::Orthogonal, Relaxation::Lp].map(|own| run(&model, own).bound().to_f64());
    assert!(
        last - bounder.bound().to_f64() < 0.03 * (last - lp),
        "{} between {lp} and {last}",
        bounder.bound()
    );
}
