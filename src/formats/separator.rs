//! What separates the cells of a table. Its first two rows tell, though names and numbers can hold the other marks.

use super::cells::{bracketed_length, number_with};
use super::words::{Words, is_any};

/// Stands for any run of spaces and tabs.
pub const BLANKS: u8 = b' ';

/// The separator that a first line only names, as Excel's does.
pub fn named(text: &[u8]) -> Option<u8> {
    match *text {
        [b's', b'e', b'p', b'=', named @ (b',' | b';' | b'\t'), b'\n' | b'\r', ..] => Some(named),
        _ => None,
    }
}

pub fn of(text: &[u8]) -> u8 {
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r'));
    let mut rows =
        lines.filter(|line| !matches!(line.trim_ascii_start(), [] | [b'#' | b'%', ..])).map(Row::of);
    let first = rows.next().unwrap_or(Row(b""));
    let second = rows.next().unwrap_or(first);
    if first.is_tabbed() || first.is_tabbed_corner_of(second) {
        b'\t'
    } else if first.has(b';') && !(first.has(b',') && second.ends_in_comma_and_number()) {
        b';'
    } else if first.has(b',') && !first.is_spaced() {
        b','
    } else {
        BLANKS
    }
}

/// Whether a text is a number with either decimal mark, or stands where one is missing.
pub fn is_numeric(text: &[u8]) -> bool {
    let unsigned = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
    let is_number = |point| number_with(text, point).is_some();
    is_number(b'.')
        || is_number(b',')
        || is_any(unsigned, &["nan", "inf", "infinity", "na", "n/a", "#n/a", "null", "none"])
}

#[derive(Clone, Copy)]
struct Row<'a>(&'a [u8]);

impl<'a> Row<'a> {
    /// Without a comment after its second word.
    fn of(line: &'a [u8]) -> Self {
        let comment = line.windows(2).position(|pair| pair[0].is_ascii_whitespace() && pair[1] == b'#');
        Self(&line[..comment.filter(|&at| Words::new(&line[..at]).nth(1).is_some()).unwrap_or(line.len())])
    }

    /// Outside quotes and tuples, and before any attributes in braces.
    fn has(self, mark: u8) -> bool {
        let (mut at, mut is_quoted) = (0, false);
        while let Some(&byte) = self.0.get(at) {
            let starts_cell = at == 0 || b" \t,;".contains(&self.0[at - 1]);
            match byte {
                b'"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                b'{' => return false,
                b'(' | b'[' if starts_cell => at += bracketed_length(&self.0[at..]).saturating_sub(1),
                _ if byte == mark => return true,
                _ => {}
            }
            at += 1;
        }
        false
    }

    /// As in `a b 0,5` or `0,5 1,5`, whose commas are decimal marks.
    fn is_spaced(self) -> bool {
        let mut words = Words::new(self.0);
        let is_number = |word: &[u8]| is_numeric(word) && !word.starts_with(b",") && !word.ends_with(b",");
        match words.clone().take(4).count() {
            0 | 1 => false,
            3 if words.clone().take(2).all(|word| !word.contains(&b',')) => {
                words.last().is_some_and(is_number)
            }
            _ => words.all(is_number),
        }
    }

    /// Whether single tabs separate its cells, and are not just blanks among numbers or after commas.
    fn is_tabbed(self) -> bool {
        let mut cells = self.0.trim_ascii().split(|&byte| byte == b'\t');
        let are_blanks = self.is_spaced() && (self.has(b' ') || Words::new(self.0).all(is_numeric));
        cells.clone().nth(1).is_some()
            && cells.all(|cell| !matches!(cell, [] | [.., b',' | b';']))
            && !are_blanks
    }

    /// Whether it starts with an empty cell, and has as many tabs as a row `below` that does not, as a frame's header has.
    fn is_tabbed_corner_of(self, below: Self) -> bool {
        let tabs = |row: Self| memchr::memchr_iter(b'\t', row.0).count();
        let is_corner = self.0.starts_with(b"\t") && !below.0.starts_with(b"\t");
        is_corner && tabs(self) > 1 && tabs(self) == tabs(below)
    }

    /// As in `a;b,c,1`, but not in `a;b;1,5`.
    fn ends_in_comma_and_number(self) -> bool {
        let last = |mark: u8| self.0.rsplit(|&byte| byte == mark).next().unwrap_or_default().trim_ascii();
        is_numeric(last(b',')) && !is_numeric(last(b';'))
    }
}
