//! How a node's relaxation is stored, its default rank, and what both take.

use super::block::{DENSE_RATE, LISTED_RATE, Method};
use super::factor::Factor;
use super::sparse::Sparse;
use super::triangles;
use crate::kernel::Real;
use crate::node::View;

/// Up to this many values a dense matrix is quick at any density, and lets tightening use unlinked pairs.
pub(super) const ALWAYS_DENSE: usize = 400;
/// A listed entry takes about as long as this many dense ones.
const LISTED_PRICE: usize = 4;
/// Triangles take a dense matrix and cubic work. On a node with more variables than the first of these, they pay only if
/// it has the second number of links for each. On sparser ones, cycle inequalities prove as much in linear time.
const TRIANGLE_NODES: (usize, usize) = (520, 16);
/// The matrices with a row for each value: vectors, gradients, their fixed parts, and scratch copies.
const ROW_MATRICES: usize = 7;

/// Default ranks are whole cache lines: one for small nodes with few values, four for wide ones, and else two.
const LOW_RANK: usize = 16;
const USUAL_RANK: usize = 32;
const HIGH_RANK: usize = 64;
const MOST_RANK: usize = 128;
/// The most rows, and values for each variable, of a small node.
const SMALL: (usize, usize) = (160, 5);
/// A dense node is wide past this many rows times values for each variable.
const WIDE_DENSE: usize = 30_000;
/// Each inequality that holds with equality spreads the vectors further. A tightened dense node needs about this rank
/// for each row, times the root of its domain size, which counts as at least `LEAST_DOMAIN`.
const RANK_PER_ROW: f64 = 0.17;
const LEAST_DOMAIN: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Cuts {
    #[default]
    None,
    Lowering,
    Triangles,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Plan {
    pub method: Method,
    pub dense: bool,
    pub cuts: Cuts,
    /// The couplings that a sweep reads.
    pub entries: usize,
    pub values: usize,
    pub variables: usize,
    wide: bool,
}

impl Plan {
    /// Chooses the storage by density.
    pub fn new(view: View<'_>, method: Method, tightened: bool) -> Self {
        let (values, variables, wide) = (view.node.labels.len(), view.node.len(), view.node.is_wide());
        let suits_triangles = variables <= TRIANGLE_NODES.0
            || (variables <= triangles::MAX_VARIABLES
                && view.node.links.len() > TRIANGLE_NODES.1 * variables);
        let cuts = match tightened {
            false => Cuts::None,
            true if suits_triangles && view.model.shape.is_two_valued() => Cuts::Triangles,
            true => Cuts::Lowering,
        };
        let mut plan = Self { method, dense: true, cuts, entries: 0, values, variables, wide };
        plan.entries = (values - usize::from(plan.reduces()) * variables).pow(2);
        if cuts != Cuts::Triangles && values > ALWAYS_DENSE {
            let listed = Sparse::count(view);
            if LISTED_PRICE * listed < plan.entries {
                (plan.dense, plan.entries) = (false, listed);
            }
        }
        plan
    }

    pub fn tightens(&self) -> bool {
        self.cuts != Cuts::None
    }

    /// Whether a dense matrix leaves out the first value of each variable.
    pub fn reduces(&self) -> bool {
        self.method == Method::Orthogonal && self.cuts != Cuts::Lowering
    }

    /// Whether the duals do.
    pub fn eliminates(&self) -> bool {
        self.method != Method::Bcd
    }

    pub fn default_rank(&self) -> usize {
        let published = |constraints: usize| (2.0 * constraints as f64).sqrt().ceil() as usize;
        let (rows, domain) = (self.values - self.variables, self.values.div_ceil(self.variables));
        match self.method {
            Method::Bcd => published(self.variables + self.values + 1),
            Method::Lasserre => published(self.values + 1),
            Method::Orthogonal if self.dense && self.tightens() => {
                let rank = RANK_PER_ROW * rows as f64 * (domain.max(LEAST_DOMAIN) as f64).sqrt();
                (rank as usize).next_multiple_of(f32::LINE).clamp(USUAL_RANK, MOST_RANK)
            }
            Method::Orthogonal if self.wide || (self.dense && rows * domain > WIDE_DENSE) => HIGH_RANK,
            Method::Orthogonal if rows <= SMALL.0 && domain <= SMALL.1 && !self.tightens() => LOW_RANK,
            Method::Orthogonal => USUAL_RANK,
        }
    }

    /// Half as much again as `rank`, up to what can help.
    pub fn raised_rank(&self, rank: usize) -> usize {
        // A sparse model spreads over every dimension even when each neighbourhood needs few.
        let most = match (self.dense, self.tightens()) {
            (true, _) => MOST_RANK,
            (false, false) => HIGH_RANK,
            (false, true) => USUAL_RANK,
        };
        (rank + rank / 2).next_multiple_of(f32::LINE).min(most)
    }

    pub fn bytes(&self, rank: usize) -> usize {
        let arrays = 1 + usize::from(!self.dense) + 2 * usize::from(self.tightens());
        size_of::<f32>()
            * (arrays * self.entries + ROW_MATRICES * self.values * rank.next_multiple_of(f32::LINE))
    }

    /// The work of one sweep.
    pub fn work(&self, rank: usize) -> u64 {
        let width = rank.next_multiple_of(f32::LINE);
        let products = self.entries * width / if self.dense { DENSE_RATE } else { LISTED_RATE };
        (products + self.variables * Factor::work(self.values.div_ceil(self.variables), width)) as u64
    }
}
