//! A row of real numbers is rounded outward: it allows every assignment within its tolerance, however narrowly.

use ndarray::Dimension;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::exact::seeds;
use crate::model::Exact;
use crate::{ModelBuilder, Relation};

fn whole(number: i128) -> BigRational {
    BigRational::from_integer(number.into())
}

/// The shortest decimal that gives a double back, which is what the double counts as.
fn written(number: f64) -> BigRational {
    let text = format!("{number:e}");
    let (mantissa, exponent) = text.split_once('e').unwrap();
    let places = mantissa.split_once('.').map_or(0, |parts| parts.1.len() as i32);
    whole(mantissa.replace('.', "").parse().unwrap())
        * whole(10).pow(exponent.parse::<i32>().unwrap() - places)
}

/// The sum of the weights that are taken is at most the bound.
struct Row {
    weights: Vec<f64>,
    bound: f64,
    tolerance: f64,
}

impl Row {
    /// What each weight takes of the room, and the room, with the tolerance in both.
    fn eased(&self) -> (Vec<BigRational>, BigRational) {
        let tolerance = written(self.tolerance);
        let ease = |number: f64| written(number) - &tolerance * written(number).abs();
        let largest = self.weights.iter().fold(0.0, |most: f64, weight| most.max(weight.abs()));
        let room = &tolerance * written(largest.min(1.0)) - ease(-self.bound);
        (self.weights.iter().copied().map(ease).collect(), room)
    }

    /// Thirds, whose rounding errors decide the row, or any weights and three more that all but use up the room.
    fn draw(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        if seed.is_multiple_of(4) {
            let weights = (0..6).map(|_| f64::from(random.random_range(1..9)) / 3.0).collect();
            return Self {
                weights,
                bound: f64::from(3 * random.random_range(2..5) + 1) / 3.0,
                tolerance: 1e-30,
            };
        }
        let weights: Vec<f64> = (0..4).map(|_| random.random_range(-1.0..3.0)).collect();
        let bound = weights.iter().sum::<f64>() + 0.1;
        let mut row = Self { weights, bound, tolerance: [0.0, 1e-9, 0.01][seed as usize % 3] };
        for _ in 0..3 {
            let (weights, room) = row.eased();
            let left = (room - weights.iter().sum::<BigRational>()).to_f64().unwrap();
            row.weights.push(left / (1.0 - row.tolerance) * (1.0 - 1e-15));
        }
        row
    }
}

#[test]
fn a_row_allows_all_within_its_tolerance_and_nothing_far_past_it() {
    let (hair, mut narrow) = (written(1e-15), 0);
    for seed in seeds(80) {
        let (row, mut builder) = (Row::draw(seed), ModelBuilder::new());
        let (sign, relation) = [(1.0, Relation::AtMost), (-1.0, Relation::AtLeast)][seed as usize / 4 % 2];
        let terms: Vec<_> =
            (0..).zip(&row.weights).map(|(variable, weight)| (variable, 1, sign * weight)).collect();
        builder.add_variables(&vec![2; terms.len()]).unwrap();
        builder.set_row_tolerance(row.tolerance).unwrap();
        builder.add_row_f64(&terms, relation, sign * row.bound).unwrap();
        let (model, (weights, room)) = (builder.build().unwrap(), row.eased());
        for labels in ndarray::indices(vec![2; terms.len()]) {
            let taken = weights.iter().zip(labels.slice()).filter(|pair| *pair.1 == 1);
            let left = &room - taken.map(|pair| pair.0).sum::<BigRational>();
            let is_allowed = model.evaluate(labels.slice()).unwrap().is_finite();
            assert!(if is_allowed { left > -&hair } else { left.is_negative() }, "seed {seed}");
            narrow += usize::from(!left.is_negative() && left < hair);
        }
    }
    assert!(narrow > 100, "{narrow}");
}

#[test]
fn long_sums_and_products_round_to_the_side_that_they_name() {
    let value = |number: Exact| whole(number.units()) * whole(10).pow(number.exponent() as i32);
    let mut rounded = 0;
    for seed in seeds(200) {
        let random = &mut Random::seed_from_u64(seed);
        let [one, other] = [(); 2].map(|()| {
            Exact::written(
                random.random::<i128>() >> random.random_range(2..80),
                random.random_range(-30..30),
            )
            .unwrap()
        });
        for (down, exact, up) in [
            (one.plus_down(other), value(one) + value(other), one.plus_up(other)),
            (one.times_down(other), value(one) * value(other), one.times_up(other)),
        ] {
            let (down, up) = (value(down.unwrap()), value(up.unwrap()));
            assert!(down <= exact && exact <= up, "seed {seed}");
            rounded += usize::from(down < up);
        }
    }
    assert!(rounded > 200, "{rounded}");
}
