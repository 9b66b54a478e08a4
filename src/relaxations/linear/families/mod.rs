//! The families of cuts. Each only names its cuts, which `certify` spells out both for the program and for the proof.

mod cliques;
mod conflicts;
mod paths;

use super::forest::Forest;
use super::program::Program;
use crate::base::{Random, Result, Watch};
use crate::certify::Cuts;
use crate::model::Model;
use crate::node::Node;

/// A cut is added if it is violated by this much.
const MARGIN: f64 = 0.01;

/// One round of separation.
pub(super) struct Round<'a> {
    pub model: &'a Model,
    pub node: &'a Node,
    pub program: &'a Program,
    pub forest: &'a mut Forest,
    pub random: &'a mut Random,
    /// About what each family may take.
    pub work: u64,
    pub found: &'a mut Cuts,
}

pub(super) trait Separator {
    /// Comes before the first round on a program.
    fn restart(&mut self) {}

    /// Adds cuts that the program's solution violates, if it has a use for the family.
    fn separate(&mut self, round: &mut Round<'_>, watch: &mut Watch<'_>) -> Result<()>;
}

#[derive(Debug, Default)]
pub(super) struct Families {
    conflicts: conflicts::Conflicts,
    cliques: cliques::Cliques,
    paths: paths::Paths,
}

impl Families {
    pub fn all(&mut self) -> [&mut dyn Separator; 3] {
        [&mut self.conflicts, &mut self.cliques, &mut self.paths]
    }
}
