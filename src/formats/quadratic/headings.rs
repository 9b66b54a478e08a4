//! Which columns of a list hold its two labels and its weight, and whether its first row says so.

use super::labels::whole_number;
use crate::base::{Grow, Result, ensure};
use crate::formats::cells::{Cell, Table};
use crate::formats::draft::Draft;
use crate::formats::words::{is_any, quoted};

const SOURCES: &[&str] =
    &["source", "from", "src", "tail", "node1", "vertex1", "fromnodeid", "u", "i", "row"];
const TARGETS: &[&str] = &[
    "target",
    "to",
    "dst",
    "head",
    "node2",
    "vertex2",
    "tonodeid",
    "v",
    "j",
    "col",
    "column",
    "destination",
];
const WEIGHTS: &[&str] = &["weight", "w", "value", "bias", "cost", "coefficient", "data"];

#[derive(Clone, Copy)]
pub struct Columns {
    pub labels: [usize; 2],
    pub weight: Option<usize>,
    /// The most cells of a row.
    pub width: usize,
}

/// Whether a row has the usual headings of a graph, which a quadratic form would not have.
pub fn names_an_edge(row: &[Cell<'_>]) -> bool {
    let has = |names: &[&str]| row.iter().any(|cell| is_any(cell.text(), names));
    has(&SOURCES[..2]) && has(&TARGETS[..2])
}

impl Columns {
    const PLAIN: Self = Self { labels: [0, 1], weight: Some(2), width: 3 };

    /// Takes the first row of the `table` if it is a header.
    pub fn read(table: &mut Table<'_>, draft: &mut Draft) -> Result<Self> {
        let (mut body, mut first, mut second) = (table.clone(), Vec::new(), Vec::new());
        if !body.peek_row(&mut first)? {
            return Ok(Self::PLAIN);
        }
        body.clone().peek_row(&mut second)?;
        let (place, row) = (body.words.place(), quoted(body.words.last_word()));
        let are_numbers = |cells: &[Cell<'_>]| cells.iter().take(2).all(|cell| cell.is_numeric());
        let is_word = |cell: &Cell<'_>| !cell.is_numeric() && !cell.text().starts_with(b"{");
        // pandas heads columns that have no names with their numbers.
        let counts = |cells: &[Cell<'_>]| {
            cells.iter().zip(0..).all(|(cell, at)| whole_number(cell.text()) == Some(at))
        };
        let is_header = match first[..] {
            [corner, ref rest @ ..] if corner.is_empty() => rest.iter().all(is_word) || counts(rest),
            [_, _, _] if counts(&first) && body.words.last_word().contains(&b',') => {
                let is_header = !second.is_empty() && !are_numbers(&second);
                let taken = if is_header { "a header" } else { "data, though pandas writes such a header" };
                draft.warn(&body.words, place, format_args!("the first row, {row}, is taken for {taken}"));
                is_header
            }
            [_] => false,
            _ if !first.iter().all(is_word) => false,
            [one, other] if recurs([one, other], body.clone())? => false,
            [one, other] => {
                let is_usual = is_any(one.text(), SOURCES) && is_any(other.text(), TARGETS);
                let is_header = is_usual || (!second.is_empty() && are_numbers(&second));
                let taken = if is_header { "a header, not for an edge" } else { "an edge, not for a header" };
                draft.warn(&body.words, place, format_args!("the first row, {row}, is taken for {taken}"));
                is_header
            }
            // Otherwise it is a first edge with a bad weight.
            [one, other, ..] => named(&first, WEIGHTS).is_some() || !recurs([one, other], body.clone())?,
            [] => false,
        };
        if !is_header {
            return Ok(Self::PLAIN);
        }
        *table = body;
        // R writes no heading over the column that numbers the rows.
        if second.len() == first.len() + 1 && first.len() > 2 && !first[0].is_empty() {
            first.make_room(1)?;
            first.insert(0, Cell::EMPTY);
        }
        Self::of_header(&first, table, draft)
    }

    fn of_header(header: &[Cell<'_>], table: &Table<'_>, draft: &mut Draft) -> Result<Self> {
        let (start, width) = (usize::from(header[0].is_empty()), header.len());
        ensure!(width >= start + 2, Parse, "the header has no two columns for the labels");
        let named_weight = named(header, WEIGHTS);
        let mut others = (start..).filter(|&column| Some(column) != named_weight);
        let labels = match (named(header, SOURCES), named(header, TARGETS)) {
            (Some(source), Some(target)) => [source, target],
            _ => {
                ensure!(
                    width <= start + 3,
                    Parse,
                    "the header has {width} columns; call two of them `source` and `target`"
                );
                [others.next().unwrap_or(start), others.next().unwrap_or(start)]
            }
        };
        let mut spare =
            (start..width).filter(|column| !labels.contains(column) && Some(*column) != named_weight);
        let name = |column: usize| quoted(header[column].text());
        let mut warn = |message: String| draft.warn(&table.words, table.words.place(), message);
        let mut weight = named_weight;
        match (spare.next(), spare.count()) {
            (None, _) => {}
            (Some(only), 0) if weight.is_none() => {
                weight = Some(only);
                if !header[only].is_numeric() {
                    warn(format!("the column {} is taken for the weights", name(only)));
                }
            }
            (Some(first), more) => {
                let more = if more > 0 { format!(" and {more} more") } else { String::new() };
                let effect = if weight.is_none() { ", and none is called `weight`" } else { "" };
                warn(format!("the header has columns that are ignored, {}{more}{effect}", name(first)));
            }
        }
        Ok(Self { labels, weight, width })
    }
}

/// The column with the first of `names` that the header has.
fn named(header: &[Cell<'_>], names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| header.iter().position(|cell| is_any(cell.text(), &[name])))
}

/// Whether a row of the `body` has one of these `labels`.
fn recurs(labels: [Cell<'_>; 2], mut body: Table<'_>) -> Result<bool> {
    let mut row = Vec::new();
    while body.peek_row(&mut row)? {
        if row.iter().take(2).any(|cell| labels.iter().any(|label| label.text() == cell.text())) {
            return Ok(true);
        }
    }
    Ok(false)
}
