//! Exact methods on a copy of a node in whole numbers, where no step rounds: elimination, contraction, backtracking,
//! core-guided search and the search of packings.

mod backtrack;
mod buckets;
mod consistency;
mod contraction;
mod cores;
mod domains;
mod log;
mod merge;
mod method;
mod network;
mod order;
mod packing;
mod rows;

pub(crate) use backtrack::{Backtracker, Event, Limits};
pub(crate) use buckets::Buckets;
pub(crate) use contraction::Contraction;
pub(crate) use cores::Cores;
pub(crate) use log::Deed;
pub(crate) use method::Method;
pub(crate) use network::{FORBIDDEN, Network, Units};
pub(crate) use order::Order;
pub(crate) use packing::Packing;
