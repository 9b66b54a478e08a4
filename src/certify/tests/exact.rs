//! Each bound that a factorisation proves is at most the exact minimum of its quadratic form.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use super::audit::{Attempt, OBSERVER};
use super::sample::{Costs, EVERY_KIND, Sample};
use crate::base::unwatched;
use crate::certify::dual::QuadraticDual;
use crate::certify::quadratic::QuadraticProof;
use crate::kernel::Team;
use crate::{Bounder, Cost, Options, Relaxation};

const NAMED: [Relaxation; 3] = [Relaxation::Orthogonal, Relaxation::Bcd, Relaxation::Lasserre];

pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("LOWBOUND_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

/// What the checked certificates of a run were made of, and the bounds that they gave.
#[derive(Default)]
struct Audited {
    features: BTreeSet<&'static str>,
    bounds: Vec<Cost>,
}

/// Runs a bounder on `sample`, with `check` on each certificate that improves on those before it.
fn run(sample: Sample, options: Options, check: fn(&mut Attempt<'_>, &Sample)) -> Audited {
    let (model, audited) = (sample.model(), Rc::new(RefCell::new(Audited::default())));
    let record = audited.clone();
    OBSERVER.set(Some(Box::new(move |mut attempt| {
        let (dual, mut record) = (attempt.dual, record.borrow_mut());
        let bound = attempt.view.scaling.total(attempt.proof.level.unwrap());
        let features = [
            ("dense", dual.basis.is_dense()),
            ("sparse", !dual.basis.is_dense()),
            ("lowering", dual.lowered.is_some()),
            ("triangles", dual.hypermetrics.triangles.iter().any(|triangle| triangle.1 > 0.0)),
            ("hypermetrics", dual.hypermetrics.others.iter().any(|inequality| inequality.1 > 0.0)),
        ];
        let is_new = |&(name, present): &(&str, bool)| present && !record.features.contains(name);
        if features.iter().any(is_new) || record.bounds.iter().all(|&earlier| earlier < bound) {
            check(&mut attempt, &sample);
            record.bounds.push(bound);
            record.features.extend(features.iter().filter(|feature| feature.1).map(|feature| feature.0));
        }
    })));
    let mut bounder = Bounder::new(&model).unwrap();
    bounder.set_options(options.clone()).unwrap();
    if options.seed % 2 == 1 {
        bounder.fix(1, 0).unwrap();
    }
    bounder.run().unwrap();
    OBSERVER.take();
    let audited = audited.take();
    if let Some(best) = audited.bounds.iter().copied().reduce(Cost::max) {
        // Only `auto` has another source of bounds.
        assert!(options.relaxation == Relaxation::Auto || bounder.bound() == model.settle(best));
    }
    audited
}

fn options(relaxation: Relaxation, seed: u64) -> Options {
    println!("{relaxation:?}, seed {seed}");
    let sweeps = if relaxation == Relaxation::Auto { 300 } else { [300, 2, 20][seed as usize % 3] };
    Options { relaxation, seed, sweeps: Some(sweeps), ..Options::default() }
}

fn check_bound(attempt: &mut Attempt<'_>, sample: &Sample) {
    let minimum = attempt.form(sample).minimum(attempt.rows()).expect("the matrix is not positive definite");
    let bound = attempt.scaled(attempt.view.scaling.total(attempt.proof.level.unwrap())).unwrap();
    assert!(bound <= minimum, "the matrix is not positive semidefinite at the bound");
}

fn check_value_bounds(attempt: &mut Attempt<'_>, sample: &Sample) {
    let (form, rows, mut levels) = (attempt.form(sample), attempt.rows(), Vec::new());
    assert!(
        unwatched(|watch| attempt.proof.value_levels(
            attempt.view.node,
            attempt.dual.basis.layout(),
            &mut levels,
            watch
        ))
        .unwrap()
    );
    let minimum = form.minimum(rows).expect("the matrix is not positive definite");
    // The first and the last variable stand for all, since each value takes an elimination.
    for variable in [0, attempt.view.node.len() - 1] {
        let rises: Vec<_> =
            attempt.indicators(variable).iter().map(|indicator| form.rises(rows, indicator)).collect();
        for (value, &level) in levels[attempt.view.node.values(variable)].iter().enumerate() {
            let rise = rises.iter().enumerate().map(|(other, rise)| &rise[usize::from(other == value)]).max();
            assert!(attempt.scaled(attempt.view.scaling.total(level)).unwrap() <= &minimum + rise.unwrap());
        }
    }
}

/// Lowers the dual's diagonal as far as the factorisation still goes through, where rounding alone decides that it does.
fn check_least_shift(attempt: &mut Attempt<'_>, sample: &Sample) {
    let (view, dual, mut proof) = (attempt.view, attempt.dual, QuadraticProof::default());
    let shifted = |shift: f64| -> Vec<f64> {
        let sizes = view.node.blocks().map(|values| values.len() - attempt.dropped());
        let is_diagonal = sizes.flat_map(|size| (0..size * size).map(move |at| at % (size + 1) == 0));
        dual.squares
            .iter()
            .zip(is_diagonal)
            .map(|(&entry, on)| if on { entry + shift } else { entry })
            .collect()
    };
    let mut proves = |shift| {
        let dual = QuadraticDual { squares: &shifted(shift), ..dual };
        unwatched(|watch| proof.level(view, &dual, &Team::new(1), watch)).unwrap().is_some()
    };
    let (mut failed, mut shift) = (-1e6, 0.0);
    for _ in 0..100 {
        let middle = f64::midpoint(failed, shift);
        *if proves(middle) { &mut shift } else { &mut failed } = middle;
    }
    assert!(!proves(failed) && proves(shift));
    let dual = QuadraticDual { squares: &shifted(shift), ..dual };
    check_bound(&mut Attempt { proof: &mut proof, view, dual }, sample);
}

#[test]
fn each_named_relaxation_has_an_exact_certificate() {
    for (costs, relaxation) in EVERY_KIND.into_iter().flat_map(|costs| NAMED.map(|named| (costs, named))) {
        println!("{costs:?}");
        let sample =
            |seed| Sample::new(seed, costs, [&[3, 2, 4, 3, 2][..], &[2, 2, 2]][seed as usize / 3 % 2], 1);
        let proved = seeds(6)
            .filter(|&seed| !run(sample(seed), options(relaxation, seed), check_bound).bounds.is_empty());
        assert!(proved.count() >= 3);
    }
}

#[test]
fn every_tightening_has_exact_certificates() {
    for sizes in [&[2; 14][..], &[3; 10], &[5, 2, 4, 3, 5, 4, 3, 4]] {
        let mut counts = [("lowering", 0), ("triangles", 0), ("hypermetrics", 0)];
        for (costs, seed) in EVERY_KIND.into_iter().flat_map(|costs| seeds(4).map(move |seed| (costs, seed)))
        {
            println!("{costs:?}");
            let audited =
                run(Sample::new(seed, costs, sizes, 1), options(Relaxation::Auto, seed), check_bound);
            counts.iter_mut().for_each(|count| count.1 += usize::from(audited.features.contains(count.0)));
        }
        let is_two_valued = sizes[0] == 2;
        assert!(
            counts[usize::from(is_two_valued)..].iter().all(|count| count.1 >= 4),
            "{sizes:?}: {counts:?}"
        );
    }
}

#[test]
fn sparse_layouts_have_exact_certificates() {
    for relaxation in NAMED.into_iter().chain([Relaxation::Auto]) {
        let mut features = BTreeSet::new();
        for (costs, seed) in [Costs::Real, Costs::BadlyScaled]
            .into_iter()
            .flat_map(|costs| seeds(1).map(move |seed| (costs, seed)))
        {
            // `auto` would close small clusters with cycles, or by elimination.
            let sample = match relaxation {
                Relaxation::Auto => Sample::new(seed, costs, &[3, 2, 2, 3].repeat(5), 9),
                _ => Sample::new(seed, costs, &[3, 4, 2, 3, 3], 36),
            };
            features.extend(run(sample, options(relaxation, seed), check_bound).features);
        }
        assert!(
            features.contains("sparse") && (relaxation != Relaxation::Auto || features.contains("lowering"))
        );
    }
}

#[test]
fn bounds_on_values_are_below_the_exact_minima_with_those_values() {
    for (costs, relaxation) in EVERY_KIND.into_iter().flat_map(|costs| NAMED.map(|named| (costs, named))) {
        println!("{costs:?}");
        let audited = |seed| {
            run(Sample::new(seed, costs, &[3, 2, 2, 3], 1), options(relaxation, seed), check_value_bounds)
        };
        assert!(seeds(3).map(|seed| audited(seed).bounds.len()).sum::<usize>() > 0);
    }
}

#[test]
fn a_factorisation_that_barely_goes_through_still_proves_its_bound() {
    for (relaxation, seed) in NAMED.into_iter().flat_map(|named| seeds(12).map(move |seed| (named, seed))) {
        let sample = Sample::new(seed, Costs::Whole, &[3, 2, 4, 3, 2], 1);
        assert!(!run(sample, options(relaxation, seed), check_least_shift).bounds.is_empty());
    }
}
