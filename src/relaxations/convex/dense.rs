//! A small symmetric matrix and its Cholesky factor, each as an upper triangle in rows of full length.

use crate::base::Watch;

/// Overwrites a matrix with its factor. False if it is not positive definite, or `watch` stops.
pub(super) fn factorise(matrix: &mut [f64], order: usize, watch: &mut Watch<'_>) -> bool {
    (0..order).all(|row| {
        let (own, later) = matrix[row * order..].split_at_mut(order);
        let root = own[row].sqrt();
        own[row..].iter_mut().for_each(|entry| *entry /= root);
        for (other, line) in (row + 1..).zip(later.chunks_mut(order)) {
            line[other..]
                .iter_mut()
                .zip(&own[other..])
                .for_each(|(entry, factor)| *entry -= own[other] * factor);
        }
        root.is_normal() && !watch.spend((order - row + 8).pow(2) / 4)
    })
}

/// Overwrites a right side with the solution, given the matrix's `factor`.
pub(super) fn solve(factor: &[f64], side: &mut [f64]) {
    for (row, line) in factor.chunks(side.len()).enumerate() {
        let own = side[row] / line[row];
        side[row] = own;
        side[row + 1..].iter_mut().zip(&line[row + 1..]).for_each(|(side, entry)| *side -= own * entry);
    }
    for (row, line) in factor.chunks(side.len()).enumerate().rev() {
        side[row] = (side[row] - dot(&line[row + 1..], &side[row + 1..])) / line[row];
    }
}

/// Adds the product of a matrix and a vector to `out`.
pub(super) fn add_product(matrix: &[f64], vector: &[f64], out: &mut [f64]) {
    for (row, line) in matrix.chunks(vector.len()).enumerate() {
        out[row] += dot(&line[row..], &vector[row..]);
        out[row + 1..].iter_mut().zip(&line[row + 1..]).for_each(|(out, entry)| *out += vector[row] * entry);
    }
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(one, other)| one * other).sum()
}
