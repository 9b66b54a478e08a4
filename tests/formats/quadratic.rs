use lowbound::ErrorKind::{Limit, Parse};
use lowbound::Format::{MaxCut, Qpbo};
use lowbound::Sense;

use crate::{assert_refused, read, totals};

#[test]
fn the_signs_of_a_qpbo_header_choose_domain_and_sense() {
    for (variables, expected) in [("2", [0.0, 0.0, 0.1, 6.5]), ("-2", [6.5, -6.3, -6.5, 6.3])] {
        for (terms, sense) in [("3", Sense::Minimize), ("-3", Sense::Maximize)] {
            let model = read(Qpbo, format!("{variables} {terms}  1 1 0.1  1 2 3  2 1 2e-1"));
            assert_eq!((totals(&model), model.sense()), (expected.to_vec(), sense));
        }
    }
}

#[test]
fn variables_without_terms_stay() {
    assert_eq!(read(Qpbo, "5 0").variables(), 5);
}

#[test]
fn a_cut_sums_repeated_edges_and_ignores_loops() {
    let model = read(MaxCut, "# a path\n3 4 stray\n1 2 0.1\n2 1 0.2 # again\n3 3 50\n3 2 -2\n");
    assert_eq!(model.sense(), Sense::Maximize);
    assert_eq!(totals(&model), [0.0, -2.0, -1.7, 0.3, 0.3, -1.7, -2.0, 0.0]);
    assert_eq!(totals(&read(MaxCut, "2 1  1 2 7")), [0.0, 7.0, 7.0, 0.0]);
}

#[test]
fn weights_are_exact_or_err_to_the_safe_side() {
    let cut = |weight: &str| read(MaxCut, format!("2 1\n1 2 {weight}")).evaluate(&[0, 1]).unwrap();
    for weight in [(1 << 53) + 1, i64::MAX, -i64::MAX] {
        assert_eq!(cut(&weight.to_string()).to_integer(), Some(weight.into()));
    }
    assert!(cut("1.000000000000000000000001").ceil_f64() > 1.0);
    assert!(cut("1e-400").ceil_f64() > 0.0);
}

#[test]
fn faults_are_named() {
    for format in [Qpbo, MaxCut] {
        assert_refused(format, "2 1\n0 1 1", Parse, "index 0 is not from 1 to 2");
        assert_refused(format, "2 1\n1 3 1", Parse, "line 2");
        assert_refused(format, "2 1\n1 2 1,5", Parse, "expected a weight, found `1,5`");
        assert_refused(format, "2 2\n1 2 1", Parse, "found the end of the file");
        assert_refused(format, "2 1\n1 2 1\n1 2 1", Parse, "line 3: expected the end of the file");
        assert_refused(format, "2 1\n1 2 1e999", Limit, "in magnitude");
        assert_refused(format, "2 1\n1 2 -1e999", Limit, "in magnitude");
    }
    assert_refused(MaxCut, "3 2\n1 2\n2 3\n1 3\n", Parse, "two vertices and a weight, on one line");
}
