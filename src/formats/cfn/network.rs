//! The functions of a cfn file, held until all are known.
//!
//! A function can borrow the table of a later one, and what the bound forbids depends on every table.

use super::goal::{FORBIDDEN, Goal, Units};
use super::tokens::Tokens;
use crate::base::{Cost, Error, ErrorKind, Grow, Result, ensure, filled};
use crate::formats::draft::{Draft, PAIR, Scope};
use crate::formats::global::{Amount, Deferred, ForbiddenPairs, Members, Metric, Rewriter};
use crate::formats::maps::{Map, new_map, try_insert};
use crate::formats::words::quoted;
use crate::model::{self, SharedTable, other_sizes};

#[derive(Clone)]
pub struct Function<'a> {
    /// Empty if it has none.
    pub name: &'a [u8],
    pub place: usize,
    pub scope: Variables,
    pub body: Body<'a>,
}

#[derive(Clone, Copy)]
pub enum Variables {
    Few(Scope),
    /// Those of one of the network's larger functions.
    Many(usize),
}

#[derive(Clone, Copy)]
pub enum Body<'a> {
    /// Its table lies here among the network's costs.
    Own {
        start: usize,
        end: usize,
    },
    Borrowed {
        from: &'a [u8],
    },
    /// A constraint that the draft has, or else one of the network's waiting ones.
    Global {
        waiting: Option<usize>,
    },
}

pub enum Waiting {
    Priced(Priced),
    Deferred(Deferred),
}

/// An all-different whose price may or may not be high enough to forbid.
pub struct Priced {
    pub members: Members,
    pub metric: Metric,
    pub price: Units,
}

pub struct Network<'a> {
    /// How many the file has.
    pub variables: usize,
    pub functions: Vec<Function<'a>>,
    pub costs: Vec<Units>,
    pub larger: Vec<model::Function>,
    pub waiting: Vec<Waiting>,
}

/// What becomes of an entry that, with the least entries of all other tables, reaches the bound.
#[derive(Clone, Copy, PartialEq)]
pub enum Large {
    /// This lets it propagate, but holds only while no cost changes.
    Forbidden,
    Kept,
}

/// What is known of the table that a function wrote.
#[derive(Clone, Copy, Default)]
struct Usage {
    least: Units,
    most: Option<Units>,
    users: usize,
    stored: Option<SharedTable>,
}

impl Function<'_> {
    pub fn title(name: &[u8], index: usize) -> String {
        if name.is_empty() { format!("function {}", index + 1) } else { format!("function {}", quoted(name)) }
    }
}

impl Priced {
    /// It is a constraint if its price fills the `room` under the bound.
    fn add_to(&self, draft: &mut Draft, goal: &Goal, room: i128, large: Large) -> Result<()> {
        let price = i128::from(self.price);
        ensure!(price >= 0, Unsupported, "its cost is a reward for equal values, which is not supported");
        if self.price != FORBIDDEN && price < room {
            let cost = |times: usize| Cost::decimal_entry(price * times as i128, goal.places);
            return self.members.add_priced(draft, self.metric, cost);
        }
        // The copy that keeps large entries has the rows already.
        if large == Large::Kept { Ok(()) } else { self.members.add_all_different(draft, &mut []) }
    }
}

