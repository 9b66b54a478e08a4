//! The searches against enumeration, and their running sums against sums made afresh.

use std::ops::ControlFlow;

use ndarray::Array2;

use super::fields::UNASSIGNED;
use super::*;
use crate::base::{Cost, Progress, Unwatched, unwatched};
use crate::model::{Model, ModelBuilder, Relation};
use crate::node::Node;
use crate::round::{Rounder, write_assignment};

/// Enough for the optimum of a model that can be enumerated.
const WORK: u64 = 40_000;
const STINTS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Family {
    Permutation,
    /// More values than variables.
    Injection,
    /// A permutation that is stated as forbidden equal pairs.
    Implied,
    /// Two all-different constraints, a variable outside both, and forbidden pairs.
    Groups,
    Knapsack,
    Cardinality,
    /// Variables with three values, under a knapsack for each value.
    Capacities,
    OneHot,
    Covering,
    Flow,
    /// Forbidden pairs beside a row.
    Conflicts,
    /// An equality whose coefficients differ only past the precision of a double.
    Huge,
}

use Family::*;

const MATCHINGS: [Family; 4] = [Permutation, Injection, Implied, Groups];
const OTHERS: [Family; 8] = [Knapsack, Cardinality, Capacities, OneHot, Covering, Flow, Conflicts, Huge];

fn model(family: Family, random: &mut Random) -> Model {
    let (variables, size) = match family {
        Permutation | Implied => (5, 5),
        Injection => (4, 6),
        Groups | Capacities => (7, 3),
        _ => (12, 2),
    };
    let mut builder = ModelBuilder::new();
    builder.add_variables(&vec![size; variables]).unwrap();
    for first in 0..variables {
        let unary: Vec<f64> = (0..size).map(|_| random.below(40) as f64).collect();
        builder.add_unary(first, &unary).unwrap();
        for second in 0..first {
            let is_wall = matches!(family, Groups | Conflicts) && random.below(4) == 0;
            let table = Array2::from_shape_fn((size, size), |(a, b)| {
                let forbids = (family == Implied && a == b) || (is_wall && (a, b) == (1, 1));
                if forbids { f64::INFINITY } else { random.below(40) as f64 - 20.0 }
            });
            if family == Implied || random.below(4) > 0 {
                builder.add_pairwise(first, second, table.view()).unwrap();
            }
        }
    }
    constrain(&mut builder, family, variables, random);
    builder.build().unwrap()
}

fn constrain(builder: &mut ModelBuilder, family: Family, variables: usize, random: &mut Random) {
    let all: Vec<usize> = (0..variables).collect();
    let mut row = |members: &[usize], label, coefficient: &mut dyn FnMut(usize) -> i64, relation, bound| {
        let terms: Vec<_> = members.iter().map(|&member| (member, label, coefficient(member))).collect();
        builder.add_row(&terms, relation, bound).unwrap();
    };
    let mut weight = |_| 1 + random.below(20) as i64;
    match family {
        Permutation | Injection => builder.add_all_different(&all).unwrap(),
        Implied => {}
        Groups => all.chunks_exact(3).for_each(|group| builder.add_all_different(group).unwrap()),
        Knapsack => row(&all, 1, &mut weight, Relation::AtMost, 35),
        Cardinality => row(&all, 1, &mut |_| 1, Relation::Equal, 4),
        Capacities => (0..3).for_each(|label| row(&all, label, &mut weight, Relation::AtMost, 22)),
        OneHot => all.chunks(4).for_each(|members| row(members, 1, &mut |_| 1, Relation::Equal, 1)),
        Covering => (0..14).for_each(|_| {
            let members = [0; 3].map(|_| random.below(variables));
            row(&members, random.below(2), &mut |_| 1, Relation::AtLeast, 1);
        }),
        // One unit goes from the first of six places to the last, and each variable is an arc.
        Flow => (0..6).for_each(|place| {
            let ends = |arc: usize| (arc % 6, (arc % 6 + 1 + arc / 6) % 6);
            let mut sign = |arc| i64::from(ends(arc).0 == place) - i64::from(ends(arc).1 == place);
            row(&all, 1, &mut sign, Relation::Equal, i64::from(place == 0) - i64::from(place == 5));
        }),
        Conflicts => row(&all, 1, &mut |_| 1, Relation::AtLeast, 4),
        Huge => row(&all, 1, &mut |member| (1 << 61) + member as i64 % 2, Relation::Equal, (3 << 61) + 1),
    }
}

