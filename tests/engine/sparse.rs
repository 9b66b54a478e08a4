//! What the methods for sparse and structured models gain. Their soundness is tested with all the other calls.

use lowbound::ndarray::Array2;
use lowbound::{Bounder, Cause, Cost, Model, ModelBuilder, Outcome, Relaxation, Snapshot};
use rand::{RngExt, SeedableRng};

use crate::{Random, configure, run, seeds};

/// A planar grid of random couplings. With no fields, the cycle inequalities describe its cuts exactly.
fn grid(seed: u64, side: usize) -> Model {
    let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
    builder.add_variables(&vec![2; side * side]).unwrap();
    for variable in 0..side * side {
        let right = (variable % side + 1 < side).then_some(variable + 1);
        for other in right.into_iter().chain((variable + side < side * side).then_some(variable + side)) {
            builder.add_potts(variable, other, 0, random.random_range(-20..=20)).unwrap();
        }
    }
    builder.build().unwrap()
}

fn prunes(bounder: &Bounder, cause: Cause) -> u64 {
    bounder.statistics().engines().find(|engine| engine.0 == cause).unwrap().1.prunes
}

#[test]
fn cycles_close_a_planar_grid_of_more_variables_than_triangles_take() {
    for model in seeds(2).map(|seed| grid(seed, 33)) {
        let mut bounder = run(&model, Relaxation::Auto);
        bounder.round().unwrap();
        assert!(bounder.is_optimal() && bounder.statistics().nodes == 0);
        assert!(run(&model, Relaxation::Lp).bound().to_f64() < 1.1 * bounder.bound().to_f64());
    }
}

#[test]
fn a_child_starts_from_its_parents_cuts() {
    let (model, mut snapshot) = (grid(0, 20), Snapshot::new());
    let parent = run(&model, Relaxation::Cycles);
    parent.save(&mut snapshot).unwrap();
    let passes = [snapshot, Snapshot::new()].map(|start| {
        let mut child = Bounder::new(&model).unwrap();
        configure(&mut child, |options| options.relaxation = Relaxation::Cycles);
        child.restore(&Snapshot::from_bytes(&start.to_bytes().unwrap()).unwrap()).unwrap();
        child.fix(210, 1).unwrap();
        child.set_cutoff(parent.bound().to_f64() - 10.0).unwrap();
        assert_eq!(child.run().unwrap(), Outcome::Pruned);
        child.statistics().lp_passes
    });
    assert!(5 * passes[0] < passes[1], "{passes:?}");
}

/// Seven variables in three labels have at least five equal pairs.
#[test]
fn cliques_count_the_pairs_that_must_share_a_label() {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[3; 7]).unwrap();
    (0..7).for_each(|second| (0..second).for_each(|first| builder.add_potts(first, second, 10, 0).unwrap()));
    let model = builder.build().unwrap();
    assert_eq!(
        [Relaxation::Lp, Relaxation::Cycles].map(|name| run(&model, name).bound()),
        [0.into(), 50.into()]
    );
}

