//! What a family of cuts is given, and what it does.

use crate::base::{Random, Result, Watch};
use crate::certify::Cuts;
use crate::model::Model;
use crate::node::Node;
use crate::relaxations::linear::forest::Forest;
use crate::relaxations::linear::program::Program;

/// A cut is added if it is violated by this much.
pub(super) const MARGIN: f64 = 0.01;

/// One round of separation.
pub(in crate::relaxations::linear) struct Round<'a> {
    pub model: &'a Model,
    pub node: &'a Node,
    pub program: &'a Program,
    pub forest: &'a mut Forest,
    pub random: &'a mut Random,
    /// About what each family may take.
    pub work: u64,
    pub found: &'a mut Cuts,
}

pub(in crate::relaxations::linear) trait Separator {
    /// Comes before the first round on a program.
    fn restart(&mut self) {}

    /// Adds cuts that the program's solution violates, if it has a use for the family.
    fn separate(&mut self, round: &mut Round<'_>, watch: &mut Watch<'_>) -> Result<()>;
}
