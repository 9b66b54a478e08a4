//! The stated limits on a model. `docs/limits.md` lists them for users.

pub(crate) const MAX_VARIABLES: usize = 1 << 24;
pub(crate) const MAX_DOMAIN: usize = 1 << 20;
/// Over all variables.
pub(crate) const MAX_VALUES: usize = 1 << 26;
pub(crate) const MAX_PAIRS: usize = 1 << 28;
/// Of one table that is stored in full.
pub(crate) const MAX_TABLE_ENTRIES: usize = 1 << 26;
/// Over all stored tables.
pub(crate) const MAX_STORED_ENTRIES: usize = 1 << 30;
/// Of a finite cost, so that no sum of costs overflows.
pub(crate) const MAX_MAGNITUDE: f64 = 1e290;
