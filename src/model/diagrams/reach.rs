//! The states of a diagram that live labels lead to. Work on those alone shrinks as variables are fixed.

use super::Diagram;
use crate::base::{Grow, Result};

#[derive(Debug, Default)]
pub(crate) struct Reach {
    /// Layer by layer, and then the leaves.
    states: Vec<u32>,
    starts: Vec<usize>,
    /// For each state, false between calls.
    is_marked: Vec<bool>,
    /// Scratch space for a copy.
    pub(super) images: Vec<u32>,
}

impl Reach {
    /// `is_live` takes a variable and a label. Returns the branches that it has looked at.
    #[inline]
    pub fn find<C: Copy>(
        &mut self,
        diagram: Diagram<'_, C>,
        is_live: impl Fn(usize, u32) -> bool,
    ) -> Result<usize> {
        self.states.clear();
        self.starts.clear();
        self.states.make_room(diagram.states()).and(self.starts.make_room(diagram.layers.len() + 2))?;
        self.is_marked.try_resize(self.is_marked.len().max(diagram.states()), false)?;
        self.states.push(diagram.root as u32);
        self.starts.extend([0, 1]);
        let (mut looks, mut own) = (0, 0..1);
        for variable in diagram.variables() {
            for place in own.clone() {
                let branches = diagram.branches(self.states[place] as usize);
                for branch in branches.iter().filter(|branch| is_live(variable, branch.label)) {
                    if !std::mem::replace(&mut self.is_marked[branch.to as usize], true) {
                        self.states.push(branch.to);
                    }
                }
                looks += branches.len();
            }
            own = own.end..self.states.len();
            self.starts.push(own.end);
        }
        self.unmark();
        Ok(looks)
    }

    /// After the last layer come the leaves.
    #[inline(always)]
    pub fn layer(&self, index: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.states[self.starts[index]..self.starts[index + 1]].iter().map(|&state| state as usize)
    }

    /// After [`Reach::find`], flags the slot of each label that lies on a path of live ones from the root to a leaf.
    pub fn support<C: Copy>(
        &mut self,
        diagram: Diagram<'_, C>,
        is_live: impl Fn(usize, u32) -> bool,
        is_supported: &mut [bool],
    ) {
        let mut leads_on = std::mem::take(&mut self.is_marked);
        self.layer(diagram.layers.len()).for_each(|leaf| leads_on[leaf] = true);
        for (index, layer) in diagram.layers.iter().enumerate().rev() {
            let flags = &mut is_supported[layer.slots()];
            flags.fill(false);
            for state in self.layer(index) {
                for branch in diagram.branches(state) {
                    if leads_on[branch.to as usize] && is_live(layer.variable as usize, branch.label) {
                        (leads_on[state], flags[branch.label as usize]) = (true, true);
                    }
                }
            }
        }
        self.is_marked = leads_on;
        self.unmark();
    }

    #[inline]
    fn unmark(&mut self) {
        self.states.iter().for_each(|&state| self.is_marked[state as usize] = false);
    }
}
