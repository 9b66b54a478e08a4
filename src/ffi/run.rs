//! The calls that do the work, and the callbacks that follow them.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use libc::{c_char, c_void};

use super::arguments::{Output, give};
use super::bounder::{BounderMut, with};
use super::codes::{OutcomeCode, Status, outcome_code};
use super::guard::call_host;
use super::totals::Total;
use crate::base::Grow;
use crate::{Bounder, Cost, Monitor, Outcome, Progress, Result, Sense};

/// Told the bound proved so far. Any result but 0 ends the call with what it has.
///
/// A callback runs on the thread that made the call. It may use any handle but the bounder that is calling it.
/// It must return: no exception or longjmp may leave it.
pub type StopCallback = Option<unsafe extern "C" fn(context: *mut c_void, bound: f64) -> i32>;

/// Told of a better assignment and its total, to the nearest double. The array, with one value for each
/// variable, lasts until the callback returns. The rules of lowbound_stop_callback hold.
pub type ImprovedCallback =
    Option<unsafe extern "C" fn(context: *mut c_void, cost: f64, assignment: *const i32, len: usize)>;

/// Told each time that the proved bound or the best total has improved: one row of a log. `seconds` and `nodes` count
/// from the start of the call. `cost` is WORST while no assignment is known. `gap` is their distance as a share of the
/// larger, or INFINITY. `cause` is static text: an engine's name, as in docs/options.md, or "branching". The rules of
/// lowbound_stop_callback hold.
pub type ProgressCallback = Option<
    unsafe extern "C" fn(
        context: *mut c_void,
        seconds: f64,
        bound: f64,
        cost: f64,
        gap: f64,
        nodes: u64,
        cause: *const c_char,
    ),
>;

#[derive(Default)]
pub(super) struct Callbacks {
    stop: (StopCallback, *mut c_void),
    improved: (ImprovedCallback, *mut c_void),
    progress: (ProgressCallback, *mut c_void),
    /// Has its full length whenever `improved` is set, since a monitor cannot fail.
    assignment: Vec<i32>,
}

pub(super) struct HostMonitor<'a> {
    callbacks: &'a mut Callbacks,
    sense: Sense,
}

impl Callbacks {
    pub fn monitor(&mut self, sense: Sense) -> HostMonitor<'_> {
        HostMonitor { callbacks: self, sense }
    }
}

impl Monitor for HostMonitor<'_> {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        let (Some(stop), context) = self.callbacks.stop else { return ControlFlow::Continue(()) };
        let bound = f64::from_bound(progress.bound, self.sense);
        // SAFETY: the host vouched for the function and its context when it set them.
        match call_host(|| unsafe { stop(context, bound) }) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    }

    fn changed(&mut self, progress: &Progress) {
        let (Some(changed), context) = self.callbacks.progress else { return };
        let (seconds, bound) = (progress.elapsed.as_secs_f64(), f64::from_bound(progress.bound, self.sense));
        let cost = progress.cost.unwrap_or(self.sense.signed(Cost::FORBIDDEN)).to_f64();
        let (gap, cause) = (progress.gap().unwrap_or(f64::INFINITY), progress.cause.c_name().as_ptr());
        // SAFETY: as in `poll`; the text is static.
        call_host(|| unsafe { changed(context, seconds, bound, cost, gap, progress.nodes, cause) });
    }

    fn improved(&mut self, cost: Cost, assignment: &[usize]) {
        let (Some(improved), context) = self.callbacks.improved else { return };
        let (cost, values) = (cost.to_f64(), &mut self.callbacks.assignment);
        values.iter_mut().zip(assignment).for_each(|(slot, &value)| *slot = value as i32);
        // SAFETY: as in `poll`; the array outlives the callback.
        call_host(|| unsafe { improved(context, cost, values.as_ptr(), values.len()) });
    }
}

