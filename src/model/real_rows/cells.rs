//! The products of a row, as terms on variables that the model does not have.
//!
//! Each pair of variables becomes one such variable. It has a value for each *cell*, which is a pair of their values
//! that a product speaks of, and one for all the rest. What holds for every assignment of these holds for the real ones.

use super::{Factor, RealRow};
use crate::base::limits::MAX_ROW_TERMS;
use crate::base::{Grow, Result, ensure};
use crate::model::decimal::Exact;
use crate::model::{Indicator, Shape};

/// The numbers of the pairs start here, past those of the variables.
pub(super) const FIRST_PAIR: u32 = 1 << 31;

struct Cell {
    variables: [u32; 2],
    values: [u32; 2],
    coefficient: Exact,
    multiple: i128,
}

/// In order. A pair and a value are each numbered by the place of their first cell.
pub(super) struct Cells(Vec<Cell>);

impl Cells {
    pub fn of(row: &RealRow, shape: &Shape) -> Result<Self> {
        let mut cells = Vec::new();
        for product in row.products.iter().filter(|product| !product.coefficient.is_zero()) {
            let mut sides = [0, 1].map(|at| (product.variables[at], product.factors[at]));
            sides.sort_unstable_by_key(|side| side.0);
            let variables = sides.map(|side| side.0 as u32);
            let [down, across] = sides.map(|(variable, factor): (usize, Factor)| {
                factor.multiples(shape.size(variable)).filter(|multiple| multiple.1 != 0)
            });
            let count = down.clone().count().saturating_mul(across.clone().count());
            let fits = count <= MAX_ROW_TERMS - cells.len();
            ensure!(fits, Limit, "its products pass the limit of {MAX_ROW_TERMS} pairs of values");
            cells.make_room(count)?;
            for (value, one) in down {
                for (other_value, other) in across.clone() {
                    let multiple = one.checked_mul(other).ok_or_else(super::too_wide)?;
                    let values = [value as u32, other_value as u32];
                    cells.push(Cell { variables, values, coefficient: product.coefficient, multiple });
                }
            }
        }
        cells.sort_unstable_by_key(|cell| (cell.variables, cell.values));
        Ok(Self(cells))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each as a variable, a value, a coefficient and its multiple there.
    pub fn terms(&self) -> impl Iterator<Item = (u32, u32, Exact, i128)> {
        let (mut pair, mut value) = (0, 0);
        self.0.iter().enumerate().map(move |(place, cell)| {
            if self.0[pair].variables != cell.variables {
                (pair, value) = (place, place);
            } else if self.0[value].values != cell.values {
                value = place;
            }
            (FIRST_PAIR + pair as u32, value as u32, cell.coefficient, cell.multiple)
        })
    }

    /// The two real values that a value stands for. A real one stands for itself twice.
    pub fn indicators(&self, variable: usize, value: usize) -> [Indicator; 2] {
        if variable < FIRST_PAIR as usize {
            return [(variable, value); 2];
        }
        let Cell { variables, values, .. } = self.0[value];
        [0, 1].map(|at| (variables[at] as usize, values[at] as usize))
    }
}
