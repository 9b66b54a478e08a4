//! Drawing the rows and the all-different constraints of a specimen.

use lowbound::{ModelBuilder, Relation};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::draw::Shape;
use crate::number::Number;
use crate::specimen::{Specimen, Term};
use crate::{Random, pick};

/// Two `(variable, value)`, and the coefficient that counts if both are taken.
pub type Product<T> = ((usize, usize), (usize, usize), T);

pub fn is_taken<T>((one, other, _): &Product<T>, assignment: &[usize]) -> bool {
    assignment[one.0] == one.1 && assignment[other.0] == other.1
}

#[derive(Clone, Debug)]
pub enum Constraint {
    /// Each term is a variable, a value and a coefficient.
    Row(Vec<(usize, usize, i64)>, Relation, i64),
    Quadratic(Vec<Product<i64>>, Relation, i64),
    AllDifferent(Vec<usize>),
}

fn sum(terms: &[(usize, usize, i64)], assignment: &[usize]) -> i128 {
    terms.iter().filter(|term| assignment[term.0] == term.1).map(|term| i128::from(term.2)).sum()
}

fn sum_of_products(terms: &[Product<i64>], assignment: &[usize]) -> i128 {
    terms.iter().filter(|term| is_taken(term, assignment)).map(|term| i128::from(term.2)).sum()
}

fn meets(sum: i128, relation: Relation, bound: i64) -> bool {
    match relation {
        Relation::AtMost => sum <= bound.into(),
        Relation::AtLeast => sum >= bound.into(),
        Relation::Equal => sum == bound.into(),
    }
}

impl Constraint {
    pub fn holds(&self, assignment: &[usize]) -> bool {
        match self {
            Self::Row(terms, relation, bound) => meets(sum(terms, assignment), *relation, *bound),
            Self::Quadratic(terms, relation, bound) => {
                meets(sum_of_products(terms, assignment), *relation, *bound)
            }
            Self::AllDifferent(scope) => (0..scope.len())
                .all(|at| scope[..at].iter().all(|&other| assignment[other] != assignment[scope[at]])),
        }
    }

    pub fn add_to(&self, builder: &mut ModelBuilder) {
        match self {
            Self::Row(terms, relation, bound) => builder.add_row(terms, *relation, *bound),
            Self::Quadratic(terms, relation, bound) => builder.add_quadratic_row(terms, *relation, *bound),
            Self::AllDifferent(scope) => builder.add_all_different(scope),
        }
        .unwrap();
    }
}

/// The domain sizes of a shape with constraints.
pub fn sizes(shape: Shape, random: &mut Random) -> Vec<usize> {
    match shape {
        Shape::OneHot => {
            let mut sizes = vec![2; pick(&[4, 6, 8, 9, 9, 9], random)];
            sizes.extend(random.random_bool(0.2).then(|| pick(&[1, 3], random)));
            sizes
        }
        Shape::Permutation => {
            let (count, size) =
                pick(&[(3, 3), (4, 4), (4, 4), (4, 4), (4, 5), (3, 6), (4, 3), (5, 4)], random);
            (0..count).map(|_| size - usize::from(random.random_bool(0.1))).collect()
        }
        _ => {
            let (largest, uniform) = (pick(&[2usize, 2, 3, 4, 7], random), random.random());
            let count =
                if random.random_bool(0.1) { random.random_range(0..3) } else { 600usize.ilog(largest) };
            (0..count).map(|_| if uniform { largest } else { random.random_range(1..=largest) }).collect()
        }
    }
}

