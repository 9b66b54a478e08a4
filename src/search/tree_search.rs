//! The subsolver that branches: a tree on each component in turn, or one on the whole root.

use super::components::Components;
use super::frontier::Tolerance;
use super::tree::Tree;
use crate::base::{Cause, Cost, Result};
use crate::engines::Call;
use crate::schedule::parameters::{RESTART_GAIN, TREE_GAIN};
use crate::schedule::{Bid, gain};
use crate::state::{Lent, Parts};
use crate::subsolvers::{Step, Subsolver, Tools};

pub(super) struct TreeSearch<'p> {
    pub most_nodes: u64,
    components: Option<Components<'p>>,
    tree: Option<Tree>,
    /// The root's leading relaxation and its bound when that tree was planted.
    planted: (Cause, Cost),
    is_done: bool,
}

impl<'p> TreeSearch<'p> {
    pub fn new(parts: Option<&'p Parts>, call: &mut Call<'_>) -> Result<Self> {
        let components = parts.map(|parts| Components::new(parts, call)).transpose()?.flatten();
        Ok(Self { most_nodes: 0, components, tree: None, planted: (Cause::Lp, Cost::LOWEST), is_done: false })
    }

    /// Drops the tree, and keeps its counts.
    pub fn fell(&mut self, call: &mut Call<'_>) {
        self.tree.take().into_iter().for_each(|tree| tree.add_statistics(&mut call.shared.statistics));
    }

    fn nodes_left(&self, call: &Call<'_>) -> u64 {
        self.most_nodes.saturating_sub(call.watch.progress.nodes)
    }

    /// Whether root bounding has passed the tree with another relaxation, or by far.
    fn is_outdated(&self, tools: &Tools, call: &Call<'_>) -> bool {
        let (root, (leader, bound)) = (tools.root, self.planted);
        let own = self.tree.as_ref().filter(|_| self.components.is_none()).map(Tree::bound);
        let is_far_ahead = own.is_some_and(|own| gain(own.max(bound), root.bound, call.ceiling()) > RESTART_GAIN);
        own.is_none_or(|own| call.ledger.model().settle(root.bound) >= own)
            && (root.leader != leader || (is_far_ahead && root.bound > bound))
    }

    fn plant(&mut self, tools: &mut Tools, call: &mut Call<'_>) -> Result<()> {
        self.planted = (tools.root.leader, tools.root.bound);
        if let Some(components) = &mut self.components
            && components.advance(call)?
        {
            let piece = components.piece.as_ref().map(|piece| &piece.ledger);
            self.tree = Tree::new(piece, Tolerance::Absolute(components.slack), tools.root.leader, call)?;
        }
        if self.tree.is_none() {
            self.components = None;
            tools.save(call)?;
            self.tree = Tree::new(None, Tolerance::Relative(call.ledger.gap()), tools.root.leader, call)?;
            self.is_done = self.tree.is_none();
        }
        Ok(())
    }
}

impl Subsolver for TreeSearch<'_> {
    fn bid(&mut self, _: &mut Tools, call: &mut Call<'_>) -> Result<Option<Bid>> {
        let bid = Bid { expects: TREE_GAIN, is_essential: true, ..Bid::default() };
        Ok((!self.is_done && self.nodes_left(call) > 0).then_some(bid))
    }

    fn step(&mut self, tools: &mut Tools, call: &mut Call<'_>, work: u64) -> Result<f64> {
        call.enter(Cause::Branching);
        if self.is_outdated(tools, call) {
            self.fell(call);
        }
        let end = call.watch.effort().saturating_add(work);
        while call.watch.effort() < end && !(self.is_done || call.is_over()) && self.nodes_left(call) > 0 {
            if self.tree.is_none() {
                self.plant(tools, call)?;
            }
            let limits = (end.saturating_sub(call.watch.effort()).max(1), self.nodes_left(call));
            let Some(tree) = &mut self.tree else { break };
            self.components.as_mut().map_or(Ok(()), |components| components.update_piece(call))?;
            let piece = self.components.as_ref().and_then(|components| components.piece.as_ref());
            tree.adopt(piece.map_or(&call.ledger, |piece| &piece.ledger))?;
            let is_complete = tree.grow(call, limits, |news, call| match &mut self.components {
                Some(components) => {
                    components.piece.iter_mut().for_each(|piece| news.give(&mut Lent::new(&mut piece.ledger)));
                    components.update_whole(call)
                }
                None => Ok(news.give(&mut call.ledger)),
            })?;
            if is_complete {
                self.fell(call);
                self.is_done = self.components.as_mut().and_then(|components| components.piece.take()).is_none();
            }
        }
        Ok(0.0)
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn meanwhile(&mut self, call: &mut Call<'_>, step: Step<'_>) -> Result<f64> {
        match &mut self.tree {
            Some(tree) => tree.grow_meanwhile(call, step),
            None => step(call),
        }
    }
}
