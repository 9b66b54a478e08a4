//! Recoding a model so that the engines see diagrams for its larger functions, and the structure that its rows hide.
//!
//! The feasible assignments of the two models match one to one, with the same totals. So a bound on either holds for
//! the other, at every node. `docs/models.md` lists what is found.
//!
//! A [`Reduction`] keeps only the optimum. Both it and a recoding take assignments back through a [`Postsolve`] stack.

mod allowance;
mod assembly;
mod choices;
mod coding;
mod costs;
mod different;
mod functions;
mod postsolve;
mod reduce;
mod rows;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::allowance::Allowance;
use self::assembly::Assembly;
pub(crate) use self::coding::Coding;
use self::costs::Costs;
pub(crate) use self::postsolve::Postsolve;
pub(crate) use self::reduce::Reduction;
use self::rows::Constraints;
use crate::base::{Account, Claim, Cost, ErrorKind, Grow, Result, filled};
use crate::kernel::{Pauses, Task};
use crate::model::{Model, Row, RowDraft};

/// What finding and keeping a coding takes for each given variable.
const CODING_BYTES: usize = 128;

/// What a change of cost has replaced.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Edited {
    Constant,
    Unary(usize),
    Table,
}

/// A recoded model, and the claim for its memory.
#[derive(Debug)]
pub(crate) struct Recoded {
    pub model: Model,
    pub claim: Claim,
}

/// What a recoding has found. It depends on no cost, so it outlasts edits.
#[derive(Debug)]
struct Scheme {
    coding: Coding,
    constraints: Constraints,
    _claim: Claim,
}

/// A given model, and the way to and from its recoded form.
#[derive(Debug)]
pub(crate) struct Recoding {
    /// With the host's changes of cost.
    pub given: Model,
    /// Whether the recoded model lacks some of those changes, and must be built again before any work.
    pub is_behind: bool,
    scheme: Arc<Scheme>,
    /// The last domains that were encoded, and the last assignment that was decoded.
    domains: Vec<bool>,
    assignment: Vec<usize>,
    /// The last assignment that was encoded.
    labels: Vec<usize>,
    /// The last row that was rewritten.
    draft: RowDraft,
}

/// The recoding and the recoded model, unless there is nothing to gain.
pub(crate) type Found = Result<Option<(Recoding, Recoded)>>;

impl Recoding {
    /// Whether the engines cannot take `model` as it is.
    pub fn is_needed(model: &Model) -> bool {
        !model.functions.is_empty()
    }

    fn may_gain(model: &Model) -> bool {
        !model.rows.is_empty() && model.written().is_none()
    }

    /// Whether [`Recoding::find`] may find anything.
    pub fn applies(model: &Model) -> bool {
        (Self::is_needed(model) || Self::may_gain(model)) && model.domain_sizes().all(|size| size > 0)
    }

    /// The task of recoding a model to which that [applies](Recoding::applies), and that has no added rows.
    pub fn find(model: &Model, account: &Account) -> Result<Task<Found>> {
        let (model, account) = (model.clone(), account.clone());
        Task::new(|mut pauses| async move {
            for may_merge in
                [true, false].into_iter().skip(usize::from(model.is_checked || !Self::may_gain(&model)))
            {
                match Self::attempt(&model, may_merge, &account, &mut pauses).await {
                    Ok(None) => {}
                    Err(error)
                        if error.kind() == ErrorKind::Limit && (may_merge || !Self::is_needed(&model)) => {}
                    result => return result,
                }
            }
            Ok(None)
        })
    }

    async fn attempt(model: &Model, may_merge: bool, account: &Account, pauses: &mut Pauses) -> Found {
        let (mut allowance, mut claim) = (Allowance::of(model), account.needed());
        if !(may_merge || Self::is_needed(model) || Constraints::may_be_new(model, &allowance, pauses).await)
        {
            return Ok(None);
        }
        pauses.add(&mut claim, CODING_BYTES * model.variables()).await;
        let Some(coding) = choices::code(model, may_merge, pauses).await? else { return Ok(None) };
        if may_merge && !(Costs { model, coding: &coding }).fit(&mut allowance, pauses).await? {
            return Ok(None);
        }
        let constraints = Constraints::new(model, &coding, &mut allowance, (&mut claim, pauses)).await?;
        if !(may_merge || constraints.are_new || Self::is_needed(model)) {
            return Ok(None);
        }
        let scheme = Arc::new(Scheme { coding, constraints, _claim: claim });
        let recoded = scheme.build(model, account, pauses).await?;
        let (domains, assignment) = (filled(recoded.model.values(), true)?, filled(model.variables(), 0)?);
        let (given, labels, draft) = (model.clone(), Vec::new(), RowDraft::default());
        let recoding = Self { given, is_behind: false, scheme, domains, assignment, labels, draft };
        Ok(Some((recoding, recoded)))
    }

    /// The task of building the recoded model with the present costs.
    pub fn rebuild(&self, account: &Account) -> Result<Task<Result<Recoded>>> {
        let (scheme, model, account) = (Arc::clone(&self.scheme), self.given.clone(), account.clone());
        Task::new(|mut pauses| async move { scheme.build(&model, &account, &mut pauses).await })
    }

    /// Gives the added rows of the given model to a `recoded` one that has just been built.
    pub fn copy_added_rows(&mut self, recoded: &mut Model) -> Result<()> {
        let (given, coding) = (&self.given, &self.scheme.coding);
        given.added_rows().try_for_each(|index| {
            recoded.add_row(rows::rewrite(given.rows.get(index), coding, &mut self.draft)?)
        })
    }

