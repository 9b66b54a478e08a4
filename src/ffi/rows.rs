//! Building a model: its linear rows and all-different constraints.

use super::arguments::{Array, index, indices};
use super::codes::{RelationCode, Status, relation_of};
use super::model::{ModelMut, build};
use crate::base::limits::{MAX_ROW_TERMS, MAX_VARIABLES};
use crate::base::{Grow, ensure};

/// Adds a linear constraint with `len` terms. Term `i` counts `coefficients[i]` if `variables[i]` takes `values[i]`,
/// and else 0. An assignment is infeasible unless their sum is at most, at least or exactly `bound`, as `relation`
/// says. The sum is exact, and no int64_t has a special meaning. Terms on the same value add up, and give
/// LOWBOUND_ERROR_LIMIT if their total is not an int64_t.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_row(
    model: ModelMut,
    variables: *const i32,
    values: *const i32,
    coefficients: *const i64,
    len: usize,
    relation: RelationCode,
    bound: i64,
) -> Status {
    // SAFETY: the caller vouches for `len` elements in each.
    let (variables, values, coefficients) = unsafe {
        (
            Array::new("variables", variables, len),
            Array::new("values", values, len),
            Array::new("coefficients", coefficients, len),
        )
    };
    build(model, |builder| {
        let relation = relation_of(relation)?;
        ensure!(len <= MAX_ROW_TERMS, Limit, "{len} terms pass the limit of {MAX_ROW_TERMS}");
        let listed = variables.any_length()?.iter().zip(values.any_length()?).zip(coefficients.any_length()?);
        let mut terms = Vec::new();
        terms.make_room(len)?;
        for (place, ((&variable, &value), &coefficient)) in listed.enumerate() {
            let index =
                |name, number| index(name, number).map_err(|error| error.at(format_args!("term {place}")));
            terms.push((index("the variable", variable)?, index("the value", value)?, coefficient));
        }
        builder.add_row(&terms, relation, bound)
    })
}

/// Adds the constraint that no two of these `len` variables take the value with the same index. Their numbers of
/// values may differ. A variable that is listed twice is an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_all_different(
    model: ModelMut,
    variables: *const i32,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let variables = unsafe { Array::new("variables", variables, len) };
    build(model, |builder| {
        ensure!(len <= MAX_VARIABLES, Limit, "{len} variables pass the limit of {MAX_VARIABLES}");
        builder.add_all_different(&indices("the variable", variables.any_length()?)?)
    })
}
