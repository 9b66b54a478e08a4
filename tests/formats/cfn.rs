use lowbound::ErrorKind::{Limit, Parse, Unsupported};
use lowbound::Format::Cfn;
use lowbound::Sense;

use crate::{INF, assert_refused, read, totals};

/// `a` has the values `no` and `yes`, and `b` has two without names.
fn file(bound: &str, functions: &str) -> String {
    format!(
        "{{problem: {{name: m, mustbe: {bound}}}\nvariables: {{a: [no, yes], b: 2}}\nfunctions: {{\n{functions}}}}}"
    )
}

#[track_caller]
fn costs(bound: &str, functions: &str) -> Vec<f64> {
    totals(&read(Cfn, file(bound, functions)))
}

#[test]
fn tables_are_dense_sparse_or_constant() {
    assert_eq!(costs("<99", "f {scope [b a] costs [1 2 3 4]}"), [1.0, 3.0, 2.0, 4.0]);
    let sparse = "f {scope [a 1] defaultcost 5 costs [yes v0 -1, 0 1 inf]}";
    assert_eq!(costs("<99", sparse), [5.0, INF, -1.0, 5.0]);
    let constants =
        "{scope [] costs [1]} {scope [] defaultcost 2 costs []} {scope [] defaultcost 50 costs [4]}";
    assert_eq!(costs("<99", constants), [7.0; 4]);
    assert_eq!(costs("<99", "{scope [a a] costs [1 50 60 2]}"), [1.0, 1.0, 2.0, 2.0]);
}

#[test]
fn tags_and_last_brackets_can_be_left_out() {
    let text = "[[m <99] [2 [p q]] [ [[x0 x1] g] [[0] [10 20]] g [[1 0] 1 [q v0 5]] [[0 1] = [0 9]]";
    assert_eq!(totals(&read(Cfn, text)), [12.0, 17.0, 27.0, 22.0]);
}

#[test]
fn comments_and_free_text_are_skipped() {
    let text = "# {\n{\"problem\":{\"name\":\"a/b c\",\"mustbe\":\"<9\"},// }\n# ]\n\"variables\":{\"#1\":-2},\
                \"functions\":[{\"scope\":[\"#1\"],\"costs\":[\"1\",2//3\n]}],\"author\":{\"id\":1}}";
    assert_eq!(totals(&read(Cfn, text)), [1.0, 2.0]);
}

#[test]
fn the_bound_sets_the_precision() {
    assert_eq!(costs("<9.0", "{scope [a b] costs [2.78 -2.78 .5 +3.]}"), [2.7, -2.7, 0.5, 3.0]);
    assert_eq!(costs("<9.000", "{scope [a b] costs [1.23456e-2 5E0 1e-9 0]}"), [0.012, 5.0, 0.0, 0.0]);
}

#[test]
fn the_bound_is_strict_and_on_the_total() {
    let sum = "{scope [a] costs [0.1 14]} {scope [b] costs [0.7 -13.3]}";
    assert_eq!(costs("<0.8", sum), [INF, -13.2, INF, 0.7]);
    assert_eq!(costs("<-0.3", "{scope [a b] costs [-0.4 -0.3 0 0.2]}"), [-0.4, INF, INF, INF]);
    assert_eq!(costs("<100000000000000000000000", "{scope [a] costs [1 inf]}"), [1.0, 1.0, INF, INF]);
}

#[test]
fn maximisation_keeps_its_sign() {
    let model = read(Cfn, file(">-0.3", "{scope [a b] costs [-0.3 -0.2 inf 7.5]}"));
    assert_eq!(model.sense(), Sense::Maximize);
    assert_eq!(totals(&model), [-INF, -0.2, -INF, 7.5]);
}

#[test]
fn a_table_can_be_borrowed_from_either_side() {
    let (owner, borrower) = ("g {scope [a b] costs [0 1 10 100]}", "f {scope [b a] costs g}");
    for functions in [format!("{owner} {borrower}"), format!("{borrower} {owner}")] {
        assert_eq!(costs("<999", &functions), [0.0, 11.0, 11.0, 200.0]);
    }
    assert_eq!(costs("<9", "{scope [b] costs u} u {scope [a] costs [1 3]}"), [2.0, 4.0, 4.0, 6.0]);
}

#[test]
fn formulas_mean_what_they_do_in_wcsp() {
    assert_eq!(costs("<9", "{scope [a b] type <= params [0 5]}"), [0.0, 0.0, 1.0, 0.0]);
    assert_eq!(costs("<9", "{scope [a b] type < params [0 1]}"), [1.0, 0.0, INF, 1.0]);
}

