//! `solve` against the oracle.

use lowbound::{Bounder, Options, Outcome, Relaxation};

use crate::claims::Truth;
use crate::draw::Shape;
use crate::specimen::Specimen;
use crate::{configure, relaxation, seeds};

/// Solves at each of the nodes in turn, on one bounder, and returns the last outcome.
fn solve_at(specimen: &Specimen, nodes: &[Vec<bool>], change: impl FnOnce(&mut Options)) -> Outcome {
    let mut bounder = Bounder::new(&specimen.model()).unwrap();
    configure(&mut bounder, change);
    let solve = |domains: &Vec<bool>| {
        bounder.set_domains(domains).unwrap();
        let truth = Truth { specimen, domains, optima: &specimen.optima(domains), cutoff: specimen.worst() };
        truth.solve(&mut bounder, u64::MAX).0
    };
    nodes.iter().map(solve).reduce(|_, later| later).unwrap()
}

fn draw(seed: u64, shape: Shape) -> Specimen {
    println!("seed {seed}");
    Specimen::draw(seed, shape).0
}

fn solves_to_the_optimum(count: u64, threads: usize) {
    for seed in seeds(count) {
        let specimen = draw(seed << 8 | threads as u64, Shape::Small);
        let outcome = solve_at(&specimen, &[specimen.root()], |options| {
            options.threads = threads;
            // Weak bounds and no rounding make even these small models branch.
            if seed % 2 == 1 {
                (options.relaxation, options.sweeps) = (relaxation(seed), Some(seed % 7));
            }
        });
        assert!(matches!(outcome, Outcome::Optimal | Outcome::Infeasible));
    }
}

#[test]
fn one_thread_finds_the_optimum() {
    solves_to_the_optimum(2000, 1);
}

#[test]
fn two_threads_find_the_optimum() {
    solves_to_the_optimum(1000, 2);
}

#[test]
fn sparse_models_and_larger_functions_are_solved_with_any_cheap_method() {
    for (seed, shape) in seeds(400).flat_map(|seed| [(seed, Shape::Sparse), (seed, Shape::Functions)]) {
        let specimen = draw(seed, shape);
        let outcome = solve_at(&specimen, &[specimen.root()], |options| {
            options.relaxation = [Relaxation::Auto, Relaxation::Lp, Relaxation::Cycles][seed as usize % 3];
            (options.threads, options.gap) = (1 + seed as usize / 3 % 2, (seed % 5 == 0).then_some(0.02));
        });
        assert!(matches!(outcome, Outcome::Optimal | Outcome::Infeasible));
    }
}

#[test]
fn a_search_that_is_cut_short_still_has_a_proved_bound() {
    let is_cut_short = |&seed: &u64| {
        let specimen = draw(seed, Shape::Small);
        let limit = |options: &mut Options| {
            (options.nodes, options.sweeps) = (Some(seed % 5), Some(seed % 3));
            // Presolve closes most of these models, if it has the memory.
            options.memory_limit = if seed % 4 == 0 { options.memory_limit } else { 100 };
        };
        solve_at(&specimen, &[specimen.root()], limit) == Outcome::Limit
    };
    let count = seeds(1200).filter(is_cut_short).count();
    assert!(count > 100, "{count}");
}

/// The second search inherits an assignment that is good in some parts, and not in others.
#[test]
fn a_model_in_parts_is_solved_to_any_gap_after_a_narrower_node() {
    for seed in seeds(600) {
        let specimen = draw(seed, Shape::Parts);
        let mut narrow = specimen.root();
        for variable in
            (0..specimen.sizes.len()).filter(|variable| (variable + seed as usize).is_multiple_of(3))
        {
            narrow[specimen.values(variable)][1..].fill(false);
        }
        let nodes = [narrow, specimen.root()];
        let outcome = solve_at(&specimen, &nodes[seed as usize % 2..], |options| {
            (options.gap, options.nodes) = ([None, Some(0.01), Some(0.0)][seed as usize % 3], Some(20_000));
        });
        assert_ne!(outcome, Outcome::Limit, "the parts were not searched apart");
    }
}
