//! DIMACS and Matrix Market files.

use lowbound::ErrorKind::{Parse, Unsupported};
use lowbound::Format::{Edges, Matrix, MaxCut};

use crate::{assert_refused, clean, totals, warned};

fn market(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% a comment\n{body}")
}

#[test]
fn every_spelling_of_a_graph_has_the_same_cuts() {
    let expected = clean(MaxCut, "4 2\n1 2 2.5\n2 3 -1\n");
    for text in [
        "c one\np edge 4 2\nn 4 9\ne 2 1 2.5\nc two\ne 2 3 -1\n".to_owned(),
        market("coordinate real symmetric", "4 4 2\n2 1 2.5\n3 2 -1\n"),
        market("coordinate real general", "4 4 4\n1 2 2.5\n2 1 2.50\n4 4 0\n3 2 -1\n"),
        market("array real symmetric", "4 4\n0 2.5 0 0\n0 -1 0\n0 0\n0\n"),
        market("array real general", "4 4\n0 2.5 0 0\n2.5 0 0 0\n0 -1 0 0\n0 0 0 0\n"),
    ] {
        assert_eq!(
            [clean(MaxCut, &text), clean(Edges, &text)],
            [expected.clone(), expected.clone()],
            "{text}"
        );
    }
}

#[test]
fn an_edge_with_no_weight_counts_once() {
    let doubt = ["line 3: the file lists 1 edge both ways, and each counts once"];
    assert_eq!(totals(&warned(MaxCut, "p col 2 2\ne 1 2\ne 2 1\n", &doubt)), [0.0, 1.0, 1.0, 0.0]);
    let pattern = "%MatrixMarket MATRIX coordinate pattern general\n2 2 2\n1 2\n2 1\n";
    assert_eq!(clean(MaxCut, pattern), [0.0, 1.0, 1.0, 0.0]);
}

#[test]
fn an_entry_in_parts_is_their_sum() {
    let text = market("coordinate real general", "2 2 3\n1 2 0.1\n2 1 0.3\n1 2 0.2\n");
    assert_eq!(totals(&warned(MaxCut, text, &["more than once"])), [0.0, 0.3, 0.3, 0.0]);
}

#[test]
fn as_a_qubo_every_entry_counts() {
    for text in [
        market("coordinate integer symmetric", "2 2 2\n1 1 -1\n2 1 3\n"),
        market("coordinate integer general", "2 2 3\n1 1 -1\n2 1 1\n1 2 5\n"),
        market("array integer general", "2 2\n-1\n6\n0\n0\n"),
    ] {
        assert_eq!(clean(Matrix, text), [0.0, 0.0, -1.0, 5.0]);
    }
    warned(MaxCut, market("array real symmetric", "1 1\n4\n"), &["--format matrix"]);
}

#[test]
fn faults_are_named() {
    let general = |body| market("coordinate real general", body);
    for (text, kind, cause) in [
        ("p edge 2 2\ne 1 2\n".to_owned(), Parse, "line 1: the header declares 2 edges, but the file has 1"),
        ("p edge 2 1\na 1 2\n".to_owned(), Parse, "line 2: expected an edge"),
        ("p edge 2 1\ne 0 1\n".to_owned(), Parse, "index 0 is not from 1 to 2"),
        (general("2 2 2\n1 2 1\n2 1 3\n"), Parse, "line 5: the entries (2, 1) and (1, 2) differ"),
        (general("2 2 2\n1 2 1\n2 1 0\n"), Parse, "differ"),
        (general("2 2 2\n1 2 1\n"), Parse, "entry 2 of 2"),
        (general("2 2 1\n1 2\n"), Parse, "before its weight"),
        (general("2 3 0\n"), Unsupported, "2 x 3, and not square"),
        (market("coordinate complex general", ""), Unsupported, "`complex`"),
        (market("coordinate real skew-symmetric", ""), Unsupported, "`skew-symmetric`"),
        (market("array real hermitian", ""), Unsupported, "`hermitian`"),
    ] {
        assert_refused(MaxCut, text, kind, cause);
    }
}
