//! The steps of a proof. They walk a tree of cases, and show of each that no feasible assignment in it is below the goal.

use std::io::Read;
use std::ops::RangeInclusive;

use crate::Result;
use crate::constraints::Constraints;
use crate::domains::Domains;
use crate::eliminate::{Plan, eliminate};
use crate::model::{MOST_TERMS, Model};
use crate::number::{Cost, Decimal, MOST_PLACES, Scale, bounded, divide_up, shift_up};
use crate::residual::{Function, Residual};
use crate::row::Row;
use crate::stream::{Stream, TRAILER};
use crate::terms::Terms;

const MAGIC: &[u8] = b"lowproof";
const VERSION: usize = 1;
/// Of the splits that are open at one time, and of the factors that are named.
const MOST_OPEN: usize = 1 << 22;

/// What a proof has shown, in the model's own sign.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// No feasible assignment is better. It is `None` if there is none at all.
    pub bound: Option<Decimal>,
    /// The total of the proof's assignment.
    pub cost: Option<Decimal>,
    /// The bound is only for the assignments with none of these labels of these variables.
    pub assumed: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    End,
    Goal,
    Row,
    Group,
    Factor,
    Assignment,
    Split,
    Part,
    Close,
    Propagate,
    Remove,
    Eliminate,
    Dual,
    FromTable,
    FromFactor,
    Multiples,
    Integrality,
    Squares,
    Conflicts,
}

/// In the order of their codes.
const STEPS: [Step; 19] = {
    use Step::*;
    [
        End,
        Goal,
        Row,
        Group,
        Factor,
        Assignment,
        Split,
        Part,
        Close,
        Propagate,
        Remove,
        Eliminate,
        Dual,
        FromTable,
        FromFactor,
        Multiples,
        Integrality,
        Squares,
        Conflicts,
    ]
};

/// What comes once the present case is closed.
enum Sequel {
    /// A variable's other labels.
    Split(usize, RangeInclusive<usize>),
    /// These variables take these labels, which are part of an assignment with this total.
    Part(Vec<(usize, usize)>, Cost),
}

/// The state to return to for that.
struct Open {
    sequel: Sequel,
    bound: Cost,
    /// The lengths of the two trails, how much had been propagated, and the number of the dual.
    removed: usize,
    changed: usize,
    propagated: Option<usize>,
    dual: Option<u64>,
}

struct Verifier<'a, 's> {
    model: &'a Model,
    stream: Stream<'s>,
    domains: Domains,
    constraints: Constraints<'a>,
    residual: Residual<'a>,
    /// The model's number for each factor that the proof has named.
    factors: Vec<usize>,
    /// Totals are multiples of `step`, and below `ceiling`.
    step: Cost,
    ceiling: Cost,
    goal: Cost,
    /// The least bound, in the proof's unit, that rounds up to the goal.
    needed: Cost,
    /// What the parts have left between the goal and their assignment.
    loss: Cost,
    assignment: Option<(Vec<usize>, Cost)>,
    open: Vec<Open>,
    is_finished: bool,
    /// The bound of the present case, and that of the root once the proof has left it.
    bound: Cost,
    root_bound: Option<Cost>,
    /// The step that began the residual, if that holds in this case, and whether it still takes terms.
    dual: Option<u64>,
    takes_terms: bool,
}

/// Checks a proof, in memory that does not grow with its length. An error names the first bad step.
pub fn verify(model: &Model, mut proof: impl Read) -> Result<Verdict> {
    let mut verifier =
        Verifier::new(model, Stream::new(&mut proof)).map_err(|error| format!("the header: {error}"))?;
    let assumed = Vec::from_iter(
        verifier.domains.trail.iter().map(|&own| (model.domains.owner(own), model.domains.label(own))),
    );
    for number in 1.. {
        let position = verifier.stream.position();
        let code = verifier.stream.below(STEPS.len(), "its code");
        let step = STEPS[code.map_err(|error| format!("step {number}, at byte {position}: {error}"))?];
        verifier
            .take(step, number)
            .map_err(|error| format!("step {number} ({step:?}), at byte {position}: {error}"))?;
        if step == Step::End {
            break;
        }
    }
    let bound = verifier.goal - if verifier.is_finished { verifier.loss } else { 0 };
    let cost = verifier.assignment.map(|(_, total)| model.shown(total));
    Ok(Verdict { bound: (bound < verifier.ceiling).then(|| model.shown(bound)), cost, assumed })
}

