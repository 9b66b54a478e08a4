//! A recoded model in the making. Each part is claimed before it is built, and counts as work.

use crate::base::{Account, Claim, Cost, Result};
use crate::kernel::Pauses;
use crate::model::ModelBuilder;
use crate::node::Footprint;

/// The work of filling a byte of the model.
const BYTE_WORK: usize = 2;

pub(super) struct Assembly<'a> {
    pub builder: ModelBuilder,
    pub pauses: &'a mut Pauses,
    /// For the model, and for the buffers that go with the assembly.
    claim: &'a mut Claim,
    scratch: Claim,
    factor_bytes: usize,
}

impl<'a> Assembly<'a> {
    pub fn new(claim: &'a mut Claim, account: &Account, pauses: &'a mut Pauses) -> Self {
        Self { builder: ModelBuilder::new(), pauses, claim, scratch: account.needed(), factor_bytes: 0 }
    }

    /// Comes before the model gains these `items`, and tables of this many `bytes`.
    pub async fn expect(&mut self, items: Footprint, bytes: usize) {
        let bytes = bytes.saturating_add(items.model_bytes());
        self.pauses.add(self.claim, bytes).await;
        self.pauses.spend(BYTE_WORK * bytes).await;
    }

    /// The same for one pair's table. Its costs first go through a buffer.
    pub async fn expect_table(&mut self, entries: usize, entry_bytes: usize) {
        self.expect_scratch(entries.saturating_mul(size_of::<Cost>())).await;
        self.expect(Footprint { edges: 1, ..Footprint::default() }, entries.saturating_mul(entry_bytes))
            .await;
    }

    /// Comes after each stretch of `work` on the factors, whose size shows only as they are made.
    pub async fn claim_factors(&mut self, work: usize) {
        let bytes =
            Footprint { factors: self.builder.factors.extent(), ..Footprint::default() }.model_bytes();
        self.pauses.add(self.claim, bytes.saturating_sub(self.factor_bytes)).await;
        self.factor_bytes = self.factor_bytes.max(bytes);
        self.pauses.spend(work).await;
    }

    pub async fn expect_scratch(&mut self, bytes: usize) {
        self.pauses.cover(&mut self.scratch, bytes).await;
    }

    pub async fn add_variable(&mut self, size: usize) -> Result<()> {
        self.expect(Footprint { variables: 1, values: size, ..Footprint::default() }, 0).await;
        self.builder.add_variables(&[size])
    }
}
