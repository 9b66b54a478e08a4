//! Node after node on one bounder: no allocation, no drift and no wrong bound.

use lowbound::{Bounder, Cost, Relaxation, Snapshot};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::allocator::{PLENTY, watched};
use crate::models::{Band, bounder, least, optimum_by_value};
use crate::record::Record;

const SUBJECTS: [(Band, Relaxation); 5] = [
    (Band::complete(9, 3), Relaxation::Auto),
    (Band::complete(14, 2), Relaxation::Auto),
    (Band::complete(9, 3), Relaxation::Orthogonal),
    (Band::complete(5, 7), Relaxation::Orthogonal),
    (Band::complete(9, 3), Relaxation::Bcd),
];
/// Runs between two looks at the vectors, and runs before any counts.
const LAP: u64 = 100;
const WARM_UP: u64 = 400;
/// A list of tightening multipliers doubles when it is longer than ever before, which can happen late. These are
/// the allocations and the bytes that this may take in all, however long the run.
const LATE_DOUBLINGS: (u64, isize) = (10, 64 << 10);
/// The vectors are single precision, and those shorter than 1e-4 are set to zero.
const MOST_DRIFT: f32 = 1e-3;

/// By how much the saved vectors miss the constraints of their relaxation.
fn drift(bounder: &Bounder, band: Band) -> f32 {
    let (record, mut worst) = (Record::of(bounder), 0.0f32);
    let rank = record.rank as usize;
    let blocks =
        record.vectors.chunks(rank * band.size).filter(|block| block.iter().any(|&entry| entry != 0.0));
    assert!(blocks.clone().count() > 0);
    for block in blocks {
        let dot =
            |a: usize, b: usize| (0..rank).map(|at| block[a * rank + at] * block[b * rank + at]).sum::<f32>();
        let sum = |at: usize| block.iter().skip(at).step_by(rank).sum::<f32>();
        let mut errors = vec![sum(0) - 1.0];
        errors.extend((0..band.size).map(|a| dot(a, a) - block[a * rank]));
        if bounder.options().relaxation != Relaxation::Bcd {
            errors.extend((1..rank).map(sum));
            errors.extend((0..band.size).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| dot(a, b)));
        }
        worst = errors.into_iter().map(f32::abs).fold(worst, f32::max);
    }
    worst
}

struct Host {
    band: Band,
    bounder: Bounder,
    random: Xoshiro256PlusPlus,
    by_value: Vec<Cost>,
    snapshot: Snapshot,
    flags: Vec<bool>,
    bounds: Vec<Cost>,
    weights: Vec<f64>,
}

impl Host {
    fn warmed_up(band: Band, relaxation: Relaxation) -> Self {
        let model = band.model();
        let mut host = Host {
            band,
            bounder: bounder(&model, |options| (options.relaxation, options.sweeps) = (relaxation, Some(20))),
            random: Xoshiro256PlusPlus::seed_from_u64(0),
            by_value: optimum_by_value(&model),
            snapshot: Snapshot::new(),
            flags: vec![true; model.values()],
            bounds: vec![Cost::FORBIDDEN; model.values()],
            weights: vec![0.0; model.values()],
        };
        host.bounder.sweep(5).unwrap();
        (0..WARM_UP / 2).for_each(|_| host.visit());
        host
    }

    /// Two runs: at the root, whose vectors are never reset, and with one variable fixed.
    fn visit(&mut self) {
        let (bounder, random) = (&mut self.bounder, &mut self.random);
        let (variable, value) =
            (random.random_range(0..self.band.variables), random.random_range(0..self.band.size));
        let exact = self.by_value[variable * self.band.size + value];
        self.flags.fill(true);
        bounder.set_domains(&self.flags).unwrap();
        bounder.set_cutoff(exact.to_f64() + 1.0).unwrap();
        bounder.run().unwrap();
        // `auto` may have found the LP enough.
        bounder.sweep(1).unwrap();
        assert!(bounder.bound() <= least(&self.by_value));
        bounder.save(&mut self.snapshot).unwrap();
        bounder.push().unwrap();
        bounder.fix(variable, value).unwrap();
        bounder.run().unwrap();
        assert!(bounder.bound() <= exact && bounder.round().unwrap().is_none_or(|cost| cost >= exact));
        bounder.value_bounds(&mut self.bounds).unwrap();
        bounder.probabilities(&mut self.weights).unwrap();
        bounder.live_values(&mut self.flags).unwrap();
        // Half the time the child's vectors go on to the next root.
        if random.random() {
            bounder.save(&mut self.snapshot).unwrap();
        }
        bounder.pop().unwrap();
        bounder.restore(&self.snapshot).unwrap();
        bounder.remove(variable, value).unwrap();
    }
}

fn soak(runs: u64) {
    for (band, relaxation) in SUBJECTS {
        let mut host = Host::warmed_up(band, relaxation);
        let (mut worst, mut allocations, mut growth) = (0.0f32, 0, 0);
        let allowed = if relaxation == Relaxation::Auto { LATE_DOUBLINGS } else { (0, 0) };
        for lap in 0..runs / SUBJECTS.len() as u64 / LAP {
            let usage = watched(PLENTY, || (0..LAP / 2).for_each(|_| host.visit())).1;
            (allocations, growth) = (allocations + usage.allocations, growth + usage.held);
            assert!(
                allocations <= allowed.0 && growth <= allowed.1,
                "{band:?}, {relaxation:?}, lap {lap}: {usage:?}"
            );
            worst = worst.max(drift(&host.bounder, band));
            assert!(worst < MOST_DRIFT, "{band:?}, {relaxation:?}, lap {lap}: {worst}");
        }
        println!(
            "{band:?}, {relaxation:?}: {allocations} allocations, {growth} bytes, drift {worst:.1e}, {:?}",
            host.bounder.statistics()
        );
    }
}

#[test]
fn warm_nodes_neither_allocate_nor_drift() {
    soak(2000);
}

#[test]
fn warm_nodes_of_the_splitting_do_not_allocate() {
    let mut host = Host::warmed_up(Band::complete(7, 4), Relaxation::Dnn);
    assert_eq!(watched(PLENTY, || (0..100).for_each(|_| host.visit())).1.allocations, 0);
}

#[test]
#[ignore = "takes minutes"]
fn a_million_nodes_neither_allocate_nor_drift() {
    soak(1_000_000);
}

#[test]
fn many_sweeps_at_one_node_do_not_drift() {
    for (band, relaxation) in SUBJECTS {
        let mut bounder = bounder(&band.model(), |options| options.relaxation = relaxation);
        bounder.sweep(20_000).unwrap();
        assert!(drift(&bounder, band) < MOST_DRIFT, "{band:?}, {relaxation:?}: {}", drift(&bounder, band));
    }
}
