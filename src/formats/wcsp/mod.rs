//! The wcsp format: whole costs from 0 up, listed as exceptions to a default.

mod globals;

use super::draft::{Draft, PAIR, Scope};
use super::formula::Formula;
use super::global::{self, Amount, Deferred, ForbiddenPairs, Global, Rewriter};
use super::words::{Words, natural, unexpected};
use crate::base::{Cost, Error, Grow, Result, copied, ensure};
use crate::model::{Function, SharedTable, other_sizes};

const COST: &str = "a whole cost from 0 up";
/// A function of more variables that reuses a table keeps the default of its own line, as in toulbar2.
const MOST_SHARING_DEFAULT: usize = 3;

/// A table that later functions can name by its number.
enum Remembered {
    Pairwise(Scope, SharedTable),
    Smaller(Scope, Vec<Cost>),
    Larger(Function),
}

struct Reader<'r, 'a> {
    words: &'r mut Words<'a>,
    draft: &'r mut Draft,
    top: u64,
    remembered: Vec<Remembered>,
    /// Each with its number, and its place in the file.
    deferred: Vec<(usize, usize, Deferred)>,
    /// Only a file with a `clique` pays for noting them.
    forbidden: Option<ForbiddenPairs>,
}

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let name = words.word("the problem's name")?;
    ensure!(!name.starts_with(b"#"), Parse, "the wcsp format has no comments; remove this line");
    let variables = words.index("the number of variables")?;
    words.flagged("the largest domain size")?;
    let functions = words.index("the number of functions")?;
    let top = words.natural("the top, a whole cost from 0 up")?.min(i64::MAX as u64);
    draft.builder.set_top(Cost::integer(top.into()));
    for _ in 0..variables {
        // A minus sign only tells toulbar2 to store the domain as an interval.
        draft.add_variables(1, words.flagged("a domain size")?.1)?;
    }
    let forbidden = memchr::memmem::find(words.rest(), b"clique").map(|_| ForbiddenPairs::new());
    let mut reader = Reader { words, draft, top, remembered: Vec::new(), deferred: Vec::new(), forbidden };
    let blame = |error: Error, number: usize| error.at(format_args!("function {number} of {functions}"));
    for number in 1..=functions {
        reader.function(number).map_err(|error| blame(error, number))?;
    }
    let (deferred, forbidden) = (reader.deferred, reader.forbidden.unwrap_or_else(ForbiddenPairs::new));
    words.finish(functions, "functions")?;
    let cost = |amount: Amount| capped(amount.try_into().unwrap_or(u64::MAX), top);
    let mut rewriter = Rewriter::new(draft, variables, top.into(), &cost);
    for (number, place, function) in deferred {
        function.add_to(&mut rewriter, &forbidden, place).map_err(|error| {
            words.return_to(place);
            blame(error, number)
        })?;
    }
    rewriter.warn(words);
    Ok(())
}

/// Compares with the top while the cost is still an exact integer.
#[inline(always)]
fn capped(cost: u64, top: u64) -> Cost {
    if cost < top { (cost as i64).into() } else { Cost::FORBIDDEN }
}

impl Reader<'_, '_> {
    fn function(&mut self, number: usize) -> Result<()> {
        let (remember, arity) = self.words.flagged("the number of variables")?;
        if let Some((keyword, parameters)) = globals::keyword_after(self.words, arity) {
            if let Some(kind) = Global::named(keyword) {
                ensure!(!remember, Parse, "a global function cannot be a shared table");
                let scope = globals::read_scope(self.words, arity)?;
                *self.words = parameters;
                let place = self.words.place();
                let waiting = globals::read(self.words, self.draft, (keyword, kind), &scope, self.top)?;
                return waiting.map_or(Ok(()), |function| self.deferred.try_push((number, place, function)));
            }
            if arity > PAIR {
                return Err(global::unsupported(keyword));
            }
        }
        if arity > PAIR {
            return self.larger(arity, remember);
        }
        let scope = self.draft.scope(arity, || self.words.index("a variable index"))?;
        let default = self.words.word(COST)?;
        let keyword_follows = || self.words.clone().next().is_some_and(|word| !is_numeric(word));
        if default.starts_with(b"-") && keyword_follows() {
            ensure!(!remember, Parse, "a formula cannot be a shared table");
            return self.formula(&scope);
        }
        let default = natural(default).ok_or_else(|| unexpected(default, COST))?;
        match self.words.flagged("the number of tuples")? {
            (true, number @ 1..) => self.reuse(&scope, number),
            (_, count) => {
                self.tuples(&scope, default, count)?;
                if let Some(forbidden) = &mut self.forbidden {
                    forbidden.note(
                        self.draft,
                        &scope,
                        self.draft.table.iter().map(|cost| !cost.is_finite()),
                    )?;
                }
                if remember { self.remember(&scope) } else { self.draft.commit(&scope) }
            }
        }
    }

