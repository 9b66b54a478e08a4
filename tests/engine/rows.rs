//! Linear rows and all-different constraints, against brute force.

use lowbound::{Bounder, Cost, ErrorKind, ModelBuilder, Outcome, Relation, Snapshot};

use crate::claims::Truth;
use crate::draw::Shape;
use crate::number::Exact;
use crate::specimen::Specimen;
use crate::{RELAXATIONS, configure, relaxation, seeds};

fn specimens(count: u64) -> impl Iterator<Item = (u64, Specimen)> {
    seeds(count).flat_map(|seed| {
        Shape::CONSTRAINED.into_iter().map(move |shape| {
            println!("seed {seed}: {shape:?}");
            (seed, Specimen::draw(seed, shape).0)
        })
    })
}

#[test]
fn an_assignment_that_breaks_a_constraint_is_infeasible() {
    for (_, specimen) in specimens(100) {
        let model = specimen.model();
        for assignment in specimen.assignments(&specimen.root()) {
            assert_eq!(
                model.evaluate(&assignment).unwrap().to_f64(),
                specimen.signed(specimen.total(&assignment)).nearest()
            );
        }
    }
}

#[test]
fn every_relaxation_bounds_the_node_and_its_values() {
    for (_, specimen) in specimens(200) {
        let (model, domains) = (specimen.model(), &specimen.root());
        let optima = &specimen.optima(domains);
        let truth = Truth { specimen: &specimen, domains, optima, cutoff: specimen.worst() };
        for &relaxation in RELAXATIONS {
            let (mut bounder, mut bounds) =
                (Bounder::new(&model).unwrap(), vec![Cost::FORBIDDEN; domains.len()]);
            configure(&mut bounder, |options| (options.relaxation, options.sweeps) = (relaxation, Some(60)));
            let outcome = bounder.run().unwrap();
            truth.check_outcome(&bounder, outcome);
            bounder.value_bounds(&mut bounds).unwrap();
            bounds.iter().zip(&optima.by_value).for_each(|(&bound, exact)| truth.check_bound(bound, exact));
            truth.check(&bounder);
        }
    }
}

#[test]
fn a_search_finds_the_optimum_or_that_there_is_none() {
    let (mut feasible, mut infeasible) = (0, 0);
    for (seed, specimen) in specimens(1000) {
        let (mut bounder, domains) = (Bounder::new(&specimen.model()).unwrap(), &specimen.root());
        configure(&mut bounder, |options| {
            (options.threads, options.roundings) = (1 + usize::from(seed % 11 == 0), Some(seed as usize % 3));
            // Weak bounds make even these small models branch.
            if seed % 4 > 0 {
                (options.relaxation, options.sweeps) = (relaxation(seed / 4), Some(seed % 7));
            }
        });
        let optima = &specimen.optima(domains);
        let truth = Truth { specimen: &specimen, domains, optima, cutoff: specimen.worst() };
        let (expected, count) = match optima.best {
            Exact::Forbidden => (Outcome::Infeasible, &mut infeasible),
            _ => (Outcome::Optimal, &mut feasible),
        };
        assert_eq!(truth.solve(&mut bounder, u64::MAX).0, expected);
        *count += 1;
    }
    assert!(feasible > infeasible && infeasible > feasible / 20, "{feasible} feasible, {infeasible} not");
}

#[test]
fn a_host_that_follows_the_advice_reaches_the_optimum() {
    fn search(specimen: &Specimen, bounder: &mut Bounder, best: &mut Cost) {
        if matches!(bounder.run().unwrap(), Outcome::Pruned | Outcome::Infeasible) {
            return;
        }
        let Some((variable, value)) = bounder.branch() else {
            *best = bounder.round().unwrap().filter(|&cost| specimen.is_better(cost, *best)).unwrap_or(*best);
            return bounder.set_cutoff(*best).unwrap();
        };
        for restrict in [Bounder::fix, Bounder::remove] {
            bounder.push().unwrap();
            restrict(bounder, variable, value).unwrap();
            search(specimen, bounder, best);
            bounder.pop().unwrap();
        }
    }

    for (seed, specimen) in specimens(200).filter(|(_, specimen)| specimen.is_on_grid) {
        let (mut bounder, mut best) = (Bounder::new(&specimen.model()).unwrap(), specimen.worst());
        configure(&mut bounder, |options| (options.relaxation, options.sweeps) = (relaxation(seed), Some(3)));
        search(&specimen, &mut bounder, &mut best);
        assert_eq!(specimen.bound(best), specimen.optima(&specimen.root()).best);
    }
}

fn three_binary_variables() -> ModelBuilder {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[2, 2, 2]).unwrap();
    builder
}

#[test]
fn a_refused_constraint_changes_nothing() {
    let mut builder = three_binary_variables();
    let errors = [
        builder.add_row(&[(0, 1, 1), (3, 0, 1)], Relation::Equal, 9),
        builder.add_row(&[(0, 2, 1)], Relation::Equal, 9),
        builder.add_all_different(&[0, 1, 2, 3]),
        builder.add_all_different(&[0, 1, 2, 1]),
        builder.add_row(&[(1, 0, 1), (2, 1, i64::MAX), (2, 1, 1)], Relation::Equal, 9),
    ];
    let kinds = errors.map(|result| result.unwrap_err().kind());
    assert_eq!(kinds[..], [&[ErrorKind::Argument; 4][..], &[ErrorKind::Limit]].concat());
    builder.add_row(&[], Relation::Equal, 0).unwrap();
    assert_eq!(builder.build().unwrap().evaluate(&[0, 0, 0]).unwrap(), 0.into());
}

#[test]
fn a_snapshot_fits_only_a_model_with_the_same_rows() {
    let [mut saver, mut same, mut other] = [1, 1, 2].map(|bound| {
        let mut builder = three_binary_variables();
        builder.add_row(&[(0, 1, 1), (1, 1, 1), (2, 1, 1)], Relation::Equal, bound).unwrap();
        Bounder::new(&builder.build().unwrap()).unwrap()
    });
    let mut snapshot = Snapshot::new();
    saver.run().unwrap();
    saver.save(&mut snapshot).unwrap();
    same.restore(&snapshot).unwrap();
    assert_eq!(other.restore(&snapshot).unwrap_err().kind(), ErrorKind::Snapshot);
}
