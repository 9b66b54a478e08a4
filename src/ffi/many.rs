//! The searches that go on past the optimum.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use libc::c_void;

use super::arguments::{Array, Output, fill, index, required};
use super::bounder::{BounderMut, with};
use super::codes::{OutcomeCode, Status, outcome_code};
use super::guard::call_host;
use super::totals::Total;
use crate::base::{Grow, filled};
use crate::{Cost, Selection, Solution};

/// Told of the next assignment of a list, and of its total to the nearest double. `proved` is 1 if it is proved to come
/// next. After a stop, the best of the others that were found follow with 0. Any result but 0 ends the list. The rules
/// of lowbound_improved_callback hold.
pub type SolutionCallback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        cost: f64,
        assignment: *const i32,
        len: usize,
        proved: u8,
    ) -> i32,
>;

/// Lists the node's assignments that beat the cutoff, the best first: at most `count`, and only those within `within` of
/// the optimum. UINT64_MAX and INFINITY set no limit. With a `distance` above 1, each is the best that differs from all
/// before it in at least that many variables. Ties come in any order. With real costs, so do totals within a share of
/// 1e-12.
///
/// It ends with LIMIT if a limit or a callback has cut the list short. The options `gap` and `target` play no part. In all
/// else it is like lowbound_bounder_solve, so a whole list ends OPTIMAL, PRUNED or INFEASIBLE.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_enumerate(
    bounder: BounderMut,
    count: u64,
    within: f64,
    distance: i32,
    callback: SolutionCallback,
    context: *mut c_void,
    outcome: Option<&mut MaybeUninit<OutcomeCode>>,
) -> Status {
    with(bounder, |state| {
        let (callback, outcome) = (required("callback", callback)?, required("outcome", outcome)?);
        let selection = Selection { best: count, within, distance: index("distance", distance)? };
        let (sense, mut values) =
            (state.engine.model().sense(), filled(state.engine.model().variables(), 0)?);
        let listener = |Solution { cost, assignment, is_proved }: Solution<'_>| {
            values.iter_mut().zip(assignment).for_each(|(slot, &value)| *slot = value as i32);
            let cost = cost.to_f64();
            // SAFETY: the host vouches for the function and its context, and the array outlives the callback.
            match call_host(|| unsafe {
                callback(context, cost, values.as_ptr(), values.len(), is_proved.into())
            }) {
                0 => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            }
        };
        outcome.write(outcome_code(state.engine.enumerate_with(
            selection,
            listener,
            &mut state.callbacks.monitor(sense),
        )?));
        Ok(())
    })
}

fn give_marginals<T: Total>(
    bounder: BounderMut,
    mut totals: Array<*mut T>,
    outcome: Output<OutcomeCode>,
) -> Status {
    with(bounder, |state| {
        let (values, sense) = (state.engine.model().values(), state.engine.model().sense());
        let (room, outcome) = (totals.room_for(values)?, required("outcome", outcome)?);
        state.bounds.try_resize(values, Cost::FORBIDDEN)?;
        outcome.write(outcome_code(
            state.engine.min_marginals_with(&mut state.bounds, &mut state.callbacks.monitor(sense))?,
        ));
        fill(room, state.bounds.iter().map(|&bound| T::from_bound(bound, sense)));
        Ok(())
    })
}

/// A per-value array: the best total of the node's assignments that take the value, or WORST if none does. Each is a
/// proved bound, rounded to the safe side. Unless the call ends with LIMIT, those that beat the cutoff are exact, or with
/// real costs within a share of 1e-9. In all else it is like lowbound_bounder_enumerate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_min_marginals(
    bounder: BounderMut,
    totals: *mut f64,
    len: usize,
    outcome: Option<&mut MaybeUninit<OutcomeCode>>,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    give_marginals(bounder, unsafe { Array::new("totals", totals, len) }, outcome)
}

/// As lowbound_bounder_min_marginals, in the form of lowbound_bounder_bound_i64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_min_marginals_i64(
    bounder: BounderMut,
    totals: *mut i64,
    len: usize,
    outcome: Option<&mut MaybeUninit<OutcomeCode>>,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    give_marginals(bounder, unsafe { Array::new("totals", totals, len) }, outcome)
}
