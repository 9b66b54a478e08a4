//! A ledger in the hands of the engines and the subsolvers.

use std::ops::Deref;

use super::ledger::Ledger;
use crate::base::{Cost, Result, Watch};
use crate::certify::Proved;

/// They can read it and add to what it knows, but cannot change its costs, domains or goals.
pub(crate) struct Lent<'a>(pub(super) &'a mut Ledger);

impl<'a> Lent<'a> {
    pub fn new(ledger: &'a mut Ledger) -> Self {
        Self(ledger)
    }

    pub fn narrow(&mut self, horizon: Cost, watch: &mut Watch<'_>) -> Result<()> {
        self.0.narrow(horizon, watch)
    }

    pub fn record(&mut self, proved: Proved<'_>) -> bool {
        self.0.record(proved)
    }

    pub fn record_in_steps(
        &mut self,
        proved: Proved<'_>,
        step: impl FnMut(usize) -> Result<()>,
    ) -> Result<bool> {
        self.0.record_in_steps(proved, step)
    }

    pub fn offer_again(&mut self) -> Result<()> {
        self.0.offer_again()
    }

    pub fn offer(&mut self, assignment: &[usize]) -> bool {
        self.0.offer(assignment)
    }
}

impl Deref for Lent<'_> {
    type Target = Ledger;

    fn deref(&self) -> &Ledger {
        self.0
    }
}
