//! The tokens of a cfn file. It only looks like JSON: quotes, colons and commas are mere blanks.

use crate::base::Result;
use crate::formats::words::{Words, ended_before, length_until, line_length, unexpected};

pub struct Tokens<'r, 'a> {
    pub words: &'r mut Words<'a>,
    /// Whether fields are preceded by their names. A file has all the tags or none.
    pub tagged: bool,
}

#[inline(always)]
pub fn opens(token: &[u8]) -> bool {
    matches!(token, [b'{' | b'['])
}

#[inline(always)]
pub fn closes(token: &[u8]) -> bool {
    matches!(token, [b'}' | b']'])
}

const fn is_blank(byte: u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'"' | b':' | b',')
}

const fn is_bracket(byte: u8) -> bool {
    matches!(byte, b'{' | b'}' | b'[' | b']')
}

/// For each byte, whether it can end a word. One look-up is faster than a dozen comparisons.
const ENDS_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte as usize] = is_blank(byte) || is_bracket(byte) || byte == b'/';
        byte += 1;
    }
    table
};

/// The length of the word that starts `text`. One slash belongs to it, and two start a comment.
#[inline(always)]
fn word_length(text: &[u8]) -> usize {
    let mut length = 0;
    loop {
        length += length_until(&text[length..], |byte| ENDS_WORD[usize::from(byte)]);
        match text[length..] {
            [b'/', b'/', ..] => return length,
            [b'/', ..] => length += 1,
            _ => return length,
        }
    }
}

impl<'a> Tokens<'_, 'a> {
    #[inline(always)]
    pub fn next(&mut self) -> Option<&'a [u8]> {
        let (rest, mut gap) = (self.words.rest(), 0);
        loop {
            gap += rest[gap..].iter().position(|&byte| !is_blank(byte))?;
            let starts_line = || match gap {
                0 => self.words.is_at_start(),
                _ => matches!(rest[gap - 1], b'\n' | b'\r'),
            };
            match rest[gap..] {
                [b'#', ..] if starts_line() => gap += line_length(&rest[gap..]),
                [b'/', b'/', ..] => gap += line_length(&rest[gap..]),
                [byte, ..] if is_bracket(byte) => return Some(self.words.advance(gap, 1)),
                _ => return Some(self.words.advance(gap, word_length(&rest[gap..]))),
            }
        }
    }

    /// The token after the next `skipped`, without moving on. It is empty at the end of the file.
    pub fn peek(&self, skipped: usize) -> &'a [u8] {
        let mut ahead = Tokens { words: &mut self.words.clone(), tagged: self.tagged };
        std::iter::from_fn(|| ahead.next()).nth(skipped).unwrap_or_default()
    }

    #[inline(always)]
    pub fn token(&mut self, what: &str) -> Result<&'a [u8]> {
        self.next().ok_or_else(|| ended_before(what))
    }

    /// The next token of a list, or `None` after its closing bracket.
    #[inline(always)]
    pub fn item(&mut self) -> Result<Option<&'a [u8]>> {
        Ok(Some(self.token("a closing bracket")?).filter(|token| !closes(token)))
    }

    pub fn open(&mut self) -> Result<()> {
        self.expect(opens, "an opening bracket")
    }

    pub fn close(&mut self) -> Result<()> {
        self.expect(closes, "a closing bracket")
    }

    /// Takes a field's name, if the file has them. `tag` is in backquotes, as messages show it.
    pub fn tag(&mut self, tag: &str) -> Result<()> {
        if self.tagged { self.expect(|token| token == tag.trim_matches('`').as_bytes(), tag) } else { Ok(()) }
    }

    #[inline]
    fn expect(&mut self, fits: impl Fn(&[u8]) -> bool, what: &str) -> Result<()> {
        let token = self.token(what)?;
        if fits(token) { Ok(()) } else { Err(unexpected(token, what)) }
    }

    /// Whether a colon follows the last token, so that its author meant it as a name.
    pub fn was_key(&self) -> bool {
        let rest = self.words.rest();
        rest.strip_prefix(b"\"").unwrap_or(rest).trim_ascii_start().starts_with(b":")
    }

    /// Whether the last token is only the first word between its quotes.
    pub fn was_cut(&self) -> bool {
        self.words.before().ends_with(b"\"") && !self.words.rest().starts_with(b"\"")
    }
}
