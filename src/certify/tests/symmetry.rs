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

/// A row, and most often its image under an exchange of two labels, perhaps negated, or with one number changed.
fn draw_with_rows(random: &mut Random, labels: usize) -> Model {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[labels; VARIABLES]).unwrap();
    (1..VARIABLES).for_each(|first| builder.add_potts(first - 1, first, 3, 0).unwrap());
    let mut terms = Vec::new();
    for variable in 0..VARIABLES {
        let [one, other] =
            [variable, random.random_range(0..VARIABLES)].map(|at| (at, random.random_range(0..labels)));
        terms.push((one, if random.random() { one } else { other }, random.random_range(-2..4)));
    }
    let (bound, change) = (random.random_range(0..3), random.random_range(0..8));
    builder.add_quadratic_row(&terms, Relation::AtMost, bound).unwrap();
    let (sign, relation) = if random.random() { (1, Relation::AtMost) } else { (-1, Relation::AtLeast) };
    let image = |(variable, label): (usize, usize)| (variable, [1, 0, 2][label]);
    terms.iter_mut().for_each(|term| *term = (image(term.0), image(term.1), sign * term.2));
    terms[0].2 += i64::from(change == 0);
    let relation = if change == 1 { Relation::Equal } else { relation };
    builder.add_quadratic_row(&terms, relation, sign * bound + i64::from(change == 2)).unwrap();
    builder.build().unwrap()
}

#[test]
fn values_are_interchangeable_only_if_the_rows_turn_into_each_other() {
    let mut found = 0;
    for seed in seeds(300) {
        let labels = 2 + seed as usize % 2;
        let (model, mut flags) =
            (draw_with_rows(&mut Random::seed_from_u64(seed), labels), vec![false; labels]);
        model.interchangeable_values(&vec![true; model.values()], 0, &mut flags);
        for other in (1..labels).filter(|&other| flags[other]) {
            let mut image: Vec<usize> = (0..labels).collect();
            image.swap(0, other);
            for own in ndarray::indices(vec![labels; VARIABLES]) {
                let exchanged: Vec<usize> = own.slice().iter().map(|&label| image[label]).collect();
                assert_eq!(
                    model.evaluate(own.slice()).unwrap(),
                    model.evaluate(&exchanged).unwrap(),
                    "seed {seed}"
                );
            }
            found += 1;
        }
    }
    assert!(found > 150, "{found}");
}

/// The row names only one side, and a count of the other is that of all less it.
#[test]
fn the_sides_of_a_bisection_are_interchangeable_if_they_are_equal() {
    let is_symmetric = |count| {
        let (mut builder, mut flags) = (ModelBuilder::new(), [false; 2]);
        builder.add_variables(&[2; 6]).unwrap();
        builder.add_potts(0, 1, 0, 1).unwrap();
        builder
            .add_row(&Vec::from_iter((0..6).map(|variable| (variable, 1, 1))), Relation::Equal, count)
            .unwrap();
        builder.build().unwrap().interchangeable_values(&[true; 12], 0, &mut flags);
        flags[1]
    };
    assert_eq!([2, 3, 4].map(is_symmetric), [false, true, false]);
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
