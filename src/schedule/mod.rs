//! What runs when, and for how long. `docs/schedule.md` gives the rules as formulas.
//!
//! Effort is counted in work, of which a unit is about a nanosecond. The clock is read only under a time limit, and
//! in a visit that the host has asked the `budget` for.

mod budget;
mod crew;
mod decide;
mod effort;
mod exact;
mod need;
mod race;
mod room;
mod rounding;
mod rows;
mod run;
mod search;
mod structured;

pub(crate) use self::budget::{Budget, Standing, Visit};
pub(crate) use self::exact::sprint;
pub(crate) use self::search::{Pace, SurveyPlan};
pub(crate) use self::structured::{Errand, Escort, Opening, SprintPlan};

use self::crew::Crew;
use self::effort::Effort;
use self::need::Need;
use self::rounding::THOROUGH;
use self::rows::{BRIEF_LP, CYCLES, DNN, LP, PLAIN};
use self::run::Run;
use crate::base::{Cause, Cost, Options, Relaxation, Result};
use crate::certify::{Dual, Ending, Wanted};
use crate::engines::{Call, Engine, Proof};

/// Bounds on values are not drawn if that takes more work than this, about two seconds.
const MOST_VALUE_WORK: u64 = 2_000_000_000;

/// The engines, and what has been learned about their worth.
#[derive(Debug)]
pub(crate) struct Schedule {
    crew: Crew,
    effort: Effort,
}

impl Schedule {
    pub fn new(seed: u64) -> Self {
        Self { crew: Crew::new(seed), effort: Effort::default() }
    }

    pub fn reseed(&mut self, seed: u64) {
        self.crew.rounding.reseed(seed);
    }

    /// Has the engines start from the warm start again.
    pub fn unload(&mut self) {
        self.crew.engines.all().into_iter().for_each(Engine::unload);
    }

    /// Improves the bound, with the effort that the options and the cutoff call for.
    pub fn run(&mut self, call: &mut Call<'_>) -> Result<Ending> {
        let crew = &mut self.crew;
        if call.open()? {
            match call.options.relaxation {
                Relaxation::Auto if call.decisive => decide::decide(crew, &mut self.effort, call)?,
                Relaxation::Auto => race::race(crew, &mut self.effort, call)?,
                Relaxation::Lp => Run::alone(&LP, crew, call).map(drop)?,
                Relaxation::Dnn => Run::alone_or_lp(&DNN, crew, call)?,
                Relaxation::Cycles => Run::alone_or_lp(&CYCLES, crew, call)?,
                _ => Run::alone_or_lp(&PLAIN, crew, call)?,
            }
        }
        self.end(call)
    }

    /// Makes `count` sweeps or passes, and proves what they give.
    pub fn sweep(&mut self, call: &mut Call<'_>, count: u64) -> Result<Ending> {
        (call.sweeps, call.limited) = (u64::MAX, true);
        if call.open()? {
            let (engines, relaxation) = (&mut self.crew.engines, call.options.relaxation);
            let tightened = relaxation == Relaxation::Auto && call.shared.warm.is_tightened();
            let last = engines.loaded(&call.ledger).next_back();
            let wanted = match (relaxation, last) {
                (Relaxation::Lp, _) => Cause::Lp,
                // With nothing to sweep, the proof is that of the engine that ran last.
                (_, Some(last)) if count == 0 || last != Cause::Lp => last,
                (Relaxation::Dnn, _) => Cause::Dnn,
                (Relaxation::Cycles, _) => Cause::Cycles,
                (Relaxation::Auto, _) if Need::at(&call.ledger) >= Need::Inequalities => Cause::Dnn,
                _ => Cause::Sdp,
            };
            let fits = engines.get(wanted).is_loaded(&call.ledger)
                || engines.enter(wanted, call).load(call, tightened)?;
            let engine = engines.enter(if fits { wanted } else { Cause::Lp }, call);
            if engine.is_loaded(&call.ledger) || engine.load(call, false)? {
                for _ in 0..count {
                    if !engine.sweep(call)? {
                        break;
                    }
                }
                if !call.watch.stopped() {
                    engine.prove(call, Proof::Best)?;
                }
            }
        }
        self.end(call)
    }

