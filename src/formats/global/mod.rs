//! The global functions of wcsp and cfn files. All-different and knapsacks are here, and the others in the modules.

mod clique;
mod counts;
mod parameters;
mod regular;
mod rewriter;

use super::draft::{Draft, PAIR};
use super::words::{quoted, unexpected};
use crate::base::{Cost, Error, ErrorKind, Grow, Result, copied, ensure, filled};
use crate::model::{Function, Relation, Span};
use clique::Clique;
pub use clique::ForbiddenPairs;
use counts::Counts;
pub use parameters::{Amount, INFINITE, Parameters};
use regular::Automaton;
pub use rewriter::Rewriter;

/// `salldiff var` has no form but its full table, and one of this size already takes tens of megabytes.
const MOST_PRICED_ENTRIES: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Global {
    /// Some values may be excepted.
    AllDifferent,
    /// An all-different with a cost. It is a constraint if that is high enough to forbid.
    PricedAllDifferent,
    Knapsack(Weights),
    Deferred(Family),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Family {
    Counts,
    Regular,
    Clique,
}

/// How a knapsack lists its weights.
#[derive(Clone, Copy, PartialEq)]
pub enum Weights {
    /// One for value 1 of each variable.
    OfOnes,
    /// A variable, a value and a weight each.
    Triples,
    /// For each variable, a list of values and weights.
    ByVariable,
}

impl Global {
    pub fn named(keyword: &[u8]) -> Option<Self> {
        match keyword {
            b"alldiff" => Some(Self::AllDifferent),
            b"salldiff" | b"salldiffdp" | b"salldiffkp" | b"walldiff" => Some(Self::PricedAllDifferent),
            b"knapsack" => Some(Self::Knapsack(Weights::OfOnes)),
            b"knapsackv" => Some(Self::Knapsack(Weights::Triples)),
            b"knapsackp" => Some(Self::Knapsack(Weights::ByVariable)),
            b"gcc" | b"sgcc" | b"sgccdp" | b"sgcckp" | b"wgcc" | b"samong" | b"samongdp" | b"wamong"
            | b"ssame" | b"wsame" | b"wsamegcc" => Some(Self::Deferred(Family::Counts)),
            b"sregular" | b"sregulardp" | b"wregular" => Some(Self::Deferred(Family::Regular)),
            b"clique" => Some(Self::Deferred(Family::Clique)),
            _ => None,
        }
    }
}

/// A function that is added after the whole file is read. Its form depends on the tables, and no other function may
/// name its extra variables.
pub enum Deferred {
    Counts(Counts),
    Regular(Automaton),
    Clique(Clique),
}

impl Deferred {
    /// The variables of `scope` must be those of some [`Members`].
    pub fn read<'a>(
        from: &mut impl Parameters<'a>,
        draft: &mut Draft,
        (keyword, family): (&[u8], Family),
        scope: &[usize],
    ) -> Result<Self> {
        draft.hold::<Self>(1)?;
        match family {
            Family::Counts => Counts::read(from, draft, keyword, scope).map(Self::Counts),
            Family::Regular => Automaton::read(from, draft, keyword, scope).map(Self::Regular),
            Family::Clique => Clique::read(from, draft, scope).map(Self::Clique),
        }
    }

    /// At most 0, and at most what it costs.
    pub fn least(&self) -> Amount {
        if let Self::Regular(automaton) = self { automaton.least() } else { 0 }
    }

    pub fn add_to(
        &self,
        rewriter: &mut Rewriter<'_>,
        forbidden: &ForbiddenPairs,
        place: usize,
    ) -> Result<()> {
        rewriter.place = place;
        match self {
            Self::Counts(counts) => counts.add_to(rewriter),
            Self::Regular(automaton) => automaton.add_to(rewriter),
            Self::Clique(clique) => clique.add_to(rewriter, forbidden),
        }
    }
}

/// The refusal of any other global cost function.
pub fn unsupported(keyword: &[u8]) -> Error {
    let keyword = quoted(keyword);
    Error::new(ErrorKind::Unsupported, format!("the global cost function {keyword} is not supported"))
}

/// The refusal of the costs that toulbar2 had moved out of a global function when it wrote the file.
pub fn has_delta_costs() -> Error {
    Error::new(ErrorKind::Unsupported, "a global function is not supported with delta costs")
}

/// How often an all-different charges its price. Each does so at least once for any repeated value.
#[derive(Clone, Copy)]
pub enum Metric {
    /// For each variable past the first on a value.
    Variables,
    /// For each pair of variables with one value.
    Pairs,
    Other,
}

