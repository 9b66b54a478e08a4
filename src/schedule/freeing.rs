//! The rule of explanations: how many decisions to try to free at once, and when to stop.

/// The mean work of a node gives the last one at least this weight.
const LEAST_WEIGHT: f64 = 0.1;
/// Unused credit is saved up to the work of this many nodes, and one trial may take as much. Half of it frees a third less.
const MOST_NODES: f64 = 4.0;
/// The share of the node's margin that counts beside the losses. The rest goes as the relaxation adapts.
const MARGIN_SHARE: f64 = 0.3;
/// The least work that a node counts for, so that cheap ones get a few trials.
const LEAST_NODE_WORK: f64 = 20_000.0;
/// What a first trial that succeeds, and one that fails, multiply the daring by. They balance at about three successes in five.
const AFTER_SUCCESS: f64 = 1.1;
const AFTER_FAILURE: f64 = 0.87;
const FIRST_DARING: f64 = 0.15;
const DARINGS: (f64, f64) = (0.01, 4.0);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Freeing {
    /// The mean work of the host's nodes, over this many.
    pub node_work: f64,
    nodes: f64,
    credit: f64,
    /// A first trial takes back the decisions that lose this share of the margin and of all the losses.
    daring: f64,
}

/// Where one explanation stands among the decisions that are left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bisection {
    left: usize,
    /// Freeing this many has failed.
    too_many: Option<usize>,
    /// How many to try first, until that is done.
    first: Option<usize>,
}

impl Default for Freeing {
    fn default() -> Self {
        Self { node_work: 0.0, nodes: 0.0, credit: 0.0, daring: FIRST_DARING }
    }
}

impl Freeing {
    pub fn count_node(&mut self, work: u64) {
        self.nodes += 1.0;
        self.node_work += (work as f64 - self.node_work) * (1.0 / self.nodes).max(LEAST_WEIGHT);
    }

    pub fn most_work(&self) -> u64 {
        (MOST_NODES * self.node_work.max(LEAST_NODE_WORK)) as u64
    }

    /// Starts on a node whose relaxation passes the cutoff by `margin`, and whose decisions have these rising `losses`.
    pub fn begin(&mut self, margin: f64, losses: impl ExactSizeIterator<Item = f64> + Clone) -> Bisection {
        let earned = self.node_work.max(LEAST_NODE_WORK);
        self.credit = (self.credit + earned).clamp(0.0, MOST_NODES * earned);
        let margin = if margin.is_finite() { margin.max(0.0) } else { 0.0 };
        let (left, mut room) =
            (losses.len(), self.daring * (MARGIN_SHARE * margin + losses.clone().sum::<f64>()));
        let first = losses.take_while(|loss| {
            room -= loss;
            room >= 0.0
        });
        // Freeing them all would be a proof for the whole search.
        Bisection { left, too_many: None, first: Some(first.count().min(left.saturating_sub(1)).max(1)) }
    }

    /// How many of the decisions that are left to try next, if any. Only the first trial needs no credit.
    pub fn next(&self, bisection: &Bisection) -> Option<usize> {
        let half = bisection.too_many.unwrap_or(bisection.left) / 2;
        bisection
            .first
            .or((self.credit > self.node_work).then_some(half.max(1)))
            .filter(|_| bisection.left > 0)
    }

    /// Takes the result of a trial of `count` decisions. Returns how many are now settled, as free or as needed.
    pub fn learn(&mut self, bisection: &mut Bisection, count: usize, is_proved: bool, work: u64) -> usize {
        self.credit -= work.max(1) as f64;
        if bisection.first.take().is_some() {
            let change = if is_proved { AFTER_SUCCESS } else { AFTER_FAILURE };
            self.daring = (self.daring * change).clamp(DARINGS.0, DARINGS.1);
        }
        let freed = if is_proved { count } else { 0 };
        let too_many = if is_proved { bisection.too_many.map(|many| many - count) } else { Some(count) };
        let settled = freed + usize::from(too_many == Some(1));
        (bisection.left, bisection.too_many) = (bisection.left - settled, too_many.filter(|&many| many > 1));
        settled
    }
}
