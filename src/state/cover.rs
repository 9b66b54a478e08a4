//! The proof by cases behind a search.
//!
//! The cases of a cover, open or closed, hold an optimum of the root between them, so the least of their bounds is
//! the root's. A search decides where to split and when to close. If it closes a case early or loses one, that
//! case's bound stays in the minimum.

use std::ops::Range;

use super::exact::Exact;
use super::ledger::Ledger;
use super::trail::{Path, Trail};
use crate::base::{Cost, Grow, Result, copied};
use crate::certify::{Proved, Seal};
use crate::model::Model;

/// Some of the root's assignments, with a proved bound on them. It stores no domains, so it is small.
#[derive(Debug)]
pub(crate) struct Parked {
    /// The values that it lacks.
    path: Path,
    bound: Cost,
    slot: usize,
}

impl Parked {
    pub fn bound(&self) -> Cost {
        self.bound
    }
}

/// A case that is being worked on, with its domains written out.
#[derive(Debug)]
pub(crate) struct Case {
    parked: Parked,
    domains: Vec<bool>,
}

impl Case {
    pub fn domains(&self) -> &[bool] {
        &self.domains
    }

    pub fn bound(&self) -> Cost {
        self.parked.bound
    }
}

#[derive(Debug)]
pub(crate) struct Cover {
    model: Model,
    seal: Seal,
    ceiling: Cost,
    /// The domains of the root, and what the open cases lack of them.
    root: Vec<bool>,
    trail: Trail,
    /// The least bound of all that is closed.
    closed: Cost,
    open: Minimum,
    /// The domains of cases that are no longer worked on, for their memory.
    spare: Vec<Vec<bool>>,
    interchangeable: Vec<bool>,
}

impl Cover {
    /// A cover of the domains of `root`, and its one case.
    pub fn new(root: &Ledger) -> Result<(Self, Parked)> {
        let mut cover = Self {
            model: root.model().clone(),
            seal: root.page_seal,
            ceiling: root.model().ceiling(),
            root: copied(root.domains())?,
            trail: Trail::new(),
            closed: Cost::FORBIDDEN,
            open: Minimum::default(),
            spare: Vec::new(),
            interchangeable: Vec::new(),
        };
        let case = cover.add(&Path::ROOT, root.bound())?;
        Ok((cover, case))
    }

    /// What grows with the number of open cases.
    pub fn bytes(&self) -> usize {
        self.trail.bytes() + size_of_val(&*self.open.tree) + self.open.free.capacity() * size_of::<usize>()
    }

    /// Above every feasible total, so a case with this bound is infeasible.
    pub fn ceiling(&self) -> Cost {
        self.ceiling
    }

    /// The bound of the root.
    pub fn proved(&self) -> Proved<'static> {
        let least = self.closed.min(self.open.least());
        self.seal.prove(if least < self.ceiling { least } else { Cost::FORBIDDEN })
    }

    /// Writes out the domains of a case.
    pub fn resume(&mut self, parked: Parked) -> Result<Case> {
        let mut domains = self.spare.pop().unwrap_or_default();
        domains.assign(&self.root)?;
        self.trail.apply(&parked.path, &mut domains);
        Ok(Case { parked, domains })
    }

    pub fn park(&mut self, case: Case) -> Parked {
        if self.spare.make_room(1).is_ok() {
            self.spare.push(case.domains);
        }
        case.parked
    }

    /// Gives a case the bound of a ledger that has the same costs, and its domains or wider ones.
    pub fn raise(&mut self, case: &mut Case, ledger: &Ledger) {
        if ledger.bound() > case.bound() && ledger.speaks_for(&self.model, &case.domains) {
            self.set_bound(case, ledger.bound());
        }
    }

    pub fn close(&mut self, case: Parked) {
        self.closed = self.closed.min(case.bound);
        self.open.remove(case.slot);
        self.trail.release(case.path);
    }

    /// Closes a case that was being worked on.
    pub fn finish(&mut self, case: Case) {
        let parked = self.park(case);
        self.close(parked);
    }

    /// Narrows a case to its live values in `ledger`, and `variable` to some `labels`. Returns the case of the variable's
    /// other values, if it has any that a symmetry does not exchange with a lone label.
    pub fn split(
        &mut self,
        case: &mut Case,
        ledger: &Ledger,
        (variable, labels): (usize, Range<usize>),
    ) -> Result<Option<Parked>> {
        self.narrow(case, ledger)?;
        let values = self.model.shape.values(variable);
        let chosen = values.start + labels.start..values.start + labels.end;
        self.interchangeable.refill(values.len(), false)?;
        if labels.len() == 1 {
            self.model.interchangeable_values(&case.domains, labels.start, &mut self.interchangeable);
        }
        self.interchangeable[labels].fill(true);
        let mut rest = None;
        if case.domains[values.clone()]
            .iter()
            .zip(&self.interchangeable)
            .any(|(&allowed, is_alike)| allowed && !is_alike)
        {
            let (others, mut start) = (rest.insert(self.add(&case.parked.path, case.bound())?), values.start);
            for run in self.interchangeable.chunk_by(|one, next| one == next) {
                if run[0] {
                    self.trail.extend(&mut others.path, start..start + run.len())?;
                }
                start += run.len();
            }
        }
        self.remove(case, values.start..chosen.start)?;
        self.remove(case, chosen.end..values.end).map(|()| rest)
    }

    /// Narrows a case to the present node of a depth-first `search` of `ledger`, and appends the branches that are still
    /// open on the path to that node.
    pub fn follow(
        &mut self,
        case: &mut Case,
        ledger: &Ledger,
        search: &Exact,
        open: &mut Vec<Parked>,
    ) -> Result<()> {
        let Some(closed) = search.closed(ledger).filter(|_| ledger.speaks_for(&self.model, &case.domains))
        else {
            return Ok(());
        };
        self.narrow(case, ledger)?;
        for turn in search.turns(ledger) {
            let values = self.model.shape.values(turn.variable);
            let first = values.start + turn.labels.start()..values.start + turn.labels.end() + 1;
            if turn.is_reversed {
                self.closed = self.closed.min(closed.max(case.bound()));
                self.remove(case, first)?;
            } else {
                let mut rest = self.add(&case.parked.path, turn.bound.max(case.bound()))?;
                self.trail.extend(&mut rest.path, first.clone())?;
                open.try_push(rest)?;
                self.remove(case, values.start..first.start)?;
                self.remove(case, first.end..values.end)?;
            }
        }
        self.set_bound(case, case.bound().max(search.bound(ledger)));
        Ok(())
    }

    /// Closes the values of a case that are not live in `ledger`.
    fn narrow(&mut self, case: &mut Case, ledger: &Ledger) -> Result<()> {
        if ledger.speaks_for(&self.model, &case.domains) {
            for value in 0..case.domains.len() {
                if case.domains[value] && !ledger.is_live(value) {
                    self.closed = self.closed.min(ledger.value_bound(value));
                    self.remove(case, value..value + 1)?;
                }
            }
        }
        Ok(())
    }

    fn remove(&mut self, case: &mut Case, values: Range<usize>) -> Result<()> {
        self.trail.extend(&mut case.parked.path, values.clone()).map(|()| case.domains[values].fill(false))
    }

    fn set_bound(&mut self, case: &mut Case, bound: Cost) {
        case.parked.bound = bound;
        self.open.set(case.parked.slot, bound);
    }

    /// Opens a case that lacks what `path` does.
    fn add(&mut self, path: &Path, bound: Cost) -> Result<Parked> {
        Ok(Parked { slot: self.open.insert(bound)?, path: self.trail.share(path), bound })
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
