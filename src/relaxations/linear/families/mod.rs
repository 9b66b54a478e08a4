//! The families of cuts. Each only names its cuts, which `certify` spells out both for the program and for the proof.

mod cliques;
mod conflicts;
mod paths;
mod separator;

pub(super) use self::separator::{Round, Separator};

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