/// A model, and a node of it that has lost some values on odd seeds.
struct Case {
    model: Model,
    node: Node,
    random: Random,
    rounder: ConstrainedRounder,
}

impl Case {
    /// `None` if propagation leaves the rounder nothing to do.
    fn new(family: Family, seed: u64) -> Option<Self> {
        let mut random = Random::new(seed);
        let (model, mut node) = (model(family, &mut random), Node::default());
        let mut live: Vec<bool> = (0..model.values()).map(|_| seed % 2 < 1 || random.below(8) > 0).collect();
        unwatched(|watch| node.build(&model, &mut live, watch)).unwrap();
        let mut rounder = ConstrainedRounder::default();
        let terrain = Terrain { model: &model, node: &node, couplings: None };
        (node.constant.is_finite() && unwatched(|watch| rounder.load(terrain, watch)).unwrap())
            .then_some(Self { model, node, random, rounder })
    }

    fn all(families: &[Family], seeds: u64) -> impl Iterator<Item = (Family, u64, Self)> {
        let pairs = families.iter().flat_map(move |&family| (0..seeds).map(move |seed| (family, seed)));
        pairs.filter_map(|(family, seed)| Some((family, seed, Self::new(family, seed)?)))
    }
}

fn total(Terrain { model, node, .. }: Terrain<'_>, values: &[usize]) -> Cost {
    let mut assignment = Vec::new();
    write_assignment(node, values, &mut assignment).unwrap();
    model.total(&assignment)
}

fn assignments(node: &Node) -> Vec<Vec<usize>> {
    node.blocks().fold(vec![Vec::new()], |starts, values| {
        starts
            .iter()
            .flat_map(|start| values.clone().map(move |value| [start, &[value][..]].concat()))
            .collect()
    })
}

fn meets_rows(node: &Node, values: &[usize]) -> bool {
    node.rows.iter().all(|row| {
        let taken = row.terms.iter().filter(|term| values.contains(&(term.0 as usize)));
        row.span.contains(taken.map(|term| i128::from(term.1)).sum())
    })
}

fn watch(monitor: &mut dyn crate::Monitor) -> Watch<'_> {
    Watch::new(monitor, None, Progress::new(Cost::ZERO, 0.0, None))
}

#[test]
fn the_searches_find_the_optimum_of_small_models() {
    let (mut feasible, mut missed, mut monitor) = (0, Vec::new(), Unwatched);
    for (family, seed, Case { model, node, mut random, mut rounder }) in
        Case::all(&MATCHINGS, 12).chain(Case::all(&OTHERS, 12))
    {
        let (terrain, watch) =
            (Terrain { model: &model, node: &node, couplings: None }, &mut watch(&mut monitor));
        let optimum =
            assignments(&node).iter().map(|values| total(terrain, values)).fold(Cost::FORBIDDEN, Cost::min);
        rounder.round(terrain, Guide::Greedy, &mut random, watch).unwrap();
        rounder.prepare(terrain, u64::MAX, if seed % 4 < 2 { 0 } else { usize::MAX }, watch).unwrap();
        for _ in 0..STINTS {
            rounder.improve(terrain, WORK, &mut random, watch);
            assert!(rounder.best().is_none_or(|best| meets_rows(&node, best)), "{family:?} {seed}");
        }
        feasible += usize::from(optimum.is_finite());
        let found = rounder.best().map_or(Cost::FORBIDDEN, |best| total(terrain, best));
        missed.extend((found != optimum).then_some((family, seed)));
    }
    assert!(missed.is_empty() && feasible > 100, "{missed:?} of {feasible}");
}

