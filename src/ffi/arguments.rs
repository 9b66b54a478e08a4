//! Turning a C caller's pointers and indices into checked Rust values.
//!
//! Nothing is read or written until it is used, so a call can check every argument before it acts.

use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::path::Path;
use std::{iter, slice};

use libc::c_char;
use ndarray::ArrayView2;

use crate::base::{Grow, check_length, ensure};
use crate::{Error, ErrorKind, Result};

/// Where the caller wants one result.
pub(super) type Output<'a, T> = Option<&'a mut MaybeUninit<T>>;

pub(super) fn required<T>(name: &str, pointer: Option<T>) -> Result<T> {
    pointer.ok_or_else(|| Error::new(ErrorKind::Argument, format!("{name} is null")))
}

/// Computes a result only if the caller has a place for it.
pub(super) fn give<T>(name: &str, out: Output<'_, T>, result: impl FnOnce() -> Result<T>) -> Result<()> {
    required(name, out)?.write(result()?);
    Ok(())
}

pub(super) fn index(name: &str, number: i32) -> Result<usize> {
    ensure!(number >= 0, Argument, "{name} is {number}, but cannot be negative");
    Ok(number as usize)
}

/// Checks each entry of a caller's array of variables or values.
pub(super) fn indices(name: &str, numbers: &[i32]) -> Result<Vec<usize>> {
    let mut checked = Vec::new();
    checked.make_room(numbers.len())?;
    for (place, &number) in numbers.iter().enumerate() {
        checked.push(index(name, number).map_err(|error| error.at(format_args!("entry {place}")))?);
    }
    Ok(checked)
}

/// A caller's array that is yet to be checked.
pub(super) struct Array<P> {
    name: &'static str,
    start: P,
    len: usize,
}

impl<P> Array<P> {
    /// # Safety
    /// `start` is null, or points to `len` elements that nothing else changes while the array or a slice of it
    /// lives. They are initialised if `P` is a `*const` pointer.
    pub unsafe fn new(name: &'static str, start: P, len: usize) -> Self {
        Self { name, start, len }
    }

    /// As the caller gave it.
    pub fn claimed_len(&self) -> usize {
        self.len
    }

    fn check<T>(&self, start: *const T, needed: usize) -> Result<()> {
        let (name, len) = (self.name, self.len);
        check_length(name, len, needed)?;
        ensure!(len == 0 || !start.is_null(), Argument, "{name} is null");
        ensure!(len == 0 || start.is_aligned(), Argument, "{name} is not aligned");
        ensure!(len <= isize::MAX as usize / size_of::<T>(), Argument, "{name} cannot have length {len}");
        Ok(())
    }
}

impl<T> Array<*const T> {
    pub fn any_length(&self) -> Result<&[T]> {
        self.exactly(self.len)
    }

    pub fn exactly(&self, needed: usize) -> Result<&[T]> {
        self.check(self.start, needed)?;
        if needed == 0 {
            return Ok(&[]);
        }
        // SAFETY: the pointer is aligned and not null, and `new` vouches for the elements.
        Ok(unsafe { slice::from_raw_parts(self.start, needed) })
    }

    pub fn table(&self, (rows, columns): (usize, usize)) -> Result<ArrayView2<'_, T>> {
        let entries = self.exactly(rows.saturating_mul(columns))?;
        ArrayView2::from_shape((rows, columns), entries)
            .map_err(|error| Error::new(ErrorKind::Argument, error.to_string()))
    }
}

impl Array<*const i32> {
    /// Copies an assignment of this many variables.
    pub fn copy_values(&self, variables: usize, into: &mut Vec<usize>) -> Result<()> {
        let values = self.exactly(variables)?;
        into.try_resize(variables, 0)?;
        into.iter_mut()
            .zip(values)
            .try_for_each(|(slot, &value)| index("a value", value).map(|value| *slot = value))
    }
}

impl<T> Array<*mut T> {
    pub fn room_for(&mut self, needed: usize) -> Result<&mut [MaybeUninit<T>]> {
        self.check(self.start, needed)?;
        if needed == 0 {
            return Ok(&mut []);
        }
        // SAFETY: the pointer is aligned and not null, and `new` vouches for the room.
        Ok(unsafe { slice::from_raw_parts_mut(self.start.cast(), needed) })
    }
}

impl Array<*mut u8> {
    pub fn zeroed(&mut self, needed: usize) -> Result<&mut [u8]> {
        let room = self.room_for(needed)?;
        fill(room, iter::repeat(0));
        // SAFETY: every byte of the room was just initialised.
        Ok(unsafe { slice::from_raw_parts_mut(room.as_mut_ptr().cast(), room.len()) })
    }
}

/// As much of `text` as fits in `capacity` bytes beside a NUL, cut between characters.
pub(super) fn fitting(text: &str, capacity: usize) -> &str {
    let end = (0..capacity.min(text.len() + 1)).rfind(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(0)]
}

pub(super) fn fill<T>(room: &mut [MaybeUninit<T>], items: impl IntoIterator<Item = T>) {
    for (slot, item) in room.iter_mut().zip(items) {
        slot.write(item);
    }
}

/// # Safety
/// `start` is null, or points to a NUL-terminated string that lasts for `'a`.
pub(super) unsafe fn string<'a>(start: *const c_char) -> Option<&'a CStr> {
    // SAFETY: it is not null, and the caller vouches for the rest.
    (!start.is_null()).then(|| unsafe { CStr::from_ptr(start) })
}

pub(super) fn text<'a>(name: &str, string: Option<&'a CStr>) -> Result<&'a str> {
    required(name, string)?
        .to_str()
        .map_err(|_| Error::new(ErrorKind::Argument, format!("{name} is not UTF-8")))
}

/// On Unix any bytes name a file.
pub(super) fn file_name<'a>(name: &str, string: Option<&'a CStr>) -> Result<&'a Path> {
    #[cfg(unix)]
    let path =
        <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(required(name, string)?.to_bytes());
    #[cfg(not(unix))]
    let path = text(name, string)?;
    Ok(Path::new(path))
}
