//! What a search leaves for the next, in case that has only other costs.
//!
//! A host that prices solves hundreds of models that differ little. The subsolver that closed one is likely to close the
//! next, so it goes first and alone. If that was a tree, its splits are made again with no bounding in between, and each
//! leaf starts from the multipliers that pruned it.

use std::ops::Range;
use std::sync::Arc;

use crate::base::{Cause, Claim, Grow, Result};
use crate::model::Model;
use crate::relaxations::Warm;
use crate::schedule::Effort;
use crate::schedule::parameters::OUTLINE_GROWTH;

#[derive(Debug, Default)]
pub(crate) struct Precedent {
    /// Whether there has been a search, and whether costs have changed since any. Only then is more than `closer` kept.
    pub has_searched: bool,
    pub is_repricing: bool,
    pub closer: Option<Closer>,
    /// Of the closer's tree.
    pub outline: Option<Outline>,
    /// That of the search of a presolved model, if there was one. Unlike a box, a list can fail to get its memory.
    pub inner: Vec<Precedent>,
}

/// The subsolver that last raised the bound in a search that ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Closer {
    /// Its place in the loop, and the relaxation that led at the root.
    pub place: usize,
    pub leader: Cause,
    /// Of the last search in which all subsolvers took part, or of a longer one since.
    pub work: u64,
}

/// A warm start that is kept for a node.
#[derive(Debug)]
pub(crate) struct Saved {
    pub warm: Warm,
    pub claim: Claim,
}

#[derive(Debug)]
pub(crate) enum Spot {
    Leaf(Option<Arc<Saved>>),
    /// The child with these labels is at `first`, and the other comes after it.
    Split {
        variable: usize,
        labels: Range<usize>,
        first: usize,
    },
}

/// The splits of a tree. They are only a plan: a cover checks each one again.
#[derive(Debug)]
pub(crate) struct Outline {
    /// The root comes first.
    pub spots: Vec<Spot>,
    /// What its nodes have learned.
    pub effort: Option<Effort>,
    /// The variables and the values of its model.
    shape: (usize, usize),
    /// Its spots when it was first complete.
    first_len: usize,
    /// What its leaves have taken in this search, and the most that they may.
    bytes: usize,
    most_bytes: usize,
}

impl Outline {
    pub fn new(model: &Model, most_bytes: usize) -> Self {
        let shape = (model.variables(), model.values());
        Self { spots: vec![Spot::Leaf(None)], effort: None, shape, first_len: 0, bytes: 0, most_bytes }
    }

    /// Readies a complete one for another search. `None` if it is for another model, or has grown too much: a leaf that
    /// stays open is split, and none is ever joined.
    pub fn reused(mut self, model: &Model) -> Option<Self> {
        if self.first_len == 0 {
            self.first_len = self.spots.len();
        }
        self.bytes = 0;
        let is_trim = self.spots.len() <= OUTLINE_GROWTH * (self.first_len + 1);
        (is_trim && self.shape == (model.variables(), model.values())).then_some(self)
    }

    /// Returns the place of the first child.
    pub fn split(&mut self, place: usize, variable: usize, labels: Range<usize>) -> Result<usize> {
        let first = self.spots.len();
        self.spots.make_room(2)?;
        self.spots.extend([Spot::Leaf(None), Spot::Leaf(None)]);
        self.spots[place] = Spot::Split { variable, labels, first };
        Ok(first)
    }

    /// False if the leaves have used up their memory.
    pub fn close(&mut self, place: usize, saved: Arc<Saved>) -> bool {
        self.bytes += saved.claim.bytes() + 2 * size_of::<Spot>();
        self.spots[place] = Spot::Leaf(Some(saved));
        self.bytes <= self.most_bytes
    }
}
