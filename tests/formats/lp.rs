use lowbound::ErrorKind::{Limit, Parse, Unsupported};
use lowbound::Format::Lp;
use lowbound::Sense;

use crate::{INF, assert_refused, read, totals};

/// `a` and `b` are binaries. The rows start on line 4.
fn file(objective: &str, rows: &str, sections: &str) -> String {
    format!("Minimize\n obj: 0 a + 0 b {objective}\nSubject To\n{rows}\n{sections}\nBinaries\n a b\nEnd\n")
}

#[track_caller]
fn costs(objective: &str, rows: &str, sections: &str) -> Vec<f64> {
    totals(&read(Lp, file(objective, rows, sections)))
}

#[test]
fn the_bracket_of_an_objective_is_halved() {
    assert_eq!(costs("+ 4 a - b + [ 2 a ^2 - 6 a * b ] / 2 + 7", "", ""), [7.0, 6.0, 12.0, 8.0]);
    assert_eq!(costs("-[0.1a*b-b^2+3e1\nb *\na]\n/2+2.5e-1a", "", ""), [0.0, 0.5, 0.25, -14.3]);
}

#[test]
fn keywords_have_many_spellings() {
    for (goal, rows, binaries) in
        [("MAX", "st", "bin"), ("maximise", "s.t.", "BINARY"), ("Maximum", "such that", "Binaries")]
    {
        let text = format!(
            "\\ a comment\n{goal} 2 x[0,-1] + 3e + [x[0,-1]*e]/2 \\ more\n{rows}\n \
             bin: e + x[0,-1] => 1\n{binaries} e x[0,-1]\nsemi-continuous\nsos\nend"
        );
        let model = read(Lp, text);
        assert_eq!((totals(&model), model.sense()), (vec![-INF, 3.0, 2.0, 5.5], Sense::Maximize));
    }
}

#[test]
fn decimal_rows_are_exact() {
    assert_eq!(costs("", "0.1 a + 0.2 b = 0.3", ""), [INF, INF, INF, 0.0]);
    assert_eq!(costs("", "0.1 a + 0.2 b < 0.29999999999999999999", ""), [0.0, 0.0, 0.0, INF]);
    assert_eq!(costs("", "-1e25 a - 3e25 b > -2.5e25", ""), [0.0, INF, 0.0, INF]);
    assert_eq!(costs("", "a + b >= 1e-99\n a <= +inf\n b >= -1e30", ""), [INF, 0.0, 0.0, 0.0]);
    assert_eq!(costs("", "none: >= 1", ""), [INF; 4]);
    assert_eq!(costs("", "a <= 0\nLazy Constraints\n b >= 1", ""), [INF, 0.0, INF, INF]);
}

#[test]
fn an_integer_counts_from_its_lower_bound() {
    let integer = |objective: &str, row: &str, bounds: &str| {
        totals(&read(Lp, format!("min\n{objective}\nst\n{row}\nbounds\n{bounds}\ngen\nk\nend")))
    };
    assert_eq!(integer("k + [2 k^2]/2", "", "-2.5 <= k <= 1.5"), [2.0, 0.0, 0.0, 2.0]);
    assert_eq!(integer("k", "3 k >= 13", "6 >= k >= 3"), [INF, INF, 5.0, 6.0]);
    assert_eq!(integer("k", "k + [k * k] <= 0", "-2 <= k\nk <= 1"), [INF, -1.0, 0.0, INF]);
    assert_eq!(integer("k", "", "k = 7"), [7.0]);
    assert_eq!(integer("k", "", "k = 1"), [INF, 1.0]);
    assert_eq!(integer("k", "", "k <= -1"), [INF, INF]);
    let product = "min\n[2 k * m]/2\nbounds\n-1 <= k <= 0\n2 <= m <= 4\ngen\nm k\nend";
    assert_eq!(totals(&read(Lp, product)), [-2.0, -3.0, -4.0, 0.0, 0.0, 0.0]);
}

#[test]
fn a_binary_keeps_both_values_whatever_its_bounds() {
    assert_eq!(costs("+ a + 2 b", "", "Bounds\n a = 1\n -3 <= b <= 5"), [INF, INF, 1.0, 3.0]);
}

