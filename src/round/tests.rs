//! The searches against enumeration, and their running sums against sums made afresh.

use std::ops::ControlFlow;

use ndarray::Array2;

use super::moves::UNASSIGNED;
use super::*;
use crate::base::{Cost, Progress, Unwatched, unwatched};
use crate::certify::tests::sample::{Costs, Sample};
use crate::model::{Model, ModelBuilder, Relation};

/// Enough for the optimum of a model that can be enumerated.
const WORK: u64 = 320_000;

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
    /// Products of either sign, under a bound and in an equality.
    Quadratic,
    /// Rows that only pairs of values can mend.
    Pairs,
}

use Family::*;

const MATCHINGS: [Family; 4] = [Permutation, Injection, Implied, Groups];
const OTHERS: [Family; 10] =
    [Knapsack, Cardinality, Capacities, OneHot, Covering, Flow, Conflicts, Huge, Quadratic, Pairs];

fn model(family: Family, random: &mut Random) -> Model {
    let (variables, size) = match family {
        Permutation | Implied => (5, 5),
        Injection => (4, 6),
        Groups | Capacities | Quadratic => (7, 3),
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
        Quadratic => {
            [(Relation::AtMost, -2), (Relation::Equal, 1)].into_iter().for_each(|(relation, bound)| {
                let value = |random: &mut Random| (random.below(variables), random.below(3));
                let terms = [0; 30].map(|_| (value(random), value(random), random.below(7) as i64 - 3));
                builder.add_quadratic_row(&terms, relation, bound).unwrap();
            })
        }
        Pairs => (0..3).for_each(|_| {
            let terms = [0; 3].map(|_| ((random.below(6), 1), (6 + random.below(6), 1), 1));
            builder.add_quadratic_row(&terms, Relation::AtLeast, 1).unwrap();
        }),
    }
}

/// A model, and a node of it that has lost some values on odd seeds.
struct Case {
    model: Model,
    node: Node,
    random: Random,
    rounder: Rounder,
}

impl Case {
    /// `None` if propagation leaves the rounder nothing to do.
    fn new(family: Family, seed: u64) -> Option<Self> {
        let mut random = Random::new(seed);
        let (model, mut node) = (model(family, &mut random), Node::default());
        let mut live: Vec<bool> = (0..model.values()).map(|_| seed % 2 < 1 || random.below(8) > 0).collect();
        unwatched(|watch| node.build(&model, &mut live, watch)).unwrap();
        let mut rounder = Rounder::default();
        let terrain = Terrain { model: &model, node: &node, couplings: None };
        if node.constant.is_finite() {
            unwatched(|watch| rounder.load((terrain, &mut random, watch), false)).unwrap();
        }
        (rounder.rows != Rows::None).then_some(Self { model, node, random, rounder })
    }

    fn all(families: &[Family], seeds: u64) -> impl Iterator<Item = (Family, u64, Self)> {
        let pairs = families.iter().flat_map(move |&family| (0..seeds).map(move |seed| (family, seed)));
        pairs.filter_map(|(family, seed)| Some((family, seed, Self::new(family, seed)?)))
    }
}

fn total(Terrain { model, node, .. }: Terrain<'_>, values: &[usize]) -> Cost {
    let mut assignment = node.choices.clone();
    for (&variable, &value) in node.variables.iter().zip(values) {
        assignment[variable as usize] = node.labels[value] as usize;
    }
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
        let both = row
            .products
            .iter()
            .filter(|product| product.values.iter().all(|&value| values.contains(&(value as usize))));
        let coefficients = taken.map(|term| term.1).chain(both.map(|product| product.coefficient));
        row.span.contains(coefficients.map(i128::from).sum())
    })
}

fn watch(monitor: &mut dyn crate::Monitor) -> Watch<'_> {
    Watch::new(monitor, None, Progress::new(Cost::ZERO, 0.0, None))
}

