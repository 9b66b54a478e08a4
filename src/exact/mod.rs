//! Exact methods on a copy of a node in whole numbers, where no step rounds: elimination, contraction, backtracking,
//! core-guided search and the search of packings. Their steps are safe for these reasons:
//!
//! - **Merging a functional pair.** Any other pair of values is forbidden.
//! - **Elimination.** It takes minima of exact sums. A sum from the cutoff up counts as the cutoff.
//! - **Contraction.** The same, in the greatest common divisor of the costs, and in cells that hold twice the cutoff. A bit
//!   is summed only in a tensor that is made from all its tables, whatever the tree. Half of the slices are skipped only if
//!   the sum has no linear term in any spin.
//! - **Depth-first branch and bound.** Each move of cost keeps every assignment's sum, and leaves no live cost negative.
//!   The bound is what has been taken out. The search stops before a shift could overflow.
//! - **Rows within that search.** Their sums are exact in 128 bits. For multipliers that are not negative, the least prices
//!   less the weighted limits are a bound. It is summed in doubles, and lowered by `2tε` times the magnitudes of its `t`
//!   terms.
//! - **A row as a factor.** Only states with the same partial sum and no open product are merged, or those from which every
//!   path meets the row.
//! - **A component within that search.** No table, factor or row joins it to the other free variables, so some optimum has
//!   its best values.
//! - **Core-guided search.** Each assignment below the cutoff extends to one of the literals with the same sum. A learned
//!   clause follows from the others by resolution. Moving a core's least weight to the bound and to a counter keeps that
//!   sum.
//! - **Packing search.** A clique of conflicts adds at most its greatest profit.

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
