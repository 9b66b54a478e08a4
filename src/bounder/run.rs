//! One call on a node: which relaxations run, in which order, and when it is over.

use super::{Bounder, Gap, Outcome, Ready, Relaxation};
use crate::base::{Cost, Monitor, Progress, Result, Unwatched, Watch};
use crate::kernel::Team;
use crate::model::Model;
use crate::relax::Method;

/// The work after which a plain relaxation settles for a rougher proof, and the same if tightening is to follow.
const PATIENCE: f64 = 1e10;
const FIRST_PATIENCE: f64 = 3e8;

/// A running call and what it may still spend.
pub(super) struct Call<'a> {
    pub watch: Watch<'a>,
    pub team: Team,
    pub sweeps: u64,
    pub passes: u64,
    /// Whether only the cutoff matters, so that work stops once it is out of reach.
    pub decisive: bool,
    /// Whether a limit on sweeps or time cut a relaxation short.
    pub limited: bool,
}

impl Bounder {
    /// Improves the bound of the node.
    ///
    /// With a cutoff, it ends `Pruned` or `Branch`, and spends only the effort that has paid at earlier nodes.
    /// Without one, it ends `Converged`, `Optimal` or `Infeasible`. Options can end it with `Target` or `Limit`.
    pub fn run(&mut self) -> Result<Outcome> {
        self.run_with(&mut Unwatched)
    }

    /// [`Bounder::run`] under a monitor.
    pub fn run_with(&mut self, monitor: &mut dyn Monitor) -> Result<Outcome> {
        let mut call = self.begin(monitor, self.options.sweeps.unwrap_or(u64::MAX));
        self.statistics.runs += 1;
        if self.open()? {
            let relaxation = self.options.relaxation;
            match relaxation {
                Relaxation::Auto if call.decisive => self.decide(&mut call)?,
                Relaxation::Auto => self.exhaust(&mut call)?,
                Relaxation::Lp => self.run_lp(&mut call, 0.0)?,
                _ if self.load_sdp(&mut call, false)? => self.converge(&mut call, PATIENCE)?,
                _ => self.run_lp(&mut call, 0.0)?,
            }
        }
        self.end(&call)
    }

    /// Makes exactly `count` more sweeps, or passes of `lp`, and proves what they give. The estimate does not
    /// worsen from one such call to the next. With a `count` of 0 it proves what the last `run` left unproved.
    ///
    /// It ends like [`Bounder::run`] if that decides the node, and else with `Limit`.
    pub fn sweep(&mut self, count: u64) -> Result<Outcome> {
        self.sweep_with(count, &mut Unwatched)
    }

    /// [`Bounder::sweep`] under a monitor.
    pub fn sweep_with(&mut self, count: u64, monitor: &mut dyn Monitor) -> Result<Outcome> {
        let mut call = self.begin(monitor, count);
        (call.limited, self.statistics.runs) = (true, self.statistics.runs + 1);
        if self.open()? {
            let linear =
                self.options.relaxation == Relaxation::Lp || (count == 0 && self.ready.lp && !self.ready.sdp);
            let tighten = self.options.relaxation == Relaxation::Auto && self.state.warm.is_tightened();
            if !linear && (self.ready.sdp || self.load_sdp(&mut call, tighten)?) {
                self.sweep_sdp(&mut call)?;
            } else {
                self.sweep_lp(&mut call)?;
            }
        }
        self.end(&call)
    }

