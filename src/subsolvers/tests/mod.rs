//! Whole runs, on every instruction set that this CPU has.

use ndarray::Array2;

use crate::base::Random;
use crate::kernel::on_every_arch;
use crate::{Bounder, ModelBuilder, Options, Relaxation};

/// The checker rebuilds each inequality by itself. So a step that wrote wrong couplings would leave vectors that prove far
/// less than their value, or a value that the cuts have not raised.
#[test]
fn steps_raise_the_bound_alike_on_every_instruction_set() {
    for (variables, size) in [(45, 2), (23, 3), (11, 7)] {
        let (mut random, mut builder) = (Random::new(1), ModelBuilder::new());
        builder.add_variables(&vec![size; variables]).unwrap();
        for (first, second) in (0..variables).flat_map(|first| (0..first).map(move |second| (first, second)))
        {
            let table = Array2::from_shape_simple_fn((size, size), || f64::from(random.uniform()));
            builder.add_pairwise(first, second, table.view()).unwrap();
        }
        let model = builder.build().unwrap();
        let bound = |relaxation| {
            let mut bounder = Bounder::new(&model).unwrap();
            // A limit on sweeps keeps the exact methods out.
            bounder.set_options(Options { relaxation, sweeps: Some(2000), ..Options::default() }).unwrap();
            bounder.run().unwrap();
            bounder.bound().to_f64()
        };
        let plain = bound(Relaxation::Orthogonal);
        for relaxation in [Relaxation::Auto, Relaxation::Dnn].into_iter().take(size - 1) {
            let gains = on_every_arch(|| bound(relaxation) - plain);
            let is_alike = |gain: &f64| (gain / gains[0] - 1.0).abs() < 0.05;
            assert!(
                gains[0] > 2e-3 * plain && gains.iter().all(is_alike),
                "{size}, {relaxation:?}: {gains:?}"
            );
        }
    }
}
