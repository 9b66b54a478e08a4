//! A connected part of a node. Every neighbour outside it is fixed, so it can be searched on its own.

use std::collections::HashMap;

use super::{Model, ModelBuilder, Sum};
use crate::base::exhausted;
use crate::base::{Cost, Result};

#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub model: &'a Model,
    /// Sorted.
    pub variables: &'a [usize],
    /// For each of the model's values, whether the node has it.
    pub live: &'a [bool],
}

// In each method, `assignment` covers the whole model, and gives the fixed neighbours their values.
impl Part<'_> {
    /// Costs whose exact sum is all that the part adds to the total of `assignment`.
    pub fn terms(self, assignment: &[usize]) -> impl Iterator<Item = Cost> {
        let own = self
            .variables
            .iter()
            .flat_map(move |&variable| self.own_terms(variable, assignment[variable], assignment));
        own.chain(
            self.inner_edges()
                .flat_map(move |edge| self.model.pair_terms(edge, |variable| assignment[variable])),
        )
    }

    /// The sum of each variable's least cost, apart from the tables within the part.
    pub fn least_own_costs(self, assignment: &[usize]) -> Sum {
        let least =
            |&variable| self.own_terms(variable, self.cheapest_value(variable, assignment), assignment);
        self.variables.iter().flat_map(least).collect()
    }

    /// The bound from the least cost of each variable and each table.
    pub fn trivial_bound(self, assignment: &[usize]) -> Sum {
        self.least_own_costs(assignment)
            .plus(self.inner_edges().map(|edge| self.model.pairs.table(edge).min().into()))
    }

    /// The live value that costs a variable least, apart from the tables within the part.
    pub fn cheapest_value(self, variable: usize, assignment: &[usize]) -> usize {
        let terms = |label| self.own_terms(variable, label, assignment);
        let is_cheaper = |label, other| Sum::from_iter(terms(label)).minus(terms(other)).cost() < Cost::ZERO;
        let live = &self.live[self.model.shape.values(variable)];
        let labels = (0..live.len()).filter(|&label| live[label]);
        labels.reduce(|best, label| if is_cheaper(label, best) { label } else { best }).unwrap_or(0)
    }

    /// The part as a model to minimise, whose totals are exactly the part's own less `offset`.
    pub fn to_model(self, assignment: &[usize], offset: Sum) -> Result<Model> {
        let (model, mut builder) = (self.model, ModelBuilder::new());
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
        let mut copies = HashMap::new();
        for addend in self.inner_edges().flat_map(|edge| model.summed_tables(edge)) {
            copies.try_reserve(1).map_err(|_| exhausted(size_of::<u64>() * copies.len()))?;
            let table = match copies.get(&addend.table) {
                Some(&table) => table,
                None => *copies
                    .entry(addend.table)
                    .or_insert(builder.copy_table(&model.pairs.tables, addend.table)?),
            };
            let place = |variable: u32| self.variables.partition_point(|&member| member < variable as usize);
            builder.connect(place(addend.first), place(addend.second), table)?;
        }
        builder.set_grid(model.grid);
        builder.build()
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
    /// Gives the best of its `live` values to a variable whose neighbours are all fixed.
    pub(crate) fn choose_alone(&self, variable: usize, live: &[bool], assignment: &mut [usize]) {
        assignment[variable] =
            Part { model: self, variables: &[variable], live }.cheapest_value(variable, assignment);
    }
}
