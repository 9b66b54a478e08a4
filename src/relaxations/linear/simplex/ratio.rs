//! The ratio test with long steps. Along a direction of the multipliers the bound is concave, and bends wherever
//! another column becomes the cheapest of its block. The step passes such bends for as long as the bound rises.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::basis::{Basis, Entering, OUT};
use super::choices::Choices;
use crate::base::{Grow, Result, Watch, exhausted};

/// A smaller pivot, as a share of the direction's largest entry, is taken for a rounding error.
const LEAST_PIVOT: f64 = 1e-9;
/// The work of passing a bend, apart from the columns of its block.
const BEND_WORK: usize = 40;

/// How far the multipliers move, and what that gains.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub length: f64,
    pub gain: f64,
    /// With `None`, the bound rises without end, and has just passed all that was asked of it.
    pub entering: Option<Entering>,
}

#[derive(Debug, Default)]
pub(super) struct Ratio {
    /// For each tight row, how fast its multiplier moves.
    pub direction: Vec<f64>,
    /// For each column, how fast its reduced cost does. Only those of the `touched` blocks are not 0.
    slopes: Vec<f64>,
    touched: Vec<u32>,
    is_touched: Vec<bool>,
    least_pivot: f64,
    /// The next bend of each block: the bits of its distance, and its column.
    bends: Vec<Reverse<(u64, u32)>>,
}

impl Ratio {
    pub fn reset(&mut self, program: &Choices) -> Result<()> {
        self.touched.clear();
        self.touched.make_room(program.block_count())?;
        self.slopes.refill(program.costs.len(), 0.0).and(self.is_touched.refill(program.block_count(), false))
    }

    /// Takes a line of the inverse, times a sign, as the direction. Returns the work.
    pub fn aim(&mut self, program: &Choices, basis: &Basis, line: usize, sign: f64) -> Result<usize> {
        self.direction.assign(basis.inverse.line(line))?;
        self.least_pivot = LEAST_PIVOT * self.direction.iter().map(|entry| entry.abs()).fold(0.0, f64::max);
        let mut work = 2 * self.direction.len();
        for (speed, &(row, _)) in self.direction.iter_mut().zip(&basis.tight) {
            *speed *= if speed.abs() > LEAST_PIVOT.sqrt() * self.least_pivot { sign } else { 0.0 };
            let terms = if *speed == 0.0 { &[] } else { program.rows.get(row as usize) };
            for &(column, coefficient) in terms {
                self.slopes[column as usize] -= *speed * coefficient;
                let block = program.blocks[column as usize];
                if !std::mem::replace(&mut self.is_touched[block as usize], true) {
                    self.touched.push(block);
                }
            }
            work += 2 * terms.len();
        }
        Ok(work)
    }

    /// Flips keys along the direction, on which the bound starts with this `slope`. `None` if `watch` stops.
    pub fn walk(
        &mut self,
        (program, basis): (&Choices, &mut Basis),
        (reduced, multipliers): (&[f64], &[f64]),
        (mut slope, wanted): (f64, f64),
        watch: &mut Watch<'_>,
    ) -> Result<Option<Step>> {
        let mut bends = std::mem::take(&mut self.bends);
        bends.clear();
        bends.try_reserve(self.touched.len()).map_err(|_| exhausted(16 * self.touched.len()))?;
        for block in self.touched.iter().map(|&block| block as usize) {
            bends.extend(self.next_bend((program, basis), reduced, block, 0.0));
            if watch.spend(8 + 2 * program.block(block).len()) {
                return Ok(None);
            }
        }
        let (mut bends, wall) = (BinaryHeap::from(bends), self.first_wall((program, basis), multipliers));
        let mut step = Step { length: 0.0, gain: 0.0, entering: None };
        while step.entering.is_none() {
            let bend = bends.pop().map(|Reverse((bits, column))| (f64::from_bits(bits), column as usize));
            let bend = bend.filter(|bend| wall.is_none_or(|wall| bend.0 < wall.0));
            let Some(length) = bend.or(wall).map(|stop| stop.0) else {
                (step.length, step.gain) = (step.length + (wanted - step.gain).max(0.0) / slope, wanted);
                break;
            };
            (step.gain, step.length) = (step.gain + slope * (length - step.length), length);
            let Some((_, column)) = bend else {
                step.entering = wall.map(|wall| Entering::Slack(wall.1));
                break;
            };
            let block = program.blocks[column] as usize;
            slope -= self.slopes[basis.keys[block] as usize] - self.slopes[column];
            if slope <= self.least_pivot || basis.shares[block] > 0 {
                step.entering = Some(Entering::Column(column));
                break;
            }
            basis.flip(program, column);
            bends.extend(self.next_bend((program, basis), reduced, block, length));
            if watch.spend(BEND_WORK + 2 * program.block(block).len()) {
                return Ok(None);
            }
        }
        self.bends = bends.into_vec();
        Ok(Some(step))
    }

    /// Where a column first passes the block's key, `from` some distance on.
    #[inline]
    fn next_bend(
        &self,
        (program, basis): (&Choices, &Basis),
        reduced: &[f64],
        block: usize,
        from: f64,
    ) -> Option<Reverse<(u64, u32)>> {
        let (key, mut first) = (basis.keys[block] as usize, (f64::INFINITY, 0.0, OUT));
        for column in program.block(block) {
            let closing = self.slopes[key] - self.slopes[column];
            if closing > self.least_pivot && basis.column_places[column] == OUT {
                let distance = (reduced[column] - reduced[key]) / closing;
                let distance = if distance > from { distance } else { from };
                if (distance, -closing) < (first.0, first.1) {
                    first = (distance, -closing, column as u32);
                }
            }
        }
        first.0.is_finite().then_some(Reverse((first.0.to_bits(), first.2)))
    }

    /// Where the multiplier of an inequality first reaches 0, and the place of its row.
    fn first_wall(&self, (program, basis): (&Choices, &Basis), multipliers: &[f64]) -> Option<(f64, usize)> {
        let walls = basis.tight.iter().zip(&self.direction).enumerate().filter_map(
            |(place, (&(row, side), speed))| {
                let [low, high] = program.spans[row as usize];
                let sign = if side == low { 1.0 } else { -1.0 };
                let distance = (sign * multipliers[row as usize]).max(0.0) / speed.abs();
                (low < high && sign * speed < -self.least_pivot).then_some((distance, place))
            },
        );
        walls.min_by(|one, other| one.0.total_cmp(&other.0))
    }

    /// Moves the `reduced` costs along the direction, and forgets that. Returns the work.
    pub fn advance(&mut self, program: &Choices, length: f64, reduced: &mut [f64]) -> usize {
        let mut work = 0;
        for block in self.touched.drain(..).map(|block| block as usize) {
            let own = reduced[program.block(block)].iter_mut().zip(&mut self.slopes[program.block(block)]);
            own.for_each(|(cost, slope)| *cost += length * std::mem::take(slope));
            self.is_touched[block] = false;
            work += 4 + program.block(block).len();
        }
        work
    }
}
