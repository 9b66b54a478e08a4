//! A bound that has been checked, and what it is a bound on.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::base::Cost;

/// Names one state of one ledger: its costs and domains, or a node that it has built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stamp {
    /// Counts the states of the ledger.
    state: u64,
    /// The ledger's number in its [`Family`], and the address of that family's counter.
    member: u64,
    family: usize,
}

impl Stamp {
    /// The default, which names no state. Valgrind takes a comparison of two `Option`s to read uninitialised memory.
    pub const NONE: Self = Self { state: 0, member: 0, family: 0 };

    /// The same ledger's next.
    pub(super) fn next(self) -> Self {
        Self { state: self.state + 1, ..self }
    }
}

/// Numbers the ledgers that descend from one bounder, so that their stamps differ with no global state.
///
/// Two live families differ by address. An address can be reused once all its ledgers are gone, but no proof outlives
/// its bounder.
#[derive(Clone, Debug, Default)]
pub(super) struct Family(Arc<AtomicU64>);

impl Family {
    /// The first stamp of a new member.
    pub fn enrol(&self) -> Stamp {
        let member = self.0.fetch_add(1, Ordering::Relaxed);
        Stamp { state: 0, member, family: Arc::as_ptr(&self.0).addr() }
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
        Proved { stamp: self.0, bound, values, slopes: &[] }
    }
}

/// No assignment of what the stamp names costs less than the bound.
#[derive(Clone, Copy, Debug)]
#[must_use = "a bound counts once a ledger has recorded it"]
pub(crate) struct Proved<'a> {
    pub(super) stamp: Stamp,
    pub(super) bound: Cost,
    pub(super) values: &'a [Cost],
    pub(super) slopes: &'a [f64],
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

    /// For each value of the node, or for none. A feasible assignment costs at least the bound plus those of its values.
    pub fn slopes(&self) -> &'a [f64] {
        self.slopes
    }
}
