//! Turning the rows of a program into rows on values, with the least whole coefficients.

use super::columns::{Role, binary};
use super::exact::{Exact, quotient};
use super::{Interval, Program, Term, blame, row_title};
use crate::base::{Error, ErrorKind, Grow, Result, gcd};
use crate::formats::words::{Words, quoted};
use crate::model::Span;

/// A variable, one of its values, and what that adds to the row.
type Weight = (usize, usize, Exact);

impl Interval {
    /// What the rest of a row may come to, beside `coefficient` times some number in `range`.
    fn less(self, coefficient: Exact, range: Self) -> Result<Self> {
        let (least, most) =
            if coefficient.is_negative() { (range.high, range.low) } else { (range.low, range.high) };
        let moved = |side: Option<Exact>, by: Option<Exact>| {
            side.zip(by).map(|(side, by)| side.plus(-coefficient.times(by)?)).transpose()
        };
        Ok(Self { low: moved(self.low, most)?, high: moved(self.high, least)? })
    }

    fn less_constant(self, constant: Exact) -> Result<Self> {
        self.less(constant, Self { low: Some(Exact::ONE), high: Some(Exact::ONE) })
    }

    /// The whole multiples of `divisor * 10^exponent` in it.
    fn span(self, divisor: i128, exponent: i64) -> Result<Span> {
        let most = |side: Option<Exact>| match side {
            Some(side) => Ok(side.floor(exponent)?.div_euclid(divisor).clamp(-Span::OPEN, Span::OPEN)),
            None => Ok::<_, Error>(Span::OPEN),
        };
        Ok(Span { low: -most(self.low.map(|low| -low))?, high: most(self.high)? })
    }
}

impl Program<'_, '_> {
    pub fn add_rows(&mut self, roles: &[Role], words: &mut Words<'_>) -> Result<()> {
        let (terms, mut weights, mut whole) = (std::mem::take(&mut self.terms), Vec::new(), Vec::new());
        for (index, row) in std::mem::take(&mut self.rows).into_iter().enumerate() {
            weights.clear();
            let add = || {
                let mut allowed = row.allowed;
                for term in &terms[row.terms] {
                    match binary(term.factors[0], roles, self.draft).filter(|_| term.factors[1].is_none()) {
                        Some(variable) => {
                            self.draft.hold::<Weight>(2)?;
                            weights.try_push((variable, 1, term.coefficient))?;
                        }
                        None => allowed = self.weigh(*term, roles, allowed, &mut weights)?,
                    }
                }
                let span = scale(&weights, allowed, &mut whole)?;
                self.draft.add_row(&whole, span)
            };
            add().map_err(|error| blame(words, row.place, row_title(row.name, index), error))?;
        }
        Ok(())
    }

    /// Appends the weights of `term`, and returns what is `allowed` once its other parts are moved across.
    fn weigh(
        &mut self,
        term: Term,
        roles: &[Role],
        allowed: Interval,
        weights: &mut Vec<Weight>,
    ) -> Result<Interval> {
        if let Some(column) = term.factors[0].filter(|&column| matches!(roles[column as usize], Role::Slack))
        {
            return allowed.less(term.coefficient, self.columns[column as usize].bounds);
        }
        let (coefficient, variable, power) = match term.resolved(roles)? {
            (coefficient, [None, _]) => return allowed.less_constant(coefficient),
            (coefficient, [Some(variable), None]) => (coefficient, variable, 1),
            (coefficient, [Some(variable), Some(other)]) if variable.index == other.index => {
                (coefficient, variable, 2)
            }
            _ => return Err(self.not_linear(term)),
        };
        // Value 0 gets no weight, so that a row on binaries has one term for each.
        let size = self.draft.builder.shape().size(variable.index);
        self.draft.hold::<Weight>(size)?;
        let base = variable.number(0).pow(power);
        for value in 1..size {
            let weight = coefficient.times(Exact::whole(variable.number(value).pow(power) - base)?)?;
            if !weight.is_zero() {
                weights.try_push((variable.index, value, weight))?;
            }
        }
        allowed.less_constant(coefficient.times(Exact::whole(base)?)?)
    }

    fn not_linear(&self, term: Term) -> Error {
        let [first, second] =
            term.factors.map(|column| quoted(self.columns[column.unwrap_or(0) as usize].name));
        Error::new(
            ErrorKind::Unsupported,
            format!("it multiplies {first} by {second}, and rows must be linear"),
        )
    }
}

/// Writes `weights` to `whole` in the largest unit that keeps them whole, and returns `allowed` in that unit.
fn scale(weights: &[Weight], allowed: Interval, whole: &mut Vec<(usize, usize, i64)>) -> Result<Span> {
    let exponent = weights.iter().map(|weight| weight.2.exponent()).min().unwrap_or(0);
    let mut divisor = 0;
    for weight in weights {
        divisor = gcd(divisor, weight.2.floor(exponent)?.unsigned_abs());
        if divisor == 1 {
            break;
        }
    }
    let divisor = divisor.max(1) as i128;
    whole.clear();
    for &(variable, value, weight) in weights {
        let coefficient = quotient(weight.floor(exponent)?, divisor).try_into().map_err(|_| {
            Error::new(ErrorKind::Limit, "its coefficients pass 64 bits as whole numbers in lowest terms")
        })?;
        whole.try_push((variable, value, coefficient))?;
    }
    allowed.span(divisor, exponent)
}
