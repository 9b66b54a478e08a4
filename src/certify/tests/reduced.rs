//! Presolve against brute force: the smaller model has the node's optimum, and the way back attains it.

use ndarray::{Dimension, array};

use super::duals::ledger_of;
use super::methods::{least, samples};
use super::sample::{Costs, Sample, exactly, holds};
use crate::Cost;
use crate::base::unwatched;
use crate::certify::{Ledger, Reduced};

fn reduce(ledger: &Ledger) -> Option<Reduced> {
    unwatched(|watch| Reduced::of(ledger, usize::MAX, watch)).unwrap()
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
    for (seed, costs, sample, mut totals) in samples(1500) {
        let (mut ledger, barred) = (ledger_of(&sample), seed as usize / 18 % 4);
        ledger.restrict(0, |label| label != barred);
        totals.retain(|total| total.0[0] != barred);
        ledger.narrow(Cost::FORBIDDEN).unwrap();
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
