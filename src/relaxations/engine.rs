//! What a subsolver can ask of an engine.

use super::call::Call;
use super::warm::Warm;
use crate::base::{Options, Result};
use crate::node::View;
use crate::round::Guide;
use crate::schedule::{Patience, Reading};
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

    /// Makes the next small step of a run that has `spent` this much work.
    fn step(&mut self, call: &mut Call<'_>, patience: &Patience, spent: u64) -> Result<State>;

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
    /// The patience or the call's sweeps are used up, or the call must stop.
    Spent,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Outlook {
    pub reading: Reading,
    /// The least work that is worth a [`Proof::Quick`].
    pub proof_interval: u64,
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
