//! The stated limits on a model. `docs/limits.md` lists them for users.

pub(crate) const MAX_VARIABLES: usize = 1 << 24;
pub(crate) const MAX_DOMAIN: usize = 1 << 20;
/// Of an integer of a file that is split into digits. C counts values in 32 bits.
pub(crate) const MAX_INTEGER_DOMAIN: usize = i32::MAX as usize;
/// Over all variables.
pub(crate) const MAX_VALUES: usize = 1 << 26;
pub(crate) const MAX_PAIRS: usize = 1 << 28;
/// Of one table that is stored in full.
pub(crate) const MAX_TABLE_ENTRIES: usize = 1 << 26;
/// Over all stored tables.
pub(crate) const MAX_STORED_ENTRIES: usize = 1 << 30;
/// The variables of one function.
pub(crate) const MAX_ARITY: usize = 1 << 10;
/// Over all functions of three or more variables.
pub(crate) const MAX_FUNCTION_ENTRIES: usize = 1 << 28;
/// Over the diagrams that stand for those in a bounder. A table has at most two branches for each entry.
pub(crate) const MAX_BRANCHES: usize = 2 * MAX_FUNCTION_ENTRIES;
/// Over all rows. An all-different constraint has one for each value of its variables.
pub(crate) const MAX_ROW_TERMS: usize = 1 << 28;
/// Of a finite cost, so that no sum of costs overflows.
pub(crate) const MAX_MAGNITUDE: f64 = 1e290;
/// Of a sum of costs in a stored model: a million of the largest. Any total of such sums is still finite.
pub(crate) const MAX_SUM: f64 = 1e296;

// What a file may ask for grows with its stored size, so that a small one cannot exhaust its host.

/// Of a file, before and after decompression.
pub(crate) const MAX_TEXT_BYTES: u64 = 1 << 32;
/// What any compressed file may unpack to, and how much each of its bytes adds to that.
pub(crate) const BASE_TEXT_BYTES: u64 = 1 << 24;
pub(crate) const TEXT_PER_STORED_BYTE: u64 = 4096;
/// Of the xz decoder: a dictionary of 256 MiB, and its buffers.
pub(crate) const MAX_DICTIONARY_KIB: u32 = 257 << 10;
/// The table entries that any file may imply without writing them, and how many each of its bytes adds.
pub(crate) const BASE_IMPLIED_ENTRIES: usize = 1 << 24;
pub(crate) const IMPLIED_PER_STORED_BYTE: usize = 256;
/// One implied table, and all the domains together, may each have one in this many of those entries.
pub(crate) const LARGEST_IMPLIED_SHARE: usize = 4;
/// The tables of a QAP up to this size, which is QAPLIB's largest, need no allowance.
pub(crate) const MAX_DENSE_QAP: usize = 256;
