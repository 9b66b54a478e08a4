//! The variables that an opb file does not name: one for each long product in a row, and one for each soft row
//! that is no clause.

use super::Parser;
use crate::base::{Cost, Grow, Result, copied, ensure};
use crate::formats::maps::{Map, new_map, try_insert};
use crate::formats::program::exact::Exact;
use crate::formats::program::{Constraint, Interval, Literal, Program, Term, blame, row_title};
use crate::model::Relation;

/// A top is a cost, which is exact up to this many digits.
const TOP_DIGITS: i64 = 30;

/// Their rows are added after those of the file, which so keep their numbers.
pub struct Extras<'a> {
    /// Whether the file starts with `soft:`.
    pub is_wbo: bool,
    products: Map<Vec<Literal>, u32>,
    /// The index of each soft row, its weight, and that as it is written.
    soft_rows: Vec<(usize, Exact, &'a [u8])>,
}

impl Extras<'_> {
    pub fn new() -> Self {
        Self { is_wbo: false, products: new_map(), soft_rows: Vec::new() }
    }
}

impl<'a> Parser<'_, 'a> {
    fn whole_number(&mut self, what: &str) -> Result<Option<Exact>> {
        self.tokens.take_if(b"+");
        let number = self.tokens.number()?;
        ensure!(number.is_none_or(|number| number.exponent() >= 0), Parse, "{what} is not a whole number");
        Ok(number)
    }

    /// What follows `soft:`.
    pub fn top(&mut self) -> Result<()> {
        self.extras.is_wbo = true;
        if let Some(top) = self.whole_number("the top")? {
            ensure!(!top.reaches(TOP_DIGITS), Limit, "the top has more than {TOP_DIGITS} digits");
            self.program.draft.builder.set_top(Cost::integer(top.floor(0)?));
        }
        self.semicolon("a top from 0 up, or `;`")
    }

    /// Takes the `[weight]` in front of a soft row.
    pub fn weight(&mut self) -> Result<()> {
        let (start, text) = (self.tokens.place(), self.tokens.onward());
        if !self.tokens.take_if(b"[") {
            return Ok(());
        }
        ensure!(self.extras.is_wbo, Parse, "it has a weight, but the file does not start with `soft:`");
        let weight =
            self.whole_number("its weight")?.ok_or_else(|| self.tokens.expected("a weight from 0 up"))?;
        if !self.tokens.take_if(b"]") {
            return Err(self.tokens.expected("`]`"));
        }
        self.extras.soft_rows.try_push((
            self.program.rows.len(),
            weight,
            &text[..self.tokens.words.taken() - start],
        ))
    }

    /// The column that is 1 just if all the literals are.
    pub fn product_column(&mut self, place: usize) -> Result<u32> {
        if let Some(&column) = self.extras.products.get(&self.literals) {
            return Ok(column);
        }
        let column = self.program.add_extra_column(b"", place)?;
        self.program.draft.hold::<Literal>(self.literals.len())?;
        try_insert(&mut self.extras.products, copied(&self.literals)?, column).map(|_| column)
    }

    pub fn add_extra_rows(&mut self) -> Result<()> {
        let mut products = Vec::new();
        self.extras
            .products
            .iter()
            .try_for_each(|(literals, &column)| products.try_push((column, literals)))?;
        products.sort_unstable();
        products
            .into_iter()
            .try_for_each(|(column, literals)| self.program.define_product(column, literals))?;
        self.is_in_row = false;
        for (index, weight, written) in std::mem::take(&mut self.extras.soft_rows) {
            let Constraint { name, place, .. } = self.program.rows[index];
            self.add_soft_row(index, weight, if name.is_empty() { written } else { name })
                .map_err(|error| blame(self.tokens.words, place, row_title(name, index), error))?;
        }
        Ok(())
    }

    /// Empties a row. A clause becomes the product of the literals that break it.
    fn add_soft_row(&mut self, index: usize, weight: Exact, name: &'a [u8]) -> Result<()> {
        let row = &mut self.program.rows[index];
        let soft =
            Constraint { name, terms: row.terms.clone(), allowed: std::mem::take(&mut row.allowed), ..*row };
        row.terms.start = row.terms.end;
        if !self.program.find_clause(&soft, &mut self.literals)? {
            return self.program.soften(&soft, weight);
        }
        let start = self.program.terms.len();
        self.add_product(weight, soft.place)?;
        self.program.terms.drain(start..).try_for_each(|term| self.program.objective.try_push(term))
    }
}

