//! What a file's top and its sliced functions mean once costs have changed.

use lowbound::ndarray::{Array2, array};
use lowbound::{Bounder, Cost, Format, Model, Outcome};

fn bounder(format: Format, text: &str, evidence: Option<&str>) -> Bounder {
    Bounder::new(&Model::read_bytes(text.as_bytes(), format, evidence.map(str::as_bytes)).unwrap()).unwrap()
}

#[track_caller]
fn assert_optimum(bounder: &mut Bounder, optimum: Option<f64>) {
    assert_eq!(
        bounder.solve().unwrap(),
        if optimum.is_some() { Outcome::Optimal } else { Outcome::Infeasible }
    );
    assert_eq!(bounder.best().map(|best| best.0.to_f64()), optimum);
}

/// Beside the unary costs of `x`, an entry of 5 does not fit under the top.
const CROWDED: &str = "[[m <10] [x 2 y 2] [[[x] [8 8]] [[x y] [0 5 5 0]]]]";

#[test]
fn an_entry_that_did_not_fit_under_a_cfn_top_can_fit_after_an_edit() {
    let mut bounder = bounder(Format::Cfn, CROWDED, None);
    assert_optimum(&mut bounder, Some(8.0));
    bounder.set_unary(0, &[0, 8]).unwrap();
    bounder.set_unary(1, &[8, 0]).unwrap();
    bounder.run().unwrap();
    assert!(bounder.bound() <= 5.into());
    assert_optimum(&mut bounder, Some(5.0));
}

#[test]
fn any_edit_can_make_room_and_the_evidence_stays() {
    let observed = || bounder(Format::Cfn, CROWDED, Some("2 0 0 1 1"));
    assert_optimum(&mut observed(), None);
    let mut bounder = observed();
    bounder.set_constant(-4).unwrap();
    assert_optimum(&mut bounder, Some(9.0));
    bounder.set_constant(-3).unwrap();
    assert_optimum(&mut bounder, None);

    let mut bounder =
        self::bounder(Format::Cfn, "[[m >-10] [2 2] [[[0] [-12 inf]] [[0 1] [0 0 0 0]]]]", None);
    bounder.set_pairwise(0, 1, array![[1, 3], [50, 50]].view()).unwrap();
    assert_optimum(&mut bounder, Some(-9.0));
}

#[test]
fn an_edit_that_is_refused_changes_nothing() {
    let mut bounder = bounder(Format::Cfn, CROWDED, None);
    assert_optimum(&mut bounder, Some(8.0));
    bounder.set_unary(0, &[0.0, f64::NAN]).unwrap_err();
    assert_eq!(bounder.bound(), 8.into());
    assert_eq!(bounder.model().evaluate(&[0, 1]).unwrap(), Cost::FORBIDDEN);
}

#[test]
fn a_wcsp_entry_from_the_top_up_stays_forbidden() {
    let mut bounder = bounder(Format::Wcsp, "m 1 3 1 10  3  1 0 10 1 2 7", None);
    bounder.set_constant(-100).unwrap();
    bounder.remove(0, 2).unwrap();
    assert_optimum(&mut bounder, None);
}

#[test]
fn a_decimal_top_stays_strict_beside_real_costs() {
    for (first, second, top) in [("0.1", "0.2", "0.8"), ("0.7", "-0.9", "0.3"), ("12.3", "4.4", "17.2")] {
        let text = format!("[[m <{top}] [1 1 1] [[[0] [{first}]] [[1] [{second}]]]]");
        let mut bounder = bounder(Format::Cfn, &text, None);
        bounder.set_unary(2, &[0.5]).unwrap();
        assert_optimum(&mut bounder, None);
        bounder.set_constant(-1e-200).unwrap();
        assert_optimum(&mut bounder, top.parse().ok());
    }
}

#[test]
fn a_top_between_two_multiples_of_the_costs_step_stays_where_it_is() {
    let mut bounder = bounder(Format::Cfn, "[[m <25] [2] [[[0] [10 20]]]]", None);
    for (cost, optimum) in [(27.5, None), (25.0, None), (24.5, Some(24.5))] {
        bounder.set_unary(0, &[cost, 28.5]).unwrap();
        assert_optimum(&mut bounder, optimum);
    }
}

/// Its one function costs -8 at (1, 1, 1), and -7 at (1, 1, 0).
const TERNARY: &str = "MARKOV 3 2 2 2 1 3 0 1 2 8 1 2 3 4 5 6 7 8";

#[test]
fn no_edit_replaces_a_function_that_slicing_has_left_small() {
    for (text, evidence, optimum) in [
        (TERNARY, "1 2 0", -7.0),
        (TERNARY, "2 0 1 2 0", -7.0),
        (TERNARY, "3 0 0 1 1 2 0", -3.0),
        ("MARKOV 3 1 2 1 1 3 0 1 2 2 4 9", "0", -9.0),
    ] {
        let mut bounder = bounder(Format::Lg, text, Some(evidence));
        assert_optimum(&mut bounder, Some(optimum));
        bounder.set_constant(100).unwrap();
        assert_optimum(&mut bounder, Some(100.0 + optimum));
        bounder.set_unary(1, &[Cost::FORBIDDEN, 10.into()]).unwrap();
        assert_optimum(&mut bounder, Some(110.0 + optimum));
        let rows = bounder.model().domain_sizes().next().unwrap();
        bounder.set_pairwise(0, 1, Array2::from_elem((rows, 2), 1000).view()).unwrap();
        assert_optimum(&mut bounder, Some(1110.0 + optimum));
    }
}

#[test]
fn evidence_that_has_sliced_a_function_cannot_be_lifted() {
    let mut sliced = bounder(Format::Lg, TERNARY, Some("1 0 0"));
    let error = sliced.set_unary(0, &[0, 0]).unwrap_err();
    assert!(error.to_string().contains("variable 0 must keep all but value 0 forbidden"), "{error}");
    assert_optimum(&mut sliced, Some(-4.0));
}

#[test]
fn a_cfn_function_stays_whole_under_evidence() {
    for top in ["<99.5", "<8.5"] {
        let text = format!("[[m {top}] [2 2 2] [[[0 1 2] [8 7 6 5 4 3 2 1]] [[1 2] [0 9 0 0]]]]");
        let mut bounder = bounder(Format::Cfn, &text, Some("1 0 0"));
        assert_optimum(&mut bounder, Some(5.0));
        bounder.set_unary(0, &[0, 0]).unwrap();
        assert_optimum(&mut bounder, Some(1.0));
    }
}