#[test]
fn only_matching_problems_are_searched_by_swaps() {
    for family in MATCHINGS.into_iter().chain(OTHERS) {
        assert_eq!(
            Case::new(family, 0).unwrap().rounder.is_matching,
            MATCHINGS.contains(&family),
            "{family:?}"
        );
    }
}

#[test]
fn a_matching_has_the_least_score_of_all_that_meet_the_rows() {
    let (mut matched, mut monitor) = (0, Unwatched);
    for (family, seed, Case { node, mut random, mut rounder, .. }) in
        Case::all(&MATCHINGS, 30).filter(|case| case.2.rounder.is_matching)
    {
        let scores: Vec<f64> = node.labels.iter().map(|_| random.below(9) as f64).collect();
        let score = |values: &Vec<usize>| values.iter().map(|&value| scores[value]).sum::<f64>();
        let least =
            assignments(&node).iter().filter(|values| meets_rows(&node, values)).map(score).reduce(f64::min);
        rounder.matcher.scores.copy_from_slice(&scores);
        let is_matched = rounder.matcher.run(&node, &rounder.seats, &mut watch(&mut monitor));
        assert_eq!(is_matched.then(|| score(&rounder.matcher.choices)), least, "{family:?} {seed}");
        assert!(!is_matched || meets_rows(&node, &rounder.matcher.choices));
        matched += usize::from(is_matched);
    }
    assert!(matched > 80);
}

#[test]
fn the_best_swap_is_the_best_neighbour_after_any_moves() {
    let (mut moves, mut monitor) = (0, Unwatched);
    for (family, seed, Case { model, node, mut random, mut rounder }) in
        Case::all(&[Permutation, Injection, Implied], 8).filter(|case| case.2.rounder.is_matching)
    {
        let (terrain, watch) =
            (Terrain { model: &model, node: &node, couplings: None }, &mut watch(&mut monitor));
        rounder.prepare(terrain, u64::MAX, if seed % 4 < 2 { 0 } else { usize::MAX }, watch).unwrap();
        let feasible: Vec<_> =
            assignments(&node).into_iter().filter(|values| meets_rows(&node, values)).collect();
        let (swapper, seats) = (&mut rounder.swapper, &rounder.seats);
        let mut hall = Hall { terrain, seats, fields: &mut rounder.fields };
        assert!(swapper.start(&mut hall, &feasible[random.below(feasible.len())], watch));
        for _ in 0..20 {
            let now = hall.fields.choices.clone();
            let is_neighbour = |values: &&Vec<usize>| {
                let changed: Vec<_> = now.iter().zip(*values).filter(|pair| pair.0 != pair.1).collect();
                let same_seat = |a: &usize, b: &usize| seats.of_value[*a] == seats.of_value[*b];
                matches!(changed[..], [_])
                    || matches!(changed[..], [a, b] if same_seat(a.0, b.1) && same_seat(a.1, b.0))
            };
            let rise = |values: &Vec<usize>| total(terrain, values).above(total(terrain, &now));
            let least = feasible.iter().filter(is_neighbour).map(rise).reduce(f64::min);
            assert_eq!(
                swapper.best_move(&hall, 0..node.len(), watch).map(|best| best.1),
                least,
                "{family:?} {seed}"
            );
            let variable = random.below(node.len());
            if let Some((value, price)) = swapper.best_move(&hall, variable..variable + 1, watch) {
                swapper.make(&mut hall, value);
                assert_eq!(rise(&hall.fields.choices), price);
                moves += 1;
            }
        }
    }
    assert!(moves > 200);
}

