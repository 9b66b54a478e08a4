//! The relaxations of a node. They only propose: no bound depends on their being right.
//!
//! An engine knows how to improve its multipliers. The subsolvers drive it, and no engine imports another.

mod assignment;
mod call;
mod claims;
mod convex;
mod dnn;
mod engine;
mod hints;
mod linear;
mod losses;
mod low_rank;
mod warm;

pub(crate) use assignment::Assignment;
pub(crate) use call::{Call, Workspace};
pub(crate) use convex::Convex;
pub(crate) use dnn::Dnn;
pub(crate) use engine::{Engine, Outlook, Proof, State};
pub(crate) use hints::Hints;
pub(crate) use linear::{Cycles, Lp};
pub(crate) use losses::Losses;
pub(crate) use low_rank::LowRank;
pub(crate) use warm::{Cyclic, Lifted, Lowered, Multipliers, SavedHypermetric, Warm};
