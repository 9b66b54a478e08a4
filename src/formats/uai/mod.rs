//! The uai and LG formats: all the scopes, then a dense table for each.

mod orders;

use super::decimal::Decimal;
use super::draft::{Draft, PAIR, Scope};
use super::logarithm::checked_ln;
use super::words::{Words, is_any, unexpected};
use crate::base::{Cost, Grow, Result, ensure};
use crate::model::Function;
use orders::Orders;

/// An LG entry from here down stands for the logarithm of zero.
const LOG_OF_ZERO: f64 = -1e30;
/// Times 1 + |ln|, it covers the error of `checked_ln` and the rounding of the weight and of the cost.
const LOG_ERROR: f64 = 4.0 * f64::EPSILON;
/// One table of zeros makes the model infeasible, so a few are enough to name.
const MOST_EMPTY_TABLES: usize = 3;

/// The variables of a table that is still to be read.
enum Variables {
    Few(Scope),
    /// The next of those that are kept apart.
    Many,
}

/// `energy` reads an entry of a table as a cost.
pub fn read(
    words: &mut Words<'_>,
    draft: &mut Draft,
    energy: impl Fn(&mut Words<'_>, &mut Draft) -> Result<Cost>,
) -> Result<()> {
    words.allow_comments(b'#');
    let kind = words.keyword(&["MARKOV", "BAYES"], "`MARKOV` or `BAYES`")?;
    for _ in 0..words.index("the number of variables")? {
        draft.add_variables(1, words.index("a domain size")?)?;
    }
    let functions = words.index("the number of functions")?;
    let place = |number: usize| format!("function {number} of {functions}");
    let (mut scopes, mut larger, mut orders) =
        (Vec::new(), Vec::new(), Orders::new(is_any(kind, &["BAYES"])));
    for number in 1..=functions {
        let scope = words.index("the number of variables").and_then(|arity| {
            if arity > PAIR {
                larger.try_push(draft.function(arity, || words.index("a variable index"))?)?;
                orders.see_larger_scope(words);
                return Ok(Variables::Many);
            }
            let scope = draft.scope(arity, || words.index("a variable index"))?;
            ensure!(!scope.repeats_variable(), Parse, "it has variable {} twice", scope.variable(0));
            Ok(Variables::Few(scope))
        });
        scopes.try_push(scope.map_err(|error| error.at(place(number)))?)?;
    }
    let (mut larger, mut empty) = (larger.into_iter(), Vec::new());
    for (number, scope) in (1..).zip(&scopes) {
        let mut read_table = |draft: &mut Draft, (needed, last_size), variables: &dyn Fn() -> Vec<usize>| {
            let (count, place) = (words.index("the number of entries")?, words.place());
            ensure!(count == needed, Parse, "the table has {count} entries, but its variables need {needed}");
            orders.see_length(words, variables);
            draft.table.clear();
            for _ in 0..count {
                let cost = energy(words, draft)?;
                draft.table.try_push(cost)?;
            }
            orders.see_table(&draft.table, last_size, place);
            if count > 0
                && empty.len() < MOST_EMPTY_TABLES
                && draft.table.iter().all(|cost| !cost.is_finite())
            {
                empty.push((place, all_zeros(number, &variables())));
            }
            Ok(())
        };
        let mut table = || match scope {
            Variables::Few(scope) => {
                let last_size = scope.size(scope.arity().saturating_sub(1));
                read_table(draft, (scope.entries(), last_size), &|| scope.variables())?;
                draft.commit(scope)
            }
            Variables::Many => {
                let mut function: Function = larger.next().unwrap_or_default();
                function.check_tuples(function.entries())?;
                let last_size = function.sizes[function.arity() - 1];
                read_table(draft, (function.entries(), last_size), &|| function.variables.clone())?;
                function.fill(&draft.table)?;
                draft.add_function(function)
            }
        };
        table().map_err(|error| error.at(place(number)))?;
    }
    orders.warn(words, draft);
    empty.into_iter().for_each(|(place, message)| draft.warn(words, place, message));
    words.finish(functions, "functions")
}

fn all_zeros(number: usize, variables: &[usize]) -> String {
    let scope = match variables {
        [] => "no variable".to_owned(),
        [only] => format!("variable {only}"),
        _ => format!("variables {variables:?}"),
    };
    format!("function {number}, on {scope}, has weights that are all zeros, so no assignment is feasible")
}

/// `-ln` of a weight, rounded down so that a bound also holds for the true logarithms.
#[inline]
pub fn energy_of_weight(words: &mut Words<'_>, _: &mut Draft) -> Result<Cost> {
    const WEIGHT: &str = "a finite weight from 0 up (logarithms need the format lg)";
    let rounded = words.parse(|text| fast_float2::parse_partial::<f64, _>(text).ok());
    let logarithm = match rounded.ok_or_else(|| words.expected(WEIGHT))? {
        weight if weight.is_normal() && weight > 0.0 && weight != 1.0 => checked_ln(weight),
        rounded => match Decimal::parse(words.last_word()).filter(|weight| !weight.negative) {
            None => return Err(unexpected(words.last_word(), WEIGHT)),
            Some(Decimal { digits: 0, .. }) => return Ok(Cost::FORBIDDEN),
            Some(Decimal { digits: 1, exponent: 0, .. }) => return Ok(Cost::ZERO),
            Some(_) if rounded == 1.0 => 0.0,
            Some(beyond_doubles) => beyond_doubles.ln(),
        },
    };
    Ok((-logarithm - LOG_ERROR * (1.0 + logarithm.abs())).into())
}

#[inline]
pub fn energy_of_logarithm(words: &mut Words<'_>, draft: &mut Draft) -> Result<Cost> {
    const LOGARITHM: &str = "a logarithm, which is a number or `-inf`";
    let number = words.try_decimal();
    let word = if number.is_some() { words.last_word() } else { words.word(LOGARITHM)? };
    let may_be_huge = number.is_none_or(|number| number.exponent > 0);
    if may_be_huge && fast_float2::parse(word).is_ok_and(|entry: f64| entry <= LOG_OF_ZERO) {
        return Ok(Cost::FORBIDDEN);
    }
    draft.cost(-number.ok_or_else(|| unexpected(word, LOGARITHM))?)
}
