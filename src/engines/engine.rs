//! What the schedule can ask of an engine.

use super::call::Call;
use super::warm::Warm;
use crate::base::{Options, Result};
use crate::node::View;
use crate::round::Guide;
use crate::state::Ledger;

/// A relaxation. It works on the node of the call's ledger, and hands each dual to [`Call::submit`].
pub(crate) trait Engine {
    /// The work of one step on a node.
    fn price(&self, view: View<'_>, options: &Options, tightened: bool) -> u64;

    /// Starts a run from the warm start, with cuts if it is `tightened`. False if the memory limit allows none, or
    /// the call must stop.
    fn load(&mut self, call: &mut Call<'_>, tightened: bool) -> Result<bool>;

    /// Whether it holds the ledger's node. The methods after `unload` need that.
    fn is_loaded(&self, ledger: &Ledger) -> bool;

    /// Forgets the node, because the warm start or the options have changed.
    fn unload(&mut self);

    /// Makes the next small step of the run, and submits a dual if that is likely to prove what the call needs.
    fn step(&mut self, call: &mut Call<'_>, budget: &Budget) -> Result<State>;

    /// How the run stands.
    fn outlook(&self) -> Outlook;

    /// Makes one sweep or pass outside any run. False if the call must stop, or more would change nothing.
    fn sweep(&mut self, call: &mut Call<'_>) -> Result<bool>;

    /// Submits duals from its multipliers as they are.
    fn prove(&mut self, call: &mut Call<'_>, proof: Proof) -> Result<()>;

    /// What a rounding can start from.
    fn guide<'a>(&'a self, ledger: &Ledger, warm: &'a Warm) -> Guide<'a>;

    /// Brings the call's warm start and hints up to date.
    fn save(&self, call: &mut Call<'_>) -> Result<()>;
}

/// Where a step leaves a run. After the last two, the engine has proved what it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    Running,
    /// More steps would gain little, or would not reach the cutoff.
    Converged,
    /// The budget or the call's sweeps are used up, or the call must stop.
    Spent,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Outlook {
    /// What the run's value gained over the later half of its steps. It is infinite if that says nothing.
    pub gain: f64,
    /// The work of one [`Proof::Quick`].
    pub proof: u64,
    /// The work of one more step and a [`Proof::Last`].
    pub closing: u64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Proof {
    /// One dual that is likely to pass.
    Quick,
    /// About the best bound that the multipliers can give.
    Best,
    /// The same at the end of a run, where a few more sweeps may come first.
    Last,
    /// Bounds on values, unless the steps have given them or they take more work than this.
    Values(u64),
}

/// What a run may spend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    /// The run's work so far.
    pub spent: u64,
    /// Past this work, the run ends as soon as it can prove something.
    pub patience: u64,
    /// A run is long once it is past both the sweeps and the work of one of these.
    pub long_runs: &'static [(u64, u64)],
    /// With a cutoff, a rising value is followed while this many times its recent gain would reach that.
    pub persistence: f64,
    /// After this many passes, the LP is judged so with no cutoff too, by the best assignment.
    pub trial: u64,
}

impl Budget {
    /// The share of the patience that is spent.
    pub fn share_spent(&self) -> f64 {
        self.spent as f64 / self.patience as f64
    }

    /// From 1 up, the run is long.
    pub fn length(&self, sweeps: u64, work: u64) -> f64 {
        let share = |done: u64, usual: u64| done as f64 / usual as f64;
        self.long_runs.iter().map(|long| share(sweeps, long.0).min(share(work, long.1))).fold(0.0, f64::max)
    }
}
