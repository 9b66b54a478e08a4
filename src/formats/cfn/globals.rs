//! Parsing the parameters of the global functions of a cfn file.

use super::fields::Fields;
use super::goal::{FORBIDDEN, Goal};
use super::network::{Priced, Waiting};
use super::tokens::{Tokens, closes, opens};
use super::variables::Names;
use crate::base::{Grow, Result, ensure};
use crate::formats::draft::Draft;
use crate::formats::global::{
    self, Amount, Deferred, Global, INFINITE, Knapsack, Members, Metric, Parameters, Weights, whole,
};
use crate::formats::words::{natural, to_index, unexpected};

/// The fields of all the deferred functions.
const TAGS: [&str; 14] = [
    "metric",
    "cost",
    "bounds",
    "deltacosts",
    "min",
    "max",
    "values",
    "nb_states",
    "starts",
    "ends",
    "transitions",
    "vars1",
    "vars2",
    "rhs",
];

/// Adds the constraint, or returns a function whose form depends on all the tables.
pub fn read(
    (tokens, names, goal): (&mut Tokens<'_, '_>, &mut Names<'_>, &mut Goal),
    draft: &mut Draft,
    (keyword, kind): (&[u8], Global),
    scope: &[usize],
) -> Result<Option<Waiting>> {
    let members = Members::new(draft, scope)?;
    match kind {
        Global::Deferred(family) => {
            ensure!(
                keyword != b"sregulardp",
                Unsupported,
                "toulbar2's cfn reader turns the cost of `sregulardp` into a constant, against its manual; use `sregular`"
            );
            if keyword == b"gcc" {
                names.check_values_agree("gcc", scope, draft)?;
            }
            let mut from = Bracketed { fields: Fields::open(tokens, TAGS)?, tokens, names, goal };
            let function = Deferred::read(&mut from, draft, (keyword, family), scope)?;
            from.fields.close(tokens).map(|()| Some(Waiting::Deferred(function)))
        }
        Global::AllDifferent => {
            names.check_values_agree("alldiff", scope, draft)?;
            members.add_all_different(draft, &mut excepted_values(tokens)?).map(|()| None)
        }
        Global::PricedAllDifferent => {
            let mut fields = Fields::open(tokens, ["metric", "cost"])?;
            fields.enter(tokens, "metric")?;
            let metric = Metric::of(keyword, tokens.token("a metric")?)?;
            fields.enter(tokens, "cost")?;
            let price = goal.units(tokens.token("a cost")?, tokens.words)?;
            fields.close(tokens).map(|()| Some(Waiting::Priced(Priced { members, metric, price })))
        }
        Global::Knapsack(weights) => {
            let mut fields = Fields::open(
                tokens,
                ["capacity", "weights", "weightedvalues", "deltacosts", "lb", "assigneddeltas"],
            )?;
            fields.enter(tokens, "capacity")?;
            let mut knapsack = Knapsack::new(members, whole(tokens.token("a capacity")?)?);
            match weights {
                Weights::OfOnes => {
                    fields.enter(tokens, "weights")?;
                    weigh_ones(tokens, draft, scope, &mut knapsack)?;
                }
                Weights::Triples => {
                    fields.enter(tokens, "weightedvalues")?;
                    weigh_triples(tokens, names, draft, &mut knapsack)?;
                }
                Weights::ByVariable => return Err(global::unsupported(b"knapsackp")),
            }
            knapsack.add_to(draft)?;
            no_delta_costs(&mut fields, tokens)?;
            for tag in ["lb", "assigneddeltas"] {
                if fields.has(tokens, tag) {
                    fields.enter(tokens, tag)?;
                    if whole(tokens.token("a cost")?)? != 0 {
                        return Err(global::has_delta_costs());
                    }
                }
            }
            fields.close(tokens).map(|()| None)
        }
    }
}

struct Bracketed<'p, 'r, 'a, 'n> {
    fields: Fields<{ TAGS.len() }>,
    tokens: &'p mut Tokens<'r, 'a>,
    names: &'p mut Names<'n>,
    goal: &'p mut Goal,
}

impl<'a> Parameters<'a> for Bracketed<'_, '_, 'a, '_> {
    const SKIPS_TRIPLES: bool = false;

    fn field(&mut self, tag: &str) -> Result<&mut Self> {
        self.fields.enter(self.tokens, tag).map(|()| self)
    }

    fn word(&mut self, what: &str) -> Result<&'a [u8]> {
        self.tokens.token(what)
    }

    fn cost(&mut self) -> Result<Amount> {
        let units = self.goal.units(self.tokens.token("a cost")?, self.tokens.words)?;
        Ok(if units == FORBIDDEN { INFINITE } else { units.into() })
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.tokens.open()?;
        while !closes(self.tokens.peek(0)) {
            item(self)?;
        }
        self.tokens.close()
    }

    fn group(&mut self, items: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.tokens.open()?;
        items(self)?;
        self.tokens.close()
    }

    fn halves(&mut self) -> Result<[Vec<usize>; 2]> {
        let mut halves = [Vec::new(), Vec::new()];
        for (half, tag) in halves.iter_mut().zip(["vars1", "vars2"]) {
            self.field(tag)?.list(|from| {
                let token = from.word("a variable")?;
                half.try_push(from.names.variable(token, from.tokens.words.place())?)
            })?;
        }
        Ok(halves)
    }

    fn no_delta_costs(&mut self) -> Result<()> {
        no_delta_costs(&mut self.fields, self.tokens)
    }
}

