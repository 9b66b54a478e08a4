use lowbound::ErrorKind::{Parse, Unsupported};
use lowbound::Format::Mps;
use lowbound::Sense;

use crate::{INF, assert_refused, clean, read, totals, variable_names, warned};

/// The integer `k` costs itself, and is all of the row `r`. The `sections` start on line 9.
fn file(row: &str, sections: &str) -> String {
    format!(
        "NAME one\nROWS\n N cost\n {row} r\nCOLUMNS\n M 'MARKER' 'INTORG'\n k cost 1 r 1\n M 'MARKER' 'INTEND'\n\
         {sections}\nENDATA\n"
    )
}

/// The numbers that `k` can take.
#[track_caller]
fn allowed(row: &str, sections: &str, doubts: &[&str]) -> Vec<f64> {
    totals(&warned(Mps, file(row, sections), doubts)).into_iter().filter(|total| total.is_finite()).collect()
}

/// The binaries `a` and `b`, which cost 1 and 2.
fn pair(start: &str, columns: &str, sections: &str) -> String {
    format!(
        "{start}\nROWS\n N cost\n N other\n G r\nCOLUMNS\n a cost 1 other 5\n b cost 2\n{columns}\n\
         BOUNDS\n BV B a\n BV B b\n{sections}\nENDATA"
    )
}

const FIXED: &str = "\
* Names with blanks, and sets with no name.
NAME          a shelf
ROWS
 N  the cost
 L  row 1
COLUMNS
    MARKER 1  'MARKER'                 'INTORG'
    item a    the cost            -2.5   row 1               2.
    item b    the cost             -4.   $ the row comes next
    item b    row 1                 3.
    MARKER 2  'MARKER'                 'INTEND'
RHS
              row 1                 4.
BOUNDS
 UP           item a                2.
 BV           item b
ENDATA
";

#[test]
fn the_fixed_form_can_have_blanks_in_its_names() {
    let model = warned(Mps, FIXED, &[]);
    assert_eq!(totals(&model), [0.0, -4.0, -2.5, INF, -5.0, INF]);
    assert_eq!(variable_names(&model), ["item a", "item b"]);
    assert_refused(Mps, FIXED.replace(" BV ", " XX "), Parse, "line 16: expected a type of bound");
}

#[test]
fn the_free_form_can_have_any_layout() {
    let text = file("L", "RHS\n RHS r 2\nBOUNDS\n UP BOUNDS k 3");
    for text in [
        text.replace("\n ", "\n"),
        format!(" {}", text.replace('\n', "\n ")),
        text.replace(' ', "\t").replace('\n', "\r\n"),
        text.replace(' ', "\u{a0}").replace('\n', "\n\n* a comment\n"),
        text.to_lowercase().replace("name one\n", ""),
        text.replace(" RHS r", " r").replace(" BOUNDS k", " k"),
    ] {
        assert_eq!(totals(&read(Mps, &text)), [0.0, 1.0, 2.0, INF], "{text}");
    }
}

#[test]
fn the_sense_has_a_section_or_a_comment() {
    for (start, sense, doubts) in [
        ("NAME\nOBJSENSE\n    MAX", Sense::Maximize, &[][..]),
        ("OBJSENSE\nMAXIMIZE\nNAME x", Sense::Maximize, &[]),
        ("NAME\nOBJSENSE MAX", Sense::Maximize, &[]),
        ("*SENSE:Maximize\nOBJSENSE MIN", Sense::Minimize, &[]),
        ("*SENSE:Minimize\nNAME", Sense::Minimize, &[]),
        ("*SENSE:Maximize\nNAME", Sense::Maximize, &["line 1: the file is read as a maximisation"]),
    ] {
        let model = warned(Mps, pair(start, "", ""), doubts);
        assert_eq!((totals(&model), model.sense()), (vec![0.0, 2.0, 1.0, 3.0], sense), "{start}");
    }
}

#[test]
fn one_free_row_is_the_objective_and_its_right_side_is_minus_the_constant() {
    let sides = "RHS\n R cost 10 other -1";
    assert_eq!(clean(Mps, pair("NAME", "", sides)), [-10.0, -8.0, -9.0, -7.0]);
    for start in ["OBJNAME other", "OBJNAME\n other"] {
        assert_eq!(clean(Mps, pair(start, "", sides)), [1.0, 1.0, 6.0, 6.0]);
    }
    let glpk = "* Class:      MIP\n* Non-zeros:  3\n* Format:     Free MPS\nNAME";
    assert_eq!(totals(&warned(Mps, pair(glpk, "", sides), &["GLPK means the constant itself"]))[0], -10.0);
    assert_eq!(clean(Mps, "ROWS\n G r\nCOLUMNS\n a r 1\nRHS\n r 1\nBOUNDS\n BV a\nENDATA"), [INF, 0.0]);
}

