//! Edge lists and dimod's coo, and the tables of text that they come in.

use lowbound::ErrorKind::Parse;
use lowbound::Format::{Coo, Edges, MaxCut};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{assert_refused, clean, read, totals, variable_names, warned};

#[test]
fn every_spelling_of_a_list_has_the_same_cuts() {
    let expected = clean(MaxCut, "3 2\n1 2 2.5\n2 3 -1\n");
    for text in [
        "a b 2.5\nb c -1",
        "# from to\n% more\n 10\t 25 2.5 # heavy\n\n700 25\t-1e0\n",
        "a b {'weight': 2.5}\nb c {'tags': ['x', \"'weight': 7, }\"], 'weight': np.int64(-1)}",
        "a,b,{'color': 'red', 'weight': '2.5'}\nb,c,{\"weight\": -1}",
        "\u{feff}source,target,weight\r\n\"x, \"\"y\"\"\", old mill ,2.5,,\r\n,,\r\nold mill,c,\"-1\"\r\n",
        "Weight;To;From\n2,5;b;a\n-1,0;c;b\n",
        "sep=;\na,1;b;2.5\nb;c;-1\n",
        "old mill\tthe pond\t2,5\nthe pond\tc\t-1\n",
        "a b 2,5\nb c -1\n",
        "a;x,b;y,2.5\nb;y,c,-1\n",
        "gate 1,gate 2,2.5\ngate 2,gate 3,-1\n",
        "a;\tb;\t2,5\nb;\tc;\t-1\n",
        ",source,target,weight\n0,a,b,2.5\n1,b,c,-1\n",
        ",0,1,2\n0,a,b,2.5\n1,b,c,-1\n",
        "\"one\" \"two\" \"weight\"\n\"1\" \"a\" \"b\" 2.5\n\"2\" \"b\" \"c\" -1\n",
        "I,J,V\n1,2,2.5\n2,3,-1\n",
        ",,0\na,b,2.5\nb,c,-1\n",
        "0.000000e+00 1.000000e+00 2.5\n1.000000e+00 2.000000e+00 -1\n",
    ] {
        assert_eq!(clean(Edges, text), expected, "{text}");
    }
}

#[test]
fn whole_numbers_come_in_rising_order_and_names_as_they_appear() {
    assert_eq!(variable_names(&read(Edges, "12345678901 9\n9 -4\n10 9")), ["-4", "9", "10", "12345678901"]);
    assert_eq!(
        variable_names(&read(Edges, b"9,\"a \"\"b\"\"\",1\n007,caf\xe9,1")),
        ["9", "a \"b\"", "007", "café"]
    );
}

#[test]
fn every_assumption_is_stated() {
    for (text, doubts, vertices, most) in [
        ("a b\nb a\nb c\n", &["line 2: the file lists 1 edge both ways, and each counts once"][..], 3, 2.0),
        ("a b\na b\n", &["more than once, and each counts once"], 2, 1.0),
        ("a b 2\nb a 3\n", &["both ways, and the weights add up"], 2, 5.0),
        ("a a 2\na b 3\n", &["line 1: the graph has 1 loop"], 2, 3.0),
        ("a b 2\nb c\n", &["line 2: the list has weights, but none for 1 edge"], 3, 3.0),
        ("a b {'cost': 4}\n", &["no `weight`"], 2, 1.0),
        ("source,target\na,b\n", &["`source,target`, is taken for a header"], 2, 1.0),
        ("left right\n1 2\n", &["taken for a header"], 2, 1.0),
        ("left right\na b\n", &["taken for data"], 4, 2.0),
        ("left right\nright b\n", &[], 3, 2.0),
        ("0,1,2\na,b,7\n", &["taken for a header"], 2, 7.0),
        ("0,1,2\n1,2,7\n", &["taken for data"], 3, 9.0),
        ("3 2\n1 2\n2 3\n", &["`3 2` is taken for an edge", "both ways"], 3, 2.0),
        ("2,3,5\n1,1,0\n2,2,0\n1,2,1\n", &["`2 3` is taken for an edge"], 3, 6.0),
        ("one,two,km\na,b,7\n", &["the column `km` is taken for the weights"], 2, 7.0),
        ("Source,Target,Type,Label,Weight\na,b,,0,7\n", &["ignored, `Type` and 1 more"], 2, 7.0),
        ("v,w,length\n1,2,10\n2,3,20\n", &["the column `length` is taken"], 3, 30.0),
        ("0,1\na,b\n", &["taken for a header"], 2, 1.0),
        ("0;1;2\n1;2;7\n", &["taken for data"], 3, 9.0),
        ("0\t1\n1\t2\n", &[], 3, 2.0),
        ("source,target\nsource,a\n", &["taken for a header"], 2, 1.0),
        ("\"from\" \"to\"\n\"1\" 5 6\n", &[], 2, 1.0),
        ("from,to,weight\na,b,\n", &["none for 1 edge"], 2, 1.0),
        ("1 2 1\n1.0 a 1\n", &["line 2: the labels `1` and `1.0` are alike"], 4, 2.0),
        ("a,caf\u{e9} 1\nA,a\na,Cafe\u{301}\u{a0}1.\n", &["line 3: the labels `café 1` and"], 4, 3.0),
        ("from,to,weight\n#東京,b,1\na,b,1\n", &["line 2: the list has 1 comment"], 2, 1.0),
        ("#ai,b,1\n#note\na,b,1\n", &["line 1: the list has 1 comment"], 2, 1.0),
        ("a;b;+1.250\n", &["`.` in numbers is read as a decimal mark"], 2, 1.25),
        ("a b 1e19\na b -1e19\na b -1e20\n", &["more than once", "too long to keep"], 2, 0.0),
        ("a,b,1\n#tag,b,1\n", &["line 2: the list has 1 comment that could be"], 2, 1.0),
        ("a;b;1,250\n", &["`,` in numbers is read as a decimal mark"], 2, 1.25),
    ] {
        let model = warned(Edges, text, doubts);
        assert_eq!(
            (model.variables(), totals(&model).into_iter().fold(0.0, f64::max)),
            (vertices, most),
            "{text}"
        );
    }
}

