//! Interchangeable values, as in Max-Cut, colouring and phasing.

use super::Bounder;
use crate::base::{Result, check_length};

impl Bounder {
    /// Writes a flag for each value of `variable`: whether a symmetry of the node exchanges it with `value`, which
    /// is its own twin. A search that has explored `variable = value` can skip all its twins.
    ///
    /// It finds the symmetries of Potts models that exchange two values in every variable at once.
    pub fn twins(&self, variable: usize, value: usize, out: &mut [bool]) -> Result<()> {
        self.model.shape.checked_value(variable, value)?;
        check_length("the array of flags", out.len(), self.model.shape.size(variable))?;
        let pairs = &self.model.pairs;
        let mut tables = (0..pairs.edges.len() as u32).flat_map(|edge| self.model.summed_tables(edge));
        let mut is_potts = || tables.all(|addend| pairs.tables.get(addend.table).potts().is_some());
        for (other, twin) in out.iter_mut().enumerate() {
            *twin = other == value
                || (0..self.model.variables()).all(|variable| self.treats_alike(variable, value, other));
        }
        if out.iter().filter(|&&twin| twin).count() > 1 && !is_potts() {
            out.fill(false);
            out[value] = true;
        }
        Ok(())
    }

    /// Whether a variable has neither value, or both at the same cost.
    fn treats_alike(&self, variable: usize, first: usize, second: usize) -> bool {
        let terms = |label: usize| {
            let value =
                self.model.shape.values(variable).nth(label).filter(|&value| self.state.domains[value]);
            value.into_iter().flat_map(|value| self.model.unary_terms(value))
        };
        terms(first).eq(terms(second))
    }
}
