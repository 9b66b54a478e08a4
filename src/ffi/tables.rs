//! Building a model: its variables and its tables.

use std::mem::MaybeUninit;

use super::arguments::{Array, Output, give, index};
use super::codes::Status;
use super::model::{ModelMut, build};
use super::totals::Total;
use crate::base::limits::{MAX_TABLE_ENTRIES, MAX_VARIABLES};
use crate::base::{Grow, ensure};
use crate::{Result, SharedTable};

pub(super) fn pair(first: i32, second: i32) -> Result<(usize, usize)> {
    Ok((index("first", first)?, index("second", second)?))
}

fn add_unary<T: Total>(model: ModelMut, variable: i32, costs: Array<*const T>) -> Status {
    build(model, |builder| {
        let variable = index("variable", variable)?;
        builder.add_unary(variable, costs.exactly(builder.shape().checked_size(variable)?)?)
    })
}

fn add_unaries<T: Total>(model: ModelMut, costs: Array<*const T>) -> Status {
    build(model, |builder| builder.add_unaries(costs.exactly(builder.shape().total_values())?))
}

fn add_pairwise<T: Total>(model: ModelMut, first: i32, second: i32, costs: Array<*const T>) -> Status {
    build(model, |builder| {
        let (first, second) = pair(first, second)?;
        builder.add_pairwise(first, second, costs.table(builder.shape().checked_pair(first, second)?)?)
    })
}

/// # Safety
/// Each of the three pointers is null or points to `len` elements.
unsafe fn add_sparse<T: Total>(
    model: ModelMut,
    (first, second): (i32, i32),
    default: T,
    (rows, columns, costs): (*const i32, *const i32, *const T),
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements in each.
    let (rows, columns, costs) = unsafe {
        (Array::new("rows", rows, len), Array::new("columns", columns, len), Array::new("costs", costs, len))
    };
    build(model, |builder| {
        let (first, second) = pair(first, second)?;
        ensure!(len <= MAX_TABLE_ENTRIES, Limit, "{len} entries pass the limit of {MAX_TABLE_ENTRIES}");
        let listed = rows.any_length()?.iter().zip(columns.any_length()?).zip(costs.any_length()?);
        let mut entries = Vec::new();
        entries.make_room(len)?;
        for ((&row, &column), &cost) in listed {
            entries.push((index("a row", row)?, index("a column", column)?, cost));
        }
        builder.add_sparse(first, second, default, &entries)
    })
}

fn add_potts<T: Total>(model: ModelMut, first: i32, second: i32, same: T, different: T) -> Status {
    build(model, |builder| {
        let (first, second) = pair(first, second)?;
        builder.add_potts(first, second, same, different)
    })
}

fn share_table<T: Total>(
    model: ModelMut,
    rows: i32,
    columns: i32,
    costs: Array<*const T>,
    table: Output<i32>,
) -> Status {
    build(model, |builder| {
        let costs = costs.table((index("rows", rows)?, index("columns", columns)?))?;
        give("table", table, || Ok(builder.share_table(costs)?.0 as i32))
    })
}

/// Adds `len` variables with these numbers of values, after those that the model has. A size of 0 makes the model
/// infeasible. This and the following `add` functions fail with LOWBOUND_ERROR_LIMIT past a limit of docs/limits.md.
/// Costs on the same variables add up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_variables(
    model: ModelMut,
    sizes: *const i32,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let sizes = unsafe { Array::new("sizes", sizes, len) };
    build(model, |builder| {
        ensure!(len <= MAX_VARIABLES, Limit, "{len} variables pass the limit of {MAX_VARIABLES}");
        let mut checked = Vec::new();
        sizes.any_length()?.iter().try_for_each(|&size| checked.try_push(index("a size", size)?))?;
        builder.add_variables(&checked)
    })
}

/// Adds a cost to every assignment.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_add_constant(model: ModelMut, cost: f64) -> Status {
    build(model, |builder| builder.add_constant(cost))
}

