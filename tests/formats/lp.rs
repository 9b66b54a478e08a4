use lowbound::ErrorKind::{Limit, Parse, Unsupported};
use lowbound::Format::Lp;
use lowbound::Sense;

use crate::{INF, assert_refused, clean, read, totals, variable_names, warned};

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
        ("", "a + Gen <= 1", "Binaries\nGen", "`Gen` is both a variable and the keyword"),
        ("", "", "Binaries\n c-d", "whose name has no sign"),
        ("", "", "End\n a <= 0", "line 6: expected nothing after `End`"),
    ] {
        assert_refused(Lp, file(objective, rows, sections), Parse, cause);
    }
    assert_refused(Lp, "min\n a\nbin\n a\n", Parse, "expected `End`, found the end of the file");
    assert_refused(Lp, "/* lp_solve */ min: a;", Parse, "expected `Minimize` or `Maximize`");
}

/// `x` is binary, and `k` at most 5.
fn with_lists(lists: &str) -> String {
    format!("Maximize\n obj: x + k\nSubject To\n c: x + k <= 9\nBounds\n k <= 5\n{lists}\nEnd\n")
}

fn greatest(totals: Vec<f64>) -> (f64, usize) {
    (totals.iter().copied().fold(-INF, f64::max), totals.len())
}

#[test]
fn every_spelling_of_a_list_starts_one_wherever_it_stands() {
    for lists in [
        "Binaries\n x\nGens\n k",
        "Bins\nx\nInts\nk",
        "INTEGER\n k\nbins\n x",
        "Binaries x Generals k",
        "bin x gens k semi sos",
        "Generals k Binaries\n x\nSemi-Integer\nSemi Continuous\ns.c.\np.i.\nModel Cuts",
    ] {
        assert_eq!(greatest(clean(Lp, with_lists(lists))), (6.0, 12), "{lists}");
    }
    for lists in ["Binaries\n x Generals k", "Binaries\n x\n Gens\n k"] {
        assert_eq!(greatest(totals(&warned(Lp, with_lists(lists), &["starts a section"]))), (6.0, 12));
    }
    for rows in ["subjectto", "Subject To:", "s.t", "such", "SuchThat", "subj to"] {
        assert_eq!(clean(Lp, format!("min\n a + 7\n{rows}\n a >= 1\nbin\n a\nend")), [INF, 8.0], "{rows}");
    }
    assert_eq!(
        clean(Lp, "min a + k st a >= 1 bounds k <= 2 bin a gen k end"),
        [INF, INF, INF, 1.0, 2.0, 3.0]
    );
}

#[test]
fn a_variable_can_be_spelled_as_a_keyword() {
    for name in ["gens", "ints", "maximize", "bin", "gen", "st", "bounds", "semi", "end"] {
        let indented = format!(
            "max\n obj: a + 2 {name}\nst\n {name} + a <= 3\nbounds\n {name} <= 2\nbin\n a\ngen\n {name}\nend"
        );
        let flush = format!(
            "Maximize\nOBJ: a + 2 {name}\nSubject To\nc: a + {name} <= 3\nBounds\n 0 <= {name} <= 2\n\
             Generals\n{name}\nBinaries\na\nEnd"
        );
        for text in [indented, flush] {
            assert_eq!(clean(Lp, &text), [0.0, 2.0, 4.0, 1.0, 3.0, 5.0], "{text}");
        }
    }
    let wrapped = "min\n a + 2\n gens\nst\n gens\n + a >= 1\nbin\n a gens\nend";
    assert_eq!(clean(Lp, wrapped), [INF, 2.0, 1.0, 3.0]);
    let pulp = "\\* m *\\\nMaximize\nOBJ: 4 bin + 2 end + gen + 2 st - start\nSubject To\n\
                _C1: bin + end + gen + st - start <= 3\nBounds\n 0 <= end <= 3\n 0 <= start <= 3\n\
                Generals\nend\nstart\nBinaries\nbin\ngen\nst\nEnd\n";
    assert_eq!(greatest(clean(Lp, pulp)), (10.0, 128));
}

#[test]
fn a_variable_can_be_only_declared() {
    for (list, name) in [(" a\n spare", "spare"), (" a gens", "gens"), (" a\n ints", "ints"), ("a\ny2", "y2")]
    {
        let model = warned(Lp, format!("Minimize\n a\nBinaries\n{list}\nEnd"), &[]);
        assert_eq!(variable_names(&model), ["a", name]);
    }
    let flush = warned(Lp, "Minimize\na\nBinaries\na\nspare\nEnd", &["line 5: a list has 1 name"]);
    assert_eq!(flush.variables(), 2);
}

