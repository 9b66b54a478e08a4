//! Interchangeable values, as in Max-Cut, colouring and phasing.

use super::{Model, Row};
use crate::base::{Grow, Result};

/// One call reads at most this many terms and products of rows, since nothing can stop it and it claims no memory.
const MOST_ENTRIES: usize = 1 << 16;
/// In place of a variable and a label, the constant 1.
const ONE: (u32, u32) = (u32::MAX, 0);

/// A row's span, and its sorted products with their coefficients, of which the first is positive. The first value of two
/// is written as 1 less the second. Rows with one form allow the same assignments.
type Form = ([i128; 2], Vec<([(u32, u32); 2], i128)>);

impl Model {
    /// Writes a flag for each of a variable's values: whether exchanging it with `value`, in every variable at once,
    /// changes neither the `domains` nor any total. Only Potts models have such values, and only if the exchange
    /// turns their rows into each other, and no function has three variables.
    pub(crate) fn interchangeable_values(&self, domains: &[bool], value: usize, out: &mut [bool]) {
        let mut tables = (0..self.pairs.edges.len() as u32).flat_map(|edge| self.summed_tables(edge));
        let mut is_potts = || tables.all(|addend| self.pairs.tables.get(addend.table).potts().is_some());
        for (other, flag) in out.iter_mut().enumerate() {
            *flag = other == value
                || (0..self.variables()).all(|variable| self.treats_alike(domains, variable, value, other));
        }
        let is_plain = self.functions.is_empty() && self.factors.is_empty();
        if out.iter().filter(|&&flag| flag).count() > 1 && !(is_plain && is_potts()) {
            out.fill(false);
            out[value] = true;
        }
        let others = out.iter().filter(|&&flag| flag).count() - 1;
        if others == 0 || self.rows.are_all_different() {
            return;
        }
        let entries: usize = self.rows.iter().map(|row| row.terms.len() + row.products.len()).sum();
        for (other, flag) in out.iter_mut().enumerate().filter(|(other, flag)| **flag && *other != value) {
            // With too little memory, the values count as different.
            *flag = entries.saturating_mul(others) <= MOST_ENTRIES
                && self.keeps_rows([value as u32, other as u32]).unwrap_or(false);
        }
    }

    /// Whether exchanging two labels gives the same set of rows.
    fn keeps_rows(&self, labels: [u32; 2]) -> Result<bool> {
        let (mut forms, mut groups) = ([Vec::new(), Vec::new()], self.rows.groups().iter().peekable());
        for (index, row) in self.rows.iter().enumerate() {
            while groups.next_if(|group| group.rows.end <= index).is_some() {}
            let is_grouped = groups.peek().is_some_and(|group| group.rows.contains(&index));
            let products = row.products.iter().flat_map(|product| product.labels);
            let mut own = row.terms.iter().map(|term| term.label).chain(products);
            if !is_grouped && own.any(|label| labels.contains(&label)) {
                forms[0].try_push(self.form(row, [labels[0]; 2])?)?;
                forms[1].try_push(self.form(row, labels)?)?;
            }
        }
        for list in &mut forms {
            list.sort_unstable();
            list.dedup();
        }
        Ok(forms[0] == forms[1])
    }

    /// The form of a row, once the `labels` are exchanged in each variable that has both.
    fn form(&self, row: Row<'_>, labels: [u32; 2]) -> Result<Form> {
        let expand = |variable: u32, label: u32| {
            let size = self.shape.size(variable as usize) as u32;
            let place = labels.iter().position(|&own| own == label && labels[0].max(labels[1]) < size);
            match place.map_or(label, |place| labels[1 - place]) {
                0 if size == 2 => [(ONE, 1), ((variable, 1), -1)],
                label => [((variable, label), 1), (ONE, 0)],
            }
        };
        let terms = row
            .terms
            .iter()
            .map(|term| ([expand(term.variable, term.label), [(ONE, 1), (ONE, 0)]], term.coefficient));
        let products = row.products.iter().map(|product| {
            ([0, 1].map(|side| expand(product.variables[side], product.labels[side])), product.coefficient)
        });
        let mut entries = Vec::new();
        for ([first, second], coefficient) in terms.chain(products) {
            for (one, other) in first.into_iter().flat_map(|one| second.map(|other| (one, other))) {
                let entry =
                    ([one.0.min(other.0), one.0.max(other.0)], one.1 * other.1 * i128::from(coefficient));
                (entry.1 != 0).then(|| entries.try_push(entry)).transpose()?;
            }
        }
        entries.sort_unstable();
        entries.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
            next.0 == kept.0
        });
        let span = row.span.less(entries.pop_if(|last| last.0 == [ONE; 2]).map_or(0, |constant| constant.1));
        entries.retain(|entry| entry.1 != 0);
        if entries.first().is_some_and(|first| first.1 < 0) {
            entries.iter_mut().for_each(|entry| entry.1 = -entry.1);
            return Ok(([-span.high, -span.low], entries));
        }
        Ok(([span.low, span.high], entries))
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
