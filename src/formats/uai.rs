//! The uai and LG formats: all the scopes, then a dense table for each.

use super::decimal::Decimal;
use super::draft::{Draft, PAIR, Scope};
use super::logarithm::checked_ln;
use super::words::{Words, unexpected};
use crate::base::{Cost, Grow, Result, ensure};
use crate::model::Function;

/// An LG entry from here down stands for the logarithm of zero.
const LOG_OF_ZERO: f64 = -1e30;
/// Times 1 + |ln|, it covers the error of `checked_ln` and the rounding of the weight and of the cost.
const LOG_ERROR: f64 = 4.0 * f64::EPSILON;

/// The variables of a table that is still to be read.
enum Variables {
    Few(Scope),
    /// The next of those that are kept apart.
    Many,
}

/// `energy` turns an entry of a table into a cost.
pub fn read(
    words: &mut Words<'_>,
    draft: &mut Draft,
    energy: impl Fn(&[u8], &mut Draft) -> Result<Cost>,
) -> Result<()> {
    const KIND: &str = "`MARKOV` or `BAYES`";
    let kind = words.word(KIND)?;
    if !kind.eq_ignore_ascii_case(b"MARKOV") && !kind.eq_ignore_ascii_case(b"BAYES") {
        return Err(unexpected(kind, KIND));
    }
    for _ in 0..words.index("the number of variables")? {
        draft.add_variables(1, words.index("a domain size")?)?;
    }
    let functions = words.index("the number of functions")?;
    let place = |number: usize| format!("function {number} of {functions}");
    let (mut scopes, mut larger) = (Vec::new(), Vec::new());
    for number in 1..=functions {
        let scope = words.index("the number of variables").and_then(|arity| {
            if arity > PAIR {
                larger.try_push(draft.function(arity, || words.index("a variable index"))?)?;
                return Ok(Variables::Many);
            }
            let scope = draft.scope(arity, || words.index("a variable index"))?;
            ensure!(!scope.repeats_variable(), Parse, "it has variable {} twice", scope.variable(0));
            Ok(Variables::Few(scope))
        });
        scopes.try_push(scope.map_err(|error| error.at(place(number)))?)?;
    }
    let mut read_table = |draft: &mut Draft, needed: usize| {
        let count = words.index("the number of entries")?;
        ensure!(count == needed, Parse, "the table has {count} entries, but its variables need {needed}");
        draft.table.clear();
        (0..count).try_for_each(|_| {
            let cost = energy(words.word("an entry of the table")?, draft)?;
            draft.table.try_push(cost)
        })
    };
    let mut larger = larger.into_iter();
    for (number, scope) in (1..).zip(&scopes) {
        let mut table = || match scope {
            Variables::Few(scope) => read_table(draft, scope.entries()).and_then(|()| draft.commit(scope)),
            Variables::Many => {
                let mut function: Function = larger.next().unwrap_or_default();
                function.check_tuples(function.entries())?;
                read_table(draft, function.entries())?;
                function.fill(&draft.table)?;
                draft.add_function(function)
            }
        };
        table().map_err(|error| error.at(place(number)))?;
    }
    words.finish(functions, "functions")
}

/// `-ln` of a weight, rounded down so that a bound also holds for the true logarithms.
#[inline]
pub fn energy_of_weight(word: &[u8], _: &mut Draft) -> Result<Cost> {
    let logarithm = match fast_float2::parse::<f64, _>(word) {
        Ok(weight) if weight.is_normal() && weight > 0.0 && weight != 1.0 => checked_ln(weight),
        rounded => match Decimal::parse(word).filter(|weight| !weight.negative) {
            None => {
                return Err(unexpected(word, "a finite weight from 0 up (logarithms need the format lg)"));
            }
            Some(Decimal { digits: 0, .. }) => return Ok(Cost::FORBIDDEN),
            Some(Decimal { digits: 1, exponent: 0, .. }) => return Ok(Cost::ZERO),
            Some(_) if rounded == Ok(1.0) => 0.0,
            Some(beyond_doubles) => beyond_doubles.ln(),
        },
    };
    Ok((-logarithm - LOG_ERROR * (1.0 + logarithm.abs())).into())
}

#[inline]
pub fn energy_of_logarithm(word: &[u8], draft: &mut Draft) -> Result<Cost> {
    let number = Decimal::parse(word);
    let may_be_huge = number.is_none_or(|number| number.exponent > 0);
    if may_be_huge && fast_float2::parse(word).is_ok_and(|entry: f64| entry <= LOG_OF_ZERO) {
        return Ok(Cost::FORBIDDEN);
    }
    draft.cost(-number.ok_or_else(|| unexpected(word, "a logarithm, which is a number or `-inf`"))?)
}
