//! A bound that has been checked, and what it is a bound on.

use crate::base::Cost;

/// Names one state of a ledger: its costs and domains, or a node that it has built. A ledger never reuses one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stamp(u64);

impl Stamp {
    /// The default, which names no state. Valgrind takes a comparison of two `Option`s to read uninitialised memory.
    pub const NONE: Self = Self(0);

    /// The first after both.
    pub(super) fn after(self, other: Self) -> Self {
        Self(self.0.max(other.0) + 1)
    }
}

/// No assignment of what the stamp names costs less than the bound.
#[derive(Clone, Copy, Debug)]
#[must_use = "a bound counts once a ledger has recorded it"]
pub(crate) struct Proved<'a> {
    pub(super) stamp: Stamp,
    pub(super) bound: Cost,
    pub(super) values: &'a [Cost],
}

impl<'a> Proved<'a> {
    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// For each value of the node, a bound on the assignments that take it. It is empty if they were not proved.
    pub fn values(&self) -> &'a [Cost] {
        self.values
    }
}
