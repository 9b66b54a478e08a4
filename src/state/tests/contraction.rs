//! Contraction against brute force, and on wider networks against buckets, with which it shares no arithmetic.

use ndarray::Array2;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::attempts::solves;
use super::methods::samples;
use crate::base::unwatched;
use crate::certify::tests::exact::seeds;
use crate::exact::{Contraction, Event};
use crate::state::{Attempt, Exact, Ledger};
use crate::{Cost, Model, ModelBuilder};

#[test]
fn contraction_reaches_the_optimum_and_never_passes_it() {
    let solved = samples(600).filter(|(seed, costs, sample, _)| solves::<Contraction>(*seed, *costs, sample));
    assert!(solved.count() > 400);
}

/// A band that closes on itself. Its costs need cells of each width, and are those of spins, or of any tables.
fn ring(seed: u64) -> Model {
    let (mut builder, random) = (ModelBuilder::new(), &mut Random::seed_from_u64(seed));
    let (kind, scale) = (seed / 3 % 4, [1.0, 1e4, 1e10][seed as usize % 3]);
    let (count, reach) = if kind == 3 { (24, 4) } else { (random.random_range(22..40), 7) };
    let sizes: Vec<usize> =
        (0..count).map(|_| if kind == 3 { random.random_range(2..4) } else { 2 }).collect();
    builder.add_variables(&sizes).unwrap();
    for (first, step) in (0..count).flat_map(|first| (1..=reach).map(move |step| (first, step))) {
        let (second, mut cost) =
            ((first + step) % count, || (random.random_range(-9.0..9.0f64) * scale).round());
        let coupling = cost();
        let table = Array2::from_shape_fn((sizes[first], sizes[second]), |(row, column)| match kind {
            0 | 1 => coupling * f64::from(row == column),
            _ if row * column > 0 && coupling > 8.5 * scale => f64::INFINITY,
            _ => cost(),
        });
        builder.add_pairwise(first, second, table.view()).unwrap();
    }
    if kind == 1 {
        builder.add_unary(random.random_range(0..count), &[40.0 * scale, 0.0]).unwrap();
    }
    builder.build().unwrap()
}

fn opened(model: &Model) -> Ledger {
    let mut ledger = Ledger::new(model).unwrap();
    unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
    ledger
}

/// The bytes that it has taken at most, if it ends within `most_bytes`.
fn contract(model: &Model, optimum: Cost, most_bytes: usize) -> Option<usize> {
    let (mut ledger, mut bytes) = (opened(model), 0);
    let mut attempt =
        unwatched(|watch| Attempt::<Contraction>::new(&ledger, None, most_bytes, watch)).unwrap()?;
    loop {
        let event = unwatched(|watch| attempt.search(&ledger, (10_000, most_bytes), watch)).unwrap();
        assert!(event != Event::Found || ledger.offer(attempt.assignment()));
        assert!(ledger.record(attempt.proved()) && ledger.bound() <= optimum);
        bytes = bytes.max(attempt.bytes());
        match event {
            Event::Interrupted => return None,
            Event::Exhausted => break,
            _ => {}
        }
    }
    assert_eq!((ledger.bound(), ledger.cost()), (optimum, optimum));
    Some(bytes)
}

#[test]
fn contraction_agrees_with_buckets_in_ever_less_memory() {
    let mut squeezed = 0;
    for seed in seeds(24) {
        let model = ring(seed);
        let (ledger, mut exact) = (opened(&model), Exact::default());
        assert!(unwatched(|watch| exact.load(&ledger, None, Cost::FORBIDDEN, watch)).unwrap());
        let solved = unwatched(|watch| exact.eliminate(&ledger, (1 << 40, 1 << 30), false, watch)).unwrap();
        let optimum = model.settle(solved.unwrap().0.bound());
        let mut bytes = contract(&model, optimum, 1 << 30).unwrap();
        for _ in 0..5 {
            let Some(fewer) = contract(&model, optimum, bytes - 1) else { break };
            assert!(fewer < bytes, "seed {seed}");
            (bytes, squeezed) = (fewer, squeezed + 1);
        }
    }
    assert!(squeezed > 3 * seeds(24).count(), "{squeezed}");
}
