//! Proved lower bounds for pairwise discrete graphical models, by low-rank semidefinite programming.

mod bounder;
mod certify;
#[allow(unsafe_code)]
mod ffi;
mod formats;
mod kernel;
mod model;
mod relax;
mod round;
mod search;

pub use bounder::{Bounder, Options, Outcome, Relaxation, Snapshot, Statistics};
pub use formats::Format;
pub use model::{Cost, Error, ErrorKind, Model, ModelBuilder, Monitor, Progress, Result, Sense, SharedTable};
pub use ndarray;
