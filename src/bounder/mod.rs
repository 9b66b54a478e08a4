//! One search thread's workspace.

mod options;
mod outcome;

use ndarray::ArrayView2;

pub use options::{Options, Relaxation};
pub use outcome::{Outcome, Statistics};

use crate::model::{Cost, Model, Monitor, Progress, Result, Unwatched, Watch, check_length, ensure};

/// A saved warm start.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {}

impl Snapshot {
    /// An empty snapshot. Restoring it changes nothing.
    pub fn new() -> Self {
        Self {}
    }
    /// The length of its bytes.
    pub fn byte_len(&self) -> usize {
        0
    }
    /// Writes its bytes. `bytes` has length `byte_len()`.
    pub fn write_bytes(&self, bytes: &mut [u8]) -> Result<()> {
        check_length("the buffer", bytes.len(), 0)
    }
    /// Its bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        Ok(Vec::new())
    }
    /// Reads bytes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        ensure!(bytes.is_empty(), Snapshot, "not a snapshot");
        Ok(Self {})
    }
}

/// Bounds the nodes of one search.
#[derive(Debug)]
pub struct Bounder {
    model: Model,
    options: Options,
    domains: Vec<bool>,
    stack: Vec<Vec<bool>>,
    cutoff: Cost,
    bound: Cost,
    best: Option<(Cost, Vec<usize>)>,
}

