//! An engine that is wrong, or out of date, gets no false bound into a ledger.

use num_traits::ToPrimitive;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::audit::Attempt;
use super::exact::seeds;
use super::sample::{Costs, Sample, holds};
use crate::Cost;
use crate::base::unwatched;
use crate::certify::quadratic::QuadraticProof;
use crate::certify::{
    Basis, Checker, Dual, Hypermetric, Hypermetrics, LinearDual, Literal, Proved, QuadraticDual, Triangle,
    Wanted,
};
use crate::kernel::Team;
use crate::node::{Entries, Messages, Pattern};
use crate::state::Ledger;

pub fn ledger_of(sample: &Sample) -> Ledger {
    let mut ledger = Ledger::new(&sample.model()).unwrap();
    unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
    ledger
}

fn basis_of(ledger: &Ledger, dense: bool, eliminates: bool) -> Basis {
    let mut basis = Basis::default();
    unwatched(|watch| basis.scale(ledger, true, f64::INFINITY, watch)).unwrap();
    assert!(unwatched(|watch| basis.lay_out(ledger, (dense, eliminates), usize::MAX, watch)).unwrap());
    basis
}

pub fn check<'a>(checker: &'a mut Checker, ledger: &Ledger, dual: Dual<'_>) -> Option<Proved<'a>> {
    unwatched(|watch| checker.check(ledger, dual, Wanted::Values, &Team::new(1), watch)).unwrap()
}

/// Records what `dual` proves, and holds every bound to brute force. False if it proves nothing.
pub fn is_proved_and_true(sample: &Sample, ledger: &mut Ledger, dual: Dual<'_>) -> bool {
    let mut checker = Checker::default();
    let Some(proved) = check(&mut checker, ledger, dual) else { return false };
    assert!(ledger.record(proved));
    for (labels, total) in sample.totals() {
        for (variable, label) in labels.into_iter().enumerate() {
            assert!(holds(ledger.value_bound(ledger.model().shape.start(variable) + label), &total));
        }
    }
    true
}

/// Numbers of about this `size`. For some seeds, a few are far out or not numbers at all.
pub fn noise(count: usize, size: f64, seed: u64, random: &mut Random) -> Vec<f64> {
    let wild = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e308, -1e308, 1e30, -1e30];
    let draw = |_| match seed % 4 == 3 && random.random_bool(0.05) {
        true => wild[random.random_range(0..wild.len())],
        false => size * random.random_range(-1.0..1.0),
    };
    (0..count).map(draw).collect()
}

#[test]
fn random_messages_and_false_strikes_prove_nothing_false() {
    let proved = seeds(400).filter(|&seed| {
        let (sample, mut random) =
            (Sample::new(seed, Costs::Hard, &[3, 2, 3, 2], 1), Random::seed_from_u64(seed));
        let mut ledger = ledger_of(&sample);
        let starts: Vec<usize> = (0..sample.tables.len()).map(|edge| 6 * edge).collect();
        let values = noise(6 * starts.len(), 0.3, seed, &mut random);
        let struck: Vec<bool> = ledger.node().labels.iter().map(|_| random.random_bool(0.3)).collect();
        let dual = Dual::Linear(LinearDual {
            multipliers: &[],
            cuts: None,
            messages: Messages { starts: &starts, values: &values },
            struck: &struck,
        });
        is_proved_and_true(&sample, &mut ledger, dual)
    });
    assert!(proved.count() > 200);
}

/// Their literals may repeat, share a variable, or name no value, and their lengths may be false.
fn random_hypermetrics<const N: usize>(
    values: usize,
    seed: u64,
    random: &mut Random,
) -> Vec<(Hypermetric<N>, f32)> {
    let weights = noise(random.random_range(0..3), 0.5, seed, random);
    let inequality = |weight: f64| {
        let literals = [(); N].map(|()| Literal::new(random.random_range(0..values + 2), random.random()));
        let (len, constant) = (random.random_range(0..N as u8 + 2), random.random_range(-4..2));
        (Hypermetric { literals, len, constant }, weight as f32)
    };
    weights.into_iter().map(inequality).collect()
}

#[test]
fn any_hypermetric_inequality_is_subtracted_exactly() {
    let audited = seeds(200).filter(|&seed| {
        let (sample, mut random) =
            (Sample::new(seed, Costs::Whole, &[3, 2, 4], 1), Random::seed_from_u64(seed));
        let ledger = ledger_of(&sample);
        let (basis, values) = (basis_of(&ledger, true, true), ledger.node().labels.len());
        let mut others = random_hypermetrics(values, 1, &mut random);
        others.retain(|inequality| inequality.0.literals().iter().all(|literal| literal.index() <= values));
        let blocks = ledger.node().blocks().map(|values| values.len() - 1);
        let squares: Vec<f64> = blocks
            .flat_map(|size| (0..size * size).map(move |at| if at % (size + 1) == 0 { 200.0 } else { 0.0 }))
            .collect();
        let hypermetrics = &Hypermetrics { triangles: Vec::new(), others };
        let dual = QuadraticDual { basis: &basis, squares: &squares, sums: &[], lowered: None, hypermetrics };
        let (view, mut proof) = (basis.view(&ledger), QuadraticProof::default());
        let Some(level) = unwatched(|watch| proof.level(view, &dual, &Team::new(1), watch)).unwrap() else {
            return false;
        };
        let attempt = Attempt { proof: &mut proof, view, dual };
        let exact = attempt.form(&sample).minimum(attempt.rows()).unwrap();
        let slack = exact - attempt.scaled(view.scaling.total(level)).unwrap();
        assert!((0.0..1e-6).contains(&slack.to_f64().unwrap()), "{slack}");
        hypermetrics.others.iter().any(|inequality| inequality.1 > 0.0 && inequality.0.len > 1)
    });
    assert!(audited.count() > 20);
}

