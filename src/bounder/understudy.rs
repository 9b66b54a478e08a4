//! The bounder that proves another's bound again, with only the methods that a written proof can hold.

use super::{Bounder, Snapshot};
use crate::base::{Monitor, Options, Result, filled};

impl Bounder {
    /// It is at this one's node, with its warm start. It has no limits of its own, and looks for no assignment.
    /// The flag says whether its model has been recoded, and can be worked on.
    pub(crate) fn understudy(&mut self, monitor: &mut dyn Monitor) -> Result<(Self, Vec<bool>, bool)> {
        let mut understudy = Self::new(&self.model().contents()?.model.for_written_proofs())?;
        let mut warm = Snapshot::new();
        self.save(&mut warm)?;
        self.release();
        understudy.set_options(Options {
            time_limit: None,
            nodes: None,
            target: None,
            gap: Some(0.0),
            roundings: Some(0),
            memory_limit: self.options.memory_limit.saturating_sub(self.account().claimed()),
            ..self.options.clone()
        })?;
        let mut domains = filled(self.model().values(), true)?;
        domains.iter_mut().zip(&self.domains).for_each(|(own, &given)| *own = given);
        understudy.set_domains(&domains)?;
        let is_ready = understudy.call(monitor, |_, _| Ok(()))?.is_some() && !understudy.recoder.is_due;
        // Edits and added rows can have made the models differ, and then it starts cold.
        _ = understudy.restore(&warm);
        Ok((understudy, domains, is_ready))
    }
}