#[test]
fn a_range_goes_the_way_of_its_row() {
    for (row, range, numbers) in [
        ("L", "2", &[1.0, 2.0, 3.0][..]),
        ("L", "-2", &[1.0, 2.0, 3.0]),
        ("G", "-1.5", &[3.0, 4.0]),
        ("E", "1", &[3.0, 4.0]),
        ("E", "-1", &[2.0, 3.0]),
        ("G", "0", &[3.0]),
        ("E", "1e30", &[3.0, 4.0, 5.0]),
    ] {
        assert_eq!(
            allowed(row, &format!("RHS\n R r 3\nRANGES\n R r {range}\nBOUNDS\n UP B k 5"), &[]),
            numbers
        );
    }
}

#[test]
fn every_type_of_bound_is_read() {
    for (bounds, numbers) in [
        (" LO B k -1.5\n UP B k 1", &[-1.0, 0.0, 1.0][..]),
        (" UI B k -1\n LI B k -2", &[-2.0, -1.0]),
        (" FX B k 7", &[7.0]),
        (" BV B k 1.0", &[0.0, 1.0]),
        (" BV k 1\n LO k 1", &[1.0]),
        (" FR B k\n LO B k 2\n UP B k 3", &[2.0, 3.0]),
        (" LO B k 0\n UP B k -2", &[]),
    ] {
        assert_eq!(allowed("N", &format!("BOUNDS\n{bounds}"), &[]), numbers, "{bounds}");
    }
    assert_eq!(allowed("N", "", &["line 7: the file has 1 marked integer with no bounds"]), [0.0, 1.0]);
    let unmarked = "ROWS\n N c\nCOLUMNS\n k c 1\n f c 2\nBOUNDS\n UI B k 2\n FX B f 0.25\nENDATA";
    assert_eq!(clean(Mps, unmarked), [0.5, 1.5, 2.5]);
}

#[test]
fn what_solvers_read_in_different_ways_gives_a_warning() {
    let sets = "RHS\n R r 2\n S r 1\nBOUNDS\n UP B k 3\n LO C k 1";
    assert_eq!(
        allowed("L", sets, &["line 11: only the first set of a section counts, which leaves out 2"]),
        [0.0, 1.0, 2.0]
    );
    assert_eq!(
        totals(&warned(Mps, pair("", " b cost 3", ""), &["repeats 1 coefficient"])),
        [0.0, 5.0, 1.0, 6.0]
    );
    assert_eq!(
        warned(Mps, pair("", "", " BV B c"), &["1 column that `COLUMNS` does not list"]).variables(),
        3
    );
}

#[test]
fn each_quadratic_section_has_its_own_factor() {
    let (triangle, both) = (" a a 4\n b a -3", " a a 4\n a b -3\n b a -3");
    for (section, entries) in [("QUADOBJ", triangle), ("QSECTION cost", triangle), ("QMATRIX", both)] {
        assert_eq!(
            clean(Mps, pair("", "", &format!("{section}\n{entries}"))),
            [0.0, 2.0, 3.0, 2.0],
            "{section}"
        );
    }
    assert_refused(
        Mps,
        pair("", "", &format!("QUADOBJ\n{both}")),
        Parse,
        "line 13: the section is for one triangle",
    );
    assert_refused(Mps, pair("", "", &format!("QMATRIX\n{triangle}")), Parse, "lacks an equal mirror");
    let stand_in = pair("", " z cost 1 r 1", " FR B z\nQCMATRIX r\n a a -2\n a b 1.5\n b a 1.5");
    assert_eq!(clean(Mps, stand_in), [0.0, 2.0, 3.0, 2.0]);
    assert_eq!(allowed("L", "RHS\n R r 6\nBOUNDS\n UP B k 4\nQCMATRIX r\n k k 1", &[]), [0.0, 1.0, 2.0]);
    let at_least = |side, matrix| pair("", "", &format!("RHS\n R r {side}\n{matrix}"));
    assert_eq!(clean(Mps, at_least(2, "QCMATRIX r\n a a 1\n a b 0.5\n b a 0.5")), [INF, INF, INF, 3.0]);
    let halved = warned(Mps, at_least(2, "QSECTION r\n a a 2\n b a 1"), &["the matrix of 1 row"]);
    assert_eq!(totals(&halved), [INF, INF, INF, 3.0]);
}

