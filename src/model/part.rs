//! A connected part of a node. Every neighbour outside it is fixed, so it can be searched on its own.

use std::collections::HashMap;

use super::{Model, ModelBuilder, Reach, Rows, Sum};
use crate::base::exhausted;
use crate::base::{Cost, Result};

#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub model: &'a Model,
    /// Sorted.
    pub variables: &'a [usize],
    /// For each of the model's values, whether the node has it.
    pub live: &'a [bool],
    /// For each of the model's factors, a variable that it depends on at the node, if any. The factor belongs to the part
    /// of that variable, and no other part can change its cost.
    pub owners: &'a [u32],
}

// In each method, `assignment` covers the whole model, and gives the fixed neighbours their values.
impl Part<'_> {
    /// Costs whose exact sum is all that the part adds to the total of `assignment`.
    pub fn terms(self, assignment: &[usize]) -> impl Iterator<Item = Cost> {
        let own = self
            .variables
            .iter()
            .flat_map(move |&variable| self.own_terms(variable, assignment[variable], assignment));
        let label = |variable: usize| assignment[variable];
        let pairwise = self.inner_edges().flat_map(move |edge| self.model.pair_terms(edge, label));
        own.chain(pairwise).chain(self.factors().map(move |factor| self.model.factor_cost(factor, label)))
    }

    /// The sum of each variable's least cost, apart from the tables within the part.
    pub fn least_own_costs(self, assignment: &[usize]) -> Sum {
        let least =
            |&variable| self.own_terms(variable, self.cheapest_value(variable, assignment), assignment);
        self.variables.iter().flat_map(least).collect()
    }

    /// The bound from the least cost of each variable, table and factor.
    pub fn trivial_bound(self, assignment: &[usize]) -> Sum {
        self.least_own_costs(assignment)
            .plus(self.inner_edges().map(|edge| self.model.pairs.table(edge).min().into()))
            .plus(self.factors().map(|factor| self.model.least_factor_cost(factor)))
    }

    /// The live value that costs a variable least, apart from the tables within the part.
    pub fn cheapest_value(self, variable: usize, assignment: &[usize]) -> usize {
        self.cheapest_by(variable, |label| self.own_terms(variable, label, assignment))
    }

    fn cheapest_by<I: Iterator<Item = Cost>>(self, variable: usize, terms: impl Fn(usize) -> I) -> usize {
        let is_cheaper = |label, other| Sum::from_iter(terms(label)).minus(terms(other)).cost() < Cost::ZERO;
        let live = &self.live[self.model.shape.values(variable)];
        let labels = (0..live.len()).filter(|&label| live[label]);
        labels.reduce(|best, label| if is_cheaper(label, best) { label } else { best }).unwrap_or(0)
    }

    /// The part as a model to minimise, whose totals are exactly the part's own less `offset`. Its `rows` name each
    /// variable by its place in the part.
    pub fn to_model(self, assignment: &[usize], offset: Sum, rows: Rows) -> Result<Model> {
        let (model, mut builder) = (self.model, ModelBuilder::new());
        builder.rows = rows;
        let mut constant = Sum::default().minus(offset.terms());
        for &variable in self.variables {
            let (start, cheapest) =
                (builder.shape().total_values(), self.cheapest_value(variable, assignment));
            builder.add_variables(&[model.shape.size(variable)])?;
            // Its least cost moves to the constant, so that the differences between its costs keep their bits.
            constant = constant.plus(self.own_terms(variable, cheapest, assignment));
            for (label, &live) in self.live[model.shape.values(variable)].iter().enumerate() {
                let cost = Sum::from_iter(self.own_terms(variable, label, assignment));
                let cost = cost
                    .minus(self.own_terms(variable, cheapest, assignment))
                    .plus((!live).then_some(Cost::FORBIDDEN));
                cost.terms().try_for_each(|term| builder.add_to_value(start + label, term))?;
            }
        }
        constant.terms().try_for_each(|term| builder.add_to_constant(term))?;
        let place = |variable: usize| self.variables.partition_point(|&member| member < variable);
        let mut copies = HashMap::new();
        for addend in self.inner_edges().flat_map(|edge| model.summed_tables(edge)) {
            copies.try_reserve(1).map_err(|_| exhausted(size_of::<u64>() * copies.len()))?;
            let table = match copies.get(&addend.table) {
                Some(&table) => table,
                None => *copies
                    .entry(addend.table)
                    .or_insert(builder.copy_table(&model.pairs.tables, addend.table)?),
            };
            builder.connect(place(addend.first as usize), place(addend.second as usize), table)?;
        }
        let (mut reach, label) =
            (Reach::default(), |variable: usize, label: u32| match self.contains(variable as u32) {
                true => Some(label),
                false => (label as usize == assignment[variable]).then_some(0),
            });
        let size =
            |variable: usize| if self.contains(variable as u32) { model.shape.size(variable) } else { 1 };
        for source in self.factors().map(|factor| model.factors.get(factor)) {
            reach.find(source, |variable, own| label(variable, own).is_some())?;
            builder.factors.add_part((source, &mut reach), (size, label), (|cost| cost, Cost::FORBIDDEN))?;
        }
        builder.factors.index(self.variables.len(), place)?;
        builder.set_grid(model.grid);
        builder.build()
    }

    pub fn factors(self) -> impl Iterator<Item = usize> {
        self.variables.iter().flat_map(move |&variable| {
            let own = self.model.factors.of(variable).iter().map(|occurrence| occurrence.factor as usize);
            own.filter(move |&factor| self.owners[factor] as usize == variable)
        })
    }

    fn contains(self, variable: u32) -> bool {
        self.variables.binary_search(&(variable as usize)).is_ok()
    }

    fn inner_edges(self) -> impl Iterator<Item = u32> {
        self.variables.iter().flat_map(move |&variable| {
            let neighbours = self.model.pairs.neighbours(variable).iter();
            neighbours
                .filter(move |next| next.variable as usize > variable && self.contains(next.variable))
                .map(|next| next.edge)
        })
    }

    /// All the costs of one value, in a part of one variable.
    fn lone_terms(self, label: usize, assignment: &[usize]) -> impl Iterator<Item = Cost> {
        let variable = self.variables[0];
        let value = move |of: usize| if of == variable { label } else { assignment[of] };
        let factors = self.factors().map(move |factor| self.model.factor_cost(factor, value));
        self.own_terms(variable, label, assignment).chain(factors)
    }

    /// A value's unary cost, and its costs with the fixed neighbours.
    fn own_terms(self, variable: usize, label: usize, assignment: &[usize]) -> impl Iterator<Item = Cost> {
        let value = move |of: usize| if of == variable { label } else { assignment[of] };
        let fixed =
            self.model.pairs.neighbours(variable).iter().filter(move |next| !self.contains(next.variable));
        let pairwise = fixed.flat_map(move |next| self.model.pair_terms(next.edge, value));
        self.model.unary_terms(self.model.shape.start(variable) + label).chain(pairwise)
    }
}

impl Model {
    /// Gives the best of its `live` values to a variable whose costs depend on no other free one.
    pub(crate) fn choose_alone(
        &self,
        variable: usize,
        (live, owners): (&[bool], &[u32]),
        assignment: &mut [usize],
    ) {
        let part = Part { model: self, variables: &[variable], live, owners };
        assignment[variable] = part.cheapest_by(variable, |label| part.lone_terms(label, assignment));
    }

    /// Writes how much more than that best each live value of such a variable costs, rounded down.
    pub(crate) fn rises_alone(
        &self,
        variable: usize,
        (live, owners): (&[bool], &[u32]),
        assignment: &[usize],
        rises: &mut [f64],
    ) {
        let part = Part { model: self, variables: &[variable], live, owners };
        let terms = |label| part.lone_terms(label, assignment);
        let (best, live) = (part.cheapest_by(variable, terms), &live[self.shape.values(variable)]);
        for (label, rise) in rises.iter_mut().enumerate().filter(|own| live[own.0] && own.0 != best) {
            *rise = Sum::from_iter(terms(label)).minus(terms(best)).cost().floor_f64().max(0.0);
        }
    }
}
