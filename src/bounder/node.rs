//! Moving between nodes, and changing a bounder's own costs. The warm start stays through both.

use ndarray::ArrayView2;

use super::{Bounder, Frame};
use crate::base::{Cost, Grow, Progress, Result, Unwatched, Watch, check_length, ensure};
use crate::model::Model;
use crate::presolve::{Edited, Recoding};

/// The warm starts of pushed nodes may take one part in this many of the memory limit.
const PUSHED_PARTS: usize = 4;

impl Bounder {
    /// Moves to the node that allows these values: one flag for each of the model's [values](crate::Model::values).
    /// The warm start stays.
    pub fn set_domains(&mut self, allowed: &[bool]) -> Result<()> {
        check_length("the array of domains", allowed.len(), self.model().values())?;
        self.spell_out()?;
        self.domains.assign(allowed)?;
        let allowed = self.recoding.as_mut().map_or(allowed, |recoding| recoding.encode_domains(allowed));
        if self.ledger.set_domains(allowed) {
            self.shared.hints.estimate = None;
        }
        Ok(())
    }

    /// Removes every value of `variable` but `value`. If that one is already removed, the node becomes infeasible.
    pub fn fix(&mut self, variable: usize, value: usize) -> Result<()> {
        self.restrict(variable, value, true)
    }

    /// Removes one value of `variable`.
    pub fn remove(&mut self, variable: usize, value: usize) -> Result<()> {
        self.restrict(variable, value, false)
    }

    fn restrict(&mut self, variable: usize, value: usize, keeps: bool) -> Result<()> {
        self.model().check_value(variable, value)?;
        self.spell_out_if_it_fits()?;
        match self.split().map(|split| split.integers[variable]) {
            // Digits cannot leave out one value.
            Some(digits) if digits.origin.is_some() && !keeps => self.spell_out()?,
            Some(digits) => {
                let labels = digits.variables().zip(digits.encode(value));
                labels.for_each(|(digit, label)| self.restrict_given(digit, label, keeps));
            }
            None => {
                self.domains.try_resize(self.original.values(), true)?;
                let flags = self.domains[self.original.shape.values(variable)].iter_mut().enumerate();
                flags.for_each(|(label, allowed)| *allowed &= (label == value) == keeps);
                self.restrict_given(variable, value, keeps);
            }
        }
        Ok(())
    }

    fn restrict_given(&mut self, variable: usize, value: usize, keeps: bool) {
        match self.recoding.as_ref().map(Recoding::coding) {
            Some(coding) => self
                .ledger
                .restrict(coding.home(variable), |label| (coding.value(variable, label) == value) == keeps),
            None => self.ledger.restrict(variable, |label| (label == value) == keeps),
        }
        self.shared.hints.estimate = None;
    }

    /// Saves the node, with its bounds and its warm start, for [`Bounder::pop`].
    pub fn push(&mut self) -> Result<()> {
        self.spell_out_if_it_fits()?;
        let depth = self.ledger.depth();
        if depth == self.frames.len() {
            self.frames.try_push(Frame::default())?;
        }
        let frame = &mut self.frames[depth];
        let bytes = self.shared.warm.bytes().saturating_mul(depth + 1);
        frame.is_warm =
            bytes <= self.options.memory_limit / PUSHED_PARTS && self.shared.claims.warm.cover(bytes);
        frame.hints.copy_from(&self.shared.hints)?;
        frame.domains.assign(&self.domains)?;
        frame.rows = self.added.len();
        if frame.is_warm {
            frame.warm.copy_from(&self.shared.warm)?;
        }
        self.ledger.push()
    }

    /// Returns to the node that was last pushed, and drops the rows that were added since. The cutoff, the options and changes
    /// of cost stay as they are.
    pub fn pop(&mut self) -> Result<()> {
        let frame = self.ledger.depth().checked_sub(1).map(|last| &self.frames[last]);
        self.pop_page(frame.map_or(self.added.len(), |frame| frame.rows))?;
        self.decode_best();
        let frame = &mut self.frames[self.ledger.depth()];
        std::mem::swap(&mut self.shared.hints, &mut frame.hints);
        std::mem::swap(&mut self.domains, &mut frame.domains);
        if frame.is_warm {
            std::mem::swap(&mut self.shared.warm, &mut frame.warm);
        }
        self.tools.unload();
        Ok(())
    }

    /// From now on, only assignments that are strictly better than `cutoff` matter: pass the best total found.
    /// The worst infinity, such as [`Cost::FORBIDDEN`] for a model that minimises, clears it.
    pub fn set_cutoff(&mut self, cutoff: impl Into<Cost>) -> Result<()> {
        let cutoff = cutoff.into();
        ensure!(!cutoff.to_f64().is_nan(), Argument, "the cutoff is NaN");
        self.ledger.set_cutoff(self.model().sense().signed(cutoff));
        Ok(())
    }

    /// Evaluates an assignment that the host knows, and keeps it if it is feasible, lies in the node and is better
    /// than [`Bounder::best`]. True if so. Later calls start from it, and only look for a better one.
    pub fn offer(&mut self, assignment: &[usize]) -> Result<bool> {
        self.model().check_assignment(assignment)?;
        let digits = self.split().map(|split| split.encode(assignment)).transpose()?;
        let assignment = digits.as_deref().unwrap_or(assignment);
        self.follow_edits(&mut Watch::new(&mut Unwatched, None, Progress::new(Cost::LOWEST, 0.0, None)))?;
        let labels = match &mut self.recoding {
            Some(recoding) => recoding.encode(assignment)?,
            None => Some(assignment),
        };
        let is_kept = labels.is_some_and(|labels| self.ledger.offer(labels));
        self.decode_best();
        Ok(is_kept)
    }

    /// Replaces the constant, which is the sum of all that were added. Other users of the model see no change.
    ///
    /// A file's top survives this and every other change of cost: a total that reaches it stays infeasible.
    pub fn set_constant(&mut self, cost: impl Into<Cost>) -> Result<()> {
        self.edit(Edited::Constant, |model, _| model.set_constant(cost.into()))
    }

    /// Replaces the unary costs of `variable`.
    pub fn set_unary<T: Into<Cost> + Copy>(&mut self, variable: usize, costs: &[T]) -> Result<()> {
        self.edit(Edited::Unary(variable), |model, scratch| model.set_unary(variable, costs, scratch))
    }

    /// Replaces the table of a pair, or gives it one, with a row for each value of `first`.
    /// The first such call copies all the model's tables.
    pub fn set_pairwise<T: Into<Cost> + Copy>(
        &mut self,
        first: usize,
        second: usize,
        costs: ArrayView2<'_, T>,
    ) -> Result<()> {
        self.edit(Edited::Table, |model, scratch| model.set_pairwise((first, second), costs, scratch))
    }

    fn edit(
        &mut self,
        edited: Edited,
        edit: impl FnOnce(&mut Model, &mut Vec<Cost>) -> Result<()>,
    ) -> Result<()> {
        self.spell_out()?;
        let scratch = &mut self.costs;
        self.ledger.edit(|model| match &mut self.recoding {
            Some(recoding) => {
                edit(&mut recoding.given, scratch).map(|()| recoding.follow(edited, model, scratch))
            }
            None => edit(model, scratch),
        })?;
        self.recoder.task = None;
        self.tools.precedent.is_repricing = self.tools.precedent.has_searched;
        if matches!(edited, Edited::Table) {
            self.work_bytes = None;
        }
        self.shared.hints.estimate = None;
        self.frames.iter_mut().for_each(|frame| frame.hints.estimate = None);
        Ok(())
    }
}
