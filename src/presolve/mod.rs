//! Recoding a model so that the engines see only pairs, and the structure that its rows hide.
//!
//! The feasible assignments of the two models match one to one, with the same totals. So a bound on either holds for
//! the other, at every node. `docs/constraints.md` lists what is found.

mod allowance;
mod choices;
mod coding;
mod costs;
mod different;
mod hidden;
mod reduce;
mod rows;
#[cfg(test)]
mod tests;

use self::allowance::Allowance;
pub(crate) use self::coding::Coding;
use self::costs::Costs;
pub(crate) use self::reduce::Reduction;
use self::rows::Constraints;
use crate::base::{Cost, ErrorKind, Grow, Result, filled};
use crate::model::{Model, ModelBuilder};

/// What a change of cost has replaced.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Edited {
    Constant,
    Unary(usize),
    Table,
}

/// A given model, and the way to and from its recoded form. That way depends on no cost, so it outlasts edits.
#[derive(Debug)]
pub(crate) struct Recoding {
    /// With the host's changes of cost.
    pub given: Model,
    /// Whether the recoded model lacks some of those changes, and must be built again before any work.
    pub is_behind: bool,
    pub coding: Coding,
    constraints: Constraints,
    /// The last domains that were encoded, and the last assignment that was decoded.
    domains: Vec<bool>,
    assignment: Vec<usize>,
    /// The last assignment that was encoded.
    labels: Vec<usize>,
}

impl Recoding {
    /// The recoding and the recoded model, unless there is nothing to gain.
    pub fn of(model: &Model) -> Result<Option<(Self, Model)>> {
        let is_needed = !model.functions.is_empty();
        let may_gain = !model.rows.is_empty() && model.written().is_none();
        if !(is_needed || may_gain) || model.domain_sizes().any(|size| size == 0) {
            return Ok(None);
        }
        for may_merge in [true, false].into_iter().skip(usize::from(!may_gain)) {
            match Self::attempt(model, may_merge) {
                Ok(None) => {}
                Err(error) if error.kind() == ErrorKind::Limit && (may_merge || !is_needed) => {}
                result => return result,
            }
        }
        Ok(None)
    }

    fn attempt(model: &Model, may_merge: bool) -> Result<Option<(Self, Model)>> {
        let (coding, mut allowance) = (choices::code(model, may_merge)?, Allowance::of(model));
        if may_merge && !(coding.merges_any() && Costs { model, coding: &coding }.fit(&mut allowance)?) {
            return Ok(None);
        }
        let constraints = Constraints::new(model, &coding, &mut allowance)?;
        if !(may_merge || constraints.are_new) && model.functions.is_empty() {
            return Ok(None);
        }
        let (given, assignment) = (model.clone(), filled(model.variables(), 0)?);
        let (domains, labels) = Default::default();
        let mut recoding = Self { given, is_behind: false, coding, constraints, domains, assignment, labels };
        let recoded = recoding.build()?;
        recoding.domains.refill(recoded.values(), true)?;
        Ok(Some((recoding, recoded)))
    }

    /// The recoded model with the present costs.
    pub fn build(&self) -> Result<Model> {
        let recoded = self.recode(&self.given)?;
        match self.given.written().filter(|_| !recoded.grid.is_regular()) {
            Some(file) => Ok(recoded.written_as(self.recode(file)?)),
            None => Ok(recoded),
        }
    }

    fn recode(&self, model: &Model) -> Result<Model> {
        let (mut builder, coding) = (ModelBuilder::new(), &self.coding);
        (0..coding.shape.variables())
            .try_for_each(|recoded| builder.add_variables(&[coding.shape.size(recoded)]))?;
        Costs { model, coding }.add_to(&mut builder, &self.constraints.barred)?;
        self.constraints.add_to(&mut builder)?;
        hidden::add(model, coding, &mut builder)?;
        builder.share_totals_with(model);
        let mut recoded = builder.build()?;
        (recoded.is_recoded, recoded.hidden) =
            (!model.rows.is_empty(), recoded.variables() - coding.shape.variables());
        Ok(recoded)
    }

    fn costs(&self) -> Costs<'_> {
        Costs { model: &self.given, coding: &self.coding }
    }

    /// Carries an edit of the given model over to the `recoded` one, or notes that this is now behind.
    pub fn follow(&mut self, edited: Edited, recoded: &mut Model, scratch: &mut Vec<Cost>) {
        // A grid lets sums drop digits that a finer one needs, and an edit of a file can bring back any of its costs.
        let is_alike = recoded.grid == self.given.grid && self.given.written().is_none();
        self.is_behind = self.is_behind || !is_alike || !self.carry(edited, recoded, scratch);
    }

    /// False if that takes more than replacing a few costs. A failure is left for [`Recoding::build`] to report.
    fn carry(&self, edited: Edited, recoded: &mut Model, scratch: &mut Vec<Cost>) -> bool {
        match edited {
            // The recoded costs include those of sliced functions.
            _ if recoded.hidden < self.given.functions.len() => false,
            Edited::Constant => recoded.restate(None, &[self.given.constant]).is_ok(),
            Edited::Unary(variable) => {
                let home = self.coding.home(variable);
                scratch.clear();
                self.costs().unary(home, &self.constraints.barred).all(|sum| {
                    let mut terms = sum.terms();
                    scratch.try_push(terms.next().unwrap_or(Cost::ZERO)).is_ok() && terms.next().is_none()
                }) && recoded.restate(Some(home), scratch).is_ok()
            }
            Edited::Table => false,
        }
    }

    /// The recoded domains that hold the same feasible assignments as the given ones.
    pub fn encode_domains(&mut self, allowed: &[bool]) -> &[bool] {
        self.coding.encode_domains(&self.given.shape, allowed, &mut self.domains);
        &self.domains
    }

    /// The assignment of the `recoded` model that matches a given one. An infeasible one may have none.
    pub fn encode(&mut self, recoded: &Model, assignment: &[usize]) -> Result<Option<&[usize]>> {
        self.labels.refill(recoded.variables(), 0)?;
        Ok(self.coding.encode(assignment, &mut self.labels).then(|| {
            recoded.complete(&mut self.labels);
            &self.labels[..]
        }))
    }

    /// Translates a recoded assignment, for [`Recoding::decoded`].
    pub fn decode(&mut self, labels: &[usize]) {
        self.coding.decode(labels, &mut self.assignment);
    }

    pub fn decoded(&self) -> &[usize] {
        &self.assignment
    }
}

/// Writes the `answer` for each value of a model. If that is recoded, `answer` takes the recoded values, and each
/// given value gets the `join` of those that stand for it.
pub(crate) fn for_given_values<T: Copy>(
    recoding: Option<&Recoding>,
    answer: impl Fn(usize) -> T,
    (neutral, join): (T, impl Fn(T, T) -> T),
    out: &mut [T],
) {
    match recoding {
        Some(recoding) => recoding.coding.spread(&recoding.given.shape, answer, (neutral, join), out),
        None => out.iter_mut().enumerate().for_each(|(value, out)| *out = answer(value)),
    }
}
