//! A depth-first host keeps the worth of the semidefinite bound below a root that has converged.

use lowbound::{Bounder, Cost, Outcome};

use crate::dense::random_model;

/// The LP alone takes far more.
const MOST_NODES: u64 = 1000;

fn explore(bounder: &mut Bounder, incumbent: &mut Cost) {
    assert!(bounder.statistics().runs < MOST_NODES);
    bounder.set_cutoff(*incumbent).unwrap();
    if bounder.run().unwrap() == Outcome::Pruned {
        return;
    }
    *incumbent = bounder.round().unwrap().filter(|cost| cost < incumbent).unwrap_or(*incumbent);
    let Some((variable, value)) = bounder.branch().filter(|_| bounder.bound() < *incumbent) else { return };
    for narrow in [Bounder::fix, Bounder::remove] {
        bounder.push().unwrap();
        narrow(bounder, variable, value).unwrap();
        explore(bounder, incumbent);
        bounder.pop().unwrap();
    }
}

#[test]
fn a_strong_inherited_bound_does_not_turn_the_search_over_to_the_lp() {
    for (seed, (variables, size, density)) in (0..6).zip([(28, 3, 1.0), (70, 2, 0.3)].into_iter().cycle()) {
        let model = random_model(seed, variables, &[size], density);
        let (mut solver, mut incumbent) = (Bounder::new(&model).unwrap(), Cost::FORBIDDEN);
        explore(&mut Bounder::new(&model).unwrap(), &mut incumbent);
        solver.solve().unwrap();
        assert_eq!(incumbent, solver.bound());
    }
}
