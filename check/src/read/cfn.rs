//! cfn, in just the form that `lowbound convert` writes.

use std::collections::HashMap;

use super::Words;
use crate::Result;
use crate::model::Model;
use crate::number::{Cost, Decimal, FORBIDDEN, MOST_PLACES};

type Names<'a> = HashMap<&'a str, usize>;

pub fn read(words: &mut Words<'_>) -> Result<Model> {
    words.expect(r#"{ "problem" : { "name" : "model" , "mustbe" :"#)?;
    let (maximises, top, places) = words.parsed("a bound", |word| {
        let (direction, number) = word.strip_prefix('"')?.strip_suffix('"')?.split_at_checked(1)?;
        let places = number.split_once('.').map_or(0, |(_, fraction)| fraction.len() as u32);
        let is_plain =
            matches!(direction, "<" | ">") && !number.contains(['e', 'E']) && places <= MOST_PLACES;
        Some((direction == ">", Decimal::parse(number)?, places)).filter(|_| is_plain)
    })?;
    words.expect(r#"} , "variables" :"#)?;
    let mut names = Names::new();
    let sizes = list(words, ["{", "}"], |words| {
        let (own, count) = (name(words)?, names.len());
        ensure!(names.insert(own, count).is_none(), "{own} is declared twice");
        words.expect(":")?;
        let values = |words: &mut Words<'_>| list(words, ["[", "]"], |words| name(words).map(drop));
        if words.clone().has("[") { Ok(values(words)?.len()) } else { words.index() }
    })?;
    let mut model = Model::new(sizes, places, maximises)?;
    model.top = model.cost(top)?;
    words.expect(r#", "functions" :"#)?;
    list(words, ["{", "}"], |words| read_function(words, &mut model, &names))?;
    words.expect("}").map(|()| model)
}

fn list<'a, T>(
    words: &mut Words<'a>,
    [start, end]: [&str; 2],
    mut item: impl FnMut(&mut Words<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    let mut items = Vec::new();
    words.expect(start)?;
    while !words.has(end) {
        if !items.is_empty() {
            words.expect(",")?;
        }
        items.push(item(words)?);
    }
    Ok(items)
}

/// Other readers could take anything but a plain word in quotes for a comment, an escape or an index.
fn name<'a>(words: &mut Words<'a>) -> Result<&'a str> {
    let is_plain = |(at, own): (usize, char)| {
        own == '_' || own.is_ascii_alphabetic() || (at > 0 && own.is_ascii_digit())
    };
    words.parsed("a plain name", |word| {
        word.strip_prefix('"')?.strip_suffix('"')?.char_indices().all(is_plain).then_some(word)
    })
}

fn variable(words: &mut Words<'_>, names: &Names<'_>) -> Result<usize> {
    words.parsed("a variable", |word| names.get(word).copied())
}

fn cost(words: &mut Words<'_>, model: &Model) -> Result<Cost> {
    if words.has("\"inf\"") { Ok(FORBIDDEN) } else { model.cost(words.decimal()?) }
}

fn read_function(words: &mut Words<'_>, model: &mut Model, names: &Names<'_>) -> Result<()> {
    name(words)?;
    words.expect(r#": { "scope" :"#)?;
    let scope = list(words, ["[", "]"], |words| variable(words, names))?;
    words.expect(",")?;
    // No tuple of a whole table has its default, which must not count toward the ceiling.
    let (mut labels, mut default) = (Vec::new(), FORBIDDEN);
    let costs = if words.has("\"type\"") {
        return read_knapsack(words, model, names);
    } else if words.has("\"defaultcost\"") {
        words.expect(":")?;
        default = cost(words, model)?;
        words.expect(r#", "costs" :"#)?;
        list(words, ["[", "]"], |words| {
            scope.iter().try_for_each(|_| {
                words.index().map(|label| labels.push(label)).and_then(|()| words.expect(","))
            })?;
            cost(words, model)
        })?
    } else {
        words.expect(r#""costs" :"#)?;
        let costs = list(words, ["[", "]"], |words| cost(words, model))?;
        let sizes = Vec::from_iter(scope.iter().map(|&variable| model.domains.size(variable)));
        let count = sizes.iter().try_fold(1, |count: usize, &size| count.checked_mul(size));
        ensure!(count == Some(costs.len()), "the table has a wrong size");
        ensure!(costs.len().saturating_mul(scope.len()) <= 1 << 27, "the table passes the limit");
        labels.resize(costs.len() * scope.len(), 0);
        for (mut rest, tuple) in labels.chunks_mut(scope.len().max(1)).enumerate() {
            let places = tuple.iter_mut().zip(&sizes).rev();
            places.for_each(|(label, size)| (*label, rest) = (rest % size, rest / size));
        }
        costs
    };
    model.add(&scope, default, &labels, &costs).and_then(|()| words.expect("}"))
}

fn read_knapsack(words: &mut Words<'_>, model: &mut Model, names: &Names<'_>) -> Result<()> {
    words.expect(r#": "knapsackv" , "params" : { "capacity" :"#)?;
    let capacity = words.whole()?;
    words.expect(r#", "weightedvalues" :"#)?;
    let terms = list(words, ["[", "]"], |words| {
        words.expect("[")?;
        let mut values = model.domains.values(variable(words, names)?);
        words.expect(",")?;
        let value = values.nth(words.index()?).ok_or("a value is out of range")?;
        words.expect(",")?;
        let weight = words.whole()?;
        words.expect("]").map(|()| ([value; 2], weight))
    })?;
    words.expect(r#", "deltacosts" : [ ] , "lb" : 0 , "assigneddeltas" : 0 } }"#)?;
    model.add_row(terms, [Some(capacity), None])
}
