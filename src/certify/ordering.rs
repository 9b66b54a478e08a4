//! The layout of a sparse factor: an elimination order of the variables, and the fill that it causes.

mod degree;

use super::layout::Layout;
use crate::base::{Grow, Result, Watch, unless_halted};
use crate::node::Node;
use degree::MinimumDegree;

const NONE: u32 = u32::MAX;
/// A run may be padded with this many blocks of zeros, and with one more for every `BLOCKS_PER_PADDING` that it has.
const FREE_PADDING: usize = 8;
const BLOCKS_PER_PADDING: usize = 4;

/// A run of variables that share their columns, waiting for the first variable among those columns.
#[derive(Clone, Copy, Debug)]
struct Child {
    start: usize,
    end: usize,
    sibling: u32,
}

/// Scratch space. Variables are named by their place in the order.
#[derive(Debug, Default)]
pub(super) struct Ordering {
    order: Vec<usize>,
    places: Vec<usize>,
    by_degree: MinimumDegree,
    children: Vec<Child>,
    first_child: Vec<u32>,
    /// The later variables in the columns of each finished run.
    lists: Vec<u32>,
    /// Those of the run under way, and of the next variable.
    open: Vec<u32>,
    next: Vec<u32>,
    marks: Vec<u32>,
}

impl Ordering {
    /// Lays out the factor of `node`. False, with the layout unfinished, if it passes `bytes` or `watch` stops.
    pub fn lay_out(
        &mut self,
        node: &Node,
        dropped: usize,
        bytes: usize,
        layout: &mut Layout,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        if unless_halted(self.minimise_degree(node, watch))?.is_none() {
            return Ok(false);
        }
        let last = layout.number(node, dropped, self.order.iter().copied())? as u32;
        self.children.clear();
        self.lists.clear();
        self.first_child.refill(node.len(), NONE)?;
        self.marks.refill(node.len(), NONE)?;
        for list in [&mut self.open, &mut self.next] {
            list.clear();
            list.make_room(node.len())?;
        }
        let (mut first, mut padding) = (0, 0);
        for place in 0..node.len() {
            let continues = self.gather(node, place);
            // Joining the run pads its earlier rows with zeros; a few are worth the deeper product.
            let run = place - first;
            let padded = padding + run * (self.next.len() + 1).saturating_sub(self.open.len());
            if continues && padded <= FREE_PADDING + run * (self.next.len() + run / 2) / BLOCKS_PER_PADDING {
                padding = padded;
            } else if place > 0 {
                self.close(node, first..place, last, !continues, layout)?;
                (first, padding) = (place, 0);
            }
            std::mem::swap(&mut self.open, &mut self.next);
            if layout.bytes() > bytes || watch.spend(500 + 4 * self.open.len()) {
                return Ok(false);
            }
        }
        self.close(node, first..node.len(), last, false, layout)?;
        layout.indices.try_push(last)?;
        layout.add_rows(1, layout.indices.len() - 1)?;
        Ok(layout.bytes() <= bytes)
    }

    fn minimise_degree(&mut self, node: &Node, watch: &mut Watch<'_>) -> Result<()> {
        self.places.refill(node.len(), 0)?;
        let neighbours = |variable| node.ends(variable).iter().map(|end| end.other);
        self.by_degree.order(neighbours, &mut self.places, watch)?;
        self.order.refill(node.len(), usize::MAX)?;
        self.places.iter().enumerate().for_each(|(variable, &place)| self.order[place] = variable);
        // Any permutation gives a sound proof, so this is all that is trusted of the ordering.
        assert!(!self.order.contains(&usize::MAX));
        Ok(())
    }

    /// Lists in `next` the later variables in the columns of `place`. True if the open run is a child of it.
    fn gather(&mut self, node: &Node, place: usize) -> bool {
        let Self { next, marks, open, .. } = self;
        let stamp = place as u32;
        let continues = open.contains(&stamp);
        next.clear();
        let mut add = |later: u32| {
            if later > stamp && std::mem::replace(&mut marks[later as usize], stamp) != stamp {
                next.push(later);
            }
        };
        node.ends(self.order[place]).iter().for_each(|end| add(self.places[end.other as usize] as u32));
        if continues {
            open.iter().copied().for_each(&mut add);
        }
        let mut index = self.first_child[place];
        while let Some(child) = self.children.get(index as usize) {
            self.lists[child.start..child.end].iter().copied().for_each(&mut add);
            index = child.sibling;
        }
        continues
    }

    /// Adds the rows of a run. With `waits`, its columns are kept for the variable that they reach first.
    fn close(
        &mut self,
        node: &Node,
        run: std::ops::Range<usize>,
        last: u32,
        waits: bool,
        layout: &mut Layout,
    ) -> Result<()> {
        self.open.sort_unstable();
        let start = layout.indices.len();
        let count = run.clone().map(|place| layout.rows(node, self.order[place]).len()).sum();
        for place in run.chain(self.open.iter().map(|&place| place as usize)) {
            let rows = layout.rows(node, self.order[place]);
            layout.indices.make_room(rows.len())?;
            layout.indices.extend(rows.map(|row| row as u32));
        }
        layout.indices.try_push(last)?;
        layout.add_rows(count, start)?;
        if let Some(&parent) = self.open.first().filter(|_| waits) {
            let sibling =
                std::mem::replace(&mut self.first_child[parent as usize], self.children.len() as u32);
            self.children.try_push(Child {
                start: self.lists.len(),
                end: self.lists.len() + self.open.len(),
                sibling,
            })?;
            self.lists.make_room(self.open.len())?;
            self.lists.extend_from_slice(&self.open);
        }
        Ok(())
    }
}
