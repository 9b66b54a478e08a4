//! A search drops a value for an interchangeable one, so exchanging the two must change no domain and no total.

use ndarray::{Dimension, array};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::exact::seeds;
use crate::presolve::Recoding;
use crate::{Cost, Model, ModelBuilder, Relation};

const VARIABLES: usize = 4;
const LABELS: usize = 3;

/// A Potts model and its domains. Most get one thing that may tell two labels apart.
fn draw(random: &mut Random) -> (Model, Vec<bool>) {
    let (mut builder, mut domains) = (ModelBuilder::new(), vec![true; VARIABLES * LABELS]);
    builder.add_variables(&[LABELS; VARIABLES]).unwrap();
    for first in 1..VARIABLES {
        builder.add_potts(first - 1, first, random.random_range(-9..9), 0).unwrap();
    }
    let (variable, label) = (random.random_range(0..VARIABLES), random.random_range(0..LABELS));
    match random.random_range(0..7) {
        0 => builder.add_unary(variable, &[0, 1, 2].map(|other| i32::from(other == label))).unwrap(),
        1 => builder.add_pairwise(0, 3, array![[0, 1, 2], [3, 4, 5], [6, 7, 9]].view()).unwrap(),
        2 => builder.add_row(&[0, 1, 2].map(|member| (member, label, 1)), Relation::AtMost, 1).unwrap(),
        3 => builder.add_tuples(&[0, 1, 2], 0, &[label; 3], &[5]).unwrap(),
        4 => domains[variable * LABELS + label] = false,
        5 => builder.add_all_different(&[0, 2, 3]).unwrap(),
        _ => {}
    }
    let model = builder.build().unwrap();
    let recoded = Recoding::of(&model).filter(|_| model.rows.is_empty() && random.random());
    (recoded.map_or(model, |recoded| recoded.1), domains)
}

#[test]
fn exchanging_interchangeable_values_keeps_every_total_within_the_domains() {
    let mut found = 0;
    for seed in seeds(150) {
        let (model, domains) = draw(&mut Random::seed_from_u64(seed));
        let total = |labels: &[usize]| {
            let is_allowed = (0..).zip(labels).all(|(variable, label)| domains[variable * LABELS + label]);
            if is_allowed { model.evaluate(labels).unwrap() } else { Cost::FORBIDDEN }
        };
        for label in 0..LABELS {
            let mut flags = [false; LABELS];
            model.interchangeable_values(&domains, label, &mut flags);
            for other in (0..LABELS).filter(|&other| flags[other] && other != label) {
                let mut image: Vec<usize> = (0..LABELS).collect();
                image.swap(label, other);
                for labels in ndarray::indices(vec![LABELS; VARIABLES]) {
                    let exchanged: Vec<usize> = labels.slice().iter().map(|&own| image[own]).collect();
                    assert_eq!(total(labels.slice()), total(&exchanged), "seed {seed}");
                }
                found += 1;
            }
        }
    }
    assert!(found > 100, "{found}");
}