impl<'a, 's> Verifier<'a, 's> {
    fn new(model: &'a Model, mut stream: Stream<'s>) -> Result<Self> {
        ensure!(stream.has(MAGIC)?, "this is no proof");
        let version = stream.below(usize::MAX, "the version")?;
        ensure!(version == VERSION, "it has version {version}, and this checker knows only {VERSION}");
        let mut domains = model.domains.clone();
        for (count, what) in [(domains.variables(), "variables"), (domains.total_values(), "values")] {
            let stated = stream.below(usize::MAX, what)?;
            ensure!(stated == count, "it is for a model of {stated} {what}, and this one has {count}");
        }
        let residual = Residual::new(model, Scale { places: model.places, bits: stream.exponent()? })?;
        stream.set(domains.total_values(), "a value")?.into_iter().for_each(|value| domains.remove(value));
        let (constraints, step, ceiling) = (Constraints::new(model)?, model.step(), model.ceiling()?);
        let mut verifier = Self {
            model,
            stream,
            domains,
            constraints,
            residual,
            factors: Vec::new(),
            step,
            ceiling,
            goal: ceiling,
            needed: 0,
            loss: 0,
            assignment: None,
            open: Vec::new(),
            is_finished: false,
            bound: Cost::MIN,
            root_bound: None,
            dual: None,
            takes_terms: false,
        };
        verifier.set_goal(ceiling).map(|()| verifier)
    }

    fn take(&mut self, step: Step, number: u64) -> Result<()> {
        use Step::*;
        ensure!(!self.is_finished || matches!(step, End | Goal | Assignment), "every case is closed");
        let is_term = matches!(step, Multiples | Integrality | Squares | Conflicts);
        ensure!(!is_term || self.takes_terms, "a term must follow a dual, its messages or other terms");
        self.takes_terms &= is_term || matches!(step, FromTable | FromFactor);
        let mut terms =
            Terms { stream: &mut self.stream, domains: &self.domains, residual: &mut self.residual };
        match step {
            End => self.end(),
            Goal => self.lower_goal(),
            Row => self.name_row(),
            Group => self.variables().and_then(|members| self.constraints.name_group(members)),
            Factor => self.name_factor(),
            Assignment => self.assign(),
            Split => self.split(),
            Part => self.part(),
            Close => self.close(),
            Propagate => {
                self.constraints.propagate(&mut self.domains);
                Ok(())
            }
            Remove => self.remove(),
            Eliminate => self.eliminate(),
            Dual => {
                self.raise()?;
                self.constraints.propagate(&mut self.domains);
                (self.dual, self.takes_terms) = (Some(number), true);
                self.residual.reset(&self.domains)
            }
            FromTable | FromFactor => self.pass_messages(step),
            Multiples => terms.multiples(&self.constraints),
            Integrality => terms.integrality(),
            Squares => terms.squares(),
            Conflicts => terms.conflicts(&mut self.constraints),
        }
    }

    fn variable(&mut self) -> Result<usize> {
        self.stream.below(self.domains.variables(), "a variable")
    }

    fn variables(&mut self) -> Result<Vec<usize>> {
        self.stream.set(self.domains.variables(), "a variable")
    }

    fn factor(&mut self) -> Result<usize> {
        self.stream.below(self.factors.len(), "the factor").map(|number| self.factors[number])
    }

    fn set_goal(&mut self, goal: Cost) -> Result<()> {
        self.goal = divide_up(goal, self.step) * self.step;
        self.needed = self.residual.scale.of(bounded(Some(self.goal - self.step))?)? + 1;
        Ok(())
    }

    fn lower_goal(&mut self) -> Result<()> {
        let (units, places) = (self.stream.signed()?, self.stream.count(MOST_PLACES as usize)? as u32);
        self.set_goal(Decimal { units, places }.at(self.model.places)?.min(self.goal))
    }

    fn name_row(&mut self) -> Result<()> {
        let (values, stream) = (self.domains.total_values(), &mut self.stream);
        let count = stream.count(MOST_TERMS)?;
        let term =
            |_| Ok(([stream.below(values, "a value")?, stream.below(values, "a value")?], stream.signed()?));
        let terms = (0..count).map(term).collect::<Result<_>>()?;
        self.constraints.name_row(Row::new(&self.domains, terms, [stream.optional()?, stream.optional()?])?)
    }

    fn name_factor(&mut self) -> Result<()> {
        let mut scope = self.variables()?;
        scope.sort_unstable();
        ensure!(self.factors.len() < MOST_OPEN, "over {MOST_OPEN} factors are named");
        self.factors
            .push(*self.model.scopes.get(&scope).ok_or("the model has no function on these variables")?);
        Ok(())
    }

