//! Telling a bounder its node: domains, cutoff, a known assignment and changed costs.

use std::mem::MaybeUninit;

use super::arguments::{Array, give, index};
use super::bounder::{BounderMut, with, with_engine};
use super::codes::Status;
use super::tables::pair;
use super::totals::Total;
use crate::base::Grow;

fn set_cutoff(bounder: BounderMut, cutoff: impl Total) -> Status {
    with_engine(bounder, |engine| engine.set_cutoff(cutoff.into_cutoff(engine.model().sense())))
}

fn set_unary<T: Total>(bounder: BounderMut, variable: i32, costs: Array<*const T>) -> Status {
    with_engine(bounder, |engine| {
        let variable = index("variable", variable)?;
        engine.set_unary(variable, costs.exactly(engine.model().checked_size(variable)?)?)
    })
}

fn set_pairwise<T: Total>(bounder: BounderMut, first: i32, second: i32, costs: Array<*const T>) -> Status {
    with_engine(bounder, |engine| {
        let (first, second) = pair(first, second)?;
        engine.spell_out()?;
        engine.set_pairwise(first, second, costs.table(engine.model().shape.checked_pair(first, second)?)?)
    })
}

/// Moves to any node, keeping the warm start and the stack. `allowed` is a per-value array of flags. A variable with
/// no allowed value makes the node infeasible, which is not an error.
///
/// If no value comes back, here or in the next two functions, what was proved stays; otherwise it is dropped. The
/// best assignment stays while the node allows it. The advice of `branch`, `scores` and `probabilities` comes from
/// the last run, at whatever node that was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_domains(
    bounder: BounderMut,
    allowed: *const u8,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let allowed = unsafe { Array::new("allowed", allowed, len) };
    with(bounder, |state| {
        let allowed = allowed.exactly(state.engine.model().values())?;
        state.flags.try_resize(len, false)?;
        state.flags.iter_mut().zip(allowed).for_each(|(flag, &byte)| *flag = byte != 0);
        state.engine.set_domains(&state.flags)
    })
}

/// Removes every other value of the variable from the node. If `value` is already gone, none is left.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_fix(bounder: BounderMut, variable: i32, value: i32) -> Status {
    with_engine(bounder, |engine| engine.fix(index("variable", variable)?, index("value", value)?))
}

/// Removes a value from the node, if it is still there.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_remove(bounder: BounderMut, variable: i32, value: i32) -> Status {
    with_engine(bounder, |engine| engine.remove(index("variable", variable)?, index("value", value)?))
}

/// Offers an assignment that the host knows: one value for each variable. The bounder evaluates it, and keeps it if it
/// is feasible, lies in the node and is better than the best known there. `kept` gets 1 if so, and else 0. Later calls
/// start from it, and only look for a better one. The cutoff stays as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_offer(
    bounder: BounderMut,
    assignment: *const i32,
    len: usize,
    kept: Option<&mut MaybeUninit<u8>>,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    let assignment = unsafe { Array::new("assignment", assignment, len) };
    with(bounder, |state| {
        give("kept", kept, || {
            assignment.copy_values(state.engine.model().variables(), &mut state.values)?;
            state.engine.offer(&state.values).map(u8::from)
        })
    })
}

/// Saves the node on the bounder's stack: its domains, bounds, best assignment, advice and warm start. The warm
/// start is left out if the stack would pass a quarter of the option `memory_limit`.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_push(bounder: BounderMut) -> Status {
    with_engine(bounder, |engine| engine.push())
}

/// Returns to the last node pushed, and takes it off the stack. The rows added since then go, and so does any assignment
/// found, so copy it first. The cutoff, the options and changed costs stay as they are now. Gives LOWBOUND_ERROR_STATE if the
/// stack is empty.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_pop(bounder: BounderMut) -> Status {
    with_engine(bounder, |engine| engine.pop())
}

/// Says that only totals strictly better than `cutoff` matter: pass the incumbent's. It is taken exactly, and holds
/// for all nodes until it is set again, to a better or a worse total. WORST clears it, and NaN is refused.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_set_cutoff(bounder: BounderMut, cutoff: f64) -> Status {
    set_cutoff(bounder, cutoff)
}

/// As lowbound_bounder_set_cutoff, with integers.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_set_cutoff_i64(bounder: BounderMut, cutoff: i64) -> Status {
    set_cutoff(bounder, cutoff)
}

/// Replaces the model's constant. This and the next functions change costs for this bounder alone, at all nodes:
/// lowbound_model_evaluate does not see them. They keep the warm start, and snapshots stay usable. They drop what
/// was proved and the best assignment, for pushed nodes too. Costs are in the model's own sign, but INFINITY and
/// INT64_MAX forbid in either sense. They fail with LOWBOUND_ERROR_LIMIT past a limit of docs/limits.md.
///
/// A file's top (wcsp's top, cfn's `mustbe`) survives every change: a total that reaches it stays infeasible. A wcsp
/// entry from the top up stays forbidden. A cfn entry within 64 bits never is, and counts as soon as a total fits.
/// An all-different that was read as a constraint stays one.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_set_constant(bounder: BounderMut, cost: f64) -> Status {
    with_engine(bounder, |engine| engine.set_constant(cost))
}

/// As lowbound_bounder_set_constant, with integers.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_set_constant_i64(bounder: BounderMut, cost: i64) -> Status {
    with_engine(bounder, |engine| engine.set_constant(cost))
}

/// Replaces the unary costs of `variable`: one for each of its values in the model. Evidence on it is among those,
/// and must stay if it has sliced a function of three or more variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_unary(
    bounder: BounderMut,
    variable: i32,
    costs: *const f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    set_unary(bounder, variable, unsafe { Array::new("costs", costs, len) })
}

/// As lowbound_bounder_set_unary, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_unary_i64(
    bounder: BounderMut,
    variable: i32,
    costs: *const i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    set_unary(bounder, variable, unsafe { Array::new("costs", costs, len) })
}

/// Replaces the whole cost of a pair, whether or not it had any. The layout is lowbound_model_add_pairwise's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_pairwise(
    bounder: BounderMut,
    first: i32,
    second: i32,
    costs: *const f64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    set_pairwise(bounder, first, second, unsafe { Array::new("costs", costs, len) })
}

/// As lowbound_bounder_set_pairwise, with integers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_pairwise_i64(
    bounder: BounderMut,
    first: i32,
    second: i32,
    costs: *const i64,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` elements.
    set_pairwise(bounder, first, second, unsafe { Array::new("costs", costs, len) })
}
