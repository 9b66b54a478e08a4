//! The linear certificate on rows, against brute force in exact arithmetic.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::cuts::{random_cuts, sweeps_to_the_optimum};
use super::duals::{is_proved_and_true, ledger_of, noise};
use super::exact::seeds;
use super::sample::{Costs, EVERY_KIND, Sample};
use crate::Relaxation;
use crate::certify::{Dual, LinearDual};
use crate::node::Messages;

#[test]
fn random_multipliers_prove_nothing_false() {
    let proved = seeds(600).filter(|&seed| {
        let (mut random, costs) =
            (Random::seed_from_u64(seed), [Costs::Real, Costs::Hard][seed as usize % 2]);
        let mut sample = Sample::new(seed, costs, &[2, 3, 2, 3], 1).with_short_rows(seed, 3, 4);
        sample.tables.retain(|_, _| random.random_bool(0.2));
        let (mut ledger, mut starts) = (ledger_of(&sample), Vec::new());
        let values = noise(Messages::lay_out(ledger.model(), &mut starts).unwrap(), 0.01, 0, &mut random);
        let mut multipliers = noise(ledger.node().rows.len() + seed as usize % 2, 1.0, seed, &mut random);
        for (multiplier, row) in multipliers.iter_mut().zip(ledger.node().rows.iter()) {
            *multiplier /= (row.reach.high - row.reach.low) as f64;
        }
        let cuts = random_cuts(2, (4, 10), seed, &mut random);
        let dual = LinearDual {
            multipliers: &multipliers,
            cuts: (seed % 3 == 0).then_some((&cuts, &[])),
            messages: Messages { starts: &starts, values: &values },
            struck: &[],
        };
        is_proved_and_true(&sample, &mut ledger, Dual::Linear(dual))
    });
    assert!(proved.count() > 300);
}

/// With one short row the LP is often tight, so only its directed rounding keeps it below the optimum.
#[test]
fn both_solvers_reach_the_optimum_under_a_row_and_never_pass_it() {
    let mut reached = [0; 2];
    for (costs, seed) in EVERY_KIND.into_iter().flat_map(|costs| seeds(60).map(move |seed| (costs, seed))) {
        let mut sample = Sample::new(seed, costs, &[3, 2, 2, 3], 1).with_short_rows(seed, 1, 4);
        sample.tables.retain(|pair, _| seed % 2 == 0 && pair.0 == 0);
        for (count, run) in reached.iter_mut().zip([(Relaxation::Lp, 3), (Relaxation::Cycles, 300)]) {
            *count +=
                usize::from(sweeps_to_the_optimum(&sample, run, (costs, seed)) && costs == Costs::Whole);
        }
    }
    assert!(2 * reached[0] > seeds(60).count() && 10 * reached[1] > 9 * reached[0], "{reached:?}");
}
