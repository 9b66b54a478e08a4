//! The lines above a table that are no part of it, as a report or a spreadsheet has them.

use super::roles::heads_a_list;
use super::{Cell, Table};
use crate::base::Result;
use crate::formats::separator::{BLANKS, is_numeric};
use crate::formats::words::{length_until, line_length};

/// More lines, or longer ones, are hardly a title.
const MOST_LINES: usize = 8;
const LONGEST_LINE: usize = 500;
/// A guess holds only if so many rows below it are those of a table.
const CHECKED_ROWS: usize = 3;

impl Table<'_> {
    /// Moves past any title. Unless a header follows, that is a guess, whose place is kept for a warning.
    pub(super) fn skip_title(&mut self) -> Result<()> {
        let (text, start) = (self.words.text(), self.words.taken());
        let (mut guess, mut row) = (None, Vec::new());
        let first = next_line(text, start);
        let mut place = first;
        for _ in 0..MOST_LINES {
            let length = line_length(&text[place..]);
            place = next_line(text, place + length);
            if length > LONGEST_LINE || place == text.len() {
                break;
            }
            // The title's own commas and blanks say nothing about the separator.
            let table = self.starting_at(place);
            let (mut below, mut top) = (table.clone(), Vec::new());
            if !below.peek_row(&mut top)? || top.len() < 2 {
                continue;
            }
            let (mut above, mut are_titles, mut are_beside_header) =
                (table.clone(), true, heads_a_list(&top));
            above.words.return_to(start);
            while above.peek_row(&mut row)? && above.words.place() < place {
                are_beside_header &= !heads_a_list(&row) && !may_be_data(&row, top.len());
                are_titles &= is_title(&row, &top, table.separator);
            }
            if above.words.place() < place {
                continue;
            } else if are_beside_header || (are_titles && top[0].is_empty()) {
                *self = table;
                return Ok(());
            }
            for _ in 1..CHECKED_ROWS {
                are_titles &= !below.peek_row(&mut row)? || row.len() > 1;
            }
            // Tabs part the headings of a table, even if each has several words.
            are_titles &= !text[first..][..line_length(&text[first..])].trim_ascii().contains(&b'\t');
            guess = if are_titles { Some(table) } else { guess };
        }
        if let Some(table) = guess {
            *self = Self { guessed_title: Some(first), ..table };
        }
        Ok(())
    }
}

/// The start of the next line that is no comment and has more than separators.
fn next_line(text: &[u8], mut place: usize) -> usize {
    loop {
        place += length_until(&text[place..], |byte| !matches!(byte, b'\n' | b'\r'));
        let line = &text[place..][..line_length(&text[place..])];
        let is_empty = line.iter().all(|byte| b" \t,;\"".contains(byte));
        if place == text.len() || !(is_empty || matches!(line.trim_ascii_start(), [b'#' | b'%', ..])) {
            return place;
        }
        place += line.len();
    }
}

/// Whether a row could be an edge of a list with this many columns.
fn may_be_data(row: &[Cell<'_>], width: usize) -> bool {
    (row.len(), width) == (2, 2) || (row.len() == width.max(3) && !row[row.len() - 1].is_word())
}

/// Whether a row is prose, and can be neither a row of the table under `top` nor one with another separator.
fn is_title(row: &[Cell<'_>], top: &[Cell<'_>], separator: u8) -> bool {
    match row {
        [only] => {
            let mut parts = only.text().split(|byte| b" \t,;".contains(byte)).filter(|part| !part.is_empty());
            let is_like_edge =
                parts.clone().count() == 3 && parts.clone().next_back().is_some_and(is_numeric);
            !is_like_edge && parts.any(|part| !is_numeric(part) && part.iter().any(|&byte| byte >= b'A'))
        }
        _ => {
            let is_prose = row.len() > top.len().max(3) && row.iter().all(|cell| cell.is_word());
            separator == BLANKS && is_prose && top.iter().all(|cell| cell.is_numeric())
        }
    }
}
