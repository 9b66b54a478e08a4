//! Large costs that cancel, and leave the small ones to decide.

use lowbound::ndarray::aview2;
use lowbound::{Bounder, Format, Model, ModelBuilder, Outcome};

use crate::models::{least, optimum_by_value};

/// The parts of a search each take their least unary costs out, and those are a hair below their decimal values.
#[test]
fn a_search_by_parts_does_not_round_past_a_decimal_optimum() {
    for digit in 1..10 {
        // Each triangle is frustrated, and the two large terms of its first spin leave an error behind.
        let part = |first: usize| {
            let (second, third) = (first + 1, first + 2);
            format!(
                "{first} {first} -0.00000000{digit}\n{first} {first} 4000000000000000001\n{first} {first} -4000000000000000001\n\
                 {first} {second} 1\n{first} {third} 1\n{second} {third} 1\n"
            )
        };
        let model =
            Model::read_bytes(format!("-6 12\n{}{}", part(1), part(4)).as_bytes(), Format::Qpbo, None)
                .unwrap();
        let mut bounder = Bounder::new(&model).unwrap();
        let mut options = bounder.options().clone();
        options.sweeps = Some(0);
        bounder.set_options(options).unwrap();
        assert_eq!(bounder.solve().unwrap(), Outcome::Optimal);
        assert_eq!(bounder.bound(), least(&optimum_by_value(&model)));
    }
}

/// Beside the two large costs the values tie, even in 106 bits. Summed in another order, they do not.
#[test]
fn a_value_that_only_seems_best_does_not_give_the_bound() {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2, 1, 1, 1]).unwrap();
    builder.add_constant(-1e200).unwrap();
    builder.add_unary(1, &[-1e100]).unwrap();
    for (other, costs) in [(1, [1e100, 1e100]), (2, [1e200, 1e200]), (3, [5.0, 0.0])] {
        builder.add_pairwise(other, 0, aview2(&[costs])).unwrap();
    }
    let mut bounder = Bounder::new(&builder.build().unwrap()).unwrap();
    bounder.run().unwrap();
    assert!(bounder.bound() <= 0.into(), "{}", bounder.bound());
    bounder.solve().unwrap();
    assert!(bounder.bound() <= 0.into(), "{}", bounder.bound());
}
