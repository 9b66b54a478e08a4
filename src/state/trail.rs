//! Sets of domains as the values that they lack, in a tree whose branches share their beginnings.

use std::ops::Range;

use crate::base::{Grow, Result};

const NONE: u32 = u32::MAX;

/// A path to the root of a [`Trail`]. It cannot be copied, since its steps count their users.
#[derive(Debug)]
pub(super) struct Path(u32);

impl Path {
    /// It removes nothing.
    pub const ROOT: Self = Self(NONE);
}

#[derive(Clone, Debug)]
struct Step {
    /// The step before it, or if it has no user, the next that has none.
    parent: u32,
    users: u32,
    removed: Range<u32>,
}

#[derive(Debug)]
pub(super) struct Trail {
    steps: Vec<Step>,
    first_unused: u32,
}

impl Trail {
    pub fn new() -> Self {
        Self { steps: Vec::new(), first_unused: NONE }
    }

    /// Makes `path` remove these values too.
    pub fn extend(&mut self, path: &mut Path, values: Range<usize>) -> Result<()> {
        let removed = values.start as u32..values.end as u32;
        match self.steps.get_mut(path.0 as usize) {
            _ if removed.is_empty() => {}
            Some(last) if last.users == 1 && last.removed.end == removed.start => {
                last.removed.end = removed.end
            }
            _ => path.0 = self.insert(Step { parent: path.0, users: 1, removed })?,
        }
        Ok(())
    }

    /// Another path with the same steps.
    pub fn share(&mut self, path: &Path) -> Path {
        self.steps.get_mut(path.0 as usize).into_iter().for_each(|last| last.users += 1);
        Path(path.0)
    }

    pub fn release(&mut self, Path(mut index): Path) {
        while let Some(step) = self.steps.get_mut(index as usize) {
            step.users -= 1;
            if step.users > 0 {
                break;
            }
            index = std::mem::replace(&mut step.parent, std::mem::replace(&mut self.first_unused, index));
        }
    }

    /// Takes the values that `path` removes out of `domains`.
    pub fn apply(&self, path: &Path, domains: &mut [bool]) {
        let mut index = path.0;
        while let Some(step) = self.steps.get(index as usize) {
            debug_assert_ne!(step.users, 0, "a step was released too early");
            domains[step.removed.start as usize..step.removed.end as usize].fill(false);
            index = step.parent;
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.steps)
    }

    fn insert(&mut self, step: Step) -> Result<u32> {
        let Some(unused) = self.steps.get_mut(self.first_unused as usize) else {
            // Numbers from `NONE` up would mean something else.
            if self.steps.len() >= NONE as usize {
                return Err(crate::base::exhausted(self.bytes()));
            }
            return self.steps.try_push(step).map(|()| self.steps.len() as u32 - 1);
        };
        Ok(std::mem::replace(&mut self.first_unused, std::mem::replace(unused, step).parent))
    }
}
