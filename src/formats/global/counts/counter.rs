//! A running sum, as the layers of an automaton.

use crate::base::{Grow, Result};
use crate::formats::global::parameters::Amount;
use crate::formats::global::rewriter::{Layers, Move, Rewriter};

pub struct Counter<'c> {
    /// What the member at a position adds with a value.
    pub weight: &'c dyn Fn(usize, usize) -> i64,
    /// The sum stops here, and each unit that would pass it costs `overflow`.
    pub cap: i64,
    pub overflow: Amount,
    pub last_cost: &'c dyn Fn(i64) -> Amount,
}

/// A counter, with the least and the greatest sum of each layer.
struct Unrolled<'c>(Counter<'c>, Vec<[i64; 2]>);

impl Counter<'_> {
    /// Returns the variable of the last layer, and the sum that its value 0 stands for.
    pub fn add_to(self, rewriter: &mut Rewriter<'_>, members: &[usize]) -> Result<(usize, i64)> {
        let (mut spans, mut span) = (Vec::new(), [0, 0]);
        spans.try_push(span)?;
        for (position, &member) in members.iter().enumerate() {
            rewriter.draft.hold::<f64>(rewriter.size(member))?;
            let weights = (0..rewriter.size(member)).map(|value| (self.weight)(position, value));
            let (least, most) = (weights.clone().min().unwrap_or(0), weights.max().unwrap_or(0));
            span = [span[0] + least, span[1] + most].map(|sum| sum.min(self.cap));
            spans.try_push(span)?;
        }
        Ok((rewriter.add_chain(members, &Unrolled(self, spans))?, span[0]))
    }
}

impl Layers for Unrolled<'_> {
    fn states(&self, layer: usize) -> usize {
        (self.1[layer][1] - self.1[layer][0]) as usize + 1
    }

    fn first_cost(&self, _: usize) -> Amount {
        0
    }

    fn last_cost(&self, state: usize) -> Amount {
        (self.0.last_cost)(self.1[self.1.len() - 1][0] + state as i64)
    }

    fn most_moves(&self, layer: usize, size: usize) -> usize {
        self.states(layer).saturating_mul(size)
    }

    fn moves(
        &self,
        layer: usize,
        size: usize,
        mut visit: impl FnMut(Move, Amount) -> Result<()>,
    ) -> Result<()> {
        let Self(counter, spans) = self;
        for state in 0..self.states(layer) {
            for value in 0..size {
                let sum = spans[layer][0] + state as i64 + (counter.weight)(layer, value);
                let kept = sum.min(counter.cap);
                let next = (kept - spans[layer + 1][0]) as usize;
                visit([state, value, next], counter.overflow.saturating_mul((sum - kept).into()))?;
            }
        }
        Ok(())
    }
}
