//! How large a recoded model may grow, so that recoding takes time and memory in proportion to the given one.

use crate::model::Model;

/// The table entries that any model may gain. They hold a permutation of 45 variables.
const BASE_ENTRIES: usize = 1 << 21;
/// How many more each of its tables and each term of its rows adds.
const ENTRIES_PER_ITEM: usize = 16;

/// The table entries that are left.
pub(super) struct Allowance(usize);

impl Allowance {
    pub fn of(model: &Model) -> Self {
        let terms: usize = model.rows.iter().map(|row| row.terms.len() + row.products.len()).sum();
        let items = model.pairs.edges.len() + terms;
        Self(ENTRIES_PER_ITEM.saturating_mul(items).saturating_add(BASE_ENTRIES))
    }

    pub fn has(&self, entries: usize) -> bool {
        entries <= self.0
    }

    /// Takes all of them or none. True if there were enough.
    pub fn take(&mut self, entries: usize) -> bool {
        self.0.checked_sub(entries).map(|left| self.0 = left).is_some()
    }
}
