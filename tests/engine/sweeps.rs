//! Incremental sweeps, on models too large for brute force.

use lowbound::ndarray::Array2;
use lowbound::{Bounder, Model, ModelBuilder, Relaxation};
use rand::{RngExt, SeedableRng};

use crate::{Random, configure, seeds};

/// Domains of up to `largest` values, and a table with each of the `reach` variables before.
fn band(seed: u64, variables: usize, largest: usize, reach: usize) -> Model {
    let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
    let sizes: Vec<usize> = (0..variables).map(|_| random.random_range(2..=largest)).collect();
    builder.add_variables(&sizes).unwrap();
    for first in 0..variables {
        for second in first.saturating_sub(reach)..first {
            let table =
                Array2::from_shape_simple_fn((sizes[first], sizes[second]), || random.random::<f64>());
            builder.add_pairwise(first, second, table.view()).unwrap();
        }
    }
    builder.build().unwrap()
}

#[test]
fn the_estimate_never_rises_and_the_bound_never_falls() {
    for seed in seeds(24) {
        let (variables, largest, reach) =
            [(20, 2, 20), (15, 4, 15), (8, 12, 8), (150, 5, 2)][seed as usize % 4];
        let relaxation = [Relaxation::Orthogonal, Relaxation::Bcd, Relaxation::Lasserre][seed as usize % 3];
        let mut bounder = Bounder::new(&band(seed, variables, largest, reach)).unwrap();
        configure(&mut bounder, |options| {
            (options.relaxation, options.rank) = (relaxation, (seed % 24 >= 12).then_some(4));
        });
        bounder.sweep(0).unwrap();
        let (start, noise) = (bounder.estimate(), 1e-5 * (variables * reach) as f64);
        for sweep in 0..30 {
            let (estimate, bound) = (bounder.estimate(), bounder.bound());
            bounder.sweep(1).unwrap();
            assert!(bounder.estimate() <= estimate + noise, "seed {seed}, sweep {sweep}: the estimate rose");
            assert!(bounder.bound() >= bound, "seed {seed}, sweep {sweep}: the bound fell");
        }
        assert!(bounder.estimate() < start, "seed {seed}: the sweeps did nothing");
    }
}

#[test]
fn threads_that_share_a_sweep_prove_what_one_does() {
    let model = band(0, 330, 14, 330);
    let [alone, shared] = [1, 2].map(|threads| {
        let mut bounder = Bounder::new(&model).unwrap();
        configure(&mut bounder, |options| {
            (options.relaxation, options.rank, options.threads) = (Relaxation::Orthogonal, Some(16), threads);
        });
        bounder.sweep(2).unwrap();
        [bounder.estimate(), bounder.bound().to_f64()]
    });
    for (alone, shared) in alone.into_iter().zip(shared) {
        assert!((alone - shared).abs() < 1e-2 * alone.abs(), "{alone} alone, {shared} shared");
    }
}