impl Rounder {
    fn best(&self) -> Option<&[usize]> {
        self.best.cost.is_finite().then_some(&self.best.choices)
    }

    /// Its walk with no variable assigned, and what searches among matchings.
    fn parts<'a, 'w>(
        &'a mut self,
        (terrain, random, watch): Site<'a, 'w>,
    ) -> (Walk<'a, 'w>, &'a mut swaps::Swapper) {
        let Self { moves, violations, best, swapper, .. } = self;
        let mut walk = Walk { terrain, moves, violations, best, random, watch, grace: 0 };
        walk.clear();
        (walk, swapper)
    }
}

fn total_violation(violations: &violations::Violations) -> f64 {
    let violation = |&constraint: &u32| match violations.rows.get(constraint as usize) {
        Some(activity) => activity.violation(0.0),
        None => violations.conflicts[constraint as usize - violations.rows.len()].1,
    };
    violations.violated.iter().map(violation).sum()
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
        rounder.round((terrain, &mut random, watch), Guide::Greedy).unwrap();
        if seed % 4 >= 2 {
            rounder.copy_tables((terrain, &mut random, watch)).unwrap();
        }
        while watch.work() < WORK && rounder.improve((terrain, &mut random, watch), WORK).unwrap() {
            assert!(rounder.best().is_none_or(|best| meets_rows(&node, best)), "{family:?} {seed}");
        }
        feasible += usize::from(optimum.is_finite());
        let found = rounder.best().map_or(Cost::FORBIDDEN, |best| total(terrain, best));
        missed.extend((found != optimum).then_some((family, seed)));
    }
    assert!(missed.is_empty() && feasible > 100, "{missed:?} of {feasible}");
}

#[test]
fn a_node_with_products_allows_what_its_model_does() {
    let (mut removed, mut folded) = (0, 0);
    for (family, seed) in
        [Quadratic, Pairs].into_iter().flat_map(|family| (0..60).map(move |seed| (family, seed)))
    {
        let mut random = Random::new(seed);
        let (model, mut node) = (model(family, &mut random), Node::default());
        let given: Vec<bool> = (0..model.values()).map(|_| random.below(12) as u64 >= seed % 4).collect();
        let mut live = given.clone();
        unwatched(|watch| node.build(&model, &mut live, watch)).unwrap();
        let size = model.shape.size(0);
        for code in 0..size.pow(model.variables() as u32) {
            let labels: Vec<_> = (0..model.variables() as u32).map(|at| code / size.pow(at) % size).collect();
            let is_in =
                |flags: &[bool]| labels.iter().enumerate().all(|(at, label)| flags[at * size + label]);
            let is_kept = node.constant.is_finite() && is_in(&live);
            assert!(is_kept || !(is_in(&given) && model.rows.allow(&labels)), "{family:?} {seed}");
            if is_kept {
                let is_taken = |&value: &usize| {
                    let value = node.model_value(&model, value);
                    labels[value / size] == value % size
                };
                let values: Vec<_> = (0..node.labels.len()).filter(is_taken).collect();
                assert_eq!(meets_rows(&node, &values), model.rows.allow(&labels), "{family:?} {seed}");
            }
        }
        for product in node.rows.iter().flat_map(|row| row.products) {
            let ends = node.links[product.link as usize].ends();
            assert!((0..2).all(|side| node.values(ends[side].0).contains(&(product.values[side] as usize))));
        }
        removed += usize::from(node.constant.is_finite() && live != given);
        folded += usize::from(family == Pairs && node.rows.iter().any(|row| !row.terms.is_empty()));
    }
    assert!(removed > 5 && folded > 5, "{removed} {folded}");
}