impl<'a> Program<'_, 'a> {
    fn define_product(&mut self, product: u32, literals: &[Literal]) -> Result<()> {
        let place = self.columns[product as usize].place;
        // The literals less the product, compared with `bound`.
        let mut add_row = |literals: &[Literal], relation, bound: usize| {
            for &(column, negated) in literals.iter().chain([&(product, true)]) {
                self.add_term(Exact::unit(negated), [Some(column), None], place)?;
            }
            let negated = literals.iter().filter(|literal| literal.1).count();
            self.end_row(
                b"",
                place,
                Interval::of(relation, Some(Exact::whole(bound as i128 - negated as i128)?)),
            )
        };
        literals.chunks(1).try_for_each(|literal| add_row(literal, Relation::AtLeast, 0))?;
        add_row(literals, Relation::AtMost, literals.len() - 1)
    }

    /// By how much the sum of a row, or its negative, can fall short of `bound`.
    fn lack(&self, row: &Constraint<'_>, is_negated: bool, bound: Exact) -> Result<Exact> {
        self.terms[row.terms.clone()].iter().try_fold(bound, |lack, term| {
            let coefficient = if is_negated { -term.coefficient } else { term.coefficient };
            if coefficient.is_negative() || term.factors[0].is_none() {
                lack.plus(-coefficient)
            } else {
                Ok(lack)
            }
        })
    }

    /// Whether just one assignment of its variables breaks a row of whole numbers. Then `literals` are that.
    fn find_clause(&self, row: &Constraint<'_>, literals: &mut Vec<Literal>) -> Result<bool> {
        let is_negated = row.allowed.low.is_none();
        let Interval { low: Some(bound), high: None } = row.allowed.signed(is_negated) else {
            return Ok(false);
        };
        let mut lightest: Option<Exact> = None;
        literals.clear();
        for term in &self.terms[row.terms.clone()] {
            let coefficient = if is_negated { -term.coefficient } else { term.coefficient };
            if term.factors[1].is_some() || coefficient.exponent() < 0 {
                return Ok(false);
            }
            if let Some(column) = term.factors[0] {
                literals.try_push((column, !coefficient.is_negative()))?;
                lightest = Some(lightest.map_or(coefficient.abs(), |own| own.min(coefficient.abs())));
            }
        }
        let lack = self.lack(row, is_negated, bound)?;
        Ok(lack > Exact::ZERO && lack.exponent() >= 0 && lightest.is_some_and(|lightest| lightest >= lack))
    }

    /// Adds each side of a row with a new column, which lifts it at the price `weight`.
    fn soften(&mut self, row: &Constraint<'a>, weight: Exact) -> Result<()> {
        let Constraint { name, place, ref terms, allowed } = *row;
        let factors = [Some(self.add_extra_column(b"", place)?), None];
        self.objective.try_push(Term { coefficient: weight, factors, place })?;
        for is_negated in [false, true] {
            let Some(bound) = allowed.signed(is_negated).low else { continue };
            let lift = self.lack(row, is_negated, bound)?;
            for at in terms.clone() {
                let Term { coefficient, factors, .. } = self.terms[at];
                self.add_term(if is_negated { -coefficient } else { coefficient }, factors, place)?;
            }
            self.add_term(lift.max(Exact::ZERO), factors, place)?;
            self.end_row(name, place, Interval::of(Relation::AtLeast, Some(bound)))?;
        }
        Ok(())
    }
}