impl Network<'_> {
    /// True if some entry is large.
    pub fn add_to(
        &self,
        draft: &mut Draft,
        goal: &Goal,
        large: Large,
        tokens: &mut Tokens<'_, '_>,
    ) -> Result<bool> {
        let mut blame = |index: usize, error: Error| {
            tokens.words.return_to(self.functions[index].place);
            error.at(Function::title(self.functions[index].name, index))
        };
        let lenders = self.lenders()?;
        let mut owners = filled(self.functions.len(), 0)?;
        let mut tables = filled(self.functions.len(), Usage::default())?;
        for (index, owner) in owners.iter_mut().enumerate() {
            *owner = self.owner(index, &lenders).map_err(|error| blame(index, error))?;
            tables[*owner].users += 1;
            let allowed = self.table(index).iter().filter(|&&cost| cost != FORBIDDEN);
            tables[index].least = allowed.clone().min().copied().unwrap_or(0);
            tables[index].most = allowed.max().copied();
        }
        // An entry that exceeds the least of its table by this much cannot be part of a feasible total.
        let rewards: Amount = self.deferred().map(|(_, function)| -function.least()).sum();
        let room =
            goal.top + rewards - owners.iter().map(|&owner| i128::from(tables[owner].least)).sum::<i128>();
        let has_clique = self.deferred().any(|(_, function)| matches!(function, Deferred::Clique(_)));
        let mut forbidden = ForbiddenPairs::new();
        let mut has_large = false;
        let is_pair = |function: &&Function<'_>| matches!(function.scope, Variables::Few(scope) if scope.arity() == PAIR);
        let pairs = self.functions.iter().filter(is_pair).count();
        draft.builder.expect(pairs, pairs, if self.larger.is_empty() { self.costs.len() } else { 0 })?;
        for (index, &owner) in owners.iter().enumerate() {
            if let Body::Global { waiting } = self.functions[index].body {
                if let Some(Waiting::Priced(priced)) = waiting.map(|at| &self.waiting[at]) {
                    priced.add_to(draft, goal, room, large).map_err(|error| blame(index, error))?;
                }
                continue;
            }
            let Variables::Few(scope) = self.functions[index].scope else {
                self.add_larger(draft, index, owner).map_err(|error| blame(index, error))?;
                continue;
            };
            let table = &mut tables[owner];
            let limit = (room + i128::from(table.least)).clamp(Units::MIN.into(), FORBIDDEN.into()) as Units;
            has_large |= table.most >= Some(limit);
            if has_clique {
                forbidden.note(draft, &scope, self.table(owner).iter().map(|&units| units >= limit))?;
            }
            let limit = if large == Large::Forbidden { limit } else { FORBIDDEN };
            let costs = self
                .table(owner)
                .iter()
                .map(|&units| goal.cost(if units < limit { units } else { FORBIDDEN }));
            add(draft, &scope, costs, table).map_err(|error| blame(index, error))?;
        }
        // As in a larger function, a large entry is kept if it fits in 64 bits.
        let cost = |amount: Amount| {
            let is_kept = amount < room.max(FORBIDDEN.into());
            if is_kept { Cost::decimal_entry(amount, goal.places) } else { Cost::FORBIDDEN }
        };
        let mut rewriter = Rewriter::new(draft, self.variables, room, &cost);
        rewriter.has_rows = large == Large::Kept;
        for (index, function) in self.deferred() {
            let added = function.add_to(&mut rewriter, &forbidden, self.functions[index].place);
            added.map_err(|error| blame(index, error))?;
        }
        rewriter.warn(tokens.words);
        let relief: i128 = owners.iter().map(|&owner| -i128::from(tables[owner].least.min(0))).sum();
        goal.check_huge_costs(relief + rewards, tokens).map(|()| has_large)
    }

    /// Each with its index among the functions.
    fn deferred(&self) -> impl Iterator<Item = (usize, &Deferred)> {
        self.functions.iter().enumerate().filter_map(|(index, function)| {
            let Body::Global { waiting } = function.body else { return None };
            let Waiting::Deferred(deferred) = &self.waiting[waiting?] else { return None };
            Some((index, deferred))
        })
    }

    /// No edit replaces a larger function, so its large entries are kept.
    fn add_larger(&self, draft: &mut Draft, index: usize, owner: usize) -> Result<()> {
        let [Variables::Many(own), Variables::Many(written)] =
            [index, owner].map(|at| self.functions[at].scope)
        else {
            unreachable!("a table is borrowed only by a function of the same sizes")
        };
        let mut function = self.larger[own].slice(|_| None)?;
        function.copy_table(&self.larger[written])?;
        draft.add_function(function)
    }

    fn sizes(&self, index: usize) -> Vec<usize> {
        match self.functions[index].scope {
            Variables::Few(scope) => scope.sizes(),
            Variables::Many(larger) => self.larger[larger].sizes.clone(),
        }
    }

    /// The costs that a function wrote, which are none if it borrows.
    fn table(&self, index: usize) -> &[Units] {
        match self.functions[index].body {
            Body::Own { start, end } => &self.costs[start..end],
            _ => &[],
        }
    }

    /// For each name that is borrowed from, how many functions wrote a table under it, and the last of them.
    fn lenders(&self) -> Result<Map<&[u8], (usize, usize)>> {
        let mut lenders = new_map();
        for function in &self.functions {
            if let Body::Borrowed { from } = function.body {
                try_insert(&mut lenders, from, (0, 0))?;
            }
        }
        for (index, function) in self.functions.iter().enumerate() {
            if let (Body::Own { .. }, Some(found)) = (function.body, lenders.get_mut(function.name)) {
                *found = (found.0 + 1, index);
            }
        }
        Ok(lenders)
    }

    /// The function that wrote the table of function `index`.
    fn owner(&self, index: usize, lenders: &Map<&[u8], (usize, usize)>) -> Result<usize> {
        let Body::Borrowed { from } = self.functions[index].body else {
            return Ok(index);
        };
        let fault = match lenders.get(from) {
            Some(&(1, owner)) if self.sizes(owner) == self.sizes(index) => return Ok(owner),
            Some(&(1, owner)) => return Err(other_sizes(&self.sizes(owner), &self.sizes(index))),
            Some((2.., _)) => "several functions are",
            _ => "no function with a table of its own is",
        };
        Err(Error::new(ErrorKind::Parse, format!("{fault} called {}", quoted(from))))
    }
}

fn add(
    draft: &mut Draft,
    scope: &Scope,
    costs: impl ExactSizeIterator<Item = Cost>,
    table: &mut Usage,
) -> Result<()> {
    if let (Some(stored), false) = (table.stored, scope.repeats_variable()) {
        return draft.reuse(scope, stored);
    }
    if table.users > 1 {
        draft.imply(scope)?;
    }
    draft.table.clear();
    draft.table.make_room(costs.len())?;
    if scope.repeats_variable() {
        draft.table.extend(costs.step_by(scope.size(0) + 1));
        return draft.builder.add_unary(scope.variable(0), &draft.table);
    }
    draft.table.extend(costs);
    if table.users == 1 || scope.arity() < 2 {
        return draft.commit(scope);
    }
    let stored = *table.stored.insert(draft.share(scope)?);
    draft.reuse(scope, stored)
}
