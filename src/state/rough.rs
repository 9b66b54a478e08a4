//! What can be said of a ledger's domains with no node, for a call that had no time or no room to build one.

use super::ledger::Ledger;
use crate::base::{Cost, Result, filled};
use crate::model::Sum;

impl Ledger {
    /// Settles a *leaf*, where a host finds nothing to branch on. Other domains get the bound from the least costs, and
    /// are offered each variable's cheapest value, unless they have a bound.
    pub fn bound_roughly(&mut self) -> Result<()> {
        let model = self.model();
        let live = |variable| model.shape.values(variable).filter(|&value| self.is_live(value));
        let is_leaf = (0..model.variables()).all(|variable| live(variable).nth(1).is_none());
        if !is_leaf && self.bound() > Cost::LOWEST {
            return Ok(());
        }
        let mut labels = filled(model.variables(), 0)?;
        let mut bound = self.sum_of_least_costs(&mut labels);
        if bound.is_finite() && is_leaf {
            bound = bound.max(self.bound_leaf(&mut labels));
        }
        self.record(self.page_seal.prove(bound));
        self.offer(&labels);
        Ok(())
    }

    /// Over the variables, tables and functions. It also finds each variable's `cheapest` value.
    fn sum_of_least_costs(&self, cheapest: &mut [usize]) -> Cost {
        let (model, domains) = (self.model(), self.domains());
        let mut sum = Sum::from_iter(model.constant_terms());
        for (variable, label) in cheapest.iter_mut().enumerate() {
            let (values, mut least) = (model.shape.values(variable), Cost::FORBIDDEN);
            for value in values.clone().filter(|&value| domains[value]) {
                if model.unary[value] < least {
                    (least, *label) = (model.unary[value], value - values.start);
                }
            }
            sum.add(least);
        }
        let tables = model.pairs.edges.iter().map(|edge| model.pairs.tables.get(edge.table).min().into());
        let functions = model.functions.iter().filter_map(|function| function.costs().reduce(Cost::min));
        let factors = (0..model.factors.len()).map(|factor| model.least_factor_cost(factor));
        sum.plus(tables).plus(functions).plus(factors).cost()
    }

    /// Moves `labels` to the live values. Any other assignment takes another value, and has that value's bound.
    fn bound_leaf(&self, labels: &mut [usize]) -> Cost {
        let (model, mut others) = (self.model(), Cost::FORBIDDEN);
        for (variable, label) in labels.iter_mut().enumerate() {
            let values = model.shape.values(variable);
            *label = values.clone().position(|value| self.is_live(value)).unwrap_or(*label);
            let rest = values.enumerate().filter(|&(other, _)| other != *label);
            others = rest.map(|(_, value)| self.value_bound(value)).fold(others, Cost::min);
        }
        model.total(labels).min(others)
    }
}
