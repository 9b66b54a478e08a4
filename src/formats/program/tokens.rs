//! The tokens of opb and lp files. Blanks are needed only between two names or numbers.

use super::exact::Exact;
use crate::base::{Error, Result};
use crate::formats::eights::{AT_ONCE, leading_digits, leading_letters};
use crate::formats::words::{Words, ended_before, is_any, length_until, line_length, unexpected};
use crate::model::Relation;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Number,
    Name,
    Symbol,
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub class: Class,
    pub text: &'a [u8],
    pub starts_line: bool,
}

impl Token<'_> {
    /// Whether it is one of `words`, in any case.
    #[inline(always)]
    pub fn is_any(&self, words: &[&str]) -> bool {
        is_any(self.text, words)
    }

    #[inline(always)]
    pub fn is_sign(&self) -> bool {
        // A branch on which sign it is would often be mispredicted.
        matches!(*self.text, [byte] if (byte == b'+') | (byte == b'-'))
    }

    /// Whether it compares, even if in a way that the format lacks.
    pub fn is_relation(&self) -> bool {
        matches!(self.text, [b'<' | b'>' | b'=', ..] | b"!=")
    }

    /// Whether it can follow a variable within a statement.
    pub fn is_operator(&self) -> bool {
        self.is_sign() || self.is_relation() || self.is_any(&["*", "^", "]"])
    }

    /// What it means in an lp file, where no relation is strict.
    pub fn relation(&self) -> Option<Relation> {
        match self.text {
            b"<=" | b"=<" | b"<" => Some(Relation::AtMost),
            b">=" | b"=>" | b">" => Some(Relation::AtLeast),
            b"=" | b"==" => Some(Relation::Equal),
            _ => None,
        }
    }
}

/// How the formats differ in their tokens.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Opb,
    Lp,
    /// Lp, in which a dash does not end a name. Gurobi writes `job-1` as it is.
    DashedLp,
}

pub struct Tokens<'r, 'a> {
    pub words: &'r mut Words<'a>,
    dialect: Dialect,
    /// The token that is not yet taken, and the bytes in front of it.
    pub next: Token<'a>,
    gap: usize,
}

impl<'r, 'a> Tokens<'r, 'a> {
    pub fn new(words: &'r mut Words<'a>, dialect: Dialect) -> Self {
        let (gap, next) = dialect.first_token(words.rest(), true);
        Self { words, dialect, next, gap }
    }

    #[inline(always)]
    pub fn take(&mut self) -> Token<'a> {
        let taken = self.next;
        if taken.class != Class::End {
            self.words.advance(self.gap, taken.text.len());
            (self.gap, self.next) = self.dialect.first_token(self.words.rest(), false);
        }
        taken
    }

    #[inline(always)]
    pub fn take_if(&mut self, symbol: &[u8]) -> bool {
        let is_next = self.next.text == symbol;
        if is_next {
            self.take();
        }
        is_next
    }

    /// Takes the `length` bytes that start with the next token, whatever tokens they hold.
    pub fn take_bytes(&mut self, length: usize) -> &'a [u8] {
        self.next.text = &self.onward()[..length];
        self.take().text
    }

    /// The text from the next token on.
    #[inline(always)]
    pub fn onward(&self) -> &'a [u8] {
        &self.words.rest()[self.gap..]
    }

    /// The token after the next.
    pub fn second(&self) -> Token<'a> {
        self.after(self.next.text.len())
    }

    /// The first token after `length` bytes of [`Tokens::onward`].
    pub fn after(&self, length: usize) -> Token<'a> {
        self.dialect.first_token(&self.onward()[length..], false).1
    }

    /// How far each of the next two tokens is indented, if it starts a line.
    pub fn indents(&self) -> [Option<usize>; 2] {
        let end = self.place() + self.next.text.len();
        let (gap, second) = self.dialect.first_token(&self.words.text()[end..], false);
        [(self.next, self.place()), (second, end + gap)].map(|(token, place)| {
            let before = self.words.text()[..place].iter().rev();
            token.starts_line.then(|| before.take_while(|byte| !matches!(byte, b'\n' | b'\r')).count())
        })
    }

    /// Where the next token starts, for [`Words::return_to`].
    pub fn place(&self) -> usize {
        self.words.taken() + self.gap
    }

    /// The error for a next token that is not `what`.
    pub fn expected(&mut self, what: &str) -> Error {
        match self.take() {
            Token { class: Class::End, .. } => ended_before(what),
            token => unexpected(token.text, what),
        }
    }

    /// Takes any signs, and returns 1 or -1.
    #[inline(always)]
    pub fn sign(&mut self) -> Exact {
        let mut is_negative = false;
        while self.next.is_sign() {
            is_negative ^= self.take().text[0] == b'-';
        }
        Exact::unit(is_negative)
    }

    /// Takes a number without a sign, if one is next.
    #[inline(always)]
    pub fn number(&mut self) -> Result<Option<Exact>> {
        if self.next.class != Class::Number {
            return Ok(None);
        }
        Exact::parse(self.onward(), self.take().text.len()).map(Some)
    }
}

/// Where a token lies in the text that it starts.
struct Extent {
    gap: usize,
    length: usize,
    class: Class,
    starts_line: bool,
}

/// The class of the tokens that usually start with each byte, or `End`.
const USUAL: [Class; 256] = {
    let (mut classes, mut byte) = ([Class::End; 256], 0u8);
    while byte < 128 {
        classes[byte as usize] = match byte {
            b'+' | b'-' | b'*' => Class::Symbol,
            b'0'..=b'9' => Class::Number,
            b'a'..=b'z' | b'A'..=b'Z' => Class::Name,
            _ => Class::End,
        };
        byte += 1;
    }
    classes
};

