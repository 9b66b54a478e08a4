//! Which factors still hold cost, which of them are due for revision, and the room to revise one in.

use crate::base::{Grow, Result};
use crate::exact::domains::Pending;
use crate::exact::network::Network;
use crate::model::Reach;

/// Between two decisions, the factors take in unary costs this many times each, on average. Tiny costs could go round
/// them for ever.
const TURNS: usize = 16;

#[derive(Debug, Default)]
pub(in crate::exact) struct Factors {
    /// For each, whether it has nothing left for any assignment of the live values; and those that have not, in order.
    pub is_spent: Vec<bool>,
    pub(super) spent: Vec<u32>,
    /// For each, 1 plus its dead ends; and for each free variable, the sum of those of its factors that are not spent.
    pub weights: Vec<u32>,
    pub degrees: Vec<u64>,
    pub(super) stale: Pending,
    pub(super) culprit: Option<usize>,
    /// Where their shifts are among the cells.
    pub(super) shifts: usize,
    pub(super) turns: usize,
    pub(super) reach: Reach,
    /// For each state of one factor, its least sum from the root or to a leaf, and its greatest from the root.
    pub(super) sums: Vec<(i128, i128)>,
    /// For each label of one variable, what it adds to a path, and the least path with it.
    pub(super) labels: Vec<(i128, i128)>,
    pub(super) risen: Vec<u32>,
}

impl Factors {
    pub(super) fn attach(&mut self, network: &Network, widest: usize) -> Result<()> {
        let count = network.factors.len();
        self.spent.clear();
        self.spent.make_room(count).and(self.stale.attach(count))?;
        self.is_spent.refill(count, false).and(self.weights.refill(count, 1))?;
        self.degrees.refill(network.len(), 0).and(self.labels.try_resize(widest, (0, 0)))?;
        self.sums.try_resize(network.factors.extent().most_states, (0, 0))
    }

    pub(super) fn renew_turns(&mut self) {
        self.turns = TURNS * self.is_spent.len();
    }

    /// Queues those of a variable. If it has only `gained` cost, that concerns those with an earlier one.
    #[inline(always)]
    pub(super) fn touch(&mut self, network: &Network, variable: usize, gained: bool) {
        for own in network.factors.of(variable) {
            if !(self.is_spent[own.factor as usize] || (gained && (own.layer == 0 || self.turns == 0))) {
                self.stale.push(own.factor as usize);
            }
        }
    }

    /// The degrees of variables outside the scope are never read, so they may wrap.
    pub(super) fn add_to_degrees(&mut self, network: &Network, factor: usize, change: i64) {
        for variable in network.factors.get(factor).variables() {
            self.degrees[variable] = self.degrees[variable].wrapping_add_signed(change);
        }
    }

    pub(super) fn undo(&mut self, network: &Network, mark: usize) {
        while let Some(&factor) = self.spent.get(mark..).and_then(<[u32]>::last) {
            self.spent.pop();
            self.is_spent[factor as usize] = false;
            self.add_to_degrees(network, factor as usize, self.weights[factor as usize].into());
        }
    }
}
