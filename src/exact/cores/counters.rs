//! Totalizers: trees that count how many of some literals hold, built only as far as they are asked.

use super::sat::{Literal, Solver};
use crate::base::{Grow, Result, filled};

#[derive(Debug)]
struct Counter {
    children: [usize; 2],
    inputs: usize,
    /// The one at place `k` holds if more than `k` inputs do.
    outputs: Vec<Literal>,
}

#[derive(Debug, Default)]
pub(super) struct Counters(Vec<Counter>);

impl Counters {
    /// Returns the number of a new one. It has at least one input.
    pub fn add(&mut self, inputs: &[Literal]) -> Result<usize> {
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let counter = match inputs {
            &[only] => Counter { children: [0; 2], inputs: 1, outputs: filled(1, only)? },
            _ => Counter {
                children: [self.add(left)?, self.add(right)?],
                inputs: inputs.len(),
                outputs: Vec::new(),
            },
        };
        self.0.try_push(counter).map(|()| self.0.len() - 1)
    }

    /// The literal that holds if more than `count` inputs do, if there are so many.
    pub fn more_than(
        &mut self,
        counter: usize,
        count: usize,
        solver: &mut Solver,
    ) -> Result<Option<Literal>> {
        while self.0[counter].outputs.len() < self.0[counter].inputs.min(count + 1) {
            let (children, held) = (self.0[counter].children, self.0[counter].outputs.len() + 1);
            children.into_iter().try_for_each(|child| self.more_than(child, held - 1, solver).map(drop))?;
            let (output, [left, right]) = (solver.add_variable()?, children.map(|child| &self.0[child]));
            for from_left in held.saturating_sub(right.inputs)..=held.min(left.inputs) {
                let parts =
                    [(left, from_left), (right, held - from_left)].into_iter().filter(|part| part.1 > 0);
                solver.add_clause(parts.map(|(child, own)| !child.outputs[own - 1]).chain([output]))?;
            }
            self.0[counter].outputs.try_push(output)?;
        }
        Ok(self.0[counter].outputs.get(count).copied())
    }
}
