//! The tree of cases that a proof walks. It shows of each that no feasible assignment in it is below the goal.

use std::fmt;
use std::ops::RangeInclusive;
use std::rc::Rc;

use crate::Result;
use crate::constraints::Constraints;
use crate::domains::Domains;
use crate::model::Model;
use crate::number::{Cost, Decimal, bounded, divide_up, to_binary};
use crate::residual::Residual;

/// Of the splits that are open at one time.
const MOST_OPEN: usize = 1 << 20;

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

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let node = if self.assumed.is_empty() { "" } else { "at a node: " };
        let bound = self.bound.map_or("infeasible".into(), |bound| format!("bound {bound}"));
        write!(out, "{node}{bound} (verified)")?;
        self.cost.iter().try_for_each(|cost| write!(out, "\ncost {cost} (verified)"))?;
        self.assumed.iter().try_for_each(|(variable, label)| write!(out, "\nwithout {variable}={label}"))
    }
}

/// What comes once the present case is closed.
pub enum Sequel {
    /// A variable's other labels.
    Split(usize, RangeInclusive<usize>),
    /// These variables take these labels, which are part of an assignment with this total.
    Part(Vec<(usize, usize)>, Cost),
}

/// A sequel, and the state to return to for it.
struct Open {
    sequel: Sequel,
    bound: Option<Cost>,
    /// The lengths of the trails of the domains and of the residual, and how much had been propagated.
    trails: (usize, usize, Option<usize>),
    dual: Option<u64>,
}

#[derive(Default)]
pub struct Cases {
    pub model: Rc<Model>,
    pub domains: Domains,
    pub constraints: Constraints,
    pub residual: Residual,
    /// The model's number for each factor that the proof has named.
    pub factors: Vec<usize>,
    pub assignment: Option<(Vec<usize>, Cost)>,
    /// Totals are multiples of `step`, and below `ceiling`.
    step: Cost,
    ceiling: Cost,
    pub goal: Cost,
    /// The least bound, in the proof's unit, that rounds up to the goal.
    pub needed: Cost,
    /// What the parts have left between the goal and their assignment.
    loss: Cost,
    open: Vec<Open>,
    pub is_finished: bool,
    /// The bound of the present case, and that of the root once the proof has left it.
    pub bound: Option<Cost>,
    root_bound: Option<Option<Cost>>,
    /// The step that began the residual, if that holds in this case, and whether it still takes terms.
    pub dual: Option<u64>,
    pub takes_terms: bool,
}

impl Cases {
    pub fn new(model: Rc<Model>, bits: i32) -> Result<Self> {
        let (constraints, residual) = (Constraints::new(&model)?, Residual::new(&model, bits)?);
        let (domains, (step, ceiling)) = (model.domains.clone(), model.step_and_ceiling()?);
        let mut cases = Self { model, domains, constraints, residual, step, ceiling, ..Self::default() };
        cases.set_goal(ceiling).map(|()| cases)
    }

    pub fn set_goal(&mut self, goal: Cost) -> Result<()> {
        self.goal = divide_up(goal, self.step) * self.step;
        self.needed = to_binary(bounded(self.goal - self.step)?, self.model.places, self.residual.bits)? + 1;
        Ok(())
    }

    /// Takes the residual's bound, and returns that if the case has still not reached the goal.
    pub fn raise(&mut self) -> Result<Option<Cost>> {
        let is_empty = self.domains.is_empty();
        let own =
            (self.dual.is_some() && !is_empty).then(|| self.residual.bound(&self.domains)).transpose()?;
        self.bound = if is_empty { Some(Cost::MAX) } else { self.bound.max(own) };
        Ok(own.filter(|_| self.bound < Some(self.needed)))
    }

    pub fn reaches_goal(&self, bound: Option<Cost>, what: fmt::Arguments<'_>) -> Result<()> {
        let (bound, goal) = (bound.ok_or_else(|| format!("{what} is missing"))?, self.model.shown(self.goal));
        let (lack, unit) = (self.needed.saturating_sub(bound), -self.residual.bits);
        ensure!(lack <= 0, "{what} lacks {lack} * 2^{unit} of the goal {goal}");
        Ok(())
    }

