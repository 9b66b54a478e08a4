//! The numbers of a table: its one decimal mark, and what sets off thousands.

use std::ops::Range;

use super::{Cell, Table};
use crate::base::{Result, ensure};
use crate::formats::decimal::Decimal;
use crate::formats::decode::{characters, is_odd_blank};
use crate::formats::draft::Draft;
use crate::formats::words::{length_until, quoted, unexpected};

/// In bytes, of a number with thousands separators.
const LONGEST_GROUPED: usize = 64;

/// What the numbers so far say about the point and the comma.
#[derive(Clone)]
pub struct Marks {
    point: u8,
    decimals: Decimals,
    /// Whether the other mark is known to set off thousands, and the place of the first such number if that is a guess.
    has_thousands: bool,
    guess: Option<usize>,
    /// Where the rows of numbers start, and the columns that have them.
    body: usize,
    columns: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Decimals {
    Unseen,
    /// From this place on they have the mark, but it could always set off thousands.
    Doubtful(usize),
    Sure,
}

impl Marks {
    pub const UNSEEN: Self = Self {
        point: b'.',
        decimals: Decimals::Unseen,
        has_thousands: false,
        guess: None,
        body: 0,
        columns: 0..0,
    };
}

fn other(mark: u8) -> u8 {
    if mark == b'.' { b',' } else { b'.' }
}

/// The number that is all of `text`. Its thousands can be set off by the other mark, a blank or an apostrophe.
pub fn number_with(text: &[u8], point: u8) -> Option<Decimal> {
    let whole = |text: &[u8]| Decimal::parse_with_point(text, point).filter(|read| read.1 == text.len());
    if let Some((number, _)) = whole(text) {
        return Some(number);
    }
    let sign = usize::from(matches!(text.first()?, b'-' | b'+'));
    let mut length = sign + length_until(&text[sign..], |byte| !byte.is_ascii_digit());
    (text.len() <= LONGEST_GROUPED && matches!(text[sign..length], [b'1'..=b'9', ..]) && length - sign <= 3)
        .then_some(())?;
    let (mut digits, mut rest) = ([0; LONGEST_GROUPED], &text[length..]);
    let (mark, gap) = characters(rest).next()?;
    (mark == char::from(other(point)) || is_odd_blank(mark) || " '\u{2019}".contains(mark)).then_some(())?;
    digits[..length].copy_from_slice(&text[..length]);
    while let Some((group, after)) = rest.strip_prefix(gap).and_then(<[u8]>::split_first_chunk::<3>) {
        group.iter().all(u8::is_ascii_digit).then_some(())?;
        digits[length..][..group.len()].copy_from_slice(group);
        (length, rest) = (length + group.len(), after);
    }
    rest.first().is_none_or(|&next| next == point).then_some(())?;
    digits[length..][..rest.len()].copy_from_slice(rest);
    whole(&digits[..length + rest.len()]).map(|read| read.0)
}

impl Table<'_> {
    /// Says that the rows from here on have numbers in these `columns`.
    pub fn expect_numbers(&mut self, columns: Range<usize>) {
        (self.marks.body, self.marks.columns) = (self.words.taken(), columns);
    }

    /// The decimal mark is a point or a comma. A table has only one of them.
    #[inline(always)]
    pub fn number(&mut self, cell: Cell<'_>, what: &str) -> Result<Decimal> {
        let Marks { point, decimals, .. } = self.marks;
        match cell.with_point(point) {
            Some(number)
                if decimals == Decimals::Sure
                    || (number.exponent >= 0 && cell.length < "1.000".len() && point == b'.') =>
            {
                Ok(number)
            }
            Some(number) => self.note_decimals(cell, number),
            None => self.unusual_number(cell, what),
        }
    }

