//! Cutting a node into clusters, when the factor of the whole would be too large.

use crate::base::{Grow, Result, Watch};
use crate::model::Model;
use crate::node::{Link, Node};

/// A table that forbids counts as this many times the widest range.
const HARD_RANGE: f64 = 2.0;
/// The set-up of a link, for ranking it and again for joining its ends.
const LINK_WORK: usize = 50;

/// Joins variables along their widest tables first, as long as their cluster stays small.
#[derive(Debug, Default)]
pub(super) struct Split {
    /// The range of each link's table, and the link's number.
    ranges: Vec<(f64, u32)>,
    parents: Vec<u32>,
    sizes: Vec<usize>,
}

impl Split {
    /// Groups the variables into clusters of at most `limit` values. Returns the share of all the tables' ranges
    /// that lies between clusters.
    pub fn group(&mut self, model: &Model, node: &Node, limit: usize, watch: &mut Watch<'_>) -> Result<f64> {
        let widest = node
            .links
            .iter()
            .map(|link| model.pairs.table(link.edge).range())
            .fold(f64::MIN_POSITIVE, f64::max);
        self.ranges.clear();
        self.ranges.make_room(node.links.len())?;
        self.ranges.extend(node.links.iter().zip(0..).map(|(link, index)| {
            let table = model.pairs.table(link.edge);
            (if table.forbids() { HARD_RANGE } else { table.range() / widest }, index)
        }));
        watch.set_up(LINK_WORK * node.links.len())?;
        self.ranges.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        self.parents.clear();
        self.parents.make_room(node.len())?;
        self.parents.extend(0..node.len() as u32);
        self.sizes.clear();
        self.sizes.make_room(node.len())?;
        self.sizes.extend(node.blocks().map(|values| values.len()));
        let (mut lost, mut total) = (0.0, f64::MIN_POSITIVE);
        for &(range, index) in &self.ranges {
            watch.set_up(LINK_WORK)?;
            let link = node.links[index as usize];
            let (first, second) = (root(&self.parents, link.first), root(&self.parents, link.second));
            let joined = self.sizes[first] + self.sizes[second];
            if first != second && joined <= limit {
                let (small, large) =
                    if self.sizes[first] < self.sizes[second] { (first, second) } else { (second, first) };
                (self.parents[small], self.sizes[large]) = (large as u32, joined);
            } else if first != second {
                lost += range;
            }
            total += range;
        }
        Ok(lost / total)
    }

    /// Whether a link lies within a cluster.
    pub fn keeps(&self, link: Link) -> bool {
        root(&self.parents, link.first) == root(&self.parents, link.second)
    }
}

/// The smaller cluster always goes under the larger, so the path is short.
fn root(parents: &[u32], mut variable: u32) -> usize {
    while parents[variable as usize] != variable {
        variable = parents[variable as usize];
    }
    variable as usize
}
