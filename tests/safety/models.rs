//! Models given by a formula. The committed snapshots belong to two of them, so it must never change.

use lowbound::ndarray::Array2;
use lowbound::{Bounder, Cost, Model, ModelBuilder, Options, Relaxation, Result};

pub const RELAXATIONS: [Relaxation; 7] = [
    Relaxation::Auto,
    Relaxation::Orthogonal,
    Relaxation::Bcd,
    Relaxation::Lasserre,
    Relaxation::Lp,
    Relaxation::Dnn,
    Relaxation::Cycles,
];

/// Each variable has `size` values and a table with each of the `reach` before it, within its run of `cluster`.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub variables: usize,
    pub size: usize,
    pub reach: usize,
    pub cluster: usize,
}

/// A number from 0 to 99 that looks random.
fn scrambled(keys: [usize; 4]) -> i64 {
    let state = keys.iter().fold(1u64, |state, &key| (state + key as u64 + 1).pow(2) * 48_271 % 1_000_003);
    (state % 100) as i64
}

impl Band {
    pub const fn complete(variables: usize, size: usize) -> Self {
        Self { variables, size, reach: variables, cluster: variables }
    }

    pub fn unary(self, variable: usize) -> Vec<i64> {
        (0..self.size).map(|value| scrambled([variable, variable, value, 0]) / 4).collect()
    }

    pub fn pairs(self) -> impl Iterator<Item = (usize, usize)> {
        let end = move |first: usize| {
            (first + self.reach + 1).min((first + 1).next_multiple_of(self.cluster)).min(self.variables)
        };
        (0..self.variables).flat_map(move |first| (first + 1..end(first)).map(move |second| (first, second)))
    }

    /// Two values make a Max-Cut table, and so does every fourth pair of any size.
    pub fn is_potts(self, first: usize, second: usize) -> bool {
        self.size == 2 || (first + second).is_multiple_of(4)
    }

    pub fn table(self, first: usize, second: usize) -> Array2<i64> {
        Array2::from_shape_fn((self.size, self.size), |(row, column)| match self.is_potts(first, second) {
            true => i64::from(row == column) * (50 + scrambled([first, second, 0, 0])),
            false => scrambled([first, second, row, column]),
        })
    }

    pub fn try_builder(self) -> Result<ModelBuilder> {
        let mut builder = ModelBuilder::new();
        for variable in 0..self.variables {
            builder.add_variables(&[self.size])?;
            builder.add_unary(variable, &self.unary(variable))?;
        }
        self.pairs().try_for_each(|(first, second)| {
            builder.add_pairwise(first, second, self.table(first, second).view())
        })?;
        Ok(builder)
    }

    pub fn model(self) -> Model {
        self.try_builder().unwrap().build().unwrap()
    }
}

/// For each value, the least total of the assignments that take it.
pub fn optimum_by_value(model: &Model) -> Vec<Cost> {
    let (sizes, mut least): (Vec<usize>, _) =
        (model.domain_sizes().collect(), vec![Cost::FORBIDDEN; model.values()]);
    for mut code in 0..sizes.iter().product() {
        let mut assignment = sizes.clone();
        assignment.iter_mut().for_each(|value| (*value, code) = (code % *value, code / *value));
        let (total, mut start) = (model.evaluate(&assignment).unwrap(), 0);
        for (value, size) in assignment.iter().zip(&sizes) {
            if total < least[start + value] {
                least[start + value] = total;
            }
            start += size;
        }
    }
    least
}

pub fn least(costs: &[Cost]) -> Cost {
    costs.iter().fold(Cost::FORBIDDEN, |least, &cost| if cost < least { cost } else { least })
}

pub fn try_bounder(model: &Model, change: impl FnOnce(&mut Options)) -> Result<Bounder> {
    let (mut bounder, mut options) = (Bounder::new(model)?, Options::default());
    change(&mut options);
    bounder.set_options(options).map(|()| bounder)
}

pub fn bounder(model: &Model, change: impl FnOnce(&mut Options)) -> Bounder {
    try_bounder(model, change).unwrap()
}
