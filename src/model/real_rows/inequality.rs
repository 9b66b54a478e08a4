//! One side of a row, with the tolerance in its weights.

use super::cells::{Cells, FIRST_PAIR};
use super::{RealRow, Side, too_heavy, too_wide};
use crate::base::{Grow, Result};
use crate::model::decimal::Exact;
use crate::model::{Shape, Span};

/// What a value adds to the sum.
#[derive(Clone, Copy)]
pub(super) struct Weight<T> {
    pub variable: u32,
    /// `None` stands for all the values that no term speaks of.
    pub value: Option<u32>,
    pub amount: T,
}

impl<T> Weight<T> {
    pub fn is_of_pair(&self) -> bool {
        self.variable >= FIRST_PAIR
    }

    pub fn with<U>(&self, amount: U) -> Weight<U> {
        Weight { variable: self.variable, value: self.value, amount }
    }
}

pub(super) fn by_variable<T>(weights: &[Weight<T>]) -> impl Iterator<Item = &[Weight<T>]> + Clone {
    weights.chunk_by(|a, b| a.variable == b.variable)
}

/// The weights that are taken sum to at most `limit`. Weights are rounded down, and the limit up.
pub(super) struct Inequality {
    /// In order, and they cover every value of their variables.
    pub weights: Vec<Weight<Exact>>,
    pub limit: Exact,
}

impl Inequality {
    /// `None` if that side always holds.
    pub fn of(
        row: &RealRow,
        cells: &Cells,
        side: Side,
        shape: &Shape,
        tolerance: Exact,
    ) -> Result<Option<Self>> {
        let Some(bound) = row.bound(side) else { return Ok(None) };
        let eased = |term: Exact| match tolerance.is_zero() {
            true => Ok(term),
            false => term.plus_down(-tolerance.times_up(term.abs())?),
        };
        let mut limit = -eased(-bound)?;
        if !tolerance.is_zero() {
            let largest = row.coefficients().map(Exact::abs).max().unwrap_or(Exact::ZERO);
            limit = limit.plus_up(tolerance.times_up(largest.min(Exact::ONE))?)?;
        }
        for offset in &row.offsets {
            let least =
                side.signed(offset.coefficient).times_down(offset.easiest(side).unwrap_or(Exact::ZERO))?;
            limit = limit.plus_up(-eased(least)?)?;
        }
        let mut listed = Vec::new();
        let mut list = |(variable, value, coefficient, multiple)| {
            let amount = eased(side.signed(coefficient).times_down(Exact::whole(multiple)?)?)?;
            listed.try_push(Weight { variable, value: Some(value), amount })
        };
        for term in &row.terms {
            for (value, multiple) in term.factor.multiples(shape.size(term.variable)) {
                list((term.variable as u32, value as u32, term.coefficient, multiple))?;
            }
        }
        cells.terms().try_for_each(list)?;
        Ok(Some(Self { weights: one_for_each_value(listed, shape)?, limit }))
    }
}

/// Adds up the weights on one value, and gives the values without any the weight 0.
fn one_for_each_value(mut listed: Vec<Weight<Exact>>, shape: &Shape) -> Result<Vec<Weight<Exact>>> {
    listed.sort_unstable_by_key(|weight| (weight.variable, weight.value));
    let mut weights = Vec::new();
    for own in by_variable(&listed) {
        let values = own.chunk_by(|a, b| a.value == b.value);
        if own[0].is_of_pair() || values.clone().count() < shape.size(own[0].variable as usize) {
            weights.try_push(Weight { value: None, amount: Exact::ZERO, ..own[0] })?;
        }
        for alike in values {
            let sum = alike.iter().try_fold(Exact::ZERO, |sum, weight| sum.plus_down(weight.amount))?;
            weights.try_push(alike[0].with(sum))?;
        }
    }
    Ok(weights)
}

/// A row as the model stores it, but with its products still as [`Cells`].
pub(super) struct WholeRow {
    pub terms: Vec<(usize, usize, i64)>,
    pub span: Span,
}

impl WholeRow {
    /// The row that holds `weights` to at most `limit`. The first weight of each variable moves to the bound.
    pub fn at_most(weights: &[Weight<i128>], mut limit: i128) -> Result<Self> {
        let mut terms = Vec::new();
        for own in by_variable(weights) {
            limit -= own[0].amount;
            for weight in own.iter().filter(|weight| weight.amount != own[0].amount) {
                let coefficient =
                    i64::try_from(weight.amount - own[0].amount).ok().filter(|&c| c != i64::MIN);
                let value = weight.value.unwrap_or(0) as usize;
                terms.try_push((weight.variable as usize, value, coefficient.ok_or_else(too_wide)?))?;
            }
        }
        let has_products = terms.last().is_some_and(|term| term.0 >= FIRST_PAIR as usize);
        if has_products && terms.iter().map(|term| i128::from(term.2.abs())).sum::<i128>() > i64::MAX.into() {
            return Err(too_heavy());
        }
        Ok(Self { terms, span: Span { low: -Span::OPEN, high: limit.clamp(-Span::OPEN, Span::OPEN) } })
    }

    pub fn negated(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.2 = -term.2);
        Self { span: Span { low: -self.span.high, high: -self.span.low }, ..self }
    }
}
