//! The families of cuts. Each only names its cuts, which `certify` spells out both for the program and for the proof.

mod cliques;
mod conflicts;
mod fundamental;
mod partitions;
mod paths;
mod separator;
mod ties;

pub(super) use self::separator::{Round, Separator};

#[derive(Debug, Default)]
pub(super) struct Families {
    conflicts: conflicts::Conflicts,
    cliques: cliques::Cliques,
    partitions: partitions::Partitions,
    fundamental: fundamental::Fundamental,
    paths: paths::Paths,
}

impl Families {
    pub fn all(&mut self) -> [&mut dyn Separator; 5] {
        [&mut self.conflicts, &mut self.partitions, &mut self.cliques, &mut self.fundamental, &mut self.paths]
    }
}
