//! The certificates, checked again in exact arithmetic, and the factorisation against its definition.

mod audit;
mod exact;
mod factor;
mod linear;
mod matrix;
mod sample;

pub(super) use audit::observe;
