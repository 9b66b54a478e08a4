//! Recoded models against the given ones, assignment by assignment, and the structure that is found.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::{Edited, Recoding, for_given_values};
use crate::base::{Account, Cost};
use crate::model::{Model, ModelBuilder, Relation};

type Terms = Vec<(usize, usize, i64)>;

fn ones(variables: impl IntoIterator<Item = usize>) -> Terms {
    variables.into_iter().map(|variable| (variable, 1, 1)).collect()
}

fn binary(variables: usize) -> ModelBuilder {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&vec![2; variables]).unwrap();
    builder
}

fn recoded(builder: ModelBuilder) -> Option<Model> {
    Recoding::of(&builder.build().unwrap()).map(|pair| pair.1)
}

/// Whole numbers, or reals whose sums need more than 106 bits.
fn costs(count: usize, are_whole: bool, random: &mut Random) -> Vec<f64> {
    let scales: &[f64] = if are_whole { &[1.0] } else { &[1e-60, 0.1, 1e40, 1e100] };
    let cost = |_| match random.random_range(-20..=20) {
        0 => f64::INFINITY,
        whole => f64::from(whole) * scales.choose(random).unwrap(),
    };
    (0..count).map(cost).collect()
}

/// A grid of binary variables with a row on most lines and columns, one wider variable, and a few more rows and functions.
fn draw(random: &mut Random) -> Model {
    let (height, width) = *[(3, 3), (3, 3), (2, 4), (4, 2), (2, 3)].choose(random).unwrap();
    let (count, are_whole) = (height * width + 1, random.random());
    let (mut builder, size) = (binary(count - 1), |variable| if variable + 1 == count { 3 } else { 2 });
    builder.add_variables(&[3]).unwrap();
    builder.add_constant(costs(1, are_whole, random)[0].min(1.0)).unwrap();
    for second in 0..count {
        builder.add_unary(second, &costs(size(second), are_whole, random)).unwrap();
        for _ in 0..second.min(2) {
            let first = random.random_range(0..second);
            let table = costs(2 * size(second), are_whole, random);
            let table = ndarray::ArrayView2::from_shape((2, size(second)), &table).unwrap();
            builder.add_pairwise(first, second, table).unwrap();
        }
    }
    let mut cells: Terms = (0..count - 1).map(|at| (at, usize::from(random.random_bool(0.8)), 1)).collect();
    cells.shuffle(random);
    let columns = (0..width).map(|column| cells.iter().copied().skip(column).step_by(width).collect());
    for terms in cells.chunks(width).map(<[_]>::to_vec).chain(columns) {
        if random.random_bool(0.85) {
            let relation = *[Relation::Equal, Relation::AtMost].choose(random).unwrap();
            builder.add_row(&terms, relation, 1).unwrap();
        }
    }
    for _ in 0..random.random_range(0..3) {
        let mut terms = Terms::new();
        for variable in
            (0..random.random_range(0..5)).map(|_| random.random_range(0..count)).collect::<Vec<_>>()
        {
            terms.extend((0..size(variable)).map(|value| (variable, value, random.random_range(-2..=2))));
        }
        let relation = *[Relation::Equal, Relation::AtMost, Relation::AtLeast].choose(random).unwrap();
        builder.add_row(&terms, relation, random.random_range(-1..=1)).unwrap();
    }
    for _ in 0..random.random_range(0..3) {
        let mut scope: Vec<usize> = (0..count).collect();
        scope.shuffle(random);
        scope.truncate(random.random_range(3..=5));
        let listed = costs(random.random_range(1..12), are_whole, random);
        let tuples =
            listed.iter().flat_map(|_| &scope).map(|&variable| random.random_range(0..size(variable)));
        let (tuples, default) =
            (Vec::from_iter(tuples), if random.random_bool(0.1) { f64::INFINITY } else { listed[0] });
        builder.add_tuples(&scope, default, &tuples, &listed).unwrap();
    }
    for _ in 0..random.random_range(0..3) {
        let scope: Vec<usize> =
            (0..random.random_range(2..6)).map(|_| random.random_range(0..count)).collect();
        let mut terms = Vec::new();
        for _ in 0..random.random_range(1..8) {
            let [one, other] = [(); 2].map(|()| {
                let variable = *scope.choose(random).unwrap();
                (variable, random.random_range(0..size(variable)))
            });
            terms.push((one, other, random.random_range(-3..=3)));
        }
        let relation = *[Relation::Equal, Relation::AtMost, Relation::AtLeast].choose(random).unwrap();
        builder.add_quadratic_row(&terms, relation, 0).unwrap();
    }
    builder.build().unwrap()
}

