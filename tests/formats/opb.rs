use lowbound::ErrorKind::Parse;
use lowbound::Format::Opb;
use lowbound::Sense;

use crate::{INF, assert_refused, clean, read, totals, variable_names, warned};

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
    assert_eq!(costs(&format!("+{big} x1 +1 x2 >= 1;")), [INF, 0.0, 0.0, 0.0]);
}

#[test]
fn faults_are_named() {
    for (text, cause) in [
        ("min: 1 a;\n1 a != 1;", "line 2: row 1: expected a term, `>=`, `<=` or `=`, found `!=`"),
        ("1 a < 1;", "found `<`"),
        ("min: -2*x1;", "expected a variable, found `*`"),
        ("min: 1 a +5;", "expected a variable, found `;`"),
        ("min: 2 a \u{2264} b;", "found `\u{2264}`"),
        ("min: 1_000 a;", "expected a finite coefficient in plain digits, found `_000`"),
        ("min: +inf a;", "found `inf`"),
        ("#note\n+1 a >= 1;", "a comment starts with `*`"),
        ("@one @two +1 a >= 1;", "row `@one`: expected a term"),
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

#[test]
fn labels_and_the_preserved_list_are_no_variables() {
    let labelled = "* #variable= 3 #constraint= 2\nmin: +2 x1 +3 x2 +4 x3 ;\n\
                    @cover1 +1 x1 +1 x2 >= 1 ;\n@cover-2[a] 1 x2 +1 x3 >= 1 ;\n";
    assert_eq!(clean(Opb, labelled), [INF, INF, 3.0, 7.0, INF, 6.0, 5.0, 9.0]);
    assert_eq!(clean(Opb, "@first x1 >= 1 ;"), [INF, 0.0]);
    for start in ["preserved: x1 x2 ;\nmin: 2 x1 3 x2 ;", "min: 2 x1 3 x2 ;\npreserved: x2;"] {
        assert_eq!(clean(Opb, format!("{start}\n1 x1 1 x2 >= 1 ;")), [INF, 3.0, 2.0, 5.0]);
    }
    assert_eq!(clean(Opb, "min: 2 @a ;\n@a >= 1 ;"), [INF, 2.0]);
}

#[test]
fn a_hyphen_joins_a_name_that_has_a_coefficient() {
    assert_eq!(clean(Opb, "min: -1 a-b ;\n+1 a-b >= 0 ;"), [0.0, -1.0]);
    let model = warned(Opb, "min: +1 job-1 +2 ~job-2 +1 at(1,-2);\njob-1 -1 x-y-z>=1;", &[]);
    assert_eq!(variable_names(&model), ["job-1", "job-2", "at(1,-2)", "x-y-z"]);
    for text in ["min: 3 x1-2 x2;", "min: 3 x1-2x2;", "min: 3 a-2 b;", "min: 3 a- 2 b;", "min: 3 x1-x2-x2;"] {
        assert_eq!(clean(Opb, text), [0.0, -2.0, 3.0, 1.0], "{text}");
    }
    assert_eq!(totals(&warned(Opb, "min: a-b;", &["read as a difference"])), [0.0, -1.0, 1.0, 0.0]);
    assert_eq!(warned(Opb, "min: 1 a +2 a-b;", &["`a-b` is read as one name"]).variables(), 2);
}

#[test]
fn a_name_that_may_be_no_variable_gives_a_warning() {
    assert_eq!(
        warned(Opb, "min: 1 a;\ncover +1 a >= 1;", &["line 2: `cover` is read as a variable"]).variables(),
        2
    );
    let surplus = "* #variable= 1\nmin: +2 L x1;";
    assert_eq!(warned(Opb, surplus, &["`L` is read as a variable, and the file has more"]).variables(), 2);
}

#[test]
fn a_no_break_space_is_a_blank() {
    assert_eq!(costs("min:\u{a0}2\u{a0}a\u{a0}b;"), [0.0, 0.0, 0.0, 2.0]);
}

#[test]
fn the_end_of_a_line_can_end_a_row() {
    let text = "* #variable= 2 #constraint= 2\n+1 x1 +1 x2 >= 1\n+1 ~x1 +1 ~x2 >= 1\n";
    assert_eq!(clean(Opb, text), [INF, 0.0, 0.0, INF]);
    assert_refused(Opb, "+1 a >= 1 +1 b >= 1;", Parse, "expected `;`");
}

#[test]
fn a_long_sum_needs_no_blanks() {
    for coefficient in ["1", "12", "123", "1234"] {
        let text = format!("min: 1 a{};", format!("-{coefficient}a").repeat(200));
        let total = 1.0 - 200.0 * coefficient.parse::<f64>().unwrap();
        assert_eq!(clean(Opb, text), [0.0, total]);
    }
}