impl Specimen {
    pub fn constrain(&mut self, shape: Shape, random: &mut Random) {
        // Most rows hold at this assignment, so that most models are feasible.
        let mut witness: Vec<usize> = self.sizes.iter().map(|&size| random.random_range(0..size)).collect();
        match shape {
            Shape::OneHot if random.random_bool(0.3) => self.add_matching(&mut witness, random),
            Shape::OneHot => self.add_one_hot_rows(&mut witness, random),
            Shape::Permutation => self.add_permutation(random),
            _ if random.random_bool(0.2) => {
                self.constraints.push(Constraint::AllDifferent(self.some_variables(random)));
            }
            _ => {}
        }
        let counts: &[usize] = if shape == Shape::Rows { &[1, 1, 2, 3, 6] } else { &[0, 0, 0, 1, 2] };
        for _ in 0..pick(counts, random) {
            let row = self.dependent_row(random).unwrap_or_else(|| self.row(&witness, random));
            self.constraints.push(row);
        }
        for _ in 0..pick(&[0, 0, 0, 0, 1, 1, 2], random) {
            self.constraints.push(self.quadratic_row(&witness, random));
        }
        if random.random_bool(0.5) {
            self.constraints.shuffle(random);
        }
    }

    /// Any number of them, in any order.
    fn some_variables(&self, random: &mut Random) -> Vec<usize> {
        let mut variables: Vec<usize> = (0..self.sizes.len()).collect();
        variables.shuffle(random);
        variables.truncate(pick(&[0, 1, 2, 2, 2, 3, 3, 4, 6, 9, 9, 9], random));
        variables
    }

    pub fn row(&self, witness: &[usize], random: &mut Random) -> Constraint {
        let (style, mut terms) = (random.random_range(0..4), Vec::new());
        for variable in self.some_variables(random) {
            for label in 0..self.sizes[variable] {
                let coefficient = match style {
                    0 => 1,
                    1 => random.random_range(0..20),
                    2 => random.random_range(-3..=3),
                    _ => pick(&[i64::MAX, i64::MAX - 1, i64::MIN, -i64::MAX, 1 << 62, 1, -1], random),
                };
                let part = pick(&[0, 0, 0, coefficient / 2, coefficient], random);
                if random.random_bool(0.6) {
                    terms.push((variable, label, coefficient - part));
                    terms.extend((part != 0).then_some((variable, label, part)));
                }
            }
        }
        terms.shuffle(random);
        let bound = sum(&terms, witness) + pick(&[0, 0, 0, 0, 0, 0, 0, 0, 1, -1], random);
        let relation = pick(&[Relation::AtMost, Relation::AtLeast, Relation::Equal], random);
        Constraint::Row(terms, relation, bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64)
    }

    /// Its terms may repeat, be linear, or have two values of one variable.
    fn quadratic_row(&self, witness: &[usize], random: &mut Random) -> Constraint {
        let (style, scope) = (random.random_range(0..4), self.some_variables(random));
        let count = scope.len() * pick(&[1, 2, 6], random);
        let largest = i64::MAX / count.max(1) as i64;
        let mut term = |_| {
            let [one, other] = [(); 2].map(|()| {
                let variable = pick(&scope, random);
                (variable, random.random_range(0..self.sizes[variable]))
            });
            let coefficient = match style {
                0 => 1,
                1 => random.random_range(0..20),
                2 => random.random_range(-3..=3),
                _ => pick(&[largest, largest - 1, -largest, 1], random),
            };
            (one, pick(&[one, other, other, other], random), coefficient)
        };
        let terms: Vec<_> = (0..count).map(&mut term).collect();
        let bound = (sum_of_products(&terms, witness) as i64)
            .saturating_add(pick(&[0, 0, 0, 0, 0, 0, 1, -1], random));
        Constraint::Quadratic(
            terms,
            pick(&[Relation::AtMost, Relation::AtLeast, Relation::Equal], random),
            bound,
        )
    }

    /// Now and then, a multiple of the last row.
    fn dependent_row(&self, random: &mut Random) -> Option<Constraint> {
        let Some(Constraint::Row(terms, relation, bound)) = self.constraints.last() else { return None };
        let factor = pick(&[1, -1, 3], random);
        let is_small = |number: i64| number.unsigned_abs() < 1 << 32;
        (random.random_bool(0.2) && is_small(*bound) && terms.iter().all(|term| is_small(term.2))).then(
            || {
                let terms = terms
                    .iter()
                    .map(|&(variable, label, coefficient)| (variable, label, factor * coefficient));
                Constraint::Row(terms.collect(), *relation, factor * bound)
            },
        )
    }

