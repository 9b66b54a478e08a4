//! Quadratic forms with rational coefficients, and their exact minima.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

/// The row of the constant 1.
pub const ONE: usize = usize::MAX;

/// A sum of rows, each with a small factor.
pub type Affine = Vec<(usize, i32)>;

/// `zᵀHz`, by the coefficient of each product of two rows, the lower first. Every denominator is a power of two.
#[derive(Default)]
pub struct Form(BTreeMap<(usize, usize), BigRational>);

impl Form {
    pub fn add(&mut self, coefficient: &BigRational, left: &Affine, right: &Affine) {
        for (&(row, first), &(column, second)) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b)))
        {
            let term =
                BigRational::new_raw(coefficient.numer() * (first * second), coefficient.denom().clone());
            *self.0.entry((row.min(column), row.max(column))).or_default() += term;
        }
    }

    /// The least value over all real `z` that end in 1, or `None` unless the rest of `H` is positive definite.
    /// So `H` less a level in its corner is positive semidefinite exactly for the levels up to this.
    pub fn minimum(&self, rows: usize) -> Option<BigRational> {
        let corner = self.0.get(&(ONE, ONE)).cloned().unwrap_or_default();
        self.blocks(rows).try_fold(corner, |sum, block| Some(sum + &self.eliminate(block, &[])?[0][0]))
    }

    /// By how much the minimum rises when `indicator` must be 0, and when it must be 1.
    pub fn rises(&self, rows: usize, indicator: &Affine) -> [BigRational; 2] {
        let block = self.blocks(rows).find(|block| block.contains(&indicator[0].0)).unwrap();
        let rest = self.eliminate(block, &[indicator]).unwrap();
        // With the indicator as a border, what is left holds its value at the minimum, and its variance.
        [0, 1].map(|taken| -(&rest[0][1] - BigInt::from(taken)).pow(2) / &rest[1][1])
    }

    /// The shortest runs of rows that no product joins.
    fn blocks(&self, rows: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
        let (mut start, mut reach) = (0, 0);
        (0..rows).filter_map(move |row| {
            let farthest = self.0.range((row, row)..(row, ONE)).rfind(|entry| !entry.1.is_zero());
            reach = reach.max(farthest.map_or(row, |entry| entry.0.1));
            (reach == row).then(|| std::mem::replace(&mut start, row + 1)..row + 1)
        })
    }

    /// The Schur complement of a block in the block bordered by the last column of `H` and by `borders`.
    /// It is found by Bareiss's method, whose pivots are the leading minors.
    fn eliminate(&self, block: std::ops::Range<usize>, borders: &[&Affine]) -> Option<Vec<Vec<BigRational>>> {
        let (names, size): (Vec<usize>, _) = (block.clone().chain([ONE]).collect(), block.len());
        let entry = |row: usize, column: usize| match (names.get(row), names.get(column)) {
            _ if column < row || (row, column) == (size, size) => BigRational::zero(),
            (Some(&a), Some(&b)) => {
                self.0.get(&(a, b)).cloned().unwrap_or_default() / BigInt::from(1 + u8::from(a != b))
            }
            (Some(&a), None) => {
                let factor =
                    borders[column - names.len()].iter().find(|term| term.0 == a).map_or(0, |term| term.1);
                BigInt::from(factor).into()
            }
            _ => BigRational::zero(),
        };
        let width = names.len() + borders.len();
        let entries: Vec<BigRational> = (0..width * width).map(|at| entry(at / width, at % width)).collect();
        let scale = entries.iter().map(BigRational::denom).max().unwrap();
        let mut whole: Vec<BigInt> =
            entries.iter().map(|entry| entry.numer() * (scale / entry.denom())).collect();
        let mut minor = BigInt::one();
        for step in 0..size {
            let pivot = Some(whole[step * width + step].clone()).filter(BigInt::is_positive)?;
            for (row, column) in
                (step + 1..width).flat_map(|row| (row..width).map(move |column| (row, column)))
            {
                let crossed = &whole[step * width + row] * &whole[step * width + column];
                whole[row * width + column] = (&whole[row * width + column] * &pivot - crossed) / &minor;
            }
            minor = pivot;
        }
        let rest = |row: usize| {
            (size..width)
                .map(|column| BigRational::new(whole[row * width + column].clone(), &minor * scale))
                .collect()
        };
        Some((size..width).map(rest).collect())
    }
}

#[test]
fn a_known_form_has_its_known_minima() {
    // (x - 3)² + 2 (x - y)² + (w + 1)² + 5
    let (whole, mut form) = (|value: i32| BigRational::from(BigInt::from(value)), Form::default());
    let squares = [
        (1, vec![(0, 1), (ONE, -3)]),
        (2, vec![(0, 1), (1, -1)]),
        (1, vec![(2, 1), (ONE, 1)]),
        (5, vec![(ONE, 1)]),
    ];
    squares.iter().for_each(|(weight, base)| form.add(&whole(*weight), base, base));
    assert_eq!(form.minimum(3), Some(whole(5)));
    assert_eq!(form.rises(3, &vec![(0, 1)]), [whole(9), whole(4)]);
    assert_eq!(form.rises(3, &vec![(1, -1), (ONE, 1)]), [whole(8) / whole(3), whole(6)]);
    form.add(&whole(-1), &vec![(1, 1)], &vec![(1, 1)]);
    assert_eq!(form.minimum(3), None);
}
