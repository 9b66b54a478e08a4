//! The tokens of a cfn file. Colons and commas are mere blanks, and so are quotes unless the file is JSON.

use crate::base::{Grow, Result};
use crate::formats::decimal::Decimal;
use crate::formats::words::{Words, ended_before, length_until, line_length, unexpected};

#[derive(Clone, Copy, PartialEq)]
pub enum Syntax {
    /// toulbar2's own: the fields come in a fixed order, with no names.
    Bare,
    /// The same, with the name of each field in front of it.
    Tagged,
    /// Named fields come in any order, and what is in quotes is one token.
    Json,
}

pub struct Tokens<'r, 'a> {
    pub words: &'r mut Words<'a>,
    pub syntax: Syntax,
    /// The first few names of fields that were skipped, with their places.
    pub ignored: Vec<(&'a [u8], usize)>,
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
    byte.is_ascii_whitespace() || matches!(byte, b':' | b',')
}

const fn is_bracket(byte: u8) -> bool {
    matches!(byte, b'{' | b'}' | b'[' | b']')
}

/// For each byte, whether it can end a word. One look-up is faster than a dozen comparisons.
const ENDS_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < 128 {
        table[byte as usize] = is_blank(byte) || is_bracket(byte) || matches!(byte, b'/' | b'"');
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

/// The length of the JSON string that starts `text`, with its quotes, if it ends on its line.
fn string_length(text: &[u8]) -> Option<usize> {
    let mut length = 1;
    loop {
        length += length_until(text.get(length..)?, |byte| matches!(byte, b'"' | b'\\' | b'\n' | b'\r'));
        match text.get(length)? {
            b'"' => return Some(length + 1),
            b'\\' => length += 2,
            _ => return None,
        }
    }
}

/// The length of the start of `text` that has no bracket, quote or comment. Long lists of costs are such.
fn plain_length(text: &[u8]) -> usize {
    /// Within so few bytes a search does not pay. Past so many, what it finds could be searched for again and again.
    const SHORT: usize = 16;
    const FAR: usize = 1024;
    let near =
        length_until(&text[..text.len().min(SHORT)], |byte| is_bracket(byte) || b"\"#/".contains(&byte));
    if near < SHORT {
        return 0;
    }
    // Each search ends where the one before it has found something.
    let firsts = [*b"\"]}", *b"#[{", *b"///"];
    let special = firsts
        .iter()
        .fold(text.len().min(FAR), |end, &[a, b, c]| memchr::memchr3(a, b, c, &text[..end]).unwrap_or(end));
    // What a comment or a name means depends on the byte in front.
    text[..special].iter().rposition(|&byte| is_blank(byte)).unwrap_or(0)
}

impl<'r, 'a> Tokens<'r, 'a> {
    pub fn new(words: &'r mut Words<'a>, syntax: Syntax) -> Self {
        Self { words, syntax, ignored: Vec::new() }
    }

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
                [b'"', ..] if self.syntax != Syntax::Json => gap += 1,
                [b'"', ..] => {
                    // A string that does not end takes all the rest, which no reader accepts.
                    let length = string_length(&rest[gap..]);
                    let string = self.words.advance(gap, length.unwrap_or(rest.len() - gap));
                    return Some(if length.is_some() { unquoted(string) } else { string });
                }
                [byte, ..] if is_bracket(byte) => return Some(self.words.advance(gap, 1)),
                _ => return Some(self.words.advance(gap, word_length(&rest[gap..]))),
            }
        }
    }

    /// Takes the next token only if it is a plain number.
    #[inline(always)]
    pub fn number(&mut self) -> Option<Decimal> {
        let rest = self.words.rest();
        let gap = length_until(rest, |byte| !is_blank(byte));
        let (number, length) = Decimal::parse_start(&rest[gap..])?;
        rest.get(gap + length).filter(|&&byte| ENDS_WORD[usize::from(byte)] && byte != b'/')?;
        self.words.advance(gap, length);
        Some(number)
    }

    /// Skips one token, or all that is in one pair of brackets.
    pub fn skip_value(&mut self) -> Result<()> {
        let first = self.token("a value")?;
        if closes(first) {
            return Err(unexpected(first, "a value"));
        }
        let mut depth = usize::from(opens(first));
        while depth > 0 {
            self.words.advance(plain_length(self.words.rest()), 0);
            let token = self.token("a closing bracket")?;
            depth = depth + usize::from(opens(token)) - usize::from(closes(token));
        }
        Ok(())
    }

    /// What a token stands for, without the escapes of JSON. Some writers escape `<`, and many all but ASCII.
    pub fn meaning<'t>(&self, token: &'t [u8], buffer: &'t mut Vec<u8>) -> Result<&'t [u8]> {
        if self.syntax != Syntax::Json || !token.iter().any(|byte| matches!(byte, b'\\' | b'"')) {
            return Ok(token);
        }
        buffer.clear();
        buffer.make_room(token.len())?;
        let mut rest = token;
        while let [first, after @ ..] = rest {
            if let Some((character, length)) = escape(rest) {
                buffer.extend(character.encode_utf8(&mut [0; 4]).bytes());
                rest = &rest[length..];
            } else {
                buffer.extend((*first != b'"').then_some(first));
                rest = after;
            }
        }
        Ok(buffer)
    }

    /// The token after the next `skipped`, without moving on. It is empty at the end of the file.
    pub fn peek(&self, skipped: usize) -> &'a [u8] {
        let mut words = self.words.clone();
        let mut ahead = Tokens::new(&mut words, self.syntax);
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

    #[inline]
    pub fn expect(&mut self, fits: impl Fn(&[u8]) -> bool, what: &str) -> Result<()> {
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
        self.syntax != Syntax::Json
            && self.words.before().ends_with(b"\"")
            && !self.words.rest().starts_with(b"\"")
    }
}

/// A string keeps its quotes if it would otherwise pass for a bracket or for nothing.
fn unquoted(string: &[u8]) -> &[u8] {
    let inside = &string[1..string.len() - 1];
    if inside.is_empty() || opens(inside) || closes(inside) { string } else { inside }
}

/// The character of the escape that starts `text`, and the length of that.
fn escape(text: &[u8]) -> Option<(char, usize)> {
    const UNIT: usize = r"\u0000".len();
    let unit = |at: usize| {
        let digits = text.get(at..at + UNIT)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let letter = *text.strip_prefix(br"\")?.first()?;
    if let Some(at) = br#""\/bfnrt"#.iter().position(|&known| known == letter) {
        return Some((b"\"\\/\x08\x0c\n\r\t"[at].into(), 2));
    }
    let character = char::decode_utf16([unit(0)?].into_iter().chain(unit(UNIT))).next()?.ok()?;
    Some((character, UNIT * character.len_utf16()))
}
