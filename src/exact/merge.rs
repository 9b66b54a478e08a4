//! Functional pairs: where forbidden pairs leave each value of one variable a single partner, the other follows it.

use super::rows::Rows;
use crate::base::{Grow, Result, Watch};
use crate::model::Model;
use crate::node::{Node, Residual};

/// The image of a value that has no partner.
pub(super) const NO_IMAGE: u32 = u32::MAX;
const NO_GROUP: u32 = u32::MAX;

/// The node's variables in groups. The first member of a group *leads* it, and its value decides those of the others.
#[derive(Debug, Default)]
pub(super) struct Groups {
    members: Vec<u32>,
    starts: Vec<u32>,
    /// For each variable of the node, its group, and where its images are.
    homes: Vec<(u32, usize)>,
    /// For each value of a leader, the place among a member's values of the one that goes with it.
    images: Vec<u32>,
}

impl Groups {
    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub fn members(&self, group: usize) -> &[u32] {
        &self.members[self.starts[group] as usize..self.starts[group + 1] as usize]
    }

    pub fn home(&self, variable: usize) -> usize {
        self.homes[variable].0 as usize
    }

    /// For a member of a group that has `size` values.
    pub fn images(&self, variable: usize, size: usize) -> &[u32] {
        &self.images[self.homes[variable].1..][..size]
    }

    /// No variable joins a wider one, so that no table grows, and one that is in a factor or a row joins none. A written proof has no step for this.
    /// False if `watch` stops.
    pub fn find(
        &mut self,
        model: &Model,
        node: &Node,
        (costs, rows): (&Residual, &Rows),
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.members.clear();
        self.images.clear();
        self.starts.refill(1, 0)?;
        self.homes.refill(node.len(), (NO_GROUP, 0))?;
        for leader in 0..node.len() {
            if self.homes[leader].0 != NO_GROUP {
                continue;
            }
            let (size, mut next) = (node.values(leader).len(), self.members.len());
            self.images.make_room(size)?;
            self.images.extend(0..size as u32);
            self.join(leader, size)?;
            while let Some(member) = self.members.get(next).map(|&member| member as usize) {
                for end in node.ends(member).iter().filter(|end| model.pairs.table(end.edge).forbids()) {
                    let other = end.other as usize;
                    let is_candidate = !node.is_checked
                        && self.homes[other].0 == NO_GROUP
                        && node.values(other).len() >= size
                        && node.factors.of(other).is_empty()
                        && !rows.bind(other);
                    if is_candidate && self.follows(node, costs, (member, other), size)? {
                        self.join(other, size)?;
                    }
                    if watch.spend(size + node.values(other).len()) {
                        return Ok(false);
                    }
                }
                next += 1;
            }
            self.starts.try_push(self.members.len() as u32)?;
        }
        Ok(true)
    }

    /// Adds a variable to the last group. Its images are the last.
    fn join(&mut self, variable: usize, size: usize) -> Result<()> {
        self.homes[variable] = (self.len() as u32, self.images.len() - size);
        self.members.try_push(variable as u32)
    }

    /// Appends the images of `other` if `member` decides it.
    fn follows(
        &mut self,
        node: &Node,
        costs: &Residual,
        (member, other): (usize, usize),
        size: usize,
    ) -> Result<bool> {
        let Some(link) = node.link(member, other) else { return Ok(false) };
        let (mine, theirs) = (node.values(member).len(), node.values(other).len());
        let (own_step, step) = if member < other { (theirs, 1) } else { (1, mine) };
        let (table, start) = (costs.table(link), self.images.len());
        self.images.make_room(size)?;
        for label in 0..size {
            let own = self.images[self.homes[member].1 + label];
            let mut partners = (0..theirs).filter(|partner| {
                own != NO_IMAGE && table[own as usize * own_step + partner * step].is_finite()
            });
            self.images.push(partners.next().map_or(NO_IMAGE, |partner| partner as u32));
            if partners.next().is_some() {
                self.images.truncate(start);
                return Ok(false);
            }
        }
        Ok(true)
    }
}
