//! The graph of the links whose column says whether two labels are the same.

use std::ops::Range;

use crate::base::{Grow, Result};
use crate::node::Node;
use crate::relaxations::linear::program::Program;

/// For each variable, its neighbours by such links, with the probability that each has its label.
#[derive(Debug, Default)]
pub(super) struct Ties {
    pub all: Vec<(u32, f32)>,
    ends: Vec<usize>,
}

impl Ties {
    /// It leaves out those with a probability below `least`.
    pub fn load(&mut self, node: &Node, program: &Program, least: f64) -> Result<()> {
        let links = || program.sames(node).filter(|pair| pair.1 >= least);
        self.ends.refill(node.len(), 0)?;
        links().flat_map(|(link, _)| [link.first, link.second]).for_each(|end| self.ends[end as usize] += 1);
        let total = self.ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
        self.all.try_resize(total, (0, 0.0))?;
        for (link, same) in links() {
            for (own, other) in [(link.first as usize, link.second), (link.second as usize, link.first)] {
                self.all[self.ends[own]] = (other, same as f32);
                self.ends[own] += 1;
            }
        }
        Ok(())
    }

    pub fn range(&self, variable: usize) -> Range<usize> {
        variable.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[variable]
    }

    pub fn of(&self, variable: usize) -> &[(u32, f32)] {
        &self.all[self.range(variable)]
    }
}
