//! Choosing the storage and the rank of a node's relaxation, and fitting it into the memory limit.

use super::relaxed;
use crate::base::Result;
use crate::bounder::effort::Prospect;
use crate::bounder::run::Call;
use crate::bounder::{Bounder, Relaxation};
use crate::node::Link;
use crate::relax::{Method, Plan, Sdp};

/// A factorisation of more work is worth cutting the node for, if that loses at most `CHEAP_LOSS` of its tables.
const COSTLY_PROOF: usize = 100_000_000;
const CHEAP_LOSS: f64 = 1e-3;
const CHEAP_CLUSTER: usize = 4096;
/// Tightening takes hundreds of sweeps, each over at most this many couplings.
const MOST_TIGHTENED: usize = 8_000_000;
/// No default rank is raised past this.
const MOST_RANK: usize = 128;

impl Bounder {
    fn default_rank(&self, plan: Plan) -> usize {
        let (variables, values) = (self.node.len(), self.node.labels.len());
        let published = |constraints: usize| (2.0 * constraints as f64).sqrt().ceil() as usize;
        let (size, domain) = (values - variables, values.div_ceil(variables));
        let rank = match plan.method {
            Method::Bcd => return published(variables + values + 1),
            Method::Lasserre => return published(values + 1),
            // Each inequality that holds with equality spreads the vectors further.
            Method::Orthogonal if plan.dense && plan.tightens() => {
                let rank = 0.17 * size as f64 * (domain.max(3) as f64).sqrt();
                (rank as usize).next_multiple_of(16).clamp(32, MOST_RANK)
            }
            Method::Orthogonal if self.node.is_wide() || (plan.dense && size * domain > 30_000) => 64,

            Method::Orthogonal if size <= 160 && domain <= 5 && !plan.tightens() => 16,
            Method::Orthogonal => 32,
        };
        rank.max(self.semidefinite.least_rank)
    }

    fn rank(&self, plan: Plan) -> usize {
        self.options.rank.unwrap_or_else(|| self.default_rank(plan))
    }

    /// Raises the rank by half, unless it is fixed or could not help, and goes on from the same vectors.
    pub(in crate::bounder) fn raise_rank(&mut self, call: &mut Call<'_>) -> Result<bool> {
        let Sdp { rank, plan, smoothing, .. } = self.semidefinite.sdp;
        let free =
            self.options.rank.is_none() && self.options.sweeps.is_none() && plan.method == Method::Orthogonal;
        // A sparse model spreads over every dimension even when each neighbourhood needs few.
        let most = match (plan.dense, plan.tightens()) {
            (true, _) => MOST_RANK,
            (false, false) => 64,
            (false, true) => 32,
        };
        let raised = (rank + rank / 2).next_multiple_of(16).min(most);
        let room = plan.bytes(raised) + self.semidefinite.proof.bytes() <= self.options.memory_limit;
        if !(free && room && rank < raised && self.semidefinite.sdp.fills_rank()?) {
            return Ok(false);
        }
        self.keep_sdp()?;
        self.semidefinite.least_rank = raised;
        let started = self.start_sdp(call, plan)?;
        if started {
            self.smooth(smoothing);
        }
        Ok(started)
    }

    /// How far above a table's least entry a cost can matter, when `gap` is left to close.
    fn reach(&self, gap: f64) -> f64 {
        // No assignment of interest has this much in all its tables together.
        let excess = self.horizon().min(self.model.top).above(self.node.trivial_bound(&self.model));
        if gap <= 0.0 || excess <= 0.0 {
            f64::INFINITY
        } else if self.model.shape.is_two_valued() {
            // Triangle inequalities never raise a capped entry again.
            2.0 * excess
        } else {
            // A strong bound leaves a gap far below the entries that good assignments use.
            (4.0 * gap).max(16.0 * excess / self.node.links.len().max(1) as f64)
        }
    }

    /// What the SDP could do about a `gap` that the LP has left.
    pub(in crate::bounder) fn prospect(&mut self, gap: f64) -> Result<Prospect> {
        self.ready.sdp = false;
        let reach = self.reach(gap);
        let scaling = &mut self.semidefinite.sdp.scaling;
        scaling.build(&self.model, &self.node, true, reach)?;
        let variables = self.node.len() as f64;
        let depth = gap / scaling.unit * variables / scaling.total_strength;
        let plan = Plan::new(&self.model, &self.node, scaling, Method::Orthogonal, true);
        Ok(Prospect { depth, variables, sweep_work: plan.work(self.rank(plan)) })
    }