/// Each feasible assignment within the domains.
fn feasible(model: &Model, domains: &[bool]) -> Vec<Vec<usize>> {
    let assignment = |mut code: usize| -> Vec<usize> {
        let digit = |size| {
            let next = code / size;
            std::mem::replace(&mut code, next) % size
        };
        model.domain_sizes().map(digit).collect()
    };
    let mut all: Vec<_> = (0..model.domain_sizes().product()).map(assignment).collect();
    all.retain(|assignment| {
        values(model, assignment).all(|value| domains[value]) && model.total(assignment).is_finite()
    });
    all
}

fn values<'a>(model: &'a Model, assignment: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
    assignment.iter().enumerate().map(|(variable, label)| model.shape.start(variable) + label)
}

fn least_by_value(model: &Model, assignments: &[Vec<usize>]) -> Vec<Cost> {
    let mut least = vec![Cost::FORBIDDEN; model.values()];
    for assignment in assignments {
        let total = model.total(assignment);
        values(model, assignment).for_each(|value| least[value] = least[value].min(total));
    }
    least
}

/// Returns how many assignments are feasible.
fn check(recoding: &mut Recoding, recoded: &Model, domains: &[bool]) -> usize {
    let (mut expected, found) =
        (feasible(&recoding.given, domains), feasible(recoded, recoding.encode_domains(domains)));
    let has_table = |[first, second]: [u32; 2]| recoded.pairs.find(first as usize, second as usize).is_some();
    assert!(recoded.rows.products().iter().all(|product| has_table(product.variables)));
    let mut decoded = Vec::new();
    for labels in &found {
        recoding.decode(labels);
        let difference = recoding.given.sum(recoding.decoded()).minus(recoded.sum(labels).terms());
        assert_eq!(difference.cost(), Cost::ZERO);
        assert_eq!(recoded.total(labels), recoding.given.total(recoding.decoded()));
        decoded.push(recoding.decoded().to_vec());
    }
    decoded.sort();
    expected.sort();
    assert_eq!(decoded, expected);
    let (least, mut spread) = (least_by_value(recoded, &found), vec![Cost::ZERO; domains.len()]);
    for_given_values(Some(recoding), |value| least[value], (Cost::FORBIDDEN, Cost::min), &mut spread);
    assert_eq!(spread, least_by_value(&recoding.given, &expected));
    found.len()
}

#[test]
fn the_feasible_assignments_match_with_the_same_totals_at_any_node_and_after_edits() {
    let (mut assignments, mut carried, mut scratch) = (0, 0, Vec::new());
    for seed in 0..300 {
        let random = &mut Random::seed_from_u64(seed);
        let model = draw(random);
        let Some((mut recoding, mut recoded)) = Recoding::of(&model) else { continue };
        for removed in [0.0, 0.1, 0.0] {
            let domains: Vec<bool> = (0..model.values()).map(|_| !random.random_bool(removed)).collect();
            assignments += check(&mut recoding, &recoded, &domains);
            let variable = random.random_range(0..model.variables());
            let costs = costs(model.shape.size(variable), random.random(), random);
            recoding.given.set_unary(variable, &costs, &mut scratch).unwrap();
            recoding.follow(Edited::Unary(variable), &mut recoded, &mut scratch);
            if std::mem::take(&mut recoding.is_behind) {
                recoded = recoding.rebuild(&Account::new(usize::MAX)).unwrap().finish().unwrap().model;
            } else {
                carried += 1;
            }
        }
    }
    assert!(assignments > 1200 && carried > 120, "{assignments} assignments, {carried} edits carried over");
}

#[test]
fn an_assignment_problem_in_binary_variables_becomes_a_permutation_however_they_are_numbered() {
    const SIZE: usize = 6;
    let random = &mut Random::seed_from_u64(0);
    let mut cells: Vec<usize> = (0..SIZE * SIZE).collect();
    cells.shuffle(random);
    let columns = (0..SIZE).map(|column| ones(cells.iter().copied().skip(column).step_by(SIZE)));
    let mut rows: Vec<Terms> = cells.chunks(SIZE).map(|line| ones(line.to_vec())).chain(columns).collect();
    rows.shuffle(random);
    let mut builder = binary(SIZE * SIZE);
    rows.iter().for_each(|row| builder.add_row(row, Relation::Equal, 1).unwrap());
    let model = recoded(builder).unwrap();
    assert!(model.domain_sizes().eq([SIZE; SIZE]));
    assert!(model.rows.are_all_different() && model.rows.groups().len() == 1 && model.implied.is_empty());
    assert_eq!(model.pairs.edges.len(), SIZE * (SIZE - 1) / 2);
}

