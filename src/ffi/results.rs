//! Asking a bounder what it knows of its node.
//!
//! The engine fills a buffer of ours, so that a failure leaves the caller's array untouched.

use std::mem::MaybeUninit;

use super::arguments::{Array, Output, fill, give, index, required};
use super::bounder::{BounderHandle, BounderMut, with, with_engine};
use super::codes::Status;
use super::totals::{Total, worst};
use crate::base::Grow;
use crate::{Error, ErrorKind, Result};

/// Has `query` fill `buffer` with `len` items, and passes them to the caller through `convert`.
pub(super) fn export<T: Copy + Default, U>(
    mut out: Array<*mut U>,
    len: usize,
    buffer: &mut Vec<T>,
    query: impl FnOnce(&mut [T]) -> Result<()>,
    convert: impl Fn(T) -> U,
) -> Result<()> {
    let room = out.room_for(len)?;
    buffer.try_resize(len, T::default())?;
    query(buffer)?;
    fill(room, buffer.iter().copied().map(convert));
    Ok(())
}

fn give_bound<T: Total>(bounder: Option<&BounderHandle>, bound: Output<T>) -> Status {
    with_engine(bounder, |engine| {
        give("bound", bound, || Ok(T::from_bound(engine.bound(), engine.model().sense())))
    })
}

fn give_value_bounds<T: Total>(bounder: BounderMut, bounds: Array<*mut T>) -> Status {
    with(bounder, |state| {
        let (values, sense) = (state.engine.model().values(), state.engine.model().sense());
        let convert = |bound| T::from_bound(bound, sense);
        let query = |out: &mut _| state.engine.value_bounds_with(out, &mut state.callbacks.monitor(sense));
        export(bounds, values, &mut state.bounds, query, convert)
    })
}

fn give_best_cost<T: Total>(bounder: Option<&BounderHandle>, cost: Output<T>) -> Status {
    with_engine(bounder, |engine| {
        give("cost", cost, || {
            T::from_cost(engine.best().map_or(worst(engine.model().sense()), |best| best.0))
        })
    })
}

/// The proved bound: no assignment of the node is better. It is rounded to the safe side, and is WORST only if
/// the node is infeasible. This and the following queries are valid at any time, and tell most after a run.
/// Before any work the bound may be the other infinity.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_bound(
    bounder: Option<&BounderHandle>,
    bound: Option<&mut MaybeUninit<f64>>,
) -> Status {
    give_bound(bounder, bound)
}

/// As lowbound_bounder_bound, rounded and saturated to the safe side. INT64_MIN and INT64_MAX stand for the
/// infinities.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_bound_i64(
    bounder: Option<&BounderHandle>,
    bound: Option<&mut MaybeUninit<i64>>,
) -> Status {
    give_bound(bounder, bound)
}

/// The relaxation's value in the last run at this node, or else the bound. It is not proved: never prune on it.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_estimate(
    bounder: Option<&BounderHandle>,
    estimate: Option<&mut MaybeUninit<f64>>,
) -> Status {
    with_engine(bounder, |engine| give("estimate", estimate, || Ok(engine.estimate())))
}

/// A per-value array of proved bounds: no assignment of the node that takes the value is better. It is WORST for a
/// value outside the node. This can cost a few factorisations, raise the bound and rule out more values. The option
/// `time_limit` and the stop callback apply; after a stop the bounds are weaker, and still proved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_value_bounds(
    bounder: BounderMut,
    bounds: *mut f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    give_value_bounds(bounder, unsafe { Array::new("bounds", bounds, len) })
}

/// As lowbound_bounder_value_bounds, in the form of lowbound_bounder_bound_i64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_value_bounds_i64(
    bounder: BounderMut,
    bounds: *mut i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    give_value_bounds(bounder, unsafe { Array::new("bounds", bounds, len) })
}