/// The gains of the first rounding and of `work` after it, where each variable is a count of items from 0 to `most`.
/// An item is its gain, and its weight in each row.
fn packed<const ROWS: usize>(items: &[(i64, [i64; ROWS])], most: usize, room: i64, work: u64) -> [f64; 2] {
    let (mut builder, mut node, mut rounder) = (ModelBuilder::new(), Node::default(), Rounder::default());
    builder.add_variables(&vec![most + 1; items.len()]).unwrap();
    for (variable, item) in items.iter().enumerate() {
        builder
            .add_unary(variable, &Vec::from_iter((0..=most).map(|count| -item.0 as f64 * count as f64)))
            .unwrap();
    }
    for row in 0..ROWS {
        let terms = (0..items.len())
            .flat_map(|at| (1..=most).map(move |count| (at, count, items[at].1[row] * count as i64)));
        builder.add_row(&Vec::from_iter(terms), Relation::AtMost, room).unwrap();
    }
    let (model, random, monitor) = (builder.build().unwrap(), &mut Random::new(0), &mut Unwatched);
    unwatched(|watch| node.build(&model, &mut vec![true; model.values()], watch)).unwrap();
    let (terrain, watch) = (Terrain { model: &model, node: &node, couplings: None }, &mut watch(monitor));
    rounder.load((terrain, random, watch), false).unwrap();
    rounder.round((terrain, random, watch), Guide::Greedy).unwrap();
    let gain = |rounder: &Rounder| Cost::ZERO.above(total(terrain, rounder.best().unwrap()));
    let (first, end) = (gain(&rounder), watch.work() + work);
    while watch.work() < end && rounder.improve((terrain, random, watch), work).unwrap() {}
    [first, gain(&rounder)]
}

#[test]
fn the_first_rounding_of_a_long_knapsack_is_as_good_as_the_rule_of_ratios() {
    let mut random = Random::new(1);
    let mut items = Vec::from_iter(
        (0..20_000).map(|_| (1 + random.below(99) as i64, [1 + random.below(1 << 30) as i64])),
    );
    for room in [1 << 32, 1 << 42] {
        let [gain, _] = packed(&items, 1, room, 0);
        items.sort_by(|a, b| (b.0 * a.1[0]).cmp(&(a.0 * b.1[0])));
        let fitting = items.iter().scan(room, |left, item| {
            *left -= item.1[0];
            (*left >= 0).then_some(item.0)
        });
        assert!(gain >= fitting.sum::<i64>() as f64, "{gain}");
    }
}

#[test]
fn wide_integers_under_two_rows_come_near_the_bound_of_any_prices() {
    const MOST: usize = 999;
    const ROOM: i64 = 300_000;
    for seed in 0..4 {
        let mut random = Random::new(seed);
        let mut draw = || 1 + random.below(99) as i64;
        let items = [0; 30].map(|_| (draw(), [draw(), draw()]));
        let bound = |prices: [f64; 2]| {
            let gains = items.iter().map(|(gain, weights)| {
                *gain as f64 - prices[0] * weights[0] as f64 - prices[1] * weights[1] as f64
            });
            ROOM as f64 * (prices[0] + prices[1]) + MOST as f64 * gains.map(|gain| gain.max(0.0)).sum::<f64>()
        };
        let grid = (0..400 * 400).map(|at| [at / 400, at % 400].map(|step| f64::from(step) / 100.0));
        let (least, [first, last]) =
            (grid.map(bound).fold(f64::INFINITY, f64::min), packed(&items, MOST, ROOM, 30_000_000));
        assert!(first > 0.85 * least && last > 0.995 * least, "{seed}: {first} and {last} of {least}");
    }
}

#[test]
fn only_matching_problems_are_searched_by_swaps() {
    for family in MATCHINGS.into_iter().chain(OTHERS) {
        assert_eq!(
            Case::new(family, 0).unwrap().rounder.rows == Rows::Matching,
            MATCHINGS.contains(&family),
            "{family:?}"
        );
    }
}

