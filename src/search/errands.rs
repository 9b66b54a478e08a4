//! Work on the whole root beside the trees: large neighbourhoods, and elimination once the trees have cost as much.

use super::root::Root;
use crate::base::{Options, Result};
use crate::bounder::Bounder;
use crate::schedule::{Errand, Escort};

/// They may take one part in this many of the memory limit.
const MEMORY_PARTS: usize = 2;

pub(super) struct Errands {
    /// At the root, with no cutoff.
    pub bounder: Bounder,
    escort: Escort,
}

impl Errands {
    /// Starts with what `lead` knows of the root.
    pub fn new(lead: &Bounder) -> Result<Self> {
        let options =
            Options { memory_limit: lead.options().memory_limit / MEMORY_PARTS, ..lead.options().clone() };
        Ok(Self { bounder: lead.fork(options)?, escort: Escort::default() })
    }

    /// Runs any that is due when the trees have had this much `work`. True if the call must stop.
    pub fn run_due(&mut self, work: u64, root: &mut Root<'_>) -> Result<bool> {
        self.escort.next(work, root.watch.progress.gap()).map_or(Ok(false), |errand| self.run(errand, root))
    }

    pub fn run(&mut self, errand: Errand, root: &mut Root<'_>) -> Result<bool> {
        let before = root.ledger().cost();
        if let Some(best) = root.ledger().best().filter(|_| before < self.bounder.ledger.cost()) {
            self.bounder.ledger.offer(best);
        }
        self.bounder.call(&mut root.follower(), |schedule, call| schedule.run_errand(call, errand))?;
        if self.bounder.ledger.cost() < before {
            self.escort.gained();
        }
        Ok(root.collect(&self.bounder))
    }
}
