//! Integers under rows, with linear and convex costs.

use lowbound::{Bounder, Cost, Model, ModelBuilder, Outcome, Relation, Relaxation};
use ndarray::{Array1, Array2, Dimension};
use rand::{RngExt, SeedableRng};

use crate::{Random, run, seeds};

/// `|A x - b|²` on labels below `size`, under `weights·x <= room`.
struct LeastSquares {
    matrix: Array2<i64>,
    side: Array1<i64>,
    size: usize,
    weights: Array1<i64>,
    room: i64,
}

impl LeastSquares {
    /// Some assignment misses each equation by at most `noise`, and the row by at most twice that.
    fn draw(seed: u64, (variables, size): (usize, usize), noise: i64) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let matrix = Array2::from_shape_simple_fn((variables + 1, variables), || random.random_range(-9..10));
        let planted = Array1::from_shape_simple_fn(variables, || random.random_range(0..size as i64));
        let side = matrix.dot(&planted).mapv(|sum| sum + random.random_range(-noise..=noise));
        let weights = Array1::from_shape_simple_fn(variables, || random.random_range(1..10));
        Self { room: (weights.dot(&planted) - 2 * noise).max(0), matrix, side, size, weights }
    }

    fn model(&self) -> Model {
        let (square, linear) = (self.matrix.t().dot(&self.matrix), self.matrix.t().dot(&self.side));
        let (mut builder, labels, mut terms) = (ModelBuilder::new(), 0..self.size as i64, Vec::new());
        builder.add_constant(self.side.dot(&self.side)).unwrap();
        for own in 0..linear.len() {
            let costs = labels.clone().map(|label| (square[(own, own)] * label - 2 * linear[own]) * label);
            builder.add_variables(&[self.size]).unwrap();
            builder.add_unary(own, &Vec::from_iter(costs)).unwrap();
            for other in 0..own {
                let entry = |(row, column)| 2 * square[(other, own)] * (row * column) as i64;
                builder
                    .add_pairwise(other, own, Array2::from_shape_fn([self.size; 2], entry).view())
                    .unwrap();
            }
            terms.extend(labels.clone().map(|label| (own, label as usize, self.weights[own] * label)));
        }
        builder.add_row(&terms, Relation::AtMost, self.room).unwrap();
        builder.build().unwrap()
    }

    fn optimum_by_value(&self) -> Vec<i64> {
        let mut optima = vec![i64::MAX; self.weights.len() * self.size];
        for labels in ndarray::indices(vec![self.size; self.weights.len()]) {
            let point = Array1::from_iter(labels.slice().iter().map(|&label| label as i64));
            let misses = self.matrix.dot(&point) - &self.side;
            let total = if self.weights.dot(&point) <= self.room { misses.dot(&misses) } else { i64::MAX };
            for (optima, &label) in optima.chunks_mut(self.size).zip(labels.slice()) {
                optima[label] = optima[label].min(total);
            }
        }
        optima
    }
}

#[test]
fn bounds_on_a_convex_cost_hold_for_every_value() {
    for seed in seeds(30) {
        let problem = LeastSquares::draw(seed, (3, 24), 12);
        let (model, optima) = (problem.model(), problem.optimum_by_value());
        let (mut bounder, mut bounds) = (Bounder::new(&model).unwrap(), vec![Cost::FORBIDDEN; optima.len()]);
        let optimum = *optima.iter().min().unwrap();
        bounder.set_cutoff(optimum + [1, 100, 10_000][seed as usize % 3]).unwrap();
        assert_eq!(bounder.run().unwrap(), Outcome::Branch);
        bounder.value_bounds(&mut bounds).unwrap();
        assert!(bounds.iter().zip(optima).all(|(&bound, exact)| bound <= exact.into()), "seed {seed}");
        assert_eq!(bounder.solve().unwrap(), Outcome::Optimal);
        assert_eq!(bounder.bound(), optimum.into(), "seed {seed}");
    }
}

#[test]
fn a_sum_of_squares_is_pruned_at_0_where_the_lp_is_far_below() {
    for seed in seeds(5) {
        let model = LeastSquares::draw(seed, (14, 40), 0).model();
        assert!(run(&model, Relaxation::Lp).bound() < (-1000).into());
        let mut bounder = Bounder::new(&model).unwrap();
        bounder.set_cutoff(0).unwrap();
        assert_eq!(bounder.run().unwrap(), Outcome::Pruned, "seed {seed}");
        assert_eq!(bounder.bound(), 0.into());
    }
}

/// With one row, the LP takes the items in the order of their profit for each unit of weight.
#[test]
fn the_lp_of_a_knapsack_is_dantzigs_bound() {
    for seed in seeds(40) {
        let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
        let item = |_| [1..100, 1..100, 1..6].map(|range| random.random_range::<i64, _>(range));
        let (mut items, mut terms) = (Vec::from_iter((0..200).map(item)), Vec::new());
        for (own, &[profit, weight, copies]) in items.iter().enumerate() {
            builder.add_variables(&[copies as usize + 1]).unwrap();
            builder.add_unary(own, &Vec::from_iter((0..=copies).map(|count| -count * profit))).unwrap();
            terms.extend((1..=copies).map(|count| (own, count as usize, count * weight)));
        }
        let (mut room, mut bound) = (5000, 0);
        builder.add_row(&terms, Relation::AtMost, room).unwrap();
        items.sort_by(|one, other| (other[0] * one[1]).cmp(&(one[0] * other[1])));
        for [profit, weight, copies] in items {
            let taken = room.min(copies * weight);
            (room, bound) = (room - taken, bound - taken * profit / weight);
        }
        let proved = run(&builder.build().unwrap(), Relaxation::Lp).bound();
        // A value's own bound can add what the one split item costs.
        assert!(proved >= bound.into() && proved < (bound + 100).into(), "seed {seed}");
    }
}