#[test]
fn an_unknown_section_is_no_variable() {
    for (lists, word) in [
        ("Binaries\n x\nWhole\n k", "line 9: `Whole`"),
        ("Binaries\n x\nContinuous k", "`Continuous`"),
        ("Binaries\nx\nGenrals\nk", "`Genrals`"),
        ("Binaries x Intgeers k", "`Intgeers`"),
        ("Binaries\n x\ninteg\n k", "`integ`"),
        ("Free\n k", "line 7: `Free`"),
        ("Binaries\n x k\nSubject To\nCuts\n - x - k >= -1", "line 10: `Cuts`"),
        ("Subject To\nCuts\n x <= 0", "`Cuts`"),
    ] {
        assert_refused(Lp, with_lists(lists), Parse, &format!("{word} is neither the keyword of a section"));
    }
    for (lists, cause) in [
        ("Binaries\nx\nk\nMinimize\nx", "several objectives"),
        ("Binaries\n x\nSemi-Integer\n k", "semi-integer"),
        ("Binaries\n x\ns.c.\n k", "semi-continuous"),
        ("Binaries\n x\nPartial Integers\n k >= 2", "partial integers"),
        ("Model Cuts\n x <= 0", "user cuts"),
    ] {
        assert_refused(Lp, with_lists(lists), Unsupported, cause);
    }
    let several = "Maximize multi-objectives\n one: Priority=0 Weight=1\n x\nBinaries\n x\nEnd";
    assert_refused(Lp, several, Unsupported, "line 1: several objectives");
}

#[test]
fn the_level_of_lazy_rows_is_no_coefficient() {
    for heading in ["Lazy Constraints 2\n", "Lazy Constraints 3\n r:", "Delayed rows\n"] {
        assert_eq!(clean(Lp, file("+ 3 a + b", &format!("{heading} a + b <= 1"), "")), [0.0, 1.0, 3.0, INF]);
    }
    assert_eq!(clean(Lp, file("", "Lazy Constraints\n 2 a + b <= 1", "")), [0.0, 0.0, INF, INF]);
    let one_line = warned(Lp, file("", "Lazy Constraints 2 a + b <= 1", ""), &["line 4: the number after"]);
    assert_eq!(totals(&one_line), [0.0, 0.0, INF, INF]);
}

#[test]
fn the_habits_of_single_solvers_give_warnings() {
    let glpk = file("+ a\n\\* constant term = -7.5 *\\", "", "");
    assert_eq!(
        totals(&warned(Lp, glpk, &["line 3: a comment gives the objective the constant -7.5"])),
        [0.0, 0.0, 1.0, 1.0]
    );
}

#[test]
fn a_row_can_have_any_word_as_its_name() {
    for name in
        ["cap-1", "1st", "2_cap", "1e5x", "a+b<=1", "c[0,-1]", "(a)*b", "x:y", "-1", "end", "cap-1 ", "größe"]
    {
        let rows = format!("{name}: a + b <= 1\n {name}:a>=1 {name}: b <= 1");
        let rows = if name == "x:y" { rows.replace(":a", ": a") } else { rows };
        assert_eq!(clean(Lp, file("", &rows, "")), [INF, INF, 0.0, INF], "{name}");
    }
    assert_refused(Lp, file("", "cap-1: a <= b", ""), Parse, "row `cap-1`");
    assert_eq!(clean(Lp, "min\n total-cost: 2 x[a:b]\nst\n x[a:b] >= 1\nbin\n x[a:b]\nend"), [INF, 2.0]);
}

#[test]
fn the_objective_can_be_missing() {
    let dimod = "\n\nSubject To \n c: + 1 a + 1 b  <= 1.0\n\nBounds\n\nBinary\n a b\nGeneral\n\nEnd";
    assert_eq!(clean(Lp, dimod), [0.0, 0.0, 0.0, INF]);
    assert_refused(Lp, "End", Parse, "expected `Minimize` or `Maximize`");
}

#[test]
fn a_huge_bound_is_infinite() {
    assert_eq!(costs("+ z", "-z + a - b <= 0", "Bounds\n -1e+20 <= z <= 1e+20"), [0.0, -1.0, 1.0, 0.0]);
    assert_eq!(costs("+ 1e-20 c", "", "Bounds\n 1e20 <= c <= 1e20"), [1.0; 4]);
}

#[test]
fn typeset_blanks_are_blanks() {
    let text = "Maximize\n obj: 2 a + 3 é\nSubject To\n r : a + é <= 1\nBinaries\n a é\nEnd\n";
    for blank in ["\u{a0}", "\u{202f}", "\u{2003}", "\u{3000}"] {
        assert_eq!(totals(&read(Lp, text.replace(' ', blank))), [0.0, 3.0, 2.0, -INF]);
    }
    let latin: Vec<u8> =
        text.replace(' ', "\u{a0}").replace('é', "b").chars().map(|letter| letter as u8).collect();
    assert_eq!(totals(&read(Lp, latin)), [0.0, 3.0, 2.0, -INF]);
    assert_eq!(variable_names(&read(Lp, "min\n voilà\nbin\n voilà\nend")), ["voilà"]);
}
