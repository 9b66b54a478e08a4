//! Tables of text, as programs and spreadsheets write them: a row on each line, and cells that may be quoted.

use super::decimal::Decimal;
use super::draft::Draft;
use super::eights::{leading_digits, length_before};
use super::separator::{self, BLANKS};
use super::warnings::Tally;
use super::words::{Words, length_until, line_length, quoted, unexpected};
use crate::base::{Error, ErrorKind, Grow, Result, ensure};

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
    point: u8,
    decimals: Decimals,
}

/// What the numbers so far say about the decimal mark.
#[derive(Clone, Copy, PartialEq)]
enum Decimals {
    Unseen,
    /// From this place on they have the mark, but it could always set off thousands.
    Doubtful(usize),
    Sure,
}

impl<'a> Table<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let (mut words, (separator, skipped)) = (Words::new(text), separator::of(text));
        words.advance(0, skipped);
        let (doubtful_comments, decimals) = (Tally::default(), Decimals::Unseen);
        Self {
            words,
            separator,
            most_cells: usize::MAX,
            doubtful_comments,
            has_rows: false,
            point: b'.',
            decimals,
        }
    }

    /// Runs `read` on the table that is the text of `words`, and leaves those at the place of any error.
    pub fn scan(
        words: &mut Words<'a>,
        draft: &mut Draft,
        read: impl FnOnce(&mut Self, &mut Draft) -> Result<()>,
    ) -> Result<()> {
        let mut table = Self::new(words.text());
        let result = read(&mut table, draft);
        if let Decimals::Doubtful(place) = table.decimals {
            let mark = char::from(table.point);
            draft.warn(
                words,
                place,
                format_args!("`{mark}` in numbers is read as a decimal mark, not as a thousands separator"),
            );
        }
        *words = table.words;
        result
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
                && !matches!(first, b'"' | b'#' | b'{')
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
                _ if by_blanks => trimmed_cell(rest, length_until(rest, |byte| byte.is_ascii_whitespace())),
                _ => trimmed_cell(rest, length_until(rest, |byte| byte == self.separator || ends_line(byte))),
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

    /// The decimal mark is a point or, unless commas separate the cells, a comma. A table has only one of them.
    #[inline(always)]
    pub fn number(&mut self, cell: Cell<'_>, what: &str) -> Result<Decimal> {
        loop {
            if let Some(number) = cell.with_point(self.point) {
                if self.decimals != Decimals::Sure
                    && (number.exponent < 0 || cell.length >= "1.000".len() || self.point == b',')
                {
                    self.note_decimals(cell);
                }
                return Ok(number);
            }
            self.turn_to_commas(cell, what)?;
        }
    }

    fn note_decimals(&mut self, cell: Cell<'_>) {
        let (text, point) = (cell.text(), self.point);
        let unsigned = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
        let is_grouped = matches!(*unsigned, [b'1'..=b'9', .., mark, _, _, _] if mark == point)
            && unsigned.len() <= "999,999".len();
        // Where semicolons separate the cells, it is usually points that set off thousands.
        let is_doubtful = is_grouped && (point == b',' || self.separator == b';');
        self.decimals = match self.decimals {
            seen if !unsigned.contains(&point) => seen,
            Decimals::Unseen if is_doubtful => Decimals::Doubtful(self.words.place()),
            seen if is_doubtful => seen,
            _ => Decimals::Sure,
        };
    }

    #[cold]
    fn turn_to_commas(&mut self, cell: Cell<'_>, what: &str) -> Result<()> {
        ensure!(!cell.is_empty(), Parse, "expected {what}, found an empty cell");
        if cell.with_point(b'.').or(cell.with_point(b',')).is_none() {
            return Err(unexpected(cell.text(), what));
        }
        ensure!(
            self.decimals == Decimals::Unseen && self.point == b'.',
            Parse,
            "{} has another decimal mark than the numbers before it; write no thousands separators",
            quoted(cell.text())
        );
        self.point = b',';
        Ok(())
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
