//! The lines of an mps file, and their fields.

use std::ops::Range;

use crate::base::{Result, ensure};
use crate::formats::program::HUGE_EXPONENT;
use crate::formats::program::exact::Exact;
use crate::formats::program::tokens::{blank_length, word_length};
use crate::formats::words::{Words, is_any, line_length, unexpected};

/// One more than any line may have, so that a surplus shows.
const MOST_FIELDS: usize = 7;
/// Where the fixed form has its fields, from 0. Writers let the numbers run over.
const FIXED_FIELDS: [Range<usize>; 6] = [1..3, 4..12, 14..22, 24..39, 39..47, 49..usize::MAX];

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Blanks separate the fields. This also reads a fixed file, unless its names have blanks.
    Free,
    Fixed,
}

/// One that is neither empty nor a comment.
pub struct Line<'a> {
    pub text: &'a [u8],
    pub place: usize,
    fields: [&'a [u8]; MOST_FIELDS],
    count: usize,
}

impl<'a> Line<'a> {
    /// Takes the next, and splits it at its blanks.
    #[inline]
    pub fn take(words: &mut Words<'a>) -> Option<Self> {
        loop {
            let gap = words.rest().iter().position(|byte| !matches!(byte, b'\n' | b'\r'))?;
            let text = &words.rest()[gap..][..line_length(&words.rest()[gap..])];
            words.advance(gap, text.len());
            let mut line = Self { text, place: words.place(), fields: [b""; MOST_FIELDS], count: 0 };
            let mut rest = text;
            while !rest.is_empty() && line.count < MOST_FIELDS {
                let blank = blank_length(rest);
                let length = if blank == 0 { word_length(rest) } else { 0 };
                line.push(&rest[..length]);
                rest = &rest[blank + length..];
            }
            if line.count > 0 && text[0] != b'*' && line.fields[0] != b"*" {
                return Some(line);
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, field: &'a [u8]) {
        self.fields[self.count] = field;
        self.count += usize::from(!field.is_empty());
    }

    /// Splits it anew by the columns of the fixed form. Empty fields are left out, as in the free form.
    pub fn split_fixed(&mut self) -> Result<()> {
        let text = self.text;
        let part =
            |range: Range<usize>| text[range.start.min(text.len())..range.end.min(text.len())].trim_ascii();
        let mut end = 0;
        self.count = 0;
        for range in FIXED_FIELDS {
            // A comment is not bound to the columns.
            let fits = part(end..range.start).is_empty()
                || self.fields().iter().skip(2).any(|field| field[0] == b'$');
            ensure!(fits, Parse, "the fixed form has no field that starts in column {}", end + 1);
            end = range.end;
            self.push(part(range));
        }
        Ok(())
    }

    /// Drops the fields from the first that `starts_comment`, which is the third or a later one.
    #[inline]
    pub fn cut(&mut self, starts_comment: impl Fn(&'a [u8]) -> bool) {
        self.count = (2..self.count).find(|&at| starts_comment(self.fields[at])).unwrap_or(self.count);
    }

    pub fn fields(&self) -> &[&'a [u8]] {
        &self.fields[..self.count]
    }

    pub fn is_indented(&self) -> bool {
        blank_length(self.text) > 0
    }

    /// Its text after `skipped` fields, which is none or one, as one name.
    pub fn name_after(&self, skipped: usize) -> &'a [u8] {
        match self.fields()[skipped..] {
            [] => b"",
            [only] => only,
            _ => {
                let text = self.text.trim_ascii();
                text[if skipped == 0 { 0 } else { word_length(text) }..].trim_ascii()
            }
        }
    }
}

/// A number that is finite, even if huge.
#[inline]
pub fn number(field: &[u8]) -> Result<Exact> {
    let (is_negative, digits) = signed(field);
    if !matches!(digits, [b'0'..=b'9' | b'.', ..]) {
        return Err(unexpected(field, "a number"));
    }
    Exact::parse(digits, digits.len()).map(|number| if is_negative { -number } else { number })
}

/// A bound or a range. Infinity becomes a number that stands for it.
pub fn side(field: &[u8]) -> Result<Exact> {
    match signed(field) {
        (is_negative, word) if is_any(word, &["inf", "infinity"]) => {
            Exact::unit(is_negative).times(Exact::whole(10i128.pow(HUGE_EXPONENT as u32))?)
        }
        _ => number(field),
    }
}

#[inline(always)]
fn signed(field: &[u8]) -> (bool, &[u8]) {
    match field {
        [sign @ (b'+' | b'-'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, field),
    }
}
