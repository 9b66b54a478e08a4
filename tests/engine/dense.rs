//! Triangles and wider hypermetric inequalities on dense models that are too large to enumerate.

use lowbound::ndarray::Array2;
use lowbound::{Bounder, Model, ModelBuilder, Outcome, Relaxation, Snapshot};
use rand::{RngExt, SeedableRng};

use crate::{Random, configure, run};

/// Its domain sizes go round `sizes`.
pub fn random_model(seed: u64, variables: usize, sizes: &[usize], density: f64) -> Model {
    let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
    let sizes: Vec<usize> = sizes.iter().copied().cycle().take(variables).collect();
    builder.add_variables(&sizes).unwrap();
    for (first, second) in (0..variables).flat_map(|first| (0..first).map(move |second| (first, second))) {
        let table =
            Array2::from_shape_simple_fn((sizes[first], sizes[second]), || random.random_range(0..5000));
        if random.random_bool(density) {
            builder.add_pairwise(first, second, table.view()).unwrap();
        }
    }
    builder.build().unwrap()
}

fn optimum(model: &Model) -> f64 {
    let mut bounder = Bounder::new(model).unwrap();
    bounder.solve().unwrap();
    bounder.bound().to_f64()
}

#[test]
fn hypermetric_inequalities_close_a_third_of_the_gap_that_non_negativity_leaves() {
    for (variables, sizes) in [(50, &[2][..]), (30, &[3]), (20, &[5]), (26, &[2, 6, 3, 4])] {
        let model = random_model(1, variables, sizes, 1.0);
        let mut tightened = Bounder::new(&model).unwrap();
        configure(&mut tightened, |options| options.roundings = Some(0));
        tightened.run().unwrap();
        let gap = |bounder: &Bounder| optimum(&model) - bounder.bound().to_f64();
        let (left, before) = (gap(&tightened), gap(&run(&model, Relaxation::Dnn)));
        assert!((0.0..before * 2.0 / 3.0).contains(&left), "{sizes:?}: {left} of {before}");
    }
}

#[test]
fn a_child_that_inherits_the_cuts_is_pruned_in_far_fewer_sweeps() {
    for (variables, sizes) in [(80, &[2][..]), (40, &[3]), (28, &[2, 5, 4])] {
        let model = random_model(2, variables, sizes, 1.0);
        let (root, mut snapshot) = (run(&model, Relaxation::Auto), Snapshot::new());
        root.save(&mut snapshot).unwrap();
        // It takes most of what the cuts have gained.
        let cutoff = 0.7 * root.bound().to_f64() + 0.3 * run(&model, Relaxation::Orthogonal).bound().to_f64();
        let [warm, cold] = [snapshot, Snapshot::new()].map(|start| {
            let sweeps = |variable| {
                let mut child = Bounder::new(&model).unwrap();
                child.restore(&start).unwrap();
                child.fix(variable, 0).unwrap();
                child.set_cutoff(cutoff).unwrap();
                assert!(child.run().unwrap() == Outcome::Pruned || start == Snapshot::new(), "{sizes:?}");
                child.statistics().sweeps
            };
            (0..8).map(sweeps).sum::<u64>()
        });
        assert!(0 < warm && 3 * warm < 2 * cold, "{sizes:?}: {warm} against {cold}");
    }
}
