//! A connected part of a node as a model of its own.

use std::collections::HashMap;

use super::memory::exhausted;
use super::{Cost, Grow, Model, ModelBuilder, Result};

impl Model {
    /// The model on the sorted `variables`, to minimise. Each of their other neighbours takes its value in
    /// `choices`, values that are not `live` are forbidden, and each variable's least unary cost is taken out.
    pub(crate) fn part(&self, variables: &[usize], live: &[bool], choices: &[usize]) -> Result<Self> {
        let (mut builder, mut costs, mut shared) = (ModelBuilder::new(), Vec::new(), HashMap::new());
        variables.iter().try_for_each(|&variable| builder.add_variables(&[self.shape.size(variable)]))?;
        let mut unary = Vec::new();
        for (place, &variable) in variables.iter().enumerate() {
            costs.assign(&self.unary[self.shape.values(variable)])?;
            costs
                .iter_mut()
                .zip(&live[self.shape.values(variable)])
                .filter(|pair| !pair.1)
                .for_each(|pair| *pair.0 = Cost::FORBIDDEN);
            for next in self.pairs.neighbours(variable) {
                let (other, id) = (next.variable as usize, self.pairs.edges[next.edge as usize].table);
                let Ok(other_place) = variables.binary_search(&other) else {
                    for (label, cost) in costs.iter_mut().enumerate() {
                        *cost = cost.plus(self.pairs.between(
                            next.edge,
                            (variable, label),
                            (other, choices[other]),
                        ));
                    }
                    continue;
                };
                if other_place > place {
                    shared.try_reserve(1).map_err(|_| exhausted(size_of::<u64>() * shared.len()))?;
                    let table = match shared.get(&id) {
                        Some(&table) => table,
                        None => *shared.entry(id).or_insert(builder.copy_table(&self.pairs.tables, id)?),
                    };
                    builder.connect(place, other_place, table)?;
                }
            }
            let least = self.grid.negate(costs.iter().copied().fold(Cost::FORBIDDEN, Cost::min));
            unary.make_room(costs.len())?;
            unary.extend(costs.iter().map(|cost| cost.plus(least)));
        }
        Ok(Self { unary: unary.into(), grid: self.grid, ..builder.build()? })
    }

    /// A total above that of every feasible assignment.
    pub(crate) fn ceiling(&self) -> Cost {
        let finite = |cost: &Cost| if cost.is_finite() { cost.to_f64().abs() } else { 0.0 };
        let unary = (0..self.variables())
            .map(|variable| self.unary[self.shape.values(variable)].iter().map(finite).fold(0.0, f64::max));
        let pairwise = self.pairs.edges.iter().map(|edge| self.pairs.tables.get(edge.table).max().abs());
        let total: f64 = unary.chain(pairwise).sum();
        self.top.min(((total + finite(&self.constant)) * 1.001 + 1.0).into())
    }
}
