//! Presolve against brute force: the smaller model has the node's optimum, and the way back attains it.

use std::collections::BTreeSet;

use ndarray::{Dimension, array};

use super::methods::{least, samples};
use crate::Cost;
use crate::base::{Account, unwatched};
use crate::certify::tests::duals::ledger_of;
use crate::certify::tests::exact::seeds;
use crate::certify::tests::sample::{Costs, Sample, exactly, holds};
use crate::state::{Ledger, Reduced};

fn reduce(ledger: &Ledger) -> Option<Reduced> {
    unwatched(|watch| Reduced::of(ledger, usize::MAX, &Account::new(usize::MAX), watch)).unwrap()
}

/// The least total of the smaller model, and the assignment of the ledger's model that goes with it.
fn solve(reduced: &Reduced, ledger: &Ledger) -> (Cost, Vec<usize>) {
    let all = ndarray::indices(reduced.model.domain_sizes().collect::<Vec<_>>()).into_iter();
    let totals = all.map(|labels| (reduced.model.evaluate(labels.slice()).unwrap(), labels));
    let ((total, labels), mut assignment) =
        (totals.min_by(|a, b| a.0.partial_cmp(&b.0).unwrap()).unwrap(), Vec::new());
    reduced.expand(ledger, labels.slice(), &mut assignment).unwrap();
    (total, assignment)
}

#[test]
fn a_reduction_keeps_the_optimum_under_any_domains() {
    let (mut whole, mut partial) = (0, 0);
    for (seed, costs, sample, mut totals) in samples(2000) {
        let (mut ledger, barred) = (ledger_of(&sample), seed as usize / 18 % 4);
        ledger.restrict(0, |label| label != barred);
        totals.retain(|total| total.0[0] != barred);
        unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
        let Some(reduced) = reduce(&ledger) else { continue };
        let ((total, assignment), optimum) = (solve(&reduced, &ledger), least(&totals));
        assert!(holds(total, &optimum), "{costs:?}, seed {seed}");
        if costs == Costs::Whole {
            let attained = least(totals.iter().filter(|total| total.0 == assignment));
            assert!(exactly(total) == optimum && attained == optimum, "seed {seed}");
        }
        whole += usize::from(reduced.model.variables() == 0);
        partial += usize::from((1..ledger.node().len()).contains(&reduced.model.variables()));
    }
    assert!(whole > 300 && partial > 50, "{whole}, {partial}");
}

/// Every variable has four neighbours and no value is dominated, so nothing else applies.
#[test]
fn roof_duality_solves_a_submodular_model() {
    let mut sample = Sample::new(0, Costs::Whole, &[2; 5], 1);
    sample.unary = [3, -1, 2, -2, 1].map(|field| vec![0.into(), field.into()]).to_vec();
    let pairs = (0..5).flat_map(|second| (0..second).map(move |first| (first, second)));
    sample.tables = pairs.map(|pair| (pair, array![[0, 5], [5, 0]].mapv(Cost::from))).collect();
    let ledger = ledger_of(&sample);
    let reduced = reduce(&ledger).unwrap();
    assert_eq!((reduced.model.variables(), solve(&reduced, &ledger)), (0, (Cost::ZERO, vec![0; 5])));
}

/// With few tables, costs alone would decide most variables.
#[test]
fn a_reduction_respects_rows_and_carries_them() {
    let (mut fixed, mut carried) = (0, 0);
    for seed in seeds(600) {
        let mut sample =
            Sample::new(seed, Costs::Whole, [&[2; 7][..], &[3, 2, 4, 2, 3]][seed as usize % 2], 1);
        sample.tables.retain(|pair, _| (pair.0 + pair.1 + seed as usize).is_multiple_of(5));
        let sample = sample.with_short_rows(seed, 1 + seed as usize % 3, 7);
        let (ledger, totals) = (ledger_of(&sample), sample.totals());
        let Some(reduced) = reduce(&ledger) else { continue };
        let ((total, assignment), optimum) = (solve(&reduced, &ledger), least(&totals));
        let attained = least(totals.iter().filter(|total| total.0 == assignment));
        assert!(exactly(total) == optimum && attained == optimum, "seed {seed}");
        let node = ledger.node();
        let bound = node
            .rows
            .iter()
            .flat_map(|row| Vec::from_iter(row.values()))
            .map(|value| node.variable_of(value));
        fixed += usize::from(reduced.model.variables() < BTreeSet::from_iter(bound).len());
        carried += usize::from(!reduced.model.rows.products().is_empty());
    }
    assert!(fixed > 50 && carried > 50, "{fixed}, {carried}");
}

/// The optimum's first value gets a true bound, by which the node then leaves it out.
#[test]
fn a_bound_on_the_smaller_model_allows_for_the_values_that_the_node_left_out() {
    let mut worse = 0;
    for seed in 0..20 {
        let sample = Sample::new(seed, Costs::Whole, &[3; 4], 1);
        let (mut ledger, totals) = (ledger_of(&sample), sample.totals());
        let best = &totals.iter().min_by_key(|total| &total.1).unwrap().0;
        let (optimum, mut values) = (ledger.model().total(best), vec![Cost::LOWEST; ledger.model().values()]);
        values[best[0]] = optimum;
        assert!(ledger.record(ledger.node_seal.prove_with_values(Cost::LOWEST, &values)));
        unwatched(|watch| ledger.narrow(optimum, watch)).unwrap();
        let reduced = reduce(&ledger).unwrap();
        let inner = solve(&reduced, &ledger).0;
        assert_eq!(reduced.outer_bound(inner), optimum, "seed {seed}");
        worse += usize::from(inner > optimum);
    }
    assert!(worse > 10, "{worse}");
}

#[test]
fn only_the_root_of_the_smaller_model_speaks_for_the_node() {
    let sample = Sample::new(0, Costs::Whole, &[4; 6], 1);
    let ledger = ledger_of(&sample);
    let reduced = reduce(&ledger).unwrap();
    let optimum = solve(&reduced, &ledger).0;
    let passed_on = |mut inner: Ledger| {
        assert!(inner.record(inner.page_seal.prove(optimum)));
        reduced.proved(&inner).bound()
    };
    let root = Ledger::new(&reduced.model).unwrap();
    let mut child = root.fork().unwrap();
    child.restrict(0, |label| label != 0);
    assert_eq!([root, child, ledger].map(passed_on), [optimum, Cost::LOWEST, Cost::LOWEST]);
}