#[test]
fn constants_and_slacks_are_no_variables() {
    assert_eq!(costs("+ 3 c + [4 c * b]/2", "a + 2 c <= 1.5", "Bounds\n c = 0.5"), [1.5, 2.5, INF, INF]);
    assert_eq!(costs("", "a + 2 b - 2 s = 0.5", "Bounds\n s <= 0.75"), [INF, 0.0, 0.0, INF]);
    assert_eq!(costs("", "a + 2 b + s = 1", ""), [0.0, INF, 0.0, INF]);
    assert_eq!(costs("", "a + s = 9", "Bounds\n s free"), [0.0; 4]);
    assert_eq!(costs("", "a + s <= 9", "Bounds\n 2 <= s <= 1"), [INF; 4]);
}

#[test]
fn a_free_variable_can_stand_in_for_the_objective() {
    let free = "Bounds\n z free";
    assert_eq!(costs("+ 2 z", "b <= 1\nz - a + [3 a * b] >= 1\na >= 0", free), [2.0, 2.0, 4.0, -2.0]);
    assert_eq!(costs("+ z", "- z + [3 a * b] <= 0", free), [0.0, 0.0, 0.0, 3.0]);
    let gain = read(Lp, "max\n z\nst\n z - 2 a <= 1\nbounds\n z free\nbin\n a\nend");
    assert_eq!(totals(&gain), [1.0, 3.0]);
    for (row, bounds) in [("z - a <= 1", free), ("z - a >= -1", ""), ("z + s >= 1", free), ("3 z >= 1", free)]
    {
        assert_refused(Lp, file("+ z", row, bounds), Unsupported, "it is continuous");
    }
}

#[test]
fn what_a_model_cannot_hold_is_refused_by_name_and_line() {
    for (objective, rows, sections, cause) in [
        ("+ flow", "", "", "line 2: variable `flow`: it is continuous"),
        ("", "a + s >= 1\nb - s >= 0", "", "line 4: variable `s`: it is continuous"),
        ("+ k", "", "Generals\n k", "variable `k`: it is an integer with no upper bound"),
        ("", "a >= 0\nboth: [a * b] >= 1", "", "line 5: row `both`: it multiplies `a` by `b`"),
        ("+ [a * b * a]/2", "", "", "3 or more factors"),
        ("+ [a ^ 3]/2", "", "", "the only power"),
        ("", "if: a = 1 -> b = 0", "", "line 4: row `if`: indicator"),
        ("", "", "SOS\n s: S1 :: a:1 b:2", "line 6: special ordered sets"),
        ("", "", "Semi-Continuous\n a", "line 6: semi-continuous"),
        ("", "", "General Constraints\n g: a = AND (b)", "general constraints"),
    ] {
        assert_refused(Lp, file(objective, rows, sections), Unsupported, cause);
    }
    assert_refused(
        Lp,
        file("", "wide: a + 1e-20 b <= 1", ""),
        Limit,
        "line 4: row `wide`: its coefficients pass",
    );
    assert_refused(
        Lp,
        file("", "", "Bounds\n k <= 1e9\nGenerals\n k"),
        Limit,
        "variable `k`: it has more than",
    );
}

#[test]
fn faults_are_named() {
    for (objective, rows, sections, cause) in [
        ("+ [a * b]", "", "", "`/ 2` must follow"),
        ("+ a * b", "", "", "inside `[ ]`"),
        ("a", "", "", "line 2: the objective: expected `+`, `-` or a section"),
        ("", "a + 1 <= 2", "", "line 4: row 1: a constant stands left"),
        ("", "1 <= a + b <= 2", "", "two rows"),
        ("", "a <= 2 b\n + a <= 1", "", "expected the end of the line"),
        ("", "a <= 1,5", "", "found `,`"),
        ("", "a >= inf", "", "no number meets"),
        ("", "", "Bounds\n 0 <= a >= 1", "two relations"),
        ("", "a + gen <= 1", "Binaries\n gen", "`gen` is both a variable and the keyword"),
        ("", "", "End\n a <= 0", "line 6: expected nothing after `End`"),
    ] {
        assert_refused(Lp, file(objective, rows, sections), Parse, cause);
    }
    assert_refused(Lp, "min\n a\nbin\n a\n", Parse, "expected `End`, found the end of the file");
    assert_refused(Lp, "/* lp_solve */ min: a;", Parse, "expected `Minimize` or `Maximize`");
}
