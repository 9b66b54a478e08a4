//! The rules that say who works, and for how long. `docs/schedule.md` explains them.
//!
//! They are arithmetic on plain numbers, and nothing here can make a bound wrong. Effort is counted in work, of which a
//! unit is about a nanosecond.

mod budget;
mod configuration;
mod convergence;
mod effort;
mod freeing;
pub(crate) mod parameters;
mod share;
mod widening;

pub(crate) use self::budget::{Budget, Standing, Visit};
pub(crate) use self::configuration::{Configuration, Patience};
pub(crate) use self::convergence::{Aim, Reading, Trend};
pub(crate) use self::effort::{BackOff, Effort, Prospect, RIVALS, Reach};
pub(crate) use self::freeing::Freeing;
pub(crate) use self::share::{Bid, Share, Threads, choose, gain, lag};
pub(crate) use self::widening::widen;
