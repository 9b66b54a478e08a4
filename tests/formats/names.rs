//! What a model says of how it was read.

use lowbound::Format::{Cfn, Coo, Lp, MaxCut, Opb, Qap, Qpbo, Qubo, Wcsp};
use lowbound::{Bounder, ModelBuilder};

use crate::{SAMPLES, read, warned};

#[test]
fn variables_and_values_are_called_as_their_file_calls_them() {
    for (format, text, expected) in [
        (Wcsp, "m 2 2 0 9 2 1", "0: 0 1, 1: 0"),
        (Cfn, "[[m <9] [a [p q] 2 [r] b 1] []]", "a: p q, 1: 0 1, 2: r, b: 0"),
        (Qpbo, "-2 0", "1: +1 -1, 2: +1 -1"),
        (MaxCut, "1 0", "1: 0 1"),
        (Qubo, "p qubo 0 1 0 0", "0: 0 1"),
        (Coo, "# vartype=SPIN\n5 2 1", "2: +1 -1, 5: +1 -1"),
        (Opb, "* #variable= 3\nmin: x2;", "x1: 0 1, x2: 0 1, x3: 0 1"),
        (Opb, "min: b a;", "b: 0 1, a: 0 1"),
        (Lp, "min c + k + y[1]\nbounds -1 <= k <= 1 c = 2\ngen k\nbin y[1]\nend", "k: -1 0 1, y[1]: 0 1"),
        (Qap, "1 5 7", "1: 1"),
    ] {
        let model = read(format, text);
        let named = model.domain_sizes().enumerate().map(|(variable, size)| {
            let values: Vec<_> = (0..size).map(|value| model.value_name(variable, value).unwrap()).collect();
            format!("{}: {}", model.variable_name(variable).unwrap(), values.join(" "))
        });
        assert_eq!(named.collect::<Vec<_>>().join(", "), expected);
        assert!(model.variable_name(model.variables()).is_err() && model.value_name(0, 3).is_err());
    }
}

#[test]
fn names_outlast_a_change_of_cost() {
    let mut bounder = Bounder::new(&read(Cfn, "[[m <9] [a [p q]] [[[a] [1 50]]]]")).unwrap();
    bounder.set_constant(1).unwrap();
    assert_eq!(
        (bounder.model().value_name(0, 1).unwrap(), bounder.model().format()),
        ("q".into(), Some(Cfn))
    );
}

#[test]
fn ordinary_files_give_no_warning() {
    for (format, text) in SAMPLES {
        assert_eq!(warned(format, text, &[]).format(), Some(format));
    }
    assert_eq!(ModelBuilder::new().build().unwrap().format(), None);
}

#[test]
fn the_summary_counts_every_part() {
    let functions = "-2 0 1 0 2 0 0 9 1 2 9\n2 2 1 0 -1\n2 0 1 1 0\n2 0 2 9 2 0 0 0 1 1 0\n1 1 0 1 2 9\n\
                     3 3 4 5 0 1 0 0 0 1\n2 5 6 -1 alldiff\n2 7 8 -1 knapsack 1 1 1\n";
    let summary = read(Wcsp, format!("m 10 3 8 9\n2 3 2 2 2 2 2 2 2 1\n{functions}")).summary().unwrap();
    let expected = [
        ("variables", 10),
        ("values", 20),
        ("largest_domain", 3),
        ("pairs", 3),
        ("larger_functions", 1),
        ("rows", 1),
        ("all_different", 1),
        ("components", 4),
        ("forbidden_values", 1),
        ("forbidden_pairs", 6),
        ("tolerant_rows", 0),
    ];
    assert_eq!(summary.iter().collect::<Vec<_>>(), expected);
}
