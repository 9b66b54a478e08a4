//! What separates the cells of a table. Its first two rows tell, though names and numbers can hold the other marks.

use super::decimal::Decimal;
use super::words::{Words, is_any, line_length};

/// Stands for any run of spaces and tabs.
pub const BLANKS: u8 = b' ';

/// The separator, and the length of a first line that only names it, as Excel's does.
pub fn of(text: &[u8]) -> (u8, usize) {
    if let [b's', b'e', b'p', b'=', named @ (b',' | b';' | b'\t'), b'\n' | b'\r', ..] = *text {
        return (named, line_length(text));
    }
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r'));
    let mut rows =
        lines.filter(|line| !matches!(line.trim_ascii_start(), [] | [b'#' | b'%', ..])).map(Row::of);
    let first = rows.next().unwrap_or(Row(b""));
    let separator = if first.is_tabbed() {
        b'\t'
    } else if first.has(b';') && !(first.has(b',') && rows.next().unwrap_or(first).ends_in_comma_and_number())
    {
        b';'
    } else if first.has(b',') && !first.is_spaced() {
        b','
    } else {
        BLANKS
    };
    (separator, 0)
}

/// Whether a text is a number with either decimal mark, or stands where one is missing.
pub fn is_numeric(text: &[u8]) -> bool {
    let unsigned = text.strip_prefix(b"-").or(text.strip_prefix(b"+")).unwrap_or(text);
    let is_number = |point| Decimal::parse_with_point(text, point).is_some_and(|read| read.1 == text.len());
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

    /// Outside quotes, and before any attributes in braces.
    fn has(self, mark: u8) -> bool {
        let outside = self.0.split(|&byte| byte == b'"').step_by(2).flatten();
        outside.take_while(|&&byte| byte != b'{').any(|&byte| byte == mark)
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

    /// As in `a;b,c,1`, but not in `a;b;1,5`.
    fn ends_in_comma_and_number(self) -> bool {
        let last = |mark: u8| self.0.rsplit(|&byte| byte == mark).next().unwrap_or_default().trim_ascii();
        is_numeric(last(b',')) && !is_numeric(last(b';'))
    }
}
