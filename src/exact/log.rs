//! What a depth-first search has done, for a written proof. Its network has merged nothing, so its variables are the node's.

use super::network::Units;
use crate::base::Grow;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Deed {
    /// Cost has moved to a label of a variable: from its table with another, or from a factor.
    FromTable {
        variable: u32,
        other: u32,
        label: u32,
        units: Units,
    },
    FromFactor {
        variable: u32,
        factor: u32,
        label: u32,
        units: Units,
    },
    /// A label has reached the top, by the variable's tables or by a factor.
    Remove {
        variable: u32,
        factor: Option<u32>,
        label: u32,
    },
    /// A row has removed labels, or has failed.
    Propagate,
    Split {
        variable: u32,
        first: u32,
        last: u32,
    },
    Close,
}

#[derive(Debug, Default)]
pub(crate) struct Log {
    pub is_on: bool,
    pub lacks_memory: bool,
    pub deeds: Vec<Deed>,
    /// A factor's moves wait for its removals, whose reasons they would hide.
    held: Vec<Deed>,
}

impl Log {
    #[inline(always)]
    pub(super) fn note(&mut self, deed: impl FnOnce() -> Deed) {
        if self.is_on {
            self.push(deed(), false);
        }
    }

    #[inline(always)]
    pub(super) fn hold(&mut self, deed: impl FnOnce() -> Deed) {
        if self.is_on {
            self.push(deed(), true);
        }
    }

    #[inline(always)]
    pub(super) fn release(&mut self) {
        while let Some(deed) = self.held.pop() {
            self.push(deed, false);
        }
    }

    #[cold]
    fn push(&mut self, deed: Deed, is_held: bool) {
        self.lacks_memory |= if is_held { &mut self.held } else { &mut self.deeds }.try_push(deed).is_err();
    }

    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        size_of_val(&*self.deeds)
    }
}
