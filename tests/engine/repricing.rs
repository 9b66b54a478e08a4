//! Searches that follow a change of costs: they find the optimum, and with less work than a new bounder.

use std::ops::ControlFlow;

use lowbound::ndarray::Array2;
use lowbound::{Bounder, Model, Outcome, Progress, Relaxation};
use rand::{RngExt, SeedableRng};

use crate::dense::random_model;
use crate::{Random, configure, pick, seeds};

/// Sets every unary cost, after moving it by up to `change`.
fn reprice(bounders: &mut [&mut Bounder], prices: &mut [Vec<i64>], change: i64, random: &mut Random) {
    for (variable, costs) in prices.iter_mut().enumerate() {
        costs.iter_mut().for_each(|cost| *cost += random.random_range(-change..=change));
        bounders.iter_mut().for_each(|bounder| bounder.set_unary(variable, costs).unwrap());
    }
}

fn no_prices(model: &Model) -> Vec<Vec<i64>> {
    model.domain_sizes().map(|size| vec![0; size]).collect()
}

/// By depth-first search with the LP alone, on a new bounder.
fn optimum(model: &Model, domains: &[bool]) -> f64 {
    let mut bounder = Bounder::new(model).unwrap();
    configure(&mut bounder, |options| options.relaxation = Relaxation::Lp);
    bounder.set_domains(domains).unwrap();
    bounder.solve().unwrap();
    bounder.bound().to_f64()
}

#[test]
fn a_tree_that_is_made_again_misses_no_optimum() {
    for seed in seeds(8) {
        let random = &mut Random::seed_from_u64(seed);
        let (variables, sizes) = pick(&[(16, &[3][..]), (26, &[2]), (12, &[2, 5, 4])], random);
        let model = random_model(seed, variables, sizes, pick(&[1.0, 0.6], random));
        let (mut bounder, mut prices) = (Bounder::new(&model).unwrap(), no_prices(&model));
        // A weak relaxation at every node gives a tree with many leaves.
        let relaxation = pick(&[Relaxation::Orthogonal, Relaxation::Bcd, Relaxation::Auto], random);
        configure(&mut bounder, |options| {
            (options.relaxation, options.threads) = (relaxation, 1 + seed as usize % 2)
        });
        for turn in 0..12 {
            reprice(&mut [&mut bounder], &mut prices, pick(&[30, 300, 10_000], random), random);
            if turn % 5 == 4 {
                let table = Array2::from_shape_simple_fn((sizes[0], sizes[1 % sizes.len()]), || {
                    random.random_range(0..9000)
                });
                bounder.set_pairwise(0, 1, table.view()).unwrap();
            }
            let domains =
                Vec::from_iter((0..model.values()).map(|_| turn % 3 != 2 || random.random_bool(0.93)));
            bounder.set_domains(&domains).unwrap();
            let (outcome, optimum) = (bounder.solve().unwrap(), optimum(bounder.model(), &domains));
            assert_eq!(outcome, if optimum.is_finite() { Outcome::Optimal } else { Outcome::Infeasible });
            assert_eq!(bounder.bound().to_f64(), optimum, "seed {seed}, turn {turn}");
        }
    }
}

#[test]
fn slightly_changed_costs_take_under_a_third_of_the_sweeps() {
    for (variables, sizes) in [(30, &[3][..]), (60, &[2])] {
        let (model, random) = (random_model(3, variables, sizes, 1.0), &mut Random::seed_from_u64(0));
        let (mut kept, mut prices, mut cold) = (Bounder::new(&model).unwrap(), no_prices(&model), 0);
        for _ in 0..16 {
            let mut new = Bounder::new(&model).unwrap();
            reprice(&mut [&mut kept, &mut new], &mut prices, 40, random);
            assert_eq!([kept.solve().unwrap(), new.solve().unwrap()], [Outcome::Optimal; 2]);
            assert_eq!(kept.bound(), new.bound());
            cold += new.statistics().sweeps;
        }
        assert!(3 * kept.statistics().sweeps < cold, "{sizes:?}: {:?}, {cold}", kept.statistics());
    }
}

#[test]
fn a_search_that_is_stopped_at_once_has_the_last_optimum() {
    let (model, random) = (random_model(4, 30, &[3], 1.0), &mut Random::seed_from_u64(0));
    let mut bounder = Bounder::new(&model).unwrap();
    bounder.solve().unwrap();
    let last = bounder.best().unwrap().1.to_vec();
    reprice(&mut [&mut bounder], &mut no_prices(&model), 40, random);
    assert!(bounder.best().is_none());
    bounder.solve_with(&mut |_: &Progress| ControlFlow::Break(())).unwrap();
    let (cost, assignment) = bounder.best().unwrap();
    assert_eq!(cost, bounder.model().evaluate(assignment).unwrap());
    assert!(cost <= bounder.model().evaluate(&last).unwrap());
}

#[test]
fn a_run_keeps_its_cuts() {
    let (model, random) = (random_model(5, 40, &[3], 1.0), &mut Random::seed_from_u64(0));
    let [mut kept, mut new] = [(); 2].map(|()| Bounder::new(&model).unwrap());
    kept.run().unwrap();
    let bound = kept.bound().to_f64();
    reprice(&mut [&mut kept, &mut new], &mut no_prices(&model), 40, random);
    // The cuts give most of this.
    let target = 0.8 * bound + 0.2 * crate::run(new.model(), Relaxation::Orthogonal).bound().to_f64();
    let [warm, cold] = [kept, new].map(|mut bounder| {
        let before = bounder.statistics().sweeps;
        configure(&mut bounder, |options| options.target = Some(target.into()));
        assert_eq!(bounder.run().unwrap(), Outcome::Target);
        bounder.statistics().sweeps - before
    });
    assert!(3 * warm < cold, "{warm} of {cold}");
}