    fn assign(&mut self) -> Result<()> {
        let sizes = (0..self.domains.variables()).map(|variable| self.domains.size(variable));
        let labels: Vec<usize> =
            sizes.map(|size| self.stream.below(size, "a label")).collect::<Result<_>>()?;
        let total = self.model.total(&labels).ok_or("it is infeasible")?;
        self.assignment = Some((labels, total));
        Ok(())
    }

    /// Takes the residual's bound, and returns that. `None` if there is none, or the case is empty.
    fn raise(&mut self) -> Result<Option<Cost>> {
        if self.domains.is_empty() {
            self.bound = Cost::MAX;
        }
        let own = self
            .dual
            .filter(|_| !self.domains.is_empty())
            .map(|_| self.residual.bound(&self.domains))
            .transpose()?;
        self.bound = self.bound.max(own.unwrap_or(Cost::MIN));
        Ok(own)
    }

    /// The same, but `None` if the case has reached the goal.
    fn raise_if_open(&mut self) -> Result<Option<Cost>> {
        ensure!(self.dual.is_some(), "no dual holds in this case");
        Ok(self.raise()?.filter(|_| self.bound < self.needed))
    }

    fn short(&self, what: &str, bound: Cost) -> String {
        let goal = self.model.shown(self.goal);
        match self.needed.checked_sub(bound).filter(|_| bound > Cost::MIN) {
            Some(lack) => format!("{what} lacks {lack} * 2^{} of the goal {goal}", -self.residual.scale.bits),
            None => format!("{what} is missing, and the goal is {goal}"),
        }
    }

    fn pass_messages(&mut self, step: Step) -> Result<()> {
        ensure!(self.dual.is_some(), "no dual holds in this case");
        let (variable, function) = if step == Step::FromTable {
            let (variable, other) = (self.variable()?, self.variable()?);
            // A table that a later case had made would outlast it.
            ensure!(
                self.takes_terms || self.residual.tables.find(variable, other).is_some(),
                "there is no such table"
            );
            (variable, Function::Table(self.residual.open(&self.domains, variable, other)?))
        } else {
            (self.variable()?, Function::Factor(self.factor()?))
        };
        let start = self.residual.moved_cell(function, variable).ok_or("the factor lacks the variable")?;
        let values = self.domains.values(variable);
        for _ in 0..self.stream.count(2 * values.len())? {
            let (label, cost) =
                (self.stream.below(values.len(), "a label")?, self.stream.real(self.residual.scale.bits)?);
            self.residual.shift(
                start + label,
                values.start + label,
                shift_up(cost.mantissa, cost.exponent)?,
            )?;
        }
        [function, Function::Unary(variable)].into_iter().for_each(|own| self.residual.touch(own));
        Ok(())
    }

    fn remove(&mut self) -> Result<()> {
        let variable = self.variable()?;
        let factor = self.stream.count(self.factors.len())?.checked_sub(1).map(|number| self.factors[number]);
        let (values, around) = (self.domains.values(variable), &self.model.factors_around[variable]);
        ensure!(factor.is_none_or(|factor| around.contains(&factor)), "the factor lacks the variable");
        let mut labels = self.stream.list(values.len(), "a label")?;
        labels.retain(|label| self.domains.is_live(values.start + label));
        if let Some(bound) = self.raise_if_open()? {
            let (domains, mut rises) = (&self.domains, None);
            for &label in &labels {
                if bound + self.residual.excess(values.start + label) < self.needed {
                    let rise =
                        rises.get_or_insert_with(|| self.residual.rises(domains, variable, factor))[label];
                    let own = bound
                        + rise
                        + if factor.is_none() {
                            self.residual.rise_in_tables(domains, variable, label)
                        } else {
                            0
                        };
                    ensure!(
                        own >= self.needed,
                        "{}",
                        self.short(&format!("the bound on label {label} of variable {variable}"), own)
                    );
                }
            }
        }
        labels.into_iter().for_each(|label| self.domains.remove(values.start + label));
        Ok(())
    }

    fn eliminate(&mut self) -> Result<()> {
        let mut plan = Plan { order: self.variables()?, ..Plan::default() };
        for _ in 0..self.stream.count(self.residual.tables.list.len() + MOST_OPEN)? {
            let (one, other) = (self.variable()?, self.variable()?);
            plan.tables.extend(self.residual.tables.find(one, other));
        }
        for _ in 0..self.stream.count(self.factors.len())? {
            let (factor, kept) = (self.factor()?, self.variables()?);
            let scope = &self.model.factors[factor].variables;
            ensure!(kept.iter().all(|own| scope.binary_search(own).is_ok()), "a factor lacks a variable");
            plan.factors.entry(factor).or_default().extend(kept);
        }
        for _ in 0..self.stream.count(self.constraints.rows.len())? {
            let (number, kept) =
                (self.stream.below(self.constraints.rows.len(), "a row")?, self.variables()?);
            let row = &self.constraints.rows[number];
            ensure!(row.is_linear(), "row {number} has products");
            ensure!(
                kept.iter().all(|own| row.variables.binary_search(own).is_ok()),
                "a row lacks a variable"
            );
            plan.rows.entry(number).or_default().extend(kept);
        }
        if let Some(bound) = self.raise_if_open()? {
            let state = (&self.domains, &mut self.residual, &mut self.constraints);
            self.bound = self.bound.max(bound + eliminate(&plan, state, self.needed - bound)?);
        }
        Ok(())
    }

