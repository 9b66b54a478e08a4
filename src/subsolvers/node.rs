//! `auto` at a node with a cutoff: the LP, elimination if that is cheap, the leading relaxation if it pays, and any other
//! that has earned a trial, and then contraction.

use super::attempts::attempt;
use super::exact::{Eliminated, eliminate, least_elimination_work, probe, start_depth_first};
use super::run::{Run, can_run};
use super::tools::{Engines, Tools};
use crate::base::{Cause, Result};
use crate::exact::{Contraction, Event};
use crate::relaxations::{Assignment, Call};
use crate::schedule::parameters::FIRST_TRIAL;
use crate::schedule::{Configuration, Prospect, Reach};

/// Depth-first search in place of an elimination cannot know that it will end, so it gets one part in this many.
const PROBE_PARTS: u64 = 8;

pub(super) fn decide(tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
    let (size, mut prospect) = (call.ledger.node().labels.len(), None);
    tools.effort.is_cheap = false;
    // Whichever relaxation comes to lead, the first node gets the assignment bound, which takes far less work.
    if tools.effort.leader.is_none() && reach(Cause::Assignment, tools, call)?.is_some() && !call.is_open() {
        return Ok(());
    }
    // Only the LP sees the factors, and propagates forbidden pairs between free variables.
    let is_needed = call.ledger.model().pairs.tables.forbids() || !call.ledger.node().factors.is_empty();
    if !assignment_leads(tools, call)? && (is_needed || tools.effort.lp(size).is_over()) {
        let lp = reach(Cause::Lp, tools, call)?.filter(|_| call.is_open());
        prospect = lp.map(|lp| assess(lp, tools, call)).transpose()?;
        let is_open = match prospect {
            Some(prospect) => !solve_exactly(tools, call, prospect.elimination_work())?,
            None => false,
        };
        let (effort, is_narrowed) = (&mut tools.effort, call.ledger.node().labels.len() < size);
        let pays = is_open && prospect.is_some_and(|prospect| effort.pays(&prospect));
        effort.is_cheap = is_open && !pays;
        let is_idle = pays && !is_narrowed && effort.has_learned();
        effort.lp(size).restart(is_idle);
        if !is_open {
            return Ok(());
        }
    }
    if tools.effort.is_cheap && tools.effort.due(|_| true).is_none() {
        tools.effort.earn(call.watch.effort(), 0.0);
        return Ok(());
    }
    follow_lp(prospect, tools, call)?;
    contract(tools, call)
}

/// Closes a node whose tables are sparse enough. A search has the same at its root, for all its nodes at once.
fn contract(tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
    let start = call.watch.effort();
    if !tools.effort.is_in_tree
        && call.is_open()
        && let Some(most_work) = tools.effort.contraction.earn(start)
        && least_elimination_work(&call.ledger) <= most_work
    {
        attempt::<Contraction>(tools, call, most_work)?;
        tools.effort.contraction.spend(call.watch.effort() - start, call.is_open());
    }
    Ok(())
}

/// Whether the assignment bound is the leader, and the LP is not worth running first: one pass takes longer, or
/// there is nothing to add.
fn assignment_leads(tools: &mut Tools, call: &mut Call<'_>) -> Result<bool> {
    let may_lead = tools.effort.leader.is_none_or(|leader| leader == Cause::Assignment)
        && can_run(&Configuration::ASSIGNMENT, &call.ledger);
    let (node, price) = (call.ledger.node(), |own| tools.step_work(own, call));
    if !may_lead
        || !node.factors.is_empty()
        || !(Assignment::is_exact(call.ledger.model(), node)
            || price(&Configuration::ASSIGNMENT) < price(&Configuration::LP))
    {
        return Ok(false);
    }
    if !tools.effort.has_trials() {
        tools.measure(call, f64::INFINITY)?;
        plan_trials(tools, call);
    }
    Ok(tools.effort.leader == Some(Cause::Assignment))
}

/// Runs the leader, and then the trials. `prospect` is `None` if the LP was skipped.
fn follow_lp(prospect: Option<Prospect>, tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
    let (mut leader, lp) = (tools.effort.leader.unwrap_or(Cause::Lp), prospect.map(|prospect| prospect.lp));
    let own = if leader == Cause::Lp { None } else { reach(leader, tools, call)? };
    tools.effort.charge(leader, own.map_or(0, |own| own.work), own.is_none());
    if let Some((prospect, own)) = prospect.zip(own) {
        tools.effort.learn(&prospect, own);
    }
    let best = if own.or(lp).is_none() { reach(Cause::Lp, tools, call)? } else { own.or(lp) };
    let Some(mut best) = best else { return Ok(()) };
    tools.effort.earn(call.watch.effort(), lp.map_or(0.0, |lp| best.gap / (lp.gap - best.gap).max(0.0)));
    while let Some(rival) = tools.effort.due(|engine| engine != leader).filter(|_| call.is_open()) {
        // The rival may narrow the node, which the leader would then no longer hold.
        tools.save(call)?;
        let (estimate, rival_reach) = (call.shared.hints.estimate, reach(rival, tools, call)?);
        let winner = rival_reach.filter(|reach| reach.beats(best) && !call.watch.stopped());
        tools.effort.charge(rival, rival_reach.map_or(best.work, |reach| reach.work), winner.is_none());
        if let Some(winner) = winner {
            (leader, best) = (rival, winner);
            tools.effort.promote(rival);
        } else {
            call.shared.hints.estimate = estimate;
        }
        for loser in Engines::STRONG.into_iter().filter(|&engine| engine != leader) {
            tools.engines.get_mut(loser).unload();
        }
        call.shared.warm.keep_only(leader);
    }
    Ok(())
}