    /// The value of a `cell` that is this `number`, unless its point turns out to set off thousands.
    fn note_decimals(&mut self, cell: Cell<'_>, number: Decimal) -> Result<Decimal> {
        let (text, point) = (cell.text(), self.marks.point);
        if !text.contains(&point) {
            return Ok(number);
        }
        // Where semicolons separate the cells, it is usually points that set off thousands.
        let grouped = number_with(text, other(point)).filter(|_| point == b',' || self.separator == b';');
        match (grouped, self.marks.decimals) {
            (None, _) => self.marks.decimals = Decimals::Sure,
            (Some(grouped), Decimals::Unseen) if point == b'.' && self.finds_thousands(point)? => {
                return Ok(grouped);
            }
            (Some(_), Decimals::Unseen) => self.marks.decimals = Decimals::Doubtful(self.words.place()),
            (Some(_), _) => {}
        }
        Ok(number)
    }

    /// For a cell that is no plain number with the decimal mark so far.
    #[cold]
    fn unusual_number(&mut self, cell: Cell<'_>, what: &str) -> Result<Decimal> {
        ensure!(!cell.is_empty(), Parse, "expected {what}, found an empty cell");
        let (text, point) = (cell.text(), self.marks.point);
        match [point, other(point)].map(|mark| number_with(text, mark)) {
            [None, None] => return Err(unexpected(text, what)),
            [Some(number), Some(_)] if !text.contains(&other(point)) => return Ok(number),
            [Some(number), None] => {
                self.marks.has_thousands |= text.contains(&other(point));
                self.marks.decimals = Decimals::Sure;
                return Ok(number);
            }
            [Some(number), Some(_)] if self.marks.has_thousands || self.finds_thousands(other(point))? => {
                return Ok(number);
            }
            _ => {}
        }
        ensure!(
            self.marks.decimals == Decimals::Unseen && point == b'.',
            Parse,
            "{} has another decimal mark than the numbers before it; write no thousands separators",
            quoted(text)
        );
        self.marks.point = b',';
        self.number(cell, what)
    }

    /// Whether `mark`, in a number such as `1,200`, sets off thousands. All the numbers are asked, until one settles it.
    #[cold]
    fn finds_thousands(&mut self, mark: u8) -> Result<bool> {
        let (mut body, mut row) = (self.clone(), Vec::new());
        body.words.return_to(self.marks.body);
        let (mut is_padded, mut has_bare, mut is_proved) = (false, false, false);
        while !is_proved && body.peek_row(&mut row)? {
            for text in
                row.iter().take(self.marks.columns.end).skip(self.marks.columns.start).map(|cell| cell.text())
            {
                match (text.contains(&mark), number_with(text, mark), number_with(text, other(mark))) {
                    (true, Some(_), None) => return Ok(false),
                    (true, None, Some(_)) => is_proved = true,
                    (true, Some(_), Some(_)) => is_padded |= text.ends_with(b"0"),
                    (false, Some(number), _) => has_bare |= !number.is_zero(),
                    _ => {}
                }
            }
        }
        // What pads the decimals of 1,200 with zeros would pad those of 950 too. Semicolons go with decimal commas.
        let is_unseen = self.marks.decimals == Decimals::Unseen;
        let is_likely = is_unseen && is_padded && has_bare && (mark, self.separator) != (b',', b';');
        if !(is_proved || is_likely || mark == self.separator) {
            return Ok(false);
        }
        self.marks.guess = (is_unseen && !is_proved).then(|| self.words.place());
        (self.marks.point, self.marks.decimals, self.marks.has_thousands) =
            (other(mark), Decimals::Sure, true);
        Ok(true)
    }

    pub(super) fn warn_of_marks(&self, draft: &mut Draft) {
        const ROLES: [&str; 2] = ["a decimal mark", "a thousands separator"];
        let (place, mark, [role, other_role]) = match (self.marks.decimals, self.marks.guess) {
            (Decimals::Doubtful(place), _) => (place, self.marks.point, ROLES),
            (_, Some(place)) => (place, other(self.marks.point), [ROLES[1], ROLES[0]]),
            _ => return,
        };
        let mark = char::from(mark);
        draft.warn(
            &self.words,
            place,
            format_args!("`{mark}` in numbers is read as {role}, not as {other_role}"),
        );
    }
}
