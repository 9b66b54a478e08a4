//! A basis and its solution. Each block has a *key* column, which takes what the block's basic columns leave of 1.
//! There are as many of those as *tight* rows, so blocks and loose rows add nothing to the inverse.

use super::choices::Choices;
use super::inverse::Inverse;
use crate::base::{Grow, Result};

/// The place of a column that is not basic, and of a row that is not tight.
pub(super) const OUT: u32 = u32::MAX;
/// A tight row that is missed by less is left as it is.
const RESIDUE: f64 = 1e-12;

/// What takes the place of a basic column.
#[derive(Clone, Copy, Debug)]
pub(super) enum Entering {
    Column(usize),
    /// The slack of the tight row at this place.
    Slack(usize),
}

#[derive(Debug, Default)]
pub(super) struct Basis {
    /// For each column, and for each row.
    pub weights: Vec<f64>,
    pub sums: Vec<f64>,
    /// For each block: its key, and how many of its columns are basic.
    pub keys: Vec<u32>,
    pub shares: Vec<u32>,
    pub basics: Vec<u32>,
    /// Each row, and the side that it is held to.
    pub tight: Vec<(u32, f64)>,
    pub column_places: Vec<u32>,
    pub row_places: Vec<u32>,
    pub inverse: Inverse,
    /// A row by all the columns, which is all zeros between uses; a column by the tight rows; and two lines.
    spread: Vec<f64>,
    column: Vec<(u32, f64)>,
    solution: Vec<f64>,
    line: Vec<f64>,
}

impl Basis {
    /// Has no tight row, and the column of least `reduced` cost as each block's key.
    pub fn reset(&mut self, program: &Choices, reduced: &[f64]) -> Result<()> {
        let (columns, rows) = (program.costs.len(), program.spans.len());
        self.weights.refill(columns, 0.0).and(self.spread.refill(columns, 0.0))?;
        self.column_places.refill(columns, OUT).and(self.row_places.refill(rows, OUT))?;
        self.sums.refill(rows, 0.0).and(self.shares.refill(program.block_count(), 0))?;
        self.solution.try_resize(rows, 0.0).and(self.line.try_resize(rows, 0.0))?;
        self.retire();
        self.keys.clear();
        for block in (0..program.block_count()).map(|block| program.block(block)) {
            let key = block.reduce(|best, next| if reduced[next] < reduced[best] { next } else { best });
            self.keys.try_push(key.unwrap_or(0) as u32)?;
            self.add_weight(program, key.unwrap_or(0), 1.0);
        }
        Ok(())
    }

    /// Leaves the weights as they are, and no row tight.
    pub fn retire(&mut self) {
        self.basics.clear();
        self.tight.clear();
        self.inverse.order = 0;
    }

    #[inline(always)]
    pub fn key_of(&self, program: &Choices, column: usize) -> usize {
        self.keys[program.blocks[column] as usize] as usize
    }

    #[inline]
    fn add_weight(&mut self, program: &Choices, column: usize, weight: f64) {
        self.weights[column] += weight;
        program.columns.get(column).iter().for_each(|term| self.sums[term.0 as usize] += weight * term.1);
        self.inverse.visits += 4 * program.columns.get(column).len();
    }

    fn move_weight(&mut self, program: &Choices, from: usize, to: usize, weight: f64) {
        self.add_weight(program, from, -weight);
        self.add_weight(program, to, weight);
    }

    /// Makes a column the key of a block that has no basic one.
    pub fn flip(&mut self, program: &Choices, column: usize) {
        let key = self.key_of(program, column);
        self.move_weight(program, key, column, self.weights[key]);
        self.keys[program.blocks[column] as usize] = column as u32;
    }

    /// Moves the basic columns until the tight rows hold, which also undoes drift. Then no key has a negative weight.
    pub fn settle(&mut self, program: &Choices) -> Result<()> {
        self.column.clear();
        self.column.make_room(self.tight.len())?;
        let misses =
            (0..).zip(&self.tight).map(|(place, &(row, side))| (place, side - self.sums[row as usize]));
        self.column.extend(misses.filter(|miss| miss.1.abs() > RESIDUE));
        self.inverse.solve(&self.column, &mut self.solution);
        for place in 0..self.basics.len() {
            let (column, change) = (self.basics[place] as usize, self.solution[place]);
            if change != 0.0 {
                self.move_weight(program, self.key_of(program, column), column, change);
            }
        }
        for place in 0..self.basics.len() {
            let column = self.basics[place] as usize;
            if self.weights[self.key_of(program, column)] < -RESIDUE && self.weights[column] > 0.0 {
                self.exchange_with_key(program, place);
            }
        }
        Ok(())
    }

