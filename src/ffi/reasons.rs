//! What lies behind a bound: the reason for a prune, and the duals.

use std::convert::identity;
use std::mem::MaybeUninit;

use super::arguments::{Array, required};
use super::bounder::{BounderMut, with};
use super::codes::Status;
use super::results::export;
use super::totals::Total;

/// After a prune, a per-value array of flags: domains that include the node's, and in which it is proved that no
/// assignment is better than the cutoff, under the rows that are on. So a better one takes some value outside them, which
/// is a clause for lowbound_bounder_add_row. The bounder stays at its node.
///
/// It frees whole variables, as many as it can prove in the time of one or two nodes, starting from the node's multipliers.
/// Values that were gone at the first push stay out, so remove before that what is gone for good. The option `time_limit`
/// and the stop callback apply here and in the next two functions. Gives LOWBOUND_ERROR_STATE unless the bound has reached
/// the cutoff, or the node is infeasible.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_explain(
    bounder: BounderMut,
    allowed: *mut u8,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let allowed = unsafe { Array::new("allowed", allowed, len) };
    with(bounder, |state| {
        let (values, sense) = (state.engine.model().values(), state.engine.model().sense());
        let query = |out: &mut _| state.engine.explain_with(out, &mut state.callbacks.monitor(sense));
        export(allowed, values, &mut state.flags, query, u8::from)
    })
}

/// A proved linear underestimate: each assignment of the node that beats the cutoff totals at least `constant` plus the
/// `terms` of its values, or at most that if the model maximises. `terms` is a per-value array.
///
/// The constant is the bound or better, and no term improves on it. A value that is not live gets WORST. The terms are
/// small after the low-rank relaxation. It does the work of lowbound_bounder_value_bounds, and about that of one more node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_underestimate(
    bounder: BounderMut,
    constant: Option<&mut MaybeUninit<f64>>,
    terms: *mut f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let terms = unsafe { Array::new("terms", terms, len) };
    with(bounder, |state| {
        let (values, sense) = (state.engine.model().values(), state.engine.model().sense());
        let constant = required("constant", constant)?;
        let query = |out: &mut _| {
            let bound = state.engine.underestimate_with(out, &mut state.callbacks.monitor(sense))?;
            constant.write(f64::from_bound(bound, sense));
            Ok(())
        };
        export(terms, values, &mut state.reals, query, identity)
    })
}

/// The multiplier of each row in the linear relaxation of the node: about how fast its value grows with the row's bound.
/// They are not proved. `len` is what lowbound_bounder_rows gives. A row that is off, or that propagation has settled, gets
/// 0. The model's rows count as lowbound_model_row gives them, and the added ones as they were given. It solves that
/// relaxation, and changes nothing in the bounder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_multipliers(
    bounder: BounderMut,
    multipliers: *mut f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let multipliers = unsafe { Array::new("multipliers", multipliers, len) };
    with(bounder, |state| {
        let (rows, sense) = (state.engine.rows()?, state.engine.model().sense());
        let query = |out: &mut _| state.engine.multipliers_with(out, &mut state.callbacks.monitor(sense));
        export(multipliers, rows, &mut state.reals, query, identity)
    })
}
