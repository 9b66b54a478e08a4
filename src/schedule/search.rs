//! What a search does besides bounding its nodes, and when.

use std::time::Duration;

use super::effort::Pause;
use super::need::Need;
use crate::base::{Options, Watch};
use crate::model::Model;
use crate::state::Parts;

/// A dive ends after one dead end for this many open nodes, so their number grows only as a square root.
const OPEN_PER_DEAD_END: usize = 8;
/// A dive starts with a thorough rounding each time that the nodes have doubled, within these intervals. It has
/// `FIRST_ROUNDINGS`, and one more for every `NODES_PER_ROUNDING` that the interval is long.
const THOROUGH_INTERVALS: (u64, u64) = (50, 25_000);
const FIRST_ROUNDINGS: usize = 6;
const NODES_PER_ROUNDING: u64 = 50;
/// Of the other nodes, one in this many gets one rounding.
const ROUNDING_INTERVAL: u64 = 8;
/// The fewest nodes between two that get a proved bound although they stay open.
const PROOF_INTERVAL: u64 = 8;

/// One worker's count of its nodes.
#[derive(Debug, Default)]
pub(crate) struct Pace {
    nodes: u64,
    next_thorough: u64,
    next_proof: u64,
    value_pause: Pause,
}

/// What to do at a node that its run has left open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chores {
    pub rounds: bool,
    /// How many times, if not as the options say.
    pub roundings: Option<usize>,
    /// Whether to prove the run's value. Those bounds order the open nodes.
    pub proves: bool,
    pub bounds_values: bool,
}

impl Pace {
    /// The dead ends of a dive, when this many nodes are open.
    pub fn dive_length(open: usize) -> usize {
        1 + open / OPEN_PER_DEAD_END
    }

    pub fn count_node(&mut self) {
        self.nodes += 1;
    }

    pub fn chores(&mut self, starts_dive: bool) -> Chores {
        let (nodes, mut roundings) = (self.nodes, None);
        if starts_dive && nodes >= self.next_thorough {
            roundings =
                Some(FIRST_ROUNDINGS + (nodes.min(THOROUGH_INTERVALS.1) / NODES_PER_ROUNDING) as usize);
            self.next_thorough = nodes + nodes.clamp(THOROUGH_INTERVALS.0, THOROUGH_INTERVALS.1);
        }
        let proves = starts_dive && nodes >= self.next_proof;
        if proves {
            self.next_proof = nodes + PROOF_INTERVAL;
        }
        let rounds = roundings.is_some() || nodes.is_multiple_of(ROUNDING_INTERVAL);
        Chores { rounds, roundings, proves, bounds_values: self.value_pause.is_over() }
    }

    /// Bounds on values have removed this many. They take a pause after removing none.
    pub fn values_removed(&mut self, count: usize) {
        self.value_pause.restart(count == 0);
    }
}

/// A search whose largest part has more values than this starts with the survey, since nodes are then dear.
/// On wide domains it would seldom gain enough to pay.
const LARGE_PART: usize = 400;
/// So does one with rows. Its relaxation gains slowly past this tolerance, and the tree goes on from its state.
const ROUGH_TOLERANCE: f64 = 5e-3;
/// A first survey gives way to the tree once the gap is this small. Branching closes the rest sooner than sweeps do.
const SMALL_GAP: f64 = 1e-3;
/// A survey takes about this work for each entry of the node's tables, which is a few thousand sweeps.
const SURVEY_WORK: u64 = 4000;
/// Before a later survey, the tree does this many times that work, so the survey adds little to a search that closes.
const SURVEY_PARTS: u64 = 16;
/// Under a time limit, the survey starts by the first of these shares of it, and its run gets the second. Its
/// rounding gets that share of what is then left.
const LAST_START: f64 = 0.4;
const SURVEY_TIME: f64 = 0.5;
/// Past this share, a survey does not give way, since it could not start again in time.
const LAST_WAY: f64 = 0.2;

/// When a search takes its survey: the run with no cutoff and the thorough rounding that the root would get alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SurveyPlan {
    pub is_first: bool,
    /// Of its run.
    pub tolerance: f64,
    /// If it is not first or has given way, the tree's work at which it is due.
    work: u64,
}

impl SurveyPlan {
    /// A search of several parts starts with this many roundings, so that each has an assignment before its turn.
    pub const FIRST_ROUNDINGS: usize = 2;

    pub fn new(model: &Model, parts: &Parts, options: &Options) -> Self {
        let need = Need::of(model, parts.node());
        let is_lifted = need >= Need::Inequalities;
        Self {
            tolerance: if is_lifted { options.tolerance.max(ROUGH_TOLERANCE) } else { options.tolerance },
            // A limit on nodes could leave the later parts with no bound but the survey's.
            is_first: is_lifted
                || (parts.most_values() > LARGE_PART
                    && !parts.node().is_wide()
                    && (need != Need::Pruning || options.nodes.is_some()))
                || (parts.len() > 1 && options.nodes.is_some()),
            work: (SURVEY_PARTS * SURVEY_WORK).saturating_mul(parts.node().entries() as u64).max(1),
        }
    }

    /// Whether a first survey should stop here, and be taken again if the tree does not close.
    pub fn gives_way(options: &Options, watch: &Watch<'_>) -> bool {
        options.nodes.is_none()
            && watch.share_used() < LAST_WAY
            && watch.progress.gap().is_some_and(|gap| gap < SMALL_GAP)
    }

    /// A first survey has given way after this much `work`.
    pub fn postpone(&mut self, work: u64) {
        self.work = self.work.max(work.saturating_mul(SURVEY_PARTS));
    }

    pub fn is_due(self, work: u64, watch: &Watch<'_>) -> bool {
        work >= self.work || watch.share_used() >= LAST_START
    }

    /// The time limit of its run, in a search that has this `limit`.
    pub fn run_time(limit: Option<Duration>, watch: &Watch<'_>) -> Option<Duration> {
        Some(limit?.mul_f64(SURVEY_TIME).min(watch.time_left()?))
    }

    pub fn rounding_time(watch: &Watch<'_>) -> Option<Duration> {
        Some(watch.time_left()?.mul_f64(SURVEY_TIME))
    }
}
