//! Which nodes call for the doubly non-negative relaxation.

use crate::certify::Ledger;
use crate::model::Model;
use crate::node::Node;

/// A step on more values than this takes a second.
const MOST_VALUES: usize = 2500;
/// With no rows to use, it passes the low-rank relaxation after some 50 steps. On this many values they take seconds.
const MOST_ROWLESS_VALUES: usize = 1000;
/// A node is dense with more links than one part in this many of the square of its variables.
const DENSE_PARTS: usize = 4;
/// The same for forbidden pairs. On fewer, the low-rank relaxation proves about as much, and sooner.
const CROWDED_PARTS: usize = 8;

/// What it can do for a node that the low-rank relaxation cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    None,
    /// It is stronger on dense tables between wide domains, and on the forbidden pairs that short rows have become.
    Tables,
    /// It knows the rows. A relaxation may meet inequalities by itself, and hardly ever an equality.
    Inequalities,
    Equalities,
}

impl Need {
    pub fn at(ledger: &Ledger) -> Self {
        Self::of(ledger.model(), ledger.node())
    }

    pub fn of(model: &Model, node: &Node) -> Self {
        let is_crowded = CROWDED_PARTS * node.links.len() > node.len().pow(2);
        match node.labels.len() {
            values if values > MOST_VALUES => Self::None,
            _ if node.rows.iter().any(|row| row.slacks() == 0) => Self::Equalities,
            _ if !node.rows.is_empty() => Self::Inequalities,
            values if values > MOST_ROWLESS_VALUES => Self::None,
            _ if model.is_recoded && model.pairs.tables.forbids() && is_crowded => Self::Tables,
            _ if node.is_wide() && is_dense(node) => Self::Tables,
            _ => Self::None,
        }
    }
}

pub(super) fn is_dense(node: &Node) -> bool {
    DENSE_PARTS * node.links.len() > node.len().pow(2)
}
