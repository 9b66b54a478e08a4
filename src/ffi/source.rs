//! How a model was read: its format, warnings, names and counts.

use std::borrow::Cow;
use std::mem::MaybeUninit;

use libc::c_char;

use super::arguments::{Array, Output, fill, fitting, give, index, string, text};
use super::codes::Status;
use super::model::{ModelHandle, ModelState, with};
use crate::{Error, ErrorKind, Format, Model, Result, Summary};

/// Gives the caller the text that `write` makes, as `snprintf` would.
///
/// # Safety
/// `buffer` is null or has room for `capacity` bytes.
unsafe fn give_text(
    model: Option<&ModelHandle>,
    (buffer, capacity, length): (*mut c_char, usize, Output<usize>),
    write: impl FnOnce(&ModelState) -> Result<Cow<'_, str>>,
) -> Status {
    // SAFETY: the caller vouches for the room.
    let mut buffer = unsafe { Array::new("buffer", buffer.cast::<u8>(), capacity) };
    with(model, |state| {
        give("length", length, || {
            let (room, text) = (buffer.room_for(capacity)?, write(state)?);
            fill(room, fitting(&text, capacity).bytes().chain([0]));
            Ok(text.len())
        })
    })
}

/// The model's warnings, each ending in a newline: what is legal in its file, but probably not what the author meant,
/// and whether rows hold within a tolerance. The text is empty if there are none.
///
/// Here and in the next three functions, `length` gets the bytes of the whole UTF-8 text. As much as fits in
/// `capacity` bytes is copied, cut between characters and ending in NUL. To learn the length alone, pass null and 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_warnings(
    model: Option<&ModelHandle>,
    buffer: *mut c_char,
    capacity: usize,
    length: Option<&mut MaybeUninit<usize>>,
) -> Status {
    // SAFETY: the caller vouches for `capacity` bytes.
    unsafe { give_text(model, (buffer, capacity, length), |state| Ok(state.warnings().into())) }
}

/// The name of the format that the model was read in. It is empty if calls built the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_format(
    model: Option<&ModelHandle>,
    buffer: *mut c_char,
    capacity: usize,
    length: Option<&mut MaybeUninit<usize>>,
) -> Status {
    // SAFETY: the caller vouches for `capacity` bytes.
    unsafe {
        give_text(model, (buffer, capacity, length), |state| {
            let of_open = state.builder.origin.as_ref().and_then(|origin| origin.format);
            Ok(state.frozen.as_ref().map_or(of_open, Model::format).map_or("", Format::name).into())
        })
    }
}

/// What the file calls a variable: its name, or else its number as the format counts. A name can hold any character,
/// so escape it for a terminal. If calls built the model, this is the index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_variable_name(
    model: Option<&ModelHandle>,
    variable: i32,
    buffer: *mut c_char,
    capacity: usize,
    length: Option<&mut MaybeUninit<usize>>,
) -> Status {
    // SAFETY: the caller vouches for `capacity` bytes.
    unsafe {
        give_text(model, (buffer, capacity, length), |state| {
            let variable = index("variable", variable)?;
            match &state.frozen {
                Some(model) => model.variable_name(variable),
                None => {
                    state.builder.shape().checked_size(variable)?;
                    let named =
                        state.builder.origin.as_ref().map(|origin| origin.names.of_variable(variable));
                    Ok(named.unwrap_or_else(|| variable.to_string().into()))
                }
            }
        })
    }
}

/// What the file calls a value: its name, the spin or the integer that it stands for, or else its index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_value_name(
    model: Option<&ModelHandle>,
    variable: i32,
    value: i32,
    buffer: *mut c_char,
    capacity: usize,
    length: Option<&mut MaybeUninit<usize>>,
) -> Status {
    // SAFETY: the caller vouches for `capacity` bytes.
    unsafe {
        give_text(model, (buffer, capacity, length), |state| {
            let (variable, value) = (index("variable", variable)?, index("value", value)?);
            match &state.frozen {
                Some(model) => model.value_name(variable, value),
                None => {
                    state.builder.shape().checked_value(variable, value)?;
                    let named =
                        state.builder.origin.as_ref().map(|origin| origin.names.of_value(variable, value));
                    named.unwrap_or_else(|| Ok(value.to_string().into()))
                }
            }
        })
    }
}

/// One count that describes the model. `name` is "variables", "values", "largest_domain", "pairs" (of variables with
/// a table), "larger_functions", "rows", "all_different", "components", "forbidden_values", "forbidden_pairs" (of
/// values) or "tolerant_rows" (given rows that hold within a tolerance). It takes time linear in the model's size, and
/// freezes the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_model_count(
    model: Option<&ModelHandle>,
    name: *const c_char,
    count: Option<&mut MaybeUninit<u64>>,
) -> Status {
    // SAFETY: the caller passes a string or null.
    let name = unsafe { string(name) };
    with(model, |state| {
        give("count", count, || {
            // Checked first, so that a bad name does not freeze the model.
            let name = text("name", name)?;
            let place = Summary::default().iter().position(|known| known.0 == name);
            let place = place
                .ok_or_else(|| Error::new(ErrorKind::Argument, format!("there is no count `{name}`")))?;
            Ok(state.freeze()?.summary()?.iter().nth(place).map_or(0, |found| found.1))
        })
    })
}
