//! A cursor over the words of a text, which knows the line of an error.

use super::decimal::Decimal;
use super::decode::unusual_sign_in;
use super::eights;
use crate::base::{Error, ErrorKind, Result};

/// The most bytes of a word that a message repeats.
const QUOTED_BYTES: usize = 40;

#[derive(Clone)]
pub struct Words<'a> {
    text: &'a [u8],
    /// Where the last word starts. Lines are counted only once there is a message.
    start: usize,
    end: usize,
    /// The byte that starts a comment, or else a blank.
    comment: u8,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, start: 0, end: 0, comment: b' ' }
    }

    /// Runs `read` on `text`, and puts the line of the last word that it took in front of its error.
    pub fn scan(text: &'a [u8], read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut words = Self::new(text);
        read(&mut words).map_err(|error| {
            // What the builder calls a bad argument is here a fault of the file.
            let kind = if error.kind() == ErrorKind::Argument { ErrorKind::Parse } else { error.kind() };
            Error::new(kind, format!("line {}: {error}", words.line_of(words.start)))
        })
    }

    /// From now on, `mark` starts a comment that runs to the end of its line.
    pub fn allow_comments(&mut self, mark: u8) {
        self.comment = mark;
    }

    pub fn line_of(&self, place: usize) -> usize {
        let ends = memchr::memchr2_iter(b'\n', b'\r', &self.text[..place]);
        1 + ends.filter(|&at| !self.text[at..].starts_with(b"\r\n")).count()
    }

    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// Whether nothing has been taken yet.
    pub fn is_at_start(&self) -> bool {
        self.end == 0
    }

    /// The text before the last word.
    pub fn before(&self) -> &'a [u8] {
        &self.text[..self.start]
    }

    #[inline]
    pub fn last_word(&self) -> &'a [u8] {
        &self.text[self.start..self.end]
    }

    /// The bytes up to the end of the last word.
    pub fn taken(&self) -> usize {
        self.end
    }

    /// The text after the last word.
    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.end..]
    }

    /// Skips `gap` bytes and takes the next `length` as a word.
    #[inline]
    pub fn advance(&mut self, gap: usize, length: usize) -> &'a [u8] {
        self.start = self.end + gap;
        self.end = self.start + length;
        &self.text[self.start..self.end]
    }

    /// The place of the last word, for [`Words::return_to`].
    #[inline]
    pub fn place(&self) -> usize {
        self.start
    }

    /// Makes errors name the line of an earlier place.
    pub fn return_to(&mut self, place: usize) {
        (self.start, self.end) = (place, place);
    }

    /// The next word, which must be `what`.
    #[inline]
    pub fn word(&mut self, what: &str) -> Result<&'a [u8]> {
        self.next().ok_or_else(|| ended_before(what))
    }

    /// The next word, which must be one of those `allowed`, in any case.
    #[inline]
    pub fn keyword(&mut self, allowed: &[&str], what: &str) -> Result<&'a [u8]> {
        let word = self.word(what)?;
        if is_any(word, allowed) { Ok(word) } else { Err(unexpected(word, what)) }
    }

    /// A whole number from 0 up. One that is too large saturates, and so fails whatever limit comes next.
    #[inline(always)]
    pub fn natural(&mut self, what: &str) -> Result<u64> {
        let (gap, rest) = self.ahead();
        if let Some(bytes) = rest.first_chunk()
            && let (value, length @ 1..eights::AT_ONCE) = eights::leading_digits(bytes)
            && self.ends_word(bytes[length])
        {
            self.advance(gap, length);
            return Ok(value);
        }
        self.long_natural(what)
    }

    #[inline(never)]
    fn long_natural(&mut self, what: &str) -> Result<u64> {
        let word = self.word(what)?;
        natural(word).ok_or_else(|| unexpected(word, what))
    }

    /// Takes the next word only if `parse` reads all of it. That gets the rest of the text, and says how much it used.
    #[inline(always)]
    pub fn parse<T>(&mut self, parse: impl FnOnce(&[u8]) -> Option<(T, usize)>) -> Option<T> {
        let (gap, rest) = self.ahead();
        self.take_parsed(gap, rest, parse(rest))
    }

    /// [`Words::parse`] for a decimal, which is too hot to leave to a call.
    #[inline(always)]
    pub fn try_decimal(&mut self) -> Option<Decimal> {
        let (gap, rest) = self.ahead();
        self.take_parsed(gap, rest, Decimal::parse_start(rest))
    }

    #[inline(always)]
    fn take_parsed<T>(&mut self, gap: usize, rest: &[u8], parsed: Option<(T, usize)>) -> Option<T> {
        let (value, length) = parsed?;
        rest.get(length).is_none_or(|&byte| self.ends_word(byte)).then_some(())?;
        self.advance(gap, length);
        Some(value)
    }

    #[inline(always)]
    pub fn decimal(&mut self, what: &str) -> Result<Decimal> {
        self.try_decimal().ok_or_else(|| self.expected(what))
    }

    /// The error for a next word that is not `what`.
    #[cold]
    pub fn expected(&mut self, what: &str) -> Error {
        self.next().map_or_else(|| ended_before(what), |word| unexpected(word, what))
    }

    /// [`Words::natural`] as an index or a size.
    #[inline(always)]
    pub fn index(&mut self, what: &str) -> Result<usize> {
        self.natural(what).map(to_index)
    }

    /// Whether a whole number has a minus sign, and its magnitude.
    pub fn flagged(&mut self, what: &str) -> Result<(bool, usize)> {
        let word = self.word(what)?;
        flagged(word).ok_or_else(|| unexpected(word, what))
    }

    /// The words left on the current line.
    pub fn rest_of_line(&self) -> Self {
        Self { comment: self.comment, ..Self::new(&self.rest()[..line_length(self.rest())]) }
    }

    /// Whether no word is left on the current line.
    #[inline]
    pub fn ends_line(&self) -> bool {
        let mut ahead = self.rest().iter().filter(|byte| !matches!(byte, b' ' | b'\t' | b'\x0c'));
        ahead.next().is_none_or(|&byte| matches!(byte, b'\n' | b'\r') || byte == self.comment)
    }

    /// The comment that follows the last word on its line, without its mark.
    #[inline]
    pub fn comment_ahead(&self) -> Option<&'a [u8]> {
        let gap = length_until(self.rest(), |byte| !matches!(byte, b' ' | b'\t'));
        let comment = self.rest()[gap..].strip_prefix(&[self.comment])?;
        Some(comment[..line_length(comment)].trim_ascii())
    }

    /// Refuses any more words on the current line.
    #[inline]
    pub fn finish_line(&mut self) -> Result<()> {
        if self.ends_line() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    /// Skips the lines that come next and start with any of `marks`. Returns the first byte of the next word.
    #[inline(always)]
    pub fn skip_lines(&mut self, marks: &[u8]) -> Option<u8> {
        loop {
            let (gap, rest) = self.ahead();
            let first = *rest.first()?;
            if !marks.contains(&first) {
                return Some(first);
            }
            self.advance(gap, line_length(rest));
        }
    }

    /// How many bytes of blanks and comments come next, and the text after them.
    #[inline(always)]
    fn ahead(&self) -> (usize, &'a [u8]) {
        let mut rest = self.rest().trim_ascii_start();
        while rest.first() == Some(&self.comment) {
            rest = rest[line_length(rest)..].trim_ascii_start();
        }
        (self.rest().len() - rest.len(), rest)
    }

    #[inline(always)]
    fn ends_word(&self, byte: u8) -> bool {
        byte.is_ascii_whitespace() || byte == self.comment
    }

    /// Refuses any text after the `count` items that the file declared.
    pub fn finish(&mut self, count: usize, items: &str) -> Result<()> {
        let expected = || format!("the end of the file, since it declares {count} {items}");
        self.next().map_or(Ok(()), |word| Err(unexpected(word, &expected())))
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline(always)]
    fn next(&mut self) -> Option<&'a [u8]> {
        let (gap, rest) = self.ahead();
        (!rest.is_empty()).then(|| self.advance(gap, length_until(rest, |byte| self.ends_word(byte))))
    }
}

