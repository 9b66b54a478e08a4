//! The node rule: learning, from node to node, which relaxation pays.
//!
//! A gap that takes `depth` levels of branching to close costs about `2^depth` nodes. A relaxation pays when the levels
//! that it saves are worth more nodes than it costs.

use super::parameters::{
    CONTRACTION_NODES, FIRST_CONTRACTION, GAP_POWER, LONGEST_BACK_OFF, MOST_SAVED_NODES, TRIAL_RATIO,
};
use crate::base::Cause;

/// The relaxations beyond the LP.
pub(crate) const RIVALS: usize = 5;
/// The steps that a node is taken to need, until some have been counted.
const FIRST_STEPS: f64 = 50.0;
/// The means give a new node at least this weight, so that they follow the search.
const LEAST_WEIGHT: f64 = 0.1;
/// Two classes of nodes for each doubling of the number of values.
const SIZE_CLASSES: usize = usize::BITS as usize;
/// A node is near another in size if it lacks at most one value in this many.
const NEAR_PARTS: usize = 4;
/// The work of a node apart from its relaxations.
const NODE_WORK: f64 = 5000.0;

/// What a relaxation could do for a node that the LP has left open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prospect {
    /// The levels of branching that would close the LP's gap, each by a typical variable's strength.
    pub depth: f64,
    pub variables: f64,
    pub lp: Reach,
    pub step_work: u64,
}

impl Prospect {
    /// What elimination may take.
    pub fn elimination_work(&self) -> u64 {
        ((self.lp.work as f64 + NODE_WORK) * self.depth.exp2().clamp(2.0, MOST_SAVED_NODES)) as u64
    }
}

/// What a relaxation has left of a node's gap, and the work that it took.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    pub gap: f64,
    pub work: u64,
}

impl Reach {
    /// Whether it is stronger than the `other`, by enough that a subtree would take less work.
    pub fn beats(self, other: Self) -> bool {
        self.gap < other.gap
            && (self.gap / other.gap).powi(GAP_POWER) * (self.work as f64) < other.work as f64
    }
}

/// Skips a step for twice as many calls each time that it has been of no use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BackOff {
    length: u32,
    left: u32,
}

impl BackOff {
    /// Counts one call. True if it should take the step.
    pub fn is_over(&mut self) -> bool {
        let left = self.left;
        self.left = left.saturating_sub(1);
        left == 0
    }

    pub fn restart(&mut self, useless: bool) {
        self.length = if useless { (2 * self.length + 1).min(LONGEST_BACK_OFF) } else { 0 };
        self.left = self.length;
    }
}

/// What open nodes have earned for a method that closes a node or gains nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Savings {
    credit: u64,
    /// The credit that the next try waits for.
    price: u64,
}

impl Savings {
    /// Counts the `work` of an open node. Returns the most that a try may take, if one is due.
    pub fn earn(&mut self, work: u64) -> Option<u64> {
        self.credit = self.credit.saturating_add(CONTRACTION_NODES.saturating_mul(work));
        (self.credit >= self.price).then_some(self.credit)
    }

    /// A failure is paid in full by the nodes, and the next try waits for twice the credit.
    pub fn spend(&mut self, work: u64, has_failed: bool) {
        self.price = if has_failed { self.credit.saturating_mul(2) } else { 0 };
        self.credit =
            self.credit.saturating_sub(work.saturating_mul(if has_failed { CONTRACTION_NODES } else { 1 }));
    }
}

/// When a relaxation that does not pay is tried again.
#[derive(Clone, Copy, Debug)]
struct Trial {
    engine: Cause,
    /// The work that it has yet to earn, and how many times its cost the next trial must earn. That is 0 if it is untried.
    debt: f64,
    factor: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Effort {
    /// The relaxation that has done best, if any has been compared or chosen.
    pub leader: Option<Cause>,
    /// Whether no relaxation beyond the LP paid at the last node.
    pub is_cheap: bool,
    /// Whether such a node is searched depth first even if its rows bind.
    pub always_descends: bool,
    /// Whether the nodes are those of our own search.
    pub is_in_tree: bool,
    /// How long elimination rests after it has found no order, and the LP by the size of the node.
    pub elimination: BackOff,
    lp: [BackOff; SIZE_CLASSES],
    pub contraction: Savings,
    /// There are none until a node has been priced.
    trials: Option<[Trial; RIVALS]>,
    /// The levels that the leader saves for each variable, and its work in steps, as means over `tries` nodes.
    saving: f64,
    steps: f64,
    tries: f64,
}

impl Effort {
    pub fn new(leader: Option<Cause>) -> Self {
        let (elimination, lp) = (BackOff::default(), [BackOff::default(); SIZE_CLASSES]);
        Self {
            leader,
            is_cheap: false,
            always_descends: false,
            is_in_tree: false,
            elimination,
            contraction: Savings { credit: FIRST_CONTRACTION, price: 0 },
            lp,
            trials: None,
            saving: 1.0,
            steps: FIRST_STEPS,
            tries: 0.0,
        }
    }