    fn exchange_with_key(&mut self, program: &Choices, place: usize) {
        let column = self.basics[place];
        let (block, line) = (program.blocks[column as usize], &mut self.line[..self.basics.len()]);
        line.fill(0.0);
        for (index, _) in
            self.basics.iter().enumerate().filter(|own| program.blocks[*own.1 as usize] == block)
        {
            self.inverse.subtract_line(index, 1.0, line);
        }
        self.inverse.set_line(place, line);
        self.basics[place] = std::mem::replace(&mut self.keys[block as usize], column);
        self.column_places[column as usize] = OUT;
        self.column_places[self.basics[place] as usize] = place as u32;
    }

    /// Writes the line that the slack of a loose row would have, and returns its squared length.
    pub fn slack_line(&mut self, program: &Choices, row: usize) -> f64 {
        let terms = program.rows.get(row);
        terms.iter().for_each(|term| self.spread[term.0 as usize] = term.1);
        let line = &mut self.line[..self.basics.len()];
        line.fill(0.0);
        for (place, &column) in self.basics.iter().enumerate() {
            let key = self.keys[program.blocks[column as usize] as usize];
            self.inverse.subtract_line(place, self.spread[column as usize] - self.spread[key as usize], line);
        }
        terms.iter().for_each(|term| self.spread[term.0 as usize] = 0.0);
        self.inverse.visits += 4 * (terms.len() + line.len());
        1.0 + line.iter().map(|entry| entry * entry).sum::<f64>()
    }

    /// Makes a row tight. The last line is its slack's, until something [enters](Basis::enter) there.
    pub fn tighten(&mut self, program: &Choices, row: usize, side: f64) -> Result<()> {
        self.slack_line(program, row);
        self.inverse.border(&self.line[..self.basics.len()])?;
        self.row_places[row] = self.tight.len() as u32;
        self.tight.try_push((row as u32, side)).and(self.basics.try_push(OUT))
    }

    /// Takes the basic column at a place to 0, and leaves its line to whatever enters.
    pub fn release(&mut self, program: &Choices, place: usize) {
        let column = std::mem::replace(&mut self.basics[place], OUT) as usize;
        self.move_weight(program, column, self.key_of(program, column), self.weights[column]);
        self.column_places[column] = OUT;
        self.shares[program.blocks[column] as usize] -= 1;
    }

    pub fn enter(&mut self, program: &Choices, place: usize, entering: Entering) -> Result<()> {
        self.column.clear();
        match entering {
            Entering::Slack(row) => self.column.try_push((row as u32, 1.0))?,
            Entering::Column(column) => {
                for (own, sign) in [(column, 1.0), (self.key_of(program, column), -1.0)] {
                    let terms = program.columns.get(own).iter();
                    let placed = terms.map(|term| (self.row_places[term.0 as usize], sign * term.1));
                    placed.filter(|term| term.0 != OUT).try_for_each(|term| self.column.try_push(term))?;
                }
            }
        }
        self.inverse.solve(&self.column, &mut self.solution);
        self.inverse.pivot(place, &self.solution, &mut self.line);
        match entering {
            Entering::Column(column) => {
                (self.basics[place], self.column_places[column]) = (column as u32, place as u32);
                self.shares[program.blocks[column] as usize] += 1;
            }
            Entering::Slack(row) => {
                self.inverse.remove(place, row);
                self.basics.swap_remove(place);
                self.row_places[self.tight.swap_remove(row).0 as usize] = OUT;
                if let Some(&moved) = self.basics.get(place) {
                    self.column_places[moved as usize] = place as u32;
                }
                if let Some(&(moved, _)) = self.tight.get(row) {
                    self.row_places[moved as usize] = row as u32;
                }
            }
        }
        Ok(())
    }
}
