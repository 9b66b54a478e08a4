//! What an lp file may have meant in another way: words that stand like keywords, and the habits of single solvers.

use super::Parser;
use super::keywords::{Section, is_wordlike, nearly_starts_list};
use crate::base::{Error, ErrorKind, Grow, Result};
use crate::formats::decimal::Decimal;
use crate::formats::program::columns::Kind;
use crate::formats::program::tokens::Class;
use crate::formats::warnings::{Tally, counted};
use crate::formats::words::{Words, quoted};

/// No keyword of a section is shorter, but for `st`.
const SHORTEST_KEYWORD: usize = 3;
/// GLPK writes the constant of an objective only in this comment.
const GLPK_CONSTANT: &[u8] = b"\\* constant term =";

#[derive(Default)]
pub struct Doubts {
    pub keywords_among_names: Tally,
    pub levels_as_coefficients: Tally,
    pub labels_like_bounds: Tally,
    names_like_keywords: Tally,
    /// The columns of the section `Integers`, and their places there.
    pub under_integers: Vec<(u32, usize)>,
    /// The columns that are first met alone on a line, at the start of a row.
    lone_words: Vec<usize>,
}

fn unknown_section(word: &[u8]) -> Error {
    let cause = "is neither the keyword of a section nor a variable that the file uses";
    Error::new(ErrorKind::Parse, format!("{} {cause}", quoted(word)))
}

impl Parser<'_, '_> {
    /// Keeps the keyword of an unknown section from becoming a variable, where an entry starts.
    pub fn check_unknown_word(&mut self) -> Result<()> {
        let next = self.tokens.next;
        let is_word =
            next.class == Class::Name && next.text.len() >= SHORTEST_KEYWORD && is_wordlike(next.text);
        if !is_word || self.known(next).is_some() || self.label_length().is_some() {
            return Ok(());
        }
        let (second, [indent, next_indent]) = (self.tokens.second(), self.tokens.indents());
        let is_outdented = indent.is_some_and(|indent| indent <= self.heading.indent);
        let is_alone = next.starts_line && second.starts_line;
        let is_unknown = match self.heading.section {
            Section::Unsupported(_) => false,
            section if section.is_list() => {
                let stands_out = is_outdented && (is_alone || next.text[0].is_ascii_uppercase());
                if is_outdented && is_alone {
                    self.doubts.names_like_keywords.note(self.tokens.place());
                }
                nearly_starts_list(next.text)
                    || (stands_out && (self.heading.has_indented_entry || next_indent > indent))
            }
            Section::Bounds => is_outdented && is_alone && !second.is_relation() && !second.is_any(&["free"]),
            _ => {
                if is_outdented && is_alone {
                    self.doubts.lone_words.try_push(self.program.columns.len())?;
                }
                is_alone && !second.is_operator()
            }
        };
        if is_unknown { Err(unknown_section(self.tokens.take().text)) } else { Ok(()) }
    }

    /// Refuses or warns, once the whole file is known.
    pub fn settle_doubts(&mut self) -> Result<()> {
        let (words, draft, columns) =
            (&mut *self.tokens.words, &mut *self.program.draft, &self.program.columns);
        // Such a word would be a slack that frees the row after it.
        let mut lone = self.doubts.lone_words.iter().filter_map(|&index| columns.get(index));
        if let Some(column) =
            lone.find(|column| column.kind == Kind::Continuous && column.stated == [false; 2])
        {
            words.return_to(column.place);
            return Err(unknown_section(column.name));
        }
        if let Some(place) = memchr::memmem::find(words.text(), GLPK_CONSTANT)
            && let Some(constant) = Words::new(&words.text()[place + GLPK_CONSTANT.len()..]).next()
            && Decimal::parse(constant).is_some_and(|constant| !constant.is_zero())
        {
            let constant = quoted(constant).replace('`', "");
            let message = format_args!(
                "a comment gives the objective the constant {constant}, which the results leave out"
            );
            draft.warn(words, place, message);
        }
        self.doubts.keywords_among_names.warn(words, draft, |count| {
            format!(
                "{} among the names of a list may be meant as a variable, but starts a section",
                counted(count, "word")
            )
        });
        self.doubts.names_like_keywords.warn(words, draft, |count| {
            format!(
                "a list has {} that no row or cost uses; if it is meant as a section, it is not known",
                counted(count, "name")
            )
        });
        self.doubts.levels_as_coefficients.warn(words, draft, |_| {
            "the number after `Lazy Constraints` is read as a coefficient, but Gurobi takes it for a level".to_owned()
        });
        self.doubts.labels_like_bounds.warn(words, draft, |_| {
            "with its colon, `Bounds:` names a row, and the lower bounds stay 0".to_owned()
        });
        let mut unbounded = Tally::default();
        for &(index, place) in &self.doubts.under_integers {
            let column = &columns[index as usize];
            if column.kind == Kind::Integer && column.stated == [false; 2] {
                unbounded.note(place);
            }
        }
        unbounded.warn(words, draft, |count| {
            format!(
                "`Integers` lists {} with no bounds, read as from 0 up; CPLEX and Xpress read 0 to 1",
                counted(count, "variable")
            )
        });
        Ok(())
    }
}
