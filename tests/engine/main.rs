//! The bounder and the search, against an exact oracle on seeded random models.

mod assignment;
mod calls;
mod claims;
mod constraints;
mod contents;
mod dense;
mod dnn;
mod draw;
mod edits;
mod effort;
mod files;
mod functions;
mod gaps;
mod hosting;
mod integers;
mod lists;
mod number;
mod oracle;
mod partitions;
mod repricing;
mod rows;
mod schedule;
mod search;
mod sparse;
mod specimen;
mod stored;
mod sweeps;
mod terms;
mod totals;

use lowbound::{Bounder, Model, Options, Relaxation};

type Random = rand::rngs::Xoshiro256PlusPlus;

const RELAXATIONS: &[Relaxation] = &[
    Relaxation::Auto,
    Relaxation::Orthogonal,
    Relaxation::Bcd,
    Relaxation::Lasserre,
    Relaxation::Lp,
    Relaxation::Dnn,
    Relaxation::Cycles,
];

/// Each relaxation in turn.
fn relaxation(turn: u64) -> Relaxation {
    RELAXATIONS[turn as usize % RELAXATIONS.len()]
}

/// More models for a longer run, or the one seed that failed.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let setting = |name| std::env::var(name).ok().map(|number| number.parse::<u64>().unwrap());
    setting("LOWBOUND_TEST_SEED")
        .map_or(0..count * setting("LOWBOUND_TEST_SCALE").unwrap_or(1), |seed| seed..seed + 1)
}

fn pick<T: Clone>(choices: &[T], random: &mut Random) -> T {
    rand::seq::IndexedRandom::choose(choices, random).unwrap().clone()
}

fn configure(bounder: &mut Bounder, change: impl FnOnce(&mut Options)) {
    let mut options = bounder.options().clone();
    change(&mut options);
    bounder.set_options(options).unwrap();
}

fn run(model: &Model, relaxation: Relaxation) -> Bounder {
    let mut bounder = Bounder::new(model).unwrap();
    configure(&mut bounder, |options| options.relaxation = relaxation);
    bounder.run().unwrap();
    bounder
}
