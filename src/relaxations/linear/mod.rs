//! The linear relaxation: the local polytope of the tables and the factors, and [`families`] of cuts.
//!
//! It has two solvers, whose multipliers go to one checker. Message passing is the faster, and takes no cuts. Proximal
//! sweeps take any row, and start from its messages.

mod cycles;
mod families;
mod forest;
mod hints;
mod lp;
mod passes;
mod pool;
mod program;
mod proximal;

pub(crate) use self::cycles::Cycles;
pub(crate) use self::lp::Lp;
