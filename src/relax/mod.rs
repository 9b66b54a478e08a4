//! The relaxations of a node. They only propose: no bound depends on their being right.

mod bcd;
mod couplings;
mod dense;
mod lasserre;
mod lowering;
mod lp;
mod noise;
mod orthogonal;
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
pub(crate) use sdp::{Plan, Sdp};
pub(crate) use triangles::Triangle;
pub(crate) use update::{Method, Step};
pub(crate) use warm::{Lowered, SavedTriangle, Warm};

use crate::base::Random;
use crate::node::{Node, SETTLED, Scaling};