fn value_index(token: &[u8]) -> Result<usize> {
    natural(token).map(to_index).ok_or_else(|| unexpected(token, "a value index"))
}

/// The parameters of `alldiff`, of which the last or both may be missing.
fn excepted_values(tokens: &mut Tokens<'_, '_>) -> Result<Vec<usize>> {
    let (mut fields, mut excepted) = (Fields::open(tokens, ["exceptedvalues", "deltacosts"])?, Vec::new());
    if fields.has(tokens, "exceptedvalues") {
        fields.enter(tokens, "exceptedvalues")?;
        tokens.open()?;
        while let Some(token) = tokens.item()? {
            excepted.try_push(value_index(token)?)?;
        }
    }
    no_delta_costs(&mut fields, tokens)?;
    fields.close(tokens).map(|()| excepted)
}

/// toulbar2 writes there the costs that its propagation has moved into a function.
fn no_delta_costs<const N: usize>(fields: &mut Fields<N>, tokens: &mut Tokens<'_, '_>) -> Result<()> {
    if fields.has(tokens, "deltacosts") {
        fields.enter(tokens, "deltacosts")?;
        tokens.open()?;
        if tokens.item()?.is_some() {
            return Err(global::has_delta_costs());
        }
    }
    Ok(())
}

fn weigh_ones(
    tokens: &mut Tokens<'_, '_>,
    draft: &Draft,
    scope: &[usize],
    knapsack: &mut Knapsack,
) -> Result<()> {
    tokens.open()?;
    for &variable in scope {
        knapsack.weigh(draft, variable, 1, whole(tokens.token("a weight")?)?)?;
    }
    ensure!(tokens.item()?.is_none(), Parse, "there are more weights than the {} variables", scope.len());
    Ok(())
}

fn weigh_triples(
    tokens: &mut Tokens<'_, '_>,
    names: &mut Names<'_>,
    draft: &Draft,
    knapsack: &mut Knapsack,
) -> Result<()> {
    tokens.open()?;
    while let Some(token) = tokens.item()? {
        if !opens(token) {
            return Err(unexpected(token, "a variable, a value and a weight in brackets"));
        }
        let variable = names.variable(tokens.token("a variable")?, tokens.words.place())?;
        let value = value_index(tokens.token("a value index")?)?;
        knapsack.weigh(draft, variable, value, whole(tokens.token("a weight")?)?)?;
        tokens.close()?;
    }
    Ok(())
}