fn monitored(bounder: BounderMut, work: impl FnOnce(&mut Bounder, &mut HostMonitor) -> Result<()>) -> Status {
    with(bounder, |state| {
        let sense = state.engine.model().sense();
        work(&mut state.engine, &mut state.callbacks.monitor(sense))
    })
}

fn decide(
    bounder: BounderMut,
    outcome: Output<OutcomeCode>,
    work: impl FnOnce(&mut Bounder, &mut dyn Monitor) -> Result<Outcome>,
) -> Status {
    monitored(bounder, |engine, monitor| give("outcome", outcome, || work(engine, monitor).map(outcome_code)))
}

/// Sets the function that run, sweep, round, solve and value_bounds ask, about every millisecond, whether to stop.
/// Null removes it. `context` is passed on unread, may be null, and must stay valid while the callback is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_stop_callback(
    bounder: BounderMut,
    callback: StopCallback,
    context: *mut c_void,
) -> Status {
    with(bounder, |state| {
        state.callbacks.stop = (callback, context);
        Ok(())
    })
}

/// Sets the function that solve tells of each assignment that is better than all before it. Null and `context`
/// are as for lowbound_bounder_set_stop_callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_improved_callback(
    bounder: BounderMut,
    callback: ImprovedCallback,
    context: *mut c_void,
) -> Status {
    with(bounder, |state| {
        state.callbacks.assignment.try_resize(state.engine.model().variables(), 0)?;
        state.callbacks.improved = (callback, context);
        Ok(())
    })
}

/// Sets the function that run, sweep, round, solve and value_bounds tell of their progress. Null and `context` are as
/// for lowbound_bounder_set_stop_callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_progress_callback(
    bounder: BounderMut,
    callback: ProgressCallback,
    context: *mut c_void,
) -> Status {
    with(bounder, |state| {
        state.callbacks.progress = (callback, context);
        Ok(())
    })
}

/// Bounds the node, from the warm start. Without a cutoff it ends CONVERGED, OPTIMAL or INFEASIBLE. Options and the
/// stop callback can end it with TARGET or LIMIT.
///
/// With a cutoff it ends PRUNED or BRANCH, and learns how much effort pays, so call it at every node. BRANCH also
/// covers a node that holds a better total and has no choice left. A proof that cannot prune may be skipped, so
/// after BRANCH the bound can be far weaker than the estimate: a sweep with a `count` of 0 then proves it.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_run(
    bounder: BounderMut,
    outcome: Option<&mut MaybeUninit<OutcomeCode>>,
) -> Status {
    decide(bounder, outcome, Bounder::run_with)
}

/// Makes `count` more sweeps, 0 included, and proves what they give: for hosts that set the effort themselves.
/// It ends as lowbound_bounder_run does if that decides the node, and else with LIMIT.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_sweep(
    bounder: BounderMut,
    count: u64,
    outcome: Option<&mut MaybeUninit<OutcomeCode>>,
) -> Status {
    decide(bounder, outcome, |engine, monitor| engine.sweep_with(count, monitor))
}

/// Looks for a good assignment of the node, for lowbound_bounder_best_cost and _best_assignment. It may find none,
/// or none better than the cutoff, which it does not change. With a cutoff set it is cheap enough for every node. If
/// it is stopped, it still makes one rounding, unless the model is so large that this would delay the stop. With the
/// option "roundings" at "1e9", it goes on until the time limit.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_round(bounder: BounderMut) -> Status {
    monitored(bounder, |engine, monitor| engine.round_with(monitor).map(drop))
}

/// Searches the node exactly. It ends OPTIMAL, INFEASIBLE, PRUNED if nothing beats the cutoff, TARGET or LIMIT.
/// The bound and the best assignment then hold the result. The node and the cutoff stay as they were.
/// OPTIMAL means that the bound is within the option `gap` of the best cost. Unless that gap is 0, it can also
/// describe an assignment that does not beat the cutoff.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_solve(
    bounder: BounderMut,
    outcome: Option<&mut MaybeUninit<OutcomeCode>>,
) -> Status {
    decide(bounder, outcome, Bounder::solve_with)
}
