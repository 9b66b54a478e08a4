//! A linear program on the unit box, by the proximal method with one pass of coordinate ascent for each step.
//!
//! Each column has a *centre*, and its *point* is that less its reduced cost times its *pace*. The point, clipped to the box, minimises the
//! reduced costs plus half the squared distance from the centre, over the pace. A row's multiplier moves until the clipped points would
//! meet the row, as in Hildreth's method. After each pass, the centres move to the clipped points.

use crate::base::{Grow, Result, Watch};

/// Rows between two looks at the watch.
const STRETCH: usize = 1024;

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// Where its terms end.
    end: usize,
    /// Its sum is at least this, or exactly this if the multiplier has no floor.
    bound: f64,
    floor: f64,
    /// How far the multiplier moves for each unit of violation.
    step: f64,
    pub multiplier: f64,
    /// Whether the multiplier was 0 when rows were last dropped.
    pub was_idle: bool,
}

#[derive(Debug, Default)]
pub(super) struct Proximal {
    points: Vec<f64>,
    centres: Vec<f64>,
    paces: Vec<f32>,
    terms: Vec<(u32, f32)>,
    pub rows: Vec<Row>,
}

#[inline(always)]
fn clip(point: f64) -> f64 {
    let above = if point > 0.0 { point } else { 0.0 };
    if above < 1.0 { above } else { 1.0 }
}

impl Proximal {
    pub fn clear(&mut self) {
        self.points.clear();
        self.centres.clear();
        self.paces.clear();
        self.terms.clear();
        self.rows.clear();
    }

    pub fn columns(&self) -> usize {
        self.points.len()
    }

    pub fn terms(&self) -> usize {
        self.terms.len()
    }

    /// The work of a sweep.
    pub fn work(&self) -> usize {
        self.columns() + 2 * self.terms.len() + 6 * self.rows.len()
    }

    /// A column of infinite cost stays at 0, and must be in no row.
    pub fn push_column(&mut self, cost: f64, start: f64) -> Result<()> {
        let centre = if cost.is_finite() { clip(start) } else { 0.0 };
        self.centres.try_push(centre).and(self.paces.try_push(1.0)).and(self.points.try_push(centre - cost))
    }

    /// Before the column is in any row.
    pub fn set_pace(&mut self, column: usize, pace: f32) {
        self.points[column] = self.centres[column] - f64::from(pace) * self.reduced_cost(column);
        self.paces[column] = pace;
    }

    pub fn add_cost(&mut self, column: usize, cost: f64) {
        self.points[column] -= f64::from(self.paces[column]) * cost;
    }

    /// Its value after the last sweep.
    #[inline(always)]
    pub fn value(&self, column: usize) -> f64 {
        self.centres[column]
    }

    #[inline(always)]
    pub fn reduced_cost(&self, column: usize) -> f64 {
        (self.centres[column] - self.points[column]) / f64::from(self.paces[column])
    }

    /// 0 if none is finite.
    pub fn least_reduced_cost(&self, columns: std::ops::Range<usize>) -> f64 {
        let lowest = columns.map(|column| self.reduced_cost(column)).fold(f64::INFINITY, f64::min);
        if lowest.is_finite() { lowest } else { 0.0 }
    }

    /// Adds to the row that is being written.
    #[inline]
    pub fn push_term(&mut self, column: usize, coefficient: f32) -> Result<()> {
        if self.points[column].is_finite() {
            self.terms.try_push((column as u32, coefficient))
        } else {
            Ok(())
        }
    }

    /// Ends a row, with a multiplier of 0.
    pub fn end_row(&mut self, bound: f64, is_equality: bool) -> Result<()> {
        let terms = self.terms[self.start(self.rows.len())..].iter();
        let slowest = terms.clone().map(|term| self.paces[term.0 as usize]).fold(1.0, f32::min);
        let norm: f32 = terms.map(|term| term.1 * term.1 * self.paces[term.0 as usize]).sum();
        let (floor, step) =
            (if is_equality { f64::NEG_INFINITY } else { 0.0 }, 1.0 / f64::from(norm.max(slowest)));
        self.rows.try_push(Row {
            end: self.terms.len(),
            bound,
            floor,
            step,
            multiplier: 0.0,
            was_idle: false,
        })
    }

    fn start(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before].end)
    }

    /// Multiplies all costs and multipliers.
    pub fn rescale(&mut self, factor: f64) {
        self.points
            .iter_mut()
            .zip(&self.centres)
            .for_each(|(point, centre)| *point = centre - (centre - *point) * factor);
        self.rows.iter_mut().for_each(|row| row.multiplier *= factor);
    }

    /// Adds to a row's multiplier.
    pub fn raise(&mut self, row: usize, change: f64) {
        self.rows[row].multiplier += change;
        for &(column, coefficient) in &self.terms[self.start(row)..self.rows[row].end] {
            self.points[column as usize] += f64::from(coefficient * self.paces[column as usize]) * change;
        }
    }

    /// From `first` on, drops the rows that `keep` rejects. Their multipliers are 0.
    pub fn retain(&mut self, first: usize, mut keep: impl FnMut(&mut Row) -> bool) {
        let (mut read, mut written, mut kept) = (self.start(first), self.start(first), first);
        for index in first..self.rows.len() {
            let mut row = self.rows[index];
            let terms = std::mem::replace(&mut read, row.end)..row.end;
            if keep(&mut row) {
                self.terms.copy_within(terms.clone(), written);
                written += terms.len();
                self.rows[kept] = Row { end: written, ..row };
                kept += 1;
            }
        }
        self.rows.truncate(kept);
        self.terms.truncate(written);
    }

    /// Makes one step. Returns the unproved bound of the multipliers, unless `watch` stops.
    pub fn sweep(&mut self, watch: &mut Watch<'_>) -> Option<f64> {
        let (mut start, mut value) = (0, 0.0);
        for rows in self.rows.chunks_mut(STRETCH) {
            let first = start;
            for row in rows.iter_mut() {
                let terms = &self.terms[std::mem::replace(&mut start, row.end)..row.end];
                let sum: f64 =
                    terms.iter().map(|term| f64::from(term.1) * clip(self.points[term.0 as usize])).sum();
                let wanted = row.multiplier + row.step * (row.bound - sum);
                let multiplier = if wanted > row.floor { wanted } else { row.floor };
                let change = multiplier - std::mem::replace(&mut row.multiplier, multiplier);
                if change != 0.0 {
                    for (column, coefficient) in terms.iter().map(|term| (term.0 as usize, term.1)) {
                        self.points[column] += f64::from(coefficient * self.paces[column]) * change;
                    }
                }
                value += multiplier * row.bound;
            }
            if watch.spend(2 * (start - first) + 6 * rows.len()) {
                return None;
            }
        }
        for ((point, centre), &pace) in self.points.iter_mut().zip(&mut self.centres).zip(&self.paces) {
            let reduced = *centre - *point;
            value += if reduced < 0.0 { reduced } else { 0.0 } / f64::from(pace);
            *centre = clip(*point);
            *point = *centre - reduced;
        }
        watch.spend(self.points.len());
        Some(value)
    }
}
