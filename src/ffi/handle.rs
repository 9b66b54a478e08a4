//! What the three handles share: a lock, a message, and a life on the heap.

use std::alloc::{Layout, alloc};
use std::ptr::NonNull;
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard, TryLockError};

use libc::c_char;

use super::arguments::{Output, fitting};
use super::codes::{LOWBOUND_ERROR_ARGUMENT, LOWBOUND_ERROR_INTERNAL, LOWBOUND_OK, Status, status_code};
use super::guard;
use crate::{Error, ErrorKind, Result};

/// The contents of a handle. A panic while they are locked for writing poisons the lock, and so the handle.
#[derive(Default)]
pub(super) struct Handle<T> {
    contents: RwLock<T>,
    message: Mutex<String>,
}

impl<T> Handle<T> {
    pub fn new(contents: T) -> Self {
        Self { contents: RwLock::new(contents), message: Mutex::default() }
    }

    pub fn read(&self) -> Result<RwLockReadGuard<'_, T>> {
        self.contents.read().map_err(|_| poisoned())
    }

    pub fn write(&self) -> Result<RwLockWriteGuard<'_, T>> {
        self.contents.write().map_err(|_| poisoned())
    }

    /// For a handle that calls back: waiting for it there would never end.
    pub fn write_if_idle(&self) -> Result<RwLockWriteGuard<'_, T>> {
        self.contents.try_write().map_err(|error| match error {
            TryLockError::Poisoned(_) => poisoned(),
            TryLockError::WouldBlock => Error::new(ErrorKind::State, "the handle is in use by another call"),
        })
    }

    fn fail(&self, status: Status, message: String) -> Status {
        *self.message.lock().unwrap_or_else(PoisonError::into_inner) = message;
        status
    }
}

fn poisoned() -> Error {
    Error::new(ErrorKind::State, "a handle of this call was spoilt by an internal error")
}

/// Runs one call of the interface, and leaves the message of its failure with `handle`.
pub(super) fn call<T>(handle: Option<&Handle<T>>, body: impl FnOnce(&Handle<T>) -> Result<()>) -> Status {
    let Some(handle) = handle else { return LOWBOUND_ERROR_ARGUMENT };
    if handle.contents.is_poisoned() {
        return LOWBOUND_ERROR_INTERNAL;
    }
    match guard::enter(|| body(handle)) {
        Ok(Ok(())) => LOWBOUND_OK,
        Ok(Err(error)) => handle.fail(status_code(error.kind()), error.to_string()),
        Err(panic) => handle.fail(LOWBOUND_ERROR_INTERNAL, format!("internal error: {panic}")),
    }
}

/// Copies as much of the message as fits, cut between characters.
///
/// # Safety
/// `buffer` is null or has room for `capacity` bytes.
pub(super) unsafe fn copy_message<T>(
    handle: Option<&Handle<T>>,
    buffer: *mut c_char,
    capacity: usize,
) -> Status {
    let (Some(handle), false, 1..) = (handle, buffer.is_null(), capacity) else {
        return LOWBOUND_ERROR_ARGUMENT;
    };
    let message = handle.message.lock().unwrap_or_else(PoisonError::into_inner);
    let len = fitting(&message, capacity).len();
    // SAFETY: `len` is below `capacity`, and the caller's buffer cannot overlap our message.
    unsafe {
        buffer.copy_from_nonoverlapping(message.as_ptr().cast(), len);
        buffer.add(len).write(0);
    }
    LOWBOUND_OK
}

/// `Box::into_raw(Box::new(handle))`, which would abort if memory ran out.
pub(super) fn allocate<H>(handle: H) -> Result<*mut H> {
    const { assert!(size_of::<H>() > 0) };
    // SAFETY: the layout's size is not zero.
    let place = NonNull::new(unsafe { alloc(Layout::new::<H>()) }.cast::<H>());
    let place = place.ok_or_else(|| Error::new(ErrorKind::Memory, String::new()))?;
    // SAFETY: the place was just allocated for an `H`.
    unsafe { place.write(handle) };
    Ok(place.as_ptr())
}

/// Makes an empty handle. There is none yet to hold a message.
pub(super) fn create<H: Default>(out: Output<'_, *mut H>) -> Status {
    let Some(out) = out else { return LOWBOUND_ERROR_ARGUMENT };
    match guard::enter(|| allocate(H::default())) {
        Ok(Ok(handle)) => {
            out.write(handle);
            LOWBOUND_OK
        }
        Ok(Err(error)) => status_code(error.kind()),
        Err(_) => LOWBOUND_ERROR_INTERNAL,
    }
}

/// # Safety
/// `handle` is null, or came from [`allocate`] and has no other user now or later.
pub(super) unsafe fn destroy<H>(handle: *mut H) -> Status {
    // SAFETY: `allocate` uses the allocator and layout of a `Box`, and the caller gives the handle up.
    let owned = NonNull::new(handle).map(|handle| unsafe { Box::from_raw(handle.as_ptr()) });
    guard::enter(|| drop(owned)).map_or(LOWBOUND_ERROR_INTERNAL, |()| LOWBOUND_OK)
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    #[test]
    fn a_panic_spoils_only_the_handle_being_changed() {
        let (changed, only_read) = (Handle::new(()), Handle::new(()));
        let status = call(Some(&changed), |handle| {
            let _locks = (handle.write()?, only_read.read()?);
            panic!("our bug");
        });
        assert_eq!(status, LOWBOUND_ERROR_INTERNAL);
        assert_eq!(call(Some(&changed), |_| Ok(())), LOWBOUND_ERROR_INTERNAL);
        assert_eq!(*changed.message.lock().unwrap(), "internal error: our bug");
        assert_eq!(call(Some(&only_read), |handle| handle.write().map(drop)), LOWBOUND_OK);

        let in_callback =
            || guard::call_host(|| std::panic::catch_unwind(|| panic!("the host's bug")).is_err());
        assert_eq!(guard::enter(in_callback), Ok(true));
    }

    #[test]
    fn only_the_hosts_panics_are_printed() {
        let arguments = ["--nocapture", "a_panic_spoils_only_the_handle_being_changed"];
        let output = Command::new(std::env::current_exe().unwrap()).args(arguments).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stderr);
        assert!(printed.contains("the host's bug") && !printed.contains("our bug"), "{printed}");
    }
}
