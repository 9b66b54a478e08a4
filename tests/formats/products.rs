//! Products in rows, and the soft rows of WBO.

use std::path::Path;

use lowbound::ErrorKind::Parse;
use lowbound::Format::{self, Lp, Opb};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::{INF, assert_refused, clean, read, totals, variable_names, warned};

const VARIABLES: usize = 4;

fn holds(left: i32, relation: &str, right: i32) -> bool {
    (left <= right || relation == ">=") && (left >= right || relation == "<=")
}

/// A row of up to three products, and whether it holds at each assignment.
fn random_row(random: &mut Xoshiro256PlusPlus) -> (String, Vec<bool>) {
    let (mut text, mut sums) = (String::new(), vec![0; 1 << VARIABLES]);
    for _ in 0..random.random_range(1..=3) {
        let (weight, mut is_taken) = (random.random_range(-3..=3), vec![true; sums.len()]);
        text += &format!("{weight:+} ");
        for _ in 0..random.random_range(1..=4) {
            let (number, negated) = (random.random_range(1..=VARIABLES), random.random_ratio(1, 3));
            text += &format!("{}x{number} ", if negated { "~" } else { "" });
            let literals = (0..).map(|bits: usize| (bits >> (VARIABLES - number) & 1 == 1) != negated);
            is_taken.iter_mut().zip(literals).for_each(|(is_taken, literal)| *is_taken &= literal);
        }
        sums.iter_mut().zip(is_taken).for_each(|(sum, is_taken)| *sum += weight * i32::from(is_taken));
    }
    let (relation, side) = (*[">=", "<=", "="].choose(random).unwrap(), random.random_range(-1..=1));
    (format!("{text}{relation} {side} ;\n"), sums.iter().map(|&sum| holds(sum, relation, side)).collect())
}

#[test]
fn an_assignment_costs_the_weights_of_the_rows_that_it_breaks() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    for _ in 0..300 {
        let top = *["", "7", "12"].choose(&mut random).unwrap();
        let (mut text, mut costs) =
            (format!("* #variable= 4 #constraint= 3\nsoft: {top} ;\n"), [0.0; 1 << VARIABLES]);
        for _ in 0..3 {
            let ((row, is_met), weight) =
                (random_row(&mut random), *[INF, 0.0, 2.0, 5.0].choose(&mut random).unwrap());
            text += &if weight == INF { row } else { format!("[{weight}] {row}") };
            costs.iter_mut().zip(is_met).filter(|pair| !pair.1).for_each(|pair| *pair.0 += weight);
        }
        let all = totals(&read(Opb, &text));
        let least =
            all.chunks(all.len() >> VARIABLES).map(|extras| extras.iter().copied().fold(INF, f64::min));
        let expected = costs.map(|cost| if cost < top.parse().unwrap_or(INF) { cost } else { INF });
        assert_eq!(least.collect::<Vec<_>>(), expected, "{text}");
    }
}

#[test]
fn extra_variables_come_last_and_a_product_has_only_one() {
    let model =
        warned(Opb, "1 a b c +1 d >= 1;\n2 c b a -1 d <= 1;", &["1 extra variable after the file's 4"]);
    assert_eq!(variable_names(&model), ["a", "b", "c", "d", "4"]);
    assert_eq!(totals(&model).iter().filter(|total| total.is_finite()).count(), 8);
    assert_eq!(clean(Opb, "1 a ~b >= 1;"), [INF, INF, 0.0, INF]);
}

#[test]
fn a_soft_clause_needs_no_variable() {
    let text = "soft: ;\n[2] +1 a >= 1;\n[3] +1 a +1 ~b <= 1;\n[4] +5 a +2 ~b -3 c >= -1;";
    assert_eq!(clean(Opb, text), [2.0, 2.0, 2.0, 6.0, 3.0, 3.0, 0.0, 0.0]);
}

#[test]
fn a_wbo_file_is_known_and_its_faults_are_named() {
    assert_eq!(Format::from_path(Path::new("rota.wbo.gz")), Some(Opb));
    assert_eq!(Format::from_content(b"soft: ;\n[2] +1 x1 >= 1 ;\n"), Ok(Opb));
    for (text, cause) in [
        ("[3] +1 a >= 1;", "line 1: row 1: it has a weight, but the file does not start with `soft:`"),
        ("soft: ;\n[-3] +1 a >= 1;", "line 2: row 1: expected a weight from 0 up"),
        ("soft: ;\n[1.5] +1 a >= 1;", "its weight is not a whole number"),
        ("soft: ;\n[3 +1 a >= 1;", "expected `]`"),
        ("soft: many;", "expected a top"),
    ] {
        assert_refused(Opb, text, Parse, cause);
    }
}

#[test]
fn a_bracket_in_a_row_counts_in_full() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(7);
    for _ in 0..200 {
        let [linear, mixed, both, square, side] = [0; 5].map(|_| random.random_range(-4..=4));
        let relation = [">=", "<=", "="].choose(&mut random).unwrap();
        let text = format!(
            "min\n 0 a + 0 j + 0 k\nst\n {linear:+} j + [{mixed:+} a * j {both:+} k * j {square:+} k ^ 2] {relation} {side}\n\
             bounds\n -2 <= j <= 1\n 1 <= k <= 3\nbin\n a\ngen\n j k\nend"
        );
        let points = (0..2).flat_map(|a| (-2..=1).flat_map(move |j| (1..=3).map(move |k| (a, j, k))));
        let sums = points.map(|(a, j, k)| linear * j + mixed * a * j + both * k * j + square * k * k);
        let expected: Vec<_> = sums.map(|sum| if holds(sum, relation, side) { 0.0 } else { INF }).collect();
        assert_eq!(clean(Lp, &text), expected, "{text}");
    }
}
