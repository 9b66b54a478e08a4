//! The convex certificate, against brute force in exact arithmetic.

use ndarray::Array2;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::duals::{is_proved_and_true, ledger_of, noise};
use super::exact::seeds;
use super::sample::{Costs, Sample};
use crate::certify::{ConvexDual, Dual};

const SIZES: [usize; 3] = [3, 5, 4];

/// Costs that round `|Gd|²`, where `d` is how far the labels are from some assignment, with that `G` and those offsets.
fn least_squares(seed: u64, scale: f64) -> (Sample, Vec<f64>, Vec<f64>) {
    let (mut random, mut sample) = (Random::seed_from_u64(seed), Sample::new(seed, Costs::Real, &SIZES, 1));
    let factor = Array2::from_shape_fn((3, 3), |(row, column)| match column.checked_sub(row) {
        None => 0.0,
        Some(0) => scale * random.random_range(0.5..1.0),
        Some(_) => scale * random.random_range(-1.0..1.0),
    });
    let (square, centres) = (factor.t().dot(&factor), SIZES.map(|size| random.random_range(0..size)));
    let offset = |variable: usize, label: usize| label as f64 - centres[variable] as f64;
    sample.constant = 0.into();
    for (own, size) in SIZES.into_iter().enumerate() {
        sample.unary[own] =
            (0..size).map(|label| (square[(own, own)] * offset(own, label).powi(2)).into()).collect();
        for other in 0..own {
            let entry = |(row, column)| {
                (2.0 * square[(other, own)] * offset(other, row) * offset(own, column)).into()
            };
            sample.tables.insert((other, own), Array2::from_shape_fn((SIZES[other], size), entry));
        }
    }
    let offsets = (0..3).flat_map(|variable| (0..SIZES[variable]).map(move |label| offset(variable, label)));
    (sample, factor.into_iter().collect(), offsets.collect())
}

/// The bounds on the last variable's values can be tight too, so only the margins keep all of them true.
#[test]
fn the_squares_of_a_sum_of_squares_prove_its_optimum_and_no_more() {
    for (seed, scale) in seeds(100).flat_map(|seed| [1e-120, 1.0, 1e120].map(|scale| (seed, scale))) {
        let (sample, factor, offsets) = least_squares(seed, scale);
        let (mut ledger, dual) =
            (ledger_of(&sample), ConvexDual { offsets: &offsets, factor: &factor, multipliers: &[] });
        assert!(is_proved_and_true(&sample, &mut ledger, Dual::Convex(dual)));
        assert!(ledger.bound().to_f64() > -1e-10 * scale * scale, "seed {seed}");
        let least = |value: usize| 0.99 * (factor[8] * offsets[value]).powi(2) - 1e-10 * scale * scale;
        assert!((8..12).all(|value| ledger.value_bound(value).to_f64() > least(value)), "seed {seed}");
    }
}

/// With no squares, tables that depend on one variable are bounded tightly. Two that cancel round its own costs.
#[test]
fn large_tables_that_cancel_do_not_round_the_bound_up() {
    for seed in seeds(100) {
        let (mut random, (mut sample, _, offsets)) = (Random::seed_from_u64(seed), least_squares(seed, 0.0));
        for label in 0..SIZES[0] {
            let large: f64 = random.random_range(1e14..1e15);
            sample.unary[0][label] = random.random::<f64>().into();
            sample.tables.get_mut(&(0, 1)).unwrap().row_mut(label).fill(large.into());
            sample.tables.get_mut(&(0, 2)).unwrap().row_mut(label).fill((-large).into());
        }
        let dual = ConvexDual { offsets: &offsets, factor: &[0.0; 9], multipliers: &[] };
        assert!(is_proved_and_true(&sample, &mut ledger_of(&sample), Dual::Convex(dual)));
    }
}

#[test]
fn squares_that_could_overflow_prove_nothing() {
    let ((sample, _, offsets), factor) = (least_squares(0, 1.0), least_squares(0, 1e146).1);
    let dual = ConvexDual { offsets: &offsets, factor: &factor, multipliers: &[] };
    assert!(!is_proved_and_true(&sample, &mut ledger_of(&sample), Dual::Convex(dual)));
}

#[test]
fn squares_that_do_not_fit_the_costs_prove_nothing_false() {
    let proved = seeds(1000).filter(|&seed| {
        let (random, (mut sample, mut factor, mut offsets)) =
            (&mut Random::seed_from_u64(!seed), least_squares(seed, 1.0));
        match seed / 4 % 4 {
            0 => sample = sample.with_short_rows(seed, 1, 3),
            1 => sample.tables.retain(|pair, _| *pair != (0, 2)),
            2 => sample
                .tables
                .values_mut()
                .for_each(|table| table[(2, 1)] = [-3.0, f64::INFINITY][seed as usize / 16 % 2].into()),
            _ => {}
        }
        for numbers in [&mut factor, &mut offsets] {
            let errors = noise(numbers.len(), [0.0, 0.01, 0.3][random.random_range(0..3)], seed, random);
            numbers.iter_mut().zip(errors).for_each(|(number, error)| *number += error);
        }
        let dual =
            ConvexDual { offsets: &offsets, factor: &factor, multipliers: &noise(1, 0.3, seed, random) };
        is_proved_and_true(&sample, &mut ledger_of(&sample), Dual::Convex(dual))
    });
    assert!(proved.count() > 500);
}
