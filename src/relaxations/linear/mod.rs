//! The linear relaxation: the local polytope of the tables and the factors, the rows, and [`families`] of cuts.
//!
//! It has three solvers, whose multipliers go to one checker. Message passing is the fastest on tables, and the
//! [`simplex`] method on rows. Proximal sweeps take all of it and the cuts, and start from what those two have found.

mod clusters;
mod cycles;
mod digits;
mod families;
mod forest;
mod hints;
mod lp;
mod passes;
mod pool;
mod program;
mod proximal;
mod rows;
mod simplex;
mod vertex;

pub(crate) use self::cycles::Cycles;
pub(crate) use self::lp::Lp;
