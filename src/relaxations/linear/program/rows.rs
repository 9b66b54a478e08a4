//! The node's rows in the program. A product is linear in the columns of its link.

use super::{Form, Program};
use crate::base::{Grow, Result, Watch};
use crate::node::{Node, NodeRow};
use crate::relaxations::Multipliers;

impl Program {
    /// Each side that can bind is a row, which starts from the `saved` multiplier. False if `watch` stops.
    pub(super) fn push_rows(
        &mut self,
        node: &Node,
        saved: &Multipliers,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.first_side = self.lp.rows.len();
        self.sides.clear();
        for (index, row) in (0..).zip(node.rows.iter()) {
            let products = row.products.iter().map(|product| product.coefficient);
            let coefficients = row.terms.iter().map(|term| term.1).chain(products);
            let largest = coefficients.map(i64::unsigned_abs).max().unwrap_or(1) as f64;
            let ([low, high], is_equality) = (row.sides(), row.span.low == row.span.high);
            for (side, scale) in
                [(low, largest), (high, -largest)].into_iter().take(2 - usize::from(is_equality))
            {
                if side.is_finite() {
                    self.add_row(node, row, scale)?;
                    self.offset -= side / scale;
                    self.end_row(is_equality).and(self.sides.try_push((index, scale)))?;
                    let multiplier = saved.of(row) * scale / self.unit;
                    if multiplier.is_finite() && (is_equality || multiplier > 0.0) {
                        self.lp.raise(self.lp.rows.len() - 1, multiplier);
                    }
                }
            }
            for (variable, _) in node.by_variable(row.terms) {
                self.anchors[variable] = true;
            }
            if watch.spend(40 + 20 * (row.terms.len() + row.products.len())) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn add_row(&mut self, node: &Node, row: NodeRow<'_>, scale: f64) -> Result<()> {
        let scaled = |coefficient: i64| (coefficient as f64 / scale) as f32;
        row.terms.iter().try_for_each(|term| self.add_value(term.0 as usize, scaled(term.1)))?;
        for product in row.products {
            let (index, values) = (product.link as usize, product.values.map(|value| value as usize));
            let (link, coefficient) = (node.links[index], scaled(product.coefficient));
            (self.anchors[link.first as usize], self.anchors[link.second as usize]) = (true, true);
            match self.forms[index] {
                (Form::Entries, start) => self.add(start + node.offset(link, values), coefficient)?,
                _ => self.add_product(node, index, values, coefficient)?,
            }
        }
        Ok(())
    }

    /// Writes the multiplier of each of the node's rows.
    pub fn write_multipliers(&self, multipliers: &mut [f64]) {
        multipliers.fill(0.0);
        for (&(index, scale), row) in self.sides.iter().zip(&self.lp.rows[self.first_side..]) {
            multipliers[index as usize] += row.multiplier * self.unit / scale;
        }
    }
}
