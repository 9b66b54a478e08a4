//! Tables of text, as programs and spreadsheets write them: a row on each line, and cells that may be quoted.

mod numbers;
mod roles;
mod spacing;
mod titles;

pub use numbers::number_with;
pub use roles::{Role, heads_a_list, label_columns, names_an_edge, weight_column};

use super::decimal::Decimal;
use super::draft::Draft;
use super::eights::{leading_digits, length_before};
use super::looks::refuse_text;
use super::separator::{self, BLANKS};
use super::warnings::Tally;
use super::words::{Words, length_until, line_length, quoted, unexpected};
use crate::base::{Error, ErrorKind, Grow, Result};
use numbers::Marks;

/// In bytes, of a label in brackets. Looking further for each bracket that is never closed would take too long.
const LONGEST_TUPLE: usize = 256;

/// A place in the text. What follows a cell stays in reach, so that a number can be read eight bytes at a time.
#[derive(Clone, Copy)]
pub struct Cell<'a> {
    onward: &'a [u8],
    length: usize,
}

impl<'a> Cell<'a> {
    pub const EMPTY: Self = Self { onward: &[], length: 0 };

    /// Without its outer quotes and blanks. An inner quote is still doubled.
    #[inline(always)]
    pub fn text(self) -> &'a [u8] {
        &self.onward[..self.length]
    }

    /// Its value if it is a short run of digits with no zero in front, so that no other text has that value.
    #[inline(always)]
    pub fn plain_number(self) -> Option<usize> {
        let (value, count) = match self.onward.first_chunk() {
            Some(bytes) => leading_digits(bytes),
            None => leading_digits(&std::array::from_fn(|at| self.onward.get(at).copied().unwrap_or(0))),
        };
        (count == self.length && (count == 1 || (count > 1 && self.onward[0] != b'0')))
            .then_some(value as usize)
    }

    pub fn is_empty(self) -> bool {
        self.length == 0
    }

    /// Whether it is a number, or stands where one is missing. Such a cell is no heading.
    pub fn is_numeric(self) -> bool {
        separator::is_numeric(self.text())
    }

    #[inline(always)]
    pub fn with_point(self, point: u8) -> Option<Decimal> {
        // A comma after the cell is no part of it.
        let text = if point == b'.' { self.onward } else { self.text() };
        Decimal::parse_with_point(text, point).filter(|read| read.1 == self.length).map(|read| read.0)
    }
}

