//! Indices sorted into numbered groups, by counting.

use crate::base::{Result, filled};

pub struct Groups {
    members: Vec<usize>,
    /// Where each group ends among them.
    ends: Vec<usize>,
}

impl Groups {
    /// From `pairs` of a group below `count` and a member. The members of a group keep their order.
    pub fn of(count: usize, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Result<Self> {
        let mut ends = filled(count, 0)?;
        pairs.clone().for_each(|(group, _)| ends[group] += 1);
        let total = ends.iter_mut().fold(0, |start, size| start + std::mem::replace(size, start));
        let mut members = filled(total, 0)?;
        for (group, member) in pairs {
            members[ends[group]] = member;
            ends[group] += 1;
        }
        Ok(Self { members, ends })
    }

    pub fn get(&self, group: usize) -> &[usize] {
        &self.members[group.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[group]]
    }
}
