//! What a dual is checked against.

use super::proved::{Family, Seal, Stamp};
use crate::base::{Cost, Result, Watch};
use crate::model::Model;
use crate::node::Node;

/// A model and one node of it, under a stamp that changes whenever either does.
///
/// Each ledger owns one, and lends it only to be read. A [`Seal`] takes `&mut`, so no one else gets those of a ledger.
#[derive(Debug)]
pub(crate) struct Subject {
    model: Model,
    node: Node,
    node_stamp: Stamp,
    last_stamp: Stamp,
    family: Family,
    /// Whether the node is from its owner's present domains.
    pub is_narrowed: bool,
    /// A node whose bound reaches it needs no bounds on values.
    pub cutoff: Cost,
    /// Whether a proof should have [slopes](super::Proved::slopes).
    pub wants_slopes: bool,
}

impl Subject {
    /// One with no node, and the first of its family.
    pub fn new(model: &Model) -> Self {
        Self::within(Family::default(), model)
    }

    /// Another of the same family, with stamps of its own.
    pub fn relative(&self, model: &Model) -> Self {
        Self::within(self.family.clone(), model)
    }

    fn within(family: Family, model: &Model) -> Self {
        let stamp = family.enrol();
        Self {
            model: model.clone(),
            node: Node::default(),
            node_stamp: stamp,
            last_stamp: stamp,
            family,
            is_narrowed: false,
            cutoff: Cost::FORBIDDEN,
            wants_slopes: false,
        }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    /// As it was last built.
    pub fn node(&self) -> &Node {
        &self.node
    }

    pub fn node_stamp(&self) -> Stamp {
        self.node_stamp
    }

    /// Whether the node is current, is not known to be infeasible, and has free variables.
    pub fn has_choices(&self) -> bool {
        self.is_narrowed && self.node.constant.is_finite() && self.node.len() > 0
    }

    /// A seal with a new stamp.
    pub fn new_seal(&mut self) -> Seal {
        self.last_stamp = self.last_stamp.next();
        Seal(self.last_stamp)
    }

    /// The seal of the node.
    pub fn node_seal(&mut self) -> Seal {
        Seal(self.node_stamp)
    }

    /// Changes the costs or the rows. If `edit` fails, it must leave the model as it was.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Model) -> Result<()>) -> Result<()> {
        edit(&mut self.model).map(|()| self.forget_node())
    }

    /// Builds the node of the `live` values, from which propagation may remove more.
    pub fn build(&mut self, live: &mut [bool], watch: &mut Watch<'_>) -> Result<()> {
        self.forget_node();
        self.node.build(&self.model, live, watch)
    }

    /// From now on its nodes [keep every choice](Node::keeps_choices). It has built none yet.
    pub fn keep_choices(&mut self) {
        self.node.keeps_choices = true;
    }

    /// Gives the memory of the node back.
    pub fn drop_node(&mut self) {
        self.forget_node();
        self.node = Node::default();
    }

    fn forget_node(&mut self) {
        (self.is_narrowed, self.node_stamp) = (false, self.new_seal().stamp());
    }
}