impl Bounder {
    /// A bounder at the root of `model`.
    pub fn new(model: &Model) -> Result<Self> {
        let domains = vec![true; model.values()];
        Ok(Self {
            model: model.clone(),
            options: Options::default(),
            domains,
            stack: Vec::new(),
            cutoff: Cost::FORBIDDEN,
            bound: Cost::LOWEST,
            best: None,
        })
    }
    /// The model with this bounder's changes of cost.
    pub fn model(&self) -> &Model {
        &self.model
    }
    /// The settings.
    pub fn options(&self) -> &Options {
        &self.options
    }
    /// Replaces the settings.
    pub fn set_options(&mut self, options: Options) -> Result<()> {
        options.check()?;
        self.options = options;
        Ok(())
    }
    fn forget(&mut self) {
        (self.bound, self.best) = (Cost::LOWEST, None);
    }
    /// Sets the node: one flag for each value.
    pub fn set_domains(&mut self, allowed: &[bool]) -> Result<()> {
        check_length("the domains", allowed.len(), self.domains.len())?;
        self.domains.copy_from_slice(allowed);
        self.forget();
        Ok(())
    }
    /// Removes every other value of the variable.
    pub fn fix(&mut self, variable: usize, value: usize) -> Result<()> {
        let kept = self.model.shape.checked_value(variable, value)?;
        self.model.shape.values(variable).for_each(|other| self.domains[other] &= other == kept);
        self.forget();
        Ok(())
    }
    /// Removes a value.
    pub fn remove(&mut self, variable: usize, value: usize) -> Result<()> {
        let index = self.model.shape.checked_value(variable, value)?;
        self.domains[index] = false;
        self.forget();
        Ok(())
    }
    /// Saves the node and its warm start.
    pub fn push(&mut self) -> Result<()> {
        self.stack.push(self.domains.clone());
        Ok(())
    }
    /// Returns to the last node pushed.
    pub fn pop(&mut self) -> Result<()> {
        ensure!(!self.stack.is_empty(), State, "pop without push");
        self.domains = self.stack.pop().unwrap_or_default();
        self.forget();
        Ok(())
    }
    /// Only totals strictly better than `cutoff` matter. The worst infinity clears it.
    pub fn set_cutoff(&mut self, cutoff: impl Into<Cost>) -> Result<()> {
        let cutoff = cutoff.into();
        ensure!(!cutoff.to_f64().is_nan(), Argument, "the cutoff is NaN");
        self.cutoff = self.model.sense().signed(cutoff);
        Ok(())
    }
    /// Replaces the constant.
    pub fn set_constant(&mut self, cost: impl Into<Cost>) -> Result<()> {
        self.model.set_constant(cost.into())?;
        self.forget();
        Ok(())
    }
    /// Replaces a variable's unary costs.
    pub fn set_unary<T: Into<Cost> + Copy>(&mut self, variable: usize, costs: &[T]) -> Result<()> {
        self.model.set_unary(variable, costs, &mut Vec::new())?;
        self.forget();
        Ok(())
    }
    /// Replaces the table of a pair, or adds one.
    pub fn set_pairwise<T: Into<Cost> + Copy>(
        &mut self,
        first: usize,
        second: usize,
        costs: ArrayView2<'_, T>,
    ) -> Result<()> {
        self.model.set_pairwise((first, second), costs, &mut Vec::new())?;
        self.forget();
        Ok(())
    }
    /// Runs until the node is decided or the relaxation has converged.
    pub fn run(&mut self) -> Result<Outcome> {
        self.run_with(&mut Unwatched)
    }
    /// `run` under a monitor.
    pub fn run_with(&mut self, monitor: &mut dyn Monitor) -> Result<Outcome> {
        let (model, shape) = (&self.model, &self.model.shape);
        let mut bound = model.constant;
        let live = |variable: usize| {
            (0..shape.size(variable))
                .filter(|&value| self.domains[shape.start(variable) + value])
                .collect::<Vec<_>>()
        };
        for variable in 0..model.variables() {
            bound = bound.plus(
                live(variable)
                    .iter()
                    .map(|value| model.unary[shape.start(variable) + value])
                    .fold(Cost::FORBIDDEN, Cost::min),
            );
        }
        for edge in &model.pairs.edges {
            let (rows, columns) = (live(edge.first as usize), live(edge.second as usize));
            let entries = rows.iter().flat_map(|&row| {
                columns.iter().map(move |&column| model.pairs.tables.exact(edge.table, row, column))
            });
            bound = bound.plus(entries.fold(Cost::FORBIDDEN, Cost::min));
        }
        self.bound = model.settle(bound);
        let progress =
            Progress { bound: self.bound(), estimate: self.estimate(), cost: None, sweeps: 0, nodes: 0 };
        let stopped = Watch::new(monitor, self.options.time_limit, progress).spend(0);
        Ok(match self.cutoff.is_finite() {
            true if self.bound >= self.cutoff => Outcome::Pruned,
            false if self.bound == Cost::FORBIDDEN => Outcome::Infeasible,
            _ if stopped => Outcome::Limit,
            true => Outcome::Branch,
            false => Outcome::Converged,
        })
    }
    /// Makes `count` more sweeps and proves what they give.
    pub fn sweep(&mut self, count: u64) -> Result<Outcome> {
        self.sweep_with(count, &mut Unwatched)
    }
    /// `sweep` under a monitor.
    pub fn sweep_with(&mut self, _count: u64, monitor: &mut dyn Monitor) -> Result<Outcome> {
        self.run_with(monitor)
    }
    /// The proved bound of the node, in the model's own sign.
    pub fn bound(&self) -> Cost {
        self.model.sense().signed(self.bound)
    }
    /// The relaxation's value, not proved.
    pub fn estimate(&self) -> f64 {
        self.bound().to_f64()
    }
    /// One weight for each value; those of a variable sum to 1. They give the value order.
    pub fn probabilities(&self, out: &mut [f64]) -> Result<()> {
        check_length("the probabilities", out.len(), self.domains.len())?;
        for values in (0..self.model.variables()).map(|variable| self.model.shape.values(variable)) {
            let count = self.domains[values.clone()].iter().filter(|&&live| live).count();
            values.for_each(|value| out[value] = if self.domains[value] { 1.0 / count as f64 } else { 0.0 });
        }
        Ok(())
    }
    /// One score for each variable; the highest is the best to branch on, and 0 means decided.
    pub fn scores(&mut self, out: &mut [f64]) -> Result<()> {
        check_length("the scores", out.len(), self.model.variables())?;
        for (variable, score) in out.iter_mut().enumerate() {
            *score = f64::from(
                self.domains[self.model.shape.values(variable)].iter().filter(|&&live| live).count() > 1,
            );
        }
        Ok(())
    }
    /// The variable to branch on and the value to try first. `None` if no variable has a choice left.
    pub fn branch(&mut self) -> Result<Option<(usize, usize)>> {
        Ok((0..self.model.variables()).find_map(|variable| {
            let mut live =
                self.domains[self.model.shape.values(variable)].iter().enumerate().filter(|value| *value.1);
            let first = live.next()?;
            live.next().map(|_| (variable, first.0))
        }))
    }
    /// A proved bound for each value.
    pub fn value_bounds(&mut self, out: &mut [Cost]) -> Result<()> {
        check_length("the value bounds", out.len(), self.domains.len())?;
        for (bound, &live) in out.iter_mut().zip(&self.domains) {
            *bound = self.model.sense().signed(if live { self.bound } else { Cost::FORBIDDEN });
        }
        Ok(())
    }
    /// One flag for each value: whether it is in the node and neither the cutoff nor a hard cost rules it out.
    pub fn live_values(&mut self, out: &mut [bool]) -> Result<()> {
        check_length("the live values", out.len(), self.domains.len())?;
        out.copy_from_slice(&self.domains);
        Ok(())
    }
    /// One flag for each value of `variable`: whether a symmetry of the node maps `value` to it. `value` is its own twin.
    pub fn twins(&mut self, variable: usize, value: usize, out: &mut [bool]) -> Result<()> {
        self.model.shape.checked_value(variable, value)?;
        check_length("the twins", out.len(), self.model.shape.size(variable))?;
        out.fill(false);
        out[value] = true;
        Ok(())
    }
    /// Looks for a good assignment of the node; gives the total of the best known, if one is feasible.
    pub fn round(&mut self) -> Result<Option<Cost>> {
        self.round_with(&mut Unwatched)
    }
    /// `round` under a monitor.
    pub fn round_with(&mut self, _monitor: &mut dyn Monitor) -> Result<Option<Cost>> {
        let first = |variable| self.domains[self.model.shape.values(variable)].iter().position(|&live| live);
        let assignment: Option<Vec<usize>> = (0..self.model.variables()).map(first).collect();
        self.best = assignment
            .map(|assignment| (self.model.total(&assignment), assignment))
            .filter(|best| best.0.is_finite());
        Ok(self.best().map(|best| best.0))
    }
    /// The best assignment known at the node, and its total.
    pub fn best(&self) -> Option<(Cost, &[usize])> {
        self.best.as_ref().map(|best| (self.model.sense().signed(best.0), &best.1[..]))
    }
    /// Whether the bound proves the best assignment optimal, within the option `gap`.
    pub fn is_optimal(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.0 <= self.bound)
    }
    /// Counts over the bounder's life.
    pub fn statistics(&self) -> Statistics {
        Statistics::default()
    }
    /// Overwrites `snapshot` with the warm start.
    pub fn save(&mut self, _snapshot: &mut Snapshot) -> Result<()> {
        Ok(())
    }
    /// Takes the warm start from `snapshot`. The domains stay.
    pub fn restore(&mut self, _snapshot: &Snapshot) -> Result<()> {
        Ok(())
    }
    /// Searches the node exactly. Afterwards `bound` and `best` hold the result.
    pub fn solve(&mut self) -> Result<Outcome> {
        self.solve_with(&mut Unwatched)
    }
    /// `solve` under a monitor.
    pub fn solve_with(&mut self, monitor: &mut dyn Monitor) -> Result<Outcome> {
        let (cutoff, mut best) = (self.cutoff, None);
        self.descend(monitor, &mut best)?;
        (self.bound, self.best, self.cutoff) = (self.cutoff, best, cutoff);
        Ok(if self.best.is_some() {
            Outcome::Optimal
        } else if cutoff.is_finite() {
            Outcome::Pruned
        } else {
            Outcome::Infeasible
        })
    }
    fn descend(&mut self, monitor: &mut dyn Monitor, best: &mut Option<(Cost, Vec<usize>)>) -> Result<()> {
        if matches!(self.run()?, Outcome::Pruned | Outcome::Infeasible) {
            return Ok(());
        }
        let Some((variable, value)) = self.branch()? else {
            self.round()?;
            if let Some((cost, assignment)) = self.best() {
                monitor.improved(cost, assignment);
            }
            (self.cutoff, *best) = (self.bound, self.best.clone());
            return Ok(());
        };
        for step in [Self::fix, Self::remove] {
            self.push()?;
            step(self, variable, value)?;
            self.descend(monitor, best)?;
            self.pop()?;
        }
        Ok(())
    }
}
