//! Parsing the global functions of a wcsp file.

use super::{COST, capped};
use crate::base::{Grow, Result};
use crate::formats::draft::Draft;
use crate::formats::global::{
    self, Amount, Deferred, Global, Knapsack, Members, Metric, Parameters, Weights, whole,
};
use crate::formats::words::{Words, natural, to_index, unexpected};

const LENGTH: &str = "the length of a list";

/// The keyword of the function whose `arity` variables come next, if it has one, and the words after that.
pub fn keyword_after<'a>(words: &Words<'a>, arity: usize) -> Option<(&'a [u8], Words<'a>)> {
    let mut ahead = words.clone();
    // In published files the `-1` can touch the last variable.
    let touches = ahead.by_ref().take(arity).last().is_some_and(|last| last.ends_with(b"-1"));
    (touches || ahead.next()? == b"-1").then_some(())?;
    Some((ahead.next()?, ahead))
}

pub fn read_scope(words: &mut Words<'_>, arity: usize) -> Result<Vec<usize>> {
    let mut scope = Vec::new();
    for (position, word) in (1..=arity).zip(words) {
        let digits = word.strip_suffix(b"-1").filter(|_| position == arity).unwrap_or(word);
        scope.try_push(natural(digits).map(to_index).ok_or_else(|| unexpected(word, "a variable index"))?)?;
    }
    Ok(scope)
}

/// Reads the parameters that follow `keyword`, and adds the function unless that must wait.
pub fn read(
    words: &mut Words<'_>,
    draft: &mut Draft,
    (keyword, kind): (&[u8], Global),
    scope: &[usize],
    top: u64,
) -> Result<Option<Deferred>> {
    let members = Members::new(draft, scope)?;
    let added = match kind {
        Global::Deferred(family) => {
            return Deferred::read(&mut Plain(words), draft, (keyword, family), scope).map(Some);
        }
        Global::AllDifferent => members.add_all_different(draft, &mut excepted_values(words)?),
        Global::PricedAllDifferent => {
            let (metric, price) = (Metric::of(keyword, words.word("a metric")?)?, words.natural(COST)?);
            if price >= top {
                return members.add_all_different(draft, &mut []).map(|()| None);
            }
            members.add_priced(draft, metric, |times| capped(price.saturating_mul(times as u64), top))
        }
        Global::Knapsack(weights) => {
            let mut knapsack = Knapsack::new(members, whole(words.word("a capacity")?)?);
            weigh(words, draft, weights, scope, &mut knapsack)?;
            // A count of delta costs and two moved costs can follow on the line.
            (0..3).try_for_each(|_| no_delta_costs(words))?;
            knapsack.add_to(draft)
        }
    };
    added.map(|()| None)
}

struct Plain<'p, 'a>(&'p mut Words<'a>);

impl<'a> Parameters<'a> for Plain<'_, 'a> {
    const SKIPS_TRIPLES: bool = true;

    fn field(&mut self, _: &str) -> Result<&mut Self> {
        Ok(self)
    }

    fn word(&mut self, what: &str) -> Result<&'a [u8]> {
        self.0.word(what)
    }

    fn cost(&mut self) -> Result<Amount> {
        self.0.natural(COST).map(Amount::from)
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        (0..self.index(LENGTH)?).try_for_each(|_| item(self))
    }

    fn group(&mut self, items: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        items(self)
    }

    fn halves(&mut self) -> Result<[Vec<usize>; 2]> {
        let (lengths, mut halves) = ([self.index(LENGTH)?, self.index(LENGTH)?], [Vec::new(), Vec::new()]);
        for (half, length) in halves.iter_mut().zip(lengths) {
            (0..length).try_for_each(|_| half.try_push(self.index("a variable index")?))?;
        }
        Ok(halves)
    }

    fn no_delta_costs(&mut self) -> Result<()> {
        no_delta_costs(self.0)
    }
}

/// The parameters of `alldiff`, `gcc` and knapsacks end with the line, and a missing count is 0.
fn count(words: &mut Words<'_>, what: &str) -> Result<usize> {
    if words.ends_line() { Ok(0) } else { words.index(what) }
}

fn excepted_values(words: &mut Words<'_>) -> Result<Vec<usize>> {
    let mut excepted = Vec::new();
    for _ in 0..count(words, "the number of excepted values")? {
        excepted.try_push(words.index("an excepted value")?)?;
    }
    no_delta_costs(words).map(|()| excepted)
}

fn no_delta_costs(words: &mut Words<'_>) -> Result<()> {
    match count(words, "the number of delta costs")? {
        0 => Ok(()),
        _ => Err(global::has_delta_costs()),
    }
}

fn weigh(
    words: &mut Words<'_>,
    draft: &Draft,
    weights: Weights,
    scope: &[usize],
    knapsack: &mut Knapsack,
) -> Result<()> {
    const COUNT: &str = "the number of weights";
    let mut weigh = |words: &mut Words<'_>, variable, value: Option<usize>| {
        let value = value.map_or_else(|| words.index("a value index"), Ok)?;
        knapsack.weigh(draft, variable, value, whole(words.word("a weight")?)?)
    };
    match weights {
        Weights::OfOnes => scope.iter().try_for_each(|&variable| weigh(words, variable, Some(1))),
        Weights::Triples => (0..words.index(COUNT)?).try_for_each(|_| {
            let variable = words.index("a variable index")?;
            weigh(words, variable, None)
        }),
        Weights::ByVariable => scope.iter().try_for_each(|&variable| {
            (0..words.index(COUNT)?).try_for_each(|_| weigh(words, variable, None))
        }),
    }
}
