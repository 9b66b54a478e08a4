//! Partitions of graphs, against the enumeration of all of them.

use lowbound::ndarray::array;
use lowbound::{Bounder, ErrorKind, Format, Model, ModelBuilder, Outcome};
use rand::{RngExt, SeedableRng};

use crate::{Random, pick, seeds};

type Edges = Vec<(usize, usize, i64)>;

/// The weights are in `unit`s.
fn graph(vertices: usize, edges: &Edges, unit: f64) -> Model {
    let line =
        |&(u, v, weight): &(usize, usize, i64)| format!("{} {} {}\n", u + 1, v + 1, weight as f64 / unit);
    let text = format!("{vertices} {}\n{}", edges.len(), edges.iter().map(line).collect::<String>());
    Model::read_bytes(text.as_bytes(), Format::MaxCut, None).unwrap()
}

fn cut(edges: &Edges, parts: &[usize]) -> i64 {
    edges.iter().filter(|edge| parts[edge.0] != parts[edge.1]).map(|edge| edge.2).sum()
}

/// For each number of parts, the greatest cut into at most that many.
fn optima(vertices: usize, edges: &Edges) -> Vec<i64> {
    let count = |parts: &[usize]| parts.iter().max().map_or(0, |last| last + 1);
    let partitions = (0..vertices).fold(vec![Vec::new()], |starts, _| {
        starts
            .iter()
            .flat_map(|start| (0..=count(start)).map(move |part| [start, &[part][..]].concat()))
            .collect()
    });
    let mut best = vec![0; vertices + 1];
    for parts in &partitions {
        let total = cut(edges, parts);
        best[count(parts)..].iter_mut().for_each(|best| *best = total.max(*best));
    }
    best
}

fn draw(seed: u64) -> (usize, Edges) {
    let random = &mut Random::seed_from_u64(seed);
    let (vertices, density) = (random.random_range(2..=8), pick(&[0.3, 0.6, 1.0], random));
    let weights = pick(&[1..=9, -9..=9, -9..=3, -2..=9, -1..=1], random);
    let mut edges = vec![(0, 1, 1)];
    for (u, v) in (0..vertices).flat_map(|u| (0..=u).map(move |v| (u, v))) {
        if random.random_bool(density) {
            edges.push((u, v, random.random_range(weights.clone())));
        }
    }
    (vertices, edges)
}

fn labels(model: &Model) -> usize {
    model.domain_sizes().max().unwrap()
}

#[test]
fn the_labels_that_are_kept_admit_an_optimum() {
    let mut tight = 0;
    for seed in seeds(1000) {
        let (vertices, edges) = draw(seed);
        let kept = labels(&graph(vertices, &edges, 1.0).with_parts(usize::MAX).unwrap());
        let best = optima(vertices, &edges);
        assert_eq!(best[kept], best[vertices], "seed {seed}");
        tight += usize::from(kept < vertices && best[kept - 1] < best[kept]);
    }
    assert!(seeds(1000).count() == 1 || tight > 100, "{tight}");
}

#[test]
fn the_search_finds_the_greatest_cut_into_any_number_of_parts() {
    for seed in seeds(60) {
        let ((vertices, edges), unit) = (draw(seed), if seed % 2 == 0 { 1.0 } else { 10.0 });
        let (graph, best) = (graph(vertices, &edges, unit), optima(vertices, &edges));
        for parts in [1, 2, 3, 4, 1000] {
            let stored = graph.with_parts(parts).unwrap().to_bytes().unwrap();
            let model = Model::from_bytes(&stored).unwrap();
            let mut bounder = Bounder::new(&model).unwrap();
            assert_eq!(bounder.solve().unwrap(), Outcome::Optimal, "seed {seed}");
            let ((cost, found), optimum) = (bounder.best().unwrap(), best[parts.min(vertices)]);
            assert_eq!((cut(&edges, found), cost.to_f64()), (optimum, optimum as f64 / unit), "seed {seed}");
            assert!(labels(&model) <= parts && (parts != 2 || stored == graph.to_bytes().unwrap()));
        }
    }
}

#[test]
fn the_labels_of_a_sparse_graph_follow_its_degrees() {
    let ring: Edges = (0..5001).map(|vertex| (vertex, (vertex + 1) % 5001, 1)).collect();
    let model = graph(5001, &ring, 1.0).with_parts(usize::MAX).unwrap();
    assert_eq!((labels(&model), &*model.variable_name(0).unwrap()), (3, "1"));
}

#[test]
fn only_a_cut_has_parts() {
    let built = |add: fn(&mut ModelBuilder) -> lowbound::Result<()>| {
        let mut builder = ModelBuilder::new();
        builder.add_variables(&[2, 2]).and_then(|()| add(&mut builder)).unwrap();
        builder.build().unwrap()
    };
    for (model, parts, cause) in [
        (built(|_| Ok(())), 0, "at least 1"),
        (Model::read_bytes(b"-2 1\n1 2 1\n", Format::Qpbo, None).unwrap(), 2, "not qpbo"),
        (Model::read_bytes(b"2 1\n1 2 1\n", Format::MaxCut, Some(b"1 0 1")).unwrap(), 3, "evidence"),
        (built(|builder| builder.add_variables(&[3])), 3, "variable 2 has 3 values"),
        (built(|builder| builder.add_unary(1, &[0, 1])), 3, "variable 1 has unary costs"),
        (built(|builder| builder.add_all_different(&[0, 1])), 3, "constraints"),
        (built(|builder| builder.add_potts(0, 1, f64::INFINITY, 0.0)), 3, "no finite Potts"),
        (built(|builder| builder.add_pairwise(0, 1, array![[0, 0], [0, 1]].view())), 3, "variables 0 and 1"),
    ] {
        let error = model.with_parts(parts).unwrap_err();
        assert!(error.kind() == ErrorKind::Argument && error.to_string().contains(cause), "{error}");
    }
}

/// Each group of 20 attracts within and repels the next ones. With the lower limit there is no room for a node.
#[test]
fn one_rounding_finds_planted_clusters_even_with_no_room_for_the_labels() {
    const VERTICES: usize = 1000;
    let mut builder = ModelBuilder::new();
    builder.add_variables(&[300; VERTICES]).unwrap();
    for (first, step) in (0..VERTICES).flat_map(|first| [1, 2, 5, 33, 70].map(|step| (first, step))) {
        let second = (first + step) % VERTICES;
        let attracts = first / 20 == second / 20;
        builder.add_potts(first, second, i32::from(!attracts), i32::from(attracts)).unwrap();
    }
    let model = builder.build().unwrap();
    for memory_limit in [1 << 20, 1 << 30] {
        let mut bounder = Bounder::new(&model).unwrap();
        crate::configure(&mut bounder, |options| {
            (options.memory_limit, options.roundings) = (memory_limit, Some(1))
        });
        assert_eq!(bounder.round().unwrap(), Some(0.into()));
    }
}
