//! The sparse factorisation against the dense one, and both against the textbook's.

use rand::rngs::Xoshiro256PlusPlus as Random;
use rand::{RngExt, SeedableRng};

use crate::ModelBuilder;
use crate::base::unwatched;
use crate::certify::cholesky::Cholesky;
use crate::certify::layout::Layout;
use crate::certify::ordering::Ordering;
use crate::kernel::Team;
use crate::node::Node;

/// A symmetric matrix with the pattern of a node's certificate. Its rows are those of the dense layout.
struct Matrix {
    node: Node,
    dense: Layout,
    /// On and above the diagonal.
    entries: Vec<(usize, usize, f64)>,
}

impl Matrix {
    /// Each variable has about `degree` links to those within `span` before it.
    fn new(seed: u64, variables: usize, largest: usize, degree: usize, span: usize) -> Self {
        let (mut random, mut builder) = (Random::seed_from_u64(seed), ModelBuilder::new());
        for variable in 0..variables {
            builder.add_variables(&[random.random_range(2..=largest)]).unwrap();
            for _ in 0..random.random_range(0..=2 * degree).max(usize::from(variable == 1)).min(variable) {
                builder
                    .add_potts(random.random_range(variable.saturating_sub(span)..variable), variable, 1, 0)
                    .unwrap();
            }
        }
        let (model, mut node, mut dense) = (builder.build().unwrap(), Node::default(), Layout::default());
        unwatched(|watch| node.build(&model, &mut vec![true; model.values()], watch)).unwrap();
        dense.make_dense(&node, seed as usize % 2).unwrap();
        let (last, mut entries, mut weights) = (dense.size() - 1, Vec::new(), vec![0.1; dense.size()]);
        let pairs = node.links.iter().map(|link| (link.first as usize, link.second as usize));
        for (first, second) in pairs.chain((0..node.len()).map(|variable| (variable, variable))) {
            for row in dense.rows(&node, first) {
                for column in dense.rows(&node, second).filter(|&column| column > row) {
                    let entry: f64 = random.random_range(-1.0..1.0);
                    entries.push((row, column, entry));
                    [row, column].iter().for_each(|&end| weights[end] += entry.abs());
                }
            }
        }
        entries.extend(
            (0..last).flat_map(|row| [(row, row, weights[row]), (row, last, random.random_range(-1.0..1.0))]),
        );
        Self { node, dense, entries }
    }

    fn sparse_layout(&self) -> Layout {
        let mut layout = Layout::default();
        let laid = unwatched(|watch| {
            Ordering::default().lay_out(&self.node, self.dense.dropped, usize::MAX, &mut layout, watch)
        });
        assert!(laid.unwrap());
        layout
    }

    /// The last pivot and the logarithm of the rest's determinant, which no order of the rows changes.
    fn factor(&self, layout: &Layout, team: &Team) -> Option<[f64; 2]> {
        let (last, mut matrix) = (layout.size() - 1, Cholesky::default());
        let places: Vec<usize> = (0..self.node.len())
            .flat_map(|variable| layout.rows(&self.node, variable))
            .chain([last])
            .collect();
        unwatched(|watch| matrix.reset(layout, watch)).unwrap();
        for &(row, column, entry) in &self.entries {
            matrix.entries[layout.place(places[row].min(places[column]), places[row].max(places[column]))] =
                entry;
        }
        let rest = unwatched(|watch| matrix.factor(layout, team, watch))?;
        Some([rest, (0..last).map(|row| 2.0 * matrix.entries[layout.place(row, row)].ln()).sum()])
    }

    fn by_the_book(&self) -> [f64; 2] {
        let (size, mut logarithm) = (self.dense.size(), 0.0);
        let mut rows = vec![vec![0.0; size]; size];
        self.entries.iter().for_each(|&(row, column, entry)| rows[row][column] = entry);
        for step in 0..size - 1 {
            let (done, later) = rows.split_at_mut(step + 1);
            let pivots = &done[step];
            logarithm += f64::ln(pivots[step]);
            for (index, row) in (step + 1..).zip(later).filter(|(index, _)| pivots[*index] != 0.0) {
                let factor = pivots[index] / pivots[step];
                row[index..]
                    .iter_mut()
                    .zip(&pivots[index..])
                    .for_each(|(entry, above)| *entry -= factor * above);
            }
        }
        [rows[size - 1][size - 1], logarithm]
    }
}

/// Forests, bands, graphs that fill in, and domains wider than a panel.
fn matrices() -> impl Iterator<Item = Matrix> {
    let shapes = [
        (2, 3, 1, 1),
        (9, 2, 1, 9),
        (60, 4, 1, 60),
        (120, 3, 3, 6),
        (90, 5, 4, 90),
        (25, 20, 2, 25),
        (5, 130, 1, 2),
    ];
    (0..42)
        .zip(shapes.into_iter().cycle())
        .map(|(seed, (variables, largest, degree, span))| Matrix::new(seed, variables, largest, degree, span))
}

#[test]
fn sparse_and_dense_factors_agree_with_the_textbook() {
    for (index, matrix) in matrices().enumerate() {
        let expected = matrix.by_the_book();
        for layout in [&matrix.dense, &matrix.sparse_layout()] {
            let found = matrix.factor(layout, &Team::new(1)).unwrap();
            let close = found
                .iter()
                .zip(expected)
                .all(|(found, expected)| (found - expected).abs() <= 1e-12 * (1.0 + expected.abs()));
            assert!(close, "matrix {index}: {found:?}, not {expected:?}");
        }
    }
}

#[test]
fn one_bad_entry_anywhere_fails_both_layouts() {
    let mut random = Random::seed_from_u64(0);
    for mut matrix in matrices() {
        let (sparse, last) = (matrix.sparse_layout(), matrix.dense.size() - 1);
        for bad in [-1e6, f64::NAN, f64::INFINITY] {
            let at = random.random_range(0..matrix.entries.len());
            let good = std::mem::replace(&mut matrix.entries[at].2, bad);
            // A finite last column only moves the last pivot.
            let harmless = bad.is_finite() && matrix.entries[at].1 == last;
            for layout in [&matrix.dense, &sparse] {
                assert_eq!(matrix.factor(layout, &Team::new(1)).is_some(), harmless);
            }
            matrix.entries[at].2 = good;
        }
    }
}

#[test]
fn threads_do_not_change_a_factor() {
    let (matrix, team) = (Matrix::new(0, 520, 4, 25, 520), Team::new(3));
    for layout in [&matrix.dense, &matrix.sparse_layout()] {
        assert!(layout.widest > 1100, "{}", layout.widest);
        assert_eq!(matrix.factor(layout, &team).unwrap(), matrix.factor(layout, &Team::new(1)).unwrap());
    }
}
