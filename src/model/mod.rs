//! The problem: variables, their costs and their constraints.

mod added;
mod addends;
mod builder;
mod contents;
mod decimal;
mod diagrams;
mod digits;
mod edit;
mod fingerprint;
mod functions;
mod grid;
mod pairs;
mod part;
mod partition;
mod permutations;
mod real_rows;
mod row_draft;
mod rows;
mod shape;
mod source;
mod split;
mod stored;
mod sum;
mod summary;
mod symmetry;
mod tables;
mod tolerance;
mod total;
mod unit;

use std::sync::Arc;

use addends::Addends;
pub use builder::{ModelBuilder, SharedTable};
pub use contents::{Constraint, Contents, CostFunction};
pub(crate) use decimal::{Exact, Origin};
pub(crate) use diagrams::{Branch, Diagram, Diagrams, Extent, Layer, NOWHERE, Occurrence, Reach};
pub(crate) use digits::Digits;
use fingerprint::Fingerprint;
pub(crate) use functions::{Function, other_sizes};
pub(crate) use grid::Grid;
pub(crate) use pairs::{Edge, Pairs};
pub(crate) use part::Part;
pub(crate) use real_rows::{Factor, Offset, RealProduct, RealRow, RealTerm};
pub(crate) use row_draft::{Indicator, RowDraft};
pub use rows::Relation;
pub(crate) use rows::{Group, Product, Row, Rows, Span, Term};
pub(crate) use shape::Shape;
pub(crate) use source::{Source, Values};
pub(crate) use split::{File, Split};
pub(crate) use stored::Stored;
pub(crate) use sum::Sum;
pub use summary::Summary;
pub(crate) use tables::{Multiple, Square, Table, Tables, Truncated};
use tolerance::Tolerance;
pub(crate) use unit::Unit;

use crate::base::Cost;

/// Whether the best assignment has the least or the greatest total.
///
/// Every cost, bound and cutoff is in the model's own sign, so one that maximises has upper bounds.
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

    /// A caller's table entry as a cost to minimise. Plus infinity forbids in either sense.
    fn cost(self, entry: Cost) -> Cost {
        if entry == Cost::FORBIDDEN { entry } else { self.signed(entry) }
    }
}

/// A finished model: costs, and perhaps rows. It never changes, clones cheaply and can be shared between threads.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) shape: Arc<Shape>,
    pub(crate) unary: Arc<Vec<Cost>>,
    pub(crate) pairs: Arc<Pairs>,
    /// Of three or more variables, or slices of such. Only totals read them: the engines get a recoded model, which has none.
    pub(crate) functions: Arc<Vec<Function>>,
    /// What a recoded model has in their place.
    pub(crate) factors: Arc<Diagrams<Cost>>,
    pub(crate) rows: Arc<Rows>,
    /// How many of those a bounder has added.
    added: usize,
    /// All-different constraints that follow from the forbidden pairs.
    pub(crate) implied: Arc<Rows>,
    /// Whether it stands for a given model with rows. Its forbidden pairs may be all that is left of them.
    pub(crate) is_recoded: bool,
    /// Whether its bounds go into a written proof. Then only the methods that such a proof can hold work on it.
    pub(crate) is_checked: bool,
    pub(crate) constant: Cost,
    addends: Arc<Addends>,
    /// A total from here up is infeasible.
    pub(crate) top: Cost,
    pub(crate) grid: Grid,
    sense: Sense,
    /// A cfn file's own costs, which edits start from. Until then, the model forbids the entries that cannot be part
    /// of a total below the top.
    as_written: Option<Arc<Model>>,
    is_edited: bool,
    fingerprint: Fingerprint,
    source: Arc<Source>,
    tolerance: Tolerance,
    /// If there is one, the fields above are on digits, and the methods for hosts translate. No engine gets such a model.
    split: Option<Arc<Split>>,
}

impl Model {
    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.split().map_or_else(|| self.shape.variables(), |split| split.integers.len())
    }

    /// The number of values over all variables: the length of every per-value array.
    /// Such arrays list the values of variable 0, then those of variable 1, and so on.
    pub fn values(&self) -> usize {
        self.split()
            .map_or_else(|| self.shape.total_values(), |split| split.sizes().fold(0, usize::saturating_add))
    }

    /// The number of values of each variable.
    pub fn domain_sizes(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        (0..self.variables()).map(|variable| self.size(variable))
    }

    /// Whether the model minimises or maximises.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// Whether it has rows, declared or implied.
    pub(crate) fn has_rows(&self) -> bool {
        !(self.rows.is_empty() && self.implied.is_empty())
    }

    /// Its all-different constraints, declared or implied, each with the rows that it is among.
    pub(crate) fn groups(&self) -> impl Iterator<Item = (&Rows, &Group)> {
        [&*self.rows, &*self.implied]
            .into_iter()
            .flat_map(|rows| rows.groups().iter().map(move |group| (rows, group)))
    }

    /// Whether both are copies of one model, with no edit between them.
    pub(crate) fn is_copy_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.unary, &other.unary)
            && Arc::ptr_eq(&self.pairs, &other.pairs)
            && Arc::ptr_eq(&self.functions, &other.functions)
            && Arc::ptr_eq(&self.factors, &other.factors)
            && Arc::ptr_eq(&self.rows, &other.rows)
            && Arc::ptr_eq(&self.addends, &other.addends)
            && (self.constant, self.top) == (other.constant, other.top)
    }

    pub(crate) fn for_written_proofs(self) -> Self {
        Self { is_checked: true, ..self }
    }

    /// The costs as a file wrote them, if its top is judged by those.
    pub(crate) fn written(&self) -> Option<&Self> {
        self.as_written.as_deref()
    }

    /// Records the costs that the file wrote, before its reader forbade any for being too large.
    pub(crate) fn written_as(self, written: Self) -> Self {
        Self { as_written: Some(Arc::new(written)), ..self }
    }
}