    /// A row that lets one of the `(variable, value)` be taken, in any of the ways to write it.
    fn add_choice(&mut self, members: &[(usize, usize)], is_exact: bool, random: &mut Random) {
        let factor = pick(&[1, 1, 1, -1, 5], random);
        let (mut terms, mut bound) = (Vec::new(), factor);
        for &(variable, label) in members {
            if random.random_bool(0.1) {
                terms.push((variable, 1 - label, -factor));
                bound -= factor;
            } else {
                terms.push((variable, label, factor));
            }
        }
        let relation = match factor {
            _ if is_exact => Relation::Equal,
            1.. => Relation::AtMost,
            _ => Relation::AtLeast,
        };
        self.constraints.push(Constraint::Row(terms, relation, bound));
    }

    fn binary_variables(&self, random: &mut Random) -> Vec<usize> {
        let mut variables: Vec<usize> = (0..self.sizes.len()).filter(|&at| self.sizes[at] == 2).collect();
        if random.random() {
            variables.shuffle(random);
        }
        variables
    }

    /// Disjoint rows, and a few that cross them.
    fn add_one_hot_rows(&mut self, witness: &mut [usize], random: &mut Random) {
        let variables = self.binary_variables(random);
        for scope in variables.chunks(random.random_range(2..=5)) {
            let mut hot = || usize::from(random.random_bool(0.9));
            let members: Vec<_> = scope.iter().map(|&variable| (variable, hot())).collect();
            for (place, &(variable, label)) in members.iter().enumerate() {
                witness[variable] = if place == 0 { label } else { 1 - label };
            }
            if random.random_bool(0.85) {
                self.add_choice(&members, random.random_bool(0.7), random);
            }
        }
        for _ in 0..pick(&[0, 0, 1, 5], random) {
            let scope = &self.binary_variables(random)[..pick(&[2, 2, 3], random)];
            let members: Vec<_> = scope.iter().map(|&variable| (variable, 1)).collect();
            self.add_choice(&members, random.random_bool(0.2), random);
        }
    }

    /// An assignment problem in 0/1 variables: a row for each line and for each column of a grid.
    fn add_matching(&mut self, witness: &mut [usize], random: &mut Random) {
        let variables = self.binary_variables(random);
        let width = match variables.len() {
            9 => 3,
            count => pick(&[2, count / 2], random),
        };
        let cells = || variables.iter().map(|&variable| (variable, 1));
        for (at, &variable) in variables.iter().enumerate() {
            witness[variable] = usize::from(at / width == at % width);
        }
        let height = variables.len() / width;
        for line in 0..height {
            let members: Vec<_> = cells().skip(line * width).take(width).collect();
            self.add_choice(&members, height <= width || random.random_bool(0.1), random);
        }
        let is_exact = width <= height && random.random_bool(0.8);
        for column in 0..width {
            self.add_choice(&cells().skip(column).step_by(width).collect::<Vec<_>>(), is_exact, random);
        }
    }

    /// As a constraint, as forbidden pairs with perhaps one missing, or as both.
    fn add_permutation(&mut self, random: &mut Random) {
        let (count, style) = (self.sizes.len(), random.random_range(0..5));
        if style < 3 {
            self.constraints.push(Constraint::AllDifferent((0..count).rev().collect()));
        }
        let pairs = (0..count).flat_map(|second| (0..second).map(move |first| [first, second]));
        for scope in pairs.filter(|_| style >= 2 && random.random_bool(0.97)) {
            let (rows, columns) = (self.sizes[scope[0]], self.sizes[scope[1]]);
            let entry = |at| if at / columns == at % columns { Number::Forbidden } else { Number::whole(0) };
            self.terms.push(Term::new(&scope, (0..rows * columns).map(entry).collect()));
        }
    }
}