    pub fn leave_open(&mut self, sequel: Sequel) -> Result<()> {
        ensure!(self.open.len() < MOST_OPEN, "over {MOST_OPEN} splits are open");
        self.raise()?;
        self.root_bound.get_or_insert(self.bound);
        self.residual.keeps_trail = true;
        let trails = (self.domains.trail.len(), self.residual.trail.len(), self.constraints.seen);
        self.open.push(Open { sequel, bound: self.bound, trails, dual: self.dual });
        Ok(())
    }

    /// If nothing joins some variables to the rest, and they cannot improve the assignment alone, they can take its labels.
    pub fn part(&mut self, members: Vec<usize>) -> Result<()> {
        let (labels, total) = self.assignment.clone().ok_or("no assignment has been given")?;
        let (Self { model, domains, .. }, mut is_inside) = (&*self, vec![false; labels.len()]);
        ensure!(self.open.last().is_none(), "a split or a part is open");
        let is_live = |variable: usize| domains.is_live(domains.values(variable).start + labels[variable]);
        ensure!((0..labels.len()).all(is_live), "the assignment is not in the case");
        members.iter().for_each(|&member| is_inside[member] = true);
        let tables = (0..model.tables.list.len()).filter(|&own| model.tables.of(own).iter().any(|&c| c != 0));
        let scopes = tables.map(|table| &model.tables.list[table].variables[..]);
        let scopes = scopes.chain(model.factors.iter().map(|factor| &factor.variables[..]));
        for scope in scopes.chain(model.rows.iter().map(|row| &row.variables[..])) {
            let has = |side| scope.iter().any(|&own| domains.is_free(own) && is_inside[own] == side);
            ensure!(
                !(has(true) && has(false)),
                "variable {} is in something that crosses its edge",
                scope[0]
            );
        }
        self.leave_open(Sequel::Part(members.iter().map(|&own| (own, labels[own])).collect(), total))?;
        let others = (0..labels.len()).filter(|&variable| !is_inside[variable]);
        others.for_each(|variable| self.domains.keep(variable, |label| label == labels[variable]));
        Ok(())
    }

    pub fn close(&mut self) -> Result<()> {
        self.raise().and_then(|_| self.reaches_goal(self.bound, format_args!("the bound")))?;
        self.is_finished = self.open.is_empty();
        let Some(Open { sequel, bound, trails, dual }) = self.open.pop() else { return Ok(()) };
        self.domains.undo(trails.0);
        // A dual of the closed case holds only there.
        self.dual = dual.filter(|_| self.dual == dual);
        if self.dual.is_some() {
            self.residual.undo(trails.1);
            (self.residual.seen, self.residual.keeps_trail) = (trails.0, !self.open.is_empty());
        }
        (self.bound, self.constraints.seen) = (bound, trails.2);
        match sequel {
            Sequel::Split(variable, labels) => self.domains.keep(variable, |label| !labels.contains(&label)),
            Sequel::Part(labels, total) => {
                labels.into_iter().for_each(|own| self.domains.keep(own.0, |label| label == own.1));
                self.loss = bounded(self.loss + (total - self.goal).max(0))?;
            }
        }
        Ok(())
    }

    /// A proof that leaves cases open has only the bound of its root.
    pub fn verdict(&mut self, assumed: Vec<(usize, usize)>) -> Result<Verdict> {
        if !self.is_finished {
            self.raise()?;
            self.reaches_goal(self.root_bound.unwrap_or(self.bound), format_args!("the open root's bound"))?;
        }
        let bound = self.goal - if self.is_finished { self.loss } else { 0 };
        let cost = self.assignment.as_ref().map(|own| self.model.shown(own.1));
        Ok(Verdict { bound: (bound < self.ceiling).then(|| self.model.shown(bound)), cost, assumed })
    }
}
