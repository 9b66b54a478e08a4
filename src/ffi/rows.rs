//! Rows and all-different constraints: those of a model, and the rows that a bounder adds.

use std::mem::MaybeUninit;

use super::arguments::{Array, give, index, indices};
use super::bounder::{BounderHandle, BounderMut, with_engine};
use super::codes::{RelationCode, Status, relation_of};
use super::model::{ModelMut, build, with};
use crate::base::limits::{MAX_ROW_TERMS, MAX_VARIABLES};
use crate::base::{Grow, Result, ensure};
use crate::model::Indicator;

/// # Safety
/// Each array is null or has `len` elements.
unsafe fn terms<T: Copy>(
    variables: *const i32,
    values: *const i32,
    coefficients: *const T,
    len: usize,
) -> Result<Vec<(usize, usize, T)>> {
    // SAFETY: the caller vouches for the elements.
    let (variables, values, coefficients) = unsafe {
        (
            Array::new("variables", variables, len),
            Array::new("values", values, len),
            Array::new("coefficients", coefficients, len),
        )
    };
    ensure!(len <= MAX_ROW_TERMS, Limit, "{len} terms pass the limit of {MAX_ROW_TERMS}");
    let listed = variables.any_length()?.iter().zip(values.any_length()?).zip(coefficients.any_length()?);
    let mut terms = Vec::new();
    terms.make_room(len)?;
    for (place, ((&variable, &value), &coefficient)) in listed.enumerate() {
        let index =
            |name, number| index(name, number).map_err(|error| error.at(format_args!("term {place}")));
        terms.push((index("the variable", variable)?, index("the value", value)?, coefficient));
    }
    Ok(terms)
}

/// # Safety
/// Each array is null or has `len` elements.
unsafe fn products<T: Copy>(
    [variables, values, other_variables, other_values]: [*const i32; 4],
    coefficients: *const T,
    len: usize,
) -> Result<Vec<(Indicator, Indicator, T)>> {
    // SAFETY: the caller vouches for the elements.
    let (terms, other_variables, other_values) = unsafe {
        (
            terms(variables, values, coefficients, len)?,
            Array::new("other_variables", other_variables, len),
            Array::new("other_values", other_values, len),
        )
    };
    let others = other_variables.any_length()?.iter().zip(other_values.any_length()?);
    let mut products = Vec::new();
    products.make_room(len)?;
    for (place, (term, (&variable, &value))) in terms.into_iter().zip(others).enumerate() {
        let index =
            |name, number| index(name, number).map_err(|error| error.at(format_args!("term {place}")));
        let other = (index("the other variable", variable)?, index("the other value", value)?);
        products.push(((term.0, term.1), other, term.2));
    }
    Ok(products)
}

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
    build(model, |builder| {
        let relation = relation_of(relation)?;
        // SAFETY: the caller vouches for `len` elements in each.
        builder.add_row(&unsafe { terms(variables, values, coefficients, len) }?, relation, bound)
    })
}

/// As lowbound_model_add_row, with finite real coefficients. An infinite bound on the open side always holds.
///
/// A double counts as the shortest decimal that gives it back. A row of integers and decimals of up to nine digits is
/// exact, so 0.1 + 0.2 is 0.3. Any other holds if it is missed by at most the model's row tolerance times
/// (|bound| + the sum of |coefficient| over the terms taken + min(1, the largest |coefficient|)), and
/// lowbound_model_warnings then says so. Every bound is proved for all the assignments within that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_row_f64(
    model: ModelMut,
    variables: *const i32,
    values: *const i32,
    coefficients: *const f64,
    len: usize,
    relation: RelationCode,
    bound: f64,
) -> Status {
    build(model, |builder| {
        let relation = relation_of(relation)?;
        // SAFETY: the caller vouches for `len` elements in each.
        builder.add_row_f64(&unsafe { terms(variables, values, coefficients, len) }?, relation, bound)
    })
}

