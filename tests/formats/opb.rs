use lowbound::ErrorKind::{Limit, Parse, Unsupported};
use lowbound::Format::Opb;
use lowbound::Sense;

use crate::{INF, assert_refused, read, totals};

#[track_caller]
fn costs(text: &str) -> Vec<f64> {
    totals(&read(Opb, text))
}

#[test]
fn a_term_is_the_product_of_its_literals() {
    assert_eq!(costs("min: +1 ~x1 ~x2 +2 ~x1 x2 +4 ~x2 x1 +8 x2 x1 ;"), [1.0, 2.0, 4.0, 8.0]);
    assert_eq!(costs("min: 3 x1 x2 x1 +7 x1 ~x1 x2 -0.1 x2 x2 - 0.2 x2;"), [0.0, -0.3, 0.0, 2.7]);
    assert_eq!(costs("max: 2.5 x3 ~x1 x2 +1 x1;"), [0.0, 0.0, 0.0, 2.5, 1.0, 1.0, 1.0, 1.0]);
    assert_eq!(costs("min: - a +b;"), [0.0, 1.0, -1.0, 0.0]);
}

#[test]
fn a_maximisation_keeps_its_sign() {
    let model = read(Opb, "max:2 x1 -3 x2;\n+1 x1 +1 x2 <=1;");
    assert_eq!((totals(&model), model.sense()), (vec![0.0, -3.0, 2.0, -INF], Sense::Maximize));
}

#[test]
fn rows_are_hard_and_need_no_objective() {
    assert_eq!(costs("+2 x1\n* a comment\n+3 ~x2 >= 3 ;"), [0.0, INF, 0.0, INF]);
    assert_eq!(costs("+1 x1 -1 x2 = 0;"), [0.0, INF, INF, 0.0]);
    assert_eq!(costs("+2 x1 +2 x2 = 1;"), [INF; 4]);
    assert_eq!(costs("+1 x1 -1 x1 >= 1;"), [INF; 2]);
    assert_eq!(costs("+1 x1 x2 -1 x2 x1 +1 x1 >= 1;"), [INF, INF, 0.0, 0.0]);
}

#[test]
fn numbered_names_keep_their_order() {
    assert_eq!(costs("min: 1 x2 2 x1;"), [0.0, 1.0, 2.0, 3.0]);
    assert_eq!(costs("min: 1 x1 2 x0;"), [0.0, 1.0, 2.0, 3.0]);
    assert_eq!(costs("min: 1 x2 2 y;"), [0.0, 2.0, 1.0, 3.0]);
    assert_eq!(costs("min: 1 x1 2 x01;"), [0.0, 2.0, 1.0, 3.0]);
    assert_eq!(read(Opb, "* #variable= 5 #constraint= 0\nmin: 1 x2;").variables(), 5);
}

#[test]
fn long_integers_are_exact() {
    let big = 1i128 << 70;
    let model = read(Opb, format!("min: +{big} x1 -{} x1 x2 +1 x2 ;", big + 3));
    assert_eq!(model.evaluate(&[1, 1]).unwrap().to_integer(), Some(-2));
    assert_eq!(costs(&format!("+{big} x1 +{} x2 >= {};", 2 * big, big + 1)), [INF, 0.0, INF, 0.0]);
    assert_refused(
        Opb,
        format!("\n+{big} x1 +1 x2 >= 1;"),
        Limit,
        "line 2: row 1: its coefficients pass 64 bits",
    );
}

#[test]
fn what_a_model_cannot_hold_is_refused_by_name_and_line() {
    for (text, cause) in [
        ("min: 1 a;\n+1 a b c >= 1;", "line 2: row 1: a product with `a` has 3 variables"),
        ("1 a >= 0;\n1 a ~b >= 1;\n1 b >= 0;", "line 2: row 2: it multiplies `a` by `b`"),
        ("soft: 5;", "WBO"),
        ("[3] +1 a >= 1;", "soft rows"),
    ] {
        assert_refused(Opb, text, Unsupported, cause);
    }
}

#[test]
fn faults_are_named() {
    for (text, cause) in [
        ("min: 1 a;\n1 a != 1;", "line 2: row 1: expected a term, `>=`, `<=` or `=`, found `!=`"),
        ("1 a < 1;", "found `<`"),
        ("min: -2*x1;", "expected a variable, found `*`"),
        ("min: 1 a +5;", "expected a variable, found `;`"),
        ("min: \u{2212}2 a;", "found `\u{2212}`"),
        ("min: 1 a\u{a0}b;", "found `\\u{a0}`"),
        ("min: 1,5 a;", "found `,`"),
        ("min: 1 a\n1 a >= 1;", "line 2: the objective: expected a term or `;`, found `>=`"),
        ("1 a >= 1", "expected `;`, found the end of the file"),
        ("1 a >= 1;\nmin: 1 a;", "line 2"),
        ("* #variable= 1 #constraint= 2\n1 x1 >= 1;", "declares 2 rows, but the file has 1"),
        ("", "found the end of the file"),
    ] {
        assert_refused(Opb, text, Parse, cause);
    }
}
