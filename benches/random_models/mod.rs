//! The random models that several benchmarks share.

use lowbound::ndarray::Array2;
use lowbound::{Model, ModelBuilder, Result};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

const MOST_PAIR_COST: i64 = 5000;

/// A share of the pairs has a table, and the variables may have to `differ`.
pub fn tables(
    random: &mut Xoshiro256PlusPlus,
    (variables, values): (usize, usize),
    density: f64,
    differ: bool,
) -> Result<Model> {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&vec![values; variables])?;
    for (first, second) in (0..variables).flat_map(|second| (0..second).map(move |first| (first, second))) {
        if random.random_bool(density) {
            let costs =
                Array2::from_shape_simple_fn((values, values), || random.random_range(0..=MOST_PAIR_COST));
            builder.add_pairwise(first, second, costs.view())?;
        }
    }
    if differ {
        builder.add_all_different(&Vec::from_iter(0..variables))?;
    }
    builder.build()
}