#[test]
fn rows_on_each_label_become_all_different_only_if_they_say_that() {
    let mut found = 0;
    for seed in 0..300 {
        let (random, mut builder) = (&mut Random::seed_from_u64(seed), ModelBuilder::new());
        let (count, size) = (random.random_range(3..=4), random.random_range(3..=4));
        builder.add_variables(&vec![size; count]).unwrap();
        for label in 0..size {
            let terms: Terms = (0..count).map(|variable| (variable, label, 1)).collect();
            let relation = *[Relation::Equal, Relation::AtMost].choose(random).unwrap();
            builder.add_row(&terms, relation, *[1, 1, 1, 1, 1, 1, 0, 2].choose(random).unwrap()).unwrap();
        }
        if let Some((mut recoding, recoded)) = Recoding::of(&builder.build().unwrap()) {
            check(&mut recoding, &recoded, &vec![true; count * size]);
            found += recoded.rows.groups().len();
        }
    }
    assert!(found > 50, "{found}");
}

#[test]
fn short_rows_become_forbidden_values_and_pairs() {
    let mut builder = binary(3);
    builder.add_row(&ones([0, 1]), Relation::AtMost, 1).unwrap();
    builder.add_row(&ones([2]), Relation::AtLeast, 1).unwrap();
    let model = recoded(builder).unwrap();
    assert!(model.rows.is_empty() && model.domain_sizes().eq([2; 3]));
    assert_eq!(feasible(&model, &[true; 6]), [[0, 0, 1], [1, 0, 1], [0, 1, 1]]);
}

#[test]
fn a_row_with_products_is_neither_a_choice_nor_part_of_an_all_different() {
    for size in [2, 3] {
        let mut builder = ModelBuilder::new();
        builder.add_variables(&[size; 4]).unwrap();
        builder.add_row(&[(3, 0, 1)], Relation::AtMost, 1).unwrap();
        for label in if size == 2 { 1..2 } else { 0..3 } {
            let terms = (0..4).map(|variable| ((variable, label), (variable, label), 1));
            let terms: Vec<_> = terms.chain([((0, label), (1, label), -1)]).collect();
            builder.add_quadratic_row(&terms, Relation::AtMost, 1).unwrap();
        }
        let (mut recoding, recoded) = Recoding::of(&builder.build().unwrap()).unwrap();
        assert_eq!(check(&mut recoding, &recoded, &vec![true; 4 * size]), 6);
    }
}

#[test]
fn products_that_would_pass_63_bits_prevent_merging() {
    let mut builder = binary(5);
    builder.add_row(&ones(0..3), Relation::Equal, 1).unwrap();
    builder.add_row(&ones(3..5), Relation::Equal, 1).unwrap();
    builder.add_quadratic_row(&[((0, 0), (3, 0), i64::MAX)], Relation::AtLeast, 1).unwrap();
    let model = recoded(builder).unwrap();
    assert!(model.rows.products().is_empty());
    assert_eq!(feasible(&model, &[true; 10]), [[0, 1, 0, 0, 1], [0, 0, 1, 0, 1]]);
}

#[test]
fn a_model_with_nothing_to_find_is_left_alone() {
    assert!(recoded(binary(4)).is_none());
    let mut builder = binary(4);
    builder.add_row(&ones(0..4), Relation::Equal, 2).unwrap();
    assert!(recoded(builder).is_none());
}

#[test]
fn a_coefficient_that_would_overflow_prevents_merging() {
    let mut builder = binary(3);
    builder.add_row(&ones(0..3), Relation::Equal, 1).unwrap();
    builder.add_row(&[(0, 0, i64::MIN), (0, 1, i64::MAX)], Relation::AtLeast, 0).unwrap();
    assert_eq!(feasible(&recoded(builder).unwrap(), &[true; 6]), [[1, 0, 0]]);
}

#[test]
fn a_few_tables_between_long_rows_do_not_swell_the_model() {
    const LENGTH: usize = 1000;
    let mut builder = binary(6 * LENGTH);
    for start in (0..6 * LENGTH).step_by(LENGTH) {
        builder.add_row(&ones(start..start + LENGTH), Relation::Equal, 1).unwrap();
        (0..start).step_by(LENGTH).for_each(|other| builder.add_potts(other, start, 1, 0).unwrap());
    }
    assert!(recoded(builder).is_none());
}
