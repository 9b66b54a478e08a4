//! The global functions of wcsp and cfn files that are hard constraints: all-different and knapsacks.

use super::draft::Draft;
use super::words::{quoted, unexpected};
use crate::base::{Error, ErrorKind, Grow, Result, copied, ensure};
use crate::model::{Relation, Span};

#[derive(Clone, Copy, PartialEq)]
pub enum Global {
    /// Some values may be excepted.
    AllDifferent,
    /// An all-different with a cost, which must be high enough to forbid.
    PricedAllDifferent,
    Knapsack(Weights),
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
            _ => None,
        }
    }
}

/// The refusal of any other global cost function.
pub fn unsupported(keyword: &[u8]) -> Error {
    let keyword = quoted(keyword);
    Error::new(ErrorKind::Unsupported, format!("the global cost function {keyword} is not supported"))
}

/// The refusal of an all-different that an assignment can pay to break.
pub fn soft(keyword: &[u8]) -> Error {
    let message = format!(
        "{} is supported only as a hard constraint, and its cost is too low to forbid",
        quoted(keyword)
    );
    Error::new(ErrorKind::Unsupported, message)
}

/// The refusal of the costs that toulbar2 had moved out of an all-different when it wrote the file.
pub fn has_delta_costs() -> Error {
    Error::new(ErrorKind::Unsupported, "`alldiff` is not supported with delta costs")
}

/// Each of these metrics charges the cost at least once for any repeated value, and nothing otherwise.
pub fn check_metric(word: &[u8]) -> Result<()> {
    match word {
        b"var" | b"dec" | b"decbi" | b"hard" | b"lin" | b"quad" => Ok(()),
        _ => Err(unexpected(word, "a metric such as `var`, `dec` or `hard`")),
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

    pub fn add_all_different(mut self, draft: &mut Draft, excepted: &mut [usize]) -> Result<()> {
        if excepted.is_empty() {
            return draft.add_all_different(&self.0);
        }
        excepted.sort_unstable();
        let mut terms = Vec::new();
        for value in 0.. {
            self.0.retain(|&variable| value < draft.builder.shape().size(variable));
            if self.0.len() < 2 {
                break;
            }
            draft.hold_row(self.0.len())?;
            if excepted.binary_search(&value).is_err() {
                terms.clear();
                self.0.iter().try_for_each(|&variable| terms.try_push((variable, value, 1)))?;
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

    pub fn weigh(&mut self, draft: &Draft, variable: usize, value: usize, weight: i64) -> Result<()> {
        let is_member = self.members.0.binary_search(&variable).is_ok();
        ensure!(is_member, Parse, "variable {variable} has a weight, but is not in the scope");
        draft.builder.shape().checked_value(variable, value)?;
        self.terms.try_push((variable, value, weight))
    }

    pub fn add_to(self, draft: &mut Draft) -> Result<()> {
        draft.add_row(&self.terms, Span::new(Relation::AtLeast, self.capacity.into()))
    }
}
