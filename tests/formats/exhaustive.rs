//! Brute force over a small model.

use lowbound::{Cost, Model};

/// The total of every assignment, with the last variable changing fastest.
pub fn totals(model: &Model) -> impl Iterator<Item = Cost> {
    let sizes: Vec<usize> = model.domain_sizes().collect();
    (0..sizes.iter().product()).map(move |mut rest: usize| {
        let mut assignment = sizes.clone();
        for value in assignment.iter_mut().rev() {
            (*value, rest) = (rest % *value, rest / *value);
        }
        model.evaluate(&assignment).unwrap()
    })
}