#[test]
fn a_matching_has_the_least_score_of_all_that_meet_the_rows() {
    let (mut matched, mut monitor) = (0, Unwatched);
    for (family, seed, Case { model, node, mut random, mut rounder }) in
        Case::all(&MATCHINGS, 30).filter(|case| case.2.rounder.rows == Rows::Matching)
    {
        let scores: Vec<f64> = node.labels.iter().map(|_| random.below(9) as f64).collect();
        let score = |values: &Vec<usize>| values.iter().map(|&value| scores[value]).sum::<f64>();
        let least =
            assignments(&node).iter().filter(|values| meets_rows(&node, values)).map(score).reduce(f64::min);
        let (terrain, watch) =
            (Terrain { model: &model, node: &node, couplings: None }, &mut watch(&mut monitor));
        let (mut walk, swaps::Swapper { matching, .. }) = rounder.parts((terrain, &mut random, watch));
        matching.scores.copy_from_slice(&scores);
        let is_matched = matching.run(&mut walk);
        assert_eq!(is_matched.then(|| score(&matching.choices)), least, "{family:?} {seed}");
        assert!(!is_matched || meets_rows(&node, &matching.choices));
        matched += usize::from(is_matched);
    }
    assert!(matched > 80);
}

#[test]
fn the_best_swap_is_the_best_neighbour_after_any_moves() {
    let (mut moves, mut monitor) = (0, Unwatched);
    for (family, seed, Case { model, node, mut random, mut rounder }) in
        Case::all(&[Permutation, Injection, Implied], 8).filter(|case| case.2.rounder.rows == Rows::Matching)
    {
        let (terrain, watch) =
            (Terrain { model: &model, node: &node, couplings: None }, &mut watch(&mut monitor));
        if seed % 4 >= 2 {
            rounder.copy_tables((terrain, &mut random, watch)).unwrap();
        }
        let feasible: Vec<_> =
            assignments(&node).into_iter().filter(|values| meets_rows(&node, values)).collect();
        let mut tabu = std::mem::take(&mut rounder.tabu);
        let (mut walk, swapper) = rounder.parts((terrain, &mut random, watch));
        let seat_of = swapper.matching.seat_of.clone();
        swapper.matching.scores.fill_with(|| walk.random.uniform().into());
        assert!(swapper.start(&mut walk));
        for _ in 0..20 {
            let now = walk.moves.choices.clone();
            let is_neighbour = |values: &&Vec<usize>| {
                let changed: Vec<_> = now.iter().zip(*values).filter(|pair| pair.0 != pair.1).collect();
                let same_seat = |a: &usize, b: &usize| seat_of[*a] == seat_of[*b];
                matches!(changed[..], [_])
                    || matches!(changed[..], [a, b] if same_seat(a.0, b.1) && same_seat(a.1, b.0))
            };
            let rise = |values: &Vec<usize>| total(terrain, values).above(total(terrain, &now));
            let least = feasible.iter().filter(is_neighbour).map(rise).reduce(f64::min);
            let best = swapper.best_move(&mut walk, &tabu, 0..node.len(), f64::INFINITY);
            assert_eq!(best.map(|best| best.1), least, "{family:?} {seed}");
            let variable = walk.random.below(node.len());
            if let Some((value, price)) =
                swapper.best_move(&mut walk, &tabu, variable..variable + 1, f64::INFINITY)
            {
                swapper.make(&mut walk, &mut tabu, value, 0);
                assert_eq!(rise(&walk.moves.choices), price);
                moves += 1;
            }
        }
    }
    assert!(moves > 200);
}

