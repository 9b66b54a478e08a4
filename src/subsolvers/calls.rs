//! What each of a bounder's calls does.

use super::attempts::Attempts;
use super::exact::{DepthFirst, Elimination};
use super::node::{configuration, decide};
use super::portfolio::share_work;
use super::root::{RootBounding, named};
use super::rounding::THOROUGH;
use super::run::{Run, can_run};
use super::tools::Tools;
use crate::base::{Cause, Cost, Relaxation, Result};
use crate::exact::{Contraction, Cores, Packing};
use crate::relaxations::{Call, Proof};
use crate::schedule::Configuration;
use crate::state::Ending;

/// Bounds on values are not drawn if that takes more work than this, about two seconds.
const MOST_VALUE_WORK: u64 = 2_000_000_000;

impl Tools {
    /// Improves the bound, with the effort that the options and the cutoff call for.
    pub fn run(&mut self, call: &mut Call<'_>) -> Result<Ending> {
        self.root.is_fragile = false;
        match named(call.options.relaxation) {
            _ if !self.open(call)? => {}
            // The LP always fits in memory.
            Some(named) if Run::whole(named, self, call)?.is_none() && !call.is_over() => {
                Run::whole(&Configuration::LP, self, call)?;
            }
            Some(_) => {}
            None if call.decisive => decide(self, call)?,
            None => {
                let mut roots = RootBounding::all(self, call);
                let [lp, convex, low_rank, cycles, dnn, assignment] = &mut roots;
                let (elimination, depth_first) = (&mut Elimination::default(), &mut DepthFirst::default());
                let (cores, packing) = (&mut Attempts::<Cores>::new(), &mut Attempts::<Packing>::new());
                let contraction = &mut Attempts::<Contraction>::new();
                share_work(
                    [
                        lp,
                        convex,
                        low_rank,
                        cycles,
                        dnn,
                        assignment,
                        elimination,
                        contraction,
                        depth_first,
                        cores,
                        packing,
                    ],
                    self,
                    call,
                )?;
                call.shared.hints.estimate = roots.iter().filter_map(|root| root.value).reduce(Cost::max);
            }
        }
        self.end(call)
    }

    /// Makes `count` sweeps or passes, and proves what they give.
    pub fn sweep(&mut self, call: &mut Call<'_>, count: u64) -> Result<Ending> {
        (call.sweeps, call.limited) = (u64::MAX, true);
        if call.open()? {
            let tightened = call.is_auto() && call.shared.warm.is_tightened();
            let has_rows = !call.ledger.node().rows.is_empty() && can_run(&Configuration::DNN, &call.ledger);
            let wanted = match (named(call.options.relaxation), self.loaded(&call.ledger).next_back()) {
                _ if call.options.relaxation == Relaxation::Lp => Cause::Lp,
                // With nothing to sweep, the proof is that of the engine that ran last.
                (_, Some(last)) if count == 0 || last != Cause::Lp => last,
                (Some(named), _) => named.engine,
                _ if has_rows => Cause::Dnn,
                _ => Cause::Sdp,
            };
            let engines = &mut self.engines;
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

    /// The relaxation that the option names, or else the one that has done best.
    pub fn leader(&self, relaxation: Relaxation) -> Cause {
        named(relaxation).map(|named| named.engine).or(self.effort.leader).unwrap_or(self.root.leader)
    }

    /// Runs a relaxation whose proofs have slopes for about `work`: the `leader`, or else the LP.
    pub fn run_for_slopes(&mut self, leader: Cause, work: u64, call: &mut Call<'_>) -> Result<()> {
        let own = Some(configuration(leader, call)).filter(|_| leader != Cause::Sdp);
        for configuration in own.into_iter().chain([&Configuration::LP]) {
            if call.open()?
                && can_run(configuration, &call.ledger)
                && let Some(mut run) = Run::start(configuration, self, call)?
            {
                run.advance(self, call, work.max(1))?;
                let engine = self.engines.enter(configuration.engine, call);
                let is_due = call.is_open() && engine.is_loaded(&call.ledger);
                return if is_due { engine.prove(call, Proof::Best) } else { Ok(()) };
            }
        }
        Ok(())
    }

    /// Looks for a good assignment, with the effort that the option `roundings` calls for.
    pub fn round(&mut self, call: &mut Call<'_>) -> Result<()> {
        if call.options.roundings != Some(0) {
            call.recall_best()?;
        }
        // Values that the best assignment has ruled out since the last run are no reason to lose its vectors.
        let has_vectors = self.loaded(&call.ledger).any(|name| name != Cause::Lp)
            && call.ledger.node_serves(call.horizon())
            && call.shared.hints.branch(&call.ledger).is_some();
        if !has_vectors {
            call.open()?;
        }
        let (rounds, ledger) =
            (call.options.roundings.unwrap_or(if call.decisive { 1 } else { THOROUGH }), &call.ledger);
        let is_settled =
            ledger.bound() == Cost::FORBIDDEN || ledger.is_optimal() || !ledger.node().constant.is_finite();
        if rounds == 0 || is_settled { Ok(()) } else { self.round_from(None, rounds, call) }
    }

    /// Has the loaded engines prove bounds on values.
    pub fn bound_values(&mut self, call: &mut Call<'_>) -> Result<()> {
        call.open()?;
        for name in self.loaded(&call.ledger) {
            if !call.ledger.is_decided() {
                self.engines.enter(name, call).prove(call, Proof::Values(MOST_VALUE_WORK))?;
            }
        }
        Ok(())
    }

    /// Runs the LP for as long as it looks like closing the gap, and takes out the values that it rules out.
    /// The assignment bound goes first, for as long as the LP's first steps take.
    pub fn run_brief_lp(&mut self, call: &mut Call<'_>) -> Result<()> {
        self.root.is_fragile = false;
        if can_run(&Configuration::ASSIGNMENT, &call.ledger)
            && let Some(mut run) = Run::start(&Configuration::ASSIGNMENT, self, call)?
        {
            let work = Configuration::LP.first_steps * self.step_work(&Configuration::LP, call);
            run.advance(self, call, work.max(1))?;
            if !call.is_open() || self.blend.rules_out(Cause::Lp, call)? {
                return Ok(());
            }
        }
        if let Some(mut run) = Run::start(&Configuration::LP, self, call)? {
            run.is_brief = true;
            run.advance(self, call, self.brief_lp_work(call))?;
            // A limit on sweeps is one on each run.
            call.passes = call.sweeps;
        }
        Ok(())
    }

    fn end(&mut self, call: &mut Call<'_>) -> Result<Ending> {
        let is_auto = call.is_auto();
        if call.ledger.bound() < call.ledger.cutoff() || self.saves_leaves {
            self.save(call)?;
        }
        if (is_auto && !call.ledger.is_decided()) || call.ledger.bound() == Cost::LOWEST {
            call.bound_trivially()?;
        }
        let estimate = &mut call.shared.hints.estimate;
        *estimate = estimate.map(|value| if is_auto { value.max(call.ledger.bound()) } else { value });
        call.shared.statistics.runs += 1;
        Ok(if call.limited || call.watch.stopped() { Ending::Limited } else { Ending::Finished })
    }
}
