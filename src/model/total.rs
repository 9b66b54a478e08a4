//! What an assignment costs, and whether it is feasible.

use super::{Model, Sum, Table};
use crate::base::{Cost, Result};

impl Model {
    /// The total of an assignment, given as one value index for each variable. It is infinite if infeasible.
    /// Its [`Cost::to_f64`] is the double nearest to the exact sum of the costs.
    pub fn evaluate(&self, assignment: &[usize]) -> Result<Cost> {
        self.check_assignment(assignment)?;
        if let Some(split) = self.split() {
            return split.model.evaluate(&split.encode(assignment)?);
        }
        Ok(self.sense.signed(self.total(assignment)))
    }

    /// The cost to minimise of an assignment that is in range.
    pub(crate) fn total(&self, assignment: &[usize]) -> Cost {
        self.total_from(&self.sum(assignment), assignment)
    }

    /// The exact sum of an assignment's costs.
    pub(crate) fn sum(&self, assignment: &[usize]) -> Sum {
        let unary = self.values_of(assignment).flat_map(|value| self.unary_terms(value));
        let edges = 0..self.pairs.edges.len() as u32;
        let pairwise = edges.flat_map(|edge| self.pair_terms(edge, |variable| assignment[variable]));
        Sum::from_iter(self.constant_terms()).plus(unary).plus(pairwise).plus(self.function_costs(assignment))
    }

    /// Gives a variable a `label`, and keeps the `sum` of the `assignment` up to date. The model has no larger functions but
    /// its factors.
    pub(crate) fn change_value(
        &self,
        (assignment, sum): (&mut [usize], &mut Sum),
        variable: usize,
        label: usize,
    ) {
        if assignment[variable] != label {
            self.terms_of(variable, assignment).for_each(|cost| sum.subtract(cost));
            assignment[variable] = label;
            self.terms_of(variable, assignment).for_each(|cost| sum.add(cost));
        }
    }

    /// All the costs of an assignment that depend on a variable.
    fn terms_of(&self, variable: usize, assignment: &[usize]) -> impl Iterator<Item = Cost> {
        let label = move |of: usize| assignment[of];
        let pairwise =
            self.pairs.neighbours(variable).iter().flat_map(move |next| self.pair_terms(next.edge, label));
        let factors =
            self.factors.of(variable).iter().map(move |own| self.factor_cost(own.factor as usize, label));
        self.unary_terms(self.shape.start(variable) + label(variable)).chain(pairwise).chain(factors)
    }

    /// [`Model::total`] for an assignment whose `sum` is known.
    pub(crate) fn total_from(&self, sum: &Sum, assignment: &[usize]) -> Cost {
        if self.rows.allow(assignment) { self.total_within_rows(sum, assignment) } else { Cost::FORBIDDEN }
    }

    /// The same, if it is known to meet the rows.
    pub(crate) fn total_within_rows(&self, sum: &Sum, assignment: &[usize]) -> Cost {
        let total = self.settle(sum.cost());
        let is_near_top = !self.grid.is_regular() && total.is_finite() && self.top.above(total) < 1.0;
        match self.as_written.as_deref() {
            Some(file) if is_near_top && self.reaches_top(file, assignment) => Cost::FORBIDDEN,
            _ => total,
        }
    }

    /// Raises a lower bound to the next total that a feasible assignment can have.
    pub(crate) fn settle(&self, bound: Cost) -> Cost {
        let rounded = self.grid.round_up(bound);
        if rounded >= self.top { Cost::FORBIDDEN } else { rounded }
    }

    /// A total above that of every feasible assignment.
    pub(crate) fn ceiling(&self) -> Cost {
        self.top.min((self.sum_of_largest(|table| table.max().abs()) * 1.001 + 1.0).into())
    }

    /// About the sum over the functions of their largest finite magnitudes.
    pub(crate) fn magnitude(&self) -> f64 {
        self.sum_of_largest(|table| table.max().abs().max(table.min().abs()))
    }

    fn sum_of_largest(&self, of_table: fn(Table<'_>) -> f64) -> f64 {
        let finite = |cost: &Cost| if cost.is_finite() { cost.to_f64().abs() } else { 0.0 };
        let unary = (0..self.variables())
            .map(|variable| self.unary[self.shape.values(variable)].iter().map(finite).fold(0.0, f64::max));
        let pairwise = self.pairs.edges.iter().map(|edge| of_table(self.pairs.tables.get(edge.table)));
        let larger = self.factors.iter().map(|factor| factor.costs.iter().map(finite).fold(0.0, f64::max));
        unary.chain(pairwise).chain(larger).sum::<f64>() + finite(&self.constant)
    }

    /// Whether a total reaches the top, once edits have left the grid of `file`. Its decimals are stored a hair
    /// low, so those that remain are put back on their grid before the edited costs are added.
    fn reaches_top(&self, file: &Self, assignment: &[usize]) -> bool {
        let grid = file.grid.finest();
        let (mut decimals, mut edited) = (Sum::from_iter([grid.negate(file.top)]), Sum::default());
        let unary = self.values_of(assignment).map(|value| (self.unary[value], Some(file.unary[value])));
        let pairwise = self.pairs.edges.iter().map(|edge| {
            let (first, second) = (edge.first as usize, edge.second as usize);
            let (row, column) = (assignment[first], assignment[second]);
            let written = file.pairs.find(first, second).map(|edge| file.pairs.exact(edge, row, column));
            (self.pairs.tables.exact(edge.table, row, column), written)
        });
        for (cost, written) in unary.chain(pairwise).chain([(self.constant, Some(file.constant))]) {
            if written == Some(cost) { decimals.add(cost) } else { edited.add(cost) }
        }
        decimals = decimals.plus(self.function_costs(assignment));
        edited.plus([grid.round_up(decimals.cost())]).cost() >= Cost::ZERO
    }

    fn function_costs(&self, assignment: &[usize]) -> impl Iterator<Item = Cost> {
        let recoded =
            (0..self.factors.len()).map(|factor| self.factor_cost(factor, |variable| assignment[variable]));
        self.functions.iter().map(|function| function.cost(assignment)).chain(recoded)
    }

    pub(super) fn factor_cost(&self, factor: usize, label: impl Fn(usize) -> usize) -> Cost {
        self.factors.get(factor).cost(label).unwrap_or(Cost::FORBIDDEN)
    }

    pub(crate) fn least_factor_cost(&self, factor: usize) -> Cost {
        self.factors.get(factor).costs.iter().copied().fold(Cost::FORBIDDEN, Cost::min)
    }

    fn values_of(&self, assignment: &[usize]) -> impl Iterator<Item = usize> {
        assignment.iter().enumerate().map(|(variable, value)| self.shape.start(variable) + value)
    }
}
