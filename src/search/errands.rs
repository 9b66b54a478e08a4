//! Work on the whole root beside the trees: large neighbourhoods, and elimination once the trees have cost as much.

use super::root::Root;
use crate::base::Result;
use crate::bounder::Bounder;
use crate::schedule::{Errand, Escort};

pub(super) struct Errands {
    /// At the root, with no cutoff.
    pub bounder: Bounder,
    escort: Escort,
}

impl Errands {
    /// Starts with what `lead` knows of the root. `None` if there is no room.
    pub fn new(lead: &mut Bounder) -> Result<Option<Self>> {
        Ok(lead.worker(lead.options().clone())?.map(|bounder| Self { bounder, escort: Escort::default() }))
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
