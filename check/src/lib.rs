//! Checks a proof of a bound on a discrete graphical model, in exact integers. `docs/proofs.md` defines the format.
//!
//! Totals are minimised throughout. A model that maximises is negated as it is read.

/// Returns an error with a message unless a condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(format!($($message)+));
        }
    };
}

mod constraints;
mod domains;
mod eliminate;
mod factor;
mod model;
mod number;
mod read;
mod residual;
mod row;
mod stream;
mod tables;
mod terms;
mod verify;

pub use model::Model;
pub use number::Decimal;
pub use read::FORMATS;
pub use stream::TRAILER;
pub use verify::{Verdict, verify};

/// An error says what is wrong, and where.
pub type Result<T> = std::result::Result<T, String>;
