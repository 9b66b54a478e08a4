//! What a host can count on when things go badly: damaged snapshots, limits, no memory, and long runs.

mod account;
#[allow(unsafe_code)]
mod allocator;
mod cancellation;
mod large;
mod limits;
mod memory;
mod models;
mod record;
mod rounding;
mod snapshots;
mod soak;
mod stored;
mod threads;
