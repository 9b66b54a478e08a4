//! Proofs. Whatever an engine or a search proposes, what a [`Ledger`] says holds in exact arithmetic.
//!
//! A [`Checker`] turns a [`Dual`] into a [`Proved`] bound, and a [`Cover`] does the same for the nodes of a search.
//! Nothing outside this folder can make a `Proved`, or raise a ledger's bound without one.

mod basis;
mod checker;
mod cholesky;
mod cover;
mod cuts;
mod cyclic;
mod dual;
mod entrywise;
mod exact;
mod gap;
mod layout;
mod ledger;
mod lent;
mod lifting;
mod linear;
mod ordering;
mod outcome;
mod page;
mod parts;
mod polygon;
mod proved;
mod quadratic;
mod reduced;
mod rough;
mod split;
#[cfg(test)]
#[allow(clippy::disallowed_methods)]
mod tests;
mod trail;
mod values;

pub(crate) use basis::Basis;
pub(crate) use checker::{Checker, Wanted};
pub(crate) use cover::{Case, Cover, Parked};
pub(crate) use cuts::{Cut, Cuts, Family, MOST_MEMBERS, Spelling, Term};
pub(crate) use dual::{Dual, EntrywiseDual, QuadraticDual};
pub(crate) use exact::Exact;
pub(crate) use gap::Gap;
pub(crate) use ledger::Ledger;
pub(crate) use lent::Lent;
pub(crate) use lifting::Lifting;
pub(crate) use outcome::Ending;
pub use outcome::Outcome;
pub(crate) use parts::{Parts, Piece, Sums};
pub(crate) use polygon::{Literal, MOST_LITERALS, Polygon, Polygons, Triangle};
pub(crate) use proved::{Proved, Stamp};
pub(crate) use reduced::Reduced;
