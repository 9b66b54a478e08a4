//! The runs that the schedule can order, with their budgets. A new engine gets a row here, and a lane.

use crate::base::{Cause, Cost};
use crate::engines::{Budget, Call};
use crate::node::Link;
use crate::state::Ledger;

/// One way to run an engine.
#[derive(Debug)]
pub(super) struct Row {
    pub engine: Cause,
    pub tightened: bool,
    pub budget: Budget,
    /// The steps before it is likely to prove anything. In a race, the others get a head start of that much work.
    pub first_steps: u64,
    /// Whether its proofs bound values too, so that the node can be narrowed while it runs.
    pub narrows: bool,
    /// Whether it belongs in a race at this point.
    pub applies: fn(&Call<'_>, &Past) -> bool,
}

/// What the earlier rows of a lane have left.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Past {
    /// The value of a relaxation with no cuts that ran out of patience. More steps could prove up to that.
    pub unproved: Option<Cost>,
}

/// The lanes of a race. Each holds the rows of one engine, in order.
pub(super) const LANES: [&[&Row]; 4] = [&[&LP], &[&PLAIN, &ROUGH, &TIGHTENED, &RESUMED], &[&DNN], &[&CYCLES]];

/// Tightening takes hundreds of sweeps, each over at most this many couplings.
const MOST_TIGHTENED: usize = 8_000_000;
/// With a cutoff, three more of the last gain are worth less than the two children that a branch makes.
const PERSISTENCE: f64 = 3.0;

pub(super) const LP: Row = Row {
    engine: Cause::Lp,
    tightened: false,
    // Nearly all its gain comes early. It ends at 1,000 passes if they take seconds, and at 20,000 in any case.
    budget: Budget {
        spent: 0,
        patience: u64::MAX,
        long_runs: &[(1000, 2_000_000_000), (20_000, 1)],
        persistence: PERSISTENCE,
        trial: u64::MAX,
    },
    first_steps: 0,
    narrows: true,
    applies: |_, _| true,
};

/// The same before presolve and exact methods, which take over unless it is about to close the gap. Its gains can
/// grow for a while as cost travels, so it is more persistent.
pub(super) const BRIEF_LP: Row = Row { budget: Budget { trial: 16, persistence: 5.0, ..LP.budget }, ..LP };

/// The semidefinite relaxation with no cuts, when it is the last word.
pub(super) const PLAIN: Row = Row {
    engine: Cause::Sdp,
    tightened: false,
    // Most nodes converge within 100 sweeps. Small ones may take 300, or a tenth of a second, before that counts.
    budget: Budget {
        spent: 0,
        patience: 10_000_000_000,
        long_runs: &[(300, 100_000_000), (100, 400_000_000)],
        persistence: PERSISTENCE,
        trial: u64::MAX,
    },
    first_steps: 30,
    narrows: false,
    applies: |call, _| !affords_tightening(&call.ledger),
};

/// The same as a start for tightening, which will soon pass it.
const ROUGH: Row = Row {
    budget: Budget { patience: 300_000_000, ..PLAIN.budget },
    applies: |call, _| affords_tightening(&call.ledger),
    ..PLAIN
};

/// With cuts. Its gains fade within a few seconds.
pub(super) const TIGHTENED: Row = Row {
    tightened: true,
    budget: Budget { patience: 2_200_000_000, ..PLAIN.budget },
    applies: |call, _| !call.limited && affords_tightening(&call.ledger),
    ..PLAIN
};

/// With no cuts again, if tightening has not passed what that could prove.
const RESUMED: Row = Row {
    budget: Budget { patience: 2_000_000_000, ..PLAIN.budget },
    applies: |call, past| {
        let is_higher = |value| call.ledger.bound() < call.ledger.model().settle(value);
        (TIGHTENED.applies)(call, past) && past.unproved.is_some_and(is_higher)
    },
    ..PLAIN
};

/// The doubly non-negative relaxation.
pub(super) const DNN: Row = Row {
    engine: Cause::Dnn,
    tightened: false,
    // It is within 0.1% of its value after a few hundred steps.
    budget: Budget {
        spent: 0,
        patience: u64::MAX,
        long_runs: &[(1000, 20_000_000_000), (20_000, 1)],
        persistence: PERSISTENCE,
        trial: u64::MAX,
    },
    first_steps: 4,
    narrows: true,
    applies: |_, _| true,
};

/// The LP with cycle and clique inequalities.
pub(super) const CYCLES: Row = Row {
    engine: Cause::Cycles,
    tightened: false,
    // It is within 0.1% of its value after a few hundred sweeps, and may need thousands to close a gap.
    budget: Budget {
        spent: 0,
        patience: u64::MAX,
        long_runs: &[(300, 3_000_000_000), (20_000, 1)],
        persistence: PERSISTENCE,
        trial: u64::MAX,
    },
    first_steps: 4,
    narrows: true,
    applies: |_, _| true,
};

pub(super) fn affords_tightening(ledger: &Ledger) -> bool {
    let node = ledger.node();
    let listed = |&link: &Link| match node.table(ledger.model(), link) {
        (table, rows, _) if table.potts().is_some() => rows.len(),
        (_, rows, columns) => rows.len() * columns.len(),
    };
    node.labels.len().pow(2) <= MOST_TIGHTENED
        || 2 * node.links.iter().map(listed).sum::<usize>() <= MOST_TIGHTENED
}