#[test]
fn random_quadratic_duals_prove_nothing_false() {
    let proved = seeds(600).filter(|&seed| {
        let (sizes, mut random) = ([&[2; 5][..], &[3, 2, 3]][seed as usize % 2], Random::seed_from_u64(seed));
        let sample = Sample::new(seed, [Costs::Real, Costs::Whole, Costs::Hard][seed as usize % 3], sizes, 1);
        let mut ledger = ledger_of(&sample);
        let (eliminates, node) = (random.random_bool(0.7), ledger.node());
        let (basis, values) = (basis_of(&ledger, random.random_bool(0.7), eliminates), node.labels.len());
        let (mut squares, shift) = (Vec::new(), random.random_range(0.0..20.0));
        for size in node.blocks().map(|values| values.len() - usize::from(eliminates)) {
            let mut square = noise(size * size, 1.0, seed, &mut random);
            square.iter_mut().step_by(size + 1).for_each(|entry| *entry += shift);
            squares.extend(square);
        }
        let sums = noise(node.len(), 1.0, seed, &mut random);
        let entries: Vec<f32> =
            noise(values * values, 3.0, seed, &mut random).iter().map(|&x| x as f32).collect();
        let lowered = Entries { values: &entries, pattern: Pattern::Dense { stride: values } };
        let hypermetrics = &Hypermetrics {
            triangles: random_hypermetrics(values, seed, &mut random),
            others: random_hypermetrics(values, seed, &mut random),
        };
        let lowered = random.random_bool(0.3).then_some(lowered);
        let dual = QuadraticDual { basis: &basis, squares: &squares, sums: &sums, lowered, hypermetrics };
        is_proved_and_true(&sample, &mut ledger, Dual::Quadratic(dual))
    });
    assert!(proved.count() > 100);
}

#[test]
fn a_triangle_with_a_negative_weight_adds_nothing() {
    // All three spins agree at the optimum, so the inequality has slack there. Some of these squares are nearly tight.
    let mut sample = Sample::new(0, Costs::Whole, &[2; 3], 1);
    sample.unary.fill(vec![3000.into(), 0.into()]);
    let mut ledger = ledger_of(&sample);
    let (basis, triangle) =
        (basis_of(&ledger, true, true), Triangle::new([1, 3, 5].map(|value| Literal::new(value, false))));
    let proved = (0..400).filter(|step| {
        let (squares, triangles) =
            (&[1.3f64.powi(step / 5 - 30); 3], vec![(triangle, -10f32.powi(step % 5 - 3))]);
        let hypermetrics = &Hypermetrics { triangles, others: Vec::new() };
        let dual = QuadraticDual { basis: &basis, squares, sums: &[], lowered: None, hypermetrics };
        is_proved_and_true(&sample, &mut ledger, Dual::Quadratic(dual))
    });
    assert!(proved.count() > 100);
}

#[test]
fn a_proof_or_a_basis_from_before_a_change_is_refused() {
    let changes: [fn(&mut Ledger); 3] = [
        |ledger| ledger.pop().unwrap(),
        |ledger| assert!(ledger.set_domains(&[true; 6])),
        |ledger| ledger.edit(|model| model.set_constant((-1000).into())).unwrap(),
    ];
    for change in changes {
        let (mut ledger, mut checker) =
            (ledger_of(&Sample::new(0, Costs::Whole, &[2; 3], 1)), Checker::default());
        ledger.push().unwrap();
        ledger.restrict(0, |label| label == 1);
        unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
        let basis = basis_of(&ledger, true, true);
        let dual = QuadraticDual {
            basis: &basis,
            squares: &[1e3; 2],
            sums: &[],
            lowered: None,
            hypermetrics: &Hypermetrics::default(),
        };
        let proved = check(&mut checker, &ledger, Dual::Quadratic(dual)).unwrap();

        change(&mut ledger);
        assert!(!ledger.record(proved));
        unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
        assert!(!ledger.record(proved) && ledger.bound() == Cost::LOWEST);
        let dual = QuadraticDual { squares: &[1e3; 3][..ledger.node().len()], ..dual };
        assert!(check(&mut checker, &ledger, Dual::Quadratic(dual)).is_none());
    }
}
