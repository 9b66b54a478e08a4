use lowbound::ErrorKind::{Limit, Parse, Unsupported};
use lowbound::Format::Lp;
use lowbound::{Model, Sense};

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
    assert_eq!(costs("", "0.1 a + 0.2 b < 0.29999999", ""), [0.0, 0.0, 0.0, INF]);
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
    for (row, bounds) in [("z - a <= 1", free), ("z + s >= 1", free)] {
        assert_refused(Lp, file("+ z", row, bounds), Unsupported, "it is continuous");
    }
}

#[test]
fn what_a_model_cannot_hold_is_refused_by_name_and_line() {
    for (objective, rows, sections, cause) in [
        ("- flow", "", "", "line 2: variable `flow`: it is continuous"),
        ("", "a + s >= 1\nb - s >= 0", "", "line 4: variable `s`: it is continuous"),
        ("- k", "", "Generals\n k", "variable `k`: it is an integer with no upper bound"),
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
        file("", "", "Bounds\n k <= 1e10\nGenerals\n k"),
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
fn a_keyword_with_a_colon_names_a_row() {
    let text = "min\n k\nst\n k <= 1\nBounds:\n k >= -1\ngen\n k\nend";
    assert_eq!(totals(&warned(Lp, text, &["line 5: with its colon, `Bounds:` names a row"])), [0.0, 1.0]);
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

/// The first and the last number of each variable.
#[track_caller]
fn domains(model: &Model) -> Vec<(i64, i64)> {
    let number = |variable, value| model.value_name(variable, value).unwrap().parse().unwrap();
    let ends = |(variable, size): (usize, usize)| (number(variable, 0), number(variable, size - 1));
    model.domain_sizes().enumerate().map(ends).collect()
}

fn two_integers(rows: &str, bounds: &str) -> String {
    format!("Minimize\n 3 p + q\nSubject To\n{rows}\nBounds\n{bounds}\nGenerals\n p q\nEnd")
}

#[test]
fn rows_bound_an_integer_that_needs_it() {
    const DIMOD: &str = "-9007199254740991 <= p <= 9007199254740991\n q <= 9007199254740991";
    for (rows, bounds, expected) in [
        ("p <= 4\n q <= 2", "", [(0, 4), (0, 2)]),
        ("7 p + 2 q = 41\n 3 p + 5 q = 30", "", [(0, 5), (0, 3)]),
        ("p - q <= 1\n 2 q <= 7\n p + q >= -2.5", "p free", [(-5, 4), (0, 3)]),
        ("p - 0.5 q <= 3\n q - p <= 0", DIMOD, [(0, 6), (0, 6)]),
        ("0.0012345678901234567 p + 731.2345678901233 q <= 0.005\n p >= -2", DIMOD, [(-2, 4), (0, 1)]),
        ("p >= 5000000\n p + q <= 5000002", "", [(5_000_000, 5_000_002), (0, 2)]),
        ("[p^2 + 2 q^2] <= 26", "p free", [(-5, 5), (0, 3)]),
        ("p + q + c + s = 5", "c = 2\n p <= 1e20", [(0, 3), (0, 3)]),
        ("0.3333333333333334 p <= 1\n -0.3333333333333333 q <= -1\n q <= 4", "q free", [(0, 3), (3, 4)]),
        ("p + q <= 3", "p <= 9\n q <= 9", [(0, 9), (0, 9)]),
    ] {
        assert_eq!(domains(&read(Lp, two_integers(rows, bounds))), expected, "{rows}");
    }
    let least = |text: String| totals(&read(Lp, text)).into_iter().fold(INF, f64::min);
    assert_eq!(least(two_integers("7 p + 2 q = 41\n 3 p + 5 q = 30", "")), 18.0);
    assert_eq!(least(two_integers("p + q <= -1", "")), INF);
    assert_eq!(least(two_integers("p >= 7\n p + q <= 5", "")), INF);
}

#[test]
fn rows_bound_the_integers_of_a_table_that_is_too_large() {
    let text = "min\n [2 p * q]/2\nst\n p + q <= 3\nbounds\n p <= 1e5\n q <= 1e5\ngen\n p q\nend";
    assert_eq!(domains(&read(Lp, text)), [(0, 3), (0, 3)]);
    let loose = Model::read_bytes_with_tolerance(text.replace('3', "3.0000000001").as_bytes(), Lp, None, 0.2);
    assert_eq!(domains(&loose.unwrap()), [(0, 4), (0, 4)]);
}

#[test]
fn a_chain_of_rows_bounds_its_integers_in_any_order() {
    const LINKS: usize = 3000;
    let rows: String = (0..LINKS).map(|link| format!(" k{link} - k{} <= 0\n", link + 1)).collect();
    let names: String = (0..=LINKS).map(|link| format!(" k{link}")).collect();
    let model = read(Lp, format!("st\n{rows} k{LINKS} <= 2\ngen\n{names}\nend"));
    assert_eq!(domains(&model), [(0, 2); LINKS + 1]);
}

#[test]
fn an_integer_that_rows_leave_open_is_refused() {
    for rows in [
        "p + q >= 3",
        "p - q <= 0",
        "p - q >= 1\n q - p >= 1",
        "p - 2 q >= 1\n q - 2 p >= 1",
        "p + q - s <= 3",
    ] {
        assert_refused(
            Lp,
            two_integers(rows, ""),
            Unsupported,
            "no upper bound, and none follows from the rows",
        );
    }
    let unsure = "Minimize\n k\nSubject To\n k <= 3\nIntegers\n k\nEnd";
    assert_eq!(
        domains(&warned(Lp, unsure, &["line 6: `Integers` lists 1 variable with no bounds"])),
        [(0, 3)]
    );
}

#[test]
fn rows_can_fix_a_continuous_variable() {
    assert_eq!(costs("+ a", "_dummy: __dummy = 0\n __dummy <= 1", ""), [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(costs("+ a", "_dummy: __dummy = 0\n __dummy >= 1", ""), [INF; 4]);
    assert_eq!(costs("+ 7 one", "one = 1", ""), [7.0; 4]);
    assert_eq!(costs("+ y", "y - 3 z = 0\n 2 z <= 1\n z >= 0.5\n a + z <= 1", ""), [1.5, 1.5, INF, INF]);
    assert_eq!(costs("+ y + z", "y + z + a <= 0", ""), [0.0, 0.0, INF, INF]);
    assert_eq!(costs("+ z", "z = -1", ""), [INF; 4]);
    for rows in ["3 z = 1", "z <= 1", "z - a = 0"] {
        assert_refused(Lp, file("+ [z * b]/2", rows, ""), Unsupported, "variable `z`: it is continuous");
    }
}

#[test]
fn the_files_of_pulp_and_dimod_have_their_optima() {
    let pulp = "\\* m *\\\nMaximize\nOBJ: 3 a - 2.5 b + 4 c + 1.5 k\nSubject To\n_C1: 2 a + 3 b + 4 c + k <= 6\n\
                _C2: a + b + c >= 1\n_dummy: __dummy = 0\n_C3: __dummy <= 1\nBounds\n -2 <= k <= 3\n\
                Generals\nk\nBinaries\na\nb\nc\nEnd\n";
    assert_eq!(greatest(clean(Lp, pulp)), (7.5, 48));
    let dimod = "Minimize\n obj: - 1 a - 5 k - 4 j \n\nSubject To \n r1: + 1 a + 6 k + 4 j  <= 24.0\n \
                 r2: + 1 k + 2 j  <= 6.0\n\nBounds\n 0.0 <= k <= 9007199254740991.0\n \
                 0.0 <= j <= 9007199254740991.0\n\nBinary\n a\nGeneral\n k j\nEnd";
    assert_eq!(clean(Lp, dimod).into_iter().fold(INF, f64::min), -20.0);
}

#[test]
fn a_name_can_have_dashes_if_it_is_declared() {
    let file = |row| {
        format!("Maximize\n 3 job-1 + 5 job-2 - x\nSubject To\n {row}\nBinaries\n job-1 job-2 x\nEnd\n")
    };
    let model = warned(Lp, file("2 job-1 + 3 job-2 - x <= 4"), &[]);
    assert_eq!(variable_names(&model), ["job-1", "job-2", "x"]);
    assert_eq!(totals(&model), [0.0, -1.0, 5.0, 4.0, 3.0, 2.0, f64::NEG_INFINITY, 7.0]);
    assert_refused(Lp, file("job-1-x <= 0"), Parse, "line 4");
}
