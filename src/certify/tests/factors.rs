//! The linear certificate on larger functions, against brute force in exact arithmetic.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::cuts::{random_cuts, sweeps_to_the_optimum};
use super::duals::{is_proved_and_true, ledger_of, noise};
use super::exact::seeds;
use super::sample::{Costs, EVERY_KIND, Sample};
use crate::certify::{Dual, LinearDual};
use crate::node::Messages;
use crate::{Bounder, Options, Relaxation};

/// One function, and no table.
fn lone_function(seed: u64, costs: Costs) -> Sample {
    let mut sample = Sample::new(seed, costs, &[3, 2, 2, 3], 1).with_functions(seed, costs, 1);
    sample.tables.clear();
    sample
}

#[test]
fn random_messages_cuts_and_strikes_prove_nothing_false() {
    let proved = seeds(600).filter(|&seed| {
        let (mut random, costs) =
            (Random::seed_from_u64(seed), [Costs::Real, Costs::Hard][seed as usize % 2]);
        let mut sample = Sample::new(seed, costs, &[2, 3, 2, 2], 1).with_functions(seed, costs, 2);
        sample.tables.retain(|_, _| random.random_bool(0.2));
        let (mut ledger, mut starts) = (ledger_of(&sample), Vec::new());
        let values = noise(Messages::lay_out(ledger.model(), &mut starts).unwrap(), 0.1, seed, &mut random);
        let struck: Vec<bool> = ledger.node().labels.iter().map(|_| random.random_bool(0.3)).collect();
        let (cuts, messages) =
            (random_cuts(6, (4, 9), seed, &mut random), Messages { starts: &starts, values: &values });
        let dual = LinearDual {
            multipliers: &[],
            cuts: (seed % 3 > 0).then_some((&cuts, &[])),
            messages,
            struck: &struck,
        };
        is_proved_and_true(&sample, &mut ledger, Dual::Linear(dual))
    });
    assert!(proved.count() > 300);
}

/// The LP is tight there, so only its directed rounding keeps it below the optimum.
#[test]
fn on_one_function_both_solvers_reach_the_optimum_and_never_pass_it() {
    let mut reached = [0; 2];
    for (costs, seed) in EVERY_KIND.into_iter().flat_map(|costs| seeds(60).map(move |seed| (costs, seed))) {
        let sample = lone_function(seed, costs);
        for (count, run) in reached.iter_mut().zip([(Relaxation::Lp, 3), (Relaxation::Cycles, 400)]) {
            let is_optimal = sweeps_to_the_optimum(&sample, run, (costs, seed));
            *count += usize::from(costs == Costs::Whole && is_optimal);
        }
    }
    assert!(reached[0] == seeds(60).count() && 10 * reached[1] > 9 * reached[0], "{reached:?}");
}

/// Three functions each want two of three variables apart, and no pair has a table.
#[test]
fn cycles_pass_through_the_pairs_inside_small_factors() {
    let mut builder = crate::ModelBuilder::new();
    builder.add_variables(&[2; 6]).unwrap();
    for first in 0..3 {
        builder.add_function(&[first, (first + 1) % 3, first + 3], &[10, 11, 1, 0, 1, 0, 10, 11]).unwrap();
    }
    let model = builder.build().unwrap();
    let bounds = [Relaxation::Lp, Relaxation::Cycles].map(|relaxation| {
        let mut bounder = Bounder::new(&model).unwrap();
        bounder.set_options(Options { relaxation, ..Options::default() }).unwrap();
        bounder.sweep(600).map(|_| bounder.bound()).unwrap()
    });
    assert_eq!(bounds, [0.into(), 10.into()]);
}
