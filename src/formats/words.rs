//! A cursor over the words of a text, which knows the line of an error.

use crate::base::{Error, ErrorKind, Result};

/// The most bytes of a word that a message repeats.
const QUOTED_BYTES: usize = 40;

#[derive(Clone)]
pub struct Words<'a> {
    text: &'a [u8],
    /// Where the last word starts. Lines are counted only once there is an error.
    start: usize,
    end: usize,
}

impl<'a> Words<'a> {
    /// Runs `read` on `text`, and puts the line of the last word that it took in front of its error.
    pub fn scan(text: &'a [u8], read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let mut words = Self { text, start: 0, end: 0 };
        read(&mut words).map_err(|error| {
            // What the builder calls a bad argument is here a fault of the file.
            let kind = if error.kind() == ErrorKind::Argument { ErrorKind::Parse } else { error.kind() };
            Error::new(kind, format!("line {}: {error}", words.line()))
        })
    }

    fn line(&self) -> usize {
        let ends_line = |&at: &usize| match self.text[at] {
            b'\r' => self.text.get(at + 1) != Some(&b'\n'),
            byte => byte == b'\n',
        };
        1 + (0..self.start).filter(ends_line).count()
    }

    /// Whether nothing has been taken yet.
    pub fn is_at_start(&self) -> bool {
        self.end == 0
    }

    /// The text before the last word.
    pub fn before(&self) -> &'a [u8] {
        &self.text[..self.start]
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

    /// A whole number from 0 up. One that is too large saturates, and so fails whatever limit comes next.
    #[inline(always)]
    pub fn natural(&mut self, what: &str) -> Result<u64> {
        let word = self.word(what)?;
        natural(word).ok_or_else(|| unexpected(word, what))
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
        Self { text: &self.rest()[..line_length(self.rest())], start: 0, end: 0 }
    }

    /// Whether no word is left on the current line.
    pub fn ends_line(&self) -> bool {
        let mut ahead = self.rest().iter().filter(|byte| !matches!(byte, b' ' | b'\t' | b'\x0c'));
        ahead.next().is_none_or(|byte| matches!(byte, b'\n' | b'\r'))
    }

    /// Skips the comments that come next, each from a `#` to the end of its line.
    #[inline]
    pub fn skip_comments(&mut self) {
        while let comment @ [b'#', ..] = self.rest().trim_ascii_start() {
            self.advance(self.rest().len() - comment.len(), line_length(comment));
        }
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
        let rest = self.rest();
        let gap = rest.iter().position(|byte| !byte.is_ascii_whitespace())?;
        Some(self.advance(gap, length_until(&rest[gap..], |byte| byte.is_ascii_whitespace())))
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
    length_until(text, |byte| matches!(byte, b'\n' | b'\r'))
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
    Error::new(ErrorKind::Parse, format!("expected {what}, found {}", quoted(word)))
}

#[cold]
pub fn ended_before(what: &str) -> Error {
    Error::new(ErrorKind::Parse, format!("expected {what}, found the end of the file"))
}