#[test]
fn costs_and_strains_follow_any_moves() {
    let mut monitor = Unwatched;
    for (family, seed, Case { model, node, mut random, mut rounder }) in Case::all(&OTHERS, 4) {
        let (terrain, watch) =
            (Terrain { model: &model, node: &node, couplings: None }, &mut watch(&mut monitor));
        rounder.prepare(terrain, u64::MAX, if seed < 2 { 0 } else { usize::MAX }, watch).unwrap();
        let ConstrainedRounder { fields, breaches, best, .. } = &mut rounder;
        let mut walk = Walk { terrain, fields, breaches, best, random: &mut random };
        assert!(walk.restart(1.0, watch));
        assert!(!walk.fields.choices.contains(&UNASSIGNED));
        for _ in 0..300 {
            if let Some(&constraint) = walk.breaches.broken().first() {
                walk.breaches.stress(terrain, walk.fields, constraint as usize);
            }
            // Remedies keep the walk near the feasible assignments.
            let remedy = walk.best_remedy((1e3, 1e3), |_, _| true, watch);
            let value = remedy.unwrap_or(walk.random.below(node.labels.len()));
            let (old, before) = (walk.fields.rival(value), walk.breaches.total_strain());
            let foreseen = walk.breaches.strain(old, value).0;
            walk.take(value);
            // Doubles cannot foresee the last bits of a huge sum.
            let error = walk.breaches.total_strain() - before - foreseen;
            assert!(family == Huge || error.abs() < 1e-9, "{family:?} {seed}");
            let total = total(terrain, &walk.fields.choices);
            assert_eq!(walk.is_feasible(), total.is_finite(), "{family:?} {seed}");
            assert!(!total.is_finite() || total.above(node.trivial_bound(&model)) == walk.fields.cost);
        }
    }
}

#[test]
fn weights_on_an_optimum_round_to_it() {
    let mut monitor = Unwatched;
    for (family, seed, Case { model, node, mut random, mut rounder }) in
        Case::all(&MATCHINGS, 2).chain(Case::all(&OTHERS, 2))
    {
        let (terrain, watch) =
            (Terrain { model: &model, node: &node, couplings: None }, &mut watch(&mut monitor));
        let lesser =
            |a: Vec<usize>, b: Vec<usize>| if total(terrain, &b) < total(terrain, &a) { b } else { a };
        let optimum = assignments(&node).into_iter().reduce(lesser).unwrap();
        if !total(terrain, &optimum).is_finite() {
            continue;
        }
        let weight = |value| if optimum.contains(&value) { 0.6 } else { 0.1 };
        let weights: Vec<f64> = (0..node.labels.len()).map(weight).collect();
        rounder.round(terrain, Guide::Weights(&weights), &mut random, watch).unwrap();
        assert_eq!(rounder.best(), Some(&optimum[..]), "{family:?} {seed}");
        // A stop ends the plain rounder's descent after the first variable.
        let mut plain = Rounder::default();
        plain.load(terrain).unwrap();
        let mut stop = |_: &Progress| ControlFlow::Break(());
        plain.round(terrain, Guide::Weights(&weights), &mut random, &mut self::watch(&mut stop)).unwrap();
        assert_eq!(plain.best()[1..], optimum[1..], "{family:?} {seed}");
    }
}

#[test]
fn a_call_that_must_stop_still_gets_a_feasible_rounding_and_no_search() {
    let mut stop = |_: &Progress| ControlFlow::Break(());
    for family in [Permutation, Injection, Implied, Knapsack, Cardinality, Covering, OneHot] {
        let Case { model, node, mut random, mut rounder } = Case::new(family, 0).unwrap();
        let (terrain, watch) =
            (Terrain { model: &model, node: &node, couplings: None }, &mut watch(&mut stop));
        let weights = vec![f64::NAN; node.labels.len()];
        rounder.round(terrain, Guide::Weights(&weights), &mut random, watch).unwrap();
        assert!(total(terrain, rounder.best().unwrap()).is_finite(), "{family:?}");
        let before = watch.work();
        rounder.improve(terrain, u64::MAX, &mut random, watch);
        assert_eq!(watch.work(), before, "{family:?}");
    }
}
