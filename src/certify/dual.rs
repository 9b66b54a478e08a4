//! What an engine hands to the checker. These are plain numbers: wrong ones prove less, or nothing.

use super::basis::Basis;
use super::cuts::Cuts;
use super::hypermetric::Hypermetrics;
use super::leaders::{Leaders, Prices};
use super::lifting::Lifting;
use crate::kernel::Real;
use crate::node::{Entries, Messages, Node};

/// Multipliers for a ledger's node.
#[derive(Clone, Copy)]
pub(crate) enum Dual<'a> {
    /// No multipliers: each table pays its least entry.
    Zero,
    Linear(LinearDual<'a>),
    Convex(ConvexDual<'a>),
    Quadratic(QuadraticDual<'a>),
    Entrywise(EntrywiseDual<'a>),
    Assignment(AssignmentDual<'a>),
}

/// Multipliers of the all-different constraints.
#[derive(Clone, Copy)]
pub(crate) struct AssignmentDual<'a> {
    /// The unit of the prices, the seats, and what each value costs.
    pub leaders: &'a Leaders,
    pub prices: Prices<'a>,
}

/// What the checker does with a link's table as it subtracts cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Handling {
    Entries,
    /// It is [balanced](crate::node::Residual::balance) after them.
    Balanced,
    /// A Potts table stays as its two costs. A cut that would charge its single entries is skipped.
    Potts,
}

/// Rows and cuts to subtract, and then messages to pass.
#[derive(Clone, Copy)]
pub(crate) struct LinearDual<'a> {
    /// For the first rows of the node. A positive one speaks of the row's lower side, and a negative one of its upper.
    pub multipliers: &'a [f64],
    /// With the cuts goes the handling of the first links.
    pub cuts: Option<(&'a Cuts, &'a [Handling])>,
    pub messages: Messages<'a>,
    /// For each value or for none, whether the engine takes it to be infeasible. The checker looks for the reason.
    pub struck: &'a [bool],
}

/// Rows and squares to subtract, which should leave each table a sum of unary costs.
#[derive(Clone, Copy)]
pub(crate) struct ConvexDual<'a> {
    /// For each value, any number. Those of an assignment make a vector `d`.
    pub offsets: &'a [f64],
    /// The `G` of `|Gd|²`, with a row for each variable. Only its upper triangle is read.
    pub factor: &'a [f64],
    /// As in a [`LinearDual`], for rows with no products.
    pub multipliers: &'a [f64],
}

/// Terms that leave the cost of every feasible assignment as it is or lower it, and should leave no entry negative.
#[derive(Clone, Copy)]
pub(crate) struct EntrywiseDual<'a> {
    /// The unit of all the numbers, the vector `z`, and its equalities.
    pub lifting: &'a Lifting,
    /// Any number of rows `g`, each of which subtracts `(g·z)²`.
    pub factor: &'a [f64],
    /// For each equality `e`, the row `m` that subtracts `2 (e·z) (m·z)`.
    pub multipliers: &'a [f64],
}

impl EntrywiseDual<'_> {
    /// The length of a row, with its padding.
    pub fn stride_of(lifting: &Lifting) -> usize {
        lifting.order().next_multiple_of(f64::LINE)
    }

    pub(super) fn stride(&self) -> usize {
        Self::stride_of(self.lifting)
    }

    pub(super) fn fits(&self) -> bool {
        self.factor.len().is_multiple_of(self.stride())
            && self.multipliers.len() == self.lifting.equalities().len() * self.stride()
    }
}

/// Terms that leave the cost of every assignment as it is or lower it, and should make it convex.
#[derive(Clone, Copy)]
pub(crate) struct QuadraticDual<'a> {
    /// The unit of all the numbers, and the indicators `y` that each variable keeps.
    pub basis: &'a Basis,
    /// For each variable in turn, the `S` of `½ (yᵀSy - Σ S_aa y_a)`, row by row. Only its upper triangle is read.
    pub squares: &'a [f64],
    /// For each variable, the `λ` of `λ (Σ y_a - 1)`. They are read only if the basis keeps every indicator.
    pub sums: &'a [f64],
    /// For pairs of values, entries that replace their costs where they are lower.
    pub lowered: Option<Entries<'a>>,
    /// Inequalities to subtract. They need a dense basis that eliminates.
    pub hypermetrics: &'a Hypermetrics,
}

impl QuadraticDual<'_> {
    /// Whether the pairs with no table, which cost 0, are lowered too.
    pub(super) fn lowers_every_pair(&self) -> bool {
        self.lowered.is_some() && self.basis.is_dense()
    }

    /// Whether its parts have the shapes that `node` needs. `node` is that of the basis.
    pub(super) fn fits(&self, node: &Node) -> bool {
        let (dense, dropped) = (self.basis.is_dense(), self.basis.layout().dropped);
        self.squares.len() == node.blocks().map(|values| (values.len() - dropped).pow(2)).sum()
            && (dropped == 1 || self.sums.len() == node.len())
            && (self.hypermetrics.len() == 0 || (dense && dropped == 1))
    }
}
