//! Checks a proof of a bound on a discrete graphical model, in exact integers. `docs/proofs.md` defines the format.
//!
//! Totals are minimised throughout. A model that maximises is negated as it is read.

/// Returns an error with a message unless a condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if $condition { Ok(()) } else { Err(format!($($message)+)) }?
    };
}

mod cases;
mod constraints;
mod domains;
mod eliminate;
mod factor;
mod model;
mod number;
mod read;
mod residual;
mod row;
mod steps;
mod stream;
mod tables;
mod terms;

pub use {cases::Verdict, number::Decimal, read::FORMATS, stream::TRAILER};

/// An error says what is wrong, and where.
pub type Result<T> = std::result::Result<T, String>;

/// Checks a proof for a model in one of the [`FORMATS`], in memory that does not grow with the proof.
pub fn check(model: &[u8], format: &str, mut proof: impl std::io::Read) -> Result<Verdict> {
    let model = read::read(model, format).map_err(|error| format!("the model: {error}"))?;
    steps::verify(model.into(), &mut stream::Stream::new(&mut proof))
}
