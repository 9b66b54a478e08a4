//! A hash of a model's contents. Snapshots store it, so its definition is frozen.
//!
//! It folds 64-bit words into a state with the step of SplitMix64:
//!
//! ```text
//! mix(state, word):  x = (state xor word) + 0x9e3779b97f4a7c15
//!                    x = (x xor x >> 30) * 0xbf58476d1ce4e5b9
//!                    x = (x xor x >> 27) * 0x94d049bb133111eb
//!                    return x xor x >> 31
//! ```
//!
//! The state starts at 0, and the words are:
//!
//! - the number of variables, and each domain size;
//! - each unary cost, and the constant;
//! - for each pair with a table, `first * 2^32 + second`, and the table's hash;
//! - for each row, its number of terms, the least and the greatest sum that it allows, its terms and its products;
//! - for each function of three or more variables, after any slicing: its variables, its default, and the values and the
//!   cost of each listed tuple, in rising order.
//!
//! A sum is two words of a 128-bit integer, the low one first, and is ±2^100 on an open side. A term is `variable * 2^32 +
//! label`, and its coefficient. A product has two such words, the lower variable first, and its coefficient. Both are
//! sorted, merged and not 0. An all-different constraint is one row for each label. A function given as a whole table lists
//! the entries that differ from its default, which is the winner of a Boyer-Moore majority vote.
//!
//! A cost is the bits of the greatest double that is not above it, after costs on the same variables are added up and a
//! maximisation is negated. Zero is positive, and what is forbidden is plus infinity. Three rules make these bits differ
//! from the exact costs:
//!
//! - The sum is a running one of 106 bits that rounds down, in the order in which the costs were given.
//! - A cfn entry counts as forbidden if it reaches `mustbe` beside the least entries of the file's other functions.
//! - A uai cost comes from the platform's logarithm.
//!
//! A table whose diagonal holds one cost and whose other entries hold one cost is a Potts table. Its hash folds those two
//! costs into the state 1; a table of one entry counts it twice. Any other table folds its entries, row by row, into the
//! state 2.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use super::{Edge, Function, Model, Rows, Shape, Tables};
use crate::base::{Cost, Result, filled, split_mix};

/// The hash, or 0 until it is needed. Copies of a model share it. It has no lock, which a forked child could find taken.
#[derive(Clone, Debug, Default)]
pub(super) struct Fingerprint(Arc<AtomicU64>);

impl Fingerprint {
    pub fn of(contents: Hashed<'_>) -> Result<Self> {
        contents.hash().map(Self::known)
    }

    pub fn known(hash: u64) -> Self {
        Self(Arc::new(hash.into()))
    }

    /// For a copy whose costs have changed.
    pub fn forget(&mut self) {
        match Arc::get_mut(&mut self.0) {
            Some(own) => *own.get_mut() = 0,
            None => *self = Self::default(),
        }
    }
}

fn mix(state: u64, word: u64) -> u64 {
    split_mix(state ^ word)
}

fn mix_cost(state: u64, cost: f64) -> u64 {
    mix(state, (cost + 0.0).to_bits())
}

impl Model {
    pub(crate) fn fingerprint(&self) -> Result<u64> {
        let known = &self.fingerprint.0;
        if let Some(split) = self.split().filter(|_| known.load(Relaxed) == 0) {
            known.store(split.fingerprint()?, Relaxed);
        } else if known.load(Relaxed) == 0 {
            let (tables, edges, rows) = (&self.pairs.tables, &self.pairs.edges, &*self.rows);
            let contents = Hashed {
                shape: &self.shape,
                unary: &self.unary,
                constant: self.constant,
                tables,
                edges,
                functions: &self.functions,
                rows,
            };
            known.store(contents.hash()?, Relaxed);
        }
        Ok(known.load(Relaxed))
    }
}

/// What a fingerprint covers.
pub(super) struct Hashed<'a> {
    pub shape: &'a Shape,
    pub unary: &'a [Cost],
    pub constant: Cost,
    pub tables: &'a Tables,
    pub edges: &'a [Edge],
    pub functions: &'a [Function],
    pub rows: &'a Rows,
}

impl Hashed<'_> {
    /// The entry that is hashed for a pair with several tables. Each addend and each addition rounds down.
    pub fn running_sum(addends: &[Cost]) -> Cost {
        let rounded = addends.iter().map(|addend| addend.split()).map(|(floor, rest)| Cost::sum(floor, rest));
        rounded.fold(Cost::ZERO, Cost::plus)
    }

    fn hash(&self) -> Result<u64> {
        let sizes = (0..self.shape.variables()).map(|variable| self.shape.size(variable) as u64);
        let mut hash = sizes.fold(mix(0, self.shape.variables() as u64), mix);
        hash = self.unary.iter().chain([&self.constant]).copied().map(Cost::floor_f64).fold(hash, mix_cost);
        let mut table_hashes = filled(self.tables.len(), None)?;
        for edge in self.edges {
            let table = self.tables.get(edge.table);
            let contents = *table_hashes[edge.table as usize].get_or_insert_with(|| match table.potts() {
                Some((same, different)) => mix_cost(mix_cost(1, same), different),
                None => match table.multiple() {
                    Some(multiple) => multiple.entries().fold(2, mix_cost),
                    None => table.whole().into_iter().flatten().copied().fold(2, mix_cost),
                },
            });
            hash = mix(mix(hash, u64::from(edge.first) << 32 | u64::from(edge.second)), contents);
        }
        for row in self.rows.iter() {
            let ends =
                [row.span.low, row.span.high].into_iter().flat_map(|end| [end as u64, (end >> 64) as u64]);
            let terms = row.terms.iter().flat_map(|term| {
                [u64::from(term.variable) << 32 | u64::from(term.label), term.coefficient as u64]
            });
            hash = ends.chain(terms).fold(mix(hash, row.terms.len() as u64), mix);
            for product in row.products {
                let value =
                    |at: usize| u64::from(product.variables[at]) << 32 | u64::from(product.labels[at]);
                hash = [value(0), value(1), product.coefficient as u64].into_iter().fold(hash, mix);
            }
        }
        for function in self.functions {
            hash = function.variables.iter().map(|&variable| variable as u64).fold(hash, mix);
            hash = mix_cost(hash, function.default.floor_f64());
            for (tuple, cost) in function.tuples() {
                hash = mix_cost(tuple.map(|value| value as u64).fold(hash, mix), cost.floor_f64());
            }
        }
        Ok(hash)
    }
}