    /// For nodes that get nothing beyond the LP and the exact methods.
    pub fn cheap() -> Self {
        Self {
            trials: Some([Trial { engine: Cause::Lp, debt: f64::INFINITY, factor: 1 }; RIVALS]),
            always_descends: true,
            ..Self::new(Some(Cause::Lp))
        }
    }

    pub fn lp(&mut self, values: usize) -> &mut BackOff {
        &mut self.lp[(values * values).max(1).ilog2() as usize]
    }

    /// Gives the LP its longest rest at nodes of about this many `values`.
    pub fn rest_lp(&mut self, values: usize) {
        for values in [values, values - values / NEAR_PARTS] {
            *self.lp(values) = BackOff { length: LONGEST_BACK_OFF, left: LONGEST_BACK_OFF };
        }
    }

    pub fn pays(&self, prospect: &Prospect) -> bool {
        let nodes = 1.0 + self.steps * prospect.step_work as f64 / (prospect.lp.work as f64 + NODE_WORK);
        self.leader != Some(Cause::Lp) && prospect.depth.min(self.saving * prospect.variables) > nodes.log2()
    }

    pub fn has_learned(&self) -> bool {
        self.tries > 0.0
    }

    /// The leader has followed the LP.
    pub fn learn(&mut self, prospect: &Prospect, reach: Reach) {
        self.tries += 1.0;
        let (weight, share) = ((1.0 / self.tries).max(LEAST_WEIGHT), 1.0 - reach.gap / prospect.lp.gap);
        let saving = if share > 0.0 { share * prospect.depth / prospect.variables } else { 0.0 };
        // A relaxation that closes the whole gap could have closed a wider one.
        self.saving += weight * (if share < 1.0 { saving } else { saving.max(self.saving) } - self.saving);
        self.steps += weight * (reach.work as f64 / prospect.step_work.max(1) as f64 - self.steps);
    }

    pub fn has_trials(&self) -> bool {
        self.trials.is_some()
    }

    /// Gives each relaxation the work that its first trial must earn. They count as having lost several if the root has compared them.
    pub fn plan_trials(&mut self, debts: [(Cause, f64); RIVALS]) {
        let factor = if self.leader.is_some() { LONGEST_BACK_OFF.isqrt() } else { 0 };
        self.trials =
            Some(debts.map(|(engine, debt)| Trial { engine, debt: debt * f64::from(factor.max(1)), factor }));
    }

    /// Shares out the `work` of a node. An untried relaxation earns by the `odds` of the gap that is left to the gap that
    /// the leader has closed.
    pub fn earn(&mut self, work: u64, odds: f64) {
        for trial in self.trials.iter_mut().flatten() {
            trial.debt -= work as f64 * if trial.factor == 0 { TRIAL_RATIO.max(odds) } else { TRIAL_RATIO };
        }
    }

    /// A relaxation that has earned a trial, and that `wanted` accepts.
    pub fn due(&self, wanted: impl Fn(Cause) -> bool) -> Option<Cause> {
        let mut trials = self.trials.iter().flatten();
        trials.find(|trial| trial.debt <= 0.0 && wanted(trial.engine)).map(|trial| trial.engine)
    }

    /// A relaxation has run for `work`, and has to earn that again: twice over for each time that it has lost.
    pub fn charge(&mut self, engine: Cause, work: u64, has_lost: bool) {
        for trial in self.trials.iter_mut().flatten().filter(|trial| trial.engine == engine) {
            trial.factor = if has_lost { (2 * trial.factor).clamp(1, LONGEST_BACK_OFF) } else { 1 };
            trial.debt = (work as f64 + NODE_WORK) * f64::from(trial.factor);
        }
    }

    /// What was learned of the last leader says nothing of this one.
    pub fn promote(&mut self, engine: Cause) {
        *self = Self {
            trials: self.trials,
            is_in_tree: self.is_in_tree,
            contraction: self.contraction,
            ..Self::new(Some(engine))
        };
    }
}
