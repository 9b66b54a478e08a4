//! What a host can count on when things go badly: damaged snapshots, limits, no memory, and long runs.

#[allow(unsafe_code)]
mod allocator;
mod cancellation;
mod limits;
mod memory;
mod models;
mod record;
mod rounding;
mod snapshots;
mod soak;
mod stored;
mod threads;