    pub(in crate::bounder) fn affords_tightening(&self) -> bool {
        let listed = |link: &Link| match self.node.table(&self.model, *link) {
            (table, rows, _) if table.potts().is_some() => rows.len(),
            (_, rows, columns) => rows.len() * columns.len(),
        };
        self.node.labels.len().pow(2) <= MOST_TIGHTENED
            || 2 * self.node.links.iter().map(listed).sum::<usize>() <= MOST_TIGHTENED
    }

    /// Builds the node's relaxation and the layout of its proof, unless they are built.
    /// False if the memory limit allows none, or the call must stop.
    pub(in crate::bounder) fn load_sdp(&mut self, call: &mut Call<'_>, tighten: bool) -> Result<bool> {
        if self.ready.sdp && self.semidefinite.sdp.plan.tightens() == tighten {
            return Ok(true);
        }
        self.semidefinite.pace = (1.02 * self.semidefinite.pace).min(1.0);
        (self.ready.sdp, self.semidefinite.is_split) = (false, false);

        let mut plan = self.plan_sdp(call, tighten)?;
        let mut cluster = self.node.labels.len();
        let costly = plan.is_none_or(|plan| !plan.dense && self.semidefinite.proof.work() > COSTLY_PROOF);
        if costly
            && !call.watch.stopped()
            && cluster > CHEAP_CLUSTER
            && (self.options.relaxation == Relaxation::Auto || plan.is_none())
        {
            // Until a cut is planned, the whole node's scaling and layout stand.
            if self.semidefinite.split.cut(
                &self.model,
                &self.node,
                CHEAP_CLUSTER,
                &mut self.semidefinite.parts,
            )? <= CHEAP_LOSS
            {
                self.statistics.fallbacks +=
                    u64::from(plan.is_none() && self.options.relaxation != Relaxation::Auto);
                (self.semidefinite.is_split, cluster) = (true, CHEAP_CLUSTER);
                plan = self.plan_sdp(call, tighten)?;
            }
        }
        self.statistics.fallbacks += u64::from(plan.is_none() && !call.watch.stopped());
        while plan.is_none() && cluster >= 8 * self.node.largest_domain() && !call.watch.stopped() {
            cluster /= 2;
            self.semidefinite.split.cut(&self.model, &self.node, cluster, &mut self.semidefinite.parts)?;
            self.semidefinite.is_split = true;
            plan = self.plan_sdp(call, tighten)?;
        }
        plan.map_or(Ok(false), |plan| self.start_sdp(call, plan))
    }

    /// Scales the costs and lays out the proof. `None` if the relaxation and its proof pass the memory limit.
    fn plan_sdp(&mut self, call: &mut Call<'_>, tighten: bool) -> Result<Option<Plan>> {
        let gap = self.horizon().min(self.model.top).above(self.state.bound);
        let (reach, method) = (if tighten { self.reach(gap) } else { f64::INFINITY }, self.method());
        let node = relaxed!(self);
        self.semidefinite.sdp.scaling.build(&self.model, node, method == Method::Orthogonal, reach)?;
        let plan = Plan::new(&self.model, node, &self.semidefinite.sdp.scaling, method, tighten);
        let room = self.options.memory_limit.checked_sub(plan.bytes(self.rank(plan)));
        let fits = !call.watch.spend(10 * node.links.len()) && room.is_some();
        Ok((fits && self.semidefinite.proof.prepare(node, plan, room.unwrap_or(0), &mut call.watch)?)
            .then_some(plan))
    }

    fn start_sdp(&mut self, call: &mut Call<'_>, plan: Plan) -> Result<bool> {
        self.ready.sdp = false;
        let rank = self.rank(plan);
        if plan.tightens() && self.options.rank.is_none() {
            // A smaller node keeps the rank, since its warm start uses all of it.
            self.semidefinite.least_rank = rank;
        }
        let view = (&self.model, relaxed!(self));
        self.semidefinite.sdp.load(
            view,
            (plan, rank),
            &self.state.warm,
            &mut self.starts,
            &mut call.watch,
        )?;
        (self.semidefinite.sweeps, self.semidefinite.gain) = (0, f64::INFINITY);
        (self.semidefinite.last_attempt, self.statistics.rank) = (call.watch.work(), rank as u64);
        if !call.watch.stopped() {
            self.evaluate(call);
        }
        self.ready.sdp = !call.watch.stopped();
        Ok(self.ready.sdp)
    }
}
