//! Telling the names of an opb file from what only looks like one. Any run of names is a legal term.

use super::{Parser, number_in};
use crate::base::{Grow, Result};
use crate::formats::program::tokens::Class;
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::{length_until, quoted};

/// Limits the search for the end of a word, which a file with no blanks would repeat for each term.
const LONGEST_WORD: usize = 256;

#[derive(Default)]
pub struct Doubts {
    differences: Tally,
    /// The columns whose names have a hyphen.
    hyphenated: Vec<usize>,
    /// The columns that are first met with no sign and no coefficient, in front of a term that has one.
    like_labels: Vec<usize>,
}

impl<'a> Parser<'_, 'a> {
    /// Checks a new name that has no coefficient, or that touches its number.
    #[inline(never)]
    pub fn check_bare_name(&mut self, is_signed: bool, has_number: bool) -> Result<()> {
        let next = self.tokens.next;
        if next.class != Class::Name || self.program.names.contains_key(next.text) {
            return Ok(());
        }
        let second = self.tokens.second();
        let is_factor = second.class == Class::Name || second.text == b"~";
        let is_number = match next.text {
            [b'_' | b'\'', digit, ..] if has_number => digit.is_ascii_digit(),
            _ => !has_number && next.is_any(&["inf", "infinity", "nan"]),
        };
        if is_number && is_factor {
            return Err(self.tokens.expected("a finite coefficient in plain digits"));
        }
        if is_signed || has_number {
            return Ok(());
        }
        if matches!(next.text[0], b'#' | b'%' | b'@') {
            return Err(self
                .tokens
                .expected("a term (a comment starts with `*`, and a label is in front of a row)"));
        }
        let word = self.word(LONGEST_WORD);
        let rest = self.tokens.onward()[word.len()..].trim_ascii_start();
        let has_term_after = matches!(rest, [b'0'..=b'9', ..] | [b'+' | b'-', b'0'..=b'9', ..]);
        if (has_term_after || second.starts_line) && !self.program.names.contains_key(word) {
            self.doubts.like_labels.try_push(self.program.columns.len())?;
        }
        Ok(())
    }

    /// Takes a name that a hyphen follows. toulbar2 reads `a-b` as one name, and SCIP as a difference.
    #[cold]
    pub fn take_hyphenated(&mut self, is_spaced: bool) -> Result<&'a [u8]> {
        let (word, first) = (self.word(LONGEST_WORD), self.tokens.next.text);
        let word =
            &word[..first.len() + length_until(&word[first.len()..], |byte| b"<>=+~*:".contains(&byte))];
        if self.program.names.contains_key(word) {
            return Ok(self.tokens.take_bytes(word.len()));
        }
        let (last, after) =
            (word.rsplit(|&byte| byte == b'-').next().unwrap_or_default(), self.tokens.after(word.len()));
        // As in `a- b` and `a-2 b`.
        let leads_on = last.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.'))
            && (last.is_empty() || after.class == Class::Name || after.text == b"~");
        let has_no_constant = !last.iter().all(u8::is_ascii_digit);
        if leads_on || word.len() >= LONGEST_WORD || (number_in(first).is_some() && has_no_constant) {
            return Ok(self.tokens.take().text);
        }
        if !is_spaced && has_no_constant {
            if word.get(first.len() + 1).is_some_and(u8::is_ascii_alphabetic) {
                self.doubts.differences.note(self.tokens.place());
            }
            return Ok(self.tokens.take().text);
        }
        self.doubts.hyphenated.try_push(self.program.columns.len())?;
        Ok(self.tokens.take_bytes(word.len()))
    }

    /// The first line may have `declared` a number of variables.
    pub fn warn_of_names(&mut self, declared: Option<usize>) -> Result<()> {
        let uses = if self.doubts.like_labels.is_empty() { Vec::new() } else { self.program.uses()? };
        let (words, draft, columns) = (&*self.tokens.words, &mut *self.program.draft, &self.program.columns);
        self.doubts.differences.warn(words, draft, |count| {
            format!(
                "{} like `a-b` with no coefficient can be one name, but is read as a difference",
                counted(count, "word")
            )
        });
        let has_variable_in =
            |name: &[u8]| name.split(|&byte| byte == b'-').any(|part| self.program.names.contains_key(part));
        let mut hyphenated = self.doubts.hyphenated.iter().filter_map(|&index| columns.get(index));
        if let Some(column) = hyphenated.find(|column| has_variable_in(column.name)) {
            let name = quoted(column.name);
            draft.warn(
                words,
                column.place,
                format_args!("{name} is read as one name; a difference needs a blank"),
            );
        }
        let is_used_once =
            |index: &&usize| uses.get(**index).is_some_and(|uses| uses.in_objective + uses.in_rows == 1);
        let like_label = self.doubts.like_labels.iter().find(is_used_once).map(|&index| &columns[index]);
        let has_too_many = declared.is_some_and(|declared| self.program.names.len() > declared);
        let mut named = columns.iter().filter(|column| !column.name.is_empty());
        let odd = named.find(|column| has_too_many && number_in(column.name).is_none());
        if let Some(column) = like_label {
            let name = quoted(column.name);
            draft.warn(
                words,
                column.place,
                format_args!("{name} is read as a variable, used only here; a label starts with `@`"),
            );
        } else if let Some(column) = odd {
            let name = quoted(column.name);
            draft.warn(
                words,
                column.place,
                format_args!("{name} is read as a variable, and the file has more than `#variable=` says"),
            );
        }
        Ok(())
    }
}
