//! Fitting a node's relaxation and its proof into the memory limit.

use super::block::Method;
use super::plan::{MOST_TIGHTENED_RANK, Plan};
use super::solver::Solver;
use crate::base::{Relaxation, Result};
use crate::relaxations::Call;

/// A sparse proof of more work than this is worth cutting the node for: into clusters of `CHEAP_CLUSTER` values, if
/// that loses at most the share `CHEAP_LOSS` of its tables.
const COSTLY_PROOF: u64 = 100_000_000;
const CHEAP_CLUSTER: usize = 4096;
const CHEAP_LOSS: f64 = 1e-3;
/// Clusters are halved while they have room for this many variables. Smaller ones prove less than the LP.
const LEAST_CLUSTER: usize = 8;
/// The work of scaling and planning, for each link.
const LINK_WORK: usize = 10;
/// What the scaling, the clusters and the order of the factor take for each link and for each value.
const LINK_BYTES: usize = 128;
const VALUE_BYTES: usize = 128;

/// Builds the node's relaxation and the basis of its duals. False if the memory limit allows none, or the call must stop.
pub(super) fn load(solver: &mut Solver, call: &mut Call<'_>, tightened: bool) -> Result<bool> {
    solver.is_started = false;
    solver.basis.uncut();
    let node = call.ledger.node();
    if !call.shared.claims.links.cover(LINK_BYTES * node.links.len() + VALUE_BYTES * node.labels.len()) {
        call.shared.statistics.fallbacks += 1;
        return Ok(false);
    }
    if tightened && !call.shared.warm.triangles.is_empty() {
        // They may come from another bounder, and would not be provable with its vectors cut short.
        solver.least_rank = solver.least_rank.max(call.shared.warm.rank.min(MOST_TIGHTENED_RANK));
    }
    let mut fitted = plan(solver, call, tightened)?;
    let (mut cluster, is_auto) =
        (call.ledger.node().labels.len(), call.options.relaxation == Relaxation::Auto);
    let wants_cut = fitted.is_none_or(|plan| is_auto && !plan.dense && solver.basis.work() > COSTLY_PROOF);
    if wants_cut
        && cluster > CHEAP_CLUSTER
        && !call.watch.stopped()
        && solver.basis.cut(&call.ledger, CHEAP_CLUSTER, CHEAP_LOSS, &mut call.watch)?
    {
        // `auto` would have made this cut with any memory.
        call.shared.statistics.fallbacks += u64::from(!is_auto);
        (fitted, cluster) = (plan(solver, call, tightened)?, CHEAP_CLUSTER);
    }
    call.shared.statistics.fallbacks += u64::from(fitted.is_none() && !call.watch.stopped());
    while fitted.is_none()
        && cluster >= LEAST_CLUSTER * call.ledger.node().largest_domain()
        && !call.watch.stopped()
    {
        cluster /= 2;
        solver.basis.cut(&call.ledger, cluster, f64::INFINITY, &mut call.watch)?;
        fitted = plan(solver, call, tightened)?;
    }
    solver.sdp.recover_pace();
    fitted.map_or(Ok(false), |plan| start(solver, call, plan))
}

/// Raises the rank, unless it is fixed or more could not help, and goes on from the same vectors.
pub(super) fn raise_rank(solver: &mut Solver, call: &mut Call<'_>) -> Result<bool> {
    let (plan, rank, smoothing) = (solver.sdp.plan, solver.sdp.rank, solver.sdp.smoothing);
    let is_free =
        call.options.rank.is_none() && call.options.sweeps.is_none() && plan.method == Method::Orthogonal;
    let raised = plan.raised_rank(rank);
    let gains = is_free && rank < raised && !call.watch.stopped() && solver.sdp.factor.fills(rank)?;
    if !(gains && call.shared.claims.matrices.cover(plan.bytes(raised))) {
        return Ok(false);
    }
    solver.save(call)?;
    solver.least_rank = raised;
    let started = start(solver, call, plan)?;
    if started {
        solver.smooth(call, smoothing);
    }
    Ok(started)
}

/// Scales the costs and lays out the proof. `None` if the relaxation and its proof pass the memory limit.
fn plan(solver: &mut Solver, call: &mut Call<'_>, tightened: bool) -> Result<Option<Plan>> {
    let method = match call.options.relaxation {
        Relaxation::Bcd => Method::Bcd,
        Relaxation::Lasserre => Method::Lasserre,
        _ => Method::Orthogonal,
    };
    let gap = call.horizon().min(call.ledger.model().top).above(call.ledger.bound());
    let reach = if tightened { call.reach(gap) } else { f64::INFINITY };
    // The other methods do not keep the sum of a variable's vectors, so a shift would change their optimum.
    solver.basis.scale(&call.ledger, method == Method::Orthogonal, reach, &mut call.watch)?;
    let view = solver.basis.view(&call.ledger);
    let plan = Plan::new(view, method, tightened);
    let (claims, bytes) = (&mut call.shared.claims, plan.bytes(solver.rank(call.options, plan)));
    let held = claims.matrices.bytes();
    if call.watch.spend(LINK_WORK * view.node.links.len()) || !claims.matrices.cover(bytes) {
        return Ok(None);
    }
    let (form, room) = ((plan.dense, plan.eliminates()), claims.factor.room());
    let fits = solver.basis.lay_out(&call.ledger, form, room, &mut call.watch)?
        && claims.factor.cover(solver.basis.bytes());
    if !fits {
        // The matrices were never made.
        claims.matrices.settle(held);
    }
    Ok(fits.then_some(plan))
}

fn start(solver: &mut Solver, call: &mut Call<'_>, plan: Plan) -> Result<bool> {
    let rank = solver.rank(call.options, plan);
    if plan.tightens() && call.options.rank.is_none() {
        // A smaller node keeps the rank, since its warm start uses all of it.
        solver.least_rank = rank;
    }
    solver.is_started = false;
    let (view, shared) = (solver.basis.view(&call.ledger), &mut *call.shared);
    solver.sdp.load(view, (plan, rank), &shared.warm, &mut shared.random, &mut call.watch)?;
    (solver.sweeps, solver.gain, shared.statistics.rank) = (0, f64::INFINITY, rank as u64);
    if !call.watch.stopped() {
        solver.evaluate(call);
    }
    solver.is_started = !call.watch.stopped();
    Ok(solver.is_started)
}
