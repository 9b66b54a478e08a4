//! All-different constraints and knapsacks in wcsp and cfn files.

use lowbound::ErrorKind::{Limit, Parse, Unsupported};
use lowbound::Format::{Cfn, Wcsp};
use lowbound::{Bounder, Format};

use crate::{INF, assert_refused, read, totals};

/// The domains have 3, 2 and 3 values. The function is on line 3, and a constant follows it.
fn wcsp(function: &str) -> (Format, String) {
    (Wcsp, format!("m 3 3 2 9\n3 2 3\n{function}\n0 1 0\n"))
}

fn cfn(function: &str) -> (Format, String) {
    let start = "{problem {name m mustbe <9}\nvariables {a 3 b [v0 v1] c 3} functions {";
    (Cfn, format!("{start}\nf {{{function}}}\nk {{scope [] costs [1]}}}}}}"))
}

#[track_caller]
fn assert_allow<const N: usize>(files: [(Format, String); N], allows: fn(usize, usize, usize) -> bool) {
    let expected: Vec<f64> =
        (0..18).map(|at| if allows(at / 6, at / 3 % 2, at % 3) { 1.0 } else { INF }).collect();
    for (format, text) in files {
        assert_eq!(totals(&read(format, &text)), expected, "{text}");
    }
}

#[test]
fn all_different_has_many_spellings() {
    let files = [
        wcsp("3 0 1 2 -1 alldiff"),
        wcsp("3 2 0 1-1 alldiff 0"),
        wcsp("3 0 1 2 -1 alldiff 0 0"),
        wcsp("3 0 1 2 -1 salldiff var 9"),
        wcsp("3 0 1 2 -1 walldiff hard 99"),
        cfn("scope [a b c] type alldiff params {exceptedvalues [] deltacosts []}"),
        cfn("scope [a b c] type alldiff params {}"),
        cfn("scope [c b a] type salldiff params {metric dec cost 8}"),
        (Cfn, "[[m <9] [3 2 3] [[[0 1 2] salldiff [var inf]] [[] [1]]]]".into()),
    ];
    assert_allow(files, |a, b, c| a != b && b != c && a != c);
}

#[test]
fn an_all_different_can_have_a_price() {
    for (metric, all_equal) in [("var", 2.0), ("dec", 3.0), ("decbi", 3.0)] {
        let times = |at: usize| match [at / 6, at / 3 % 2, at % 3] {
            [a, b, c] if a == b && b == c => all_equal,
            [a, b, c] => f64::from(a == b || b == c || a == c),
        };
        let expected: Vec<f64> = (0..18)
            .map(|at| 1.0 + 3.0 * times(at))
            .map(|total| if total < 9.0 { total } else { INF })
            .collect();
        let priced = format!("scope [c a b] type salldiff params {{metric {metric} cost 3}}");
        for (format, text) in [wcsp(&format!("3 2 0 1 -1 salldiff {metric} 3")), cfn(&priced)] {
            assert_eq!(totals(&read(format, &text)), expected, "{text}");
        }
    }
    // A negative entry elsewhere pays for the violation.
    assert_eq!(
        totals(&read(Cfn, "[[m <9.0] [2 2] [[[0 1] salldiff [var 9]] [[0] [-0.1 0]]]]")),
        [8.9, -0.1, 0.0, INF]
    );
    assert_refused(
        Wcsp,
        "m 4 99 1 9\n99 99 99 99\n4 0 1 2 3 -1 salldiff var 1",
        Limit,
        "becomes a full table",
    );
}

#[test]
fn excepted_values_may_repeat() {
    let files = [
        wcsp("3 0 1 2 -1 alldiff 2 7 1"),
        cfn("scope [a b c] type alldiff params {exceptedvalues [1] deltacosts []}"),
    ];
    assert_allow(files, |a, b, c| [(a, b), (b, c), (a, c)].iter().all(|&(x, y)| x != y || x == 1));
}

