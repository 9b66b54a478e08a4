//! Moving between nodes.

use super::Bounder;
use super::state::Frame;
use crate::base::{Cost, Grow, Result, check_length, ensure};

impl Bounder {
    /// Moves to the node that allows these values: one flag for each of the model's [values](crate::Model::values).
    /// The warm start stays.
    pub fn set_domains(&mut self, allowed: &[bool]) -> Result<()> {
        check_length("the array of domains", allowed.len(), self.model.values())?;
        if allowed.iter().zip(&self.state.domains).any(|(&now, &before)| now && !before) {
            self.state.forget_bounds();
        }
        if allowed != self.state.domains {
            self.state.domains.copy_from_slice(allowed);
            self.domains_changed(0..self.model.variables());
        }
        Ok(())
    }

    /// Removes every value of `variable` but `value`. If that one is already removed, the node becomes infeasible.
    pub fn fix(&mut self, variable: usize, value: usize) -> Result<()> {
        let kept = self.model.shape.checked_value(variable, value)?;
        self.model.shape.values(variable).for_each(|other| self.state.domains[other] &= other == kept);
        self.domains_changed(variable..variable + 1);
        Ok(())
    }

    /// Removes one value of `variable`.
    pub fn remove(&mut self, variable: usize, value: usize) -> Result<()> {
        let removed = self.model.shape.checked_value(variable, value)?;
        self.state.domains[removed] = false;
        self.domains_changed(variable..variable + 1);
        Ok(())
    }

    fn domains_changed(&mut self, mut variables: std::ops::Range<usize>) {
        let state = &mut self.state;
        state.estimate = None;
        if state.cost.is_finite()
            && variables
                .any(|variable| !state.domains[self.model.shape.start(variable) + state.best[variable]])
        {
            state.cost = Cost::FORBIDDEN;
        }
    }

    /// Saves the node, with its bounds and its warm start, for [`Bounder::pop`].
    pub fn push(&mut self) -> Result<()> {
        if self.depth == self.frames.len() {
            self.frames.try_push(Frame::default())?;
        }
        let frame = &mut self.frames[self.depth];
        frame.warm = self.state.warm.bytes().saturating_mul(self.depth + 1) <= self.options.memory_limit / 4;
        frame.outdated = false;
        frame.state.copy_node(&self.state)?;
        if frame.warm {
            frame.state.warm.copy_from(&self.state.warm)?;
        }
        self.depth += 1;
        Ok(())
    }

    /// Returns to the node that was last pushed. The cutoff, the options and changes of cost stay as they are.
    pub fn pop(&mut self) -> Result<()> {
        ensure!(self.depth > 0, State, "pop without a matching push");
        self.depth -= 1;
        let frame = &mut self.frames[self.depth];
        std::mem::swap(&mut self.state, &mut frame.state);
        if !frame.warm {
            std::mem::swap(&mut self.state.warm, &mut frame.state.warm);
        }
        if frame.outdated {
            self.state.forget_totals();
        }
        (self.ready.lp, self.ready.sdp) = (false, false);
        Ok(())
    }

    /// From now on, only assignments that are strictly better than `cutoff` matter: pass the best total found.
    /// The worst infinity, such as [`Cost::FORBIDDEN`] for a model that minimises, clears it.
    pub fn set_cutoff(&mut self, cutoff: impl Into<Cost>) -> Result<()> {
        let cutoff = cutoff.into();
        ensure!(!cutoff.to_f64().is_nan(), Argument, "the cutoff is NaN");
        self.cutoff = self.model.sense().signed(cutoff);
        Ok(())
    }

    pub(crate) fn cutoff(&self) -> Cost {
        self.cutoff
    }

    pub(crate) fn state(&self) -> &super::State {
        &self.state
    }
}
