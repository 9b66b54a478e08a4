//! Lists and matrices as pandas, networkx and spreadsheets write them.

use lowbound::ErrorKind::Parse;
use lowbound::Format::{self, Cfn, Coo, Edges, Matrix, MaxCut, Uai, Wcsp};

use crate::{assert_refused, clean, read, totals, variable_names, warned};

/// The cuts of the path whose two edges have these weights.
fn path(first: f64, second: f64) -> Vec<f64> {
    clean(MaxCut, format!("3 2\n1 2 {first}\n2 3 {second}\n"))
}

#[test]
fn a_column_that_numbers_the_rows_is_no_weight_and_no_label() {
    for header in
        ["index,source,target", "Unnamed: 0,u,v", "id,from,to", "index,left,right", "Unnamed: 0,0,1"]
    {
        assert_eq!(clean(Edges, format!("{header}\n7,0,1\n8,1,2\n")), path(1.0, 1.0), "{header}");
    }
    assert_eq!(clean(Edges, "source,target,Id\na,b,7\nb,c,8\n"), path(1.0, 1.0));
    assert_eq!(clean(Edges, ",Unnamed: 0,a,b,weight\n0,0,0,1,2\n1,1,1,2,3\n"), path(2.0, 3.0));
    assert_eq!(clean(Edges, "id,parent,weight\n0,1,2\n1,2,3\n"), path(2.0, 3.0));
}

#[test]
fn only_a_column_that_is_known_to_hold_weights_does() {
    let list = |heading| format!("source,target,{heading}\na,b,2\nb,c,3\n");
    for heading in ["length", "edge_weight", "Weight (kg)"] {
        assert_eq!(totals(&warned(Edges, list(heading), &["is taken for the weights"])), path(2.0, 3.0));
    }
    for heading in ["year", "color", "cost_id"] {
        assert_eq!(totals(&warned(Edges, list(heading), &["ignored"])), path(1.0, 1.0));
    }
    for text in [list("zone"), list("2020"), "X,from,to\n1,a,b\n".into(), "p,q,$5\nr,s,$6\n".into()] {
        assert_refused(Edges, text, Parse, "is not known to hold weights");
    }
    assert_eq!(
        totals(&warned(Edges, "from,to,road\na,b,old\nb,c,new\n", &["ignored, `road`"])),
        path(1.0, 1.0)
    );
}

#[test]
fn parallel_edges_each_count() {
    assert_eq!(clean(Edges, "source,target,key\n0,1,0\n0,1,1\n0,1,2\n1,2,0\n"), path(3.0, 1.0));
    assert_eq!(clean(Edges, "source,target,key,weight\n0,1,0,2\n0,1,1,5\n1,2,0,1\n"), path(7.0, 1.0));
    assert_eq!(totals(&warned(Edges, "0 1 {}\n0 1 {}\n0 1 {}\n1 2 {}\n", &["add up"])), path(3.0, 1.0));
    assert_eq!(totals(&warned(Edges, "0 1 {}\n1 0 {}\n1 2 {}\n", &["counts once"])), path(1.0, 1.0));
}

#[test]
fn the_header_of_a_stacked_frame_is_no_term() {
    for text in [
        "level_0,level_1,0\n0,0,-3\n0,1,2\n",
        "level_0 level_1 0\n0 0 -3\n0 1 2\n",
        "i,j,0\n0,0,-3\n0,1,2\n",
        "Unnamed: 0,Unnamed: 1,0\n0,0,-3\n0,1,2\n",
        ",level_0,level_1,0\n0,0,0,-3\n1,0,1,2\n",
        "index,variable,value\n0,0,-3\n0,1,2\n",
        "i,j,value\n0,0,-3\ni,j,value\n0,1,2\n",
    ] {
        assert_eq!(clean(Coo, format!("# vartype=BINARY\n{text}")), [0.0, 0.0, -3.0, -1.0], "{text}");
    }
    assert_eq!(warned(Edges, "left,right,0\n0,1,2\n", &["taken for a header"]).variables(), 2);
    assert_eq!(clean(Edges, "a,b,0\nb,c,2\n"), path(0.0, 2.0));
}

#[test]
fn a_tuple_is_one_label() {
    for gap in [" ", ",", "\t", ";"] {
        for weight in ["", "|1", "|{}"] {
            let text = format!("(0, 0)|(0, 1){weight}\n(0, 1)|('a', (2, 3)){weight}\n").replace('|', gap);
            assert_eq!(clean(Edges, &text), path(1.0, 1.0), "{text}");
            assert_eq!(variable_names(&read(Edges, &text)), ["(0, 0)", "(0, 1)", "('a', (2, 3))"]);
        }
    }
}

