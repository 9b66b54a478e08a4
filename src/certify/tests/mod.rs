//! The certificates, checked again in exact arithmetic; the factorisation against its definition; and what an engine
//! that is wrong can get past the checks.

mod audit;
mod convex;
mod cuts;
pub mod duals;
mod entrywise;
pub mod exact;
mod factor;
mod factors;
mod leaders;
mod linear;
mod matrix;
mod real_rows;
mod rows;
pub mod sample;
mod symmetry;

pub(super) use audit::observe;
pub(super) use entrywise::audit_entrywise;
