//! Written proofs. A second search proves the bounder's bound again, and keeps a journal.
//!
//! That search can only lower the bound, so nothing here can make it wrong.

mod parts;
mod prover;

use std::io::Write;
use std::ops::ControlFlow;

use self::prover::Prover;
use crate::base::{Cost, Error, ErrorKind, Monitor, Progress, Result, Unwatched};
use crate::bounder::Bounder;
use crate::certify::{Journal, Outbox};
use crate::state::{Ending, Outcome};

impl Bounder {
    /// Writes a proof of the node's present [bound](Bounder::bound), for `lowbound-check`. With a cutoff, it proves no more
    /// than that. The proof also holds the best assignment.
    ///
    /// It bounds and searches again, with the methods that can be checked. If a limit ends that first, it **lowers the bound**
    /// to what the proof holds, and ends `Limit`. With the option `nodes` at 0, it does not branch.
    ///
    /// ```
    /// let mut builder = lowbound::ModelBuilder::new();
    /// builder.add_variables(&[2, 2])?;
    /// builder.add_potts(0, 1, 3, 5)?;
    /// let (mut bounder, mut proof) = (lowbound::Bounder::new(&builder.build()?)?, Vec::new());
    /// bounder.solve()?;
    /// assert_eq!(bounder.prove(&mut proof)?, lowbound::Outcome::Optimal);
    /// assert!(proof.starts_with(b"lowproof"));
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn prove(&mut self, out: impl Write) -> Result<Outcome> {
        self.prove_with(out, &mut Unwatched)
    }

    /// [`Bounder::prove`] under a monitor.
    pub fn prove_with(&mut self, mut out: impl Write, monitor: &mut dyn Monitor) -> Result<Outcome> {
        let host = &mut self.monitor_aside(monitor);
        if self.ledger.bound() == Cost::LOWEST {
            self.call(host, |_, call| call.open().and_then(|_| call.bound_trivially()))?;
        }
        let mut courier = Courier { host, out: &mut out, outbox: Outbox::default(), failure: None };
        let leader = self.tools.leader(self.options().relaxation);
        let (bounder, domains, is_ready) = self.understudy(&mut courier)?;
        let journal =
            Journal::new((bounder.model(), bounder.ledger.model()), &domains, courier.outbox.clone())?;
        let goal = self.ledger.bound().min(self.ledger.model().settle(self.ledger.cutoff()));
        let mut prover = Prover::new(bounder, journal, self, leader, &mut courier);
        let proved = prover.prove(goal, &domains, is_ready)?;
        courier.deliver().and_then(|()| out.flush().map_err(failure))?;
        self.ledger.lower_bound_to(proved);
        Ok(self.ledger.outcome(match proved >= goal {
            true if self.ledger.is_closed() => Ending::Searched,
            true => Ending::Finished,
            false => Ending::Limited,
        }))
    }
}

fn failure(error: std::io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("the proof could not be written: {error}"))
}

/// Takes the journal's bytes to the host whenever the work polls, and stops that if they cannot be written.
struct Courier<'a> {
    host: &'a mut dyn Monitor,
    out: &'a mut dyn Write,
    outbox: Outbox,
    failure: Option<Error>,
}

impl Courier<'_> {
    fn deliver(&mut self) -> Result<()> {
        self.failure
            .take()
            .map_or_else(|| self.outbox.empty(|bytes| self.out.write_all(bytes).map_err(failure)), Err)
    }
}

impl Monitor for Courier<'_> {
    fn poll(&mut self, progress: &Progress) -> ControlFlow<()> {
        self.failure = self.deliver().err();
        if self.failure.is_some() { ControlFlow::Break(()) } else { self.host.poll(progress) }
    }
}