#[test]
fn what_is_no_label_never_becomes_one() {
    for (text, cause) in [
        ("New York Los Angeles {'weight': 3}\n", "if labels have spaces in them"),
        ("Reno Boston\nNew York Boston\n", "if labels have spaces in them"),
        ("New York Boston\nReno Boston\n", "if labels have spaces in them"),
        ("1 -> 2\n2 -> 3\n", "line 1: expected a second label"),
        ("(1, 2)\n(2, 3)\n", "expected two labels"),
        ("a b {}\nc {}\n", "line 2: expected a label, found the attributes"),
        ("target,weight\na,2\nb,3\n", "call two of them `source` and `target`"),
        ("a b\n// more\n", "a comment starts with"),
        ("a b {'weight': 1,200}\n", "found `200`"),
        ("a b {'weight': np.log(2)}\n", "expected a weight"),
    ] {
        assert_refused(Edges, text, Parse, cause);
    }
}

#[test]
fn thousands_are_told_from_decimals() {
    for (first, second, gap, weights, doubts) in [
        ("\"1,200\"", "950", ',', (1200.0, 950.0), &["`,` in numbers is read as a thousands separator"][..]),
        ("950", "1,200", '\t', (950.0, 1200.0), &["read as a thousands separator"]),
        ("1.200", "950", ';', (1200.0, 950.0), &["`.` in numbers is read as a thousands separator"]),
        ("1,125", "3", ';', (1.125, 3.0), &["read as a decimal mark"]),
        ("\"1,200\"", "\"2,5\"", ',', (1.2, 2.5), &[]),
        ("2.5", "\"1,200\"", ',', (2.5, 1200.0), &[]),
        ("\"1,200\"", "\"-2,400.5\"", ',', (1200.0, -2400.5), &[]),
        ("1,200", "1,000,000", ' ', (1200.0, 1e6), &[]),
        ("1.200", "2.400,5", ';', (1200.0, 2400.5), &[]),
        ("1\u{a0}200,5", "2 400", ';', (1200.5, 2400.0), &[]),
        ("1'200", "2\u{202f}400.5", ' ', (1200.0, 2400.5), &[]),
        ("1.200", "950", ' ', (1.2, 950.0), &[]),
    ] {
        let text = format!("a{gap}b{gap}{first}\nb{gap}c{gap}{second}\n");
        assert_eq!(totals(&warned(Edges, &text, doubts)), path(weights.0, weights.1), "{text}");
    }
    for weight in ["12,34,567", "1,2345.6", "1 20", "0 200"] {
        assert_refused(Edges, format!("a;b;1\nb;c;{weight}\n"), Parse, "line 2: expected a weight");
    }
}

#[test]
fn typeset_blanks_and_signs_mean_what_they_show() {
    let typeset = |text: &str| text.replace('_', "\u{a0}").replace('-', "\u{2212}");
    for text in [
        "a_b_2\nb_c_-1\n",
        "a,b_,2_\n_b,c,-10e-1\n",
        "\u{200b}a b 2\n\u{feff}b c \u{2013}1\n",
        "1_2 2\n2_3 -1",
    ] {
        assert_eq!(clean(Edges, typeset(text)), path(2.0, -1.0), "{text}");
    }
    for text in ["a_b 2\nb_c -1\n", "a b_2\nb c -1\n"] {
        assert_eq!(totals(&warned(Edges, typeset(text), &["line 1: no-break spaces"])), path(2.0, -1.0));
    }
    assert_eq!(clean(Edges, b"a\xa0b\xa02\nb c -1\n"), path(2.0, -1.0));
    for text in ["Gate_1 x-1 2\n", "Gate_1,x-1\nx-1,Gate_1\n"] {
        assert_eq!(variable_names(&read(Edges, typeset(text))), ["Gate_1", "x-1"].map(typeset));
    }
    assert_eq!(clean(Matrix, typeset(",p,q\np,-3.5,2\nq,0,-4000\n")), [0.0, -4000.0, -3.5, -4001.5]);
    assert_eq!(clean(Cfn, typeset("[[m <9] [2] [[[0] [-1,_2]]]]")), [-1.0, 2.0]);
    assert_eq!(clean(Uai, typeset("MARKOV\n1\n2\n1\n1_0\n2 1_1")), [0.0, 0.0]);
    assert_refused(Wcsp, typeset("m 1 2 1 9999\n2\n1 0 1_000 0"), Parse, "no-break space");
    assert_refused(Matrix, typeset("1,2\n3,4-"), Parse, "not the hyphen");
}

