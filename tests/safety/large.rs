//! Models of several shapes that are small to store and large to work on. `benches/stopping.rs` uses them too.

use lowbound::ndarray::Array2;
use lowbound::{Model, ModelBuilder, Relation};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

fn model(variables: usize, size: usize, fill: impl FnOnce(&mut ModelBuilder, &mut Random)) -> Model {
    let (mut builder, mut random) = (ModelBuilder::new(), Random::seed_from_u64(0));
    builder.add_variables(&vec![size; variables]).unwrap();
    for variable in 0..variables {
        let costs: Vec<i64> = (0..size).map(|_| random.random_range(0..100)).collect();
        builder.add_unary(variable, &costs).unwrap();
    }
    fill(&mut builder, &mut random);
    builder.build().unwrap()
}

/// Three shared tables for each variable of 12 values, each to a random earlier one in its `part`.
pub fn shared_tables(variables: usize, part: usize) -> Model {
    model(variables, 12, |builder, random| {
        let mut table = || Array2::from_shape_simple_fn((12, 12), || random.random_range(0..100));
        let tables = [(); 50].map(|()| builder.share_table(table().view()).unwrap());
        for second in (0..variables).filter(|second| second % part > 2) {
            let (start, stride) = (second - second % part, second % part / 3);
            for first in [0, 1, 2].map(|third| start + third * stride + random.random_range(0..stride)) {
                builder.add_shared(first, second, tables[random.random_range(0..tables.len())]).unwrap();
            }
        }
    })
}

/// Spins on a square grid, with couplings of either sign.
pub fn grid(side: usize) -> Model {
    model(side * side, 2, |builder, random| {
        for second in side..side * side {
            for first in [second - 1, second - side] {
                builder.add_potts(first, second, random.random_range(-500..500), 0).unwrap();
            }
        }
    })
}

/// Rows that each need one of six variables, and a few on two variables, which make the bounder recode them all.
pub fn clauses(count: usize) -> Model {
    model(count / 5, 2, |builder, random| {
        for index in 0..count {
            let length = if index % 1000 == 0 { 2 } else { 6 };
            let terms: Vec<_> = (0..length).map(|_| (random.random_range(0..count / 5), 1, 1)).collect();
            builder.add_row(&terms, Relation::AtLeast, 1).unwrap();
        }
    })
}

pub fn all_different(size: usize) -> Model {
    model(size, size, |builder, _| builder.add_all_different(&Vec::from_iter(0..size)).unwrap())
}

/// One table of distinct costs on all the variables.
pub fn function(arity: usize) -> Model {
    model(arity, 2, |builder, random| {
        let costs: Vec<i64> = (0..1 << arity).map(|_| random.random_range(0..1_000_000)).collect();
        builder.add_function(&Vec::from_iter(0..arity), &costs).unwrap();
    })
}
