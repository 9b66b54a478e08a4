//! Whatever cuts an engine names, and however it weighs them, no bound passes the exact optimum.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use super::duals::{is_proved_and_true, ledger_of, noise};
use super::exact::seeds;
use super::sample::{Costs, EVERY_KIND, Sample, exactly, holds};
use crate::base::unwatched;
use crate::certify::{Cut, Cuts, Dual, Family, Handling, LinearDual, Spelling, Term};
use crate::node::Messages;
use crate::{Bounder, Cost, Options, Relaxation};

/// Words that often name a cut of a model with this many `variables` and `values`, and sometimes none.
pub fn random_cuts(count: usize, (variables, values): (u32, u32), seed: u64, random: &mut Random) -> Cuts {
    let mut cuts = Cuts::default();
    for weight in noise(count, 0.4, seed, random) {
        let (family, length, end) = match random.random_range(0..6) {
            0 => (Family::Cycle, random.random_range(0..6), 2 * values + 4),
            1 => (Family::Clique, random.random_range(0..5), variables + 1),
            2 => (Family::Conflict, random.random_range(0..5), values + 1),
            3 => (Family::Partition, random.random_range(0..6), variables + 1),
            4 => (Family::Split, random.random_range(1..5), variables + 1),
            _ => (Family::Label, 2, values + 1),
        };
        let mut words: Vec<u32> = (0..length).map(|_| random.random_range(0..end)).collect();
        if family == Family::Conflict && random.random_bool(0.8) {
            words.sort_unstable();
        }
        if family == Family::Split {
            words.iter_mut().skip(2).for_each(|label| *label %= 4);
        }
        cuts.push(Cut { family, words: &words }, weight).unwrap();
    }
    cuts
}

#[test]
fn every_cut_that_is_spelled_holds_for_every_assignment_of_its_node() {
    let mut tight = [0; 6];
    for seed in seeds(100) {
        let (sample, mut random) =
            (Sample::new(seed, Costs::Whole, &[3, 2, 3, 2, 2], 1), Random::seed_from_u64(seed));
        let mut sample = sample.with_functions(seed, Costs::Whole, seed as usize % 3);
        sample.tables.retain(|_, _| seed % 3 == 0 || random.random());
        let (mut ledger, mut spelling) = (ledger_of(&sample), Spelling::default());
        ledger.restrict(random.random_range(0..5), |label| label as u64 != seed % 4);
        unwatched(|watch| ledger.narrow(Cost::FORBIDDEN, watch)).unwrap();
        let (model, node) = (ledger.model(), ledger.node());
        if !ledger.has_choices() {
            continue;
        }
        spelling.load(model, node).unwrap();
        for (cut, _) in random_cuts(300, (5, 12), 0, &mut random).iter() {
            if !spelling.spell(model, node, cut).unwrap() {
                continue;
            }
            let slack = |places: ndarray::IxDyn| {
                let taken = |variable: u32| node.values(variable as usize).start + places[variable as usize];
                let is_taken = |value: usize| (0..node.len() as u32).any(|variable| taken(variable) == value);
                let is_set = |term: Term| match term {
                    Term::Value(value) => is_taken(value),
                    Term::Differ { values, .. } => is_taken(values[0]) != is_taken(values[1]),
                    Term::Both { values, .. } => is_taken(values[0]) && is_taken(values[1]),
                    Term::Apart(pair) => {
                        let layers = node.factors.get(pair.factor).layers.iter();
                        let tuple = layers.fold(0, |tuple, layer| {
                            tuple * layer.size as usize + places[layer.variable as usize]
                        });
                        pair.differing(node).any(|own| own == tuple)
                    }
                    Term::Same { link } => {
                        node.labels[taken(node.links[link].first)]
                            == node.labels[taken(node.links[link].second)]
                    }
                };
                let terms = spelling.terms.iter().filter(|term| is_set(term.0));
                spelling.constant + terms.map(|term| i64::from(term.1)).sum::<i64>()
            };
            let sizes: Vec<usize> = node.blocks().map(|values| values.len()).collect();
            let least = ndarray::indices(sizes).into_iter().map(slack).min().unwrap();
            assert!(least >= 0, "seed {seed}: {cut:?}");
            tight[cut.family as usize] += usize::from(least == 0 && spelling.terms.len() > 2);
        }
    }
    assert!(tight.iter().all(|&count| count > 20), "{tight:?}");
}

