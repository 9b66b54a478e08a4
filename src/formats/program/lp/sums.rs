//! The sums of terms in an objective and on the left of a row.

use super::Parser;
use crate::base::{Result, ensure};
use crate::formats::program::exact::Exact;
use crate::formats::program::tokens::Class;

#[derive(Clone, Copy, PartialEq)]
pub enum Statement {
    Objective,
    Row,
}

impl Parser<'_, '_> {
    pub fn sum(&mut self, statement: Statement) -> Result<()> {
        self.each_term(|parser, sign, place| match parser.tokens.take_if(b"[") {
            true => parser.bracket(sign, statement),
            false => parser.linear_term(sign, place, statement),
        })
    }

    /// Calls `read` with the sign and the place of each term. Only the first may lack a sign.
    fn each_term(&mut self, mut read: impl FnMut(&mut Self, Exact, usize) -> Result<()>) -> Result<()> {
        let next = self.tokens.next;
        let mut unsigned = next.class == Class::Number || next.text == b"[" || self.at_variable();
        while std::mem::take(&mut unsigned) || self.tokens.next.is_sign() {
            let (place, sign) = (self.tokens.place(), self.tokens.sign());
            read(self, sign, place)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn linear_term(&mut self, sign: Exact, place: usize, statement: Statement) -> Result<()> {
        let number = self.tokens.number()?;
        let column = if number.is_none() || self.at_variable() { Some(self.variable()?) } else { None };
        let coefficient = sign.times(number.unwrap_or(Exact::ONE))?;
        if self.tokens.next.is_any(&["*", "^"]) {
            return Err(self.tokens.expected("a term like `2 x`, or products and squares inside `[ ]`"));
        }
        // Other readers drop such a constant or move it to the wrong side, so its author's intent is unknown.
        let stray = statement == Statement::Row && column.is_none() && !coefficient.is_zero();
        ensure!(
            !stray,
            Parse,
            "a constant stands left of the relation; move it to the right, or write a range as two rows"
        );
        self.program.add_term(coefficient, [column, None], place)
    }

    fn bracket(&mut self, sign: Exact, statement: Statement) -> Result<()> {
        let scale = if statement == Statement::Objective { sign.times(Exact::HALF)? } else { sign };
        self.each_term(|parser, sign, place| parser.product(scale.times(sign)?, place))?;
        if !self.tokens.take_if(b"]") {
            return Err(self.tokens.expected("`+`, `-` or `]`"));
        }
        if statement == Statement::Objective {
            let halved = self.tokens.take_if(b"/") && self.tokens.number()? == Some(Exact::TWO);
            ensure!(
                halved,
                Parse,
                "`/ 2` must follow `]`, since solvers differ on what the bracket means without it"
            );
        }
        Ok(())
    }

    fn product(&mut self, scale: Exact, place: usize) -> Result<()> {
        let coefficient = scale.times(self.tokens.number()?.unwrap_or(Exact::ONE))?;
        let first = self.variable()?;
        let second = if self.tokens.take_if(b"*") {
            self.variable()?
        } else if self.tokens.take_if(b"^") {
            ensure!(self.tokens.number()? == Some(Exact::TWO), Unsupported, "the only power is `^ 2`");
            first
        } else {
            return Err(self.tokens.expected("`*` or `^` inside `[ ]`"));
        };
        let is_longer = self.tokens.next.is_any(&["*", "^"]);
        ensure!(!is_longer, Unsupported, "a product has 3 or more factors, and at most 2 are supported");
        self.program.add_term(coefficient, [Some(first), Some(second)], place)
    }
}