/// A line that starts with `#` or `%` is a comment. Empty rows, and empty cells at the end of a row, are skipped.
#[derive(Clone)]
pub struct Table<'a> {
    /// Its last word is the last row.
    pub words: Words<'a>,
    separator: u8,
    /// The cells of a row past this many are skipped.
    most_cells: usize,
    /// Comments that could also be rows, and whether any row has come yet.
    pub doubtful_comments: Tally,
    has_rows: bool,
    /// The cells of the last row, with the empty ones at its end.
    pub row_width: usize,
    guessed_title: Option<usize>,
    marks: Marks,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a [u8]) -> Result<Self> {
        let blank = Self {
            words: Words::new(text),
            separator: BLANKS,
            most_cells: usize::MAX,
            doubtful_comments: Tally::default(),
            has_rows: false,
            row_width: 0,
            guessed_title: None,
            marks: Marks::UNSEEN,
        };
        let mut table = blank.starting_at(separator::named(text).map_or(0, |_| line_length(text)));
        table.skip_title().map(|()| table)
    }

    /// The table of the same text whose first row is at `place`.
    fn starting_at(&self, place: usize) -> Self {
        let (mut table, text) = (self.clone(), self.words.text());
        table.words.return_to(place);
        table.separator = separator::named(text).unwrap_or_else(|| separator::of(&text[place..]));
        table
    }

    /// Runs `read` on the table that is the text of `words`, and leaves those at the place of any error.
    pub fn scan<T>(
        words: &mut Words<'a>,
        draft: &mut Draft,
        read: impl FnOnce(&mut Table<'_>, &mut Draft) -> Result<T>,
    ) -> Result<T> {
        // Almost any word can be a label, so a file in another format might pass.
        refuse_text(words.text())?;
        let table = Self::new(words.text())?;
        let plain = spacing::with_plain_blanks(&table)?;
        let mut table = plain.as_ref().map_or(Ok(table), |plain| Table::new(&plain.0))?;
        if let Some((_, place)) = plain {
            draft.warn(
                words,
                place,
                "no-break spaces are taken to separate the cells, not for part of a label",
            );
        }
        if let Some(place) = table.guessed_title {
            let title = &words.text()[place..];
            let title = quoted(&title[..line_length(title)]);
            draft.warn(words, place, format_args!("{title} is taken for a title, and skipped"));
        }
        let result = read(&mut table, draft);
        table.warn_of_marks(draft);
        words.return_to(table.words.place());
        result
    }

    /// What to add to the refusal of a row that has words to spare.
    pub fn advice_on_blanks(&self) -> &'static str {
        match self.separator {
            BLANKS => "; if labels have spaces in them, quote them, or separate the cells by tabs or commas",
            _ => "",
        }
    }

    /// Puts the next row in `cells`. False at the end of the text.
    pub fn next_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool> {
        cells.clear();
        while cells.is_empty() {
            let gap = length_until(self.words.rest(), |byte| !ends_line(byte) && !self.is_blank(byte));
            let line = &self.words.rest()[gap..];
            if line.is_empty() {
                return Ok(false);
            }
            self.words.advance(gap, 0);
            if let [b'#' | b'%', ..] = line {
                self.skip_comment(&line[..line_length(line)]);
                continue;
            }
            let length = self.split(line, cells)?;
            self.words.advance(0, length);
            self.row_width = cells.len();
            while cells.last().is_some_and(|cell| cell.is_empty()) {
                cells.pop();
            }
        }
        self.has_rows = true;
        Ok(true)
    }

    /// A comment with no blank after its mark may be a row whose label starts so. Above the table, it must also look like one.
    fn skip_comment(&mut self, line: &[u8]) {
        let mut cells =
            line.split(|&byte| byte == self.separator || self.is_blank(byte)).filter(|cell| !cell.is_empty());
        let is_like_row = cells.clone().count() > 2 && cells.next_back().is_some_and(separator::is_numeric);
        if line.get(1).is_some_and(|&byte| byte > b' ' && byte != line[0]) && (self.has_rows || is_like_row) {
            self.doubtful_comments.note(self.words.place());
        }
        self.words.advance(0, line.len());
    }

    /// The same for a copy that looks ahead. It ends at a fault of the file, which the reading proper will name.
    pub fn peek_row(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<bool> {
        self.next_row(cells)
            .or_else(|error| if error.kind() == ErrorKind::Parse { Ok(false) } else { Err(error) })
    }

    /// The first cell of each row that is left. It looks at little else, and so is quick.
    pub fn first_cells(mut self) -> Result<Vec<Cell<'a>>> {
        let (mut firsts, mut cells) = (Vec::new(), Vec::new());
        self.most_cells = 1;
        while self.peek_row(&mut cells)? {
            firsts.try_push(cells[0])?;
        }
        Ok(firsts)
    }

    #[inline(always)]
    fn is_blank(&self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\x0c') || (byte == b'\t' && self.separator != b'\t')
    }

    /// Returns the length of the line that starts `line`.
    #[inline(always)]
    fn split(&self, line: &'a [u8], cells: &mut Vec<Cell<'a>>) -> Result<usize> {
        let (mut rest, by_blanks) = (line, self.separator == BLANKS);
        loop {
            // Most cells are one word, with one separator after it.
            let length = length_before(self.separator, rest);
            if let ([first, ..], [after, next, ..]) = rest.split_at(length)
                && !matches!(first, b'"' | b'#' | b'{' | b'(' | b'[')
                && (ends_line(*after) || (*after == self.separator && *next > b' ' && self.most_cells > 1))
            {
                cells.try_push(Cell { onward: rest, length })?;
                if ends_line(*after) {
                    return Ok(line.len() - rest.len() + length);
                }
                rest = &rest[length + 1..];
                continue;
            }
            let (cell, taken) = match rest.first() {
                Some(b'"') => quoted_cell(rest)?,
                Some(b'#') if by_blanks && cells.len() > 1 => return Ok(line_length(line)),
                // The attributes that networkx writes run to the end of the line.
                Some(b'{') if cells.len() > 1 => trimmed_cell(rest, line_length(rest)),
                _ => {
                    let ends_cell = |byte: u8| {
                        if by_blanks {
                            byte.is_ascii_whitespace()
                        } else {
                            byte == self.separator || ends_line(byte)
                        }
                    };
                    let tuple = bracketed_length(rest);
                    trimmed_cell(rest, tuple + length_until(&rest[tuple..], ends_cell))
                }
            };
            cells.try_push(cell)?;
            let blanks = length_until(&rest[taken..], |byte| !self.is_blank(byte));
            rest = &rest[taken + blanks..];
            match rest.first() {
                None | Some(b'\n' | b'\r') => return Ok(line.len() - rest.len()),
                Some(_) if cells.len() >= self.most_cells && !cell.is_empty() => {
                    return Ok(line_length(line));
                }
                Some(_) if by_blanks && blanks > 0 => {}
                Some(&byte) if byte == self.separator => {
                    rest = &rest[1 + length_until(&rest[1..], |byte| !self.is_blank(byte))..];
                }
                Some(_) => {
                    return Err(unexpected(
                        &rest[..line_length(rest)],
                        "a separator after the closing quote",
                    ));
                }
            }
        }
    }
}

#[inline(always)]
fn ends_line(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The cell in the first `length` bytes of `text`, and that length.
#[inline(always)]
fn trimmed_cell(text: &[u8], length: usize) -> (Cell<'_>, usize) {
    (Cell { onward: text, length: text[..length].trim_ascii_end().len() }, length)
}

/// That of the tuple that starts `text`, such as networkx's `(0, 1)`. It is 0 if none does, or it is not closed on its line.
#[inline(always)]
pub fn bracketed_length(text: &[u8]) -> usize {
    if !matches!(text, [b'(' | b'[', ..]) {
        return 0;
    }
    let mut depth = 0;
    let mut line = text.iter().take(LONGEST_TUPLE).take_while(|&&byte| !ends_line(byte));
    let end = line.position(|byte| {
        depth += i32::from(b"([".contains(byte)) - i32::from(b")]".contains(byte));
        depth == 0
    });
    // A lone bracket can be a label, as in the row `( ) 1`.
    end.filter(|&end| text[1..end].trim_ascii().len() > 1).map_or(0, |end| end + 1)
}

/// The cell inside the quotes that start `text`, and its length with them.
fn quoted_cell(text: &[u8]) -> Result<(Cell<'_>, usize)> {
    let mut end = 1;
    loop {
        end += length_until(&text[end..], |byte| byte == b'"' || ends_line(byte));
        match text[end..] {
            [b'"', b'"', ..] => end += 2,
            [b'"', ..] => return Ok((Cell { onward: &text[1..], length: end - 1 }, end + 1)),
            _ => {
                let message = format!("the quote in {} is not closed on its line", quoted(&text[..end]));
                return Err(Error::new(ErrorKind::Parse, message));
            }
        }
    }
}