fn make_potts(sample: &mut Sample) {
    for table in sample.tables.values_mut() {
        let costs = [table[(0, 0)], table[(0, 1)]];
        table.indexed_iter_mut().for_each(|((row, column), cost)| *cost = costs[usize::from(row != column)]);
    }
}

#[test]
fn random_cuts_and_messages_prove_nothing_false() {
    let proved = seeds(600).filter(|&seed| {
        let (sizes, mut random) = ([&[2; 4][..], &[3, 2, 3]][seed as usize % 2], Random::seed_from_u64(seed));
        let mut sample =
            Sample::new(seed, [Costs::Real, Costs::Hard, Costs::Real][seed as usize % 3], sizes, 1);
        if seed % 4 == 3 {
            make_potts(&mut sample);
        }
        let (mut ledger, mut starts) = (ledger_of(&sample), Vec::new());
        let values = noise(Messages::lay_out(ledger.model(), &mut starts).unwrap(), 0.1, seed, &mut random);
        let messages =
            if random.random() { Messages { starts: &starts, values: &values } } else { Messages::NONE };
        let handlings = [(); 6]
            .map(|()| [Handling::Entries, Handling::Balanced, Handling::Potts][random.random_range(0..3)]);
        let cuts = random_cuts(4, (sizes.len() as u32, 8), seed, &mut random);
        is_proved_and_true(
            &sample,
            &mut ledger,
            Dual::Linear(LinearDual {
                multipliers: &[],
                cuts: Some((&cuts, &handlings)),
                messages,
                struck: &[],
            }),
        )
    });
    assert!(proved.count() > 400);
}

/// The cut adds a value's indicator and takes it away again. On one table, the bounds on values are otherwise tight.
#[test]
fn a_heavy_cut_that_cancels_leaves_no_rounding_error_behind() {
    for seed in seeds(50) {
        let (sample, mut cuts) = (Sample::new(seed, Costs::Real, &[3, 2], 1), Cuts::default());
        for value in 0..5 {
            cuts.push(Cut { family: Family::Cycle, words: &[2 * value, 2 * Cut::NEVER + 1] }, 1e10).unwrap();
        }
        let dual = Dual::Linear(LinearDual {
            multipliers: &[],
            cuts: Some((&cuts, &[])),
            messages: Messages::NONE,
            struck: &[],
        });
        assert!(is_proved_and_true(&sample, &mut ledger_of(&sample), dual));
    }
}

/// Whether the bound reaches the optimum. Neither it nor the bound of any value may pass a total.
pub fn sweeps_to_the_optimum(
    sample: &Sample,
    (relaxation, sweeps): (Relaxation, u64),
    (costs, seed): (Costs, u64),
) -> bool {
    let (model, totals) = (sample.model(), sample.totals());
    let (mut bounder, mut bounds) = (Bounder::new(&model).unwrap(), vec![Cost::FORBIDDEN; model.values()]);
    bounder.set_options(Options { relaxation, ..Options::default() }).unwrap();
    bounder.sweep(sweeps).unwrap();
    bounder.value_bounds(&mut bounds).unwrap();
    for (labels, total) in &totals {
        let mut own = (0..).zip(labels).map(|(variable, label)| bounds[model.shape.start(variable) + label]);
        assert!(
            holds(bounder.bound(), total) && own.all(|bound| holds(bound, total)),
            "{costs:?}, seed {seed}"
        );
    }
    exactly(bounder.bound()) == totals.into_iter().filter_map(|total| total.1).min()
}

/// On four variables the relaxation is nearly always tight, so only its directed rounding keeps it below the optimum.
#[test]
fn converged_cycles_reach_the_exact_optimum_and_never_pass_it() {
    let mut reached = 0;
    for (costs, seed) in EVERY_KIND.into_iter().flat_map(|costs| seeds(40).map(move |seed| (costs, seed))) {
        let sample = Sample::new(seed, costs, [&[2; 4][..], &[3, 2, 3]][seed as usize % 2], 1);
        let is_optimal = sweeps_to_the_optimum(&sample, (Relaxation::Cycles, 600), (costs, seed));
        reached += usize::from(costs == Costs::Whole && is_optimal);
    }
    assert!(10 * reached > 9 * seeds(40).count(), "{reached}");
}

