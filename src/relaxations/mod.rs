//! The relaxations of a node. They only propose: no bound depends on their being right.
//!
//! An engine knows how to improve its multipliers. The subsolvers drive it, and no engine imports another.

mod call;
mod claims;
mod cycles;
mod dnn;
mod engine;
mod hints;
mod low_rank;
mod lp;
mod warm;

pub(crate) use call::{Call, Workspace};
pub(crate) use cycles::Cycles;
pub(crate) use dnn::Dnn;
pub(crate) use engine::{Engine, Outlook, Proof, State};
pub(crate) use hints::Hints;
pub(crate) use low_rank::LowRank;
pub(crate) use lp::Lp;
pub(crate) use warm::{Cyclic, Lifted, Lowered, SavedHypermetric, Warm};
