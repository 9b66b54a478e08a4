//! Giving the oracle's model to the C interface, in the forms that the fuzzer picks.

use lowbound::Relation;
use lowbound_fuzz::{Constraint, Entry, Oracle, Source, Table};

use crate::c::{self, Handle};

/// The entries as an array of each type, whose sum they are.
pub fn by_type(entries: &[Entry]) -> (Vec<i64>, Vec<f64>) {
    let parts = |entry: &Entry| match *entry {
        Entry::Whole(whole) => (whole, 0.0),
        Entry::Real(real) => (0, real),
    };
    entries.iter().map(parts).unzip()
}

pub fn model(oracle: &Oracle, source: &mut Source<'_>) -> Handle {
    let mut model = std::ptr::null_mut();
    call!(lowbound_model_new(&mut model));
    match oracle.constant {
        Entry::Whole(whole) => call!(lowbound_model_add_constant_i64(model, whole)),
        Entry::Real(real) => call!(lowbound_model_add_constant(model, real)),
    }
    for (variable, unary) in (0..).zip(&oracle.unary) {
        let (wholes, reals) = by_type(unary);
        call!(lowbound_model_add_variables(model, &(unary.len() as i32), 1));
        call!(lowbound_model_add_unary_i64(model, variable, wholes.as_ptr(), wholes.len()));
        call!(lowbound_model_add_unary(model, variable, reals.as_ptr(), reals.len()));
    }
    let (shares, lists) = (source.below(2) == 1, source.below(2) == 1);
    for Table { first, second, entries } in &oracle.tables {
        let (height, width, len) = (oracle.size(*first) as i32, oracle.size(*second) as i32, entries.len());
        let (first, second, (wholes, reals)) = (*first as i32, *second as i32, by_type(entries));
        if shares {
            let mut table = -1;
            call!(lowbound_model_share_table_i64(model, height, width, wholes.as_ptr(), len, &mut table));
            call!(lowbound_model_add_shared(model, first, second, table));
        } else if wholes.iter().any(|&whole| whole != 0) {
            call!(lowbound_model_add_pairwise_i64(model, first, second, wholes.as_ptr(), len));
        }
        if lists {
            let listed = (0..).zip(&reals).filter(|entry| *entry.1 != reals[len - 1]);
            let (rows, columns, costs): (Vec<i32>, Vec<i32>, Vec<f64>) =
                listed.map(|(at, &cost)| (at / width, at % width, cost)).collect();
            let (rows, columns, default) = (rows.as_ptr(), columns.as_ptr(), reals[len - 1]);
            call!(lowbound_model_add_sparse(
                model,
                first,
                second,
                default,
                rows,
                columns,
                costs.as_ptr(),
                costs.len()
            ));
        } else if reals.iter().any(|&real| real != 0.0) {
            call!(lowbound_model_add_pairwise(model, first, second, reals.as_ptr(), len));
        }
    }
    oracle.constraints.iter().for_each(|constraint| constrain(model, constraint));
    model
}

/// A row of numbers below this allows the same assignments in thirds, within a tolerance.
const SMALL: u64 = 1 << 20;

fn code_of(relation: Relation) -> i32 {
    match relation {
        Relation::AtMost => c::AT_MOST,
        Relation::AtLeast => c::AT_LEAST,
        Relation::Equal => c::EQUAL,
    }
}

fn constrain(model: Handle, constraint: &Constraint) {
    match constraint {
        Constraint::Row(terms, relation, bound) => {
            let (variables, values, factors): (Vec<i32>, Vec<i32>, Vec<i64>) =
                terms.iter().map(|term| (term.0 as i32, term.1 as i32, term.2)).collect();
            let thirds: Vec<f64> = factors.iter().map(|&factor| factor as f64 / 3.0).collect();
            let is_small = factors.iter().chain([bound]).all(|number| number.unsigned_abs() < SMALL);
            let (variables, values, factors) = (variables.as_ptr(), values.as_ptr(), factors.as_ptr());
            let relation = code_of(*relation);
            if is_small && bound % 2 == 0 {
                let (len, bound) = (terms.len(), *bound as f64 / 3.0);
                call!(lowbound_model_set_row_tolerance(model, 1e-12));
                call!(lowbound_model_add_row_f64(
                    model,
                    variables,
                    values,
                    thirds.as_ptr(),
                    len,
                    relation,
                    bound
                ));
            } else {
                call!(lowbound_model_add_row(
                    model,
                    variables,
                    values,
                    factors,
                    terms.len(),
                    relation,
                    *bound
                ));
            }
        }
        Constraint::Quadratic(terms, relation, bound) => {
            let (variables, values, others, other_values, factors): (Vec<_>, Vec<_>, Vec<_>, Vec<_>, Vec<_>) =
                terms
                    .iter()
                    .map(|&(one, other, factor)| {
                        (one.0 as i32, one.1 as i32, other.0 as i32, other.1 as i32, factor)
                    })
                    .collect();
            call!(lowbound_model_add_quadratic_row(
                model,
                variables.as_ptr(),
                values.as_ptr(),
                others.as_ptr(),
                other_values.as_ptr(),
                factors.as_ptr(),
                terms.len(),
                code_of(*relation),
                *bound
            ));
        }
        Constraint::AllDifferent(scope) => {
            let variables: Vec<i32> = scope.iter().map(|&variable| variable as i32).collect();
            call!(lowbound_model_add_all_different(model, variables.as_ptr(), variables.len()));
        }
    }
}
