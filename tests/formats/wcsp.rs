use lowbound::ErrorKind::{Parse, Unsupported};
use lowbound::Format::Wcsp;

use crate::{INF, assert_refused, read, totals};

#[track_caller]
fn costs(text: &str) -> Vec<f64> {
    totals(&read(Wcsp, text))
}

#[test]
fn tables_add_up_in_the_order_of_their_scopes() {
    let text = "m 2 1 4 99  2 3  0 1 0  1 1 0 1 2 10  2 0 1 0 1 1 0 4  2 1 0 2 1 1 0 30";
    assert_eq!(costs(text), [3.0, 31.0, 13.0, 7.0, 3.0, 13.0]);
}

#[test]
fn the_later_of_two_listings_counts() {
    assert_eq!(costs("m 1 2 2 99  2  1 0 0 2 1 5 1 7  0 50 1 3"), [3.0, 10.0]);
}

#[test]
fn the_top_limits_entries_defaults_and_totals() {
    assert_eq!(costs("m 1 3 1 9  3  1 0 9 2 0 8 1 99999999999999999999999"), [8.0, INF, INF]);
    assert_eq!(costs("m 2 2 2 9  2 2  1 0 4 1 1 5  1 1 3 1 1 4"), [7.0, 8.0, 8.0, INF]);
}

#[test]
fn costs_are_exact_up_to_64_bits() {
    for top in [(1 << 60) + 1, i64::MAX] {
        let model = read(Wcsp, format!("m 2 2 1 {top}  2 1  2 0 1 {top} 1 0 0 {}", top - 1));
        assert_eq!(model.evaluate(&[0, 0]).unwrap().to_integer(), Some(i128::from(top - 1)));
        assert!(!model.evaluate(&[1, 0]).unwrap().is_finite());
    }
}

#[test]
fn empty_models_and_domains_are_legal() {
    assert_eq!(costs("m 0 0 1 9  0 4 0"), [4.0]);
    assert_eq!(costs("m 2 2 3 9  0 2  2 0 1 1 0  2 1 0 1 0  1 0 3 0"), []);
}

#[test]
fn shared_tables_are_numbered_across_arities_and_keep_their_default() {
    let text = "m 2 2 4 99  2 2  -1 0 1 1 1 20  -2 0 1 3 1 0 1 5  -1 1 77 -1  2 1 0 77 -2";
    assert_eq!(costs(text), [8.0, 29.0, 29.0, 46.0]);
    // A line that reuses a table gets no number of its own.
    assert_refused(Wcsp, "m 1 2 3 9  2  -1 0 0 0  -1 0 0 -1  1 0 0 -2", Parse, "no shared table 2");
}

#[test]
fn formulas_become_tables() {
    let table = |formula: &str| costs(&format!("m 2 3 1 99  -2 -3  2 0 1 -1 {formula}"));
    assert_eq!(table(">= 0 1"), [0.0, 1.0, INF, 0.0, 0.0, 1.0]);
    assert_eq!(table("> 0 2"), [1.0, 2.0, INF, 0.0, 1.0, 2.0]);
    assert_eq!(table("<= -1 1"), [1.0, 0.0, 0.0, INF, 1.0, 0.0]);
    assert_eq!(table("< 0 0"), [INF, 0.0, 0.0, INF, INF, 0.0]);
    assert_eq!(table("= -1 1"), [1.0, 0.0, 1.0, INF, 1.0, 0.0]);
    assert_eq!(table("disj 2 1 7"), [7.0, 7.0, 0.0, 0.0, 7.0, 7.0]);
    assert_eq!(table("sdisj 1 1 1 1 5 20"), [INF, 20.0, INF, 5.0, 25.0, INF]);
    assert_eq!(table("> 9223372036854775807 9223372036854775807")[3], INF);
}

#[test]
fn a_larger_function_has_a_default_and_can_be_shared() {
    let text = "m 3 2 2 50\n2 2 2\n-3 0 1 2 1 2\n0 0 1 10\n1 1 1 50\n3 2 1 0 0 -1";
    assert_eq!(totals(&read(Wcsp, text)), [2.0, 11.0, 2.0, 2.0, 11.0, 2.0, 2.0, INF]);
    assert_refused(Wcsp, "m 3 2 1 9 2 2 2\n3 0 1 2 0 1\n0 2 0 1", Parse, "line 3: function 1 of 1: value 2");
    assert_refused(Wcsp, "m 3 2 1 9 2 2 2\n3 0 1 0 0 0", Parse, "variable 0 twice");
}

#[test]
fn other_global_functions_are_refused_by_name_and_line() {
    let start = "m 3 2 2 9\n2 2 2\n0 1 0\n";
    for (function, cause) in [
        ("3 0 1 2 -1 sgrammar var 9 0", "line 4: function 2 of 2: the global cost function `sgrammar`"),
        ("2 0 1 -1 knapsackc 1 1 1", "`knapsackc`"),
        ("1 0 -1 wsum hard 1 == 1", "`wsum`"),
    ] {
        assert_refused(Wcsp, format!("{start}{function}"), Unsupported, cause);
    }
}

#[test]
fn faults_are_named() {
    let start = "m 3 3 2 9\n2 3 2\n-2 0 1 0 0\n";
    for (function, cause) in [
        ("1 0 0 1\n0 -4", "line 5: function 2 of 2: expected a whole cost from 0 up, found `-4`"),
        ("1 0 -2 0", "found `-2`"),
        ("1 0 0 1 0 1.5", "found `1.5`"),
        ("2 1 0 0 -1", "domain sizes [2, 3], not [3, 2]"),
        ("1 3 0 0", "variable 3 is out of range"),
        ("2 0 1 0 1 1 3 0", "value 3 is out of range"),
        ("2 0 0 0 0", "variable 0 twice"),
        ("0 0 2 1 1", "a constant has one cost"),
        ("1 0 -1 >= 1 1", "needs two variables"),
        ("2 0 1 -1 disj 1 1 -3", "found `-3`"),
        ("", "found the end of the file"),
        ("0 1 0\n0 1 0", "line 5: expected the end of the file, since it declares 2 functions"),
    ] {
        assert_refused(Wcsp, format!("{start}{function}"), Parse, cause);
    }
    assert_refused(Wcsp, "# 0 0 0 1", Parse, "line 1: the wcsp format has no comments");
    assert_refused(Wcsp, "", Parse, "found the end of the file");
}
