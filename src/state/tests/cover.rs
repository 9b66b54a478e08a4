//! A search that is careless with its cases gets a weaker bound, and never a false one.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::certify::tests::exact::seeds;
use crate::certify::tests::sample::{Costs, Sample, exactly, holds};
use crate::state::{Cover, Ledger};
use crate::{Bounder, Cost, Options};

/// Searches in a random order. At each step it makes a mistake with this `chance`. Returns the root's bound.
fn search(sample: &Sample, chance: f64, random: &mut Random) -> Cost {
    let (model, totals) = (sample.model(), sample.totals());
    let (mut root, mut bounder) = (Ledger::new(&model).unwrap(), Bounder::new(&model).unwrap());
    bounder.set_options(Options { sweeps: Some(0), ..Options::default() }).unwrap();
    let (mut cover, case) = Cover::new(&root).unwrap();
    let mut open = vec![case];
    while !open.is_empty() {
        let mut case = cover.resume(open.swap_remove(random.random_range(0..open.len()))).unwrap();
        bounder.set_domains(case.domains()).unwrap();
        if random.random_bool(chance) {
            // A bound for fewer assignments, or for other costs.
            bounder.fix(random.random_range(0..model.variables()), 0).unwrap();
        } else if random.random_bool(chance / 4.0) {
            bounder.set_constant(1000).unwrap();
        }
        bounder.set_cutoff(if random.random_bool(chance) { (-1.0).into() } else { Cost::FORBIDDEN }).unwrap();
        bounder.run().unwrap();
        cover.raise(&mut case, &bounder.ledger);
        let allowed =
            |variable| (0..).zip(&case.domains()[model.shape.values(variable)]).filter(|value| *value.1);
        let choice =
            (0..model.variables()).find_map(|variable| Some((variable, allowed(variable).nth(1)?.0)));
        match choice.filter(|_| !random.random_bool(chance)) {
            Some((variable, label)) => {
                let labels =
                    [label..label + 1, label..model.shape.size(variable)][random.random_range(0..2)].clone();
                let rest = cover.split(&mut case, &bounder.ledger, (variable, labels)).unwrap();
                open.extend(
                    rest.into_iter().chain([cover.park(case)]).filter(|_| !random.random_bool(chance)),
                );
            }
            None => cover.finish(case),
        }
        assert!(root.record(cover.proved()));
        assert!(totals.iter().all(|(_, total)| holds(root.bound(), total)));
    }
    root.bound()
}

#[test]
fn a_complete_search_proves_the_optimum_and_a_careless_one_no_more() {
    for seed in seeds(150) {
        let (sample, mut random) =
            (Sample::new(seed, Costs::Whole, &[3, 2, 3, 2], 1), Random::seed_from_u64(seed));
        let optimum = sample.totals().into_iter().filter_map(|total| total.1).min();
        assert_eq!(exactly(search(&sample, 0.0, &mut random)), optimum);
        search(&sample, [0.03, 0.2][seed as usize % 2], &mut random);
    }
}
