//! Each level that the entrywise check gives is at most the same sum in exact arithmetic, and holds for every assignment.

use std::cell::Cell;

use num_rational::BigRational;
use num_traits::Zero;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::duals::{check, is_proved_and_true, ledger_of, noise};
use super::exact::seeds;
use super::sample::{Costs, EVERY_KIND, Sample, holds};
use crate::base::unwatched;
use crate::certify::{Checker, Dual, EntrywiseDual, Lifting};
use crate::node::Node;
use crate::state::Ledger;
use crate::{Bounder, Cost, Options, Relaxation};

// How many levels this thread has audited, if it audits them.
thread_local!(static AUDITED: Cell<Option<usize>> = const { Cell::new(None) });

fn rational(number: f64) -> BigRational {
    BigRational::from_float(number).unwrap()
}

/// `W = C - GᵀG - EᵀM - MᵀE`.
fn exact_matrix(dual: &EntrywiseDual<'_>) -> Vec<Vec<BigRational>> {
    let (lifting, order, stride) = (dual.lifting, dual.lifting.order(), dual.stride());
    let exact = |row: &[f64]| row[..order].iter().copied().map(rational).collect::<Vec<_>>();
    let mut matrix: Vec<_> = (0..order).map(|row| exact(lifting.costs(row))).collect();
    for row in dual.factor.chunks_exact(stride).map(exact) {
        (0..order * order)
            .for_each(|at| matrix[at / order][at % order] -= &row[at / order] * &row[at % order]);
    }
    for (equality, row) in lifting.equalities().zip(dual.multipliers.chunks_exact(stride).map(exact)) {
        for (&(first, coefficient), second) in
            equality.iter().flat_map(|term| (0..order).map(move |at| (term, at)))
        {
            let product = rational(coefficient) * &row[second];
            matrix[first as usize][second] -= &product;
            matrix[second][first as usize] -= product;
        }
    }
    matrix
}

/// The bound of `docs/certificate.md` with no rounding. `None` if it is infinite.
fn exact_level(node: &Node, dual: &EntrywiseDual<'_>) -> Option<BigRational> {
    let (lifting, matrix, one) = (dual.lifting, exact_matrix(dual), dual.lifting.order() - 1);
    let slacks = || (node.labels.len()..).zip(lifting.slacks().iter().map(|slack| rational(slack.most)));
    let with_slacks = |row: usize| -> BigRational {
        slacks().map(|(column, most)| matrix[row][column].clone().min(BigRational::zero()) * most).sum()
    };
    let charge = |value: usize| -> Option<BigRational> {
        let allowed = |other: &usize| !lifting.forbidden(value)[*other];
        let tables =
            node.blocks().map(|block| block.filter(allowed).map(|other| matrix[value][other].clone()).min());
        Some(
            tables.sum::<Option<BigRational>>()? + (&matrix[value][one] + with_slacks(value)) * rational(2.0),
        )
    };
    let charges: Option<BigRational> = node.blocks().map(|block| block.filter_map(charge).min()).sum();
    let between: BigRational = slacks().map(|(row, most)| with_slacks(row) * most).sum();
    Some(charges? + &matrix[one][one] + with_slacks(one) * rational(2.0) + between)
}

pub fn audit_entrywise(node: &Node, dual: &EntrywiseDual<'_>, level: f64) {
    if let Some(count) = AUDITED.get() {
        assert!(exact_level(node, dual).is_none_or(|exact| rational(level) <= exact), "{level} is too high");
        AUDITED.set(Some(count + 1));
    }
}

fn audited(work: impl FnOnce()) -> usize {
    AUDITED.set(Some(0));
    work();
    AUDITED.take().unwrap()
}

fn lifting_of(ledger: &Ledger, cap: f64) -> Lifting {
    let (mut lifting, rows) = (Lifting::default(), (0..ledger.node().rows.len() as u32).collect::<Vec<_>>());
    assert!(unwatched(|watch| lifting.build(ledger, cap, &rows, watch)).unwrap());
    lifting
}

