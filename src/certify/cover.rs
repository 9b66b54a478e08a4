//! The proof by cases behind a search.
//!
//! The cases of a cover, open or closed, hold an optimum of the root between them, so the least of their bounds is
//! the root's. A search decides where to split and when to close. If it closes a case early or loses one, that
//! case's bound stays in the minimum.

use super::exact::Exact;
use super::ledger::Ledger;
use super::proved::{Proved, Stamp};
use crate::base::{Cost, Grow, Result};
use crate::model::Model;

/// Closed cases whose memory is kept. A dive is seldom deeper.
const MOST_SPARE: usize = 64;

/// Some of the root's assignments, with a proved bound on them.
#[derive(Debug)]
pub(crate) struct Case {
    domains: Vec<bool>,
    bound: Cost,
    slot: usize,
}

impl Case {
    pub fn domains(&self) -> &[bool] {
        &self.domains
    }

    pub fn bound(&self) -> Cost {
        self.bound
    }
}

#[derive(Debug)]
pub(crate) struct Cover {
    model: Model,
    stamp: Stamp,
    ceiling: Cost,
    /// The least bound of all that is closed.
    closed: Cost,
    open: Minimum,
    spare: Vec<Vec<bool>>,
    twins: Vec<bool>,
}

impl Cover {
    /// A cover of the domains of `root`, and its one case.
    pub fn new(root: &Ledger) -> Result<(Self, Case)> {
        let mut cover = Self {
            model: root.model().clone(),
            stamp: root.page_stamp,
            ceiling: root.model().ceiling(),
            closed: Cost::FORBIDDEN,
            open: Minimum::default(),
            spare: Vec::new(),
            twins: Vec::new(),
        };
        let case = cover.add(root.domains(), root.bound())?;
        Ok((cover, case))
    }

    /// Above every feasible total, so a case with this bound is infeasible.
    pub fn ceiling(&self) -> Cost {
        self.ceiling
    }

    /// The bound of the root.
    pub fn proved(&self) -> Proved<'static> {
        let least = self.closed.min(self.open.least());
        Proved {
            stamp: self.stamp,
            bound: if least < self.ceiling { least } else { Cost::FORBIDDEN },
            values: &[],
        }
    }

    /// Gives a case the bound of a ledger that has its domains.
    pub fn raise(&mut self, case: &mut Case, ledger: &Ledger) {
        if ledger.bound() > case.bound && ledger.speaks_for(&self.model, &case.domains) {
            case.bound = ledger.bound();
            self.open.set(case.slot, case.bound);
        }
    }

    pub fn close(&mut self, case: Case) {
        self.closed = self.closed.min(case.bound);
        self.open.remove(case.slot);
        if self.spare.len() < MOST_SPARE && self.spare.make_room(1).is_ok() {
            self.spare.push(case.domains);
        }
    }

    /// Narrows a case to its live values in `ledger`, and `variable` to `label`. Returns the case of the variable's
    /// other values, if it has any that a symmetry does not exchange with `label`.
    pub fn split(
        &mut self,
        case: &mut Case,
        ledger: &Ledger,
        (variable, label): (usize, usize),
    ) -> Result<Option<Case>> {
        self.narrow(case, ledger);
        let values = self.model.shape.values(variable);
        self.twins.try_resize(values.len(), false)?;
        self.model.twins(&case.domains, label, &mut self.twins);
        let mut rest = None;
        if case.domains[values.clone()].iter().zip(&self.twins).any(|(&allowed, twin)| allowed && !twin) {
            let others = &mut rest.insert(self.add(&case.domains, case.bound)?).domains[values.clone()];
            others.iter_mut().zip(&self.twins).for_each(|(allowed, twin)| *allowed &= !twin);
        }
        case.domains[values].iter_mut().enumerate().for_each(|(other, allowed)| *allowed &= other == label);
        Ok(rest)
    }

    /// Narrows a case to where a sprint of `ledger` stands, and appends the cases that it has left open on its way.
    pub fn follow(
        &mut self,
        case: &mut Case,
        ledger: &Ledger,
        sprint: &Exact,
        open: &mut Vec<Case>,
    ) -> Result<()> {
        let Some(closed) = sprint.closed(ledger).filter(|_| ledger.speaks_for(&self.model, &case.domains))
        else {
            return Ok(());
        };
        self.narrow(case, ledger);
        for turn in sprint.turns(ledger) {
            let values = self.model.shape.values(turn.variable);
            let keep = |domains: &mut [bool], is_first: bool| {
                let flags = domains[values.clone()].iter_mut().enumerate();
                flags.for_each(|(label, allowed)| *allowed &= turn.labels.contains(&label) == is_first);
            };
            if turn.is_reversed {
                self.closed = self.closed.min(closed.max(case.bound));
            } else {
                let mut rest = self.add(&case.domains, turn.bound.max(case.bound))?;
                keep(&mut rest.domains, false);
                open.try_push(rest)?;
            }
            keep(&mut case.domains, !turn.is_reversed);
        }
        case.bound = case.bound.max(sprint.bound(ledger));
        self.open.set(case.slot, case.bound);
        Ok(())
    }

    /// Closes the values of a case that are not live in `ledger`.
    fn narrow(&mut self, case: &mut Case, ledger: &Ledger) {
        if ledger.speaks_for(&self.model, &case.domains) {
            for (value, allowed) in case.domains.iter_mut().enumerate() {
                if *allowed && !ledger.is_live(value) {
                    (*allowed, self.closed) = (false, self.closed.min(ledger.value_bound(value)));
                }
            }
        }
    }

    fn add(&mut self, allowed: &[bool], bound: Cost) -> Result<Case> {
        let mut domains = self.spare.pop().unwrap_or_default();
        domains.assign(allowed)?;
        Ok(Case { domains, bound, slot: self.open.insert(bound)? })
    }
}

/// The least of a changing set of bounds.
#[derive(Debug, Default)]
struct Minimum {
    /// The second half has a place for each slot. Each place before that holds the lesser of places `2i` and `2i + 1`.
    tree: Vec<Cost>,
    /// It has room for every slot.
    free: Vec<usize>,
}

impl Minimum {
    fn least(&self) -> Cost {
        self.tree.get(1).copied().unwrap_or(Cost::FORBIDDEN)
    }

    fn insert(&mut self, bound: Cost) -> Result<usize> {
        let slot = match self.free.pop() {
            Some(slot) => slot,
            None => self.grow()?,
        };
        self.set(slot, bound);
        Ok(slot)
    }

    fn remove(&mut self, slot: usize) {
        self.set(slot, Cost::FORBIDDEN);
        self.free.push(slot);
    }

    fn set(&mut self, slot: usize, bound: Cost) {
        let mut place = self.tree.len() / 2 + slot;
        self.tree[place] = bound;
        while place > 1 {
            place /= 2;
            self.tree[place] = self.tree[2 * place].min(self.tree[2 * place + 1]);
        }
    }

    /// Doubles the slots, all of which are in use, and takes the first new one.
    fn grow(&mut self) -> Result<usize> {
        let (used, slots) = (self.tree.len() / 2, self.tree.len().max(1));
        self.free.make_room(slots)?;
        self.tree.try_resize(2 * slots, Cost::FORBIDDEN)?;
        self.tree.copy_within(used..2 * used, slots);
        for place in (1..slots).rev() {
            self.tree[place] = self.tree[2 * place].min(self.tree[2 * place + 1]);
        }
        self.free.extend(used + 1..slots);
        Ok(used)
    }
}
