//! Adding many multiples of one table: a QUBO, an Ising model, a cut or a quadratic assignment in one call.

use super::multiples::{Multiples, add_product};
use super::{ModelBuilder, SharedTable};
use crate::base::limits::{MAX_MAGNITUDE, MAX_PAIRS};
use crate::base::{Cost, Grow, Result, ensure};
use crate::kernel::{make_ready, sort_by_pair};
use crate::model::Sum;
use crate::model::addends::{LOSS_TERMS, accumulate};

impl ModelBuilder {
    /// Adds `weight` times a [stored table](ModelBuilder::share_table) for each `(first, second, weight)`, with the
    /// table's rows on `first`. A term that has one variable twice adds the diagonal.
    ///
    /// Products are exact. Weights must be finite, and an entry that forbids does so under any weight.
    ///
    /// ```
    /// use lowbound::{ModelBuilder, ndarray::array};
    ///
    /// // The QUBO 3 x0 x1 - 2 x0 - x1.
    /// let mut builder = ModelBuilder::new();
    /// builder.add_variables(&[2, 2])?;
    /// let both = builder.share_table(array![[0, 0], [0, 1]].view())?;
    /// builder.add_terms(both, &[(0, 1, 3), (0, 0, -2), (1, 1, -1)])?;
    /// assert_eq!(builder.build()?.evaluate(&[1, 0])?.to_f64(), -2.0);
    /// # Ok::<(), lowbound::Error>(())
    /// ```
    pub fn add_terms<T>(&mut self, table: SharedTable, terms: &[(usize, usize, T)]) -> Result<()>
    where
        T: Into<Cost> + Copy,
    {
        self.add_weighted(table, terms.len(), |at| (terms[at].0, terms[at].1), |at| terms[at].2.into())
    }

    /// The same, for terms that are given by their number.
    pub(crate) fn add_weighted(
        &mut self,
        table: SharedTable,
        count: usize,
        scope: impl Fn(usize) -> (usize, usize),
        weight: impl Fn(usize) -> Cost,
    ) -> Result<()> {
        let id = self.shared_table(table)?.0;
        ensure!(count <= MAX_PAIRS, Limit, "{count} terms pass the limit of {MAX_PAIRS}");
        let (shape, mut terms) = (self.tables.get(id).shape(), Vec::new());
        make_ready(&mut terms, count)?;
        for number in 0..count {
            let (first, second) = scope(number);
            let fits =
                |variable, size| variable < self.shape.variables() && self.shape.size(variable) == size;
            if !(fits(first, shape.0)
                && fits(second, shape.1)
                && weight(number).to_f64().abs() <= MAX_MAGNITUDE)
            {
                self.check_term(shape, (first, second), weight(number))
                    .map_err(|error| error.at(format_args!("term {number}")))?;
            }
            terms.push(Term::new(first, second, number));
        }
        // Counting takes a pass over all the variables, which a short list does not repay.
        if count < self.shape.variables() {
            terms.sort_unstable();
        } else {
            sort_by_pair(&mut terms, self.shape.variables(), |term| (term.lower, term.higher))?;
        }

        let (tables, edges, grid) = (self.tables.len(), self.edges.len(), self.grid);
        self.add_sorted_terms(id, &terms, &weight).inspect_err(|_| {
            self.tables.truncate(tables);
            self.edges.truncate(edges);
            self.grid = grid;
        })
    }

    #[cold]
    fn check_term(&self, shape: (usize, usize), scope: (usize, usize), weight: Cost) -> Result<()> {
        let sizes = (self.shape.checked_size(scope.0)?, self.shape.checked_size(scope.1)?);
        ensure!(
            sizes == shape,
            Argument,
            "the table is {} x {}, but variables {} and {} need {} x {}",
            shape.0,
            shape.1,
            scope.0,
            scope.1,
            sizes.0,
            sizes.1
        );
        ensure!(weight.is_finite(), Argument, "the weight is not finite");
        weight.checked().map(drop)
    }

    /// Unary costs cannot be taken back, so they wait until nothing else can fail.
    fn add_sorted_terms(
        &mut self,
        table: u32,
        terms: &[Term],
        weight: &impl Fn(usize) -> Cost,
    ) -> Result<()> {
        let runs = terms.chunk_by(|one, other| one.pair() == other.pair());
        let pairs = runs.clone().count();
        make_ready(&mut self.edges, pairs)?;
        let (mut multiples, mut unary) = (Multiples::of(&self.tables, table, pairs)?, Vec::new());
        for run in runs {
            let (first, second) = run[0].pair();
            let weights = run.iter().map(|term| (weight(term.number()), term.is_turned()));
            let added = if first == second {
                self.list_diagonal(table, first, weights.map(|(weight, _)| weight), &mut unary)
            } else {
                multiples.add(self, (first, second), weights)
            };
            added.map_err(|error| error.at(format_args!("term {}", run[0].number())))?;
        }
        self.unary.try_resize(self.shape.total_values(), Cost::ZERO)?;
        self.losses.make_room(LOSS_TERMS * unary.len())?;
        for (value, cost) in unary {
            accumulate(&mut self.unary[value], cost, value as u32, &mut self.losses);
            self.grid.include(cost);
        }
        Ok(())
    }

    fn list_diagonal(
        &self,
        table: u32,
        variable: usize,
        weights: impl Iterator<Item = Cost> + Clone,
        unary: &mut Vec<(usize, Cost)>,
    ) -> Result<()> {
        for (label, value) in self.shape.values(variable).enumerate() {
            let (entry, mut sum) = (self.tables.exact(table, label, label), Sum::default());
            weights.clone().try_for_each(|weight| add_product(&mut sum, weight, entry))?;
            sum.terms().try_for_each(|cost| unary.try_push((value, cost)))?;
        }
        Ok(())
    }
}

/// Where a caller's term lies.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    lower: u32,
    higher: u32,
    /// Twice its number, plus 1 if the higher variable came first.
    tag: u32,
}

impl Term {
    fn new(first: usize, second: usize, number: usize) -> Self {
        let tag = (number as u32) << 1 | u32::from(first > second);
        Self { lower: first.min(second) as u32, higher: first.max(second) as u32, tag }
    }

    fn pair(self) -> (usize, usize) {
        (self.lower as usize, self.higher as usize)
    }

    fn number(self) -> usize {
        self.tag as usize >> 1
    }

    fn is_turned(self) -> bool {
        self.tag & 1 == 1
    }
}
