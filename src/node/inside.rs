//! The pairs inside small factors, which cuts use where two variables have no table.

use super::Node;
use crate::model::Diagram;

/// A factor with at most this many tuples is *small*. The linear program and its proof then list them.
const MOST_TUPLES: usize = 32;

/// Tuples are numbered with the last layer changing fastest.
impl Diagram<'_, f64> {
    #[inline]
    pub fn is_small(self) -> bool {
        self.layers.len() <= MOST_TUPLES.ilog2() as usize && self.entries() <= MOST_TUPLES
    }

    /// The label of one layer in a tuple.
    #[inline]
    pub fn label(self, tuple: usize, index: usize) -> usize {
        let step: u32 = self.layers[index + 1..].iter().map(|layer| layer.size).product();
        (tuple as u32 / step % self.layers[index].size) as usize
    }

    /// The cost of a tuple.
    pub fn entry(self, tuple: usize) -> f64 {
        let index = |variable| self.variables().take_while(|&own| own < variable).count();
        self.cost(|variable| self.label(tuple, index(variable))).unwrap_or(f64::INFINITY)
    }
}

/// Two values of different variables of one small factor.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inside {
    pub factor: usize,
    /// The layer and the label of each.
    pub members: [(u32, u32); 2],
}

impl Inside {
    /// The tuples in which just one of them is taken.
    #[inline]
    pub fn differing(self, node: &Node) -> impl Iterator<Item = usize> + use<'_> {
        let factor = node.factors.get(self.factor);
        let takes =
            move |tuple, (index, label): (u32, u32)| factor.label(tuple, index as usize) == label as usize;
        (0..factor.entries())
            .filter(move |&tuple| takes(tuple, self.members[0]) != takes(tuple, self.members[1]))
    }
}

impl Node {
    /// The first small factor that has two different variables, and their layers in it. A written proof has no such pairs.
    pub fn common_factor(&self, one: usize, other: usize) -> Option<(usize, [u32; 2])> {
        if self.factors.of(one).len() > self.factors.of(other).len() {
            return self.common_factor(other, one).map(|(factor, [first, second])| (factor, [second, first]));
        }
        self.factors.of(one).iter().find_map(|own| {
            let factor = Some(self.factors.get(own.factor as usize))
                .filter(|factor| factor.is_small() && !self.is_checked)?;
            Some((
                own.factor as usize,
                [own.layer, factor.variables().position(|variable| variable == other)? as u32],
            ))
        })
    }
}
