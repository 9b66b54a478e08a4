//! How a node's relaxation is stored, its default rank, and what both take.

use super::block::{DENSE_RATE, LISTED_RATE, Method};
use super::factor::Factor;
use super::hypermetric::MOST_SPINS;
use super::sparse::Sparse;
use crate::kernel::Real;
use crate::node::View;

/// Up to this many values a dense matrix is quick at any density, and lets tightening use unlinked pairs.
pub(super) const ALWAYS_DENSE: usize = 400;
/// A listed entry takes about as long as this many dense ones.
const LISTED_PRICE: usize = 4;
/// Triangles take a dense matrix and cubic work. Any two-valued node of up to this many variables gets them.
const TRIANGLE_VARIABLES: usize = 520;
/// So does one of up to this many, with over `TRIANGLE_LINKS` links for each. On sparser ones, cycle inequalities prove
/// as much in linear time.
const LINKED_TRIANGLE_VARIABLES: usize = 1023;
const TRIANGLE_LINKS: usize = 16;
/// The square matrices on spins: the costs, products, weights and covariances, and the separator's bytes.
const SPIN_MATRICES: usize = 5;
/// The matrices with a row for each value: vectors, gradients, their fixed parts, and scratch copies.
const ROW_MATRICES: usize = 7;

/// Default ranks are whole cache lines: one for small nodes with few values, four for wide ones, and else two.
const LOW_RANK: usize = 16;
const USUAL_RANK: usize = 32;
const HIGH_RANK: usize = 64;
const MOST_RANK: usize = 128;
/// Where the rank falls short, multipliers exploit the missing dimensions and proofs fail.
pub(super) const MOST_TIGHTENED_RANK: usize = 192;
/// The most rows, and values for each variable, of a small node.
const SMALL: (usize, usize) = (160, 5);
/// A dense node gets `HIGH_RANK` if its rows times its domain size exceed this.
const WIDE_DENSE: usize = 30_000;
/// Each tight inequality raises the rank of the solution. A dense node with cuts needs about `RANK_PER_ROW * rows *
/// sqrt(max(domain size, LEAST_DOMAIN))`.
const RANK_PER_ROW: f64 = 0.26;
const LEAST_DOMAIN: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Cuts {
    #[default]
    None,
    /// Lowering, of listed entries.
    Listed,
    /// Lowering of a dense matrix, and hypermetric inequalities on values.
    Values,
    /// Hypermetric inequalities on two-valued variables.
    Spins,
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
        let suits_triangles = variables <= TRIANGLE_VARIABLES
            || (variables <= LINKED_TRIANGLE_VARIABLES && view.node.links.len() > TRIANGLE_LINKS * variables);
        let cuts = match tightened {
            false => Cuts::None,
            true if suits_triangles && view.model.shape.is_two_valued() => Cuts::Spins,
            true => Cuts::Values,
        };
        let mut plan = Self { method, dense: true, cuts, entries: 0, values, variables, wide };
        plan.entries = (values - usize::from(plan.reduces()) * variables).pow(2);
        if cuts != Cuts::Spins && values > ALWAYS_DENSE {
            // Lowering works on every value, though the sweeps do not.
            let (listed, full) =
                (Sparse::count(view), if tightened { values * values } else { plan.entries });
            if LISTED_PRICE * listed < full || (tightened && values >= MOST_SPINS) {
                (plan.dense, plan.entries) = (false, listed);
                plan.cuts = if tightened { Cuts::Listed } else { Cuts::None };
            }
        }
        plan
    }

    pub fn tightens(&self) -> bool {
        self.cuts != Cuts::None
    }

    pub fn lowers(&self) -> bool {
        matches!(self.cuts, Cuts::Listed | Cuts::Values)
    }

    pub fn has_hypermetrics(&self) -> bool {
        matches!(self.cuts, Cuts::Values | Cuts::Spins)
    }

    /// Whether a dense matrix leaves out the first value of each variable.
    pub fn reduces(&self) -> bool {
        self.method == Method::Orthogonal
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
                (rank as usize).next_multiple_of(f32::LINE).clamp(USUAL_RANK, MOST_TIGHTENED_RANK)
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
            (true, false) => MOST_RANK,
            (true, true) => MOST_TIGHTENED_RANK,
            (false, false) => HIGH_RANK,
            (false, true) => USUAL_RANK,
        };
        (rank + rank / 2).next_multiple_of(f32::LINE).min(most)
    }

    pub fn bytes(&self, rank: usize) -> usize {
        let tightening = match self.cuts {
            Cuts::None => 0,
            Cuts::Listed => 2 * self.entries,
            Cuts::Values => (SPIN_MATRICES + 2) * self.values.pow(2),
            Cuts::Spins => SPIN_MATRICES * self.entries,
        };
        let rows = ROW_MATRICES * self.values * rank.next_multiple_of(f32::LINE);
        size_of::<f32>() * ((1 + usize::from(!self.dense)) * self.entries + tightening + rows)
    }

    /// The work of one sweep.
    pub fn work(&self, rank: usize) -> u64 {
        let width = rank.next_multiple_of(f32::LINE);
        let products = self.entries * width / if self.dense { DENSE_RATE } else { LISTED_RATE };
        (products + self.variables * Factor::work(self.values.div_ceil(self.variables), width)) as u64
    }
}
