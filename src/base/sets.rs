//! Disjoint sets, for connected components.

use super::error::Result;
use super::memory::Grow;

/// A union-find structure on the numbers from 0. The root of a set is its least member.
#[derive(Debug, Default)]
pub(crate) struct Sets {
    parents: Vec<u32>,
}

impl Sets {
    /// Each of `count` members alone.
    pub fn new(count: usize) -> Result<Self> {
        let mut sets = Self::default();
        sets.reset(count).map(|()| sets)
    }

    /// [`Sets::new`] in the same memory.
    pub fn reset(&mut self, count: usize) -> Result<()> {
        self.parents.clear();
        self.parents.make_room(count).map(|()| self.parents.extend(0..count as u32))
    }

    /// It halves the path on its way up, which keeps the amortised time logarithmic.
    #[inline]
    pub fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] as usize != member {
            self.parents[member] = self.parents[self.parents[member] as usize];
            member = self.parents[member] as usize;
        }
        member
    }

    /// Returns the root of the joined set.
    #[inline]
    pub fn join(&mut self, one: usize, other: usize) -> usize {
        let (one, other) = (self.root(one), self.root(other));
        self.parents[one.max(other)] = one.min(other) as u32;
        one.min(other)
    }

    pub fn join_all(&mut self, members: impl Iterator<Item = usize>) {
        members.reduce(|root, member| self.join(root, member));
    }

    /// The root of each member.
    pub fn roots(&mut self) -> &[u32] {
        // A parent is never above its child, so it already points to its root.
        for member in 0..self.parents.len() {
            self.parents[member] = self.parents[self.parents[member] as usize];
        }
        &self.parents
    }
}

#[cfg(test)]
mod tests {
    use super::Sets;
    use crate::base::split_mix;

    #[test]
    fn each_root_is_the_least_member_of_its_component() {
        for seed in 0..50 {
            let (mut sets, mut labels) = (Sets::new(40).unwrap(), Vec::from_iter(0..40u32));
            for step in 0..seed {
                let ends = [0, 1].map(|end| split_mix(1000 * seed + 2 * step + end) as usize % 40);
                let joined = ends.map(|end| labels[end]);
                let least = joined[0].min(joined[1]);
                labels.iter_mut().filter(|label| joined.contains(label)).for_each(|label| *label = least);
                assert_eq!(sets.join(ends[0], ends[1]), least as usize);
            }
            assert_eq!(sets.roots(), labels);
        }
    }
}
