//! The bounder handle: its life, and its message.

use std::mem::MaybeUninit;

use libc::c_char;

use super::arguments::give;
use super::codes::{LOWBOUND_ERROR_STATE, Status};
use super::handle::{Handle, allocate, call, copy_message, destroy};
use super::model::ModelHandle;
use super::run::Callbacks;
use crate::{Bounder, Cost, Result};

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
    pub values: Vec<usize>,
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
                values: Vec::new(),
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
