//! The relaxations of a node. They only propose: no bound depends on their being right.

mod bcd;
mod couplings;
mod dense;
mod lasserre;
mod lowering;
mod lp;
#[deny(clippy::disallowed_methods)]
mod node;
mod noise;
mod orthogonal;
mod random;
#[deny(clippy::disallowed_methods)]
mod scaling;
mod sdp;
mod sparse;
mod triangles;
mod update;
mod warm;

pub(crate) use bcd::{length as bcd_length, root as bcd_root};
pub(crate) use couplings::Couplings;
pub(crate) use dense::eliminate;
pub(crate) use lasserre::violation;
pub(crate) use lp::{Lp, MAX_MESSAGE};
pub(crate) use node::{Link, Node, SETTLED};
pub(crate) use random::Random;
pub(crate) use scaling::Scaling;
pub(crate) use sdp::{Plan, Sdp};
pub(crate) use triangles::Triangle;
pub(crate) use update::{Method, Step};
pub(crate) use warm::{Lowered, SavedTriangle, Warm};
