//! Parsing the parameters of the global functions of a cfn file.

use super::fields::Fields;
use super::goal::Goal;
use super::network::Priced;
use super::tokens::{Tokens, opens};
use super::variables::Names;
use crate::base::{Grow, Result, ensure};
use crate::formats::draft::Draft;
use crate::formats::global::{self, Global, Knapsack, Members, Metric, Weights, whole};
use crate::formats::words::{natural, to_index, unexpected};

/// Adds the constraint, or returns an all-different with a price. Whether that forbids depends on all the tables.
pub fn read(
    (tokens, names, goal): (&mut Tokens<'_, '_>, &mut Names<'_>, &mut Goal),
    draft: &mut Draft,
    (keyword, kind): (&[u8], Global),
    scope: &[usize],
) -> Result<Option<Priced>> {
    let members = Members::new(draft, scope)?;
    match kind {
        Global::AllDifferent => {
            names.check_values_agree(scope, draft)?;
            members.add_all_different(draft, &mut excepted_values(tokens)?).map(|()| None)
        }
        Global::PricedAllDifferent => {
            let mut fields = Fields::open(tokens, ["metric", "cost"])?;
            fields.enter(tokens, "metric")?;
            let metric = Metric::of(keyword, tokens.token("a metric")?)?;
            fields.enter(tokens, "cost")?;
            let price = goal.units(tokens.token("a cost")?, tokens.words)?;
            fields.close(tokens).map(|()| Some(Priced { members, metric, price }))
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