    fn leave_open(&mut self, sequel: Sequel) -> Result<()> {
        ensure!(self.open.len() < MOST_OPEN, "over {MOST_OPEN} splits are open");
        self.raise()?;
        self.root_bound.get_or_insert(self.bound);
        self.residual.keeps_trail = true;
        let (removed, changed) = (self.domains.trail.len(), self.residual.trail.len());
        self.open.push(Open {
            sequel,
            bound: self.bound,
            removed,
            changed,
            propagated: self.constraints.seen,
            dual: self.dual,
        });
        Ok(())
    }

    fn split(&mut self) -> Result<()> {
        let variable = self.variable()?;
        let size = self.domains.size(variable);
        let labels = self.stream.below(size, "a label")?..=self.stream.below(size, "a label")?;
        self.leave_open(Sequel::Split(variable, labels.clone()))?;
        self.domains.keep(variable, |label| labels.contains(&label));
        Ok(())
    }

    /// If nothing joins some variables to the rest, and they cannot improve the assignment alone, they can take its labels.
    fn part(&mut self) -> Result<()> {
        let (members, model) = (self.variables()?, self.model);
        let (labels, total) = self.assignment.clone().ok_or("no assignment has been given")?;
        let (domains, mut is_inside) = (&self.domains, vec![false; labels.len()]);
        ensure!(self.open.is_empty(), "a split or a part is open");
        let is_live = |variable: usize| domains.is_live(domains.values(variable).start + labels[variable]);
        ensure!((0..labels.len()).all(is_live), "the assignment is not in the case");
        members.iter().for_each(|&member| is_inside[member] = true);
        let tables = model
            .tables
            .list
            .iter()
            .filter(|own| model.tables.entries[own.entries.clone()].iter().any(|&cost| cost != 0));
        let factors = model.factors.iter().map(|own| &own.variables[..]);
        for scope in tables
            .map(|own| &own.variables[..])
            .chain(factors)
            .chain(model.rows.iter().map(|own| &own.variables[..]))
        {
            let has =
                |side| scope.iter().any(|&variable| domains.is_free(variable) && is_inside[variable] == side);
            ensure!(
                !(has(true) && has(false)),
                "a function or a row of variable {} joins it to the rest",
                scope[0]
            );
        }
        self.leave_open(Sequel::Part(
            members.iter().map(|&member| (member, labels[member])).collect(),
            total,
        ))?;
        for variable in (0..labels.len()).filter(|&variable| !is_inside[variable]) {
            self.domains.keep(variable, |label| label == labels[variable]);
        }
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        self.raise()?;
        ensure!(self.bound >= self.needed, "{}", self.short("the bound", self.bound));
        let Some(open) = self.open.pop() else {
            self.is_finished = true;
            return Ok(());
        };
        self.domains.undo(open.removed);
        // A dual of the closed case holds only there.
        self.dual = self.dual.filter(|_| self.dual == open.dual);
        if self.dual.is_some() {
            self.residual.undo(open.changed);
            (self.residual.seen, self.residual.keeps_trail) = (open.removed, !self.open.is_empty());
        }
        (self.bound, self.constraints.seen) = (open.bound, open.propagated);
        match open.sequel {
            Sequel::Split(variable, labels) => self.domains.keep(variable, |label| !labels.contains(&label)),
            Sequel::Part(labels, total) => {
                labels
                    .into_iter()
                    .for_each(|(variable, own)| self.domains.keep(variable, |label| label == own));
                self.loss = bounded(Some(self.loss + (total - self.goal).max(0)))?;
            }
        }
        Ok(())
    }

    /// A proof that leaves cases open has only the bound of its root.
    fn end(&mut self) -> Result<()> {
        if !self.is_finished {
            self.raise()?;
            let bound = self.root_bound.unwrap_or(self.bound);
            ensure!(bound >= self.needed, "cases are open, and {}", self.short("the root's bound", bound));
        }
        ensure!(
            self.stream.has(TRAILER)? && self.stream.is_at_end()?,
            "the proof does not end with its trailer"
        );
        Ok(())
    }
}