/// A cycle of three-valued variables, in which each value has one free partner and the way round does not close.
fn twisted_ring(length: usize) -> Model {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&vec![3; length]).unwrap();
    for first in 0..length {
        let twist = usize::from(first == 0);
        let table = Array2::from_shape_fn((3, 3), |(row, column)| 7 * i64::from((row + twist) % 3 != column));
        builder.add_pairwise(first, (first + 1) % length, table.view()).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn cycles_on_more_than_two_values_pass_the_lp() {
    let bounds = [Relaxation::Lp, Relaxation::Cycles].map(|name| run(&twisted_ring(6), name).bound());
    assert_eq!(bounds, [0.into(), 7.into()]);
}

#[test]
fn a_run_on_a_thin_model_proves_its_optimum_by_elimination() {
    let (mut random, mut builder) = (Random::seed_from_u64(0), ModelBuilder::new());
    builder.add_variables(&[4; 60]).unwrap();
    for first in 0..58 {
        let table: Vec<i64> = (0..64).map(|_| random.random_range(0..100)).collect();
        builder.add_function(&[first, first + 1, (first + 2) % 60], &table).unwrap();
        builder.add_function(&[first, first + 2, (first + 3) % 60], &table).unwrap();
    }
    let bounder = run(&builder.build().unwrap(), Relaxation::Auto);
    assert!(bounder.is_optimal() && prunes(&bounder, Cause::Exact) == 1);
}

/// Each even variable decides the next one, and one assignment costs nothing. No change of one variable is feasible.
fn planted_pairs() -> Model {
    const SIZE: usize = 20;
    let (mut random, mut builder) = (Random::seed_from_u64(1), ModelBuilder::new());
    builder.add_variables(&[SIZE; 40]).unwrap();
    let planted: Vec<usize> = (0..20).flat_map(|_| [random.random_range(0..SIZE); 2]).collect();
    for first in (0..40).step_by(2) {
        builder.add_potts(first, first + 1, Cost::from(0), Cost::FORBIDDEN).unwrap();
        for second in [3, 7].map(|step| (first + step) % 40) {
            let mut table = Array2::from_shape_simple_fn((SIZE, SIZE), || random.random_range(0..3).min(1));
            table[(planted[first], planted[second])] = 0;
            builder.add_pairwise(first, second, table.view()).unwrap();
        }
    }
    builder.build().unwrap()
}

#[test]
fn neighbourhoods_move_functional_pairs_together() {
    assert_eq!(Bounder::new(&planted_pairs()).unwrap().round().unwrap(), Some(0.into()));
}

/// Between two pairs, just one of two tables costs 1. The graph is too dense for elimination.
#[test]
fn a_run_sees_a_functional_pair_as_one_variable() {
    let (mut builder, leaders) = (ModelBuilder::new(), (0..28).step_by(2));
    builder.add_variables(&[20; 28]).unwrap();
    let below = Array2::from_shape_fn((20, 20), |(row, column)| i64::from((row + column) % 20 < 10));
    for second in leaders.clone() {
        builder.add_potts(second, second + 1, Cost::from(0), Cost::FORBIDDEN).unwrap();
        for first in leaders.clone().take_while(|&first| first < second) {
            builder.add_pairwise(first, second, below.view()).unwrap();
            builder.add_pairwise(first + 1, second + 1, (1 - &below).view()).unwrap();
        }
    }
    let model = builder.build().unwrap();
    let bounder = run(&model, Relaxation::Auto);
    assert_eq!((run(&model, Relaxation::Lp).bound(), bounder.bound()), (0.into(), 91.into()));
    assert_eq!(prunes(&bounder, Cause::Exact), 1);
}

/// A variable for each pair of points around a circle, joined to those that are one step of one point away. That is a
/// Möbius band. With signs that follow an order of the points, cycles leave a gap that branching hardly narrows.
fn band(seed: u64, points: usize) -> Model {
    let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
    let heights: Vec<u64> = (0..points).map(|_| random.random()).collect();
    let variable = |one: usize, other: usize| one.max(other) * (one.max(other) - 1) / 2 + one.min(other);
    builder.add_variables(&vec![2; variable(0, points)]).unwrap();
    for (fixed, moving) in (0..points).flat_map(|fixed| (0..points).map(move |moving| (fixed, moving))) {
        let next = (moving + 1) % points;
        if fixed != moving && fixed != next {
            let sign =
                if (heights[fixed] < heights[moving]) == (heights[fixed] < heights[next]) { -1 } else { 1 };
            builder.add_potts(variable(fixed, moving), variable(fixed, next), 0, sign).unwrap();
        }
    }
    builder.build().unwrap()
}

#[test]
fn contraction_prunes_a_hosts_node_that_is_too_wide_for_buckets() {
    for model in seeds(2).map(|seed| band(seed, 26)) {
        let mut search = Bounder::new(&model).unwrap();
        assert_eq!(search.solve().unwrap(), Outcome::Optimal);
        let optimum = search.bound();
        assert!(run(&model, Relaxation::Cycles).bound() < optimum);
        for (cutoff, is_pruned) in [(optimum.to_f64(), true), (optimum.to_f64() + 1.0, false)] {
            let mut node = Bounder::new(&model).unwrap();
            node.set_cutoff(cutoff).unwrap();
            assert_eq!(node.run().unwrap() == Outcome::Pruned, is_pruned);
            assert!(node.bound() <= optimum);
        }
    }
}

/// Strong couplings around a ring, and ever weaker ones across it, with many more of those.
#[test]
fn cycles_gain_on_strong_links_among_many_weak_ones() {
    const SPINS: usize = 90;
    let (mut random, mut builder) = (Random::seed_from_u64(0), ModelBuilder::new());
    builder.add_variables(&[2; SPINS]).unwrap();
    for (first, second) in (0..SPINS).flat_map(|second| (0..second).map(move |first| (first, second))) {
        let distance = (second - first).min(SPINS + first - second) as f64;
        let coupling = random.random_range(-1e6..1e6) / distance.powi(3);
        builder.add_potts(first, second, 0.0, coupling.round()).unwrap();
    }
    let model = builder.build().unwrap();
    let mut bounder = Bounder::new(&model).unwrap();
    configure(&mut bounder, |options| options.relaxation = Relaxation::Cycles);
    bounder.sweep(150).unwrap();
    let (early, plain) = (bounder.bound().to_f64(), run(&model, Relaxation::Lp).bound().to_f64());
    configure(&mut bounder, |options| options.relaxation = Relaxation::Auto);
    assert_eq!(bounder.solve().unwrap(), Outcome::Optimal);
    let optimum = bounder.bound().to_f64();
    assert!(optimum - early < 0.02 * (optimum - plain), "{plain} {early} {optimum}");
}

/// Each table has 40,000 entries, so a copy of them all would take over a gigabyte.
#[test]
fn a_partition_with_many_labels_closes_in_little_memory() {
    const VERTICES: usize = 200;
    let (mut random, mut builder, mut planted) = (Random::seed_from_u64(0), ModelBuilder::new(), 0);
    builder.add_variables(&[VERTICES; VERTICES]).unwrap();
    for (first, step) in (0..VERTICES).flat_map(|first| (1..=9).map(move |step| (first, step))) {
        let (second, is_noise) = ((first + step) % VERTICES, random.random_bool(0.03));
        let attracts = (first / 10 == second / 10) != is_noise;
        builder.add_potts(first, second, i32::from(!attracts), i32::from(attracts)).unwrap();
        planted += i32::from(is_noise);
    }
    let model = builder.build().unwrap();
    let mut bounder = Bounder::new(&model).unwrap();
    configure(&mut bounder, |options| options.memory_limit = 64 << 20);
    assert_eq!(bounder.solve().unwrap(), Outcome::Optimal);
    assert!(bounder.bound() <= planted.into() && bounder.bound() > (planted / 2).into());
}

/// The first variable has lost labels that its neighbours keep, so places in their domains are not labels.
#[test]
fn cycles_pair_the_values_of_a_potts_table_by_label() {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[4; 3]).unwrap();
    builder.add_potts(0, 1, 1, 0).unwrap();
    builder.add_potts(0, 2, -1, 0).unwrap();
    let model = builder.build().unwrap();
    for lost in 0..15 {
        let mut bounder = Bounder::new(&model).unwrap();
        configure(&mut bounder, |options| options.relaxation = Relaxation::Cycles);
        (0..4).filter(|label| lost >> label & 1 == 1).for_each(|label| bounder.remove(0, label).unwrap());
        bounder.run().unwrap();
        assert_eq!(bounder.bound(), (-1).into(), "{lost}");
    }
}