#[inline(always)]
pub fn length_until(text: &[u8], stop: impl Fn(u8) -> bool) -> usize {
    let mut length = 0;
    while length < text.len() && !stop(text[length]) {
        length += 1;
    }
    length
}

pub fn line_length(text: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}

/// Whether `word` is one of `words`, in any case.
#[inline]
pub fn is_any(word: &[u8], words: &[&str]) -> bool {
    words.iter().any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
}

/// The value of a run of digits, saturated.
#[inline(always)]
pub fn natural(word: &[u8]) -> Option<u64> {
    let digits = word.strip_prefix(b"+").unwrap_or(word);
    let append = |value: u64, byte: &u8| {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add(u64::from(byte - b'0')))
    };
    digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())
}

/// Whether a whole number has a minus sign, and its saturated magnitude.
pub fn flagged(word: &[u8]) -> Option<(bool, usize)> {
    match word {
        [b'-', b'0'..=b'9', ..] => Some((true, to_index(natural(&word[1..])?))),
        _ => Some((false, to_index(natural(word)?))),
    }
}

#[inline(always)]
pub fn to_index(number: u64) -> usize {
    number.try_into().unwrap_or(usize::MAX)
}

/// A word of the file as a message shows it: short, and with no control characters.
pub fn quoted(word: &[u8]) -> String {
    let shown = String::from_utf8_lossy(&word[..word.len().min(QUOTED_BYTES)]);
    format!("`{}{}`", shown.escape_debug(), if word.len() > QUOTED_BYTES { "..." } else { "" })
}

#[cold]
pub fn unexpected(word: &[u8], what: &str) -> Error {
    let hint = unusual_sign_in(&word[..word.len().min(QUOTED_BYTES)]);
    let hint = hint.map_or(String::new(), |sign| format!(", which has {sign}"));
    Error::new(ErrorKind::Parse, format!("expected {what}, found {}{hint}", quoted(word)))
}

#[cold]
pub fn ended_before(what: &str) -> Error {
    Error::new(ErrorKind::Parse, format!("expected {what}, found the end of the file"))
}
