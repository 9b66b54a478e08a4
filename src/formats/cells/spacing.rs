//! No-break spaces inside the words of a table that blanks separate. They can join a name or a number, or part two.

use super::Table;
use crate::base::{Result, copied};
use crate::formats::decode::{characters, is_odd_blank};
use crate::formats::separator::BLANKS;

/// If they part the cells: the text with plain blanks of the same length for them, and the place of the first.
pub fn with_plain_blanks(table: &Table<'_>) -> Result<Option<(Vec<u8>, usize)>> {
    let text = table.words.text();
    if table.separator != BLANKS || text.is_ascii() || !characters(text).any(|(sign, _)| is_odd_blank(sign)) {
        return Ok(None);
    }
    let (mut plain, mut place, mut first) = (copied(text)?, 0, text.len());
    for (sign, bytes) in characters(text) {
        if is_odd_blank(sign) {
            plain[place..][..bytes.len()].fill(b' ');
            first = first.min(place);
        }
        place += bytes.len();
    }
    let parts_cells = width(table.clone())?.is_none_or(|width| width < 3)
        && width(Table::new(&plain)?)?.is_some_and(|width| width >= 3);
    Ok(parts_cells.then_some((plain, first)))
}

/// That of all the rows, if they have the same, and each below the first ends in a weight.
fn width(mut table: Table<'_>) -> Result<Option<usize>> {
    let (mut row, mut width, mut has_weights) = (Vec::new(), None, false);
    while table.peek_row(&mut row)? {
        has_weights = !row[row.len() - 1].is_word();
        if width.is_some_and(|width| width != row.len() || !has_weights) {
            return Ok(None);
        }
        width = Some(row.len());
    }
    Ok(width.filter(|_| has_weights))
}
