//! Which nodes call for the doubly non-negative relaxation.

use crate::node::Node;

/// A step on more values than this takes a second.
const MOST_VALUES: usize = 2500;
/// With no rows to use, it passes the low-rank relaxation after some 50 steps. On this many values they take seconds.
const MOST_WIDE_VALUES: usize = 1000;
/// A node is dense with more links than one part in this many of the square of its variables.
const DENSE_PARTS: usize = 4;

/// What it can do for a node that the low-rank relaxation cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    None,
    /// It is stronger on dense tables between wide domains.
    Wide,
    /// It knows the rows. A relaxation may meet inequalities by itself, and hardly ever an equality.
    Inequalities,
    Equalities,
}

impl Need {
    pub fn of(node: &Node) -> Self {
        match node.labels.len() {
            values if values > MOST_VALUES => Self::None,
            _ if node.rows.iter().any(|row| row.slacks() == 0) => Self::Equalities,
            _ if !node.rows.is_empty() => Self::Inequalities,
            values if values <= MOST_WIDE_VALUES && node.is_wide() && is_dense(node) => Self::Wide,
            _ => Self::None,
        }
    }
}

pub(super) fn is_dense(node: &Node) -> bool {
    DENSE_PARTS * node.links.len() > node.len().pow(2)
}
