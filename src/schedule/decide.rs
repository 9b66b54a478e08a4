//! `auto` with a cutoff: only what has paid at earlier nodes of about this size.

use super::crew::Crew;
use super::effort::{Effort, Prospect};
use super::exact;
use super::need::{Need, suits_cycles};
use super::rows::{CYCLES, DNN, LP, PLAIN, Row, TIGHTENED, affords_tightening};
use super::run::Run;
use crate::base::Result;
use crate::engines::Call;

pub(super) fn decide(crew: &mut Crew, effort: &mut Effort, call: &mut Call<'_>) -> Result<()> {
    effort.is_cheap = false;
    match Need::at(&call.ledger) {
        Need::None | Need::Pruning | Need::Tables => decide_tables(crew, effort, call),
        need => decide_rows(crew, effort, call, need),
    }
}

/// Each cheaper relaxation goes first, unless it is resting because it was of no use.
fn decide_rows(crew: &mut Crew, effort: &mut Effort, call: &mut Call<'_>, need: Need) -> Result<()> {
    let size = call.ledger.node().labels.len();
    let is_open = |call: &Call<'_>| !call.is_over() && call.ledger.has_choices();
    if effort.wants_lp(size) {
        Run::alone(&LP, crew, call)?;
        effort.lp_before_rows(size, is_open(call) && call.ledger.node().labels.len() == size);
    }
    if is_open(call) && need == Need::Inequalities && effort.rowless.is_over() {
        let suffices = Run::alone(low_rank(call), crew, call)? && (!is_open(call) || meets_rows(crew, call)?);
        effort.rowless.restart(!suffices);
        if suffices {
            return Ok(());
        }
    }
    if is_open(call) && !Run::alone(&DNN, crew, call)? && is_open(call) {
        decide_tables(crew, effort, call)?;
    }
    Ok(())
}

/// Whether the weights of the last relaxation meet the rows, which it does not know.
fn meets_rows(crew: &Crew, call: &mut Call<'_>) -> Result<bool> {
    crew.engines.save(call)?;
    let (model, node, weights) = (call.ledger.model(), call.ledger.node(), &call.shared.hints.weights);
    Ok(node.rows.iter().all(|row| {
        let weight = |value: u32| f64::from(weights[node.model_value(model, value as usize)]);
        let sum: f64 = row.terms.iter().map(|&(value, coefficient)| coefficient as f64 * weight(value)).sum();
        (row.span.low == row.reach.low || sum > row.span.low as f64)
            && (row.span.high == row.reach.high || sum < row.span.high as f64)
    }))
}

fn decide_tables(crew: &mut Crew, effort: &mut Effort, call: &mut Call<'_>) -> Result<()> {
    let size = call.ledger.node().labels.len();
    // Only the LP propagates forbidden pairs between free variables.
    if !call.ledger.model().pairs.tables.forbids() && !effort.wants_lp(size) {
        return if run_strongest(crew, effort, call)? || call.is_over() {
            Ok(())
        } else {
            Run::alone(&LP, crew, call).map(drop)
        };
    }
    Run::alone(&LP, crew, call)?;
    // The bound may be inherited from a parent's SDP, and so say nothing of what the LP can do alone.
    let (before, lp_work) = (call.shared.hints.estimate.unwrap_or(call.ledger.bound()), call.watch.work());
    let gap = call.goal().above(before);
    let is_open = !call.is_over() && call.ledger.has_choices();
    let prospect = is_open.then(|| prospect(crew, call, gap)).transpose()?;
    let most_work = prospect.map_or(0, |prospect| Effort::elimination_work(&prospect, lp_work));
    let mut is_solved = false;
    if is_open && exact::may_settle(&call.ledger, most_work) && effort.elimination.is_over() {
        is_solved = exact::settle(crew, call, most_work)?;
        effort.elimination.restart(!is_solved);
    }
    let Some(prospect) = prospect.filter(|prospect| !is_solved && effort.wants_sdp(prospect, lp_work)) else {
        effort.lp_sufficed(size, lp_work);
        return Ok(());
    };
    effort.lp_fell_short(size, call.ledger.node().labels.len() == size);
    let start = call.watch.work();
    run_strongest(crew, effort, call)?;
    let reached = if call.ledger.is_decided() {
        call.ledger.bound()
    } else {
        call.shared.hints.estimate.unwrap_or(before)
    };
    effort.sdp_ran(&prospect, reached.above(before) / gap, call.watch.work() - start);
    Ok(())
}

/// False if the memory limit allows nothing beyond the LP.
fn run_strongest(crew: &mut Crew, effort: &mut Effort, call: &mut Call<'_>) -> Result<bool> {
    if !suits_cycles(&call.ledger) {
        return run_semidefinite(crew, call);
    }
    let run = |is_sdp: bool, crew: &mut Crew, call: &mut Call<'_>| {
        let start = call.watch.work();
        let has_run = if is_sdp { run_semidefinite(crew, call)? } else { Run::alone(&CYCLES, crew, call)? };
        Ok((call.shared.hints.estimate.filter(|_| has_run), call.watch.work() - start))
    };
    let (value, work) = run(crew.engines.sdp_leads, crew, call)?;
    if call.is_over() || !call.ledger.has_choices() || (value.is_some() && !effort.rival.is_due(work)) {
        return Ok(true);
    }
    // The rival may narrow the node, which the leader would then no longer hold.
    crew.engines.save(call)?;
    let (rival_value, rival_work) = run(!crew.engines.sdp_leads, crew, call)?;
    let is_beaten = rival_value > value;
    crew.engines.sdp_leads ^= is_beaten;
    effort.rival.has_run(if is_beaten { work } else { rival_work });
    call.shared.hints.estimate = if is_beaten { rival_value } else { value };
    Ok(call.shared.hints.estimate.is_some())
}

fn run_semidefinite(crew: &mut Crew, call: &mut Call<'_>) -> Result<bool> {
    let has_run =
        matches!(Need::at(&call.ledger), Need::Pruning | Need::Tables) && Run::alone(&DNN, crew, call)?;
    Ok(has_run || Run::alone(low_rank(call), crew, call)?)
}

fn low_rank(call: &Call<'_>) -> &'static Row {
    if affords_tightening(&call.ledger) { &TIGHTENED } else { &PLAIN }
}

/// What the SDP could do about a `gap` that the LP has left.
fn prospect(crew: &mut Crew, call: &mut Call<'_>, gap: f64) -> Result<Prospect> {
    let row = match Need::at(&call.ledger) {
        _ if !crew.engines.sdp_leads && suits_cycles(&call.ledger) => &CYCLES,
        Need::Pruning | Need::Tables => &DNN,
        _ => &TIGHTENED,
    };
    let reach = call.reach(gap);
    let price = crew.price(row, call, reach)?;
    Ok(Prospect {
        depth: gap / price.strength,
        variables: call.ledger.node().len() as f64,
        sweep_work: price.step,
    })
}
