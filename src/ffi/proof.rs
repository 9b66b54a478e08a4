//! Written proofs.

use std::fs::File;
use std::io::{self, Write};
use std::mem::MaybeUninit;

use libc::{c_char, c_void};

use super::arguments::{Output, file_name, required, string};
use super::bounder::{BounderMut, with};
use super::codes::{OutcomeCode, Status, outcome_code};
use super::guard::call_host;
use crate::{Error, ErrorKind, Result};

/// Given the next bytes of a proof, which last until it returns. Any result but 0 fails the call with LOWBOUND_ERROR_IO. The
/// rules of lowbound_stop_callback hold.
pub type WriteCallback =
    Option<unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, len: usize) -> i32>;

struct HostWriter(unsafe extern "C" fn(*mut c_void, *const u8, usize) -> i32, *mut c_void);

impl Write for HostWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the host vouches for the function and its context, and the bytes outlive the callback.
        match call_host(|| unsafe { (self.0)(self.1, bytes.as_ptr(), bytes.len()) }) {
            0 => Ok(bytes.len()),
            result => Err(io::Error::other(format!("the callback returned {result}"))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn prove<W: Write>(
    bounder: BounderMut,
    open: impl FnOnce() -> Result<W>,
    outcome: Output<OutcomeCode>,
) -> Status {
    with(bounder, |state| {
        let (outcome, sense) = (required("outcome", outcome)?, state.engine.model().sense());
        outcome.write(outcome_code(state.engine.prove_with(open()?, &mut state.callbacks.monitor(sense))?));
        Ok(())
    })
}

/// Streams a proof of the node's present bound, for the program lowbound-check. With a cutoff, it proves no more than that.
/// The proof also holds the best assignment, and is about the model with this bounder's changes of cost and rows.
///
/// It bounds and searches again, with the methods that can be checked. If a limit or the stop callback ends that first, it
/// LOWERS THE BOUND to what the proof holds, and ends with LIMIT. With the option `nodes` at 0, it does not branch. It
/// reports no progress, and the stop callback is given the bound from before the call.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_prove(
    bounder: BounderMut,
    callback: WriteCallback,
    context: *mut c_void,
    outcome: Option<&mut MaybeUninit<OutcomeCode>>,
) -> Status {
    prove(bounder, || Ok(HostWriter(required("callback", callback)?, context)), outcome)
}

/// As lowbound_bounder_prove, to a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_bounder_prove_file(
    bounder: BounderMut,
    path: *const c_char,
    outcome: Option<&mut MaybeUninit<OutcomeCode>>,
) -> Status {
    // SAFETY: the caller passes a string or null.
    let path = unsafe { string(path) };
    let open = || {
        let path = file_name("path", path)?;
        File::create(path).map_err(|error| Error::new(ErrorKind::Io, error.to_string()).at(path.display()))
    };
    prove(bounder, open, outcome)
}
