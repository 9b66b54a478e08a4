//! What a rounding starts from.

use super::couplings::Couplings;
use super::walk::Walk;
use crate::base::{Grow, Random, Result};
use crate::kernel::Matrix;
use crate::node::{Messages, Side};

/// A sum of this many uniform numbers is close enough to a normal one.
const NORMAL_TERMS: usize = 3;

#[derive(Clone, Copy)]
pub(crate) enum Guide<'a> {
    /// The paper's rule: each variable takes the value whose vector lies farthest along a random direction.
    /// The costs, if the engine has them whole, speed up the local search.
    Vectors(&'a Matrix, Option<Couplings<'a>>),
    /// A probability for each value of the node. The first rounding takes the likeliest values, and later ones
    /// scale each probability at random.
    Weights(&'a [f64]),
    /// Each variable takes its best value, given the variables before it and the messages from those after.
    Messages(Messages<'a>),
    /// Each variable takes its best value, given the variables before it.
    Greedy,
    /// The same, but each variable takes its value in an assignment of the model, if the node has that.
    Assignment(&'a [usize]),
}

impl Guide<'_> {
    /// Whether it gives a new assignment each time. Its scores are then at most about 1, and else they are costs.
    pub fn is_random(self) -> bool {
        matches!(self, Self::Vectors(..) | Self::Weights(_))
    }
}

/// The random part of one rounding.
#[derive(Debug, Default)]
pub(super) struct Draw {
    direction: Vec<f32>,
    /// The roundings of this node so far.
    pub count: usize,
}

impl Draw {
    pub fn renew(&mut self, guide: Guide<'_>, random: &mut Random) -> Result<()> {
        self.count += 1;
        if let Guide::Vectors(vectors, _) = guide {
            self.direction.try_resize(vectors.stride(), 0.0)?;
            self.direction.fill_with(|| (0..NORMAL_TERMS).map(|_| random.uniform() - 0.5).sum());
            self.direction[0] = self.direction[0].abs();
        }
        Ok(())
    }

    /// Adds the guide's opinion to the `scores` of a variable's values. The least is the best.
    #[inline]
    pub fn add_scores(&self, walk: &mut Walk<'_, '_>, guide: Guide<'_>, variable: usize, scores: &mut [f64]) {
        let (model, node) = (walk.terrain.model, walk.terrain.node);
        match guide {
            Guide::Vectors(vectors, _) => {
                for (score, value) in scores.iter_mut().zip(node.values(variable)) {
                    let along: f32 = vectors.row(value).iter().zip(&self.direction).map(|(a, b)| a * b).sum();
                    *score -= f64::from(along);
                }
            }
            Guide::Weights(weights) => {
                for (score, &weight) in scores.iter_mut().zip(&weights[node.values(variable)]) {
                    let share = if self.count > 1 { walk.random.uniform().into() } else { 1.0 };
                    *score -= if weight > 0.0 { share * weight.min(1.0) } else { 0.0 };
                }
            }
            Guide::Messages(Messages { starts, values: messages }) => {
                for &end in node.ends(variable).iter().filter(|end| end.other as usize > variable) {
                    let side = Side::new(model, node, starts, variable, end);
                    for (score, &label) in scores.iter_mut().zip(side.mine) {
                        *score += messages[side.my_messages + label as usize];
                    }
                }
            }
            Guide::Assignment(labels) => {
                let label = labels[node.variables[variable] as usize] as u32;
                _ = node.labels(variable).binary_search(&label).map(|index| scores[index] = 0.5 * f64::MIN);
            }
            Guide::Greedy => {}
        }
    }
}
