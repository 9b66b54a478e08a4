//! Interchangeable values, as in Max-Cut, colouring and phasing.

use super::Model;

impl Model {
    /// Writes a flag for each of a variable's values: whether exchanging it with `value`, in every variable at once,
    /// changes neither the `domains` nor any total. Only Potts models have such values, and only if all-different
    /// constraints are their only rows, and no function has three variables.
    pub(crate) fn interchangeable_values(&self, domains: &[bool], value: usize, out: &mut [bool]) {
        let mut tables = (0..self.pairs.edges.len() as u32).flat_map(|edge| self.summed_tables(edge));
        let mut is_potts = || tables.all(|addend| self.pairs.tables.get(addend.table).potts().is_some());
        for (other, flag) in out.iter_mut().enumerate() {
            *flag = other == value
                || (0..self.variables()).all(|variable| self.treats_alike(domains, variable, value, other));
        }
        let is_plain = self.rows.are_all_different() && self.functions.is_empty() && self.factors.is_empty();
        if out.iter().filter(|&&flag| flag).count() > 1 && !(is_plain && is_potts()) {
            out.fill(false);
            out[value] = true;
        }
    }

    /// Whether a variable has neither value, or both at the same cost.
    fn treats_alike(&self, domains: &[bool], variable: usize, first: usize, second: usize) -> bool {
        let terms = |label: usize| {
            let value = self.shape.values(variable).nth(label).filter(|&value| domains[value]);
            value.into_iter().flat_map(|value| self.unary_terms(value))
        };
        terms(first).eq(terms(second))
    }
}
