//! Assignment problems that are too large for `dnn`, each built around a known optimum.

use lowbound::{Bounder, Cause, Cost, Format, Model, ModelBuilder, Outcome};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use crate::{Random, seeds};

const SIZE: usize = 56;

fn shuffled(random: &mut Random) -> Vec<usize> {
    let mut places = Vec::from_iter(0..SIZE);
    places.shuffle(random);
    places
}

/// Each variable is best at its own place once the places that are taken have prices.
fn linear(seed: u64, variables: usize) -> (Model, i64) {
    let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
    let (places, mut prices) = (shuffled(&mut random), [0; SIZE]);
    places[..variables].iter().for_each(|&place| prices[place] = random.random_range(0..1000i64));
    builder.add_variables(&vec![SIZE; variables]).unwrap();
    for (variable, &own) in places[..variables].iter().enumerate() {
        let cost = |place| if place == own { 0 } else { random.random_range(0..300) } - prices[place];
        builder.add_unary(variable, &Vec::from_iter((0..SIZE).map(cost))).unwrap();
    }
    builder.add_all_different(&Vec::from_iter(0..variables)).unwrap();
    (builder.build().unwrap(), -prices.iter().sum::<i64>())
}

/// The greater a flow, the shorter its distance in one assignment. So the bound of Gilmore and Lawler is the optimum.
fn quadratic(seed: u64, is_symmetric: bool) -> (Model, i64) {
    let mut random = Random::seed_from_u64(seed);
    let (places, noise) =
        (shuffled(&mut random), Vec::from_iter((0..SIZE * SIZE).map(|_| random.random_range(1..99))));
    let distance = |a: usize, b: usize| match a == b {
        true => 0i64,
        false => noise[if is_symmetric { a.min(b) * SIZE + a.max(b) } else { a * SIZE + b }],
    };
    let pairs = || (0..SIZE * SIZE).map(|at| (at / SIZE, at % SIZE));
    let planted = || pairs().map(|(i, j)| distance(places[i], places[j]));
    let entries = planted().map(|own| 100 - own).chain(pairs().map(|(a, b)| distance(a, b)));
    let text = entries.fold(SIZE.to_string(), |text, entry| text + &format!(" {entry}"));
    (
        Model::read_bytes(text.as_bytes(), Format::Qap, None).unwrap(),
        planted().map(|own| own * (100 - own)).sum(),
    )
}

#[test]
fn every_call_proves_the_optimum_with_no_semidefinite_relaxation() {
    for seed in seeds(2) {
        for (model, optimum) in
            [linear(seed, SIZE), linear(seed, 48), quadratic(seed, true), quadratic(seed, false)]
        {
            let [mut root, mut search] = [(); 2].map(|()| Bounder::new(&model).unwrap());
            root.run().unwrap();
            assert_eq!(search.solve().unwrap(), Outcome::Optimal);
            for bounder in [root, search] {
                assert_eq!(bounder.bound(), Cost::from(optimum));
                let mut engines = bounder.statistics().engines();
                assert!(
                    engines.all(|(cause, own)| own.calls == 0 || !matches!(cause, Cause::Sdp | Cause::Dnn))
                );
            }
        }
    }
}

#[test]
fn a_node_is_pruned_without_the_lp() {
    for (model, optimum) in [linear(0, SIZE), quadratic(0, true), quadratic(0, false)] {
        let mut bounder = Bounder::new(&model).unwrap();
        bounder.set_cutoff(optimum).unwrap();
        bounder.remove(0, 0).unwrap();
        assert_eq!(bounder.run().unwrap(), Outcome::Pruned);
        assert_eq!(bounder.statistics().lp_passes, 0);
    }
}
