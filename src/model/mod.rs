//! The problem: variables, costs, and the errors and limits that everything else shares.

mod builder;
mod cost;
mod edit;
mod error;
mod fingerprint;
mod grid;
pub(crate) mod limits;
mod memory;
mod pairs;
mod part;
mod shape;
mod tables;
mod watch;

use std::sync::Arc;

pub use builder::{ModelBuilder, SharedTable};
pub use cost::Cost;
pub(crate) use cost::add_down;
pub use error::{Error, ErrorKind, Result};
pub(crate) use error::{check_length, ensure};
use fingerprint::Fingerprint;
pub(crate) use grid::Grid;
pub(crate) use memory::{Grow, copied, exhausted, filled};
pub(crate) use pairs::{Edge, Pairs};
pub(crate) use shape::Shape;
pub(crate) use tables::{Table, Tables};
pub use watch::{Monitor, Progress};
pub(crate) use watch::{Unwatched, Watch};

/// Whether the best assignment has the least or the greatest total.
///
/// Only a file can ask to maximise. Every cost, bound and cutoff of such a model is in the file's own
/// sign, so its bounds are upper bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// The least total is best.
    #[default]
    Minimize,
    /// The greatest total is best.
    Maximize,
}

impl Sense {
    /// Turns a total in the caller's sign into one to minimise, and back.
    pub(crate) fn signed(self, total: Cost) -> Cost {
        if self == Self::Maximize { total.negated() } else { total }
    }
}

/// A finished pairwise model. It never changes, clones cheaply and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) shape: Arc<Shape>,
    pub(crate) unary: Arc<Vec<Cost>>,
    pub(crate) pairs: Arc<Pairs>,
    pub(crate) constant: Cost,
    /// A total from here up is infeasible.
    pub(crate) top: Cost,
    pub(crate) grid: Grid,
    sense: Sense,
    fingerprint: Fingerprint,
}

impl Model {
    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.shape.variables()
    }

    /// The number of values over all variables: the length of every per-value array.
    /// Such arrays list the values of variable 0, then those of variable 1, and so on.
    pub fn values(&self) -> usize {
        self.shape.total_values()
    }

    /// The number of values of each variable.
    pub fn domain_sizes(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        (0..self.variables()).map(|variable| self.shape.size(variable))
    }

    /// Whether the model minimises or maximises.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The total of an assignment, given as one value index for each variable. It is infinite if infeasible.
    pub fn evaluate(&self, assignment: &[usize]) -> Result<Cost> {
        self.shape.check_assignment(assignment)?;
        Ok(self.sense.signed(self.total(assignment)))
    }

    /// The cost to minimise of an assignment that is in range.
    pub(crate) fn total(&self, assignment: &[usize]) -> Cost {
        let unary = assignment
            .iter()
            .enumerate()
            .map(|(variable, value)| self.unary[self.shape.start(variable) + value]);
        let pairwise = self.pairs.edges.iter().map(|edge| {
            self.pairs.tables.exact(
                edge.table,
                assignment[edge.first as usize],
                assignment[edge.second as usize],
            )
        });
        self.settle(unary.chain(pairwise).fold(self.constant, Cost::plus))
    }

    /// Raises a lower bound to the next total that a feasible assignment can have.
    pub(crate) fn settle(&self, bound: Cost) -> Cost {
        let rounded = self.grid.round_up(bound);
        if rounded >= self.top { Cost::FORBIDDEN } else { rounded }
    }
}