/// Six items exclude each other, by forbidden pairs or by a cost that dwarfs their profits.
#[test]
fn conflict_cliques_close_the_gap_of_a_stable_set() {
    for penalty in [Cost::FORBIDDEN, 1000.into()] {
        let mut sample = Sample::new(0, Costs::Whole, &[2; 6], 1);
        sample.unary = (20..26).map(|profit| vec![0.into(), (-profit).into()]).collect();
        let pairs = (0..6).flat_map(|second| (0..second).map(move |first| (first, second)));
        sample.tables =
            pairs.map(|pair| (pair, ndarray::array![[0.into(), 0.into()], [0.into(), penalty]])).collect();
        let mut bounder = Bounder::new(&sample.model()).unwrap();
        bounder.set_options(Options { relaxation: Relaxation::Cycles, ..Options::default() }).unwrap();
        bounder.sweep(600).unwrap();
        assert_eq!(bounder.bound(), (-25).into());
    }
}

/// With and without unary costs. The local polytope alone proves only the trivial bound on the latter.
#[test]
fn partition_cycles_reach_the_optimum_of_potts_tables_of_either_sign() {
    let mut reached = 0;
    for (costs, seed) in
        [Costs::Whole, Costs::Real].into_iter().flat_map(|costs| seeds(40).map(move |seed| (costs, seed)))
    {
        let mut sample = Sample::new(seed, costs, &[4; 5], 1);
        make_potts(&mut sample);
        if seed % 2 == 0 {
            sample.unary.iter_mut().flatten().for_each(|cost| *cost = Cost::ZERO);
        }
        let is_optimal = sweeps_to_the_optimum(&sample, (Relaxation::Cycles, 600), (costs, seed));
        reached += usize::from(costs == Costs::Whole && is_optimal);
    }
    assert!(10 * reached > 8 * seeds(40).count(), "{reached}");
}

/// On one table the proof is tight, so a charge that it lost would raise the bound past the optimum.
#[test]
fn a_table_that_stays_potts_pays_for_every_cut_that_counts() {
    for seed in seeds(200) {
        let (mut sample, mut random) =
            (Sample::new(seed, Costs::Real, &[3, 3], 1), Random::seed_from_u64(seed));
        make_potts(&mut sample);
        // A lost value leaves the table's two sides with different labels.
        sample.unary[seed as usize % 2][seed as usize % 3] =
            if seed % 5 < 3 { Cost::FORBIDDEN } else { Cost::ZERO };
        let (mut cuts, words) = (random_cuts(2, (2, 6), seed, &mut random), [0, 1]);
        cuts.push(Cut { family: Family::Partition, words: &words }, 1e10).unwrap();
        cuts.push(Cut { family: Family::Split, words: &words }, random.random_range(0.0..3.0)).unwrap();
        let cuts = Some((&cuts, &[Handling::Potts][..]));
        let dual = LinearDual { multipliers: &[], cuts, messages: Messages::NONE, struck: &[] };
        assert!(is_proved_and_true(&sample, &mut ledger_of(&sample), Dual::Linear(dual)), "seed {seed}");
    }
}

#[test]
fn every_family_keeps_its_words_in_a_list() {
    let families =
        [Family::Cycle, Family::Clique, Family::Label, Family::Conflict, Family::Partition, Family::Split];
    let mut cuts = Cuts::default();
    families.into_iter().for_each(|family| cuts.push(Cut { family, words: &[7] }, 1.0).unwrap());
    assert_eq!(cuts.words, [4, 7, 5, 7, 6, 7, 7, 7, 1 << 31 | 4, 7, 1 << 31 | 5, 7]);
    assert!(
        cuts.iter().map(|(cut, _)| (cut.family, cut.words)).eq(families.map(|family| (family, &[7][..])))
    );
}
