//! Reading a model back, extending it, and writing it to a file.

use std::mem::MaybeUninit;

use libc::c_char;

use super::arguments::{Array, Output, file_name, fill, give, required, string};
use super::codes::Status;
use super::handle::allocate;
use super::model::{ModelHandle, format_named, with};
use super::totals::{Total, worst};
use crate::base::{Grow, check_length};
use crate::{Error, ErrorKind, Result};

/// # Safety
/// `values` is null, or has room for as many elements as the lengths of the two arrays multiply to.
unsafe fn give_function<T: Total>(
    model: Option<&ModelHandle>,
    index: usize,
    (mut variables, values): (Array<*mut i32>, *mut i32),
    (default_cost, mut costs): (Output<T>, Array<*mut T>),
) -> Status {
    with(model, |state| {
        let (default_cost, function) =
            (required("default_cost", default_cost)?, state.contents()?.function(index)?);
        let (variables, costs) =
            (variables.room_for(function.variables.len())?, costs.room_for(function.costs.len())?);
        // SAFETY: the caller vouches for a value of each variable in each tuple, whose numbers are now known to be right.
        let mut values = unsafe { Array::new("values", values, function.values.len()) };
        let (values, mut numbers) = (values.room_for(function.values.len())?, Vec::new());
        function.costs.iter().try_for_each(|&cost| numbers.try_push(T::from_cost(cost)?))?;
        default_cost.write(T::from_cost(function.default)?);
        fill(variables, function.variables.iter().map(|&variable| variable as i32));
        fill(values, function.values.iter().map(|&value| value as i32));
        fill(costs, numbers);
        Ok(())
    })
}

/// The extremes stand for the open sides.
fn side(row: usize, side: Option<i128>, open: i64) -> Result<i64> {
    let Some(side) = side else { return Ok(open) };
    let narrow = i64::try_from(side).ok().filter(|&side| side != open);
    narrow.ok_or_else(|| {
        Error::new(ErrorKind::Limit, format!("row {row} has the side {side}, which passes int64_t"))
    })
}

/// How many cost functions and rows the model has, for the next five functions, and a file's top: a total that is
/// that or worse is infeasible. It is WORST if there is none. These functions freeze the model, and fail with
/// LOWBOUND_ERROR_LIMIT if a file's integers are too wide to spell out.
///
/// The functions add up to the total. Number 0 is the constant, and number `1 + i` lists every value of variable `i`.
/// One for each pair with a table follows, and then the larger ones. The rows come in the order in which they were
/// added. An all-different constraint has one for each value, and a row of real numbers has become up to two of
/// integers.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_contents(
    model: Option<&ModelHandle>,
    functions: Option<&mut MaybeUninit<usize>>,
    rows: Option<&mut MaybeUninit<usize>>,
    top: Option<&mut MaybeUninit<f64>>,
) -> Status {
    with(model, |state| {
        let (functions, rows, top) =
            (required("functions", functions)?, required("rows", rows)?, required("top", top)?);
        let contents = state.contents()?;
        functions.write(contents.functions());
        rows.write(contents.rows());
        top.write(contents.top().unwrap_or(worst(contents.model.sense())).to_f64());
        Ok(())
    })
}

/// The numbers of variables and of listed tuples in a function.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_function_size(
    model: Option<&ModelHandle>,
    index: usize,
    arity: Option<&mut MaybeUninit<usize>>,
    len: Option<&mut MaybeUninit<usize>>,
) -> Status {
    with(model, |state| {
        let (arity, len) = (required("arity", arity)?, required("len", len)?);
        let function = state.contents()?.function(index)?;
        arity.write(function.variables.len());
        len.write(function.costs.len());
        Ok(())
    })
}

/// A function as lowbound_model_add_tuples takes it, with each cost to the nearest double. `values` has `arity * len`
/// elements, and its tuples rise. INFINITY forbids in either sense.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_function(
    model: Option<&ModelHandle>,
    index: usize,
    variables: *mut i32,
    arity: usize,
    default_cost: Option<&mut MaybeUninit<f64>>,
    values: *mut i32,
    costs: *mut f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `arity` and `len` elements.
    let (variables, costs) =
        unsafe { (Array::new("variables", variables, arity), Array::new("costs", costs, len)) };
    // SAFETY: and for their product in `values`.
    unsafe { give_function(model, index, (variables, values), (default_cost, costs)) }
}

