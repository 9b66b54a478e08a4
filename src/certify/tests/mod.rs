//! The certificates, checked again in exact arithmetic; the factorisation against its definition; and what an engine
//! or a search that is wrong can get past the checks.

mod audit;
mod cover;
mod cuts;
mod duals;
mod entrywise;
mod exact;
mod factor;
mod hidden;
mod linear;
mod matrix;
mod methods;
mod parts;
mod postponed;
mod real_rows;
mod reduced;
mod sample;
mod symmetry;
mod trail;

pub(super) use audit::observe;
pub(super) use entrywise::audit_entrywise;
