//! What a model and the work on it take in memory, reckoned from their counts before anything is allocated.
//!
//! `tests/safety/account.rs` holds these figures to what is really allocated.

use super::NodeRow;
use crate::model::{Extent, Model, Rows};

/// Bytes for each item of a model.
#[derive(Clone, Copy)]
struct Rates {
    variable: usize,
    value: usize,
    edge: usize,
    /// A value of either variable of an edge.
    message: usize,
    row: usize,
    term: usize,
    product: usize,
    /// Of the factors, with the states of the largest once more.
    factors: Extent,
}

/// A model, with what its builder takes on the way, but without the entries of its tables.
const MODEL: Rates = Rates {
    variable: 16,
    value: 16,
    edge: 72,
    message: 0,
    row: 48,
    term: 16,
    product: 48,
    factors: Extent { layers: 80, slots: 0, states: 16, branches: 12, most_states: 0 },
};
/// One node.
const NODE: Rates = Rates {
    variable: 64,
    value: 20,
    edge: 28,
    message: 0,
    row: 96,
    term: 16,
    product: 144,
    factors: Extent { layers: 56, slots: 22, states: 8, branches: 8, most_states: 14 },
};
/// What every bounder needs beside its node: the bounds on values, the LP with its proof, and local search.
const WORK: Rates = Rates {
    variable: 144,
    value: 112,
    edge: 24,
    message: 8,
    row: 96,
    term: 16,
    product: 144,
    factors: Extent { layers: 16, slots: 16, states: 16, branches: 0, most_states: 8 },
};
/// Its buffers for the values of one variable, for each value of the widest.
const WIDEST_BYTES: usize = 96;
/// Its buffers of a fixed size.
const BOUNDER_BYTES: usize = 32 << 10;

/// A stored entry of a table: a double, and perhaps what that lacks of the exact cost.
pub(crate) const STORED_ENTRY_BYTES: usize = 16;

/// The counts of a model.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Footprint {
    pub variables: usize,
    pub values: usize,
    pub widest: usize,
    pub edges: usize,
    pub messages: usize,
    pub rows: usize,
    pub terms: usize,
    /// With the terms of their rows, of which propagation and local search keep copies.
    pub products: usize,
    pub factors: Extent,
}

impl Footprint {
    pub fn of(model: &Model) -> Self {
        let messages = |variable| model.shape.size(variable) * model.pairs.neighbours(variable).len();
        let (declared, implied) = (Self::of_rows(&model.rows), Self::of_rows(&model.implied));
        Self {
            variables: model.variables(),
            values: model.values(),
            widest: model.domain_sizes().max().unwrap_or(0),
            edges: model.pairs.edges.len(),
            messages: (0..model.variables()).map(messages).sum(),
            rows: declared.rows + implied.rows,
            terms: declared.terms + implied.terms,
            products: declared.products,
            factors: model.factors.extent(),
        }
    }

    pub fn of_rows(rows: &Rows) -> Self {
        let terms = rows.iter().map(|row| row.terms.len()).sum();
        let products = rows.iter().map(|row| quadratic_items(row.terms.len(), row.products.len())).sum();
        Self { rows: rows.len(), terms, products, ..Self::default() }
    }

    /// Of the rows of a node, once they are those of a model. A product may have become a term.
    pub fn of_restated<'a>(rows: impl Iterator<Item = NodeRow<'a>>) -> Self {
        rows.fold(Self::default(), |sum, row| Self {
            rows: sum.rows + 1,
            terms: sum.terms + row.terms.len() + row.products.len(),
            products: sum.products + quadratic_items(row.terms.len(), row.products.len()),
            ..sum
        })
    }

    /// Of building such a model, apart from the entries of its tables.
    pub fn model_bytes(self) -> usize {
        self.at(MODEL)
    }

    pub fn node_bytes(self) -> usize {
        self.at(NODE)
    }

    /// What a bounder needs before it can do any work.
    pub fn work_bytes(self) -> usize {
        BOUNDER_BYTES + WIDEST_BYTES * self.widest + self.at(NODE) + self.at(WORK)
    }

    fn at(self, rates: Rates) -> usize {
        self.variables * rates.variable
            + self.values * rates.value
            + self.edges * rates.edge
            + self.messages * rates.message
            + self.rows * rates.row
            + self.terms * rates.term
            + self.products * rates.product
            + self.factors.layers * rates.factors.layers
            + self.factors.slots * rates.factors.slots
            + self.factors.states * rates.factors.states
            + self.factors.branches * rates.factors.branches
            + self.factors.most_states * rates.factors.most_states
    }
}

fn quadratic_items(terms: usize, products: usize) -> usize {
    if products > 0 { terms + products } else { 0 }
}
