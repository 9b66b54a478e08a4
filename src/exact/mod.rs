//! Exact methods on a copy of a node in whole numbers, where no step rounds: elimination and backtracking.

mod backtrack;
mod buckets;
mod consistency;
mod domains;
mod merge;
mod network;
mod order;

pub(crate) use backtrack::{Backtracker, Event, Limits};
pub(crate) use buckets::Buckets;
pub(crate) use network::{Network, Units};
pub(crate) use order::Order;
