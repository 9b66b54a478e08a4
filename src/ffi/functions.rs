//! Building a model: its functions of any number of variables.

use super::arguments::{Array, indices};
use super::codes::Status;
use super::model::{ModelMut, build};
use super::totals::Total;
use crate::Result;
use crate::model::Function;

fn scope(variables: &Array<*const i32>) -> Result<Vec<usize>> {
    Function::check_arity(variables.claimed_len())?;
    indices("the variable", variables.any_length()?)
}

fn add_function<T: Total>(model: ModelMut, variables: Array<*const i32>, costs: Array<*const T>) -> Status {
    build(model, |builder| builder.add_function(&scope(&variables)?, costs.any_length()?))
}

/// # Safety
/// Each pointer is null, or points to `arity`, `arity * len` and `len` elements.
unsafe fn add_tuples<T: Total>(
    model: ModelMut,
    (variables, arity): (*const i32, usize),
    default: T,
    (values, costs): (*const i32, *const T),
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for these lengths. No array has the one that an overflow gives.
    let (variables, values, costs) = unsafe {
        (
            Array::new("variables", variables, arity),
            Array::new("values", values, arity.saturating_mul(len)),
            Array::new("costs", costs, len),
        )
    };
    build(model, |builder| {
        let variables = scope(&variables)?;
        Function::on(builder.shape(), &variables)?.check_tuples(len)?;
        builder.add_tuples(
            &variables,
            default,
            &indices("the value", values.any_length()?)?,
            costs.any_length()?,
        )
    })
}

/// Adds a table on `arity` different variables. `len` is the product of their sizes, and in `costs` the last variable
/// changes fastest. A function of three or more variables cannot be replaced later.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_function(
    model: ModelMut,
    variables: *const i32,
    arity: usize,
    costs: *const f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `arity` and `len` elements.
    unsafe { add_function(model, Array::new("variables", variables, arity), Array::new("costs", costs, len)) }
}

/// As lowbound_model_add_function, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_function_i64(
    model: ModelMut,
    variables: *const i32,
    arity: usize,
    costs: *const i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `arity` and `len` elements.
    unsafe { add_function(model, Array::new("variables", variables, arity), Array::new("costs", costs, len)) }
}

/// Adds a function of `arity` different variables that costs `default_cost` except at `len` tuples. Tuple `k` costs
/// `costs[k]`, and gives `variables[i]` the value `values[k * arity + i]`. Of two equal tuples, the later counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_tuples(
    model: ModelMut,
    variables: *const i32,
    arity: usize,
    default_cost: f64,
    values: *const i32,
    costs: *const f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `arity`, `arity * len` and `len` elements.
    unsafe { add_tuples(model, (variables, arity), default_cost, (values, costs), len) }
}

/// As lowbound_model_add_tuples, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_tuples_i64(
    model: ModelMut,
    variables: *const i32,
    arity: usize,
    default_cost: i64,
    values: *const i32,
    costs: *const i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `arity`, `arity * len` and `len` elements.
    unsafe { add_tuples(model, (variables, arity), default_cost, (values, costs), len) }
}
