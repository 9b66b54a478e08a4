//! Functions of three or more variables: what is refused, and what a host sees of them.

use lowbound::{Bounder, Cost, ErrorKind, ModelBuilder, Outcome, Result};
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

#[track_caller]
fn assert_refused(result: Result<()>, kind: ErrorKind, cause: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
}

#[test]
fn a_refused_function_names_its_fault_and_changes_nothing() {
    use ErrorKind::{Argument, Limit};
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2; 1100]).unwrap();
    let all: Vec<usize> = (0..1100).collect();
    assert_refused(builder.add_function(&[0, 1, 0], &[1; 8]), Argument, "variable 0 twice");
    assert_refused(builder.add_function(&[0, 1, 1100], &[1; 8]), Argument, "variable 1100");
    assert_refused(builder.add_function(&[0, 1, 2], &[1; 7]), Argument, "the table");
    assert_refused(
        builder.add_function(&[0, 1, 2], &[1.0, 1.0, f64::NAN, 1.0, 1.0, 1.0, 1.0, 1.0]),
        Argument,
        "entry 2",
    );
    assert_refused(builder.add_function(&all[..70], &[1]), Limit, "limit");
    assert_refused(builder.add_tuples(&all, 1, &[], &[]), Limit, "1100 variables");
    assert_refused(
        builder.add_tuples(&[0, 1, 2], 1, &[0, 0, 0, 0, 2, 0], &[1, 1]),
        Argument,
        "tuple 1: value 2",
    );
    assert_refused(builder.add_tuples(&[0, 1, 2], 1, &[0, 0], &[1]), Argument, "values");
    assert_refused(builder.add_tuples(&[0, 1, 2], f64::NAN, &[], &[]), Argument, "the default");
    assert_eq!(builder.build().unwrap().evaluate(&[0; 1100]).unwrap(), Cost::from(0));
}

/// Its table would have 2^300 entries.
#[test]
fn a_long_clause_takes_little_room() {
    let (mut builder, all) = (ModelBuilder::new(), (0..300).collect::<Vec<usize>>());
    builder.add_variables(&[2; 300]).unwrap();
    all.iter().for_each(|&variable| builder.add_unary(variable, &[0, 400 - variable as i64]).unwrap());
    builder.add_tuples(&all, Cost::from(0), &[0; 300], &[Cost::FORBIDDEN]).unwrap();
    let mut bounder = Bounder::new(&builder.build().unwrap()).unwrap();
    assert_eq!((bounder.model().variables(), bounder.model().values()), (300, 600));
    assert_eq!((bounder.solve().unwrap(), bounder.bound()), (Outcome::Optimal, 101.into()));
    assert!(
        bounder
            .best()
            .unwrap()
            .1
            .iter()
            .copied()
            .eq(all.iter().map(|&variable| usize::from(variable == 299)))
    );
    bounder.remove(299, 1).unwrap();
    assert_eq!((bounder.solve().unwrap(), bounder.bound()), (Outcome::Optimal, 102.into()));
}

#[test]
fn the_later_of_two_tuples_counts_and_short_scopes_are_plain_costs() {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2, 3, 2]).unwrap();
    builder.add_tuples(&[2, 0, 1], 9, &[1, 0, 2, 1, 0, 2], &[5, 1]).unwrap();
    builder.add_function(&[], &[100]).unwrap();
    builder.add_tuples(&[1], 0, &[2], &[20]).unwrap();
    builder.add_function(&[2, 1], &[0, 0, 0, 0, 0, 3000]).unwrap();
    let model = builder.build().unwrap();
    assert_eq!(
        [[0, 2, 1], [1, 2, 0]].map(|labels| model.evaluate(&labels).unwrap()),
        [3121.into(), 129.into()]
    );
}

#[test]
fn a_short_run_of_cycles_proves_no_less_than_the_least_costs() {
    let (mut builder, random) = (ModelBuilder::new(), &mut Random::seed_from_u64(1));
    builder.add_variables(&[2; 12]).unwrap();
    for _ in 0..3000 {
        let scope = [0, 4, 8].map(|first| first + random.random_range(0..4));
        let tuple = [(); 3].map(|()| random.random_range(0..2));
        builder.add_tuples(&scope, 0, &tuple, &[random.random_range(1..100)]).unwrap();
    }
    let model = builder.build().unwrap();
    for sweeps in ["1", "2", "5", "20"] {
        let mut bounder = Bounder::new(&model).unwrap();
        let mut options = bounder.options().clone();
        options.set("relaxation", "cycles").and(options.set("sweeps", sweeps)).unwrap();
        bounder.set_options(options).and_then(|()| bounder.run()).unwrap();
        assert!(bounder.bound() >= Cost::from(0), "{sweeps} sweeps");
    }
}
