//! Every number by which work is shared out, each with its reason.

// The share rule.

/// A subsolver that gains nothing counts as closing this share of the gap, which leaves it a hundredth of a tree's work.
pub const FLOOR_GAIN: f64 = 1e-5;
/// The leading tree counts as closing at least this share, since most of its gain shows only when it ends.
pub const TREE_GAIN: f64 = 0.1;
/// That is for a gap of up to this many typical choices of a variable. A tree on a wider one is far less likely to end.
pub const TREE_DEPTH: f64 = 3.0;
/// No tree closes a gap this many times as wide as that. From there to twice as wide, local search comes to count as
/// closing the second number, which gives it about half of the work.
pub const OPEN_ENDED_WIDTH: f64 = 4.0;
pub const OPEN_ENDED_GAIN: f64 = 0.05;
/// A gap that is closing fast may not stay so wide, so it is taken as after this many more doublings of the work.
pub const FORESEEN_DOUBLINGS: f64 = 4.0;
/// That share fades once local search has had this many times the work of its last gain. Its runs double in length.
pub const FRUITLESS_GROWTH: f64 = 4.0;
/// Depth-first search has only rough multipliers for rows, so an LP that leans on them counts as closing this share of its gap.
pub const ROWS_CLOSED: f64 = 0.75;
/// An untried method counts as closing this share of what is left of the LP's gap, so it waits for twice its price.
pub const UNTRIED_GAIN: f64 = 0.03;
/// Where the low-rank relaxation leads, `dnn` counts as closing up to this share until it has had so many times its price.
/// All that it adds is that no product is negative, which says more the wider the domains are. Up to `NARROW_DOMAIN`
/// values, cuts on the low-rank sweeps gain as much sooner.
pub const WIDE_GAIN: f64 = 0.5;
pub const WIDE_TRIAL: u64 = 3;
pub const NARROW_DOMAIN: f64 = 5.0;
/// A bound that lags gets its full share only if it closes this much of its own gap lately. A slower one seldom catches up.
pub const BRISK_GAIN: f64 = 0.3;
/// A search whose bound has not moved yet counts as untried for this many times its set-up. Its first cores can come late.
pub const LONGEST_TRIAL: u64 = 25;
/// A step is one part in this many of a subsolver's work so far, so that the steps are few and none is long.
pub const STEP_PARTS: u64 = 4;
/// Shorter steps would spend their time refilling the cache.
pub const LEAST_STEP: u64 = 200_000;
/// When all else is done, elimination is still tried if that takes under this work, or under all the work so far.
pub const LAST_TRIAL: u64 = 1_000_000_000;
/// Elimination closes the whole gap if it ends, which its estimate of its work cannot promise.
pub const ELIMINATION_GAIN: f64 = 0.3;
/// Elimination knows its work only once it has an order, so each try may take this many times the work of the last.
pub const ELIMINATION_GROWTH: u64 = 3;
/// Contraction knows its work, and then closes the whole gap.
pub const CONTRACTION_GAIN: f64 = 1.0;
/// Cores start from the messages of an LP that has closed this share of the trivial gap. Few costs then matter.
pub const TIGHT_LP: f64 = 0.98;
/// Narrowing the root sets the subsolvers back, so it waits until one value in this many can go.
pub const NARROWING_PARTS: usize = 4;
/// A search moves to the model that presolve leaves if that saves one variable in this many.
pub const PRESOLVE_PARTS: usize = 10;
/// A tree starts again once the root alone has closed this share of its gap, or has lost this share of its values.
pub const RESTART_GAIN: f64 = 0.5;
/// A semidefinite relaxation of fewer values has too little for a second thread, which then does better on a tree.
pub const TEAM_VALUES: usize = 400;

// The test of convergence.

/// With a cutoff, three more of the last gain are worth less than the two children that a branch makes.
pub const NODE_PERSISTENCE: f64 = 3.0;
/// With none there is no branch to fall back on, and gains can grow again as cost travels through the model.
pub const ROOT_PERSISTENCE: f64 = 8.0;
/// A value can stand still at first, so with no cutoff a run makes this many times its least steps.
pub const ROOT_STEPS: u64 = 4;
/// A run is flat when the later half of its steps gained this share of the tolerance. The gains that are left fall slowly.
pub const FLAT_GAIN: f64 = 0.2;
/// The tolerance is a share of the value, but of at most this many times the gap, which may be about to close.
pub const MOST_GAPS: f64 = 100.0;

// The node rule.

/// Each relaxation that has not paid so far gets this share of the nodes' work, to try again.
pub const TRIAL_RATIO: f64 = 0.05;
/// Its first trial has this work in hand, so that a host that asks about one small node gets the strongest bound.
pub const FIRST_TRIAL: f64 = 1e6;
/// Each failure doubles the wait for the next try, up to this factor.
pub const LONGEST_BACK_OFF: u32 = 64;
/// Where the root's leader has closed this share of the LP's gap, the LP has already failed at nodes of the root's size.
pub const OUTDONE_LP: f64 = 0.9;
/// Two relaxations are compared as if a subtree grew with this power of its gap.
pub const GAP_POWER: i32 = 4;
/// Elimination may take the work of as many nodes as it saves, up to this many, since that count is a guess.
pub const MOST_SAVED_NODES: f64 = 32.0;
/// A host's node that is left open earns contraction this many times its work, since that saves a whole subtree if it ends.
pub const CONTRACTION_NODES: u64 = 8;
/// The first has this work in hand, which closes lattices that are about 22 bits wide.
pub const FIRST_CONTRACTION: u64 = 300_000_000;

// The tree.

/// A dive ends after one dead end for this many open nodes, so their number grows only as a square root.
pub const OPEN_PER_DEAD_END: usize = 8;
/// An open node gets a rounding once in this many, and one that starts a dive a proof of its value once in that many.
/// More would slow the others.
pub const ROUNDING_INTERVAL: u64 = 16;
pub const PROOF_INTERVAL: u64 = 8;
/// Depth-first search gets this many times the work of setting its node up, since each node that it hands back takes as
/// much again. It ends after the second number if a thread is idle.
pub const DEPTH_FIRST_SETUPS: (u64, u64) = (500, 4);

// A search after a change of costs.

/// The subsolver that closed the last search works alone for up to this many times the work of that. Trees vary as much.
pub const HEAD_START: u64 = 3;
/// A tree's splits are made again until they have grown by this factor. A new tree then pays for itself.
pub const OUTLINE_GROWTH: usize = 2;

// What cannot run.

/// A step of `dnn` on more values takes over a second.
pub const MOST_DNN_VALUES: usize = 2500;
/// Tightening takes hundreds of sweeps, which must each read at most this many couplings.
pub const MOST_TIGHTENED_COUPLINGS: usize = 8_000_000;

/// The first pass of a listing is for this many assignments: few, since it has to find its own cutoff, or the second number if
/// a distance from the optimum gives one. A later pass repeats the work of those before it, so it is for many times more.
pub const FIRST_PASS: (u64, u64) = (1 << 7, 1 << 14);
pub const PASS_GROWTH: u64 = 8;
/// The search around the optimum for a pass's first cutoff gets one part in this many of the work that the optimum took.
pub const SEEDING_PARTS: u64 = 2;