/// Runs an engine to the end. `None` if it cannot take the node.
fn reach(engine: Cause, tools: &mut Tools, call: &mut Call<'_>) -> Result<Option<Reach>> {
    let (configuration, start) = (configuration(engine, call), call.watch.work());
    let is_able = can_run(configuration, &call.ledger)
        && (engine == Cause::Lp || !tools.blend.rules_out(engine, call)?);
    let value = if is_able { Run::whole(configuration, tools, call)? } else { None };
    // The bound may be inherited from a parent, and so say nothing of what this engine can do.
    let gap = |value| if call.ledger.is_decided() { 0.0 } else { call.goal().above(value).max(0.0) };
    Ok(value.map(|value| Reach { gap: gap(value), work: call.watch.work() - start }))
}

pub(super) fn configuration(engine: Cause, call: &Call<'_>) -> &'static Configuration {
    match engine {
        Cause::Lp => &Configuration::LP,
        Cause::Cycles => &Configuration::CYCLES,
        Cause::Dnn => &Configuration::DNN,
        Cause::Assignment => &Configuration::ASSIGNMENT,
        Cause::Convex => &Configuration::CONVEX,
        _ if can_run(&Configuration::TIGHTENED, &call.ledger) => &Configuration::TIGHTENED,
        _ => &Configuration::PLAIN,
    }
}

/// What the leader could do about the gap that the LP has left.
fn assess(lp: Reach, tools: &mut Tools, call: &mut Call<'_>) -> Result<Prospect> {
    let strength = tools.measure(call, call.reach(lp.gap))?;
    if !tools.effort.has_trials() {
        plan_trials(tools, call);
    }
    let step_work = tools.step_work(configuration(tools.effort.leader.unwrap_or(Cause::Lp), call), call);
    // Under rows, or on integers that have been narrowed, the tables' ranges say nothing of what a branch gains.
    let (node, variables) = (call.ledger.node(), call.ledger.node().len() as f64);
    let has_integers =
        !call.ledger.model().shape.is_two_valued() && can_run(&Configuration::CONVEX, &call.ledger);
    let depth = if node.rows.is_empty() && !has_integers { lp.gap / strength } else { variables };
    Ok(Prospect { depth, variables, lp, step_work })
}

/// Prices the relaxations at the first open node. If the root has not compared them, the first leader is the one that has
/// a warm start, or else the one that sees the node's rows, or else the cheapest.
fn plan_trials(tools: &mut Tools, call: &mut Call<'_>) {
    let in_hand = if tools.effort.leader.is_none() { FIRST_TRIAL } else { 0.0 };
    let debts = Engines::STRONG.map(|engine| {
        let configuration = configuration(engine, call);
        (engine, configuration.first_steps as f64 * tools.step_work(configuration, call) as f64 - in_hand)
    });
    tools.effort.plan_trials(debts);
    let (has_rows, is_wide) = (!call.ledger.node().rows.is_empty(), call.ledger.node().is_wide());
    let able = debts.into_iter().filter(|&(engine, _)| can_run(configuration(engine, call), &call.ledger));
    let first = able.min_by_key(|&(engine, debt)| {
        // On tables, `dnn` is by far the stronger of the two.
        let is_blind = engine != Cause::Assignment && !(has_rows && engine == Cause::Dnn);
        let is_weak = engine == Cause::Assignment && !call.ledger.node().links.is_empty();
        // The convex relaxation makes nothing of a variable's having few values.
        let convexity = if engine == Cause::Convex { if is_wide { -1 } else { 1 } } else { 0 };
        (!call.shared.warm.has(engine), convexity, is_blind, is_weak, debt as i64)
    });
    let leader = *tools.effort.leader.get_or_insert(first.map_or(Cause::Lp, |first| first.0));
    call.shared.warm.keep_only(leader);
}

/// Tries elimination within `most_work`. If that fails on a node with functional pairs, which no relaxation sees as one
/// variable, it tries depth-first search. True if either solves the node.
fn solve_exactly(tools: &mut Tools, call: &mut Call<'_>, most_work: u64) -> Result<bool> {
    if least_elimination_work(&call.ledger) > most_work || !tools.effort.elimination.is_over() {
        return Ok(false);
    }
    let is_solved = eliminate(tools, call, most_work)? == Eliminated::Solved
        || (call.shared.exact.has_merged(&call.ledger)
            && start_depth_first(tools, call, call.ledger.cutoff(), None)?
            && probe(call, most_work / PROBE_PARTS)? == Event::Exhausted);
    tools.effort.elimination.restart(!is_solved);
    Ok(is_solved)
}
