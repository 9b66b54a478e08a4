//! Costs on the same variables add up, and a sum can have more digits than one [`Cost`] holds.
//!
//! The model stores such a sum rounded down, which is all that a bound needs. What the rounding leaves out is kept
//! here, so that the total of an assignment is exact.

use std::slice;

use super::{Edge, Model, Sum, Tables};
use crate::base::{Cost, Grow, Result, copied};

/// Stands for the constant among the values.
pub(super) const CONSTANT: u32 = u32::MAX;
/// A rounded addition loses the sum of its two terms, less its result.
pub(super) const LOSS_TERMS: usize = 3;

/// Empty for most models.
#[derive(Debug, Default)]
pub(super) struct Addends {
    /// What to add to the stored cost of a value, or to the constant. Sorted by value.
    pub rests: Vec<(u32, Cost)>,
    /// The tables that a pair's stored table is the rounded sum of. Sorted.
    pub tables: Vec<Edge>,
}

impl Addends {
    /// Turns what running sums have lost into rests. Also returns the cost to store in place of each such sum.
    pub fn of_losses(
        losses: &mut [(u32, Cost)],
        running: impl Fn(u32) -> Cost,
    ) -> Result<(Self, Vec<(u32, Cost)>)> {
        let (mut addends, mut stored) = (Self::default(), Vec::new());
        losses.sort_unstable_by_key(|loss| loss.0);
        for lost in losses.chunk_by(|a, b| a.0 == b.0) {
            let value = lost[0].0;
            let mut terms = lost.iter().map(|loss| loss.1).chain([running(value)]).collect::<Sum>().terms();
            stored.try_push((value, terms.next().unwrap_or(Cost::ZERO)))?;
            terms.try_for_each(|rest| addends.rests.try_push((value, rest)))?;
        }
        Ok((addends, stored))
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { rests: copied(&self.rests)?, tables: copied(&self.tables)? })
    }

    #[inline]
    fn with_rests(&self, value: u32, stored: Cost) -> impl Iterator<Item = Cost> + '_ {
        let later = &self.rests[self.rests.partition_point(|rest| rest.0 < value)..];
        [stored].into_iter().chain(later.iter().take_while(move |rest| rest.0 == value).map(|rest| rest.1))
    }
}

/// Adds `cost` to the running sum of a value, and notes what that loses. `losses` has room for [`LOSS_TERMS`] more.
#[inline]
pub(super) fn accumulate(total: &mut Cost, cost: Cost, value: u32, losses: &mut Vec<(u32, Cost)>) {
    let before = std::mem::replace(total, total.plus(cost));
    if !before.adds_exactly(cost) {
        losses.extend([before, cost, total.negated()].map(|term| (value, term)));
    }
}

impl Cost {
    /// Whether [`Cost::plus`] rounds nothing.
    #[inline]
    pub(super) fn adds_exactly(self, other: Self) -> bool {
        let are_doubles = self.parts().1 == 0.0 && other.parts().1 == 0.0;
        are_doubles || self.plus(other).is_sum_of(&[self, other])
    }

    /// Whether this is exactly the sum of `costs`, or forbids.
    #[inline]
    pub(super) fn is_sum_of(self, costs: &[Self]) -> bool {
        !self.is_finite() || Sum::from_iter([self]).minus(costs.iter().copied()).cost() == Self::ZERO
    }
}

impl Tables {
    /// Stores the sum of the tables of `edges`, with `add_up` making each entry from its addends.
    pub(super) fn push_sum(
        &mut self,
        edges: &[Edge],
        scratch: &mut Vec<Cost>,
        mut add_up: impl FnMut(&[Cost]) -> Cost,
    ) -> Result<u32> {
        let (rows, columns) = self.get(edges[0].table).shape();
        let is_potts = edges.iter().all(|edge| self.get(edge.table).potts().is_some());
        // Row 0 of a Potts table starts with its two costs.
        let (entries, width) = if is_potts { (2, 2) } else { (rows * columns, columns) };
        scratch.refill(entries + edges.len(), Cost::ZERO)?;
        let (totals, addends) = scratch.split_at_mut(entries);
        for (at, total) in totals.iter_mut().enumerate() {
            for (addend, edge) in addends.iter_mut().zip(edges) {
                *addend = self.exact(edge.table, at / width, at % width);
            }
            *total = add_up(addends);
        }
        if is_potts {
            self.push_potts(rows, columns, totals[0], totals[1])
        } else {
            self.push(rows, columns, totals)
        }
    }
}

impl Model {
    /// Costs whose exact sum is the constant.
    pub(crate) fn constant_terms(&self) -> impl Iterator<Item = Cost> + '_ {
        self.addends.with_rests(CONSTANT, self.constant)
    }

    /// Whether some unary cost has more digits than its stored one.
    pub(crate) fn has_long_unary_costs(&self) -> bool {
        self.addends.rests.first().is_some_and(|rest| rest.0 != CONSTANT)
    }

    /// Costs whose exact sum is the unary cost of one of the model's values.
    #[inline]
    pub(crate) fn unary_terms(&self, value: usize) -> impl Iterator<Item = Cost> + '_ {
        self.addends.with_rests(value as u32, self.unary[value])
    }

    /// Tables whose exact sum is the cost of an edge.
    #[inline]
    pub(crate) fn summed_tables(&self, edge: u32) -> &[Edge] {
        let (edge, listed) = (&self.pairs.edges[edge as usize], &self.addends.tables);
        let later = &listed[listed.partition_point(|addend| addend.pair() < edge.pair())..];
        match later.partition_point(|addend| addend.pair() == edge.pair()) {
            0 => slice::from_ref(edge),
            count => &later[..count],
        }
    }

    /// Costs whose exact sum is that of an edge, where each of its variables takes its `value`.
    #[inline]
    pub(crate) fn pair_terms(&self, edge: u32, value: impl Fn(usize) -> usize) -> impl Iterator<Item = Cost> {
        self.summed_tables(edge).iter().map(move |addend| {
            self.pairs.tables.exact(addend.table, value(addend.first as usize), value(addend.second as usize))
        })
    }
}
