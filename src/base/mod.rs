//! What every other folder shares: exact costs, errors, limits, memory, settings, and the watch on a long call.

mod account;
mod cost;
mod error;
mod format;
pub(crate) mod limits;
mod memory;
mod mix;
mod options;
mod random;
mod sets;
mod setting;
mod statistics;
mod watch;

pub(crate) use account::{Account, Claim};
pub use cost::Cost;
pub(crate) use cost::{add_down, divide_down, gcd, power_of_ten, power_of_two, two_sum, unit_for};
pub use error::{Error, ErrorKind, Result};
pub(crate) use error::{check_length, ensure, unless_halted};
pub use format::Format;
pub(crate) use memory::{Grow, boxed, copied, copied_text, exhausted, filled};
pub(crate) use mix::{SPLIT_MIX_STEP, split_mix};
pub use options::{OptionInfo, Options};
pub(crate) use random::Random;
pub(crate) use sets::Sets;
pub use setting::Relaxation;
pub use statistics::{Cause, EngineStatistics, Statistics};
pub(crate) use watch::unwatched;
pub use watch::{Monitor, Progress};
pub(crate) use watch::{Unwatched, Watch};

/// A constant `text` that ends in NUL, for C.
const fn c_text(text: &'static str) -> &'static std::ffi::CStr {
    match std::ffi::CStr::from_bytes_with_nul(text.as_bytes()) {
        Ok(text) => text,
        Err(_) => panic!("the text must end in its only NUL"),
    }
}