#[test]
fn a_knapsack_must_reach_its_capacity() {
    let files = [
        wcsp("3 2 0 1 -1 knapsack 1 3 -2 1"),
        cfn("scope [c a b] type knapsack params {capacity 1 weights [3 -2 1]}"),
    ];
    assert_allow(files, |a, b, c| c == 1 || (b == 1 && a != 1));
    let files = [
        wcsp("2 2 0 -1 knapsackv -4 3 0 2 -3 2 0 -2 2 1 -5"),
        wcsp("2 2 0 -1 knapsackp -4 2 0 -2 1 -5 1 2 -3"),
        wcsp("2 2 0 -1 knapsackp -4 2 0 -2 1 -5 1 2 -3 0 0 0"),
        cfn("scope [c a] type knapsackv params {capacity -4 weightedvalues [[a 2 -3] [2 0 -2] [c 1 -5]]}"),
    ];
    assert_allow(files, |a, _, c| c != 1 && (a, c) != (2, 0));
}

#[test]
fn constraints_outlast_a_change_to_a_cfn_model_with_large_entries() {
    let text = "[[m <9] [2 2] [[[0] [0 50]] [[1] [0 1]] [[0 1] alldiff []]]]";
    let mut bounder = Bounder::new(&read(Cfn, text)).unwrap();
    bounder.set_unary(0, &[0, 5]).unwrap();
    bounder.solve().unwrap();
    assert_eq!(bounder.bound().to_f64(), 1.0);
}

#[test]
fn what_a_model_cannot_hold_is_refused_by_name_and_line() {
    for ((format, text), cause) in [
        (wcsp("3 0 1 2 -1 walldiff hard 8"), "line 3: function 1 of 2: its cost is too low to forbid"),
        (
            cfn("scope [a b] type salldiff params {metric var cost -1}"),
            "line 3: function `f`: its cost is a reward",
        ),
        (wcsp("3 0 1 2 -1 alldiff 0 1 2 5"), "delta costs"),
        (wcsp("1 0 -1 knapsack 1 1 0 3 0"), "delta costs"),
        (cfn("scope [a b] type alldiff params {exceptedvalues [] deltacosts [[1 5]]}"), "delta costs"),
        (
            cfn("scope [a b] type knapsackv params {capacity 1 weightedvalues [] deltacosts [[0 1 5]]}"),
            "delta costs",
        ),
        (
            cfn("scope [a b] type knapsackv params {capacity 1 weightedvalues [] deltacosts [] lb 3}"),
            "delta costs",
        ),
        ((Cfn, "[[m <9] [[p q] [q p]] [[[0 1] alldiff []]]]".into()), "the same names of values"),
        // A negative entry elsewhere can pay for the violation.
        ((Cfn, "[[m <9] [2 2] [[[0 1] salldiffkp [hard 9]] [[0] [-1 0]]]]".into()), "too low to forbid"),
    ] {
        assert_refused(format, text, Unsupported, cause);
    }
}

#[test]
fn faults_are_named() {
    for ((format, text), cause) in [
        (wcsp("3 0 1 0 -1 alldiff"), "the scope has variable 0 twice"),
        (wcsp("2 0 3 -1 alldiff"), "variable 3 is out of range"),
        (wcsp("-2 0 1 -1 alldiff"), "cannot be a shared table"),
        (wcsp("2 0 1 -1 salldiff odd 9"), "expected a metric"),
        (wcsp("2 0 1 -1 knapsackv 1 1 2 0 1"), "variable 2 has a weight, but is not in the scope"),
        (wcsp("1 1 -1 knapsack 1 0.5"), "found `0.5`"),
        (cfn("scope [a b] type knapsack params {capacity 1 weights [1]}"), "line 3: function `f`: expected"),
        (cfn("scope [a] type knapsack params {capacity 1 weights [1 1]}"), "more weights than"),
    ] {
        assert_refused(format, text, Parse, cause);
    }
}

#[test]
fn a_weight_on_an_absent_value_is_skipped() {
    let totals = |text| crate::clean(lowbound::Format::Wcsp, text);
    assert_eq!(totals("p 2 2 1 9\n2 1\n2 0 1 -1 knapsack 1 1 1"), [INF, 0.0]);
    assert_eq!(totals("p 1 2 1 9\n2\n1 0 -1 knapsackp 1 2 0 1 2 5"), [0.0, INF]);
    assert_eq!(totals("p 1 2 1 9\n2\n1 0 -1 knapsackv 1 1 0 2 5"), [INF, INF]);
}