#[test]
fn faults_are_named() {
    for (text, cause) in [
        ("# nothing\n", "the list is empty"),
        ("a b 1\nc\n", "line 2: expected two labels"),
        ("a b 1\nold mill b 1\n", "line 2: expected two labels"),
        ("a b 1\nb c nan\n", "line 2: expected a weight, found `nan`"),
        ("a b nan\nc d 1\n", "line 1: expected a weight, found `nan`"),
        ("a b heavy\nb c 1\n", "line 1: expected a weight, found `heavy`"),
        ("a,,1\n", "an empty cell"),
        ("a,b,1\n\"b,c,1\n", "line 2: the quote in"),
        ("\"a\"x,b,1\n", "a separator after the closing quote"),
        ("a;b;1.5\nb;c;1,250\n", "line 2: `1,250` has another decimal mark"),
        ("a;b;1.000\nb;c;2,5\n", "line 2: `2,5` has another decimal mark"),
        ("source,target,weight\n1,2,1,5\n2,3,2,5\n", "line 2: expected two labels"),
        ("a b {'weight': None}\n", "found `None`"),
        ("a b {'weight': 2\n", "do not end in"),
        ("p,q,r,s\na,b,1,2\n", "call two of them `source` and `target`"),
        ("3 2\n1 2 1\n2 3 1\n", "line 1: this is a header `n m`, not an edge; this looks like"),
    ] {
        assert_refused(Edges, text, Parse, cause);
    }
}

#[test]
fn coo_terms_count_once_on_bits_or_spins() {
    let terms = "7 7 1e-3\n0 7 2\n7.0 0 1\n";
    assert_eq!(totals(&warned(Coo, terms, &["no vartype line"])), [0.0, 0.001, 0.0, 3.001]);
    assert_eq!(
        clean(Coo, format!("# vartype=BINARY\ni,j,value\n{}", terms.replace(' ', ","))),
        [0.0, 0.001, 0.0, 3.001]
    );
    assert_eq!(clean(Coo, format!("#vartype: spin\n{terms}")), [3.001, -3.001, -2.999, 2.999]);
    assert_eq!(clean(Coo, "# vartype=SPIN\n"), [0.0]);
    assert_refused(Coo, "# vartype=INTEGER\n0 0 1", Parse, "line 1: expected the vartype");
    assert_refused(
        Coo,
        "# vartype=SPIN\n0 0 1\n# vartype=BINARY",
        Parse,
        "line 3: an earlier line gives another",
    );
    assert_refused(Coo, "0 0 1\n0 1\n", Parse, "line 2: the row has no weight");
}

/// Weights repeat and pairs do, in any order, so that tables are shared and summed in every way.
#[test]
fn random_terms_add_up() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for round in 0..300 {
        let scale = [1.0, 8.0, 3.0][round % 3];
        let mut terms: Vec<(usize, usize, f64)> = (0..5).map(|variable| (variable, variable, 0.0)).collect();
        for _ in 0..random.random_range(0..30) {
            terms.push((
                random.random_range(0..5),
                random.random_range(0..5),
                f64::from(random.random_range(-4..4)) / scale,
            ));
        }
        let lines = |first: usize| {
            terms.iter().map(|(i, j, w)| format!("{} {} {w}\n", i + first, j + first)).collect::<String>()
        };
        type Value = fn(bool, bool, bool) -> f64;
        let files: [(_, _, Value); 4] = [
            (Coo, lines(0), |a, b, _| (a && b).into()),
            (
                Coo,
                format!("# vartype=SPIN\n{}", lines(3)),
                |a, b, alone| if a != (b && !alone) { -1.0 } else { 1.0 },
            ),
            (Edges, lines(0), |a, b, _| (a != b).into()),
            (lowbound::Format::Qpbo, format!("5 {}\n{}", terms.len(), lines(1)), |a, b, alone| {
                f64::from(a && b) * if alone { 1.0 } else { 2.0 }
            }),
        ];
        for (format, text, value) in files {
            for (code, total) in totals(&read(format, &text)).into_iter().enumerate() {
                let bit = |variable: usize| code >> (4 - variable) & 1 == 1;
                let expected: f64 = terms.iter().map(|&(i, j, w)| w * value(bit(i), bit(j), i == j)).sum();
                assert!((total - expected).abs() < 1e-12, "{total} for {expected} in {format:?}:\n{text}");
            }
        }
    }
}

#[test]
fn columns_that_no_header_row_names_are_not_misread_in_silence() {
    let cut = |text, doubts: &[&str]| totals(&warned(Edges, text, doubts)).into_iter().fold(0.0, f64::max);
    assert_eq!(
        cut("# weight source target\n5 1 2\n7 3 4\n", &["`# weight source target` is taken for a header"]),
        12.0
    );
    assert_eq!(cut("# source target weight\n1 2 5\n3 4 7\n", &[]), 12.0);
    assert_eq!(cut("0,10,5\n1,10,300\n2,5,7\n", &["the first column counts from 0"]), 312.0);
    assert_eq!(cut("0,1,5\n1,2,3\n2,3,7\n", &[]), 15.0);
    assert_eq!(cut("0,2.5,0\n0,0,1\n0,0,0\n", &["taken for an adjacency matrix"]), 3.5);
}
