//! The rule for how much of a host's time a bounder deserves.

use std::mem::MaybeUninit;

use super::arguments::give;
use super::bounder::{BounderMut, with_engine};
use super::codes::Status;

/// Asks whether the host's node deserves a visit now: `granted` gets 1 or 0. If so, the time until
/// lowbound_bounder_end_visit is paid from an account, and calls stop as at a time limit when that is empty.
///
/// The account earns `share` of the host's own time; 0.1 is a good start, and INFINITY grants every visit in full. It
/// also earns by how far visits beat `host_bound`, which is the host's own bound at the node and may be infinite.
/// Neither can make a bound wrong. A visit that is still open is ended first. docs/embedding.md has the rule.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_begin_visit(
    bounder: BounderMut,
    share: f64,
    host_bound: f64,
    granted: Option<&mut MaybeUninit<u8>>,
) -> Status {
    with_engine(bounder, |engine| {
        give("granted", granted, || engine.begin_visit(share, host_bound).map(u8::from))
    })
}

/// Ends the visit, if one is open. Call it at the node that was visited: what is known there decides the charge.
#[unsafe(no_mangle)]
pub extern "C" fn lowbound_bounder_end_visit(bounder: BounderMut) -> Status {
    with_engine(bounder, |engine| {
        engine.end_visit();
        Ok(())
    })
}
