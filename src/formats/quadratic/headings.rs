//! Which columns of a list hold its two labels and its weight, and whether its first row says so.

use super::labels::count_from;
use crate::base::{Grow, Result, ensure};
use crate::formats::cells::{Cell, Table};
use crate::formats::draft::Draft;
use crate::formats::words::{is_any, quoted};

/// The usual headings of the two labels. Only a graph has the first two pairs.
const ENDS: [[&str; 2]; 10] = [
    ["source", "target"],
    ["from", "to"],
    ["source", "destination"],
    ["src", "dst"],
    ["node1", "node2"],
    ["fromnodeid", "tonodeid"],
    ["row", "col"],
    ["row", "column"],
    ["i", "j"],
    ["u", "v"],
];
const WEIGHTS: &[&str] = &["weight", "value", "bias", "cost", "coefficient"];
/// These can also head labels, so they are not searched for.
const SHORT_WEIGHTS: &[&str] = &["w", "v", "x", "data"];

#[derive(Clone, Copy)]
pub struct Columns {
    pub labels: [usize; 2],
    pub weight: Option<usize>,
    /// The most cells of a row.
    pub width: usize,
}

/// Whether a row has the usual headings of a graph, which a quadratic form would not have.
pub fn names_an_edge(row: &[Cell<'_>]) -> bool {
    ends_in(row, &ENDS[..2]).is_some()
}

impl Columns {
    pub const PLAIN: Self = Self { labels: [0, 1], weight: Some(2), width: 3 };

    /// Takes the first row of the `table` if it is a header.
    pub fn of_header(table: &mut Table<'_>, draft: &mut Draft) -> Result<Option<Self>> {
        let (mut body, mut first, mut second) = (table.clone(), Vec::new(), Vec::new());
        if !body.peek_row(&mut first)? {
            return Ok(None);
        }
        let mut next = body.clone();
        next.peek_row(&mut second)?;
        // R's `write.table` has no heading over the quoted numbers of its rows.
        if second.len() == first.len() + 1
            && next.words.last_word().starts_with(b"\"1\"")
            && !first[0].is_empty()
        {
            first.make_room(1)?;
            first.insert(0, Cell::EMPTY);
        }
        if !is_header(&first, &second, &body, draft)? {
            return Ok(None);
        }
        *table = body;
        Self::named_by(&first, table, draft).map(Some)
    }

    fn named_by(header: &[Cell<'_>], table: &Table<'_>, draft: &mut Draft) -> Result<Self> {
        // One empty heading in front is over the numbers of the rows. pandas has two over a series of pairs.
        let start = usize::from(header[0].is_empty() && !header[1].is_empty());
        let (width, mut weight) = (header.len(), WEIGHTS.iter().find_map(|name| column(header, name)));
        let mut others = (start..width).filter(|&column| Some(column) != weight);
        let in_order = others.next().zip(others.next()).filter(|_| width <= start + 3).map(<[_; 2]>::from);
        let labels = ends_in(header, &ENDS).or(in_order);
        ensure!(
            labels.is_some(),
            Parse,
            "the header has {width} columns; call two of them `source` and `target`"
        );
        let labels = labels.unwrap_or_default();
        let mut spare = (start..width).filter(|column| !labels.contains(column) && Some(*column) != weight);
        let name = |column: usize| quoted(header[column].text());
        let mut warn = |message: String| draft.warn(&table.words, table.words.place(), message);
        match (spare.next(), spare.count()) {
            (None, _) => {}
            (Some(only), 0) if weight.is_none() => {
                weight = Some(only);
                if !(header[only].is_numeric() || is_any(header[only].text(), SHORT_WEIGHTS)) {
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

/// Judges the `first` row, which is the last one taken from `body`. Where that is a guess, it says so.
fn is_header(first: &[Cell<'_>], second: &[Cell<'_>], body: &Table<'_>, draft: &mut Draft) -> Result<bool> {
    let (line, is_word) =
        (body.words.last_word(), |cell: &Cell<'_>| !cell.is_numeric() && !cell.text().starts_with(b"{"));
    let goes_on_in = |words: bool| second.len() > 1 && second[..2].iter().all(|cell| is_word(cell) == words);
    // pandas heads columns that have no names with their numbers. Bare lists often start with such an edge.
    let is_like_pandas =
        line.iter().any(|byte| b",;".contains(byte)) || (first.len() == 3 && line.contains(&b'\t'));
    let guess = match *first {
        [] | [_] => return Ok(false),
        [corner, ref rest @ ..] if corner.is_empty() => {
            return Ok(rest.iter().all(is_word) || count_from(rest, 0) || rest[0].is_empty());
        }
        [_, _] | [_, _, _] if count_from(first, 0) && (is_like_pandas || goes_on_in(true)) => {
            goes_on_in(true)
        }
        _ if !first.iter().all(is_word) => return Ok(false),
        // Otherwise it is a first edge with a bad weight.
        [one, other, _, ..] => {
            let is_usual = names_an_edge(first) || WEIGHTS.iter().any(|name| column(first, name).is_some());
            return Ok(is_usual || !recurs([one, other], body.clone())?);
        }
        _ if names_an_edge(first) => true,
        [one, other] if recurs([one, other], body.clone())? => return Ok(false),
        _ => ends_in(first, &ENDS).is_some() || goes_on_in(false),
    };
    let taken = if guess { "a header, not for data" } else { "data, not for a header" };
    draft.warn(
        &body.words,
        body.words.place(),
        format_args!("the first row, {}, is taken for {taken}", quoted(line)),
    );
    Ok(guess)
}

fn column(header: &[Cell<'_>], name: &str) -> Option<usize> {
    header.iter().position(|cell| is_any(cell.text(), &[name]))
}

/// The columns of the first pair of `names` that the header has.
fn ends_in(header: &[Cell<'_>], names: &[[&str; 2]]) -> Option<[usize; 2]> {
    names.iter().find_map(|[one, other]| Some([column(header, one)?, column(header, other)?]))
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