/// A per-value array of flags, 0 or 1: the node's values, less those that hard costs or the cutoff are known to rule
/// out. The host may remove the others for the whole subtree, as long as its cutoff does not get worse.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_live_values(
    bounder: Option<&BounderHandle>,
    live: *mut u8,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let live = unsafe { Array::new("live", live, len) };
    with(bounder, |state| {
        export(
            live,
            state.engine.model().values(),
            &mut state.flags,
            |out| state.engine.live_values(out),
            u8::from,
        )
    })
}

/// The variable to branch on and the value to try first, among the live values. Both are -1 if no variable has two
/// of those: lowbound_bounder_round then gives the one assignment that is left, if there is one.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_branch(
    bounder: Option<&BounderHandle>,
    variable: Option<&mut MaybeUninit<i32>>,
    value: Option<&mut MaybeUninit<i32>>,
) -> Status {
    with_engine(bounder, |engine| {
        let (variable, value) = (required("variable", variable)?, required("value", value)?);
        let choice = engine.branch().map_or((-1, -1), |choice| (choice.0 as i32, choice.1 as i32));
        variable.write(choice.0);
        value.write(choice.1);
        Ok(())
    })
}

/// One score for each variable, for hosts with a branching rule of their own. The highest is the best to branch on,
/// and 0 means that the variable has fewer than two live values. Scores from different runs cannot be compared.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_scores(
    bounder: Option<&BounderHandle>,
    scores: *mut f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let scores = unsafe { Array::new("scores", scores, len) };
    with(bounder, |state| {
        export(
            scores,
            state.engine.model().variables(),
            &mut state.reals,
            |out| state.engine.scores(out),
            f64::from,
        )
    })
}

/// A per-value array of weights that order the values, the most promising highest. Those of a variable's live values
/// sum to 1, and the others are 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_probabilities(
    bounder: Option<&BounderHandle>,
    probabilities: *mut f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let weights = unsafe { Array::new("probabilities", probabilities, len) };
    with(bounder, |state| {
        export(
            weights,
            state.engine.model().values(),
            &mut state.reals,
            |out| state.engine.probabilities(out),
            f64::from,
        )
    })
}

/// One flag, 0 or 1, for each value of `variable` in the model: whether a symmetry of the node maps `value` to it.
/// `value` is its own twin. After searching under `value`, a host may remove all its twins, provided that its own
/// constraints, which the bounder does not see, share the symmetry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_twins(
    bounder: Option<&BounderHandle>,
    variable: i32,
    value: i32,
    twins: *mut u8,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let twins = unsafe { Array::new("twins", twins, len) };
    with(bounder, |state| {
        let (variable, value) = (index("variable", variable)?, index("value", value)?);
        let size = state.engine.model().checked_size(variable)?;
        export(twins, size, &mut state.flags, |out| state.engine.twins(variable, value, out), u8::from)
    })
}

/// The total of the best assignment known at the node, to the nearest double, or WORST if none is known.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_best_cost(
    bounder: Option<&BounderHandle>,
    cost: Option<&mut MaybeUninit<f64>>,
) -> Status {
    give_best_cost(bounder, cost)
}

/// As lowbound_bounder_best_cost, exactly. A finite total that is not an integer strictly between INT64_MIN and
/// INT64_MAX gives LOWBOUND_ERROR_LIMIT.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_best_cost_i64(
    bounder: Option<&BounderHandle>,
    cost: Option<&mut MaybeUninit<i64>>,
) -> Status {
    give_best_cost(bounder, cost)
}

/// The best assignment known at the node: one value for each variable. Gives LOWBOUND_ERROR_STATE if none is known.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_best_assignment(
    bounder: Option<&BounderHandle>,
    assignment: *mut i32,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let mut assignment = unsafe { Array::new("assignment", assignment, len) };
    with_engine(bounder, |engine| {
        let room = assignment.room_for(engine.model().variables())?;
        let none = || Error::new(ErrorKind::State, "no feasible assignment is known at the node");
        fill(room, engine.best().ok_or_else(none)?.1.iter().map(|&value| value as i32));
        Ok(())
    })
}