#[test]
fn the_engines_certificates_hold_in_exact_arithmetic() {
    let count = audited(|| {
        for (seed, costs) in seeds(24).flat_map(|seed| EVERY_KIND.map(|costs| (seed, costs))) {
            println!("{costs:?}, seed {seed}");
            let sample = Sample::new(seed, costs, &[3, 2, 3, 3], 1);
            let sample =
                if seed % 2 == 0 { sample.with_rows(seed / 2) } else { sample.with_short_rows(seed, 3, 4) };
            let mut bounder = Bounder::new(&sample.model()).unwrap();
            let sweeps = Some([400, 2, 20][seed as usize / 2 % 3]);
            bounder
                .set_options(Options { relaxation: Relaxation::Dnn, sweeps, ..Options::default() })
                .unwrap();
            bounder.run().unwrap();
            let mut bounds = [Cost::FORBIDDEN; 11];
            bounder.value_bounds(&mut bounds).unwrap();
            for (labels, total) in sample.totals() {
                assert!(
                    labels
                        .iter()
                        .zip([0, 3, 5, 8])
                        .all(|(label, start)| holds(bounds[start + label], &total))
                );
            }
        }
    });
    assert!(count > 70, "only {count} certificates");
}

#[test]
fn random_duals_prove_nothing_false() {
    let mut proved = 0;
    for seed in seeds(1500) {
        let sample =
            Sample::new(seed, [Costs::Hard, Costs::Real][seed as usize % 2], &[2, 3, 2], 1).with_rows(seed);
        let (mut ledger, mut random) = (ledger_of(&sample), Random::seed_from_u64(seed));
        if !ledger.has_choices() {
            continue;
        }
        let lifting = lifting_of(&ledger, [f64::INFINITY, 0.5, f64::NAN][seed as usize % 3]);
        let (stride, size) =
            (EntrywiseDual::stride_of(&lifting), [0.0, 0.02, 0.3][random.random_range(0..3)]);
        let factor = noise(stride * random.random_range(0..2), size, seed, &mut random);
        let multipliers = noise(stride * lifting.equalities().len(), size, seed, &mut random);
        let dual =
            Dual::Entrywise(EntrywiseDual { lifting: &lifting, factor: &factor, multipliers: &multipliers });
        let mut prove = || proved += usize::from(is_proved_and_true(&sample, &mut ledger, dual));
        if seed < 100 { _ = audited(prove) } else { prove() }
    }
    assert!(proved > 700, "only {proved} proofs");
}

/// `-2 (e·z) (m·z)` with `m` along the constant moves cost between the constant, the values and the slack. The bound
/// then rests on how large the slack can be.
#[test]
fn a_multiplier_of_either_sign_on_one_row_proves_nothing_false() {
    for seed in seeds(400) {
        let sample = Sample::new(seed, Costs::Real, &[2, 2, 2], 1).with_rows(seed);
        let (mut ledger, mut random) = (ledger_of(&sample), Random::seed_from_u64(seed));
        if ledger.has_choices() {
            let lifting = lifting_of(&ledger, f64::INFINITY);
            let stride = EntrywiseDual::stride_of(&lifting);
            let mut multipliers = vec![0.0; stride * lifting.equalities().len()];
            multipliers[stride * (lifting.equalities().len() - 1) + lifting.order() - 1] =
                random.random_range(-9.0..9.0);
            let dual =
                Dual::Entrywise(EntrywiseDual { lifting: &lifting, factor: &[], multipliers: &multipliers });
            assert!(is_proved_and_true(&sample, &mut ledger, dual));
        }
    }
}

#[test]
fn a_lifting_of_an_earlier_node_proves_nothing() {
    let mut ledger = ledger_of(&Sample::new(0, Costs::Whole, &[2; 3], 1));
    let lifting = lifting_of(&ledger, f64::INFINITY);
    let multipliers = vec![0.0; EntrywiseDual::stride_of(&lifting) * lifting.equalities().len()];
    let dual = Dual::Entrywise(EntrywiseDual { lifting: &lifting, factor: &[], multipliers: &multipliers });
    assert!(check(&mut Checker::default(), &ledger, dual).is_some());
    ledger.edit(|model| model.set_constant((-1000).into())).unwrap();
    unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
    assert!(check(&mut Checker::default(), &ledger, dual).is_none());
}