    /// Looks for a good assignment. `roundings` is the option of that name.
    pub fn round(&mut self, call: &mut Call<'_>, roundings: Option<usize>) -> Result<()> {
        // Values that the best assignment has ruled out since the last run are no reason to lose its vectors.
        let has_vectors = self.crew.engines.loaded(&call.ledger).any(|name| name != Cause::Lp)
            && call.ledger.node_serves(call.horizon())
            && call.shared.hints.branch(&call.ledger).is_some();
        if !has_vectors {
            call.open()?;
        }
        let rounds = match roundings {
            Some(0) => return Ok(()),
            Some(count) => count,
            None if call.decisive => 1,
            None => THOROUGH,
        };
        let ledger = &*call.ledger;
        if ledger.bound() == Cost::FORBIDDEN || ledger.is_optimal() || !ledger.node().constant.is_finite() {
            return Ok(());
        }
        self.crew.round(call, None, rounds)
    }

    /// Has the loaded engines prove bounds on values.
    pub fn bound_values(&mut self, call: &mut Call<'_>) -> Result<()> {
        call.open()?;
        for name in self.crew.engines.loaded(&call.ledger) {
            if !call.ledger.is_decided() {
                self.crew.engines.enter(name, call).prove(call, Proof::Values(MOST_VALUE_WORK))?;
            }
        }
        Ok(())
    }

    /// The cheap part of a run with no cutoff: the LP, and a rounding at each of its proofs.
    pub fn open(&mut self, call: &mut Call<'_>) -> Result<()> {
        if call.open()? {
            Run::alone(&BRIEF_LP, &mut self.crew, call)?;
        }
        self.crew.engines.save(call)
    }

    /// Does one errand of a search on its root.
    pub fn run_errand(&mut self, call: &mut Call<'_>, errand: Errand) -> Result<()> {
        match errand {
            _ if !call.open()? => Ok(()),
            Errand::Improve(work) if rounding::Rounding::has_neighbourhoods(call) => {
                self.crew.rounding.neighbourhoods(call, work)
            }
            Errand::Improve(work) => self.crew.rounding.local_search(call, None, work),
            Errand::Eliminate(work) => exact::settle(&self.crew, call, work).map(drop),
        }
    }

    /// Whether the last run left its node to cheap branching.
    pub fn is_cheap(&self, options: &Options) -> bool {
        options.relaxation == Relaxation::Lp
            || (options.relaxation == Relaxation::Auto && self.effort.is_cheap)
    }

    /// Starts a sprint that tries the values of a `known` assignment first. False if the node allows none.
    pub fn start_sprint(&mut self, call: &mut Call<'_>, known: Option<&[usize]>) -> Result<bool> {
        exact::start_sprint(&self.crew, call, known)
    }

    fn end(&mut self, call: &mut Call<'_>) -> Result<Ending> {
        let is_auto = call.options.relaxation == Relaxation::Auto;
        if call.ledger.bound() < call.ledger.cutoff() {
            self.crew.engines.save(call)?;
        }
        if (is_auto && !call.ledger.is_decided()) || call.ledger.bound() == Cost::LOWEST {
            call.enter(Cause::Propagation);
            call.submit(Dual::Zero, Wanted::Bound)?;
        }
        let estimate = &mut call.shared.hints.estimate;
        *estimate = estimate.map(|value| if is_auto { value.max(call.ledger.bound()) } else { value });
        call.shared.statistics.runs += 1;
        Ok(if call.limited || call.watch.stopped() { Ending::Limited } else { Ending::Finished })
    }
}
