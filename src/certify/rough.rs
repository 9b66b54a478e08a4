//! What can be said of a ledger's domains with no node, for a call that had no time or no room to build one.

use super::ledger::Ledger;
use super::proved::Proved;
use crate::base::{Cost, Result, filled};
use crate::model::Sum;

impl Ledger {
    /// Records the bound from the least cost of each variable, table and function, and offers each variable's
    /// cheapest value. That settles domains which leave no choice, and others only need it if they have no bound.
    pub fn bound_roughly(&mut self) -> Result<()> {
        let (model, domains) = (self.model(), self.domains());
        let allowed = |variable| domains[model.shape.values(variable)].iter().filter(|&&allowed| allowed);
        let has_choices = (0..model.variables()).any(|variable| allowed(variable).nth(1).is_some());
        if has_choices && self.bound() > Cost::LOWEST {
            return Ok(());
        }
        let (mut sum, mut cheapest) = (Sum::from_iter(model.constant_terms()), filled(model.variables(), 0)?);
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
        let bound = match sum.plus(tables).plus(functions).cost() {
            bound if bound.is_finite() && !has_choices => model.total(&cheapest),
            bound => bound,
        };
        self.record(Proved { stamp: self.page_stamp, bound, values: &[] });
        self.offer(&cheapest);
        Ok(())
    }
}