impl Dialect {
    /// The first token of `text`, and the bytes in front of it.
    #[inline(always)]
    fn first_token(self, text: &[u8], starts_line: bool) -> (usize, Token<'_>) {
        let Extent { gap, length, class, starts_line } = match self.usual_token(text, starts_line) {
            Some(usual) => usual,
            None => self.any_token(text, starts_line),
        };
        (gap, Token { class, text: &text[gap..][..length], starts_line })
    }

    /// Nearly all are short and plain, and come after one blank or none.
    #[inline(always)]
    fn usual_token(self, text: &[u8], starts_line: bool) -> Option<Extent> {
        let gap = usize::from(text.first() == Some(&b' '));
        let bytes = text[gap..].first_chunk::<AT_ONCE>()?;
        let class = USUAL[usize::from(bytes[0])];
        let length = match class {
            Class::Symbol if bytes[1] != b'>' && !starts_line => {
                return Some(Extent { gap, length: 1, class, starts_line });
            }
            Class::Number => leading_digits(bytes).1,
            Class::Name => leading_letters(bytes),
            _ => return None,
        };
        (*bytes.get(length)? <= b' ').then_some(Extent { gap, length, class, starts_line })
    }

    #[inline(never)]
    fn any_token(self, text: &[u8], mut starts_line: bool) -> Extent {
        let mut gap = 0;
        let (class, length) = loop {
            let rest = &text[gap..];
            match *rest {
                [] => break (Class::End, 0),
                [b'\n' | b'\r', ..] => (gap, starts_line) = (gap + 1, true),
                _ if blank_length(rest) > 0 => gap += blank_length(rest),
                [b'\\', ..] if self != Self::Opb => gap += line_length(rest),
                [b'*', ..] if self == Self::Opb && starts_line => gap += line_length(rest),
                [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => break (Class::Number, number_length(rest)),
                [b'<' | b'>' | b'=' | b'!', b'=', ..] | [b'=', b'<' | b'>', ..] | [b'-', b'>', ..] => {
                    break (Class::Symbol, 2);
                }
                // A name may hold these, but one that starts with them is more likely the rest of a number.
                [b'[' | b'/' | b',' | b'.' | b';', ..] => break (Class::Symbol, 1),
                _ if stray_length(rest) > 0 => break (Class::Symbol, stray_length(rest)),
                [byte, ..] if self.ends_name(byte) => break (Class::Symbol, 1),
                _ => break (Class::Name, self.name_length(rest)),
            }
        };
        Extent { gap, length, class, starts_line }
    }

    fn ends_name(self, byte: u8) -> bool {
        matches!(byte, b'+' | b'-' | b'*' | b'^' | b'<' | b'>' | b'=' | b':' | b']' | b'\\')
            || (self == Self::Opb && matches!(byte, b';' | b'~' | b'!'))
    }

    /// Between a name's own brackets, as in `x[-1]`, only a blank ends it.
    fn name_length(self, text: &[u8]) -> usize {
        let mut depth = 0usize;
        let ends = |(at, &byte): (usize, &u8)| {
            let ends = stray_length(&text[at..]) > 0
                || is_blank_at(text, at)
                || (depth == 0 && self.ends_name(byte) && (self, byte) != (Self::DashedLp, b'-'));
            depth = (depth + usize::from(byte == b'[')).saturating_sub(usize::from(byte == b']'));
            ends
        };
        text.iter().enumerate().position(ends).unwrap_or(text.len())
    }
}

/// The length of a leading blank. Text that is pasted from a page has no-break spaces and other typeset ones.
#[inline(always)]
pub fn blank_length(text: &[u8]) -> usize {
    match text {
        [byte, ..] if byte.is_ascii() => byte.is_ascii_whitespace().into(),
        [LATIN_NO_BREAK_SPACE, ..] => 1,
        [0xc2, 0xa0, ..] => "\u{a0}".len(),
        // U+2000 to U+200A, U+202F and U+3000.
        [0xe2, 0x80, 0x80..=0x8a | 0xaf, ..] | [0xe3, 0x80, 0x80, ..] => "\u{2000}".len(),
        _ => 0,
    }
}

/// In UTF-8, this byte can also continue a letter.
const LATIN_NO_BREAK_SPACE: u8 = 0xa0;

#[inline(always)]
fn is_blank_at(text: &[u8], at: usize) -> bool {
    blank_length(&text[at..]) > 0
        && (text[at] != LATIN_NO_BREAK_SPACE || text[..at].last().is_none_or(u8::is_ascii))
}

/// The length of the start of `text` that has no blank.
#[inline]
pub fn word_length(text: &[u8]) -> usize {
    (0..text.len()).find(|&at| !text[at].is_ascii_graphic() && is_blank_at(text, at)).unwrap_or(text.len())
}

/// The length of a leading control character, or of a typeset dash or relation. Pasted text has those, and as
/// part of a name one would quietly make another variable.
fn stray_length(text: &[u8]) -> usize {
    match text {
        [byte, ..] if byte.is_ascii_control() => 1,
        [0xef, 0xbb, 0xbf, ..] => "\u{feff}".len(),
        // U+2000 to U+203F are punctuation, and U+2200 to U+227F are mathematical signs.
        [0xe2, 0x80 | 0x88 | 0x89, _, ..] => "\u{2000}".len(),
        _ => 0,
    }
}

/// An `e` belongs to the number only if digits follow, since `2e` is twice the variable `e`.
fn number_length(text: &[u8]) -> usize {
    let mantissa = length_until(text, |byte| !matches!(byte, b'0'..=b'9' | b'.'));
    let digits = match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => mantissa + 1,
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => mantissa + 2,
        _ => return mantissa,
    };
    digits + length_until(&text[digits..], |byte| !byte.is_ascii_digit())
}
