//! Telling the user what is legal in a file, but probably not what its author meant.

use std::fmt::Display;

use super::decimal::Decimal;
use super::draft::Draft;
use super::words::{Words, is_any, line_length, quoted};

/// How often a file does something, and where it first does. One warning speaks for all.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub count: usize,
    first: usize,
}

impl Tally {
    pub fn note(&mut self, place: usize) {
        self.first = if self.count == 0 { place } else { self.first.min(place) };
        self.count += 1;
    }

    /// If it happened at all, warns with the `message` for its count.
    pub fn warn(self, words: &Words<'_>, draft: &mut Draft, message: impl FnOnce(usize) -> String) {
        if self.count > 0 {
            draft.warn(words, self.first, message(self.count));
        }
    }
}

impl Draft {
    pub fn warn(&mut self, words: &Words<'_>, place: usize, message: impl Display) {
        self.source.warnings.push(format!("line {}: {message}", words.line_of(place)));
    }
}

/// Such as "1 loop" or "2 loops".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A comment that names a figure, such as `# offset : 7` or `* Obj. scale : -1`.
pub struct Remark<'a> {
    pub place: usize,
    pub key: &'a [u8],
    /// Empty if nothing follows the key.
    pub value: &'a [u8],
}

/// The comments that start with `mark`. Their keys and values are only their first words.
pub fn remarks(text: &[u8], mark: u8) -> impl Iterator<Item = Remark<'_>> {
    let mut from = 0;
    std::iter::from_fn(move || {
        let place = from + memchr::memchr(mark, &text[from..])?;
        from = place + line_length(&text[place..]);
        let parts =
            text[place + 1..from].split(|&byte| byte.is_ascii_whitespace() || b":=#%".contains(&byte));
        let mut parts = parts.filter(|part| !part.is_empty() && !is_any(part, &["obj.", "objective"]));
        Some(Remark { place, key: parts.next().unwrap_or_default(), value: parts.next().unwrap_or_default() })
    })
}

/// Warns if the `remarks` give the objective a scale or an offset, which the format does not have.
pub fn warn_of_scale_and_offset<'a>(
    remarks: impl Iterator<Item = Remark<'a>>,
    words: &Words<'_>,
    draft: &mut Draft,
) {
    let (mut scale, mut offset) = (None, None);
    for remark in remarks {
        let differs = |neutral| Decimal::parse(remark.value).is_some_and(|value| value != neutral);
        if is_any(remark.key, &["scale"]) && differs(Decimal::ONE) {
            scale.get_or_insert(remark);
        } else if is_any(remark.key, &["offset", "constant", QS_OFFSET]) && differs(Decimal::ZERO) {
            offset.get_or_insert(remark);
        }
    }
    let found = [("a scale", &scale), ("an offset", &offset)];
    let found = found.iter().filter_map(|(name, remark)| Some((name, remark.as_ref()?)));
    let Some(place) = found.clone().map(|found| found.1.place).min() else { return };
    let figures: Vec<_> = found.map(|(name, remark)| format!("{name} of {}", quoted(remark.value))).collect();
    let is_qs = offset.is_some_and(|remark| is_any(remark.key, &[QS_OFFSET]));
    let advice = if is_qs { "; --format qs adds this offset" } else { "" };
    let figures = figures.join(" and ");
    draft.warn(
        words,
        place,
        format_args!("the comments give {figures}, which the results leave out{advice}"),
    );
}

/// The keys of the comments that the formats qs and coo do apply.
pub const QS_OFFSET: &str = "ObjectiveOffset";
pub const VARTYPE: &str = "vartype";
