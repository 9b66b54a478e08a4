//! QAPLIB's format: the flows between facilities, and the distances between locations.

use super::decimal::Decimal;
use super::draft::Draft;
use super::maps::{Map, new_map, try_insert};
use super::words::{Words, quoted, unexpected};
use crate::base::limits::{MAX_DENSE_QAP, MAX_STORED_ENTRIES};
use crate::base::{Cost, Grow, Result, ensure};
use crate::model::{Square, Values};

/// Of an entry, so that a cost holds the sum of two products exactly.
const MAX_DIGITS: u32 = 15;

struct Matrix {
    size: usize,
    entries: Vec<i64>,
    /// The magnitude of its largest entry.
    largest: i64,
}

impl Matrix {
    fn read(words: &mut Words<'_>, size: usize) -> Result<Self> {
        const ENTRY: &str = "a whole number";
        let mut entries: Vec<i64> = Vec::new();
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
        let largest = entries.iter().map(|entry| entry.abs()).max().unwrap_or(0);
        Ok(Self { size, entries, largest })
    }

    fn get(&self, row: usize, column: usize) -> i128 {
        self.entries[row * self.size + column].into()
    }

    fn transposed(&self) -> Result<Self> {
        let (size, mut entries) = (self.size, Vec::new());
        entries.make_room(self.entries.len())?;
        entries.extend((0..size).flat_map(|column| self.entries[column..].iter().step_by(size)));
        Ok(Self { entries, ..*self })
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

/// The flows from one facility to a later one, and back.
type Flows = (i64, i64);

/// Pairs with the same flows share a table, which is a multiple of the distances unless it is small or its numbers are long.
fn add_pairs(draft: &mut Draft, flows: &Matrix, distances: &Matrix) -> Result<()> {
    let (size, returns) = (flows.size, distances.transposed()?);
    let is_symmetric = returns.entries == distances.entries;
    let flows_of = |first, second| {
        let (out, back) = (flows.entries[first * size + second], flows.entries[second * size + first]);
        // If both ways are equally far, only the sum matters.
        if is_symmetric { (out + back, 0) } else { (out, back) }
    };
    let pairs = (0..size)
        .flat_map(|first| (first + 1..size).map(move |second| (first, second, flows_of(first, second))))
        .filter(|pair| pair.2 != (0, 0));
    let mut tables: Map<Flows, Option<u32>> = new_map();
    pairs.clone().try_for_each(|pair| try_insert(&mut tables, pair.2, None).map(drop))?;
    let entries = checked_entries(draft, size, tables.len())?;
    let matrix = Square::new(size, distances.entries.iter().map(|&entry| entry.into()))?;
    draft.builder.expect(pairs.clone().count(), tables.len(), if matrix.is_some() { 0 } else { entries })?;
    let mut scratch = Vec::new();
    for (first, second, flows) in pairs {
        let known = match (tables[&flows], &matrix) {
            (None, Some(matrix)) => {
                draft.builder.store_as_multiple(matrix, [flows.0.into(), flows.1.into()])?
            }
            (known, _) => known,
        };
        let table = match known {
            Some(table) => table,
            None => store(draft, flows, [distances, &returns], &mut scratch)?,
        };
        try_insert(&mut tables, flows, Some(table))?;
        draft.builder.connect(first, second, table)?;
    }
    Ok(())
}

/// The entries of all the `tables`. Too many are refused before any is made.
fn checked_entries(draft: &mut Draft, size: usize, tables: usize) -> Result<usize> {
    let entries = tables.saturating_mul(size * size);
    let need = format!("a QAP of size {size} with {tables} different flows needs {entries} table entries");
    if size > MAX_DENSE_QAP {
        let most = draft.allowance_left();
        ensure!(
            entries <= most,
            Limit,
            "{need}; above size {MAX_DENSE_QAP}, the limit is {most} for a file of this size"
        );
        draft.hold::<f64>(entries)?;
    }
    ensure!(entries <= MAX_STORED_ENTRIES, Limit, "{need}, and the limit is {MAX_STORED_ENTRIES}");
    Ok(entries)
}

/// Stores the table of two facilities, given the distances between their locations, there and back.
fn store(draft: &mut Draft, (out, back): Flows, ways: [&Matrix; 2], scratch: &mut Vec<i64>) -> Result<u32> {
    let (size, trips) = (ways[0].size, ways[0].entries.iter().zip(&ways[1].entries));
    if i128::from(out.abs() + back.abs()) * i128::from(ways[0].largest) <= 1 << f64::MANTISSA_DIGITS {
        scratch.clear();
        scratch.make_room(size * size)?;
        scratch.extend(trips.map(|(there, home)| out * there + back * home));
        return draft.builder.store_whole(size, scratch);
    }
    let (out, back) = (i128::from(out), i128::from(back));
    draft.table.clear();
    draft.table.make_room(size * size)?;
    draft.table.extend(
        trips.map(|(&there, &home)| Cost::integer(out * i128::from(there) + back * i128::from(home))),
    );
    draft.builder.store_square(size, &draft.table)
}
