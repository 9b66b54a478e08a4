//! The two formats that list `i j weight` on two-valued variables: qpbo and Max-Cut.

use super::decimal::Decimal;
use super::draft::Draft;
use super::words::{Words, unexpected};
use crate::base::{Cost, Result, ensure};

pub fn read_qpbo(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    words.skip_comments();
    let (spins, variables) = words.flagged("the number of variables")?;
    let (maximise, terms) = words.flagged("the number of terms")?;
    draft.add_variables(variables, 2)?;
    if maximise {
        draft.builder.set_maximised();
    }
    let zero = Cost::ZERO;
    // A term on two variables stands for both halves of a symmetric matrix.
    let twice = |cost: Cost| cost.plus(cost);
    for_each_item(words, variables, terms, "term", |_, first, second, weight| {
        let weight = if maximise { -weight } else { weight };
        let cost = draft.cost(weight)?;
        match (spins, first == second) {
            (false, true) => draft.builder.add_unary(first, &[zero, cost]),
            (false, false) => draft.builder.add_pairwise(
                first,
                second,
                ndarray::aview2(&[[zero, zero], [zero, twice(cost)]]),
            ),
            (true, linear) => {
                let opposite = draft.cost(-weight)?;
                if linear {
                    draft.builder.add_unary(first, &[cost, opposite])
                } else {
                    draft.builder.add_potts(first, second, twice(cost), twice(opposite))
                }
            }
        }
    })
}

pub fn read_max_cut(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    words.skip_comments();
    let vertices = words.index("the number of vertices")?;
    let edges = words.index("the number of edges")?;
    // Some published copies have a third word in the header.
    if words.rest_of_line().count() == 1 {
        words.next();
    }
    draft.add_variables(vertices, 2)?;
    draft.builder.set_maximised();
    for_each_item(words, vertices, edges, "edge", |line, first, second, weight| {
        let whole = !line.iter().any(|byte| matches!(byte, b'\n' | b'\r'));
        ensure!(whole, Parse, "an edge is two vertices and a weight, on one line");
        if first == second {
            return Ok(());
        }
        let cut = draft.cost(-weight)?;
        draft.builder.add_potts(first, second, Cost::ZERO, cut)
    })
}

/// Calls `add` with the text of each of the `count` items, its two variables counted from 0, and its weight.
fn for_each_item(
    words: &mut Words<'_>,
    variables: usize,
    count: usize,
    item: &str,
    mut add: impl FnMut(&[u8], usize, usize, Decimal) -> Result<()>,
) -> Result<()> {
    for number in 1..=count {
        let mut read = || {
            words.skip_comments();
            let first = variable(words, variables)?;
            let text = words.rest();
            let second = variable(words, variables)?;
            let word = words.word("a weight")?;
            let weight = Decimal::parse(word).ok_or_else(|| unexpected(word, "a weight"))?;
            add(&text[..text.len() - words.rest().len()], first, second, weight)
        };
        read().map_err(|error| error.at(format_args!("{item} {number} of {count}")))?;
    }
    words.skip_comments();
    words.finish(count, &format!("{item}s"))
}

#[inline(always)]
fn variable(words: &mut Words<'_>, variables: usize) -> Result<usize> {
    let index = words.index("an index")?;
    ensure!((1..=variables).contains(&index), Parse, "index {index} is not from 1 to {variables}");
    Ok(index - 1)
}
