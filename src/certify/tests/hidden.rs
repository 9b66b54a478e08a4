//! Hidden variables keep the assignments of a model with larger functions one to one, with the same totals.

use std::collections::HashMap;

use ndarray::Dimension;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::exact::seeds;
use crate::ModelBuilder;
use crate::presolve::Recoding;

const SIZES: [usize; 4] = [2, 3, 2, 2];

struct Function {
    variables: Vec<usize>,
    default: f64,
    listed: HashMap<Vec<usize>, f64>,
}

impl Function {
    fn add_to(builder: &mut ModelBuilder, random: &mut Random) -> Self {
        let cost = |random: &mut Random| match random.random_range(-5..=5) {
            0 => f64::INFINITY,
            whole => f64::from(whole),
        };
        let mut variables: Vec<usize> = (0..SIZES.len()).collect();
        variables.shuffle(random);
        variables.truncate(random.random_range(3..=4));
        let (default, mut tuples, mut costs) = (cost(random), Vec::<Vec<usize>>::new(), Vec::new());
        for _ in 0..random.random_range(0..5) {
            tuples.push(variables.iter().map(|&variable| random.random_range(0..SIZES[variable])).collect());
            costs.push(cost(random));
        }
        builder.add_tuples(&variables, default, &tuples.concat(), &costs).unwrap();
        Self { variables, default, listed: tuples.into_iter().zip(costs).collect() }
    }

    fn cost(&self, labels: &[usize]) -> f64 {
        let tuple: Vec<usize> = self.variables.iter().map(|&variable| labels[variable]).collect();
        self.listed.get(&tuple).copied().unwrap_or(self.default)
    }
}

#[test]
fn each_feasible_assignment_has_one_hidden_value_for_each_function() {
    let mut feasible = 0;
    for seed in seeds(150) {
        let (random, mut builder) = (&mut Random::seed_from_u64(seed), ModelBuilder::new());
        builder.add_variables(&SIZES).unwrap();
        let functions = [(); 2].map(|()| Function::add_to(&mut builder, random));
        let Some((mut recoding, recoded)) = Recoding::of(&builder.build().unwrap()) else {
            continue;
        };
        let mut found = HashMap::new();
        for labels in ndarray::indices(recoded.domain_sizes().collect::<Vec<_>>()) {
            let total = recoded.total(labels.slice());
            if total.is_finite() {
                recoding.decode(labels.slice());
                assert_eq!(found.insert(recoding.decoded().to_vec(), total.to_f64()), None, "seed {seed}");
            }
        }
        for labels in ndarray::indices(SIZES.to_vec()) {
            let total: f64 = functions.iter().map(|function| function.cost(labels.slice())).sum();
            assert_eq!(found.get(labels.slice()), total.is_finite().then_some(&total), "seed {seed}");
        }
        feasible += found.len();
    }
    assert!(feasible > 1500, "{feasible}");
}
