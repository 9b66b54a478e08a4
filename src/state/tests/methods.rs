//! Elimination and depth-first branch and bound against brute force, in exact arithmetic.

use num_rational::BigRational;
use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::Cost;
use crate::base::unwatched;
use crate::certify::tests::duals::{ledger_of, noise};
use crate::certify::tests::exact::seeds;
use crate::certify::tests::sample::{Costs, EVERY_KIND, Sample, exactly, holds};
use crate::exact::Event;
use crate::node::Messages;
use crate::state::{Cover, Exact, Ledger};

type Totals = Vec<(Vec<usize>, Option<BigRational>)>;

/// Whole costs come most often, since on those the answers must be exact. Two in five have larger functions, and
/// then fewer tables. Three in seven of the others have rows, which are short enough for every method to read.
pub fn samples(count: u64) -> impl Iterator<Item = (u64, Costs, Sample, Totals)> {
    seeds(count).map(|seed| {
        let costs = *EVERY_KIND.get(seed as usize % (2 * EVERY_KIND.len())).unwrap_or(&Costs::Whole);
        let mut sample = Sample::structured(seed, costs);
        if seed % 5 < 2 {
            sample.tables.retain(|pair, _| (pair.0 + pair.1 + seed as usize).is_multiple_of(3));
            sample = sample.with_functions(seed, costs, 1 + seed as usize % 4);
        } else if seed % 7 < 3 {
            sample.tables.retain(|pair, _| seed % 4 == 0 || (pair.0 + pair.1).is_multiple_of(3));
            sample = sample.with_short_rows(seed, 1 + seed as usize % 4, 7);
        }
        let totals = sample.totals();
        (seed, costs, sample, totals)
    })
}

pub fn least<'a>(
    totals: impl IntoIterator<Item = &'a (Vec<usize>, Option<BigRational>)>,
) -> Option<BigRational> {
    totals.into_iter().filter_map(|total| total.1.clone()).min()
}

/// Loads the ledger's node, for some seeds after random messages.
pub fn load(ledger: &Ledger, horizon: Cost, seed: u64) -> Option<Exact> {
    let (mut exact, mut starts, random) = (Exact::default(), Vec::new(), &mut Random::seed_from_u64(seed));
    let values = noise(Messages::lay_out(ledger.model(), &mut starts).unwrap(), 5.0, 0, random);
    let messages = random.random_bool(0.3).then_some(Messages { starts: &starts, values: &values });
    unwatched(|watch| exact.load(ledger, messages, horizon, watch)).unwrap().then_some(exact)
}

#[test]
fn elimination_gives_the_optimum_of_the_node_and_of_each_value() {
    let mut solved = 0;
    for (seed, costs, sample, totals) in samples(800) {
        let mut ledger = ledger_of(&sample);
        let Some(mut exact) = load(&ledger, Cost::FORBIDDEN, seed) else { continue };
        let (proved, assignment) =
            unwatched(|watch| exact.eliminate(&ledger, (1 << 30, 1 << 30), true, watch)).unwrap().unwrap();
        let found = assignment.map(|labels| least(totals.iter().filter(|total| total.0 == labels)));
        assert!(ledger.record(proved));
        assert!(costs != Costs::Whole || found.flatten() == least(&totals), "seed {seed}");
        let free = ledger.node().variables.iter().map(|&variable| variable as usize);
        for (variable, label) in free.flat_map(|at| (0..sample.unary[at].len()).map(move |label| (at, label)))
        {
            let bound = ledger.value_bound(ledger.model().shape.start(variable) + label);
            let optimum = least(totals.iter().filter(|total| total.0[variable] == label));
            assert!(
                holds(bound, &optimum) && (costs != Costs::Whole || exactly(bound) == optimum),
                "seed {seed}: {bound} for {optimum:?}"
            );
        }
        solved += 1;
    }
    assert!(solved > 400);
}

/// The cover takes over after a few nodes of each depth-first search. No assignment may fall between its cases.
#[test]
fn what_a_depth_first_search_closes_and_hands_back_covers_its_node() {
    let mut handed_back = 0;
    for (seed, costs, sample, totals) in samples(800) {
        let (mut root, mut random) = (ledger_of(&sample), Random::seed_from_u64(seed));
        let mut ledger = root.fork().unwrap();
        let (mut cover, case) = Cover::new(&root).unwrap();
        let (mut open, mut cutoff) = (vec![case], Cost::FORBIDDEN);
        while let Some(parked) = open.pop() {
            let mut case = cover.resume(parked).unwrap();
            ledger.set_domains(case.domains());
            ledger.set_cutoff(cutoff);
            unwatched(|watch| ledger.narrow(cutoff, watch)).unwrap();
            cover.raise(&mut case, &ledger);
            if let Some(mut exact) = load(&ledger, cutoff, seed).filter(|_| case.bound() < cutoff) {
                exact.start(&ledger, None, 1 << 30).unwrap();
                let nodes = random.random_range(1..4);
                let event =
                    unwatched(|watch| exact.branch_and_bound(&ledger, nodes, 1 << 30, watch)).unwrap();
                if event == Event::Found {
                    cutoff = cutoff.min(ledger.model().evaluate(exact.assignment()).unwrap());
                }
                let inside = |total: &&(Vec<usize>, _)| {
                    (0..)
                        .zip(&total.0)
                        .all(|(at, label)| case.domains()[ledger.model().shape.start(at) + label])
                };
                let proved = exact.proved(&ledger).unwrap().bound();
                assert!(holds(proved, &least(totals.iter().filter(inside))), "seed {seed}");
                let before = open.len();
                cover.follow(&mut case, &ledger, &exact, &mut open).unwrap();
                handed_back += open.len() - before;
                if event == Event::Paused {
                    open.push(cover.park(case));
                    continue;
                }
            }
            cover.finish(case);
            assert!(root.record(cover.proved()) && holds(root.bound(), &least(&totals)), "seed {seed}");
        }
        assert!(costs != Costs::Whole || exactly(root.bound()) == least(&totals), "seed {seed}");
    }
    assert!(handed_back > 300, "{handed_back}");
}
