//! The snapshot handle: saving and restoring a warm start, and its bytes.

use std::mem::MaybeUninit;

use libc::c_char;

use super::arguments::{Array, give, required};
use super::bounder::{BounderMut, with_engine};
use super::codes::Status;
use super::handle::{Handle, call, copy_message, create, destroy};
use crate::{Result, Snapshot};

/// A saved warm start. It holds no domains and no proof, so no snapshot can make a bound wrong.
#[derive(Default)]
pub struct SnapshotHandle(Handle<Snapshot>);

pub type SnapshotMut<'a> = Option<&'a SnapshotHandle>;

fn with(snapshot: Option<&SnapshotHandle>, body: impl FnOnce(&Handle<Snapshot>) -> Result<()>) -> Status {
    call(snapshot.map(|snapshot| &snapshot.0), body)
}

/// Makes an empty snapshot, which the caller frees. Restoring an empty snapshot gives a cold start.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_snapshot_new(snapshot: Option<&mut MaybeUninit<*mut SnapshotHandle>>) -> Status {
    create(snapshot)
}

/// Frees a snapshot, or does nothing with null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_snapshot_free(snapshot: *mut SnapshotHandle) -> Status {
    // SAFETY: the caller gives up a handle that no other call is using.
    unsafe { destroy(snapshot) }
}

/// As lowbound_model_message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_snapshot_message(
    snapshot: Option<&SnapshotHandle>,
    buffer: *mut c_char,
    capacity: usize,
) -> Status {
    // SAFETY: the caller vouches for `capacity` bytes.
    unsafe { copy_message(snapshot.map(|snapshot| &snapshot.0), buffer, capacity) }
}

/// Overwrites `snapshot` with the bounder's warm start, reusing its memory.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_save(bounder: BounderMut, snapshot: SnapshotMut) -> Status {
    with_engine(bounder, |engine| engine.save(&mut *required("snapshot", snapshot)?.0.write()?))
}

/// Takes the warm start from a snapshot of any bounder of the same model, saved under any domains. The node stays.
/// A snapshot of another model gives LOWBOUND_ERROR_SNAPSHOT.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_restore(bounder: BounderMut, snapshot: Option<&SnapshotHandle>) -> Status {
    with_engine(bounder, |engine| engine.restore(&*required("snapshot", snapshot)?.0.read()?))
}

/// The number of bytes that lowbound_snapshot_encode writes.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_snapshot_size(
    snapshot: Option<&SnapshotHandle>,
    size: Option<&mut MaybeUninit<usize>>,
) -> Status {
    with(snapshot, |handle| give("size", size, || Ok(handle.read()?.byte_len())))
}

/// Writes the snapshot as bytes that any machine, and any later version, can decode. `len` is what
/// lowbound_snapshot_size gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_snapshot_encode(
    snapshot: Option<&SnapshotHandle>,
    bytes: *mut u8,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` bytes.
    let mut bytes = unsafe { Array::new("bytes", bytes, len) };
    with(snapshot, |handle| {
        let snapshot = handle.read()?;
        snapshot.write_bytes(bytes.zeroed(snapshot.byte_len())?)
    })
}

/// Overwrites the snapshot from encoded bytes. Truncated, altered or foreign bytes give LOWBOUND_ERROR_SNAPSHOT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lowbound_snapshot_decode(
    snapshot: SnapshotMut,
    bytes: *const u8,
    len: usize,
) -> Status {
    // SAFETY: the caller vouches for `len` bytes.
    let bytes = unsafe { Array::new("bytes", bytes, len) };
    with(snapshot, |handle| {
        let decoded = Snapshot::from_bytes(bytes.any_length()?)?;
        *handle.write()? = decoded;
        Ok(())
    })
}
