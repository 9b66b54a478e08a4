//! A reported cost is the double nearest to the exact sum, wherever the terms are.

use lowbound::ndarray::{Array2, array};
use lowbound::{Bounder, Cost, Format, Model, ModelBuilder, Outcome};

/// They add up to 1, which a sum of 106 bits loses.
const TERMS: [f64; 5] = [1e100, 1e50, 1.0, -1e100, -1e50];

fn model(sizes: &[usize], add: impl Fn(&mut ModelBuilder, usize, f64) -> lowbound::Result<()>) -> Model {
    let mut builder = ModelBuilder::new();
    builder.add_variables(sizes).unwrap();
    TERMS.into_iter().enumerate().try_for_each(|(index, term)| add(&mut builder, index, term)).unwrap();
    builder.build().unwrap()
}

#[track_caller]
fn assert_optimum(bounder: &mut Bounder, optimum: f64) {
    assert_eq!(bounder.solve().unwrap(), Outcome::Optimal);
    assert_eq!(bounder.best().unwrap().0, optimum.into());
    assert!(bounder.bound() <= optimum.into());
}

#[test]
fn terms_that_cancel_leave_the_small_one() {
    let flat = |term| Array2::from_elem((2, 2), term);
    for model in [
        model(&[1; 5], |builder, index, term| builder.add_unary(index, &[term])),
        model(&[2; 5], |builder, index, term| builder.add_unary(index, &[term; 2])),
        model(&[2], |builder, _, term| builder.add_unary(0, &[term; 2])),
        model(&[2], |builder, _, term| builder.add_constant(term)),
        model(&[2; 2], |builder, _, term| builder.add_potts(0, 1, term, term)),
        model(&[2; 2], |builder, _, term| builder.add_pairwise(1, 0, array![[term, 3.0], [4.0, 5.0]].view())),
        model(&[2; 6], |builder, index, term| builder.add_pairwise(index, index + 1, flat(term).view())),
        model(&[2; 10], |builder, index, term| builder.add_pairwise(index, index + 5, flat(term).view())),
    ] {
        assert_eq!(model.evaluate(&vec![0; model.variables()]).unwrap(), 1.into());
        assert_optimum(&mut Bounder::new(&model).unwrap(), 1.0);
    }
}

#[test]
fn the_best_value_is_chosen_by_exact_sums() {
    // Variable 0 pays the terms for one value, and 0.5 for the other. Variables 1 to 5 have no choice.
    let model = model(&[2, 1, 1, 1, 1, 1], |builder, index, term| {
        builder.add_pairwise(0, index + 1, array![[term], [0.125 * index.min(1) as f64]].view())
    });
    assert_optimum(&mut Bounder::new(&model).unwrap(), 0.5);
}

#[test]
fn values_that_differ_past_106_bits_are_not_interchangeable() {
    let model = model(&[2], |builder, index, term| {
        builder.add_unary(0, &[0, 1].map(|value| if index < 2 + value { term } else { 0.0 }))
    });
    let mut twins = [true; 2];
    Bounder::new(&model).unwrap().twins(0, 0, &mut twins).unwrap();
    assert_eq!(twins, [true, false]);
}

#[test]
fn an_edit_replaces_every_term_of_a_sum() {
    let model = model(&[1; 2], |builder, index, term| {
        let term = if index < 3 { term } else { 0.0 };
        builder.add_constant(term).and(builder.add_unary(0, &[term])).and(builder.add_potts(0, 1, term, term))
    });
    let mut bounder = Bounder::new(&model).unwrap();
    bounder.set_constant(-1e100).unwrap();
    bounder.set_unary(0, &[-1e50]).unwrap();
    assert_optimum(&mut bounder, 1.0);
    bounder.set_pairwise(0, 1, array![[1e100]].view()).unwrap();
    assert_optimum(&mut bounder, -1e50);
}

#[test]
fn a_table_keeps_a_cost_that_no_double_holds() {
    let pair = model(&[], |builder, index, term| builder.add_constant([term, 0.0, -term, 0.0, 0.0][index]));
    let (mut builder, cost): (_, Cost) = (ModelBuilder::new(), pair.evaluate(&[]).unwrap());
    builder.add_variables(&[1, 1]).unwrap();
    builder.add_potts(0, 1, cost, cost).unwrap();
    builder.add_constant(-1e100).unwrap();
    assert_eq!(builder.build().unwrap().evaluate(&[0, 0]).unwrap(), (-1).into());
}

#[test]
fn a_whole_total_of_decimals_is_exact_past_53_bits_of_their_last_place() {
    for whole in 6_000_000_000..6_000_000_020i64 {
        let text = format!("[[m <9000000000.000000000] [1 1] [[[0] [{whole}.3]] [[1] [0.7]]]]");
        let mut bounder =
            Bounder::new(&Model::read_bytes(text.as_bytes(), Format::Cfn, None).unwrap()).unwrap();
        bounder.set_cutoff(whole + 1).unwrap();
        assert_eq!(bounder.solve().unwrap(), Outcome::Pruned);
        assert_eq!(bounder.model().evaluate(&[0, 0]).unwrap(), (whole + 1).into());
    }
}