    pub(super) fn begin<'a>(&self, monitor: &'a mut dyn Monitor, sweeps: u64) -> Call<'a> {
        let mut watch = Watch::new(monitor, self.options.time_limit, self.progress());
        watch.poll();
        let (team, decisive) = (Team::new(self.options.threads), self.cutoff != Cost::FORBIDDEN);
        Call { watch, team, sweeps, passes: sweeps, decisive, limited: false }
    }

    pub(crate) fn progress(&self) -> Progress {
        let cost = self.best().map(|best| best.0);
        Progress { bound: self.bound(), estimate: self.estimate(), cost, sweeps: 0, nodes: 0 }
    }

    /// Tells the monitor, at its next poll, what is known now.
    pub(super) fn report(&self, call: &mut Call<'_>) {
        call.watch.progress = Progress { sweeps: call.watch.progress.sweeps, ..self.progress() };
    }

    fn end(&mut self, call: &Call<'_>) -> Result<Outcome> {
        let open = self.options.relaxation == Relaxation::Auto && self.verdict().is_none();
        if open || self.state.bound == Cost::LOWEST {
            self.raise(self.node.trivial_bound(&self.model));
        }
        if self.options.relaxation == Relaxation::Auto {
            self.state.estimate = self.state.estimate.map(|estimate| estimate.max(self.state.bound));
        }
        if self.ready.sdp && self.state.bound < self.cutoff {
            self.keep_sdp()?;
        }
        let unfinished = if call.decisive { Outcome::Branch } else { Outcome::Converged };
        Ok(match self.verdict() {
            Some(Outcome::Optimal) if call.decisive => Outcome::Branch,
            Some(outcome) => outcome,
            None if call.limited || call.watch.stopped() => Outcome::Limit,
            None => unfinished,
        })
    }

    /// What the bound has decided, if anything.
    pub(crate) fn verdict(&self) -> Option<Outcome> {
        match self.state.bound {
            bound if self.cutoff != Cost::FORBIDDEN && bound >= self.cutoff => Some(Outcome::Pruned),
            Cost::FORBIDDEN => Some(Outcome::Infeasible),
            bound if bound >= self.target() => Some(Outcome::Target),
            _ => self.is_optimal().then_some(Outcome::Optimal),
        }
    }

    pub(crate) fn target(&self) -> Cost {
        self.options.target.map_or(Cost::FORBIDDEN, |target| self.model.sense().signed(target))
    }

    pub(crate) fn gap(&self) -> Gap {
        Gap::new(self.options.gap, &self.model)
    }

    /// The bound that proves the best assignment optimal.
    pub(super) fn enough(&self) -> Cost {
        self.gap().enough(self.state.cost)
    }

    /// Assignments from this cost up are of no interest.
    pub(super) fn horizon(&self) -> Cost {
        let own = self.options.relaxation == Relaxation::Auto && self.cutoff == Cost::FORBIDDEN;
        if own { self.enough() } else { self.cutoff }
    }

    /// The least unrounded bound that ends the call.
    pub(super) fn goal(&self) -> Cost {
        self.model.grid.threshold(self.cutoff.min(self.enough()).min(self.target()).min(self.model.top))
    }

    pub(super) fn is_over(&self, call: &Call<'_>) -> bool {
        call.watch.stopped() || self.verdict().is_some()
    }

    /// Records a bound on the assignments of the live values.
    pub(super) fn raise(&mut self, bound: Cost) {
        self.state.bound = self.state.bound.max(self.model.settle(bound).min(self.excluded));
    }

    /// Records a bound on the assignments of the live values that take `value`.
    pub(super) fn raise_floor(floor: &mut Cost, model: &Model, excluded: Cost, bound: Cost) {
        if bound > *floor {
            *floor = floor.max(model.settle(bound).min(excluded));
        }
    }

    /// Builds the node of the values that are still of interest. False if there is nothing left to relax.
    pub(super) fn open(&mut self) -> Result<bool> {
        self.build_node()?;
        Ok(self.node.constant.is_finite() && self.node.len() > 0 && self.verdict().is_none())
    }

    pub(super) fn build_node(&mut self) -> Result<()> {
        let (horizon, state, mut changed) = (self.horizon(), &mut self.state, !self.ready.node);
        self.excluded = Cost::FORBIDDEN;
        for values in (0..self.model.variables()).map(|variable| self.model.shape.values(variable)) {
            // A fixed variable keeps its value whatever its bound, so that a leaf is always evaluated.
            let fixed = state.domains[values.clone()].iter().filter(|&&allowed| allowed).count() == 1;
            for value in values {
                let live = state.is_live(value, horizon) || (fixed && state.domains[value]);
                changed |= std::mem::replace(&mut self.live[value], live) != live;
                if state.domains[value] && !live {
                    self.excluded = self.excluded.min(state.floors[value]);
                }
            }
        }
        if changed {
            self.ready = Ready::default();
            self.node.build(&self.model, &mut self.live)?;
            self.ready.node = true;
            let forbidden = state.floors.iter_mut().zip(&self.live).filter(|pair| !pair.1);
            forbidden.for_each(|(floor, _)| *floor = floor.max(self.excluded));
        }
        if !self.node.constant.is_finite() {
            self.raise(Cost::FORBIDDEN);
        } else if self.node.len() == 0 {
            self.take_choices()?;
        }
        Ok(())
    }

    pub(super) fn method(&self) -> Method {
        match self.options.relaxation {
            Relaxation::Bcd => Method::Bcd,
            Relaxation::Lasserre => Method::Lasserre,
            _ => Method::Orthogonal,
        }
    }

    /// `auto` with no cutoff: everything that pays, the cheapest first.
    fn exhaust(&mut self, call: &mut Call<'_>) -> Result<()> {
        // On a dense model the LP is far behind, and a few sweeps cost no more than its first passes.
        let dense = 4 * self.node.links.len() > self.node.len().pow(2) && !self.model.pairs.tables.forbids();
        let hurried = dense && self.options.target.is_some();
        if !hurried {
            self.run_lp(call, 0.02)?;
        }
        let linear = self.state.bound;
        if !self.is_over(call) && self.open()? && self.load_sdp(call, false)? {
            self.exhaust_sdp(call)?;
        }
        let lead =
            if self.state.cost.is_finite() { 0.1 * self.state.cost.above(linear) } else { f64::INFINITY };
        if !self.is_over(call) && (hurried || self.state.bound.above(linear) < lead) {
            let estimate = self.state.estimate;
            if self.ready.sdp {
                self.keep_sdp()?;
            }
            self.run_lp(call, 0.0)?;
            self.state.estimate = estimate.or(self.state.estimate);
        }
        Ok(())
    }

    /// Tightens the loaded relaxation if that is affordable, and converges it if tightening does not pass it.
    fn exhaust_sdp(&mut self, call: &mut Call<'_>) -> Result<()> {
        if !self.affords_tightening() {
            return self.converge(call, PATIENCE);
        }
        let start = call.watch.work();
        self.converge(call, FIRST_PATIENCE)?;
        let converged = ((call.watch.work() - start) as f64) < FIRST_PATIENCE;
        if self.is_over(call) || call.limited {
            return Ok(());
        }
        // The plain relaxation can prove no more than this.
        let plain = self.state.estimate.unwrap_or(Cost::FORBIDDEN);
        self.keep_sdp()?;
        self.round_quickly(call)?;
        if self.open()? && self.load_sdp(call, true)? {
            self.tighten(call)?;
        }
        let passed = converged || self.state.bound >= self.model.settle(plain);
        if !(passed || call.limited || self.is_over(call)) && self.open()? && self.load_sdp(call, false)? {
            self.converge(call, 0.2 * PATIENCE)?;
        }
        Ok(())
    }

    /// `auto` with a cutoff: only what has paid at earlier nodes of about this size.
    fn decide(&mut self, call: &mut Call<'_>) -> Result<()> {
        let size = self.node.labels.len();
        if !self.model.pairs.tables.forbids() && !self.effort.wants_lp(size) {
            return if self.run_best_sdp(call)? { Ok(()) } else { self.run_lp(call, 0.0) };
        }
        self.run_lp(call, 0.0)?;
        // The bound may be inherited from a parent's SDP, and so say nothing of what the LP can do alone.
        let (before, lp_work) = (self.state.estimate.unwrap_or(self.state.bound), call.watch.work());
        let gap = self.goal().above(before);
        let prospect = if !self.is_over(call) && self.open()? { Some(self.prospect(gap)?) } else { None };
        let Some(prospect) = prospect.filter(|prospect| self.effort.wants_sdp(prospect, lp_work)) else {
            self.effort.lp_sufficed(size, lp_work);
            return Ok(());
        };
        self.effort.lp_fell_short(size, self.node.labels.len() == size);
        self.run_best_sdp(call)?;
        let reached =
            if self.verdict().is_some() { self.state.bound } else { self.state.estimate.unwrap_or(before) };
        self.effort.sdp_ran(&prospect, reached.above(before) / gap, call.watch.work() - lp_work);
        Ok(())
    }

    /// Runs the SDP, tightened if that is affordable. False if it could not be loaded.
    fn run_best_sdp(&mut self, call: &mut Call<'_>) -> Result<bool> {
        let tighten = self.affords_tightening();
        let loaded = self.load_sdp(call, tighten)?;
        match (loaded, tighten) {
            (true, true) => self.tighten(call)?,
            (true, false) => self.converge(call, PATIENCE)?,
            (false, _) => {}
        }
        Ok(loaded)
    }
}