/// As lowbound_model_function, exactly. A finite cost that is not an int64_t gives LOWBOUND_ERROR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_function_i64(
    model: Option<&ModelHandle>,
    index: usize,
    variables: *mut i32,
    arity: usize,
    default_cost: Option<&mut MaybeUninit<i64>>,
    values: *mut i32,
    costs: *mut i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `arity` and `len` elements.
    let (variables, costs) =
        unsafe { (Array::new("variables", variables, arity), Array::new("costs", costs, len)) };
    // SAFETY: and for their product in `values`.
    unsafe { give_function(model, index, (variables, values), (default_cost, costs)) }
}

/// The number of terms in a row.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_row_size(
    model: Option<&ModelHandle>,
    index: usize,
    len: Option<&mut MaybeUninit<usize>>,
) -> Status {
    with(model, |state| give("len", len, || Ok(state.contents()?.row(index)?.terms.len())))
}

/// The terms of a row as lowbound_model_add_quadratic_row takes them, so a linear one names its value twice. Their sum
/// lies from `low` to `high`. INT64_MIN and INT64_MAX leave those sides open, and a closed side that reaches them gives
/// LOWBOUND_ERROR_LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_row(
    model: Option<&ModelHandle>,
    index: usize,
    variables: *mut i32,
    values: *mut i32,
    other_variables: *mut i32,
    other_values: *mut i32,
    coefficients: *mut i64,
    len: usize,
    low: Option<&mut MaybeUninit<i64>>,
    high: Option<&mut MaybeUninit<i64>>,
) -> Status {
    let named = [
        ("variables", variables),
        ("values", values),
        ("other_variables", other_variables),
        ("other_values", other_values),
    ];
    // SAFETY: the caller vouches for `len` elements in each.
    let (mut arrays, mut coefficients) = unsafe {
        (
            named.map(|(name, start)| Array::new(name, start, len)),
            Array::new("coefficients", coefficients, len),
        )
    };
    with(model, |state| {
        let (low, high, row) =
            (required("low", low)?, required("high", high)?, state.contents()?.row(index)?);
        check_length("each array", len, row.terms.len())?;
        arrays.iter_mut().try_for_each(|array| array.room_for(len).map(drop))?;
        let sides = (side(index, row.low, i64::MIN)?, side(index, row.high, i64::MAX)?);
        fill(coefficients.room_for(len)?, row.terms.iter().map(|term| term.2));
        for (place, array) in arrays.iter_mut().enumerate() {
            let indices =
                row.terms.iter().map(|&(one, other, _)| [one.0, one.1, other.0, other.1][place] as i32);
            fill(array.room_for(len)?, indices);
        }
        low.write(sides.0);
        high.write(sides.1);
        Ok(())
    })
}

/// Makes a copy that the `add` functions can extend, which the caller frees. It has the names and the top of any file,
/// but loses that top if it is given the other sense. `model` freezes, and holds the message if this fails.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_open_copy(
    model: Option<&ModelHandle>,
    copy: Option<&mut MaybeUninit<*mut ModelHandle>>,
) -> Status {
    with(model, |state| give("copy", copy, || allocate(ModelHandle::open(state.freeze()?.to_builder()?))))
}

/// Writes the model, with the same totals, as a file that toulbar2 or SCIP reads. `format` is "cfn", "wcsp" or "lp",
/// and with null the suffix decides. `rounding` may be null, and gets the most by which the file's digits can have
/// changed a total: 0 for integers and a file's short decimals. Freezes the model.
///
/// "wcsp" takes only a minimisation in integers from 0 up. Any other model gives LOWBOUND_ERROR_UNSUPPORTED, and leaves
/// the file untouched. Fails also with LOWBOUND_ERROR_IO and _LIMIT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_write_file(
    model: Option<&ModelHandle>,
    path: *const c_char,
    format: *const c_char,
    rounding: Option<&mut MaybeUninit<f64>>,
) -> Status {
    // SAFETY: the caller passes strings or nulls.
    let (path, format) = unsafe { (string(path), string(format)) };
    with(model, |state| {
        let (path, format) = (file_name("path", path)?, format_named(format)?);
        let error = state.freeze()?.write_file(path, format)?;
        rounding.into_iter().for_each(|rounding| _ = rounding.write(error));
        Ok(())
    })
}