/// As lowbound_model_add_constant, with integers.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_add_constant_i64(model: ModelMut, cost: i64) -> Status {
    build(model, |builder| builder.add_constant(cost))
}

/// Adds one cost for each value of `variable`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_unary(
    model: ModelMut,
    variable: i32,
    costs: *const f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    add_unary(model, variable, unsafe { Array::new("costs", costs, len) })
}

/// As lowbound_model_add_unary, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_unary_i64(
    model: ModelMut,
    variable: i32,
    costs: *const i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    add_unary(model, variable, unsafe { Array::new("costs", costs, len) })
}

/// Adds the unary costs of all variables at once. `costs` is a per-value array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_unaries(
    model: ModelMut,
    costs: *const f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    add_unaries(model, unsafe { Array::new("costs", costs, len) })
}

/// As lowbound_model_add_unaries, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_unaries_i64(
    model: ModelMut,
    costs: *const i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    add_unaries(model, unsafe { Array::new("costs", costs, len) })
}

/// Adds a table on two different variables, in either order. The cost of values `a` of `first` and `b` of
/// `second` is `costs[a * size(second) + b]`, and `len` is `size(first) * size(second)`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_pairwise(
    model: ModelMut,
    first: i32,
    second: i32,
    costs: *const f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    add_pairwise(model, first, second, unsafe { Array::new("costs", costs, len) })
}

/// As lowbound_model_add_pairwise, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_pairwise_i64(
    model: ModelMut,
    first: i32,
    second: i32,
    costs: *const i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    add_pairwise(model, first, second, unsafe { Array::new("costs", costs, len) })
}

/// Adds a table that costs `costs[k]` at values `rows[k]` of `first` and `columns[k]` of `second`, and
/// `default_cost` elsewhere. All three arrays have length `len`. Of two entries for one place, the later counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_sparse(
    model: ModelMut,
    first: i32,
    second: i32,
    default_cost: f64,
    rows: *const i32,
    columns: *const i32,
    costs: *const f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements in each array.
    unsafe { add_sparse(model, (first, second), default_cost, (rows, columns, costs), len) }
}

/// As lowbound_model_add_sparse, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_sparse_i64(
    model: ModelMut,
    first: i32,
    second: i32,
    default_cost: i64,
    rows: *const i32,
    columns: *const i32,
    costs: *const i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements in each array.
    unsafe { add_sparse(model, (first, second), default_cost, (rows, columns, costs), len) }
}

/// Adds a table that costs `same` where the two values have the same index, and `different` elsewhere.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_add_potts(
    model: ModelMut,
    first: i32,
    second: i32,
    same: f64,
    different: f64,
) -> Status {
    add_potts(model, first, second, same, different)
}

/// As lowbound_model_add_potts, with integers.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_add_potts_i64(
    model: ModelMut,
    first: i32,
    second: i32,
    same: i64,
    different: i64,
) -> Status {
    add_potts(model, first, second, same, different)
}

/// Stores a table once, for lowbound_model_add_shared and _add_terms, and gives its number in this model. By itself
/// it adds no cost. `len` is `rows * columns`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_share_table(
    model: ModelMut,
    rows: i32,
    columns: i32,
    costs: *const f64,
    len: usize,
    table: Option<&mut MaybeUninit<i32>>,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    share_table(model, rows, columns, unsafe { Array::new("costs", costs, len) }, table)
}

/// As lowbound_model_share_table, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_share_table_i64(
    model: ModelMut,
    rows: i32,
    columns: i32,
    costs: *const i64,
    len: usize,
    table: Option<&mut MaybeUninit<i32>>,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    share_table(model, rows, columns, unsafe { Array::new("costs", costs, len) }, table)
}

/// Adds a stored table, with its rows on `first` and its columns on `second`. Their sizes must match.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_add_shared(model: ModelMut, first: i32, second: i32, table: i32) -> Status {
    build(model, |builder| {
        let (first, second) = pair(first, second)?;
        builder.add_shared(first, second, SharedTable(index("table", table)?))
    })
}
