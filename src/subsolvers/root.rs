//! Root bounding: one relaxation, taken as far as it goes.

use super::portfolio::Subsolver;
use super::run::{Run, can_run};
use super::tools::{Standings, Tools};
use crate::base::{Cause, Cost, Relaxation, Result};
use crate::engines::{Call, State};
use crate::schedule::parameters::{LAST_TRIAL, NARROWING_PARTS, UNTRIED_GAIN};
use crate::schedule::{Bid, Configuration, Effort, gain};

/// Before cuts, this many roundings give them a gap to measure against.
const ROUNDINGS: usize = 3;

pub(crate) struct RootBounding {
    /// Its runs in order, and those of them that are not over.
    plan: &'static [Configuration],
    left: &'static [Configuration],
    run: Option<Run>,
    /// The node's values when it was last planned, and the work of its first steps until it has made one.
    size: usize,
    price: Option<u64>,
    /// Its last unproved value, and that of a run with no cuts that was cut short.
    pub(super) value: Option<Cost>,
    unproved: Option<Cost>,
}

impl RootBounding {
    /// One for each engine. Those that a named relaxation leaves out never run.
    pub fn all(tools: &mut Tools, call: &Call<'_>) -> [Self; 4] {
        const LOW_RANK: &[Configuration] = &[Configuration::ROUGH, Configuration::TIGHTENED, Configuration::PLAIN];
        const PLANS: [&[Configuration]; 4] =
            [&[Configuration::LP], LOW_RANK, &[Configuration::CYCLES], &[Configuration::DNN]];
        tools.root = Standings::NONE;
        let named = named(call.options.relaxation).map(std::slice::from_ref);
        PLANS.map(|plan| {
            let plan = named.map_or(plan, |named| if named[0].engine == plan[0].engine { named } else { &[] });
            Self { plan, left: &[], run: None, size: usize::MAX, price: None, value: None, unproved: None }
        })
    }

    /// Starts the plan again if the node is new to it, or has become much smaller.
    fn replan(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
        let (size, is_idle) = (call.ledger.node().labels.len(), self.price.is_some() || self.left.is_empty());
        if is_idle && size < self.size - self.size / NARROWING_PARTS && !call.limited {
            self.size = size;
            if let Some(first) = self.plan.first().filter(|first| can_run(first, &call.ledger)) {
                if first.engine == Cause::Sdp {
                    tools.measure(call, f64::INFINITY)?;
                }
                self.price = Some(first.first_steps.saturating_mul(tools.step_work(first, call)));
                (self.left, self.unproved) = (self.plan, None);
            }
        }
        Ok(())
    }

    /// Starts the next run that is worth making, if the engine can take the node.
    fn start(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
        let configuration = &self.left[0];
        let is_higher = |value| call.ledger.bound() < call.ledger.model().settle(value);
        let is_wanted = match configuration.tightened {
            true => !call.limited && can_run(configuration, &call.ledger),
            // A later run with no cuts only finishes what the first has left.
            false => self.left.len() == self.plan.len() || (!call.limited && self.unproved.is_some_and(is_higher)),
        };
        self.run = None;
        if is_wanted {
            if configuration.tightened {
                tools.save(call)?;
                tools.round_from(None, ROUNDINGS, call)?;
            }
            if configuration.engine == Cause::Sdp || !tools.root.is_fragile {
                tools.narrow(call, 0)?;
            }
            self.run = if call.is_open() { Run::start(configuration, tools, call)? } else { None };
        }
        if self.run.is_none() {
            self.left = &self.left[1..];
        }
        Ok(())
    }
}

impl Subsolver for RootBounding {
    fn bid(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        if !call.is_open() {
            return Ok(None);
        }
        self.replan(tools, call)?;
        let Some(engine) = self.left.first().map(|next| next.engine) else {
            let loser = self.plan.first().map(|first| first.engine).filter(|&engine| engine != tools.root.leader);
            loser.filter(|_| !call.limited && self.value.take().is_some()).map(|engine| tools.engines.release(engine, call));
            return Ok(None);
        };
        let (bound, ceiling) = (call.ledger.bound(), call.ceiling());
        if let Some(needs) = self.price {
            // It can win only what the others have left of the LP's gap. But they do not see the rows.
            let is_alone = engine == Cause::Dnn && !call.ledger.node().rows.is_empty();
            let is_unknown = is_alone || !(ceiling.is_finite() && tools.root.lp_bound.is_finite());
            let closed = if is_unknown { 0.0 } else { gain(tools.root.lp_bound, bound, ceiling) };
            let is_essential = needs as f64 * closed <= call.watch.effort().max(LAST_TRIAL) as f64 * (1.0 - closed);
            let expects = UNTRIED_GAIN * (1.0 - closed).powi(2);
            return Ok(Some(Bid { needs, expects, is_essential, closing: None }));
        }
        let lead = self.value.filter(|&value| value > bound).map(|value| gain(bound, value, ceiling));
        let closing = lead.and(self.run).map(|_| tools.engines.get(engine).outlook().closing);
        Ok(Some(Bid { needs: 0, expects: lead.unwrap_or(0.0), is_essential: true, closing }))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        let (engine, before) = (self.left[0].engine, self.value);
        (self.price, call.proved) = (None, Cost::LOWEST);
        // Only the low-rank runs do not outlast a narrowing.
        if self.run.is_none() || (engine == Cause::Sdp && !tools.engines.get(engine).is_loaded(&call.ledger)) {
            self.start(tools, call)?;
        }
        if let Some(run) = &mut self.run {
            run.advance(tools, call, work)?;
            self.value = Some(run.value(tools)).filter(|value| value.is_finite()).or(before);
            if run.state == State::Spent && !run.configuration.tightened {
                self.unproved = self.value;
            }
            if run.state != State::Running {
                (self.left, self.run, self.size) = (&self.left[1..], None, call.ledger.node().labels.len());
            }
        }
        let root = &mut tools.root;
        match engine {
            Cause::Lp => root.lp_bound = root.lp_bound.max(call.proved),
            Cause::Sdp => root.is_fragile = !self.left.is_empty(),
            _ => {}
        }
        if call.proved > root.bound {
            (root.leader, root.bound) = (engine, call.proved);
            tools.effort = Effort::new(Some(engine).filter(|&engine| engine != Cause::Lp));
        }
        let rise = before.zip(self.value).filter(|(before, after)| after > before);
        Ok(rise.map_or(0.0, |(before, after)| gain(before, after, call.ceiling())))
    }

    fn is_parallel(&self) -> bool {
        self.left.first().is_some_and(|next| next.engine == Cause::Sdp)
    }
}

/// `None` for `auto`.
pub(super) fn named(relaxation: Relaxation) -> Option<&'static Configuration> {
    match relaxation {
        Relaxation::Auto => None,
        Relaxation::Lp => Some(&Configuration::LP),
        Relaxation::Dnn => Some(&Configuration::DNN),
        Relaxation::Cycles => Some(&Configuration::CYCLES),
        _ => Some(&Configuration::PLAIN),
    }
}
