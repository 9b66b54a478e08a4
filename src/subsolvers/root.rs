//! Root bounding: one relaxation, taken as far as it goes.

use super::portfolio::Subsolver;
use super::room::is_too_spread;
use super::run::{Run, can_run};
use super::tools::{Standings, Tools};
use crate::base::{Cause, Cost, Relaxation, Result};
use crate::relaxations::{Call, State};
use crate::schedule::parameters::{
    NARROW_DOMAIN, NARROWING_PARTS, ROOT_PERSISTENCE, TEAM_VALUES, UNTRIED_GAIN, WIDE_GAIN, WIDE_TRIAL,
};
use crate::schedule::{Bid, Configuration, Effort, Threads, lag};

/// Before cuts, this many roundings give them a gap to measure against.
const ROUNDINGS: usize = 3;

#[derive(Default)]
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
    pub fn all(tools: &mut Tools, call: &Call<'_>) -> [Self; 6] {
        const LOW_RANK: &[Configuration] =
            &[Configuration::ROUGH, Configuration::TIGHTENED, Configuration::PLAIN];
        // A run with no cuts would lose those of the warm start.
        let has_cuts = call.shared.warm.is_tightened() && can_run(&Configuration::TIGHTENED, &call.ledger);
        let plans: [&[Configuration]; 6] = [
            &[Configuration::LP],
            &[Configuration::CONVEX],
            &LOW_RANK[usize::from(has_cuts && call.options.sweeps.is_none())..],
            &[Configuration::CYCLES],
            &[Configuration::DNN],
            &[Configuration::ASSIGNMENT],
        ];
        tools.root = Standings::NONE;
        let named = named(call.options.relaxation).map(std::slice::from_ref);
        plans.map(|plan| {
            let plan =
                named.map_or(plan, |named| if named[0].engine == plan[0].engine { named } else { &[] });
            Self { plan, ..Self::default() }
        })
    }

    /// Starts the plan again if the node is new to it, or has become much smaller.
    fn replan(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
        let (size, is_idle) = (call.ledger.node().labels.len(), self.price.is_some() || self.left.is_empty());
        if self.size == 0 || (is_idle && size < self.size - self.size / NARROWING_PARTS && !call.limited) {
            self.size = size;
            if let Some(first) = self.plan.first().filter(|first| can_run(first, &call.ledger)) {
                if first.engine == Cause::Sdp
                    || (first.engine == Cause::Cycles && is_too_spread(&call.ledger))
                {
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

    /// What `dnn` is expected to add to the low-rank relaxation.
    fn wide_gain(&self, tools: &Tools, call: &Call<'_>) -> f64 {
        let (own, node) = (&Configuration::DNN, call.ledger.node());
        let trial = (WIDE_TRIAL * own.first_steps).saturating_mul(tools.step_work(own, call));
        let width = (1.0 - NARROW_DOMAIN * node.len() as f64 / node.labels.len() as f64).max(0.0);
        if tools.root.leader == Cause::Sdp && self.work < trial { WIDE_GAIN * width } else { 0.0 }
    }

    fn later_bid(&self, engine: Cause, tools: &Tools, call: &Call<'_>) -> Bid {
        let (bound, ceiling) = (call.ledger.bound(), call.ceiling());
        let (value, left) = (self.value.unwrap_or(bound), 1.0 - tools.root.closed(bound, call));
        let has_lead =
            self.run.is_some() && value > bound && tools.engines.get(engine).is_loaded(&call.ledger);
        let closing = has_lead.then(|| tools.engines.get(engine).outlook().closing);
        // A tree's nodes separate the same cuts. If it is likely to end, the root's only tighten what is reported.
        let is_redundant = call.is_searching && self.left[0].tightened && tools.root.leader == engine;
        let redundancy = if is_redundant { (1.0 - left * left.sqrt()) / tools.root.width(call) } else { 0.0 };
        // The value of a low-rank run with no cuts comes from above, and may yet fall below the bound.
        let lead = lag(bound, value.plus((-ROOT_PERSISTENCE * self.fall).into()), ceiling);
        // Cuts make it another relaxation, which gets a trial of its own as far as it starts near the bound.
        let is_untried =
            self.left[0].tightened && self.run.is_none_or(|run| run.steps < self.left[0].first_steps);
        let trial = if is_untried { UNTRIED_GAIN * (1.0 - lag(value, bound, ceiling)).powi(2) } else { 0.0 };
        Bid {
            lag: lag(value, bound, ceiling).max(redundancy),
            lead,
            // The simplex method proves nothing until it ends, and no run may end below it.
            expects: f64::from(engine == Cause::Lp && tools.solves_rows()).max(trial),
            is_essential: true,
            closing,
            ..Bid::default()
        }
    }
}

/// An untried relaxation can win only what the others have left of the LP's gap, unless the LP makes little of the
/// rows or of a convex cost. Only a run of the LP shows whether it solves the rows.
fn first_bid(engine: Cause, needs: u64, tools: &Tools, call: &Call<'_>) -> Option<Bid> {
    let has_rows = !(call.ledger.node().rows.is_empty() || tools.solves_rows())
        && can_run(&Configuration::DNN, &call.ledger);
    let is_alone = match engine {
        Cause::Assignment => tools.root.leader != Cause::Dnn,
        Cause::Convex => true,
        // Under all-different constraints alone, the assignment bound takes its place.
        Cause::Lp => has_rows && !call.ledger.model().rows.are_all_different(),
        Cause::Dnn => has_rows,
        _ => false,
    };
    let closed = tools.root.closed(call.ledger.bound(), call);
    let is_essential =
        is_alone || needs as f64 * (closed / (1.0 - closed)).sqrt() <= call.watch.effort() as f64;
    let prior = if has_rows { f64::from(is_alone) } else { UNTRIED_GAIN };
    let bid = Bid { needs, expects: f64::from(is_alone), prior, is_essential, ..Bid::default() };
    // Any other trial would only delay the end of a run that has no time to fill.
    Some(bid).filter(|_| is_essential || call.is_searching || call.options.time_limit.is_some())
}

impl Subsolver for RootBounding {
    fn bid(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        if !call.is_open() {
            return Ok(None);
        }
        self.replan(tools, call)?;
        let Some(engine) = self.plan.first().map(|first| first.engine) else { return Ok(None) };
        let is_leader = tools.root.leader == engine;
        if engine == Cause::Sdp {
            tools.root.is_fragile =
                self.run.is_some() && (is_leader || self.value > Some(call.ledger.bound()));
        }
        if self.left.is_empty() && !is_leader && !call.limited && self.value.take().is_some() {
            tools.engines.release(engine, call);
        }
        let bid = match self.price {
            _ if self.left.is_empty() => None,
            _ if tools.blend.rules_out(engine, call)? => {
                if engine == Cause::Lp {
                    tools.root.lp_bound = tools.root.lp_bound.max(tools.blend.cost);
                }
                None
            }
            Some(price) => first_bid(engine, price, tools, call),
            None => Some(self.later_bid(engine, tools, call)),
        };
        let is_shared = matches!(engine, Cause::Sdp | Cause::Dnn) && self.size >= TEAM_VALUES;
        let threads = if is_shared { Threads::All } else { Threads::One };
        let expects = if engine == Cause::Dnn { self.wide_gain(tools, call) } else { 0.0 };
        Ok(bid.map(|bid| Bid { threads, expects: bid.expects.max(expects), ..bid }))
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
