//! A copy of a node's costs that can be moved about. Every step rounds down, so no assignment's total ever rises.

use super::{Link, MAX_MESSAGE, Messages, Node, least};
use crate::base::{Cost, Grow, Result, Watch, add_down};
use crate::model::Model;

/// The work of one pass over an entry, and over a link.
const ENTRY_WORK: usize = 2;
const LINK_WORK: usize = 10;

/// Every assignment of the node costs at least `constant`, plus its `unary` costs, plus its `entries`, plus the
/// `charges` on its paths through the factors once those are [spread](Residual::spread).
#[derive(Debug, Default)]
pub(crate) struct Residual {
    pub constant: Cost,
    pub unary: Vec<f64>,
    /// Link by link, and row by row.
    pub entries: Vec<f64>,
    starts: Vec<usize>,
    /// For each branch, and the least sum from each state of one factor to a leaf.
    pub charges: Vec<f64>,
    sums: Vec<f64>,
    /// What one link gives to each of its rows, and then to each of its columns.
    moved: Vec<f64>,
}

impl Residual {
    /// Where a link's entries are.
    #[inline]
    pub fn span(&self, link: usize) -> std::ops::Range<usize> {
        self.starts[link]..self.starts[link + 1]
    }

    #[inline]
    pub fn table(&self, link: usize) -> &[f64] {
        &self.entries[self.span(link)]
    }

    /// Where the entry of a value of the link's first variable and one of its second is.
    #[inline]
    pub fn place(&self, node: &Node, link: usize, [row, column]: [usize; 2]) -> usize {
        self.starts[link] + node.offset(node.links[link], [row, column])
    }

    /// Copies the node's costs. False if `watch` stops.
    pub fn load(&mut self, model: &Model, node: &Node, watch: &mut Watch<'_>) -> Result<bool> {
        self.load_some(model, node, |_| true, watch)
    }

    /// The same, but a link that is not `wanted` has no entries, and its table is left to the caller.
    pub fn load_some(
        &mut self,
        model: &Model,
        node: &Node,
        wanted: impl Fn(usize) -> bool,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.constant = node.constant;
        self.unary.assign(&node.unary)?;
        self.moved.try_resize(2 * node.largest_domain(), 0.0)?;
        self.starts.refill(1, 0)?;
        self.starts.make_room(node.links.len())?;
        self.entries.clear();
        let size =
            |link: &Link| node.values(link.first as usize).len() * node.values(link.second as usize).len();
        self.entries.make_room(
            node.links.iter().enumerate().filter(|link| wanted(link.0)).map(|link| size(link.1)).sum(),
        )?;
        for (index, &link) in node.links.iter().enumerate() {
            let (table, rows, columns) = node.table(model, link);
            for &row in if wanted(index) { rows } else { &[] } {
                self.entries.extend(columns.iter().map(|&column| table.get(row as usize, column as usize)));
                if watch.spend(LINK_WORK + columns.len()) {
                    return Ok(false);
                }
            }
            self.starts.push(self.entries.len());
        }
        Ok(true)
    }

    /// Moves cost out of the tables as the messages say. False if one is out of range, or `watch` stops.
    pub fn pass(
        &mut self,
        model: &Model,
        node: &Node,
        messages: Messages<'_>,
        watch: &mut Watch<'_>,
    ) -> bool {
        node.links.iter().enumerate().all(|(index, link)| {
            let mut is_bounded = true;
            for (moved, place) in
                self.moved.iter_mut().zip(Messages::places(model, node, messages.starts, *link))
            {
                *moved = messages.values[place];
                is_bounded &= moved.abs() <= MAX_MESSAGE;
            }
            is_bounded && !watch.spend(self.shift(node, index))
        })
    }

    /// Moves cost out of the factors as the messages say, and their least sums to the constant. The rest goes from the
    /// leaves to the branches that add it. False if a message is out of range, or `watch` stops.
    pub fn spread(&mut self, node: &Node, messages: Messages<'_>, watch: &mut Watch<'_>) -> Result<bool> {
        self.charges.try_resize(node.factors.extent().branches, 0.0)?;
        self.sums.try_resize(node.factors.extent().most_states, 0.0)?;
        for factor in node.factors.iter() {
            self.sums[..factor.costs.len()].copy_from_slice(factor.costs);
            for layer in factor.layers.iter().rev() {
                let values = node.values(layer.variable as usize).zip(Messages::slots(node, layer));
                for (weight, (value, slot)) in self.moved.iter_mut().zip(values) {
                    let message = messages.get(slot);
                    if !(..=MAX_MESSAGE).contains(&message.abs()) {
                        return Ok(false);
                    }
                    (*weight, self.unary[value]) = (-message, add_down(self.unary[value], message));
                }
                factor.pull_up(layer, &self.moved, &mut self.sums, add_down);
                for state in layer.states() {
                    for (number, branch) in factor.numbered(state) {
                        let onward =
                            add_down(self.moved[branch.label as usize], self.sums[branch.to as usize]);
                        self.charges[number] = add_down(onward, -self.sums[state]);
                    }
                }
                if watch.spend(3 * factor.work(layer)) {
                    return Ok(false);
                }
            }
            self.constant = self.constant.plus(self.sums[factor.root].into());
        }
        Ok(true)
    }

    /// Leaves a finite table of 2 x 2 with one cost where its positions agree, and one where they differ.
    /// Returns what that moves to the second value of each variable.
    pub fn balance(&mut self, node: &Node, link: usize) -> Option<[f64; 2]> {
        if let [both_first, second_column, second_row, both_second] = *self.table(link) {
            let (along, across) = (both_second - both_first, second_row - second_column);
            self.moved[..4].copy_from_slice(&[0.0, 0.5 * (along + across), 0.0, 0.5 * (along - across)]);
            if (along + across).is_finite() {
                self.shift(node, link);
                return Some([self.moved[1], self.moved[3]]);
            }
        }
        None
    }

    /// Moves `moved` out of a link. Returns the work.
    fn shift(&mut self, node: &Node, index: usize) -> usize {
        let (link, span) = (node.links[index], self.span(index));
        let (rows, columns) = (node.values(link.first as usize), node.values(link.second as usize));
        let (by_row, by_column) = self.moved.split_at(rows.len());
        for (line, down) in self.entries[span.clone()].chunks_mut(columns.len()).zip(by_row) {
            for (entry, across) in line.iter_mut().zip(by_column) {
                *entry = add_down(add_down(*entry, -down), -across);
            }
        }
        for (value, &moved) in rows.chain(columns).zip(&self.moved) {
            self.unary[value] = add_down(self.unary[value], moved);
        }
        LINK_WORK + 2 * ENTRY_WORK * span.len()
    }

    /// Moves the least cost of each variable and each link to the constant, which is then a bound. No cost is negative
    /// afterwards. False if `watch` stops.
    pub fn normalise(&mut self, node: &Node, watch: &mut Watch<'_>) -> bool {
        let mut lower = |costs: &mut [f64]| {
            let lowest = costs.iter().copied().fold(f64::INFINITY, least);
            self.constant = self.constant.plus(lowest.into());
            if lowest != 0.0 && lowest.is_finite() {
                costs.iter_mut().for_each(|cost| *cost = add_down(*cost, -lowest));
            }
            !watch.spend(LINK_WORK + ENTRY_WORK * costs.len())
        };
        node.blocks().all(|values| lower(&mut self.unary[values]))
            && self.starts.windows(2).all(|span| lower(&mut self.entries[span[0]..span[1]]))
    }
}
