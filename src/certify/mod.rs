//! Certificates: a [`Checker`] turns any [`Dual`] into a [`Proved`] bound on a [`Subject`], which holds in exact
//! arithmetic. Nothing here searches.

mod basis;
mod charges;
mod checker;
mod cholesky;
mod convex;
mod cuts;
mod dual;
mod entrywise;
mod hypermetric;
mod journal;
mod layout;
mod leaders;
mod lifting;
mod linear;
mod ordering;
mod proved;
mod quadratic;
mod rows;
mod split;
mod subject;
#[cfg(test)]
#[allow(clippy::disallowed_methods)]
pub(crate) mod tests;
mod values;

pub(crate) use basis::Basis;
pub(crate) use checker::{Checker, Wanted};
pub(crate) use cuts::{Cut, Cuts, Family, MOST_CONFLICTS, MOST_MEMBERS, Spelling, Term};
pub(crate) use dual::{AssignmentDual, ConvexDual, Dual, EntrywiseDual, Handling, LinearDual, QuadraticDual};
pub(crate) use hypermetric::{Hypermetric, Hypermetrics, Literal, MOST_LITERALS, Triangle};
pub(crate) use journal::{Journal, Outbox, Step};
pub(crate) use leaders::{BENCH, Leaders, MOST_PRICE, Split, TOP, shared_matrix};
pub(crate) use lifting::Lifting;
pub(crate) use proved::{Proved, Seal, Stamp};
pub(crate) use subject::Subject;
