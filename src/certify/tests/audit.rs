//! Rebuilding the matrix of a certificate from the caller's exact costs.
//!
//! All that it takes from the library are multipliers, for which any values give a form that is at most the
//! cost: those of each variable, those of the hypermetric inequalities, and a ceiling to which each cost is lowered.

use std::cell::Cell;
use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::Zero;

use super::matrix::{Affine, Form, ONE};
use super::sample::{Sample, exactly};
use crate::certify::dual::QuadraticDual;
use crate::certify::hypermetric::Hypermetric;
use crate::certify::quadratic::QuadraticProof;
use crate::node::{SETTLED, View};

/// A successful attempt at a proof.
pub struct Attempt<'a> {
    pub proof: &'a mut QuadraticProof,
    pub view: View<'a>,
    pub dual: QuadraticDual<'a>,
}

type Observer = Box<dyn FnMut(Attempt<'_>)>;

thread_local!(pub static OBSERVER: Cell<Option<Observer>> = const { Cell::new(None) });

/// Shows an attempt to this thread's observer, whose own attempts go unseen.
pub fn observe(proof: &mut QuadraticProof, view: View<'_>, dual: &QuadraticDual<'_>) {
    if let Some(mut observer) = proof.level.and_then(|_| OBSERVER.take()) {
        observer(Attempt { proof, view, dual: *dual });
        OBSERVER.set(Some(observer));
    }
}

fn rational(number: f64) -> BigRational {
    BigRational::from_float(number).unwrap()
}

impl Attempt<'_> {
    pub fn rows(&self) -> usize {
        self.first_row(self.view.node.len())
    }

    pub fn dropped(&self) -> usize {
        self.dual.basis.layout().dropped
    }

    fn first_row(&self, variable: usize) -> usize {
        (0..variable).map(|earlier| self.view.node.labels(earlier).len() - self.dropped()).sum()
    }

    /// The indicator of each of a variable's live values.
    pub fn indicators(&self, variable: usize) -> Vec<Affine> {
        let rows = self.first_row(variable)..self.first_row(variable + 1);
        let eliminated = rows.clone().map(|row| (row, -1)).chain([(ONE, 1)]).collect();
        std::iter::repeat_n(eliminated, self.dropped()).chain(rows.map(|row| vec![(row, 1)])).collect()
    }

    /// A caller's cost in the relaxation's unit, in which the numbers stay short. `None` forbids.
    pub fn scaled(&self, cost: crate::Cost) -> Option<BigRational> {
        exactly(cost).map(|cost| cost / rational(self.view.scaling.unit))
    }

    /// A form that is at most the scaled cost of each assignment of the node.
    pub fn form(&self, sample: &Sample) -> Form {
        let mut form = Form::default();
        self.add_unary(sample, &mut form);
        self.add_tables(sample, &mut form);
        self.add_constraints(&mut form);
        self.add_hypermetrics(&self.dual.hypermetrics.triangles, &mut form);
        self.add_hypermetrics(&self.dual.hypermetrics.others, &mut form);
        form
    }

    /// The constant, and all costs that involve at most one free variable.
    fn add_unary(&self, sample: &Sample, form: &mut Form) {
        let (node, one) = (self.view.node, vec![(ONE, 1)]);
        let is_settled = |variable: usize| node.places[variable] == SETTLED;
        form.add(&self.scaled(sample.constant).unwrap(), &one, &one);
        for (variable, unary) in sample.unary.iter().enumerate() {
            let cost = |label: usize| -> BigRational {
                let pairwise = sample.tables.iter().filter_map(|(&(first, second), table)| match () {
                    _ if second == variable && is_settled(first) => Some(table[(node.choices[first], label)]),
                    _ if first == variable && is_settled(second) && !is_settled(first) => {
                        Some(table[(label, node.choices[second])])
                    }
                    _ => None,
                });
                pairwise.chain([unary[label]]).map(|cost| self.scaled(cost).unwrap()).sum()
            };
            if is_settled(variable) {
                form.add(&cost(node.choices[variable]), &one, &one);
                continue;
            }
            let place = node.places[variable] as usize;
            let costs: Vec<BigRational> =
                node.labels(place).iter().map(|&label| cost(label as usize)).collect();
            let (least, ceilings) =
                (costs.iter().min().unwrap(), &self.view.scaling.unary[node.values(place)]);
            for ((cost, &ceiling), indicator) in costs.iter().zip(ceilings).zip(self.indicators(place)) {
                form.add(&(cost - least).min(rational(ceiling)), &indicator, &one);
            }
            form.add(least, &one, &one);
        }
    }

    fn add_tables(&self, sample: &Sample, form: &mut Form) {
        let (View { node, scaling, .. }, lowered, one) = (self.view, self.dual.lowered, vec![(ONE, 1)]);
        for (first, second) in
            (0..node.len()).flat_map(|second| (0..second).map(move |first| (first, second)))
        {
            let table = sample.tables.get(&(node.variables[first] as usize, node.variables[second] as usize));
            let (rows, columns) = (node.labels(first), node.labels(second));
            let cost = |at: usize| {
                let labels = (rows[at / columns.len()] as usize, columns[at % columns.len()] as usize);
                table.map_or(Some(BigRational::zero()), |table| self.scaled(table[labels]))
            };
            let mut ceilings = vec![0.0; rows.len() * columns.len()];
            let baseline = match node
                .links
                .iter()
                .find(|link| (link.first, link.second) == (first as u32, second as u32))
            {
                Some(&link) => {
                    let cap = if lowered.is_some() { f64::MAX } else { scaling.cap };
                    scaling.fill(node.table(self.view.model, link), cap, &mut ceilings);
                    self.scaled(scaling.baseline(self.view.model.pairs.table(link.edge)).into()).unwrap()
                }
                None if table.is_none() && !(lowered.is_some() && self.dual.basis.is_dense()) => continue,
                // The memory limit can cut a table out.
                None => (0..ceilings.len()).filter_map(cost).min().unwrap_or_default(),
            };
            for (value, row) in node.values(first).zip(ceilings.chunks_mut(columns.len())) {
                lowered.iter().for_each(|lowered| lowered.lower(value, node.values(second).start, row));
            }
            // The products of two variables' indicators sum to 1 only on assignments if none is eliminated.
            form.add(&baseline, &one, &one);
            let (left, right) = (self.indicators(first), self.indicators(second));
            for (at, &ceiling) in ceilings.iter().enumerate() {
                let entry =
                    cost(at).map_or(rational(ceiling), |cost| (cost - &baseline).min(rational(ceiling)));
                form.add(&entry, &left[at / columns.len()], &right[at % columns.len()]);
            }
        }
    }

    /// Multiples of `y_a y_b`, of `y_a² - y_a` and of `Σ x_a - 1`, which are all 0 on assignments.
    fn add_constraints(&self, form: &mut Form) {
        let (one, mut squares) = (vec![(ONE, 1)], self.dual.squares.iter().copied());
        for variable in 0..self.view.node.len() {
            let indicators = self.indicators(variable);
            let kept = &indicators[self.dropped()..];
            for (a, indicator) in kept.iter().enumerate() {
                let row: Vec<f64> = squares.by_ref().take(kept.len()).collect();
                form.add(&(rational(row[a]) / rational(2.0)), indicator, &vec![indicator[0], (ONE, -1)]);
                (a + 1..kept.len()).for_each(|b| form.add(&rational(row[b]), indicator, &kept[b]));
            }
            if self.dropped() == 0 {
                let excess = [indicators.concat(), vec![(ONE, -1)]].concat();
                form.add(&rational(self.dual.sums[variable]), &excess, &one);
            }
        }
    }

    /// Subtracts `2 z (z - 1)` times each weight. Within one variable, a product of rows is replaced by its value.
    fn add_hypermetrics<const N: usize>(&self, hypermetrics: &[(Hypermetric<N>, f32)], form: &mut Form) {
        let variables = 0..self.view.node.len();
        let owner = |row: usize| variables.clone().find(|&variable| row < self.first_row(variable + 1));
        let indicators: Vec<_> = variables
            .clone()
            .flat_map(|variable| self.indicators(variable))
            .chain([vec![(ONE, 1)]])
            .collect();
        for (inequality, weight) in hypermetrics.iter().filter(|inequality| inequality.1 > 0.0) {
            let mut sum = BTreeMap::from([(ONE, i32::from(inequality.constant))]);
            for literal in inequality.literals() {
                *sum.entry(ONE).or_default() += i32::from(literal.is_negated());
                for &(row, factor) in &indicators[literal.index()] {
                    *sum.entry(row).or_default() += if literal.is_negated() { -factor } else { factor };
                }
            }
            let weight = rational(2.0 * f64::from(*weight));
            for (&row, &factor) in &sum {
                let others = sum.iter().filter(|other| *other.0 == row || owner(*other.0) != owner(row));
                let others =
                    others.map(|(&other, &factor)| (if other == row { ONE } else { other }, -factor));
                form.add(&weight, &vec![(row, factor)], &others.chain([(ONE, 1)]).collect());
            }
        }
    }
}
