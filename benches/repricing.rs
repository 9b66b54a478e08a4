//! Many solves with slightly changed unary costs, as in Lagrangian pricing: on one bounder, and on a new one each time.
//! `cargo bench --bench repricing [-- SOLVES]`.

mod random_models;

use std::time::{Duration, Instant};

use lowbound::{Bounder, Outcome, Result};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const SOLVES: usize = 200;
const MOST_UNARY_COST: i64 = 1000;
/// From one solve to the next, every unary cost moves by up to this much.
const MOST_CHANGE: i64 = 50;

/// A name, the variables, their values, the share of pairs with a table, and whether all values must differ.
const MODELS: [(&str, usize, usize, f64, bool); 7] = [
    ("dense 30 x 3", 30, 3, 1.0, false),
    ("dense 40 x 3", 40, 3, 1.0, false),
    ("dense 20 x 5", 20, 5, 1.0, false),
    ("dense 80 x 2", 80, 2, 1.0, false),
    ("sparse 50 x 4", 50, 4, 0.12, false),
    ("sparse 300 x 2", 300, 2, 0.012, false),
    ("permutation of 10", 10, 10, 1.0, true),
];

fn reprice(bounder: &mut Bounder, prices: &[Vec<i64>]) -> Result<()> {
    prices.iter().enumerate().try_for_each(|(variable, costs)| bounder.set_unary(variable, costs))?;
    assert_eq!(bounder.solve()?, Outcome::Optimal);
    Ok(())
}

fn main() -> Result<()> {
    let solves = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(SOLVES);
    println!("| Model | Cold | Warm | Speed-up |\n| --- | ---: | ---: | ---: |");
    for (name, variables, values, density, differ) in MODELS {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(0);
        let model = random_models::tables(random, (variables, values), density, differ)?;
        let mut prices = vec![vec![0; values]; variables];
        prices.iter_mut().flatten().for_each(|price| *price = random.random_range(0..=MOST_UNARY_COST));
        let (mut kept, mut cold, mut warm) = (Bounder::new(&model)?, Duration::ZERO, Duration::ZERO);
        for _ in 0..solves {
            prices
                .iter_mut()
                .flatten()
                .for_each(|price| *price += random.random_range(-MOST_CHANGE..=MOST_CHANGE));
            let start = Instant::now();
            let mut new = Bounder::new(&model)?;
            reprice(&mut new, &prices)?;
            let middle = Instant::now();
            reprice(&mut kept, &prices)?;
            (cold, warm) = (cold + (middle - start), warm + middle.elapsed());
            assert_eq!(kept.bound(), new.bound());
        }
        let [cold, warm] = [cold, warm].map(|time| time.as_secs_f64());
        println!("| {name} | {cold:.2} s | {warm:.2} s | {:.1} |", cold / warm);
    }
    Ok(())
}
