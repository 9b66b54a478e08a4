//! The calls that do the work.

use super::Bounder;
use super::split::Joining;
use crate::base::{Cost, Monitor, Progress, Result, Unwatched, Watch, check_length, unless_halted};
use crate::relaxations::Call;
use crate::state::{Ending, Outcome};
use crate::subsolvers::{Tools, find_communities};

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
        self.as_one_node(|this| this.call(monitor, Tools::run)).map(|ending| self.outcome(ending))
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
        self.call(monitor, |tools, call| tools.sweep(call, count)).map(|ending| self.outcome(ending))
    }

    /// Makes a `call` whose work tells what a node takes.
    pub(crate) fn as_one_node<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.shared.statistics.work;
        let result = call(self);
        self.explainer.freeing.count_node(self.shared.statistics.work - start);
        result
    }

    /// Looks for a good assignment of the node, and returns the total of the best known, if any is feasible.
    ///
    /// It rounds the last relaxation and improves the results by local search. The option `roundings` sets the
    /// effort; by default that is one quick rounding with a cutoff, and a thorough search without. With a huge
    /// number it goes on until the time limit or the monitor stops it.
    pub fn round(&mut self) -> Result<Option<Cost>> {
        self.round_with(&mut Unwatched)
    }

    /// [`Bounder::round`] under a monitor. It makes one rounding even if it is told to stop, unless the model is so
    /// large that this would delay the stop.
    pub fn round_with(&mut self, monitor: &mut dyn Monitor) -> Result<Option<Cost>> {
        self.call_after(monitor, find_communities, Tools::round).map(|_| self.ledger.signed().1)
    }

    /// Writes a proved bound for each value: no assignment of the node that takes it is better. A value outside
    /// the node gets the worst infinity.
    ///
    /// After a semidefinite relaxation this costs a few factorisations, and can also raise the node's bound and
    /// rule out more values for [`Bounder::live_values`].
    pub fn value_bounds(&mut self, out: &mut [Cost]) -> Result<()> {
        self.value_bounds_with(out, &mut Unwatched)
    }

    /// [`Bounder::value_bounds`] under a monitor. After a stop the bounds are weaker, and still proved.
    pub fn value_bounds_with(&mut self, out: &mut [Cost], monitor: &mut dyn Monitor) -> Result<()> {
        check_length("the array of bounds", out.len(), self.model().values())?;
        self.bound_values(monitor)?;
        self.write_value_bounds(|value| self.ledger.value_bound(value), out)
    }

    /// Writes the bounds on the host's values, from the `bound` on each of the ledger's.
    pub(crate) fn write_value_bounds(&self, bound: impl Fn(usize) -> Cost, out: &mut [Cost]) -> Result<()> {
        let sense = self.model().sense();
        self.for_host_values(bound, (Cost::FORBIDDEN, Cost::min), Cost::max, out)?;
        out.iter_mut().for_each(|bound| *bound = sense.signed(*bound));
        Ok(())
    }

    pub(crate) fn bound_values(&mut self, monitor: &mut dyn Monitor) -> Result<()> {
        self.call(monitor, Tools::bound_values).map(drop)
    }

    /// Does the `work` of one call. `None` if a stop or the memory limit has cut its set-up short.
    pub(crate) fn call<T>(
        &mut self,
        monitor: &mut dyn Monitor,
        work: impl FnOnce(&mut Tools, &mut Call<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.call_after(monitor, |_| Ok(()), work)
    }

    /// The same, but `first` needs no node, and so runs even if the memory limit has no room for one.
    pub(crate) fn call_after<T>(
        &mut self,
        monitor: &mut dyn Monitor,
        first: impl FnOnce(&mut Call<'_>) -> Result<()>,
        work: impl FnOnce(&mut Tools, &mut Call<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        let monitor = &mut Joining::new(monitor, &self.original)?;
        let monitor = &mut self.metered(monitor);
        let (bound, cost) = self.ledger.signed();
        let mut watch =
            Watch::new(monitor, self.options.time_limit, Progress::new(bound, self.estimate(), cost));
        watch.most_effort = self.most_work;
        watch.poll();
        let result = self.catch_up(&mut watch).and_then(|()| {
            let readiness = self.make_ready();
            let mut call = Call::new(&mut self.ledger, &self.options, &mut self.shared, watch);
            call.recoding = self.recoding.as_mut();
            first(&mut call).and(readiness).and_then(|()| work(&mut self.tools, &mut call))
        });
        self.conclude(result)
    }

    /// Ends a call. After a halt, the ledger gets what needs no set-up.
    fn conclude<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        let result = unless_halted(result).and_then(|done| match done {
            None => self.ledger.bound_roughly().map(|()| None),
            done => Ok(done),
        });
        self.decode_best();
        result
    }

    fn outcome(&self, ending: Option<Ending>) -> Outcome {
        self.ledger.outcome(ending.unwrap_or(Ending::Limited))
    }
}
