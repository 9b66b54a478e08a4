//! A bound that has been checked, and what it is a bound on.

use crate::base::Cost;

/// Names one state of a ledger: its costs and domains, or a node that it has built. A ledger never reuses one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stamp(u64);

impl Stamp {
    /// The default, which names no state. Valgrind takes a comparison of two `Option`s to read uninitialised memory.
    pub const NONE: Self = Self(0);

    /// The one after it.
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// The right to state bounds under one stamp, for proofs that need no dual. Anyone may read a stamp, but only the owner
/// of a subject gets its seals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Seal(pub(super) Stamp);

impl Seal {
    pub fn stamp(self) -> Stamp {
        self.0
    }

    pub fn prove(self, bound: Cost) -> Proved<'static> {
        self.prove_with_values(bound, &[])
    }

    pub fn prove_with_values(self, bound: Cost, values: &[Cost]) -> Proved<'_> {
        Proved { stamp: self.0, bound, values }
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
    pub fn stamp(&self) -> Stamp {
        self.stamp
    }

    pub fn bound(&self) -> Cost {
        self.bound
    }

    /// For each value of the node, a bound on the assignments that take it. It is empty if they were not proved.
    pub fn values(&self) -> &'a [Cost] {
        self.values
    }
}
