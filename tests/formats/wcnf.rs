//! The clauses of MaxSAT.

use lowbound::ErrorKind::{Limit, Parse};
use lowbound::Format::Wcnf;
use lowbound::{Bounder, Format};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::{INF, assert_refused, clean, read, totals, variable_names, warned};

#[test]
fn both_forms_of_python_sat_are_one_model() {
    let soft = "3 -1 0\n4 -2 0\n2 3 0\n5 1 -2 3 0\n";
    for text in [
        format!("p wcnf 3 6 15\n{soft}15 1 2 0\n15 -1 -3 0\n"),
        format!("c a\n{soft}c b\nh 1 2 0\nh -1 -3 0"),
        format!("c a\np wcnf 3 6 7.5\n{soft}7.5 1\n2 0 99 -1 -3 0\n"),
    ] {
        assert_eq!(clean(Wcnf, &text), [INF, INF, 11.0, 4.0, 5.0, INF, 9.0, INF], "{text}");
        assert_eq!(Format::from_content(text.as_bytes()), Ok(Wcnf));
    }
    assert_eq!(variable_names(&read(Wcnf, "1 -2 0")), ["1", "2"]);
}

#[test]
fn with_no_top_every_clause_is_soft() {
    assert_eq!(clean(Wcnf, "p wcnf 2 2\n9 1 0\n0.5 -1 0\n"), [9.0, 9.0, 0.5, 0.5]);
    assert_eq!(clean(Wcnf, "p cnf 2 3\n1 0\n-1 2 0\n1 2 0\n%\n0\n"), [2.0, 1.0, 1.0, 0.0]);
    assert_eq!(Format::from_path("m.cnf.gz".as_ref()), Some(Wcnf));
    // Soft clauses can add up past the top.
    assert_eq!(clean(Wcnf, "p wcnf 1 2 3\n2 1 0\n2 1 0\n"), [4.0, 0.0]);
}

/// Clauses of up to five literals on four variables are often empty, repeat a literal or are always true.
#[test]
fn an_assignment_pays_for_its_false_clauses() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for _ in 0..300 {
        let (mut text, mut expected) = (String::from("p wcnf 4 6 9\n"), [0.0; 16]);
        for _ in 0..6 {
            let (weight, length) = (random.random_range(0..=9), random.random_range(0..=5));
            let literals: Vec<i32> = (0..length)
                .map(|_| random.random_range(1..=4) * [1, -1][random.random_range(0..2)])
                .collect();
            text +=
                &format!("{weight} {}0\n", literals.iter().map(|at| format!("{at} ")).collect::<String>());
            for (code, total) in expected.iter_mut().enumerate() {
                if literals.iter().all(|&at| (code >> (4 - at.abs()) & 1 == 1) != (at > 0)) {
                    *total += if weight == 9 { INF } else { weight.into() };
                }
            }
        }
        assert_eq!(clean(Wcnf, &text), expected, "{text}");
    }
}

#[test]
fn large_weights_are_exact_and_one_below_the_top_is_soft() {
    let (weight, top) = (1i128 << 63, 1i128 << 64);
    let model = read(Wcnf, format!("p wcnf 2 3 {top}\n{weight} 1 0\n{} 1 -2 0\n{top} 2 0\n", top - 1));
    assert_eq!(model.evaluate(&[0, 1]).unwrap().to_integer(), Some(weight + top - 1));
    assert!(!model.evaluate(&[1, 0]).unwrap().is_finite());
}

#[test]
fn a_change_of_costs_does_not_lift_a_hard_clause() {
    let mut bounder = Bounder::new(&read(Wcnf, "h 1 0\nh -1 2 0\n")).unwrap();
    (0..2).for_each(|variable| bounder.set_unary(variable, &[0, 3]).unwrap());
    bounder.solve().unwrap();
    assert_eq!(bounder.bound().to_f64(), 6.0);
}

#[test]
fn a_clause_can_be_longer_than_any_function() {
    let all: String = (1..=2000).map(|variable| format!("{variable} ")).collect();
    let (hard, mut assignment) = (read(Wcnf, format!("h {all}0")), vec![0; 2000]);
    assert!(!hard.evaluate(&assignment).unwrap().is_finite());
    assignment[1999] = 1;
    assert_eq!(hard.evaluate(&assignment).unwrap().to_f64(), 0.0);

    let soft =
        warned(Wcnf, format!("7 {all}0\n1 -2001 0"), &["line 1: the file has 1 soft clause of over 1024"]);
    let total = |ones: &[usize]| {
        let assignment: Vec<_> = (0..2002).map(|variable| usize::from(ones.contains(&variable))).collect();
        soft.evaluate(&assignment).unwrap().to_f64()
    };
    assert_eq!([total(&[]), total(&[2001]), total(&[5]), total(&[5, 2000])], [INF, 7.0, 0.0, 1.0]);
}

#[test]
fn faults_are_named() {
    for (text, cause) in [
        (" \n", "the file is empty"),
        ("p wcnf 2 2 9\n1 1 0\n", "line 1: the header declares 2 clauses, but the file has 1"),
        ("p wcnf 2 1 9\n1 -3 0\n", "line 2: clause 1: the literal `-3` passes the header's 2 variables"),
        ("p wcnf 2 1 9\n1 1", "found the end of the file"),
        ("p wcnf 2\n1 1 0", "expected the header"),
        ("p cnf 2 1 9\n1 0", "expected the end of the line"),
        ("p wcnf+ 2 1 9\n", "found `wcnf+`"),
        ("3 1 2\n4 -1 0\n", "line 1: clause 1: the line does not end in 0"),
        ("3 1 0 2 0\n", "expected the end of the line"),
        ("-1 2 0\n", "expected a weight from 0 up"),
        ("1 2 0\nx 1 2 0\n", "line 2: clause 2: expected a weight"),
        ("h 1.5 0\n", "expected a literal"),
    ] {
        assert_refused(Wcnf, text, Parse, cause);
    }
    assert_refused(Wcnf, "h 16000000 0", Limit, "for a file of this size");
    assert_eq!(totals(&warned(Wcnf, "c nothing\n", &["only comments"])), [0.0]);
}
