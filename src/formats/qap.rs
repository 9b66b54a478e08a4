//! QAPLIB's format: the flows between facilities, and the distances between locations.

use super::decimal::Decimal;
use super::draft::{Draft, Scope};
use super::maps::{new_map, try_insert};
use super::words::{Words, quoted, unexpected};
use crate::base::{Cost, Grow, Result, ensure};
use crate::model::Values;

/// Of an entry, so that a cost holds the sum of two products exactly.
const MAX_DIGITS: u32 = 15;

struct Matrix {
    size: usize,
    entries: Vec<i64>,
}

impl Matrix {
    fn read(words: &mut Words<'_>, size: usize) -> Result<Self> {
        const ENTRY: &str = "a whole number";
        let mut entries = Vec::new();
        for word in words.take(size * size) {
            let whole = Decimal::parse(word).filter(|number| number.exponent >= 0);
            let entry = whole.ok_or_else(|| unexpected(word, ENTRY))?.units(0).unwrap_or(i64::MAX);
            ensure!(
                entry.abs() < 10i64.pow(MAX_DIGITS),
                Limit,
                "{} has more than {MAX_DIGITS} digits",
                quoted(word)
            );
            entries.try_push(entry)?;
        }
        Ok(Self { size, entries })
    }

    fn get(&self, row: usize, column: usize) -> i128 {
        self.entries[row * self.size + column].into()
    }
}

pub fn read(words: &mut Words<'_>, draft: &mut Draft) -> Result<()> {
    let size = words.index("the number of facilities")?;
    skip_best_value(words, size)?;
    let flows = Matrix::read(words, size).map_err(|error| error.at("the first matrix"))?;
    let distances = Matrix::read(words, size).map_err(|error| error.at("the second matrix"))?;
    draft.add_variables(size, size)?;
    // QAPLIB's solutions count both facilities and locations from 1.
    (draft.source.names.first, draft.source.names.values) = (1, Values::From(1));
    let mut facilities = Vec::new();
    for facility in 0..size {
        facilities.try_push(facility)?;
        draft.table.clear();
        for location in 0..size {
            draft
                .table
                .try_push(Cost::integer(flows.get(facility, facility) * distances.get(location, location)))?;
        }
        draft.builder.add_unary(facility, &draft.table)?;
    }
    add_pairs(draft, &flows, &distances)?;
    draft.add_all_different(&facilities)
}

/// Some copies have the best known value after the size. The count of the numbers tells.
fn skip_best_value(words: &mut Words<'_>, size: usize) -> Result<()> {
    let (found, needed) = (words.clone().count(), size.saturating_mul(size).saturating_mul(2));
    // Where the lines show whether the value is there, a number too few or too many must not shift the matrices.
    let mut second_line = words.clone();
    second_line.next();
    let shown = match words.rest_of_line().count() {
        0 if second_line.rest_of_line().next().is_some() => Some(0),
        1 if size > 1 => Some(1),
        _ => None,
    };
    let skipped = shown.unwrap_or(usize::from(found > needed));
    let found = found - skipped;
    ensure!(
        found == needed,
        Parse,
        "two matrices of size {size} have {needed} entries, but the file has {found}"
    );
    words.take(skipped).try_for_each(|word| {
        Decimal::parse(word).map(drop).ok_or_else(|| unexpected(word, "the best known value"))
    })
}

/// Pairs with the same flows share a table, since full tables would grow with the fourth power of the size.
fn add_pairs(draft: &mut Draft, flows: &Matrix, distances: &Matrix) -> Result<()> {
    let (size, mut tables) = (flows.size, new_map());
    for (first, second) in (0..size).flat_map(|first| (first + 1..size).map(move |second| (first, second))) {
        let (out, back) = (flows.get(first, second), flows.get(second, first));
        if (out, back) == (0, 0) {
            continue;
        }
        let scope = draft.widen(draft.widen(Scope::EMPTY, first)?, second)?;
        if !tables.contains_key(&(out, back)) {
            draft.table.clear();
            for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
                draft.table.try_push(Cost::integer(
                    out * distances.get(from, to) + back * distances.get(to, from),
                ))?;
            }
            try_insert(&mut tables, (out, back), draft.share(&scope)?)?;
        }
        draft.reuse(&scope, tables[&(out, back)])?;
    }
    Ok(())
}
