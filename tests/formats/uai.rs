use std::f64::consts::{LN_2, LN_10};

use lowbound::ErrorKind::Parse;
use lowbound::Format::{Lg, Uai};
use lowbound::Model;

use crate::{INF, assert_refused, clean, read, totals, warned};

#[test]
fn a_weight_costs_a_hair_less_than_minus_its_logarithm() {
    let energies = totals(&read(Uai, "MARKOV 1 6 1 1 0  6 0.5 2 1e-400 1e400 1e-320 1.00000000000000000001"));
    let exact = [LN_2, -LN_2, 400.0 * LN_10, -400.0 * LN_10, 320.0 * LN_10, -1e-20];
    for (energy, exact) in energies.into_iter().zip(exact) {
        assert!(energy < exact && exact - energy < 1e-14 * (1.0 + exact.abs()), "{energy} for {exact}");
    }
}

#[test]
fn one_is_free_and_zero_forbids() {
    assert_eq!(totals(&read(Uai, "bayes 1 4 1 1 0  4 1 1.000 0 -0.0e5")), [0.0, 0.0, INF, INF]);
}

#[test]
fn logarithms_are_kept_as_written() {
    let text = "BAYES 2 2 3 3  0  1 0  2 1 0   1 0.1   2 0.2 -1   6 0 1 -1e20 -inf -1e40 -1e999";
    assert_eq!(totals(&read(Lg, text)), [-0.3, 1e20f64.next_down(), INF, -0.1, INF, INF]);
}

#[test]
fn faults_are_named() {
    for (format, text, cause) in [
        (Uai, "MARKOV 1 2 1 1 0\n3 1 1 1", "line 2: function 1 of 1: the table has 3 entries"),
        (Uai, "MARKOV 1 2 1 1 0 2 1 -0.5", "logarithms need the format lg"),
        (Uai, "MARKOV 1 2 1 1 0 2 1 inf", "found `inf`"),
        (Uai, "MARKOV 1 2 1 1 0 2 1", "found the end of the file"),
        (Uai, "MARKOV 1 2 1 1 0 2 1 1 1", "expected the end of the file"),
        (Uai, "MARKOV 1 2 1 2 0 0 4 1 1 1 1", "variable 0 twice"),
        (Uai, "1 2 0", "expected `MARKOV` or `BAYES`"),
        (Lg, "MARKOV 1 2 1 1 0 2 1 nan", "found `nan`"),
    ] {
        assert_refused(format, text, Parse, cause);
    }
    assert_refused(
        Uai,
        "MARKOV 3 2 2 2 1\n3 0 1 2 4",
        Parse,
        "line 2: function 1 of 1: the table has 4 entries",
    );
}

fn observe(evidence: &str) -> lowbound::Result<Vec<f64>> {
    let model = b"MARKOV 2 2 2 1 2 0 1 4 -1 -2 -3 -4";
    Model::read_bytes(model, Lg, Some(evidence.as_bytes())).map(|model| totals(&model))
}

#[test]
fn evidence_forbids_the_other_values_in_both_layouts() {
    for (layouts, expected) in [
        (&["", "0", "1 0"][..], [1.0, 2.0, 3.0, 4.0]),
        (&["1 0 1", "1\n1 0 1"], [INF, INF, 3.0, 4.0]),
        (&["1 1 0", "1 1 1 0"], [1.0, INF, 3.0, INF]),
        (&["2 1 1 0 0", "1 2 1 1 0 0"], [INF, 2.0, INF, INF]),
        (&["2 0 0 0 1"], [INF; 4]),
    ] {
        layouts.iter().for_each(|evidence| assert_eq!(observe(evidence).unwrap(), expected, "{evidence}"));
    }
}

#[test]
fn evidence_that_fits_no_layout_is_refused() {
    for (evidence, cause) in [
        ("2\n1 0 0\n1 0 1", "one sample"),
        ("2 0 0 1", "one sample"),
        ("2 0 0", "declares 2 pairs and has 1"),
        ("1\n2 0", "evidence: line 2: variable 2 is out of range"),
        ("1 0 2", "value 2 is out of range"),
    ] {
        let error = observe(evidence).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn evidence_slices_a_larger_function() {
    let text = b"MARKOV 3 2 2 2 1 3 2 0 1 8 1 2 3 4 5 6 7 -inf";
    let costs = |evidence| totals(&lowbound::Model::read_bytes(text, Lg, evidence).unwrap());
    assert_eq!(costs(None), [-1.0, -5.0, -2.0, -6.0, -3.0, -7.0, -4.0, INF]);
    assert_eq!(costs(Some(b"1 1 0")), [-1.0, -5.0, INF, INF, -3.0, -7.0, INF, INF]);
}

#[test]
fn comments_stand_anywhere() {
    assert_eq!(clean(Lg, "# a\nMARKOV#b\n1 # c\n2\n1\n1 0 # d\n2 # {0}\n-1#e\n# f\n-2 # g"), [1.0, 2.0]);
}

#[test]
fn a_table_of_zeros_and_pyagrums_parents_are_pointed_out() {
    let zeros = "MARKOV 2 2 1 2 1 0 2 1 0\n2 0 1\n2 0 0.0";
    assert_eq!(
        totals(&warned(
            Uai,
            zeros,
            &["line 3: function 2, on variables [1, 0], has weights that are all zeros"]
        )),
        [INF; 2]
    );
    let network = |kind, comment| format!("{kind} 3 1 1 1 1\n3 0 1 2 {comment}\n1 1");
    warned(Uai, network("BAYES", "# c"), &["line 2: the comments suggest that pyAgrum"]);
    warned(Uai, network("BAYES", ""), &[]);
    warned(Uai, network("MARKOV", "# c"), &[]);
}

#[test]
fn tables_in_the_orders_of_pgmpy_and_pyagrum_are_pointed_out() {
    let network = |kind, table| format!("{kind}\n2\n2 2\n2\n1 0\n2 0 1\n\n2\n0.55 0.45\n4\n{table}");
    let doubt =
        "line 10: the probabilities of 1 table do not sum to 1 over the last variable, but do in pgmpy's";
    let costs = totals(&warned(Uai, network("BAYES", "0.3 0.95 0.7 0.05"), &[doubt]));
    assert!((costs[1] - 0.6491302951).abs() < 1e-9);
    for (kind, table) in [
        ("BAYES", "0.3 0.7 0.95 0.05"),
        ("BAYES", "0.3 0.7 0.7 0.3"),
        ("BAYES", "0.3 0 0.95 0"),
        ("MARKOV", "0.3 0.95 0.7 0.05"),
    ] {
        warned(Uai, network(kind, table), &[]);
    }
    let chain = |scope| format!("MARKOV 3 2 2 2 1\n2 {scope}\n4 # {{1, 2}}\n1 1 6 1");
    let costs = totals(&warned(Uai, chain("1 2"), &["line 3: pyAgrum orders a table by its"]));
    assert!((costs[2] + 6f64.ln()).abs() < 1e-9);
    warned(Uai, chain("2 1"), &[]);
}
