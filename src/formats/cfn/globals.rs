//! Parsing the parameters of the global functions of a cfn file.

use super::tokens::{Tokens, closes, opens};
use super::variables::Names;
use super::{FORBIDDEN, Goal, Units};
use crate::base::{Grow, Result, ensure};
use crate::formats::draft::Draft;
use crate::formats::global::{self, Global, Knapsack, Members, Weights, whole};
use crate::formats::words::{natural, to_index, unexpected};

/// Adds the constraint. Returns the cost of breaking it, which the caller must find too high to pay.
pub fn read(
    (tokens, names, goal): (&mut Tokens<'_, '_>, &Names<'_>, &Goal),
    draft: &mut Draft,
    kind: Global,
    scope: &[usize],
) -> Result<Units> {
    let (members, mut price) = (Members::new(draft, scope)?, FORBIDDEN);
    tokens.tag("`params`")?;
    tokens.open()?;
    match kind {
        Global::AllDifferent => {
            names.check_values_agree(scope, draft)?;
            members.add_all_different(draft, &mut excepted_values(tokens)?)?;
        }
        Global::PricedAllDifferent => {
            tokens.tag("`metric`")?;
            global::check_metric(tokens.token("a metric")?)?;
            tokens.tag("`cost`")?;
            price = goal.units(tokens.token("a cost")?)?;
            members.add_all_different(draft, &mut [])?;
        }
        Global::Knapsack(weights) => {
            tokens.tag("`capacity`")?;
            let mut knapsack = Knapsack::new(members, whole(tokens.token("a capacity")?)?);
            match weights {
                Weights::OfOnes => weigh_ones(tokens, draft, scope, &mut knapsack)?,
                Weights::Triples => weigh_triples(tokens, names, draft, &mut knapsack)?,
                Weights::ByVariable => return Err(global::unsupported(b"knapsackp")),
            }
            knapsack.add_to(draft)?;
        }
    }
    tokens.close().map(|()| price)
}

fn value_index(token: &[u8]) -> Result<usize> {
    natural(token).map(to_index).ok_or_else(|| unexpected(token, "a value index"))
}

/// The parameters of `alldiff`, of which the last or both may be missing.
fn excepted_values(tokens: &mut Tokens<'_, '_>) -> Result<Vec<usize>> {
    let mut excepted = Vec::new();
    if !closes(tokens.peek(0)) {
        tokens.tag("`exceptedvalues`")?;
        tokens.open()?;
        while let Some(token) = tokens.item()? {
            excepted.try_push(value_index(token)?)?;
        }
    }
    if !closes(tokens.peek(0)) {
        tokens.tag("`deltacosts`")?;
        tokens.open()?;
        if tokens.item()?.is_some() {
            return Err(global::has_delta_costs());
        }
    }
    Ok(excepted)
}

fn weigh_ones(
    tokens: &mut Tokens<'_, '_>,
    draft: &Draft,
    scope: &[usize],
    knapsack: &mut Knapsack,
) -> Result<()> {
    tokens.tag("`weights`")?;
    tokens.open()?;
    for &variable in scope {
        knapsack.weigh(draft, variable, 1, whole(tokens.token("a weight")?)?)?;
    }
    ensure!(tokens.item()?.is_none(), Parse, "there are more weights than the {} variables", scope.len());
    Ok(())
}

fn weigh_triples(
    tokens: &mut Tokens<'_, '_>,
    names: &Names<'_>,
    draft: &Draft,
    knapsack: &mut Knapsack,
) -> Result<()> {
    tokens.tag("`weightedvalues`")?;
    tokens.open()?;
    while let Some(token) = tokens.item()? {
        if !opens(token) {
            return Err(unexpected(token, "a variable, a value and a weight in brackets"));
        }
        let variable = names.variable(tokens.token("a variable")?)?;
        let value = value_index(tokens.token("a value index")?)?;
        knapsack.weigh(draft, variable, value, whole(tokens.token("a weight")?)?)?;
        tokens.close()?;
    }
    Ok(())
}
