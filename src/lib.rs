//! Proved bounds and exact optima for discrete graphical models with functions of any arity and linear rows.
//! The bounds come from linear and semidefinite relaxations, and the optima from an exact search.
//!
//! Build a [`Model`] with a [`ModelBuilder`], or read one from a file. A [`Bounder`] then bounds one node of it after
//! another, each from the warm start of the last, or searches it exactly.
//!
//! ```
//! use lowbound::ndarray::array;
//! use lowbound::{Bounder, Cost, ModelBuilder, Outcome};
//!
//! let mut builder = ModelBuilder::new();
//! builder.add_variables(&[2, 3])?;
//! builder.add_pairwise(0, 1, array![[4, 2, 8], [7, 9, 3]].view())?;
//! let mut bounder = Bounder::new(&builder.build()?)?;
//!
//! assert_eq!(bounder.solve()?, Outcome::Optimal);
//! assert_eq!(bounder.best(), Some((Cost::from(2), &[0, 1][..])));
//!
//! // Nothing with variable 0 at value 1 costs less than 3.
//! bounder.fix(0, 1)?;
//! bounder.set_cutoff(3)?;
//! assert_eq!(bounder.run()?, Outcome::Pruned);
//! # Ok::<(), lowbound::Error>(())
//! ```

#[deny(clippy::disallowed_methods)]
mod base;
mod bounder;
#[deny(clippy::disallowed_methods)]
mod certify;
#[deny(clippy::disallowed_methods)]
mod exact;
#[deny(clippy::disallowed_methods)]
#[allow(unsafe_code)]
mod ffi;
#[deny(clippy::disallowed_methods)]
mod formats;
mod kernel;
#[deny(clippy::disallowed_methods)]
mod model;
#[deny(clippy::disallowed_methods)]
mod node;
#[deny(clippy::disallowed_methods)]
mod presolve;
mod relaxations;
mod round;
mod schedule;
#[deny(clippy::disallowed_methods)]
mod search;
#[deny(clippy::disallowed_methods)]
mod state;
mod subsolvers;

pub use base::{
    Cause, Cost, EngineStatistics, Error, ErrorKind, Format, Monitor, OptionInfo, Options, Progress,
    Relaxation, Result, Statistics,
};
pub use bounder::{Bounder, Snapshot};
pub use model::{
    Constraint, Contents, CostFunction, Model, ModelBuilder, Relation, Sense, SharedTable, Summary,
};
pub use ndarray;
pub use search::{Selection, Solution};
pub use state::Outcome;
