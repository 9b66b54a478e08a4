//! `solve` against brute force.

use lowbound::{Bounder, Cost, Monitor, Outcome};

use crate::specimen::{RELAXATIONS, Specimen, configure, seeds};

/// Checks that each announced assignment is right and better than the last.
struct Witness<'a>(&'a Specimen, Cost);

impl Monitor for Witness<'_> {
    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        assert!(cost < self.1 && self.0.is_close(cost, self.0.total(assignment), 1e-14));
        self.1 = cost;
    }
}

fn solves_to_the_optimum(count: u64, threads: usize) {
    for seed in seeds(count) {
        println!("seed {seed}");
        let (specimen, _) = Specimen::new(seed << 8 | threads as u64, 3000);
        let model = specimen.model();
        let optimum = specimen.brute_force(&vec![true; model.values()]).0;
        let mut bounder = Bounder::new(&model).unwrap();
        configure(&mut bounder, |options| {
            options.threads = threads;
            // Weak bounds and no rounding make even these small models branch.
            if seed % 2 == 1 {
                (options.relaxation, options.sweeps) = (RELAXATIONS[seed as usize % 5], Some(seed % 7));
            }
        });
        let mut witness = Witness(&specimen, Cost::FORBIDDEN);
        let outcome = bounder.solve_with(&mut witness).unwrap();
        assert_eq!(outcome, if optimum.is_some() { Outcome::Optimal } else { Outcome::Infeasible });
        assert!(
            specimen.is_at_most(bounder.bound(), optimum)
                && specimen.is_close(bounder.bound(), optimum, 1e-9)
        );
        assert!(specimen.is_close(witness.1, optimum, 1e-9));
        assert!(specimen.is_close(bounder.best().map_or(Cost::FORBIDDEN, |best| best.0), optimum, 1e-9));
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
fn a_search_that_is_cut_short_still_has_a_proved_bound() {
    let mut cut_short = 0;
    for seed in seeds(500) {
        let (specimen, _) = Specimen::new(seed, 3000);
        let model = specimen.model();
        let mut bounder = Bounder::new(&model).unwrap();
        configure(&mut bounder, |options| (options.nodes, options.sweeps) = (Some(seed % 5), Some(seed % 3)));
        cut_short += usize::from(bounder.solve().unwrap() == Outcome::Limit);
        assert!(
            specimen.is_at_most(bounder.bound(), specimen.brute_force(&vec![true; model.values()]).0),
            "seed {seed}"
        );
    }
    assert!(cut_short > 100);
}
