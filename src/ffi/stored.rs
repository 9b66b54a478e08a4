//! A model as bytes.

use std::mem::MaybeUninit;

use super::arguments::{Array, give};
use super::codes::Status;
use super::model::{ModelHandle, ModelMut, with};
use crate::model::Stored;

/// The number of bytes that lowbound_model_encode writes. It takes time linear in the model's size.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_model_encoded_size(
    model: Option<&ModelHandle>,
    size: Option<&mut MaybeUninit<usize>>,
) -> Status {
    with(model, |state| give("size", size, || state.stored().byte_len()))
}

/// Writes the whole model as bytes that any machine, and any later version, can decode. `len` is what
/// lowbound_model_encoded_size gives. The model does not freeze.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_encode(
    model: Option<&ModelHandle>,
    bytes: *mut u8,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` bytes.
    let mut bytes = unsafe { Array::new("bytes", bytes, len) };
    with(model, |state| state.stored().write_bytes(bytes.zeroed(state.stored().byte_len()?)?))
}

/// Makes a new and empty model a copy of the encoded one; any other gives LOWBOUND_ERROR_STATE. The copy is frozen if
/// that was, has the same stored tables, and takes the same snapshots. Truncated, altered or foreign bytes give
/// LOWBOUND_ERROR_PARSE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_decode(model: ModelMut, bytes: *const u8, len: usize) -> Status {
    // SAFETY: the caller vouches for `len` bytes.
    let bytes = unsafe { Array::new("bytes", bytes, len) };
    with(model, |state| state.load(|| Stored::from_bytes(bytes.any_length()?)))
}