    /// Adds a row to the given model and to the `recoded` one, or to neither.
    pub fn add_row(&mut self, row: Row<'_>, recoded: &mut Model) -> Result<()> {
        recoded.add_row(self.rewrite(row)?)?;
        self.given.add_row(row).or_else(|error| recoded.take_row(0).and(Err(error)))
    }

    /// A given row on the recoded values. Coefficients that grow too large give a `Limit` error.
    pub fn rewrite(&mut self, row: Row<'_>) -> Result<Row<'_>> {
        rows::rewrite(row, &self.scheme.coding, &mut self.draft)
    }

    /// Writes terms for the given values that add up to no more than these `recoded` ones, which are not negative. Both are
    /// infinite for a value that is ruled out.
    pub fn spread_terms(&self, recoded: &[f64], out: &mut [f64]) {
        let (coding, shape) = (self.coding(), &self.given.shape);
        coding.spread(shape, |value| recoded[value], (f64::INFINITY, f64::min), out);
        for variable in (0..shape.variables()).filter(|&variable| coding.is_merged(coding.home(variable))) {
            let cold = &mut out[shape.start(variable) + coding.base(variable)];
            *cold = if cold.is_finite() { 0.0 } else { *cold };
        }
    }

    pub fn coding(&self) -> &Coding {
        &self.scheme.coding
    }

    fn costs(&self) -> Costs<'_> {
        Costs { model: &self.given, coding: self.coding() }
    }

    /// Carries an edit of the given model over to the `recoded` one, or notes that this is now behind.
    pub fn follow(&mut self, edited: Edited, recoded: &mut Model, scratch: &mut Vec<Cost>) {
        // A grid lets sums drop digits that a finer one needs, and an edit of a file can bring back any of its costs.
        let is_alike = recoded.grid == self.given.grid && self.given.written().is_none();
        self.is_behind = self.is_behind || !is_alike || !self.carry(edited, recoded, scratch);
    }

    /// False if that takes more than replacing a few costs. A failure is left for [`Recoding::rebuild`] to report.
    fn carry(&self, edited: Edited, recoded: &mut Model, scratch: &mut Vec<Cost>) -> bool {
        match edited {
            // The recoded costs include those of sliced functions.
            _ if recoded.factors.len() < self.given.functions.len() => false,
            Edited::Constant => recoded.restate(None, &[self.given.constant]).is_ok(),
            Edited::Unary(variable) => {
                let home = self.coding().home(variable);
                scratch.clear();
                self.costs().unary(home, &self.scheme.constraints.barred).all(|sum| {
                    let mut terms = sum.terms();
                    scratch.try_push(terms.next().unwrap_or(Cost::ZERO)).is_ok() && terms.next().is_none()
                }) && recoded.restate(Some(home), scratch).is_ok()
            }
            Edited::Table => false,
        }
    }

    /// The recoded domains that hold the same feasible assignments as the given ones.
    pub fn encode_domains(&mut self, allowed: &[bool]) -> &[bool] {
        self.scheme.coding.encode_domains(&self.given.shape, allowed, &mut self.domains);
        &self.domains
    }

    /// The recoded assignment that matches a given one. An infeasible one may have none.
    pub fn encode(&mut self, assignment: &[usize]) -> Result<Option<&[usize]>> {
        self.labels.refill(self.scheme.coding.shape.variables(), 0)?;
        Ok(self.scheme.coding.encode(assignment, &mut self.labels).then_some(&self.labels[..]))
    }

    /// Translates a recoded assignment, for [`Recoding::decoded`].
    pub fn decode(&mut self, labels: &[usize]) {
        self.scheme.coding.postsolve.undo(labels, &mut self.assignment);
    }

    pub fn decoded(&self) -> &[usize] {
        &self.assignment
    }
}

#[cfg(test)]
impl Recoding {
    /// [`Recoding::find`], with no limit and no stop.
    pub fn of(model: &Model) -> Option<(Self, Model)> {
        let task = Self::applies(model).then(|| Self::find(model, &Account::new(usize::MAX)).unwrap())?;
        task.finish().unwrap().map(|(recoding, recoded)| (recoding, recoded.model))
    }
}

impl Scheme {
    async fn build(&self, given: &Model, account: &Account, pauses: &mut Pauses) -> Result<Recoded> {
        let mut claim = account.needed();
        let mut model = self.recode(given, Assembly::new(&mut claim, account, pauses)).await?;
        if let Some(file) = given.written().filter(|_| !model.grid.is_regular()) {
            model = model.written_as(self.recode(file, Assembly::new(&mut claim, account, pauses)).await?);
        }
        Ok(Recoded { model, claim })
    }

    async fn recode(&self, model: &Model, mut assembly: Assembly<'_>) -> Result<Model> {
        let coding = &self.coding;
        for recoded in 0..coding.shape.variables() {
            assembly.add_variable(coding.shape.size(recoded)).await?;
        }
        Costs { model, coding }.add_to(&mut assembly, &self.constraints.barred).await?;
        self.constraints.add_to(&mut assembly).await?;
        functions::add(model, coding, &mut assembly).await?;
        assembly.builder.share_totals_with(model);
        let mut recoded = assembly.builder.build()?;
        (recoded.is_recoded, recoded.is_checked) = (model.added_rows().start > 0, model.is_checked);
        Ok(recoded)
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
        Some(recoding) => recoding.coding().spread(&recoding.given.shape, answer, (neutral, join), out),
        None => out.iter_mut().enumerate().for_each(|(value, out)| *out = answer(value)),
    }
}
