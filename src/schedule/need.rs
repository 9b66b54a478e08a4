//! Which nodes call for which method.

use crate::model::Model;
use crate::node::Node;
use crate::state::Ledger;

/// A step on more values than this takes a second.
const MOST_VALUES: usize = 2500;
/// With no rows to use, it passes the low-rank relaxation after some 50 steps. On this many values they take seconds.
const MOST_ROWLESS_VALUES: usize = 1000;
/// Above this many values for each variable, it closes a dense tree sooner than the low-rank relaxation does.
const MIDDLING_DOMAIN: usize = 6;
/// A node is dense with more links than one part in this many of the square of its variables.
const DENSE_PARTS: usize = 4;
/// The same for forbidden pairs. On fewer, the low-rank relaxation proves about as much, and sooner.
const CROWDED_PARTS: usize = 8;

/// A model is sparse with up to the first of these numbers of tables for each variable, or up to the second if they are
/// under one part in `SPARSE_PARTS` of the square of its variables. On denser ones the SDP beats the cycles.
const SPARSE_TABLES: (usize, usize) = (6, 16);
const SPARSE_PARTS: usize = 40;
/// On tables with more entries than this on average, the cycles take too long to pass the LP.
const MOST_CYCLE_ENTRIES: usize = 128;

/// What the doubly non-negative relaxation can do for a node that the low-rank relaxation cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    None,
    /// On dense tables between middling domains it takes longer for its first bounds, but prunes enough more to pay.
    Pruning,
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
            values if values > MIDDLING_DOMAIN * node.len() && is_dense(node) => Self::Pruning,
            _ => Self::None,
        }
    }
}

pub(super) fn is_dense(node: &Node) -> bool {
    DENSE_PARTS * node.links.len() > node.len().pow(2)
}

fn is_sparse(model: &Model) -> bool {
    let (tables, variables) = (model.pairs.edges.len(), model.variables());
    tables <= SPARSE_TABLES.0 * variables
        || (tables <= SPARSE_TABLES.1 * variables && SPARSE_PARTS * tables <= variables * variables)
}

pub(super) fn suits_cycles(ledger: &Ledger) -> bool {
    let node = ledger.node();
    is_sparse(ledger.model())
        && !node.links.is_empty()
        && !is_dense(node)
        && node.entries() <= MOST_CYCLE_ENTRIES * node.links.len()
}

/// Whether local reasoning goes far: a search then opens with cheap nodes, and large neighbourhoods improve assignments.
pub(super) fn is_structured(model: &Model, node: &Node) -> bool {
    node.rows.is_empty() && (is_sparse(model) || node.is_wide() || model.pairs.tables.forbids())
}