#[test]
fn a_title_is_skipped() {
    for title in ["Report,,\n,,\n", "Roads, by length\nMade on 2024-01-05\n\n", "Sales report 2024\n# note\n"]
    {
        let text = format!("{title}source,target,weight\na,b,2\nb,c,3\n");
        assert_eq!(clean(Edges, &text), path(2.0, 3.0), "{text}");
        assert_eq!(Format::from_content(text.as_bytes()), Ok(Edges));
    }
    assert_eq!(clean(Edges, "My graph\nfrom to weight\na b 2\nb c 3\n"), path(2.0, 3.0));
    for text in ["My graph\na;b;2\nb;c;3\n", "The edges of my graph\n1 2 2\n2 3 3\n"] {
        assert_eq!(totals(&warned(Edges, text, &["is taken for a title"])), path(2.0, 3.0));
    }
    assert_eq!(clean(Matrix, "My QUBO,,\n,a,b\na,1,2\nb,0,3\n"), [0.0, 3.0, 1.0, 6.0]);
    assert_eq!(
        variable_names(&warned(Matrix, "New York\tEl Paso\n1\t2\n3\t4\n", &[])),
        ["New York", "El Paso"]
    );
    // An edge is no title, even above one that looks like a header or has another separator.
    assert_eq!(clean(Edges, "a u\nu v\n"), path(1.0, 1.0));
    assert_refused(Edges, "a b 1\nb,c,2\nc,d,3\n", Parse, "line 2");
}

#[test]
fn an_empty_cell_is_an_absent_term() {
    for text in [",0,1\n0,-3,\n1,2,1\n", "-3,2\n,1\n", "-3;\n2;1\n", "a,-3,\nb,2,1\n", "a,b\n-3,\n2,1\n"] {
        assert_eq!(
            totals(&warned(Matrix, text, &["0 is taken for 1 empty cell"])),
            [0.0, 1.0, -3.0, 0.0],
            "{text}"
        );
    }
    assert_eq!(
        totals(&warned(Matrix, "\t0\t1\n0\t-3\t\n1\t2\t1\n", &["1 empty cell"])),
        [0.0, 1.0, -3.0, 0.0]
    );
    assert_refused(Matrix, ",5,2\n5,,3\n2,3,\n", Parse, "could be labels or entries");
    assert_refused(Matrix, ",1,2\n,,3\n,,4\n", Parse, "has an empty cell");
}

#[test]
fn labels_of_a_matrix_that_are_no_variables_are_pointed_out() {
    assert_refused(Matrix, "index,a,b\n0,1,2\n1,3,4\n2,5,6\n", Parse, "`index` numbers the rows");
    assert_refused(Matrix, "source,target,weight\n0,1,2\n1,2,4\n0,2,6\n", Parse, "--format edges");
    warned(Matrix, ",a,All\na,1,1\nAll,1,1\n", &["`All` is taken for a variable"]);
    warned(Matrix, ",2,3\n0,1,1\n1,1,1\n", &["matched by position"]);
}

#[test]
fn an_adjacency_matrix_is_a_graph() {
    let expected = clean(MaxCut, "4 3\n1 2 3\n2 3 -1.5\n1 4 2\n");
    for text in [
        "0 3 0 2\n3 0 -1.5 0\n0 -1.5 0 0\n2 0 0 0\n",
        "0,3,0,2\n0,0,-1.5,0\n0,0,0,0\n0,0,0,0\n",
        "0 0 0 0\n3 0 0 0\n0 -1.5 0 0\n2e0 0 0 0\n",
        ",0,1,2,3\n0,0.0,3.0,0.0,2.0\n1,3.0,0.0,-1.5,0.0\n2,0.0,-1.5,0.0,0.0\n3,2.0,0.0,0.0,0.0\n",
        "u v w x\nx 2 0 0 0\nu 0 3 0 2\nv 3 0 -1.5 0\nw 0 -1.5 0 0\n",
    ] {
        assert_eq!([clean(MaxCut, text), clean(Edges, text)], [&expected; 2].map(Vec::clone), "{text}");
        let advice = Format::from_content(text.as_bytes()).unwrap_err().to_string();
        assert!(advice.contains("--format matrix") && advice.contains("--format maxcut"), "{advice}");
    }
    assert_eq!(totals(&warned(MaxCut, "0 1\n1 5\n", &["1 loop"])), [0.0, 1.0, 1.0, 0.0]);
    for format in [MaxCut, Edges] {
        let directed = "0 1 0 0 0\n2 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0\n";
        assert_refused(format, directed, Parse, "line 2: the entries (2, 1) and (1, 2) differ");
    }
}

#[test]
fn a_small_square_is_a_matrix_only_if_it_is_no_list() {
    let (bare, labelled) = ("0 2 0\n2 0 3\n0 3 0\n", ",0,1,2\n0,0,2,0\n1,2,0,3\n2,0,3,0\n");
    for (format, text, doubts) in [
        (MaxCut, bare, &[][..]),
        (Edges, bare, &["adjacency matrix"]),
        (MaxCut, labelled, &[]),
        (Edges, labelled, &[]),
    ] {
        assert_eq!(totals(&warned(format, text, doubts)), path(2.0, 3.0));
    }
    assert_eq!(totals(&warned(MaxCut, "3 2 0\n1 2 2\n2 3 3\n", &["third word"])), path(2.0, 3.0));
    assert_eq!(clean(Edges, "0 1 2\n1 2 3\n0 2 0\n"), path(2.0, 3.0));
}
