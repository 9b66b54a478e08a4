//! Anderson acceleration: of the last few states that a step has led to, it takes the mix with the least move.

use pulp::Simd;

use super::knob;
use crate::base::Result;
use crate::kernel::Matrix;
use crate::kernel::vector::{add_scaled, combine, copy, dot};

const MOST: usize = 16;

#[derive(Debug, Default)]
pub(super) struct Anderson {
    /// One row for each step that it remembers: the move, and the state that it led to.
    moves: Matrix,
    states: Matrix,
    /// The products of the moves.
    gram: [[f64; MOST]; MOST],
    /// The steps since it last forgot.
    steps: usize,
    pub rejected: usize,
}

impl Anderson {
    pub fn reset(&mut self, len: usize) -> Result<()> {
        self.forget();
        let memory = knob("MEM", 0.0) as usize;
        self.moves.reset(memory, len)?;
        self.states.reset(memory, len)
    }

    pub fn forget(&mut self) {
        self.steps = 0;
    }

    /// `state` has just moved by `to - from`.
    #[inline(always)]
    pub fn accelerate<S: Simd>(&mut self, simd: S, state: &mut [f32], (from, to): (&[f32], &[f32])) {
        let memory = knob("MEM", 0.0) as usize;
        let (slot, last) = (self.steps % memory, (self.steps + memory - 1) % memory);
        let count = memory.min(self.steps + 1);
        combine(simd, self.moves.row_mut(slot), 1.0, to, -1.0, from);
        for other in 0..count {
            let product = f64::from(dot(simd, self.moves.row(slot), self.moves.row(other)));
            (self.gram[slot][other], self.gram[other][slot]) = (product, product);
        }
        if self.steps > 1 && self.gram[slot][slot] > knob("SAFE", 1.2) * self.gram[last][last] {
            copy(simd, state, self.states.row(last));
            self.rejected += 1;
            return self.forget();
        }
        copy(simd, self.states.row_mut(slot), state);
        self.steps += 1;
        let mut system = self.gram;
        let mut weights = [1.0; MOST];
        let ridge = knob("RIDGE", 1e-4) * self.gram[slot][slot] + 1e-30;
        (0..count).for_each(|row| system[row][row] += ridge);
        for pivot in 0..count {
            let (own, weight) = (system[pivot], weights[pivot]);
            for row in (0..count).filter(|&row| row != pivot) {
                let factor = system[row][pivot] / own[pivot];
                (0..count).for_each(|column| system[row][column] -= factor * own[column]);
                weights[row] -= factor * weight;
            }
        }
        (0..count).for_each(|row| weights[row] /= system[row][row]);
        let total: f64 = weights[..count].iter().sum();
        if total.is_normal() {
            state.fill(0.0);
            for other in 0..count {
                add_scaled(simd, state, (weights[other] / total) as f32, self.states.row(other));
            }
        }
    }
}