#[test]
fn lazy_rows_are_rows_and_empty_sections_are_skipped() {
    for lazy in ["LAZYCONS", "LAZYCONS 2", "DELAYEDROWS"] {
        let text = file("L", "RHS\n R r 1\nBOUNDS\n UP B k 2\nSOS\nINDICATORS")
            .replace(" L r", &format!("{lazy}\n L r"));
        assert_eq!(clean(Mps, text), [0.0, 1.0, INF]);
    }
}

#[test]
fn what_a_model_cannot_hold_is_refused_by_name_and_line() {
    for (columns, sections, cause) in [
        ("", " SC B a 4", "line 13: semi-continuous variables (`SC`)"),
        ("", "SOS\n S1 SOS s 1\n a 1", "line 14: special ordered sets"),
        (" S1 s 'MARKER' 'SOSORG'", "", "line 9: special ordered sets"),
        ("", "INDICATORS\n IF r a 1", "indicator constraints"),
        ("", "QCMATRIX cost\n a a 1", "`QCMATRIX` is read only for a row"),
        (" flow cost -1", "", "line 9: variable `flow`: it is continuous"),
        (
            " k cost -1",
            " LI B k 0",
            "no upper bound, and none follows from the rows; give one under `BOUNDS`",
        ),
    ] {
        assert_refused(Mps, pair("", columns, sections), Unsupported, cause);
    }
    assert_refused(Mps, "ROWS\n N one 2 1 1e-06 0\nENDATA", Unsupported, "line 2: several objectives");
}

#[test]
fn faults_are_named() {
    for (row, sections, cause) in [
        ("X", "", "line 4: expected a type of row"),
        ("L", "ROWS\n G r", "line 10: two rows are called `r`"),
        ("L", " k s 1", "line 9: expected a row that `ROWS` lists, found `s`"),
        ("L", " k r", "expected a column, and one or two rows"),
        ("L", " k r 1,5", "expected a number, found `1,5`"),
        ("L", " k r --1", "expected a number"),
        ("L", " k r inf", "expected a number"),
        ("L", " M 'MARKER' 'OTHER'", "`'INTORG'` or `'INTEND'`"),
        ("L", "RHS\n R r 1 r 2", "row `r` has two different numbers"),
        ("L", "BOUNDS\n UP B k", "expected a number, found `k`"),
        ("L", "BOUNDS\n UP B k 2\n UP B k 3", "line 11: column `k` has two different bounds"),
        ("L", "BRANCH\n UP k 1", "line 9: `BRANCH` is not a known section"),
        ("L", "CONES one two", "`CONES` is not a known section"),
        ("L", "OBJSENSE\n UP", "expected `MAX` or `MIN`"),
        ("L", "OBJSENSE", "`OBJSENSE` lacks"),
        ("L", "OBJNAME r", "line 9: `OBJNAME`: expected a row of type `N`"),
        ("L", "ENDATA\nQMATRIX", "line 10: expected nothing after `ENDATA`"),
    ] {
        assert_refused(Mps, file(row, sections), Parse, cause);
    }
    assert_refused(
        Mps,
        file("L", "").replace("ENDATA", ""),
        Parse,
        "expected `ENDATA`, found the end of the file",
    );
}

#[test]
fn rows_close_the_sides_that_bounds_leave_open() {
    let from_minus_three = "RHS\n R r -3\nRANGES\n R r 5\nBOUNDS";
    for (bounds, numbers) in [
        (" PL B k", &[0.0, 1.0, 2.0][..]),
        (" LO B k 1", &[1.0, 2.0]),
        (" LI B k 1\n UI B k 10E20", &[1.0, 2.0]),
        (" MI B k\n UP B k -2", &[-3.0, -2.0]),
        (" LO B k -Infinity", &[-3.0, -2.0, -1.0, 0.0, 1.0, 2.0]),
    ] {
        assert_eq!(allowed("G", &format!("{from_minus_three}\n{bounds}"), &[]), numbers, "{bounds}");
    }
    let negative = format!("{from_minus_three}\n UP B k -2");
    assert_eq!(allowed("G", &negative, &["only a negative upper bound"]), [-3.0, -2.0]);
}
