//! A depth-first walk that meets every assignment of some domains in exactly one node.

use std::ops::Range;
use std::sync::Arc;

use super::saved::Saver;
use crate::base::{Grow, Result};
use crate::bounder::Bounder;
use crate::model::Model;
use crate::state::Turn;
use crate::subsolvers::Saved;

/// The second side of a split.
struct Open {
    /// How many values had gone before the split, and those of its first side.
    mark: usize,
    first: Range<usize>,
    warm: Option<Arc<Saved>>,
}

#[derive(Default)]
pub(super) struct Subtree {
    /// Those of the present node, and the values that have gone on the way there.
    domains: Vec<bool>,
    gone: Vec<usize>,
    open: Vec<Open>,
    saver: Saver,
}

impl Subtree {
    pub fn plant(&mut self, domains: &[bool]) -> Result<()> {
        self.gone.clear();
        self.open.clear();
        self.domains.assign(domains)
    }

    pub fn domains(&self) -> &[bool] {
        &self.domains
    }

    /// Takes the other values out of the present node. Returns how many are left.
    pub fn keep(&mut self, is_wanted: impl Fn(usize) -> bool) -> Result<usize> {
        self.take_out((0..self.domains.len()).filter(|&value| !is_wanted(value)))?;
        Ok(self.domains.iter().filter(|&&allowed| allowed).count())
    }

    /// Moves along the `turns` of a depth-first search, and leaves their other sides open. False if there are none.
    pub fn follow(
        &mut self,
        model: &Model,
        mut turns: impl Iterator<Item = Turn>,
        warm: Option<Arc<Saved>>,
    ) -> Result<bool> {
        turns.try_fold(false, |_, Turn { variable, labels, is_reversed, .. }| {
            match is_reversed {
                true => self.take_out(labels.map(|label| model.shape.start(variable) + label)),
                false => self.split(model, (variable, *labels.start()..labels.end() + 1), warm.clone()),
            }
            .map(|()| true)
        })
    }

    /// The warm start for a split, if there is room.
    pub fn save(&mut self, bounder: &Bounder) -> Result<Option<Arc<Saved>>> {
        self.saver.save(bounder)
    }

    /// Moves to where a variable takes one of some labels, and leaves its others for later.
    pub fn split(
        &mut self,
        model: &Model,
        (variable, labels): (usize, Range<usize>),
        warm: Option<Arc<Saved>>,
    ) -> Result<()> {
        let values = model.shape.values(variable);
        let first = values.start + labels.start..values.start + labels.end;
        self.open.try_push(Open { mark: self.gone.len(), first: first.clone(), warm })?;
        self.take_out(values.filter(|value| !first.contains(value)))
    }

    /// Moves to the last side that was left open, and gives the `bounder` its warm start. False if there is none.
    pub fn backtrack(&mut self, bounder: &mut Bounder) -> Result<bool> {
        let Some(Open { mark, first, warm }) = self.open.pop() else { return Ok(false) };
        self.gone.drain(mark..).for_each(|value| self.domains[value] = true);
        warm.map_or(Ok(()), |warm| self.saver.restore(warm, bounder))?;
        self.take_out(first).map(|()| true)
    }

    fn take_out(&mut self, values: impl Iterator<Item = usize>) -> Result<()> {
        for value in values {
            if std::mem::take(&mut self.domains[value]) {
                self.gone.try_push(value)?;
            }
        }
        Ok(())
    }
}
