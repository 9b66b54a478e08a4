//! The costs on three or more variables: a tree of the listed tuples, and a default for the others.

use crate::domains::Domains;
use crate::number::{Cost, FORBIDDEN};

/// A walk takes one call for each variable.
pub const MOST_ARITY: usize = 1024;
/// In place of a node or a leaf: no listed tuple goes on that way.
const UNLISTED: u32 = 0;

pub struct Factor {
    /// In rising order.
    pub variables: Vec<usize>,
    /// For each variable, its nodes from number 1 on. Each has a branch for each label, to a node of the next or to a leaf.
    layers: Vec<Vec<u32>>,
    /// The default, and then the leaves.
    pub costs: Vec<Cost>,
}

/// What a walk adds for a live label, and how far that moves it in its output.
struct Branch {
    label: usize,
    weight: Cost,
    offset: usize,
}

/// The branches of each variable in turn.
#[derive(Default)]
pub struct Walk {
    branches: Vec<Branch>,
    /// For each variable, where its branches end, and its size.
    layers: Vec<(usize, usize)>,
    /// For each depth, the least that the variables from there on add, if none of them moves the output.
    rests: Vec<Option<Cost>>,
}

impl Factor {
    /// It adds its size to a count of `branches`, as does each new tuple.
    pub fn new(domains: &Domains, variables: Vec<usize>, branches: &mut usize) -> Self {
        *branches += variables.iter().map(|&variable| 16 + 4 * domains.size(variable)).sum::<usize>();
        let mut layers = vec![Vec::new(); variables.len()];
        layers[0].resize(domains.size(variables[0]), UNLISTED);
        Self { variables, layers, costs: vec![0] }
    }

    /// The number of a tuple's cost.
    pub fn leaf(
        &mut self,
        domains: &Domains,
        tuple: impl Iterator<Item = usize>,
        branches: &mut usize,
    ) -> usize {
        tuple.enumerate().fold(1, |node, (depth, label)| {
            let place = (node - 1) * domains.size(self.variables[depth]) + label;
            if self.layers[depth][place] == UNLISTED {
                let size = self.variables.get(depth + 1).map(|&next| domains.size(next));
                *branches += size.unwrap_or(4);
                self.layers[depth][place] = if let Some(size) = size {
                    self.layers[depth + 1].extend(std::iter::repeat_n(UNLISTED, size));
                    (self.layers[depth + 1].len() / size) as u32
                } else {
                    self.costs.push(self.costs[0]);
                    self.costs.len() as u32 - 1
                };
            }
            self.layers[depth][place] as usize
        })
    }

    pub fn cost(&self, domains: &Domains, assignment: &[usize]) -> Cost {
        let follow = |node: usize, (&own, layer): (&usize, &Vec<u32>)| {
            node.checked_sub(1).map_or(0, |at| layer[at * domains.size(own) + assignment[own]] as usize)
        };
        self.costs[self.variables.iter().zip(&self.layers).fold(1, follow)]
    }
}

impl Walk {
    /// Lowers each cell of `out` to the least sum of a live tuple that leads there. `branch` gives the weight and the
    /// offset for a depth and a value, and `costs` stand for those of the factor. No domain is empty.
    pub fn project(
        &mut self,
        (factor, costs): (&Factor, &[Cost]),
        domains: &Domains,
        branch: impl Fn(usize, usize) -> (Cost, usize),
        out: &mut [Cost],
    ) {
        self.branches.clear();
        self.layers.clear();
        for (depth, &variable) in factor.variables.iter().enumerate() {
            for label in domains.live_labels(variable) {
                let (weight, offset) = branch(depth, domains.values(variable).start + label);
                self.branches.push(Branch { label, weight, offset });
            }
            self.layers.push((self.branches.len(), domains.size(variable)));
        }
        self.rests.clear();
        self.rests.resize(self.layers.len() + 1, Some(0));
        for depth in (0..self.layers.len()).rev() {
            self.rests[depth] = self.least_alike(depth).zip(self.rests[depth + 1]).map(|own| own.0 + own.1);
        }
        self.descend((factor, costs), (0, 1), 0, out);
    }

    fn layer(&self, depth: usize) -> &[Branch] {
        &self.branches[depth.checked_sub(1).map_or(0, |above| self.layers[above].0)..self.layers[depth].0]
    }

    /// The least weight of a variable, if none of its labels moves the output.
    fn least_alike(&self, depth: usize) -> Option<Cost> {
        let mut branches = self.layer(depth).iter();
        branches.try_fold(FORBIDDEN, |least, branch| (branch.offset == 0).then_some(least.min(branch.weight)))
    }

    fn descend(&self, of: (&Factor, &[Cost]), (depth, node): (usize, usize), sum: Cost, out: &mut [Cost]) {
        let (factor, costs) = of;
        if depth == self.layers.len() || node == UNLISTED as usize {
            if costs[node] == FORBIDDEN {
                return;
            } else if let Some(rest) = self.rests[depth] {
                return out[0] = out[0].min(sum + rest + costs[node]);
            } else if let Some(least) = self.least_alike(depth) {
                return self.descend(of, (depth + 1, node), sum + least, out);
            }
        }
        for branch in self.layer(depth) {
            let place = |at| factor.layers[depth][at * self.layers[depth].1 + branch.label] as usize;
            let next = node.checked_sub(1).map_or(node, place);
            self.descend(of, (depth + 1, next), sum + branch.weight, &mut out[branch.offset..]);
        }
    }
}
