//! Root bounding: one relaxation, taken as far as it goes.

use super::portfolio::Subsolver;
use super::run::{Run, can_run};
use super::tools::{Standings, Tools};
use crate::base::{Cause, Cost, Relaxation, Result};
use crate::relaxations::{Call, State};
use crate::schedule::parameters::{NARROWING_PARTS, ROOT_PERSISTENCE};
use crate::schedule::{Bid, Configuration, Effort, Threads, lag};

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
    /// Of all its runs.
    work: u64,
    /// How far its value fell in its last step.
    fall: f64,
    /// Its last unproved value, and that of a run with no cuts that was cut short.
    pub(super) value: Option<Cost>,
    unproved: Option<Cost>,
}

impl RootBounding {
    /// One for each engine. Those that a named relaxation leaves out never run.
    pub fn all(tools: &mut Tools, call: &Call<'_>) -> [Self; 4] {
        const LOW_RANK: &[Configuration] =
            &[Configuration::ROUGH, Configuration::TIGHTENED, Configuration::PLAIN];
        const PLANS: [&[Configuration]; 4] =
            [&[Configuration::LP], LOW_RANK, &[Configuration::CYCLES], &[Configuration::DNN]];
        tools.root = Standings::NONE;
        let named = named(call.options.relaxation).map(std::slice::from_ref);
        PLANS.map(|plan| {
            let plan =
                named.map_or(plan, |named| if named[0].engine == plan[0].engine { named } else { &[] });
            Self {
                plan,
                left: &[],
                run: None,
                size: usize::MAX,
                price: None,
                work: 0,
                fall: 0.0,
                value: None,
                unproved: None,
            }
        })
    }

    /// Starts the plan again if the node is new to it, or has become much smaller.
    fn replan(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
        let (size, is_idle) = (call.ledger.node().labels.len(), self.price.is_some() || self.left.is_empty());
        if is_idle && size < self.size - self.size / NARROWING_PARTS && !call.limited {
            self.size = size;
            if let Some(first) = self.plan.first().filter(|first| can_run(first, &call.ledger)) {
                if first.engine == Cause::Sdp {
                    tools.root.strength = tools.measure(call, f64::INFINITY)?;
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
            false => {
                self.left.len() == self.plan.len() || (!call.limited && self.unproved.is_some_and(is_higher))
            }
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
        if self.plan.first().is_some_and(|first| first.engine == Cause::Sdp) {
            tools.root.is_fragile = self.run.is_some()
                && (tools.root.leader == Cause::Sdp || self.value > Some(call.ledger.bound()));
        }
        let Some(engine) = self.left.first().map(|next| next.engine) else {
            let loser =
                self.plan.first().map(|first| first.engine).filter(|&engine| engine != tools.root.leader);
            if let Some(loser) = loser
                && !call.limited
                && self.value.take().is_some()
            {
                tools.engines.release(loser, call);
            }
            return Ok(None);
        };
        let (bound, ceiling) = (call.ledger.bound(), call.ceiling());
        let (left, threads) = (
            1.0 - tools.root.closed(bound, call),
            if engine == Cause::Sdp { Threads::All } else { Threads::One },
        );
        if let Some(needs) = self.price {
            // It can win only what the others have left of the LP's gap, and only `dnn` sees the rows.
            let has_rows = !call.ledger.node().rows.is_empty() && can_run(&Configuration::DNN, &call.ledger);
            let is_alone = has_rows && engine == Cause::Dnn;
            let is_essential =
                is_alone || needs as f64 * ((1.0 - left) / left).sqrt() <= call.watch.effort() as f64;
            let bid = Bid {
                needs,
                expects: f64::from(is_alone),
                wants_trial: !has_rows,
                is_essential,
                threads,
                ..Bid::default()
            };
            // A trial would only delay the end of a run that has no time to fill.
            return Ok(
                Some(bid).filter(|_| is_essential || call.is_searching || call.options.time_limit.is_some())
            );
        }
        let value = self.value.unwrap_or(bound);
        let closing = self.run.filter(|_| value > bound).map(|_| tools.engines.get(engine).outlook().closing);
        // The nodes of a tree inherit cuts and go on separating, so they do this work too if the tree is likely to end.
        let is_redundant = call.is_searching && self.left[0].tightened && tools.root.leader == engine;
        let redundancy = if is_redundant { (1.0 - left.powf(1.5)) / tools.root.width(call) } else { 0.0 };
        // The value of a low-rank run with no cuts comes from above, and may yet fall below the bound.
        let lead = lag(bound, value.plus((-ROOT_PERSISTENCE * self.fall).into()), ceiling);
        Ok(Some(Bid {
            lag: lag(value, bound, ceiling).max(redundancy),
            lead,
            is_essential: true,
            closing,
            threads,
            ..Bid::default()
        }))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        let (engine, before, start) = (self.left[0].engine, self.value, call.watch.effort());
        (self.price, call.proved) = (None, Cost::LOWEST);
        // Only the low-rank runs do not outlast a narrowing.
        if self.run.is_none() || (engine == Cause::Sdp && !tools.engines.get(engine).is_loaded(&call.ledger))
        {
            self.start(tools, call)?;
        }
        if let Some(run) = &mut self.run {
            run.advance(tools, call, work)?;
            self.value = Some(run.value(tools)).filter(|value| value.is_finite()).or(before);
            if run.state == State::Spent && !run.configuration.tightened {
                self.unproved = self.value;
            }
            if run.state != State::Running {
                // It proves nothing below an inherited bound, yet may be the best relaxation for the nodes.
                call.proved = call.proved.max(self.value.unwrap_or(Cost::LOWEST).min(call.ledger.bound()));
                (self.left, self.run, self.size) = (&self.left[1..], None, call.ledger.node().labels.len());
            }
        }
        let root = &mut tools.root;
        if engine == Cause::Lp {
            root.lp_bound = root.lp_bound.max(call.proved);
        }
        if call.proved > root.bound {
            (root.leader, root.bound) = (engine, call.proved);
            tools.effort = Effort::new(Some(engine).filter(|&engine| engine != Cause::Lp));
        }
        self.work += call.watch.effort() - start;
        if root.leader == engine {
            root.work = self.work;
        }
        self.fall = before.zip(self.value).map_or(0.0, |(before, after)| before.above(after).max(0.0));
        Ok(before.zip(self.value).map_or(0.0, |(before, after)| lag(before, after, call.ceiling())))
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
