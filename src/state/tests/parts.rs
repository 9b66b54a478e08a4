//! The components of a node, each solved by brute force, against the optimum of the whole.

use ndarray::Dimension;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::methods::least;
use crate::Cost;
use crate::base::unwatched;
use crate::certify::tests::exact::seeds;
use crate::certify::tests::sample::{Costs, Sample, exactly, holds};
use crate::state::{Ledger, Lent, Parts};

fn solve_by_brute_force(ledger: &mut Ledger) {
    for labels in ndarray::indices(ledger.model().domain_sizes().collect::<Vec<_>>()) {
        ledger.offer(labels.slice());
    }
    assert!(ledger.record(ledger.page_seal.prove(ledger.cost())));
}

#[test]
fn the_optima_of_the_parts_add_up_to_that_of_the_whole() {
    let (mut split, mut with_rows) = (0, 0);
    for seed in seeds(400) {
        let (costs, random) =
            ([Costs::Whole, Costs::Real][seed as usize % 2], &mut Random::seed_from_u64(seed));
        let sample = Sample::new(seed, costs, &[3, 2, 2], 2 + usize::from(seed % 4 == 0));
        let sample = match seed % 5 {
            0 if seed % 3 == 0 => sample.with_rows(seed),
            0 | 1 => {
                // Only its rows hold a part together.
                let mut sample = sample;
                sample.tables.retain(|pair, _| (pair.0 + seed as usize).is_multiple_of(3));
                sample.with_short_rows(seed, 4, 3)
            }
            2 => sample,
            // A function comes apart once some of its variables are fixed.
            _ => Sample::new(seed, costs, &[2, 2], 4).with_functions(seed, costs, 2),
        };
        let (mut whole, mut totals) = (Ledger::new(&sample.model()).unwrap(), sample.totals());
        // A variable that is fixed can leave a neighbour on its own.
        for variable in 0..sample.unary.len() {
            let barred = random.random_range(0..if seed % 5 > 2 { 4 } else { 8 });
            whole.restrict(variable, |label| label != barred);
            totals.retain(|total| total.0[variable] != barred);
        }
        whole.offer(&totals.choose(random).unwrap().0);
        let (parts, optimum) = (unwatched(|watch| Parts::of(&whole, watch)).unwrap(), least(&totals));
        let Some(mut sums) = parts.sums(&mut Lent::new(&mut whole)).unwrap() else { continue };
        let mut has_rows = false;
        for index in 0..parts.len() {
            assert!(holds(whole.bound(), &optimum), "seed {seed}");
            // As in a search, a part with nothing left open is passed over.
            if sums.left_open(index, &mut Lent::new(&mut whole)).unwrap() <= Cost::ZERO {
                continue;
            }
            let mut piece = sums.piece(index, random.random(), &mut Lent::new(&mut whole)).unwrap();
            has_rows |= !piece.ledger.model().rows.is_empty();
            solve_by_brute_force(&mut piece.ledger);
            sums.take(&mut piece, &mut Lent::new(&mut whole)).unwrap();
        }
        let attained = least(totals.iter().filter(|total| Some(&total.0[..]) == whole.best()));
        assert_eq!(attained.is_some(), whole.cost().is_finite(), "seed {seed}");
        assert!(holds(whole.bound(), &optimum) && attained == optimum, "seed {seed}");
        assert!(costs != Costs::Whole || exactly(whole.bound()) == optimum, "seed {seed}");
        split += 1;
        with_rows += usize::from(has_rows);
    }
    assert!(split > 60 && with_rows > 15, "{split}, {with_rows}");
}

#[test]
fn the_parts_of_earlier_domains_are_not_added_up() {
    let mut whole = Ledger::new(&Sample::new(0, Costs::Whole, &[3, 2], 2).model()).unwrap();
    let parts = unwatched(|watch| Parts::of(&whole, watch)).unwrap();
    assert!(parts.sums(&mut Lent::new(&mut whole)).unwrap().is_some());
    whole.restrict(0, |label| label != 0);
    assert!(parts.sums(&mut Lent::new(&mut whole)).unwrap().is_none());
}
