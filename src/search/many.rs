//! The calls that go on past the optimum: lists of assignments, and the best total for each value.

use std::ops::ControlFlow;

use super::errand::{Listener, Teller};
use super::{diverse, listing, marginals};
use crate::base::{Cost, Grow, Monitor, Options, Result, Unwatched, check_length, ensure};
use crate::bounder::Bounder;
use crate::relaxations::Call;
use crate::state::{Outcome, Window};
use crate::subsolvers::Tools;

/// Which assignments [`Bounder::enumerate`] lists. By default, it lists them all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// At most this many.
    pub best: u64,
    /// Only those whose total is within this of the optimum.
    pub within: f64,
    /// Each differs from all before it in at least this many variables, and is the best that does.
    pub distance: usize,
}

impl Default for Selection {
    fn default() -> Self {
        Self { best: u64::MAX, within: f64::INFINITY, distance: 1 }
    }
}

/// One assignment of a list.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Solution<'a> {
    /// Its total.
    pub cost: Cost,
    /// A value for each variable.
    pub assignment: &'a [usize],
    /// Whether it is proved to come next. Those that are not come last, and only after a stop.
    pub is_proved: bool,
}

impl Bounder {
    /// Tells `listener` of the node's assignments that beat the cutoff, the best first, each as soon as its place is proved.
    /// Ties come in any order. With real costs, so do totals within a share of 1e-12.
    ///
    /// It ends `Limit` if a limit or the listener has cut the list short. Otherwise it ends, and leaves the bounder, as
    /// [`Bounder::solve`] does. The options `gap` and `target` play no part.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut builder = lowbound::ModelBuilder::new();
    /// builder.add_variables(&[2, 2])?;
    /// builder.add_unaries(&[0, 1, 0, 5])?;
    /// let (mut selection, mut costs) = (lowbound::Selection::default(), Vec::new());
    /// selection.best = 3;
    /// lowbound::Bounder::new(&builder.build()?)?.enumerate(selection, |solution| {
    ///     costs.push(solution.cost.to_f64());
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(costs, [0.0, 1.0, 5.0]);
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn enumerate(
        &mut self,
        selection: Selection,
        listener: impl FnMut(Solution<'_>) -> ControlFlow<()>,
    ) -> Result<Outcome> {
        self.enumerate_with(selection, listener, &mut Unwatched)
    }

    /// [`Bounder::enumerate`] under a monitor.
    pub fn enumerate_with(
        &mut self,
        Selection { best, within, distance }: Selection,
        mut listener: impl FnMut(Solution<'_>) -> ControlFlow<()>,
        monitor: &mut dyn Monitor,
    ) -> Result<Outcome> {
        ensure!(best > 0, Argument, "a list must have room for at least 1 assignment");
        ensure!(within >= 0.0, Argument, "within is {within}, but must be 0 or more");
        ensure!(distance > 0, Argument, "the distance must be at least 1");
        let listener: Listener<'_> =
            &mut |cost, assignment, is_proved| listener(Solution { cost, assignment, is_proved });
        let teller = &mut Teller::new(listener, best);
        self.after_solving(monitor, |tools, call| {
            let mut window = Window::new(call.ledger.model(), call.ledger.cutoff(), within);
            window.meet(call.ledger.model(), call.ledger.cost());
            if distance > 1 {
                diverse::list(window, distance, teller, call)
            } else {
                listing::list(window, teller, tools, call)
            }
        })
    }

    /// Writes for each value the best total of the node's assignments that take it, or the worst infinity if none does.
    ///
    /// Each is a proved bound. Unless it ends `Limit`, those that beat the cutoff are exact, or with real costs within a
    /// share of 1e-9. Otherwise it is like [`Bounder::enumerate`].
    pub fn min_marginals(&mut self, out: &mut [Cost]) -> Result<Outcome> {
        self.min_marginals_with(out, &mut Unwatched)
    }

    /// [`Bounder::min_marginals`] under a monitor.
    pub fn min_marginals_with(&mut self, out: &mut [Cost], monitor: &mut dyn Monitor) -> Result<Outcome> {
        check_length("the array of totals", out.len(), self.model().values())?;
        let mut bounds = Vec::new();
        let outcome = self.after_solving(monitor, |_, call| {
            bounds.refill(call.ledger.model().values(), Cost::LOWEST)?;
            marginals::find(&mut bounds, call)
        })?;
        let bound =
            |value| self.ledger.value_bound(value).max(bounds.get(value).copied().unwrap_or(Cost::LOWEST));
        self.write_value_bounds(bound, out).map(|()| outcome)
    }

    /// Solves the node exactly, and then does the `rest` in the same call. That returns whether it has done all.
    fn after_solving(
        &mut self,
        monitor: &mut dyn Monitor,
        rest: impl FnOnce(&mut Tools, &mut Call<'_>) -> Result<bool>,
    ) -> Result<Outcome> {
        // Digits can spell one value in two ways.
        self.spell_out()?;
        let options = self.options().clone();
        self.set_options(Options { gap: None, target: None, ..options.clone() })?;
        let outcome =
            self.solve_and(monitor, rest).map(|is_whole| self.ledger.outcome_of_all(is_whole == Some(true)));
        self.set_options(options).and(outcome)
    }
}
