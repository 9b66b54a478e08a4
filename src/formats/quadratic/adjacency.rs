//! A square table of text as the weights of a graph.

use super::matrix::Square;
use super::terms::Form;
use crate::base::{Error, ErrorKind, Result};
use crate::formats::cells::{Cell, Table, heads_a_list};
use crate::formats::draft::Draft;
use crate::formats::words::{Words, natural, to_index};

/// A matrix up to this size has no more columns than a list of edges.
const MOST_LIKE_LIST: usize = 3;

type Reader = fn(&mut Words<'_>, &mut Draft) -> Result<()>;

/// Reads a square table as a matrix, unless its first row counts vertices and edges for `counted`.
pub fn read_or_counted(words: &mut Words<'_>, draft: &mut Draft, counted: Reader) -> Result<()> {
    let is_header = |(top, height): &(Vec<Cell<'_>>, usize)| {
        let count = |at: usize| natural(top[at].text()).map(to_index);
        count(0) > Some(0) && (top.len() == 2 || (top.len() == 3 && count(1) == Some(height - 1)))
    };
    match top_of_square(words.text())?.filter(|found| !is_header(found)) {
        Some(_) => read(words, draft, |_, _, _| true).map(drop),
        None => counted(words, draft),
    }
}

/// Reads a square table as a matrix if it is one of a graph, and otherwise as a `list`.
pub fn read_or_list(words: &mut Words<'_>, draft: &mut Draft, list: Reader) -> Result<()> {
    let Some((top, _)) = top_of_square(words.text())? else { return list(words, draft) };
    let (mut tried, mut graph) = (words.clone(), draft.afresh());
    let error = match read(&mut tried, &mut graph, is_no_list) {
        Ok(true) => {
            *draft = graph;
            return Ok(());
        }
        Err(error) if error.kind() != ErrorKind::Parse => return Err(error),
        other => other.err().filter(|_| top.len() > MOST_LIKE_LIST + 1 && !heads_a_list(&top)),
    };
    match (list(words, draft), error) {
        (Err(_), Some(error)) => {
            *words = tried;
            Err(error)
        }
        (result, _) => result,
    }
}

/// The first row and the height of a table that is square but for any labels. It reads no more rows than would fit.
fn top_of_square(text: &[u8]) -> Result<Option<(Vec<Cell<'_>>, usize)>> {
    let (mut table, mut top, mut row) = (Table::new(text)?, Vec::new(), Vec::new());
    if !table.peek_row(&mut top)? {
        return Ok(None);
    }
    let (mut height, most) = (1, table.row_width + 1);
    while height <= most && table.peek_row(&mut row)? {
        if height == 1 && table.row_width < top.len() {
            return Ok(None);
        }
        height += 1;
    }
    Ok((height > 1 && (top.len() - 1..=most).contains(&height)).then_some((top, height)))
}

/// A small matrix must be symmetric or triangular with no diagonal, which as a list would make no sense.
fn is_no_list(square: &Square, words: &Words<'_>, draft: &mut Draft) -> bool {
    if square.size > MOST_LIKE_LIST {
        return true;
    }
    let has_no_loops = (0..square.size).all(|vertex| square.value(vertex, vertex).is_zero());
    if !square.has_labels {
        draft.warn(
            words,
            square.place(0),
            "the three rows are taken for an adjacency matrix, not for three edges",
        );
    }
    has_no_loops
        && (square.first_asymmetry().is_none() || square.is_triangle())
        && (square.has_labels || square.size == MOST_LIKE_LIST)
}

/// False if the matrix is not `wanted`, which leaves the draft unfinished.
fn read(
    words: &mut Words<'_>,
    draft: &mut Draft,
    wanted: fn(&Square, &Words<'_>, &mut Draft) -> bool,
) -> Result<bool> {
    Table::scan(words, draft, |table, draft| {
        let (mut square, words) = (Square::read(table, draft)?, &mut table.words);
        if !wanted(&square, words, draft) {
            return Ok(false);
        }
        square.check_undirected(words)?;
        for (row, column) in pairs(square.size).chain((0..square.size).map(|vertex| (vertex, vertex))) {
            let ways = [square.value(row, column), square.value(column, row)];
            if let Some(weight) = ways.into_iter().find(|weight| !weight.is_zero()) {
                square.terms.push(row, column, weight, square.place(row))?;
            }
        }
        square.terms.warn_of_loops("; if the matrix is a QUBO, use --format matrix", words, draft);
        square.terms.add_to(draft, Form::Cut, words).map(|()| true)
    })
}

/// The places above the diagonal.
fn pairs(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(move |row| (row + 1..size).map(move |column| (row, column)))
}

impl Square {
    fn first_asymmetry(&self) -> Option<(usize, usize)> {
        pairs(self.size).find(|&(row, column)| !self.value(row, column).is_same(self.value(column, row)))
    }

    fn is_triangle(&self) -> bool {
        pairs(self.size).all(|(row, column)| self.value(row, column).is_zero())
            || pairs(self.size).all(|(row, column)| self.value(column, row).is_zero())
    }

    /// An entry and its mirror image are one edge, so they must agree, unless only one triangle is filled.
    fn check_undirected(&self, words: &mut Words<'_>) -> Result<()> {
        let Some((row, column)) = self.first_asymmetry().filter(|_| !self.is_triangle()) else {
            return Ok(());
        };
        words.return_to(self.place(column));
        Err(unequal_mirror_images(column, row))
    }
}

/// The indices count from 0.
pub fn unequal_mirror_images(row: usize, column: usize) -> Error {
    let (row, column) = (row + 1, column + 1);
    let message = format!(
        "the entries ({row}, {column}) and ({column}, {row}) differ, so this is no undirected graph; \
         if the matrix is a QUBO, use --format matrix"
    );
    Error::new(ErrorKind::Parse, message)
}
