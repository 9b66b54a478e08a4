//! Cutting a node into clusters, when the factor of the whole would be too large.

use crate::base::{Grow, Result, Sets, Watch};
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
    clusters: Sets,
    /// For the root of each cluster, its number of values.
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
        self.clusters.reset(node.len())?;
        self.sizes.clear();
        self.sizes.make_room(node.len())?;
        self.sizes.extend(node.blocks().map(|values| values.len()));
        let (mut lost, mut total) = (0.0, f64::MIN_POSITIVE);
        for &(range, index) in &self.ranges {
            watch.set_up(LINK_WORK)?;
            let link = node.links[index as usize];
            let (first, second) =
                (self.clusters.root(link.first as usize), self.clusters.root(link.second as usize));
            let joined = self.sizes[first] + self.sizes[second];
            if first != second && joined <= limit {
                self.sizes[self.clusters.join(first, second)] = joined;
            } else if first != second {
                lost += range;
            }
            total += range;
        }
        Ok(lost / total)
    }

    /// The test of whether a link lies within a cluster.
    pub fn keeps(&mut self) -> impl Fn(Link) -> bool {
        let roots = self.clusters.roots();
        move |link| roots[link.first as usize] == roots[link.second as usize]
    }
}
