//! Turning the terms of an objective into tables.

use super::columns::{Role, Variable, binary};
use super::exact::Exact;
use super::{LongProduct, Program, Term, blame};
use crate::base::{Cost, Result, ensure};
use crate::formats::draft::{Draft, Scope};
use crate::formats::quadratic::{Form, Terms};
use crate::formats::words::Words;

/// A cost holds whole numbers of this many digits exactly, with room for their sums.
const EXACT_DIGITS: i64 = 30;
/// Those that [`Cost::decimal`] takes.
const MOST_PLACES: i64 = 22;

impl Program<'_, '_> {
    pub fn add_objective(&mut self, roles: &[Role], words: &mut Words<'_>) -> Result<()> {
        let mut products = Terms::new(self.objective.len())?;
        for term in &self.objective {
            let coefficient = if self.maximise { -term.coefficient } else { term.coefficient };
            // Products of binaries can share their tables.
            if let [Some(first), Some(second)] = term.factors.map(|column| binary(column, roles, self.draft))
                && let weight = coefficient.to_decimal()
                && weight.exact
                && weight.units(0).is_some()
            {
                products.push(first, second, weight, term.place)?;
                continue;
            }
            let unit = term.factors[0].and_then(|column| self.units.get(&column));
            add_table(self.draft, &Term { coefficient, ..*term }, unit.map_or(1, |unit| unit.divisor), roles)
                .map_err(|error| blame(words, term.place, "the objective", error))?;
        }
        self.objective = Vec::new();
        products.add_to(self.draft, Form::Binary, words).map_err(|error| error.at("the objective"))?;
        for product in &self.long_products {
            let coefficient = if self.maximise { -product.coefficient } else { product.coefficient };
            add_function(self.draft, product, coefficient, roles)
                .map_err(|error| blame(words, product.place, "the objective", error))?;
        }
        Ok(())
    }
}

/// The product costs `coefficient` at the one tuple that makes all its literals true.
fn add_function(draft: &mut Draft, product: &LongProduct, coefficient: Exact, roles: &[Role]) -> Result<()> {
    let mut variables = product.literals.iter().filter_map(|literal| match roles[literal.0 as usize] {
        Role::Variable(variable) => Some(variable.index),
        _ => None,
    });
    let mut function =
        draft.function(product.literals.len(), || Ok(variables.next().unwrap_or(usize::MAX)))?;
    let mut values = product.literals.iter().map(|literal| usize::from(!literal.1));
    function.push(|_| Ok(values.next().unwrap_or(0)))?;
    function.set_last_cost(cost(draft, coefficient)?);
    draft.add_function(function)
}

fn add_table(draft: &mut Draft, term: &Term, divisor: u32, roles: &[Role]) -> Result<()> {
    let (coefficient, [first, second]) = term.resolved(roles)?;
    let is_square = term.factors[0] == term.factors[1];
    let mut distinct = first.iter().chain(second.iter().filter(|_| !is_square));
    let scope = distinct.try_fold(Scope::EMPTY, |scope, variable| draft.widen(scope, variable.index))?;
    draft.fill(&scope, Cost::ZERO)?;
    let number = |variable: Option<Variable>, value| variable.map_or(1, |variable| variable.number(value));
    for entry in 0..scope.entries() {
        let (row, column) = (entry / scope.size(1), entry % scope.size(1));
        let product = number(first, row) * number(second, if is_square { row } else { column });
        if product != 0 {
            draft.table[entry] = quotient(draft, coefficient.times(Exact::whole(product)?)?, divisor.into())?;
        }
    }
    draft.commit(&scope)
}

/// `number / divisor`, rounded down if it is no decimal.
fn quotient(draft: &mut Draft, number: Exact, divisor: i128) -> Result<Cost> {
    if divisor == 1 {
        return cost(draft, number);
    }
    if number.units() % divisor == 0 {
        return cost(draft, Exact::written(number.units() / divisor, number.exponent())?);
    }
    let places = (EXACT_DIGITS - 1 - number.order().unwrap_or(0)).clamp(0, MOST_PLACES);
    ensure!(!number.reaches(EXACT_DIGITS), Limit, "a cost passes {EXACT_DIGITS} digits");
    draft.places = None;
    Ok(Cost::decimal(number.floor(-places)?.div_euclid(divisor), places as u32))
}

/// [`Draft::cost`], but exact for whole numbers past 64 bits, which opb files do have.
fn cost(draft: &mut Draft, number: Exact) -> Result<Cost> {
    if number.exponent() >= 0 && !number.reaches(EXACT_DIGITS) {
        let whole = number.floor(0)?;
        if whole.unsigned_abs() > i64::MAX as u128 {
            draft.places = None;
        }
        return Ok(Cost::integer(whole));
    }
    draft.cost(number.to_decimal())
}
