//! Learning, from node to node, whether the LP and the SDP pay.
//!
//! A gap that takes `depth` levels of branching to close costs about `2^depth` nodes. The SDP pays when the
//! levels that it saves are worth more nodes than it costs.

/// The most calls in a row that skip a step.
const LONGEST_PAUSE: u32 = 64;
/// The share of the LP's work that goes to trying an SDP that has not paid so far.
const EXPLORATION: f64 = 0.05;
/// Up to this work, about a millisecond, the first node that the LP leaves open gets the SDP in any case.
/// So a host that asks about one small node gets the strong bound.
const FIRST_TRY: f64 = 1e6;
/// The sweeps that a node is taken to need, until some have been counted.
const FIRST_SWEEPS: f64 = 50.0;
/// The means give a new node at least this weight, so that they follow the search.
const LEAST_WEIGHT: f64 = 0.1;
/// Two classes of nodes for each doubling of the number of values.
const SIZE_CLASSES: usize = usize::BITS as usize;
/// The work of a node apart from its relaxations.
const NODE_WORK: f64 = 5000.0;
/// Elimination may take the work of as many nodes as it saves, up to this many.
const MOST_SAVED_NODES: f64 = 32.0;

/// What the SDP could do for a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prospect {
    /// The levels of branching that would close the LP's gap, each by a typical variable's strength.
    pub depth: f64,
    pub variables: f64,
    pub sweep_work: u64,
}

/// Skips a step for twice as many calls each time that it has been of no use.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Pause {
    length: u32,
    left: u32,
}

impl Pause {
    /// Counts one call. True if it should take the step.
    pub fn is_over(&mut self) -> bool {
        let left = self.left;
        self.left = left.saturating_sub(1);
        left == 0
    }

    pub fn restart(&mut self, useless: bool) {
        self.length = if useless { (2 * self.length + 1).min(LONGEST_PAUSE) } else { 0 };
        self.left = self.length;
    }
}

/// At sparse nodes, the one of the cycles and the SDP that did worse. It gets a share of the other's work to try again.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rival {
    /// What it has yet to earn.
    debt: f64,
}

impl Rival {
    /// The leader has done this much `work`.
    pub fn is_due(&mut self, work: u64) -> bool {
        self.debt -= EXPLORATION * work as f64;
        self.debt <= 0.0
    }

    pub fn has_run(&mut self, work: u64) {
        self.debt = work as f64;
    }
}

#[derive(Debug)]
pub(super) struct Effort {
    /// How long the LP rests, by the size of the node.
    pauses: [Pause; SIZE_CLASSES],
    /// How long the low-rank SDP rests at nodes with rows, which it ignores.
    pub rowless: Pause,
    /// How long elimination rests after it has found no order.
    pub elimination: Pause,
    pub rival: Rival,
    /// Whether no relaxation beyond the LP paid at the last node.
    pub is_cheap: bool,
    /// The levels that the SDP saves for each variable, and its work in sweeps, as running means.
    saving: f64,
    sweeps: f64,
    tries: f64,
    /// Work saved up for exploration.
    credit: f64,
}

impl Default for Effort {
    fn default() -> Self {
        Self {
            pauses: [Pause::default(); SIZE_CLASSES],
            rowless: Pause::default(),
            elimination: Pause::default(),
            rival: Rival::default(),
            is_cheap: false,
            saving: 1.0,
            sweeps: FIRST_SWEEPS,
            tries: 0.0,
            credit: 0.0,
        }
    }
}

impl Effort {
    fn pause(&mut self, size: usize) -> &mut Pause {
        &mut self.pauses[(size * size).max(1).ilog2() as usize]
    }

    pub fn wants_lp(&mut self, size: usize) -> bool {
        self.pause(size).is_over()
    }

    /// The LP decided a node, or the SDP was not worth running after it.
    pub fn lp_sufficed(&mut self, size: usize, work: u64) {
        self.pause(size).restart(false);
        self.credit += EXPLORATION * work as f64;
    }

    /// The SDP was needed after the LP, which was `idle` if it removed no value either.
    pub fn lp_fell_short(&mut self, size: usize, idle: bool) {
        let useless = idle && self.tries > 0.0;
        self.pause(size).restart(useless);
    }

    /// The LP ran at a node with rows, and was `idle` if it neither decided that nor removed a value.
    pub fn lp_before_rows(&mut self, size: usize, idle: bool) {
        self.pause(size).restart(idle);
    }

    /// What elimination may take after an LP that took `lp_work`.
    pub fn elimination_work(prospect: &Prospect, lp_work: u64) -> u64 {
        ((lp_work as f64 + NODE_WORK) * prospect.depth.exp2().clamp(2.0, MOST_SAVED_NODES)) as u64
    }

    /// Whether to run the SDP after an LP that took `lp_work`.
    pub fn wants_sdp(&mut self, prospect: &Prospect, lp_work: u64) -> bool {
        let work = self.sweeps * prospect.sweep_work as f64;
        let price = (1.0 + work / (lp_work as f64 + NODE_WORK)).log2();
        let pays = prospect.depth.min(self.saving * prospect.variables) > price;
        let explores = !pays && prospect.depth > price && self.credit > work;
        self.is_cheap = !pays;
        if explores {
            self.credit -= work;
        }
        pays || explores || (self.tries == 0.0 && work < FIRST_TRY)
    }

    /// The SDP closed this `share` of the LP's gap.
    pub fn sdp_ran(&mut self, prospect: &Prospect, share: f64, work: u64) {
        self.tries += 1.0;
        let weight = (1.0 / self.tries).max(LEAST_WEIGHT);
        let saving = if share > 0.0 { share.min(1.0) * prospect.depth / prospect.variables } else { 0.0 };
        // An SDP that closes the whole gap could have closed a wider one.
        self.saving += weight * (if share < 1.0 { saving } else { saving.max(self.saving) } - self.saving);
        self.sweeps += weight * (work as f64 / prospect.sweep_work as f64 - self.sweeps);
    }
}
