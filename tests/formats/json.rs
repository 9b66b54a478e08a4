//! cfn files as JSON writers give them.

use lowbound::ErrorKind::{Limit, Parse};
use lowbound::Format::Cfn;

use crate::{INF, assert_refused, clean, read, totals, variable_names, warned};

/// `a` has the values `no` and `yes`, and `b` has two without names. Single quotes stand for double ones.
fn file(bound: &str, functions: &str) -> String {
    let (problem, variables) = (format!("{{'mustbe': '{bound}'}}"), "{'a': ['no', 'yes'], 'b': 2}");
    format!("{{'problem': {problem}, 'variables': {variables},\n'functions': [{functions}]}}")
        .replace('\'', "\"")
}

#[test]
fn keys_come_in_any_order_at_every_level() {
    let text = r#"{"functions": {
        "f": {"costs": ["yes", 1, 5], "defaultcost": 1, "scope": ["a", "b"]},
        "g": {"params": {"weights": [1, 1], "capacity": 1}, "scope": ["a", "b"], "type": "knapsack"},
        "h": {"params": [0, 9], "scope": ["a", "b"], "type": "\u003e="},
        "i": {"params": {"cost": 10, "metric": "var"}, "scope": ["a", "b"], "type": "salldiff"}},
        "problem": {"mustbe": "\u003c99", "name": "<a> [b"}, "variables": {"a": ["no", "yes"], "b": 2}}"#;
    assert_eq!(clean(Cfn, text), [INF, 2.0, 1.0, 15.0]);
    warned(Cfn, text.replacen(r#"["a", "b"]"#, "[0, 1]", 1), &["line 2: a variable is given by its index"]);
}

#[test]
fn other_keys_are_skipped_whatever_they_hold() {
    let long = "1, ".repeat(40);
    let function = format!(
        r"{{'note': 'see http://a/b \' ]', 'scope': ['a'], 'id': [{long} {{'}}': []}}], 'costs': [1, 2]}}"
    );
    let model = warned(
        Cfn,
        file("<9", &[function.as_str(); 2].join(",")),
        &["line 2: the field `note` is ignored", "`id`"],
    );
    assert_eq!(totals(&model), [2.0, 2.0, 4.0, 4.0]);
}

#[test]
fn infinite_and_huge_costs_forbid() {
    for (bound, cost) in [
        ("<9", "Infinity"),
        ("<9", "'Infinity'"),
        ("<9.00", "1.7976931348623157e+308"),
        ("<9", "9223372036854775807"),
        (">-9", "Infinity"),
        (">-9", "-Infinity"),
        (">-9", "-1e30"),
    ] {
        let costs = clean(Cfn, file(bound, &format!("{{'scope': ['a'], 'costs': [1, {cost}]}}")));
        assert_eq!((costs[0], costs[2].abs()), (1.0, INF), "{cost}");
    }
}

#[test]
fn a_huge_cost_that_could_be_paid_is_refused() {
    let relief = "{'scope': [], 'costs': [-9e18]}, ".repeat(2);
    for (bound, others, cost) in [
        ("<9", "", "-1e30"),
        (">0", "", "1e30"),
        ("<100000000000000000000000", "", "1e20"),
        ("<9", &relief, "1e19"),
    ] {
        let text = file(bound, &format!("{others}{{'scope': ['a'], 'costs': [1, {cost}]}}"));
        assert_refused(Cfn, text, Limit, &format!("the cost `{cost}` passes 64 bits"));
    }
}

#[test]
fn a_name_is_any_string() {
    let text = r#"{"problem": {"mustbe": "<9"}, "variables": {"x[1], a b": ["", "]", "\"\\\/"], "caf\u00e9 \ud83d\ude00": 1},
        "functions": [{"scope": ["x[1], a b"], "defaultcost": 0, "costs": ["", 1, "]", 2]}]}"#;
    let model = warned(Cfn, text, &[]);
    assert_eq!(totals(&model), [1.0, 2.0, 0.0]);
    assert_eq!(variable_names(&model), ["x[1], a b", "café 😀"]);
    assert_eq!([0, 1, 2].map(|value| model.value_name(0, value).unwrap()), ["", "]", "\"\\/"]);
}

#[test]
fn a_file_that_only_starts_like_json_keeps_toulbar2s_meaning() {
    assert_eq!(
        totals(&read(Cfn, file("<9", "{'scope': '[a b]', 'costs': ['1 2', '3, 4']}"))),
        [1.0, 2.0, 3.0, 4.0]
    );
    let whole = file("<9", "{'scope': ['a'], 'costs': [1, 2]}");
    warned(Cfn, &whole[..whole.len() - 1], &[]);
    warned(Cfn, &whole[..whole.len() - 2], &["may be cut short"]);
}

#[test]
fn cut_digits_are_counted() {
    let text = file("<9.0", "{'scope': ['a', 'b'], 'costs': [0.25, 1.50, -1e-9, 2]}");
    assert_eq!(totals(&warned(Cfn, text, &["line 2: digits are cut from 2 costs"])), [0.2, 1.5, 0.0, 2.0]);
}

#[test]
fn faults_are_named() {
    for (function, cause) in [
        ("{'costs': [1, 2]}", "line 2: function 1: the field `scope` is missing"),
        ("{'scope': ['a'], 'costs': [1, 2], 'costs': [3, 4]}", "`costs` is there twice"),
        ("{'scope': ['a'], 'costs': [1, 2], 'params': []}", "`params` does not go with the others"),
        ("{'scope': ['a'], 'costs': [1, null]}", "found `null`"),
        ("{'scope': ['a'], 'costs': [1, NaN]}", "found `NaN`"),
        ("{'scope': ['a'], 'costs': [1, -Infinity]}", "found `-Infinity`"),
        ("{'scope': [], 'costs': [1]}], {'scope': [], 'costs': [1]}", "expected the name of a field"),
    ] {
        assert_refused(Cfn, file("<9", function), Parse, cause);
    }
}
