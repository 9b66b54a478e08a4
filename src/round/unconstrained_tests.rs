//! The searches at nodes with no rows, against enumeration and against costs added up afresh.

use ndarray::Array2;

use super::spins::Spins;
use super::*;
use crate::base::{Cost, unwatched};
use crate::model::{Model, ModelBuilder};

/// Its tables are Potts tables if `size` is above 2. The node has lost some values, and so has settled variables.
fn sparse(variables: usize, size: usize, random: &mut Random) -> (Model, Node) {
    let mut builder = ModelBuilder::new();
    builder.add_variables(&vec![size; variables]).unwrap();
    let cost = |random: &mut Random| random.below(41) as f64 - 20.0;
    for first in 1..variables {
        builder
            .add_unary(first, &Vec::from_iter((0..size).map(|_| cost(random) * (first % 2) as f64)))
            .unwrap();
        for second in [0; 2].map(|_| random.below(first)) {
            let mut table = Array2::from_shape_simple_fn((2, 2), || cost(random));
            if random.below(8) == 0 {
                table[(1, 1)] = f64::INFINITY;
            }
            match size {
                2 => builder.add_pairwise(first, second, table.view()).unwrap(),
                _ => builder.add_potts(first, second, table[(1, 1)], table[(0, 1)]).unwrap(),
            }
        }
    }
    let (model, mut node) = (builder.build().unwrap(), Node::default());
    let mut live = Vec::from_iter((0..model.values()).map(|value| value % size == 0 || random.below(8) > 0));
    unwatched(|watch| node.build(&model, &mut live, watch)).unwrap();
    (model, node)
}

fn total(model: &Model, node: &Node, values: impl Iterator<Item = usize>) -> Cost {
    let mut assignment = node.choices.clone();
    for value in values {
        assignment[node.variables[node.variable_of(value)] as usize] = node.labels[value] as usize;
    }
    model.total(&assignment)
}

#[test]
fn replicas_find_the_optimum_whether_or_not_their_runs_pause() {
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let (model, node) = sparse(14, 2, random);
        let terrain = Terrain { model: &model, node: &node, couplings: None };
        let coded = |code: usize| (0..node.len()).map(move |variable| 2 * variable + (code >> variable & 1));
        let totals = (0..1 << node.len()).map(|code| total(&model, &node, coded(code)));
        let (optimum, mut rounder) = (totals.fold(Cost::FORBIDDEN, Cost::min), Rounder::default());
        unwatched(|watch| {
            rounder.load((terrain, random, watch), false).unwrap();
            rounder.round((terrain, random, watch), Guide::Greedy).unwrap();
            while watch.work() < 400_000 {
                let step = if seed % 2 == 0 { u64::MAX } else { 500 };
                rounder.anneal_replicas((terrain, random, watch), step, u64::MAX).unwrap();
            }
        });
        assert_eq!(total(&model, &node, rounder.best.choices.iter().copied()), optimum, "seed {seed}");
    }
}

#[test]
fn a_crossover_is_no_worse_than_either_parent() {
    let mut gains = 0;
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let ((model, node), mut spins) = (sparse(20, 2, random), Spins::default());
        unwatched(|watch| spins.load(Terrain { model: &model, node: &node, couplings: None }, watch))
            .unwrap();
        let variables = spins.variables.clone();
        let cost = |state: &[f32]| {
            let values =
                state.iter().zip(&variables).map(|(&spin, &at)| 2 * at as usize + usize::from(spin < 0.0));
            total(&model, &node, values)
        };
        let mut parent =
            || Vec::from_iter((0..node.len()).map(|_| if random.below(4) > 0 { 1.0 } else { -1.0 }));
        let (mut state, other) = (parent(), parent());
        let better = cost(&state).min(cost(&other));
        assert!(unwatched(|watch| spins.cross(&mut state, other.iter().copied(), watch)));
        assert!(cost(&state) <= better, "seed {seed}");
        gains += usize::from(cost(&state) < better);
    }
    assert!(gains > 50, "{gains}");
}

#[test]
fn a_move_through_potts_tables_is_priced_rightly_and_takes_work_by_its_degree() {
    for seed in 0..20 {
        let random = &mut Random::new(seed);
        let ((model, node), mut rounder) = (sparse(12, 30, random), Rounder::default());
        let terrain = Terrain { model: &model, node: &node, couplings: None };
        unwatched(|watch| {
            rounder.load((terrain, random, watch), false).unwrap();
            rounder.round((terrain, random, watch), Guide::Greedy).unwrap();
            rounder.improve((terrain, random, watch), 10_000).unwrap();
        });
        let moves = &mut rounder.moves;
        for value in [0; 200].map(|_| random.below(node.labels.len())) {
            let (before, price) = (total(&model, &node, moves.choices.iter().copied()), moves.price(value));
            let work = moves.take(terrain, value);
            let after = total(&model, &node, moves.choices.iter().copied());
            assert!(
                !(before.is_finite() && after.is_finite()) || after.above(before) == price,
                "seed {seed}"
            );
            assert!(work <= 1 + moves::POTTS_WORK * node.ends(moves.owner(value)).len());
        }
    }
}
