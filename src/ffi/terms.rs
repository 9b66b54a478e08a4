//! Building a model from many weighted terms at once.

use super::arguments::{Array, index};
use super::codes::Status;
use super::model::{ModelMut, build};
use super::tables::pair;
use super::totals::Total;
use crate::SharedTable;
use crate::base::ensure;
use crate::base::limits::MAX_PAIRS;

/// # Safety
/// Each of the three pointers is null or points to `len` elements.
unsafe fn add_terms<T: Total>(
    model: ModelMut,
    table: i32,
    (first, second, weights): (*const i32, *const i32, *const T),
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements in each.
    let (first, second, weights) = unsafe {
        (
            Array::new("first", first, len),
            Array::new("second", second, len),
            Array::new("weights", weights, len),
        )
    };
    build(model, |builder| {
        let table = SharedTable(index("table", table)?);
        ensure!(len <= MAX_PAIRS, Limit, "{len} terms pass the limit of {MAX_PAIRS}");
        let (first, second, weights) = (first.any_length()?, second.any_length()?, weights.any_length()?);
        if let Some(term) = (0..len).find(|&term| first[term].min(second[term]) < 0) {
            pair(first[term], second[term]).map_err(|error| error.at(format_args!("term {term}")))?;
        }
        let scope = |term: usize| (first[term] as usize, second[term] as usize);
        builder.add_weighted(table, len, scope, |term| weights[term].into())
    })
}

/// Adds `len` terms at once. Term `k` is `weights[k]` times a stored table, with its rows on `first[k]` and its columns
/// on `second[k]`. If those are one variable, it adds the diagonal. So the table {0, 0, 0, 1} makes a QUBO,
/// {0, 1, 1, 0} a cut, and a table of distances a quadratic assignment.
///
/// Products are exact. Weights must be finite, and an entry that forbids does so under any weight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_terms(
    model: ModelMut,
    table: i32,
    first: *const i32,
    second: *const i32,
    weights: *const f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements in each.
    unsafe { add_terms(model, table, (first, second, weights), len) }
}

/// As lowbound_model_add_terms, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_add_terms_i64(
    model: ModelMut,
    table: i32,
    first: *const i32,
    second: *const i32,
    weights: *const i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements in each.
    unsafe { add_terms(model, table, (first, second, weights), len) }
}