#[test]
fn costs_and_violations_follow_any_moves() {
    let mut monitor = Unwatched;
    for (family, seed, Case { model, node, mut random, mut rounder }) in Case::all(&OTHERS, 4) {
        let (terrain, watch) =
            (Terrain { model: &model, node: &node, couplings: None }, &mut watch(&mut monitor));
        if seed >= 2 {
            rounder.copy_tables((terrain, &mut random, watch)).unwrap();
        }
        let (mut walk, _) = rounder.parts((terrain, &mut random, watch));
        assert!(walk.restart(1.0));
        assert!(!walk.moves.choices.contains(&UNASSIGNED));
        for _ in 0..300 {
            if let Some(&constraint) = walk.violations.violated.first() {
                walk.violations.bump(terrain, walk.moves, constraint as usize);
            }
            // Repairs keep the walk near the feasible assignments.
            let repair = walk.best_repair(1e3, 1e3, |_, _| true);
            let value = repair.unwrap_or(walk.random.below(node.labels.len()));
            let (old, before) = (walk.moves.rival(value), total_violation(walk.violations));
            let foreseen = walk.violations.change(old, value).0;
            walk.take(value);
            // Doubles cannot foresee the last bits of a huge sum.
            let error = total_violation(walk.violations) - before - foreseen;
            assert!(family == Huge || error.abs() < 1e-9, "{family:?} {seed}");
            let total = total(terrain, &walk.moves.choices);
            assert_eq!(walk.is_feasible(), total.is_finite(), "{family:?} {seed}");
            assert!(!total.is_finite() || total.above(node.trivial_bound(&model)) == walk.moves.cost);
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
        rounder.round((terrain, &mut random, watch), Guide::Weights(&weights)).unwrap();
        assert_eq!(rounder.best(), Some(&optimum[..]), "{family:?} {seed}");
        // So does the optimum itself, as a guide.
        let mut labels = Vec::new();
        assert!(rounder.write_best(&node, &mut labels).unwrap());
        rounder.load((terrain, &mut random, watch), true).unwrap();
        rounder.round((terrain, &mut random, watch), Guide::Assignment(&labels)).unwrap();
        assert_eq!(rounder.best(), Some(&optimum[..]), "{family:?} {seed}");
        // With the rows ignored, a stop ends the descent after the first variable.
        rounder.load((terrain, &mut random, watch), false).unwrap();
        rounder.violations.unload();
        rounder.rows = Rows::None;
        let mut stop = |_: &Progress| ControlFlow::Break(());
        rounder.round((terrain, &mut random, &mut self::watch(&mut stop)), Guide::Weights(&weights)).unwrap();
        assert_eq!(rounder.best().unwrap()[1..], optimum[1..], "{family:?} {seed}");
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
        rounder.round((terrain, &mut random, watch), Guide::Weights(&weights)).unwrap();
        assert!(total(terrain, rounder.best().unwrap()).is_finite(), "{family:?}");
        let before = watch.work();
        assert!(!rounder.improve((terrain, &mut random, watch), u64::MAX).unwrap());
        assert_eq!(watch.work(), before, "{family:?}");
    }
}

#[test]
fn the_fields_of_factors_follow_every_move() {
    let mut compared = 0;
    for seed in 0..100 {
        let model = Sample::new(seed, Costs::Whole, &[2, 3, 2, 2, 3], 1)
            .with_functions(seed, Costs::Whole, 3)
            .model();
        let (mut node, mut moves, mut random) = (Node::default(), moves::Moves::default(), Random::new(seed));
        unwatched(|watch| node.build(&model, &mut vec![true; model.values()], watch)).unwrap();
        let terrain = Terrain { model: &model, node: &node, couplings: None };
        unwatched(|watch| moves.load(terrain, watch)).unwrap();
        moves.clear(&node);
        node.blocks().for_each(|values| _ = moves.take(terrain, values.start));
        for _ in (0..100).take_while(|_| node.constant.is_finite() && node.len() > 0) {
            let (value, before, cost) =
                (random.below(node.labels.len()), total(terrain, &moves.choices), moves.cost);
            let price = moves.price(value);
            moves.take(terrain, value);
            let change = total(terrain, &moves.choices).above(before);
            assert!(!change.is_finite() || (price, moves.cost - cost) == (change, change), "seed {seed}");
            compared += usize::from(change.is_finite());
        }
    }
    assert!(compared > 1000, "{compared}");
}
