use lowbound::ErrorKind::{Limit, Parse};
use lowbound::Format::{Coo, MaxCut, Qpbo, Qs, Qubo};
use lowbound::Sense;

use crate::{assert_refused, clean, read, totals, warned};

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

#[test]
fn what_is_legal_but_unlikely_keeps_its_meaning_and_warns() {
    let both = warned(Qpbo, "2 2\n1 2 3\n2 1 3\n", &["line 3: both triangles are listed for 1 pair"]);
    assert_eq!(totals(&both), [0.0, 0.0, 0.0, 12.0]);
    assert_eq!(clean(Qpbo, "2 2\n2 1 3\n2 1 1\n"), [0.0, 0.0, 0.0, 8.0]);
    let doubts =
        ["line 1: the header's third word, `7`", "line 3: the file lists 1 edge both ways", "2 loops"];
    assert_eq!(totals(&warned(MaxCut, "2 4 7\n1 2 3\n2 1 3\n1 1 5\n2 2 1\n", &doubts)), [0.0, 6.0, 6.0, 0.0]);
}

#[test]
fn a_scale_or_an_offset_in_a_comment_is_never_dropped_in_silence() {
    for (format, mark, body) in [
        (Qpbo, "#", "1 1\n1 1 3\n"),
        (Qs, "#", "1 1\n1 1 3\n"),
        (Qubo, "c", "p qubo 0 1 1 0\n0 0 3\n"),
        (Coo, "#", "# vartype=BINARY\n0 0 3\n"),
        (lowbound::Format::Matrix, "#", "3\n"),
        (lowbound::Format::Opb, "* Obj.", "min: 3 x;\n"),
    ] {
        for (comments, doubts) in [
            ("@ scale : 1.0\n@ offset : -0\n@ offset of the model\n", &[][..]),
            ("@ Offset=-2.5\n", &["an offset of `-2.5`"]),
            ("@ offset 1\n@ scale: 4\n", &["a scale of `4` and an offset of `1`"]),
        ] {
            let comments = comments.replace('@', mark);
            for text in [format!("{comments}{body}"), format!("{body}{comments}")] {
                assert_eq!(totals(&warned(format, text, doubts)), [0.0, 3.0]);
            }
        }
    }
}

#[test]
fn only_qs_adds_its_offset() {
    let text = "# maximize\n# ObjectiveOffset 0.1\n2 2\n1 1 0.2\n1 2 -4\n";
    assert_eq!(clean(Qs, text), [0.1, 0.1, 0.3, -7.7]);
    assert_eq!(clean(Qs, "#ObjectiveOffset: 5\n1 -1\n1 1 2\n"), [5.0, 7.0]);
    assert_eq!(totals(&warned(Qpbo, text, &["--format qs adds this offset"])), [0.0, 0.0, 0.2, -7.8]);
    assert_refused(
        Qs,
        format!("{text}# ObjectiveOffset 1"),
        Parse,
        "line 6: `ObjectiveOffset` is given twice",
    );
    assert_refused(Qs, "# ObjectiveOffset 1,5\n0 0", Parse, "line 1: expected the offset, found `1,5`");
}

#[test]
fn a_constant_in_a_qpbo_header_is_refused() {
    for constant in ["2", "12.5"] {
        assert_refused(
            Qpbo,
            format!("2 1 {constant}\n1 2 1\n"),
            Parse,
            "line 1: the header has a third word",
        );
    }
    assert_eq!(clean(Qpbo, "1 1 1\n1 4"), [0.0, 4.0]);
}

#[test]
fn qbsolv_lines_count_once_from_zero() {
    let text = "c a\np qubo unconstrained 3 1 2\n0 2 -3\nC b\n2 2 1.5\n1 0 10\n";
    assert_eq!(clean(Qubo, text), [0.0, 1.5, 0.0, 1.5, 0.0, -1.5, 10.0, 8.5]);
    for (text, cause) in [
        (
            "p qubo 0 2 1 1\n0 0 1\n",
            "line 1: the header declares 1 nodes and 1 couplers, but the file has 1 and 0",
        ),
        ("p qubo 0 2 0 2\n0 1 1\n1 0 2\n", "line 3: `0 1` is listed twice"),
        ("p qubo 0 2 0 1\n0 2 1\n", "index 2 is not from 0 to 1"),
        ("p qubo 0 2 0 1\n0 1\n1\n", "line 2: the line ends before its weight"),
        ("p qubo 0 2 0 1\n0 1 1 1\n", "expected the end of the line"),
        ("p qubo 2 0 1\n0 1 1\n", "expected the header `p qubo"),
    ] {
        assert_refused(Qubo, text, Parse, cause);
    }
}
