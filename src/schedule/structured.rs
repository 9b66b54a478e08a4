//! When a search turns to the cheap methods: its opening, its sprints, and its errands on the whole root.

use super::exact::Offers;
use super::need::is_structured;
use super::room;
use crate::base::{Options, Relaxation};
use crate::model::Model;
use crate::state::{Ledger, Parts};

/// The opening's large neighbourhoods, and then its tree, get this much work for each entry of the node's tables.
const OPENING_WORK: (u64, u64) = (50, 500);
/// A search moves to the model that presolve leaves if that saves one variable in this many.
const PRESOLVE_PARTS: usize = 10;

/// What a search tries before any relaxation beyond the LP. On a structured node, that often closes it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening {
    pub improvement: u64,
    pub tree: u64,
}

impl Opening {
    pub fn new(model: &Model, parts: &Parts, options: &Options) -> Option<Self> {
        let entries = parts.node().entries() as u64;
        let suits = options.relaxation == Relaxation::Auto && is_structured(model, parts.node());
        // A limit on nodes is meant for the nodes that get every relaxation.
        let tree = if options.nodes.is_some() { 0 } else { OPENING_WORK.1 * entries };
        suits.then_some(Self { improvement: OPENING_WORK.0 * entries, tree })
    }

    /// The most variables that presolve may leave of a ledger's node, if it can take that.
    pub fn presolved_size(ledger: &Ledger) -> Option<usize> {
        let variables = ledger.node().len();
        room::suits(ledger).then(|| variables - variables.div_ceil(PRESOLVE_PARTS))
    }
}

/// A sprint gets this many times the work of setting its node up, since each node that it hands back takes as much again.
/// If another worker is idle, it ends after the second number.
const SPRINT_SETUPS: (u64, u64) = (500, 4);

/// How long a sprint goes on. It reports to the other workers after each *stretch*.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SprintPlan {
    pub setup: u64,
}

impl SprintPlan {
    pub const STRETCH_NODES: u64 = 256;
    pub const STRETCH_WORK: u64 = 2_000_000;

    pub fn is_over(self, work: u64, is_starved: bool) -> bool {
        work / if is_starved { SPRINT_SETUPS.1 } else { SPRINT_SETUPS.0 } >= self.setup
    }
}

/// Large neighbourhoods get as much work as the trees until they have had this many times that of their last gain.
/// Then they get one part in `IDLE_PARTS`.
const HOPE: u64 = 4;
const IDLE_PARTS: u64 = 8;
/// Once the trees have had this much work and left a gap of this share, the best assignment is all that a search can
/// give, and neighbourhoods get `HOPELESS_SHARE` times their work.
const HOPELESS: (u64, f64) = (1_000_000_000, 0.5);
const HOPELESS_SHARE: u64 = 2;
/// They are not worth a turn of less work.
const LEAST_TURN: u64 = 5_000_000;

/// Work on the whole root beside the tree.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Errand {
    Improve(u64),
    Eliminate(u64),
}

/// When a search on a structured node runs errands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Escort {
    offers: Offers,
    /// The trees' work at the last turn of the neighbourhoods.
    improved_at: u64,
    /// The work of the neighbourhoods in all, and at their last gain.
    spent: u64,
    gained_at: u64,
}

impl Escort {
    /// When the trees have had this much `work`, and left this `gap`.
    pub fn next(&mut self, work: u64, gap: Option<f64>) -> Option<Errand> {
        if let Some(offer) = self.offers.next(work.saturating_sub(LEAST_TURN)) {
            return Some(Errand::Eliminate(offer));
        }
        let turn = match work - self.improved_at {
            since if work > HOPELESS.0 && gap.is_none_or(|gap| gap > HOPELESS.1) => HOPELESS_SHARE * since,
            since if self.spent <= HOPE * self.gained_at => since,
            since => since / IDLE_PARTS,
        };
        (turn >= LEAST_TURN).then(|| {
            (self.improved_at, self.spent) = (work, self.spent + turn);
            Errand::Improve(turn)
        })
    }

    /// An errand has found a better assignment.
    pub fn gained(&mut self) {
        self.gained_at = self.spent;
    }
}