/// As lowbound_model_add_row, with products. Term `i` counts `coefficients[i]` if `variables[i]` takes `values[i]` and
/// `other_variables[i]` takes `other_values[i]`. So a term that names one value twice is linear. Terms on the same
/// values add up, in either order. If a product is left, the magnitudes of all the coefficients must add up to an
/// int64_t, or the call gives LOWBOUND_ERROR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_quadratic_row(
    model: ModelMut,
    variables: *const i32,
    values: *const i32,
    other_variables: *const i32,
    other_values: *const i32,
    coefficients: *const i64,
    len: usize,
    relation: RelationCode,
    bound: i64,
) -> Status {
    build(model, |builder| {
        let relation = relation_of(relation)?;
        // SAFETY: the caller vouches for `len` elements in each.
        let terms =
            unsafe { products([variables, values, other_variables, other_values], coefficients, len) }?;
        builder.add_quadratic_row(&terms, relation, bound)
    })
}

/// As lowbound_model_add_quadratic_row, with finite real coefficients of any magnitude. It follows the rule of
/// lowbound_model_add_row_f64, where a product is one more term.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_quadratic_row_f64(
    model: ModelMut,
    variables: *const i32,
    values: *const i32,
    other_variables: *const i32,
    other_values: *const i32,
    coefficients: *const f64,
    len: usize,
    relation: RelationCode,
    bound: f64,
) -> Status {
    build(model, |builder| {
        let relation = relation_of(relation)?;
        // SAFETY: the caller vouches for `len` elements in each.
        let terms =
            unsafe { products([variables, values, other_variables, other_values], coefficients, len) }?;
        builder.add_quadratic_row_f64(&terms, relation, bound)
    })
}

/// Sets the tolerance of the rows of real numbers that are added or read from now on. It is at least 0 and below 1,
/// and 1e-9 at first. With 0, a row is exact where it fits 64 bits in lowest terms, and is otherwise rounded outward
/// with a warning. A model that has had only this call is still empty, and can be read into.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_set_row_tolerance(model: ModelMut, tolerance: f64) -> Status {
    with(model, |state| state.open_builder()?.set_row_tolerance(tolerance))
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

/// Adds a row as lowbound_model_add_row does, for this bounder alone. It holds until the pop that matches the last push, or
/// for good if there was none. The bound and the warm start stay, and so does the best assignment if it meets the row.
/// Snapshots stay usable. The first such call copies the model's rows, and later ones take time in proportion to `len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_add_row(
    bounder: BounderMut,
    variables: *const i32,
    values: *const i32,
    coefficients: *const i64,
    len: usize,
    relation: RelationCode,
    bound: i64,
) -> Status {
    with_engine(bounder, |engine| {
        let relation = relation_of(relation)?;
        // SAFETY: the caller vouches for `len` elements in each.
        engine.add_row(&unsafe { terms(variables, values, coefficients, len) }?, relation, bound).map(drop)
    })
}

/// As lowbound_bounder_add_row, by the rule of lowbound_model_add_row_f64 and with the tolerance that the model had last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_add_row_f64(
    bounder: BounderMut,
    variables: *const i32,
    values: *const i32,
    coefficients: *const f64,
    len: usize,
    relation: RelationCode,
    bound: f64,
) -> Status {
    with_engine(bounder, |engine| {
        let relation = relation_of(relation)?;
        // SAFETY: the caller vouches for `len` elements in each.
        engine
            .add_row_f64(&unsafe { terms(variables, values, coefficients, len) }?, relation, bound)
            .map(drop)
    })
}

/// The number of rows, which is the number that the next added one gets. First come those of lowbound_model_contents, and
/// then one for each call that has added one, whether that is on or off.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_rows(
    bounder: Option<&BounderHandle>,
    count: Option<&mut MaybeUninit<usize>>,
) -> Status {
    with_engine(bounder, |engine| give("count", count, || engine.rows()))
}

/// Turns an added row off, or on again, for a search that jumps between branches. It stays so after a pop. Like a change of
/// cost, a switch keeps the warm start and the snapshots, and drops what was proved and the best assignment.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_switch_row(bounder: BounderMut, row: usize, on: u8) -> Status {
    with_engine(bounder, |engine| engine.switch_row(row, on != 0))
}
