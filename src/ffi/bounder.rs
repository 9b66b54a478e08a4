//! The bounder handle: its life, options and statistics.

use std::mem::MaybeUninit;

use libc::c_char;

use super::arguments::{give, string, text};
use super::codes::{LOWBOUND_ERROR_STATE, Status};
use super::handle::{Handle, allocate, call, copy_message, destroy};
use super::model::ModelHandle;
use super::run::Callbacks;
use crate::{Bounder, Cost, Error, ErrorKind, Result};

/// One search thread's workspace: a node of a model, a warm start, and what is proved there.
pub struct BounderHandle(Handle<BounderState>);

pub type BounderMut<'a> = Option<&'a BounderHandle>;

/// The engine, and the buffers in which arrays change type. Once they have grown, a node allocates nothing.
pub(super) struct BounderState {
    pub engine: Bounder,
    pub callbacks: Callbacks,
    pub flags: Vec<bool>,
    pub reals: Vec<f64>,
    pub bounds: Vec<Cost>,
}

pub(super) fn with(
    bounder: Option<&BounderHandle>,
    body: impl FnOnce(&mut BounderState) -> Result<()>,
) -> Status {
    call(bounder.map(|bounder| &bounder.0), |handle| body(&mut *handle.write_if_idle()?))
}

pub(super) fn with_engine(
    bounder: Option<&BounderHandle>,
    body: impl FnOnce(&mut Bounder) -> Result<()>,
) -> Status {
    with(bounder, |state| body(&mut state.engine))
}

/// Makes a bounder at the root of `model`, with default options and no cutoff. The caller frees it, before or
/// after the model. Freezes the model, which also holds the message if this fails.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_new(
    model: Option<&ModelHandle>,
    bounder: Option<&mut MaybeUninit<*mut BounderHandle>>,
) -> Status {
    call(model.map(|model| &model.0), |handle| {
        give("bounder", bounder, || {
            let model = handle.write()?.freeze()?;
            allocate(BounderHandle(Handle::new(BounderState {
                engine: Bounder::new(&model)?,
                callbacks: Callbacks::default(),
                flags: Vec::new(),
                reals: Vec::new(),
                bounds: Vec::new(),
            })))
        })
    })
}

/// Frees a bounder, or does nothing with null. From one of its own callbacks it gives LOWBOUND_ERROR_STATE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_free(bounder: *mut BounderHandle) -> Status {
    // SAFETY: the caller passes null or a live handle.
    if with(unsafe { bounder.as_ref() }, |_| Ok(())) == LOWBOUND_ERROR_STATE {
        return LOWBOUND_ERROR_STATE;
    }
    // SAFETY: no call on this thread is using the handle, and the caller vouches for the other threads.
    unsafe { destroy(bounder) }
}

/// As lowbound_model_message. It also works while the bounder is in another call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_message(
    bounder: Option<&BounderHandle>,
    buffer: *mut c_char,
    capacity: usize,
) -> Status {
    // SAFETY: the caller vouches for `capacity` bytes.
    unsafe { copy_message(bounder.map(|bounder| &bounder.0), buffer, capacity) }
}

/// Sets an option from text, such as "0.5" whatever the locale; "default" resets it. No option can make a bound
/// wrong. Later versions may add options. The defaults are in brackets.
///
///   relaxation    "auto", "orthogonal", "bcd", "lasserre" or "lp" ("auto")
///   rank          the length of the relaxation's vectors, from 1 to 4096 (chosen for the node)
///   sweeps        the most sweeps in one run, or at one node of a solve (no limit)
///   tolerance     a run has converged when about this share of the bound is left to gain (1e-4)
///   target        a call stops as soon as its bound reaches this total (none)
///   time_limit    the most seconds of wall time for one call (no limit)
///   roundings     how many roundings lowbound_bounder_round tries (1 with a cutoff, else a thorough search)
///   nodes         the most nodes in one solve (no limit)
///   gap           an assignment counts as optimal when the bound is within this share of its total
///                 (0 for integer and decimal costs, else 1e-12)
///   memory_limit  the most bytes for matrices and saved nodes, past which bounds get weaker or slower (2 GiB)
///   threads       the threads that a call may use, the caller's included, from 1 to 256 (1)
///   seed          seeds every random choice (0)
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_set_option(
    bounder: BounderMut,
    name: *const c_char,
    value: *const c_char,
) -> Status {
    // SAFETY: the caller passes strings or nulls.
    let (name, value) = unsafe { (string(name), string(value)) };
    with_engine(bounder, |engine| {
        let mut options = engine.options().clone();
        options.set(text("name", name)?, text("value", value)?)?;
        engine.set_options(options)
    })
}

/// A count over the bounder's life: "runs", "sweeps", "lp_passes", "factorizations", "failed_factorizations",
/// "fallbacks" (forced by the memory limit) or "nodes" (of solves); or "rank", the one last used. Later versions
/// may add names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_statistic(
    bounder: Option<&BounderHandle>,
    name: *const c_char,
    count: Option<&mut MaybeUninit<u64>>,
) -> Status {
    // SAFETY: the caller passes a string or null.
    let name = unsafe { string(name) };
    with_engine(bounder, |engine| {
        let (name, statistics) = (text("name", name)?, engine.statistics());
        let unknown = || {
            let names = statistics.iter().map(|known| known.0).collect::<Vec<_>>().join(", ");
            Error::new(
                ErrorKind::Argument,
                format!("there is no statistic `{name}`; the statistics are {names}"),
            )
        };
        give("count", count, || Ok(statistics.iter().find(|known| known.0 == name).ok_or_else(unknown)?.1))
    })
}