impl Metric {
    pub fn of(keyword: &[u8], metric: &[u8]) -> Result<Self> {
        match (keyword, metric) {
            (b"salldiff" | b"salldiffdp", b"var") => Ok(Self::Variables),
            (b"salldiff", b"dec" | b"decbi") => Ok(Self::Pairs),
            (_, b"var" | b"dec" | b"decbi" | b"hard" | b"lin" | b"quad") => Ok(Self::Other),
            _ => Err(unexpected(metric, "a metric such as `var`, `dec` or `hard`")),
        }
    }
}

/// A weight or a capacity.
pub fn whole(word: &[u8]) -> Result<i64> {
    let number = str::from_utf8(word).ok().and_then(|text| text.parse().ok());
    number.ok_or_else(|| unexpected(word, "a whole number of up to 64 bits"))
}

/// The variables of a global function, in rising order.
pub struct Members(Vec<usize>);

impl Members {
    pub fn new(draft: &Draft, scope: &[usize]) -> Result<Self> {
        scope.iter().try_for_each(|&variable| draft.builder.shape().checked_size(variable).map(drop))?;
        let mut sorted = copied(scope)?;
        sorted.sort_unstable();
        for pair in sorted.windows(2) {
            ensure!(pair[0] != pair[1], Parse, "the scope has variable {} twice", pair[0]);
        }
        Ok(Self(sorted))
    }

    /// Adds an all-different that an assignment can pay to break. `cost` gives the cost of a multiple of the price.
    pub fn add_priced(&self, draft: &mut Draft, metric: Metric, cost: impl Fn(usize) -> Cost) -> Result<()> {
        let (members, count) = (&self.0, self.0.len());
        ensure!(
            !matches!(metric, Metric::Other),
            Unsupported,
            "its cost is too low to forbid, and only `salldiff` with `var`, `dec` or `decbi` is supported at a price"
        );
        if matches!(metric, Metric::Pairs) || count <= PAIR {
            draft.hold::<[Cost; 4]>(count * count.saturating_sub(1) / 2)?;
            let mut pairs = (0..count).flat_map(|second| (0..second).map(move |first| (first, second)));
            return pairs
                .try_for_each(|(i, j)| draft.builder.add_potts(members[i], members[j], cost(1), Cost::ZERO));
        }
        let mut function = Function::on(draft.builder.shape(), members)?;
        let entries = function.entries();
        ensure!(
            entries <= MOST_PRICED_ENTRIES,
            Limit,
            "`salldiff var` at a price that does not forbid becomes a full table, and that passes the limit of \
             {MOST_PRICED_ENTRIES} entries"
        );
        function.check_tuples(entries).and_then(|()| draft.hold::<usize>(entries * count))?;
        let mut values = filled(count, 0)?;
        draft.table.clear();
        for mut rest in 0..entries {
            for (value, size) in values.iter_mut().zip(&function.sizes).rev() {
                (*value, rest) = (rest % size, rest / size);
            }
            values.sort_unstable();
            draft.table.try_push(cost(values.windows(2).filter(|pair| pair[0] == pair[1]).count()))?;
        }
        function.fill(&draft.table).and_then(|()| draft.add_function(function))
    }

    pub fn add_all_different(&self, draft: &mut Draft, excepted: &mut [usize]) -> Result<()> {
        if excepted.is_empty() {
            return draft.add_all_different(&self.0);
        }
        excepted.sort_unstable();
        let (mut holders, mut terms) = (copied(&self.0)?, Vec::new());
        for value in 0.. {
            holders.retain(|&variable| value < draft.builder.shape().size(variable));
            if holders.len() < 2 {
                break;
            }
            draft.hold_row(holders.len())?;
            if excepted.binary_search(&value).is_err() {
                terms.clear();
                holders.iter().try_for_each(|&variable| terms.try_push((variable, value, 1)))?;
                draft.add_row(&terms, Span::new(Relation::AtMost, 1))?;
            }
        }
        Ok(())
    }
}

/// A constraint being read: the weights of the values that are taken must reach a capacity.
pub struct Knapsack {
    members: Members,
    capacity: i64,
    terms: Vec<(usize, usize, i64)>,
}

impl Knapsack {
    pub fn new(members: Members, capacity: i64) -> Self {
        Self { members, capacity, terms: Vec::new() }
    }

    /// A weight on a value that its variable lacks is skipped, as in toulbar2. Such a value is never taken.
    pub fn weigh(&mut self, draft: &Draft, variable: usize, value: usize, weight: i64) -> Result<()> {
        let is_member = self.members.0.binary_search(&variable).is_ok();
        ensure!(is_member, Parse, "variable {variable} has a weight, but is not in the scope");
        let is_there = value < draft.builder.shape().size(variable);
        if is_there { self.terms.try_push((variable, value, weight)) } else { Ok(()) }
    }

    pub fn add_to(self, draft: &mut Draft) -> Result<()> {
        draft.add_row(&self.terms, Span::new(Relation::AtLeast, self.capacity.into()))
    }
}