#[test]
fn a_larger_function_is_dense_sparse_or_borrowed() {
    let text = |functions: &str| format!("[[m >-4.0] [x [off on] y 2 z 2] [{functions}]]");
    let costs = |functions: &str| totals(&read(Cfn, text(functions)));
    assert_eq!(costs("[[z x y] [1 2 3 4 5 6 -7 8.5]]"), [1.0, 5.0, 2.0, 6.0, 3.0, -INF, 4.0, 8.5]);
    assert_eq!(costs("g [[z y x] f] f [[x y z] 1 [on 0 0 0.5]]"), [2.0, 1.5, 2.0, 2.0, 1.5, 2.0, 2.0, 2.0]);
    for (functions, cause) in [
        ("big [[x y x] []]", "function `big`: it has variable 0 twice"),
        ("[[x y z] [1 2 3]]", "the table has 3 costs, but its variables need 8"),
        ("[[x y z] 0 [on 0 0 1 on 0 0 2]]", "a tuple is listed twice"),
        ("f [[x y] [1 2 3 4]] [[x y z] f]", "domain sizes [2, 2], not [2, 2, 2]"),
    ] {
        assert_refused(Cfn, text(functions), Parse, cause);
    }
}

#[test]
fn other_global_functions_are_refused_by_name_and_line() {
    for (function, cause) in [
        ("{scope [a b a] type sgrammar params {}}", "function 1: the global cost function `sgrammar`"),
        ("{scope [a b] type wsum params {rhs 1}}", "`wsum`"),
    ] {
        assert_refused(Cfn, file("<9", function), Unsupported, cause);
    }
}

#[test]
fn faults_in_functions_are_named() {
    for (functions, cause) in [
        ("f {scope [a] costs [1 2 3]}", "line 4: function `f`: the table has 3 costs"),
        ("{scope [a b] costs g}\n\n{scope [] costs [1]}", "line 4: function 1: no function with a table"),
        ("{scope [a] costs g} g {scope [a] costs [1 2]} g {scope [b] costs [1 2]}", "several functions"),
        ("{scope [a b] costs g} g {scope [a] costs [1 2]}", "domain sizes [2], not [2, 2]"),
        ("{scope [c] costs [1 2]}", "no variable `c`"),
        ("{scope [x0] costs [1 2]}", "no variable `x0`"),
        ("{scope [2] costs [1 2]}", "variable 2 is out of range"),
        ("{scope [a] defaultcost 0 costs [maybe 1]}", "found `maybe`"),
        ("{scope [a] defaultcost 0 costs [no 1 no 2]}", "listed twice"),
        ("{scope [a] defaultcost 0 costs [no]}", "expected a cost"),
        ("{scope [a] costs [-inf 0]}", "found `-inf`"),
        ("{costs [1 2] scope [a]}", "expected `scope`"),
        ("{scope [a b] type = params [0 1 2]}", "the end of the parameters"),
        ("{scope [] costs [1]}} {scope [] costs [1]}", "a function follows the bracket"),
    ] {
        assert_refused(Cfn, file("<9", functions), Parse, cause);
    }
    assert_refused(Cfn, file("<9.0", "{scope [a b] type = params [0 1]}"), Parse, "no decimal places");
    assert_refused(Cfn, file("<9.00", "{scope [] costs [-1e17]}"), Limit, "passes 64 bits");
    for bound in ["<0.0000000000000000001", "<9999999999999999999999999999999"] {
        assert_refused(Cfn, file(bound, ""), Limit, "30 digits");
    }
}

#[test]
fn faults_in_declarations_are_named() {
    for (variables, cause) in [
        ("a 2 a 2", "two variables are called `a`"),
        ("a [p p]", "two values called `p`"),
        ("a [p 1q]", "cannot start with a digit"),
        ("\"7\": 2", "`7` starts with a digit"),
        ("7up 2", "found `7up`"),
        ("a [\"dark red\"]", "not one word"),
    ] {
        assert_refused(Cfn, format!("[[m <9] [{variables}] []]"), Parse, cause);
    }
    for bound in ["<inf", "<1e5", "<", "9"] {
        assert_refused(Cfn, file(bound, ""), Parse, "line 1: expected a bound");
    }
    assert_refused(Cfn, "{\"functions\": {}}", Parse, "the field `problem` is missing");
}

#[test]
fn a_formula_that_toulbar2_turns_round_is_pointed_out() {
    let file = |formula| format!("[[m <100] [2 2] [[{formula}]]]");
    let at_most =
        crate::warned(Cfn, file("[0 1] <= [0 5]"), &["line 1: the file has 1 formula with `<=` or `<`"]);
    assert_eq!(crate::totals(&at_most), crate::clean(Cfn, file("[1 0] >= [0 5]")));
}
