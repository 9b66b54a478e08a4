//! What a ledger knows about one set of domains, and the stack of those that were pushed.

use crate::base::{Cost, Grow, Result, copied, ensure, filled};
use crate::model::Model;
use crate::presolve::{Recoding, for_given_values};

#[derive(Debug, Default)]
pub(super) struct Page {
    /// The values that the host allows.
    pub domains: Vec<bool>,
    /// Proved, for all assignments within the domains.
    pub bound: Cost,
    /// For each value, proved for the assignments within the domains that take it. It is empty until there
    /// is a node, so that a ledger that only collects results stays small.
    pub floors: Vec<Cost>,
    /// The best assignment known within the domains, if its cost is finite.
    pub best: Vec<usize>,
    pub cost: Cost,
    /// Whether `best` was that under earlier costs, and has not been offered since.
    pub was_best: bool,
}

impl Page {
    pub fn root(model: &Model) -> Result<Self> {
        Ok(Self {
            domains: filled(model.values(), true)?,
            bound: Cost::LOWEST,
            floors: Vec::new(),
            best: filled(model.variables(), 0)?,
            cost: Cost::FORBIDDEN,
            was_best: false,
        })
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.bound, self.cost, self.was_best) = (other.bound, other.cost, other.was_best);
        self.domains.assign(&other.domains)?;
        self.floors.assign(&other.floors)?;
        self.best.assign(&other.best)
    }

    pub fn forget_bounds(&mut self) {
        self.floors.fill(Cost::LOWEST);
        self.bound = Cost::LOWEST;
    }

    /// Forgets all that depends on the costs.
    pub fn forget_totals(&mut self) {
        self.forget_bounds();
        self.was_best |= self.cost.is_finite();
        self.cost = Cost::FORBIDDEN;
    }

    /// Whether the domains hold all of `domains`.
    pub fn includes(&self, domains: &[bool]) -> bool {
        self.domains.iter().zip(domains).fold(true, |all, (&mine, &theirs)| all & (mine | !theirs))
    }

    pub fn bytes(&self) -> usize {
        self.domains.len() + size_of_val(&*self.floors) + size_of_val(&*self.best)
    }

    #[inline]
    pub fn floor(&self, value: usize) -> Cost {
        self.floors.get(value).copied().unwrap_or(Cost::LOWEST)
    }

    /// The same page for the `recoded` model, without the bounds on values.
    pub fn recoded(&self, recoding: &mut Recoding, recoded: &Model) -> Result<Self> {
        let domains = copied(recoding.encode_domains(&self.domains))?;
        let mut page = Self { domains, bound: self.bound, ..Self::root(recoded)? };
        if self.cost.is_finite()
            && let Some(labels) = recoding.encode(&self.best)?
        {
            page.best.copy_from_slice(labels);
            page.cost = self.cost;
        }
        Ok(page)
    }

    /// A page of the given model that has the same feasible assignments, and knows nothing of them.
    pub fn decoded(&self, recoding: &Recoding) -> Result<Self> {
        let mut page = Self::root(&recoding.given)?;
        for_given_values(
            Some(recoding),
            |value| self.domains[value],
            (false, |a, b| a | b),
            &mut page.domains,
        );
        Ok(page)
    }

    /// Whether a value is allowed, and can be in an assignment that costs less than `level`.
    #[inline]
    pub fn is_live(&self, value: usize, level: Cost) -> bool {
        self.domains[value] && self.floor(value) < level
    }
}

#[derive(Debug, Default)]
pub(super) struct Stack {
    /// The pushed pages are the first `depth`; the rest only keep their memory.
    pages: Vec<Page>,
    depth: usize,
    /// The first this many were pushed before a change of cost.
    outdated: usize,
}

impl Stack {
    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn push(&mut self, page: &Page) -> Result<()> {
        if self.depth == self.pages.len() {
            self.pages.try_push(Page::default())?;
        }
        self.pages[self.depth].copy_from(page)?;
        self.depth += 1;
        Ok(())
    }

    pub fn pop(&mut self, page: &mut Page) -> Result<()> {
        ensure!(self.depth > 0, State, "pop without a matching push");
        self.depth -= 1;
        std::mem::swap(page, &mut self.pages[self.depth]);
        if self.depth < self.outdated {
            page.forget_totals();
            self.outdated = self.depth;
        }
        Ok(())
    }

    /// The same stack, with the `image` of each page.
    pub fn map(&self, mut image: impl FnMut(&Page) -> Result<Page>) -> Result<Self> {
        let mut pages = Vec::new();
        self.pages[..self.depth].iter().try_for_each(|page| pages.try_push(image(page)?))?;
        Ok(Self { pages, depth: self.depth, outdated: self.outdated })
    }

    pub fn costs_changed(&mut self) {
        self.outdated = self.depth;
    }
}