    fn tuples(&mut self, scope: &Scope, default: u64, count: usize) -> Result<()> {
        ensure!(scope.arity() > 0 || count <= 1, Parse, "a constant has one cost, not {count}");
        self.draft.fill(scope, capped(default, self.top))?;
        // A local cursor stays in registers.
        let mut words = self.words.clone();
        let read = (0..count).try_for_each(|_| {
            let index = scope.tuple(|_| words.index("a value index"))?;
            self.draft.table[index] = capped(words.natural(COST)?, self.top);
            Ok(())
        });
        *self.words = words;
        read
    }

    fn larger(&mut self, arity: usize, remember: bool) -> Result<()> {
        let mut function = self.draft.function(arity, || self.words.index("a variable index"))?;
        let default = capped(self.words.natural(COST)?, self.top);
        function.default = default;
        match self.words.flagged("the number of tuples")? {
            (true, number @ 1..) => {
                match Self::recall(&self.remembered, number)? {
                    Remembered::Larger(owner) => function.copy_table(owner)?,
                    Remembered::Pairwise(owner, _) | Remembered::Smaller(owner, _) => {
                        return Err(other_sizes(&owner.sizes(), &function.sizes));
                    }
                }
                function.default = if arity > MOST_SHARING_DEFAULT { default } else { function.default };
            }
            (_, count) => {
                for _ in 0..count {
                    function.push(|_| self.words.index("a value index"))?;
                    function.set_last_cost(capped(self.words.natural(COST)?, self.top));
                }
                function.sort()?;
                if remember {
                    self.remembered.try_push(Remembered::Larger(function.slice(|_| None)?))?;
                }
            }
        }
        self.draft.add_function(function)
    }

    fn formula(&mut self, scope: &Scope) -> Result<()> {
        let formula = Formula::read(self.words.word("a keyword")?, scope, || self.words.word("a parameter"))?;
        self.draft.fill(scope, Cost::FORBIDDEN)?;
        for (entry, cost) in self.draft.table.iter_mut().zip(formula.costs(scope)) {
            *entry = capped(cost.and_then(|cost| cost.try_into().ok()).unwrap_or(u64::MAX), self.top);
        }
        self.draft.commit(scope)
    }

    fn remember(&mut self, scope: &Scope) -> Result<()> {
        let table = match scope.arity() {
            PAIR => Remembered::Pairwise(*scope, self.draft.share(scope)?),
            _ => Remembered::Smaller(*scope, copied(&self.draft.table)?),
        };
        self.remembered.try_push(table)?;
        self.reuse(scope, self.remembered.len())
    }

    fn recall(remembered: &[Remembered], number: usize) -> Result<&Remembered> {
        let count = remembered.len();
        ensure!(number <= count, Parse, "there is no shared table {number}: {count} are defined so far");
        Ok(&remembered[number - 1])
    }

    fn reuse(&mut self, scope: &Scope, number: usize) -> Result<()> {
        match Self::recall(&self.remembered, number)? {
            Remembered::Larger(owner) => Err(other_sizes(&owner.sizes, &scope.sizes())),
            Remembered::Pairwise(owner, table) => {
                scope.check_fits(owner).and_then(|()| self.draft.reuse(scope, *table))
            }
            Remembered::Smaller(owner, costs) => {
                scope.check_fits(owner)?;
                self.draft.imply(scope)?;
                self.draft.table.assign(costs)?;
                self.draft.commit(scope)
            }
        }
    }
}

fn is_numeric(word: &[u8]) -> bool {
    matches!(word, [b'0'..=b'9' | b'-' | b'+', ..])
}
