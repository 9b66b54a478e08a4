use lowbound::ErrorKind::Parse;
use lowbound::Format::Matrix;

use crate::{assert_refused, clean, read, totals, variable_names, warned};

const EXPECTED: [f64; 4] = [0.0, 2.0, -3.0, 0.5];

#[test]
fn every_entry_counts_once_in_any_spelling() {
    for text in [
        "-3 1.5\n0 2",
        "-3.000000000000000000e+00 7.500000000000000000e-01\n7.500000000000000000e-01 2.000000000000000000e+00\n",
        "# Q\n-3, 2,\n\n-0.5, 2,\n",
        "-3;0,5\n1;2\n",
        "-3,0 0,5\n1 2\n",
        "-3\t0,5\n1\t2\n",
        ",0,1\n0,-3,1\n1,0.5,2\n",
        "\t5\t7\n5\t-3\t1\n7\t0.5\t2\n",
        "\"\",\"V1\",\"V2\"\n\"1\",-3,1\n\"2\",0.5,2\n",
        "\"V1\" \"V2\"\n\"1\" -3 1\n\"2\" 0.5 2\n",
        ",1.0,0e0\n0,0.5,2\n1,-3,1\n",
        "item,a,b\na,-3,1\nb,0.5,2\n",
        "a,b\n-3,1\n0.5,2\n",
        "a,-3,1\nb,0.5,2\n",
        ",a,b\nb,0.5,2\na,-3,1\n",
    ] {
        assert_eq!(clean(Matrix, text), EXPECTED, "{text}");
    }
    assert_eq!(clean(Matrix, "4"), [0.0, 4.0]);
}

#[test]
fn labels_that_only_count_are_a_stated_guess() {
    assert_eq!(totals(&warned(Matrix, "0,1\n-3,1\n0.5,2\n", &["the first row counts from 0"])), EXPECTED);
    assert_eq!(totals(&warned(Matrix, "0,-3,1\n1,0.5,2\n", &["the first column counts from 0"])), EXPECTED);
    assert_eq!(clean(Matrix, "0,1\n1,2\n"), [0.0, 2.0, 0.0, 4.0]);
}

#[test]
fn the_columns_name_the_variables_or_else_the_rows() {
    for (text, names) in
        [(",p,q\n1,0,0\n2,0,0", ["p", "q"]), ("r 0 0\ns 0 0", ["r", "s"]), ("1 0\n0 0", ["0", "1"])]
    {
        assert_eq!(variable_names(&read(Matrix, text)), names);
    }
}

#[test]
fn long_entries_add_up_on_the_safe_side() {
    let model = read(Matrix, "0 0.33333333333333333333334\n0.66666666666666666666666 0");
    assert!((1.0 - 1e-15..1.0).contains(&model.evaluate(&[1, 1]).unwrap().to_f64()));
    let large = read(Matrix, "0 9000000000000000001\n9000000000000000002 0");
    assert_eq!(large.evaluate(&[1, 1]).unwrap().to_integer(), Some(18_000_000_000_000_000_003));
}

#[test]
fn faults_name_their_row_and_column() {
    for (text, cause) in [
        ("", "the matrix is empty"),
        ("1 2\n3\n", "line 2: row 2 ends after column 1"),
        ("1 2\n3 4 5\n6 7 8\n", "row 2 ends after column 3"),
        ("1 2\n3 4\n5 6\n", "line 3: the matrix has 2 columns and more rows"),
        ("1 2 3\n4 5 6\n", "2 rows and 3 columns"),
        ("a,b,c\n5,2,3\n4,5,6\n", "2 rows and 3 columns"),
        ("1,2,\n3,4,\n5,6,\n", "the matrix has 2 columns and more rows"),
        ("nan nan\n1 2\n", "row 1, column 1: expected a finite number, found `nan`"),
        ("1 x 3\n4 5 6\n7 8 9\n", "row 1, column 2"),
        ("x 2 3\n4 5 6\n7 8 9\n", "row 1, column 1"),
        (",1,2\n0,1,1\n1,1,1\n", "no column is left for row `0`"),
        (",a,a\na,1,1\na,1,1\n", "the label `a` is there twice"),
    ] {
        assert_refused(Matrix, text, Parse, cause);
    }
}
