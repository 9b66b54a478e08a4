//! What is known about a problem. Whatever an engine or a search proposes, what a [`Ledger`] says holds in exact
//! arithmetic.
//!
//! A ledger raises its bounds only for a [`Proved`](crate::certify::Proved) with its own stamp. Those come from a
//! checker, or from this folder: [`Exact`] for elimination and backtracking, [`Attempt`] for other searches,
//! [`MinimumCut`] for submodular nodes, [`Cover`] for the cases of a search, [`Parts`] for components, and [`Reduced`]
//! for a presolved model. A [`Lister`] and a [`Pool`] find the assignments past the optimum.

mod attempt;
mod cover;
mod cut;
mod deeds;
mod exact;
mod gap;
mod ledger;
mod lent;
mod lister;
mod outcome;
mod page;
mod parts;
mod pool;
mod reduced;
mod rough;
mod slopes;
#[cfg(test)]
#[allow(clippy::disallowed_methods)]
mod tests;
mod trail;

pub(crate) use attempt::Attempt;
pub(crate) use cover::{Case, Cover, Parked};
pub(crate) use cut::MinimumCut;
pub(crate) use exact::{Exact, Turn};
pub(crate) use gap::Gap;
pub(crate) use ledger::Ledger;
pub(crate) use lent::Lent;
pub(crate) use lister::Lister;
pub(crate) use outcome::Ending;
pub use outcome::Outcome;
pub(crate) use parts::{Parts, Piece, Sums};
pub(crate) use pool::{Pool, Window};
pub(crate) use reduced::Reduced;
pub(crate) use slopes::Slopes;
