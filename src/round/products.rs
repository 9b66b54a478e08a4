//! Rows with products, as linear rows whose coefficients follow the choices.
//!
//! A value's coefficient is that of its term, plus those of its products with the values that other variables hold.

use crate::base::{Grow, Result, Watch};
use crate::node::Node;

/// The set-up of one end of a product: a place in a sort, and a search.
const END_WORK: usize = 60;

/// A product, as one of its values sees it.
#[derive(Clone, Copy, Debug, Default)]
struct Partner {
    /// The other value's place in `terms`.
    term: u32,
    coefficient: i64,
}

#[derive(Debug, Default)]
pub(super) struct Products {
    /// Row by row, every value of a term or a product in rising order, with its coefficient now.
    terms: Vec<(u32, i64)>,
    /// For each of those, its coefficient with no choice made, and its place among the columns.
    origins: Vec<(i64, u32)>,
    /// For each row, where its terms start. A row with no products has none here. Empty if no row has any.
    row_starts: Vec<u32>,
    /// Value by value.
    partners: Vec<Partner>,
    value_starts: Vec<u32>,
    /// For each value, whether the row that is being loaded has it.
    is_listed: Vec<bool>,
}

impl Products {
    pub fn load(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        self.terms.clear();
        self.origins.clear();
        self.row_starts.clear();
        self.value_starts.clear();
        let quadratic = node.rows.iter().filter(|row| !row.products.is_empty());
        let ends = quadratic.clone().flat_map(|row| row.products).flat_map(|product| product.values);
        if ends.clone().next().is_none() {
            return Ok(());
        }
        self.terms.make_room(quadratic.map(|row| row.terms.len() + 2 * row.products.len()).sum())?;
        // Counts sit two places up, so that filling moves each start into its own place.
        self.value_starts.refill(node.labels.len() + 2, 0)?;
        ends.for_each(|value| self.value_starts[value as usize + 2] += 1);
        (2..node.labels.len() + 2).for_each(|key| self.value_starts[key] += self.value_starts[key - 1]);
        let count = self.value_starts[node.labels.len() + 1] as usize;
        self.partners.try_resize_in_steps(count, Partner::default(), watch)?;
        self.row_starts.refill(node.rows.len() + 1, 0)?;
        let is_listed = &mut self.is_listed;
        is_listed.refill(node.labels.len(), false)?;
        for (index, row) in node.rows.iter().enumerate() {
            let (start, own) = (self.terms.len(), if row.products.is_empty() { &[] } else { row.terms });
            let ends = row.products.iter().flat_map(|product| product.values.map(|value| (value, 0)));
            let is_new = |term: &(u32, i64)| !std::mem::replace(&mut is_listed[term.0 as usize], true);
            self.terms.extend(own.iter().copied().chain(ends).filter(is_new));
            self.row_starts[index + 1] = self.terms.len() as u32;
            let terms = &mut self.terms[start..];
            terms.iter().for_each(|term| is_listed[term.0 as usize] = false);
            terms.sort_unstable();
            for product in row.products {
                for side in 0..2 {
                    let term = start + terms.partition_point(|term| term.0 < product.values[1 - side]);
                    let place = &mut self.value_starts[product.values[side] as usize + 1];
                    self.partners[*place as usize] =
                        Partner { term: term as u32, coefficient: product.coefficient };
                    *place += 1;
                }
                watch.set_up(2 * END_WORK)?;
            }
        }
        self.origins.map_in_steps(&self.terms, |term| (term.1, 0), watch)
    }

    /// The terms of any row, with their coefficients now.
    #[inline]
    pub fn terms<'a>(&'a self, node: &'a Node, row: usize) -> &'a [(u32, i64)] {
        match self.row_starts.get(row..row + 2) {
            Some(&[start, end]) if start < end => &self.terms[start as usize..end as usize],
            _ => node.rows.get(row).terms,
        }
    }

    /// Learns the `place` among the columns of each value in each row.
    pub fn connect(&mut self, place: impl Fn(usize, u32) -> usize) {
        for (ends, row) in self.row_starts.windows(2).zip(0..) {
            for term in ends[0] as usize..ends[1] as usize {
                self.origins[term].1 = place(self.terms[term].0 as usize, row) as u32;
            }
        }
    }

    /// Forgets all choices, here and in the `columns`. Returns the work.
    pub fn clear(&mut self, columns: &mut [i64]) -> usize {
        for (term, &(coefficient, place)) in self.terms.iter_mut().zip(&self.origins) {
            (term.1, columns[place as usize]) = (coefficient, coefficient);
        }
        2 * self.terms.len()
    }

    /// Follows a value that is taken, with a `sign` of 1, or given up. Returns the work.
    #[inline]
    pub fn follow(&mut self, value: usize, sign: i64, columns: &mut [i64]) -> usize {
        let Some(&[start, end]) = self.value_starts.get(value..value + 2) else { return 0 };
        for partner in &self.partners[start as usize..end as usize] {
            let term = &mut self.terms[partner.term as usize];
            term.1 += sign * partner.coefficient;
            columns[self.origins[partner.term as usize].1 as usize] = term.1;
        }
        3 * (end - start) as usize
    }
}
